//! An imaginary touch device. It writes its events by itself, so that it does not share the twin's mistakes.

use crate::{Finger, Moment};
use mtdev_compat::code::*;
use mtdev_compat::{Axis, Capabilities, Event};
use std::fmt::Write;

const WORDS: [&str; 12] = [
    "screen",
    "pad",
    "protocol-a",
    "semi-mt",
    "single-touch",
    "two-slots",
    "alps",
    "bluetooth",
    "pressure",
    "force",
    "no-widths",
    "sizeless",
];
const SIDES_MM: std::ops::RangeInclusive<i32> = 5..=10_000;

#[derive(Debug, thiserror::Error)]
pub enum PanelError {
    #[error("\"{:.40}\" describes no panel; there are {}, and sizes in millimetres such as 300x200", .0, WORDS.join(", "))]
    UnknownWord(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    A,
    B,
    SemiMt,
    SingleTouch,
}

#[derive(Clone, Debug)]
pub struct Panel {
    pub name: String,
    /// Bus, vendor, product and version.
    pub ids: [u16; 4],
    pub direct: bool,
    pub size_mm: [i32; 2],
    pub units_per_mm: [i32; 2],
    pub dialect: Dialect,
    pub has_pressure: bool,
    /// Its pressure has a resolution, so it is force.
    measures_force: bool,
    has_contact_sizes: bool,
    pub states_size: bool,
    /// A pad counts the fingers that it has no slot for.
    slot_count: usize,
    /// ALPS pads declare more than they fill.
    declared_slots: usize,
    /// What each slot last reported.
    slots: [Option<Finger>; 10],
    count: usize,
}

impl Panel {
    /// From some of the [`WORDS`], and a size such as `800x450`.
    pub fn new(words: &str) -> Self {
        let has = |word| words.split_whitespace().any(|other| other == word);
        let dialects =
            [("protocol-a", Dialect::A), ("semi-mt", Dialect::SemiMt), ("single-touch", Dialect::SingleTouch)];
        let size = words.split_whitespace().find_map(size_in);
        let (name, ids) = match (has("pad"), has("alps"), has("bluetooth")) {
            (_, true, _) => ("AlpsPS/2 ALPS GlidePoint", [0x11, 2, 8, 1]),
            (is_pad, _, is_bluetooth) => (
                if is_pad { "Test Touchpad" } else { "Test Touchscreen" },
                [if is_bluetooth { 5 } else { 3 }, 0x1234, 0x5678, 1],
            ),
        };
        let slot_count = if has("two-slots") || has("semi-mt") || has("alps") { 2 } else { 10 };
        Self {
            name: name.to_owned(),
            ids,
            direct: !has("pad"),
            size_mm: size.unwrap_or(if has("pad") { [120, 80] } else { [300, 200] }),
            units_per_mm: [20, 20],
            dialect: dialects.iter().find(|(word, _)| has(word)).map_or(Dialect::B, |&(_, dialect)| dialect),
            has_pressure: has("pressure") || has("force"),
            measures_force: has("force"),
            has_contact_sizes: !has("no-widths"),
            states_size: !has("sizeless"),
            slot_count,
            declared_slots: if has("alps") { 4 } else { slot_count },
            slots: [None; 10],
            count: 0,
        }
    }

