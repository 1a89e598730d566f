//! One touch device, with its own part of each stage.

mod clicks;
mod recognising;
mod sifting;

pub use clicks::Click;

use crate::classify::{Escape, PenHand, Switches, Vetoes};
use crate::correct::{Correction, Sieve};
use crate::decode::{Decoding, Refusal, Skipped};
use crate::map::{Mapping, Place};
use crate::route::Stack;
use crate::setup::Setup;
use crate::twin::{DeviceProtocol, Membership, Note, Twin, TwinInput, WithdrawalPolicy};
use crate::{Sink, earlier};
use config::{DeviceSettings, TouchRule};
use hid_parser::ReportError;
use libgesture::{Class, Detector, HandId, Mm, Point, Reason, Recogniser, Strokes, Surface, SurfaceId, Veto};
use mtdev_compat::{Capabilities, Contact, ContactId, DeviceKind, Event, Frame, Protocol, Step, code};
use protocol::desktop::{DesktopState, DeviceSwitch};
use protocol::device::{Description, HidDescription};
use protocol::survey::Spot;
use std::time::Duration;

/// Those of two hands.
const MOST_TIP_TAP_FINGERS: u8 = 10;
const WHOLE_SURFACE: Mm = Mm(10_000.0);
const BUS_BLUETOOTH: u16 = 5;
/// Logitech and Wacom.
const MAKERS_OF_EXTERNAL_PADS: [u16; 2] = [0x046d, 0x056a];

pub struct Device {
    description: Description,
    kind: DeviceKind,
    single_touch: bool,
    place: Place,
    settings: DeviceSettings,
    decoding: Decoding,
    sieve: Sieve,
    /// Every contact that touches, while the sieve keeps some from recognition.
    all_touching: Vec<libgesture::Contact>,
    was_clicked: bool,
    mapping: Mapping,
    vetoes: Vetoes,
    escape: Escape,
    has_escape: bool,
    detector: Detector,
    /// Kept only so that the passing of time allocates nothing.
    reasons_before: Vec<Option<Reason>>,
    /// Present while the device has a twin.
    twin: Option<Twin>,
}

impl Device {
    #[inline]
    pub fn id(&self) -> SurfaceId {
        self.surface().id
    }

    #[inline]
    pub fn surface(&self) -> Surface {
        self.detector.findings().surface()
    }

    pub fn description(&self) -> &Description {
        &self.description
    }

    pub fn name(&self) -> &str {
        &self.description.name
    }

    pub fn kind(&self) -> DeviceKind {
        self.kind
    }

    pub fn place(&self) -> &Place {
        &self.place
    }

    /// Of a touchpad. Where udev does not say, this guesses as libinput does.
    pub fn is_built_in(&self) -> bool {
        let [bus, vendor, ..] = self.description.ids;
        self.place.is_built_in.unwrap_or(bus != BUS_BLUETOOTH && !MAKERS_OF_EXTERNAL_PADS.contains(&vendor))
    }

    /// A touchpad counts more fingers than it follows. A device without slots does not say.
    pub fn most_fingers(&self) -> Option<u8> {
        use mtdev_compat::code::{BTN_TOOL_QUADTAP, BTN_TOOL_QUINTTAP, BTN_TOOL_TRIPLETAP};
        let capabilities = &self.description().capabilities;
        let counted = [(BTN_TOOL_QUINTTAP, 5), (BTN_TOOL_QUADTAP, 4), (BTN_TOOL_TRIPLETAP, 3)];
        let counted = counted.into_iter().find(|&(key, _)| capabilities.has_key(key)).map_or(0, |(_, count)| count);
        Some(u8::try_from(capabilities.slots()?).unwrap_or(u8::MAX).max(counted))
    }

    pub fn settings(&self) -> &DeviceSettings {
        &self.settings
    }

    pub fn mapping(&self) -> &Mapping {
        &self.mapping
    }

    /// Where fingers at this point of the surface are on the desktop.
    pub fn spot(&self, at: Point) -> Spot {
        let Point { x, y } = self.mapping.to_desktop_pixels().point(at);
        if self.kind == DeviceKind::Touchscreen { Spot::At([x as i32, y as i32]) } else { Spot::Pointer }
    }

