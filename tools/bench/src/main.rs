//! The benchmarks behind `make bench`. `docs/figures.md` gives their method.

mod changes;
mod following;
mod libraries;
mod live;
#[allow(dead_code, unused_imports, reason = "the kernel tests use the rest")]
#[path = "../../../tests/kernel/rig/mod.rs"]
mod rig;
mod scaling;
mod subscribers;
mod transparency;
mod work;

fn main() {
    let rounds = || std::env::args().nth(2).map_or(1, |rounds| rounds.parse().unwrap());
    match std::env::args().nth(1).as_deref() {
        Some("host") => {
            libraries::compare();
            scaling::measure();
            changes::measure();
        }
        Some("changes") => changes::measure(),
        Some("subscribers") => println!("{:.0} ns a frame and subscriber", subscribers::serving(50) / 50.0),
        Some("transparency") => transparency::measure(),
        Some("libraries") => libraries::compare(),
        Some("live") => live::compare(rounds()),
        Some("following") => following::compare(rounds()),
        Some("forward") => live::forward(),
        _ => eprintln!(
            "usage: gestured-bench host|changes|subscribers|libraries|live [ROUNDS]|following [ROUNDS]|transparency"
        ),
    }
}
