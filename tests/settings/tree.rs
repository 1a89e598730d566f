//! A window as assistive programs see it, through AT-SPI.

use serde::de::DeserializeOwned;
use zbus::{Connection, DynamicType, OwnedObjectPath, OwnedVariant, Type, block_on};

const ACCESSIBLE: &str = "org.a11y.atspi.Accessible";
pub const CHECKED: u32 = 4;
pub const FOCUSED: u32 = 12;
pub const SENSITIVE: u32 = 24;

#[derive(Clone)]
pub struct Node {
    connection: Connection,
    place: (String, OwnedObjectPath),
    pub name: String,
    pub role: String,
}

impl Node {
    pub fn desktop(connection: &Connection) -> Self {
        let place = ("org.a11y.atspi.Registry".into(), "/org/a11y/atspi/accessible/root".try_into().unwrap());
        Self { connection: connection.clone(), place, name: String::new(), role: String::new() }
    }

    /// `None` if the widget has gone meanwhile.
    pub fn call<T: DeserializeOwned + Type>(
        &self,
        interface: &str,
        method: &str,
        arguments: &(impl serde::Serialize + DynamicType),
    ) -> Option<T> {
        let (peer, path) = &self.place;
        let reply = self.connection.call_method(Some(peer.as_str()), path.as_str(), Some(interface), method, arguments);
        block_on(reply).ok()?.body().deserialize().ok()
    }

    fn child(&self, place: (String, OwnedObjectPath)) -> Option<Self> {
        let mut child = Self { place, ..self.clone() };
        let name: OwnedVariant = child.call("org.freedesktop.DBus.Properties", "Get", &(ACCESSIBLE, "Name"))?;
        (child.name, child.role) = (name.try_into().ok()?, child.call(ACCESSIBLE, "GetRoleName", &())?);
        Some(child)
    }

    /// All that is in it and not hidden, in reading order.
    pub fn contents(&self) -> Vec<Self> {
        let places: Vec<_> = self.call(ACCESSIBLE, "GetChildren", &()).unwrap_or_default();
        let children = places.into_iter().filter_map(|place| self.child(place));
        children.flat_map(|child| [vec![child.clone()], child.contents()].concat()).collect()
    }

    pub fn is(&self, state: u32) -> bool {
        self.call::<Vec<u32>>(ACCESSIBLE, "GetState", &()).is_some_and(|words| words[0] >> state & 1 == 1)
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        self.place == other.place
    }

    pub fn is_control(&self) -> bool {
        self.role.ends_with("button")
            || ["tab", "checkbox", "check box", "switch", "radio", "text box", "search box"].contains(&&*self.role)
    }

    pub fn act(&self) -> bool {
        self.call("org.a11y.atspi.Action", "DoAction", &0) == Some(true)
    }

    pub fn width(&self) -> i32 {
        self.call::<((i32, i32, i32, i32),)>("org.a11y.atspi.Component", "GetExtents", &1u32).unwrap().0.2
    }
}
