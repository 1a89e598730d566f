//! The way in for programs that get touches from a toolkit: one call for each finger's event, in pixels.

use crate::{Contact, Detector, Event, Mm, Point, Recogniser, Size, Surface, SurfaceId, Thresholds, Vector};
use std::time::Duration;

/// Toolkits hand over the fingers of one frame within this time.
const ONE_FRAME: Duration = Duration::from_millis(2);
const BEYOND_ANY_WINDOW: Mm = Mm(1e6);

/// Finds the gestures in a window's touch events.
///
/// A toolkit tells of one finger at a time, and between two such events the fingers seem to turn and spread. So the
/// events of a frame are gathered first, and their gestures come with a later call or at the
/// [deadline](Self::deadline). All fingers in the window make one gesture, however far apart they are, and the
/// window's border is not taken for a place where a tablet is held.
#[derive(Debug)]
pub struct Touches {
    detector: Detector,
    pixels_per_mm: f32,
    /// Each with the toolkit's id.
    down: Vec<(u64, Contact)>,
    last_id: u32,
    /// When the frame that is being gathered began, and the fingers that it has told of.
    gathering: Option<Duration>,
    gathered: Vec<u64>,
    events: Vec<Event>,
}

impl Touches {
    /// For a window of this width and height in pixels. Where the screen's size is unknown, its scale factor times 4
    /// will do for `pixels_per_mm`.
    pub fn new(size: [f32; 2], pixels_per_mm: f32) -> Self {
        let pixels_per_mm = if pixels_per_mm.is_normal() { pixels_per_mm.abs() } else { 1.0 };
        let [width, height] = size.map(|side| side / pixels_per_mm);
        let mut detector = Detector::new(Surface::touchscreen(SurfaceId(0), Size::new(width, height)));
        detector.recogniser().set_thresholds(Self::thresholds());
        Self {
            detector,
            pixels_per_mm,
            down: Vec::new(),
            last_id: 0,
            gathering: None,
            gathered: Vec::new(),
            events: Vec::new(),
        }
    }

    /// Those that it begins with.
    pub fn thresholds() -> Thresholds {
        Thresholds { hand_span: BEYOND_ANY_WINDOW, grip: Mm(0.0), ..Thresholds::default() }
    }

    /// For its thresholds, strokes and tip-taps.
    pub fn recogniser(&mut self) -> &mut Recogniser {
        self.detector.recogniser()
    }

    /// A finger has landed at this pixel, or has moved there.
    pub fn touch(&mut self, time: Duration, finger: u64, [x, y]: [f32; 2]) -> &[Event] {
        self.gather(time, finger);
        let position = Point::new(x / self.pixels_per_mm, y / self.pixels_per_mm);
        if let Some((_, contact)) = self.down.iter_mut().find(|(known, _)| *known == finger) {
            contact.position = position;
        } else {
            self.last_id = self.last_id.wrapping_add(1);
            self.down.push((finger, Contact::new(self.last_id, position)));
        }
        &self.events
    }

    /// A finger has lifted.
    pub fn lift(&mut self, time: Duration, finger: u64) -> &[Event] {
        self.gather(time, finger);
        self.down.retain(|(known, _)| *known != finger);
        &self.events
    }

    /// The toolkit has taken the touches away, and will tell of no lift.
    pub fn cancel(&mut self, time: Duration) -> &[Event] {
        self.events.clear();
        self.close_frame();
        self.down.clear();
        self.events.extend_from_slice(self.detector.cancel());
        self.events.extend_from_slice(self.detector.push(time, [], 0));
        &self.events
    }

    /// When to call [`advance`](Self::advance) if no event comes first.
    pub fn deadline(&self) -> Option<Duration> {
        self.gathering.map(|began| began.saturating_add(ONE_FRAME)).or(self.detector.deadline())
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Duration) -> &[Event] {
        self.events.clear();
        if self.is_frame_over(now) {
            self.close_frame();
        }
        if self.gathering.is_none() {
            self.events.extend_from_slice(self.detector.advance(now));
        }
        &self.events
    }

    /// An event's place in the window.
    pub fn pixel(&self, at: Point) -> [f32; 2] {
        [at.x, at.y].map(|mm| mm * self.pixels_per_mm)
    }

    /// An event's movement in the window.
    pub fn pixels(&self, movement: Vector) -> [f32; 2] {
        self.pixel(Point::default() + movement)
    }

    fn is_frame_over(&self, now: Duration) -> bool {
        self.gathering.is_some_and(|began| now.saturating_sub(began) >= ONE_FRAME)
    }

    fn gather(&mut self, time: Duration, finger: u64) {
        self.events.clear();
        if self.is_frame_over(time) || self.gathered.contains(&finger) {
            self.close_frame();
        }
        self.gathering.get_or_insert(time);
        self.gathered.push(finger);
    }

    fn close_frame(&mut self) {
        if let Some(time) = self.gathering.take() {
            self.gathered.clear();
            self.events.extend_from_slice(self.detector.push(time, self.down.iter().map(|&(_, contact)| contact), 0));
        }
    }
}
