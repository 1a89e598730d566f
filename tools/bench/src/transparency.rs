//! Plays recordings under bindings that never match, and counts how the twin's stream differs from the device's.

use config::Config;
use engine::transparency::{Comparison, Difference, UNMATCHED_BINDINGS};
use engine::{Engine, Place};
use recording::{Item, Recording};
use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

const USUAL_BINDING: &str =
    "bind = [{ gesture = 'swipe', fingers = '3+', device = 'any', min_mm = 10000, keys = 'a' }]";

fn compare(file: &Path, description: Option<&Path>, config: Config) -> (Vec<Difference>, Duration) {
    let (mut engine, mut comparison) = (Engine::new(config), None);
    for item in Recording::open(file, description.map(|path| Recording::description_in(path).unwrap())).unwrap() {
        match (item.unwrap(), &mut comparison) {
            (Item::Device(_, device), None) => {
                let id = engine.add_device(*device, Place::default(), &mut ()).unwrap();
                comparison = Comparison::new(&mut engine, id);
            }
            (Item::Event(_, time, event), Some(comparison)) => comparison.push(&mut engine, time, event),
            _ => {}
        }
    }
    let mut comparison = comparison.unwrap();
    (comparison.finish(&mut engine), comparison.longest_delay)
}

/// Each line of standard input is a recording, and then perhaps its description.
pub fn measure() {
    let lines: Vec<_> = std::io::stdin().lines().map(Result::unwrap).collect();
    for (withdraw, bindings, name) in [
        ("cancel", UNMATCHED_BINDINGS, "every count"),
        ("hold", USUAL_BINDING, "three fingers"),
        ("hold", UNMATCHED_BINDINGS, "every count"),
    ] {
        let (mut differing, mut longest) = (BTreeMap::<_, Vec<_>>::new(), Duration::ZERO);
        for line in &lines {
            let mut paths = line.split('\t').map(Path::new);
            let config = Config::parse(&format!("withdraw = '{withdraw}'\n{bindings}")).unwrap();
            let (differences, delay) = compare(paths.next().unwrap(), paths.next(), config);
            longest = longest.max(delay);
            differences.into_iter().for_each(|difference| differing.entry(difference).or_default().push(line));
        }
        println!(
            "{withdraw}, bindings of {name}: {} recordings, longest delay {} ms",
            lines.len(),
            longest.as_millis()
        );
        for (difference, files) in differing {
            println!("    {difference:?} differ in {}, such as {}", files.len(), files[0]);
        }
    }
}
