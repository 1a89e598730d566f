//! Gathers what each hand does, and explains it once it is over.

use super::reasons::Circumstances;
use super::{Caption, Shortfall};
use crate::bindings::{HandFacts, ways};
use crate::{Device, Fired, Sink, View};
use config::{Binding, Phrase, TouchRule, phrase};
use libgesture::{Class, Delivery, Event, HandId, Kind, Mm, NoTap, Outlook, Phase, Point, Reason, SurfaceId};
use protocol::survey::Survey;
use std::sync::Arc;
use std::time::Duration;

/// So many bindings are explained in any case, and beyond those all that are no further from firing than this.
const NEAREST: usize = 3;
const NEARLY: u32 = 1;

pub struct Miss {
    pub binding: Arc<Binding>,
    pub reasons: Vec<Shortfall>,
}

/// A contact that has not been explained yet, as it last was.
struct Seen {
    surface: SurfaceId,
    id: u32,
    landed: Duration,
    reason: Reason,
    hand: Option<HandId>,
}

pub struct Explanation {
    pub read_as: Phrase,
    /// Each one's id, and why it has its class.
    pub contacts: Vec<(u32, Reason)>,
    pub fired: Vec<String>,
    pub missed: Vec<Miss>,
}

/// Where explanations go.
pub trait Listener {
    fn hear(&mut self, landed: Duration, explanation: Explanation);

    fn has_left(&self) -> bool {
        false
    }
}

/// A hand, as it was with the most fingers that it had.
struct Case {
    facts: HandFacts,
    landed: Duration,
    /// The last frame that had a contact of it, or ended one.
    last_frame: Duration,
    is_down: bool,
    no_tap: Option<NoTap>,
    /// A closed shape ends where it began.
    furthest: Mm,
    caption: Option<Caption>,
    fired: Vec<String>,
    claimed: bool,
    /// Its touch was cancelled, so another reading may follow.
    taken_back: bool,
}

pub struct Explainer<L> {
    pub listener: L,
    bindings: Vec<Arc<Binding>>,
    app: Option<String>,
    survey: Survey,
    cases: Vec<Case>,
    seen: Vec<Seen>,
}

impl<L: Listener> Explainer<L> {
    pub fn new(listener: L, bindings: &[Arc<Binding>], app: Option<String>) -> Self {
        Self {
            listener,
            bindings: bindings.to_vec(),
            app,
            survey: Survey::default(),
            cases: Vec::new(),
            seen: Vec::new(),
        }
    }

    /// With what is known of the held keys and the window.
    pub fn in_view_of(self, survey: Survey) -> Self {
        Self { survey, ..self }
    }

    /// For what belongs to no hand.
    fn explain_at_once(&mut self, now: Duration, read_as: Phrase, fired: Vec<String>) {
        self.listener.hear(now, Explanation { read_as, contacts: Vec::new(), fired, missed: Vec::new() });
    }

    fn case(&mut self, hand: HandId) -> Option<&mut Case> {
        self.cases.iter_mut().find(|case| case.facts.outlook.hand == hand)
    }

    fn outlook(&mut self, outlook: Outlook, device: &Device) {
        let alike: Vec<_> = self
            .bindings
            .iter()
            .filter(|binding| binding.trigger.fingers.contains(&outlook.fingers))
            .cloned()
            .collect();
        let facts = HandFacts::new(outlook, device.mapping().size(), ways(&alike));
        match self.case(outlook.hand) {
            None => self.cases.push(Case {
                facts,
                landed: outlook.time,
                last_frame: outlook.time,
                is_down: true,
                no_tap: None,
                furthest: Mm(0.0),
                caption: None,
                fired: Vec::new(),
                claimed: false,
                taken_back: false,
            }),
            Some(case)
                if !case.claimed
                    && (outlook.fingers > case.facts.outlook.fingers
                        || outlook.resting != case.facts.outlook.resting
                        || case.taken_back && outlook.fingers < case.facts.outlook.fingers) =>
            {
                case.facts = facts;
                case.furthest = Mm(0.0);
                case.caption = None;
                case.taken_back = false;
            }
            Some(_) => {}
        }
        if let Some(case) = self.case(outlook.hand) {
            case.no_tap = outlook.no_tap;
        }
    }

    fn event(&mut self, event: &Event, view: &View) {
        let Some(case) =
            self.case(event.hand).filter(|case| case.facts.outlook.fingers == event.fingers && !case.facts.lifted)
        else {
            return;
        };
        case.taken_back |= (event.kind, event.phase) == (Kind::Touch, Phase::Cancel);
        if event.phase != Phase::Cancel {
            case.facts.note(event);
            if let Some(device) = view.device(event.surface) {
                case.facts.note_path(event, device);
                case.facts.note_delivery(event, device);
            }
            for kind in [Kind::Swipe, Kind::Pinch, Kind::Rotate] {
                case.furthest.0 = case.furthest.0.max(case.facts.distance(kind).0);
            }
            let better = Caption::of(event, view).filter(|caption| caption.is_as_telling_as(case.caption.as_ref()));
            if better.is_some() {
                case.caption = better;
            }
        }
    }

