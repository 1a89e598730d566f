//! Says in words why a binding did not fire for a hand.

use super::HandFacts;
use super::judge::{Lack, Verdict, judge};
use crate::Device;
use config::{Binding, Conditions, FingerRange, When};
use libgesture::{Direction, Kind, Meaning, Mm, NoTap, Side, Thresholds};
use protocol::survey::Survey;
use protocol::survey::Unmet;
use std::time::Duration;

/// How far from firing each kind of reason leaves a binding.
const SLIGHTLY: u32 = 1;
const CLEARLY: u32 = 2;
const WHOLLY: u32 = 4;

pub struct Circumstances<'a> {
    pub facts: &'a HandFacts,
    pub duration: Duration,
    pub no_tap: Option<NoTap>,
    /// The greatest distance that the fingers went, together or against each other.
    pub furthest: Mm,
    pub device: &'a Device,
    pub app: Option<&'a str>,
    pub survey: &'a Survey,
    pub winner: Option<&'a str>,
}

impl Circumstances<'_> {
    /// Each reason comes with its weight.
    pub fn against(&self, binding: &Binding) -> Vec<(u32, String)> {
        let trigger = &binding.trigger;
        let device = self.device;
        let fingers = self.facts.outlook.fingers;
        let mut reasons = Vec::new();
        let usable = trigger.fingers_on(device.name(), device.kind());
        if !trigger.fingers.contains(&fingers) {
            let gap = fingers.abs_diff(fingers.clamp(*trigger.fingers.start(), *trigger.fingers.end()));
            reasons.push((
                CLEARLY * u32::from(gap),
                format!(
                    "{fingers} finger{}, wants {}",
                    if fingers == 1 { "" } else { "s" },
                    FingerRange(&trigger.fingers)
                ),
            ));
        } else if trigger.device.is_none() && !usable.contains(&fingers) {
            reasons.push((
                SLIGHTLY,
                "one and two fingers leave touchpads alone, unless the binding names a device".into(),
            ));
        }
        if trigger.device.is_some() && usable.is_empty() {
            reasons.push((CLEARLY, format!("it is not for this {}", device.kind().name())));
        }
        if !trigger.is_for_focused_app(self.app) {
            reasons.push((CLEARLY, other_app(self.app)));
        }
        reasons.extend(self.survey.unmet(trigger).map(|unmet| (SLIGHTLY, unmet_in_words(unmet, &trigger.conditions))));
        if let Some(mode) = &trigger.mode
            && (self.winner.is_none() || !reasons.is_empty())
        {
            reasons.push((SLIGHTLY, format!("it is for the mode \"{}\"", mode.name)));
        }
        match judge(binding, self.facts, device.strokes()) {
            Verdict::Waiting(lack) | Verdict::Astray(lack) | Verdict::Out(lack) => {
                reasons.push(self.lack(lack, binding))
            }
            Verdict::Ready if reasons.is_empty() => reasons.push((0, self.although_ready(binding))),
            Verdict::Ready => {}
        }
        reasons
    }

    fn although_ready(&self, binding: &Binding) -> String {
        match (self.winner, binding.action.as_ref().map(|action| action.when)) {
            (_, None) => "it switches the gesture off".into(),
            (Some(winner), _) => format!("\"{winner}\" comes first"),
            _ if !binding.trigger.earlier_taps.is_empty() => "it was not the last tap of the series".into(),
            _ if !self.facts.lifted => "the fingers never lifted".into(),
            (None, Some(When::Lift)) => "the fingers went back before they lifted".into(),
            (None, Some(When::Every(_))) => "the fingers did not go as far as one repeat".into(),
            (None, Some(When::Recognised)) => "a more specific binding took the gesture".into(),
        }
    }

    fn lack(&self, lack: Lack, binding: &Binding) -> (u32, String) {
        let kind = binding.trigger.kind;
        let facts = if binding.goes_by_whole_travel() { self.facts.by_whole_travel() } else { *self.facts };
        match lack {
            Lack::Finger => (SLIGHTLY, "only a binding with an edge or area takes a resting contact".into()),
            Lack::Border(side) => (CLEARLY, self.border(side)),
            Lack::AlongBorder(side) => (SLIGHTLY, format!("slanted away from the {} edge", side.name())),
            Lack::Path => {
                let words = |legs: &[Direction]| legs.iter().map(|leg| leg.name()).collect::<Vec<_>>().join(" then ");
                (CLEARLY, format!("went {}, wants {}", words(facts.legs.directions()), words(&binding.trigger.path)))
            }
            Lack::Hold => (SLIGHTLY, "the fingers did not hold still first".into()),
            Lack::Delivered => (
                SLIGHTLY,
                "a finger had reached the application before the last landed, and this desktop cannot take it back"
                    .into(),
            ),
            Lack::Area => {
                let [x, y] = facts.surface_size.fraction(facts.outlook.origin);
                (SLIGHTLY, format!("began at {x:.2}, {y:.2}, outside its area"))
            }
            Lack::Direction(wanted) => (
                CLEARLY + 1,
                format!("went {}, wants {}", facts.way(kind).map_or("elsewhere", |way| way.name()), wanted.name()),
            ),
            Lack::Distance(least) => {
                (SLIGHTLY, format!("moved {:.0} mm, needs {}", facts.distance(kind).0.floor(), least.0))
            }
            Lack::Speed(least) => {
                (SLIGHTLY, format!("reached {:.0} mm/s, needs {}", facts.top_speed.0.floor(), least.0))
            }
            Lack::Stillness(hold) => (SLIGHTLY, format!("the fingers did not hold still for {} ms", hold.as_millis())),
            Lack::SlowStart => (SLIGHTLY, "the fingers did not set off slowly, and it allows swipes".into()),
            Lack::Gesture => self.missing(kind, &self.device.settings().thresholds),
        }
    }

    fn border(&self, side: Side) -> String {
        let (at, size) = (self.facts.outlook.origin, self.facts.surface_size);
        let distance = [at.x, at.y, size.width - at.x, size.height - at.y][side as usize];
        format!(
            "did not land within {} mm of the {} edge, but {distance:.1} mm from it",
            self.border_width(),
            side.name()
        )
    }

    fn border_width(&self) -> f32 {
        (self.device.settings().thresholds.edge_on(&self.device.surface()).0 * 10.0).round() / 10.0
    }

    fn no_tap(&self, why: NoTap) -> Option<String> {
        Some(match why {
            NoTap::Moved { limit } => format!("moved {:.0} mm, allows {}", self.furthest.0.max(limit.0), limit.0),
            NoTap::Stayed { limit } => format!("lasted {} ms, allows {}", self.duration.as_millis(), limit.as_millis()),
            NoTap::LandedApart { apart, limit, later } => format!(
                "taken for typing: the fingers landed {} ms and {:.0} mm apart, allows {} mm",
                later.as_millis(),
                apart.0,
                limit.0
            ),
            NoTap::TookTurns { later, limit } => format!(
                "taken for typing: the finger that lifted last had landed {} ms later, allows {}",
                later.as_millis(),
                limit.as_millis()
            ),
            NoTap::LiftedApart { limit } => {
                format!("some fingers stayed after the first had lifted, allows {} ms", limit.as_millis())
            }
            _ => return None,
        })
    }

    fn missing(&self, kind: Kind, limits: &Thresholds) -> (u32, String) {
        let facts = self.facts;
        let ms = self.duration.as_millis();
        let (moved, meaning) = (facts.distance(Kind::Swipe).0, facts.meaning());
        let hold = limits.hold_on(&self.device.surface());
        let slop = limits.slop_on(&self.device.surface(), facts.outlook.fingers);
        let no_tap = self.no_tap.and_then(|why| self.no_tap(why));
        let still = matches!(meaning, None | Some(Meaning::Tap | Meaning::Hold));
        // A tap or hold is further from a motion that fell short than a touch without any meaning is.
        let nearness = if meaning.is_none() { SLIGHTLY } else { CLEARLY + 1 };
        match kind {
            Kind::Flick if !still && facts.way(kind).is_some() => (
                SLIGHTLY,
                format!(
                    "released at {:.0} mm/s, needs {}",
                    facts.event.map_or(0.0, |event| event.velocity.speed().0.floor()),
                    limits.flick.0
                ),
            ),
            Kind::Stroke => match facts.stroke.and_then(|id| self.device.strokes().name(id)) {
                Some(drawn) => (CLEARLY, format!("the shape was \"{drawn}\"")),
                None => (CLEARLY, "the path matched no learned shape".into()),
            },
            Kind::Edge if facts.way(kind).is_some() => {
                let why = match Side::ALL.into_iter().any(|side| facts.outlook.landed_at(side)) {
                    true => "did not come over the edge moving inwards".into(),
                    false => format!("did not come in from within {} mm of an edge", self.border_width()),
                };
                (CLEARLY, why)
            }
            _ if !still => (
                WHOLLY,
                format!("was a {}, wants a {}", config::meaning_words(meaning).0.unwrap_or("touch"), kind.name()),
            ),
            Kind::Drag | Kind::Swipe | Kind::Flick | Kind::Edge if moved < limits.swipe.0 => {
                (nearness, format!("moved {:.0} mm, needs {}", moved.round().min(limits.swipe.0 - 1.0), limits.swipe.0))
            }
            Kind::Drag | Kind::Swipe | Kind::Flick | Kind::Edge => {
                (nearness, "the fingers did not move together".into())
            }
            Kind::Pinch | Kind::Rotate => {
                let verb = if kind == Kind::Pinch { "spread" } else { "turned" };
                (nearness + 1, format!("{verb} {:.0} mm, needs {}", facts.distance(kind).0.floor(), limits.deform.0))
            }
            _ if moved >= slop.0 => (CLEARLY, format!("moved {moved:.0} mm, allows {}", slop.0)),
            Kind::Tap | Kind::DoubleTap if no_tap.is_some() => (nearness, no_tap.unwrap_or_default()),
            Kind::Hold if self.duration < hold => (nearness, format!("lasted {ms} ms, needs {}", hold.as_millis())),
            Kind::DoubleTap | Kind::TapHold if meaning == Some(Meaning::Tap) => {
                (CLEARLY, format!("no second touch of that kind came within {} ms", limits.double_tap.as_millis()))
            }
            _ => (WHOLLY, format!("it was no {}", kind.name())),
        }
    }
}

fn other_app(app: Option<&str>) -> String {
    app.map_or("it is for an application, and none was named with --app".into(), |app| {
        format!("it is not for \"{app}\"")
    })
}

fn unmet_in_words(unmet: Unmet, wanted: &Conditions) -> String {
    let any_of = |words: Vec<String>| words.join(" or ");
    match unmet {
        Unmet::Modifiers(held) => format!(
            "the modifiers held were {}, wants {} (see --modifiers)",
            held.unwrap_or_default(),
            wanted.modifiers.unwrap_or_default()
        ),
        Unmet::UnknownWindow => "nothing is known of the window".into(),
        Unmet::App(app) => other_app(app.as_deref()),
        Unmet::Title => format!(
            "the window's title does not match {} (see --title)",
            any_of(wanted.titles.iter().map(|pattern| format!("\"{pattern}\"")).collect())
        ),
        Unmet::State(state) => format!(
            "the window's state was {}, wants {} (see --state)",
            state.map_or("not given", |state| state.name()),
            any_of(wanted.states.iter().map(|state| state.name().to_owned()).collect())
        ),
    }
}
