//! A shell takes swipes of three fingers, and an application takes the drags that the shell leaves.

use libgesture::{
    Contact, Delivery, Frame, Kind, Layer, Point, Recogniser, Router, Size, Surface, SurfaceId, Thresholds, Tier,
};
use std::time::Duration;

fn main() {
    let screen = Surface::touchscreen(SurfaceId(0), Size::new(290.0, 190.0));
    let mut router = Router::default();
    router.set_surface(screen, Thresholds::default());
    let mut swipes = Layer::new(Tier::System, Kind::Swipe.into());
    swipes.fingers = 3..=3;
    swipes.accepts_at_once = true;
    let shell = router.add_layer(swipes);
    let application = router.add_layer(Layer::new(Tier::Application, Kind::Drag.into()));

    let mut recogniser = Recogniser::new(screen, router.thresholds_for(screen.id));
    let (mut reports, mut deliveries, mut owners) = (Vec::new(), Vec::new(), Vec::new());
    for (time, contacts) in swipe(3, Duration::ZERO).chain(swipe(2, Duration::from_secs(1))) {
        recogniser.push(Frame::new(time, &contacts), &mut reports);
        reports.drain(..).for_each(|report| router.push(&report, &mut deliveries));
        router.advance(time, &mut deliveries);
        // An answer causes further deliveries.
        while !deliveries.is_empty() {
            match deliveries.remove(0) {
                Delivery::Gesture { layer, event, owned: true, .. } if layer == application => {
                    _ = router.accept(layer, event.hand, &mut deliveries);
                }
                Delivery::Claimed { layer, .. } => owners.push(if layer == shell { "shell" } else { "application" }),
                _ => {}
            }
        }
    }
    println!("three fingers went to the {}", owners.join(", and two to the "));
}

/// Fingers that go 60 mm to the right and lift.
fn swipe(fingers: u32, start: Duration) -> impl Iterator<Item = (Duration, Vec<Contact>)> {
    (0..40).map(move |step| {
        let finger = |id: u32| Contact::new(id, Point::new((80 + 20 * id + 2 * step) as f32, 90.0));
        let down = if step <= 30 { fingers } else { 0 };
        (start + Duration::from_millis(10) * step, (0..down).map(finger).collect())
    })
}
