//! Reads the language of finger movements, which `docs/testing.md` describes.

use crate::Performance;

const MOST_STEPS: usize = 100_000;
const MOST_CONTACTS: usize = 64;
const LONGEST_SCRIPT_MS: u64 = 24 * 60 * 60 * 1000;
const LARGEST_NUMBER: f32 = 1e6;
const USAGES: [(&str, &str); 16] = [
    ("down", "down X,Y …"),
    ("palm", "palm X,Y …"),
    ("blob", "blob X,Y …"),
    ("rest", "rest X,Y …"),
    ("move", "move DX,DY in MS"),
    ("pinch", "pinch FACTOR in MS [about X,Y]"),
    ("turn", "turn DEGREES in MS [about X,Y]"),
    ("wait", "wait MS"),
    ("up", "up [COUNT]"),
    ("lift", "lift"),
    ("wake", "wake"),
    ("jump", "jump DX,DY"),
    ("weigh", "weigh PRESSURE"),
    ("widen", "widen MM"),
    ("press", "press"),
    ("release", "release"),
];

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ScriptError {
    pub line: usize,
    pub cause: String,
}

/// X and Y in millimetres.
pub(crate) type Pair = [f32; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Touch {
    Finger,
    /// The device marks it as a palm.
    Palm,
    /// It is as wide as a palm.
    Blob,
    /// The steps that move fingers leave it where it is.
    Resting,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    pub shift: Pair,
    pub scale: f32,
    pub degrees: f32,
    pub about: Option<Pair>,
    pub ms: u64,
}

#[derive(Clone, Debug)]
pub(crate) enum Step {
    Land(Touch, Vec<Pair>),
    Move(Motion),
    Wait(u64),
    /// All that do not rest, or the newest so many.
    Up(Option<usize>),
    LiftOldest,
    Wake,
    Jump(Pair),
    Weigh(f32),
    Widen(f32),
    Button(bool),
}

#[derive(Clone, Debug)]
pub struct Script {
    steps: Vec<Step>,
}

impl Script {
    /// Percentages are of a surface of `size_mm`.
    pub fn parse(text: &str, size_mm: [i32; 2]) -> Result<Self, ScriptError> {
        let (mut steps, mut tally) = (Vec::new(), Tally::default());
        for (line, words) in steps_in(text) {
            let step = if steps.len() == MOST_STEPS {
                Err(format!("there are more than the limit of {MOST_STEPS} steps"))
            } else {
                read_step(&words, size_mm).and_then(|step| tally.count(&step).map(|()| step))
            };
            steps.push(step.map_err(|cause| ScriptError { line, cause })?);
        }
        Ok(Self { steps })
    }

    /// Whether the text begins as a script does.
    pub fn is_telling(text: &str) -> bool {
        steps_in(text).next().is_some_and(|(_, words)| usage_of(&words[0]).is_some())
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    pub fn perform(self) -> Performance {
        Performance::new(self.steps)
    }
}

/// Each step's line and words, in lower case. A space may follow a comma.
fn steps_in(text: &str) -> impl Iterator<Item = (usize, Vec<String>)> {
    let lines = (1..).zip(text.lines()).map(|(number, line)| (number, line.split('#').next().unwrap_or_default()));
    let steps = lines.flat_map(|(number, line)| line.split(';').map(move |step| (number, step)));
    let words = |step: &str| {
        let tight = step.split(',').map(str::trim).collect::<Vec<_>>().join(",");
        tight.split_whitespace().map(str::to_lowercase).collect::<Vec<_>>()
    };
    steps.map(move |(number, step)| (number, words(step))).filter(|(_, words)| !words.is_empty())
}

fn usage_of(verb: &str) -> Option<&'static str> {
    USAGES.iter().find(|(known, _)| *known == verb).map(|&(_, usage)| usage)
}

fn number(word: &str) -> Result<f32, String> {
    let number = word.parse::<f32>().ok().filter(|number| number.abs() <= LARGEST_NUMBER);
    number.ok_or_else(|| format!("\"{word:.40}\" is not a number of at most {LARGEST_NUMBER}"))
}

fn whole(word: &str) -> Result<u64, String> {
    word.parse().map_err(|_| format!("\"{word:.40}\" is not a whole number from 0 up"))
}

fn pair(word: &str, size_mm: [i32; 2]) -> Result<Pair, String> {
    let (x, y) = word.split_once(',').ok_or_else(|| format!("\"{word:.40}\" is not X,Y"))?;
    let length = |text: &str, side: i32| match text.strip_suffix('%') {
        Some(percent) => number(percent).map(|percent| percent * side as f32 / 100.0),
        None => number(text),
    };
    Ok([length(x, size_mm[0])?, length(y, size_mm[1])?])
}

fn read_step(words: &[String], size_mm: [i32; 2]) -> Result<Step, String> {
    let pair = |word: &str| pair(word, size_mm);
    let land = |touch, places: &[&str]| {
        places.iter().map(|place| pair(place)).collect::<Result<_, _>>().map(|places| Step::Land(touch, places))
    };
    let motion = |ms: &str, about: Option<&str>| -> Result<Motion, String> {
        Ok(Motion { shift: [0.0; 2], scale: 1.0, degrees: 0.0, about: about.map(pair).transpose()?, ms: whole(ms)? })
    };
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let (words, about) = match words[..] {
        [ref rest @ .., "about", place] if matches!(rest, ["pinch" | "turn", ..]) => (rest, Some(place)),
        _ => (&words[..], None),
    };
    Ok(match *words {
        ["down", _, ..] => land(Touch::Finger, &words[1..])?,
        ["palm", _, ..] => land(Touch::Palm, &words[1..])?,
        ["blob", _, ..] => land(Touch::Blob, &words[1..])?,
        ["rest", _, ..] => land(Touch::Resting, &words[1..])?,
        ["move", by, "in", ms] => Step::Move(Motion { shift: pair(by)?, ..motion(ms, None)? }),
        ["pinch", factor, "in", ms] => Step::Move(Motion { scale: number(factor)?, ..motion(ms, about)? }),
        ["turn", degrees, "in", ms] => Step::Move(Motion { degrees: number(degrees)?, ..motion(ms, about)? }),
        ["wait", ms] => Step::Wait(whole(ms)?),
        ["up"] => Step::Up(None),
        ["up", count] => Step::Up(Some(whole(count)? as usize)),
        ["lift"] => Step::LiftOldest,
        ["wake"] => Step::Wake,
        ["jump", by] => Step::Jump(pair(by)?),
        ["weigh", pressure] => Step::Weigh(number(pressure)?),
        ["widen", mm] => Step::Widen(number(mm)?),
        ["press"] => Step::Button(true),
        ["release"] => Step::Button(false),
        _ => {
            let verb = words.first().copied().unwrap_or_default();
            return Err(usage_of(verb).map_or_else(
                || {
                    format!(
                        "there is no step \"{verb:.40}\"; the steps are {}",
                        USAGES.map(|(known, _)| known).join(", ")
                    )
                },
                |usage| format!("this step is written \"{usage}\""),
            ));
        }
    })
}

/// What the steps so far have left, by which the next can be checked.
#[derive(Default)]
struct Tally {
    /// For each contact, whether it rests.
    contacts: Vec<bool>,
    ms: u64,
}

impl Tally {
    fn count(&mut self, step: &Step) -> Result<(), String> {
        match step {
            Step::Land(touch, places) => self.contacts.extend(places.iter().map(|_| *touch == Touch::Resting)),
            Step::LiftOldest | Step::Jump(_) | Step::Weigh(_) | Step::Widen(_) if self.contacts.is_empty() => {
                return Err("no finger is down".into());
            }
            Step::Move(Motion { ms: 0, .. }) => return Err("a movement takes at least 1 ms".into()),
            Step::Move(Motion { ms, .. }) | Step::Wait(ms) => self.ms = self.ms.saturating_add(*ms),
            Step::Up(None) => self.contacts.retain(|&rests| rests),
            Step::Up(Some(count)) => self.contacts.truncate(self.contacts.len().saturating_sub(*count)),
            Step::LiftOldest => _ = self.contacts.remove(0),
            Step::Wake => self.contacts.fill(false),
            Step::Jump(_) | Step::Weigh(_) | Step::Widen(_) | Step::Button(_) => {}
        }
        if self.contacts.len() > MOST_CONTACTS {
            Err(format!("more than the limit of {MOST_CONTACTS} contacts are down"))
        } else if self.ms > LONGEST_SCRIPT_MS {
            Err("the script lasts longer than the limit of 24 hours".into())
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Script, ScriptError> {
        Script::parse(text, [300, 200])
    }

    #[test]
    fn a_mistake_is_told_with_its_line() {
        for (script, fault) in [
            ("down 1,1\n\nswipe left", "line 3: there is no step \"swipe\""),
            ("# a\ndown 1", "line 2: \"1\" is not X,Y"),
            ("down 1,1; move 5,5", "line 1: this step is written \"move DX,DY in MS\""),
            ("down nan,1", "line 1: \"nan\" is not a number"),
            ("wait -5", "line 1: \"-5\" is not a whole number"),
            ("down 1,1; up\nlift", "line 2: no finger is down"),
            ("wait 86400000\nwait 1", "line 2: the script lasts longer"),
            (&"down 1,1\n".repeat(65), "line 65: more than the limit of 64"),
            (&"wait 1\n".repeat(1_000_000), "line 100001: there are more than the limit"),
        ] {
            let told = parse(script).unwrap_err().to_string();
            assert!(told.starts_with(fault), "{told}");
        }
    }

    #[test]
    fn places_may_be_percentages() {
        let last = parse("Down 50%, 25%; move -10%,5 in 20").unwrap().perform().last().unwrap();
        assert_eq!((last.ms, last.fingers[0].x, last.fingers[0].y), (20, 120.0, 55.0));
    }
}
