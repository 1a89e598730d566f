//! `gestured udev`.

use daemon::udev_rules;
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub enum Question {
    /// May the daemon open the hidraw node of the HID device in this sysfs folder?
    Hidraw { folder: PathBuf },
    /// Which settings should the twin with this phys take from its original?
    Twin { phys: String },
}

pub fn main(question: Question) -> anyhow::Result<()> {
    match question {
        Question::Hidraw { folder } => udev_rules::describe_hidraw(&folder),
        Question::Twin { phys } => udev_rules::describe_twin(&phys),
    }
}
