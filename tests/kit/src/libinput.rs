//! Writes what `libinput record` would.

use crate::{Moment, Panel};
use mtdev_compat::Event;
use mtdev_compat::code::EV_KEY;

/// One entry of the file's `devices` list.
pub fn libinput_record(mut panel: Panel, moments: &[Moment]) -> String {
    let device = panel.capabilities();
    let axes: String = device
        .axes()
        .map(|(code, axis)| format!("      {code}: [{}, {}, 0, 0, {}]\n", axis.min, axis.max, axis.resolution))
        .collect();
    let (keys, properties): (Vec<_>, Vec<_>) = (device.codes(EV_KEY).collect(), device.properties().collect());
    let mut text = format!(
        "- node: /dev/input/event7\n  evdev:\n    name: \"{}\"\n    id: [3, 1, 2, 1]\n    codes:\n      1: {keys:?} # EV_KEY\n    absinfo:\n{axes}    properties: {properties:?}\n  udev:\n    properties:\n    - ID_INPUT=1\n  events:\n  - evdev:\n",
        panel.name
    );
    for moment in moments {
        let (seconds, microseconds) = (moment.ms / 1000, moment.ms % 1000 * 1000);
        for Event { kind, code, value } in panel.events(moment) {
            text += &format!("    - [{seconds:3}, {microseconds:6}, {kind:3}, {code:3}, {value:7}]\n");
        }
    }
    text
}
