//! The bindings, grouped by device and application. Only the rows near the view have widgets.

use super::{binding, warnings, welcome};
use crate::app::App;
use crate::{glyph, rows, words};
use adw::prelude::*;
use config::Binding;
use gtk::glib;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

struct Entry {
    /// Among the config's `[[bind]]` tables.
    index: usize,
    binding: Arc<Binding>,
    /// Empty unless it is the first of its group.
    heading: String,
    warning: String,
}

fn entries(app: &App) -> Vec<Entry> {
    let by_line = warnings::by_line(app);
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (index, binding) in app.config().iter().flat_map(|config| &config.written).enumerate() {
        let key = (words::applications(&binding.trigger), words::devices(binding.trigger.device.as_ref()));
        groups.entry(key).or_default().push((index, binding.clone()));
    }
    let mut entries = Vec::new();
    for ((applications, devices), members) in groups {
        let mut heading = applications.map_or(devices.clone(), |names| format!("{devices}, in {names}"));
        entries.extend(members.into_iter().map(|(index, binding)| {
            let warning = warnings::of(&binding, &by_line).join("\n");
            Entry { index, binding, heading: std::mem::take(&mut heading), warning }
        }));
    }
    entries
}

/// The widgets of one row, which show one entry after another.
struct Row {
    item: glib::WeakRef<gtk::ListItem>,
    /// The index of the binding that it shows.
    index: Cell<Option<usize>>,
    heading: gtk::Label,
    button: gtk::Button,
    glyph: gtk::DrawingArea,
    purpose: gtk::Label,
    gesture: gtk::Label,
    warning: gtk::Label,
    switch: gtk::Switch,
}

impl Row {
    fn new(app: &Rc<App>, item: &gtk::ListItem) -> Rc<Self> {
        let row = Rc::new(Self {
            item: item.downgrade(),
            index: None.into(),
            heading: rows::label("", &["heading"]),
            button: gtk::Button::builder().css_classes(["flat"]).hexpand(true).build(),
            glyph: glyph::new(48),
            purpose: rows::label("", &["body"]),
            gesture: rows::label("", &["caption", "dim-label"]),
            warning: rows::label("", &["caption", "warning"]),
            switch: gtk::Switch::builder().valign(gtk::Align::Center).margin_end(12).build(),
        });
        let texts = rows::column(2, &[row.purpose.upcast_ref(), row.gesture.upcast_ref(), row.warning.upcast_ref()]);
        texts.set_hexpand(true);
        texts.set_valign(gtk::Align::Center);
        let content = gtk::Box::builder().spacing(12).margin_top(4).margin_bottom(4).build();
        content.append(&row.glyph);
        content.append(&texts);
        row.button.set_child(Some(&content));
        let card = gtk::Box::builder().spacing(6).css_classes(["card"]).build();
        card.append(&row.button);
        card.append(&row.switch);
        row.heading.set_margin_top(12);
        let whole = rows::column(8, &[row.heading.upcast_ref(), card.upcast_ref()]);
        rows::set_margins(&whole, 10, 1);
        item.set_child(Some(&whole));
        item.set_activatable(false);
        whole.connect_map(glib::clone!(
            #[weak]
            row,
            move |_| row.name_cell()
        ));
        row.button.connect_clicked(glib::clone!(
            #[strong]
            app,
            #[weak]
            row,
            move |_| {
                row.index.get().into_iter().for_each(|index| binding::open(&app, index));
            }
        ));
        row.switch.connect_active_notify(glib::clone!(
            #[strong]
            app,
            #[weak]
            row,
            move |switch| {
                if let Some(index) = row.index.get() {
                    binding::set_enabled(&app, index, switch.is_active());
                }
            }
        ));
        row
    }

    /// The list's own widget around the row takes the focus too. Until it is in the window, a reference would free it.
    fn name_cell(&self) {
        let cell = self.heading.root().and_then(|_| self.heading.parent()?.parent());
        cell.iter().for_each(|cell| rows::name(cell, &self.gesture.text()));
    }

