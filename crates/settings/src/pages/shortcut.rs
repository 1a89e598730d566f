//! Asks for a shortcut, which is pressed on a keyboard or put together by touch.

use super::Answer;
use crate::app::App;
use crate::{rows, words};
use adw::prelude::*;
use config::editor::Setting;
use config::keys::Chord;
use config::schema::effect;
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
const LETTERS: &str = "a b c d e f g h i j k l m n o p q r s t u v w x y z 1 2 3 4 5 6 7 8 9 0 - = , . / ;";
const OTHER_KEYS: &str = "left right up down home end tab enter space esc delete insert print plus";

struct Page {
    modifiers: [gtk::ToggleButton; 4],
    key: RefCell<Option<String>>,
    shown: gtk::Label,
    accept: gtk::Button,
}

impl Page {
    fn chord(&self) -> String {
        let held = MODIFIERS.iter().zip(&self.modifiers).filter(|(_, button)| button.is_active());
        held.map(|((name, _), _)| (*name).to_owned()).chain(self.key.borrow().clone()).collect::<Vec<_>>().join("+")
    }

    fn refresh(&self) {
        let chord = self.chord();
        rows::set_text(&self.shown, &if chord.is_empty() { "No keys yet".to_owned() } else { words::keys(&chord) });
        self.accept.set_sensitive(!chord.is_empty());
    }

    fn set_key(&self, key: String) {
        self.key.replace(Some(key));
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
        .label("Press it on a keyboard")
        .css_classes(["pill"])
        .halign(gtk::Align::Center)
        .build();
    rows::name(&button, "Press it on a keyboard");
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
            rows::set_text(&page.shown, "Press the keys now");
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

pub fn open(app: &Rc<App>, answer: Answer<Vec<Setting>>) {
    let page = Rc::new(Page {
        modifiers: MODIFIERS
            .map(|(name, _)| gtk::ToggleButton::builder().label(words::keys(name)).height_request(44).build()),
        key: RefCell::default(),
        shown: rows::centred("", &["title-2"]),
        accept: rows::main_pill("Use these keys", || {}),
    });
    page.accept.connect_clicked(glib::clone!(
        #[weak]
        page,
        move |_| answer(vec![effect::KEYS.is(page.chord().as_str())])
    ));
    let modifiers = gtk::Box::builder().homogeneous(true).css_classes(["linked"]).build();
    for (button, (name, _)) in page.modifiers.iter().zip(MODIFIERS) {
        rows::name(button, &words::keys(name));
        button.connect_toggled(glib::clone!(
            #[weak]
            page,
            move |_| page.refresh()
        ));
        modifiers.append(button);
    }
    let column = rows::column(12, &[capture_button(app, &page).upcast_ref(), modifiers.upcast_ref()]);
    column.append(&key_grid(&page, LETTERS.split(' ').map(str::to_owned), 11));
    column.append(&key_grid(
        &page,
        OTHER_KEYS.split(' ').map(str::to_owned).chain((1..=12).map(|number| format!("f{number}"))),
        7,
    ));
    column.append(&key_grid(
        &page,
        ["backspace"].into_iter().chain(words::NAMED_KEYS.map(|(key, _)| key)).map(str::to_owned),
        4,
    ));
    page.refresh();
    let result = rows::column(8, &[page.shown.upcast_ref(), page.accept.upcast_ref()]);
    rows::set_margins(&result, 12, 12);
    let line = gtk::Separator::new(gtk::Orientation::Horizontal);
    app.navigation.push(
        "Press keys",
        &rows::column(0, &[rows::scrolling(&column).upcast_ref(), line.upcast_ref(), result.upcast_ref()]),
    );
}
