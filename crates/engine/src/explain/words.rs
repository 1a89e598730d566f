//! The words for kinds, directions and edges, marked for translation.

use config::{GestureDirection, marked};
use libgesture::{Direction, Kind, Side};

pub fn kind(kind: Kind) -> &'static str {
    match kind {
        Kind::Drag => marked("drag"),
        Kind::Pinch => marked("pinch"),
        Kind::Rotate => marked("rotate"),
        Kind::Tap => marked("tap"),
        Kind::DoubleTap => marked("double-tap"),
        Kind::Hold => marked("hold"),
        Kind::TapHold => marked("tap-hold"),
        Kind::Swipe => marked("swipe"),
        Kind::Flick => marked("flick"),
        Kind::Edge => marked("edge"),
        Kind::Stroke => marked("stroke"),
        Kind::TipTap => marked("tip-tap"),
        Kind::Click => marked("click"),
        Kind::Circle => marked("circle"),
        _ => marked("touch"),
    }
}

pub fn way(way: GestureDirection) -> &'static str {
    use Direction::*;
    match way {
        GestureDirection::Towards(Left) => marked("left"),
        GestureDirection::Towards(Right) => marked("right"),
        GestureDirection::Towards(Up) => marked("up"),
        GestureDirection::Towards(Down) => marked("down"),
        GestureDirection::Towards(UpLeft) => marked("up and left"),
        GestureDirection::Towards(UpRight) => marked("up and right"),
        GestureDirection::Towards(DownLeft) => marked("down and left"),
        GestureDirection::Towards(_) => marked("down and right"),
        GestureDirection::Horizontal => marked("left or right"),
        GestureDirection::Vertical => marked("up or down"),
        GestureDirection::In => marked("in"),
        GestureDirection::Out => marked("out"),
        GestureDirection::Clockwise => marked("clockwise"),
        GestureDirection::Counterclockwise => marked("counterclockwise"),
    }
}

pub fn edge(side: Side) -> &'static str {
    match side {
        Side::Left => marked("left edge"),
        Side::Right => marked("right edge"),
        Side::Top => marked("top edge"),
        Side::Bottom => marked("bottom edge"),
    }
}
