/* Times libmtdev. Reads the axis count, CODE MAXIMUM for each axis, and then TYPE CODE VALUE for each event. */
#include "stopwatch.h"
#include <mtdev-plumbing.h>

#define MOST_EVENTS 500000

static struct input_event stream[MOST_EVENTS], *stream_end = stream;
static struct mtdev *converter;

static long convert_stream(int number) {
    (void)number;
    long made = 0;
    struct input_event slotted;
    for (const struct input_event *next = stream; next != stream_end; next++) {
        mtdev_put_event(converter, next);
        if ((next->type | next->code) == 0)
            for (; !mtdev_empty(converter); made++) mtdev_get_event(converter, &slotted);
    }
    return made;
}

int main(void) {
    int axes, axis, maximum, frames = 0;
    if (scanf("%d", &axes) != 1 || !(converter = mtdev_new()) || mtdev_init(converter)) return 1;
    while (axes-- && scanf("%d %d", &axis, &maximum) == 2) {
        mtdev_set_mt_event(converter, axis, 1);
        mtdev_set_abs_maximum(converter, axis, maximum);
    }
    while (stream_end < stream + MOST_EVENTS &&
           scanf("%hu %hu %d", &stream_end->type, &stream_end->code, &stream_end->value) == 3) {
        frames += (stream_end->type | stream_end->code) == 0;
        stream_end++;
    }
    report_quickest(convert_stream, frames);
}
