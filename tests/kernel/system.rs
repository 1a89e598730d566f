//! The package on a whole system: systemd, logind, sway, and users who are in no special group.
//!
//! It is one story, because each part needs the slow set-up of those before it.

use crate::rig::{Libinput, Process, Touch, Uhid, as_user, eventually, must, plug_switch, shell};
use evdev::{KeyCode, SwitchCode};
use test_kit::hid::HidPanel;

const USER_CONFIG: &str = r#"withdraw = "hold"
bind = [
    { gesture = "swipe", fingers = 3, direction = "left", keys = "ctrl+z" },
    { gesture = "swipe", fingers = 3, direction = "left", app = "wev", keys = "z" },
    { gesture = "swipe", fingers = 3, direction = "up", keys = "u" },
    { gesture = "swipe", fingers = 3, direction = "down", keys = "d" },
    { gesture = "swipe", fingers = "4-5", shell = "echo $(id -un) $GESTURED_FINGERS >>/tmp/ran" },
]"#;
const LEFT: &str = "wait 300; down 160,100 180,100 200,100; move -40,0 in 250; up";
const UP: &str = "wait 300; down 160,100 180,100 200,100; move 0,-40 in 250; up";
const FOUR: &str = "wait 300; down 160,100 180,100 200,100 220,100; move 0,40 in 250; up";
const TAP: &str = "wait 300; down 75,100; wait 40; up";

fn in_session(command: &str) -> String {
    as_user(
        "first",
        &format!(
            "env HOME=/home/first XDG_RUNTIME_DIR=/run/user/1000 WAYLAND_DISPLAY=wayland-1 SWAYSOCK=/run/user/1000/sway {command}"
        ),
    )
}

#[track_caller]
fn until(line: &str) {
    eventually(line, || shell(line).0.then_some(()));
}

fn until_status(text: &str) {
    until(&format!(
        "busctl call org.gestured.Gestures1 /org/gestured/Gestures1 org.gestured.Internal1 GetStatus | tr -d '\\\\\"' | grep -qF '{text}'"
    ));
}

/// `command` may begin with further options of `systemd-run`.
fn log_in(user: &str, terminal: u32, command: &str) {
    let seat = format!(
        "-p PAMName=login -p TTYPath=/dev/tty{terminal} -p StandardInput=tty -E XDG_SEAT=seat0 -E XDG_VTNR={terminal}"
    );
    let sway = "-E WLR_BACKENDS=headless,libinput -E WLR_RENDERER=pixman -E WLR_LIBINPUT_NO_DEVICES=1 -E SWAYSOCK=/run/user/1000/sway";
    must(&format!("systemd-run --quiet --unit {user} --uid {user} {seat} {sway} {command}"));
    until(&format!("loginctl list-sessions | grep -q {user}.*seat0"));
}

fn session(verb: &str, user: &str) {
    must(&format!("loginctl {verb} $(loginctl list-sessions | awk '/{user}.*seat0/ {{ print $1 }}')"));
}

struct Tablet {
    touch: Touch,
    wev: Process,
    agent: Process,
}

impl Tablet {
    /// Makes a gesture, and returns what the application has printed up to the release of the key that it should send.
    #[track_caller]
    fn expect_key(&mut self, script: &str, symbol: &str) -> String {
        self.touch.play(script);
        let wanted = format!("sym: {symbol} ");
        self.wev.wait_for(&wanted) + &self.wev.wait_for(&wanted)
    }

    #[track_caller]
    fn expect_touch(&mut self) -> String {
        self.touch.play(TAP);
        self.wev.wait_for("wl_touch] up")
    }
}

#[test]
#[ignore = "needs the guest"]
fn the_package_makes_a_working_tablet() {
    let touch = Touch::plug("screen");
    let hid = Uhid::plug("parallel");
    install(&hid);
    drop((touch, hid));
    let mut tablet = start_desktop();
    keys_reach_the_application_and_touches_do_not(&mut tablet);
    rotation_and_layout_follow_the_desktop(&mut tablet);
    a_hung_daemon_is_replaced(&mut tablet);
    nothing_happens_while_locked_or_away(&mut tablet);
    no_finger_is_stale_after_suspend(&mut tablet);
    a_long_freeze_around_sleep_is_no_hang();
    must("dpkg --remove gestured && ! pgrep -u gestured");
    let mut libinput = Libinput::start();
    tablet.touch.play(TAP);
    libinput.until("(75.00/100.00mm)");
    must("dpkg --install gestured.deb && systemctl is-enabled gestured && systemctl is-active gestured");
}

