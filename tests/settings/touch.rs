//! The page for touch itself, and finding things in the long lists.

use crate::THEN_NOTHING;
use crate::window::Window;

const MINE: &str = "[[bind]]\ngesture = 'swipe'\nfingers = 4\ndirection = 'left'\nkeys = 'ctrl+a'\n";

#[test]
#[ignore = "needs the application"]
fn a_dead_zone_stays_only_if_it_is_confirmed() {
    let window = Window::with(MINE);
    window.press("Touch");
    window.review("touch");
    window.press("Ignore a part of the screen");
    window.fill("Left, top, right, bottom, from 0 to 1", "0 0.5 0.25 1");
    window.press("Back");
    window.review("touch-rule");
    assert_eq!(window.config(), MINE);
    window.press_all(&["Save", "Keep"]);
    let zone = format!("{MINE}\n[[touch]]\narea = [0, 0.5, 0.25, 1]\nbecomes = \"nothing\"\n");
    test_kit::wait_until("the question to go", || !window.shows("Does touch still work?"));
    assert_eq!(window.config(), zone);

    window.press("Ignore palms");
    window.until_shown("Does touch still work?");
    assert!(window.config().contains("class = \"palm\""));
    std::thread::sleep(std::time::Duration::from_secs(14));
    window.until_config(&zone);
    window.press_all(&["Ignored", "Delete", "Keep"]);
    window.until_config(MINE);
}

#[test]
#[ignore = "needs the application"]
fn a_corner_tap_gets_an_everyday_action_that_is_searched_for() {
    let window = Window::with(MINE);
    window.press_all(&["Add a gesture", "Pick from a list", "1 finger"]);
    window.until_shown("Swipe up or down at the right edge");
    window.press("Tap at the top right");
    window.until_shown("Close the window");
    window.xdotool("key ctrl+f type shot");
    test_kit::wait_until("the search", || window.shows("Screenshot") && !window.shows("Close the window"));
    window.review("action-search");
    window.press("Screenshot");
    let added = "[[bind]]\ngesture = \"tap\"\nfingers = 1\narea = [0.85, 0, 1, 0.2]\nkeys = \"print\"\n";
    window.until_config(&format!("{MINE}\n{added}"));
}

#[test]
#[ignore = "needs the application"]
fn an_application_gets_the_mouse_and_the_screen_its_two_modes() {
    let mut window = Window::prepare();
    let launcher = window.home().join(".local/share/applications/notes.desktop");
    std::fs::create_dir_all(launcher.parent().unwrap()).unwrap();
    std::fs::write(launcher, "[Desktop Entry]\nType=Application\nName=Notes\nExec=true\n").unwrap();
    window.write(MINE);
    window.open();
    window.press_all(&["Touch", "Use an application with the mouse", "Notes"]);
    window.until_config(&format!("{MINE}\n[[touch]]\napp = [\"notes\"]\nbecomes = \"mouse\"\n"));

    for (wish, mode) in [("Lock the screen for cleaning", "cleaning"), ("Use the screen as a touchpad", "touchpad")] {
        let known_to_daemon = format!("[[mode]]\nname = '{mode}'\n");
        let _daemon = window.bus.serve_with("screen", &format!("down 9,9; up{THEN_NOTHING}"), &known_to_daemon, "");
        window.press(wish);
        test_kit::wait_until(mode, || daemons_mode(&window).as_deref() == Some(mode));
        assert!(window.config().contains(&format!("mode = \"{mode}\"")), "{}", window.config());
    }
}

fn daemons_mode(window: &Window) -> Option<String> {
    let connection = window.bus.peer().connection;
    let reply = connection.call_method(Some(ipc::NAME), ipc::PATH, Some(ipc::NAME), "GetMode", &());
    zbus::block_on(reply).ok()?.body().deserialize().ok()
}

#[test]
#[ignore = "needs the application"]
fn a_screen_that_touches_itself_gets_a_dead_zone_there() {
    let window = Window::with(MINE);
    let ghosts = "down 20,190; wait 30; up; wait 2000;".repeat(5);
    let _daemon = window.bus.serve_with("screen", &format!("{ghosts} wait 1{THEN_NOTHING}"), MINE, "");
    window.press_all(&["Touch", "Find ghost touches"]);
    window.until_shown("Do not touch the screen");
    // The page watches for a minute.
    std::thread::sleep(std::time::Duration::from_secs(55));
    window.until_shown("The screen has reported touches here");
    window.review("ghosts");
    window.press_all(&["Ignore these parts", "Keep"]);
    window.until_config(&format!("{MINE}\n[[touch]]\narea = [0, 0.9, 0.15, 1]\nbecomes = \"nothing\"\n"));
}
