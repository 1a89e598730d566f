//! One foreign gesture or setting on its way to being a binding, or a comment.

use crate::Report;
use config::editor::{Editor, Setting, Table, Value};
use config::schema::action::{EVERY_DEGREES, EVERY_MM, EVERY_PERCENT, HOLD_KEYS, WHEN};
use config::schema::binding::OFF;
use config::schema::condition::{MIN_MM, MIN_MM_PER_S, MODIFIERS, STATE, TITLE, WINDOW};
use config::schema::top::BIND;
use config::schema::trigger::{APP, AREA, DEVICE, DIRECTION, EDGE, FINGERS, GESTURE};
use config::{Binding, Modifiers, Trigger};
use config::{Phrase, marked, phrase};

/// The settings that say which gesture a binding is for.
const TRIGGER: [&str; 13] = [
    GESTURE.name,
    FINGERS.name,
    DIRECTION.name,
    DEVICE.name,
    APP.name,
    EDGE.name,
    AREA.name,
    MIN_MM.name,
    MIN_MM_PER_S.name,
    MODIFIERS.name,
    TITLE.name,
    STATE.name,
    WINDOW.name,
];
pub const LONGEST_QUOTE: usize = 2000;

/// The programs count pixels, which on the screens of their day were about this large.
pub const MM_PER_PIXEL: f32 = 0.25;

pub const SECOND_ACTION: &str = marked("a gesture has one action here, and this is its second");

/// Why a gesture cannot be carried over.
pub type Refusal = Phrase;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Gesture,
    /// A further binding for the gesture before it.
    Part,
    /// A further action for the gesture before it, which can have only one.
    SecondAction,
    /// A gesture that another entry's binding serves too.
    Merged,
    /// It leaves a gesture to an application, unless another entry has it there.
    Exception,
    Setting,
}

/// Those that are carried over, at least in part, and those that are not.
pub fn count_gestures(entries: &[Entry]) -> (usize, usize) {
    let mut outcomes: Vec<bool> = Vec::new();
    for entry in entries {
        match (entry.role, outcomes.last_mut()) {
            (Role::Gesture | Role::Merged, _) => outcomes.push(entry.refusal.is_none()),
            (Role::Part, Some(is_carried)) => *is_carried |= entry.refusal.is_none(),
            _ => {}
        }
    }
    let carried = outcomes.iter().filter(|&&is_carried| is_carried).count();
    (carried, outcomes.len() - carried)
}

/// Makes the entries count as one gesture.
pub fn as_one_gesture(entries: impl IntoIterator<Item = Entry>) -> impl Iterator<Item = Entry> {
    let mut entries: Vec<_> = entries.into_iter().collect();
    for later in entries.iter_mut().filter(|entry| entry.role == Role::Gesture).skip(1) {
        later.role = Role::Part;
    }
    entries.into_iter()
}

#[derive(Clone)]
pub struct Entry {
    pub line: usize,
    original: String,
    /// The included file that it is from, and its line there.
    pub place: Option<Phrase>,
    role: Role,
    settings: Vec<Setting>,
    /// A table that the binding needs besides.
    companion: Option<Table>,
    /// What the user may want to know, and need not be warned of.
    remarks: Vec<&'static str>,
    /// How the binding differs from the original.
    notes: Vec<Phrase>,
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
            place: None,
            role: Role::Gesture,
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
    pub fn setting(line: usize, original: &str, advice: Phrase) -> Self {
        Self { role: Role::Setting, refusal: Some(advice), ..Self::new(line, original) }
    }

    /// What the user should know, though nothing is lost.
    pub fn advice(line: usize, original: &str, advice: Phrase) -> Self {
        Self { role: Role::Setting, notes: vec![advice], ..Self::new(line, original) }
    }

    /// An entry that leaves this one's gesture to these applications.
    pub fn exception(&self, apps: Setting) -> Self {
        let mut exception =
            Self { role: Role::Exception, settings: self.off_binding().settings, ..Self::new(self.line, "") };
        exception.set(apps);
        exception
    }

