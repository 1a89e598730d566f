//! All that a config can say can be set in the window, and survives being looked at.

use crate::window::Window;
use config::Config;
use test_kit::wait_until;

const EVERY_KEY: &str = include_str!("every_key.toml");

#[test]
#[ignore = "needs the application"]
fn a_config_with_every_key_is_unchanged_when_each_binding_is_opened_and_saved() {
    let unused: Vec<_> = config::schema::ALL
        .iter()
        .copied()
        .flatten()
        .filter(|key| ![format!("{key} ="), format!("[{key}]")].iter().any(|written| EVERY_KEY.contains(written)))
        .collect();
    assert!(unused.is_empty(), "{unused:?}");
    let window = Window::with(EVERY_KEY);
    window.press("Search");
    let bindings = Config::parse(EVERY_KEY).unwrap().written;
    for binding in &bindings {
        // Each is named after the way to its own action.
        let (number, way) = binding.name.split_once(' ').unwrap();
        window.fill("Search your gestures", number);
        let row = test_kit::eventually(number, || {
            let rows: Vec<_> = window
                .contents()
                .into_iter()
                .filter(|node| node.is_control() && node.name.contains(" finger") && !node.name.starts_with("Use"))
                .collect();
            (rows.len() == 1).then(|| rows[0].clone())
        });
        row.act();
        window.press("Action");
        window.press_all(&way.split(" > ").collect::<Vec<_>>());
        window.press_all(&["More", "Area"]);
        window.until_shown("Drag across");
        window.press_all(&["Back", "Keys that you hold"]);
        window.until_shown("Ctrl+Alt");
        window.press_all(&["Back", "Back", "Back"]);
        window.fill("Search your gestures", "nothing like it");
        window.until_shown("No gesture matches");
        assert_eq!(window.config(), EVERY_KEY, "{}", binding.name);
    }
    assert!(bindings.len() > 10);
}

#[track_caller]
fn until_has(window: &Window, line: &str) {
    wait_until(line, || window.config().contains(&line.replace('\'', "\"")));
}

#[test]
#[ignore = "needs the application"]
fn the_rare_keys_of_a_binding_are_behind_more() {
    let window = Window::with(
        "mode = [{ name = 'resize' }]\n\n[[bind]]\ngesture = 'swipe'\nfingers = 5\ndirection = 'up'\nkeys = 'a'\n",
    );
    window.press_all(&["Swipe up", "Action", "Press keys", "Then further keys", "Ctrl", "B", "Use these keys"]);
    until_has(&window, "keys = ['a', 'ctrl+b']");
    window.press_all(&["When", "When the fingers lift", "More", "Preview"]);
    until_has(&window, "preview = true");
    window.review("more");
    window.press_all(&[
        "Which window",
        "The one under the fingers",
        "Only in the mode",
        "resize",
        "Window state",
        "A maximised window",
    ]);
    window.review("states");
    window.press_all(&["Back", "Keys to hold until the lift", "Alt", "Use these keys", "Window title"]);
    window.fill("Another title", "* - Notes");
    window.press_all(&["Back", "Keys that you hold", "Ctrl", "Use it anyway", "Area"]);
    window.review("area-empty");
    window.xdotool("getactivewindow mousemove --window %1 180 200 mousedown 1 sleep 0.2 mousemove_relative 70 60 sleep 0.2 mousemove_relative 105 160 sleep 0.2 mouseup 1");
    for line in [
        "window = 'under-fingers'",
        "mode = 'resize'",
        "state = ['maximised']",
        "hold_keys = 'alt'",
        "title = ['* - Notes']",
        "modifiers = 'ctrl'",
        "area = [0.5, ",
        ", 1, 1]",
    ] {
        until_has(&window, line);
    }
    window.review("area");

    window.press_all(&["Back", "Back", "Action", "Volume", "Use it anyway"]);
    until_has(&window, "opposite = { keys = 'volumedown' }");
    assert!(window.config().contains("\"vertical\"") && !window.config().contains("preview"));
    window.review("slider");
    window.press_all(&["Action", "Drag with the left button", "More"]);
    window.fill("Time to land again, ms", "400");
    window.press_all(&["Back", "Action", "Call a program over D-Bus"]);
    until_has(&window, "grace_ms = 400");
    for (name, text) in [
        ("Destination", "org.example.A"),
        ("Object path", "/a"),
        ("Interface", "org.example.A"),
        ("Method", "Go"),
        ("Another argument", "7"),
    ] {
        window.fill(name, text);
    }
    window.review("call");
    window.press("Use this call");
    until_has(&window, "method = 'Go', args = [7] }");
    window.press_all(&["Action", "Slide the overview"]);
    until_has(&window, "follow = 'overview'");
}

#[test]
#[ignore = "needs the application"]
fn shapes_and_modes_are_renamed_everywhere_and_controls_are_made() {
    let mine = "[[mode]]\nname = 'old'\n\n[[stroke]]\nname = 'vee'\npoints = '0,0 50,100 100,0'\n\n\
        [[bind]]\ngesture = 'stroke'\nstroke = 'vee'\nmode = 'old'\nfingers = 2\nkeys = 'a'\n";
    let window = Window::with(mine);
    window.until_shown("vee");
    window.xdotool("key ctrl+comma");
    window.press("Shapes");
    window.review("shapes");
    window.press("vee");
    window.fill("Name", "tick");
    window.press_all(&["Back", "Back", "Modes", "old"]);
    window.fill("Name", "new");
    window.review("mode");
    window.press_all(&["Back", "Back"]);
    window.until_config(&mine.replace("'vee'", "\"tick\"").replace("'old'", "\"new\""));

    window.press_all(&["Controls", "Add a control", "Action", "Scroll up a step"]);
    until_has(&window, "wheel = 'up'\nevery = 0.5");
    window.review("control");
    window.press_all(&["Pinch, 3 fingers", "Kind", "Drag"]);
    window.fill("Multiplied by", "0.05");
    window.review("feed");
    window.press_all(&["Back", "Back", "Back", "Stand in for Touchégg"]);
    until_has(&window, "feed = [{ gesture = 'drag', fingers = 3, direction = 'vertical', gain = 0.05 }]");
    until_has(&window, "touchegg = true");
    window.review("preferences");
}