/// Hibernation keeps every process frozen for longer than the watchdog's limit.
fn a_long_freeze_around_sleep_is_no_hang() {
    let hook = "#!/bin/sh\n[ $1 = pre ] || exec touch /tmp/woke\npkill -STOP -u gestured; sleep 13; pkill -CONT -u gestured; rtcwake -m no -s 6\n";
    must("mkdir -p /usr/lib/systemd/system-sleep");
    std::fs::write("/usr/lib/systemd/system-sleep/freeze", hook).unwrap();
    let before = must("chmod +x /usr/lib/systemd/system-sleep/freeze; pgrep -u gestured");
    must("systemctl suspend; timeout 90 sh -c 'until [ -e /tmp/woke ]; do sleep 1; done'");
    until("systemctl show gestured -p WatchdogUSec | grep -qx WatchdogUSec=10s");
    assert_eq!(must("pgrep -u gestured"), before);
}

fn install(panel: &Uhid) {
    let keyboard = [
        0x05, 0x01, 0x09, 0x06, 0xa1, 0x01, 0x85, 0x09, 0x05, 0x07, 0x19, 0x00, 0x29, 0x65, 0x25, 0x65, 0x75, 0x08,
        0x95, 0x06, 0x81, 0x00, 0xc0,
    ];
    let combined = Uhid::with_descriptor("", &[&HidPanel::new("serial").descriptor()[..], &keyboard].concat());
    let _switches = [KeyCode::KEY_VOLUMEUP, KeyCode::KEY_A].map(|key| plug_switch(SwitchCode::SW_TABLET_MODE, &[key]));
    let nodes = ["/dev/input/by-path/*kbd".to_owned(), panel.hidraw_node(), combined.hidraw_node()];
    must("dpkg --install gestured.deb && systemctl is-active gestured");
    until_status("locked:false");
    let switches = must("grep -l 'Test Switch' /sys/class/input/event*/device/name | cut -d/ -f5");
    let may_read = |node: &str| shell(&as_user("gestured", &format!("test -r {node}"))).0;
    let readable = switches.lines().filter(|node| may_read(&format!("/dev/input/{node}")));
    assert_eq!(readable.count(), 1, "only the switch without letters");
    assert_eq!(must("ps -o user= -C gestured-daemon").trim(), "gestured");
    until_status("name:Test Touchscreen,node:/dev/input/event");
    assert!(!must("journalctl -u gestured").contains("grabbed"), "the default config takes nothing from the desktop");
    assert_eq!(nodes.map(|node| may_read(&node)), [false, true, false], "only the panel without a keyboard");
    println!("{}", must("systemd-analyze security --threshold=20 gestured >/tmp/rating && tail -n 1 /tmp/rating"));
    assert!(must("cd / && gestured demo").contains("keys super+pagedown"));
    must(
        "echo '# mine' >>/etc/gestured/config.toml && dpkg --install gestured.deb && grep -q '# mine' /etc/gestured/config.toml",
    );
}

fn start_desktop() -> Tablet {
    std::fs::write("/tmp/sway", "default_border none\nxwayland disable\nswaybg_command -\noutput * mode 600x400\ninput type:touch map_to_output HEADLESS-1\n").unwrap();
    log_in("second", 3, "sleep infinity");
    must("useradd greeter");
    log_in("greeter", 4, "-E XDG_SESSION_CLASS=greeter sleep infinity");
    session("activate", "greeter");
    until_status("locked:true");
    session("activate", "second");
    until_status("locked:false");
    must(
        "busctl call org.freedesktop.login1 /org/freedesktop/login1/seat/seat0 org.freedesktop.login1.Seat SwitchTo u 9",
    );
    until_status("locked:true");
    log_in("first", 2, "sh -c 'sleep 2; exec sway -c /tmp/sway'");
    session("activate", "first");
    until(&in_session("swaymsg -t get_outputs | grep -q HEADLESS"));
    assert_eq!(must("id -Gn first").trim(), "first");
    let touch = Touch::plug("screen");
    must(&in_session("systemctl --user import-environment WAYLAND_DISPLAY SWAYSOCK"));
    must(&in_session("systemctl --user start gestured-agent"));
    let mut agent = Process::start("journalctl --follow --lines=all _SYSTEMD_USER_UNIT=gestured-agent.service");
    agent.wait_for("found the daemon");
    std::fs::write("/home/first/.config/gestured/config.toml", USER_CONFIG).unwrap();
    until_status("grabbed:true");
    until_status("name:Wayland (sway");
    until_twin();
    Tablet { touch, agent, wev: Process::start(&in_session("stdbuf -oL wev")) }
}

