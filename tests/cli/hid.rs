//! `replay` of hid-recorder files, and the udev rules' question.

use crate::program::{Folder, Outcome, as_saved};
use test_kit::hid::HidPanel;
use test_kit::perform;

const SWIPE: &str = "down 100,100 120,100 140,100; move 40,0 in 200; up";

fn recording(words: &str) -> String {
    let mut panel = HidPanel::new(words);
    panel.recorder_description() + &panel.recorder_reports(&perform(SWIPE))
}

fn replay(recording: impl AsRef<[u8]>) -> Outcome {
    let config = "bind = [{ gesture = 'swipe', fingers = 3, keys = 'a' }, { gesture = 'tap', keys = 'b' }]";
    Folder::new().with("touch", recording).with("config", config).run("replay touch --config config --show actions")
}

#[test]
fn every_scan_mode_gives_the_swipe_however_the_file_was_saved() {
    let wanted = "   0.150  swipe-3: keys a\n";
    for words in ["parallel", "hybrid certified", "serial", "hybrid no-ids"] {
        assert_eq!(replay(recording(words)).success(), wanted, "{words}");
    }
    let chatty = recording("hybrid").replace("E: 0.05", "2. Now land a second finger\n   - and move it\nE: 0.05");
    for (how, bytes) in as_saved(&chatty).into_iter().chain([("cut short", chatty[..chatty.len() - 8].into())]) {
        assert_eq!(replay(bytes).success(), wanted, "{how}");
    }
}

#[test]
fn several_devices_play_together() {
    let (mut first, mut second) = (HidPanel::new("serial"), HidPanel::new("parallel"));
    let keyboard = "R: 11 05 01 09 06 a1 01 75 08 95 00 c0\nN: Keys\n";
    let text = format!("D: 0\n{}D: 1\n{keyboard}D: 2\n{}", first.recorder_description(), second.recorder_description())
        + &format!(
            "D: 2\n{}D: 1\nE: 0.3 1 00\nD: 0\n{}",
            second.recorder_reports(&perform(SWIPE)),
            first.recorder_reports(&perform("wait 400; down 9,9; wait 50; up"))
        );
    assert_eq!(replay(text).success(), "   0.150  swipe-3: keys a\n   0.480  tap-1: keys b\n");
    replay(keyboard).fails_with("\"Keys\" is not a touchscreen or touchpad: its HID descriptor has no fingers");
}

#[test]
fn bad_reports_are_counted_and_a_bad_descriptor_is_refused() {
    let outcome = replay(
        recording("serial") + "E: 1.0 2 01 00\nE: 1.1 2 63 00\nE: 1.2 2 64 00\nE: 1.3 9 01 00 00 00 00 00 00 00 07\n",
    );
    assert!(outcome.err.contains("skipped 1 short, 1 long and 2 unknown reports"), "{}", outcome.err);
    assert!(outcome.success().contains("swipe-3"));
    replay("R: 3 05 01 c0\nE: 0.0 1 00\n").fails_with("line 1: malformed HID descriptor at byte 2");
    replay(recording("serial").replacen("000 7 01", "000 7 zz", 1)).fails_with("line 4: \"zz\" is not a valid byte");
}
