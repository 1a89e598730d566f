//! Each package, installed by its own tool. Only `make test-guests ONLY=packages` runs these.

use crate::rig::{Reader, Touch, eventually, must, shell};

const CONFIG: &str = "/etc/gestured/config.toml";
const MINE: &str = "bind = [
    { gesture = 'swipe', fingers = 3, direction = 'left', keys = 'a' },
    { gesture = 'stroke', fingers = 2, stroke = 'vee', keys = 'b' },
]
stroke = [{ name = 'vee', points = '0,0 50,100 100,0' }]
";

fn assert_gestures_become_keys(touch: &mut Touch) {
    eventually("the twin", || shell("gestured doctor").1.contains("grabbed by us").then_some(()));
    let mut keyboard = Reader::named("gestured keyboard");
    touch.play("wait 600; down 160,100 180,100 200,100; move -40,0 in 250; up");
    keyboard.keys_until("-A");
    touch.play("wait 600; down 100,50 120,50; move 30,60 in 300; move 30,-60 in 300; up");
    keyboard.keys_until("-B");
}

#[test]
#[ignore = "needs the guest"]
fn installed_by_rpm_pacman_and_dpkg() {
    let mut touch = Touch::plug("screen");
    // Debian has neither Arch's hooks nor Fedora's presets, so these stand in for them.
    let hooks = "systemd-sysusers && udevadm control --reload && udevadm trigger --settle && systemctl daemon-reload && systemctl reload dbus";
    must("mkdir -p /var/lib/pacman && echo 'disable gestured.service' >/usr/lib/systemd/system-preset/50-test.preset");
    let pacman = format!("pacman --noconfirm -Udd gestured.pkg.tar.zst && {hooks}");
    for (install, remove, kept) in [
        ("rpm --upgrade --nodeps --replacepkgs gestured.rpm", "rpm --erase gestured", ".rpmsave"),
        (&pacman, "systemctl disable --now gestured; pacman --noconfirm -Rdd gestured", ".pacsave"),
        ("dpkg --install gestured.deb", "dpkg --remove gestured", ""),
    ] {
        must(install);
        std::fs::write(CONFIG, MINE).unwrap();
        if !kept.is_empty() {
            let advice = shell("gestured doctor").1;
            let command = advice.split_once("fix: sudo ").unwrap().1.split(';').next().unwrap();
            must(command);
        }
        assert_gestures_become_keys(&mut touch);
        must(install);
        must("systemctl is-active gestured");
        assert_eq!(std::fs::read_to_string(CONFIG).unwrap(), MINE, "after an upgrade");
        must(&format!("{remove} && ! test -e /usr/bin/gestured && ! pgrep -u gestured"));
        assert_eq!(std::fs::read_to_string(format!("{CONFIG}{kept}")).unwrap(), MINE, "after a removal");
        must("rm -r /etc/gestured; userdel gestured");
    }
}

#[test]
#[ignore = "needs the guest"]
fn an_upgrade_from_a_running_0_3_keeps_the_config_and_its_strokes() {
    let mut touch = Touch::plug("screen");
    must("dpkg --install gestured-0.3.deb && gestured --version | grep -F 0.3.0");
    std::fs::write(CONFIG, MINE).unwrap();
    assert_gestures_become_keys(&mut touch);
    let old_process = must("pgrep -u gestured");
    must("dpkg --install gestured.deb");
    assert!(must("gestured --version").contains(env!("CARGO_PKG_VERSION")) && must("pgrep -u gestured") != old_process);
    assert_eq!(std::fs::read_to_string(CONFIG).unwrap(), MINE);
    assert_gestures_become_keys(&mut touch);
    must("dpkg --purge gestured && ! test -e /usr/bin/gestured && ! pgrep -u gestured");
}
