//! What a hand is doing, in a few words.

use super::words;
use crate::View;
use config::{GestureDirection, Phrase, phrase};
use libgesture::{Event, Kind, Meaning, Phase, Ways};

#[derive(Clone, Debug, PartialEq)]
pub struct Caption {
    /// The more telling reading has the higher.
    pub rank: u8,
    pub words: Phrase,
}

impl Caption {
    pub fn of(event: &Event, view: &View) -> Option<Self> {
        if event.phase == Phase::Cancel {
            return None;
        }
        let way = event.meaning.and_then(|meaning| GestureDirection::of(meaning, Ways::Four));
        let way = way.map(|way| Phrase::of(words::way(way)));
        Self::new(event.kind, event.fingers, event.meaning.map(Meaning::kind), way, view.stroke_name(event))
    }

    /// `meant` is the kind that the whole motion is taken for.
    pub fn new(
        kind: Kind,
        fingers: u8,
        meant: Option<Kind>,
        way: Option<Phrase>,
        stroke: Option<&str>,
    ) -> Option<Self> {
        let rank = match kind {
            Kind::Touch => return None,
            Kind::Pinch | Kind::Rotate if meant != Some(kind) => return None,
            Kind::Drag => 0,
            Kind::Hold => 1,
            Kind::Tap | Kind::Swipe | Kind::Pinch | Kind::Rotate => 2,
            _ => 3,
        };
        let way = way.filter(|_| rank > 1 && kind != Kind::Stroke);
        let (detail, kind) = (stroke.map(|name| Phrase::Verbatim(name.into())).or(way), Phrase::of(words::kind(kind)));
        let words = match detail {
            Some(way) => phrase!("{fingers}-finger {kind} {way}", fingers, kind, way),
            None => phrase!("{fingers}-finger {kind}", fingers, kind),
        };
        Some(Self { rank, words })
    }

    pub fn is_as_telling_as(&self, known: Option<&Self>) -> bool {
        known.is_none_or(|known| self.rank >= known.rank)
    }
}
