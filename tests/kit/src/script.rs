//! Finger movements as text: one step a line or between semicolons, in millimetres and milliseconds.
//!
//! | Step | Meaning |
//! |---|---|
//! | `down X,Y …` | Fingers land |
//! | `palm X,Y`, `blob X,Y` | A contact lands that is marked as a palm, or is 40 mm wide |
//! | `move DX,DY in MS` | All fingers move |
//! | `pinch FACTOR in MS`, `turn DEGREES in MS` | About the centroid, or with `about X,Y` |
//! | `wait MS` | Nothing moves |
//! | `up`, `up N` | All fingers lift, or the last N to land |
//! | `rest X,Y` | A contact lands that the steps above leave where it is |
//! | `wake`, `lift` | The resting contacts move with the others from now on; the oldest contact lifts |
//! | `jump DX,DY` | The oldest contact moves in one frame, which is that of the next step |
//! | `weigh PRESSURE`, `widen MM` | The newest contact's pressure (50, of 255) or size (8) changes |
//! | `press`, `release` | The pad's button |

const FRAME_MS: u64 = 10;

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

#[derive(Clone, Debug)]
pub struct Moment {
    pub ms: u64,
    pub fingers: Vec<Finger>,
    /// The button's new state, if it changes.
    pub button: Option<bool>,
}

fn number(word: &str) -> f32 {
    word.parse().unwrap_or_else(|_| panic!("{word} is not a number"))
}

fn pair(word: &str) -> (f32, f32) {
    word.split_once(',').map(|(x, y)| (number(x), number(y))).unwrap_or_else(|| panic!("{word} is not X,Y"))
}

pub fn perform(script: &str) -> Vec<Moment> {
    let mut moments = Vec::new();
    let mut now = Moment { ms: 0, fingers: Vec::new(), button: None };
    let mut next_id = 0;
    for step in script.lines().flat_map(|line| line.split('#').next()).flat_map(|line| line.split(';')) {
        match step.split_whitespace().collect::<Vec<_>>()[..] {
            [] => continue,
            ["wait", ms] => {
                now.ms += number(ms) as u64;
                continue;
            }
            [verb @ ("down" | "palm" | "blob" | "rest"), ref places @ ..] => {
                for (x, y) in places.iter().copied().map(pair) {
                    next_id += 1;
                    now.fingers.push(Finger {
                        id: next_id,
                        x,
                        y,
                        size_mm: if verb == "blob" { 40.0 } else { 8.0 },
                        palm: verb == "palm",
                        pressure: 50,
                        resting: verb == "rest",
                    });
                }
            }
            ["up"] => now.fingers.retain(|finger| finger.resting),
            ["lift"] => _ = now.fingers.remove(0),
            ["wake"] => {
                now.fingers.iter_mut().for_each(|finger| finger.resting = false);
                continue;
            }
            ["jump", by] => {
                now.fingers[0].x += pair(by).0;
                now.fingers[0].y += pair(by).1;
                continue;
            }
            ["weigh", pressure] => now.fingers.last_mut().expect("a contact").pressure = number(pressure) as i32,
            ["widen", mm] => now.fingers.last_mut().expect("a contact").size_mm = number(mm),
            [verb @ ("press" | "release")] => {
                moments.push(Moment { button: Some(verb == "press"), ..now.clone() });
                continue;
            }
            ["up", count] => now.fingers.truncate(now.fingers.len().saturating_sub(number(count) as usize)),
            [verb @ ("move" | "pinch" | "turn"), amount, "in", ms, ref about @ ..] => {
                let start = now.clone();
                let frames = (number(ms) as u64).div_ceil(FRAME_MS);
                let moving = || start.fingers.iter().filter(|finger| !finger.resting);
                let mean = |of: fn(&Finger) -> f32| moving().map(of).sum::<f32>() / moving().count() as f32;
                let (cx, cy) =
                    about.last().map_or((mean(|finger| finger.x), mean(|finger| finger.y)), |place| pair(place));
                for frame in 1..=frames {
                    let progress = frame as f32 / frames as f32;
                    let (shift, scale, angle) = match verb {
                        "move" => (pair(amount), 1.0, 0.0),
                        "pinch" => ((0.0, 0.0), 1.0 + (number(amount) - 1.0) * progress, 0.0),
                        _ => ((0.0, 0.0), 1.0, number(amount).to_radians() * progress),
                    };
                    let (sin, cos) = angle.sin_cos();
                    for (finger, from) in now.fingers.iter_mut().zip(&start.fingers).filter(|(_, from)| !from.resting) {
                        let (dx, dy) = ((from.x - cx) * scale, (from.y - cy) * scale);
                        finger.x = cx + dx * cos - dy * sin + shift.0 * progress;
                        finger.y = cy + dx * sin + dy * cos + shift.1 * progress;
                    }
                    now.ms = start.ms + number(ms) as u64 * frame / frames;
                    moments.push(now.clone());
                }
                continue;
            }
            _ => panic!("cannot read the step \"{step}\""),
        }
        moments.push(now.clone());
    }
    moments
}
