//! Says in words why a binding did not fire for a hand.

use super::words;
use crate::Device;
use crate::bindings::{HandFacts, Lack, Verdict, judge};
use config::{Binding, Conditions, FingerRange, GestureDirection, Phrase, When, phrase};
use libgesture::{Direction, Kind, Meaning, Mm, NoTap, Side, Thresholds};
use mtdev_compat::DeviceKind;
use protocol::survey::{Survey, Unmet};
use std::time::Duration;

/// How far from firing each kind of reason leaves a binding.
const SLIGHTLY: u32 = 1;
const CLEARLY: u32 = 2;
const WHOLLY: u32 = 4;

/// One reason why a binding did not fire.
pub struct Shortfall {
    pub(super) weight: u32,
    pub words: Phrase,
    /// The option of `replay` that would supply what is lacking.
    pub option: Option<&'static str>,
}

impl From<(u32, Phrase)> for Shortfall {
    fn from((weight, words): (u32, Phrase)) -> Self {
        Self { weight, words, option: None }
    }
}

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
    pub fn against(&self, binding: &Binding) -> Vec<Shortfall> {
        let trigger = &binding.trigger;
        let mut reasons: Vec<_> = self.against_hand(binding).into_iter().map(Shortfall::from).collect();
        if !trigger.is_for_focused_app(self.app) {
            reasons.push(other_app(CLEARLY, self.app));
        }
        reasons.extend(self.survey.unmet(trigger).map(|unmet| unmet_in_words(unmet, &trigger.conditions)));
        if let Some(mode) = &trigger.mode
            && (self.winner.is_none() || !reasons.is_empty())
        {
            reasons.push((SLIGHTLY, phrase!("it is for the mode \"{name}\"", name = mode.name)).into());
        }
        match judge(binding, self.facts, self.device.strokes()) {
            Verdict::Waiting(lack) | Verdict::Astray(lack) | Verdict::Out(lack) => {
                reasons.push(self.lack(lack, binding).into())
            }
            Verdict::Ready if reasons.is_empty() => reasons.push((0, self.although_ready(binding)).into()),
            Verdict::Ready => {}
        }
        reasons
    }

    /// By the number of fingers, and their device.
    fn against_hand(&self, Binding { trigger, .. }: &Binding) -> Vec<(u32, Phrase)> {
        let (fingers, mut reasons) = (self.facts.outlook.fingers, Vec::new());
        let usable = trigger.fingers_on(self.device.name(), self.device.kind());
        if !trigger.fingers.contains(&fingers) {
            let gap = fingers.abs_diff(fingers.clamp(*trigger.fingers.start(), *trigger.fingers.end()));
            let wanted = FingerRange(&trigger.fingers).to_string();
            let words = match fingers {
                1 => phrase!("1 finger, wants {wanted}", wanted),
                _ => phrase!("{fingers} fingers, wants {wanted}", fingers, wanted),
            };
            reasons.push((CLEARLY * u32::from(gap), words));
        } else if trigger.device.is_none() && !usable.contains(&fingers) {
            let words = phrase!("one and two fingers leave touchpads alone, unless the binding names a device");
            reasons.push((SLIGHTLY, words));
        }
        if trigger.device.is_some() && usable.is_empty() {
            reasons.push(match self.device.kind() {
                DeviceKind::Touchpad => (CLEARLY, phrase!("it is not for this touchpad")),
                _ => (CLEARLY, phrase!("it is not for this touchscreen")),
            });
        }
        reasons
    }

    fn although_ready(&self, binding: &Binding) -> Phrase {
        match (self.winner, binding.action.as_ref().map(|action| action.when)) {
            (_, None) => phrase!("it switches the gesture off"),
            (Some(winner), _) => phrase!("\"{winner}\" comes first", winner),
            _ if !binding.trigger.earlier_taps.is_empty() => phrase!("it was not the last tap of the series"),
            _ if !self.facts.lifted => phrase!("the fingers never lifted"),
            (None, Some(When::Lift)) => phrase!("the fingers went back before they lifted"),
            (None, Some(When::Every(_))) => phrase!("the fingers did not go as far as one repeat"),
            (None, Some(When::Recognised)) => phrase!("a more specific binding took the gesture"),
        }
    }

    fn lack(&self, lack: Lack, binding: &Binding) -> (u32, Phrase) {
        let kind = binding.trigger.kind;
        let facts = if binding.goes_by_whole_travel() { self.facts.by_whole_travel() } else { *self.facts };
        let went = |went: Phrase, wanted: Phrase| phrase!("went {went}, wants {wanted}", went, wanted);
        let words = match lack {
            Lack::Gesture => return self.missing(kind, &self.device.settings().thresholds),
            Lack::Border(side) => return (CLEARLY, self.border(side)),
            Lack::Path => return (CLEARLY, went(legs(facts.legs.directions()), legs(&binding.trigger.path))),
            Lack::Direction(wanted) => {
                return (CLEARLY + 1, went(facts.way(kind).map_or(phrase!("elsewhere"), way), way(wanted)));
            }
            Lack::Finger => phrase!("only a binding with an edge or area takes a resting contact"),
            Lack::AlongBorder(side) => phrase!("slanted away from the {edge}", edge = Phrase::of(words::edge(side))),
            Lack::Hold => phrase!("the fingers did not hold still first"),
            Lack::Delivered => phrase!(
                "a finger had reached the application before the last landed, and this desktop cannot take it back"
            ),
            Lack::Area => {
                let [x, y] = facts.surface_size.fraction(facts.outlook.origin);
                phrase!("began at {place}, outside its area", place = format!("{x:.2}, {y:.2}"))
            }
            Lack::Distance(least) => too_short(facts.distance(kind).0.floor(), least),
            Lack::Speed(least) => {
                phrase!("reached {speed} mm/s, needs {least}", speed = facts.top_speed.0.floor(), least = least.0)
            }
            Lack::Stillness(hold) => phrase!("the fingers did not hold still for {ms} ms", ms = hold.as_millis()),
            Lack::SlowStart => phrase!("the fingers did not set off slowly, and it allows swipes"),
        };
        (SLIGHTLY, words)
    }

    fn border(&self, side: Side) -> Phrase {
        let (at, size) = (self.facts.outlook.origin, self.facts.surface_size);
        let distance = [at.x, at.y, size.width - at.x, size.height - at.y][side as usize];
        phrase!(
            "did not land within {limit} mm of the {edge}, but {distance} mm from it",
            limit = self.border_width(),
            edge = Phrase::of(words::edge(side)),
            distance = format!("{distance:.1}")
        )
    }

    fn border_width(&self) -> f32 {
        (self.device.settings().thresholds.edge_on(&self.device.surface()).0 * 10.0).round() / 10.0
    }

    fn no_tap(&self, why: NoTap) -> Option<Phrase> {
        Some(match why {
            NoTap::Moved { limit } => too_far(self.furthest.0.max(limit.0), limit),
            NoTap::Stayed { limit } => {
                phrase!("lasted {ms} ms, allows {limit}", ms = self.duration.as_millis(), limit = limit.as_millis())
            }
            NoTap::LandedApart { apart, limit, later } => phrase!(
                "taken for typing: the fingers landed {ms} ms and {mm} mm apart, allows {limit} mm",
                ms = later.as_millis(),
                mm = apart.0.round_ties_even(),
                limit = limit.0
            ),
            NoTap::TookTurns { later, limit } => phrase!(
                "taken for typing: the finger that lifted last had landed {ms} ms later, allows {limit}",
                ms = later.as_millis(),
                limit = limit.as_millis()
            ),
            NoTap::LiftedApart { limit } => {
                phrase!("some fingers stayed after the first had lifted, allows {ms} ms", ms = limit.as_millis())
            }
            _ => return None,
        })
    }

    fn missing(&self, kind: Kind, limits: &Thresholds) -> (u32, Phrase) {
        let facts = self.facts;
        let (moved, meaning) = (facts.distance(Kind::Swipe).0, facts.meaning());
        let hold = limits.hold_on(&self.device.surface());
        let slop = limits.slop_on(&self.device.surface(), facts.outlook.fingers);
        let no_tap = self.no_tap.and_then(|why| self.no_tap(why));
        let still = matches!(meaning, None | Some(Meaning::Tap | Meaning::Hold));
        // A tap or hold is further from a motion that fell short than a touch without any meaning is.
        let nearness = if meaning.is_none() { SLIGHTLY } else { CLEARLY + 1 };
        let wanted = Phrase::of(words::kind(kind));
        match (kind, no_tap) {
            (Kind::Flick, _) if !still && facts.way(kind).is_some() => {
                let speed = facts.event.map_or(0.0, |event| event.velocity.speed().0.floor());
                (SLIGHTLY, phrase!("released at {speed} mm/s, needs {least}", speed, least = limits.flick.0))
            }
            (Kind::Stroke, _) => match facts.stroke.and_then(|id| self.device.strokes().name(id)) {
                Some(drawn) => (CLEARLY, phrase!("the shape was \"{drawn}\"", drawn)),
                None => (CLEARLY, phrase!("the path matched no learned shape")),
            },
            (Kind::Edge, _) if facts.way(kind).is_some() => (CLEARLY, self.no_edge_swipe()),
            _ if !still => {
                let made = Phrase::of(words::kind(meaning.map_or(Kind::Touch, Meaning::kind)));
                (WHOLLY, phrase!("was a {made}, wants a {wanted}", made, wanted))
            }
            (Kind::Drag | Kind::Swipe | Kind::Flick | Kind::Edge, _) if moved < limits.swipe.0 => {
                (nearness, too_short(moved.round().min(limits.swipe.0 - 1.0).round_ties_even(), limits.swipe))
            }
            (Kind::Drag | Kind::Swipe | Kind::Flick | Kind::Edge, _) => {
                (nearness, phrase!("the fingers did not move together"))
            }
            (Kind::Pinch | Kind::Rotate, _) => {
                let (mm, least) = (facts.distance(kind).0.floor(), limits.deform.0);
                let words = match kind {
                    Kind::Pinch => phrase!("spread {mm} mm, needs {least}", mm, least),
                    _ => phrase!("turned {mm} mm, needs {least}", mm, least),
                };
                (nearness + 1, words)
            }
            _ if moved >= slop.0 => (CLEARLY, too_far(moved, slop)),
            (Kind::Tap | Kind::DoubleTap, Some(no_tap)) => (nearness, no_tap),
            (Kind::Hold, _) if self.duration < hold => {
                let (ms, least) = (self.duration.as_millis(), hold.as_millis());
                (nearness, phrase!("lasted {ms} ms, needs {least}", ms, least))
            }
            (Kind::DoubleTap | Kind::TapHold, _) if meaning == Some(Meaning::Tap) => {
                let ms = limits.double_tap.as_millis();
                (CLEARLY, phrase!("no second touch of that kind came within {ms} ms", ms))
            }
            _ => (WHOLLY, phrase!("it was no {wanted}", wanted)),
        }
    }

    fn no_edge_swipe(&self) -> Phrase {
        if Side::ALL.into_iter().any(|side| self.facts.outlook.landed_at(side)) {
            phrase!("did not come over the edge moving inwards")
        } else {
            phrase!("did not come in from within {limit} mm of an edge", limit = self.border_width())
        }
    }
}

