//! Finds the fingers in a descriptor.
//!
//! Devices often name only their first finger's collection, or use none at all. So a finger ends where its
//! collection does, or where one of its usages comes again.

use super::{Extent, Shape};
use crate::field::Place;
use crate::{CollectionKind, Descriptor, Field, ReportId, ReportKind, Usage, limits};
use std::ops::RangeInclusive;

/// A finger's usages, in the order of [`Part`].
const PARTS: [Usage; 11] = [
    Usage::X,
    Usage::Y,
    Usage::CONTACT_ID,
    Usage::TIP_SWITCH,
    Usage::TOUCH,
    Usage::IN_RANGE,
    Usage::CONFIDENCE,
    Usage::WIDTH,
    Usage::HEIGHT,
    Usage::TIP_PRESSURE,
    Usage::AZIMUTH,
];
/// Values of one field that are looked at. Longer fields are vendor data.
const LONGEST_FIELD: usize = 64;
const MOST_BUTTONS: u16 = 8;

#[derive(Clone, Copy)]
pub(super) enum Part {
    X,
    Y,
    Id,
    Tip,
    Touch,
    InRange,
    Confidence,
    Width,
    Height,
    Pressure,
    Azimuth,
}

#[derive(Clone, Debug, Default)]
pub(super) struct FingerLayout {
    /// By [`Part`], with the index of the field.
    parts: [Option<(Place, usize)>; PARTS.len()],
    /// The position of padding: X and Y with every bit set, where that is outside their ranges.
    nowhere: Option<[i32; 2]>,
    /// By [`Part`], the range of a field whose other values stand for no value.
    meaningful: [Option<RangeInclusive<i64>>; PARTS.len()],
}

impl FingerLayout {
    pub fn has(&self, part: Part) -> bool {
        self.parts[part as usize].is_some()
    }

    #[inline]
    pub fn read(&self, part: Part, data: &[u8]) -> Option<i32> {
        self.parts[part as usize].map(|(place, _)| place.read(data) as i32)
    }

    /// A size, pressure or angle. 0 if the device has none, or has none to give now.
    pub fn measure(&self, part: Part, data: &[u8]) -> i32 {
        let value = self.parts[part as usize].map(|(place, _)| place.read(data));
        value
            .filter(|value| self.meaningful[part as usize].as_ref().is_none_or(|range| range.contains(value)))
            .unwrap_or(0) as i32
    }

    pub fn is_nowhere(&self, x: i32, y: i32) -> bool {
        self.nowhere == Some([x, y])
    }

    fn impossible(&self, part: Part, descriptor: &Descriptor) -> Option<i32> {
        let (place, field) = self.parts[part as usize]?;
        (!descriptor.fields[field].logical.contains(&place.all_ones())).then_some(place.all_ones() as i32)
    }

    fn extent(&self, part: Part, descriptor: &Descriptor) -> Option<Extent> {
        let field = &descriptor.fields[self.parts[part as usize]?.1];
        let bound = |value: i64| value.min(i32::MAX.into()) as i32;
        Some(Extent {
            min: bound(*field.logical.start()),
            max: bound(*field.logical.end()),
            length_mm: field.length_mm(),
        })
    }
}

/// One input report that carries fingers.
#[derive(Clone, Debug, Default)]
pub(super) struct ReportLayout {
    pub id: ReportId,
    application: Usage,
    pub fingers: Vec<FingerLayout>,
    pub count: Option<Place>,
    pub scan_time: Option<Place>,
    /// With the button's number from 0.
    pub buttons: Vec<(Place, u16)>,
    /// The bytes that hold all of the above.
    pub needed: usize,
    /// The innermost Finger collection, or else the collection, that the last finger began in.
    last_group: Option<usize>,
}

impl ReportLayout {
    fn add(&mut self, descriptor: &Descriptor, field_index: usize, field: &Field) {
        let mut previous = None;
        for index in 0..field.count.min(LONGEST_FIELD) {
            let (Some(usage), place) = (field.usage(index), field.place(index)) else { return };
            // A repeated X or Y is the centre of the touching area. Other repeats are padding.
            if previous == Some(usage) {
                continue;
            }
            previous = Some(usage);
            match (usage, PARTS.iter().position(|&part| part == usage)) {
                (Usage::CONTACT_COUNT, _) => self.count = Some(place),
                (Usage::SCAN_TIME, _) => self.scan_time = Some(place),
                (_, Some(part)) => self.add_part(descriptor, field, part, (place, field_index)),
                _ if usage.page() == Usage::BUTTON_PAGE
                    && (1..=MOST_BUTTONS).contains(&usage.id())
                    && self.buttons.len() < MOST_BUTTONS.into() =>
                {
                    self.buttons.push((place, usage.id() - 1));
                }
                _ => continue,
            }
            self.needed = self.needed.max(place.end());
        }
    }

