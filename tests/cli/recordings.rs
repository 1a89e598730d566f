//! `replay` and `demo`, on clean, untidy and damaged recordings.

use crate::program::{Folder, Outcome, as_saved};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;
use test_kit::{Panel, perform};

const SCRIPT: &str = "down 100,100 120,100; move 40,0 in 200; up; wait 500; down 50,50; wait 50; up";

fn panel() -> Panel {
    let mut panel = Panel::new("screen");
    panel.name = "Écran tactile".into();
    panel
}

fn formats() -> [String; 2] {
    let moments = perform(SCRIPT);
    [
        panel().evemu(&moments),
        "# libinput record\nversion: 1\nndevices: 1\ndevices:\n".to_owned()
            + &test_kit::libinput_record(panel(), &moments),
    ]
}

fn replay(recording: impl AsRef<[u8]>) -> Outcome {
    Folder::new().with("touch", recording).run("replay touch --json")
}

#[test]
fn both_formats_give_the_same_gestures() {
    let [evemu, libinput] = formats().map(|recording| replay(recording).json());
    assert_eq!(evemu, libinput);
    let finished: Vec<_> = evemu
        .iter()
        .filter(|line| line["phase"] == "finish")
        .map(|line| format!("{} {}", line["kind"].as_str().unwrap(), line["fingers"]))
        .collect();
    assert_eq!(finished, ["drag 2", "swipe 2", "touch 2", "tap 1", "touch 1"]);
}

#[test]
fn contacts_come_in_both_units_with_the_last_lift() {
    let lines = Folder::new().with("touch", &formats()[0]).run("replay touch --json --show contacts").json();
    let first = &lines[0]["contacts"][0];
    assert_eq!(
        (&first["raw"], first["x"].as_f64().map(f64::round), &first["major"]),
        (&json!([2000, 2000]), Some(100.0), &json!(160))
    );
    assert_eq!((&lines.last().unwrap()["time"], &lines.last().unwrap()["contacts"]), (&json!(0.75), &json!([])));
}

#[test]
fn a_recording_reads_the_same_however_it_was_saved() {
    for recording in formats() {
        let clean = replay(&recording).success();
        let mut variants = as_saved(&recording);
        variants.push((
            "prose",
            format!("Hi all,\nQ: does it work on 2 of 3 screens?\nA: no\nE: see below\n\n{recording}").into(),
        ));
        let last_line = recording.trim_end().rfind('\n').unwrap();
        for end in last_line + 1..recording.len() {
            variants.extend([
                ("cut short", recording[..end].into()),
                ("cut short and saved", format!("{}\n", &recording[..end]).into()),
            ]);
        }
        for (how, bytes) in variants {
            assert!(replay(bytes).success() == clean, "{how}");
        }
    }
}

#[test]
fn the_description_may_be_old_or_in_another_file() {
    let description = panel().evemu_description();
    let events = panel().evemu_events(&perform(SCRIPT));
    let old: String = description
        .lines()
        .filter(|line| !line.starts_with("P:"))
        .map(|line| format!("{}\n", line.strip_suffix(" 20").unwrap_or(line)))
        .collect();
    let folder = Folder::new()
        .with("desc", &description)
        .with("old", old)
        .with("events", events.replace("E: 0.", "E: 1338280580."));
    assert_eq!(folder.run("replay events --device desc --json").success(), replay(description + &events).success());
    assert!(folder.run("replay events --device old").success().contains("swipe"));
    folder.run("replay events").fails_with("no device description");
    folder.run("replay events --device events").fails_with("events has no device description");
}

#[test]
fn standard_input_is_read() {
    let folder = Folder::new().with("touch", &formats()[0]);
    let file = std::fs::File::open(folder.0.path().join("touch")).unwrap();
    assert_eq!(Outcome::of(folder.command("replay -").stdin(file)).success(), folder.run("replay touch").success());
}

#[test]
fn the_devices_of_a_libinput_record_play_together() {
    let tap = |panel: &str, at: u32| {
        test_kit::libinput_record(Panel::new(panel), &perform(&format!("wait {at}; down 50,50; wait 50; up")))
    };
    let lines = replay(format!("ndevices: 2\ndevices:\n{}{}", tap("screen", 2000), tap("pad", 1000))).json();
    let taps = lines.iter().filter(|line| line["kind"] == "tap" && line["phase"] == "finish");
    assert_eq!(
        taps.map(|line| json!([line["device"], line["time"]])).collect::<Vec<_>>(),
        [json!([1, 0.08]), json!([0, 1.08])]
    );
}