    /// Every contact, after the device's `correction`.
    pub fn frame(&self) -> Frame<'_> {
        self.sieve.corrected(self.decoding.frame())
    }

    /// The `[[touch]]` rule that has decided on the contact.
    pub fn rule_for(&self, contact: &Contact) -> Option<&TouchRule> {
        self.sieve.rule_for(contact.id).map(AsRef::as_ref)
    }

    pub fn hand_of(&self, contact: &Contact) -> Option<HandId> {
        self.detector.findings().hand_of(contact.id.0)
    }

    /// Why the contact has its class. A hovering one has none.
    pub fn reason_for(&self, contact: &Contact) -> Option<Reason> {
        self.detector.findings().reason_for(contact.id.0)
    }

    /// From 0 to 1, if the device measures it.
    pub fn pressure(&self, contact: &Contact) -> Option<f32> {
        let code = if self.single_touch { code::ABS_PRESSURE } else { code::ABS_MT_PRESSURE };
        let axis = self.description.capabilities.axis(code)?;
        Some(((contact.get(code::ABS_MT_PRESSURE) as f32 - axis.min as f32) / axis.span()).clamp(0.0, 1.0))
    }

    pub fn hid(&self) -> Option<&HidDescription> {
        self.decoding.hid()
    }

    /// The HID reports that could not be used, if there were any.
    pub fn skipped_reports(&self) -> Option<Skipped> {
        self.decoding.skipped_reports()
    }

    /// The events that a reader who begins now needs in order to follow.
    pub fn restate(&self) -> Vec<Event> {
        self.decoding.restate()
    }

    pub fn strokes(&self) -> &Strokes {
        self.detector.findings().strokes()
    }

    pub fn last_stroke(&self) -> &[Point] {
        self.detector.findings().last_stroke()
    }

    pub fn is_dark(&self) -> bool {
        self.vetoes.is_dark
    }

    pub fn has_twin(&self) -> bool {
        self.twin.is_some()
    }

    /// Whether the desktop has had touches of the hand that cannot be taken back.
    pub fn has_delivered(&self, hand: HandId) -> bool {
        self.twin.as_ref().is_some_and(|twin| twin.has_delivered(hand))
    }

    pub fn is_touched(&self) -> bool {
        !self.detector.contacts().is_empty()
    }

    /// Whether a grab can be taken or released now without the desktop missing half of something.
    pub fn is_idle(&self) -> bool {
        let hovered = self.hid().is_none() && !self.frame().contacts.is_empty();
        let is_sifted = self.sieve.is_changed() && !self.all_touching.is_empty();
        let clicked = self.decoding.readings().has_button_down();
        !self.is_touched() && !is_sifted && !hovered && !clicked && self.twin.as_ref().is_none_or(Twin::is_idle)
    }
}

/// The engine's side.
impl Device {
    pub(crate) fn new(
        id: SurfaceId,
        decoding: Decoding,
        description: Description,
        place: Place,
    ) -> Result<Self, Refusal> {
        let (kind, protocol) = (description.capabilities.kind()?, description.capabilities.protocol());
        let settings = DeviceSettings::default();
        let mapping = Mapping::new(&description.capabilities, &settings, &place, &Default::default());
        let mut surface = Surface::touchscreen(id, mapping.size());
        surface.direct = kind == DeviceKind::Touchscreen;
        surface.bounding_box_only = protocol == Protocol::SemiMt;
        Ok(Self {
            description,
            kind,
            single_touch: protocol == Protocol::SingleTouch,
            place,
            settings,
            decoding,
            sieve: Sieve::default(),
            all_touching: Vec::new(),
            was_clicked: false,
            has_escape: true,
            mapping,
            vetoes: Vetoes::default(),
            escape: Escape::default(),
            detector: Detector::new(surface),
            reasons_before: Vec::new(),
            twin: None,
        })
    }

    pub(crate) fn set_place(&mut self, place: Place) {
        self.place = place;
    }

    pub(crate) fn apply_setup(&mut self, setup: &Setup, switches: &Switches, stack: &mut Stack) {
        let settings = setup.config().settings_over(
            DeviceSettings { ignore: self.place.is_ignored, ..DeviceSettings::default() },
            self.name(),
            Some(self.kind),
        );
        let mapping = Mapping::new(&self.description.capabilities, &settings, &self.place, &setup.session().desktop);
        if mapping.moves_fingers(&self.mapping) || settings.ignore != self.settings.ignore {
            let mut surface = self.surface();
            surface.size = mapping.size();
            self.detector.recogniser().set_surface(surface, stack.reports());
        }
        let is_off = self.is_switched_off(&setup.session().desktop, switches);
        let had_veto = self.vetoes.has_standing();
        self.vetoes.set_standing([
            (setup.is_suspended(), Veto::Suspended),
            (settings.ignore, Veto::DeviceIgnored),
            (is_off, Veto::SwitchedOff),
        ]);
        if self.vetoes.has_standing() && !had_veto {
            self.cancel_gestures(stack);
        }
        self.detector.recogniser().set_strokes(setup.strokes().clone(), setup.needs().loops);
        stack.regions_mut().set_window(self.id(), mapping.window());
        let correction = settings.correction.filter(|_| !settings.ignore);
        self.sieve
            .set_correction(correction.and_then(|matrix| Correction::new(matrix, &self.description.capabilities)));
        self.has_escape = setup.config().has_escape();
        (self.mapping, self.settings) = (mapping, settings);
    }

