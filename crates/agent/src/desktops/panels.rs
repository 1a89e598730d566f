//! How panels are mounted, as the kernel knows it. Many small tablets have a portrait panel that lies on its side.

use config::Orientation;
use drm::control::{Device as _, connector, property};
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd};

struct Card(File);

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Card {}
impl drm::control::Device for Card {}

impl Card {
    fn mounting(&self, handle: connector::Handle) -> Option<(String, Orientation)> {
        let turns = self.get_properties(handle).ok()?.into_iter().find_map(|(property, value)| {
            let property =
                self.get_property(property).ok().filter(|property| property.name() == c"panel orientation")?;
            let property::ValueType::Enum(choices) = property.value_type() else { return None };
            let chosen = choices.get_value_from_raw_value(value)?.name();
            [c"Normal", c"Left Side Up", c"Upside Down", c"Right Side Up"].iter().position(|&name| name == chosen)
        })?;
        let connector = self.get_connector(handle, false).ok()?;
        Some((format!("{}-{}", connector.interface().as_str(), connector.interface_id()), Orientation(turns as u8)))
    }
}

/// By connector. Call it only while a compositor runs, because the first to open a card becomes its master.
pub fn mountings() -> Vec<(String, Orientation)> {
    let nodes = std::fs::read_dir("/dev/dri").into_iter().flatten().flatten();
    let cards = nodes.filter(|node| node.file_name().to_string_lossy().starts_with("card"));
    let of_card = |card: Card| {
        let connectors = card.resource_handles().map(|handles| handles.connectors).unwrap_or_default();
        connectors.into_iter().filter_map(move |handle| card.mounting(handle))
    };
    cards.filter_map(|node| File::open(node.path()).ok()).map(Card).flat_map(of_card).collect()
}
