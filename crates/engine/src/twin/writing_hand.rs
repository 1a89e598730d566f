//! The touches that are the hand which holds a pen. The desktop gets none of them, however long they stay.

use crate::classify::PenHand;
use mtdev_compat::{Axis, Capabilities, Contact, ContactId, Frame};
use std::time::Duration;

pub struct WritingHand {
    axes: (Axis, Axis),
    hand: Option<PenHand>,
    /// Each contact that has been judged, and whether it is part of the hand.
    judged: Vec<(ContactId, bool)>,
}

impl WritingHand {
    pub fn new(device: &Capabilities) -> Self {
        Self { axes: device.position_axes().unwrap_or_default(), hand: None, judged: Vec::new() }
    }

    fn covers(&self, contact: &Contact, now: Duration) -> bool {
        let fraction = |value: i32, axis: Axis| (value as f32 - axis.min as f32) / axis.span();
        let (x, y) = (fraction(contact.position().x, self.axes.0), fraction(contact.position().y, self.axes.1));
        let is_inside =
            |area: libgesture::Rect| (area.min.x..=area.max.x).contains(&x) && (area.min.y..=area.max.y).contains(&y);
        self.hand.is_some_and(|hand| now < hand.until && hand.area.is_none_or(is_inside))
    }

    /// Touches that are down already are judged only when the pen comes, or begins or ceases to lean.
    pub fn update_pen(&mut self, hand: Option<PenHand>, frame: Frame, now: Duration) {
        let kind = |hand: Option<PenHand>| hand.filter(|hand| now < hand.until).map(|hand| hand.area.is_some());
        let has_changed = kind(self.hand) != kind(hand);
        self.hand = hand;
        if has_changed {
            self.judged.retain(|&(_, is_part)| is_part);
            self.judge_new(frame, now);
        }
    }

    /// A contact that has gone is remembered while it `is_kept` in frames that are yet to be shown.
    #[inline]
    pub fn take_frame(&mut self, frame: Frame, now: Duration, is_kept: bool) {
        if self.hand.is_some() || !self.judged.is_empty() {
            self.judged
                .retain(|&(id, is_part)| is_part && is_kept || frame.contacts.iter().any(|contact| contact.id == id));
            self.judge_new(frame, now);
        }
    }

    fn judge_new(&mut self, frame: Frame, now: Duration) {
        for contact in frame.contacts {
            if self.judged.iter().all(|&(id, _)| id != contact.id) {
                self.judged.push((contact.id, self.covers(contact, now)));
            }
        }
    }

    #[inline]
    pub fn has(&self, contact: &Contact) -> bool {
        self.judged.contains(&(contact.id, true))
    }
}
