//! The touch devices, and a page for each.

use super::{problems, sensitivity};
use crate::app::App;
use crate::edited_table::{EditedTable, Then};
use crate::form::{Choice, Form};
use crate::language::{tr, tr_with};
use crate::machine::Device;
use crate::{rows, words};
use adw::prelude::*;
use config::editor::{Change, Table, list_settings};
use config::schema::{device, top, trigger};
use config::{Config, DeviceMatch, DeviceSettings, Pattern};
use gtk::glib;
use mtdev_compat::DeviceKind;
use std::cell::RefCell;
use std::rc::Rc;

/// The row of a binding or a feed that says which devices it is for.
pub fn row(form: Form) -> Form {
    form.choice(trigger::DEVICE.name, tr("Device"), |app| {
        let usual = Choice::unset(tr("Touchscreens, and touchpads from three fingers"))
            .with_remark(tr("One and two fingers on a touchpad go on pointing and scrolling"));
        choices(app, usual, DeviceKind::ALL)
    })
}

pub fn choices_for_rules(app: &App) -> Vec<Choice> {
    choices(app, Choice::unset(tr("Touchscreens")), &[DeviceKind::Touchpad])
}

fn choices(app: &App, usual: Choice, kinds: &[DeviceKind]) -> Vec<Choice> {
    let kinds = kinds.iter().map(|&kind| Choice::of(&words::devices(Some(&DeviceMatch::Kind(kind))), kind.name()));
    let named: Vec<_> =
        app.machine().devices().iter().map(|device| Choice::of(&device.name, device.name.as_str())).collect();
    [usual, Choice::of(tr("All devices"), "any")].into_iter().chain(kinds).chain(named).collect()
}

/// The `[[device]]` table of one that is plugged in.
pub fn source_of(app: &Rc<App>, device: &Device) -> EditedTable {
    let matching = Pattern::new(&device.name).map_or(DeviceMatch::Kind(DeviceKind::Touchscreen), DeviceMatch::Name);
    Target { title: String::new(), word: matching.word().to_owned(), matching, plugged: None }.source(app)
}

/// One device, or all that a table matches.
#[derive(Clone, PartialEq)]
struct Target {
    title: String,
    /// What a new table for it matches.
    word: String,
    matching: DeviceMatch,
    plugged: Option<Device>,
}

/// Those that are plugged in, those that only the config names, and then each kind as a whole.
fn targets(app: &App) -> Vec<Target> {
    let plugged = |device: &Device| {
        let matching = DeviceMatch::Name(Pattern::new(&device.name)?);
        Some(Target { title: device.name.clone(), word: device.name.clone(), matching, plugged: Some(device.clone()) })
    };
    let mut targets: Vec<_> = app.machine().devices().iter().filter_map(plugged).collect();
    let written: Vec<_> = app.config().iter().flat_map(|config| config.device_tables()).cloned().collect();
    for matching in written.into_iter().chain(DeviceKind::ALL.iter().map(|&kind| DeviceMatch::Kind(kind))) {
        if targets.iter().all(|known| known.matching != matching) {
            targets.push(Target {
                title: words::devices(Some(&matching)),
                word: matching.word().to_owned(),
                matching,
                plugged: None,
            });
        }
    }
    targets
}

impl Target {
    fn kind(&self) -> Option<DeviceKind> {
        if let DeviceMatch::Kind(kind) = self.matching { Some(kind) } else { self.plugged.as_ref()?.kind }
    }

    fn is_ignored(&self, app: &App) -> bool {
        self.is_ignored_under([app.system.config().ok(), app.config().as_deref()])
    }

    /// The later config overrides the earlier.
    fn is_ignored_under(&self, configs: [Option<&Config>; 2]) -> bool {
        let ignore = self.plugged.as_ref().is_some_and(|device| device.is_ignored_by_default);
        let mut settings = DeviceSettings { ignore, ..DeviceSettings::default() };
        for config in configs.into_iter().flatten() {
            settings = config.settings_over(settings, &self.word, self.kind());
        }
        settings.ignore
    }

