//! What the fingers do now. The daemon passes on each device's own events, and an engine of our own reads them.

mod connections;
mod observer;
mod reader;
mod worker;

use crate::app::App;
use config::{Phrase, Trigger};
use engine::explain::Explanation;
use gtk::{gio, glib};
use libgesture::Class;
use std::sync::mpsc::{Sender, channel};
use worker::{Message, Worker};

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Watch, while bindings fire as usual.
    Watch,
    /// The same for one gesture, and give its recording.
    Record,
    /// Take one gesture, which fires nothing.
    Gesture,
    /// Take one drawn shape, which fires nothing.
    Shape,
}

pub enum LiveEvent {
    /// From now on touches are seen.
    Listening,
    /// All that is on the device that was touched last.
    Contacts {
        size_mm: [f32; 2],
        contacts: Vec<LiveContact>,
    },
    /// What the hand seems to be doing so far.
    Reading(Phrase),
    /// The daemon has fired the binding of this name.
    Fired(String),
    TakenByAnotherProgram,
    /// After the lift.
    Explained(Explanation),
    Made {
        gesture: Box<Trigger>,
        by: Hand,
    },
    /// The path of the fingers' centroid, in millimetres.
    Drawn {
        path: Vec<[f32; 2]>,
        by: Hand,
    },
    /// The device's description and events up to the end of the first gesture, as `record` would write them.
    Recorded(String),
    Failed,
}

#[derive(Clone, Copy)]
pub struct Hand {
    pub fingers: u8,
    pub on_touchpad: bool,
}

pub struct LiveContact {
    pub id: u32,
    pub at: [f32; 2],
    pub class: Class,
}

impl LiveContact {
    pub fn is_finger(&self) -> bool {
        self.class == Class::Finger
    }
}

/// It listens until it is dropped.
pub struct LiveTouches {
    worker: Sender<Message>,
    listening: glib::JoinHandle<()>,
}

impl LiveTouches {
    /// `hear` gets `None` when the listening has ended by itself.
    pub fn start(app: &App, purpose: Purpose, hear: impl Fn(Option<LiveEvent>) + 'static) -> Self {
        let ((sender, messages), (events, heard)) = (channel(), async_channel::unbounded());
        let [system, own] = [&app.system, &*app.document()].map(|file| file.path().to_owned());
        let worker = Worker { purpose, bus: app.bus.clone(), configs: [system, own], sender: sender.clone(), events };
        gio::spawn_blocking(move || worker.run(&messages));
        let listening = glib::spawn_future_local(async move {
            while let Ok(event) = heard.recv().await {
                hear(Some(event));
            }
            hear(None);
        });
        Self { worker: sender, listening }
    }
}

impl Drop for LiveTouches {
    fn drop(&mut self) {
        self.listening.abort();
        _ = self.worker.send(Message::End);
    }
}
