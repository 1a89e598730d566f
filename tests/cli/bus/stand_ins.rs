//! Refused commands, niri, and COSMIC's lock, against stand-ins. The guests have the real Hyprland.

use super::agent::{read, start_agent_in, wait_for_status};
use super::rig::*;
use crate::program::Outcome;
use serde_json::json;
use std::io::{Read, Write};
use std::os::unix::net::UnixListener;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;
use test_kit::wait_until;
use wayland_server::{Client, DataInit, Dispatch, Display, DisplayHandle, GlobalDispatch, New};

const SWIPE: &str = "down 100,100 120,100; move 40,0 in 300; up; wait 60000; down 1,1";
const BINDING: &str = "bind = [{ gesture = 'swipe', fingers = 2, desktop = 'next-workspace' }]";
const PATIENCE: Duration = Duration::from_secs(30);

/// Answers each connection's one request, and passes the request on. An answer that ends a line keeps the connection.
fn serve(path: &Path, answer: fn(&str) -> &'static str) -> Receiver<String> {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    let (listener, (sender, requests)) = (UnixListener::bind(path).unwrap(), channel());
    std::thread::spawn(move || {
        let mut kept = Vec::new();
        for mut socket in listener.incoming().map(Result::unwrap) {
            let mut request = [0; 1024];
            let length = socket.read(&mut request).unwrap();
            let request = String::from_utf8_lossy(&request[..length]).trim().to_owned();
            socket.write_all(answer(&request).as_bytes()).unwrap();
            kept.extend(answer(&request).ends_with('\n').then_some(socket));
            let _ = sender.send(request);
        }
    });
    requests
}

#[track_caller]
fn expect_request(requests: &Receiver<String>, wanted: &str) {
    assert!(std::iter::from_fn(|| requests.recv_timeout(PATIENCE).ok()).any(|request| request == wanted));
}

#[allow(clippy::all, unsafe_code, reason = "wayland-scanner writes it")]
mod protocol {
    use wayland_server;

    wayland_scanner::generate_interfaces!("../agent/src/desktops/wayland/lock.xml");
    wayland_scanner::generate_server_code!("../agent/src/desktops/wayland/lock.xml");
}
use protocol::hyprland_lock_notification_v1::{self as notification, HyprlandLockNotificationV1 as Notification};
use protocol::hyprland_lock_notifier_v1::{self as notifier, HyprlandLockNotifierV1 as Notifier};

/// A compositor with nothing but Hyprland's lock notifications.
struct Compositor(Option<Notification>);

impl GlobalDispatch<Notifier, ()> for Compositor {
    fn bind(_: &mut Self, _: &DisplayHandle, _: &Client, new: New<Notifier>, (): &(), init: &mut DataInit<Self>) {
        init.init(new, ());
    }
}

impl Dispatch<Notifier, ()> for Compositor {
    fn request(
        state: &mut Self,
        _: &Client,
        _: &Notifier,
        request: notifier::Request,
        (): &(),
        _: &DisplayHandle,
        init: &mut DataInit<Self>,
    ) {
        if let notifier::Request::GetLockNotification { id } = request {
            state.0 = Some(init.init(id, ()));
        }
    }
}

impl Dispatch<Notification, ()> for Compositor {
    fn request(
        _: &mut Self,
        _: &Client,
        _: &Notification,
        _: notification::Request,
        (): &(),
        _: &DisplayHandle,
        _: &mut DataInit<Self>,
    ) {
    }
}

/// Tells its client each lock state that is sent to it.
fn start_compositor(path: &Path) -> Sender<bool> {
    let (listener, (sender, states)) = (UnixListener::bind(path).unwrap(), channel());
    std::thread::spawn(move || {
        let (mut display, mut compositor) = (Display::new().unwrap(), Compositor(None));
        display.handle().create_global::<Compositor, Notifier, _>(1, ());
        display.handle().insert_client(listener.accept().unwrap().0, Arc::new(())).unwrap();
        while display.dispatch_clients(&mut compositor).and_then(|_| display.flush_clients()).is_ok() {
            match compositor.0.as_ref().map(|notification| (notification, states.try_recv())) {
                Some((notification, Ok(true))) => notification.locked(),
                Some((notification, Ok(false))) => notification.unlocked(),
                Some((_, Err(std::sync::mpsc::TryRecvError::Disconnected))) => return,
                _ => std::thread::sleep(Duration::from_millis(10)),
            }
        }
    });
    sender
}

