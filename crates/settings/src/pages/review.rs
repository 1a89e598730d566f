//! Saves a binding, after a word about what it replaces, what it costs or why it cannot fire.

use super::shapes;
use crate::app::App;
use crate::edited_table::{TablePosition, Then};
use crate::language::{tr, tr_with};
use crate::{rows, warnings, words};
use config::editor::{Change, EditError, Editor};
use config::schema::{top, trigger};
use config::{Binding, Config, DeviceMatch};
use mtdev_compat::DeviceKind;
use std::rc::Rc;

#[derive(Default)]
struct Review {
    /// By their indexes, each with what it does.
    rivals: Vec<(usize, String)>,
    warnings: Vec<String>,
}

/// Whether the other is for the same gesture on some device.
pub fn are_rivals(binding: &Binding, other: &Binding) -> bool {
    let named =
        [binding, other].map(|one| one.trigger.device.as_ref().filter(|device| matches!(device, DeviceMatch::Name(_))));
    // An exception for one device is no rival of the rule.
    let is_exception = named[0].is_some() && named[1].is_none();
    let name = named.into_iter().flatten().next().map_or("", DeviceMatch::word);
    binding.enabled
        && other.enabled
        && !is_exception
        && DeviceKind::ALL.iter().any(|&kind| binding.has_rival_in(other, name, kind))
}

/// The kind of device that a rival for all devices is left with, when the binding takes its place on the other kind.
fn kind_left_to(rival: &Binding, binding: &Binding) -> Option<DeviceKind> {
    match (&rival.trigger.device, &binding.trigger.device) {
        (None | Some(DeviceMatch::Any), Some(DeviceMatch::Kind(taken))) => DeviceKind::ALL
            .iter()
            .copied()
            .find(|kind| kind != taken && rival.trigger.fingers_on("", *kind) == rival.trigger.fingers),
        _ => None,
    }
}

impl Review {
    fn of(app: &App, config: &Config, index: usize) -> Self {
        let Some(binding) = config.written.get(index).filter(|binding| binding.enabled) else { return Self::default() };
        let others =
            config.written.iter().enumerate().filter(|&(place, other)| place != index && are_rivals(binding, other));
        let rivals: Vec<_> = others.map(|(place, other)| (place, words::purpose(other))).collect();
        let mut without_rivals = config.clone();
        rivals
            .iter()
            .for_each(|(place, _)| std::sync::Arc::make_mut(&mut without_rivals.written[*place]).enabled = false);
        let mut warnings = warnings::of_all(app, &without_rivals).swap_remove(index);
        warnings.extend(warnings::before_saving(app, binding));
        Self { rivals, warnings }
    }
}

/// `place` is that of the binding which `edit` changes. Without one, it adds a binding at the end.
pub fn save(
    app: &Rc<App>,
    place: Option<Rc<TablePosition>>,
    edit: impl Fn(&mut Editor) -> Result<(), EditError> + 'static,
    then: Then,
) {
    app.save_typing();
    let text = app.document().text().to_owned();
    let mut trial = Editor::new(&text);
    let after = edit(&mut trial).ok().and_then(|()| Config::parse(trial.text()).ok()).unwrap_or_default();
    let index = place.as_ref().map_or(after.written.len().saturating_sub(1), |place| place.index());
    let before =
        place.as_ref().zip(app.config()).map(|(_, config)| Review::of(app, &config, index)).unwrap_or_default();
    let mut review = Review::of(app, &after, index);
    review.rivals.retain(|rival| !before.rivals.contains(rival));
    review.warnings.retain(|warning| !before.warnings.contains(warning));

    let (shared, mut removed, mut narrowed) = (app.clone(), Vec::new(), Vec::new());
    for &(rival, _) in &review.rivals {
        match kind_left_to(&after.written[rival], &after.written[index]) {
            Some(kind) => narrowed.push((rival, [Change::from(trigger::DEVICE.is(kind.name()))])),
            None => removed.push(rival),
        }
    }
    let save = move || {
        let done = if place.is_some() { tr("Saved") } else { tr("Gesture added") };
        let is_saved = shared.edit(done, |editor| {
            if editor.text() != text {
                return Err(EditError::ChangedOutside);
            }
            edit(editor)?;
            narrowed.iter().try_for_each(|(rival, changes)| editor.change(top::BIND, *rival, changes))?;
            removed.iter().rev().try_for_each(|rival| editor.remove(top::BIND, *rival))?;
            shapes::forget_unused(editor, &text)?;
            place
                .iter()
                .for_each(|place| place.move_to(index - removed.iter().filter(|rival| **rival < index).count()));
            Ok(())
        });
        if is_saved {
            then();
        }
    };
    let replaced = review
        .rivals
        .iter()
        .map(|(_, purpose)| tr_with("At present it does this: {action}.", &[("action", &rows::shown(purpose))]));
    let body =
        replaced.chain(review.warnings.iter().map(|warning| rows::shown(warning))).collect::<Vec<_>>().join("\n\n");
    match (&review.rivals[..], &review.warnings[..]) {
        ([], []) => save(),
        ([], _) => app.confirm(tr("Use this gesture?"), &body, tr("Use it anyway"), save),
        _ => app.confirm(tr("This gesture is taken"), &body, tr("Replace"), save),
    }
}
