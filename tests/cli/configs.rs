//! `check`, and configs as people write them.

use crate::program::{Folder, Outcome, as_saved};
use test_kit::{Panel, perform};

const CONFIG: &str =
    "[[bind]]\nname = \"Zurück\"\ngesture = \"swipe\"\nfingers = 3\ndirection = \"left\"\nkeys = \"alt+left\"\n";

fn check(config: impl AsRef<[u8]>) -> Outcome {
    Folder::new().with("my.toml", config).run("check --config my.toml")
}

#[test]
fn a_config_reads_the_same_however_it_was_saved() {
    let recording = Panel::new("screen").evemu(&perform("down 100,100 120,100 140,100; move -40,0 in 200; up"));
    let mut variants = as_saved(CONFIG);
    variants.push(("upper case", CONFIG.to_uppercase().replace("ZURÜCK", "Zurück").into()));
    variants.push(("quoted number", CONFIG.replace('3', "'3'").into()));
    for (how, bytes) in variants {
        let printed = Folder::new()
            .with("config", bytes)
            .with("touch", &recording)
            .run("replay touch --config config --show actions")
            .success();
        assert_eq!(printed.replace("ALT+LEFT", "alt+left"), "   0.150  Zurück: keys alt+left\n", "{how}");
    }
}

#[test]
fn a_mistake_is_named_with_its_line_and_the_nearest_word() {
    for (from, to, message) in [
        ("swipe", "swpie", "my.toml:3: unknown gesture \"swpie\"; did you mean \"swipe\"?"),
        ("fingers", "finger", "my.toml:4: unknown setting \"finger\"; did you mean \"fingers\"?"),
        ("\"left", "\"lfet", "my.toml:5: unknown direction \"lfet\"; did you mean \"left\"?"),
        ("alt+", "atl+", "my.toml:6: unknown key \"atl\"; did you mean \"alt\"?"),
        ("[[bind]]", "[[bnid]]", "my.toml:1: unknown setting \"bnid\"; did you mean \"bind\"?"),
        ("[[bind]]", "[bind]", "my.toml:1: write [[bind]]"),
        ("3", "0", "my.toml:4: \"fingers\" must be a whole number"),
        ("3", "2.5", "my.toml:4: \"fingers\" must be a whole number"),
        ("3", "3\nFingers = 4", "my.toml:5: \"Fingers\" is given twice"),
        ("3", "3\ndevice = \"tochpad\"", "did you mean \"touchpad\"?"),
        ("3", "3\nevery_degrees = 5", "my.toml:5: \"every_degrees\" does not go with a swipe"),
        ("3", "3\nopposite = { keys = 'a' }", "my.toml:5: \"opposite\" needs every_mm"),
        ("3", "3\narea = [1, 0, 0, 1]", "my.toml:5: \"area\" must be [left, top, right, bottom]"),
        ("swipe", "tap", "my.toml:5: a tap has no direction"),
        ("\"swipe\"", "“swipe”", "use straight quotes"),
        ("\"swipe\"", "\"swipe", "my.toml:3: "),
        ("keys = \"alt+left\"", "", "my.toml:1: this binding does nothing"),
        (
            "[[bind]]",
            "[thresholds]\nswipe_mm = nan\n[[bind]]",
            "my.toml:2: \"swipe_mm\" must be a number from 1 to 500",
        ),
    ] {
        check(CONFIG.replacen(from, to, 1)).fails_with(message);
    }
    check("#\n".repeat(3 << 20)).fails_with("limit of 4 MiB");
}

#[test]
fn a_shadowed_binding_is_reported() {
    assert_eq!(check(CONFIG).success(), "my.toml: ok, 1 binding, 0 warnings\n");
    let dead_zone = "touch = [{ area = [0, 0.8, 0.3, 1], becomes = 'nothing' }]";
    assert_eq!(check(dead_zone).success(), "my.toml: ok, 0 bindings, 1 touch rule, 0 warnings\n");
    assert!(check(CONFIG.repeat(2)).success().contains("my.toml:7: \"Zurück\" can never fire: \"Zurück\" on line 1"));
}