    fn is_switched_off(&self, desktop: &DesktopState, switches: &Switches) -> bool {
        let is_pad = self.kind == DeviceKind::Touchpad;
        // libinput keeps such a pad open while it is off, for the sake of the trackpoint's buttons.
        let stays_open = self.description.capabilities.properties().any(|its| its == code::INPUT_PROP_TOPBUTTONPAD);
        match desktop.device_switches.get(&self.place.node) {
            Some(DeviceSwitch::Off | DeviceSwitch::TwinOff) => true,
            // A lid's switch may have missed the opening, which the desktop learns from the next key.
            Some(DeviceSwitch::On) if !stays_open => false,
            _ => is_pad && (desktop.touchpads_off || self.is_built_in() && switches.fold_away(self.place.quirks)),
        }
    }

    pub(crate) fn set_dark(&mut self, is_dark: bool) {
        self.vetoes.is_dark = is_dark && self.kind == DeviceKind::Touchscreen;
        if !is_dark {
            self.sieve.note_light();
        }
    }

    /// Follows a change of the layers, or of the bindings in force.
    pub(crate) fn apply_layers(&mut self, policy: WithdrawalPolicy, is_guarded: bool, stack: &mut Stack) {
        let mut thresholds = self.settings.thresholds;
        // Two hands, or a finger at the border, would otherwise zoom past a blocked pinch.
        if is_guarded {
            (thresholds.hand_span, thresholds.grip) = (WHOLE_SURFACE, Mm(0.0));
        }
        let thresholds = stack.set_surface(self.surface(), thresholds);
        self.detector.recogniser().set_thresholds(thresholds);
        let is_wanted =
            |&count: &u8| policy.claimable.has_tip_taps_of(count.into()) || stack.observes_tip_taps(self.id(), count);
        let tip_taps: Vec<_> = (2..=MOST_TIP_TAP_FINGERS).filter(is_wanted).collect();
        self.detector.recogniser().set_tip_taps(tip_taps);
        self.detector.recogniser().set_most_fingers(policy.claimable.most_fingers);
        self.note_for_twin(Note::Policy(&policy), Duration::ZERO);
    }

    pub(crate) fn set_twin(&mut self, twin: Option<&Capabilities>, policy: WithdrawalPolicy) {
        let source = match self.description.capabilities.protocol() {
            _ if self.hid().is_some() => DeviceProtocol::Reports,
            Protocol::A => DeviceProtocol::Packets,
            _ => DeviceProtocol::Events,
        };
        self.twin = twin.map(|twin| Twin::new(self.id(), twin, source, policy));
    }

    #[inline(always)]
    pub(crate) fn note_for_twin(&mut self, note: Note, now: Duration) {
        if let Some(twin) = &mut self.twin {
            twin.note(note, now);
        }
    }

    #[inline(always)]
    pub(crate) fn tell_twin(&mut self, input: TwinInput, now: Duration, sink: &mut dyn Sink) {
        if let Some(twin) = &mut self.twin {
            twin.handle(input, now, sink);
        }
    }

    #[inline]
    pub(crate) fn decode(&mut self, time: Duration, event: Event) -> Step {
        self.note_for_twin(Note::Event(event), time);
        self.decoding.push(time, event)
    }

    /// Returns whether there is a new frame.
    pub(crate) fn decode_report(&mut self, time: Duration, report: &[u8]) -> Result<bool, ReportError> {
        self.decoding.push_report(time, report, |button| {
            if let Some(twin) = &mut self.twin {
                twin.note(Note::Event(button), time);
            }
        })
    }

    /// Takes the decoded frame through the stages, as far as the stack and the twin.
    #[inline]
    pub(crate) fn take_frame(&mut self, now: Duration, stack: &mut Stack, sink: &mut dyn Sink) {
        let is_sifted = self.sieve.is_needed();
        loop {
            let is_followed_by_another = if is_sifted { self.sift(now, sink) } else { false };
            if let Some(twin) = &mut self.twin {
                let frame = self.sieve.for_desktop(self.decoding.frame());
                twin.handle(TwinInput::Sensed(frame, self.decoding.readings().summary), now, sink);
            }
            self.recognise(now, stack);
            if is_sifted {
                self.apply_classes(now, sink);
            }
            if let Some(twin) = &mut self.twin {
                let frame = self.sieve.for_desktop(self.decoding.frame());
                let memberships = |contact| membership(self.detector.findings(), frame, contact);
                twin.handle(TwinInput::Recognised(frame, &memberships), now, sink);
            }
            if !is_followed_by_another {
                break;
            }
        }
        self.update_escape(now);
        sink.frame(now, self);
    }