#[test]
fn damage_is_reported_with_its_line() {
    for (recording, bad_lines) in formats().iter().zip([
        &["E: 0.1 0003 zz 5", "E: 0.1 0003", "whatever", "A: 35 0 9 0 0"][..],
        &["- [0, 1, 3, x, 5]", "- [0, 1", "whatever"],
    ]) {
        for bad in bad_lines {
            let mut lines: Vec<_> = recording.lines().collect();
            lines[59] = bad;
            replay(lines.join("\n")).fails_with("touch: line 60: ");
        }
    }
    replay(formats()[0].replace("A: 35 0 6000", "A: 35 zero 6000")).fails_with("\"zero\" is not a valid minimum");
}

#[test]
fn what_is_no_touch_recording_says_so() {
    replay("").fails_with("empty");
    replay("Dear diary\n").fails_with("not an evemu");
    replay(b"\x1f\x8b\x08\0").fails_with("not an evemu");
    replay("x".repeat(2 << 20)).fails_with("limit of 1 MiB");
    replay("N: Keys\u{1b}[2J\nB: 01 fe ff\nE: 0.0 0001 0001 1\n")
        .fails_with("\"Keys\\u{1b}[2J\" is not a touchscreen or touchpad");
    Folder::new().run("replay nowhere").fails_with("cannot read nowhere");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new().with("touch", &formats()[0]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(Outcome::of(folder.command("replay touch").stdout(writer)).success(), "");
}

/// `UPDATE_FIXTURES=1` writes the recording anew.
#[test]
fn the_demo_plays_its_script() {
    let script = "down 88,66; wait 20; down 112,62; wait 70; up; wait 600
        down 146,42; wait 10; down 152,64; wait 20; down 148,86; move -96,-4 in 400; up; wait 600
        down 86,75 114,55; pinch 3.6 in 400; up; wait 600
        down 62,65 138,65; turn 80 in 400; up";
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/demo.evemu");
    let recording = Panel::new("screen 200x130").evemu(&perform(script));
    if std::env::var_os("UPDATE_FIXTURES").is_some() {
        return std::fs::write(path, recording).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == recording);
    let printed = Folder::new().run("demo").success();
    for line in [
        "tap: keys ctrl+z",
        "swipe left: keys super+pagedown",
        "pinch out: keys ctrl+plus",
        "rotate clockwise: keys ctrl+r",
    ] {
        assert_eq!(printed.matches(line).count(), 1, "{printed}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]
    #[test]
    fn device_units_do_not_matter(x in 10..200, y in 10..200, step in prop::sample::select(&["move 40,10", "pinch 1.8", "turn -60", "move 1,1"][..])) {
        let moments = perform(&format!("down 100,100 140,110 120,60; {step} in 250; up"));
        let outline = |units_per_mm| {
            let mut panel = Panel::new("screen");
            panel.units_per_mm = units_per_mm;
            let finishes = replay(panel.evemu(&moments)).json().into_iter().filter(|line| line["phase"] == "finish");
            let rounded = |line: &serde_json::Value, field: &str, steps: f64| (line["total"][field].as_f64().unwrap() * steps).round() as i32;
            finishes.map(|line| json!([line["kind"], line["direction"], rounded(&line, "x", 1.0), rounded(&line, "scale", 10.0)])).collect::<Vec<_>>()
        };
        let reference = outline([20, 20]);
        prop_assert!(reference.len() > 1);
        prop_assert_eq!(outline([x, y]), reference);
    }
}

/// The kernel sends no value that a slot has had before, so a recording may lack a finger's X altogether.
#[test]
fn a_finger_whose_x_is_never_given_is_not_on_the_rim() {
    let contacts =
        |recording: String| Folder::new().with("touch", recording).run("replay touch --show contacts").success();
    let on_rim = Panel::new("pad").evemu(&perform("down 1,30; wait 100; up"));
    let is_x = |line: &&str| line.starts_with("E:") && (line.contains(" 0003 0035 ") || line.contains(" 0003 0000 "));
    let without_x = on_rim.lines().filter(|line| !is_x(line)).map(|line| format!("{line}\n")).collect();
    assert!(contacts(on_rim).contains("palm"));
    let printed = contacts(without_x);
    assert!(printed.contains("finger") && !printed.contains("palm"), "{printed}");
}
