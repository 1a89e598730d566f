//! Rows that each show one key of a table. A row appears only while the table can have its key.

use crate::app::App;
use crate::edited_table::{EditedTable, Then, value_in};
use crate::language::{tr, tr_with};
use crate::{rows, words};
use adw::prelude::*;
use config::editor::{Change, Setting, Value};
use config::schema::Key;
use config::shapes::{Flag, Number};
use gtk::glib;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// One thing to choose. Without a value, the key is taken out.
pub struct Choice {
    pub title: String,
    pub remark: &'static str,
    pub value: Option<Value>,
}

impl Choice {
    pub fn of(title: &str, value: impl Into<Value>) -> Self {
        Self { title: title.to_owned(), remark: "", value: Some(value.into()) }
    }

    pub fn unset(title: &str) -> Self {
        Self { title: title.to_owned(), remark: "", value: None }
    }

    pub fn with_remark(self, remark: &'static str) -> Self {
        Self { remark, ..self }
    }

    /// Words count in any letter case.
    fn is(&self, value: Option<&Value>) -> bool {
        let folded =
            |value: &Value| config::fold(&value.elements().iter().map(Value::typed).collect::<Vec<_>>().join("+"));
        self.value.as_ref().map(folded) == value.map(folded)
    }
}

pub fn change_of(key: &'static str, value: Option<Value>) -> Change {
    value.map_or(Change::unset(key), |value| Setting { key, value }.into())
}

/// Goes back to the page that shows now.
pub fn way_back(app: &Rc<App>) -> Then {
    let (navigation, depth) = (app.navigation.clone(), app.navigation.depth());
    Rc::new(move || navigation.back_to(depth))
}

type Refresh = Box<dyn Fn(&[Setting]) -> bool>;

pub struct Form {
    app: Rc<App>,
    source: EditedTable,
    column: gtk::Box,
    list: gtk::ListBox,
    /// Each shows its row's value, and returns whether the row belongs there.
    rows: Vec<(gtk::Widget, Refresh)>,
}

impl Form {
    pub fn new(app: &Rc<App>, source: &EditedTable, heading: &str) -> Self {
        let column = rows::column(0, &[]);
        Self { app: app.clone(), source: source.clone(), list: rows::group(&column, heading), column, rows: Vec::new() }
    }

    /// A form without any row takes no room.
    pub fn add_to(self, page: &gtk::Box) {
        let Self { app, source, column, rows, .. } = self;
        page.append(&column);
        app.on_change(page, move || {
            let settings = source.settings();
            rows.iter().for_each(|(row, refresh)| row.set_visible(refresh(&settings)));
            column.set_visible(rows.iter().any(|(row, _)| row.get_visible()));
        });
    }

    pub fn row(mut self, row: &impl IsA<gtk::Widget>, refresh: impl Fn(&[Setting]) -> bool + 'static) -> Self {
        self.list.append(row);
        self.rows.push((row.clone().upcast(), Box::new(refresh)));
        self
    }

    /// Whether the key is there, or could be with such a value.
    fn offer_of(&self, key: &'static str, sample: Value) -> impl Fn(&[Setting]) -> bool + use<> {
        let (source, sample) = (self.source.clone(), [change_of(key, Some(sample))]);
        move |settings| value_in(settings, key).is_some() || source.accepts(settings, &sample)
    }

    /// A row that leads to a page of its own. `describe` gives nothing where the row does not belong.
    pub fn link(
        self,
        title: &str,
        describe: impl Fn(&[Setting]) -> Option<String> + 'static,
        open: impl Fn(&Rc<App>, &EditedTable) + 'static,
    ) -> Self {
        let (app, source) = (self.app.clone(), self.source.clone());
        let row = rows::link(title, "", move || {
            app.save_typing();
            open(&app, &source);
        });
        self.row(&row.clone(), move |settings| {
            describe(settings).inspect(|words| rows::set_subtitle(&row, words)).is_some()
        })
    }

    pub fn flag(self, key: Key<Flag>, title: &str, remark: &str) -> Self {
        let (key, (row, switch)) = (key.name, rows::switch_row(title, remark, false));
        let (source, is_offered, shown) =
            (self.source.clone(), self.offer_of(key, true.into()), Rc::new(Cell::new(false)));
        let stored = shown.clone();
        switch.connect_active_notify(move |switch| {
            if switch.is_active() != stored.get() {
                source.change(vec![change_of(key, switch.is_active().then_some(true.into()))]);
            }
        });
        self.row(&row, move |settings| {
            shown.set(value_in(settings, key) == Some(&true.into()));
            switch.set_active(shown.get());
            is_offered(settings)
        })
    }

