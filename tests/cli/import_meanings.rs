//! Imported gestures that hold keys, turn round or depend on something, and the configs of compositors.

use crate::import::{actions, import, swipe};
use crate::program::Folder;
use test_kit::{Panel, perform};

pub const SWAY: &str = include_str!("../../tools/fuzz/seeds/import/sway");
pub const HYPRLAND: &str = include_str!("../../tools/fuzz/seeds/import/hyprland");
pub const INPUT_ACTIONS: &str = include_str!("../../tools/fuzz/seeds/import/input-actions");
const THREE: &str = "down 40,40 55,36 70,40";
const FOUR: &str = "down 30,40 45,36 60,36 75,40";

/// The keys that go down and up on a touchpad, in one line.
fn keys(text: &str, script: &str) -> String {
    let folder =
        Folder::new().with("ours", import(text).success()).with("touch", Panel::new("pad").evemu(&perform(script)));
    let lines = folder.run("replay touch --config ours --show input --json").json();
    let presses: Vec<_> = lines.iter().map(|line| line["input"].as_str().unwrap()).collect();
    presses.join(" ").replace("press KEY_", "+").replace("release KEY_", "-")
}

fn count(text: &str) -> String {
    import(text).err.rsplit("gestures: ").next().unwrap().trim().to_owned()
}

#[test]
fn fusumas_window_switcher_is_one_gesture_that_holds_alt_and_turns_round() {
    for (begin, end) in [("xdotool keydown Alt", "xdotool keyup alt"), ("ydotool key 56:1", "ydotool key 56:0")] {
        let text = format!(
            "swipe:\n  3:\n    begin:\n      command: {begin}\n    right:\n      update:\n        command: xdotool key Tab\n        \
             interval: 5\n    left:\n      update:\n        command: xdotool key Shift+Tab\n    end:\n      command: {end}\n"
        );
        let there_and_back = keys(&text, &format!("{THREE}; move 25,0 in 300; move -17,0 in 300; up"));
        assert_eq!(there_and_back, "+LEFTALT +TAB -TAB +TAB -TAB +LEFTSHIFT +TAB -TAB -LEFTSHIFT -LEFTALT");
        assert!(keys(&text, &format!("{THREE}; move -15,0 in 300; up")).starts_with("+LEFTALT +LEFTSHIFT +TAB"));
        assert_eq!(
            (import(&text).out.matches("[[bind]]").count(), count(&text).as_str()),
            (1, "2 carried over, 0 not")
        );
    }
}

#[test]
fn fusumas_keypress_is_a_condition_and_no_key_is_passed_over() {
    let text = "swipe:\n  3:\n    left:\n      sendkey:\u{a0}\"LEFTALT+LEFT\"\n      command: second\n      keypress:\n        \
        LEFTMETA+RIGHTCTRL: { command: held }\n        CAPSLOCK: { command: never }\n    right: xdotool key a\n    up:\n      \
        update: { command: x, accel: 2 }\n";
    assert_eq!(swipe(text, "pad", 3, "other"), ["keys KEY_LEFTALT+KEY_LEFT"]);
    assert_eq!(swipe(text, "pad", 3, "other --modifiers ctrl+super"), ["shell held"]);
    let reported = import(text).err;
    for line in [5, 8, 9, 11] {
        assert_eq!(reported.matches(&format!("theirs:{line}: not carried over")).count(), 1, "{line}: {reported}");
    }
    assert_eq!(count(text), "3 carried over, 2 not");
}

#[test]
fn touchegg_holds_its_modifiers_and_means_the_window_under_the_pointer() {
    let with = |apps: &str, action: &str| {
        let gestures = ["LEFT", "UP"]
            .map(|way| format!("<gesture type='SWIPE' fingers='3' direction='{way}'>{action}</gesture>\n"));
        format!("<touchégg><application name='{apps}'>\n{}</application></touchégg>", gestures.concat())
    };
    let switcher = with("All", "<action type='SEND_KEYS'><modifiers>Alt_L</modifiers><keys>Tab</keys></action>");
    let folder = Folder::new().with("ours", import(&switcher).success());
    let folder =
        folder.with("touch", Panel::new("pad").evemu(&perform(&format!("{THREE}; move -30,0 in 200; wait 900; up"))));
    let times: Vec<_> = folder
        .run("replay touch --config ours --show input --json")
        .json()
        .iter()
        .map(|line| line["time"].as_f64().unwrap())
        .collect();
    assert!(times.len() == 4 && times[3] - times[2] > 0.8, "{times:?}");

    let closing = with(
        "Okular,Gnome-terminal",
        "<action type='CLOSE_WINDOW'><color>3E9FED</color><cyclic>true</cyclic></action>",
    );
    for app in ["okular", "org.kde.okular", "org.gnome.Terminal"] {
        assert_eq!(swipe(&closing, "pad", 3, app), ["close-window"]);
    }
    assert_eq!(swipe(&closing, "pad", 3, "notokular"), [""; 0]);
    let outcome = import(&closing);
    assert_eq!(outcome.out.matches("window = \"under-fingers\"").count(), 4);
    assert!(outcome.err.matches("\"color\"").count() == 1 && outcome.err.contains("cyclic"), "{}", outcome.err);
    assert_eq!(count(&closing), "2 carried over, 0 not");
}