    fn show(&self, app: &App, entries: &[Entry]) {
        self.index.set(None);
        let Some(entry) = self.item.upgrade().and_then(|item| entries.get(item.position() as usize)) else { return };
        let trigger = &entry.binding.trigger;
        let (purpose, gesture) =
            (words::purpose(&entry.binding), words::gesture(trigger) + &words::further_conditions(trigger));
        rows::set_text(&self.heading, &entry.heading);
        rows::set_text(&self.purpose, &purpose);
        rows::set_text(&self.gesture, &gesture);
        rows::set_text(&self.warning, &entry.warning);
        rows::name(&self.button, &format!("{gesture}: {purpose}"));
        self.name_cell();
        rows::name(&self.switch, &format!("Use {gesture}"));
        glyph::show(&self.glyph, trigger, app.config().as_ref().map_or(&[], |config| &config.strokes));
        self.glyph.set_opacity(if entry.binding.enabled { 1.0 } else { 0.35 });
        self.switch.set_active(entry.binding.enabled);
        self.index.set(Some(entry.index));
    }
}

#[derive(Default)]
struct List {
    entries: RefCell<Vec<Entry>>,
    rows: RefCell<Vec<Rc<Row>>>,
}

pub fn page(app: &Rc<App>) -> gtk::Box {
    let (list, factory) = (Rc::new(List::default()), gtk::SignalListItemFactory::new());
    factory.connect_setup(glib::clone!(
        #[strong]
        app,
        #[strong]
        list,
        move |_, item| {
            list.rows.borrow_mut().retain(|row| row.item.upgrade().is_some());
            list.rows.borrow_mut().extend(item.downcast_ref().map(|item| Row::new(&app, item)));
        }
    ));
    factory.connect_bind(glib::clone!(
        #[strong]
        app,
        #[strong]
        list,
        move |_, item| {
            let row = list.rows.borrow().iter().find(|row| row.item.upgrade().is_some_and(|own| own == *item)).cloned();
            row.inspect(|row| row.show(&app, &list.entries.borrow()));
        }
    ));
    // The model only counts. Rows are changed in place, so that the keyboard's focus and the view stay where they are.
    let places = gtk::StringList::new(&[]);
    let view = gtk::ListView::new(Some(gtk::NoSelection::new(Some(places.clone()))), Some(factory));
    rows::name(&view, "Your gestures");
    let clamp = adw::ClampScrollable::builder().child(&view).build();
    let scrolled =
        gtk::ScrolledWindow::builder().hscrollbar_policy(gtk::PolicyType::Never).vexpand(true).child(&clamp).build();
    let empty = empty_page(app);
    let page = rows::column(0, &[scrolled.upcast_ref(), empty.upcast_ref()]);
    app.follow(
        &page,
        glib::clone!(
            #[strong]
            app,
            move || {
                list.entries.replace(entries(&app));
                let (old, new) = (places.n_items(), list.entries.borrow().len() as u32);
                let earlier_rows = list.rows.borrow().clone();
                places.splice(old.min(new), old.saturating_sub(new), &vec![""; new.saturating_sub(old) as usize]);
                earlier_rows.iter().for_each(|row| row.show(&app, &list.entries.borrow()));
                scrolled.set_visible(new > 0);
                empty.set_visible(new == 0);
            }
        ),
    );
    page
}

fn empty_page(app: &Rc<App>) -> gtk::ScrolledWindow {
    let title = rows::centred("No gestures yet", &["title-2"]);
    let add = rows::main_pill(
        "Make a gesture",
        glib::clone!(
            #[strong]
            app,
            move || super::add_binding(&app)
        ),
    );
    let ready = rows::pill(
        "Take a ready set",
        glib::clone!(
            #[strong]
            app,
            move || welcome::open(&app)
        ),
    );
    let column = rows::column(18, &[title.upcast_ref(), add.upcast_ref(), ready.upcast_ref()]);
    column.set_valign(gtk::Align::Center);
    rows::scrolling(&column)
}
