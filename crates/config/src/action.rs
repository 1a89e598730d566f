//! The half of a binding that says what to do, and when.

use super::effect::read_chord;
use super::fields::{Fields, Given, Result, Shape};
use super::thresholds::milliseconds;
use super::{Button, Effect, Mode, ModeChange};
use crate::following::Followed;
use crate::keys::Chord;
use crate::schema::Key;
use crate::schema::action::*;
use crate::schema::trigger::GESTURE;
use crate::shapes::Number;
use libgesture::{Direction, Inertia, Kind, Kinds, Mm, Radians};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub(crate) const TRAVELLING: Kinds = Kinds::of(&[Kind::Drag, Kind::Swipe, Kind::Edge, Kind::Hold, Kind::TapHold]);

/// The motion between two firings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stride {
    Distance(Mm),
    /// A factor above 1.
    Scale(f32),
    Angle(Radians),
    /// Of a control.
    Value(f32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    Recognised,
    Lift,
    Every(Stride),
}

/// Something that goes on for as long as the fingers move.
#[derive(Clone, Debug, PartialEq)]
pub enum Follow {
    /// It coasts on after the lift, unless `glide` is zero.
    Scroll {
        notch: Mm,
        glide: Duration,
    },
    Control {
        name: Arc<str>,
        gain: f32,
    },
    /// The button stays down for `grace` after the lift.
    Drag {
        button: Button,
        pixels_per_mm: f32,
        grace: Duration,
        /// The desktop moves the pointer, as it would for one finger on that touchpad.
        like_pointer: bool,
        /// The pointer goes on while the fingers stay at a touchpad's edge.
        edge_motion: bool,
    },
    Desktop(Followed),
}

/// How the fingers' motion becomes repeats, scrolling or dragging.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tracking {
    /// Only motion along the axis on which the gesture began counts.
    pub locks_axis: bool,
    /// Fast motion makes more repeats than slow.
    pub accelerates: bool,
    /// The effect comes once at the start, and then repeats by travel this way, wherever the gesture was heading.
    pub steps_towards: Option<Direction>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub effect: Option<Effect>,
    /// For when a repeating gesture goes back.
    pub opposite: Option<Effect>,
    pub when: When,
    /// Down from recognition to the end.
    pub held: Option<Chord>,
    pub follow: Option<Follow>,
    pub tracking: Tracking,
    /// Made when the effect is due.
    pub mode_change: Option<ModeChange>,
    /// An indicator shows what lifting the fingers would do.
    pub preview: bool,
    /// It takes the gesture, and does nothing else.
    pub blocks: bool,
}

impl Action {
    pub fn read(fields: &Fields, kind: Kind, modes: &[Mode]) -> Result<Option<Self>> {
        let when = read_when(fields, kind)?;
        let opposite = fields.read(OPPOSITE, |field| match when {
            When::Every(_) => Effect::read(&field.value()?)?
                .ok_or_else(|| field.must_be("an action, such as { keys = \"volumedown\" }")),
            _ => Err(field.error("\"opposite\" needs every_mm, every_percent or every_degrees")),
        })?;
        let follow = read_follow(fields, kind)?;
        let action = Self {
            effect: Effect::read(fields)?,
            opposite,
            when,
            held: fields.read(HOLD_KEYS, |field| read_chord(*field))?,
            tracking: read_tracking(fields, when, follow.is_some())?,
            follow,
            mode_change: ModeChange::read(fields, modes)?,
            preview: fields.value(PREVIEW)?.unwrap_or(false),
            blocks: fields.value(BLOCK)?.unwrap_or(false),
        };
        if action.followed().is_some()
            && (action.effect.is_some() || action.mode_change.is_some() || when != When::Recognised)
        {
            return Err(
                fields.error("\"follow\" is the binding's action, so it takes no other, and no \"when\" or repeat")
            );
        }
        let acts =
            action.effect.is_some() || action.held.is_some() || action.follow.is_some() || action.mode_change.is_some();
        if action.blocks && (acts || when != When::Recognised) {
            return Err(
                fields.error("block = true takes the gesture at once and does nothing, so it has no other action")
            );
        }
        Ok((acts || action.blocks).then_some(action))
    }

    /// How long a drag outlasts its fingers, if it does.
    pub fn grace(&self) -> Option<Duration> {
        if let Some(Follow::Drag { grace, .. }) = self.follow {
            Some(grace).filter(|grace| !grace.is_zero())
        } else {
            None
        }
    }

    pub fn followed(&self) -> Option<Followed> {
        if let Some(Follow::Desktop(what)) = self.follow { Some(what) } else { None }
    }

    pub fn uses_pointer(&self) -> bool {
        matches!(self.follow, Some(Follow::Scroll { .. } | Follow::Drag { .. }))
            || self.effect.iter().chain(&self.opposite).any(Effect::uses_pointer)
    }
}

