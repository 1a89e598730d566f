//! D-Bus: the names of the service `org.gestured.Gestures1`, what our own programs say to it, and their connections.
#![warn(clippy::unwrap_used, clippy::expect_used)]

mod client;
mod finding;
mod link;
mod presence;
pub mod wire;

pub use client::{Client, ClientError, Notice};
pub use finding::{Finding, Level, Trouble};
pub use link::{Bus, Incoming, Link};
pub use presence::{Heard, Presence};

pub const NAME: &str = "org.gestured.Gestures1";
pub const PATH: &str = "/org/gestured/Gestures1";
/// For our own programs, which speak JSON on it.
pub const INTERNAL: &str = "org.gestured.Internal1";

/// The bus's own name, which is its interface's too.
pub const DRIVER: &str = "org.freedesktop.DBus";
pub const PEER: &str = "org.freedesktop.DBus.Peer";

/// An `a{sv}` on its way out.
pub type Dictionary = std::collections::BTreeMap<&'static str, zbus::Variant<'static>>;
