//! What `gestured rehearse` prints for the settings application, as one JSON value a line.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Rehearsed {
    /// From now on touches are seen.
    Listening,
    /// All that is on the device that was touched last.
    Contacts {
        size_mm: [f32; 2],
        contacts: Vec<LiveContact>,
    },
    /// What the hand seems to be doing so far.
    Reading(String),
    /// The daemon has fired the binding of this name.
    Fired(String),
    /// Another program has taken the hand.
    TakenBy(String),
    /// After the lift. `missed` has the nearest bindings, each with why it did not fire.
    Verdict {
        read_as: String,
        contacts: Vec<String>,
        missed: Vec<(String, String)>,
    },
    /// The gesture of this name in `Trigger::catalogue`.
    Made {
        name: String,
        by: Hand,
    },
    /// The path of the fingers' centroid, in millimetres.
    Drawn {
        path: Vec<[f32; 2]>,
        by: Hand,
    },
    /// The device's description and events up to the end of the first gesture, as `record` would write them.
    Recorded(String),
    Failed(String),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Hand {
    pub fingers: u8,
    pub on_touchpad: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LiveContact {
    pub id: u32,
    pub at: [f32; 2],
    pub is_finger: bool,
    pub class: String,
}
