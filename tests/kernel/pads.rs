//! Touchpads of each kind mean the same to libinput with bindings as without gestured, but for what is bound.

use crate::rig::{Libinput, Process, Touch, must, pointers_way_to_the_right};
use evdev::uinput::VirtualDevice;
use evdev::{AttributeSet, InputEvent, KeyCode};

const TAP_OF_THREE: &str = "down 50,25; wait 10; down 67,27; wait 10; down 84,25; wait 50; up";
const SWIPE_LEFT: &str = "down 55,25 72,27 89,25; move -35,0 in 300; up";
const DOUBLE_TAP_OF_TWO: &str = "down 50,25 67,27; wait 60; up; wait 90; down 51,26 68,28; wait 60; up";
const ORDINARY: [&str; 7] = [
    "down 50,26; wait 60; up",
    "down 51,25 68,27; wait 60; up",
    "down 52,26; wait 15; down 69,28; wait 50; up",
    "down 50,25; wait 50; up; wait 80; down 51,26; move 25,0 in 350; up",
    "down 50,26 67,28 84,26; wait 450; up",
    "down 51,25 68,27; move 0,25 in 300; up",
    "down 50,24 67,26 84,24; move 0,30 in 300; up",
];
const BINDINGS: &str = "bind = [
    { gesture = 'swipe', fingers = '3-4', direction = 'left', keys = 'KEY_F13' },
    { gesture = 'tap', fingers = 3, keys = 'KEY_F13' },
    { gesture = 'double-tap', fingers = 2, device = 'touchpad', keys = 'KEY_F13' },
]";

struct Bench {
    pad: Touch,
    /// A key that does not count as typing, and ends each movement's events.
    marker: VirtualDevice,
    libinput: Libinput,
}

impl Bench {
    fn new(words: &str, libinputs_options: &str) -> Self {
        let keys: AttributeSet<_> = [KeyCode::KEY_F20].into_iter().collect();
        let marker = VirtualDevice::builder().unwrap().name("Test Marker").with_keys(&keys).unwrap().build().unwrap();
        let bench = Self { pad: Touch::plug(words), marker, libinput: Libinput::start_with(libinputs_options) };
        // Taps are a matter of milliseconds, which nothing else in the guest may take from those who make and read them.
        must(&format!("chrt --reset-on-fork -f -p 12 {}", nix::unistd::gettid()));
        must("chrt -f -p 10 $(pgrep -f '[d]ebug-events' | head -n 1)");
        bench
    }

    fn lines(&mut self, script: &str) -> String {
        self.pad.play(script);
        // Past a double-tap's time, the replay of what was held, and libinput's timers.
        std::thread::sleep(std::time::Duration::from_millis(1000));
        self.marker.emit(&[1, 0].map(|down| InputEvent::new(1, KeyCode::KEY_F20.0, down))).unwrap();
        self.libinput.until("KEY_F20 (190) released")
    }

    /// How far to the right the pointer goes.
    fn distance(&mut self, script: &str) -> f32 {
        pointers_way_to_the_right(&self.lines(script))
    }

    fn meaning(&mut self, script: &str) -> String {
        let word = |line: &str| {
            let words: Vec<_> = line.split_whitespace().collect();
            match *words.get(1)? {
                "KEYBOARD_KEY" if line.contains("KEY_F13") => Some("key".to_owned()),
                "POINTER_BUTTON" => Some(format!("{}-{}", words[3], words[5].trim_end_matches(','))),
                "GESTURE_SWIPE_BEGIN" => Some(format!("swipe-{}", words[3])),
                kind @ ("POINTER_MOTION" | "POINTER_SCROLL_FINGER") => Some(kind.to_owned()),
                _ => None,
            }
        };
        let mut words: Vec<_> = self.lines(script).lines().filter_map(word).collect();
        words.dedup();
        words.join(" ")
    }
}

fn start_daemon(config: &str) -> Process {
    let mut daemon = Process::daemon(config);
    daemon.wait_for("grabbed");
    must("udevadm settle; chrt -f -p 11 $(pgrep -x gestured-daemon)");
    daemon
}

fn compare(words: &str) {
    let mut bench = Bench::new(words, "");
    // The emulator is slow the first time that it meets any code.
    bench.meaning(&format!("{TAP_OF_THREE}; wait 300; {SWIPE_LEFT}"));
    assert!(bench.meaning(TAP_OF_THREE).contains("BTN_MIDDLE"));
    let without_us = ORDINARY.map(|script| bench.meaning(script));
    assert!(without_us[1].contains("BTN_RIGHT") && without_us[5].contains("SCROLL"), "{without_us:?}");
    for withdraw in ["hold", "cancel"] {
        let _daemon = start_daemon(&format!("withdraw = '{withdraw}'\n{BINDINGS}"));
        bench.meaning(&format!("{SWIPE_LEFT}; wait 400; {TAP_OF_THREE}; wait 500; {}; wait 300", ORDINARY[1]));
        assert_eq!(ORDINARY.map(|script| bench.meaning(script)), without_us, "{withdraw}");
        for bound in [TAP_OF_THREE, DOUBLE_TAP_OF_TWO, SWIPE_LEFT] {
            // A swipe that was shown before it was claimed has begun, which does no harm.
            assert_eq!(bench.meaning(bound).replace("swipe-3 ", ""), "key", "{withdraw}: {bound}");
        }
    }
}

