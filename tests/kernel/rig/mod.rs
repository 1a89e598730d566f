//! What the kernel tests are built from.

mod libinput;
mod process;
mod reader;
mod rest;
mod touch;
mod udev_rules;
mod uhid;

pub use libinput::{Libinput, pointers_way_to_the_right};
pub use process::{CONFIG, Process, as_user, install_bus_policy, must, shell};
pub use reader::Reader;
pub use rest::await_rest;
pub use touch::{Touch, plug, plug_mouse, plug_switch, plug_with_ids};
pub use udev_rules::UdevRules;
pub use uhid::Uhid;

pub use test_kit::eventually;
