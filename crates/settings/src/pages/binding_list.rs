//! The bindings, grouped by device and application. Only the rows near the view have widgets.

use super::{binding, system, welcome};
use crate::app::App;
use crate::language::{tr, tr_with};
use crate::{glyph, rows, warnings, words};
use adw::prelude::*;
use config::Binding;
use gtk::glib;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

/// Which `[[bind]]` table, of which config.
#[derive(Clone, Copy)]
enum Origin {
    Own(usize),
    System(usize),
}

struct Entry {
    origin: Origin,
    binding: Arc<Binding>,
    is_on: bool,
    /// Empty unless it is the first of its group.
    heading: String,
    warning: String,
}

/// Those in which each of the wanted words occurs.
fn entries(app: &App, wanted: &str) -> Vec<Entry> {
    let Some(config) = app.config() else { return Vec::new() };
    let systems: Vec<_> = system::bindings(app)
        .into_iter()
        .map(|(index, binding)| (index, system::switched_off_by(&config, &binding), binding))
        .collect();
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (index, (binding, warnings)) in config.written.iter().zip(warnings::of_all(app, &config)).enumerate() {
        if systems.iter().all(|(_, switch, _)| *switch != Some(index)) {
            let applications = words::applications(binding.trigger.apps.iter().map(|pattern| pattern.text()));
            let devices = words::devices_of(&binding.trigger);
            let heading = applications.as_ref().map(|names| {
                tr_with("{devices}, in {applications}", &[("devices", &devices), ("applications", names)])
            });
            let entry = Entry {
                origin: Origin::Own(index),
                binding: binding.clone(),
                is_on: binding.enabled,
                heading: String::new(),
                warning: warnings.join("\n"),
            };
            groups.entry((false, applications, heading.unwrap_or(devices))).or_default().push(entry);
        }
    }
    for (index, switch, binding) in systems {
        let entry = Entry {
            origin: Origin::System(index),
            binding,
            is_on: switch.is_none(),
            heading: String::new(),
            warning: String::new(),
        };
        groups.entry((true, None, tr("For all users of this computer").to_owned())).or_default().push(entry);
    }
    let (wanted, mut entries) = (wanted.to_lowercase(), Vec::new());
    for ((.., heading), mut members) in groups {
        members.retain(|Entry { binding, .. }| {
            let text = || {
                format!(
                    "{heading} {} {} {}",
                    words::purpose(binding),
                    words::whole_gesture(&binding.trigger),
                    binding.name
                )
                .to_lowercase()
            };
            wanted.split_whitespace().all(|word| text().contains(word))
        });
        members.first_mut().into_iter().for_each(|first| first.heading.clone_from(&heading));
        entries.extend(members);
    }
    entries
}

/// The widgets of one row, which show one entry after another.
struct Row {
    item: glib::WeakRef<gtk::ListItem>,
    origin: Cell<Option<Origin>>,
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
            origin: None.into(),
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
            move |_| match row.origin.get() {
                Some(Origin::Own(index)) => binding::open(&app, index),
                _ => app.say(tr("Only an administrator can change this one. You can switch it off."), false),
            }
        ));
        row.switch.connect_active_notify(glib::clone!(
            #[strong]
            app,
            #[weak]
            row,
            move |switch| match row.origin.get() {
                Some(Origin::Own(index)) => binding::set_enabled(&app, index, switch.is_active()),
                Some(Origin::System(index)) => system::set_enabled(&app, index, switch.is_active()),
                None => {}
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
        self.origin.set(None);
        let Some(entry) = self.item.upgrade().and_then(|item| entries.get(item.position() as usize)) else { return };
        let trigger = &entry.binding.trigger;
        let (purpose, gesture) = (words::purpose(&entry.binding), words::whole_gesture(trigger));
        rows::set_text(&self.heading, &entry.heading);
        rows::set_text(&self.purpose, &purpose);
        rows::set_text(&self.gesture, &gesture);
        rows::set_text(&self.warning, &entry.warning);
        rows::name(&self.button, &format!("{gesture}: {purpose}"));
        self.name_cell();
        rows::name(&self.switch, &tr_with("Use {gesture}", &[("gesture", &gesture)]));
        glyph::show(&self.glyph, trigger, app.config().as_ref().map_or(&[], |config| &config.strokes));
        self.glyph.set_opacity(if entry.is_on { 1.0 } else { 0.35 });
        self.switch.set_active(entry.is_on);
        self.origin.set(Some(entry.origin));
    }
}

#[derive(Default)]
struct List {
    entries: RefCell<Vec<Entry>>,
    rows: RefCell<Vec<Rc<Row>>>,
}

pub fn page(app: &Rc<App>, search: &gtk::SearchEntry) -> gtk::Box {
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
    rows::name(&view, tr("Your gestures"));
    let clamp = adw::ClampScrollable::builder().child(&view).build();
    let scrolled =
        gtk::ScrolledWindow::builder().hscrollbar_policy(gtk::PolicyType::Never).vexpand(true).child(&clamp).build();
    let empty = empty_page(app);
    let no_match = rows::centred(tr("No gesture matches"), &["title-4", "dim-label"]);
    no_match.set_vexpand(true);
    let page = rows::column(0, &[scrolled.upcast_ref(), empty.upcast_ref(), no_match.upcast_ref()]);
    search.connect_search_changed(glib::clone!(
        #[strong]
        app,
        move |_| app.tell_listeners()
    ));
    let search = search.clone();
    app.on_change(
        &page,
        glib::clone!(
            #[strong]
            app,
            move || {
                list.entries.replace(entries(&app, &search.text()));
                let (old, new) = (places.n_items(), list.entries.borrow().len() as u32);
                let earlier_rows = list.rows.borrow().clone();
                places.splice(old.min(new), old.saturating_sub(new), &vec![""; new.saturating_sub(old) as usize]);
                earlier_rows.iter().for_each(|row| row.show(&app, &list.entries.borrow()));
                scrolled.set_visible(new > 0);
                empty.set_visible(new == 0 && search.text().is_empty());
                no_match.set_visible(new == 0 && !empty.get_visible());
            }
        ),
    );
    page
}

fn empty_page(app: &Rc<App>) -> gtk::ScrolledWindow {
    let title = rows::centred(tr("No gestures yet"), &["title-2"]);
    let add = rows::main_pill(
        tr("Make a gesture"),
        glib::clone!(
            #[strong]
            app,
            move || super::add_binding(&app)
        ),
    );
    let ready = rows::pill(
        tr("Take a ready set"),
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