#[test]
fn bindings_that_can_never_fire_are_told_from_those_that_can() {
    let warnings = |bindings: &[&str]| {
        let tables: String =
            bindings.iter().map(|binding| format!("{{ keys = 'a', gesture = {binding} }},\n")).collect();
        check(format!("bind = [\n{tables}]")).success().matches("can never fire").count()
    };
    assert_eq!(warnings(&["'pinch'", "'pinch', direction = 'in'", "'pinch', direction = 'out'"]), 1);
    assert_eq!(warnings(&["'tap', fingers = '2-3'", "'tap', fingers = 2", "'tap', fingers = 3"]), 1);
    assert_eq!(warnings(&["'drag'", "'swipe'"]), 1);
    assert_eq!(
        warnings(&["'edge', edge = 'left', direction = 'left'", "'edge', edge = 'top', area = [0, 0.5, 1, 1]"]),
        2
    );
    assert_eq!(
        warnings(&[
            "'pinch'",
            "'pinch', direction = 'in'",
            "'pinch', app = 'eog'",
            "'swipe'",
            "'swipe', min_mm = 50",
            "'flick'"
        ]),
        0
    );
}

#[test]
fn the_shipped_configs_have_no_warnings_and_the_default_binds_nothing() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/configs");
    let shipped = |name| std::fs::read_to_string(format!("{folder}/{name}.toml")).unwrap();
    for name in ["gnome", "kde", "sway", "hyprland", "other", "kiosk"] {
        assert!(check(shipped(name)).success().ends_with(" 0 warnings\n"), "{name}");
    }
    assert!(check(shipped("default")).success().contains(" 0 bindings"));
    let turned_on = shipped("default").replace("\n# ", "\n## ").replace("\n#\n", "\n").replace("\n#", "\n");
    assert!(check(turned_on).success().ends_with("5 bindings, 0 warnings\n"));
}

#[test]
fn only_the_systems_config_sends_sysrq_commands() {
    let config = "bind = [
        { gesture = 'tap', keys = 'alt+sysrq+b' },
        { gesture = 'hold', hold_keys = 'altgr+print', keys = 'b' },
        { gesture = 'swipe', keys = ['alt+print', 'shift+alt+print', 'b'] },
        { gesture = 'pinch', hold_keys = 'alt+print' },
        { gesture = 'tap', fingers = 3, keys = 'b' },
    ]";
    let swipe = "down 100,100; move 40,0 in 200; up; wait 500";
    let together =
        "down 30,100 60,100; pinch 2 in 300; wake; wait 500; down 700,100 720,100 740,100; wait 50; up 3; wait 500; up";
    let script =
        format!("down 100,100; wait 50; up; wait 500; down 100,100; wait 900; up; wait 500; {swipe}; {together}");
    let folder = Folder::new().with("touch", test_kit::Panel::new("screen 800x200").evemu(&test_kit::perform(&script)));
    std::fs::create_dir(folder.0.path().join("gestured")).unwrap();
    let folder = folder.with("gestured/config.toml", config);
    let verdict = folder.run("check --config gestured/config.toml").success();
    assert!(
        verdict.contains(":2: \"tap-1\" is left out")
            && verdict.contains(":3: \"hold-1\" is left out")
            && verdict.matches("is left out").count() == 2,
        "{verdict}"
    );

    let presses = |options: &str| {
        let mut command = folder.command(&format!("replay touch --show input{options}"));
        let lines = crate::program::Outcome::of(command.env("XDG_CONFIG_HOME", folder.0.path())).success();
        lines.lines().filter_map(|line| Some(line.split_once("press KEY_")?.1)).collect::<Vec<_>>().join(" ")
    };
    let harmless = "LEFTALT SYSRQ LEFTSHIFT LEFTALT SYSRQ B LEFTALT SYSRQ";
    assert_eq!(presses(""), harmless);
    assert_eq!(presses(" --config gestured/config.toml"), format!("LEFTALT SYSRQ B RIGHTALT SYSRQ B {harmless} B"));
}

