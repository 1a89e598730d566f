//! The installed service, when its config or the service itself is in trouble.

use crate::rig::{Reader, Touch, eventually, must, shell};

const CONFIG: &str = "/etc/gestured/config.toml";

struct Service;

impl Service {
    fn install() -> Self {
        must("dpkg --install gestured.deb && systemctl is-active gestured");
        Self
    }

    /// Runs the line, and waits until the daemon's log says this.
    #[track_caller]
    fn after(&self, line: &str, says: &str) {
        must(&format!("journalctl --sync; rm -f /tmp/cursor; journalctl -n 1 --cursor-file /tmp/cursor; {line}"));
        let log = || shell("journalctl -o cat -u gestured --after-cursor $(cat /tmp/cursor)").1;
        eventually(&format!("\"{says}\" after `{line}`"), || log().contains(says).then_some(()));
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        shell("dpkg --purge gestured; rm -rf /etc/gestured");
    }
}

fn save(count: usize, path: &str) -> String {
    format!("echo 'bind = [{}]' >{path}", r#"{ gesture = "swipe", fingers = 3, keys = "a" },"#.repeat(count))
}

#[test]
#[ignore = "needs the guest"]
fn a_broken_or_moved_system_config_costs_only_itself() {
    let service = Service::install();
    service.after(
        &format!("echo '[[bnid]]' >{CONFIG}; systemctl restart gestured"),
        "going on without that file of the system's config",
    );
    std::fs::write("/tmp/user.toml", "bind = [{ gesture = 'tap', fingers = 3, keys = 'b' }]").unwrap();
    let mut touch = Touch::plug("screen");
    let start_agent = "systemd-run --quiet --unit agent gestured agent --config /tmp/user.toml";
    service.after(start_agent, "grabbed");
    let mut keyboard = Reader::named("gestured keyboard");
    touch.play("down 100,100 120,100 140,100; wait 80; up");
    assert_eq!(keyboard.keys_until("-B"), "+B -B");
    must("systemctl stop agent");

    service.after(&save(1, CONFIG), "reloaded, with 1 bindings");
    service.after(&format!("rm {CONFIG}"), "reloaded, with 0 bindings");
    service.after(&format!("rmdir /etc/gestured; mkdir /etc/gestured; {}", save(2, CONFIG)), "with 2 bindings");
    service.after(&format!("{}; ln -sf /opt/linked.toml {CONFIG}", save(3, "/opt/linked.toml")), "with 3 bindings");
    service.after(&save(4, "/opt/linked.toml"), "with 4 bindings");
}

#[test]
#[ignore = "needs the guest"]
fn a_swipe_waits_for_no_disk_and_its_key_is_never_late() {
    let service = Service::install();
    let mut touch = Touch::plug("screen");
    service.after(&save(1, CONFIG), "grabbed");
    let mut keyboard = Reader::named("gestured keyboard");
    let swipe = "down 100,100 120,100 140,100; move 30,0 in 200; up";
    touch.play(swipe);
    keyboard.keys_until("-A");

    let group = "/sys/fs/cgroup/system.slice/gestured.service";
    assert_eq!(must(&format!("cat {group}/cpu.weight")).trim(), "1000");
    let major_faults = || must("ps -o maj_flt= -C gestured-daemon");
    // The kernel takes all that it can, and says that this was less than asked.
    shell("sync; echo 2G >/sys/fs/cgroup/memory.reclaim; echo 3 >/proc/sys/vm/drop_caches");
    let before = major_faults();
    touch.play(&format!("wait 400; {swipe}"));
    keyboard.keys_until("-A");
    assert_eq!(major_faults(), before);

    must("pkill -STOP -x gestured-daemon");
    // Few frames, so that the kernel keeps them all.
    touch.play("wait 400; down 100,100 120,100 140,100; wait 200; move 30,0 in 30; up; wait 1200; down 9,99; up");
    service.after("pkill -CONT -x gestured-daemon", "over 1s late");
    service.after(&format!("sed -i s/\\\"a/\\\"b/ {CONFIG}"), "reloaded");
    touch.play(swipe);
    assert_eq!(keyboard.keys_until("-B"), "+B -B");
}