    pub fn capabilities(&self) -> Capabilities {
        let mut device = Capabilities::default();
        let [x, y] = [0, 1].map(|i| {
            Axis::new(
                0,
                self.size_mm[i] * self.units_per_mm[i],
                if self.states_size { self.units_per_mm[i] } else { 0 },
            )
        });
        let mut axes = vec![(ABS_X, x), (ABS_Y, y)];
        if self.dialect != Dialect::SingleTouch {
            axes.extend([(ABS_MT_POSITION_X, x), (ABS_MT_POSITION_Y, y)]);
        }
        if matches!(self.dialect, Dialect::B | Dialect::SemiMt) {
            let last_slot = self.declared_slots as i32 - 1;
            axes.extend([(ABS_MT_SLOT, Axis::new(0, last_slot, 0)), (ABS_MT_TRACKING_ID, Axis::new(0, 65535, 0))]);
        }
        if self.dialect == Dialect::B {
            axes.extend(self.has_contact_sizes.then_some((ABS_MT_TOUCH_MAJOR, x)));
            axes.push((ABS_MT_TOOL_TYPE, Axis::new(0, 2, 0)));
        }
        axes.extend(self.has_pressure.then_some((ABS_MT_PRESSURE, Axis::new(0, 255, self.measures_force.into()))));
        for (code, axis) in axes {
            device.set_axis(code, axis);
        }
        device.set_code(EV_KEY, BTN_TOUCH);
        device.set_property(if self.direct { INPUT_PROP_DIRECT } else { INPUT_PROP_POINTER });
        if !self.direct {
            for &key in FINGER_COUNT_KEYS.iter().chain(&[BTN_LEFT]) {
                device.set_code(EV_KEY, key);
            }
            device.set_property(if self.dialect == Dialect::SemiMt {
                INPUT_PROP_SEMI_MT
            } else {
                INPUT_PROP_BUTTONPAD
            });
        }
        device
    }

    fn place(&self, finger: &Finger, [x, y]: [u16; 2]) -> [Event; 2] {
        let units = |mm: f32, axis: usize| (mm * self.units_per_mm[axis] as f32).round() as i32;
        [Event::abs(x, units(finger.x, 0)), Event::abs(y, units(finger.y, 1))]
    }

    /// The frame that reports these fingers.
    pub fn frame(&mut self, fingers: &[Finger]) -> Vec<Event> {
        let mut events = Vec::new();
        match self.dialect {
            Dialect::A => {
                for finger in fingers.iter().rev() {
                    events.extend(self.place(finger, [ABS_MT_POSITION_X, ABS_MT_POSITION_Y]));
                    events.push(Event::SYN_MT_REPORT);
                }
                events.extend(fingers.is_empty().then_some(Event::SYN_MT_REPORT));
            }
            Dialect::B => self.fill_slots(&fingers[..fingers.len().min(self.slot_count)], &mut events),
            Dialect::SemiMt => {
                let corner = |id, pick: fn(f32, f32) -> f32| {
                    fingers
                        .iter()
                        .copied()
                        .reduce(|a, b| Finger { x: pick(a.x, b.x), y: pick(a.y, b.y), ..a })
                        .map(|corner| Finger { id, ..corner })
                };
                let corners: Vec<_> =
                    [corner(1, f32::min), corner(2, f32::max)].into_iter().flatten().take(fingers.len()).collect();
                self.fill_slots(&corners, &mut events);
            }
            Dialect::SingleTouch => {}
        }
        events.extend(fingers.first().map(|first| self.place(first, [ABS_X, ABS_Y])).into_iter().flatten());
        if self.count != fingers.len() {
            self.count = fingers.len();
            events.push(Event::key(BTN_TOUCH, !fingers.is_empty()));
            if !self.direct {
                events.extend((1..).zip(FINGER_COUNT_KEYS).map(|(count, key)| Event::key(key, count == fingers.len())));
            }
        }
        events.push(Event::SYN_REPORT);
        events
    }

    fn fill_slots(&mut self, fingers: &[Finger], events: &mut Vec<Event>) {
        if self.slots.iter().flatten().count() == self.slot_count {
            self.empty_slots(fingers, events);
        }
        for finger in fingers {
            let known = self.slots.iter().position(|slot| slot.is_some_and(|slot| slot.id == finger.id));
            let Some(slot) = known.or_else(|| self.slots.iter().position(Option::is_none)) else { continue };
            let before = self.slots[slot].replace(*finger);
            events.push(Event::abs(ABS_MT_SLOT, slot as i32));
            events.extend(known.is_none().then_some(Event::abs(ABS_MT_TRACKING_ID, finger.id)));
            events.extend(self.place(finger, [ABS_MT_POSITION_X, ABS_MT_POSITION_Y]));
            events.extend(self.has_pressure.then_some(Event::abs(ABS_MT_PRESSURE, finger.pressure)));
            if before.is_none_or(|before| before.size_mm != finger.size_mm) && self.dialect == Dialect::B {
                let width =
                    Event::abs(ABS_MT_TOUCH_MAJOR, (finger.size_mm as i32).saturating_mul(self.units_per_mm[0]));
                events.extend(self.has_contact_sizes.then_some(width));
                events.push(Event::abs(ABS_MT_TOOL_TYPE, if finger.palm { 2 } else { 0 }));
            }
        }
        self.empty_slots(fingers, events);
    }

