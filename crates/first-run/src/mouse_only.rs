//! The offer to work installed applications by mouse, where they are known to take no touches.

use config::editor::Table;
use config::schema::{top, touch, trigger};
use config::{Becomes, Config, mouse_only};

pub struct MouseOffer {
    /// The applications, for people.
    pub titles: String,
    pub config: String,
}

impl MouseOffer {
    /// For those that the config has no rule about.
    pub fn beside(config: &Config) -> Option<Self> {
        Self::among(config, |program| which::which(program).is_ok())
    }

    fn among(config: &Config, is_installed: impl Fn(&str) -> bool) -> Option<Self> {
        let has_rule = |app| config.touches.iter().any(|rule| !rule.apps.is_empty() && rule.is_for_app(Some(app)));
        let wanted = mouse_only::all().filter(|known| is_installed(known.program) && !has_rule(known.app));
        let (apps, titles): (Vec<_>, Vec<_>) = wanted.map(|known| (known.app, known.title)).unzip();
        let table = Table::new(top::TOUCH, vec![trigger::APP.is(&apps[..]), touch::BECOMES.is(Becomes::Mouse.name())]);
        (!apps.is_empty()).then(|| Self { titles: titles.join(", "), config: table.to_string() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_for_what_is_installed_and_has_no_rule() {
        let is_installed = |program: &str| ["kitty", "wine"].contains(&program);
        let offer = MouseOffer::among(&Config::default(), is_installed).unwrap();
        assert_eq!(offer.titles, "kitty, Wine");
        assert!(MouseOffer::among(&Config::parse(&offer.config).unwrap(), is_installed).is_none());
    }
}
