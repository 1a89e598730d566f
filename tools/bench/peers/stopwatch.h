#include <stdio.h>
#include <time.h>

/* Prints the nanoseconds a frame of the quickest of the passes, as `quickest` in the Rust side does. */
static void report_quickest(long (*pass)(int number), int frames) {
    double best = 1e18;
    for (int number = 0; number < 30; number++) {
        struct timespec mark[2];
        clock_gettime(CLOCK_MONOTONIC, mark);
        long results = pass(number);
        clock_gettime(CLOCK_MONOTONIC, mark + 1);
        if (results < frames / 2) {
            puts("the peer made too few results for this to be a measurement");
            return;
        }
        double spent = 1e9 * (mark[1].tv_sec - mark->tv_sec) + (mark[1].tv_nsec - mark->tv_nsec);
        best = spent < best ? spent : best;
    }
    printf("%f\n", best / frames);
}
