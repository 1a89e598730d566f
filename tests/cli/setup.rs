//! `gestured setup`.

use crate::program::{Folder, Outcome};

fn set_up(folder: &Folder, desktop: &str, options: &str, answers: &str) -> (Outcome, String) {
    let path = |name| folder.0.path().join(name);
    std::fs::write(path("answers"), answers).unwrap();
    let mut command = folder.command(&format!("setup --bus none{options}"));
    command.env("XDG_CURRENT_DESKTOP", desktop).env("WAYLAND_DISPLAY", "none").env_remove("SUDO_USER");
    let outcome = Outcome::of(command.stdin(std::fs::File::open(path("answers")).unwrap()));
    (outcome, std::fs::read_to_string(path(".config/gestured/config.toml")).unwrap_or_default())
}

#[test]
fn each_desktop_gets_its_own_set_and_only_once() {
    for (desktop, set) in [
        ("ubuntu:GNOME", "For GNOME"),
        ("KDE", "For KDE"),
        ("sway", "For sway"),
        ("Hyprland", "For Hyprland"),
        ("XFCE", "For desktops"),
    ] {
        let folder = Folder::new();
        let (outcome, config) = set_up(&folder, desktop, " --yes", "");
        assert!(outcome.success().contains("No gesture will work yet") && config.contains(set), "{config}");
        let verdict = folder.run("check .config/gestured/config.toml").success();
        assert!(verdict.ends_with(" 0 warnings\n"), "{verdict}");
        assert_eq!(set_up(&folder, desktop, " --yes", "").1, config);
    }
}

#[test]
fn it_asks_about_each_config_that_it_finds_and_changes_nothing_unanswered() {
    let folder = Folder::new();
    std::fs::create_dir(folder.0.path().join(".config")).unwrap();
    let folder =
        folder.with(".config/libinput-gestures.conf", "gesture swipe up 3 xdotool key F2\ngesture swipe up 2 x");
    let (outcome, config) = set_up(&folder, "KDE", "", "y\n");
    assert!(outcome.out.contains("1 of its 2 gestures") && config.is_empty(), "{}", outcome.out);
    outcome.fails_with("no answer came");
    let (_, config) = set_up(&folder, "KDE", "", "what\n\nYes\n");
    assert!(config.find("F2").unwrap() < config.find("For KDE").unwrap());
}

#[test]
fn a_binding_that_is_not_enabled_neither_fires_nor_hides_another() {
    let config = "bind = [{ gesture = 'tap', fingers = 2, keys = 'a', enabled = false }, { gesture = 'tap', fingers = '2+', keys = 'b' }]";
    let touch = test_kit::Panel::new("screen").evemu(&test_kit::perform("down 100,100 120,100; wait 50; up"));
    let fired = Folder::new()
        .with("config", config)
        .with("touch", touch)
        .run("replay touch --config config --show actions --json")
        .json();
    assert_eq!(fired.iter().map(|line| &line["action"]).collect::<Vec<_>>(), ["keys b"]);
}
