//! One table of the config, which a page reads and changes without knowing where it stands.

use crate::app::App;
use config::Config;
use config::editor::{Change, EditError, Editor, Setting, Table, Value, list_settings, sources, top_settings};
use config::schema::Key;
use config::shapes::{Subtable, Tables};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// What is to happen once changes are saved. They may have to be confirmed first.
pub type Then = Rc<dyn Fn()>;
type Write = Rc<dyn Fn(Vec<Change>, Then)>;
pub type Check = Rc<dyn Fn(&[Setting]) -> bool>;

#[derive(Clone)]
pub struct EditedTable {
    read: Rc<dyn Fn() -> Vec<Setting>>,
    write: Write,
    is_valid: Check,
}

impl EditedTable {
    pub fn new(read: impl Fn() -> Vec<Setting> + 'static, write: impl Fn(Vec<Change>, Then) + 'static) -> Self {
        Self { read: Rc::new(read), write: Rc::new(write), is_valid: Rc::new(|_| true) }
    }

    /// The keys outside all lists.
    pub fn top(app: &Rc<App>) -> Self {
        let (reader, app) = (app.clone(), app.clone());
        Self::new(
            move || top_settings(reader.document().text()),
            move |changes, then| _ = app.edit("", |editor| editor.change_top(&changes)).then(&*then),
        )
    }

    /// Settings that are not in the config yet.
    pub fn draft(app: &Rc<App>, settings: Vec<Setting>) -> Self {
        let (draft, app) = (Rc::new(RefCell::new(settings)), app.clone());
        let reader = draft.clone();
        Self::new(
            move || reader.borrow().clone(),
            move |changes, then| {
                draft.replace_with(|settings| Change::made_to(settings, &changes));
                app.tell_listeners();
                then();
            },
        )
    }

    /// Only what a table of this list can have is then offered, and what no longer fits after a change goes.
    pub fn checked_as(self, app: &Rc<App>, list: Key<Tables>) -> Self {
        let app = app.clone();
        self.checked_by(move |settings| is_valid(&app, list, settings))
    }

    pub fn checked_by(self, is_valid: impl Fn(&[Setting]) -> bool + 'static) -> Self {
        Self { is_valid: Rc::new(is_valid), ..self }
    }

    pub fn within(&self, subtable: Key<Subtable>) -> Self {
        let (reader, outer) = (self.clone(), self.clone());
        Self::new(
            move || if let Some(Value::Table(inner)) = reader.get(subtable.name) { inner } else { Vec::new() },
            move |changes, then| {
                outer.change_then(changes.into_iter().map(|change| change.within(subtable)).collect(), then)
            },
        )
    }

    /// One of the tables in a key's list.
    pub fn element(&self, key: &'static str, index: usize) -> Self {
        let with = move |outer: &Self, settings: &[Setting]| {
            let mut tables = outer.get(key).map(|list| list.elements().to_vec()).unwrap_or_default();
            tables.get_mut(index).into_iter().for_each(|table| *table = Value::Table(settings.to_vec()));
            Change::from(Setting { key, value: Value::List(tables) })
        };
        let (outer, checker) = (self.clone(), self.clone());
        let read = move || match outer.get(key).as_ref().and_then(|list| list.elements().get(index)) {
            Some(Value::Table(settings)) => settings.clone(),
            _ => Vec::new(),
        };
        let (outer, present) = (self.clone(), read.clone());
        let write = move |changes: Vec<_>, then| {
            outer.change_then(vec![with(&outer, &Change::made_to(&present(), &changes))], then)
        };
        let is_valid = move |settings: &[Setting]| checker.accepts(&checker.settings(), &[with(&checker, settings)]);
        Self::new(read, write).checked_by(is_valid)
    }

    pub fn settings(&self) -> Vec<Setting> {
        (self.read)()
    }

    pub fn get(&self, key: &str) -> Option<Value> {
        value_in(&self.settings(), key).cloned()
    }

    /// Whether these changes can be made with nothing else.
    pub fn accepts(&self, present: &[Setting], changes: &[Change]) -> bool {
        (self.is_valid)(&Change::made_to(present, changes))
    }

