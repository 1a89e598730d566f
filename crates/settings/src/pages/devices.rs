//! The touch devices, and a page for each.

use crate::app::App;
use crate::machine::Device;
use crate::{rows, words};
use adw::prelude::*;
use config::editor::{Change, Table};
use config::schema::{device, thresholds, top};
use config::{DeviceMatch, DeviceSettings, Pattern};
use gtk::glib;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

/// A held button or a run of taps makes one change.
const STEPPING: Duration = Duration::from_millis(500);

/// Those that are plugged in, and then those that only the config names.
fn known(app: &App) -> Vec<Device> {
    let mut devices = app.machine().devices().to_vec();
    for table in app.config().iter().flat_map(|config| config.device_tables()) {
        if matches!(table, DeviceMatch::Name(_)) && !devices.iter().any(|device| table.matches(&device.name, None)) {
            devices.push(Device {
                name: table.word().to_owned(),
                kind: None,
                size_mm: [0.0; 2],
                size_is_guessed: false,
            });
        }
    }
    devices
}

fn settings_of(app: &App, device: &Device) -> DeviceSettings {
    let system = config::files::load_or_system(None).unwrap_or_default().settings_for(&device.name, device.kind);
    app.config().map(|config| config.settings_over(system, &device.name, device.kind)).unwrap_or_default()
}

fn summary(app: &App, device: &Device) -> String {
    let Some(kind) = device.kind else { return "Not plugged in".to_owned() };
    let [width, height] = device.size_mm;
    let about = if device.size_is_guessed { "perhaps " } else { "" };
    let state = if settings_of(app, device).ignore { ", gestures off" } else { "" };
    format!("{}, {about}{width:.0} × {height:.0} mm{state}", words::sentence(kind.name()))
}

pub fn page(app: &Rc<App>) -> gtk::ScrolledWindow {
    let (column, shown) = (rows::column(18, &[]), RefCell::new(None));
    app.follow(
        &column,
        glib::clone!(
            #[strong]
            app,
            #[strong]
            column,
            move || {
                let has_problem = |device: &Device| {
                    app.machine().problems.iter().any(|finding| finding.device.as_ref() == Some(&device.name))
                };
                let devices: Vec<_> = known(&app)
                    .into_iter()
                    .map(|device| (summary(&app, &device), has_problem(&device), device))
                    .collect();
                let fresh = Some((devices.clone(), app.machine().running().is_some()));
                if shown.replace(fresh.clone()) == fresh {
                    return;
                }
                rows::clear(&column);
                let list = rows::group(&column, "");
                if devices.is_empty() {
                    let why = if app.machine().running().is_some() {
                        "Plug in a touchscreen or touchpad"
                    } else {
                        "The daemon, which finds them, does not answer"
                    };
                    list.append(&rows::row("No devices", why));
                }
                for (summary, has_problem, device) in devices {
                    let row = rows::link(
                        &device.name.clone(),
                        &summary,
                        glib::clone!(
                            #[strong]
                            app,
                            move || open(&app, &device)
                        ),
                    );
                    row.add_prefix(&rows::icon(if has_problem {
                        "dialog-warning-symbolic"
                    } else {
                        "input-touchpad-symbolic"
                    }));
                    list.append(&row);
                }
            }
        ),
    );
    rows::scrolling(&column)
}

/// Changes the device's own table, or adds one where it has none or a later table would override it.
fn save(app: &Rc<App>, target: &Device, change: Change) {
    let Some(tables) = app.config().map(|config| config.device_tables().cloned().collect::<Vec<_>>()) else { return };
    let own = Pattern::new(&target.name).map(DeviceMatch::Name);
    let last = tables
        .iter()
        .rposition(|table| table.matches(&target.name, target.kind))
        .filter(|&last| Some(&tables[last]) == own.as_ref());
    app.edit("", |editor| {
        if last.is_none() {
            editor.add_apart(&Table::new(top::DEVICE, vec![device::MATCH.is(target.name.as_str())]));
        }
        editor.change(top::DEVICE, last.unwrap_or(tables.len()), &[change])
    });
}

struct Page {
    app: Rc<App>,
    device: Device,
    /// The widgets are being set from the config, and not by the user.
    is_refreshing: Cell<bool>,
    steps_unsaved: Cell<u32>,
}

