//! How hard a palm presses on this device. Scales differ, so the scale is learned from the fingers that use it.

use super::Scene;
use super::track::Track;
use crate::{Contact, Pressure};

/// Until fingers have shown otherwise, this much is a palm on a touchpad. Touchscreens have no usual scale.
const USUAL_PALM_ON_PADS: Pressure = Pressure(0.47);
/// The limit stays between these multiples of a finger's pressure. A thumb can press thrice as hard as a finger.
const LEAST_MULTIPLE: f32 = 2.0;
const GREATEST_MULTIPLE: f32 = 5.0;
const SAMPLES: usize = 15;
const FEWEST_SAMPLES: usize = 3;

#[derive(Debug, Default)]
pub(super) struct PressureScale {
    /// A ring of the peak pressures of the latest lone contacts that travelled.
    samples: [f32; SAMPLES],
    taken: usize,
    finger: Option<Pressure>,
    first_reading: Option<Pressure>,
    /// Some devices give one constant.
    has_varied: bool,
    lifted: usize,
}

impl PressureScale {
    /// A lone contact that travelled was almost surely a finger, even if it was taken for too heavy.
    pub fn learn_from(&mut self, lifted: &Track, scene: &Scene) {
        self.lifted = self.lifted.saturating_add(1);
        if lifted.solitary && lifted.peak_pressure.0 > 0.0 && lifted.has_gone(scene.thresholds.swipe) {
            self.samples[self.taken % SAMPLES] = lifted.peak_pressure.0;
            self.taken = self.taken.saturating_add(1);
            let mut samples = self.samples;
            let known = &mut samples[..self.taken.min(SAMPLES)];
            known.sort_unstable_by(f32::total_cmp);
            self.finger = (known.len() >= FEWEST_SAMPLES).then(|| Pressure(known[known.len() / 3]));
        }
    }

    #[inline]
    pub fn note(&mut self, contacts: &[Contact]) {
        if !self.has_varied {
            for contact in contacts {
                self.has_varied |= *self.first_reading.get_or_insert(contact.pressure) != contact.pressure;
            }
        }
    }

    #[inline]
    pub fn palm(&self, scene: &Scene) -> Pressure {
        let has_usual_scale = (self.has_varied || self.lifted == 0) && !scene.surface.direct;
        let usual = if has_usual_scale { USUAL_PALM_ON_PADS } else { Pressure(f32::INFINITY) };
        let learned =
            |finger: Pressure| Pressure(usual.0.max(finger.0 * LEAST_MULTIPLE).min(finger.0 * GREATEST_MULTIPLE));
        scene.thresholds.palm_pressure.or(self.finger.map(learned)).unwrap_or(usual)
    }
}
