//! The matrix by which the X server puts each touchscreen on the desktop, as `xinput map-to-output` sets it.

use super::super::touchscreens::{self, Screen};
use super::{Display, Result};
use std::collections::BTreeMap;
use x11rb::connection::Connection;
use x11rb::protocol::xinput::{self, ConnectionExt as _, DeviceId, XIChangePropertyAux, XIGetPropertyItems};
use x11rb::protocol::xproto::{Atom, ConnectionExt as _, PropMode};

/// By rows, from fractions of the device to fractions of the whole desktop.
type Matrix = [f32; 9];

const IDENTITY: Matrix = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];

struct Touchscreen {
    id: DeviceId,
    node: String,
    matrix: Matrix,
}

/// The matrices at the last look.
#[derive(Default)]
pub struct TouchMatrices(BTreeMap<DeviceId, Matrix>);

impl TouchMatrices {
    /// Returns the part of the desktop that each touchscreen has been given.
    pub(super) fn follow(&mut self, display: &Display) -> Result<BTreeMap<String, Screen>> {
        let touchscreens = display.touchscreens()?;
        self.pass_on_to_twins(display, &touchscreens)?;
        self.0 = touchscreens.iter().map(|touchscreen| (touchscreen.id, touchscreen.matrix)).collect();
        let root = display.connection.get_geometry(display.root)?.reply()?;
        let mapped = touchscreens.into_iter().filter(|touchscreen| touchscreen.matrix != IDENTITY);
        Ok(touchscreens::by_daemons_node(
            mapped.map(|Touchscreen { node, matrix, .. }| (node, Screen::At(area(matrix, [root.width, root.height])))),
        ))
    }

    /// To the server a twin is a new device, whose touches would spread over all screens. One that has been given a
    /// matrix of its own keeps it.
    fn pass_on_to_twins(&self, display: &Display, all: &[Touchscreen]) -> Result<()> {
        for twin in all {
            let Some(node) = touchscreens::original_of(&twin.node) else { continue };
            let is_original = |other: &&Touchscreen| touchscreens::nodes_of(&other.node).any(|other| other == node);
            let Some(original) = all.iter().find(is_original) else { continue };
            let has_own = twin.matrix != IDENTITY && self.0.get(&original.id) != Some(&twin.matrix);
            // Bits are compared, so that a matrix with a NaN is not copied for ever.
            if !has_own && twin.matrix.map(f32::to_bits) != original.matrix.map(f32::to_bits) {
                display.set_matrix(twin.id, original.matrix)?;
            }
        }
        Ok(())
    }
}

impl Display {
    fn touchscreens(&self) -> Result<Vec<Touchscreen>> {
        let direct: Vec<_> = touchscreens::direct_nodes().collect();
        let devices = self.connection.xinput_xi_query_device(xinput::Device::ALL)?.reply()?.infos;
        let touchscreen = |id| {
            let node = String::from_utf8(self.device_property(id, self.atoms.DEVICE_NODE)?.as_data8()?.clone()).ok()?;
            if !direct.contains(&node) {
                return None;
            }
            let bits: [u32; 9] = self.device_property(id, self.atoms.MATRIX)?.as_data32()?[..].try_into().ok()?;
            Some(Touchscreen { id, node, matrix: bits.map(f32::from_bits) })
        };
        let pointers = devices.iter().filter(|device| device.type_ == xinput::DeviceType::SLAVE_POINTER);
        Ok(pointers.filter_map(|device| touchscreen(device.deviceid)).collect())
    }

    /// Nothing, if the device has gone meanwhile.
    fn device_property(&self, device: DeviceId, name: Atom) -> Option<XIGetPropertyItems> {
        Some(self.connection.xinput_xi_get_property(device, false, name, 0, 0, 64).ok()?.reply().ok()?.items)
    }

    fn set_matrix(&self, device: DeviceId, matrix: Matrix) -> Result<()> {
        let (atoms, items) = (&self.atoms, XIChangePropertyAux::Data32(matrix.map(f32::to_bits).into()));
        self.connection.xinput_xi_change_property(device, PropMode::REPLACE, atoms.MATRIX, atoms.FLOAT, 9, &items)?;
        Ok(self.connection.flush()?)
    }
}

/// The box around the device's corners, in pixels.
fn area(matrix: Matrix, desktop: [u16; 2]) -> [i32; 4] {
    let [(left, width), (top, height)] = [0, 1].map(|axis| {
        let [by_x, by_y, shift] = [0, 1, 2].map(|column| matrix[3 * axis + column] * f32::from(desktop[axis]));
        (shift + by_x.min(0.0) + by_y.min(0.0), by_x.abs() + by_y.abs())
    });
    [left, top, width, height].map(|pixels| pixels.round() as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_gives_its_screen_however_that_is_turned() {
        assert_eq!(area([0.25, 0.0, 0.75, 0.0, 0.5, 0.0, 0.0, 0.0, 1.0], [4000, 2000]), [3000, 0, 1000, 1000]);
        assert_eq!(area([0.0, -0.25, 1.0, 0.5, 0.0, 0.0, 0.0, 0.0, 1.0], [4000, 2000]), [3000, 0, 1000, 1000]);
    }
}
