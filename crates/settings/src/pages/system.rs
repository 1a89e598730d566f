//! The system's bindings. One is switched off by a binding of the user's that leaves its gesture to the application.

use crate::app::App;
use config::editor::{Table, list_settings};
use config::schema::{binding, condition, top, trigger};
use config::{Binding, Config};
use std::rc::Rc;
use std::sync::Arc;

pub fn bindings(app: &App) -> Vec<(usize, Arc<Binding>)> {
    let written = app.system.config().map(|config| config.written.clone()).unwrap_or_default();
    written.into_iter().enumerate().filter(|(_, binding)| binding.enabled && binding.action.is_some()).collect()
}

/// The index of the user's binding that switches this one off.
pub fn switched_off_by(config: &Config, system: &Binding) -> Option<usize> {
    config.written.iter().position(|own| own.enabled && own.action.is_none() && own.trigger == system.trigger)
}

pub fn set_enabled(app: &Rc<App>, index: usize, enabled: bool) {
    let Some(system) = app.system.config().ok().and_then(|config| config.written.get(index).cloned()) else { return };
    let Some((own, modes)) = app.config().map(|config| (switched_off_by(&config, &system), config.modes.clone()))
    else {
        return;
    };
    let mut settings = list_settings(app.system.text(), top::BIND).swap_remove(index);
    settings.retain(|setting| trigger::NAMES.contains(&setting.key) || condition::NAMES.contains(&setting.key));
    settings.push(binding::OFF.is(true));
    app.edit("", |editor| match (own, enabled) {
        (Some(own), true) => editor.remove(top::BIND, own),
        (None, false) => {
            // A binding can name only a mode that its own config has.
            if system.trigger.mode.as_ref().is_some_and(|mode| !modes.contains(mode)) {
                list_settings(app.system.text(), top::MODE)
                    .into_iter()
                    .for_each(|mode| editor.add_apart(&Table::new(top::MODE, mode)));
            }
            editor.add_apart(&Table::new(top::BIND, settings));
            Ok(())
        }
        _ => Ok(()),
    });
}