    /// Whether they can be made once what no longer fits has gone.
    pub fn can_take(&self, present: &[Setting], changes: &[Change]) -> bool {
        self.accepts(present, &Change::fitting(present, changes, &*self.is_valid))
    }

    pub fn change(&self, changes: Vec<Change>) {
        self.change_then(changes, Rc::new(|| {}));
    }

    pub fn change_then(&self, changes: Vec<Change>, then: Then) {
        let changes = Change::fitting(&self.settings(), &changes, &*self.is_valid);
        if changes.is_empty() { then() } else { (self.write)(changes, then) }
    }
}

pub fn value_in<'a>(settings: &'a [Setting], key: &str) -> Option<&'a Value> {
    settings.iter().find(|setting| setting.key == key).map(|setting| &setting.value)
}

fn is_valid(app: &App, list: Key<Tables>, settings: &[Setting]) -> bool {
    let modes = app.config().map(|config| config.modes.clone()).unwrap_or_default();
    Config::of_table(&Table::new(list, settings.to_vec()), &modes).is_ok()
}

/// A table of a list, which is found again by its text once others may have come or gone.
pub struct TablePosition {
    app: Rc<App>,
    list: Key<Tables>,
    index: Cell<usize>,
    last_seen: RefCell<Option<Sighting>>,
}

struct Sighting {
    text: String,
    tables: usize,
    changes_from_outside: usize,
}

impl TablePosition {
    pub fn new(app: &Rc<App>, list: Key<Tables>, index: usize) -> Rc<Self> {
        Rc::new(Self { app: app.clone(), list, index: index.into(), last_seen: RefCell::default() })
    }

    pub fn index(&self) -> usize {
        self.index.get()
    }

    /// For an edit of our own that changes this table and removes earlier ones.
    pub fn move_to(&self, index: usize) {
        self.index.set(index);
        self.last_seen.take();
    }

    /// Returns whether it is still there.
    pub fn find_again(&self) -> bool {
        let document = self.app.document();
        let (texts, changes_from_outside) = (sources(document.text(), self.list), document.changes_from_outside());
        if let Some(seen) = self.last_seen.take()
            && (seen.tables, seen.changes_from_outside) != (texts.len(), changes_from_outside)
        {
            let alike: Vec<_> = (0..texts.len()).filter(|&index| texts[index] == seen.text).collect();
            self.index.set(if let [only] = alike[..] { only } else { usize::MAX });
        }
        let sighting = texts.get(self.index()).map(|&text| Sighting {
            text: text.to_owned(),
            tables: texts.len(),
            changes_from_outside,
        });
        self.last_seen.replace(sighting);
        self.last_seen.borrow().is_some()
    }

    pub fn settings(&self) -> Vec<Setting> {
        let document = self.app.document();
        let text =
            sources(document.text(), self.list).get(self.index()).map(|&text| text.to_owned()).unwrap_or_default();
        let whole = if text.starts_with('{') { format!("{} = [{text}]", self.list.name) } else { text };
        list_settings(&whole, self.list).pop().unwrap_or_default()
    }

    pub fn change(&self, editor: &mut Editor, changes: &[Change]) -> Result<(), EditError> {
        editor.change(self.list, self.index(), changes)
    }

    pub fn source(self: &Rc<Self>) -> EditedTable {
        let (reader, place) = (self.clone(), self.clone());
        EditedTable::new(
            move || reader.settings(),
            move |changes, then| _ = place.app.edit("", |editor| place.change(editor, &changes)).then(&*then),
        )
    }

    /// Closes the page that has just been opened when its table is gone.
    pub fn keep_page(self: &Rc<Self>, page: &gtk::Box) {
        let (place, depth) = (self.clone(), self.app.navigation.depth());
        self.app.on_change(page, move || {
            if !place.find_again() {
                place.app.navigation.back_to(depth - 1);
                place.app.say(crate::language::tr("That was changed elsewhere"), false);
            }
        });
    }
}
