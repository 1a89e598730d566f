//! sway, through its IPC.

use super::keymap::ActiveLayout;
use super::{Desktop, Following, News, Reporter, is_set, is_wayland};
use crate::session_bus::SessionBus;
use config::DesktopAction::{self, *};
use config::desktop_state::{Cancelling, MouseSettings, Pointing};
use ipc::Request;
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use swayipc::{
    Connection, EnabledOrDisabled, Event, EventType, Input, Libinput, Node, NodeLayout, NodeType, Rect, SendEvents,
    ShellType,
};

/// Earlier ones leave a cancelled touch stuck in the application.
const FIRST_TO_PASS_CANCELS: (i32, i32) = (1, 9);

/// sway has no event for a window that is dragged or resized.
const WATCHING_PAUSE: Duration = Duration::from_millis(200);

/// Nor has it one for an on-screen keyboard, which shows only in the room that it takes from the workspace.
const KEYBOARD_PAUSE: Duration = Duration::from_millis(500);
/// In sway's pixels. A bar is lower.
const LOWEST_KEYBOARD: i32 = 100;

/// The output in sway's tree that is no screen.
const SCRATCHPAD: &str = "__i3";

/// Tells the watching thread whether to watch.
static WATCHER: Mutex<Option<Sender<bool>>> = Mutex::new(None);

pub struct Sway;

impl Desktop for Sway {
    fn name(&self) -> &'static str {
        "sway"
    }

    fn is_present(&self) -> bool {
        is_set("SWAYSOCK") && is_wayland()
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into_iter().filter(|&action| command(action, || None).is_some()).collect()
    }

    fn join(&self, _: &SessionBus, reporter: Reporter) -> anyhow::Result<Following> {
        let wanted = [EventType::Window, EventType::Workspace, EventType::Input, EventType::Binding];
        let events = Connection::new()?.subscribe(wanted)?;
        let mut sway = Connection::new()?;
        let version = sway.get_version()?;
        report_window(&mut sway, &reporter)?;
        report_inputs(&sway.get_inputs()?, &reporter);
        let passes_cancels = (version.major, version.minor) >= FIRST_TO_PASS_CANCELS;
        reporter.send(News::Name(format!("Wayland (sway {}.{})", version.major, version.minor)));
        reporter.send(News::Cancelling(if passes_cancels { Cancelling::AsPalm } else { Cancelling::Impossible }));
        reporter.send(News::Pointing(Pointing::Plain));
        start_watcher(reporter.clone())?;
        if passes_cancels {
            let reporter = reporter.clone();
            std::thread::Builder::new().spawn(move || follow_keyboard_and_bars(&reporter))?;
        }
        Ok(Box::new(move || {
            for event in events {
                match event {
                    Ok(Event::Input(_)) => report_inputs(&sway.get_inputs()?, &reporter),
                    Err(error @ swayipc::Error::Io(_)) => return Err(error.into()),
                    _ => report_window(&mut sway, &reporter)?,
                }
            }
            Ok(())
        }))
    }

    fn obey(&self, _: &SessionBus, request: Request) -> anyhow::Result<()> {
        if let (Request::WatchWindow(watch), Ok(Some(watcher))) = (request, WATCHER.lock().as_deref()) {
            _ = watcher.send(watch);
        }
        let Request::Perform(action) = request else { return Ok(()) };
        let mut sway = Connection::new()?;
        let workspaces = sway.get_workspaces()?;
        let number = || {
            workspaces
                .iter()
                .find(|workspace| workspace.focused)
                .map(|workspace| workspace.num)
                .filter(|&number| number >= 0)
        };
        Ok(sway.run_command(command(action, number).unwrap_or_default())?.into_iter().collect::<Result<(), _>>()?)
    }
}

/// `number` gives that of the focused workspace. sway's own "next" would go round among those that are in use.
fn command(action: DesktopAction, number: impl Fn() -> Option<i32>) -> Option<String> {
    let neighbour = |forwards: bool| match number() {
        Some(number) if forwards => format!("number {}", number.saturating_add(1)),
        Some(number) => format!("number {}", (number - 1).max(number.min(1))),
        None => (if forwards { "next_on_output" } else { "prev_on_output" }).to_owned(),
    };
    let go = |forwards| format!("workspace --no-auto-back-and-forth {}", neighbour(forwards));
    let take_along = |forwards| {
        format!("move --no-auto-back-and-forth container to workspace {}; {}", neighbour(forwards), go(forwards))
    };
    Some(match action {
        NextWorkspace | PreviousWorkspace => go(action == NextWorkspace),
        MoveToNextWorkspace | MoveToPreviousWorkspace => take_along(action == MoveToNextWorkspace),
        NextWindow => "focus next".into(),
        PreviousWindow => "focus prev".into(),
        CloseWindow => "kill".into(),
        Minimise => "move scratchpad".into(),
        Fullscreen => "fullscreen toggle".into(),
        TileLeft => "floating disable; move left".into(),
        TileRight => "floating disable; move right".into(),
        Overview | Applications | ShowDesktop | Maximise | Keyboard | Lock => return None,
    })
}

