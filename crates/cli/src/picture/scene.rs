//! What there is to draw of one touch sequence, from the first landing on a surface to the last lift.

use crate::gesture_line::GestureLine;
use libgesture::{Class, Mm, Point, Reason, Size};

/// Trails keep a point this often, and so many points in all.
const TRAIL_STEP: Mm = Mm(0.4);
const LONGEST_TRAIL: usize = 2000;
const MOST_TRAILS: usize = 128;
const MOST_CAPTIONS: usize = 8;

#[derive(Clone, Copy)]
pub struct Dot {
    pub id: u32,
    pub at: Point,
    /// From 0 to 1, if the device measures it.
    pub pressure: Option<f32>,
    pub reason: Option<Reason>,
}

impl Dot {
    pub fn is_finger(self) -> bool {
        self.reason.is_none_or(|reason| reason.class() == Class::Finger)
    }

    pub fn radius(self) -> Mm {
        Mm(2.0 + 6.0 * self.pressure.unwrap_or(0.35))
    }
}

pub struct Trail {
    pub points: Vec<Point>,
    pub tip: Dot,
    pub down: bool,
}

#[derive(Default)]
pub struct Scene {
    pub device: String,
    pub size: Size,
    pub trails: Vec<Trail>,
    pub centroid: Option<Point>,
    /// What each hand was read as.
    readings: Vec<(u64, u8, String)>,
    pub owner: Option<String>,
    pub bindings: Vec<String>,
}

impl Scene {
    pub fn new(device: &str, size: Size) -> Self {
        Self { device: device.to_owned(), size, ..Self::default() }
    }

    pub fn is_touched(&self) -> bool {
        self.trails.iter().any(|trail| trail.down)
    }

    /// Takes all the fingers that are down.
    pub fn touch(&mut self, dots: &[Dot]) {
        for trail in &mut self.trails {
            trail.down &= dots.iter().any(|dot| dot.id == trail.tip.id);
        }
        for &dot in dots {
            match self.trails.iter_mut().find(|trail| trail.down && trail.tip.id == dot.id) {
                Some(trail) => {
                    trail.tip = Dot { reason: dot.reason.or(trail.tip.reason), ..dot };
                    if trail.points.last().is_none_or(|&last| (dot.at - last).length() >= TRAIL_STEP) {
                        trail.points.drain(..trail.points.len().saturating_sub(LONGEST_TRAIL));
                        trail.points.push(dot.at);
                    }
                }
                None => {
                    self.trails.drain(..self.trails.len().saturating_sub(MOST_TRAILS));
                    self.trails.push(Trail { points: vec![dot.at], tip: dot, down: true });
                }
            }
        }
    }

    pub fn gesture(&mut self, line: &GestureLine) {
        self.centroid = Some(Point::new(line.centroid[0], line.centroid[1]));
        let Some((rank, caption)) = line.caption().map(|its| (its.rank, its.words.to_string())) else { return };
        let room = self.readings.len() < MOST_CAPTIONS;
        match self.readings.iter_mut().find(|(hand, ..)| *hand == line.hand) {
            Some(reading) if rank >= reading.1 => *reading = (line.hand, rank, caption),
            Some(_) => {}
            None => self.readings.extend(room.then_some((line.hand, rank, caption))),
        }
    }

    pub fn fired(&mut self, binding: &str) {
        if self.bindings.len() < MOST_CAPTIONS && self.bindings.iter().all(|known| known != binding) {
            self.bindings.push(binding.to_owned());
        }
    }

    /// What the contacts were taken for, such as `2 × finger` and `palm: too wide for a finger`.
    pub fn classes(&self) -> Vec<String> {
        crate::tally::tally(self.trails.iter().filter_map(|trail| trail.tip.reason))
    }

    pub fn reading(&self) -> String {
        self.readings.iter().map(|(.., caption)| caption.as_str()).collect::<Vec<_>>().join(" and ")
    }
}
