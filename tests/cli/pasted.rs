//! Recordings and foreign configs as people paste them.

use crate::program::{Folder, Outcome};
use test_kit::{Panel, perform};

const TAP_BY_EVTEST: &str = include_str!("../../tools/fuzz/seeds/evtest/tap");
const TAP_BY_GETEVENT: &str = include_str!("../../tools/fuzz/seeds/getevent/tap");

fn replay(recording: &str) -> Outcome {
    Folder::new().with("touch", recording).run("replay touch --json")
}

#[test]
fn each_format_is_read_between_prose_and_a_prompt() {
    let moments = perform("down 50,25; wait 60; up");
    let libinput = "ndevices: 1\ndevices:\n".to_owned() + &test_kit::libinput_record(Panel::new("screen"), &moments);
    for recording in [TAP_BY_EVTEST, TAP_BY_GETEVENT, &Panel::new("screen").evemu(&moments), &libinput] {
        let clean = replay(recording).json();
        let tap = clean.iter().find(|line| line["kind"] == "tap").unwrap();
        assert_eq!([&tap["centroid"][0], &tap["centroid"][1]], [50.0, 25.0]);
        assert_eq!(replay(&recording.replace(' ', "\u{a0}")).json(), clean);
        for below in ["^C\n[me@host ~]$ ", "```\n\nI: tried 3 times.\n- thanks\n"] {
            assert_eq!(replay(&format!("My tap:\n```\n{recording}{below}")).json(), clean, "{below}");
        }
    }
}

#[test]
fn a_description_that_is_cut_short_or_missing_is_named() {
    let evemu = Panel::new("screen").evemu_description();
    for (whole, cut) in [(TAP_BY_EVTEST, "  Event type 3"), (&evemu, "B: 03"), (&evemu, "A: 35")] {
        replay(whole.split(cut).next().unwrap()).fails_with("cut short");
    }
    replay(&TAP_BY_GETEVENT[TAP_BY_GETEVENT.find('[').unwrap()..]).fails_with("no device description");
}

fn import(text: &str) -> String {
    Folder::new().with("foreign", text).run("import foreign").success()
}

#[test]
fn ordinary_foreign_files_are_not_misread() {
    let gesture = |lines: &str| format!("touchpad:\n  gestures:\n    - {}\n", lines.replace('\n', "\n      "));
    let press = "input: [ keyboard: [ f1 ] ]";
    for (foreign, wanted) in [
        ("<touchégg><application name='All'><!-- a --b -->\n<gesture type='TAP' fingers='3'><action type='SEND_KEYS'><keys>F5</keys></action></gesture></application></touchégg>".to_owned(), "keys = \"F5\""),
        ("lisgd -g '3,LR,*,*,,xdotool key F5'".to_owned(), "keys = \"F5\""),
        ("lisgd -g '1,DU,L,*,P,up' -g '1,UD,L,*,P,down'".to_owned(), "opposite = { shell = \"down\" }"),
        (gesture(&format!("type: swipe\nfingers: 4\ndirection: up_down\nactions: [{{ on: update, interval: -1, limit: 1, {press} }}]")), "direction = \"up\""),
        (gesture(&format!("type: tap\nfingers: 3\nconditions: $finger_1_position_percentage_x < 0.3\nactions: [{{ {press} }}]")), "not carried over: it asks where one"),
        (gesture(&format!("type: click\nfingers: 3\nactions: [{{ {press} }}]")), "\ngesture = \"click\""),
        (gesture(&format!("type: circle\nfingers: 1\nactions: [{{ on: update, interval: 30, {press} }}]")), "\nevery_degrees = 30"),
        (gesture("type: tap\nfingers: 3\nactions:\n  - command: touch a\u{a0}b"), "touch a\u{a0}b"),
    ] {
        let imported = import(&foreign);
        assert!(imported.contains(wanted), "{imported}");
    }
}

#[test]
fn an_import_is_added_once_and_spoils_no_config() {
    let folder = Folder::new().with("foreign", "gesture swipe left 3 xdotool key F5\n").with("broken", "[[");
    let config = || std::fs::read_to_string(folder.0.path().join(".config/gestured/config.toml")).unwrap();
    assert_eq!(folder.run("import foreign --add").success(), "");
    let first = config();
    folder.run("import foreign --add").success();
    assert!(first.contains("F5") && config() == first, "{}", config());
    folder.run("import foreign --add --config broken").fails_with("cannot add to broken");
    assert_eq!(std::fs::read(folder.0.path().join("broken")).unwrap(), b"[[");
}
