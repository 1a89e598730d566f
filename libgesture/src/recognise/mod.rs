//! Contacts in, gestures out.
//!
//! Once the contacts are classified, `seating` sorts them into hands and `fingers` remembers where. `geometry`
//! measures one frame's step, `travel` adds steps up, `intent` says what they mean, `hand` decides which gestures
//! start and end, and `gestures` reports them.

mod fingers;
mod geometry;
mod gestures;
mod hand;
mod intent;
mod seating;
mod trace;
mod travel;

use crate::classify::{Classifier, Track};
use crate::{Frame, HandId, Point, Reason, Report, Strokes, Surface, Thresholds, Veto};
use fingers::{Fingers, Seat};
use hand::{Context, Hand, OtherContacts};
use seating::Seating;
use std::sync::Arc;
use std::time::Duration;

/// Classifies the contacts on one surface, and recognises the gestures of those that are fingers.
///
/// It reports [tentative](crate::Event::tentative) events too, most of which it cancels again. A
/// [`Detector`](crate::Detector) leaves those out.
#[derive(Debug)]
pub struct Recogniser {
    context: Context,
    classifier: Classifier,
    fingers: Fingers,
    hands: Vec<Hand>,
}

impl Recogniser {
    /// A recogniser for a surface on which nothing is down.
    pub fn new(surface: Surface, thresholds: Thresholds) -> Self {
        Self {
            context: Context::new(surface, thresholds),
            classifier: Classifier::default(),
            fingers: Fingers::default(),
            hands: Vec::new(),
        }
    }

    /// The surface as last set.
    pub fn surface(&self) -> Surface {
        self.context.surface
    }

    /// Changes the thresholds, for gestures under way too.
    pub fn set_thresholds(&mut self, thresholds: Thresholds) {
        self.context.thresholds = thresholds;
    }

    /// Sets the shapes to recognise. With `loops`, any path that closes on itself is a stroke too, as for a lasso.
    pub fn set_strokes(&mut self, strokes: Arc<Strokes>, loops: bool) {
        self.context.strokes = strokes;
        self.context.loops = loops;
    }

    /// Looks for tip-taps of these numbers of fingers, the tapping one included. At first it looks for none, because a
    /// tip-tap cancels the resting fingers' gestures, and its brief contact would otherwise be a ghost.
    pub fn set_tip_taps(&mut self, fingers: impl IntoIterator<Item = u8>) {
        self.context.tip_taps.clear();
        self.context.tip_taps.extend(fingers);
    }

    /// Says that no gesture of more fingers is wanted, so that a hand need not wait as long for them.
    pub fn set_most_fingers(&mut self, fingers: u8) {
        self.context.most_fingers = fingers;
    }

    /// Says that a hand has done all that it will. Once it lies still, fingers that land begin another hand.
    pub fn close_hand(&mut self, hand: HandId) {
        self.classifier.spend(|track| self.fingers.of(hand).any(|finger| finger.track.serial == track.serial));
    }

    /// The shapes as last set.
    pub fn strokes(&self) -> &Strokes {
        &self.context.strokes
    }

    /// The path of the latest stroke.
    pub fn last_stroke(&self) -> &[Point] {
        &self.context.last_stroke
    }

    /// Changes the surface's size or kind, but not its id. Gestures under way are cancelled.
    pub fn set_surface(&mut self, surface: Surface, out: &mut Vec<Report>) {
        self.cancel(out);
        self.context.surface = Surface { id: self.context.surface.id, ..surface };
    }

    /// Takes the next frame, and appends what follows from it and from the time that has passed.
    pub fn push(&mut self, frame: Frame<'_>, out: &mut Vec<Report>) {
        if frame.contacts.len() > self.classifier.tracks().len() {
            self.advance(frame.time, out);
            self.hands.iter_mut().for_each(|hand| hand.hasten_tip_tap(frame.time, &self.context));
        }
        self.advance(frame.time, out);
        if frame.veto.is_some() {
            self.cancel_hands(out);
        }
        self.classifier.push(frame, &self.context.scene());
        self.update_hands(out);
    }

    #[inline]
    fn update_hands(&mut self, out: &mut Vec<Report>) {
        let Self { context, classifier, fingers, hands } = self;
        let reseated = fingers.update(classifier.tracks());
        if reseated {
            Seating { fingers, hands, context, out }.settle();
        }
        let mut unplaced = classifier.unplaced_fingers();
        hands.retain_mut(|hand| {
            let others = OtherContacts {
                unplaced: if hand.is_resting() { 0 } else { std::mem::take(&mut unplaced) },
                lost_one: reseated && fingers.any_in(Seat::Leaving(hand.id())),
                one_on_trial: fingers.has_newcomer_beside(hand.id()),
            };
            hand.update(fingers.of(hand.id()), others, context, out);
            !hand.is_over()
        });
    }

    /// Lets time pass, as far as `now`.
    pub fn advance(&mut self, now: Duration, out: &mut Vec<Report>) {
        while let Some(due) = self.deadline().filter(|&due| due <= now) {
            self.context.now = self.context.now.max(due);
            if self.classifier.deadline() == Some(due) {
                self.classifier.advance(&self.context.scene());
                self.update_hands(out);
            }
            let mut has_new_hand = false;
            self.hands.retain_mut(|hand| {
                hand.wake(&mut self.context, out);
                if let Some(next) = hand.after_tip_tap(&mut self.context) {
                    self.fingers.move_all(Seat::In(hand.id()), Seat::In(next.id()));
                    let is_anchor = |track: &Track| self.fingers.hand_of(track.id) == Some(next.id());
                    self.classifier.stir(is_anchor, self.context.now);
                    (*hand, has_new_hand) = (next, true);
                }
                !hand.is_over()
            });
            if has_new_hand {
                self.classifier.advance(&self.context.scene());
                self.update_hands(out);
            }
            self.context.forget_taps(|tap, context| tap.deadline <= context.now, out);
        }
        self.context.now = self.context.now.max(now);
    }

    /// When to call [`advance`](Self::advance) if no frame comes first.
    #[inline]
    pub fn deadline(&self) -> Option<Duration> {
        let first_taps = self.context.first_taps.iter().map(|tap| tap.deadline);
        self.hands.iter().filter_map(Hand::deadline).chain(first_taps).chain(self.classifier.deadline()).min()
    }

    /// Cancels every gesture. The fingers that are down start nothing until they have lifted.
    pub fn cancel(&mut self, out: &mut Vec<Report>) {
        self.cancel_hands(out);
        self.classifier.veto(Veto::Cancelled);
    }

    fn cancel_hands(&mut self, out: &mut Vec<Report>) {
        for mut hand in self.hands.drain(..) {
            hand.cancel(&mut self.context, out);
        }
        self.context.forget_taps(|_, _| true, out);
        self.fingers.unseat_all();
    }

    /// The hand that a contact of the last frame belongs to, or would if it lasts. Palms belong to none.
    pub fn hand_of(&self, contact: u32) -> Option<HandId> {
        self.fingers.hand_of(contact)
    }

    /// Why a contact of the last frame has its [class](Reason::class).
    pub fn reason_for(&self, contact: u32) -> Option<Reason> {
        self.classifier.tracks().iter().find(|track| track.id == contact).map(|track| track.reason)
    }
}
