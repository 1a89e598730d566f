//! The interface's members and errors. Calls are checked against this table, and introspection is made from it.

use ipc::{Link, NAME, PATH};
use libgesture::ClaimError;
use std::fmt::Write;
use zbus::Message;
use zbus::message::Flags;

/// Arguments as `name:type` words.
pub struct Method {
    pub name: &'static str,
    takes: &'static str,
    gives: &'static str,
}

const fn method(name: &'static str, takes: &'static str, gives: &'static str) -> Method {
    Method { name, takes, gives }
}

pub const METHODS: &[Method] = &[
    method("ListDevices", "", "devices:a(ua{sv})"),
    method("Subscribe", "options:a{sv}", "subscription:u"),
    method("Unsubscribe", "subscription:u", ""),
    method("Accept", "subscription:u hand:t", ""),
    method("Reject", "subscription:u hand:t", ""),
    method("GetState", "subscription:u", "sequence:t gestures:a(ta{sv})"),
    method("ChangeRegions", "changes:a(sua{sv})", ""),
    method("ListControls", "", "names:as"),
    method("GetMode", "", "name:s"),
    method("SetMode", "name:s", ""),
];

/// For our own commands. These are not introspected, and may change.
pub const INTERNAL_METHODS: &[Method] = &[
    method("Greet", "version:s", ""),
    method("OfferToRunCommands", "version:s", ""),
    method("SetConfig", "texts:as", ""),
    method("SetDesktop", "json:s", ""),
    method("Reply", "json:s", ""),
    method("Record", "device:u", "header:s"),
    method("GetStatus", "", "json:s"),
];

const GESTURE: &str = "subscription:u sequence:t gesture:t details:a{sv}";
const SIGNALS: &[(&str, &str)] = &[
    ("Start", GESTURE),
    ("Update", GESTURE),
    ("Finish", GESTURE),
    ("Cancel", GESTURE),
    ("OwnerChanged", "subscription:u sequence:t hand:t owned:b"),
    ("Claimed", "subscription:u sequence:t hand:t details:a{sv}"),
    ("Control", "subscription:u sequence:t name:s details:a{sv}"),
    ("ModeChanged", "subscription:u sequence:t name:s"),
    ("DeviceAdded", "device:u details:a{sv}"),
    ("DeviceRemoved", "device:u"),
    ("AccessChanged", "allowed:b"),
];

fn arguments(words: &str) -> impl Iterator<Item = (&str, &str)> {
    words.split(' ').filter_map(|word| word.split_once(':'))
}

impl Method {
    pub fn signature(&self) -> String {
        arguments(self.takes).map(|(_, signature)| signature).collect()
    }
}

/// The XML for our object or one of the paths above it.
pub fn introspect(path: &str) -> Option<String> {
    if path != PATH {
        let child = PATH.strip_prefix(path.trim_end_matches('/'))?.strip_prefix('/')?.split('/').next()?;
        return Some(format!("<node>\n  <node name=\"{child}\"/>\n</node>\n"));
    }
    let mut xml = format!("<node>\n  <interface name=\"{NAME}\">\n");
    let mut member = |tag: &str, name: &str, groups: &[(&str, &str)]| {
        let _ = writeln!(xml, "    <{tag} name=\"{name}\">");
        for (words, direction) in groups {
            xml.extend(
                arguments(words)
                    .map(|(name, signature)| format!("      <arg name=\"{name}\" type=\"{signature}\"{direction}/>\n")),
            );
        }
        let _ = writeln!(xml, "    </{tag}>");
    };
    for method in METHODS {
        member("method", method.name, &[(method.takes, " direction=\"in\""), (method.gives, " direction=\"out\"")]);
    }
    for (name, words) in SIGNALS {
        member("signal", name, &[(words, "")]);
    }
    Some(xml + "  </interface>\n</node>\n")
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum BusError {
    #[error(
        "only root and the user who is active on the seat may do this, and that user not while the screen is locked"
    )]
    AccessDenied,
    #[error("{0}")]
    InvalidArgs(String),
    #[error("over the limit of {0} {1}")]
    LimitExceeded(usize, &'static str),
    #[error("you have no subscription {0}")]
    NoSuchSubscription(u32),
    #[error(transparent)]
    NotOnOffer(#[from] ClaimError),
    #[error(
        "the desktop does not report which window has the focus and where it is, or `gestured agent` is not running"
    )]
    WindowsUnknown,
    #[error("the daemon is of version {}; restart the agent, or log out and in", protocol::VERSION)]
    OtherVersion,
    #[error("there is no such method")]
    UnknownMethod,
    #[error("there is no such object")]
    UnknownObject,
}

impl From<zbus::Error> for BusError {
    fn from(error: zbus::Error) -> Self {
        Self::InvalidArgs(error.to_string())
    }
}

impl BusError {
    pub fn name(&self) -> &'static str {
        match self {
            Self::AccessDenied => "org.freedesktop.DBus.Error.AccessDenied",
            Self::InvalidArgs(_) => "org.freedesktop.DBus.Error.InvalidArgs",
            Self::LimitExceeded(..) => "org.freedesktop.DBus.Error.LimitsExceeded",
            Self::UnknownMethod => "org.freedesktop.DBus.Error.UnknownMethod",
            Self::UnknownObject => "org.freedesktop.DBus.Error.UnknownObject",
            Self::OtherVersion => "org.gestured.Internal1.Error.OtherVersion",
            Self::WindowsUnknown => "org.gestured.Gestures1.Error.WindowsUnknown",
            Self::NoSuchSubscription(_) => "org.gestured.Gestures1.Error.NoSuchSubscription",
            Self::NotOnOffer(ClaimError::AlreadyAccepted) => "org.gestured.Gestures1.Error.AlreadyAccepted",
            Self::NotOnOffer(_) => "org.gestured.Gestures1.Error.NotOnOffer",
        }
    }
}

pub fn within(count: usize, limit: usize, what: &'static str) -> Result<(), BusError> {
    if count <= limit { Ok(()) } else { Err(BusError::LimitExceeded(limit, what)) }
}

pub fn reply(link: &Link, call: &Message, outcome: Result<Message, BusError>) {
    if !call.primary_header().flags().contains(Flags::NO_REPLY_EXPECTED) {
        link.send(outcome.or_else(|error| Message::error(&call.header(), error.name()).build(&error.to_string())));
    }
}
