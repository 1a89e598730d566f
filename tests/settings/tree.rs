//! A window as assistive programs see it, through AT-SPI.

use serde::de::DeserializeOwned;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use zbus::{Connection, DynamicType, OwnedObjectPath, OwnedVariant, Type, block_on};

const ACCESSIBLE: &str = "org.a11y.atspi.Accessible";
pub const CHECKED: u32 = 4;
pub const FOCUSED: u32 = 12;
pub const SENSITIVE: u32 = 24;

type Place = (String, OwnedObjectPath);

#[derive(Clone)]
pub struct Node {
    connection: Connection,
    /// A widget keeps its role, and each call takes a while.
    known_roles: Rc<RefCell<HashMap<Place, String>>>,
    place: Place,
    pub name: String,
    pub role: String,
}

impl Node {
    pub fn desktop(connection: &Connection) -> Self {
        let place = ("org.a11y.atspi.Registry".into(), "/org/a11y/atspi/accessible/root".try_into().unwrap());
        Self {
            connection: connection.clone(),
            known_roles: Rc::default(),
            place,
            name: String::new(),
            role: String::new(),
        }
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

    fn child(&self, place: Place) -> Option<Self> {
        let mut child = Self { place, ..self.clone() };
        let name: OwnedVariant = child.call("org.freedesktop.DBus.Properties", "Get", &(ACCESSIBLE, "Name"))?;
        let known_role = self.known_roles.borrow().get(&child.place).cloned();
        child.role = known_role.or_else(|| child.call(ACCESSIBLE, "GetRoleName", &()))?;
        child.name = name.try_into().ok()?;
        self.known_roles.borrow_mut().insert(child.place.clone(), child.role.clone());
        Some(child)
    }

    fn children(&self) -> impl Iterator<Item = Self> {
        let is_leaf = ["label", "image", "scroll bar", "separator"].contains(&&*self.role);
        let places: Option<Vec<_>> = if is_leaf { None } else { self.call(ACCESSIBLE, "GetChildren", &()) };
        places.into_iter().flatten().filter_map(|place| self.child(place))
    }

    /// All that is in it and not hidden, in reading order.
    pub fn contents(&self) -> Vec<Self> {
        self.children().flat_map(|child| [vec![child.clone()], child.contents()].concat()).collect()
    }

    /// The first thing in it, in reading order, of which this holds. It looks no further than it must.
    pub fn first(&self, is_wanted: &impl Fn(&Self) -> bool) -> Option<Self> {
        self.children().find_map(|child| if is_wanted(&child) { Some(child) } else { child.first(is_wanted) })
    }

    /// Returns once the programs have handled all that they were asked before.
    pub fn await_programs(&self) {
        self.children().for_each(drop);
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
