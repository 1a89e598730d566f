//! The compositors of kiosks and phones. They give no account of themselves, so the application and the picture do.

use crate::actions::{bind_all, perform};
use crate::picture::{Picture, still_picture};
use crate::rig::{Process, must};
use crate::session::{in_session, log_in, set_environment, status, until, until_start_shows, until_words, user};
use crate::tablet::{Compositor, Tablet, USER_CONFIG};
use crate::touches::{SWIPE_BINDING, TWO_LEFT};

const LABWC_CONFIG: &str = "<labwc_config><desktops number='2'><popupTime>0</popupTime></desktops>
    <touch deviceName='Mapped Panel' mapToOutput='eDP-1'/><windowRules>
    <windowRule identifier='wev'><action name='Maximize'/></windowRule></windowRules></labwc_config>";

pub struct Plain {
    name: &'static str,
    process: &'static str,
    desktop: &'static str,
    command: &'static str,
    actions: &'static [&'static str],
}

pub const LABWC: Plain = Plain {
    name: "labwc",
    process: "labwc",
    desktop: "labwc:wlroots",
    command: "labwc -c /tmp/labwc.xml",
    actions: &[
        "next-workspace",
        "previous-workspace",
        "show-desktop",
        "next-window",
        "previous-window",
        "close-window",
        "maximise",
        "minimise",
        "fullscreen",
        "lock",
    ],
};
pub const PHOSH: Plain = Plain {
    name: "phosh",
    process: "phoc",
    desktop: "Phosh:GNOME",
    command: "phoc -E '/usr/libexec/phosh -U'",
    actions: &["next-window", "previous-window", "close-window", "fullscreen", "lock"],
};
pub const CAGE: Plain = Plain {
    name: "cage",
    process: "cage",
    desktop: "",
    command: "cage -- sleep infinity",
    actions: &["next-window", "previous-window", "close-window"],
};
pub const WESTON: Plain = Plain {
    name: "weston",
    process: "weston",
    desktop: "",
    command: "weston --renderer=pixman --shell=kiosk --socket=wayland-0",
    actions: &[],
};

impl Compositor for Plain {
    fn name(&self) -> &'static str {
        self.name
    }

    fn process(&self) -> &'static str {
        self.process
    }

    fn start(&self) {
        std::fs::write("/tmp/labwc.xml", LABWC_CONFIG).unwrap();
        let settings = "[org.gnome.desktop.interface]\nenable-animations=false\n[sm.puri.phoc]\nauto-maximize=true\n";
        if self.name == "phosh" {
            std::fs::write("/usr/share/glib-2.0/schemas/99_test.gschema.override", settings).unwrap();
            must("glib-compile-schemas /usr/share/glib-2.0/schemas");
        }
        let environment = format!("XDG_CURRENT_DESKTOP={} WLR_RENDERER=pixman", self.desktop);
        set_environment(&environment);
        log_in(self.command);
        set_environment(&format!("{environment} WAYLAND_DISPLAY=wayland-0"));
        until("test -S /run/user/1000/wayland-0");
        if self.name == "phosh" {
            until_start_shows("ready", || must("journalctl -o cat -t phosh | cat - /tmp/compositor.log"));
        }
    }

    fn state(&self) -> String {
        let share = Picture::take().map_or(0.0, |picture| picture.share_of_application());
        let is_shown = share > 0.3;
        format!("app={} windows={} filled={}", if is_shown { "wev" } else { "" }, u8::from(is_shown), share > 0.95)
    }

    fn set_dark(&self, is_dark: bool) {
        user(&format!("wlopm --{} eDP-1", if is_dark { "off" } else { "on" }));
    }

    fn cancels(&self) -> bool {
        false
    }

    fn offered_actions(&self) -> &'static [&'static str] {
        self.actions
    }
}

pub fn a_cancel_that_would_spoil_touch_is_not_sent(tablet: &mut Tablet) {
    tablet.configure("withdraw = 'cancel'", &[SWIPE_BINDING]);
    for _ in 0..2 {
        assert_eq!(tablet.received(TWO_LEFT, "key:a"), "key:a");
        assert_eq!(tablet.received("down 60,100; wait 80; up", "up"), "down up");
    }
}

/// Waits until the application has last been told that it is in that state, or is not.
#[track_caller]
fn until_told(tablet: &Tablet, state: &str, is_in: bool) {
    until_words(&is_in.to_string(), || tablet.application.window_states().contains(state).to_string());
}

pub fn each_action_does_its_job(tablet: &mut Tablet) {
    bind_all(tablet, "");
    let offered = tablet.compositor.offered_actions();
    let told: Vec<String> = serde_json::from_value(status()["desktop"]["actions"].take()).unwrap();
    assert!(offered.iter().all(|name| told.iter().any(|its| its == name)), "{told:?}");
    assert!(told.iter().all(|name| offered.contains(&&**name) || name == "keyboard"), "{told:?}");
    for (action, state, outcomes) in
        [("maximise", "maximized", [false, true]), ("fullscreen", "fullscreen", [true, false])]
    {
        for is_in in outcomes.into_iter().filter(|_| offered.contains(&action)) {
            perform(tablet, action);
            until_told(tablet, state, is_in);
        }
    }
    for (away, back) in [("next-workspace", "previous-workspace"), ("show-desktop", "show-desktop")] {
        for (action, outcome) in
            [(away, "windows=0"), (back, "windows=1")].into_iter().filter(|_| offered.contains(&away))
        {
            perform(tablet, action);
            tablet.until(outcome);
        }
    }
    if offered.contains(&"close-window") {
        let mut terminal = Process::start(&in_session("foot --maximized sleep infinity"));
        tablet.until("windows=0");
        for (action, outcome) in [("next-window", "windows=1"), ("previous-window", "windows=0")] {
            perform(tablet, action);
            tablet.until(outcome);
        }
        perform(tablet, "close-window");
        terminal.wait_for_exit();
        tablet.until("windows=1");
    }
    if offered.contains(&"minimise") {
        still_picture();
        perform(tablet, "minimise");
        tablet.until("windows=0");
        tablet.restart_application();
    }
}

/// logind or the locker's own word must stop the user's bindings.
pub fn locking(tablet: &mut Tablet) {
    bind_all(tablet, "");
    perform(tablet, "lock");
    crate::session::until_status("locked:true");
    tablet.until("windows=0");
    if tablet.compositor.name() == "phosh" {
        must("loginctl unlock-sessions");
        user("busctl --user call org.gnome.ScreenSaver /org/gnome/ScreenSaver org.gnome.ScreenSaver SetActive b false");
    } else {
        still_picture();
        must("pkill -USR1 --require-handler -x swaylock");
    }
    tablet.until("windows=1");
    until_words("false", || crate::session::status_text().contains(r#"locked":true"#).to_string());
}

pub fn setup_offers_only_what_works(tablet: &mut Tablet) {
    let said = user("gestured setup --yes");
    assert!(said.contains("gestured agent &") || tablet.compositor.name() == "phosh", "{said}");
    let report = user("gestured check");
    assert!(!report.contains("will "), "{report}");
    let closes = std::fs::read_to_string(USER_CONFIG).unwrap().contains("close-window");
    assert_eq!(closes, tablet.compositor.offered_actions().contains(&"close-window"));
}
