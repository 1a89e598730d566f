//! The user's keyboard layouts, and which of them is active.

use config::keys::Layout;
use xkbcommon::xkb;

/// Each layout with its name, such as "German".
pub struct Keymap(pub Vec<(String, Layout)>);

pub enum ActiveLayout {
    Index(usize),
    Named(String),
}

impl Keymap {
    pub fn parse(text: String) -> Option<Self> {
        let context = xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES);
        xkb::Keymap::new_from_string(&context, text, xkb::KEYMAP_FORMAT_TEXT_V1, 0).map(Self::of)
    }

    /// From a layout's id as GNOME spells it, such as `de+nodeadkeys`.
    pub fn compile(id: &str) -> Option<Self> {
        let (layout, variant) = id.split_once('+').unwrap_or((id, ""));
        let mut context = xkb::Context::new(xkb::CONTEXT_NO_FLAGS);
        context.set_log_level(xkb::LogLevel::Critical);
        (!id.contains('\0'))
            .then(|| xkb::Keymap::new_from_names(&context, "evdev", "pc105", layout, variant, None, 0))?
            .map(Self::of)
    }

    fn of(keymap: xkb::Keymap) -> Self {
        let layout = |group| {
            let character =
                |key: u8, level: u8| keymap.key_get_syms_by_level(key.into(), group, level.into()).first()?.key_char();
            (keymap.layout_get_name(group).to_owned(), Layout::from_xkb(character))
        };
        Self((0..keymap.num_layouts()).map(layout).collect())
    }

    /// Without a word from the desktop, the first.
    pub fn layout(&self, active: Option<&ActiveLayout>) -> Option<Layout> {
        let chosen = match active {
            Some(ActiveLayout::Index(index)) => self.0.get(*index),
            Some(ActiveLayout::Named(wanted)) => self.0.iter().find(|(name, _)| name == wanted),
            None => None,
        };
        chosen.or(self.0.first()).map(|(_, layout)| layout.clone())
    }
}

/// A layout by its id, with the variant after a plus or in brackets.
pub fn layout_named(id: &str) -> Result<Layout, &'static str> {
    let id = id.trim().trim_end_matches(')').replace('(', "+").to_lowercase();
    let keymap = if id.is_empty() { None } else { Keymap::compile(&id) };
    keymap
        .and_then(|keymap| keymap.layout(None))
        .ok_or("there is no such layout; `localectl list-x11-keymap-layouts` lists them")
}
