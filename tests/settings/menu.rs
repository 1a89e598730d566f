//! What a GNOME application has, and the system's bindings.

use crate::THEN_NOTHING;
use crate::window::Window;
use test_kit::wait_until;

const MINE: &str = "# mine\n[[bind]]\ngesture = 'swipe'\nfingers = 4\ndirection = 'left'\nkeys = 'ctrl+a'\n";
const FOUR_LEFT: &str = "down 130,100 150,90 170,90 190,100; move -40,0 in 300; up";

#[test]
#[ignore = "needs the application"]
fn the_systems_bindings_are_switched_off_and_all_are_paused() {
    let mut window = Window::prepare();
    let system = "[[bind]]\ngesture = 'edge'\nedge = 'top'\napp = 'kiosk'\ndesktop = 'keyboard'\n";
    std::fs::write(window.home().join("system.toml"), system).unwrap();
    window.write(MINE);
    window.open();
    window.until_shown("For all users of this computer");
    window.review("system");
    let in_force =
        || config::Config::parse(system).unwrap().under(&config::Config::parse(&window.config()).unwrap()).bindings;
    window.press("Use Swipe in from the top edge");
    wait_until("the binding that switches it off", || in_force().len() == 3);
    assert!(in_force()[1].action.is_none() && in_force()[1].trigger == in_force()[2].trigger);
    assert!(!window.shows("Leave it to the application"));
    window.press("Use Swipe in from the top edge");
    window.until_config(MINE);
    window.press("Pause all gestures");
    wait_until("the pause", || in_force().is_empty());
    window.press("Pause all gestures");
    window.until_config(MINE);
}

#[test]
#[ignore = "needs the application"]
fn the_menu_leads_to_help_shortcuts_imports_and_about() {
    let window = Window::with(MINE);
    window.until_shown("Swipe left");
    for (index, text, page) in [
        (0, "New gestures", "ready-set"),
        (1, "Choose a file", "imports"),
        (3, "Go back", "shortcuts"),
        (4, "Touch misbehaves", "help"),
        (6, "All my gestures", "sheet"),
    ] {
        window.pick_from_menu(index);
        window.until_shown(text);
        window.review(page);
        window.xdotool("key Escape");
        window.until_shown("Pause all gestures");
    }
    window.pick_from_menu(7);
    window.until_shown("The gestured contributors");
    let version =
        std::process::Command::new(std::env::var("SETTINGS").unwrap()).arg("--version").output().unwrap().stdout;
    assert_eq!(String::from_utf8(version).unwrap(), format!("gestured-settings {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
#[ignore = "needs the application"]
fn a_report_has_the_findings_the_config_and_a_gesture_that_replays() {
    let window = Window::with(MINE);
    let _daemon = window.bus.serve_with("screen", &format!("{FOUR_LEFT}{THEN_NOTHING}"), MINE, "");
    window.until_shown("Swipe left");
    window.pick_from_menu(5);
    window.press("Record a gesture");
    window.until_shown("The gesture is in the report.");
    window.review("report");
    window.press("Save the report");
    let path = window.home().join("report");
    window.fill("Name:", path.to_str().unwrap());
    window.press("_Save");
    wait_until("the saved report", || path.exists());
    let report = std::fs::read_to_string(&path).unwrap();
    assert!(report.contains("running, with 1 bindings") && report.contains("# keys = 'ctrl+a'"), "{report}");
    assert!(window.bus.folder.run("replay report --show actions").success().contains("keys ctrl+a"));
}

#[test]
#[ignore = "needs the application"]
fn it_speaks_german_in_the_dark_style() {
    let mut window = Window::prepare();
    let (home, source) =
        (window.home().display().to_string(), concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/translations/de.po"));
    let install = format!(
        "mkdir -p {home}/de/LC_MESSAGES && msgfmt -o {home}/de/LC_MESSAGES/gestured-settings.mo {source} && localedef -i de_DE -f UTF-8 {home}/de_DE.UTF-8"
    );
    assert!(std::process::Command::new("sh").args(["-c", &install]).status().unwrap().success());
    window.environment = vec![
        ("LOCPATH", home.clone()),
        ("TEXTDOMAINDIR", home),
        ("LANG", "de_DE.UTF-8".into()),
        ("ADW_DEBUG_COLOR_SCHEME", "prefer-dark".into()),
    ];
    let foreign = "gesture swipe up 3 xdotool key a\ntimeout 2\n";
    std::fs::write(window.home().join(".config/libinput-gestures.conf"), foreign).unwrap();
    window.open();
    for (names, text, page) in [
        (&[][..], "Gesten für Ihren Desktop", "welcome"),
        (&["Aus libinput-gestures"], "Nicht übernommen: es gibt keine Zeitgrenze", "import"),
        (&["Zurück", "Gesten verwenden"], "Zurück: Alt+Links drücken", "list"),
        (&["Nach oben oder unten wischen (rechter Rand), 1 Finger:"], "In Gegenrichtung", "binding"),
        (&["Mehr"], "Gehaltene Tasten", "more"),
        (&["Zurück", "Aktion"], "Schieberegler", "actions"),
        (&["Tasten drücken"], "Strg", "keys"),
        (&["Zurück", "Zurück", "Zurück", "Geste hinzufügen"], "Eine Form beibringen", "capture"),
        (&["Aus einer Liste wählen"], "Doppelt tippen", "catalogue"),
        (&["Zurück", "Zurück", "Geräte", "Touchscreens"], "Empfindlichkeit", "device"),
        (&["Empfindlichkeit"], "üblich", "sensitivity"),
        (&["Zurück", "Zurück", "Berührung"], "Kalibrieren", "touch"),
        (&["Einen Teil", "Zurück"], "Was geschieht", "touch-rule"),
    ] {
        window.press_all(names);
        window.until_shown(text);
        window.review(&format!("german-{page}"));
    }

    window.press_all(&["Zurück", "Testen"]);
    let short_swipe = format!("wait 3000; down 130,100 150,90 170,100 190,100; move -6,0 in 400; up{THEN_NOTHING}");
    let _daemon = window.bus.serve_with("screen", &short_swipe, &window.config(), "");
    window.until_shown("mm bewegt, nötig sind");
    window.review("german-try");
}
