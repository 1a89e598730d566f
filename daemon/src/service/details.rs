//! Gestures and devices as the dictionaries that clients get.

use config::meaning_words;
use engine::Device;
use ipc::Dictionary;
use libgesture::{Event, HandId, Motion, Point, Size, Transform};
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::sync::Arc;
use std::time::Duration;
use zbus::{Signature, Type, Variant, as_variant};

/// The id, the position in millimetres and as fractions, the pressure from 0 to 1 and the size.
type ContactRow = (u32, f64, f64, f64, f64, f64, f64);
pub type Contacts = Arc<[(HandId, ContactRow)]>;

pub fn contacts(device: &Device) -> Contacts {
    let row = |contact: &mtdev_compat::Contact| {
        let at = device.mapping().point(contact.position());
        let [across, down] = device.mapping().size().fraction(at);
        let pressure = device.pressure(contact).unwrap_or(0.0);
        Some((
            device.hand_of(contact)?,
            (
                contact.id.0,
                at.x.into(),
                at.y.into(),
                across.into(),
                down.into(),
                pressure.into(),
                device.mapping().contact_size(contact).0.into(),
            ),
        ))
    };
    device.frame().contacts.iter().filter_map(row).collect()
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

/// Writes a dictionary of variants without building one, which would cost more than sending it.
impl Serialize for Step {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn put<M: SerializeMap>(map: &mut M, key: &str, value: impl Serialize + Type) -> Result<(), M::Error> {
            map.serialize_entry(key, &as_variant::Serialize(&value))
        }
        fn put_some<M: SerializeMap>(
            map: &mut M,
            key: &str,
            value: Option<impl Serialize + Type>,
        ) -> Result<(), M::Error> {
            value.map_or(Ok(()), |value| put(map, key, value))
        }
        let two = |numbers: [f32; 2]| <(f64, f64)>::from(numbers.map(f64::from));
        let four = |numbers: [f32; 4]| <(f64, f64, f64, f64)>::from(numbers.map(f64::from));
        let point = |point: Point| two([point.x, point.y]);
        let motion =
            |motion: Motion| four([motion.translation.x, motion.translation.y, motion.scale, motion.rotation.0]);
        let (event, velocity, bounds) = (&self.event, self.event.velocity, self.event.bounds);
        let (meaning, direction) = meaning_words(event.meaning);
        let of_hand = |all: &Contacts| {
            all.iter().filter(|(hand, _)| *hand == event.hand).map(|&(_, row)| row).collect::<Vec<_>>()
        };

        let mut entries = serializer.serialize_map(None)?;
        let map = &mut entries;
        put(map, "kind", event.kind.name())?;
        put(map, "fingers", u32::from(event.fingers))?;
        put(map, "device", event.surface.0)?;
        put(map, "hand", event.hand.0)?;
        put(map, "time", event.time.saturating_add(self.clock_origin).as_micros() as u64)?;
        put(map, "owned", self.owned)?;
        put(map, "tentative", event.tentative)?;
        put(map, "centroid", point(event.centroid))?;
        put(map, "fraction", two(self.size.fraction(event.centroid)))?;
        put(map, "delta", motion(event.delta))?;
        put(map, "total", motion(event.total))?;
        put(
            map,
            "velocity",
            four([velocity.translation.x, velocity.translation.y, velocity.growth, velocity.rotation.0]),
        )?;
        put(map, "radius", f64::from(event.radius.0))?;
        put(map, "bounds", four([bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y]))?;
        put_some(map, "in_window", self.to_window.map(|to_window| point(to_window.point(event.centroid))))?;
        put_some(map, "pixels_per_mm", self.to_window.map(|Transform([x, .., y, _])| two([x, y])))?;
        put_some(map, "pivot", event.pivot().map(point))?;
        put_some(map, "meaning", meaning)?;
        put_some(map, "direction", direction)?;
        put_some(map, "edge", event.edge.map(|side| side.name()))?;
        put_some(map, "region", self.region.map(|(number, _)| number))?;
        put_some(map, "local", self.region.and_then(|(_, local)| local).map(point))?;
        put_some(map, "stroke", self.stroke.as_deref())?;
        put_some(map, "encloses", self.encloses.as_ref())?;
        put_some(map, "coasting", self.coasting.then_some(true))?;
        put_some(map, "contacts", self.contacts.as_ref().map(of_hand))?;
        entries.end()
    }
}

impl Type for Step {
    const SIGNATURE: &Signature = Dictionary::SIGNATURE;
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
