//! `import`, judged by what a replayed gesture then does.

use crate::import_meanings::{HYPRLAND, INPUT_ACTIONS, SWAY};
use crate::program::{Folder, Outcome, as_saved};
use test_kit::{Panel, perform};

const GINN: &str = r#"<?xml version="1.0"?>
<ginn><global>
  <wish gesture="Drag" fingers="4"><action name="é" when="finish">
    <trigger prop="delta x" min="-500" max="-30"/><key modifier1="Super_L" modifier2="Shift_L">Next</key></action></wish>
  <wish gesture="Tap" fingers="3"><action when="update"><trigger prop="position x" min="0" max="9"/><key>A</key></action></wish>
</global><applications><application name="viewer">
  <wish gesture="Drag" fingers="4"><action when="update">
    <trigger prop="delta x" min="-200" max="-60"/><button modifier1="Control_L">5</button></action></wish>
</application></applications></ginn>
"#;
const TOUCHEGG: &str = r#"<touchégg><application name="All">
  <gesture type="SWIPE" fingers="4" direction="LEFT"><action type="RUN_COMMAND"><command>lost</command></action></gesture>
  <gesture type="SWIPE" fingers="4" direction="LEFT"><action type="RUN_COMMAND"><command>xdotool key alt+Left</command></action></gesture>
  <gesture type="SWIPE" fingers="3" direction="UP"><action type="MOUSE_CLICK"><button>12</button></action></gesture>
</application><application name="Viewer, editor">
  <gesture type="DRAG" fingers="4" direction="LEFT"><action type="SEND_KEYS">
    <repeat>true</repeat><times>5</times><modifiers>Alt_L</modifiers><keys>Tab</keys></action></gesture>
</application><application name="game">
  <gesture type="SWIPE" fingers="4" direction="LEFT"><action type="DISABLED"/></gesture>
</application></touchégg>
"#;
const LIBINPUT_GESTURES: &str = "# é\ngesture: swipe left xdotool key --clearmodifiers ctrl+Tab F2\ngesture swipe left 3 notify 'a \"b\"' #c\ngesture swipe up _internal ws_left_up\ntimeout 1.5\n";
const TOUCHEGG_1: &str = include_str!("../../tools/fuzz/seeds/import/touchegg-1");
const FUSUMA: &str = include_str!("../../tools/fuzz/seeds/import/fusuma");
const GEBAAR: &str = include_str!("../../tools/fuzz/seeds/import/gebaar");
const LISGD: &str = include_str!("../../tools/fuzz/seeds/import/lisgd");

pub fn import(text: impl AsRef<[u8]>) -> Outcome {
    Folder::new().with("theirs", text).run("import theirs")
}

/// What a swipe to the left does under an imported config.
pub fn swipe(text: &str, panel: &str, fingers: usize, app: &str) -> Vec<String> {
    let script = format!("down {}; move -41,0 in 300; up", ["50,40", "65,40", "80,40", "95,40"][..fingers].join(" "));
    actions(text, panel, &script, app)
}

