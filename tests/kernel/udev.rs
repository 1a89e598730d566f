//! What udev and libinput's quirks say of a device holds for us, and for its twin.

use crate::harm::{BINDINGS, DOWN, LEFT};
use crate::rig::{CONFIG, Process, Reader, Touch, UdevRules, must, plug, plug_switch};
use evdev::{InputEvent, SwitchCode};
use test_kit::Panel;

fn properties_of_node(with_attribute: &str) -> String {
    must(&format!("udevadm settle; udevadm info $(dirname $(grep -l {with_attribute}))/event*"))
}

#[test]
#[ignore = "needs the guest"]
fn a_device_that_udev_hides_from_the_desktop_fires_nothing_unless_the_config_says_so() {
    for hiding in [r#"ENV{LIBINPUT_IGNORE_DEVICE}="1""#, r#"ENV{ID_INPUT}="""#, r#"ENV{ID_INPUT_TOUCHPAD}="""#] {
        let _rules = UdevRules::new(&format!(r#"ATTRS{{name}}=="Test Touchpad", ATTRS{{phys}}=="", {hiding}"#));
        let mut daemon = Process::daemon(BINDINGS);
        let (mut keyboard, mut touch) = (Reader::named("gestured keyboard"), Touch::plug("pad"));
        daemon.wait_for("added");
        touch.play(LEFT);
        std::fs::write(CONFIG, format!("{BINDINGS}device = [{{ match = 'touchpad', ignore = false }}]")).unwrap();
        daemon.wait_for("grabbed");
        touch.play(DOWN);
        assert_eq!(keyboard.keys_until("-Z"), "+Z -Z", "{hiding}");
        let twin = properties_of_node("gestured/event /sys/class/input/input*/phys");
        assert!(twin.contains("LIBINPUT_IGNORE_DEVICE=1"), "{hiding}: {twin}");
    }
}

#[test]
#[ignore = "needs the guest"]
fn the_fuzz_that_libinput_has_saved_outlasts_a_trigger() {
    let _rules = UdevRules::new("");
    must(
        "sed 's,@BINDIR@,/opt/job,; /setfacl/d' udev-rules/71-* >/run/udev/rules.d/71-ours.rules; udevadm control --reload",
    );
    let mut capabilities = Panel::new("screen").capabilities();
    for (code, axis) in capabilities.clone().axes().filter(|(_, axis)| axis.resolution > 0) {
        capabilities.set_axis(code, axis.with_fuzz(8));
    }
    let _screen = plug("Fuzzy", &capabilities);
    for _ in 0..2 {
        assert!(properties_of_node("Fuzzy /sys/class/input/input*/name").contains("LIBINPUT_FUZZ_35=8"));
        must("udevadm trigger --settle --subsystem-match=input");
    }
}

#[test]
#[ignore = "needs the guest"]
fn a_switch_that_libinput_distrusts_puts_no_touchpad_out_of_use() {
    const OVERRIDES: &str = "/etc/libinput/local-overrides.quirks";
    must("mkdir -p /etc/libinput");
    std::fs::write(OVERRIDES, "[Stuck]\nMatchName=Test Switch\nModelTabletModeSwitchUnreliable=1\n").unwrap();
    let (mut switch, mut touch) = (plug_switch(SwitchCode::SW_TABLET_MODE, &[]), Touch::plug("pad"));
    switch.emit(&[InputEvent::new(evdev::EventType::SWITCH.0, SwitchCode::SW_TABLET_MODE.0, 1)]).unwrap();
    must("udevadm settle");
    let mut daemon = Process::daemon(BINDINGS);
    daemon.wait_for("grabbed");
    std::fs::remove_file(OVERRIDES).unwrap();
    assert!(daemon.output().contains("following the pen or switch"));
    let mut keyboard = Reader::named("gestured keyboard");
    touch.play(DOWN);
    assert_eq!(keyboard.keys_until("-Z"), "+Z -Z");
}