    pub fn choice(
        self,
        key: &'static str,
        title: &'static str,
        choices: impl Fn(&App) -> Vec<Choice> + 'static,
    ) -> Self {
        let (app, source) = (self.app.clone(), self.source.clone());
        let fitting = Rc::new(move |settings: &[Setting]| {
            let fits = |choice: &Choice| source.accepts(settings, &[change_of(key, choice.value.clone())]);
            choices(&app).into_iter().filter(fits).collect::<Vec<_>>()
        });
        let offered = fitting.clone();
        let describe = move |settings: &[Setting]| {
            let (choices, value) = (offered(settings), value_in(settings, key));
            let present = choices.iter().find(|choice| choice.is(value)).map(|choice| choice.title.clone());
            (choices.len() > 1 || value.is_some()).then(|| present.or(value.map(words::list)).unwrap_or_default())
        };
        self.link(title, describe, move |app, source| {
            let (settings, column, back) = (source.settings(), rows::column(18, &[]), way_back(app));
            let list = rows::group(&column, "");
            for choice in fitting(&settings) {
                let (source, back, is_present) = (source.clone(), back.clone(), choice.is(value_in(&settings, key)));
                let changes = if is_present { Vec::new() } else { vec![change_of(key, choice.value)] };
                list.append(&rows::choice(&choice.title, choice.remark, is_present, move || {
                    source.change_then(changes.clone(), back.clone())
                }));
            }
            app.navigation.push(title, &rows::scrolling(&column));
        })
    }

    /// An entry, which is saved when it is left. `parse` gets text that is not empty, and says what is wrong with it.
    pub fn entry(
        self,
        (key, sample): (&'static str, Value),
        title: &str,
        purpose: gtk::InputPurpose,
        parse: impl Fn(&str) -> Result<Value, String> + 'static,
    ) -> Self {
        let row = adw::EntryRow::builder().use_markup(false).show_apply_button(true).input_purpose(purpose).build();
        row.set_title(title);
        let (app, source, shown) = (self.app.clone(), self.source.clone(), Rc::new(RefCell::new(String::new())));
        let save: Rc<dyn Fn()> = Rc::new(glib::clone!(
            #[strong]
            app,
            #[strong]
            row,
            #[strong]
            shown,
            move || {
                let text = row.text();
                match Some(text.trim()).filter(|text| !text.is_empty()).map(&parse).transpose() {
                    _ if text == *shown.borrow() => {}
                    Ok(value) => source.change(vec![change_of(key, value)]),
                    Err(cause) => app.alert(tr("Not saved"), &cause),
                }
            }
        ));
        row.connect_changed(glib::clone!(
            #[strong]
            app,
            #[strong]
            shown,
            move |row| {
                if row.text() != *shown.borrow() {
                    app.note_typing(&save);
                }
            }
        ));
        let focus = gtk::EventControllerFocus::new();
        focus.connect_leave(glib::clone!(
            #[strong]
            app,
            move |_| rows::later(glib::clone!(
                #[strong]
                app,
                move || app.save_typing()
            ))
        ));
        row.add_controller(focus);
        row.connect_apply(move |_| app.save_typing());
        rows::name_parts(&row, title, tr("Save"));
        let is_offered = self.offer_of(key, sample);
        self.row(&row.clone(), move |settings| {
            // What is being typed stays, unless the value itself has changed.
            let typed = value_in(settings, key)
                .map(|value| value.elements().iter().map(Value::typed).collect::<Vec<_>>().join(" "));
            let typed = typed.unwrap_or_default().replace('\0', "");
            if shown.replace(typed.clone()) != typed {
                row.set_text(&typed);
            }
            is_offered(settings)
        })
    }

    pub fn text(self, key: &'static str, title: &str) -> Self {
        self.entry((key, "3".into()), title, gtk::InputPurpose::FreeForm, |text| Ok(text.into()))
    }

    pub fn number(self, key: Key<Number>, title: &str) -> Self {
        let (least, most) = key.range().into_inner();
        self.entry((key.name, most.into()), title, gtk::InputPurpose::Number, move |text| {
            let number = read_number(text).filter(|number| key.range().contains(number));
            let fault = || {
                tr_with(
                    "“{text}” is no number from {least} to {most}.",
                    &[("text", &text), ("least", &least), ("most", &most)],
                )
            };
            number.map(Value::from).ok_or_else(fault)
        })
    }

    /// So many, with spaces between them.
    pub fn numbers(self, key: &'static str, title: &str, sample: &[f32]) -> Self {
        let count = sample.len();
        self.entry((key, list_of(sample)), title, gtk::InputPurpose::FreeForm, move |text| {
            let numbers: Option<Vec<_>> =
                text.split([' ', '×', 'x']).filter(|word| !word.is_empty()).map(read_number).collect();
            let fault = || tr_with("Give {count} numbers, with spaces between them.", &[("count", &count)]);
            numbers.filter(|numbers| numbers.len() == count).map(|numbers| list_of(&numbers)).ok_or_else(fault)
        })
    }
}

pub fn list_of(numbers: &[f32]) -> Value {
    Value::List(numbers.iter().map(|&number| number.into()).collect())
}

/// Many languages write a comma for the point.
fn read_number(text: &str) -> Option<f32> {
    text.trim().trim_end_matches(',').replace(',', ".").parse().ok().filter(|number: &f32| number.is_finite())
}
