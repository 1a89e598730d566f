//! Every key that a config can have, and what it takes. Reading, `check`, suggestions and writing all come from here.

use crate::following::Followed;
use crate::shapes::{Choice, Flag, Free, KeyNames, Name, Number, Numbers, Subtable, Tables, Text};
use crate::{Becomes, Button, DesktopAction, When, WhichWindow, Withdraw};
use libgesture::{Direction, Kind, Side};

#[derive(Clone, Copy)]
pub struct Key<Shape> {
    pub name: &'static str,
    pub(crate) shape: Shape,
}

impl Key<Number> {
    pub fn range(self) -> std::ops::RangeInclusive<f32> {
        self.shape.0..=self.shape.1
    }
}

/// Makes a module of each group of keys, with a constant for each key and the list `NAMES`.
macro_rules! keys {
    ($($(#[$about:meta])* $group:ident { $($key:ident = $name:literal: $shape:ty = $value:expr;)* })*) => {$(
        $(#[$about])*
        pub mod $group {
            use super::*;
            $(pub const $key: Key<$shape> = Key { name: $name, shape: $value };)*
            pub const NAMES: &[&str] = &[$($name),*];
        }
    )*
        pub const ALL: KeyNames = &[$($group::NAMES),*];
    };
}

pub(crate) const TOP: KeyNames = &[top::NAMES];

keys! {
    /// Outside all tables.
    top {
        WITHDRAW = "withdraw": Choice<Withdraw> = Choice(|| vec![
            ("auto", Withdraw::Auto), ("cancel", Withdraw::Cancel), ("hold", Withdraw::Hold), ("never", Withdraw::Never),
        ]);
        GATHER_MS = "gather_ms": Number = Number(0.0, 300.0);
        TOUCHEGG = "touchegg": Flag = Flag;
        PAUSED = "paused": Flag = Flag;
        ACCESS_GROUP = "access_group": Text = Text;
        ESCAPE = "escape": Flag = Flag;
        LOG_BINDINGS = "log_bindings": Flag = Flag;
        THRESHOLDS = "thresholds": Subtable = Subtable(&[thresholds::NAMES]);
        DEVICE = "device": Tables = Tables { keys: &[device::NAMES, &[THRESHOLDS.name]], most: 256 };
        BIND = "bind": Tables = Tables {
            keys: &[binding::NAMES, trigger::NAMES, condition::NAMES, effect::NAMES, click::NAMES, action::NAMES],
            most: 10_000,
        };
        TOUCH = "touch": Tables = Tables {
            keys: &[touch::NAMES, &[trigger::DEVICE.name, trigger::APP.name, trigger::AREA.name, trigger::MODE.name]],
            most: 256,
        };
        STROKE = "stroke": Tables = Tables { keys: &[stroke::NAMES], most: 1024 };
        MODE = "mode": Tables = Tables { keys: &[mode::NAMES], most: 256 };
        CONTROL = "control": Tables =
            Tables { keys: &[control::NAMES, effect::NAMES, click::NAMES, &[action::OPPOSITE.name]], most: 256 };
    }

    thresholds {
        DRAG_MM = "drag_mm": Number = Number(0.0, 100.0);
        PINCH_PERCENT = "pinch_percent": Number = Number(0.0, 500.0);
        ROTATE_DEGREES = "rotate_degrees": Number = Number(0.0, 180.0);
        SWIPE_MM = "swipe_mm": Number = Number(1.0, 500.0);
        DEFORM_MM = "deform_mm": Number = Number(1.0, 100.0);
        SLOP_MM = "slop_mm": Number = Number(0.1, 50.0);
        TAP_MS = "tap_ms": Number = Number(10.0, 5000.0);
        DOUBLE_TAP_MS = "double_tap_ms": Number = Number(10.0, 5000.0);
        DOUBLE_TAP_MM = "double_tap_mm": Number = Number(1.0, 200.0);
        HOLD_MS = "hold_ms": Number = Number(50.0, 10_000.0);
        TOUCHPAD_HOLD_MS = "touchpad_hold_ms": Number = Number(50.0, 10_000.0);
        FLICK_MM_PER_S = "flick_mm_per_s": Number = Number(10.0, 5000.0);
        EDGE_MM = "edge_mm": Number = Number(0.0, 100.0);
        LANDING_MS = "landing_ms": Number = Number(0.0, 1000.0);
        DROPOUT_MS = "dropout_ms": Number = Number(1.0, 200.0);
        HAND_SPAN_MM = "hand_span_mm": Number = Number(10.0, 10_000.0);
        PALM_MM = "palm_mm": Number = Number(5.0, 10_000.0);
        PALM_PRESSURE_PERCENT = "palm_pressure_percent": Number = Number(1.0, 1000.0);
        RIM_MM = "rim_mm": Number = Number(0.0, 100.0);
        THUMB_MM = "thumb_mm": Number = Number(0.0, 100.0);
        GRIP_MM = "grip_mm": Number = Number(0.0, 100.0);
        REST_MS = "rest_ms": Number = Number(50.0, 10_000.0);
        JOIN_MM = "join_mm": Number = Number(0.5, 100.0);
        GHOST_MS = "ghost_ms": Number = Number(0.0, 1000.0);
        TAP_SPAN_MM = "tap_span_mm": Number = Number(10.0, 10_000.0);
        SHORT_SWIPE_MM = "short_swipe_mm": Number = Number(1.0, 500.0);
    }

    device {
        MATCH = "match": Free = Free;
        IGNORE = "ignore": Flag = Flag;
        HIDRAW = "hidraw": Flag = Flag;
        SIZE_MM = "size_mm": Numbers<2> = Numbers(5.0, 10_000.0);
        NATURAL_SCROLL = "natural_scroll": Flag = Flag;
        OUTPUT = "output": Text = Text;
        ROTATION = "rotation": Number = Number(0.0, 270.0);
        CALIBRATION = "calibration": Numbers<6> = Numbers(-100.0, 100.0);
        CORRECTION = "correction": Numbers<6> = Numbers(-100.0, 100.0);
    }

    /// What becomes of ordinary touches. Such a table takes a trigger's `device`, `app`, `area` and `mode` too.
    touch {
        BECOMES = "becomes": Choice<Becomes> = Choice(|| Becomes::ALL.map(|what| (what.name(), what)).into());
        CLASS = "class": Free = Free;
        SHORTER_THAN_MS = "shorter_than_ms": Number = Number(1.0, 1000.0);
        BEYOND_FINGERS = "beyond_fingers": Number = Number(1.0, 128.0);
        SCREEN = "screen": Choice<()> = Choice(|| vec![("dark", ())]);
    }

    /// Of a binding as a whole.
    binding {
        NAME = "name": Text = Text;
        ON_LOCK_SCREEN = "on_lock_screen": Flag = Flag;
        OFF = "off": Flag = Flag;
        OBSERVE = "observe": Flag = Flag;
        ENABLED = "enabled": Flag = Flag;
    }

    /// Which gesture a binding or a control's feed is for.
    trigger {
        GESTURE = "gesture": Choice<Kind> = Choice(|| {
            let kinds = Kind::ALL.iter().chain(&[Kind::Click, Kind::Circle]);
            kinds.filter(|&&kind| kind != Kind::Touch).map(|&kind| (kind.name(), kind)).collect()
        });
        FINGERS = "fingers": Free = Free;
        DIRECTION = "direction": Free = Free;
        EDGE = "edge": Choice<Side> = Choice(|| Side::ALL.map(|side| (side.name(), side)).into());
        DEVICE = "device": Free = Free;
        APP = "app": Free = Free;
        AREA = "area": Numbers<4> = Numbers(0.0, 1.0);
        MODE = "mode": Name = Name;
    }

    /// What only a binding can ask of its gesture.
    condition {
        MIN_MM = "min_mm": Number = Number(0.0, 10_000.0);
        MIN_MM_PER_S = "min_mm_per_s": Number = Number(0.0, 10_000.0);
        STROKE = "stroke": Name = Name;
        PATH = "path": Free = Free;
        AFTER_HOLD = "after_hold": Flag = Flag;
        COUNT = "count": Number = Number(1.0, 20.0);
        AREAS = "areas": Free = Free;
        HOLD_MS = "hold_ms": Number = Number(50.0, 10_000.0);
        ALLOW_SWIPES = "allow_swipes": Flag = Flag;
        MODIFIERS = "modifiers": Free = Free;
        TITLE = "title": Free = Free;
        STATE = "state": Free = Free;
        WINDOW = "window": Choice<WhichWindow> =
            Choice(|| vec![("focused", WhichWindow::Focused), ("under-fingers", WhichWindow::UnderFingers)]);
    }

    /// What happens at one moment. A table has at most one of these.
    effect {
        KEYS = "keys": Free = Free;
        BUTTON = "button": Choice<Button> = BUTTONS;
        WHEEL = "wheel": Choice<Direction> = Choice(|| {
            [Direction::Up, Direction::Down, Direction::Left, Direction::Right].map(|way| (way.name(), way)).into()
        });
        DESKTOP = "desktop": Choice<DesktopAction> = Choice(DesktopAction::words);
        COMMAND = "command": Free = Free;
        SHELL = "shell": Text = Text;
        DBUS = "dbus": Subtable = Subtable(&[call::NAMES]);
    }

    /// What goes with the effect `button`.
    click {
        CLICKS = "clicks": Number = Number(1.0, 5.0);
    }

    /// What a binding does besides its effect, and when.
    action {
        BLOCK = "block": Flag = Flag;
        ENTER_MODE = "enter_mode": Name = Name;
        LEAVE_MODE = "leave_mode": Flag = Flag;
        HOLD_KEYS = "hold_keys": Free = Free;
        FOLLOW = "follow": Choice<Followed> = Choice(|| Followed::ALL.map(|what| (what.name(), what)).into());
        PREVIEW = "preview": Flag = Flag;
        SCROLL = "scroll": Flag = Flag;
        SCROLL_MM = "scroll_mm": Number = Number(0.1, 1000.0);
        COAST_MS = "coast_ms": Number = Number(0.0, 1000.0);
        DRAG = "drag": Choice<Button> = BUTTONS;
        PIXELS_PER_MM = "pixels_per_mm": Number = Number(0.1, 1000.0);
        GRACE_MS = "grace_ms": Number = Number(0.0, 5000.0);
        LIKE_POINTER = "like_pointer": Flag = Flag;
        EDGE_MOTION = "edge_motion": Flag = Flag;
        LOCK_AXIS = "lock_axis": Flag = Flag;
        ACCELERATE = "accelerate": Flag = Flag;
        STEPS = "steps": Choice<Direction> = Choice(|| vec![("horizontal", Direction::Right), ("vertical", Direction::Up)]);
        WHEN = "when": Choice<When> =
            Choice(|| vec![("recognised", When::Recognised), ("recognized", When::Recognised), ("lift", When::Lift)]);
        EVERY_MM = "every_mm": Number = STRIDE;
        EVERY_PERCENT = "every_percent": Number = STRIDE;
        EVERY_DEGREES = "every_degrees": Number = STRIDE;
        OPPOSITE = "opposite": Subtable = Subtable(&[effect::NAMES, click::NAMES]);
    }

    /// Of a D-Bus call. `BUS` is true for the system's.
    call {
        BUS = "bus": Choice<bool> = Choice(|| vec![("session", false), ("system", true)]);
        DESTINATION = "destination": Text = Text;
        PATH = "path": Text = Text;
        INTERFACE = "interface": Text = Text;
        METHOD = "method": Text = Text;
        ARGS = "args": Free = Free;
        SIGNATURE = "signature": Text = Text;
    }

    stroke {
        NAME = "name": Name = Name;
        POINTS = "points": Text = Text;
    }

    mode {
        NAME = "name": Name = Name;
        PARENT = "parent": Name = Name;
        TIMEOUT_MS = "timeout_ms": Number = Number(1.0, 86_400_000.0);
    }

    control {
        NAME = "name": Name = Name;
        FEED = "feed": Tables = Tables { keys: &[trigger::NAMES, feed::NAMES], most: 32 };
        EVERY = "every": Number = Number(0.001, 1000.0);
    }

    feed {
        GAIN = "gain": Number = Number(-1000.0, 1000.0);
    }
}

const BUTTONS: Choice<Button> = Choice(|| Button::ALL.map(|button| (button.name, button)).into());
const STRIDE: Number = Number(0.5, 1000.0);
