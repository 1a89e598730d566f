//! Who gets which signals.

use super::rig::*;
use std::process::Stdio;
use zbus::Variant;

const DRAG: &str = "down 100,100; move 60,0 in 1500; up";

#[test]
fn the_next_subscriber_owns_the_gesture_with_nothing_missing() {
    for how in ["reject", "silence", "death"] {
        let bus = Bus::new();
        let _server = bus.serve(DRAG, "");
        let (mut first, mut second) = (bus.peer(), bus.peer());
        let deadline = if how == "silence" { 100u32 } else { 10_000 };
        let subscription = first.subscribe("drag", &[("deadline_ms", deadline.into())]);
        second.subscribe("drag", &[("mode", "take".into())]);
        let start = first.next().unwrap();
        assert_eq!((start.member.as_str(), start.owned), ("Start", true));
        match how {
            "reject" => drop(first.call("Reject", &(subscription, start.get::<u64>("hand"))).unwrap()),
            "silence" => assert!(story(&first.rest()).ends_with("Cancel")),
            _ => zbus::block_on(first.connection.clone().close()).unwrap(),
        }
        let signals = second.rest();
        let told = story(&signals);
        assert!(
            told.starts_with("Start ") && told.contains("OwnerChanged*") && told.ends_with("Finish*"),
            "{how}: {told}"
        );
        assert_eq!((signals[0].get::<u64>("time"), travelled(&signals)), (start.get("time"), 60.0));
        assert!(signals.iter().map(|signal| signal.sequence).eq(1..=signals.len() as u64));
    }
}

#[test]
fn accepting_cancels_the_other_and_a_bystander_gets_nothing() {
    let bus = Bus::new();
    let _server = bus.serve(DRAG, "");
    let (mut first, mut second, mut bystander) = (bus.peer(), bus.peer(), bus.peer());
    bystander.listen_to(&format!("type='signal',interface='{NAME}'"));
    let subscription = first.subscribe("drag", &[("deadline_ms", 10_000.into())]);
    second.subscribe("drag", &[]);
    let hand = first.next().unwrap().get::<u64>("hand");
    assert_eq!(second.call("Reject", &(subscription, hand)).unwrap_err(), "NoSuchSubscription");
    assert_eq!(second.call("Unsubscribe", &subscription).unwrap_err(), "NoSuchSubscription");
    first.call("Accept", &(subscription, hand)).unwrap();
    assert!(story(&first.rest()).ends_with("Finish*"));
    assert_eq!(story(&second.rest()).replace(" Update", ""), "Start Cancel");
    assert_eq!(story(&bystander.rest()), "");
}

#[test]
fn bindings_lie_between_the_shell_and_the_applications() {
    let bus = Bus::new();
    let _server = bus.serve(
        "down 100,100; move 40,0 in 300; up; wait 99; down 100,100; move 0,40 in 300; up",
        "bind = [{ name = 'next', gesture = 'swipe', direction = 'right', keys = 'a' }]",
    );
    let (mut shell, mut application) = (bus.peer(), bus.peer());
    shell.subscribe("swipe", &[("deadline_ms", 20.into()), ("claims", true.into())]);
    application.subscribe("swipe", &[("layer", "application".into()), ("mode", "take".into())]);
    let ends: Vec<_> = application
        .rest()
        .into_iter()
        .filter(|signal| ["Finish", "Cancel"].contains(&signal.member.as_str()))
        .collect();
    assert_eq!(story(&ends), "Cancel Finish*");
    assert_eq!(shell.rest().iter().find(|signal| signal.member == "Claimed").unwrap().get::<String>("binding"), "next");
}