fn until_twin() {
    until(&in_session(
        "swaymsg -t get_inputs | grep -c '\"name\": \"\\(Test Touchscreen\\|gestured keyboard\\)' | grep -qx 3",
    ));
}

fn keys_reach_the_application_and_touches_do_not(tablet: &mut Tablet) {
    until_status("app:wev");
    let printed = tablet.expect_key(LEFT, "z");
    assert!(!printed.contains("wl_touch]") && !printed.contains("Control"), "{printed}");
    tablet.expect_touch();

    // On an empty workspace the global binding is the one in force.
    let mut monitor = Process::start(&in_session("gestured monitor"));
    monitor.wait_for("watching");
    must(&in_session("swaymsg 'workspace 2; bindsym ctrl+z workspace 1'"));
    until_status("app:null");
    tablet.touch.play(LEFT);
    monitor.wait_for("taken by binding");
    until_status("app:wev");

    let mut recorder = Process::start(&in_session("gestured record"));
    recorder.wait_for("Ctrl-C");
    tablet.touch.play(FOUR);
    until("grep -qx 'first 4' /tmp/ran");
    recorder.wait_for("0003 0039 -001");
    must(&in_session("gestured doctor"));
}

fn rotation_and_layout_follow_the_desktop(tablet: &mut Tablet) {
    must(&in_session("swaymsg output HEADLESS-1 transform 90"));
    until_status("orientation:3");
    // sway itself is the judge: it puts the panel's left quarter three quarters down, so leftwards is downwards.
    let printed = tablet.expect_touch();
    assert!(printed.contains("x, y: 199.9") && printed.contains(", 450.0"), "{printed}");
    tablet.expect_key(LEFT, "d");
    must(&in_session("swaymsg 'output HEADLESS-1 transform 0; input type:keyboard xkb_layout fr'"));
    until_status("orientation:0");
    until_status("z:[17,0]");
    assert!(tablet.expect_key(LEFT, "z").contains("key: 25;"));
}

/// The judges are a command and a subscriber: without a graphics card, sway loses its devices in a switch.
fn nothing_happens_while_locked_or_away(tablet: &mut Tablet) {
    let mut monitor = Process::start(&in_session("gestured monitor"));
    monitor.wait_for("watching");
    for (leave, to, back) in [("lock-session", "first", "unlock-session"), ("activate", "second", "activate")] {
        must("rm /tmp/ran");
        session(leave, to);
        until_status(if to == "first" { "locked:true" } else { "desktop:null" });
        tablet.touch.play(&format!("{FOUR}; wait 300"));
        session(back, "first");
        until_status("locked:false,bindings:5");
        tablet.touch.play(&FOUR.replace("220,100", "220,100 240,100"));
        assert!(!monitor.wait_for("taken by binding").contains("4 fingers"));
        until("test -s /tmp/ran");
        assert_eq!(must("cat /tmp/ran"), "first 5\n");
    }
}

fn a_hung_daemon_is_replaced(tablet: &mut Tablet) {
    must("systemctl kill --signal=STOP gestured");
    tablet.agent.wait_for("the daemon has gone");
    tablet.agent.wait_for("found the daemon");
    assert!(must("journalctl -u gestured").contains("Watchdog timeout"));
    until_status("grabbed:true");
    until_twin();
    tablet.expect_touch();
    tablet.expect_key(UP, "u");
}

/// A suspend switches terminals too, so here the judge is libinput.
fn no_finger_is_stale_after_suspend(tablet: &mut Tablet) {
    until_status("grabbed:true");
    let mut libinput = Libinput::start();
    // This finger's lift is never reported.
    tablet.touch.play("wait 300; down 100,120");
    libinput.until("TOUCH_DOWN");
    must("rtcwake --mode mem --seconds 3");
    libinput.until("TOUCH_UP");
    until_status("bindings:5");
    tablet.touch.play(&UP.replace("; up", "; up 3"));
    libinput.until("KEY_U (22) released");
    tablet.touch.play("up");
}
