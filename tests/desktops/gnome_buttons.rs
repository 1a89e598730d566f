//! Gestures that begin on GNOME Shell's own buttons, which its grab does not cancel.

use crate::gnome::{evaluate, until_held_everywhere};
use crate::session::until_words;
use crate::tablet::{SIZE_MM, Tablet};

const CLOCK: &str = "Main.panel.statusArea.dateMenu";
const SHOW_APPS: &str = "Main.overview.dash.showAppsButton";
const FIRED: &str = "/tmp/fired-on-button";

/// In millimetres.
fn middle_of(actor: &str) -> [f32; 2] {
    [("x", "width", SIZE_MM[0]), ("y", "height", SIZE_MM[1])].map(|(axis, side, mm)| {
        let share = evaluate(&format!("{actor}.get_transformed_extents().get_center().{axis} / global.stage.{side}"));
        share.split_whitespace().last().unwrap().parse::<f32>().unwrap() * mm
    })
}

fn until_true(condition: &str) {
    until_words("yes", || evaluate(&format!("({condition}) ? 'yes' : 'no'")));
}

pub fn are_not_pressed_by_gestures(tablet: &mut Tablet) {
    _ = std::fs::remove_file(FIRED);
    // The swipe runs along the dash: one across a window's preview can leave its caption over the button.
    let swipe = format!("gesture = 'swipe', fingers = 2, direction = 'right', shell = 'echo >>{FIRED}'");
    tablet.configure("thresholds.hold_ms = 10000", &["gesture = 'edge', edge = 'top', keys = 'a'", &swipe]);

    // An open menu would take the key.
    let [x, y] = middle_of(CLOCK);
    assert_eq!(tablet.received(&format!("down {x},1; move 0,40 in 300; up"), "key:a"), "key:a");
    tablet.touch.play(&format!("wait 600; down {x},{y}; wait 60; up"));
    until_true(&format!("{CLOCK}.menu.isOpen"));
    evaluate(&format!("{CLOCK}.menu.close(); Main.overview.show()"));
    until_true(&format!("{SHOW_APPS}.mapped && !Main.overview.animationInProgress"));
    until_held_everywhere(true);

    evaluate(&format!(
        "global.presses = global.clicks = 0; {SHOW_APPS}.connectObject('clicked', () => global.clicks++, \
         'notify::pressed', button => {{ global.presses += button.pressed; }}, global)"
    ));
    let assert_counts = |gestures: usize, expected: &str| {
        until_words(&gestures.to_string(), || std::fs::read(FIRED).unwrap_or_default().len().to_string());
        until_true(&format!("!{SHOW_APPS}.pressed"));
        let counts = evaluate("`presses=${global.presses} clicks=${global.clicks}`");
        assert!(counts.contains(expected), "{counts}");
    };
    let [x, y] = middle_of(SHOW_APPS);
    let rest = format!("down {},{y}; wait 50; move 40,0 in 300; up", x + 25.0);
    tablet.touch.play(&format!("wait 600; down {x},{y}; wait 30; {rest}"));
    assert_counts(1, "presses=0 clicks=0");

    // The second finger comes too late to keep the first from the button.
    tablet.touch.play(&format!("wait 600; down {x},{y}"));
    until_true("global.presses > 0");
    tablet.touch.play(&rest);
    assert_counts(2, "presses=1 clicks=0");

    tablet.touch.play(&format!("wait 600; down {x},{y}; wait 60; up"));
    tablet.until("applications=true");
    evaluate("Main.overview.hide()");
    tablet.until("overview=false app=wev");
}
