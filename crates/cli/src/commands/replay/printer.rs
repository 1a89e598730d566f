//! Prints one kind of the engine's results on standard output.

use super::lines::{ActionLine, ContactsLine, ControlLine, DesktopLine, FollowLine, InputLine, PreviewLine, Timed};
use super::touches::Slots;
use crate::gesture_line::{GestureLine, seconds};
use config::Becomes;
use engine::{Changes, Device, Fired, Injection, Mapping, Sink, View, VirtualInput};
use libgesture::{ControlEvent, Delivery, Phase, Reason, SurfaceId};
use mtdev_compat::Contact;
use protocol::following::{FollowStep, Preview};
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Show {
    /// Each frame in which a contact changed
    Contacts,
    /// Each gesture's start and end, and with --json its updates too
    Gestures,
    /// Each binding that fires
    Actions,
    /// Each key and pointer event that would be injected
    Input,
    /// Each touch that begins or ends for the desktop, when the device is grabbed
    Desktop,
    /// Each step of a logical control
    Controls,
    /// What a desktop that can follow the fingers would be told, and each change of a preview
    Following,
}

/// A frame's contacts with their reasons, and its unplaced fingers.
type Shown = (Vec<(Contact, Option<Reason>)>, u8);

pub struct Printer {
    show: Show,
    json: bool,
    out: Box<dyn Write>,
    outcome: io::Result<()>,
    printed_frames: BTreeMap<SurfaceId, Shown>,
    /// Each device's twin and virtual touchpad.
    outlets: BTreeMap<SurfaceId, (Mapping, [Slots; 2])>,
}

impl Printer {
    pub fn new(show: Show, json: bool) -> Self {
        Self {
            show,
            json,
            out: Box::new(io::stdout().lock()),
            outcome: Ok(()),
            printed_frames: BTreeMap::new(),
            outlets: BTreeMap::new(),
        }
    }

    /// Quicker, for input that is all there already. Otherwise each line appears at once.
    pub fn buffered(self) -> Self {
        Self { out: Box::new(io::BufWriter::with_capacity(1 << 16, self.out)), ..self }
    }

    pub fn print(&mut self, now: Duration, line: impl Serialize + Display) {
        let line = Timed { time: seconds(now), line };
        if self.outcome.is_ok() {
            self.outcome = match self.json {
                true => serde_json::to_writer(&mut self.out, &line)
                    .map_err(io::Error::from)
                    .and_then(|()| writeln!(self.out)),
                false => writeln!(self.out, "{line}"),
            };
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.outcome.and_then(|()| self.out.flush())
    }
}

impl Sink for Printer {
    fn is_closed(&self) -> bool {
        self.outcome.is_err()
    }

    fn frame(&mut self, now: Duration, device: &Device) {
        if self.show != Show::Contacts {
            return;
        }
        let frame = device.frame();
        let mut state = (
            frame.contacts.iter().map(|contact| (*contact, device.reason_for(contact))).collect::<Vec<_>>(),
            frame.unplaced_fingers,
        );
        state.0.sort_by_key(|(contact, _)| contact.id);
        let printed = self.printed_frames.entry(device.id()).or_default();
        if *printed != state {
            *printed = state;
            self.print(now, ContactsLine::new(device));
        }
    }

    fn delivery(&mut self, now: Duration, delivery: &Delivery, view: &View<'_>) {
        if let Delivery::Gesture { event, .. } = delivery
            && self.show == Show::Gestures
            && (self.json || event.phase != Phase::Update)
        {
            self.print(now, GestureLine::new(event, view));
        }
    }

    fn fired(&mut self, now: Duration, fired: Fired<'_>) {
        if self.show == Show::Actions {
            self.print(now, ActionLine::new(fired));
        }
    }

    fn control(&mut self, now: Duration, control: &str, ControlEvent { phase, delta, total, .. }: ControlEvent) {
        if self.show == Show::Controls && (self.json || phase != Phase::Update) {
            self.print(now, ControlLine { control, phase: phase.name(), delta, total });
        }
    }

    fn follow(&mut self, now: Duration, step: FollowStep) {
        if self.show == Show::Following && (self.json || !matches!(step, FollowStep::Update(_))) {
            self.print(now, FollowLine::new(step));
        }
    }

    fn preview(&mut self, now: Duration, preview: Option<Preview>) {
        if self.show == Show::Following {
            let would_fire = preview.as_ref().is_some_and(|preview| preview.would_fire);
            self.print(now, PreviewLine { preview: preview.map(|preview| preview.name), would_fire });
        }
    }

    fn devices_changed(&mut self, changes: &mut Changes<'_>) {
        for device in changes.devices() {
            self.outlets.entry(device.id()).or_insert_with(|| (device.mapping().clone(), Default::default()));
        }
    }

    fn twin(&mut self, time: Duration, device: SurfaceId, frame: &[mtdev_compat::Event]) {
        if let (Show::Desktop, Some((mapping, [twin, _]))) = (self.show, self.outlets.get_mut(&device)) {
            for change in twin.changes_in(frame, |at| mapping.point(at)) {
                self.print(time, DesktopLine::new(change, Becomes::Touch));
            }
        }
    }

    fn touchpad(&mut self, time: Duration, screen: SurfaceId, frame: &[mtdev_compat::Event]) {
        if let (Show::Desktop, Some((_, [_, touchpad]))) = (self.show, self.outlets.get_mut(&screen)) {
            for change in touchpad.changes_in(frame, engine::touchpad::point) {
                self.print(time, DesktopLine::new(change, Becomes::Touchpad));
            }
        }
    }

    fn inject(&mut self, now: Duration, input: VirtualInput, injection: Injection) {
        if self.show == Show::Input {
            self.print(now, InputLine::new(input, injection));
        }
    }
}