fn too_short(mm: f32, least: Mm) -> Phrase {
    phrase!("moved {mm} mm, needs {least}", mm, least = least.0)
}

fn too_far(mm: f32, limit: Mm) -> Phrase {
    phrase!("moved {mm} mm, allows {limit}", mm = mm.round_ties_even(), limit = limit.0)
}

fn way(way: GestureDirection) -> Phrase {
    Phrase::of(words::way(way))
}

fn legs(path: &[Direction]) -> Phrase {
    let each = path.iter().map(|&leg| way(GestureDirection::Towards(leg)));
    each.reduce(|first, next| phrase!("{first} then {next}", first, next)).unwrap_or(Phrase::Verbatim(String::new()))
}

fn any_of(words: impl Iterator<Item = String>) -> Phrase {
    let either = words.map(Phrase::Verbatim).reduce(|one, other| phrase!("{one} or {other}", one, other));
    either.unwrap_or(Phrase::Verbatim(String::new()))
}

fn other_app(weight: u32, app: Option<&str>) -> Shortfall {
    match app {
        Some(app) => (weight, phrase!("it is not for \"{app}\"", app)).into(),
        None => {
            Shortfall { weight, words: phrase!("it is for an application, and none is known"), option: Some("--app") }
        }
    }
}

fn unmet_in_words(unmet: Unmet, conditions: &Conditions) -> Shortfall {
    let (words, option) = match unmet {
        Unmet::App(app) => return other_app(SLIGHTLY, app.as_deref()),
        Unmet::UnknownWindow => (phrase!("nothing is known of the window"), None),
        Unmet::Modifiers(held) => {
            let [held, wanted] = [held, conditions.modifiers].map(|keys| keys.unwrap_or_default().to_string());
            (phrase!("the modifiers held were {held}, wants {wanted}", held, wanted), Some("--modifiers"))
        }
        Unmet::Title => {
            let wanted = any_of(conditions.titles.iter().map(|pattern| format!("\"{pattern}\"")));
            (phrase!("the window's title does not match {wanted}", wanted), Some("--title"))
        }
        Unmet::State(state) => {
            let state = state.map_or(phrase!("not given"), |state| Phrase::Verbatim(state.name().into()));
            let wanted = any_of(conditions.states.iter().map(|state| state.name().to_owned()));
            (phrase!("the window's state was {state}, wants {wanted}", state, wanted), Some("--state"))
        }
    };
    Shortfall { weight: SLIGHTLY, words, option }
}
