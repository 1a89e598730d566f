//! keyd, which takes over every keyboard that its config does not leave out, and so changes the keys of bindings.

use super::Findings;
use ipc::Trouble;
use std::path::Path;

/// The vendor and product of our virtual keyboard, as keyd writes them.
const OUR_IDS: &str = "0000:0000";

impl Findings {
    pub(super) fn keyd(&mut self) {
        let is_running =
            entries("/sys/class/input").any(|device| text(&device.join("name")).starts_with("keyd virtual"));
        let mut configs = entries("/etc/keyd").filter(|path| path.extension().is_some_and(|end| end == "conf"));
        if is_running && let Some(config) = configs.find(|path| takes_our_keyboard(&text(path))) {
            self.note(
                Trouble::Keyd,
                "keyd remaps the keys that gestures send, as it does those that you type",
                &format!("add the line -{OUR_IDS} under [ids] in {}, then sudo keyd reload", config.display()),
            );
        }
    }
}

fn entries(folder: &str) -> impl Iterator<Item = std::path::PathBuf> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn text(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_default()
}

fn takes_our_keyboard(config: &str) -> bool {
    let after_heading = config.lines().map(str::trim).skip_while(|&line| line != "[ids]").skip(1);
    let mut ids = after_heading.take_while(|line| !line.starts_with('['));
    ids.clone().any(|id| id == "*") && !ids.any(|id| id.strip_prefix('-').is_some_and(|id| id.starts_with(OUR_IDS)))
}
