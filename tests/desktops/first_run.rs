//! From a fresh install to gestures that work, by touch alone, on GNOME.

use crate::gnome::{Gnome, evaluate};
use crate::rig::must;
use crate::session::{install, until, until_start_shows, until_status, until_words};
use crate::tablet::{Compositor, SIZE_MM, Tablet};

const SETTINGS: &str = "app=org.gestured.Settings";

fn tap(tablet: &mut Tablet, pixel: [f32; 2]) {
    let screen = tablet.numbers("screen");
    let [x, y] = [0, 1].map(|axis| (pixel[axis] - screen[axis]) / screen[axis + 2] * SIZE_MM[axis]);
    tablet.touch.play(&format!("wait 1000; down {x},{y}; wait 80; up; wait 500"));
}

/// The Shell is only asked where its own button is.
fn tap_in_shell(tablet: &mut Tablet, actor: &str) {
    // An application that has just been installed slides into the launcher.
    let mut earlier = String::new();
    let place = until_words("at still", || {
        let place = evaluate(&format!(
            "(a => a.mapped && a.has_allocation() && a.scale_x === 1 ? `at ${{a.get_transformed_extents().get_center().x}} ${{a.get_transformed_extents().get_center().y}}` : '')({actor})"
        ));
        if std::mem::replace(&mut earlier, place.clone()) == place { place + " still" } else { place }
    });
    let numbers: Vec<f32> = place.split_whitespace().flat_map(str::parse).collect();
    tap(tablet, [numbers[0], numbers[1]]);
}

/// X counts from a share of the window's width, and Y from its top, or if negative from its foot.
fn tap_in_window(tablet: &mut Tablet, page: &str, share: f32, [x, y]: [f32; 2]) {
    tablet.screenshot(page);
    let window = tablet.numbers("window");
    tap(tablet, [window[0] + window[2] * share + x, window[1] + y.rem_euclid(window[3])]);
}

pub fn by_touch_alone(tablet: &mut Tablet) {
    install("gestured-settings");
    until_words("true", || {
        evaluate("Boolean(imports.gi.Shell.AppSystem.get_default().lookup_app('org.gestured.Settings.desktop'))")
    });
    tap_in_shell(tablet, "Main.panel.statusArea.activities");
    tablet.until("overview=true");
    tap_in_shell(tablet, "Main.overview.dash.showAppsButton");
    tablet.until("applications=true");
    tablet.screenshot("launcher");
    tap_in_shell(tablet, "Main.overview._overview.controls.appDisplay._items.get('org.gestured.Settings.desktop')");
    until_start_shows(SETTINGS, || Gnome.state());
    tap_in_window(tablet, "welcome", 0.5, [0.0, -32.0]);
    until_status("bindings:8 grabbed:true");
    tap_in_window(tablet, "gestures", 0.5, [230.0, 192.0]);
    until_status("bindings:7");

    // A swipe that minimises is made for a new binding, and meanwhile fires nothing.
    let four_down = "wait 1000; down 120,60 140,55 160,55 180,60; move 0,50 in 400; up";
    tap_in_window(tablet, "switched-off", 0.0, [24.0, 24.0]);
    // The application has one connection for the daemon's state, and two more while it listens.
    let connections = "$(grep -lx bus /proc/$(pgrep -x gestured-settin)/task/*/comm | wc -l)";
    until(&format!("test {connections} -eq 3"));
    tablet.screenshot("listening");
    tablet.touch.play(four_down);
    until(&format!("test {connections} -eq 1"));
    tablet.until(SETTINGS);
    tap_in_window(tablet, "made", 0.0, [24.0, 24.0]);

    tablet.touch.play(four_down);
    tablet.until("app=wev");
    must(
        "pkill -f '[g]estured-settings'; ! journalctl | cat - /tmp/compositor.log | grep '[g]estured-settings.*CRITICAL'",
    );
}
