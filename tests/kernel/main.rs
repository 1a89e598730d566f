//! The real binary on a real kernel. `make test-kernel` runs these in the QEMU guest, one at a time.
//!
//! The guest is slow and uneven, so tests wait for conditions. To show that something did not happen, they make a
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
