/* Preloaded into the daemon, this counts every allocation of any thread or library, and the bytes that are not yet
   freed, in the file $ALLOCATIONS. */
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

static struct {
    _Atomic int64_t allocations, bytes;
} until_mapped, *counts = &until_mapped;

__attribute__((constructor)) static void map_counts(void) {
    counts = mmap(NULL, sizeof *counts, PROT_READ | PROT_WRITE, MAP_SHARED, open(getenv("ALLOCATIONS"), O_RDWR), 0);
}

static void *counted(void *block) {
    counts->allocations += 1;
    counts->bytes += malloc_usable_size(block);
    return block;
}

static void *discounted(void *block) {
    counts->bytes -= malloc_usable_size(block);
    return block;
}

void *malloc(size_t size) { return counted(__libc_malloc(size)); }
void *calloc(size_t number, size_t size) { return counted(__libc_calloc(number, size)); }
void *realloc(void *old, size_t size) { return counted(__libc_realloc(discounted(old), size)); }
void free(void *block) { __libc_free(discounted(block)); }
int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = counted(__libc_memalign(alignment, size));
    return *block ? 0 : ENOMEM;
}
