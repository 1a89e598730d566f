//! `doctor` and `record`.

use crate::rig::{CONFIG, Process, Reader, Touch, Uhid, as_user, install_bus_policy, must, shell};
use nix::sys::signal::Signal;

const BINDINGS: &str = "bind = [{ gesture = 'swipe', fingers = 3, keys = 'a' }, { gesture = 'pinch', keys = 'b' }, { gesture = 'hold', keys = 'z' }]\n";
const WARM_UP: &str = "down 100,100 120,100; move 0,1 in 20; up; wait 400";
const GESTURES: &str = "down 100,101 120,101 140,101; move -50,0 in 400; up; wait 400; down 100,60 160,60; pinch 0.4 in 400; up; wait 400; down 50,50; wait 1500; up";

#[track_caller]
fn diagnosis(command: &str, cause: &str) {
    let (ok, report) = shell(command);
    let mut after = report.lines().skip_while(|line| !(line.starts_with("FAIL") && line.contains(cause)));
    assert!(
        !ok && after.nth(1).is_some_and(|line| line.contains("fix: ")),
        "wanted \"{cause}\" and its fix in:\n{report}"
    );
}

#[test]
#[ignore = "needs the guest"]
fn doctor_names_each_cause() {
    install_bus_policy();
    must("udevadm settle");
    diagnosis("gestured doctor", "no touch device");
    diagnosis("gestured doctor", "the daemon is not running");
    diagnosis("echo 'bind = 3' >/tmp/broken; gestured doctor --config /tmp/broken", "/tmp/broken:1:");
    diagnosis(
        "mv /dev/uinput /dev/hidden; gestured doctor; status=$?; mv /dev/hidden /dev/uinput; exit $status",
        "/dev/uinput is missing",
    );

    let _touch = Touch::plug("screen");
    let mut rival = Reader::named("Test Touchscreen");
    must("udevadm settle");
    diagnosis(&as_user("first", "gestured doctor"), "no permission to open it");
    rival.device.grab().unwrap();
    diagnosis("gestured doctor", "grabbed by another program");
    let mut daemon = Process::daemon(BINDINGS);
    daemon.wait_for("another program has grabbed it");
    diagnosis("gestured doctor", "grabbed by another program");
    drop(rival);
    daemon.signal(Signal::SIGHUP);
    daemon.wait_for("grabbed \"");
    assert!(must(&format!("gestured doctor --config {CONFIG}")).contains("300 × 200 mm, grabbed by us"));
}

/// Records what `play` does, and returns the names of the bindings that a replay of it fires.
fn record(play: impl FnOnce()) -> Vec<String> {
    let mut recorder = Process::start("sh -c 'exec gestured record test >/tmp/recording'");
    recorder.wait_for("Ctrl-C");
    play();
    let fired = || must(&format!("gestured replay /tmp/recording --config {CONFIG} --show actions"));
    crate::rig::eventually("the last lift", || fired().contains("hold-1").then_some(()));
    recorder.signal(Signal::SIGINT);
    assert!(recorder.wait_for_exit().success());
    fired().lines().filter_map(|line| line.split_whitespace().nth(1)).map(str::to_owned).collect()
}

#[test]
#[ignore = "needs the guest"]
fn a_recording_replays_as_the_live_run_went() {
    const FIRED: [&str; 3] = ["swipe-3:", "pinch-2:", "hold-1:"];
    install_bus_policy();
    let mut daemon = Process::daemon(&format!("{BINDINGS}device = [{{ match = '*HID', hidraw = true }}]"));
    let mut keyboard = Reader::named("gestured keyboard");
    let mut hid = Uhid::plug("hybrid");
    daemon.wait_for("grabbed");
    assert_eq!(record(|| hid.play(GESTURES)), FIRED);
    assert_eq!(keyboard.keys_until("-Z"), "+A -A +B -B +Z -Z");
    assert!(must("head -n 2 /tmp/recording").contains("R: "));
    drop(hid);

    // The warm-up leaves values in the slots that the kernel will not send again.
    let mut touch = Touch::plug("screen");
    daemon.wait_for("grabbed");
    touch.play(&format!("down 10,10 20,10 30,10 177.7,10; wait 50; up; wait 400; {WARM_UP}"));
    assert_eq!(record(|| touch.play(GESTURES)), FIRED);
    assert!(!must("cat /tmp/recording").contains("0035 3554"), "an empty slot's place may be another user's secret");
    assert_eq!(keyboard.keys_until("-Z"), "+A -A +B -B +Z -Z");
    assert!(must("gestured replay /tmp/recording --show contacts").lines().next().unwrap().contains("at 100.0,101.0"));

    let mut player = Process::start("sh -c 'exec stdbuf -oL evemu-device /tmp/recording'");
    let node = player.wait_for("\n").rsplit(' ').next().unwrap().trim().to_owned();
    daemon.wait_for("grabbed");
    must(&format!("evemu-play {node} </tmp/recording"));
    assert_eq!(keyboard.keys_until("-Z"), "+A -A +B -B +Z -Z");

    drop((player, daemon));
    must("udevadm settle");
    assert_eq!(record(|| touch.play(GESTURES)), FIRED, "without a daemon, straight from the device");
}

#[test]
#[ignore = "needs the guest"]
fn a_shape_is_learned_from_the_screen_with_or_without_the_daemon() {
    const VEE: &str = "wait 400; down 100,50; move 20,45 in 300; move 20,-45 in 300; up";
    install_bus_policy();
    let mut touch = Touch::plug("screen");
    let learn = |touch: &mut Touch, prompt| {
        let mut learner = Process::start(&format!("gestured learn vee --config {CONFIG}"));
        learner.wait_for(prompt);
        touch.play(VEE);
        assert!(learner.wait_for_exit().success());
    };
    must(&format!("udevadm settle; rm -f {CONFIG}"));
    learn(&mut touch, "recording");
    assert_eq!(must(&format!("grep -c stroke {CONFIG}")), "1\n");
    let mut daemon = Process::daemon("bind = [{ gesture = 'stroke', stroke = 'vee', fingers = 1, keys = 'z' }]");
    let mut keyboard = Reader::named("gestured keyboard");
    daemon.wait_for("grabbed");
    learn(&mut touch, "draw the shape");
    daemon.wait_for("reloaded");
    touch.play(VEE);
    assert_eq!(keyboard.keys_until("-Z"), "+Z -Z");
}