    fn add_part(&mut self, descriptor: &Descriptor, field: &Field, part: usize, found: (Place, usize)) {
        let inside_last = descriptor.ancestors(field).any(|(index, _)| Some(index) == self.last_group);
        let room = self.fingers.len() < limits::FINGERS;
        match self.fingers.last_mut() {
            Some(finger) if inside_last && finger.parts[part].is_none() => finger.parts[part] = Some(found),
            // A second X in a field of its own is the centre again, if the finger has a collection to itself.
            Some(_)
                if inside_last
                    && part <= Part::Y as usize
                    && group_of(descriptor, field).1
                    && group_of(descriptor, field).0 == self.last_group => {}
            _ if room => {
                let mut finger = FingerLayout::default();
                finger.parts[part] = Some(found);
                self.fingers.push(finger);
                self.last_group = group_of(descriptor, field).0;
            }
            _ => self.last_group = None,
        }
    }

    fn has_ids(&self) -> bool {
        self.fingers.iter().any(|finger| finger.has(Part::Id))
    }

    fn shape(&self, descriptor: &Descriptor) -> Option<Shape> {
        let finger = self.fingers.iter().find(|finger| finger.has(Part::X) && finger.has(Part::Y))?;
        // A touchpad's mouse report may lie in its Touch Pad collection.
        if !self.has_ids() && descriptor.fields[finger.parts[Part::X as usize]?.1].is_relative() {
            return None;
        }
        let extent = |part| finger.extent(part, descriptor);
        Some(Shape {
            touchpad: self.application == Usage::TOUCH_PAD || !self.buttons.is_empty(),
            x: extent(Part::X)?,
            y: extent(Part::Y)?,
            width: extent(Part::Width),
            height: extent(Part::Height),
            pressure: extent(Part::Pressure),
            azimuth: extent(Part::Azimuth),
            buttons: self.buttons.iter().fold(0, |mask, &(_, number)| mask | 1 << number),
            has_contact_ids: self.has_ids(),
            fingers_per_report: self.fingers.len(),
        })
    }
}

/// The collection that holds all of one finger, and whether it is named as a finger.
fn group_of(descriptor: &Descriptor, field: &Field) -> (Option<usize>, bool) {
    let named = descriptor.ancestors(field).find(|(_, collection)| collection.usage == Usage::FINGER);
    let unnamed = || {
        descriptor.ancestors(field).take_while(|(_, collection)| collection.kind != CollectionKind::Application).last()
    };
    (named.or_else(unnamed).map(|(index, _)| index).or(field.collection), named.is_some())
}

/// The application that a field belongs to, if that is one for fingers. Pens sometimes hide in a Touch Screen.
fn touch_application(descriptor: &Descriptor, field: &Field) -> Option<Usage> {
    let within = |usage| descriptor.ancestors(field).any(|(_, collection)| collection.usage == usage);
    if within(Usage::STYLUS) {
        return None;
    }
    [Usage::TOUCH_PAD, Usage::TOUCH_SCREEN].into_iter().find(|&usage| within(usage))
}

pub(super) fn find(descriptor: &Descriptor) -> Option<(Shape, Vec<ReportLayout>)> {
    let mut reports: Vec<ReportLayout> = Vec::new();
    for (index, field) in
        descriptor.fields.iter().enumerate().filter(|(_, field)| field.kind == ReportKind::Input && field.is_variable())
    {
        let Some(application) = touch_application(descriptor, field) else { continue };
        let known = reports.iter().position(|report| report.id == field.report).unwrap_or(reports.len());
        if known == reports.len() {
            reports.push(ReportLayout { id: field.report, application, ..ReportLayout::default() });
        }
        reports[known].add(descriptor, index, field);
    }
    // Beside a report with contact ids, one without is the device's mouse or pen emulation.
    let shape =
        reports.iter().filter_map(|report| report.shape(descriptor)).min_by_key(|shape| !shape.has_contact_ids)?;
    let same_surface = |other: Shape| {
        (other.has_contact_ids, other.x.max, other.y.max) == (shape.has_contact_ids, shape.x.max, shape.y.max)
    };
    reports.retain(|report| report.shape(descriptor).is_some_and(same_surface));
    for finger in reports.iter_mut().flat_map(|report| &mut report.fingers) {
        finger.meaningful = finger.parts.map(|part| {
            let field = &descriptor.fields[part?.1];
            field.has_null_state().then(|| field.logical.clone())
        });
        finger.nowhere =
            finger.impossible(Part::X, descriptor).zip(finger.impossible(Part::Y, descriptor)).map(Into::into);
    }
    Some((shape, reports))
}
