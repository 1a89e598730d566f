//! Lassos, coasting, controls and modes over D-Bus.

use super::rig::*;
use zbus::Variant;

#[test]
fn a_stroke_has_its_name_and_a_loop_the_regions_in_it() {
    let bus = Bus::new();
    let script = "down 90,90; move 0,60 in 99; move 60,0 in 99; move 0,-60 in 99; move -58,0 in 99; up; wait 99; down 9,99; move 20,45 in 99; move 20,-45 in 99; up";
    let _server = bus.serve(script, "stroke = [{ name = 'vee', points = '0,0 50,100 100,0' }]");
    let mut peer = bus.peer();
    let [inside, outside] =
        [100, 300].map(|x| [("rectangle", Variant::new((x, 100, 20, 20))), ("placement", "mm".into())]);
    peer.call("ChangeRegions", &vec![("put", 5u32, dictionary(&inside)), ("put", 6, dictionary(&outside))]).unwrap();
    peer.subscribe("stroke", &[("lasso", true.into()), ("mode", "take".into())]);
    let signals = peer.rest();
    assert_eq!(story(&signals), "Start* Finish* Start* Finish*");
    assert_eq!((signals[1].get::<Vec<u32>>("encloses"), signals[3].get::<String>("stroke")), (vec![5], "vee".into()));
}

#[test]
fn a_drag_coasts_onto_an_anchor_before_it_finishes() {
    let bus = Bus::new();
    let _server = bus.serve("down 100,100; move 60,0 in 300; up", "");
    let mut peer = bus.peer();
    peer.subscribe(
        "drag",
        &[("mode", "take".into()), ("coast_ms", 100.into()), ("coast_anchors", vec![(190.0, 100.0)].into())],
    );
    let signals = peer.rest();
    assert_eq!((story(&signals), travelled(&signals)), ("Start* Update* Finish*".into(), 90.0));
    assert!(signals[signals.len() - 2].get::<bool>("coasting"));
}

#[test]
fn a_control_and_the_mode_can_be_followed() {
    let config =
        "mode = [{ name = 'view' }]\ncontrol = [{ name = 'zoom', feed = [{ gesture = 'pinch', mode = 'view' }] }]";
    let bus = Bus::new();
    let _server = bus.serve("down 9,9; up; wait 1000; down 100,100 150,100; pinch 2 in 300; up", config);
    let mut peer = bus.peer();
    assert_eq!(peer.call("ListControls", &()).unwrap().body().deserialize::<Vec<String>>().unwrap(), ["zoom"]);
    peer.call("Subscribe", &dictionary(&[("controls", vec!["zoom"].into()), ("follow_modes", true.into())])).unwrap();
    assert_eq!(peer.call("SetMode", &"edit").unwrap_err(), "InvalidArgs");
    peer.call("SetMode", &"view").unwrap();
    assert_eq!(peer.call("GetMode", &()).unwrap().body().deserialize::<String>().unwrap(), "view");
    let signals = peer.rest();
    let last = signals.last().unwrap();
    assert_eq!((story(&signals), last.get::<String>("phase")), ("ModeChanged Control".into(), "finish".into()));
    assert!((last.get::<f64>("total") - 2f64.ln()).abs() < 1e-3);
}

#[test]
fn tip_taps_go_only_to_those_who_name_them() {
    let script =
        "down 150,100; wait 400; down 130,100; wait 60; up 1; wait 150; down 170,100; wait 60; up 1; wait 100; up";
    let bus = Bus::new();
    let server = bus.serve(script, "");
    let mut peer = bus.peer();
    peer.subscribe("tip-tap", &[("mode", "take".into()), ("min_fingers", 2.into())]);
    let signals = peer.rest();
    assert_eq!(story(&signals), "Start* Finish* Start* Finish*");
    assert_eq!([1, 3].map(|index| signals[index].get::<String>("direction")), ["left", "right"]);
    drop(server);

    let bus = Bus::new();
    let _server = bus.serve(script, "");
    let mut peer = bus.peer();
    peer.call("Subscribe", &dictionary(&[("mode", "observe".into())])).unwrap();
    let signals = peer.rest();
    assert!(!signals.is_empty() && signals.iter().all(|signal| signal.get::<u32>("fingers") == 1));
}
