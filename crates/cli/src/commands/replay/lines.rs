//! The lines that `replay` prints. Their field names are the JSON interface: add, but never rename or remove.

use config::{Becomes, Plain};
use engine::{Device, Fired, Injection, VirtualInput};
use libgesture::{Point, Reason};
use mtdev_compat::{Contact, Tool, code};
use protocol::following::{FollowStep, Motion};
use serde::Serialize;
use std::fmt::{self, Display, Formatter};

#[derive(Serialize)]
pub struct Timed<T> {
    /// Seconds since the first event.
    pub time: f64,
    #[serde(flatten)]
    pub line: T,
}

impl<T: Display> Display for Timed<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:8.3}  {}", self.time, self.line)
    }
}

#[derive(Serialize)]
struct ContactLine {
    id: u32,
    x: f32,
    y: f32,
    raw: [i32; 2],
    tool: &'static str,
    /// These two are absent for a contact that does not touch.
    #[serde(skip_serializing_if = "Option::is_none")]
    class: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'static str>,
    /// What a `[[touch]]` rule has made of it, and that rule's line.
    #[serde(skip_serializing_if = "Option::is_none")]
    becomes: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<usize>,
    /// Hovering, or forgotten by the device.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    raised: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pressure: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    major: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    minor: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    orientation: Option<i32>,
}

#[derive(Serialize)]
pub struct ContactsLine {
    device: u32,
    contacts: Vec<ContactLine>,
    fingers: usize,
}

impl ContactsLine {
    pub fn new(device: &Device) -> Self {
        let line = |contact: &Contact| {
            let reason = device.reason_for(contact);
            let raw = contact.position();
            let Point { x, y } = device.mapping().point(contact.position());
            let axis = |code| {
                Some(contact.get(code))
                    .filter(|&value| value != 0 || device.description().capabilities.axis(code).is_some())
            };
            let tool = match contact.tool() {
                Tool::Finger => "finger",
                Tool::Pen => "pen",
                Tool::Palm => "palm",
                _ => "other",
            };
            let [pressure, major, minor, orientation] =
                [code::ABS_MT_PRESSURE, code::ABS_MT_TOUCH_MAJOR, code::ABS_MT_TOUCH_MINOR, code::ABS_MT_ORIENTATION]
                    .map(axis);
            ContactLine {
                id: contact.id.0,
                x,
                y,
                raw: [raw.x, raw.y],
                tool,
                class: reason.map(|reason| reason.class().name()),
                reason: reason.map(Reason::name),
                becomes: device.rule_for(contact).map(|rule| rule.becomes.name()),
                rule: device.rule_for(contact).map(|rule| rule.line),
                raised: contact.is_hovering(),
                pressure,
                major,
                minor,
                orientation,
            }
        };
        let frame = device.frame();
        Self {
            device: device.id().0,
            contacts: frame.contacts.iter().map(line).collect(),
            fingers: frame.contacts.len() + usize::from(frame.unplaced_fingers),
        }
    }
}

impl Display for ContactsLine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} down", self.fingers)?;
        self.contacts.iter().try_for_each(|ContactLine { id, x, y, tool, class, reason, becomes, rule, .. }| {
            write!(f, "  {} {id} at {x:.1},{y:.1}", if *tool == "pen" { tool } else { class.unwrap_or(tool) })?;
            reason
                .filter(|&reason| reason != Reason::Ordinary.name())
                .map_or(Ok(()), |reason| write!(f, " ({reason})"))?;
            becomes.zip(*rule).map_or(Ok(()), |(becomes, line)| write!(f, " becomes {becomes} by line {line}"))
        })
    }
}

#[derive(Serialize)]
pub struct ActionLine<'a> {
    binding: &'a str,
    action: String,
    kind: &'static str,
    fingers: u8,
}

impl<'a> ActionLine<'a> {
    pub fn new(Fired { binding, effect, event, .. }: Fired<'a>) -> Self {
        let action =
            effect.map(ToString::to_string).or(binding.action.as_ref().map(ToString::to_string)).unwrap_or_default();
        Self { binding: &binding.name, action, kind: binding.trigger.kind.name(), fingers: event.fingers }
    }
}

impl Display for ActionLine<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", Plain(self.binding), Plain(&self.action))
    }
}

#[derive(Serialize)]
pub struct InputLine {
    outlet: &'static str,
    input: String,
}

impl InputLine {
    pub fn new(outlet: VirtualInput, injection: Injection) -> Self {
        let input = match injection {
            Injection::Key(code, down) => format!("{} {code}", if down { "press" } else { "release" }),
            Injection::MoveTo([x, y]) => format!("move to {x:.3},{y:.3}"),
            Injection::MoveBy([x, y]) => format!("move by {x},{y}"),
            Injection::Wheel([x, y]) => format!("wheel {x},{y}"),
        };
        Self { outlet: ["keyboard", "mouse", "absolute"][outlet as usize], input }
    }
}

impl Display for InputLine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.input)
    }
}

/// A touch beginning or ending on the desktop's side.
#[derive(Serialize)]
pub struct DesktopLine {
    touch: &'static str,
    x: f32,
    y: f32,
    #[serde(rename = "as")]
    arrives_as: &'static str,
}

impl DesktopLine {
    pub fn new((touch, Point { x, y }): (&'static str, Point), arrives_as: Becomes) -> Self {
        Self { touch, x, y, arrives_as: arrives_as.name() }
    }
}

impl Display for DesktopLine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.touch)?;
        if self.arrives_as == Becomes::Touch.name() { Ok(()) } else { write!(f, " as {}", self.arrives_as) }
    }
}

#[derive(Serialize)]
pub struct ControlLine<'a> {
    pub control: &'a str,
    pub phase: &'static str,
    pub delta: f32,
    pub total: f32,
}

impl Display for ControlLine<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}: {:+.2}", Plain(self.control), self.phase, self.total)
    }
}

#[derive(Serialize)]
pub struct FollowLine {
    phase: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    follow: Option<&'static str>,
    #[serde(flatten)]
    motion: Option<Motion>,
}

impl FollowLine {
    pub fn new(step: FollowStep) -> Self {
        let (phase, follow, motion) = match step {
            FollowStep::Begin { what, .. } => ("start", Some(what.name()), None),
            FollowStep::Update(motion) => ("update", None, Some(motion)),
            FollowStep::End { completes } => (if completes { "finish" } else { "cancel" }, None, None),
        };
        Self { phase, follow, motion }
    }
}

impl Display for FollowLine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.phase)?;
        self.follow.map_or(Ok(()), |what| write!(f, " {what}"))
    }
}

#[derive(Serialize)]
pub struct PreviewLine {
    /// The binding's name, or null when the preview goes.
    pub preview: Option<String>,
    pub would_fire: bool,
}

impl Display for PreviewLine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(name) = &self.preview else { return f.write_str("no preview") };
        write!(f, "{} would {}fire", Plain(name), if self.would_fire { "" } else { "not " })
    }
}
