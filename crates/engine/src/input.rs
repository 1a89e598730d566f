//! The way in: all that devices, the desktop and the clock can tell the engine.

use crate::twin::Note;
use crate::{Engine, Fault, Place, Raw, Sink};
use libgesture::SurfaceId;
use mtdev_compat::{Capabilities, Event, Step, code};
use protocol::Reply;
use protocol::survey::Survey;
use std::time::Duration;

pub enum Input<'a> {
    /// After a `SYN_DROPPED`, the device's present state should follow as one frame.
    Event(SurfaceId, Duration, Event),
    Report(SurfaceId, Duration, &'a [u8]),
    /// It is due at the [deadline](Engine::deadline), if nothing else comes first.
    Time(Duration),
    /// The device's gestures are cancelled, and the fingers of its next frame start nothing.
    EventsLost(SurfaceId),
    /// After a suspend, all its fingers count as lifted and its pen as gone, until it says otherwise.
    Resumed(SurfaceId),
    Moved(SurfaceId, Place),
    /// Its gestures are cancelled, which releases whatever they hold.
    Unplugged(SurfaceId),
    /// Its touches are passed on from now, or no longer. The device must [be idle](crate::Device::is_idle).
    Twin(SurfaceId, Option<&'a Capabilities>),
    /// Whether a touchscreen's screen is off, for the frames that follow.
    Dark(SurfaceId, bool),
    /// Whether the virtual mouse and touchpads exist.
    Pointers(bool),
    Suspended(bool),
    /// The desktop's answer to [`Sink::ask`].
    Surveyed(Survey),
    /// The desktop has done what [`Sink::cancelling`] asked.
    TouchesCancelled,
    /// It is slow to, but would deliver nothing meanwhile.
    StillCancelling,
    /// No more events will come, so the fingers that are still down make no gesture.
    End,
}

impl Input<'_> {
    /// What an agent's reply tells the engine, if it is for the engine.
    pub fn of_reply(reply: Reply) -> Option<Self> {
        match reply {
            Reply::Surveyed(survey) => Some(Self::Surveyed(survey)),
            Reply::StillCancelling => Some(Self::StillCancelling),
            Reply::TouchesCancelled => Some(Self::TouchesCancelled),
            Reply::TouchModeSteadied => None,
        }
    }
}

impl Engine {
    /// Always inlined, since each caller knows its input.
    #[inline(always)]
    pub fn handle(&mut self, input: Input, sink: &mut impl Sink) {
        match input {
            Input::Event(id, time, event) => {
                sink.raw(time, id, Raw::Event(event));
                self.take_event(id, time, event, sink);
            }
            Input::Report(id, time, report) => self.take_report(id, time, report, sink),
            Input::Time(now) => self.advance(now, sink),
            Input::EventsLost(id) => self.note_lost_events(id, sink),
            Input::Resumed(id) => self.forget_fingers(id, sink),
            Input::Moved(id, place) => self.set_place(id, place, sink),
            Input::Unplugged(id) => self.remove_device(id, sink),
            Input::Twin(id, twin) => self.set_twin(id, twin),
            Input::Dark(id, is_dark) => self.set_dark(id, is_dark),
            Input::Pointers(exist) => self.set_has_pointers(exist),
            Input::Suspended(is_suspended) => self.set_suspended(is_suspended, sink),
            Input::Surveyed(survey) => self.take_survey(survey, sink),
            Input::TouchesCancelled => self.note_cancel(|| Note::Cancelled, sink),
            Input::StillCancelling => self.note_cancel(|| Note::StillCancelling, sink),
            Input::End => self.end_input(sink),
        }
    }

    /// Ends the input, and lets everything else run its course.
    pub fn finish(&mut self, sink: &mut impl Sink) {
        self.handle(Input::End, sink);
        while let Some(due) = self.deadline() {
            self.handle(Input::Time(due), sink);
        }
    }

    fn take_event(&mut self, id: SurfaceId, time: Duration, event: Event, sink: &mut dyn Sink) {
        let Some(index) = self.index_of(id) else { return self.take_accessory_event(id, time, event, sink) };
        // What was due before this frame must still find the device as it was then.
        if event.ends_frame() {
            self.advance(time, sink);
        }
        match self.devices[index].decode(time, event) {
            Step::Frame => self.take_frame(index, sink),
            Step::Dropped => {
                self.advance(time, sink);
                self.note_lost_events(id, sink);
            }
            Step::BadSlot => sink.fault(&self.devices[index], Fault::NoSuchSlot(event.value)),
            _ => {}
        }
    }

    fn take_report(&mut self, id: SurfaceId, time: Duration, report: &[u8], sink: &mut dyn Sink) {
        self.advance(time, sink);
        sink.raw(time, id, Raw::Report(report));
        let Some(index) = self.index_of(id) else { return };
        match self.devices[index].decode_report(self.now, report) {
            Ok(true) => self.take_frame(index, sink),
            Ok(false) => {}
            Err(error) => sink.fault(&self.devices[index], Fault::Report(error)),
        }
    }

    fn take_accessory_event(&mut self, id: SurfaceId, time: Duration, event: Event, sink: &mut dyn Sink) {
        if self.switches.push(id, event) {
            self.advance(time, sink);
            self.apply_setup();
            self.dispatch(sink);
        } else if self.pens.push(id, time, event) {
            self.advance(time, sink);
            self.update_pens(sink);
        }
    }

    fn note_lost_events(&mut self, id: SurfaceId, sink: &mut dyn Sink) {
        if let Some(index) = self.index_of(id) {
            self.devices[index].note_lost_events(&mut self.stack);
            self.dispatch(sink);
        }
    }

    fn forget_fingers(&mut self, id: SurfaceId, sink: &mut dyn Sink) {
        let lost = Event { code: code::SYN_DROPPED, ..Event::SYN_REPORT };
        let [tip, eraser] = [code::BTN_TOOL_PEN, code::BTN_TOOL_RUBBER].map(|tool| Event::key(tool, false));
        for event in [lost, Event::SYN_REPORT, tip, eraser, Event::SYN_REPORT] {
            sink.raw(self.now, id, Raw::Event(event));
            self.take_event(id, self.now, event, sink);
        }
    }

    fn note_cancel(&mut self, note: fn() -> Note<'static>, sink: &mut dyn Sink) {
        for device in &mut self.devices {
            device.note_for_twin(note(), self.now);
        }
        self.dispatch(sink);
    }

    fn end_input(&mut self, sink: &mut dyn Sink) {
        for device in &mut self.devices {
            device.give_up_fingers(&mut self.stack);
        }
        self.dispatch(sink);
        for index in 0..self.devices.len() {
            self.devices[index].end_decoding(self.now, &mut self.stack, sink);
            self.dispatch(sink);
        }
    }
}
