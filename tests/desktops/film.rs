//! The frames of the README's moving picture. Only `make test-guests ONLY=film` runs this step.

use crate::picture::still_picture;
use crate::session::{install, until_words};
use crate::tablet::{SIZE_MM, Tablet};

const STEP_MM: f32 = 20.0;
const START_MM: f32 = 250.0;

pub fn of_a_slide(tablet: &mut Tablet) {
    install("gestured-settings");
    let slide = "gesture = 'swipe', fingers = 2, direction = 'horizontal', follow = 'workspaces'";
    std::fs::write(crate::tablet::USER_CONFIG, format!("bind = [{{ {slide} }}]")).unwrap();
    crate::gnome::evaluate("global.display.focus_window.minimize()");
    let _settings = tablet.start_program("gestured-settings", "org.gestured.Settings");
    let mut frames = 0..;
    let mut take = |x_mm: Option<f32>| {
        let place = x_mm.map_or("lifted".to_owned(), |x| format!("{:.0}-400", x / SIZE_MM[0] * 800.0));
        still_picture().save(&format!("frame-{:02}-{place}", frames.next().unwrap()));
    };
    take(None);
    tablet.touch.play(&format!("wait 600; down {START_MM},133 {},133; wait 50", START_MM + 20.0));
    let mut x = START_MM;
    // On, part of the way back, and on again.
    for way in [-1.0; 6].into_iter().chain([1.0; 3]).chain([-1.0; 8]) {
        tablet.touch.play(&format!("move {},0 in 100", way * STEP_MM));
        x += way * STEP_MM;
        until_words("sliding=true", || tablet.compositor.state());
        take(Some(x));
    }
    tablet.touch.play("up");
    tablet.until("workspace=2 sliding=false");
    take(None);
}
