//! The real binary on a real kernel. `make test-guests` runs these in a guest, one at a time.
//!
//! Tests wait for conditions. To show that something did not happen, they make a
//! later gesture and look at everything up to its key.

mod allocation;
mod bus;
mod diagnosis;
mod failing_open;
mod harm;
mod hid;
mod input;
mod keyd;
mod packages;
mod pads;
mod pens;
mod rig;
mod soak;
mod system;
mod twin;
mod udev;
