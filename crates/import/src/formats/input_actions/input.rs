//! An `input` action: keys and buttons that are pressed, struck and released.

use crate::entry::Refusal;
use crate::kernel_names;
use crate::yaml::Node;
use config::editor::Setting;
use config::phrase;
use config::schema::effect::*;

#[derive(Default)]
pub struct Input {
    /// What is still down at its end.
    pub held_keys: Vec<String>,
    pub held_button: Option<&'static str>,
    /// Each with all the keys that are down for it.
    struck: Vec<Vec<String>>,
    click: Option<(Setting, Vec<String>)>,
    /// The last thing was a press, so that a release now completes a chord.
    is_chord_open: bool,
    /// It has let go of a key that an earlier action pressed.
    has_let_go: bool,
    strikes_after_letting_go: bool,
}

impl Input {
    /// For the next action of the same moment.
    pub fn next(&self) -> Self {
        Self { has_let_go: self.has_let_go, ..Self::default() }
    }

    /// Takes a `keyboard` or a `mouse` node. The first releases had its steps as words of one text.
    pub fn add(&mut self, device: &Node) -> Result<(), Refusal> {
        if device.children().any(|step| step.children().next().is_some()) {
            return Err(phrase!("we press keys, and type no text"));
        }
        for text in device.texts() {
            match (device.key.as_str(), crate::formats::first_word(text.trim())) {
                ("keyboard", _) => text.split_whitespace().for_each(|step| self.add_key(step)),
                // A drag moves the pointer anyway.
                ("mouse", ("move_by_delta", _)) => {}
                ("mouse", ("wheel", by)) => self.set_click(wheel(by)?)?,
                ("mouse", (step, "")) => self.add_button(step)?,
                (device, _) => return Err(phrase!("we have no action like \"{device}: {text}\"", device, text)),
            }
        }
        Ok(())
    }

    fn add_key(&mut self, step: &str) {
        if let Some(key) = step.strip_prefix('+') {
            self.held_keys.push(kernel_names::key(key));
            self.is_chord_open = true;
        } else if let Some(key) = step.strip_prefix('-') {
            if self.is_chord_open {
                self.is_chord_open = false;
                self.struck.push(self.held_keys.clone());
            }
            self.has_let_go |= !self.held_keys.contains(&kernel_names::key(key));
            self.held_keys.retain(|held| *held != kernel_names::key(key));
        } else {
            self.strikes_after_letting_go |= self.has_let_go;
            self.struck.push(self.held_keys.iter().cloned().chain(step.split('+').map(kernel_names::key)).collect());
            self.is_chord_open = false;
        }
    }

    fn add_button(&mut self, step: &str) -> Result<(), Refusal> {
        let button = kernel_names::button(step.trim_start_matches(['+', '-']))?;
        if step.starts_with('+') {
            self.held_button = Some(button);
        } else if !step.starts_with('-') || self.held_button.take().is_some() {
            self.set_click(BUTTON.is(button))?;
        }
        Ok(())
    }

    fn set_click(&mut self, click: Setting) -> Result<(), Refusal> {
        self.is_chord_open = false;
        self.click
            .replace((click, self.held_keys.clone()))
            .map_or(Ok(()), |_| Err(phrase!("a binding has one click, and this has more")))
    }

    /// What it does at one moment, and the keys that must be held for that besides its own held ones.
    pub fn effect(&self) -> Result<Option<(Setting, Vec<String>)>, Refusal> {
        if self.strikes_after_letting_go {
            return Err(phrase!("it lets go of a held key and then strikes another, and we hold keys to the end"));
        }
        let own =
            |keys: &Vec<String>| keys.iter().filter(|key| !self.held_keys.contains(key)).cloned().collect::<Vec<_>>();
        let chords: Vec<_> =
            self.struck.iter().map(|keys| own(keys).join("+")).filter(|chord| !chord.is_empty()).collect();
        Ok(match (&chords[..], &self.click) {
            ([], click) => click.as_ref().map(|(click, keys)| (click.clone(), own(keys))),
            (_, Some(_)) => return Err(phrase!("a binding presses keys or clicks, and this does both")),
            ([only], None) => Some((KEYS.is(only.as_str()), Vec::new())),
            (all, None) => Some((KEYS.is(all), Vec::new())),
        })
    }
}

fn wheel(by: &str) -> Result<Setting, Refusal> {
    let numbers: Vec<f32> = by.split_whitespace().flat_map(str::parse).collect();
    Ok(WHEEL.is(match numbers[..] {
        [0.0, y] if y != 0.0 => {
            if y > 0.0 {
                "down"
            } else {
                "up"
            }
        }
        [x, 0.0] if x != 0.0 => {
            if x > 0.0 {
                "right"
            } else {
                "left"
            }
        }
        _ => return Err(phrase!("we have no action like \"wheel {by}\"", by)),
    }))
}
