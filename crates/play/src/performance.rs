//! Where a script's fingers are, frame by frame.

use crate::script::{Motion, Pair, Step, Touch};

const FRAME_MS: u64 = 10;
const FINGER_MM: f32 = 8.0;
const BLOB_MM: f32 = 40.0;
/// Of 255.
const USUAL_PRESSURE: i32 = 50;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Finger {
    pub id: i32,
    pub x: f32,
    pub y: f32,
    pub size_mm: f32,
    pub palm: bool,
    pub pressure: i32,
    pub resting: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Moment {
    pub ms: u64,
    pub fingers: Vec<Finger>,
    /// The button's new state, if it changes.
    pub button: Option<bool>,
}

struct Movement {
    motion: Motion,
    start: Moment,
    frames_made: u64,
}

pub struct Performance {
    steps: std::vec::IntoIter<Step>,
    now: Moment,
    last_id: i32,
    movement: Option<Movement>,
}

impl Performance {
    pub(crate) fn new(steps: Vec<Step>) -> Self {
        Self { steps: steps.into_iter(), now: Moment::default(), last_id: 0, movement: None }
    }

    /// The script's time so far, which a last `wait` adds to.
    pub fn ms(&self) -> u64 {
        self.now.ms
    }

    fn land(&mut self, touch: Touch, [x, y]: Pair) {
        self.last_id += 1;
        self.now.fingers.push(Finger {
            id: self.last_id,
            x,
            y,
            size_mm: if touch == Touch::Blob { BLOB_MM } else { FINGER_MM },
            palm: touch == Touch::Palm,
            pressure: USUAL_PRESSURE,
            resting: touch == Touch::Resting,
        });
    }

    /// Returns the step's frame, if it makes one by itself.
    fn take(&mut self, step: Step) -> Option<Moment> {
        let makes_frame = !matches!(step, Step::Wait(_) | Step::Wake | Step::Jump(_) | Step::Move(_));
        let fingers = &mut self.now.fingers;
        match step {
            Step::Land(touch, places) => places.into_iter().for_each(|place| self.land(touch, place)),
            Step::Move(motion) => self.movement = Some(Movement { motion, start: self.now.clone(), frames_made: 0 }),
            Step::Wait(ms) => self.now.ms += ms,
            Step::Up(None) => fingers.retain(|finger| finger.resting),
            Step::Up(Some(count)) => fingers.truncate(fingers.len().saturating_sub(count)),
            Step::LiftOldest => _ = fingers.remove(0),
            Step::Wake => fingers.iter_mut().for_each(|finger| finger.resting = false),
            Step::Jump([x, y]) => (fingers[0].x, fingers[0].y) = (fingers[0].x + x, fingers[0].y + y),
            Step::Weigh(pressure) => fingers.last_mut()?.pressure = pressure as i32,
            Step::Widen(mm) => fingers.last_mut()?.size_mm = mm,
            Step::Button(is_down) => return Some(Moment { button: Some(is_down), ..self.now.clone() }),
        }
        makes_frame.then(|| self.now.clone())
    }
}

impl Movement {
    fn next_frame(&mut self) -> Option<Moment> {
        let Motion { shift, scale, degrees, about, ms } = self.motion;
        let frames = ms.div_ceil(FRAME_MS);
        if self.frames_made == frames {
            return None;
        }
        self.frames_made += 1;
        let progress = self.frames_made as f32 / frames as f32;
        let moving = || self.start.fingers.iter().filter(|finger| !finger.resting);
        let mean = |of: fn(&Finger) -> f32| moving().map(of).sum::<f32>() / moving().count() as f32;
        let [middle_x, middle_y] = about.unwrap_or([mean(|finger| finger.x), mean(|finger| finger.y)]);
        let (scale, (sin, cos)) = (1.0 + (scale - 1.0) * progress, (degrees.to_radians() * progress).sin_cos());
        let mut moment = Moment { ms: self.start.ms + ms * self.frames_made / frames, ..self.start.clone() };
        for finger in moment.fingers.iter_mut().filter(|finger| !finger.resting) {
            let (x, y) = ((finger.x - middle_x) * scale, (finger.y - middle_y) * scale);
            finger.x = middle_x + x * cos - y * sin + shift[0] * progress;
            finger.y = middle_y + x * sin + y * cos + shift[1] * progress;
        }
        Some(moment)
    }
}

impl Iterator for Performance {
    type Item = Moment;

    fn next(&mut self) -> Option<Moment> {
        loop {
            if let Some(moment) = self.movement.as_mut().and_then(Movement::next_frame) {
                self.now.clone_from(&moment);
                return Some(moment);
            }
            let step = self.steps.next()?;
            if let Some(moment) = self.take(step) {
                return Some(moment);
            }
        }
    }
}
