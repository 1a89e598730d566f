//! Cinnamon on Xorg, with the gestures of its own that it takes from Touchégg.

use crate::session::{until_status, until_words, user};
use crate::tablet::{Compositor, Tablet};
use crate::xfce::Xfce;

pub struct Cinnamon;

impl Compositor for Cinnamon {
    fn name(&self) -> &'static str {
        "cinnamon"
    }

    fn process(&self) -> &'static str {
        "Xorg"
    }

    fn start(&self) {
        crate::xfce::provide_tools();
        crate::xorg::start_server("X-Cinnamon", "cinnamon --x11", "");
        crate::session::until_started("busctl --user call org.Cinnamon /org/Cinnamon org.Cinnamon GetRunState", "i 2");
    }

    fn state(&self) -> String {
        Xfce.state()
    }

    fn maximise(&self) {
        Xfce.maximise();
    }

    fn cancels(&self) -> bool {
        false
    }
}

pub fn its_own_swipe_works_after_setup(tablet: &mut Tablet) {
    user("gestured setup --yes");
    until_status("grabbed:true");
    until_words("2", || crate::rig::must("grep -c @touchegg /proc/net/unix"));
    tablet.settle();
    for (from, by, workspace) in [(200, -60, 2), (60, 60, 1)] {
        let [second, third] = [from + 20, from + 40];
        tablet.touch.play(&format!("wait 600; down {from},100 {second},100 {third},100; move {by},0 in 400; up"));
        tablet.until(&format!("workspace={workspace}"));
    }
    tablet.settle();
    tablet.application.forget();
    assert_eq!(tablet.received("down 60,100; wait 80; up", "up"), "down up");
}
