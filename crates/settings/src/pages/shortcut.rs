//! Asks for a shortcut, which is pressed on a keyboard or put together by touch.

use super::Answer;
use crate::app::App;
use crate::edited_table::{EditedTable, value_in};
use crate::form::{change_of, way_back};
use crate::language::tr;
use crate::{rows, words};
use adw::prelude::*;
use config::editor::{Setting, Value};
use config::keys::Chord;
use config::schema::{action, effect};
use gtk::gdk::{Key, ModifierType, Toplevel};
use gtk::glib;
use std::cell::RefCell;
use std::rc::Rc;

const MODIFIERS: [(&str, ModifierType); 4] = [
    ("ctrl", ModifierType::CONTROL_MASK),
    ("alt", ModifierType::ALT_MASK),
    ("shift", ModifierType::SHIFT_MASK),
    ("super", ModifierType::SUPER_MASK),
];
const LETTERS: &str = "1 2 3 4 5 6 7 8 9 0 q w e r t y u i o p a s d f g h j k l ; z x c v b n m , . /";
const OTHER_KEYS: &str = "left right up down home end tab enter space esc delete insert print plus - =";

struct Page {
    /// The chords before the one that is being put together.
    earlier: RefCell<Vec<String>>,
    /// The last chord of the present keys, until something else is picked.
    written: RefCell<Option<String>>,
    modifiers: [gtk::ToggleButton; 4],
    key: RefCell<Option<String>>,
    shown: gtk::Label,
    accept: gtk::Button,
}

impl Page {
    fn chords(&self) -> Vec<String> {
        let held = MODIFIERS.iter().zip(&self.modifiers).filter(|(_, button)| button.is_active());
        let chord = held
            .map(|((name, _), _)| (*name).to_owned())
            .chain(self.key.borrow().clone())
            .collect::<Vec<_>>()
            .join("+");
        let last = self.written.borrow().clone().unwrap_or(chord);
        self.earlier.borrow().iter().cloned().chain((!last.is_empty()).then_some(last)).collect()
    }

    fn refresh(&self) {
        let chords: Vec<_> = self.chords().iter().map(|chord| words::keys(chord)).collect();
        rows::set_text(&self.shown, &if chords.is_empty() { tr("No keys yet").to_owned() } else { chords.join(", ") });
        self.accept.set_sensitive(!chords.is_empty());
    }

    fn set_key(&self, key: String) {
        self.written.take();
        self.key.replace(Some(key));
        self.refresh();
    }

    /// Takes up a chord, so that a change of one of its keys leaves the others.
    fn take_up(&self, chord: Option<String>) {
        let mut keys: Vec<_> = chord.iter().flat_map(|chord| chord.split('+')).collect();
        for ((name, _), button) in MODIFIERS.iter().zip(&self.modifiers) {
            button.set_active(keys.extract_if(.., |key| words::keys(key) == words::keys(name)).count() > 0);
        }
        self.key.replace((!keys.is_empty()).then(|| keys.join("+")));
        self.written.replace(chord);
        self.refresh();
    }
}

/// A key as a config names it. One that has no character or name there goes by its place on the keyboard.
fn key_word(key: Key, hardware_code: u32) -> Option<String> {
    let character = key.to_unicode().filter(|c| !c.is_control() && !c.is_whitespace() && *c != '+').map(String::from);
    // X and Wayland count keys from 8 above the kernel.
    let place =
        || u16::try_from(hardware_code.checked_sub(8)?).ok().map(|code| config::keys::KeyCode(code).to_string());
    let words = character.into_iter().chain(key.name().map(|name| name.to_lowercase())).chain(place());
    words.into_iter().find(|word| word.parse::<Chord>().is_ok())
}

/// While the button is down, the next shortcut is taken from the keyboard and does nothing else.
fn capture_button(app: &Rc<App>, page: &Rc<Page>) -> gtk::ToggleButton {
    let button = gtk::ToggleButton::builder()
        .label(tr("Press it on a keyboard"))
        .css_classes(["pill"])
        .halign(gtk::Align::Center)
        .build();
    rows::name(&button, tr("Press it on a keyboard"));
    let keys = gtk::EventControllerKey::builder().propagation_phase(gtk::PropagationPhase::Capture).build();
    keys.connect_key_pressed(glib::clone!(
        #[weak]
        button,
        #[strong]
        page,
        #[upgrade_or]
        glib::Propagation::Proceed,
        move |keys, key, code, held| {
            let Some(event) = keys.current_event().and_then(|event| event.downcast::<gtk::gdk::KeyEvent>().ok()) else {
                return glib::Propagation::Proceed;
            };
            if !event.is_modifier() {
                // Shift is a key of the chord, so the character is the one without it.
                let plain = button
                    .display()
                    .translate_key(code, ModifierType::empty(), event.layout() as i32)
                    .map_or(key.to_lower(), |(plain, ..)| plain);
                MODIFIERS
                    .iter()
                    .zip(&page.modifiers)
                    .for_each(|((_, mask), button)| button.set_active(held.contains(*mask)));
                key_word(plain, code).into_iter().for_each(|word| page.set_key(word));
                button.set_active(false);
                page.accept.grab_focus();
            }
            glib::Propagation::Stop
        }
    ));
    let (window, page) = (app.window.clone(), page.clone());
    button.connect_toggled(move |button| {
        let toplevel = window.surface().and_downcast::<Toplevel>();
        if button.is_active() {
            rows::set_text(&page.shown, tr("Press the keys now"));
            window.add_controller(keys.clone());
            toplevel.inspect(|toplevel| toplevel.inhibit_system_shortcuts(gtk::gdk::Event::NONE));
        } else {
            page.refresh();
            rows::later(glib::clone!(
                #[strong]
                window,
                #[strong]
                keys,
                move || window.remove_controller(&keys)
            ));
            toplevel.inspect(|toplevel| toplevel.restore_system_shortcuts());
        }
    });
    button.connect_unmap(|button| button.set_active(false));
    button
}

