//! The user's language, through gettext. `tools/scripts/translations` collects the texts that are given to these.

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

/// For a text in a constant, which is given to `tr` later.
pub const fn marked(text: &'static str) -> &'static str {
    text
}

/// Translates, and puts each value in the place of its `{name}`. Braces in the values stay as they are.
pub fn tr_with(text: &'static str, values: &[(&str, &dyn std::fmt::Display)]) -> String {
    fill(tr(text), values)
}

/// The same for a text with `{count}`.
pub fn tr_count(one: &'static str, several: &'static str, count: usize) -> String {
    fill(&gettextrs::ngettext(one, several, count.try_into().unwrap_or(u32::MAX)), &[("count", &count)])
}

fn fill(text: &str, values: &[(&str, &dyn std::fmt::Display)]) -> String {
    let mut parts = text.split('{');
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |whole, part| {
        let value = |(name, rest)| Some(format!("{}{rest}", values.iter().find(|(known, _)| *known == name)?.1));
        whole + &part.split_once('}').and_then(value).unwrap_or_else(|| format!("{{{part}"))
    })
}
