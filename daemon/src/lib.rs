//! The system service. It alone opens devices, and it knows nothing of any desktop.
//!
//! `devices` are the kernel's, `run` drives the engine from them, and `service` is the D-Bus side. Both go by `decisions`.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod background;
pub mod decisions;
pub mod devices;
pub mod program;
pub mod run;
pub mod service;
pub mod udev_rules;
