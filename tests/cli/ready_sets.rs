//! The set that the first run offers, on each desktop and kind of machine.

use crate::program::Folder;
use config::{Binding, Config, GestureDirection};
use first_run::{Desktop, Device, ReadySet, Session};
use libgesture::{Direction, Kind, Side};
use mtdev_compat::DeviceKind::{self, Touchpad, Touchscreen};
use test_kit::{Panel, perform};

const DESKTOPS: [(&str, bool); 8] = [
    ("ubuntu:GNOME", false),
    ("KDE", false),
    ("sway", false),
    ("Hyprland", false),
    ("niri", false),
    ("XFCE", true),
    ("MATE", true),
    ("X-Cinnamon", true),
];
const TABLET: Device = device(Touchscreen, [300.0, 200.0], 10);
const PHONE: Device = device(Touchscreen, [68.0, 136.0], 10);
const PAD: Device = device(Touchpad, [120.0, 80.0], 5);

const fn device(kind: DeviceKind, size_mm: [f32; 2], most_fingers: u8) -> Device {
    Device { kind, size_mm, most_fingers: Some(most_fingers) }
}

/// The fingers' movements that a binding asks for.
fn gesture_for(binding: &Binding, [width, height]: [f32; 2]) -> String {
    let trigger = &binding.trigger;
    let (count, middle) = (f32::from(*trigger.fingers.start()), [width / 2.0, height / 2.0]);
    let place = |finger: u8| match (trigger.edge, trigger.kind) {
        (Some(Side::Left), _) => [1.0, middle[1]],
        (Some(_), _) => [width - 1.0, middle[1]],
        (_, Kind::Pinch) => {
            let (y, x) = (f32::from(finger) / count * std::f32::consts::TAU).sin_cos();
            [middle[0] + 22.0 * x, middle[1] + 22.0 * y]
        }
        _ => [middle[0] + 14.0 * (f32::from(finger) - count / 2.0), middle[1]],
    };
    let down: Vec<_> = (0..count as u8).map(place).map(|[x, y]| format!("{x},{y}")).collect();
    let way = match (trigger.kind, trigger.edge, trigger.direction) {
        (Kind::Edge, Some(side), _) => side.inward(),
        (.., Some(GestureDirection::Towards(way))) => way,
        (.., Some(GestureDirection::Vertical)) => Direction::Up,
        _ => Direction::Left,
    };
    let motion = match trigger.kind {
        Kind::Tap => "wait 80".to_owned(),
        Kind::Hold => "wait 900".to_owned(),
        Kind::Pinch => {
            format!("pinch {} in 300", if trigger.direction == Some(GestureDirection::In) { 0.4 } else { 1.6 })
        }
        Kind::DoubleTap => format!("wait 80; up; wait 100; down {}; wait 80", down.join(" ")),
        _ => {
            let ms = if trigger.allows_swipes { 800 } else { 300 };
            let leg = |way: &Direction| format!("move {},{} in {ms}", way.unit().x * 25.0, way.unit().y * 25.0);
            let legs = if trigger.path.is_empty() { &[way][..] } else { &trigger.path };
            legs.iter().map(leg).collect::<Vec<_>>().join("; ")
        }
    };
    format!("down {}; wait {}; {motion}; up", down.join(" "), if trigger.after_hold { 900 } else { 0 })
}

fn assert_each_fires(config: &str, devices: &[Device], folder: Folder) -> Folder {
    let mut folder = folder.with("config", config);
    for binding in Config::parse(config).unwrap().bindings {
        let device = devices.iter().find(|device| !binding.trigger.fingers_on("", device.kind).is_empty()).unwrap();
        let panel = format!(
            "{} {}x{}",
            if device.kind == Touchpad { "pad" } else { "screen" },
            device.size_mm[0],
            device.size_mm[1]
        );
        folder = folder.with("touch", Panel::new(&panel).evemu(&perform(&gesture_for(&binding, device.size_mm))));
        let fired = folder.run("replay touch --config config --show actions --json").json();
        assert!(
            !fired.is_empty() && fired.iter().all(|line| line["binding"] == binding.name),
            "{}: {fired:?}",
            binding.trigger
        );
    }
    folder
}

#[test]
fn check_finds_nothing_in_any_set_and_each_binding_fires() {
    let (mut folder, mut tried) = (Folder::new(), Vec::new());
    for (name, is_x11) in DESKTOPS {
        for devices in [&[TABLET][..], &[PHONE], &[PAD], &[TABLET, PAD]] {
            let desktop = Session::named(name, is_x11).desktop;
            let ready = ReadySet::for_machine(desktop, devices, None);
            let clashes =
                |binding: &Binding| devices.iter().any(|device| desktop.has_own(&binding.trigger, device.kind));
            assert!(!Config::parse(&ready.config).unwrap().bindings.iter().any(|binding| clashes(binding)), "{name}");
            let config = ready.config + ready.drag.unwrap_or_default();
            assert_eq!(config.contains("drag = \"left\""), devices.contains(&PAD));
            if !tried.contains(&config) {
                folder = assert_each_fires(&config, devices, folder);
            }
            folder = folder.with("config", &config);
            let mut check = folder.command("check --config config");
            check.env("XDG_CURRENT_DESKTOP", name).env(if is_x11 { "DISPLAY" } else { "WAYLAND_DISPLAY" }, "none");
            let own_variable =
                [("sway", "SWAYSOCK"), ("Hyprland", "HYPRLAND_INSTANCE_SIGNATURE"), ("niri", "NIRI_SOCKET")];
            check
                .envs(own_variable.into_iter().filter(|(its, _)| *its == name).map(|(_, variable)| (variable, "none")));
            let verdict = crate::program::Outcome::of(&mut check).success();
            assert!(verdict.ends_with(" 0 warnings\n"), "{name}: {verdict}");
            tried.push(config);
        }
    }
}

#[test]
fn a_set_asks_for_no_more_fingers_than_there_are_and_takes_three_only_where_they_are_free() {
    let fingers = |desktop, device| {
        let bindings = Config::parse(&ReadySet::for_machine(desktop, &[device], None).config).unwrap().bindings;
        bindings.iter().map(|binding| *binding.trigger.fingers.start()).collect::<Vec<_>>()
    };
    assert_eq!(fingers(Desktop::Gnome, device(Touchscreen, [300.0, 200.0], 2)), [1, 1]);
    assert_eq!(fingers(Desktop::Sway, device(Touchpad, [90.0, 50.0], 3)), [3]);
    assert!(fingers(Desktop::Gnome, PAD).iter().all(|&count| count == 4));
    assert!(fingers(Desktop::Gnome, PHONE).iter().all(|&count| count == 1));
    assert_eq!(Session::named("X-Cinnamon", true).title.as_deref(), Some("Cinnamon"));
}
