//! The daemon's state, for `doctor` and `record`.

use config::Effect;
use engine::{Device, Engine};
use libgesture::SurfaceId;
use protocol::desktop::DesktopState;
use protocol::{DeviceStatus, Status};

pub fn status(engine: &Engine, visible: &[SurfaceId], privileged: bool, touchegg_failure: Option<String>) -> Status {
    let session = engine.setup().session();
    Status {
        suspended: engine.setup().is_suspended(),
        locked: session.locked,
        touchegg_failure,
        bindings: engine.bindings().len(),
        has_jobs: engine.bindings().iter().any(|binding| {
            binding.effects().any(|effect| matches!(effect, Effect::Job(_)))
                || binding.trigger.conditions.need_survey()
                || binding.action.as_ref().is_some_and(|action| action.followed().is_some())
        }),
        desktop: (session.agent.is_some() && (privileged || !session.locked))
            .then(|| DesktopState::clone(&session.desktop)),
        devices: engine.devices().iter().filter(|device| visible.contains(&device.id())).map(device_status).collect(),
    }
}

pub fn device_status(device: &Device) -> DeviceStatus {
    let size = device.mapping().size();
    DeviceStatus {
        id: device.id().0,
        name: device.name().to_owned(),
        node: device.place().node.clone(),
        grabbed: device.has_twin(),
        busy: device.place().grabbed_elsewhere,
        is_ignored: device.settings().ignore,
        is_ignored_by_default: device.place().is_ignored,
        kind: device.kind().name().to_owned(),
        size_mm: [size.width, size.height],
        size_is_guessed: device.mapping().size_is_guessed(),
        most_fingers: device.most_fingers(),
        correction: device.settings().correction.map(|matrix| matrix.0),
        to_picture: device.mapping().to_picture().0,
    }
}
