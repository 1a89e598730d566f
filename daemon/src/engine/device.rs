//! One touch device's way from events to gestures.

use super::Sink;
use super::desktop::{Desktop, Membership};
use super::escape::Escape;
use super::hid::{HidSource, Skipped};
use super::mapping::Mapping;
use super::pen::Proximity;
use crate::config::DeviceSettings;
use crate::description::{Description, HidDescription};
use hid_parser::ReportError;
use libgesture::{
    Class, Contact, Frame, HandId, Point, Reason, Recogniser, Report, Router, Strokes, Surface, SurfaceId, Transform,
    Veto,
};
use mtdev_compat::{ContactId, Decoder, DeviceKind, Event, NotTouch, Protocol, Step, Tool, code};
use std::time::Duration;

pub const FIRST_SEAT: &str = "seat0";
const MOUSE_BUTTONS: std::ops::Range<u16> = code::BTN_LEFT..code::BTN_LEFT + 8;

pub(super) enum Source {
    Evdev(Decoder),
    Hid(Box<HidSource>),
}

impl Source {
    #[inline]
    fn frame(&self) -> mtdev_compat::Frame<'_> {
        match self {
            Self::Evdev(decoder) => decoder.frame(),
            Self::Hid(source) => source.frame(),
        }
    }
}

/// What the system says about where a device is.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub node: String,
    pub seat: String,
    pub output: Option<String>,
    pub calibration: Option<Transform>,
    pub grabbed_elsewhere: bool,
}

impl Default for Place {
    fn default() -> Self {
        Self {
            node: String::new(),
            seat: FIRST_SEAT.to_owned(),
            output: None,
            calibration: None,
            grabbed_elsewhere: false,
        }
    }
}

pub struct Device {
    pub description: Description,
    pub kind: DeviceKind,
    pub place: Place,
    pub mapping: Mapping,
    pub settings: DeviceSettings,
    pub(super) source: Source,
    pub(super) recogniser: Recogniser,
    pub(super) desktop: Option<Desktop>,
    pub(super) escape: Escape,
    single_touch: bool,
    /// The latest frame's contacts that touch, in millimetres.
    touching: Vec<Contact>,
    /// Kept only so that `advance` allocates nothing.
    reasons_before: Vec<Option<Reason>>,
    /// For pads that measure one pressure for all their fingers.
    overall_pressure: i32,
    /// Bit n is the nth mouse button.
    buttons: u8,
    /// The fingers of the next frame have an unknown history.
    events_lost: bool,
    own_pen: Proximity,
    pen_near: bool,
}

impl Device {
    pub(super) fn new(id: SurfaceId, source: Source, description: Description) -> Result<Self, NotTouch> {
        let capabilities = &description.capabilities;
        let settings = DeviceSettings::default();
        let place = Place::default();
        let kind = capabilities.kind()?;
        let protocol = capabilities.protocol();
        let mapping = Mapping::new(capabilities, &settings, &place, &Default::default());
        let mut surface = Surface::touchscreen(id, mapping.size);
        surface.direct = kind == DeviceKind::Touchscreen;
        surface.bounding_box_only = protocol == Protocol::SemiMt;
        Ok(Self {
            description,
            kind,
            place,
            mapping,
            source,
            recogniser: Recogniser::new(surface, settings.thresholds),
            settings,
            desktop: None,
            escape: Escape::default(),
            single_touch: protocol == Protocol::SingleTouch,
            touching: Vec::new(),
            reasons_before: Vec::new(),
            overall_pressure: 0,
            buttons: 0,
            events_lost: false,
            own_pen: Proximity::default(),
            pen_near: false,
        })
    }

    #[inline]
    pub fn id(&self) -> SurfaceId {
        self.surface().id
    }

    #[inline]
    pub fn surface(&self) -> Surface {
        self.recogniser.surface()
    }

