//! One module for each subcommand.

pub mod agent;
pub mod calibrate;
pub mod check;
pub mod demo;
pub mod devices;
pub mod doctor;
pub mod generate;
pub mod import;
pub mod learn;
pub mod monitor;
pub mod play;
pub mod record;
pub mod replay;
pub mod run;
pub mod settings;
pub mod setup;
pub mod test;
