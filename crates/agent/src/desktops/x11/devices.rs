//! The X server's settings for touch devices. To the server a twin is a new device, so it gets its original's.

use super::super::touchscreens::{self, Screen};
use super::{Display, News, Result};
use crate::desktops::fact;
use protocol::PixelRect;
use std::collections::BTreeMap;
use x11rb::connection::Connection;
use x11rb::protocol::xinput::{self, ConnectionExt as _, DeviceId, XIChangePropertyAux, XIGetPropertyItems};
use x11rb::protocol::xproto::{Atom, ConnectionExt as _, PropMode};

/// By rows, from fractions of the device to fractions of the whole desktop, as `xinput map-to-output` sets it.
type Matrix = [f32; 9];

const IDENTITY: Matrix = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];

/// Its type, whether its items are bytes, and the items.
#[derive(Clone, PartialEq)]
struct Setting(Atom, bool, Vec<u32>);

struct Device {
    id: DeviceId,
    node: String,
    is_on: bool,
    settings: BTreeMap<Atom, Setting>,
}

/// The devices at the last look.
#[derive(Default)]
pub struct Devices(Vec<Device>);

impl Devices {
    pub(super) fn look(&mut self, display: &Display) -> Result<[News; 2]> {
        let present = display.devices()?;
        for twin in &present {
            if let Some(original) = present.iter().find(|other| touchscreens::is_twin_of(&twin.node, &other.node)) {
                self.equalise(original, twin, display)?;
            }
        }
        self.0 = present;
        let root = display.connection.get_geometry(display.root)?.reply()?;
        let direct: Vec<_> = touchscreens::direct_nodes().collect();
        let screens = self.0.iter().filter(|device| direct.contains(&device.node)).filter_map(|device| {
            let bits: [u32; 9] = device.settings.get(&display.atoms.MATRIX)?.2[..].try_into().ok()?;
            let matrix = bits.map(f32::from_bits);
            (matrix != IDENTITY).then(|| (device.node.clone(), Screen::At(area(matrix, [root.width, root.height]))))
        });
        let off = self.0.iter().filter(|device| !device.is_on).map(|device| (device.node.clone(), false));
        Ok([
            News::Touchscreens(touchscreens::by_daemons_node(screens)),
            fact!(device_switches = touchscreens::switches(off)),
        ])
    }

    /// Where the two differ, the twin's setting counts only if that has just been changed.
    fn equalise(&self, original: &Device, twin: &Device, display: &Display) -> Result<()> {
        let twin_before = self.0.iter().find(|before| (before.id, &before.node) == (twin.id, &twin.node));
        for (&name, originals) in &original.settings {
            let Some(twins) = twin.settings.get(&name).filter(|&twins| twins != originals) else { continue };
            match twin_before.is_some_and(|before| before.settings.get(&name) != Some(twins)) {
                true => display.set(original.id, name, twins)?,
                false => display.set(twin.id, name, originals)?,
            }
        }
        Ok(())
    }
}

impl Display {
    fn devices(&self) -> Result<Vec<Device>> {
        let infos = self.connection.xinput_xi_query_device(xinput::Device::ALL)?.reply()?.infos;
        // A device that goes meanwhile is left out.
        let device = |info: &xinput::XIDeviceInfo| {
            let node =
                self.setting(info.deviceid, self.atoms.DEVICE_NODE)?.2.iter().map(|&byte| byte as u8 as char).collect();
            let names = self.connection.xinput_xi_list_properties(info.deviceid).ok()?.reply().ok()?.properties;
            let chosen = names.into_iter().filter(|&name| self.is_users_choice(name));
            let settings = chosen.filter_map(|name| Some((name, self.setting(info.deviceid, name)?))).collect();
            Some(Device { id: info.deviceid, node, is_on: info.enabled, settings })
        };
        Ok(infos.iter().filter(|info| info.type_ != xinput::DeviceType::SLAVE_KEYBOARD).filter_map(device).collect())
    }

    fn is_users_choice(&self, property: Atom) -> bool {
        let name = self.connection.get_atom_name(property).ok().and_then(|cookie| cookie.reply().ok());
        let is_writable = |name: &[u8]| !name.ends_with(b"Default") && !name.ends_with(b"Available");
        property == self.atoms.MATRIX
            || name.is_some_and(|reply| reply.name.starts_with(b"libinput ") && is_writable(&reply.name))
    }

    fn setting(&self, device: DeviceId, name: Atom) -> Option<Setting> {
        let reply = self.connection.xinput_xi_get_property(device, false, name, 0, 0, 64).ok()?.reply().ok()?;
        match reply.items {
            XIGetPropertyItems::Data8(bytes) => {
                Some(Setting(reply.type_, true, bytes.into_iter().map(u32::from).collect()))
            }
            XIGetPropertyItems::Data32(words) => Some(Setting(reply.type_, false, words)),
            _ => None,
        }
    }

    fn set(&self, device: DeviceId, name: Atom, Setting(kind, is_bytes, items): &Setting) -> Result<()> {
        let data = match is_bytes {
            true => XIChangePropertyAux::Data8(items.iter().map(|&item| item as u8).collect()),
            false => XIChangePropertyAux::Data32(items.clone()),
        };
        self.connection.xinput_xi_change_property(device, PropMode::REPLACE, name, *kind, items.len() as u32, &data)?;
        Ok(self.connection.flush()?)
    }
}

/// The box around the device's corners, in pixels.
fn area(matrix: Matrix, desktop: [u16; 2]) -> PixelRect {
    let [(left, width), (top, height)] = [0, 1].map(|axis| {
        let [by_x, by_y, shift] = [0, 1, 2].map(|column| matrix[3 * axis + column] * f32::from(desktop[axis]));
        (shift + by_x.min(0.0) + by_y.min(0.0), by_x.abs() + by_y.abs())
    });
    [left, top, width, height].map(|pixels| pixels.round() as i32).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_gives_its_screen_however_that_is_turned() {
        assert_eq!(
            area([0.25, 0.0, 0.75, 0.0, 0.5, 0.0, 0.0, 0.0, 1.0], [4000, 2000]),
            PixelRect::new(3000, 0, 1000, 1000)
        );
        assert_eq!(
            area([0.0, -0.25, 1.0, 0.5, 0.0, 0.0, 0.0, 0.0, 1.0], [4000, 2000]),
            PixelRect::new(3000, 0, 1000, 1000)
        );
    }
}