    /// Whether the decoded frame has a contact that is yet to be recognised.
    #[inline]
    pub(crate) fn has_landing(&self) -> bool {
        let known = if self.sieve.is_changed() { &self.all_touching } else { self.detector.contacts() };
        self.decoding.frame().contacts.iter().any(|contact| known.iter().all(|known| known.id != contact.id.0))
    }

    pub(crate) fn close_hand(&mut self, hand: HandId) {
        self.detector.recogniser().close_hand(hand);
    }

    /// Someone other than the desktop has accepted a hand.
    pub(crate) fn withdraw(&mut self, hand: HandId, now: Duration, sink: &mut dyn Sink) {
        if let Some(twin) = &mut self.twin {
            let (recogniser, frame) = (self.detector.findings(), self.sieve.for_desktop(self.decoding.frame()));
            twin.handle(TwinInput::Claimed(hand, &|contact| membership(recogniser, frame, contact)), now, sink);
        }
    }

    #[inline]
    pub(crate) fn deadline(&self) -> Option<Duration> {
        let before_recognition = earlier(self.decoding.deadline(), self.sieve.deadline());
        let of_recognition = earlier(self.escape.deadline(), self.detector.findings().deadline());
        earlier(earlier(before_recognition, of_recognition), self.twin.as_ref().and_then(Twin::deadline))
    }

    pub(crate) fn advance_decoding(&mut self, now: Duration, stack: &mut Stack, sink: &mut dyn Sink) {
        let (has_new_frame, has_waited) = (self.decoding.advance(now), self.sieve.advance(now));
        if has_new_frame || has_waited {
            self.take_frame(now, stack, sink);
        }
    }

    /// True once for each time that the escape gesture is made.
    pub(crate) fn is_escape_made(&mut self, now: Duration) -> bool {
        let class = |contact| self.detector.findings().reason_for(contact).map(Reason::class);
        let is_marked = |id| self.all_touching.iter().any(|touch| touch.id == id && touch.palm);
        let is_palm = |id| class(id) == Some(Class::Palm) || self.sieve.was_palm(ContactId(id)) || is_marked(id);
        self.escape.is_made(now, self.single_touch, is_palm) && self.has_escape
    }

    pub(crate) fn cancel_gestures(&mut self, stack: &mut Stack) {
        self.detector.recogniser().cancel(stack.reports());
    }

    pub(crate) fn update_pens(
        &mut self,
        (near_until, hand): (Duration, Option<PenHand>),
        now: Duration,
        stack: &mut Stack,
        sink: &mut dyn Sink,
    ) {
        if let Some(twin) = &mut self.twin {
            let hand = if self.kind == DeviceKind::Touchscreen {
                hand
            } else {
                hand.map(|hand| PenHand { area: None, ..hand })
            };
            twin.handle(TwinInput::Pen(hand, self.sieve.for_desktop(self.decoding.frame())), now, sink);
        }
        // The writing hand usually lands just before its pen comes into range.
        let has_come = self.vetoes.pen_near_until <= now && now < near_until;
        self.vetoes.pen_near_until = near_until;
        if has_come {
            self.cancel_gestures(stack);
        }
    }

    pub(crate) fn note_lost_events(&mut self, stack: &mut Stack) {
        self.cancel_gestures(stack);
        self.vetoes.note_lost_events();
    }

    /// No more input will come, so whatever is down now makes no gesture.
    pub(crate) fn give_up_fingers(&mut self, stack: &mut Stack) {
        if self.is_touched() {
            self.cancel_gestures(stack);
            self.escape = Escape::default();
        }
    }

    pub(crate) fn end_decoding(&mut self, now: Duration, stack: &mut Stack, sink: &mut dyn Sink) {
        if self.decoding.end(now) {
            self.take_frame(now, stack, sink);
        }
    }

    pub(crate) fn unplug(&mut self, now: Duration, stack: &mut Stack, sink: &mut dyn Sink) {
        // Touches that were being kept back are not shown just to be ended.
        if let Some(mut twin) = self.twin.take() {
            twin.handle(TwinInput::Unplugged, now, sink);
        }
        self.cancel_gestures(stack);
    }
}

fn membership(recogniser: &Recogniser, frame: Frame, contact: ContactId) -> Membership {
    // The second corner of a box may be unknown to the recogniser. It goes with the first.
    let is_unknown_corner = recogniser.surface().bounding_box_only && recogniser.reason_for(contact.0).is_none();
    let id = if is_unknown_corner { frame.contacts.first().map_or(contact, |first| first.id).0 } else { contact.0 };
    let reason = recogniser.reason_for(id);
    let is_set_aside = |reason: Reason| {
        matches!(reason, Reason::Flickers | Reason::SeemsLarge)
            || matches!(reason.class(), Class::RestingThumb | Class::Grip | Class::Palm | Class::Stuck)
    };
    Membership { hand: recogniser.hand_of(id), is_bystander: reason.is_some_and(is_set_aside) }
}
