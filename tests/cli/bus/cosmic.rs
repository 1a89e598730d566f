//! COSMIC cannot be run here. This compositor is made from its own protocol files, and only notes what it is asked.

use super::agent::{start_agent_in, wait_for_status};
use super::rig::Bus;
use super::stand_ins::each_action;
use cosmic_protocols::toplevel_info::v1::server::zcosmic_toplevel_handle_v1::{
    State, ZcosmicToplevelHandleV1 as Window,
};
use cosmic_protocols::toplevel_info::v1::server::zcosmic_toplevel_info_v1::{
    self as info, ZcosmicToplevelInfoV1 as Info,
};
use cosmic_protocols::toplevel_management::v1::server::zcosmic_toplevel_manager_v1::{
    Request, ZcosmicToplevelManagerV1 as Manager,
};
use serde_json::json;
use std::os::unix::net::UnixListener;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;
use wayland_protocols::ext::foreign_toplevel_list::v1::server::ext_foreign_toplevel_handle_v1::ExtForeignToplevelHandleV1 as Listed;
use wayland_protocols::ext::foreign_toplevel_list::v1::server::ext_foreign_toplevel_list_v1::ExtForeignToplevelListV1 as List;
use wayland_protocols::ext::workspace::v1::server::ext_workspace_group_handle_v1::ExtWorkspaceGroupHandleV1 as Group;
use wayland_protocols::ext::workspace::v1::server::ext_workspace_handle_v1::{
    self as workspace, ExtWorkspaceHandleV1 as Workspace,
};
use wayland_protocols::ext::workspace::v1::server::ext_workspace_manager_v1::ExtWorkspaceManagerV1 as Workspaces;
use wayland_server::protocol::{wl_output::WlOutput, wl_seat::WlSeat};
use wayland_server::{Client, DataInit, Dispatch, Display, DisplayHandle, GlobalDispatch, New, Resource};

/// Each object's data is its name.
type Name = &'static str;

struct Compositor {
    asked: Sender<String>,
    group: Option<Group>,
    active: Option<Workspace>,
}

macro_rules! global {
    ($interface:ty, $welcome:expr) => {
        impl GlobalDispatch<$interface, ()> for Compositor {
            fn bind(
                state: &mut Self,
                display: &DisplayHandle,
                client: &Client,
                new: New<$interface>,
                (): &(),
                init: &mut DataInit<Self>,
            ) {
                let welcome: fn(&mut Self, &DisplayHandle, &Client, $interface) = $welcome;
                welcome(state, display, client, init.init(new, ""));
            }
        }
    };
}

macro_rules! requests {
    ($interface:ty, $take:expr) => {
        impl Dispatch<$interface, Name> for Compositor {
            fn request(state: &mut Self, _: &Client, _: &$interface, request: <$interface as Resource>::Request, name: &Name, _: &DisplayHandle, init: &mut DataInit<Self>) {
                let take: fn(&mut Self, <$interface as Resource>::Request, Name, &mut DataInit<Self>) -> Option<String> = $take;
                take(state, request, name, init).into_iter().for_each(|asked| _ = state.asked.send(asked));
            }
        }
    };
    ($($interface:ty)*) => { $(requests!($interface, |_, _, _, _| None);)* };
}

fn name(object: &impl Resource) -> Name {
    object.data().copied().unwrap()
}

fn numbers(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_ne_bytes()).collect()
}