fn key_grid(page: &Rc<Page>, keys: impl Iterator<Item = String>, most_in_a_row: u32) -> gtk::FlowBox {
    let grid = gtk::FlowBox::builder()
        .selection_mode(gtk::SelectionMode::None)
        .homogeneous(true)
        .max_children_per_line(most_in_a_row)
        .build();
    for key in keys {
        let button = gtk::Button::builder().label(words::keys(&key)).height_request(40).focusable(false).build();
        rows::name(&button, &words::keys(&key));
        button.connect_clicked(glib::clone!(
            #[strong]
            page,
            move |_| page.set_key(key.clone())
        ));
        grid.insert(&button, -1);
    }
    // The arrow keys go from cell to cell, and Tab leaves the grid.
    grid.connect_child_activated(|_, cell| {
        cell.child().and_downcast::<gtk::Button>().iter().for_each(gtk::Button::emit_clicked)
    });
    grid
}

pub fn open(app: &Rc<App>, present: &[Setting], answer: Answer<Vec<Setting>>) {
    let answer = move |keys: Option<Value>| keys.into_iter().for_each(|keys| answer(vec![effect::KEYS.is(keys)]));
    open_with(app, value_in(present, effect::KEYS.name).cloned(), false, Rc::new(answer));
}

pub fn open_for_holding(app: &Rc<App>, source: &EditedTable) {
    let (present, back, source) = (source.get(action::HOLD_KEYS.name), way_back(app), source.clone());
    open_with(
        app,
        present,
        true,
        Rc::new(move |keys| source.change_then(vec![change_of(action::HOLD_KEYS.name, keys)], back.clone())),
    );
}

/// Held keys are one chord, or none.
fn open_with(app: &Rc<App>, present: Option<Value>, is_held: bool, answer: Answer<Option<Value>>) {
    let before: Vec<_> = present.iter().flat_map(Value::elements).map(Value::typed).collect();
    let page = Rc::new(Page {
        earlier: before[..before.len().saturating_sub(1)].to_vec().into(),
        written: RefCell::default(),
        modifiers: MODIFIERS.map(|(name, _)| {
            gtk::ToggleButton::builder().label(words::keys(name)).height_request(44).hexpand(true).build()
        }),
        key: RefCell::default(),
        shown: rows::centred("", &["title-2"]),
        accept: rows::main_pill(tr("Use these keys"), || {}),
    });
    page.take_up(before.last().cloned());
    page.accept.connect_clicked(glib::clone!(
        #[weak]
        page,
        #[strong]
        answer,
        move |_| {
            answer(match &page.chords()[..] {
                chords if chords == before => present.clone(),
                [only] => Some(only.as_str().into()),
                chords => Some(chords.into()),
            });
        }
    ));
    let modifiers = gtk::Box::builder().css_classes(["linked"]).build();
    for (button, (name, _)) in page.modifiers.iter().zip(MODIFIERS) {
        rows::name(button, &words::keys(name));
        button.connect_toggled(glib::clone!(
            #[weak]
            page,
            move |_| {
                page.written.take();
                page.refresh();
            }
        ));
        modifiers.append(button);
    }
    let column = rows::column(12, &[capture_button(app, &page).upcast_ref(), modifiers.upcast_ref()]);
    // The rows stay those of a keyboard, however narrow the window is.
    let letters = key_grid(&page, LETTERS.split(' ').map(str::to_owned), 10);
    letters.set_min_children_per_line(10);
    letters.add_css_class("letters");
    column.append(&letters);
    column.append(&key_grid(
        &page,
        OTHER_KEYS.split(' ').map(str::to_owned).chain((1..=12).map(|number| format!("f{number}"))),
        7,
    ));
    column.append(&key_grid(&page, words::NAMED_KEYS.into_iter().map(|(key, _)| key.to_owned()), 4));
    let buttons = gtk::Box::builder().spacing(12).halign(gtk::Align::Center).build();
    if is_held {
        buttons.append(&rows::pill(tr("None"), move || answer(None)));
    } else {
        buttons.append(&rows::icon_button(
            "edit-clear-symbolic",
            tr("Take back the last keys"),
            glib::clone!(
                #[strong]
                page,
                move || {
                    let mut chords = page.chords();
                    chords.pop();
                    let last = chords.pop();
                    page.earlier.replace(chords);
                    page.take_up(last);
                }
            ),
        ));
        buttons.append(&rows::icon_button(
            "list-add-symbolic",
            tr("Then further keys"),
            glib::clone!(
                #[strong]
                page,
                move || {
                    page.earlier.replace(page.chords());
                    page.take_up(None);
                }
            ),
        ));
    }
    buttons.append(&page.accept);
    let result = rows::column(8, &[page.shown.upcast_ref(), buttons.upcast_ref()]);
    app.navigation
        .push(if is_held { tr("Keys to hold") } else { tr("Press keys") }, &rows::with_foot(&column, &result));
}