pub fn actions(text: &str, panel: &str, script: &str, app: &str) -> Vec<String> {
    let folder =
        Folder::new().with("ours", import(text).success()).with("touch", Panel::new(panel).evemu(&perform(script)));
    assert!(folder.run("check --config ours").success().lines().all(|line| !line.contains("never fire")));
    folder
        .run(&format!("replay touch --config ours --show actions --json --app {app}"))
        .json()
        .iter()
        .map(|line| line["action"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn imported_bindings_do_what_the_originals_did() {
    assert_eq!(swipe(GINN, "screen", 4, "other"), ["keys Super_L+Shift_L+Next"]);
    assert_eq!(swipe(GINN, "screen", 4, "viewer"), ["wheel down"; 2]);
    assert_eq!(swipe(TOUCHEGG, "pad", 4, "other"), ["keys alt+Left"]);
    assert_eq!(swipe(TOUCHEGG, "pad", 4, "EDITOR"), ["keys Tab"; 2]);
    assert_eq!(swipe(TOUCHEGG, "pad", 4, "game"), [""; 0]);
    assert_eq!(swipe(LIBINPUT_GESTURES, "pad", 4, "other"), ["keys ctrl+Tab, F2"]);
    assert_eq!(swipe(LIBINPUT_GESTURES, "pad", 3, "other"), [r##"command ["notify", "a \"b\"", "#c"]"##]);
    assert_eq!(swipe(LIBINPUT_GESTURES, "screen", 4, "other"), [""; 0]);
}

#[test]
fn what_is_left_out_is_reported_and_kept_as_a_comment() {
    for (text, lines, kept) in [
        (GINN, &[5][..], "position x"),
        (TOUCHEGG, &[2, 4], "<command>lost"),
        (LIBINPUT_GESTURES, &[4, 5], "_internal ws_left_up"),
    ] {
        let outcome = import(text);
        assert_eq!(outcome.err.matches("not carried over").count(), lines.len(), "{}", outcome.err);
        assert!(
            lines.iter().all(|line| outcome.err.contains(&format!("theirs:{line}: not carried over"))),
            "{}",
            outcome.err
        );
        assert!(outcome.out.lines().any(|line| line.starts_with('#') && line.contains(kept)), "{}", outcome.out);
    }
}

#[test]
fn a_file_imports_the_same_however_it_was_saved() {
    for text in [TOUCHEGG_1, FUSUMA, GEBAAR, LISGD, SWAY, HYPRLAND, INPUT_ACTIONS] {
        for (how, bytes) in as_saved(text) {
            let tables = |text: String| text.lines().filter(|line| !line.starts_with('#')).collect::<String>();
            assert_eq!(tables(import(bytes).success()), tables(import(text).success()), "{how}");
        }
    }
    for text in [GINN, TOUCHEGG, LIBINPUT_GESTURES] {
        let bindings = |outcome: Outcome| {
            outcome.success().to_lowercase().lines().filter(|line| !line.starts_with('#')).collect::<String>()
        };
        let shouted = text.to_uppercase().replace("<?XML VERSION", "<?xml version").replace("--CLEARMODIFIERS", "");
        for (how, bytes) in as_saved(text).into_iter().chain([("upper case", shouted.into())]) {
            assert_eq!(bindings(import(bytes)), bindings(import(text)), "{how}");
        }
    }
}

#[test]
fn a_malformed_file_gets_its_line_and_cause() {
    import(GINN.replace("</key></action></wish>\n</global>", "</key></wish>\n</global>"))
        .fails_with("theirs:5: malformed XML");
    import("<html>\n</html>")
        .fails_with("known formats are those of Ginn, Touchégg, sway, Hyprland, InputActions, Fusuma, gebaar, libinput-gestures, lisgd");
    import("\n").fails_with("the file is empty; the known formats");
    import("[[bind]]\ngesture = 'tap'").fails_with("known formats");
    import("swipe:\n  3: [\n").fails_with("theirs:3: malformed YAML");
    import("[swipe.commands.three]\nup = x").fails_with("theirs:2: malformed TOML");
    import("\nlisgd -g '1,DU,x").fails_with("theirs:2: a quotation mark is not closed");
    let doubling: String = (1..40).map(|level| format!("k{level}: &a{level} [*a{0}, *a{0}]\n", level - 1)).collect();
    import(format!("swipe: &a0 x\n{doubling}")).fails_with("past the limit");
    import("<gesture>".repeat(100_000)).fails_with("deeper than the limit");
    import("\ngesture swpie up x").fails_with("theirs:2: unknown gesture \"swpie\"; did you mean \"swipe\"?");
    import("gesture swipe up 3").fails_with("theirs:1: the command is missing");
    import("gesture swipe up echo 'x").fails_with("not closed");
}

const THREE: &str = "down 40,40 55,36 70,40";

#[test]
fn touchegg_1_takes_its_settings_from_the_text() {
    let on_pad = |script: &str| actions(TOUCHEGG_1, "pad", script, "other");
    assert_eq!(swipe(TOUCHEGG_1, "pad", 3, "other"), ["keys Control+x, Control+Alt_L"]);
    assert_eq!(swipe(TOUCHEGG_1, "screen", 4, "other"), ["previous-workspace"]);
    assert_eq!(swipe(TOUCHEGG_1, "pad", 2, "other"), ["scroll"]);
    assert_eq!(swipe(TOUCHEGG_1, "pad", 3, "viewer"), ["follow window-size"]);
    assert_eq!(on_pad("down 40,40 60,40; wait 60; up"), ["middle click"]);
    assert_eq!(on_pad(&format!("{THREE}; move 0,-30 in 300; up")), ["shell touch é"]);
    assert_eq!(on_pad(&format!("{THREE}; turn -50 in 400; up")), ["minimise"]);
    assert_eq!(on_pad(&format!("{THREE}; move 0,30 in 300; up")), ["left drag"]);
    assert!(import(TOUCHEGG_1).out.contains("natural_scroll = true"));
}

#[test]
fn touchegg_2_has_desktop_actions() {
    let with = |action: &str| {
        let gesture = format!("<gesture type='SWIPE' fingers='3' direction='LEFT'>{action}</gesture>");
        swipe(&format!("<touchégg><application name='All'>{gesture}</application></touchégg>"), "pad", 3, "other")
    };
    assert_eq!(with("<action type='CHANGE_DESKTOP'><direction>auto</direction></action>"), ["next-workspace"]);
    assert_eq!(with("<action type='CHANGE_DESKTOP'><direction>up</direction></action>"), ["previous-workspace"]);
    assert_eq!(with("<action type='TILE_WINDOW'><direction>right</direction></action>"), ["tile-right"]);
    assert_eq!(with("<action type='SHOW_DESKTOP'/>"), ["show-desktop"]);
    assert_eq!(with("<action type='SEND_KEYS'><modifiers>Meta_L</modifiers><keys>S</keys></action>"), ["keys S"]);
    assert_eq!(with("<action type='RUN_COMMAND'><command> </command></action>"), [""; 0]);
}

#[test]
fn commands_keep_their_meaning() {
    let run = |command: &str| swipe(&format!("gesture swipe left {command}"), "pad", 3, "other").concat();
    assert_eq!(run("xdotool key super+D meta+x"), "keys super+shift+D, Alt_L+x");
    assert_eq!(run("xdotool keydown alt key Tab key Tab keyup alt"), "keys alt+Tab, alt+Tab");
    assert_eq!(run("xdotool click --repeat 2 1"), "2 left clicks");
    assert_eq!(run("xdotool key a sleep 1"), r#"command ["xdotool", "key", "a", "sleep", "1"]"#);
    assert_eq!(run("'~/my bin/notes' ~ \"it's\""), r#"shell "$HOME/my bin/notes" '~' 'it'\''s'"#);
    assert_eq!(run("_internal ws_down"), "previous-workspace");
    assert_eq!(run("_drag 1"), "");
    let chained = "[swipe.commands.three]\nleft = 'xdotool key a ; x'";
    assert_eq!(swipe(chained, "pad", 3, "other"), ["shell xdotool key a ; x"]);
}

#[test]
fn a_dropped_gesture_does_not_fall_through() {
    let text = "gesture swipe left xdotool key a\ngesture swipe left 4 _internal ws_left_up\ngesture swipe right 2 x";
    assert_eq!([swipe(text, "pad", 3, "other"), swipe(text, "pad", 4, "other")], [vec!["keys a"], vec![]]);
    assert_eq!(actions(text, "pad", "down 20,40 40,40; move 40,0 in 300; up", "other"), [""; 0]);
    assert!(import(text).err.ends_with("gestures: 1 carried over, 2 not\n"));
}

#[test]
fn fusuma_has_contexts_phases_and_plugins() {
    let on_pad = |script: &str| actions(FUSUMA, "pad", script, "other");
    assert_eq!(swipe(FUSUMA, "pad", 4, "other"), ["move-to-next-workspace"]);
    assert_eq!(swipe(FUSUMA, "pad", 4, "viewer"), ["keys KEY_LEFTCTRL+KEY_Z"]);
    assert_eq!(swipe(FUSUMA, "pad", 4, "editor"), [""; 0]);
    assert_eq!(swipe(FUSUMA, "pad", 3, "other"), ["left drag"]);
    assert_eq!(swipe(FUSUMA, "screen", 4, "other"), [""; 0]);
    assert_eq!(on_pad("down 50,40 70,40; pinch 2 in 300; up"), ["wheel up"]);
    assert_eq!(on_pad(&format!("{THREE}; pinch 0.4 in 300; up")), ["close-window"]);
    assert_eq!(on_pad(&format!("{THREE}; wait 900; up")), ["shell touch é"]);
    assert!(import(FUSUMA).err.ends_with("gestures: 7 carried over, 1 not\n"), "{}", import(FUSUMA).err);
}

#[test]
fn gebaar_is_read_in_all_its_spellings() {
    assert_eq!(swipe(GEBAAR, "pad", 3, "other"), ["keys alt+Right"]);
    assert_eq!(swipe(GEBAAR, "pad", 4, "other"), ["shell touch é"]);
    assert_eq!(swipe(GEBAAR, "screen", 2, "other"), ["keys F2"]);
    assert_eq!(actions(GEBAAR, "pad", "down 50,40 70,40; pinch 2.1 in 300; up", "other"), ["keys ctrl+plus"; 3]);
    let fork = "[settings]\ninteract.type = 'GESTURE'\n[commands-pinch]\nout = 'xdotool key t'";
    assert_eq!(actions(fork, "pad", "down 50,40 70,40; pinch 2.1 in 300; up", "other"), ["keys t"]);
    assert!(import(fork).err.contains("no setting like \"settings.interact.type\""));
    assert!(import(GEBAAR).err.ends_with("gestures: 4 carried over, 0 not\n"));
}

#[test]
fn lisgd_is_read_from_its_script_which_is_not_run() {
    let on_screen = |script: &str| actions(LISGD, "screen", script, "other");
    assert_eq!(swipe(LISGD, "screen", 3, "other"), ["shell $HOME/bin/wm next 'é'"]);
    assert_eq!(swipe(LISGD, "pad", 3, "other"), [""; 0]);
    assert_eq!(on_screen("down 150,198; move 0,-30 in 200; up"), ["shell keyboard"]);
    assert_eq!(on_screen("down 150,198; move 0,-130 in 500; up"), ["shell recents"]);
    assert_eq!(on_screen("down 150,150; move 0,-30 in 200; up"), [""; 0]);
    assert_eq!(on_screen("down 2,150; move 0,-41 in 300; up"), ["keys XF86AudioRaiseVolume"; 2]);
    assert_eq!(on_screen("down 140,50 160,50; move 0,40 in 300; up"), ["shell menu"]);
    assert_eq!(on_screen("down 140,160 160,160; move 0,39 in 300; up"), [""; 0]);
    let folder = Folder::new().with("theirs", LISGD);
    let reported = folder.run("import theirs").err;
    assert!(
        reported.contains("would tell what $TOOL is") && reported.ends_with("5 carried over, 3 not\n"),
        "{reported}"
    );
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 1);
}

#[test]
fn without_a_file_it_looks_in_the_usual_places() {
    let folder = Folder::new();
    folder.run("import").fails_with("found no config of");
    for (place, text) in [("fusuma/config.yml", FUSUMA), ("gebaar/gebaard.toml", GEBAAR), ("sway/config", "bar {}")] {
        let path = folder.0.path().join(".config").join(place);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let outcome = folder.run("import");
    assert!(outcome.err.ends_with("gestures: 11 carried over, 1 not\n"), "{}", outcome.err);
    Folder::new().with("ours", outcome.success()).run("check ours").success();
}

#[test]
fn toucheggs_window_actions_follow_the_fingers() {
    for (theirs, ours) in [("MOVE_WINDOW", "follow window"), ("RESIZE_WINDOW", "follow window-size")] {
        let gesture =
            format!(r#"<gesture type="DRAG" fingers="3" direction="ALL"><action type="{theirs}"/></gesture>"#);
        let config = format!(r#"<touchégg><application name="All">{gesture}</application></touchégg>"#);
        assert_eq!(swipe(&config, "pad", 3, "other"), [ours]);
    }
}