/// The value of a key that goes with some kinds of gesture only.
fn only_for<S: Shape>(field: Given<'_, S>, kind: Kind, kinds: Kinds) -> Result<S::Value<'_>> {
    let key = field.key.name;
    let names = || {
        let own = GESTURE.shape.0().into_iter().filter(|&(_, kind)| kinds.contains(kind));
        own.map(|(name, _)| name).collect::<Vec<_>>().join(", ")
    };
    if kinds.contains(kind) {
        field.value()
    } else {
        Err(field.error(format!("\"{key}\" does not go with a {}; it is for {}", kind.name(), names())))
    }
}

/// The value of a key that needs another, if that `is_given`.
fn only_with<'a, S: Shape>(
    fields: &Fields<'a>,
    key: Key<S>,
    (needs, is_given): (&str, bool),
) -> Result<Option<S::Value<'a>>> {
    fields.read(key, |field| {
        if is_given { field.value() } else { Err(field.error(format!("\"{}\" needs \"{needs}\"", key.name))) }
    })
}

fn read_tracking(fields: &Fields, when: When, follows: bool) -> Result<Tracking> {
    let by_distance = matches!(when, When::Every(Stride::Distance(_)));
    let (repeats, travels) = (matches!(when, When::Every(_)), by_distance || follows);
    Ok(Tracking {
        locks_axis: only_with(fields, LOCK_AXIS, ("every_mm\", \"scroll\" or \"drag", travels))?.unwrap_or(false),
        accelerates: only_with(fields, ACCELERATE, ("every_mm\", \"every_percent\" or \"every_degrees", repeats))?
            .unwrap_or(false),
        steps_towards: only_with(fields, STEPS, (EVERY_MM.name, by_distance))?,
    })
}

fn read_when(fields: &Fields, kind: Kind) -> Result<When> {
    let stride =
        |key, kinds, stride: fn(f32) -> Stride| fields.read(key, |field| only_for(field, kind, kinds).map(stride));
    let strides = [
        stride(EVERY_MM, TRAVELLING, |mm| Stride::Distance(Mm(mm)))?,
        stride(EVERY_PERCENT, Kind::Pinch.into(), |percent| Stride::Scale(1.0 + percent / 100.0))?,
        stride(EVERY_DEGREES, Kinds::of(&[Kind::Rotate, Kind::Circle]), |degrees| {
            Stride::Angle(Radians::from_degrees(degrees))
        })?,
    ];
    match (strides.into_iter().flatten().next(), fields.get(WHEN)) {
        (Some(_), Some(when)) => Err(when.error("a repeating binding has no \"when\"")),
        (Some(stride), None) => Ok(When::Every(stride)),
        (None, Some(when)) => when.value(),
        (None, None) => Ok(When::Recognised),
    }
}

fn read_follow(fields: &Fields, kind: Kind) -> Result<Option<Follow>> {
    let scrolls = fields.read(SCROLL, |field| only_for(field, kind, TRAVELLING))?.unwrap_or(false);
    let button = fields.read(DRAG, |field| only_for(field, kind, TRAVELLING))?;
    let tuning = |key: Key<Number>, needs, given, usual| Ok(only_with(fields, key, (needs, given))?.unwrap_or(usual));
    let drag_flag = |key| Ok(only_with(fields, key, (DRAG.name, button.is_some()))?.unwrap_or(false));
    let (like_pointer, edge_motion) = (drag_flag(LIKE_POINTER)?, drag_flag(EDGE_MOTION)?);
    let notch = Mm(tuning(SCROLL_MM, SCROLL.name, scrolls, 10.0)?);
    let pixels_per_mm = tuning(PIXELS_PER_MM, DRAG.name, button.is_some(), 12.0)?;
    let grace = milliseconds(tuning(GRACE_MS, DRAG.name, button.is_some(), 0.0)?);
    let glide = milliseconds(tuning(COAST_MS, SCROLL.name, scrolls, Inertia::default().glide.as_millis() as f32)?);
    let followed = fields.read(FOLLOW, |field| {
        let kinds = match field.value()? {
            Followed::Workspaces | Followed::Overview => Kinds::of(&[Kind::Swipe, Kind::Edge, Kind::Pinch, Kind::Drag]),
            Followed::Window => TRAVELLING,
            Followed::WindowSize => TRAVELLING | Kind::Pinch,
        };
        only_for(field, kind, kinds)
    })?;
    match (scrolls, button) {
        (false, None) => Ok(followed.map(Follow::Desktop)),
        _ if followed.is_some() => Err(fields.error("a binding with \"follow\" cannot scroll or drag too")),
        (true, Some(_)) => Err(fields.error("a binding cannot both scroll and drag")),
        (true, None) => Ok(Some(Follow::Scroll { notch, glide })),
        (false, Some(button)) => Ok(Some(Follow::Drag { button, pixels_per_mm, grace, like_pointer, edge_motion })),
    }
}

/// All but its effect.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let follow = self.follow.as_ref().map(|follow| match follow {
            Follow::Control { name, .. } => format!("control {name}"),
            Follow::Desktop(what) => format!("follow {}", what.name()),
            Follow::Scroll { .. } => "scroll".to_owned(),
            Follow::Drag { button, .. } => format!("{} drag", button.name),
        });
        let mode = self.mode_change.as_ref().map(|change| match change {
            ModeChange::Enter(name) => format!("enter mode {name}"),
            ModeChange::Leave => "leave mode".to_owned(),
        });
        f.write_str(
            &self
                .held
                .iter()
                .map(|chord| format!("hold {chord}"))
                .chain(follow)
                .chain(mode)
                .chain(self.blocks.then(|| "block".to_owned()))
                .collect::<Vec<_>>()
                .join(", "),
        )
    }
}
