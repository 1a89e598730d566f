//! Real libinput, as the judge of what a desktop gets.

use super::Process;

/// The sum of the pointer's accelerated steps in these lines of libinput's.
pub fn pointers_way_to_the_right(lines: &str) -> f32 {
    let step = |line: &str| {
        let (accelerated, _) = line.split_once("POINTER_MOTION")?.1.split_once('/')?;
        accelerated.split_whitespace().last()?.parse::<f32>().ok()
    };
    lines.lines().filter_map(step).sum()
}

pub struct Libinput(Process);

impl Libinput {
    /// Returns once it has opened every device that there is.
    pub fn start() -> Self {
        Self::start_with("")
    }

    pub fn start_with(options: &str) -> Self {
        super::must("udevadm settle");
        let devices = std::fs::read_dir("/dev/input")
            .unwrap()
            .flatten()
            .filter_map(|node| node.file_name().to_str()?.strip_prefix("event")?.parse::<u32>().ok());
        let last = devices.max().unwrap();
        let mut process =
            Process::start(&format!("stdbuf -oL libinput debug-events --show-keycodes --enable-tap {options}"));
        process.wait_for(&format!("event{last} "));
        Self(process)
    }

    /// The lines from the end of the last wait up to this text.
    #[track_caller]
    pub fn until(&mut self, text: &str) -> String {
        self.0.wait_for(text)
    }

    /// The kinds of event up to a key's release, without frames or repeats of motion, as in `TOUCH_DOWN TOUCH_UP`.
    #[track_caller]
    pub fn kinds_until_key(&mut self, key: &str) -> String {
        let lines = self.until(&format!("{key} ")) + &self.until("released");
        // The guest is slow enough to bunch a touchpad's frames up, which looks like a jump.
        assert!(lines.lines().all(|line| !line.contains("kernel bug") || line.contains("Touch jump")), "{lines}");
        let is_kind = |word: &&str| {
            ["TOUCH_", "POINTER_", "GESTURE_SWIPE"].iter().any(|prefix| word.starts_with(prefix))
                && *word != "TOUCH_FRAME"
        };
        let mut kinds: Vec<_> = lines.split_whitespace().filter(is_kind).collect();
        kinds.dedup_by(|a, b| a == b && (a.contains("MOTION") || a.contains("SCROLL")));
        kinds.join(" ")
    }
}