requests!(WlSeat WlOutput List Listed Window Group);
global!(WlSeat, |_, _, _, _| {});
global!(Info, |_, _, _, _| {});
global!(WlOutput, |state, _, _, output| state.group.as_ref().unwrap().output_enter(&output));
global!(Manager, |_, _, _, manager| manager.capabilities(numbers(&[1, 2, 3, 4, 6])));
global!(List, |_, display, client, list| {
    for app in ["mail", "notes"] {
        let listed = client.create_resource::<Listed, _, Compositor>(display, 1, app).unwrap();
        list.toplevel(&listed);
        listed.app_id(app.into());
    }
});
global!(Workspaces, |state, display, client, workspaces| {
    let group = state.group.insert(client.create_resource::<Group, _, Compositor>(display, 1, "").unwrap());
    workspaces.workspace_group(group);
    for (name, place) in [("third", 3), ("first", 1), ("second", 2)] {
        let workspace = client.create_resource::<Workspace, _, Compositor>(display, 1, name).unwrap();
        workspaces.workspace(&workspace);
        group.workspace_enter(&workspace);
        workspace.coordinates(numbers(&[place]));
        state.active = Some(workspace);
    }
    state.active.as_ref().unwrap().state(workspace::State::Active);
});
requests!(Workspaces, |_, request, _, _| Some(format!("{request:?}")));
requests!(Workspace, |_, request, name, _| Some(format!("{request:?} {name}")));
requests!(Info, |state, request, _, init| {
    let info::Request::GetCosmicToplevel { cosmic_toplevel, foreign_toplevel } = request else { return None };
    let window = init.init(cosmic_toplevel, name(&foreign_toplevel));
    window.ext_workspace_enter(state.active.as_ref()?);
    if name(&window) == "notes" {
        window.state(numbers(&[State::Activated as u32, State::Maximized as u32]));
    }
    None
});
requests!(Manager, |_, request, _, _| {
    let kind = format!("{request:?}").split(' ').next()?.to_owned();
    match request {
        Request::MoveToExtWorkspace { toplevel, workspace, .. } => {
            Some(format!("{kind} {} {}", name(&toplevel), name(&workspace)))
        }
        Request::Close { toplevel }
        | Request::Activate { toplevel, .. }
        | Request::UnsetMaximized { toplevel }
        | Request::SetMinimized { toplevel }
        | Request::SetFullscreen { toplevel, .. } => Some(format!("{kind} {}", name(&toplevel))),
        _ => Some(kind),
    }
});

#[test]
fn it_tells_its_focus_and_takes_actions() {
    let story: [(&str, &[&str]); 8] = [
        ("next-workspace", &["Activate third", "Commit"]),
        ("previous-workspace", &["Activate first", "Commit"]),
        ("move-to-next-workspace", &["MoveToExtWorkspace notes third", "Activate third", "Commit", "Activate notes"]),
        ("next-window", &["Activate mail"]),
        ("maximise", &["UnsetMaximized notes"]),
        ("fullscreen", &["SetFullscreen notes"]),
        ("minimise", &["SetMinimized notes"]),
        ("close-window", &["Close notes"]),
    ];
    let bus = Bus::new();
    let (listener, (asked, requests)) = (UnixListener::bind(bus.folder.0.path().join("wayland")).unwrap(), channel());
    std::thread::spawn(move || {
        let (mut display, mut compositor) = (Display::new().unwrap(), Compositor { asked, group: None, active: None });
        let mut handle = display.handle();
        handle.create_global::<Compositor, WlSeat, _>(3, ());
        handle.create_global::<Compositor, WlOutput, _>(4, ());
        handle.create_global::<Compositor, List, _>(1, ());
        handle.create_global::<Compositor, Info, _>(3, ());
        handle.create_global::<Compositor, Manager, _>(4, ());
        handle.create_global::<Compositor, Workspaces, _>(1, ());
        handle.insert_client(listener.accept().unwrap().0, Arc::new(())).unwrap();
        while display.dispatch_clients(&mut compositor).and_then(|_| display.flush_clients()).is_ok() {
            std::thread::sleep(Duration::from_millis(10));
        }
    });
    let (script, config) = each_action(&story.map(|(action, _)| action));
    let _daemon = bus.serve(&script, &config);
    let _agent = start_agent_in(&bus, "", &[("XDG_CURRENT_DESKTOP", "COSMIC"), ("WAYLAND_DISPLAY", "wayland")]);
    let peer = bus.peer();
    wait_for_status(&peer, "/desktop/app", json!("notes"));
    wait_for_status(&peer, "/desktop/name", json!("Wayland (COSMIC)"));
    peer.subscribe("flick", &[("mode", "observe".into())]);
    for wanted in story.iter().flat_map(|(_, requests)| *requests) {
        assert_eq!(requests.recv_timeout(Duration::from_secs(30)).unwrap(), *wanted);
    }
}
