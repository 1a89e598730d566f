//! Subscribers and agents that stall, configs that move, and the way out.

use super::agent::{read, start_agent_in, wait_for_status};
use super::rig::*;
use serde_json::json;
use test_kit::wait_until;
use zbus::block_on;

const SWIPE: &str = "down 100,100 120,100; move 40,0 in 300; up";
/// The bindings lie below a shell's subscription, so this fires only for a tap that none has kept.
const MARKER: &str = "bind = [{ name = 'tap', gesture = 'tap', keys = 'a' }]";

/// The names of the bindings or else the owners that take hands, until the service ends.
fn takers(observer: &mut Peer, mut after_each: impl FnMut(usize)) -> Vec<String> {
    let mut takers = Vec::new();
    while let Some(signal) = observer.next() {
        if signal.member == "Claimed" {
            takers.push(signal.get(if signal.details.contains_key("binding") { "binding" } else { "owner" }));
            after_each(takers.len());
        }
    }
    takers
}

fn observe(bus: &Bus) -> Peer {
    let observer = bus.peer();
    observer.subscribe("flick", &[("mode", "observe".into()), ("claims", true.into())]);
    observer
}

#[test]
fn a_stopped_learn_keeps_no_touch_and_learns_when_it_goes_on() {
    let bus = Bus::new();
    let (tap, corner) = ("down 100,100; wait 60; up", "down 100,100; move 0,60 in 300; move 60,0 in 300; up");
    let _daemon = bus.serve(&format!("{tap}; wait 1000; {tap}; wait 1500; {corner}; wait 500; {tap}"), MARKER);
    let mut command = bus.folder.command(&format!("learn corner --config learned --bus {}", bus.address));
    let log = std::fs::File::create(bus.folder.0.path().join("learning")).unwrap();
    let mut learn = Running(command.stderr(log).stdout(std::process::Stdio::null()).spawn().unwrap());
    wait_until("learn to listen", || read(&bus, "learning").contains("draw the shape now"));
    learn.signal("STOP");
    let takers = takers(&mut observe(&bus), |count| {
        if count == 1 {
            learn.signal("CONT");
        }
    });
    // The first tap went to the desktop, because it was over by the time that learn had failed to answer.
    assert!(matches!(&takers[..], [second, corner, ..] if second == "tap" && corner.starts_with(':')), "{takers:?}");
    assert!(learn.0.wait().unwrap().success() && read(&bus, "learned").contains("corner"));
    assert!(read(&bus, "daemon-log").contains("has stopped reading"));
}

#[test]
fn what_fired_while_the_agent_stalled_is_not_run_later() {
    let bus = Bus::new();
    let script =
        format!("{SWIPE}; wait 200; {SWIPE}; wait 200; {SWIPE}; wait 1500; down 9,99; wait 50; up; wait 1500; {SWIPE}");
    let _daemon = bus.serve(&script, MARKER);
    let config = "bind = [{ name = 'count', gesture = 'swipe', fingers = 2, shell = 'echo ran >>fired' }]";
    let agent = start_agent_in(&bus, config, &[]);
    wait_for_status(&bus.peer(), "/bindings", json!(2));
    agent.signal("STOP");
    let takers = takers(&mut observe(&bus), |count| {
        if count == 4 {
            agent.signal("CONT");
        }
    });
    assert_eq!(takers, ["count", "count", "count", "tap", "count"]);
    wait_until("the last command", || !read(&bus, "fired").is_empty());
    assert_eq!(read(&bus, "log").matches("\"count\" is dropped, because it is over 1s late").count(), 3);
    assert_eq!(read(&bus, "fired"), "ran\n");
}

#[test]
fn the_users_config_is_followed_through_links_and_deletion() {
    let bus = Bus::new();
    let _daemon = bus.serve(SWIPE, "");
    let bindings = |count| format!("bind = [{}]", "{ gesture = 'tap', keys = 'a' },".repeat(count));
    let _agent = start_agent_in(&bus, &bindings(1), &[]);
    let (peer, path) = (bus.peer(), |name| bus.folder.0.path().join(name));
    wait_for_status(&peer, "/bindings", json!(1));
    std::fs::remove_file(path("user.toml")).unwrap();
    wait_for_status(&peer, "/bindings", json!(0));
    std::fs::create_dir(path("dotfiles")).unwrap();
    std::os::unix::fs::symlink("dotfiles/gestures", path("user.toml")).unwrap();
    for count in [2, 3] {
        std::fs::write(path("dotfiles/gestures"), bindings(count)).unwrap();
        wait_for_status(&peer, "/bindings", json!(count));
    }
}

#[test]
fn the_user_is_told_how_to_resume() {
    type Notification = (String, u32, String, String, String, Vec<String>, Details, i32);
    let bus = Bus::new();
    let corners = "down 9,9 790,9; wait 3100; up";
    let _daemon = bus.serve(&format!("{corners}; wait 300; {corners}"), "");
    let mut notifications = bus.peer();
    block_on(notifications.connection.request_name("org.freedesktop.Notifications")).unwrap();
    let _agent = start_agent_in(&bus, "", &[]);
    wait_for_status(&notifications, "/desktop/knows_focus", json!(false));
    let _observer = observe(&bus);
    let [suspended, resumed] = [(); 2].map(|()| {
        let call = notifications.next_call("Notify");
        block_on(notifications.connection.reply(&call.header(), &7u32)).unwrap();
        call.body().deserialize::<Notification>().unwrap()
    });
    assert!(suspended.3 == "Gestures are suspended" && suspended.4.contains("each top corner"), "{suspended:?}");
    assert_eq!((resumed.1, &*resumed.3), (7, "Gestures work again"));
}