    pub fn frame(&self) -> mtdev_compat::Frame<'_> {
        self.source.frame()
    }

    pub fn hand_of(&self, contact: &mtdev_compat::Contact) -> Option<HandId> {
        self.recogniser.hand_of(contact.id.0)
    }

    /// Why the contact has its class. A hovering one has none.
    pub fn reason_for(&self, contact: &mtdev_compat::Contact) -> Option<Reason> {
        self.recogniser.reason_for(contact.id.0)
    }

    /// From 0 to 1, if the device measures it.
    pub fn pressure(&self, contact: &mtdev_compat::Contact) -> Option<f32> {
        let axis = self.description.capabilities.axis(if self.single_touch {
            code::ABS_PRESSURE
        } else {
            code::ABS_MT_PRESSURE
        })?;
        Some(((contact.get(code::ABS_MT_PRESSURE) as f32 - axis.min as f32) / axis.span()).clamp(0.0, 1.0))
    }

    pub fn hid(&self) -> Option<&HidDescription> {
        if let Source::Hid(source) = &self.source { Some(&source.description) } else { None }
    }

    /// The events that a reader who begins now needs in order to follow.
    pub fn restate(&self) -> Vec<Event> {
        if let Source::Evdev(decoder) = &self.source { decoder.restate() } else { Vec::new() }
    }

    pub fn strokes(&self) -> &Strokes {
        self.recogniser.strokes()
    }

    pub fn last_stroke(&self) -> &[Point] {
        self.recogniser.last_stroke()
    }

    pub fn has_twin(&self) -> bool {
        self.desktop.is_some()
    }

    pub fn is_touched(&self) -> bool {
        !self.touching.is_empty()
    }

    /// Whether a grab can be taken or released now without the desktop missing half of something.
    pub fn is_idle(&self) -> bool {
        let hovered = matches!(self.source, Source::Evdev(_)) && !self.frame().contacts.is_empty();
        !self.is_touched() && !hovered && self.buttons == 0 && self.desktop.as_ref().is_none_or(Desktop::is_idle)
    }

    /// The HID reports that could not be used, if there were any.
    pub fn skipped_reports(&self) -> Option<Skipped> {
        match &self.source {
            Source::Hid(source) if source.skipped != Skipped::default() => Some(source.skipped),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn deadline(&self) -> Option<Duration> {
        let silence = if let Source::Hid(source) = &self.source { source.deadline() } else { None };
        [self.recogniser.deadline(), silence, self.desktop.as_ref().and_then(Desktop::deadline), self.escape.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    pub(super) fn set_settings(
        &mut self,
        settings: DeviceSettings,
        desktop: &crate::desktop_state::DesktopState,
        reports: &mut Vec<Report>,
    ) {
        let mapping = Mapping::new(&self.description.capabilities, &settings, &self.place, desktop);
        if mapping.moves_fingers(&self.mapping) || settings.ignore != self.settings.ignore {
            let mut surface = self.surface();
            surface.size = mapping.size;
            self.recogniser.set_surface(surface, reports);
        }
        self.mapping = mapping;
        self.settings = settings;
    }

    pub(super) fn set_pen_near(&mut self, near: bool, reports: &mut Vec<Report>) {
        // The writing hand usually lands just before its pen comes into range.
        if !std::mem::replace(&mut self.pen_near, near) && near {
            self.recogniser.cancel(reports);
        }
    }

    pub(super) fn distrust(&mut self, reports: &mut Vec<Report>) {
        self.recogniser.cancel(reports);
        self.events_lost = true;
    }

    #[inline]
    pub(super) fn decode(&mut self, time: Duration, event: Event) -> Step {
        self.note(event);
        match &mut self.source {
            Source::Evdev(decoder) => decoder.push(time, event),
            Source::Hid(_) => Step::Pending,
        }
    }

    /// Returns whether there is a new frame.
    pub(super) fn decode_report(&mut self, time: Duration, report: &[u8]) -> Result<bool, ReportError> {
        let Source::Hid(source) = &mut self.source else { return Ok(false) };
        let (complete, buttons) = (source.push(time, report)?, source.buttons());
        for (bit, button) in MOUSE_BUTTONS.enumerate().filter(|_| complete) {
            if (buttons ^ self.buttons) >> bit & 1 != 0 {
                self.note(Event::key(button, buttons >> bit & 1 != 0));
            }
        }
        Ok(complete)
    }

    /// Takes what an event says besides contacts.
    #[inline]
    fn note(&mut self, event: Event) {
        if event.kind == code::EV_KEY {
            self.own_pen.note(event);
            if MOUSE_BUTTONS.contains(&event.code) {
                let (bit, down) = (event.code - code::BTN_LEFT, event.value != 0);
                self.buttons = self.buttons & !(1 << bit) | u8::from(down) << bit;
            }
        } else if (event.kind, event.code) == (code::EV_ABS, code::ABS_PRESSURE) {
            self.overall_pressure = event.value;
        }
        if let Some(desktop) = &mut self.desktop {
            desktop.event(event);
        }
    }

    /// Returns whether the time has changed a contact's class.
    pub(super) fn advance(&mut self, now: Duration, reports: &mut Vec<Report>) -> bool {
        self.reasons_before.clear();
        self.reasons_before.extend(self.touching.iter().map(|touch| self.recogniser.reason_for(touch.id)));
        self.recogniser.advance(now, reports);
        !self.touching.iter().map(|touch| self.recogniser.reason_for(touch.id)).eq(self.reasons_before.iter().copied())
    }

    fn veto(&self, suspended: bool) -> Option<Veto> {
        let pen_touches = || self.frame().contacts.iter().any(|contact| contact.tool() == Tool::Pen);
        let vetoes = [
            (suspended, Veto::Suspended),
            (self.settings.ignore, Veto::DeviceIgnored),
            (self.pen_near || self.own_pen.is_near() || pen_touches(), Veto::PenNear),
            (self.events_lost, Veto::EventsLost),
            (self.buttons != 0 && self.kind == DeviceKind::Touchpad, Veto::Clicking),
        ];
        vetoes.into_iter().find_map(|(holds, veto)| holds.then_some(veto))
    }

    pub(super) fn recognise(&mut self, now: Duration, suspended: bool, router: &mut Router, reports: &mut Vec<Report>) {
        let veto = self.veto(suspended);
        self.events_lost = false;
        let frame = self.source.frame();
        let surface = self.recogniser.surface();
        let alone = frame.contacts.len() == 1 && frame.unplaced_fingers == 0;
        self.touching.clear();
        for contact in frame.contacts.iter().filter(|contact| frame.touching && !contact.is_hovering()) {
            let mut touch = Contact::new(contact.id.0, self.mapping.point(contact.position()));
            touch.size = self.mapping.contact_size(contact);
            touch.pressure = self.mapping.pressure(contact, alone.then_some(self.overall_pressure));
            touch.palm = !matches!(contact.tool(), Tool::Finger | Tool::Pen);
            if self.recogniser.reason_for(touch.id).is_none() {
                touch.zone = router.zone_at(surface.id, touch.position);
            }
            self.touching.push(touch);
        }
        self.escape.follow(now, &self.touching, surface.size, self.single_touch);
        let mut touches = Frame::new(now, &self.touching);
        (touches.unplaced_fingers, touches.veto) = (frame.unplaced_fingers, veto);
        self.recogniser.push(touches, reports);
    }

    #[inline]
    pub(super) fn forward(&mut self, now: Duration, sink: &mut impl Sink) {
        let Some(desktop) = &mut self.desktop else { return };
        let frame = self.source.frame();
        let from_hid = matches!(self.source, Source::Hid(_));
        let membership = |contact: ContactId| membership(&self.recogniser, frame, contact);
        desktop.frame(now, frame, membership, |contact| from_hid && contact.is_hovering(), sink);
    }

    /// Someone other than the desktop has accepted a hand.
    pub(super) fn withdraw(&mut self, hand: HandId, now: Duration, sink: &mut impl Sink) {
        if let Some(desktop) = &mut self.desktop {
            desktop.withdraw(hand, |contact| membership(&self.recogniser, self.source.frame(), contact), now, sink);
        }
    }
}

fn membership(recogniser: &Recogniser, frame: mtdev_compat::Frame, contact: ContactId) -> Membership {
    // The second corner of a box may be unknown to the recogniser. It goes with the first.
    let first_corner = frame.contacts.first().filter(|_| recogniser.surface().bounding_box_only);
    let id = first_corner.filter(|_| recogniser.reason_for(contact.0).is_none()).map_or(contact, |first| first.id).0;
    let class = recogniser.reason_for(id).map(Reason::class);
    Membership {
        hand: recogniser.hand_of(id),
        is_bystander: matches!(class, Some(Class::RestingThumb | Class::Grip | Class::Palm)),
    }
}
