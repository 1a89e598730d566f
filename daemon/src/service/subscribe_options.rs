//! The options of `Subscribe`.

use super::coasting;
use super::options::{Options, Received, Result, Value};
use super::regions::Namespace;
use config::Pattern;
use engine::{Device, FIRST_SEAT};
use libgesture::{Inertia, Kind, Kinds, Layer, Mm, Radians, Tier, Treatment};
use mtdev_compat::DeviceKind;
use protocol::desktop::DesktopState;
use std::time::Duration;

const KEYS: &[&str] = &[
    "kinds",
    "min_fingers",
    "max_fingers",
    "devices",
    "device_kind",
    "app",
    "regions",
    "tags",
    "layer",
    "priority",
    "mode",
    "deadline_ms",
    "tentative",
    "contacts",
    "claims",
    "rate",
    "drag_mm",
    "pinch_scale",
    "rotate_radians",
    "swipe_mm",
    "lasso",
    "controls",
    "follow_modes",
    "coast_ms",
    "coast_bounds",
    "coast_anchors",
    "coast_reach_mm",
];

/// What a subscription asks for besides its layer.
#[derive(Default)]
pub struct SubscribeOptions {
    pub devices: Vec<u32>,
    pub app: Option<Pattern>,
    device_kind: Option<DeviceKind>,
    /// It accepts whatever it comes to own.
    pub takes: bool,
    /// Otherwise it only observes.
    pub competes: bool,
    /// How long its client may be silent while it owns a hand.
    pub patience: Duration,
    pub contacts: bool,
    pub claims: bool,
    pub lasso: bool,
    pub controls: Vec<String>,
    pub follows_modes: bool,
    pub inertia: Option<Inertia>,
    pub interval: Duration,
}

impl SubscribeOptions {
    pub fn read(options: &Received, namespace: Namespace) -> Result<(Self, Layer)> {
        let options = Options::new(options, KEYS)?;
        let names: Vec<_> = Kind::ALL.iter().map(|&kind| (kind.name(), kind)).collect();
        let kinds = options.read("kinds", |kinds| kinds.list(64, |kind| kind.word(&names)))?;
        let tier = options
            .read("layer", |layer| layer.word(&[("system", Tier::System), ("application", Tier::Application)]))?;
        let controls = options.list("controls", 32, |name| name.text().map(str::to_lowercase))?;
        let follows_modes = options.flag("follow_modes")?;
        let usual_kinds = if controls.is_empty() && !follows_modes { Kinds::USUAL } else { Kinds::NONE };
        let mut layer = Layer::new(Tier::System, kinds.map_or(usual_kinds, Kinds::from_iter));
        layer.regions = options.list("regions", 256, |region| region.id().map(|number| namespace.region(number)))?;
        layer.tags = options.list("tags", 32, |tag| tag.text().map(|tag| namespace.tag(tag)))?;
        let app =
            options.read("app", |app| Pattern::new(app.text()?).ok_or_else(|| app.must_be("a name or pattern")))?;
        layer.in_window = app.is_some();
        layer.tier = tier.unwrap_or(if app.is_none() && layer.regions.is_empty() && layer.tags.is_empty() {
            Tier::System
        } else {
            Tier::Application
        });
        let fewest = options.read("min_fingers", |count| count.integer(1..=u8::MAX))?.unwrap_or(1);
        layer.fingers =
            fewest..=options.read("max_fingers", |count| count.integer(fewest..=u8::MAX))?.unwrap_or(u8::MAX);
        layer.priority = options.read("priority", |priority| priority.integer(i32::MIN..=i32::MAX))?.unwrap_or(0);
        let modes = [
            ("decide", (Treatment::Take, false)),
            ("take", (Treatment::Take, true)),
            ("observe", (Treatment::Observe, false)),
        ];
        let (treatment, takes) = options.read("mode", |mode| mode.word(&modes))?.unwrap_or(modes[0].1);
        layer.treatment = treatment;
        let usual_patience = layer.patience;
        layer.patience = options
            .read("deadline_ms", |ms| ms.integer(10..=10_000))?
            .map(Duration::from_millis)
            .filter(|_| !takes)
            .or(layer.patience);
        layer.tentative = options.flag("tentative")?;
        layer.gate.drag = options.read("drag_mm", |mm| mm.number(0.0..=1000.0))?.map(Mm);
        layer.gate.pinch = options.read("pinch_scale", |scale| scale.number(1.0..=100.0))?;
        layer.gate.rotate = options.read("rotate_radians", |angle| angle.number(0.0..=100.0))?.map(Radians);
        layer.gate.swipe = options.read("swipe_mm", |mm| mm.number(0.0..=1000.0))?.map(Mm);
        layer.surfaces = Some(Vec::new());
        let read = Self {
            devices: options.list("devices", 64, Value::id)?,
            device_kind: options.read("device_kind", |kind| {
                kind.word(&DeviceKind::ALL.iter().map(|&kind| (kind.name(), kind)).collect::<Vec<_>>())
            })?,
            app,
            takes,
            patience: layer.patience.max(usual_patience).unwrap_or_default(),
            competes: treatment == Treatment::Take,
            contacts: options.flag("contacts")?,
            claims: options.flag("claims")?,
            lasso: options.flag("lasso")?,
            controls,
            follows_modes,
            inertia: coasting::read(&options)?,
            interval: options
                .read("rate", |rate| rate.number(1.0..=1000.0))?
                .map_or(Duration::ZERO, |rate| Duration::from_secs_f32(rate.recip())),
        };
        Ok((read, layer))
    }

    /// An application's gestures on a touchpad need only the focus.
    pub fn can_be_served_on(&self, desktop: &DesktopState) -> bool {
        self.app.is_none()
            || desktop.knows_windows
            || desktop.knows_focus && self.device_kind == Some(DeviceKind::Touchpad)
    }

    /// The `desktop` is the first seat's.
    pub fn wants(&self, device: &Device, desktop: &DesktopState) -> bool {
        let has_focus = |app: &Pattern| {
            device.place().seat == FIRST_SEAT && desktop.app.as_deref().is_some_and(|focused| app.matches(focused))
        };
        self.app.as_ref().is_none_or(has_focus)
            && (self.devices.is_empty() || self.devices.contains(&device.id().0))
            && self.device_kind.is_none_or(|kind| kind == device.kind())
    }
}
