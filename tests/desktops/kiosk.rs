//! The kiosk's ready set, put in place as `docs/kiosk.md` says, with no user's agent.

use crate::rig::must;
use crate::session::{until, until_status, user};
use crate::switching_off::set_dark;
use crate::tablet::Tablet;

const ADDITIONS: &str = "/etc/gestured/config.d";
const DEAD_ZONE: &str = "[[touch]]\narea = [0, 0.8, 0.3, 1]\nbecomes = 'nothing'\n";
const TAP: &str = "down 20,20; wait 60; up; wait 200";

struct Kiosk;

impl Kiosk {
    fn set_up(tablet: &mut Tablet) -> Self {
        user("systemctl --user stop gestured-agent");
        must(&format!("mkdir -p {ADDITIONS}"));
        std::fs::write(format!("{ADDITIONS}/crack.toml"), DEAD_ZONE).unwrap();
        must("cp /usr/share/gestured/configs/kiosk.toml /etc/gestured/config.toml");
        until_status("bindings:5 grabbed:true");
        tablet.settle();
        Self
    }
}

impl Drop for Kiosk {
    fn drop(&mut self) {
        must(&format!("rm -r {ADDITIONS}; systemctl disable --now gestured-commands@nobody"));
        user("systemctl --user start gestured-agent");
    }
}

pub fn it_holds(tablet: &mut Tablet) {
    let _kiosk = Kiosk::set_up(tablet);
    assert!(must("gestured check").contains("runs nothing while nobody is logged in"));
    must("systemctl enable --now gestured-commands@nobody");
    until("journalctl -u gestured-commands@nobody | grep -q 'found the daemon'");
    assert!(!must("gestured check").contains("runs nothing"));

    for pinch in
        ["down 120,100 180,100; pinch 1.8 in 300; up", "down 40,100; wait 300; down 260,100; pinch 0.5 in 300; up"]
    {
        assert_eq!(tablet.received(pinch, "up"), "down up");
    }
    tablet.touch.play("rest 40,180; wait 300");
    assert_eq!(tablet.received(&[TAP; 5].join(";"), "up"), ["down up"; 5].join(" "));
    tablet.touch.play("lift");
    until("journalctl -t kiosk _UID=$(id -u nobody) | grep -q 'corner was tapped'");
    must("journalctl -u gestured | grep -q 'fired \"staff\"'");
    tablet.touch.play("wait 600; down 10,10 290,10; wait 3500; up");
    until_status("suspended:false");
}

pub fn the_waking_touch_presses_nothing(tablet: &mut Tablet) {
    let _kiosk = Kiosk::set_up(tablet);
    // The second time shows that the screen has been seen lit in between, though nobody touched it.
    for _ in 0..2 {
        set_dark(tablet, true);
        tablet.touch.play("wait 1000; down 150,100; wait 60; up");
        tablet.application.wait_for("key:XF86WakeUp");
        set_dark(tablet, false);
        std::thread::sleep(std::time::Duration::from_millis(1500));
        assert_eq!(tablet.application.received(), "key:XF86WakeUp");
        tablet.application.forget();
    }
    assert_eq!(tablet.received("down 150,100; wait 60; up", "up"), "down up");
}
