//! What a binding costs, or why it cannot fire, in the user's words.

use crate::app::App;
use crate::language::{tr, tr_with};
use crate::words;
use config::{Binding, Config, Cost, DeviceMatch, Lack, Obstacle};
use mtdev_compat::DeviceKind;
use std::collections::HashMap;
use std::sync::Arc;

/// For each of the config's `[[bind]]` tables.
pub fn of_all(app: &App, config: &Config) -> Vec<Vec<String>> {
    // A pause takes the bindings out of force, and changes nothing about them.
    let bindings = config.written.iter().filter(|binding| binding.enabled).cloned().collect();
    let config = Config { bindings, ..config.clone() };
    let mut shared = HashMap::<_, Vec<_>>::new();
    let obstacles = config.obstacles().into_iter().map(|(binding, cause)| (binding, obstacle(&cause)));
    let programs = config::files::missing_programs(&config).into_iter().map(|(binding, program)| {
        (binding, tr_with("The program “{program}” is not installed.", &[("program", &program)]))
    });
    obstacles
        .chain(programs)
        .for_each(|(binding, warning)| shared.entry(Arc::as_ptr(binding)).or_default().push(warning));
    let of_one = |binding: &Arc<Binding>| {
        let own = binding.enabled.then(|| own(app, &config, binding)).into_iter().flatten().flatten();
        shared.remove(&Arc::as_ptr(binding)).into_iter().flatten().chain(own).collect()
    };
    config.written.iter().map(of_one).collect()
}

fn own(app: &App, config: &Config, binding: &Binding) -> [Option<String>; 6] {
    let machine = app.machine();
    let lack = machine.desktop().and_then(|desktop| binding.lack(&desktop.actions, &desktop.abilities));
    let is_refused = binding.sends_sysrq_command() && !app.edits_system_config();
    [
        on_devices(app, binding),
        lack.map(|lack| lacking(lack, app.desktop_title())),
        config.cost(binding).map(|cost| costing(cost).to_owned()),
        binding.modified_keys().map(|(chord, held)| {
            let whole = words::keys(&format!("{held}+{chord}"));
            tr_with("The keys that you hold count too, so the application gets {keys}.", &[("keys", &whole)])
        }),
        binding.has_mistyped_action().then(|| tr("Its action looks mistyped.").to_owned()),
        is_refused.then(|| tr("It never fires: only the system’s gestures may send those keys.").to_owned()),
    ]
}

fn on_devices(app: &App, binding: &Binding) -> Option<String> {
    let (machine, trigger) = (app.machine(), &binding.trigger);
    let is_for = |device: &&crate::machine::Device| {
        device.kind.is_some_and(|kind| !trigger.fingers_on(&device.name, kind).is_empty())
    };
    let own: Vec<_> = machine.devices().iter().filter(is_for).collect();
    match own.iter().map(|device| device.most_fingers.unwrap_or(u8::MAX)).max() {
        None if matches!(trigger.device, Some(DeviceMatch::Name(_))) && !machine.devices().is_empty() => {
            Some(tr("Its device is not plugged in.").to_owned())
        }
        Some(most) if most < *trigger.fingers.start() => {
            Some(tr_with("It cannot fire: your device tells at most {count} fingers.", &[("count", &most)]))
        }
        _ => None,
    }
}

/// What is worth a word before a binding is saved, though it is no fault afterwards.
pub fn before_saving(app: &App, binding: &Binding) -> Option<String> {
    let (machine, trigger) = (app.machine(), &binding.trigger);
    let is_for = |kind: DeviceKind| match machine.devices() {
        [] => !trigger.fingers_on("", kind).is_empty(),
        devices => {
            devices.iter().any(|device| device.kind == Some(kind) && !trigger.fingers_on(&device.name, kind).is_empty())
        }
    };
    let mut kinds = DeviceKind::ALL.iter().copied().filter(|&kind| is_for(kind)).peekable();
    if kinds.peek().is_none() {
        return Some(tr("None of your devices can make this gesture.").to_owned());
    }
    let anywhere = config::Trigger { device: trigger.device.as_ref().map(|_| DeviceMatch::Any), ..trigger.clone() };
    (binding.action.is_some() && kinds.any(|kind| app.session.desktop.has_own(&anywhere, kind))).then(|| {
        tr_with("{desktop} has this gesture itself, and will no longer get it.", &[("desktop", &app.desktop_title())])
    })
}

fn obstacle(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::UnknownStroke(name) => tr_with("It never fires: there is no shape “{name}”.", &[("name", name)]),
        Obstacle::WrongWayFromEdge(_) => tr("It never fires: a swipe from that edge goes another way.").to_owned(),
        Obstacle::AreaFarFromEdge(_) => tr("It never fires: its area is far from its edge.").to_owned(),
        Obstacle::DevicesIgnored => tr("It never fires: gestures are off on its devices.").to_owned(),
        Obstacle::Shadowed { by, .. } => {
            tr_with("It never fires: “{other}” takes the same gesture.", &[("other", &words::purpose(by))])
        }
    }
}

fn costing(cost: Cost) -> &'static str {
    match cost {
        Cost::Taps => tr("Ordinary taps will no longer reach your applications."),
        Cost::Motion => tr("You will no longer be able to scroll, drag or point that way with one finger."),
        Cost::TouchpadScrolling => tr("You will no longer be able to scroll that way on the touchpad."),
        Cost::DelayOfTaps => tr("Every ordinary tap will have to wait a moment."),
        Cost::DelayOfRests => tr("Every resting finger will have to wait a moment."),
        Cost::DelayOfLifts => tr("The end of every ordinary touch will have to wait a moment."),
    }
}

fn lacking(lack: Lack, desktop: &str) -> String {
    let desktop: &[(_, &dyn std::fmt::Display)] = &[("desktop", &desktop)];
    match lack {
        Lack::HeldKeys => tr_with("It cannot fire: {desktop} does not report which keys you hold.", desktop),
        Lack::TitleAndState => {
            tr_with("It cannot fire: {desktop} does not report a window’s title and state.", desktop)
        }
        Lack::WindowUnderFingers => {
            tr_with("It cannot fire: {desktop} does not report which window is under the fingers.", desktop)
        }
        Lack::WindowUnderPointer => tr_with(
            "It cannot fire on a touchpad: {desktop} does not report which window is under the pointer.",
            desktop,
        ),
        Lack::Action(_) | Lack::MovingWindows => tr_with("It will do nothing: {desktop} lacks this action.", desktop),
        Lack::Animation => tr_with("{desktop} cannot slide, so this acts when the fingers lift.", desktop),
        Lack::Preview => tr_with("{desktop} cannot show a preview.", desktop),
    }
}
