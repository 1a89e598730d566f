//! What the agent costs while nobody touches anything.

use crate::rig::must;
use crate::tablet::{Tablet, noting};
use std::time::Duration;

/// The sum of a field over the agent's threads.
fn total(field: &str) -> u64 {
    let lines = must(&format!("cat /proc/$(pgrep -f '^[^ ]*gestured agent')/task/*/status | grep '{field}:'"));
    lines.split_whitespace().flat_map(str::parse::<u64>).sum()
}

pub fn the_agent_sleeps(tablet: &mut Tablet) {
    let conditional = noting("conditional", "gesture = 'tap', fingers = 3, modifiers = 'ctrl', title = '*'");
    tablet.configure("", &[conditional]);
    // The agent looks again a moment after a device has come.
    std::thread::sleep(Duration::from_secs(3));
    let before = total("^voluntary_ctxt_switches");
    std::thread::sleep(Duration::from_secs(12));
    let wakings = total("^voluntary_ctxt_switches") - before;
    let threads = total("Threads").isqrt();
    let [own, resident] = ["RssAnon", "VmRSS"].map(|field| total(field) / threads);
    println!("        {wakings} wakings in 12 s, {threads} threads, {own} kB of its own, {resident} kB resident");
    assert_eq!(wakings, 0);
}
