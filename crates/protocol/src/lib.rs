//! What the daemon, the agent and the commands tell each other. It does no I/O.
//!
//! The agent greets the daemon with its [`VERSION`], and then sends the user's config and the [`desktop`]'s facts
//! whenever they change. The daemon sends a [`Request`], and some of those have a [`Reply`].
#![warn(clippy::unwrap_used, clippy::expect_used)]

pub mod desktop;
pub mod device;
pub mod following;
mod messages;
mod pixel_rect;
pub mod survey;

pub use messages::{Dated, DeviceStatus, JobOrder, LATEST_ACTION, Reply, Request, Status, is_late};
pub use pixel_rect::PixelRect;

/// A daemon serves only an agent of its own version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
