//! X's names for keys and numbers for buttons, where ours differ.

use crate::entry::Refusal;
use config::editor::Setting;
use config::phrase;
use config::schema::effect::{BUTTON, WHEEL};
use config::schema::trigger::APP;

pub fn button_name(number: &str) -> Option<&'static str> {
    let names = [(1, "left"), (2, "middle"), (3, "right"), (8, "back"), (9, "forward")];
    names.into_iter().find(|&(known, _)| number.trim().parse() == Ok(known)).map(|(_, name)| name)
}

pub fn click(number: &str) -> Result<Setting, Refusal> {
    match (button_name(number), number.trim().parse::<usize>()) {
        (Some(name), _) => Ok(BUTTON.is(name)),
        (_, Ok(number @ 4..=7)) => Ok(WHEEL.is(["up", "down", "left", "right"][number - 4])),
        _ => Err(phrase!("there is no button \"{number}\"", number)),
    }
}

/// The usual keymaps have Meta on the Alt keys and Hyper on the Super keys, and the keypad's other levels on its digits.
pub fn key(keysym: &str) -> &str {
    const PLACES: [(&str, &str); 16] = [
        ("meta", "Alt_L"),
        ("meta_l", "Alt_L"),
        ("meta_r", "Alt_R"),
        ("hyper_l", "Super_L"),
        ("hyper_r", "Super_R"),
        ("iso_left_tab", "shift+Tab"),
        ("kp_insert", "KP_0"),
        ("kp_end", "KP_1"),
        ("kp_down", "KP_2"),
        ("kp_next", "KP_3"),
        ("kp_left", "KP_4"),
        ("kp_begin", "KP_5"),
        ("kp_right", "KP_6"),
        ("kp_home", "KP_7"),
        ("kp_up", "KP_8"),
        ("kp_prior", "KP_9"),
    ];
    PLACES.iter().find(|(name, _)| name.eq_ignore_ascii_case(keysym.trim())).map_or(keysym.trim(), |(_, ours)| ours)
}

/// Keysyms joined by `+`.
pub fn chord(keysyms: &str) -> String {
    keysyms.split('+').map(key).collect::<Vec<_>>().join("+")
}

/// On Wayland an application goes by its id, which mostly ends in what was its class on X11.
pub fn applications(classes: &[&str]) -> Setting {
    let names = |&class: &&str| {
        let id = match class.to_lowercase().strip_prefix("gnome-") {
            _ if class.contains(['.', '*', ' ']) || class.is_empty() => None,
            Some(rest) => Some(format!("org.gnome.{}", rest.replace('-', ""))),
            None => Some(format!("*.{class}")),
        };
        [class.to_owned()].into_iter().chain(id)
    };
    APP.is(&classes.iter().flat_map(names).collect::<Vec<_>>()[..])
}
