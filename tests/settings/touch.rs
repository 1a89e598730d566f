//! The page for touch itself, and finding things in the long lists.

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
    window.until_config(&zone);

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