    /// Another entry's binding does what this one's would.
    pub fn merge(&mut self) {
        self.role = Role::Merged;
    }

    pub fn is_exception(&self) -> bool {
        self.role == Role::Exception
    }

    pub fn settings(&self) -> &[Setting] {
        &self.settings
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.settings.iter().find(|setting| setting.key == key).map(|setting| &setting.value)
    }

    pub fn unset(&mut self, key: &str) {
        self.settings.retain(|setting| setting.key != key);
    }

    /// If they cannot be asked for, it is not known which gesture the entry is for, and none is switched off for it.
    pub fn set_modifiers(&mut self, held: Result<Modifiers, Refusal>) -> Result<(), Refusal> {
        let held = held.inspect_err(|_| self.settings.clear())?;
        self.set_all((held != Modifiers::NONE).then(|| MODIFIERS.is(&*held.to_string())));
        Ok(())
    }

    /// Adds to the keys that it holds already.
    pub fn hold(&mut self, keys: &str) {
        let all = match self.get(HOLD_KEYS.name) {
            Some(Value::Text(own)) if !own.eq_ignore_ascii_case(keys) => format!("{keys}+{own}"),
            _ => keys.to_owned(),
        };
        self.set(HOLD_KEYS.is(&*all));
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
            return Err(phrase!("it never fired, because libinput takes that for pointing or scrolling"));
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
            "rotate" | "circle" => EVERY_DEGREES,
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

    pub fn note(&mut self, note: Phrase) {
        self.notes.push(note);
    }

    pub fn refuse(&mut self, cause: Phrase) {
        self.refusal = Some(cause);
    }

    pub fn refuse_as_second_action(&mut self) {
        self.role = Role::SecondAction;
        self.refuse(Phrase::of(SECOND_ACTION));
    }

    /// The entry on that line has its gesture.
    pub fn give_way_to(&mut self, line: usize) {
        match self.role {
            Role::Exception => *self = Self { role: Role::Setting, ..Self::new(self.line, "") },
            _ if line == self.line => self.refuse_as_second_action(),
            _ => self.refuse(phrase!("line {line} takes the same gesture", line)),
        }
    }

    pub fn switch_off(&mut self) {
        self.is_switched_off = true;
    }

    /// Whether it becomes a binding.
    pub fn is_carried(&self) -> bool {
        matches!(self.role, Role::Gesture | Role::Part | Role::Exception) && self.refusal.is_none()
    }

    /// Refuses it if it would be no valid binding.
    pub fn check(&mut self) {
        if self.is_carried()
            && let Err(error) = Binding::of_settings(&self.settings, &[])
        {
            self.refuse(Phrase::Verbatim(error.cause));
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
        // Another entry has the gesture of these.
        if matches!(self.role, Role::Merged | Role::SecondAction) {
            return None;
        }
        Some(Binding::of_settings(&self.off_binding().settings, &[]).ok()?.trigger)
    }

    pub fn write(&self, editor: &mut Editor) {
        if !self.is_carried() && self.warnings().next().is_none() {
            return;
        }
        editor.add_blank_line();
        for warning in self.warnings() {
            editor.add_comment(&warning.to_string());
        }
        for remark in &self.remarks {
            editor.add_comment(&format!("line {}: {remark}", self.line));
        }
        if (!self.is_carried() || !self.notes.is_empty()) && !self.original.is_empty() {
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
        } else if !self.settings.is_empty() && self.role != Role::Merged {
            editor.add_commented_out(&self.binding());
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = Report> {
        let refusal = self.refusal.iter().map(|cause| phrase!("not carried over: {cause}", cause));
        let notes = if self.refusal.is_none() { self.notes.clone() } else { Vec::new() };
        refusal.chain(notes).map(|cause| Report { line: self.line, cause }.in_place(self.place.as_ref()))
    }
}
