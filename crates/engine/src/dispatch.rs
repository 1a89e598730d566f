//! Carries a frame, or the passing of time, from stage to stage.

use crate::bindings::{Answer, Output};
use crate::route::Recipient;
use crate::twin::{Note, Routing, TwinInput};
use crate::{Engine, Sink, View};
use libgesture::{Delivery, HandId};
use protocol::survey::Survey;
use std::time::Duration;

impl Engine {
    #[inline]
    pub(crate) fn take_frame(&mut self, index: usize, sink: &mut dyn Sink) {
        let device = &mut self.devices[index];
        for hand in self.bindings.spent_hands() {
            if device.has_landing() {
                device.close_hand(hand);
            }
        }
        if let Some(click) = device.take_new_click() {
            let is_taken = self.bindings.click(click, device, self.now, sink);
            if is_taken {
                device.hide_click(self.now);
            }
        }
        device.take_frame(self.now, &mut self.stack, sink);
        self.dispatch(sink);
    }

    pub(crate) fn advance(&mut self, now: Duration, sink: &mut dyn Sink) {
        while let Some(due) = self.deadline().filter(|&due| due <= now) {
            self.now = self.now.max(due);
            while let Some(nothing) = self.bindings.overdue_survey(self.now) {
                sink.survey_overdue(self.now);
                self.take_survey(nothing, sink);
            }
            self.bindings.advance(self.now, &self.devices, sink);
            let answer = self.bindings.end_own_hold(self.now, &self.devices, sink);
            self.pass_on(answer);
            self.stack.advance(self.now);
            self.dispatch(sink);
            for device in &mut self.devices {
                device.advance_recognition(self.now, &mut self.stack, sink);
            }
            self.dispatch(sink);
            for index in 0..self.devices.len() {
                self.devices[index].advance_decoding(self.now, &mut self.stack, sink);
                self.dispatch(sink);
                if self.devices[index].is_escape_made(self.now) {
                    self.set_suspended(!self.setup.is_suspended(), sink);
                }
            }
        }
        self.now = self.now.max(now);
        self.stack.advance(self.now);
    }

    pub(crate) fn take_survey(&mut self, survey: Survey, sink: &mut dyn Sink) {
        let answer = self.bindings.take_survey(survey, &self.devices, self.now, sink);
        self.pass_on(answer);
        self.dispatch(sink);
    }

    pub(crate) fn update_pens(&mut self, sink: &mut dyn Sink) {
        for index in 0..self.devices.len() {
            let surfaces = self.devices.iter().map(|device| (device.kind(), device.description()));
            let pens = self.pens.on((self.devices[index].kind(), self.devices[index].description()), surfaces);
            self.devices[index].update_pens(pens, self.now, &mut self.stack, sink);
        }
        self.dispatch(sink);
    }

    /// Carries what waits in the stack to its layers and their answers back, and then lets the twins write.
    pub(crate) fn dispatch(&mut self, sink: &mut dyn Sink) {
        while self.stack.advance_to_next_delivery() {
            self.deliver(sink);
        }
        while let Some(output) = self.bindings.poll() {
            self.take_output(output, sink);
        }
        self.bindings.show_preview(&self.devices, self.now, sink);
        for device in &mut self.devices {
            device.tell_twin(TwinInput::TimePassed, self.now, sink);
        }
    }

    #[inline]
    fn deliver(&mut self, sink: &mut dyn Sink) {
        let (recipient, delivery) = self.stack.delivery();
        let bindings = self.stack.bindings_layer();
        match (recipient, delivery) {
            (Recipient::Desktop, _) => {
                if let Some((hand, routing)) = Routing::of(delivery) {
                    self.route_to_twins(hand, routing);
                }
                return;
            }
            // The desktop lets go first, so that a binding's click does not land on top of a touch.
            (_, Delivery::Claimed { .. }) => {
                for hand in self.stack.claimed_hands() {
                    self.devices.iter_mut().for_each(|device| device.withdraw(hand, self.now, sink));
                }
            }
            _ => {}
        }
        if recipient == Recipient::Subscriber || matches!(delivery, Delivery::Claimed { .. }) {
            sink.delivery(
                self.now,
                delivery,
                &View { devices: &self.devices, regions: self.stack.regions(), bindings },
            );
        }
        if recipient == Recipient::Subscriber {
            return;
        }
        let answer =
            self.bindings.take((delivery, recipient == Recipient::ObservingBindings), &self.devices, self.now, sink);
        self.pass_on(answer);
    }

    #[inline]
    fn pass_on(&mut self, answer: Option<Answer>) {
        let bindings = self.stack.bindings_layer();
        // A hand that a higher layer has taken meanwhile needs no answer.
        match answer {
            Some(Answer::Accept(hand)) => _ = self.stack.answer(bindings, hand, true),
            Some(Answer::Reject(hand)) => _ = self.stack.answer(bindings, hand, false),
            Some(Answer::LetThrough(hand)) => self.route_to_twins(hand, Routing::LeftToDesktop),
            None => {}
        }
    }

    #[inline]
    fn route_to_twins(&mut self, hand: HandId, routing: Routing) {
        for device in &mut self.devices {
            device.note_for_twin(Note::Routed(hand, routing), self.now);
        }
    }

    #[cold]
    fn take_output(&mut self, output: Output, sink: &mut dyn Sink) {
        match output {
            Output::Dragged(surface, step) => {
                if let Some(device) = self.devices.iter_mut().find(|device| device.id() == surface) {
                    let step = step.map(|step| device.mapping().in_units(step));
                    device.tell_twin(TwinInput::Dragged(step), self.now, sink);
                }
            }
            Output::ModeChanged => {
                sink.mode(self.now, self.bindings.mode());
                self.bindings.select(self.setup.session());
                self.apply_layers();
            }
            Output::ClaimsChanged => self.apply_policies(),
        }
    }
}