impl Page {
    fn stepper(self: &Rc<Self>, list: &gtk::ListBox, title: &str, remark: &str, range: [f64; 2]) -> gtk::SpinButton {
        let (row, stepper) = (rows::row(title, remark), gtk::SpinButton::with_range(range[0], range[1], 1.0));
        stepper.set_valign(gtk::Align::Center);
        rows::name(&stepper, title);
        row.add_suffix(&stepper);
        row.set_focusable(false);
        list.append(&row);
        stepper
    }

    fn on_step(self: &Rc<Self>, stepper: &gtk::SpinButton, change: impl Fn() -> Change + 'static) {
        let (page, latest) = (self.clone(), Rc::new(Cell::new(None)));
        stepper.connect_value_changed(move |_| {
            if !page.is_refreshing.get() && latest.replace(Some(change())).is_none() {
                page.steps_unsaved.update(|steps| steps + 1);
                glib::timeout_add_local_once(
                    STEPPING,
                    glib::clone!(
                        #[strong]
                        page,
                        #[strong]
                        latest,
                        move || {
                            page.steps_unsaved.update(|steps| steps - 1);
                            latest.take().into_iter().for_each(|change| save(&page.app, &page.device, change));
                        }
                    ),
                );
            }
        });
    }
}

fn open(app: &Rc<App>, device: &Device) {
    let page = Rc::new(Page {
        app: app.clone(),
        device: device.clone(),
        is_refreshing: false.into(),
        steps_unsaved: 0.into(),
    });
    let problems = rows::column(0, &[]);
    let column = rows::column(18, &[problems.upcast_ref()]);
    let list = rows::group(&column, "");
    let (row, switch) = rows::switch_row("Gestures on this device", "Off, it works as it does without gestured", true);
    list.append(&row);
    switch.connect_active_notify(glib::clone!(
        #[strong]
        page,
        move |switch| {
            if !page.is_refreshing.get() {
                save(&page.app, &page.device, device::IGNORE.is(!switch.is_active()).into());
            }
        }
    ));
    let list = rows::group(&column, "Sensitivity");
    let swipe = page.stepper(&list, "Swipe, mm", "How far the fingers must go", [1.0, 500.0]);
    page.on_step(
        &swipe,
        glib::clone!(
            #[strong]
            swipe,
            move || Change::from(thresholds::SWIPE_MM.is(swipe.value() as f32)).within(top::THRESHOLDS)
        ),
    );
    let pinch = page.stepper(&list, "Pinch or turn, mm", "How far they must move against each other", [1.0, 100.0]);
    page.on_step(
        &pinch,
        glib::clone!(
            #[strong]
            pinch,
            move || Change::from(thresholds::DEFORM_MM.is(pinch.value() as f32)).within(top::THRESHOLDS)
        ),
    );
    let list = rows::group(&column, "Size, if the device has it wrong");
    let sides = ["Width, mm", "Height, mm"].map(|title| page.stepper(&list, title, "", [5.0, 10_000.0]));
    for side in &sides {
        let sides = sides.clone();
        page.on_step(side, move || {
            device::SIZE_MM
                .is(config::editor::Value::List(sides.iter().map(|side| (side.value() as f32).into()).collect()))
                .into()
        });
    }
    app.navigation.push(&rows::shown(&device.name), &rows::scrolling(&column));
    app.follow(&column, move || {
        let settings = settings_of(&page.app, &page.device);
        page.is_refreshing.set(true);
        switch.set_active(!settings.ignore);
        if page.steps_unsaved.get() == 0 {
            // A stepper would round a fraction when the focus leaves it, and report that as a change.
            swipe.set_value(settings.thresholds.swipe.0.round().into());
            pinch.set_value(settings.thresholds.deform.0.round().into());
            let size = settings.size.map_or(page.device.size_mm, |size| [size.width, size.height]);
            sides.iter().zip(size).for_each(|(side, length)| side.set_value(length.round().into()));
        }
        page.is_refreshing.set(false);
        rows::clear(&problems);
        let (list, machine) = (rows::group(&problems, ""), page.app.machine());
        for finding in machine.problems.iter().filter(|finding| finding.device.as_ref() == Some(&page.device.name)) {
            list.append(&rows::problem(&finding.finding, finding.fix.as_deref().unwrap_or_default()));
        }
        problems.set_visible(list.first_child().is_some());
    });
}
