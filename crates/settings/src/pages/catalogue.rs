//! Asks for a gesture from a list.

use super::{Answer, Chosen};
use crate::app::App;
use crate::language::tr;
use crate::{glyph, rows, words};
use adw::prelude::*;
use config::Trigger;
use gtk::glib;
use libgesture::Kind;
use std::collections::BTreeSet;
use std::rc::Rc;

const USUAL_FINGERS: u8 = 3;

pub fn open(app: &Rc<App>, answer: Answer<Chosen>) {
    let (counts, gestures) =
        (gtk::Box::builder().homogeneous(true).css_classes(["linked"]).build(), rows::column(0, &[]));
    for fingers in 1..=5 {
        let button = gtk::ToggleButton::builder().label(fingers.to_string()).height_request(44).build();
        rows::name(&button, &words::fingers(&Trigger::plain(Kind::Tap, fingers)));
        button.set_group(counts.first_child().and_downcast_ref::<gtk::ToggleButton>());
        button.connect_toggled(glib::clone!(
            #[strong]
            app,
            #[strong]
            answer,
            #[weak]
            gestures,
            move |button| {
                if button.is_active() {
                    fill(&app, &gestures, fingers, &answer);
                }
            }
        ));
        button.set_active(fingers == USUAL_FINGERS);
        counts.append(&button);
    }
    let column = rows::column(
        12,
        &[rows::label(tr("Fingers"), &["heading"]).upcast_ref(), counts.upcast_ref(), gestures.upcast_ref()],
    );
    app.navigation.push(tr("Pick a gesture"), &rows::scrolling(&column));
}

fn fill(app: &App, gestures: &gtk::Box, fingers: u8, answer: &Answer<Chosen>) {
    let examples = app.config().map(|config| config.strokes.clone()).unwrap_or_default();
    let shapes: BTreeSet<_> = examples.iter().map(|example| example.name.clone()).collect();
    let shapes = shapes.into_iter().map(|name| Trigger { stroke: Some(name), ..Trigger::plain(Kind::Stroke, fingers) });
    rows::clear(gestures);
    let list = rows::group(gestures, "");
    for gesture in shapes.chain(Trigger::catalogue(fingers)) {
        let (drawing, answer) = (glyph::of(&gesture, &examples, 40), answer.clone());
        let chosen = Chosen::picked(app, gesture.clone());
        let row = rows::choice(&words::motion(&gesture), "", false, move || answer(chosen.clone()));
        row.add_prefix(&drawing);
        list.append(&row);
    }
}