#[test]
fn each_region_gets_its_own_hand_in_its_own_coordinates() {
    let bus = Bus::new();
    let _server = bus.serve("down 100,100 600,200; move 40,0 in 400; up", "");
    let mut peers = [0.0, 0.5].map(|left| {
        let peer = bus.peer();
        let region = [
            ("rectangle", Variant::new((0, 0, 100, 100))),
            ("transform", vec![0.005, 0.0, left, 0.0, 0.01, 0.0].into()),
            ("tags", vec!["half"].into()),
        ];
        peer.call("ChangeRegions", &vec![("put", 7u32, dictionary(&region))]).unwrap();
        peer.subscribe("drag", &[("tags", vec!["half"].into()), ("contacts", true.into()), ("mode", "take".into())]);
        peer
    });
    for (peer, (x, local)) in peers.iter_mut().zip([(140.0, (35.0, 25.0)), (640.0, (60.0, 50.0))]) {
        let signals = peer.rest();
        let last = signals.last().unwrap();
        let rounded = |(x, y): (f64, f64)| (x.round(), y.round());
        assert_eq!((story(&signals), last.get::<u32>("region")), ("Start* Update* Finish*".into(), 7));
        assert_eq!((rounded(last.get("centroid")).0, rounded(last.get("local"))), (x, local));
        assert_eq!((last.get::<(f64, f64)>("fraction").0 * 800.0).round(), x);
        let contacts: Vec<(u32, f64, f64, f64, f64, f64, f64)> = signals[0].get("contacts");
        assert!(
            contacts.len() == 1 && (contacts[0].1 - signals[0].get::<(f64, f64)>("centroid").0).abs() < 1.0,
            "{contacts:?}"
        );
    }
}

#[test]
fn updates_are_merged_to_a_rate_without_losing_motion() {
    let bus = Bus::new();
    let _server = bus.serve(DRAG, "");
    let mut peer = bus.peer();
    peer.subscribe("drag", &[("rate", 4.into()), ("mode", "take".into())]);
    let signals = peer.rest();
    assert_eq!((signals.len(), travelled(&signals)), (7, 60.0), "{}", story(&signals));
}

#[test]
fn a_client_that_does_not_read_is_cut_off_and_can_catch_up() {
    let bus = Bus::new();
    // The limit counts from the answer to the first ping, so nothing is sent while that is on its way.
    let _server = bus.serve("down 100,100; wait 2000; move 600,0 in 3000; wait 2000; up", "");
    let (mut deaf, mut attentive) = (bus.peer(), bus.peer());
    attentive.subscribe("touch", &[("mode", "observe".into())]);
    let subscriptions: Vec<_> = (0..20).map(|_| deaf.subscribe("touch", &[("mode", "observe".into())])).collect();
    deaf.next();
    let heard: Vec<_> = (0..300).map(|_| attentive.next().unwrap().sequence).collect();
    assert!(heard.into_iter().eq(1..=300));
    let state = deaf.call("GetState", &subscriptions[0]).unwrap();
    let (sequence, open): (u64, Vec<(u64, Details)>) = state.body().deserialize().unwrap();
    let signals = deaf.rest();
    assert!(
        sequence >= 299 && open.len() == 1 && (4000..5000).contains(&signals.len()),
        "{sequence}, {}",
        signals.len()
    );
    assert_eq!(signals.last().unwrap().member, "Finish");
}

#[test]
fn monitor_prints_what_replay_does() {
    let bus = Bus::new();
    let mut server = bus.serve("down 100,100 120,100; move 30,0 in 300; up", "");
    let mut monitor = Running(
        bus.folder
            .command(&format!("monitor --json --bus {}", bus.address))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    let replayed = bus.folder.run("replay touch --json").json();
    let lines =
        serde_json::Deserializer::from_reader(monitor.0.stdout.take().unwrap()).into_iter::<serde_json::Value>();
    for (expected, line) in
        replayed.iter().zip(lines.map(Result::unwrap).chain(std::iter::repeat(serde_json::Value::Null)))
    {
        for field in &["id", "kind", "phase", "fingers", "total", "direction", "sensed"] {
            assert_eq!(line[field], expected[field], "{field}");
        }
    }
    assert!(server.0.wait().unwrap().success());
}

#[test]
fn monitor_names_the_touch_table_that_takes_a_contact() {
    let bus = Bus::new();
    let _server = bus.serve("down 20,20; wait 60; up", "\n[[touch]]\narea = [0, 0, 0.5, 1]\nbecomes = 'nothing'\n");
    let mut command = bus.folder.command(&format!("monitor --bus {}", bus.address));
    let mut monitor = Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    let mut line = String::new();
    std::io::BufRead::read_line(&mut std::io::BufReader::new(monitor.0.stdout.take().unwrap()), &mut line).unwrap();
    assert!(line.ends_with("contact 0 becomes nothing, by the [[touch]] on line 2\n"), "{line}");
}
