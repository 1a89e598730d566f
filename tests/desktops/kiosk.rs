//! The kiosk's ready set, put in place as `docs/kiosk.md` says, with no user's agent.

use crate::rig::{Process, must, shell};
use crate::session::{in_session, until, until_status, until_words, user};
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

pub fn a_touch_wakes_the_screen_and_presses_nothing(tablet: &mut Tablet) {
    let _kiosk = Kiosk::set_up(tablet);
    let is_cage = shell("pgrep -x cage").0;
    let switch =
        |way| if is_cage { format!("wlr-randr --output eDP-1 --{way}") } else { format!("wlopm --{way} eDP-1") };
    let blanking = format!("swayidle timeout 3 '{}' resume '{}'", switch("off"), switch("on"));
    let _blanker = Process::start(&in_session(&blanking));
    let until_power = |word| until_words(word, || std::fs::read_to_string("/sys/class/drm/card0-eDP-1/dpms").unwrap());
    // The second time shows that the screen has been seen lit in between, though nobody touched it.
    for _ in 0..2 {
        until_power("Off");
        tablet.touch.play("wait 1000; down 150,100; wait 60; up");
        until_power("On");
    }
    must("pkill swayidle");
    tablet.touch.play("wait 1000");
    let received = tablet.received("down 150,100; wait 60; up", "up");
    assert_eq!(received.replace("key:XF86WakeUp", "").trim(), "down up");
}
