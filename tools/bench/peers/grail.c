/* Times libgrail, fed through libframe. Reads the finger count, and then X Y in mm for each finger of each frame.
 * The fingers land in the first frame and lift after the last. */
#include "stopwatch.h"
#include <oif/frame_backend.h>
#include <oif/grail.h>

#define MOST_NUMBERS 200000
#define FRAME_MS 10
#define WINDOW 7

static float numbers[MOST_NUMBERS];
static int fingers, frames;
static UGHandle recogniser;
static UFBackendDevice screen;
static UFBackendFrame latest;
static uint64_t clock_ms;

static long submit(UFEvent event, UFEventType type) {
    long slices = 0;
    UGEvent slice;
    frame_event_set_time(event, clock_ms);
    frame_event_set_type(event, type);
    grail_process_frame_event(recogniser, event);
    frame_event_unref(event);
    for (; grail_get_event(recogniser, &slice) == UGStatusSuccess; slices++) grail_event_unref(slice);
    return slices;
}

static void place_finger(UFTouchId id, int step, const float *position) {
    UFBackendTouch finger;
    if (step == 0) {
        finger = frame_backend_touch_new();
        frame_backend_touch_set_id(finger, id);
        frame_backend_touch_set_owned(finger, 1);
        frame_backend_touch_set_pending_end(finger, 0);
        frame_backend_touch_set_start_time(finger, clock_ms);
    } else {
        frame_backend_frame_borrow_touch_by_id(latest, id, &finger);
    }
    frame_backend_touch_set_time(finger, clock_ms);
    if (step == frames) frame_backend_touch_set_ended(finger);
    else frame_backend_touch_set_window_pos(finger, position[0], position[1]);
    frame_backend_frame_give_touch(latest, &finger);
}

static long make_gesture(int number) {
    long slices = 0;
    for (int step = 0; step <= frames; step++, clock_ms += FRAME_MS) {
        UFBackendFrame earlier = latest;
        latest = frame_backend_frame_create_next(earlier);
        frame_backend_frame_delete(earlier);
        frame_backend_frame_set_window_id(latest, WINDOW);
        frame_backend_frame_set_device(latest, screen);
        for (int finger = 0; finger < fingers; finger++)
            place_finger(number * fingers + finger, step, numbers + 2 * (step * fingers + finger));
        frame_backend_frame_set_active_touches(latest, step == frames ? 0 : fingers);
        UFEvent event = frame_event_new();
        frame_event_set_frame(event, latest);
        slices += submit(event, UFEventTypeFrame);
    }
    clock_ms += 1000;
    return slices;
}

/* One subscription to atomic gestures, for just this finger count, is the least work that it can be given. */
static int subscribe(void) {
    UGSubscription wish;
    grail_subscription_new(&wish);
    grail_subscription_set_property(wish, UGSubscriptionPropertyAtomicGestures, &(int){1});
    grail_subscription_set_property(wish, UGSubscriptionPropertyWindow, &(UFWindowId){WINDOW});
    grail_subscription_set_property(wish, UGSubscriptionPropertyDevice,
                                    &(UFDevice){frame_backend_device_get_device(screen)});
    grail_subscription_set_property(wish, UGSubscriptionPropertyMask, &(UGGestureTypeMask){
        UGGestureTypeTap | UGGestureTypeDrag | UGGestureTypeRotate | UGGestureTypePinch});
    UGSubscriptionProperty counts[] = {UGSubscriptionPropertyTouchesMinimum, UGSubscriptionPropertyTouchesStart,
                                       UGSubscriptionPropertyTouchesMaximum};
    for (int i = 0; i < 3; i++) grail_subscription_set_property(wish, counts[i], &fingers);
    return grail_subscription_activate(recogniser, wish) == UGStatusSuccess;
}

int main(void) {
    int count = 0;
    if (scanf("%d", &fingers) != 1) return 1;
    while (count < MOST_NUMBERS && scanf("%f", numbers + count) == 1) count++;
    frames = count / (2 * fingers);
    clock_ms = 1000;

    const float mm_per_metre = 1000;
    screen = frame_backend_device_new();
    frame_backend_device_set_name(screen, "bench");
    frame_backend_device_set_max_touches(screen, fingers);
    frame_backend_device_set_semi_mt(screen, 0);
    frame_backend_device_set_independent(screen, 0);
    frame_backend_device_set_direct(screen, 1);
    for (UFAxisType axis = UFAxisTypeX; axis <= UFAxisTypeY; axis++)
        frame_backend_device_add_axis(screen, axis, 0, 800, mm_per_metre);
    frame_backend_device_set_window_resolution(screen, mm_per_metre, mm_per_metre);
    grail_new(&recogniser);
    UFEvent added = frame_event_new();
    frame_event_set_device(added, screen);
    submit(added, UFEventTypeDeviceAdded);
    if (!subscribe()) return 1;
    latest = frame_backend_frame_new();
    report_quickest(make_gesture, frames);
}
