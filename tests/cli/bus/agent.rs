//! The agent, with an X server and a real window manager, against a replaying daemon.

use super::rig::*;
use crate::program::Outcome;
use serde_json::{Value, json};
use std::process::{Command, Stdio};
use test_kit::wait_until;
use zbus::block_on;

const SWIPE: &str = "down 100,100 120,100; move 40,0 in 300; up; wait 300";

fn start_agent(bus: &Bus, config: &str, display: &str) -> Running {
    start_agent_in(bus, config, &[("DISPLAY", display)])
}

pub fn start_agent_in(bus: &Bus, config: &str, environment: &[(&str, &str)]) -> Running {
    std::fs::write(bus.folder.0.path().join("user.toml"), config).unwrap();
    let mut command = bus.folder.command("agent --config user.toml --bus session");
    command
        .env("DBUS_SESSION_BUS_ADDRESS", &bus.address)
        .env("XDG_RUNTIME_DIR", bus.folder.0.path())
        .envs(environment.iter().copied());
    Running(command.stderr(std::fs::File::create(bus.folder.0.path().join("log")).unwrap()).spawn().unwrap())
}

#[track_caller]
pub fn wait_for_status(peer: &Peer, pointer: &str, wanted: Value) {
    wait_until(pointer, || {
        let reply =
            block_on(peer.connection.call_method(Some(NAME), PATH, Some("org.gestured.Internal1"), "GetStatus", &()))
                .unwrap();
        serde_json::from_str::<Value>(reply.body().deserialize().unwrap()).unwrap().pointer(pointer) == Some(&wanted)
    });
}

pub fn read(bus: &Bus, name: &str) -> String {
    std::fs::read_to_string(bus.folder.0.path().join(name)).unwrap_or_default()
}

#[test]
fn on_x11_it_follows_the_focus_and_the_layout() {
    let (_x_server, display) = x_server();
    let bus = Bus::new();
    let client = |line: &str| {
        Running(
            Command::new("sh")
                .args(["-c", &format!("exec {line}")])
                .env("DISPLAY", &display)
                .env("HOME", bus.folder.0.path())
                .current_dir(&bus.folder.0)
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        )
    };
    let _manager = client("openbox --startup 'touch managing'");
    wait_until("the window manager", || bus.folder.0.path().join("managing").exists());
    let config = "bind = [{ gesture = 'swipe', fingers = 2, app = 'notes', shell = 'echo $GESTURED_APP >>fired' }]";
    let _daemon = bus.serve(SWIPE, "");
    let _agent = start_agent(&bus, config, &display);
    let peer = bus.peer();

    let _notes = client("xterm -class Notes");
    wait_for_status(&peer, "/desktop/app", json!("Notes"));
    let mail = client("xterm -class Mail");
    wait_for_status(&peer, "/desktop/app", json!("Mail"));
    drop(mail);
    wait_for_status(&peer, "/desktop/app", json!("Notes"));
    wait_for_status(&peer, "/desktop/outputs/0/place/2", json!(1280));
    wait_for_status(&peer, "/desktop/layout/z", json!([44, 0]));
    let _french = client("setxkbmap fr");
    wait_for_status(&peer, "/desktop/layout/z", json!([17, 0]));
    wait_for_status(&peer, "/desktop/layout/@", json!([11, 2]));
    peer.subscribe("tap", &[]);
    wait_until("the command", || read(&bus, "fired") == "Notes\n");
}

#[test]
fn it_runs_the_users_commands_and_calls_for_the_real_daemon_only() {
    const HOSTILE: &str = "$(touch pwned); 'x";
    let config = format!(
        r#"[[bind]]
        gesture = "swipe"
        fingers = 2
        app = "*x"
        command = ["sh", "-c", "echo \"$1 $GESTURED_APP $GESTURED_DIRECTION $GESTURED_FINGERS\" >fired", "-", "a b"]
        [[bind]]
        gesture = "tap"
        dbus = {{ destination = "org.gestured.Agent1", path = "/", interface = "org.gestured.Agent1", method = "SetFocusedApplication", args = ["{HOSTILE}"] }}"#
    );
    let bus = Bus::new();
    let mut agent = start_agent(&bus, "", "");
    let system = "bind = [{ gesture = 'swipe', fingers = 2, direction = 'right', shell = 'touch overridden' }]";
    let mut daemon = bus.serve(&format!("down 9,99; wait 50; up; wait 2000; {SWIPE}"), system);
    let peer = bus.peer();
    wait_for_status(&peer, "/desktop/knows_focus", json!(false));
    std::fs::write(bus.folder.0.path().join("user.toml"), config).unwrap();
    wait_for_status(&peer, "/bindings", json!(3));
    Outcome::of(
        bus.folder
            .command("agent --config user.toml --bus session")
            .env("DBUS_SESSION_BUS_ADDRESS", &bus.address)
            .env("DISPLAY", ""),
    )
    .success();

    let forged = json!({ "binding": "", "job": { "Shell": "touch forged" }, "values": [], "on_lock_screen": true });
    let forged = json!({ "kind": "run", "value": forged }).to_string();
    block_on(peer.connection.emit_signal(
        Some("org.gestured.Agent1"),
        PATH,
        "org.gestured.Internal1",
        "Request",
        &forged,
    ))
    .unwrap();
    peer.subscribe("flick", &[("mode", "observe".into())]);
    wait_until("the command", || read(&bus, "fired") == format!("a b {HOSTILE} right 2\n"));
    assert!(["pwned", "forged", "overridden"].iter().all(|name| !bus.folder.0.path().join(name).exists()));
    let children = || {
        std::fs::read_dir(format!("/proc/{}/task", agent.0.id()))
            .unwrap()
            .flatten()
            .filter_map(|task| std::fs::read_to_string(task.path().join("children")).ok())
            .collect::<String>()
    };
    wait_until("no zombie", || children().is_empty());
    assert_eq!(read(&bus, "log").matches("cannot know the focused application").count(), 1);

    daemon.0.wait().unwrap();
    let _next_daemon = bus.serve(SWIPE, "");
    wait_for_status(&peer, "/bindings", json!(2));
    agent.0.kill().unwrap();
    wait_for_status(&peer, "/bindings", json!(0));
}
