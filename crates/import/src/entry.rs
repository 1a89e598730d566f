//! One foreign gesture or setting on its way to being a binding, or a comment.

use config::editor::{Editor, Setting, Table};
use config::schema::action::{EVERY_DEGREES, EVERY_MM, EVERY_PERCENT, WHEN};
use config::schema::binding::OFF;
use config::schema::condition::MIN_MM;
use config::schema::top::BIND;
use config::schema::trigger::{APP, AREA, DEVICE, DIRECTION, EDGE, FINGERS, GESTURE};
use config::{Config, ConfigError, Trigger};

/// The settings that say which gesture a binding is for.
const TRIGGER: [&str; 8] =
    [GESTURE.name, FINGERS.name, DIRECTION.name, DEVICE.name, APP.name, EDGE.name, AREA.name, MIN_MM.name];
const LONGEST_QUOTE: usize = 2000;

/// The programs count pixels, which on the screens of their day were about this large.
pub const MM_PER_PIXEL: f32 = 0.25;

/// Why a gesture cannot be carried over.
pub type Refusal = String;

#[derive(Clone)]
pub struct Entry {
    pub line: usize,
    original: String,
    is_gesture: bool,
    settings: Vec<Setting>,
    /// A table that the binding needs besides.
    companion: Option<Table>,
    /// What the user may want to know, and need not be warned of.
    remarks: Vec<&'static str>,
    /// How the binding differs from the original.
    notes: Vec<String>,
    refusal: Option<Refusal>,
    /// It is left out, and an `off` binding keeps wider ones from taking its gesture.
    is_switched_off: bool,
}

impl Entry {
    pub fn new(line: usize, original: &str) -> Self {
        Self {
            line,
            original: original
                .split_whitespace()
                .flat_map(|word| " ".chars().chain(word.chars()))
                .skip(1)
                .take(LONGEST_QUOTE)
                .collect(),
            is_gesture: true,
            settings: Vec::new(),
            companion: None,
            remarks: Vec::new(),
            notes: Vec::new(),
            refusal: None,
            is_switched_off: false,
        }
    }

    /// An entry that `fill` completes, or else says why it cannot.
    pub fn build(line: usize, original: &str, fill: impl FnOnce(&mut Self) -> Result<(), Refusal>) -> Self {
        Self::new(line, original).and(fill)
    }

    pub fn and(mut self, fill: impl FnOnce(&mut Self) -> Result<(), Refusal>) -> Self {
        if let Err(cause) = fill(&mut self) {
            self.refuse(cause);
        }
        self
    }

    /// A setting that is left out.
    pub fn setting(line: usize, original: &str, advice: impl Into<String>) -> Self {
        Self { is_gesture: false, refusal: Some(advice.into()), ..Self::new(line, original) }
    }

    /// A setting that nothing here depends on.
    pub fn needless(line: usize, original: &str) -> Self {
        Self { is_gesture: false, remarks: vec!["not needed here"], ..Self::new(line, original) }
    }

    pub fn set(&mut self, setting: Setting) {
        match self.settings.iter_mut().find(|earlier| earlier.key == setting.key) {
            Some(earlier) => *earlier = setting,
            None => self.settings.push(setting),
        }
    }

    pub fn set_all(&mut self, settings: impl IntoIterator<Item = Setting>) {
        settings.into_iter().for_each(|setting| self.set(setting));
    }

    pub fn set_fingers(&mut self, count: &str) {
        self.set(count.parse::<u8>().map_or_else(|_| FINGERS.is(count), |count| FINGERS.is(f32::from(count))));
    }

    /// For programs that get their gestures from libinput's touchpads.
    pub fn set_touchpad_gesture(&mut self, kind: &str, fingers: &str, device: &str) -> Result<(), Refusal> {
        if kind == "swipe" && matches!(fingers, "1" | "2") {
            return Err("it never fired, because libinput takes that for pointing or scrolling".into());
        }
        self.set_gesture(kind, fingers, device);
        Ok(())
    }

    pub fn set_gesture(&mut self, kind: &str, fingers: &str, device: &str) {
        self.set(GESTURE.is(kind));
        self.set_fingers(fingers);
        self.set(DEVICE.is(device));
    }

    pub fn set_at_lift(&mut self) {
        self.set(WHEN.is("lift"));
    }

    /// `stride` is in millimetres, percent or degrees, whichever goes with the kind.
    pub fn set_repeating(&mut self, kind: &str, stride: f32) {
        let key = match kind {
            "pinch" => EVERY_PERCENT,
            "rotate" => EVERY_DEGREES,
            _ => EVERY_MM,
        };
        self.set(key.is(stride.round().clamp(1.0, 1000.0)));
    }

    pub fn set_companion(&mut self, table: Table) {
        self.companion = Some(table);
    }

    pub fn remark(&mut self, remark: &'static str) {
        self.remarks.push(remark);
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub fn refuse(&mut self, cause: impl Into<Refusal>) {
        self.refusal = Some(cause.into());
    }

    pub fn switch_off(&mut self) {
        self.is_switched_off = true;
    }

    pub fn is_gesture(&self) -> bool {
        self.is_gesture
    }

    pub fn is_carried(&self) -> bool {
        self.is_gesture && self.refusal.is_none()
    }

    /// Refuses it if it would be no valid binding.
    pub fn check(&mut self) {
        if self.is_carried()
            && let Err(error) = Config::parse(&self.binding().to_string())
        {
            self.refuse(error.cause);
        }
    }

    fn binding(&self) -> Table {
        Table::new(BIND, self.settings.clone())
    }

    fn off_binding(&self) -> Table {
        let trigger = self.settings.iter().filter(|setting| TRIGGER.contains(&setting.key)).cloned();
        Table::new(BIND, trigger.chain([OFF.is(true)]).collect())
    }

    /// The gesture that it is for, if we have one like it.
    pub fn trigger(&self) -> Option<Trigger> {
        Some(Config::parse(&self.off_binding().to_string()).ok()?.bindings.first()?.trigger.clone())
    }

    pub fn write(&self, editor: &mut Editor) {
        editor.add_blank_line();
        for warning in self.warnings() {
            editor.add_comment(&warning.to_string());
        }
        for remark in &self.remarks {
            editor.add_comment(&format!("line {}: {remark}", self.line));
        }
        if !self.is_carried() || !self.notes.is_empty() {
            editor.add_comment(&format!("  {}", self.original));
        }
        if self.is_carried() {
            editor.add(&self.binding());
            if let Some(table) = &self.companion {
                editor.add_blank_line();
                editor.add(table);
            }
        } else if self.is_switched_off {
            editor.add_comment("This keeps a wider binding from firing in its place.");
            editor.add(&self.off_binding());
        } else if !self.settings.is_empty() {
            editor.add_commented_out(&self.binding());
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = ConfigError> {
        let refusal = self.refusal.iter().map(|cause| format!("not carried over: {cause}"));
        let notes = if self.refusal.is_none() { self.notes.clone() } else { Vec::new() };
        refusal.chain(notes).map(|cause| ConfigError { line: self.line, cause })
    }
}