    fn close(&mut self, case: Case, device: &Device) {
        let Case { facts, landed, last_frame, no_tap, furthest, caption, fired, claimed, .. } = case;
        let duration = last_frame.saturating_sub(landed);
        let circumstances = Circumstances {
            facts: &facts,
            duration,
            no_tap,
            furthest,
            device,
            app: self.app.as_deref(),
            survey: &self.survey,
            winner: fired.first().map(String::as_str),
        };
        let unfired = self.bindings.iter().filter(|binding| !fired.contains(&binding.name));
        let mut misses: Vec<_> = unfired.map(|binding| (circumstances.against(binding), binding)).collect();
        let weight = |reasons: &[Shortfall]| reasons.iter().map(|reason| reason.weight).sum::<u32>();
        misses.sort_by_key(|(reasons, _)| weight(reasons));
        // When something fired, only those that lost to it are of interest.
        let count = misses.iter().filter(|(reasons, _)| weight(reasons) <= NEARLY).count().max(NEAREST);
        let nearest = misses.into_iter().take(count).filter(|(reasons, _)| fired.is_empty() || weight(reasons) == 0);
        let missed = nearest.map(|(reasons, binding)| Miss { binding: binding.clone(), reasons }).collect();
        let reading = match caption {
            _ if facts.outlook.resting && fired.is_empty() => phrase!("no finger"),
            Some(caption) => caption.words,
            None if facts.outlook.resting => phrase!("no finger"),
            None => phrase!("{fingers}-finger {kind}", fingers = facts.outlook.fingers, kind = phrase!("touch")),
        };
        let (mm, ms) = (format!("{:.0}", furthest.0), duration.as_millis());
        let reading = phrase!("{reading}, {mm} mm in {ms} ms", reading, mm, ms);
        let read_as = match (self.bindings.is_empty(), claimed && fired.is_empty()) {
            (true, _) => phrase!("{reading}; there are no bindings", reading),
            (_, true) => phrase!("{reading}; kept from the desktop", reading),
            _ => reading,
        };
        let own = self.seen.extract_if(.., |seen| seen.hand == Some(facts.outlook.hand));
        let contacts: Vec<_> = own.map(|seen| (seen.id, seen.reason)).collect();
        // A hand whose contacts all turned out to be no fingers is explained by them.
        if !contacts.is_empty() || !fired.is_empty() || facts.lifted {
            self.listener.hear(landed, Explanation { read_as, contacts, fired, missed });
        }
    }
}

impl<L: Listener> Sink for Explainer<L> {
    fn is_closed(&self) -> bool {
        self.listener.has_left()
    }

    fn frame(&mut self, now: Duration, device: &Device) {
        let surface = device.id();
        for contact in device.frame().contacts {
            let (id, hand) = (contact.id.0, device.hand_of(contact));
            let Some(reason) = device.reason_for(contact) else { continue };
            let hand = if reason.class() == Class::Ghost { None } else { hand };
            match self.seen.iter_mut().find(|seen| (seen.surface, seen.id) == (surface, id)) {
                Some(seen) => (seen.reason, seen.hand) = (reason, hand),
                None => self.seen.push(Seen { surface, id, landed: now, reason, hand }),
            }
        }
        for case in &mut self.cases {
            let hand = Some(case.facts.outlook.hand);
            let has_contact = device.frame().contacts.iter().any(|contact| device.hand_of(contact) == hand);
            if case.facts.outlook.surface == surface && (case.is_down || has_contact) {
                (case.is_down, case.last_frame) = (has_contact, now);
            }
        }
        let is_down = |seen: &Seen| device.frame().contacts.iter().any(|contact| contact.id.0 == seen.id);
        let has_case = |seen: &Seen| self.cases.iter().any(|case| Some(case.facts.outlook.hand) == seen.hand);
        for seen in self.seen.extract_if(.., |seen| seen.surface == surface && !is_down(seen) && !has_case(seen)) {
            let (landed, read_as) = (seen.landed, phrase!("ignored: it was in no gesture"));
            let contacts = vec![(seen.id, seen.reason)];
            self.listener.hear(landed, Explanation { read_as, contacts, fired: Vec::new(), missed: Vec::new() });
        }
    }

    fn delivery(&mut self, _: Duration, delivery: &Delivery, view: &View<'_>) {
        let device = |surface| view.device(surface);
        match *delivery {
            Delivery::Outlook { outlook, .. } => {
                if let Some(device) = device(outlook.surface) {
                    self.outlook(outlook, device);
                }
            }
            Delivery::Gesture { event, .. } => self.event(&event, view),
            Delivery::Claimed { layer, hand, .. } => {
                if let Some(case) = self.case(hand) {
                    case.claimed = layer == view.bindings;
                }
            }
            Delivery::Closed { hand, .. } => {
                let case = self.cases.extract_if(.., |case| case.facts.outlook.hand == hand).next();
                if let Some((device, case)) = case.and_then(|case| Some((device(case.facts.outlook.surface)?, case))) {
                    self.close(case, device);
                }
            }
            _ => {}
        }
    }

    fn ruled(&mut self, now: Duration, _: &Device, (id, Point { x, y }): (u32, Point), rule: &TouchRule) {
        let (id, place, rule) = (id.to_string(), format!("{x:.0},{y:.0}"), rule.to_string());
        self.explain_at_once(now, phrase!("contact {id} at {place} becomes {rule}", id, place, rule), Vec::new());
    }

    fn fired(&mut self, now: Duration, Fired { binding, event, .. }: Fired<'_>) {
        if event.kind == Kind::Click {
            let read_as = phrase!("{fingers}-finger {kind}", fingers = event.fingers, kind = phrase!("click"));
            self.explain_at_once(now, read_as, vec![binding.name.clone()]);
        }
        if let Some(case) = self.case(event.hand).filter(|case| !case.fired.contains(&binding.name)) {
            case.fired.push(binding.name.clone());
        }
    }
}
