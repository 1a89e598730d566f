//! The commands, run as a user runs them. Nothing here needs root or a device.

mod bus;
mod configs;
mod editor;
mod hid;
mod import;
mod import_meanings;
mod manual;
mod pasted;
mod pictures;
mod playing;
mod program;
mod ready_sets;
mod recordings;
mod setup;
mod touch_rules;
mod vocabulary;
