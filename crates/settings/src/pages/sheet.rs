//! All the gestures that are in force, each with its picture.

use crate::app::App;
use crate::language::tr;
use crate::{glyph, rows, words};
use adw::prelude::*;
use std::rc::Rc;

const MOST_SHOWN: usize = 200;
/// What a binding runs to show this page.
pub const COMMAND: [&str; 3] = ["gestured", "settings", "--sheet"];

pub fn open(app: &Rc<App>) {
    let column = rows::column(0, &[]);
    rows::set_margins(&column, 12, 12);
    let scrolled = gtk::ScrolledWindow::builder().hscrollbar_policy(gtk::PolicyType::Never).child(&column).build();
    app.navigation.push(tr("All my gestures"), &scrolled);
    app.keep_filled(&column, |app, column| {
        let own = app.config().map(|config| config.clone()).unwrap_or_default();
        let all = app.system.config().cloned().unwrap_or_default().under(&own);
        let is_switched_off =
            |trigger: &config::Trigger| all.bindings.iter().any(|off| off.action.is_none() && off.trigger == *trigger);
        let cards = gtk::FlowBox::builder()
            .selection_mode(gtk::SelectionMode::None)
            .homogeneous(true)
            .min_children_per_line(2)
            .build();
        rows::name(&cards, tr("All my gestures"));
        for binding in all.bindings.iter().filter(|binding| !is_switched_off(&binding.trigger)).take(MOST_SHOWN) {
            let (purpose, gesture) = (words::purpose(binding), words::whole_gesture(&binding.trigger));
            let labels = [rows::centred(&purpose, &["heading"]), rows::centred(&gesture, &["caption", "dim-label"])];
            let card = rows::column(4, &[glyph::of(&binding.trigger, &all.strokes, 72).upcast_ref()]);
            for label in labels {
                label.set_max_width_chars(16);
                card.append(&label);
            }
            rows::set_margins(&card, 4, 8);
            let cell = gtk::FlowBoxChild::builder().child(&card).build();
            rows::name(&cell, &format!("{gesture}: {purpose}"));
            cards.append(&cell);
        }
        column.append(&if cards.first_child().is_some() {
            cards.upcast::<gtk::Widget>()
        } else {
            rows::centred(tr("No gestures yet"), &["title-2"]).upcast()
        });
    });
}
