//! The back ends' calls on the session bus.

use anyhow::Context;
use futures_lite::{Stream, StreamExt};
use serde::Serialize;
use serde::de::DeserializeOwned;
use zbus::{Connection, DynamicType, Message, MessageStream, OwnedVariant, Type};

const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// A bus name, a path and an interface.
#[derive(Clone, Copy)]
pub struct Object<'a>(pub &'a str, pub &'a str, pub &'a str);

#[derive(Clone)]
pub struct SessionBus {
    pub connection: Option<Connection>,
    /// What KWin's script will fetch.
    pub script_orders: async_channel::Sender<String>,
}

impl SessionBus {
    fn connection(&self) -> anyhow::Result<&Connection> {
        self.connection.as_ref().context("there is no session bus")
    }

    pub async fn call<Reply: DeserializeOwned + Type>(
        &self,
        Object(name, path, interface): Object<'_>,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> anyhow::Result<Reply> {
        let reply = self.connection()?.call_method(Some(name), path, Some(interface), method, arguments).await;
        Ok(reply.with_context(|| format!("{interface}.{method}"))?.body().deserialize()?)
    }

    pub async fn property<Value: TryFrom<OwnedVariant>>(
        &self,
        object: Object<'_>,
        name: &str,
    ) -> anyhow::Result<Value> {
        let value: OwnedVariant = self.call(Object(object.0, object.1, PROPERTIES), "Get", &(object.2, name)).await?;
        value.try_into().ok().with_context(|| format!("{name} has an unexpected type"))
    }

    pub async fn toggle(&self, object: Object<'_>, property: &str) -> anyhow::Result<()> {
        self.set_flag(object, property, !self.property::<bool>(object, property).await?).await
    }

    pub async fn set_flag(
        &self,
        Object(name, path, interface): Object<'_>,
        property: &str,
        value: bool,
    ) -> anyhow::Result<()> {
        self.call(Object(name, path, PROPERTIES), "Set", &(interface, property, zbus::Variant::from(value))).await
    }

    pub async fn has_name(&self, name: &str) -> bool {
        self.call(Object(ipc::DRIVER, "/org/freedesktop/DBus", ipc::DRIVER), "NameHasOwner", &name)
            .await
            .unwrap_or(false)
    }

    pub async fn process_of(&self, name: &str) -> anyhow::Result<u32> {
        self.call(Object(ipc::DRIVER, "/org/freedesktop/DBus", ipc::DRIVER), "GetConnectionUnixProcessID", &name).await
    }

    /// Waits for the object's program to answer, for as long as it is on the bus. Its main loop serves properties.
    pub async fn until_responsive(&self, object: Object<'_>, property: &str) {
        loop {
            let asked = std::time::Instant::now();
            let answer = self.property::<OwnedVariant>(object, property).await;
            if answer.is_ok() || asked.elapsed() < crate::reports::REPLY_TIME {
                return;
            }
        }
    }

    /// The signals that match any of the rules, from now on. They come by a connection of their own, because one whose
    /// signals wait unread stops reading replies too.
    pub async fn signals(&self, rules: &[&str]) -> anyhow::Result<impl Stream<Item = Message> + Unpin + use<>> {
        let stream: MessageStream = zbus::connection::Builder::session().build_message_stream().await?;
        let listener = Self { connection: Some(Connection::from(&stream)), ..self.clone() };
        for rule in rules {
            let driver = Object(ipc::DRIVER, "/org/freedesktop/DBus", ipc::DRIVER);
            listener.call::<()>(driver, "AddMatch", &format!("type='signal',{rule}")).await?;
        }
        let messages = stream.map_while(Result::ok);
        Ok(messages.filter(|message| message.header().destination().is_none()))
    }
}