#[test]
#[ignore = "needs the guest"]
fn built_in() {
    compare("pad");
}

#[test]
#[ignore = "needs the guest"]
fn external() {
    compare("pad bluetooth");
}

#[test]
#[ignore = "needs the guest"]
fn alps() {
    compare("pad alps");
}

#[test]
#[ignore = "needs the guest"]
fn semi_mt() {
    compare("pad semi-mt");
}

/// The emulator's timing is uneven, and a pointer's acceleration goes by it.
fn median_distance(bench: &mut Bench, script: &str) -> f32 {
    let mut distances = [(); 3].map(|()| bench.distance(script));
    distances.sort_by(f32::total_cmp);
    distances[1]
}

#[test]
#[ignore = "needs the guest"]
fn a_drag_like_the_pointer_goes_as_far_as_one_finger() {
    const DRAG: &str = "bind = [{ gesture = 'drag', fingers = 3, drag = 'left', like_pointer = true }]";
    for (words, settings, withdraw) in [("pad", "", "cancel"), ("pad bluetooth", "--set-speed=0.6", "hold")] {
        let mut bench = Bench::new(words, settings);
        let _daemon = start_daemon(&format!("withdraw = '{withdraw}'\n{DRAG}"));
        let meaning = bench.meaning("down 15,35 32,37 49,35; wait 200; move 30,0 in 400; up");
        // A libinput that the emulator has kept waiting reads the two devices in any order.
        let buttons: Vec<_> = meaning.split(' ').filter(|word| word.starts_with("BTN_")).collect();
        assert_eq!(buttons, ["BTN_LEFT-pressed", "BTN_LEFT-released"], "{meaning}");
        for path in ["move 20,0 in 1000", "move 50,0 in 250"] {
            let [one, three] = ["32,37", "15,35 32,37 49,35"]
                .map(|fingers| median_distance(&mut bench, &format!("down {fingers}; wait 100; {path}; wait 50; up")));
            println!("{words} {settings}, {path}: one finger {one:.0}, three {three:.0}");
            assert!((three / one - 1.0).abs() <= 0.15);
        }
    }
}

#[test]
#[ignore = "needs the guest"]
fn only_bound_clicks_are_kept_from_libinput() {
    const CLICK: &str = "wait 250; press; wait 80; release; wait 50; up";
    let unbound = [
        format!("down 50,26; {CLICK}"),
        format!("down 51,25 68,27; {CLICK}"),
        "down 50,26; wait 250; press; wait 80; move 25,0 in 350; release; up".to_owned(),
    ];
    let bound = [
        format!("down 50,25 67,27 84,25; {CLICK}"),
        "down 50,25 67,27 84,25; wait 30; press; wait 50; release; wait 20; up".to_owned(),
        "down 100,12; wait 30; press; wait 50; release; wait 20; up".to_owned(),
    ];
    for words in ["pad", "pad bluetooth", "pad alps"] {
        let mut bench = Bench::new(words, "--set-click-method=clickfinger");
        let without_us = unbound.clone().map(|script| bench.meaning(&script));
        assert!(without_us[1].contains("BTN_RIGHT") && without_us[2].contains("MOTION"), "{without_us:?}");
        let _daemon = start_daemon(
            "bind = [{ gesture = 'click', fingers = 3, keys = 'KEY_F13' },
                { gesture = 'click', area = [0.7, 0, 1, 0.3], keys = 'KEY_F13' }]",
        );
        for script in &bound {
            assert_eq!(bench.meaning(script), "key", "{words}: {script}");
        }
        assert_eq!(unbound.clone().map(|script| bench.meaning(&script)), without_us, "{words}");
    }
}

#[test]
#[ignore = "needs the guest"]
fn a_screen_as_a_touchpad_points_scrolls_and_taps_as_a_real_one() {
    const STROKES: [&str; 2] = ["down 100,100; move 40,0 in 800; up", "down 100,100; move 80,0 in 400; up"];
    let on_pad = {
        let mut bench = Bench::new("pad 300x200", "");
        STROKES.map(|script| bench.distance(script))
    };
    let mut bench = Bench::new("screen", "");
    let _daemon =
        start_daemon("touch = [{ becomes = 'touchpad' }]\nbind = [{ gesture = 'tap', fingers = 4, keys = 'a' }]");
    bench.libinput.until("gestured touchpad");
    for (script, expected) in STROKES.into_iter().zip(on_pad) {
        let distance = bench.distance(script);
        println!("the pointer went {distance:.0}, and {expected:.0} for a real pad");
        assert!(expected > 100.0 && (distance / expected - 1.0).abs() < 0.15);
    }
    assert_eq!(bench.meaning("down 100,100 120,100; move 0,30 in 300; up"), "POINTER_SCROLL_FINGER");
    assert_eq!(bench.meaning("down 100,100; wait 60; up"), "BTN_LEFT-pressed BTN_LEFT-released");
}
