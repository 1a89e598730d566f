//! Blocking calls on the session bus, for the back ends' threads.

use anyhow::Context;
use futures_lite::StreamExt;
use serde::Serialize;
use serde::de::DeserializeOwned;
use zbus::{Connection, DynamicType, Message, MessageStream, OwnedVariant, Type, block_on};

const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// A bus name, a path and an interface.
#[derive(Clone, Copy)]
pub struct Object<'a>(pub &'a str, pub &'a str, pub &'a str);

#[derive(Clone, Default)]
pub struct SessionBus(pub Option<Connection>);

impl SessionBus {
    fn connection(&self) -> anyhow::Result<&Connection> {
        self.0.as_ref().context("there is no session bus")
    }

    pub fn call<Reply: DeserializeOwned + Type>(
        &self,
        Object(name, path, interface): Object,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> anyhow::Result<Reply> {
        let reply = block_on(self.connection()?.call_method(Some(name), path, Some(interface), method, arguments));
        Ok(reply.with_context(|| format!("{interface}.{method}"))?.body().deserialize()?)
    }

    pub fn flag(&self, Object(name, path, interface): Object, property: &str) -> anyhow::Result<bool> {
        Ok(self.call::<OwnedVariant>(Object(name, path, PROPERTIES), "Get", &(interface, property))?.try_into()?)
    }

    pub fn set_flag(&self, Object(name, path, interface): Object, property: &str, value: bool) -> anyhow::Result<()> {
        self.call(Object(name, path, PROPERTIES), "Set", &(interface, property, zbus::Variant::from(value)))
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.call(Object(ipc::DRIVER, "/org/freedesktop/DBus", ipc::DRIVER), "NameHasOwner", &name).unwrap_or(false)
    }

    /// The signals that match any of the rules, from now on. They come by a connection of their own, because one whose
    /// signals wait unread stops reading replies too.
    pub fn signals(&self, rules: &[&str]) -> anyhow::Result<impl Iterator<Item = Message> + use<>> {
        let mut stream: MessageStream = block_on(zbus::connection::Builder::session().build_message_stream())?;
        let listener = Self(Some(Connection::from(&stream)));
        for rule in rules {
            let driver = Object(ipc::DRIVER, "/org/freedesktop/DBus", ipc::DRIVER);
            listener.call::<()>(driver, "AddMatch", &format!("type='signal',{rule}"))?;
        }
        let messages = std::iter::from_fn(move || block_on(stream.next())?.ok());
        Ok(messages.filter(|message| message.header().destination().is_none()))
    }
}
