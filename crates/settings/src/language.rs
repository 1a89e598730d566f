//! The user's language, through gettext. `tools/scripts/translations` collects the texts that are given to these.

use config::Phrase;
pub use config::marked;
use gettextrs::{LocaleCategory, bind_textdomain_codeset, bindtextdomain, setlocale, textdomain};
use std::cell::RefCell;
use std::collections::HashMap;

const DOMAIN: &str = "gestured-settings";

/// The translations are installed beside the program's own folder.
pub fn start() {
    setlocale(LocaleCategory::LcAll, "");
    let installed =
        std::env::current_exe().ok().and_then(|program| Some(program.parent()?.parent()?.join("share/locale")));
    if let Some(folder) = std::env::var_os("TEXTDOMAINDIR").map(Into::into).or(installed) {
        _ = bindtextdomain(DOMAIN, folder);
    }
    _ = (bind_textdomain_codeset(DOMAIN, "UTF-8"), textdomain(DOMAIN));
}

pub fn tr(text: &'static str) -> &'static str {
    thread_local! {
        static KNOWN: RefCell<HashMap<&'static str, &'static str>> = RefCell::default();
    }
    // gettext's answer for an empty text is the catalogue's header.
    if text.is_empty() {
        text
    } else {
        KNOWN.with_borrow_mut(|known| *known.entry(text).or_insert_with(|| gettextrs::gettext(text).leak()))
    }
}

/// Translates, and puts each value in the place of its `{name}`.
pub fn tr_with(text: &'static str, values: &[(&'static str, &dyn std::fmt::Display)]) -> String {
    let values = values.iter().map(|&(name, value)| (name, Phrase::Verbatim(value.to_string())));
    Phrase::Template(text, values.collect()).translated(tr)
}

/// The same for a text with `{count}`.
pub fn tr_count(one: &'static str, several: &'static str, count: usize) -> String {
    gettextrs::ngettext(one, several, count.try_into().unwrap_or(u32::MAX)).replace("{count}", &count.to_string())
}
