//! Where an untouched screen has reported touches, and the dead zones that would cover them.

use std::collections::BTreeSet;

/// Along each side of the screen.
const CELLS: i32 = 20;

#[derive(Default)]
pub struct Ghosts(BTreeSet<[i32; 2]>);

impl Ghosts {
    /// `at` is in fractions of the screen.
    pub fn note(&mut self, at: [f32; 2]) {
        self.0.insert(at.map(|share| ((share * CELLS as f32) as i32).clamp(0, CELLS - 1)));
    }

    /// Each has a cell to spare on every side, and those that would meet are one.
    pub fn zones(&self) -> Vec<[f32; 4]> {
        let mut zones: Vec<[i32; 4]> = Vec::new();
        for &[x, y] in &self.0 {
            let mut zone = [x - 1, y - 1, x + 2, y + 2];
            let meet = |one: [i32; 4], other: [i32; 4]| {
                (0..2).all(|axis| one[axis] <= other[axis + 2] && other[axis] <= one[axis + 2])
            };
            while let Some(index) = zones.iter().position(|&other| meet(zone, other)) {
                let other = zones.remove(index);
                zone = [zone[0].min(other[0]), zone[1].min(other[1]), zone[2].max(other[2]), zone[3].max(other[3])];
            }
            zones.push(zone);
        }
        zones.into_iter().map(|zone| zone.map(|side| side.clamp(0, CELLS) as f32 / CELLS as f32)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crack_gets_one_zone_and_a_far_spot_its_own() {
        let mut ghosts = Ghosts::default();
        [[0.01, 0.99], [0.07, 0.92], [0.12, 0.87], [0.81, 0.21]].into_iter().for_each(|at| ghosts.note(at));
        assert_eq!(ghosts.zones(), [[0.0, 0.8, 0.2, 1.0], [0.75, 0.15, 0.9, 0.3]]);
    }
}
