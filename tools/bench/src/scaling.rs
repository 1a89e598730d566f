//! How cost grows with contacts, regions, subscribers, bindings and the length of a recording.

use crate::libraries::{Order, SCREEN, recognition, tracking};
use crate::subscribers::serving;
use crate::work::{gesture, quickest, taps};
use libgesture::*;
use std::io::Write;
use std::process::{Command, Stdio};
use test_kit::{Moment, Panel};

pub fn measure() {
    println!("\n{:<40}{:>9}{:>9}{:>8}", "ns a frame", "a tenth", "all", "growth");
    let row = |work: &str, all: usize, measure: &dyn Fn(usize) -> f64| {
        let (few, many) = (measure(all / 10), measure(all));
        println!("{:<40}{few:>9.0}{many:>9.0}{:>7.1}×", format!("{all} {work}"), many / few);
    };
    let (drag, taps) = (gesture(2), taps());
    row("contacts, tracked", 40, &|count| tracking(count, Order::Kept));
    row("contacts, shuffled and tracked", 40, &|count| tracking(count, Order::Shuffled));
    row("contacts, recognised", 40, &|count| recognition(&gesture(count), |_| {}));
    row("regions, a drag routed", 1000, &|count| routing(&drag, count, 1));
    row("regions, taps routed", 1000, &|count| routing(&taps, count, 1));
    row("regions, one of them moved", 1000, &moving_a_region);
    row("subscribers, a drag routed", 50, &|count| routing(&drag, 0, count));
    row("subscribers, served over D-Bus", 50, &serving);
    row("bindings, a drag replayed", 1000, &|count| replay(&drag, count, 50).nanoseconds_a_frame);
    row("bindings, taps replayed", 1000, &|count| replay(&taps, count, 20).nanoseconds_a_frame);
    let [short, long] = [5, 500].map(|megabytes| replay(&drag, 10, megabytes).peak_kb);
    println!("\npeak memory of a replay: {short} kB for 5 MB, {long} kB for 500 MB");
}

fn tile(number: usize) -> RegionChange {
    let min = Point::new((number % 10 * 80) as f32, (number / 10 % 10 * 40) as f32);
    let mut region = Region::new(Shape::Rectangle(Rect { min, max: min + Vector::new(80.0, 40.0) }));
    region.tags = vec!["tile".into()];
    RegionChange::Put(RegionId(number as u64), region)
}

fn moving_a_region(regions: usize) -> f64 {
    let mut tree = RegionTree::default();
    tree.change((0..regions).map(tile)).unwrap();
    quickest(1000, |_| (0..1000).filter(|number| tree.change([tile(number % regions)]).is_ok()).count())
}

fn routing(moments: &[Moment], regions: usize, subscribers: usize) -> f64 {
    let mut router = Router::default();
    router.set_surface(SCREEN, Thresholds::default());
    router.regions_mut().change((0..regions).map(tile)).unwrap();
    for _ in 0..subscribers {
        let mut layer = Layer::new(Tier::Application, Kinds::ALL);
        layer.treatment = Treatment::Observe;
        layer.tags.extend((regions > 0).then(|| "tile".into()));
        router.add_layer(layer);
    }
    let mut deliveries = Vec::new();
    let mut delivered = 0;
    let cost = recognition(moments, |reports| {
        deliveries.clear();
        for report in reports {
            router.push(report, &mut deliveries);
        }
        delivered += deliveries.len();
    });
    assert!(delivered > 0);
    cost
}

struct Replayed {
    nanoseconds_a_frame: f64,
    peak_kb: u64,
}

/// Pipes a recording of this many megabytes through the program.
fn replay(moments: &[Moment], bindings: usize, megabytes: usize) -> Replayed {
    let folder = tempfile::tempdir().unwrap();
    let binding = |number: usize| {
        let gesture = ["swipe", "pinch", "rotate", "tap", "hold"][number % 5];
        let fingers = 2 + number / 5 % 4;
        format!(
            "[[bind]]\ngesture = '{gesture}'\nfingers = {fingers}\narea = [0, 0, 1, 0.{}]\nkeys = 'a'\n",
            5000 + number
        )
    };
    std::fs::write(folder.path().join("config"), (0..bindings).map(binding).collect::<String>()).unwrap();
    let mut panel = Panel::new("screen 800x400");
    let mut moments = moments.to_vec();
    let mut command = Command::new("time");
    command.args("-o usage -f %U/%M gestured replay - --config config --show actions".split(' '));
    let mut program = command.current_dir(&folder).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let mut input = program.stdin.take().unwrap();
    let mut frames = 0;
    let mut written = 0;
    input.write_all(panel.evemu_description().as_bytes()).unwrap();
    while written < megabytes * 1_000_000 {
        let events = panel.evemu_events(&moments);
        input.write_all(events.as_bytes()).unwrap();
        frames += moments.len();
        written += events.len();
        for moment in &mut moments {
            moment.ms += 60_000;
        }
    }
    drop(input);
    assert!(program.wait().unwrap().success());
    let usage = std::fs::read_to_string(folder.path().join("usage")).unwrap();
    let (seconds, peak_kb) = usage.trim().split_once('/').unwrap();
    Replayed {
        nanoseconds_a_frame: seconds.parse::<f64>().unwrap() * 1e9 / frames as f64,
        peak_kb: peak_kb.parse().unwrap(),
    }
}
