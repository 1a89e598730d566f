//! `replay --svg`, `--draw` and `--explain`.

use crate::program::Folder;
use test_kit::{Panel, perform};

const CONFIG: &str = r#"bind = [
    { name = "<b>&\u001b[2J", gesture = "swipe", fingers = 3, direction = "left", keys = "a" },
    { name = "long", gesture = "hold", keys = "a" },
    { name = "close", gesture = "swipe", fingers = 2, when = "lift", keys = "a" },
    { name = "any", gesture = "swipe", fingers = "3-4", direction = "left", app = "viewer", keys = "a" },
]
thresholds = { swipe_mm = 12 }"#;
const THREE: &str = "down 100,100 120,100 140,100";

fn replay(script: &str, options: &str) -> String {
    let mut panel = Panel::new("screen");
    panel.name = "</text><script>\u{1b}]0;x".into();
    Folder::new()
        .with("config", CONFIG)
        .with("touch", panel.evemu(&perform(script)))
        .run(&format!("replay --config config {options}"))
        .success()
}

#[test]
fn the_svg_has_every_path_and_label_and_names_stay_text() {
    let svg = replay(&format!("{THREE}; move -40,0 in 300; up; wait 500; down 50,50; wait 50; up"), "touch --svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let all = |name: &'static str| document.descendants().filter(move |node| node.has_tag_name(name));
    let texts: Vec<_> = all("text").filter_map(|node| node.text()).collect();
    assert_eq!(
        texts,
        [
            "</text><script>\\u{1b}]0;x",
            "3-finger swipe left",
            "→ <b>&\\u{1b}[2J",
            "3 × finger",
            "1-finger tap",
            "finger"
        ]
    );
    assert_eq!((all("polyline").count(), all("script").count()), (4, 0));
    let folder = Folder::new().with("touch", Panel::new("screen").evemu(&perform(THREE)));
    folder.run("replay touch --svg ./touch").fails_with("would overwrite ./touch");
    assert!(folder.run("replay --svg touch").success().starts_with("<svg"));
}

#[test]
fn a_picture_replaces_an_earlier_one_and_no_other_file() {
    let recording = Panel::new("screen").evemu(&perform(THREE));
    let folder = Folder::new().with("a.evemu", &recording).with("b.evemu", &recording);
    let read = |name| std::fs::read_to_string(folder.0.path().join(name)).unwrap();
    folder.run("replay --svg a.evemu b.evemu").fails_with("would overwrite a.evemu");
    assert_eq!(read("a.evemu"), recording);
    for _ in 0..2 {
        folder.run("replay --svg picture b.evemu").success();
        assert!(read("picture").starts_with("<svg"));
    }
}

/// `UPDATE_FIXTURES=1` draws it anew.
#[test]
fn the_readmes_picture_is_the_demo() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    let read = |path| std::fs::read_to_string(format!("{root}/{path}")).unwrap();
    let names = [
        ("two-finger tap", "undo"),
        ("three-finger swipe left", "next workspace"),
        ("two-finger pinch out", "zoom in"),
        ("two-finger rotate clockwise", "turn the picture"),
    ]
    .into_iter();
    let svg = Folder::new()
        .with("touch", read("fixtures/demo.evemu"))
        .with("config", names.fold(read("fixtures/demo.toml"), |config, (from, to)| config.replace(from, to)))
        .run("replay touch --config config --svg")
        .success();
    if std::env::var_os("UPDATE_FIXTURES").is_some() {
        std::fs::write(format!("{root}/docs/demo.svg"), &svg).unwrap();
    }
    assert!(svg == read("docs/demo.svg"));
}

#[test]
fn the_terminal_picture_has_trails_gesture_owner_and_binding() {
    let picture = replay(&format!("{THREE}; move -40,0 in 300; up"), "touch --draw");
    assert!(picture.contains("gesture  3-finger swipe left\nowner    bindings\nbinding  <b>&\\u{1b}[2J"), "{picture}");
    assert!(
        picture.chars().filter(|c| ('\u{2801}'..='\u{28ff}').contains(c)).count() > 10
            && picture.contains('+')
            && !picture.contains('\u{1b}')
    );
}

#[test]
fn explain_gives_the_reading_and_the_nearest_misses() {
    for (script, wanted) in [
        (format!("{THREE}; move -7,0 in 400; up"), "[2J\" (line 2): moved 7 mm, needs 12"),
        (format!("{THREE} 160,100; move -40,0 in 300; up"), "(line 2): 4 fingers, wants 3"),
        (format!("{THREE} 160,100; move -40,0 in 300; up"), "not \"any\" (line 5): it is for an application"),
        (format!("{THREE}; move 0,40 in 300; up"), "3-finger swipe down, 40 mm in 300 ms\n"),
        (format!("{THREE}; move 0,40 in 300; up"), "went down, wants left"),
        (format!("{THREE}; move -40,0 in 300; up"), "fired \"<b>"),
        ("down 50,50; wait 450; up".into(), "not \"long\" (line 3): lasted 450 ms, needs 600"),
        ("down 50,50 70,50; move 40,0 in 300; move -35,0 in 300; up".into(), "went back before they lifted"),
        ("palm 50,50; move 40,0 in 300; up".into(), "contacts: palm: the device says so"),
    ] {
        let explanation = replay(&script, "touch --explain");
        assert!(explanation.contains(wanted), "wanted {wanted} in:\n{explanation}");
    }
}

#[test]
fn explain_names_the_rule_that_refused_a_tap() {
    for (script, wanted) in [
        (
            "down 100,130; wait 80; down 160,70; wait 100; up",
            "taken for typing: the fingers landed 80 ms and 85 mm apart",
        ),
        ("down 100,100 120,100; move 5,0 in 400; up", "moved 5 mm, allows 4"),
    ] {
        let folder = Folder::new()
            .with("config", "bind = [{ gesture = 'tap', fingers = 2, keys = 'a' }]")
            .with("touch", Panel::new("screen").evemu(&perform(script)));
        let explanation = folder.run("replay touch --config config --explain").success();
        assert!(explanation.contains(wanted), "wanted {wanted} in:\n{explanation}");
    }
}
