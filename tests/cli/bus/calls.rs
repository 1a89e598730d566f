//! Introspection, limits and bad calls.

use super::rig::*;
use crate::program::Outcome;
use std::process::Command;
use zbus::Variant;

const XML: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/org.gestured.Gestures1.xml");
const TAP: &str = "down 9,9; wait 50; up";
/// Outlasts any test.
const LONG: &str = "down 9,9; wait 600000; up";

/// `UPDATE_FIXTURES=1` writes the file anew.
#[test]
fn the_running_service_matches_the_xml_in_the_repository() {
    let bus = Bus::new();
    let _server = bus.serve(TAP, "");
    let gdbus = |arguments: &str| {
        Outcome::of(Command::new("gdbus").args(arguments.split(' ')).args(["--address", &bus.address, "--dest", NAME]))
            .success()
    };
    let served = gdbus(&format!("introspect --xml --object-path {PATH}"));
    if std::env::var_os("UPDATE_FIXTURES").is_some() {
        std::fs::write(XML, &served).unwrap();
    }
    assert_eq!(served, std::fs::read_to_string(XML).unwrap());
    assert!(gdbus("introspect --recurse --object-path /").contains("Subscribe(in  a{sv} options"));
    let devices = gdbus(&format!("call --object-path {PATH} --method {NAME}.ListDevices"));
    assert!(
        devices.contains("'name': <'Test Touchscreen'>") && devices.contains("'size': <(800.0, 400.0)>"),
        "{devices}"
    );

    let mut peer = bus.peer();
    peer.subscribe("tap", &[("mode", "take".into()), ("claims", true.into())]);
    let signals = peer.rest();
    assert_eq!(story(&signals), "Start* Finish* Claimed");
    for signal in signals {
        let declared = served
            .split(&format!("<signal name=\"{}\">", signal.member))
            .nth(1)
            .unwrap()
            .split("</signal>")
            .next()
            .unwrap();
        assert_eq!(
            declared.split("type=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect::<String>(),
            signal.signature
        );
    }
}

#[test]
fn bad_calls_get_named_errors() {
    let bus = Bus::new();
    let (_server, peer) = (bus.serve(LONG, ""), bus.peer());
    let subscribe = |options: Options| peer.call("Subscribe", &dictionary(options)).map(drop);
    for option in [
        ("kinds", vec!["wave"].into()),
        ("kinds", 3.into()),
        ("drag_mm", f64::NAN.into()),
        ("min_fingers", 0.into()),
        ("colour", true.into()),
    ] {
        assert_eq!(subscribe(&[option]).unwrap_err(), "InvalidArgs");
    }
    assert_eq!(
        [peer.call("Subscribe", &"drag").unwrap_err(), peer.call("Inject", &()).unwrap_err()],
        ["InvalidArgs", "UnknownMethod"]
    );
    assert_eq!((0..65).map(|_| subscribe(&[])).filter_map(Result::err).collect::<Vec<_>>(), ["LimitsExceeded"]);
    assert_eq!(peer.call("Accept", &(1u32, 999u64)).unwrap_err(), "NotOnOffer");
}

#[test]
fn a_bad_change_of_regions_changes_nothing() {
    let bus = Bus::new();
    let (_server, peer, other) = (bus.serve(LONG, ""), bus.peer(), bus.peer());
    let square = [("rectangle", Variant::new((0.0, 0.0, 1.0, 1.0)))];
    let nothing = dictionary(&[]);
    let put_two = |second: Options| {
        peer.call("ChangeRegions", &vec![("put", 1u32, dictionary(&square)), ("put", 2, dictionary(second))]).map(drop)
    };
    let raise = |peer: &Peer| peer.call("ChangeRegions", &vec![("raise", 1u32, &nothing)]).map(drop);
    assert_eq!(put_two(&[("rectangle", Variant::new((0.0, f64::NAN, 1.0, 1.0)))]).unwrap_err(), "InvalidArgs");
    assert_eq!(put_two(&[("polygon", vec![(0.0, 0.0); 257].into())]).unwrap_err(), "LimitsExceeded");
    assert_eq!(
        peer.call("ChangeRegions", &(0..2049u32).map(|id| ("put", id, dictionary(&square))).collect::<Vec<_>>())
            .unwrap_err(),
        "LimitsExceeded"
    );
    assert_eq!(raise(&peer).unwrap_err(), "InvalidArgs");
    assert_eq!((put_two(&square), raise(&peer), raise(&other)), (Ok(()), Ok(()), Err("InvalidArgs".into())));
}

#[test]
fn a_second_service_refuses_to_start_and_a_missing_one_is_named() {
    let bus = Bus::new();
    let server = bus.serve(LONG, "");
    bus.folder.run(&format!("replay touch --serve --bus {}", bus.address)).fails_with("already running");
    drop(server);
    bus.folder.run(&format!("monitor --bus {}x", bus.address)).fails_with("cannot connect to the bus");
}
