//! The guest's buses. Starting `busctl` for each look would take more of its processor than the desktop gets.

use nix::unistd::{Uid, seteuid};
use serde::Serialize;
use std::sync::LazyLock;
use zbus::connection::Builder;
use zbus::{Connection, DynamicType, Message, OwnedVariant, block_on};

pub struct Bus(LazyLock<Connection>);

pub static SYSTEM: Bus = Bus(LazyLock::new(|| connect("unix:path=/run/dbus/system_bus_socket")));

/// It admits only its own user.
pub static SESSION: Bus = Bus(LazyLock::new(|| {
    crate::session::until("test -S /run/user/1000/bus");
    seteuid(Uid::from_raw(1000)).unwrap();
    let connection = connect("unix:path=/run/user/1000/bus");
    seteuid(Uid::from_raw(0)).unwrap();
    connection
}));

fn connect(address: &str) -> Connection {
    block_on(Builder::address(address).build()).unwrap()
}

/// A name, a path and an interface.
pub type Object<'a> = [&'a str; 3];

impl Bus {
    pub fn call(&self, object: Object, method: &str, body: &(impl Serialize + DynamicType)) -> zbus::Result<Message> {
        let [name, path, interface] = object;
        block_on(self.0.call_method(Some(name), path, Some(interface), method, body))
    }

    pub fn property<T: TryFrom<OwnedVariant>>(&self, [name, path, interface]: Object, property: &str) -> Option<T> {
        let reply = self.call([name, path, "org.freedesktop.DBus.Properties"], "Get", &(interface, property)).ok()?;
        reply.body().deserialize::<OwnedVariant>().ok()?.try_into().ok()
    }
}
