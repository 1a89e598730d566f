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
/// Less than any leak in each cycle would make, since the smallest block has 24 bytes.
const MOST_GROWTH_BYTES: i64 = 1024;

#[derive(Clone, Copy, Debug)]
struct Usage {
    heap_bytes: i64,
    own_kb: i64,
    descriptors: usize,
}

impl Usage {
    fn of(daemon: &Process) -> Self {
        // `RssAnon` will not do: the kernel adds a thread's pages to it late, up to 64 at a time.
        let mappings = std::fs::read_to_string(daemon.folder().join("smaps")).unwrap();
        let own = mappings.lines().filter_map(|line| line.strip_prefix("Anonymous:")?.split_whitespace().next());
        Self {
            heap_bytes: bytes_in_use(),
            own_kb: own.map(|kb| kb.parse::<i64>().unwrap()).sum(),
            descriptors: daemon.folder().join("fd").read_dir().unwrap().count(),
        }
    }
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
            usage.push(Usage::of(&daemon));
            println!("cycle {cycle}: {:?}", usage[usage.len() - 1]);
        }
    }
    // A look can catch the daemon in the middle of a scan for devices.
    let least = |looks: &[Usage]| *looks.iter().min_by_key(|look| look.heap_bytes).unwrap();
    let (first, last) = (least(&usage[..2]), least(&usage[usage.len() - 2..]));
    assert!(first.heap_bytes > 0 && last.heap_bytes <= first.heap_bytes + MOST_GROWTH_BYTES);
    assert!(last.descriptors <= first.descriptors);
    // Blocks move about the heap and touch more of its pages.
    assert!(last.own_kb <= first.own_kb + first.heap_bytes / 1024 / 2);

    let mut keyboard = Reader::named("gestured keyboard");
    let mut touch = Touch::plug("screen");
    daemon.wait_for("grabbed");
    touch.play("down 60,40 80,40 100,40 120,40; move -40,0 in 250; up");
    assert_eq!(keyboard.keys_until("-Z"), "+Z -Z");
}