#[test]
fn hyprland_tells_its_lock_and_settings_and_its_refusal_is_shown() {
    let bus = Bus::new();
    let folder = bus.folder.0.path();
    let requests = serve(&folder.join("hypr/one/.socket.sock"), |request| match request {
        "j/devices" => r#"{ "keyboards": [{ "name": "gestured-keyboard", "active_keymap": "German" }] }"#,
        "j/getoption input:left_handed" => r#"{ "int": 1 }"#,
        "/dispatch workspace r+1" => "Invalid dispatcher",
        _ => "ok",
    });
    let _events = UnixListener::bind(folder.join("hypr/one/.socket2.sock")).unwrap();
    let locks = start_compositor(&folder.join("wayland"));
    let _daemon = bus.serve(SWIPE, BINDING);
    let _agent = start_agent_in(&bus, "", &[("HYPRLAND_INSTANCE_SIGNATURE", "one"), ("WAYLAND_DISPLAY", "wayland")]);
    let peer = bus.peer();
    wait_for_status(&peer, "/desktop/mouse", json!({ "left_handed": true, "natural_scroll": false }));
    wait_for_status(&peer, "/desktop/cancelling", json!("Impossible"));
    for locked in [true, false] {
        locks.send(locked).unwrap();
        wait_for_status(&peer, "/desktop/locked", json!(locked));
    }
    peer.subscribe("tap", &[]);
    expect_request(&requests, "/dispatch workspace r+1");
    let refusal = r#"Hyprland did not do "next-workspace": Invalid dispatcher"#;
    wait_for_status(&peer, "/desktop/advice/0/0", json!(refusal));
    assert!(read(&bus, "log").contains(refusal));
}

#[test]
fn a_desktops_program_that_fails_is_shown() {
    let bus = Bus::new();
    let folder = bus.folder.0.path();
    std::os::unix::fs::symlink("/bin/false", folder.join("xfce4-appfinder")).unwrap();
    let _daemon = bus.serve(SWIPE, &BINDING.replace("next-workspace", "applications"));
    let _agent = start_agent_in(&bus, "", &[("XDG_CURRENT_DESKTOP", "XFCE"), ("PATH", folder.to_str().unwrap())]);
    let peer = bus.peer();
    wait_for_status(&peer, "/desktop/actions", json!(["applications"]));
    peer.subscribe("tap", &[]);
    let refusal = r#"xfce4-appfinder did not do "applications": it ended with status 1"#;
    wait_for_status(&peer, "/desktop/advice/0/0", json!(refusal));
    assert!(read(&bus, "log").contains(refusal));
}

/// A recording and a config in which one tap after another asks for these.
pub fn each_action(names: &[&str]) -> (String, String) {
    let (mut script, mut config) = (String::new(), String::new());
    for (index, name) in names.iter().enumerate() {
        let [left, right] = [index, index + 1].map(|border| border as f32 / names.len() as f32);
        script += &format!("down {},200; wait 50; up; wait 400; ", (left + right) * 400.0);
        config += &format!("[[bind]]\ngesture = 'tap'\narea = [{left}, 0, {right}, 1]\ndesktop = '{name}'\n");
    }
    (script + "wait 60000; down 1,1", config)
}

const ON_NIRI: [(&str, &str); 12] = [
    ("next-workspace", "FocusWorkspaceDown"),
    ("previous-workspace", "FocusWorkspaceUp"),
    ("move-to-next-workspace", "MoveWindowToWorkspaceDown"),
    ("move-to-previous-workspace", "MoveWindowToWorkspaceUp"),
    ("overview", "ToggleOverview"),
    ("next-window", "FocusColumnRightOrFirst"),
    ("previous-window", "FocusColumnLeftOrLast"),
    ("close-window", "CloseWindow"),
    ("maximise", "MaximizeColumn"),
    ("fullscreen", "FullscreenWindow"),
    ("tile-left", "MoveColumnLeft"),
    ("tile-right", "MoveColumnRight"),
];

