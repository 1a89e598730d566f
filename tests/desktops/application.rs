//! wev, as the application whose view of things counts.

use crate::rig::Process;
use crate::session::{in_session, until_words};
use std::collections::HashMap;

pub struct Application {
    process: Process,
    /// How much of its output has been judged.
    judged: usize,
}

impl Application {
    pub fn start() -> Self {
        Self { process: Process::start(&in_session("stdbuf -oL wev")), judged: 0 }
    }

    pub fn stop(&mut self) {
        self.process.kill();
    }

    /// Its events since the last judgement, each with the numbers of its place, if it has one.
    fn events(&self) -> Vec<(String, Vec<f32>)> {
        let output = self.process.output();
        // wev takes each device again whenever the seat changes, and then prints every event several times.
        let mut followed = HashMap::new();
        let (mut events, mut is_press) = (Vec::new(), false);
        for line in output[self.judged..].lines() {
            let words: Vec<_> =
                line.split([' ', '[', ']', ':', ';', ',', '(', ')']).filter(|word| !word.is_empty()).collect();
            let place = line.split_once("x, y: ").map(|(_, place)| place.split(", ").flat_map(str::parse).collect());
            let word = match words[..] {
                ["sym", symbol, ..] if std::mem::take(&mut is_press) => format!("key:{symbol}"),
                [object, device @ ("wl_touch" | "wl_keyboard" | "wl_pointer"), event, ref rest @ ..] => {
                    if *followed.entry((device, event)).or_insert(object) != object {
                        continue;
                    }
                    match (device, event) {
                        ("wl_touch", "down" | "up" | "cancel") => event.to_owned(),
                        ("wl_pointer", "enter" | "motion") => "pointer".to_owned(),
                        ("wl_pointer", "button") => format!("{}:{}", rest[rest.len() - 1], rest[rest.len() - 4]),
                        ("wl_pointer", "axis") => {
                            format!("scroll:{}", if line.contains("value: -") { "up" } else { "down" })
                        }
                        _ => {
                            is_press = event == "key" && line.contains("(pressed)");
                            continue;
                        }
                    }
                }
                _ => continue,
            };
            events.push((word, place.unwrap_or_default()));
        }
        events
    }

    pub fn received(&self) -> String {
        self.events().into_iter().map(|(word, _)| word).filter(|word| word != "pointer").collect::<Vec<_>>().join(" ")
    }

    /// The words that went with the last size that it was given, such as `maximized`.
    pub fn window_states(&self) -> String {
        let output = self.process.output();
        let after_size = output.rsplit_once("xdg_toplevel] configure:").map_or("", |(_, rest)| rest);
        after_size.lines().nth(1).filter(|line| !line.starts_with('[')).unwrap_or_default().to_owned()
    }

    /// Where the last event of this kind was, in the window.
    pub fn place_of(&self, wanted: &str) -> Option<[f32; 2]> {
        self.events().into_iter().rfind(|(word, _)| word == wanted)?.1.try_into().ok()
    }

    #[track_caller]
    pub fn wait_for(&self, words: &str) {
        until_words(words, || self.received());
    }

    pub fn forget(&mut self) {
        self.judged = self.process.output().rfind('\n').map_or(0, |end| end + 1);
    }
}
