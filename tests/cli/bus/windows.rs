//! Applications in windows, and the regions behind one that rejects.

use super::rig::*;
use zbus::Variant;

const WINDOW: &str = " --app Viewer --window 400,200,800,400";
const TAPS: &str = "down 50,100; wait 50; up; wait 500; down 110,60; wait 50; up; wait 500; down 290,140; wait 50; up";

fn region(rectangle: (i32, i32, i32, i32), placement: &str) -> Vec<(&'static str, Variant<'_>)> {
    vec![("rectangle", Variant::new(rectangle)), ("placement", placement.into()), ("tags", vec!["all"].into())]
}

fn starts<T: TryFrom<zbus::OwnedVariant, Error: std::fmt::Debug>>(signals: &[Signal], key: &str) -> Vec<T> {
    signals.iter().filter(|signal| signal.member == "Start").map(|signal| signal.get(key)).collect()
}

#[test]
fn an_application_gets_what_begins_in_its_focused_window() {
    let bus = Bus::new();
    let _server = bus.serve_with("screen 800x400", TAPS, "", WINDOW);
    let (mut viewer, mut in_region, mut other) = (bus.peer(), bus.peer(), bus.peer());
    in_region.call("ChangeRegions", &vec![("put", 1u32, dictionary(&region((700, 300, 900, 900), "window")))]).unwrap();
    let before = nix::time::ClockId::CLOCK_MONOTONIC.now().map(std::time::Duration::from).unwrap();
    viewer.subscribe("tap", &[("app", "viewer".into()), ("mode", "observe".into())]);
    in_region.subscribe("tap", &[("app", "view*".into()), ("tags", vec!["all"].into()), ("mode", "observe".into())]);
    other.subscribe("tap", &[("app", "editor".into())]);
    let rounded = |places: Vec<(f64, f64)>| places.iter().map(|(x, y)| [x.round(), y.round()]).collect::<Vec<_>>();
    let signals = viewer.rest();
    assert_eq!(rounded(starts(&signals, "in_window")), [[40.0, 40.0], [760.0, 360.0]]);
    assert!(u128::from(signals[0].get::<u64>("time")) > before.as_micros());
    assert_eq!(rounded(starts(&in_region.rest(), "local")), [[760.0, 360.0]]);
    assert!(other.rest().is_empty());
}

#[test]
fn on_a_touchpad_it_gets_all_while_it_has_the_focus() {
    let bus = Bus::new();
    let _server = bus.serve_with("pad", "down 20,30 40,30; wait 50; up", "", WINDOW);
    let (mut viewer, mut other) = (bus.peer(), bus.peer());
    viewer.subscribe("tap", &[("app", "viewer".into()), ("mode", "take".into())]);
    other.subscribe("tap", &[("app", "editor".into()), ("priority", 9.into())]);
    assert_eq!((story(&viewer.rest()), other.rest().len()), ("Start* Finish*".into(), 0));
}

#[test]
fn a_desktop_that_cannot_tell_is_a_named_error_and_idle_options_are_logged() {
    let bus = Bus::new();
    let _server = bus.serve(TAPS, "");
    let mut peer = bus.peer();
    let refusal = peer.call("Subscribe", &dictionary(&[("app", "viewer".into())])).unwrap_err();
    assert_eq!(refusal, "WindowsUnknown");
    let bounds = Variant::new((9.0, 0.0, 1.0, 5.0));
    let unknown = [("controls", vec!["zoom"].into()), ("regions", vec![4u32].into()), ("devices", vec![7u32].into())];
    peer.subscribe("drag", &[&unknown[..], &[("coast_bounds", bounds)]].concat());
    peer.rest();
    let log = std::fs::read_to_string(bus.folder.0.path().join("daemon-log")).unwrap();
    for hint in ["no control \"zoom\"", "region 4", "no device 7", "without \"coast_ms\"", "is inverted"] {
        assert!(log.contains(hint), "{hint}: {log}");
    }
}

#[test]
fn a_rejected_gesture_goes_to_the_parent_and_then_behind() {
    let bus = Bus::new();
    let _server = bus.serve("down 110,60; wait 50; up; wait 3000; down 700,300; wait 50; up", "");
    let (mut behind, mut front) = (bus.peer(), bus.peer());
    let area = region((0, 0, 200, 200), "mm");
    behind.call("ChangeRegions", &vec![("put", 1u32, dictionary(&area))]).unwrap();
    let child = [&area[..], &[("parent", 1u32.into())]].concat();
    front.call("ChangeRegions", &vec![("put", 1u32, dictionary(&area)), ("put", 2, dictionary(&child))]).unwrap();
    behind.subscribe("tap", &[("tags", vec!["all"].into()), ("mode", "take".into())]);
    let subscription = front.subscribe("tap", &[("tags", vec!["all"].into()), ("deadline_ms", 10_000.into())]);
    for expected in [2u32, 1] {
        let start = std::iter::from_fn(|| front.next()).find(|signal| signal.member == "Start").unwrap();
        assert_eq!((start.get::<u32>("region"), start.owned), (expected, true));
        front.call("Reject", &(subscription, start.get::<u64>("hand"))).unwrap();
    }
    assert_eq!(story(&behind.rest()), "Start* Finish*");
}
