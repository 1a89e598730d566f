//! For tests: compares what a desktop gets through a twin with what it would have got from the device itself.

use crate::decode::Summary;
use crate::{Engine, Input, Raw, Sink};
use libgesture::SurfaceId;
use mtdev_compat::{Capabilities, ContactId, Decoder, DeviceKind, Event, Protocol, Step, Tool, code};
use std::time::Duration;

/// X, Y, pressure, size and tool.
type ContactState = (i32, i32, i32, i32, Tool);

/// What a reader of one stream has seen, without its times.
struct Reader {
    decoder: Decoder,
    /// In the order of landing: each contact's states, and whether it is still down.
    contacts: Vec<(ContactId, Vec<ContactState>, bool)>,
    /// Each change, with the number of fingers then.
    buttons: Vec<(u16, i32, usize)>,
    open_buttons: Vec<Event>,
    finger_counts: Vec<usize>,
    /// When each of those came.
    recount_times: Vec<Duration>,
    summary: Summary,
    summaries: Vec<Summary>,
}

impl Reader {
    fn new(device: &Capabilities) -> Option<Self> {
        let decoder = Decoder::new(device).ok()?;
        Some(Self {
            decoder,
            contacts: Vec::new(),
            buttons: Vec::new(),
            open_buttons: Vec::new(),
            finger_counts: vec![0],
            recount_times: Vec::new(),
            summary: Summary::default(),
            summaries: vec![Summary::default()],
        })
    }

    fn push(&mut self, time: Duration, event: Event) {
        if event.kind == code::EV_KEY && (code::BTN_LEFT..code::BTN_LEFT + 8).contains(&event.code) {
            self.open_buttons.push(event);
        }
        self.summary.note(event);
        if self.decoder.push(time, event) != Step::Frame {
            return;
        }
        self.summaries.extend((self.summaries.last() != Some(&self.summary)).then_some(self.summary));
        let frame = self.decoder.frame();
        let fingers =
            if frame.contacts.is_empty() { 0 } else { frame.contacts.len() + usize::from(frame.unplaced_fingers) };
        self.buttons.extend(self.open_buttons.drain(..).map(|button| (button.code, button.value, fingers)));
        if self.finger_counts.last() != Some(&fingers) {
            self.finger_counts.push(fingers);
            self.recount_times.push(time);
        }
        for (id, _, is_down) in &mut self.contacts {
            *is_down &= frame.contacts.iter().any(|contact| contact.id == *id);
        }
        let landed_before = self.contacts.len();
        for contact in frame.contacts {
            let [pressure, size] = [code::ABS_MT_PRESSURE, code::ABS_MT_TOUCH_MAJOR].map(|axis| contact.get(axis));
            let state = (contact.position().x, contact.position().y, pressure, size, contact.tool());
            match self.contacts.iter_mut().rfind(|(id, _, is_down)| *id == contact.id && *is_down) {
                Some((_, states, _)) => states.extend((states.last() != Some(&state)).then_some(state)),
                None => self.contacts.push((contact.id, vec![state], true)),
            }
        }
        // Contacts that land in one frame have no order.
        self.contacts[landed_before..].sort_by_key(|(_, states, _)| (states[0].0, states[0].1));
    }

    fn paths(&self) -> Vec<&[ContactState]> {
        self.contacts.iter().map(|(_, states, _)| &states[..]).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difference {
    /// One is missing, or has another position, pressure, size or tool at some step.
    Contacts,
    OrderOfLandings,
    Buttons,
    FingerCounts,
    /// A touchpad's own keys and single-touch axes.
    Summaries,
}

pub struct Comparison {
    id: SurfaceId,
    direct: Reader,
    through_twin: Reader,
    now: Duration,
    pub longest_delay: Duration,
}

impl Comparison {
    /// Gives the device a twin.
    pub fn new(engine: &mut Engine, id: SurfaceId) -> Option<Self> {
        let twin = engine.wanted_twin(id, true)?;
        engine.handle(Input::Twin(id, Some(&twin)), &mut ());
        let direct = Reader::new(&engine.device(id)?.description().capabilities)?;
        Some(Self { id, direct, through_twin: Reader::new(&twin)?, now: Duration::ZERO, longest_delay: Duration::ZERO })
    }

    fn advance(&mut self, engine: &mut Engine, until: Duration) {
        while let Some(due) = engine.deadline().filter(|&due| due <= until) {
            self.now = self.now.max(due);
            engine.handle(Input::Time(due), self);
        }
    }

    pub fn push(&mut self, engine: &mut Engine, time: Duration, event: Event) {
        self.advance(engine, time);
        self.now = self.now.max(time);
        engine.handle(Input::Event(self.id, time, event), self);
    }

    pub fn finish(&mut self, engine: &mut Engine) -> Vec<Difference> {
        self.advance(engine, Duration::MAX);
        let (direct, twin) = (&self.direct, &self.through_twin);
        // A touchpad's late frames do not show their delay by their stamps.
        let delays =
            direct.recount_times.iter().zip(&twin.recount_times).map(|(sent, came)| came.saturating_sub(*sent));
        if direct.finger_counts == twin.finger_counts {
            self.longest_delay = delays.fold(self.longest_delay, Duration::max);
        }
        let device = engine.device(self.id).map(|device| (device.kind(), device.description().capabilities.protocol()));
        let has_summary =
            device.is_some_and(|(kind, protocol)| kind == DeviceKind::Touchpad && protocol != Protocol::A);
        let has_all = |one: &Reader, other: &Reader| one.paths().iter().all(|path| other.paths().contains(path));
        let same_contacts =
            direct.contacts.len() == twin.contacts.len() && has_all(direct, twin) && has_all(twin, direct);
        let differences = [
            (!same_contacts, Difference::Contacts),
            (same_contacts && direct.paths() != twin.paths(), Difference::OrderOfLandings),
            (direct.buttons != twin.buttons, Difference::Buttons),
            (direct.finger_counts != twin.finger_counts, Difference::FingerCounts),
            (has_summary && direct.summaries != twin.summaries, Difference::Summaries),
        ];
        differences.into_iter().filter_map(|(differs, difference)| differs.then_some(difference)).collect()
    }
}

impl Sink for Comparison {
    fn raw(&mut self, time: Duration, _: SurfaceId, raw: Raw<'_>) {
        if let Raw::Event(event) = raw {
            self.direct.push(time, event);
        }
    }

    fn twin(&mut self, time: Duration, _: SurfaceId, frame: &[Event]) {
        self.longest_delay = self.longest_delay.max(self.now.saturating_sub(time));
        frame.iter().for_each(|&event| self.through_twin.push(time, event));
    }
}

/// Bindings that keep hands of every size waiting in every way, and that no hand can fire.
pub const UNMATCHED_BINDINGS: &str = "bind = [
    { gesture = 'swipe', fingers = '3+', device = 'any', min_mm = 10000, keys = 'a' },
    { gesture = 'pinch', fingers = '2+', device = 'any', min_mm = 10000, keys = 'a' },
    { gesture = 'flick', fingers = 'any', device = 'any', min_mm_per_s = 10000, keys = 'a' },
]";
