//! Options of `Subscribe` that can have no effect. Programs have always been allowed them, so they are only logged.

use super::options::{Options, Received, Value};
use super::regions::Namespace;
use super::subscribe_options::SubscribeOptions;
use engine::Changes;
use libgesture::{Layer, SurfaceId};

pub fn find(received: &Received, options: &SubscribeOptions, layer: &Layer, engine: &mut Changes) -> Vec<String> {
    let mut found = Vec::new();
    let controls = options.controls.iter().filter(|name| !engine.controls().any(|known| known == *name));
    found.extend(controls.map(|name| format!("the config has no control \"{name}\"")));
    let devices = options.devices.iter().filter(|&&id| engine.device(SurfaceId(id)).is_none());
    found.extend(devices.map(|id| format!("there is no device {id}")));
    let regions = layer.regions.iter().filter(|&&id| engine.regions().ids(id..=id).next().is_none());
    found.extend(regions.map(|&id| format!("it has not put region {} yet", Namespace::number(id))));
    let coasting =
        ["coast_bounds", "coast_anchors", "coast_reach_mm"].into_iter().filter(|key| received.contains_key(key));
    if options.inertia.is_none() {
        found.extend(coasting.map(|key| format!("\"{key}\" does nothing without \"coast_ms\"")));
    }
    if let Ok(Some([left, top, right, bottom])) = Options::any(received).read("coast_bounds", Value::numbers)
        && (left > right || top > bottom)
    {
        found.push("\"coast_bounds\" is inverted; it takes left, top, right and bottom".to_owned());
    }
    found
}