#[test]
fn niri_takes_actions_and_check_names_those_that_it_lacks() {
    let bus = Bus::new();
    let socket = bus.folder.0.path().join("niri");
    let requests = serve(&socket, |_| "{\"Ok\":\"Handled\"}\n");
    let (script, config) = each_action(&ON_NIRI.map(|(ours, _)| ours));
    let _daemon = bus.serve(&script, &config);
    let lacking = "bind = [{ gesture = 'tap', fingers = 5, desktop = 'minimize' }]";
    let _agent = start_agent_in(&bus, lacking, &[("NIRI_SOCKET", socket.to_str().unwrap())]);
    let peer = bus.peer();
    wait_for_status(&peer, "/desktop/pointing", json!("Plain"));
    peer.subscribe("flick", &[("mode", "observe".into())]);
    let mut heard = std::iter::from_fn(|| requests.recv_timeout(PATIENCE).ok())
        .map(|line| format!("{:?}", serde_json::from_str::<niri_ipc::Request>(&line).unwrap()));
    assert_eq!(heard.next().unwrap(), "EventStream");
    for (_, theirs) in ON_NIRI {
        assert!(heard.next().unwrap().starts_with(&format!("Action({theirs}")), "{theirs}");
    }
    let verdict =
        crate::program::Outcome::of(bus.folder.command("check --config user.toml").env("NIRI_SOCKET", &socket))
            .success();
    assert!(verdict.contains(r#"user.toml:1: "tap-5" will do nothing: niri lacks the action "minimise""#), "{verdict}");
}

#[test]
fn a_back_end_that_hangs_or_fails_costs_one_line_and_its_own_features() {
    let bus = Bus::new();
    let socket = bus.folder.0.path().join("niri");
    let _never_answers = UnixListener::bind(&socket).unwrap();
    let _daemon = bus.serve(SWIPE, "");
    let environment = [("NIRI_SOCKET", socket.to_str().unwrap()), ("HYPRLAND_INSTANCE_SIGNATURE", "none")];
    let _agent =
        start_agent_in(&bus, "bind = [{ gesture = 'swipe', fingers = 2, shell = 'echo >fired' }]", &environment);
    let peer = bus.peer();
    wait_for_status(&peer, "/bindings", json!(1));
    peer.subscribe("tap", &[]);
    wait_until("the command", || !read(&bus, "fired").is_empty());
    wait_until("the warning", || read(&bus, "log").contains("going on without niri: it does not answer"));
    assert_eq!(read(&bus, "log").matches("going on without").count(), 2);
    wait_for_status(&peer, "/desktop/actions", json!([]));
}

#[test]
fn cosmics_lock_file_tells_when_it_has_unlocked() {
    let bus = Bus::new();
    let _compositor = start_compositor(&bus.folder.0.path().join("wayland"));
    let _daemon = bus.serve(SWIPE, "");
    let _agent = start_agent_in(&bus, "", &[("XDG_CURRENT_DESKTOP", "COSMIC"), ("WAYLAND_DISPLAY", "wayland")]);
    let (peer, file) = (bus.peer(), bus.folder.0.path().join("cosmic-greeter-2.lock"));
    std::fs::write(&file, "").unwrap();
    wait_for_status(&peer, "/desktop/locked", json!(true));
    std::fs::remove_file(&file).unwrap();
    wait_for_status(&peer, "/desktop/locked", json!(false));
}

#[test]
fn check_goes_by_what_the_agent_has_found() {
    let bus = Bus::new();
    let _compositor = start_compositor(&bus.folder.0.path().join("wayland"));
    let _daemon = bus.serve(SWIPE, "");
    let cosmic = [("XDG_CURRENT_DESKTOP", "COSMIC"), ("WAYLAND_DISPLAY", "wayland")];
    let _agent = start_agent_in(&bus, "bind = [{ gesture = 'swipe', fingers = 3, desktop = 'minimise' }]", &cosmic);
    wait_for_status(&bus.peer(), "/desktop/name", json!("Wayland (COSMIC)"));
    for (address, is_lacking) in [("none", false), (&bus.address, true)] {
        let verdict =
            Outcome::of(bus.folder.command(&format!("check user.toml --bus {address}")).envs(cosmic)).success();
        assert_eq!(verdict.contains("lacks the action \"minimise\""), is_lacking, "{verdict}");
    }
}