#[test]
fn check_catches_what_people_type() {
    let check = |text: &str| Folder::new().with("config", text).run("check config");
    let tap = |rest: &str| format!("[[bind]]\ngesture = 'tap'\nfingers = 3\n{rest}");
    for (text, warning) in [
        (tap("command = ['notify-send hello']"), "as one program's name"),
        (tap("command = ['~/bin/notes']"), "nothing expands it"),
        (tap("shell = ' '"), "an empty shell line"),
        (tap("command = ['no-such-program', '-x']"), "\"no-such-program\", which is not installed"),
        (tap("shell = 'no-such-program -x'"), "is not installed"),
        (tap("keys = 'a'\ndevice = 'Trackpad'"), "did you mean \"touchpad\"?"),
        (tap("keys = 'alt-r'"), "did you mean \"alt+r\"?"),
        ("[[device]]\nmatch = 'screen'".into(), "config:1: this table matches only"),
        ("bind = [{ gesture = 'tap', fingers = 33, keys = 'a' }]".into(), "needs 33 fingers"),
        ("bind = [{ gesture = 'swipe', direction = 'left', keys = 'a' }]".into(), "keeps ordinary scrolling"),
        ("bind = [{ gesture = 'double-tap', keys = 'a' }]".into(), "every ordinary tap wait"),
        ("bind = [{ gesture = 'swipe', fingers = 2, device = 'any', keys = 'a' }]".into(), "two-finger scrolling"),
    ] {
        let report = check(&text).success();
        assert!(report.contains(warning) && report.ends_with(" 1 warning\n"), "{text}: {report}");
    }
    for fine in ["shell = 'cd; A=1 sh'", "command = ['sh', '-c', 'a b']", "keys = 'ctrl+-'", "keys = 'ctrl+page down'"]
    {
        assert!(check(&tap(fine)).success().ends_with(" 0 warnings\n"), "{fine}");
    }
    check(&tap("keys = 'ctrl-shift-z'")).fails_with("join keys with +, as in \"ctrl+shift+z\"");
    check(&tap("keys = 'a'\nwithdraw = 'hold'")).fails_with("config:5: \"withdraw\" is for the whole config");
    check(&tap("keys = 'a'\n\ngesture = 'hold'")).fails_with("needs a [[bind]] line of its own");
    check("gesture = 'tap'").fails_with("write [[bind]] on a line above it");
    check(&tap("keys = 'a'\nclicks = 2")).fails_with("\"clicks\" needs \"button\"");
    check("bind = [{ gesture = 'swipe', path = ['up', 'up'], keys = 'a' }]").fails_with("unlike the one before");
}

#[test]
fn replay_takes_a_layout_and_a_recording_in_colour() {
    let recording = test_kit::Panel::new("screen").evemu(&test_kit::perform("down 90,90 110,90; wait 50; up"));
    let coloured: String = recording
        .lines()
        .map(|line| format!("\x1b[0;32m{}\x1b[m\x1b[K\n", line.replacen(' ', "\x1b[1m ", 1)))
        .collect();
    let folder =
        Folder::new().with("config", "bind = [{ gesture = 'tap', fingers = 2, keys = 'z' }]").with("touch", coloured);
    let replay = |layout: &str| folder.run(&format!("replay touch --config config --show input --layout {layout}"));
    assert!(
        replay("us").success().contains("press KEY_Z") && replay("de(nodeadkeys)").success().contains("press KEY_Y")
    );
    assert!(replay("nowhere").err.contains("there is no such layout"));
}
