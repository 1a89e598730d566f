//! Gestures and devices as the dictionaries that clients get.

use config::meaning_words;
use engine::Device;
use ipc::Dictionary;
use ipc::wire::{Value, Writer};
use libgesture::{Event, HandId, Motion, Point, Size, Transform};
use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;
use zbus::Variant;

#[derive(Clone, Copy)]
pub struct ContactRow {
    hand: HandId,
    id: u32,
    /// The position in millimetres and as fractions, the pressure from 0 to 1 and the size.
    numbers: [f32; 6],
}

pub type Contacts = Arc<[ContactRow]>;

pub fn contacts(device: &Device) -> Contacts {
    let row = |contact: &mtdev_compat::Contact| {
        let at = device.mapping().point(contact.position());
        let [across, down] = device.mapping().size().fraction(at);
        let (pressure, size) = (device.pressure(contact).unwrap_or(0.0), device.mapping().contact_size(contact));
        Some(ContactRow {
            hand: device.hand_of(contact)?,
            id: contact.id.0,
            numbers: [at.x, at.y, across, down, pressure, size.0],
        })
    };
    device.frame().contacts.iter().filter_map(row).collect()
}

struct ContactsOfHand<'a>(&'a Contacts, HandId);

impl Value for ContactsOfHand<'_> {
    const SIGNATURE: &'static str = "a(udddddd)";

    fn write(&self, out: &mut Writer) {
        out.structures(|out| {
            for row in self.0.iter().filter(|row| row.hand == self.1) {
                out.structure().put(row.id);
                row.numbers.iter().for_each(|&number| f64::from(number).write(out));
            }
        });
    }
}

/// All that one signal about a gesture says.
#[derive(Clone)]
pub struct Step {
    pub event: Event,
    pub owned: bool,
    pub size: Size,
    /// From millimetres to the pixels of the subscriber's window.
    pub to_window: Option<Transform>,
    /// What the monotonic clock shows at the events' time 0.
    pub clock_origin: Duration,
    /// The client's number for the region, and the centroid in the region's coordinates.
    pub region: Option<(u32, Option<Point>)>,
    pub contacts: Option<Contacts>,
    pub stroke: Option<String>,
    /// The client's regions inside a stroke that is a loop.
    pub encloses: Option<Vec<u32>>,
    pub coasting: bool,
}

fn pair([x, y]: [f32; 2]) -> Variant<'static> {
    Variant::new((f64::from(x), f64::from(y)))
}

fn coordinates(point: Point) -> [f32; 2] {
    [point.x, point.y]
}

/// All that the entries which every subscriber gets depend on.
type SharedFacts = (Event, Size, Duration);

thread_local! {
    /// An event goes to its subscribers one after another, so the entries that they share are written once.
    static LAST_SHARED: RefCell<(Option<SharedFacts>, Writer)> = RefCell::default();
}

impl Value for &Step {
    const SIGNATURE: &'static str = "a{sv}";

    fn write(&self, out: &mut Writer) {
        out.structures(|out| {
            LAST_SHARED.with_borrow_mut(|(of, shared)| {
                if of.replace((self.event, self.size, self.clock_origin)) != *of {
                    shared.clear();
                    self.write_shared_entries(shared);
                }
                out.append(shared);
            });
            self.write_own_entries(out);
        });
    }
}

impl Step {
    fn write_shared_entries(&self, out: &mut Writer) {
        let motion = |motion: Motion| [motion.translation.x, motion.translation.y, motion.scale, motion.rotation.0];
        let (event, velocity, bounds) = (&self.event, self.event.velocity, self.event.bounds);
        let (meaning, direction) = meaning_words(event.meaning);
        out.entry("kind", event.kind.name());
        out.entry("fingers", u32::from(event.fingers));
        out.entry("device", event.surface.0);
        out.entry("hand", event.hand.0);
        out.entry("time", event.time.saturating_add(self.clock_origin).as_micros() as u64);
        out.entry("tentative", event.tentative);
        out.entry("centroid", coordinates(event.centroid));
        out.entry("fraction", self.size.fraction(event.centroid));
        out.entry("delta", motion(event.delta));
        out.entry("total", motion(event.total));
        out.entry("velocity", [velocity.translation.x, velocity.translation.y, velocity.growth, velocity.rotation.0]);
        out.entry("radius", f64::from(event.radius.0));
        out.entry("bounds", [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y]);
        out.entry_if_some("pivot", event.pivot().map(coordinates));
        out.entry_if_some("meaning", meaning);
        out.entry_if_some("direction", direction);
        out.entry_if_some("edge", event.edge.map(|side| side.name()));
    }

    fn write_own_entries(&self, out: &mut Writer) {
        out.entry("owned", self.owned);
        if let Some(to_window @ Transform([x, .., y, _])) = self.to_window {
            out.entry("in_window", coordinates(to_window.point(self.event.centroid)));
            out.entry("pixels_per_mm", [x, y]);
        }
        if let Some((number, local)) = self.region {
            out.entry("region", number);
            out.entry_if_some("local", local.map(coordinates));
        }
        out.entry_if_some("stroke", self.stroke.as_deref());
        out.entry_if_some("encloses", self.encloses.as_deref());
        out.entry_if_some("coasting", self.coasting.then_some(true));
        out.entry_if_some("contacts", self.contacts.as_ref().map(|all| ContactsOfHand(all, self.event.hand)));
    }
}

pub fn device(device: &Device) -> Dictionary {
    let [_, vendor, product, _] = device.description().ids;
    Dictionary::from([
        ("name", device.description().name.replace('\0', "").into()),
        ("kind", device.kind().name().into()),
        ("size", pair([device.mapping().size().width, device.mapping().size().height])),
        ("size_guessed", device.mapping().size_is_guessed().into()),
        ("screen", device.mapping().screen().unwrap_or_default().replace('\0', "").into()),
        ("seat", device.place().seat.clone().into()),
        ("vendor", u32::from(vendor).into()),
        ("product", u32::from(product).into()),
    ])
}