    fn summary(&self, app: &App) -> String {
        let size = self.plugged.as_ref().map(|device| {
            let size = format!("{:.0} × {:.0} mm", device.size_mm[0], device.size_mm[1]);
            let kind = if device.kind == Some(DeviceKind::Touchpad) { tr("Touchpad") } else { tr("Touchscreen") };
            format!(
                "{kind}, {}",
                if device.size_is_guessed { tr_with("perhaps {size}", &[("size", &size)]) } else { size }
            )
        });
        let is_absent = matches!(self.matching, DeviceMatch::Name(_))
            && !app.machine().devices().iter().any(|device| self.matching.matches(&device.name, None));
        let parts = [
            size,
            is_absent.then(|| tr("not plugged in").to_owned()),
            self.is_ignored(app).then(|| tr("gestures off").to_owned()),
        ];
        words::sentence(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }

    /// Its last table, which is made at the first change.
    fn source(&self, app: &Rc<App>) -> EditedTable {
        let (shared, target) = (app.clone(), self.clone());
        let index = Rc::new(move || {
            let tables: Vec<_> = shared.config().iter().flat_map(|config| config.device_tables()).cloned().collect();
            tables.iter().rposition(|table| *table == target.matching).ok_or(tables.len())
        });
        let read = glib::clone!(
            #[strong]
            app,
            #[strong]
            index,
            move || {
                index()
                    .ok()
                    .and_then(|index| list_settings(app.document().text(), top::DEVICE).into_iter().nth(index))
                    .unwrap_or_default()
            }
        );
        let (app, word) = (app.clone(), self.word.clone());
        EditedTable::new(read, move |changes: Vec<Change>, then: Then| {
            let index = index();
            let edit = |editor: &mut config::editor::Editor| {
                if index.is_err() {
                    editor.add_apart(&Table::new(top::DEVICE, vec![device::MATCH.is(word.as_str())]));
                }
                editor.change(top::DEVICE, index.unwrap_or_else(|new| new), &changes)
            };
            app.edit("", edit).then(&*then);
        })
    }
}

pub fn page(app: &Rc<App>) -> gtk::ScrolledWindow {
    let (column, shown) = (rows::column(18, &[]), RefCell::new(None));
    app.on_change(
        &column,
        glib::clone!(
            #[strong]
            app,
            #[strong]
            column,
            move || {
                let has_problem = |target: &Target| {
                    app.machine().problems.iter().any(|finding| finding.device.as_ref() == Some(&target.word))
                };
                let targets: Vec<_> = targets(&app)
                    .into_iter()
                    .map(|target| (target.summary(&app), has_problem(&target), target))
                    .collect();
                let fresh = Some((targets.clone(), app.machine().running().is_some()));
                if shown.replace(fresh.clone()) == fresh {
                    return;
                }
                rows::clear(&column);
                let (plugged, others) = (rows::group(&column, ""), rows::group(&column, ""));
                let why = if app.machine().running().is_some() {
                    tr("Plug in a touchscreen or touchpad")
                } else {
                    tr("The gesture service, which finds them, does not answer")
                };
                plugged.set_placeholder(Some(&rows::row(tr("No devices"), why)));
                for (summary, has_problem, target) in targets {
                    let list = if target.plugged.is_some() { &plugged } else { &others };
                    let icon = match target.kind() {
                        _ if has_problem => "dialog-warning-symbolic",
                        Some(DeviceKind::Touchscreen) => "video-display-symbolic",
                        _ => "input-touchpad-symbolic",
                    };
                    let row = rows::link(
                        &target.title.clone(),
                        &summary,
                        glib::clone!(
                            #[strong]
                            app,
                            move || open(&app, &target)
                        ),
                    );
                    row.add_prefix(&rows::icon(icon));
                    list.append(&row);
                }
            }
        ),
    );
    rows::scrolling(&column)
}

fn open(app: &Rc<App>, target: &Target) {
    let (findings, source) = (rows::column(0, &[]), target.source(app));
    let column = rows::column(18, &[findings.upcast_ref()]);
    let (row, switch) = rows::switch_row(
        tr("Gestures on this device"),
        tr("When this is off, the device works as it does without gestured"),
        !target.is_ignored(app),
    );
    switch.connect_active_notify(glib::clone!(
        #[strong]
        app,
        #[strong]
        source,
        #[strong]
        target,
        move |switch| {
            if switch.is_active() == target.is_ignored(&app) {
                source.change(vec![device::IGNORE.is(!switch.is_active()).into()]);
            }
        }
    ));
    rows::group(&column, "").append(&row);
    app.navigation.push(&rows::shown(&target.title), &rows::scrolling(&column));
    let kind = target.kind();
    let form = Form::new(app, &source, "").link(
        tr("Sensitivity"),
        |_| Some(String::new()),
        move |app, source| sensitivity::open(app, source, kind),
    );
    let form = if target.kind() == Some(DeviceKind::Touchscreen) {
        form
    } else {
        form.flag(device::NATURAL_SCROLL, tr("Scrolling follows the fingers"), "")
    };
    let form = if target.kind() == Some(DeviceKind::Touchpad) {
        form
    } else {
        form.choice(device::OUTPUT.name, tr("Screen"), screens)
    };
    form.choice(device::ROTATION.name, tr("Rotation"), |_| {
        let turns = [0.0f32, 90.0, 180.0, 270.0].map(|degrees| Choice::of(&format!("{degrees}°"), degrees));
        [Choice::unset(tr("As the desktop has it"))].into_iter().chain(turns).collect()
    })
    .add_to(&column);
    Form::new(app, &source, tr("If the device has it wrong"))
        .numbers(device::SIZE_MM.name, tr("Width and height, mm"), &[5.0; 2])
        .numbers(device::CALIBRATION.name, tr("Calibration, six numbers"), &[0.0; 6])
        .numbers(device::CORRECTION.name, tr("Correction, six numbers"), &[0.0; 6])
        .choice(device::HIDRAW.name, tr("How it is read"), |_| {
            vec![
                Choice::unset(tr("As suits the device")),
                Choice::of(tr("Through its driver"), false),
                Choice::of(tr("By its raw reports"), true),
            ]
        })
        .add_to(&column);
    let (app, target) = (app.clone(), target.clone());
    app.clone().on_change(&column, move || {
        switch.set_active(!target.is_ignored(&app));
        rows::clear(&findings);
        let (list, machine) = (rows::group(&findings, ""), app.machine());
        let own = machine.problems.iter().filter(|finding| finding.device.as_ref() == Some(&target.word));
        own.for_each(|finding| list.append(&problems::row(finding)));
        findings.set_visible(list.first_child().is_some());
    });
}

fn screens(app: &App) -> Vec<Choice> {
    let machine = app.machine();
    let each = machine.desktop().into_iter().flat_map(|desktop| &desktop.outputs).map(|output| {
        Choice::of(&format!("{}, {} × {}", output.name, output.place.width, output.place.height), output.name.as_str())
    });
    [Choice::unset(tr("As the desktop has it"))].into_iter().chain(each).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_that_is_left_alone_by_default_shows_as_off_until_a_config_takes_it() {
        let kind = DeviceKind::Touchpad;
        let plugged = Some(Device { kind: Some(kind), is_ignored_by_default: true, ..Device::default() });
        let target = Target { title: String::new(), word: "Finger".into(), matching: DeviceMatch::Kind(kind), plugged };
        let [silent, taking] = ["natural_scroll = true", "ignore = false"]
            .map(|setting| Config::parse(&format!("[[device]]\nmatch = 'Finger'\n{setting}")).unwrap());
        assert!(target.is_ignored_under([None, Some(&silent)]));
        assert!(!target.is_ignored_under([None, Some(&taking)]));
        assert!(!target.is_ignored_under([Some(&taking), Some(&silent)]));
    }
}