fn start_watcher(reporter: Reporter) -> anyhow::Result<()> {
    let (mut sway, (sender, orders)) = (Connection::new()?, mpsc::channel());
    WATCHER.lock().into_iter().for_each(|mut watcher| *watcher = Some(sender.clone()));
    std::thread::Builder::new().spawn(move || {
        let mut pause = Duration::MAX;
        loop {
            match orders.recv_timeout(pause) {
                Ok(watch) => pause = if watch { WATCHING_PAUSE } else { Duration::MAX },
                Err(RecvTimeoutError::Timeout) if report_window(&mut sway, &reporter).is_ok() => {}
                Err(_) => return,
            }
        }
    })?;
    Ok(())
}

fn follow_keyboard_and_bars(reporter: &Reporter) -> anyhow::Result<()> {
    let (mut sway, mut reported, mut held) = (Connection::new()?, None, Vec::new());
    loop {
        let (outputs, workspaces) = (sway.get_outputs()?, sway.get_workspaces()?);
        let place = workspaces.iter().filter(|workspace| workspace.visible).find_map(|workspace| {
            let screen = outputs.iter().find(|output| output.name == workspace.output)?.rect;
            let top = workspace.rect.y + workspace.rect.height;
            let height = screen.y + screen.height - top;
            (height >= LOWEST_KEYBOARD).then_some([screen.x, top, screen.width, height])
        });
        if std::mem::replace(&mut reported, place) != place {
            reporter.send(News::ScreenKeyboard(place));
        }
        // Nor is there an event for a new bar or layout, or for a title bar that is dragged.
        let places = places_without_touch(&sway.get_tree()?);
        if places != held {
            held.clone_from(&places);
            reporter.send(News::HeldPlaces(places));
        }
        std::thread::sleep(KEYBOARD_PAUSE);
    }
}

fn report_window(sway: &mut Connection, reporter: &Reporter) -> anyhow::Result<()> {
    let tree = sway.get_tree()?;
    let window = tree.find_as_ref(|node| node.focused && node.shell.is_some());
    reporter.send(News::FocusIsX11(window.is_some_and(|window| window.shell == Some(ShellType::Xwayland))));
    reporter.send(News::Window(window.map(|window| {
        let (outer, inner) = (window.rect, window.window_rect);
        [outer.x + inner.x, outer.y + inner.y, inner.width, inner.height]
    })));
    Ok(())
}

/// Where no surface takes touches, sway presses the pointer's button as a finger lands, and a cancel releases it. That
/// is so on its own title bars, and may be so on bars. It does not tell which applications take touches.
fn places_without_touch(tree: &Node) -> Vec<[i32; 4]> {
    let mut places = Vec::new();
    for output in &tree.nodes {
        let is_shown = |workspace: &&Node| output.focus.first() == Some(&workspace.id);
        let Some(workspace) = output.nodes.iter().find(is_shown) else { continue };
        let is_covered = |node: &Node| node.node_type != NodeType::Workspace && node.fullscreen_mode > Some(0);
        if output.name.as_deref() != Some(SCRATCHPAD) && workspace.find_as_ref(is_covered).is_none() {
            places.extend(margins(output.rect, workspace.rect));
            add_title_bars(workspace, &mut places);
        }
    }
    places.retain(|&[.., width, height]| width > 0 && height > 0);
    places
}

fn margins(outer: Rect, inner: Rect) -> [[i32; 4]; 4] {
    let (right, bottom) = (inner.x + inner.width, inner.y + inner.height);
    [
        [outer.x, outer.y, outer.width, inner.y - outer.y],
        [outer.x, bottom, outer.width, outer.y + outer.height - bottom],
        [outer.x, outer.y, inner.x - outer.x, outer.height],
        [right, outer.y, outer.x + outer.width - right, outer.height],
    ]
}

/// A window's title bar, or the tabs of its container, lie just above its own place.
fn add_title_bars(parent: &Node, places: &mut Vec<[i32; 4]>) {
    let rows = if parent.layout == NodeLayout::Stacked { parent.nodes.len() as i32 } else { 1 };
    let tiled = parent.nodes.iter().map(|node| (node, rows));
    for (node, rows) in tiled.chain(parent.floating_nodes.iter().map(|node| (node, 1))) {
        let height = node.deco_rect.height * rows;
        let place = [node.rect.x, node.rect.y - height, node.rect.width, height];
        if !places.contains(&place) {
            places.push(place);
        }
        add_title_bars(node, places);
    }
}

fn report_inputs(inputs: &[Input], reporter: &Reporter) {
    // Each keyboard has its own active layout, and ours is the one that types.
    let ours = inputs.iter().find(|input| input.name == "gestured keyboard");
    if let Some(index) = ours.and_then(|keyboard| keyboard.xkb_active_layout_index) {
        reporter.send(News::ActiveLayout(ActiveLayout::Index(index as usize)));
    }
    let settings = |wanted: fn(&Input) -> bool| {
        inputs.iter().filter(move |input| wanted(input)).filter_map(|input| input.libinput.as_ref())
    };
    let ours_have = |setting: fn(&Libinput) -> Option<EnabledOrDisabled>| {
        settings(|input| input.name.starts_with("gestured "))
            .any(|pointer| setting(pointer) == Some(EnabledOrDisabled::Enabled))
    };
    reporter.send(News::Mouse(MouseSettings {
        left_handed: ours_have(|pointer| pointer.left_handed),
        natural_scroll: ours_have(|pointer| pointer.natural_scroll),
    }));
    let touchpads = || settings(|input| input.input_type == "touchpad");
    reporter.send(News::TouchpadsOff(
        touchpads().count() > 0 && touchpads().all(|pad| pad.send_events == Some(SendEvents::Disabled)),
    ));
}