    fn empty_slots(&mut self, fingers: &[Finger], events: &mut Vec<Event>) {
        for (slot, held) in (0..).zip(&mut self.slots) {
            if held.take_if(|held| fingers.iter().all(|finger| finger.id != held.id)).is_some() {
                events.extend([Event::abs(ABS_MT_SLOT, slot), Event::abs(ABS_MT_TRACKING_ID, -1)]);
            }
        }
    }

    pub fn evemu_description(&self) -> String {
        let device = self.capabilities();
        let mut text =
            format!("# EVEMU 1.3\nN: {}\nI: {}\n", self.name, self.ids.map(|id| format!("{id:04x}")).join(" "));
        let mut mask = |tag: &str, lines: u16, bits: Vec<u16>| {
            for line in 0..lines {
                let byte = |index: u16| {
                    (0..8).filter(|bit| bits.contains(&(line * 64 + index * 8 + bit))).map(|bit| 1u8 << bit).sum::<u8>()
                };
                let _ = writeln!(
                    text,
                    "{tag} {}",
                    (0..8).map(|index| format!("{:02x}", byte(index))).collect::<Vec<_>>().join(" ")
                );
            }
        };
        mask("P:", 1, device.properties().collect());
        mask("B: 00", 1, vec![EV_SYN, EV_KEY, EV_ABS]);
        mask("B: 01", 6, device.codes(EV_KEY).collect());
        mask("B: 03", 1, device.axes().map(|(code, _)| code).collect());
        text.extend(
            device
                .axes()
                .map(|(code, axis)| format!("A: {code:02x} {} {} 0 0 {}\n", axis.min, axis.max, axis.resolution)),
        );
        text
    }

    /// The moment's frame, with the button.
    pub fn events(&mut self, moment: &Moment) -> Vec<Event> {
        let button = moment.button.map(|down| Event::key(BTN_LEFT, down));
        button.into_iter().chain(self.frame(&moment.fingers)).collect()
    }

    pub fn evemu_events(&mut self, moments: &[Moment]) -> String {
        let mut text = String::new();
        for moment in moments {
            let (seconds, ms) = (moment.ms / 1000, moment.ms % 1000);
            for Event { kind, code, value } in self.events(moment) {
                _ = writeln!(text, "E: {seconds}.{ms:03}000 {kind:04x} {code:04x} {value:04}");
            }
        }
        text
    }

    pub fn evemu(&mut self, moments: &[Moment]) -> String {
        self.evemu_description() + &self.evemu_events(moments)
    }
}

fn size_in(word: &str) -> Option<[i32; 2]> {
    let (width, height) = word.split_once('x')?;
    Some([width.parse().ok()?, height.parse().ok()?]).filter(|sides| sides.iter().all(|side| SIDES_MM.contains(side)))
}

/// Unlike [`Panel::new`], this refuses a word that means nothing.
impl std::str::FromStr for Panel {
    type Err = PanelError;

    fn from_str(words: &str) -> Result<Self, PanelError> {
        let words = words.to_lowercase().replace("touchscreen", "screen").replace("touchpad", "pad");
        match words.split_whitespace().find(|word| !WORDS.contains(word) && size_in(word).is_none()) {
            Some(unknown) => Err(PanelError::UnknownWord(unknown.to_owned())),
            None => Ok(Self::new(&words)),
        }
    }
}
