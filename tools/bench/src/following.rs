//! A frame's way to a desktop that follows the fingers, beside its way to a subscriber. This part runs in the guest.
//!
//! A listener takes the place of GNOME's extension, so that the time that a desktop takes to draw is left out.

use crate::live::{PANEL, PAUSE, SETTLING, Schedule, frames, row};
use crate::rig::{Process, Touch};
use ipc::{Bus, Incoming, Link, NAME, PATH};
use mtdev_compat::Event;
use std::collections::HashMap;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, OnceLock};
use std::thread::sleep;
use std::time::{Duration, Instant};
use zbus::{Message, Variant};

const ADDRESS: &str = "unix:path=/tmp/bench-bus";
const BINDING: &str = "bind = [{ gesture = 'drag', fingers = 2, follow = 'workspaces' }]";
const REPORT: &str = r#"{"abilities": ["slide-workspaces"]}"#;
const FRAMES: usize = 600;
/// The gesture is under way after these.
const LEAD: usize = 50;

/// Tells when each update has arrived, as a call or as a signal.
fn listen() -> (Link, Receiver<Instant>) {
    let (own_link, (arrivals, arrived)) = (Arc::new(OnceLock::<Link>::new()), channel());
    let link = own_link.clone();
    let hear = move |incoming| {
        let (Incoming::Message(message), now) = (incoming, Instant::now()) else { return true };
        let header = message.header();
        let member = header.member().map_or("", |member| member.as_str());
        if message.message_type() == zbus::message::Type::MethodCall {
            let reply = Message::method_return(&header);
            link.wait().send(if member == "GetReport" { reply.build(&REPORT) } else { reply.build(&()) });
        }
        !["Obey", "Update"].contains(&member) || arrivals.send(now).is_ok()
    };
    let link = Link::open(Bus::Address(ADDRESS.into()), Some("org.gnome.Shell"), hear).unwrap();
    (own_link.get_or_init(|| link).clone(), arrived)
}

/// The median time to the arrival, and the programs' CPU a frame, in instructions.
fn play(touch: &mut Touch, arrived: &Receiver<Instant>, programs: &[&Process]) -> [f64; 2] {
    let frames = frames();
    let mut time = |frame: &Vec<Event>| {
        sleep(PAUSE);
        arrived.try_iter().for_each(drop);
        let started = Instant::now();
        touch.send(frame);
        Some(arrived.recv_timeout(Duration::from_millis(100)).ok()? - started)
    };
    let cpu = || programs.iter().map(|program| Schedule::of(program).running).sum::<Duration>();
    frames[..LEAD].iter().filter_map(&mut time).for_each(drop);
    let before = cpu();
    let mut times: Vec<_> = frames[LEAD..LEAD + FRAMES].iter().filter_map(&mut time).collect();
    let spent = cpu() - before;
    assert!(times.len() > FRAMES * 9 / 10, "only {} updates arrived", times.len());
    times.sort();
    [times[times.len() / 2], spent / FRAMES as u32].map(|time| time.as_nanos() as f64)
}

pub fn compare(rounds: usize) {
    let bus = Process::private_bus(ADDRESS);
    sleep(SETTLING);
    let (link, arrived) = listen();
    println!("\n{:<40}{:>9}{:>9}{:>8}", "live, the desktop follows", "ours", "signal", "ratio");
    for _ in 0..rounds {
        let [followed, signalled] = [BINDING, ""].map(|config| {
            let mut touch = Touch::plug(PANEL);
            let mut daemon =
                Process::daemon_with(&format!("withdraw = 'never'\n{config}"), &format!("--bus {ADDRESS}"));
            daemon.wait_for("serving");
            let session = format!("XDG_CURRENT_DESKTOP=GNOME DBUS_SESSION_BUS_ADDRESS={ADDRESS}");
            let mut agent = Process::start(&format!("env {session} gestured agent --bus {ADDRESS}"));
            agent.wait_for("found the daemon");
            if config.is_empty() {
                let options = HashMap::from([("kinds", Variant::from(vec!["touch"])), ("mode", "observe".into())]);
                link.send(Message::method_call(PATH, "Subscribe").destination(NAME).interface(NAME).build(&options));
            }
            sleep(SETTLING);
            play(&mut touch, &arrived, &[&daemon, &agent, &bus])
        });
        row("median instructions to the arrival", [followed[0], signalled[0]]);
        row("those of daemon, agent and bus", [followed[1], signalled[1]]);
    }
}
