//! The rest of the machine behaves as it does without gestured.

use crate::rig::{
    CONFIG, Libinput, Process, Reader, Touch, UdevRules, Uhid, as_user, eventually, install_bus_policy, must,
    plug_switch, shell,
};
use evdev::{InputEvent, KeyCode, SwitchCode};
use nix::sys::signal::Signal;

pub const BINDINGS: &str = "bind = [
    { gesture = 'swipe', fingers = 3, direction = 'left', keys = 'a' },
    { gesture = 'swipe', fingers = 3, direction = 'down', keys = 'z' },
]\n";
pub const LEFT: &str = "wait 400; down 60,40 80,40 100,40; move -40,0 in 250; up; wait 300";
pub const DOWN: &str = "wait 400; down 60,20 80,20 100,20; move 0,40 in 250; up";

#[test]
#[ignore = "needs the guest"]
fn a_built_in_touchpad_fires_nothing_while_it_is_folded_away() {
    let _rules = UdevRules::new(r#"ATTRS{name}=="Test Touchpad", ENV{ID_INPUT_TOUCHPAD_INTEGRATION}="internal""#);
    let _with_a_keyboard = plug_switch(SwitchCode::SW_TABLET_MODE, &[KeyCode::KEY_A]);
    let _awake = Process::start("systemd-inhibit --what=handle-lid-switch tail --pid=$PPID -f /dev/null");
    eventually("the inhibitor", || must("systemd-inhibit --list").contains("handle-lid").then_some(()));
    let mut daemon = Process::daemon(BINDINGS);
    let (mut keyboard, mut touch) = (Reader::named("gestured keyboard"), Touch::plug("pad"));
    daemon.wait_for("grabbed");
    for code in [SwitchCode::SW_LID, SwitchCode::SW_TABLET_MODE] {
        let mut switch = plug_switch(code, &[KeyCode::KEY_VOLUMEUP]);
        daemon.wait_for("following the pen or switch");
        for (on, script) in [(1, LEFT), (0, DOWN)] {
            switch.emit(&[InputEvent::new(evdev::EventType::SWITCH.0, code.0, on)]).unwrap();
            touch.play(script);
        }
        assert_eq!(keyboard.keys_until("-Z"), "+Z -Z");
    }
    assert_eq!(daemon.output().matches("following").count(), 2, "a switch that is a keyboard too is never opened");
}

#[test]
#[ignore = "needs the guest"]
fn a_long_list_of_chords_arrives_whole_while_touches_go_on() {
    let chords = format!("{}'z'", "'ctrl+a', ".repeat(39));
    let mut daemon = Process::daemon(&format!("bind = [{{ gesture = 'swipe', fingers = 3, keys = [{chords}] }}]"));
    let mut touch = Touch::plug("screen");
    daemon.wait_for("grabbed");
    let mut libinput = Libinput::start();
    touch.play("down 60,40 80,40 100,40; move -20,0 in 150; up; wait 50; down 200,100; wait 100; up");
    let lines = libinput.until("KEY_Z (44) released");
    assert_eq!(lines.matches("KEY_A (30) pressed").count(), 39, "{lines}");
    assert!(lines.contains("TOUCH_UP"), "{lines}");
}

#[test]
#[ignore = "needs the guest"]
fn a_device_that_changes_seat_takes_its_twin_along_and_leaves_its_subscribers() {
    install_bus_policy();
    let seat = "-p PAMName=login -p TTYPath=/dev/tty2 -p StandardInput=tty -E XDG_SEAT=seat0 -E XDG_VTNR=2";
    must(&format!("systemd-run --quiet --unit seated --uid first {seat} sleep infinity"));
    eventually("the session", || {
        shell("loginctl activate $(loginctl list-sessions | awk '/first.*seat0/ { print $1 }' | grep .)")
            .0
            .then_some(())
    });
    let mut daemon = Process::daemon(BINDINGS);
    let mut touch = Touch::plug("screen");
    daemon.wait_for("grabbed");
    let mut monitor = Process::start(&as_user("first", "gestured monitor"));
    monitor.wait_for("watching");
    let mut root = Process::start("gestured learn never --config /tmp/unused.toml");
    root.wait_for("draw the shape");

    let rules = UdevRules::new(
        r#"KERNEL=="input*", ATTR{name}=="Test Touchscreen", ATTR{phys}!="gestured*", ENV{ID_SEAT}="seat1""#,
    );
    must("udevadm trigger --settle --subsystem-match=input");
    daemon.wait_for("released");
    daemon.wait_for("grabbed");
    let twin = must("udevadm info $(dirname $(grep -l gestured/event /sys/class/input/input*/phys))");
    assert!(twin.contains("ID_SEAT=seat1") && twin.contains(":seat1:"), "{twin}");
    touch.play("down 100,100 120,100; wait 50; up; wait 300");
    drop((rules, root));
    must("udevadm trigger --settle --subsystem-match=input");
    daemon.wait_for("released");
    touch.play("wait 300; down 100,100; wait 50; up");
    assert!(!monitor.wait_for("finish 1 finger").contains("2 fingers"));
    must("systemctl stop seated; loginctl terminate-user first");
    eventually("the logout", || (!must("loginctl list-sessions").contains("first")).then_some(()));
}

#[test]
#[ignore = "needs the guest"]
fn a_panel_that_only_we_can_read_keeps_its_twin_when_we_stand_aside() {
    for aside in ["withdraw = 'never'", "device = [{ match = 'any', ignore = true }]", ""] {
        let mut daemon = Process::daemon(&format!("{BINDINGS}{aside}"));
        let mut device = Uhid::plug("parallel no-ids");
        daemon.wait_for("grabbed");
        if aside.is_empty() {
            device.play("down 10,10 290,10; move 0,1 in 4000; up");
            daemon.wait_for("suspended");
        }
        let mut libinput = Libinput::start();
        device.play(&format!("{LEFT}; down 200,100; wait 50; up"));
        let lines = libinput.until("200.0");
        assert_eq!(["TOUCH_DOWN", "TOUCH_UP"].map(|kind| lines.matches(kind).count()), [4, 3], "{aside}: {lines}");
    }
}

/// The kernel would send neither the slot nor X again, since the grab's holder has had both.
#[test]
#[ignore = "needs the guest"]
fn the_touch_after_a_grab_lands_where_the_finger_is() {
    for ending in [Signal::SIGHUP, Signal::SIGTERM, Signal::SIGKILL] {
        let mut touch = Touch::plug("screen");
        let mut libinput = Libinput::start();
        touch.play("down 10,50 20,60; wait 50; lift; up");
        let mut daemon = Process::daemon(BINDINGS);
        daemon.wait_for("grabbed");
        touch.play("wait 300; down 200,100; wait 50; up; wait 300");
        if ending == Signal::SIGHUP {
            must(&format!("echo >{CONFIG}"));
            daemon.wait_for("released");
        } else {
            daemon.signal(ending);
            daemon.wait_for_exit();
            must(&format!(
                "SERVICE_RESULT={} gestured-daemon stopped",
                if ending == Signal::SIGKILL { "signal" } else { "success" }
            ));
        }
        libinput.until("DEVICE_REMOVED");
        touch.play("down 200,150; wait 50; up");
        let lines = libinput.until("TOUCH_UP");
        assert!(lines.contains("(200.00/150.00mm)") && lines.matches("TOUCH_DOWN").count() == 1, "{ending}: {lines}");
    }
}

/// The places of ten fingers in a row.
fn row_of_ten(y: u32) -> Vec<String> {
    (1..=10).map(|finger| format!("{},{y}", 25 * finger)).collect()
}

/// Telling libinput of all the slots takes more events than 1.31 reads in one frame.
#[test]
#[ignore = "needs the guest"]
fn libinput_knows_every_slot_after_a_grab() {
    let one_by_one = |y| format!("wait 300; down {}; wait 50; up; wait 300", row_of_ten(y).join("; wait 20; down "));
    let mut touch = Touch::plug("screen");
    let mut libinput = Libinput::start();
    let mut daemon = Process::daemon(BINDINGS);
    daemon.wait_for("grabbed");
    touch.play(&one_by_one(60));
    daemon.signal(Signal::SIGTERM);
    libinput.until("DEVICE_REMOVED");
    touch.play(&format!("{}; down 7,7; wait 50; up", one_by_one(120)));
    let lines = libinput.until("( 7.00/ 7.00mm)");
    assert!((1..=10).all(|finger| lines.contains(&format!("{}.00/120.00mm)", 25 * finger))), "{lines}");
}

/// After palms, every value of every slot changes, which is more than libinput 1.31 reads in one frame.
#[test]
#[ignore = "needs the guest"]
fn libinput_gets_all_of_ten_fingers_that_land_at_once() {
    let palms: String = (1..=10).map(|palm| format!("palm {},60; weigh 90; widen 30; ", 24 * palm)).collect();
    let mut touch = Touch::plug("screen pressure");
    let mut daemon = Process::daemon(BINDINGS);
    daemon.wait_for("grabbed");
    let mut libinput = Libinput::start();
    touch.play(&format!("wait 300; {palms}wait 100; up; wait 500; down 5,5; wait 50; up"));
    libinput.until("( 5.00/ 5.00mm)");
    touch.play(&format!("wait 500; down {}; wait 100; up; wait 500; down 7,7; wait 50; up", row_of_ten(120).join(" ")));
    let lines = libinput.until("( 7.00/ 7.00mm)");
    assert!(lines.matches("/120.00mm)").count() == 10 && !lines.contains("overflow"), "{lines}");
}

#[test]
#[ignore = "needs the guest"]
fn libinput_reads_the_same_touches_through_the_twin_as_from_the_device() {
    const SCRIPT: &str = "wait 500; down 31,30; move 20,5 in 200; weigh 90; up; wait 500; down 40,30 60,35; move 0,20 in 200; up 1; move 5,5 in 100
        up; wait 500; palm 90,60; wait 200; down 20,20 40,20 60,20; move 20,0 in 200; up 3; wait 500; down 7,7; wait 30; up";
    let events = |libinput: &mut Libinput| {
        let lines = libinput.until("( 7.00/ 7.00mm)") + &libinput.until("TOUCH_UP");
        let event = |line: &str| {
            let kind =
                line.split_whitespace().nth(1).filter(|kind| kind.starts_with("TOUCH_") && *kind != "TOUCH_FRAME")?;
            Some(format!(
                "{kind} {}",
                line.rsplit_once('(').filter(|(_, place)| place.contains("mm")).unwrap_or_default().1
            ))
        };
        lines.lines().filter_map(event).collect::<Vec<_>>()
    };
    let mut touch = Touch::plug("screen pressure");
    let mut libinput = Libinput::start();
    touch.play(SCRIPT);
    let direct = events(&mut libinput);
    assert!(direct.len() > 100);
    for withdraw in ["hold", "cancel"] {
        let mut daemon =
            Process::daemon(&format!("withdraw = '{withdraw}'\n{}", engine::transparency::UNMATCHED_BINDINGS));
        daemon.wait_for("grabbed");
        let mut libinput = Libinput::start();
        touch.play(SCRIPT);
        assert_eq!(events(&mut libinput), direct, "{withdraw}");
    }
}

#[test]
#[ignore = "needs the guest"]
fn one_user_cannot_fill_the_places_of_another() {
    const ADDRESS: &str = "unix:path=/tmp/private-bus";
    let _bus = Process::private_bus(ADDRESS);
    let mut daemon = Process::daemon_with("access_group = 'first'", &format!("--bus {ADDRESS}"));
    daemon.wait_for("serving");
    let list_devices = || {
        let connection = zbus::block_on(zbus::connection::Builder::address(ADDRESS).build()).unwrap();
        zbus::block_on(connection.call_method(Some(ipc::NAME), ipc::PATH, Some(ipc::NAME), "ListDevices", &()))
            .map(|_| connection)
    };
    let mut roots: Vec<_> = (0..100).map(|_| list_devices().unwrap()).collect();
    assert!(list_devices().unwrap_err().to_string().contains("LimitsExceeded"));
    Process::start(&as_user("first", &format!("gestured monitor --bus {ADDRESS}"))).wait_for("watching");

    // An agent that is refused comes in when there is room, with a config larger than any other call may be.
    let binding = format!("[[bind]] # {}\ngesture = 'tap'\nkeys = 'a'\n", "-".repeat(1300));
    std::fs::write("/tmp/large.toml", binding.repeat(1000)).unwrap();
    let mut agent = Process::start(&format!("gestured agent --config /tmp/large.toml --bus {ADDRESS}"));
    agent.wait_for("found the daemon");
    std::thread::sleep(std::time::Duration::from_secs(3));
    roots.truncate(50);
    eventually("the agent's bindings", || {
        shell(&format!("gestured doctor --bus {ADDRESS}")).1.contains("with 1000 bindings").then_some(())
    });

    let (_, report) = shell(&as_user("second", &format!("gestured doctor --bus {ADDRESS}")));
    assert_eq!(report.lines().filter(|line| !line.starts_with("gestured:")).count(), 2, "{report}");
    assert!(report.contains("the daemon refused"), "{report}");
}

#[test]
#[ignore = "needs the guest"]
fn the_switch_that_keeps_touch_mode_goes_with_a_real_pointer_and_silences_no_keyboard() {
    let has_switch = |wanted| {
        eventually("the switch", || {
            (must("cat /proc/bus/input/devices").contains("gestured tablet switch") == wanted).then_some(())
        })
    };
    let _mouse = crate::rig::plug_mouse();
    must("udevadm settle");
    let mut daemon = Process::daemon("bind = [{ gesture = 'hold', button = 'right' }]");
    let _touch = Touch::plug("screen");
    daemon.wait_for("grabbed");
    has_switch(false);
    let builder = evdev::uinput::VirtualDevice::builder().unwrap().name("Test Keys").input_id(evdev::InputId::new(
        evdev::BusType::BUS_I8042,
        1,
        1,
        1,
    ));
    let mut keys =
        builder.with_keys(&(1..120).map(KeyCode).collect::<evdev::AttributeSet<_>>()).unwrap().build().unwrap();
    let mut libinput = Libinput::start();
    let rules = UdevRules::new(r#"ATTRS{name}=="Test Mouse", ENV{LIBINPUT_IGNORE_DEVICE}="1""#);
    must("udevadm trigger --settle --subsystem-match=input");
    libinput.until("tablet-mode state 1");
    keys.emit(&[1, 0].map(|down| InputEvent::new(1, KeyCode::KEY_VOLUMEUP.0, down))).unwrap();
    libinput.until("KEY_VOLUMEUP");
    drop(rules);
    must("udevadm trigger --settle --subsystem-match=input");
    has_switch(false);
}
