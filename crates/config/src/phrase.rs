//! Words for people that the settings application can translate. The commands print them in English.

use std::fmt;

/// A text with `{names}`, and what goes in their places. Make one with [`phrase!`](crate::phrase).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Phrase {
    Template(&'static str, Vec<(&'static str, Phrase)>),
    /// A name, a number, or another program's own words.
    Verbatim(String),
}

/// `phrase!("{count} of {all}", count = 3, all)`. `tools/scripts/translations.py` collects the texts.
#[macro_export]
macro_rules! phrase {
    ($text:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::Phrase::Template($text, vec![$((stringify!($name), $crate::phrase!(@value $name $($value)?))),*])
    };
    (@value $name:ident) => { $crate::ToPhrase::to_phrase(&$name) };
    (@value $name:ident $value:expr) => { $crate::ToPhrase::to_phrase(&$value) };
}

/// For a text that is translated elsewhere than where it is written.
pub const fn marked(text: &'static str) -> &'static str {
    text
}

impl Phrase {
    /// A text that has been [`marked`].
    pub fn of(text: &'static str) -> Self {
        Self::Template(text, Vec::new())
    }

    /// Braces in the values stay as they are.
    pub fn translated(&self, translate: fn(&'static str) -> &'static str) -> String {
        let (text, values) = match self {
            Self::Template(text, values) => (translate(text), values),
            Self::Verbatim(text) => return text.clone(),
        };
        let mut parts = text.split('{');
        let mut whole = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (name, rest) = part.split_once('}').unwrap_or_default();
            match values.iter().find(|(known, _)| *known == name) {
                Some((_, value)) => whole.extend([&value.translated(translate), rest]),
                None => whole.extend(["{", part]),
            }
        }
        whole
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.translated(|english| english))
    }
}

/// What can stand in a phrase.
pub trait ToPhrase {
    fn to_phrase(&self) -> Phrase;
}

impl ToPhrase for Phrase {
    fn to_phrase(&self) -> Phrase {
        self.clone()
    }
}

impl<T: ToPhrase + ?Sized> ToPhrase for &T {
    fn to_phrase(&self) -> Phrase {
        (**self).to_phrase()
    }
}

macro_rules! verbatim {
    ($($kind:ty),*) => {$(
        impl ToPhrase for $kind {
            fn to_phrase(&self) -> Phrase {
                Phrase::Verbatim(self.to_string())
            }
        }
    )*};
}

verbatim!(str, String, u8, usize, u128, f32);

#[cfg(test)]
mod tests {
    #[test]
    fn inner_phrases_are_translated_and_names_are_not() {
        let german = |english| match english {
            "went {way}, in {app}" => "in {app} {way} gegangen",
            "left" => "nach links",
            other => other,
        };
        let whole = phrase!("went {way}, in {app}", way = phrase!("left"), app = "left {way}");
        assert_eq!(whole.to_string(), "went left, in left {way}");
        assert_eq!(whole.translated(german), "in left {way} nach links gegangen");
    }
}
