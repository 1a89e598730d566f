//! Everything that can go wrong, many times over.

use crate::allocation::{bytes_in_use, start_counting};
use crate::rig::{CONFIG, Process, Reader, Touch, eventually};
use nix::sys::signal::Signal;

const ADDRESS: &str = "unix:path=/tmp/soak-bus";
const BINDINGS: &str = "bind = [
    { gesture = 'swipe', fingers = 3, hold_keys = 'alt' },
    { gesture = 'swipe', fingers = 4, keys = 'z' },
]";
const CYCLES: usize = 700;
/// By now every buffer and thread has been used.
const WARM: usize = 50;
const MOST_GROWTH_KB: u64 = 32;

/// The kB of own memory in each mapping that has any, which tells a heap from a stack when memory has grown.
/// `RssAnon` will not do: the kernel adds a thread's pages to it late, up to 64 at a time.
fn own_memory_by_mapping(daemon: &Process) -> Vec<u64> {
    let mappings = std::fs::read_to_string(daemon.folder().join("smaps")).unwrap();
    let own = mappings.lines().filter_map(|line| line.strip_prefix("Anonymous:")?.split_whitespace().next());
    own.map(|kb| kb.parse().unwrap()).filter(|kb| *kb > 0).collect()
}

#[test]
#[ignore = "needs the guest"]
fn plugging_reloading_and_losing_subscribers_and_the_bus_leak_nothing() {
    let mut bus = Process::private_bus(ADDRESS);
    let mut daemon = Process::daemon_in(&start_counting(), BINDINGS, &format!("--bus {ADDRESS}"));
    daemon.wait_for("serving");
    let (mut subscribers, mut usage) = (Vec::new(), Vec::new());
    for cycle in 1..=CYCLES {
        let mut touch = Touch::plug(["screen", "screen protocol-a"][cycle % 2]);
        daemon.wait_for("grabbed");
        touch.play("down 60,40 80,40 100,40; move -40,0 in 50");
        daemon.wait_for("fired");
        match cycle % 25 {
            1 | 2 => {
                subscribers.push(Process::start(&format!("gestured monitor --bus {ADDRESS}")));
                subscribers.last_mut().unwrap().wait_for("watching");
            }
            3 => subscribers[0].signal(Signal::SIGSTOP),
            5 | 15 => std::fs::write(CONFIG, format!("{BINDINGS}\n# {cycle}")).unwrap(),
            10 => daemon.signal(Signal::SIGHUP),
            20 => subscribers.clear(),
            22 if cycle % 50 == 22 => {
                drop(bus);
                bus = Process::private_bus(ADDRESS);
                daemon.wait_for("serving");
            }
            _ => {}
        }
        drop(touch);
        daemon.wait_for("removed");
        if cycle % WARM == 0 {
            eventually("no key to be down", || (Reader::named("gestured keyboard").keys_down() == 0).then_some(()));
            let memory = own_memory_by_mapping(&daemon);
            println!("cycle {cycle}: {} bytes in use, and {memory:?}", bytes_in_use());
            usage.push((memory.iter().sum::<u64>(), daemon.folder().join("fd").read_dir().unwrap().count()));
        }
    }
    println!("kB of own memory and descriptors after every {WARM} cycles: {usage:?}");
    let usage = [usage[0], usage[usage.len() - 1]];
    assert!(usage[1].0 <= usage[0].0 + MOST_GROWTH_KB && usage[1].1 <= usage[0].1, "{usage:?}");

    let mut keyboard = Reader::named("gestured keyboard");
    let mut touch = Touch::plug("screen");
    daemon.wait_for("grabbed");
    touch.play("down 60,40 80,40 100,40 120,40; move -40,0 in 250; up");
    assert_eq!(keyboard.keys_until("-Z"), "+Z -Z");
}
