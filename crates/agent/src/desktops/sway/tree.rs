//! What sway's tree says about the screen.

use super::super::{News, Which, Window, places};
use crate::desktops::fact;
use config::WindowState;
use protocol::PixelRect;
use protocol::survey::Spot;
use swayipc_types::{Node, NodeLayout, NodeType, Rect, ShellType};

/// In sway's pixels. A bar is lower.
const LOWEST_KEYBOARD: i32 = 100;
/// The output in sway's tree that is no screen.
const SCRATCHPAD: &str = "__i3";

fn place(rect: Rect) -> PixelRect {
    PixelRect::new(rect.x, rect.y, rect.width, rect.height)
}

fn is_fullscreen(node: &Node) -> bool {
    node.node_type != NodeType::Workspace && node.fullscreen_mode > Some(0)
}

/// Each screen with the workspace that it shows.
fn screens(tree: &Node) -> impl Iterator<Item = (&Node, &Node)> {
    let outputs = tree.nodes.iter().filter(|output| output.name.as_deref() != Some(SCRATCHPAD));
    outputs
        .filter_map(|output| Some((output, output.nodes.iter().find(|shown| output.focus.first() == Some(&shown.id))?)))
}

/// From the top down.
fn shown_windows(node: &Node) -> Vec<&Node> {
    let below = node.floating_nodes.iter().rev().chain(&node.nodes).flat_map(shown_windows);
    below.chain((node.visible == Some(true) && node.shell.is_some()).then_some(node)).collect()
}

fn focused_window(tree: &Node) -> Option<&Node> {
    tree.find_as_ref(|node| node.focused && node.shell.is_some())
}

pub fn news(tree: &Node) -> [News; 4] {
    let content = |Node { rect, window_rect, .. }: &Node| {
        PixelRect::new(rect.x + window_rect.x, rect.y + window_rect.y, window_rect.width, window_rect.height)
    };
    // For an application that takes no touches, sway presses the button as a finger lands.
    let takes_no_cancel = |window: &Node| {
        window.shell == Some(ShellType::Xwayland) || window.app_id.as_deref().is_some_and(config::mouse_only::includes)
    };
    let layer = |window: &Node| (place(window.rect), takes_no_cancel(window));
    let stack: Vec<_> = shown_windows(tree).into_iter().map(layer).collect();
    [
        News::Window(focused_window(tree).map(content)),
        fact!(uncancellable_places = places::visible_parts(&stack)),
        fact!(keyboard = keyboard(tree)),
        fact!(held_places = places_without_touch(tree)),
    ]
}

pub fn window(tree: &Node, which: &Which) -> Option<Window> {
    let node = match which {
        Which::Focused => focused_window(tree),
        Which::Under(Spot::At(at)) => shown_windows(tree).into_iter().find(|window| frame(window).contains(*at)),
        Which::Under(Spot::Pointer) => None,
        Which::Id(id) => tree.find_as_ref(|node| node.id.to_string() == *id),
    }?;
    let class = || node.window_properties.as_ref()?.class.clone();
    Some(Window {
        id: node.id.to_string(),
        app: node.app_id.clone().or_else(class).unwrap_or_default(),
        title: node.name.clone().unwrap_or_default(),
        state: WindowState::of(is_fullscreen(node), false),
        is_tiled: node.node_type != NodeType::FloatingCon,
        place: frame(node),
    })
}

/// With its title bar, as `move` and `resize` count it.
fn frame(Node { rect, deco_rect, .. }: &Node) -> PixelRect {
    PixelRect::new(rect.x, rect.y - deco_rect.height, rect.width, rect.height + deco_rect.height)
}

/// An on-screen keyboard shows only in the room that it takes from the workspace.
fn keyboard(tree: &Node) -> Option<PixelRect> {
    screens(tree).find_map(|(Node { rect: screen, .. }, workspace)| {
        let top = workspace.rect.y + workspace.rect.height;
        let height = screen.y + screen.height - top;
        (height >= LOWEST_KEYBOARD).then_some(PixelRect::new(screen.x, top, screen.width, height))
    })
}

/// Where no surface takes touches, sway presses the pointer's button as a finger lands, and a cancel releases it. That
/// is so on its own title bars, and may be so on bars. It does not report which applications take touches.
fn places_without_touch(tree: &Node) -> Vec<PixelRect> {
    let mut found = Vec::new();
    for (output, workspace) in screens(tree).filter(|(_, workspace)| workspace.find_as_ref(is_fullscreen).is_none()) {
        found.extend(place(output.rect).without(place(workspace.rect)));
        add_title_bars(workspace, &mut found);
    }
    found.retain(|place| !place.is_empty());
    found
}

/// A window's title bar, or the tabs of its container, lie just above its own place.
fn add_title_bars(parent: &Node, places: &mut Vec<PixelRect>) {
    let rows = if parent.layout == NodeLayout::Stacked { parent.nodes.len() as i32 } else { 1 };
    let tiled = parent.nodes.iter().map(|node| (node, rows));
    for (node, rows) in tiled.chain(parent.floating_nodes.iter().map(|node| (node, 1))) {
        let height = node.deco_rect.height * rows;
        let place = PixelRect::new(node.rect.x, node.rect.y - height, node.rect.width, height);
        if !places.contains(&place) {
            places.push(place);
        }
        add_title_bars(node, places);
    }
}
