//! The whole daemon under a counting allocator, from the device to uinput.

use crate::rig::{CONFIG, Process, Reader, Touch, Uhid};

const COUNT: &str = "/tmp/allocations";
/// One finger goes to the twin unheeded, two go there while a binding follows them, and more go to the outlets.
const BINDINGS: &str = "withdraw = 'cancel'
device = [{ match = 'Test HID', hidraw = true }]
bind = [
    { gesture = 'flick', fingers = 2, keys = 'a' },
    { gesture = 'swipe', fingers = 3, keys = 'b', every_mm = 10 },
    { gesture = 'drag', fingers = 4, scroll = true, coast_ms = 0 },
    { gesture = 'swipe', fingers = 5, keys = 'z', when = 'lift' },
]";
/// Its key shows that the daemon has caught up.
const LAST: &str = "down 20,40 50,40 80,40 110,40 140,40; move 0,30 in 200; up; wait 200";

fn count(index: usize) -> i64 {
    i64::from_ne_bytes(std::fs::read(COUNT).unwrap().as_chunks().0[index])
}

fn allocations() -> i64 {
    count(0)
}

pub fn bytes_in_use() -> i64 {
    count(1)
}

/// What the environment of a process needs for it to be counted from now on.
pub fn start_counting() -> String {
    std::fs::write(COUNT, [0; 16]).unwrap();
    format!("ALLOCATIONS={COUNT} LD_PRELOAD=./counting_allocator.so")
}

fn counted_daemon() -> Process {
    std::fs::write(CONFIG, BINDINGS).unwrap();
    Process::start(&format!("env {} gestured-daemon run --bus none --config {CONFIG}", start_counting()))
}

/// A landing may allocate, but a gesture of 200 frames must take no more than one of 20.
fn check_each_path(mut play: impl FnMut(&str)) {
    let mut daemon = counted_daemon();
    daemon.wait_for("grabbed");
    let mut keyboard = Reader::named("gestured keyboard");
    for landing in ["20,40", "20,40 40,40", "20,40 40,40 60,40", "20,40 40,40 60,40 80,40"] {
        let mut cost = |frames: u32| {
            let before = allocations();
            play(&format!("down {landing}; move 60,0 in {}; wait 200; up; wait 200; {LAST}", frames * 10));
            assert_eq!(keyboard.keys_until("-Z").contains("+B"), landing.split(' ').count() == 3);
            allocations() - before
        };
        let [_warming_up, short] = [20, 20].map(&mut cost);
        let long = cost(200);
        assert!(long <= short, "{long} allocations against {short}, with fingers at {landing}");
    }
    assert!(allocations() > 0, "the allocator is in place");
}

#[test]
#[ignore = "needs the guest"]
fn no_frame_of_a_gesture_under_way_allocates() {
    for panel in ["screen", "screen protocol-a"] {
        let mut touch = Touch::plug(panel);
        check_each_path(|script| touch.play(script));
    }
    let mut hid = Uhid::plug("hybrid");
    check_each_path(|script| hid.play(script));
}
