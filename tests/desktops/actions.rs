//! The desktop actions, judged by the desktop's own account.

use crate::rig::must;
use crate::session::{status_text, until_status, until_words, user};
use crate::tablet::{SIZE_MM, Tablet};
use config::DesktopAction;

/// Each action, and the state that follows. A terminal has the focus at first, with the application behind it.
const STORY: [(&str, &str); 22] = [
    ("next-workspace", "workspace=2 windows=0"),
    ("previous-workspace", "workspace=1 app=foot"),
    ("move-to-next-workspace", "workspace=2 app=foot windows=1"),
    ("move-to-previous-workspace", "workspace=1 app=foot windows=2"),
    ("next-window", "app=wev"),
    ("previous-window", "app=foot"),
    ("maximise", "filled=true"),
    ("maximise", "filled=false"),
    ("fullscreen", "fullscreen=true"),
    ("fullscreen", "fullscreen=false"),
    ("tile-left", "half=left"),
    ("tile-right", "half=right"),
    ("show-desktop", "desktop_shown=true"),
    ("show-desktop", "desktop_shown=false app=foot"),
    ("overview", "overview=true"),
    ("overview", "overview=false"),
    ("applications", "applications=true"),
    ("applications", "applications=false"),
    ("minimise", "app=wev windows=1"),
    ("keyboard", "keyboard=true"),
    ("keyboard", "keyboard=false"),
    ("close-window", "windows=0"),
];

/// Each action has a strip of the screen, for a tap of two fingers.
pub fn bind_all(tablet: &mut Tablet, settings: &str) {
    let count = DesktopAction::ALL.len() as f32;
    let binding = |(index, action): (usize, &DesktopAction)| {
        let [left, right] = [index, index + 1].map(|border| border as f32 / count);
        format!("gesture = 'tap', fingers = 2, area = [{left}, 0, {right}, 1], desktop = '{}'", action.name())
    };
    let bindings: Vec<_> = DesktopAction::ALL.iter().enumerate().map(binding).collect();
    tablet.configure(settings, &bindings);
}

pub fn perform(tablet: &mut Tablet, name: &str) {
    let index = DesktopAction::ALL.iter().position(|action| action.name() == name).unwrap();
    let x = (index as f32 + 0.5) / DesktopAction::ALL.len() as f32 * SIZE_MM[0];
    tablet.touch.play(&format!("wait 600; down {x},70 {x},90; wait 120; up"));
}

pub fn each_does_its_job(tablet: &mut Tablet) {
    // A touch that is shown would give the focus to the window under it.
    bind_all(tablet, "withdraw = 'hold'");
    let lacking = tablet.compositor.lacking_actions();
    for command in ["check", "doctor"] {
        let report = user(&format!("gestured {command}"));
        assert_eq!(report.matches("lacks the action").count(), lacking.len(), "{report}");
        assert!(lacking.iter().all(|name| report.contains(&format!("lacks the action \"{name}\""))), "{report}");
    }
    let terminal = tablet.start_program("foot --window-size-pixels=300x200 sleep infinity", "foot");
    for (name, outcome) in STORY.into_iter().filter(|(name, _)| !lacking.contains(name)) {
        // Where the terminal was not minimised, it is the one that is closed.
        let outcome =
            if name == "close-window" && lacking.contains(&"minimise") { "windows=1 app=wev" } else { outcome };
        if outcome != "applications=false" || tablet.compositor.name() != "xfce" {
            perform(tablet, name);
        }
        tablet.until(outcome);
        if outcome == "applications=true" && tablet.compositor.name() == "xfce" {
            // Xfce's is a program like any other.
            must("pkill -f '^xfce4-appfinder'");
        }
        if outcome.ends_with("=true") && ["overview", "applications", "keyboard"].contains(&name)
            || name == "tile-right"
        {
            tablet.screenshot(name);
        }
    }
    drop(terminal);
    tablet.restart_application();
}

/// The user's bindings stop behind the lock screen, and come back after it.
pub fn locking(tablet: &mut Tablet) {
    bind_all(tablet, "");
    perform(tablet, "lock");
    tablet.until("locked=true");
    until_status("locked:true");
    // A desktop that locks on logind's word need not tell logind when that is over.
    must("loginctl lock-sessions");
    perform(tablet, "next-workspace");
    tablet.screenshot("locked");
    tablet.compositor.unlock();
    tablet.until("locked=false workspace=1");
    until_status("suspended:false locked:false");
    until_words("false", || status_text().contains(r#"locked":true"#).to_string());
    perform(tablet, "next-workspace");
    tablet.until("workspace=2");
    tablet.compositor.go_home();
}
