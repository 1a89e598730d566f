//! The commands, run as a user runs them. Nothing here needs root or a device.

mod bus;
mod configs;
mod editor;
mod hid;
mod import;
mod manual;
mod pictures;
mod program;
mod recordings;
mod setup;
mod vocabulary;
