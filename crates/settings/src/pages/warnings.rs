//! What `check` would say about the config, by line.

use crate::app::App;
use std::collections::BTreeMap;

pub fn by_line(app: &App) -> BTreeMap<usize, Vec<String>> {
    let (Some(config), machine) = (app.config(), app.machine()) else { return BTreeMap::new() };
    let mut warnings = config::files::warnings(&config, app.document().path());
    warnings.extend(
        machine
            .desktop()
            .into_iter()
            .flat_map(|desktop| config.warnings_on(&desktop.name, &desktop.actions, &desktop.abilities)),
    );
    let names: Vec<_> = machine.devices().iter().map(|device| device.name.clone()).collect();
    if !names.is_empty() {
        warnings.extend(config.warnings_with(&names));
    }
    let mut by_line = BTreeMap::<usize, Vec<String>>::new();
    for warning in warnings {
        by_line.entry(warning.line).or_default().push(warning.cause);
    }
    by_line
}

/// One binding's warnings. Bindings in brackets may share a line, so its name tells which are its own.
pub fn of(binding: &config::Binding, by_line: &BTreeMap<usize, Vec<String>>) -> Vec<String> {
    let own = |cause: &String| match cause.strip_prefix(&format!("\"{}\" ", binding.name)) {
        Some(rest) => Some(format!("This {rest}")),
        None => binding
            .trigger
            .device
            .as_ref()
            .filter(|device| cause.starts_with(&format!("\"{}\"", device.word())))
            .map(|_| cause.clone()),
    };
    if binding.enabled {
        by_line.get(&binding.line).into_iter().flatten().filter_map(own).collect()
    } else {
        Vec::new()
    }
}