#[test]
fn sways_gestures_keep_their_commands() {
    let on_pad = |script: &str| actions(SWAY, "pad", script, "other");
    assert_eq!(swipe(SWAY, "pad", 3, "other"), [r#"command ["swaymsg", "--", "workspace next"]"#]);
    assert_eq!(swipe(SWAY, "screen", 3, "other"), [""; 0]);
    assert!(swipe(SWAY, "pad", 4, "other")[0].ends_with(r#""exec notify-send a; focus left"]"#));
    assert_eq!(on_pad(&format!("{THREE}; move -25,-25 in 300; up")), ["shell alacritty -e é"]);
    assert_eq!(on_pad(&format!("{THREE}; pinch 0.4 in 300; up")), ["close-window"]);
    assert_eq!(on_pad(&format!("{THREE}; turn 50 in 400; up")), ["keys F2"]);
    assert_eq!(on_pad(&format!("{FOUR}; wait 900; up")), ["shell foot"]);
    assert_eq!(count(SWAY), "6 carried over, 2 not");
    assert_eq!(import(SWAY).err.matches("remove those that are carried over").count(), 1);
}

#[test]
fn hyprlands_and_hyprgrasss_lines_go_to_their_own_devices() {
    let on_screen = |script: &str| actions(HYPRLAND, "screen", script, "other");
    assert_eq!(swipe(HYPRLAND, "pad", 4, "other"), ["shell notify-send é, #1"]);
    assert_eq!(swipe(HYPRLAND, "pad", 4, "other --modifiers super"), ["close-window"]);
    assert!(import(HYPRLAND).out.contains("follow = \"workspaces\""));
    assert_eq!(actions(HYPRLAND, "pad", &format!("{THREE}; pinch 1.8 in 300; up"), "other"), ["maximise"]);
    assert_eq!(actions(HYPRLAND, "pad", &format!("{FOUR}; move 0,-30 in 300; up"), "other"), [""; 0]);
    assert_eq!(swipe(HYPRLAND, "screen", 4, "other"), ["close-window"]);
    assert_eq!(
        on_screen("down 298,100; move -40,0 in 300; up"),
        [r#"command ["hyprctl", "dispatch", "workspace +1"]"#]
    );
    assert_eq!(on_screen("down 2,50; move 0,40 in 300; up"), ["shell quieter"]);
    assert_eq!(on_screen("down 100,50 120,50; wait 800; move 0,40 in 300; up"), ["follow window"]);
    assert_eq!(count(HYPRLAND), "9 carried over, 2 not");
    import("hl.gesture({ fingers = 3 })").fails_with("theirs:1: a Lua config is a program, and is never run");
}

#[test]
fn input_actions_conditions_become_ours() {
    let left = |options| swipe(INPUT_ACTIONS, "pad", 3, options).concat();
    assert_eq!(left("reader --modifiers ctrl"), "shell touch é");
    assert_eq!(left("reader --state maximised"), "maximise");
    assert!(left("reader").contains("invokeShortcut"));
    assert_eq!(left("game"), "");
    let there_and_back = keys(INPUT_ACTIONS, &format!("{FOUR}; move 25,0 in 300; move -17,0 in 300; up"));
    assert_eq!(there_and_back, "+LEFTALT +TAB -TAB +TAB -TAB +LEFTSHIFT +TAB -TAB -LEFTSHIFT -LEFTALT");
    assert_eq!(actions(INPUT_ACTIONS, "pad", "down 30,40 80,40; pinch 0.4 in 300; up", "other"), ["back click"]);
    let reported = import(INPUT_ACTIONS).err;
    assert!(
        ["sensitivity", "\"accelerated\"", "no mouse", "strokes"]
            .iter()
            .all(|word| reported.matches(word).count() == 1),
        "{reported}"
    );
    assert_eq!(count(INPUT_ACTIONS), "4 carried over, 1 not");
}

#[test]
fn included_files_are_read_once_and_those_that_cannot_be_are_named() {
    let folder =
        Folder::new().with("config", "set $part extra\ninclude $part-*\ninclude `hostname`\ninclude /dev/zero\n");
    let folder = folder
        .with("extra-1", "include config\ninclude extra-1\n\nbindgesture swipe:2:up kill\nbindgesture swipe:up kill\n");
    let outcome = folder.run("import config");
    for report in [
        "config:2: not carried over: it never fired",
        "extra-1, line 4",
        "only a shell could tell",
        "/dev/zero are missing",
        "1 carried over, 1 not",
    ] {
        assert!(outcome.err.contains(report), "{report}: {}", outcome.err);
    }
}

#[test]
fn what_multiplies_is_refused() {
    let doubling: String = (1..60).map(|level| format!("$v{level}_ = $v{0}_$v{0}_\n", level - 1)).collect();
    import(format!("$v0_ = x\n{doubling}gesture = 3, up, close")).fails_with("past the limit");
    let groups: String =
        (1..30).map(|level| format!("  - &g{level} {{ gestures: [*g{0}, *g{0}] }}\n", level - 1)).collect();
    import(format!("touchpad:\n  gestures:\n  - &g0 {{ type: tap }}\n{groups}")).fails_with("past the limit");
    import("bindgesture swipe:up kill\n".repeat(6000)).fails_with("more than the limit");
    let long = "x".repeat(400_000);
    import(format!("a: &a {long}\nswipe:\n{}", "  *a : 1\n".repeat(40_000))).fails_with("past the limit");
    import(format!("bindgesture {long} {{\n{}}}", "swipe:up kill\n".repeat(4000))).fails_with("past the limit");
    let members = "    - type: tap\n".repeat(4900);
    import(format!("touchpad:\n  gestures:\n  - actions: [ command: {long} ]\n    gestures:\n{members}"))
        .fails_with("past the limit");
    let choices = "any: [ $window_maximized, $fingers == 3, $keyboard_modifiers == alt ]";
    let involved = format!(
        "touchpad:\n  gestures:\n  - {{ type: tap, actions: [ command: x ], conditions: [ {{ {choices} }}, $cursor_shape == text ] }}"
    );
    assert_eq!(count(&involved), "0 carried over, 1 not");
}

#[test]
fn what_is_left_out_does_not_change_what_is_carried() {
    let begun = "swipe: {3: {right: {begin: {command: a}, update: {command: b}}, left: {update: {command: c}}}}";
    assert_eq!(actions(begun, "pad", &format!("{THREE}; move 15,0 in 300; up"), "other"), ["shell b"]);
    let undefined = "gesture = 4, horizontal, close\ngesture = 4, left, mod: $mod, float";
    assert_eq!(swipe(undefined, "pad", 4, "other"), ["close-window"]);
    assert!(import(undefined).err.contains("$mod is not defined"));
    assert_eq!(swipe("set {\n  $menu foot\n}\nbindgesture swipe:3:left exec $menu", "pad", 3, "other"), ["shell foot"]);
    let tap = "touchpad:\n  gestures: [{ type: tap, fingers: 3, actions: [{ on: update, command: x }] }]";
    assert_eq!(actions(tap, "pad", &format!("{THREE}; wait 60; up"), "other"), ["shell x"]);
}

#[test]
fn input_actions_are_done_only_when_their_own_program_would_do_them() {
    let with = |actions: &str| {
        format!("touchpad:\n  gestures:\n  - {{ type: swipe, fingers: 3, direction: left, actions: [ {actions} ] }}")
    };
    let cancelled = with("{ on: end, command: commit }, { on: cancel, command: undo }");
    assert_eq!(swipe(&cancelled, "pad", 3, "other"), ["shell commit"]);
    assert!(import(&cancelled).err.contains("when a gesture is cancelled"));
    assert_eq!(swipe(&with("one: [ command: first, command: second ]"), "pad", 3, "other"), ["shell first"]);
    let both = with("input: [ keyboard: [ a ] ], { input: [ keyboard: [ b ] ], conditions: $window_class == kate }");
    assert_eq!(
        [swipe(&both, "pad", 3, "other"), swipe(&both, "pad", 3, "kate")],
        [["keys KEY_A"], ["keys KEY_A, KEY_B"]]
    );
    assert!(import(with("{ on: update, interval: 100, limit: 3, command: x }")).err.contains("without a limit"));
    for letting_go in ["[ -leftalt, enter ] ]", "[ -leftalt ] ], input: [ keyboard: [ enter ] ]"] {
        let text =
            with(&format!("{{ on: begin, input: [ keyboard: [ +leftalt ] ] }}, input: [ keyboard: {letting_go}"));
        assert_eq!(count(&text), "0 carried over, 1 not");
    }
}

#[test]
fn a_mappings_own_keys_beat_the_merged_ones() {
    let text = "swipe:\n  4:\n    up: &a { command: first }\n    down: &b { command: second }\n  3:\n    left:";
    assert_eq!(swipe(&format!("{text} {{ <<: *a, command: own }}"), "pad", 3, "other"), ["shell own"]);
    assert_eq!(swipe(&format!("{text} {{ <<: [*a, *b] }}"), "pad", 3, "other"), ["shell first"]);
}

#[test]
fn a_compositors_modes_and_conditions_are_not_overlooked() {
    let sway = "bindgesture swipe:4:up kill\nmode \"a b\"\n{\nbindgesture swipe:up kill\n}\nmode \"c d\" bindgesture swipe:down kill";
    assert_eq!(count(sway), "1 carried over, 2 not");
    let hyprland = "gesture = 3, up, dispatcher, exec, tool --unset\n# hyprlang if A\ngesture = 4, up, close\n# hyprlang endif\ngesture = 5, up, close";
    assert_eq!(count(hyprland), "3 carried over, 0 not");
    assert_eq!(import(hyprland).err.matches("stands under").count(), 1);
}
