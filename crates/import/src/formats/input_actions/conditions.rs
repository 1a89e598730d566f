//! InputActions' conditions, as a list of the ways in which they can hold. Each way fits one binding.

use crate::entry::{Entry, Refusal};
use crate::yaml::Node;
use config::Modifiers;
use config::editor::{Setting, Value};
use config::schema::{condition::*, trigger::*};
use config::{Phrase, marked, phrase};

const MOST_WAYS: usize = 32;
const MOST_FINGERS: u8 = 10;
const STATES: [&str; 4] = ["normal", "maximised", "fullscreen", "none"];
const WHOLE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];
const TOO_INVOLVED: &str = marked("its conditions are too involved for a binding");

type Ways = Result<Vec<Conjunction>, Refusal>;

/// All of these hold. An empty list of patterns asks nothing.
#[derive(Clone, PartialEq)]
pub struct Conjunction {
    fingers: (u8, u8),
    modifiers: Option<Modifiers>,
    apps: Vec<String>,
    other_than_apps: Vec<String>,
    titles: Vec<String>,
    states: Vec<&'static str>,
    is_under_fingers: Option<bool>,
    area: [f32; 4],
    /// Bit n is set if the area is asked of finger n.
    placed_fingers: u16,
}

impl Default for Conjunction {
    fn default() -> Self {
        Self {
            fingers: (0, MOST_FINGERS),
            modifiers: None,
            apps: Vec::new(),
            other_than_apps: Vec::new(),
            titles: Vec::new(),
            states: STATES.into(),
            is_under_fingers: None,
            area: WHOLE,
            placed_fingers: 0,
        }
    }
}

impl Conjunction {
    /// `None` if they cannot both hold.
    fn and(&self, other: &Self) -> Result<Option<Self>, Refusal> {
        let either =
            |own: &Vec<String>, others: &Vec<String>| match own.is_empty() || others.is_empty() || own == others {
                true => Ok(own.max(others).clone()),
                false => Err(Phrase::of(TOO_INVOLVED)),
            };
        if self.is_under_fingers.zip(other.is_under_fingers).is_some_and(|(own, others)| own != others) {
            return Err(phrase!("a binding asks about one window, and this asks about two"));
        }
        let both = Self {
            fingers: (self.fingers.0.max(other.fingers.0), self.fingers.1.min(other.fingers.1)),
            modifiers: self.modifiers.or(other.modifiers),
            apps: either(&self.apps, &other.apps)?,
            other_than_apps: [&self.other_than_apps[..], &other.other_than_apps].concat(),
            titles: either(&self.titles, &other.titles)?,
            states: self.states.iter().copied().filter(|state| other.states.contains(state)).collect(),
            is_under_fingers: self.is_under_fingers.or(other.is_under_fingers),
            placed_fingers: self.placed_fingers | other.placed_fingers,
            area: [0, 1, 2, 3]
                .map(|side| (if side < 2 { f32::max } else { f32::min })(self.area[side], other.area[side])),
        };
        let can_hold = both.fingers.0 <= both.fingers.1
            && !both.states.is_empty()
            && other.modifiers.is_none_or(|held| both.modifiers == Some(held));
        Ok(can_hold.then_some(both))
    }

    pub fn fingers(&self, kind: &str, device: &str) -> String {
        let fewest = match kind {
            "swipe" if device == "touchpad" && self.area == WHOLE && self.modifiers.is_none() => 3,
            "pinch" | "rotate" => 2,
            _ => 1,
        };
        match self.fingers {
            (0, MOST_FINGERS) => format!("{fewest}+"),
            (least, MOST_FINGERS) => format!("{least}+"),
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{}-{most}", least.max(1)),
        }
    }

    pub fn excepted_apps(&self) -> Option<Setting> {
        (self.apps.is_empty() && !self.other_than_apps.is_empty()).then(|| APP.is(&self.other_than_apps[..]))
    }

    pub fn add_to(&self, entry: &mut Entry) -> Result<(), Refusal> {
        let apps: Vec<_> = self.apps.iter().filter(|app| !self.other_than_apps.contains(app)).collect();
        if apps.is_empty() != self.apps.is_empty() {
            return Err(phrase!("its conditions can never hold"));
        }
        let settings = [
            self.modifiers.map(|held| MODIFIERS.is(&*held.to_string())),
            (!apps.is_empty()).then(|| APP.is(&apps[..])),
            (!self.titles.is_empty()).then(|| TITLE.is(&self.titles[..])),
            (self.states != STATES).then(|| STATE.is(&self.states[..])),
            (self.is_under_fingers == Some(true)).then(|| WINDOW.is("under-fingers")),
            (self.area != WHOLE).then(|| AREA.is(Value::List(self.area.map(Value::from).into()))),
        ];
        entry.set_all(settings.into_iter().flatten());
        if (1..u32::from(self.fingers.0)).contains(&self.placed_fingers.count_ones()) {
            return Err(phrase!("it asks where one of several fingers lands, and an area here is for their middle"));
        }
        Ok(())
    }
}

pub fn all_of(parts: impl IntoIterator<Item = Ways>) -> Ways {
    parts.into_iter().try_fold(vec![Conjunction::default()], |ways, part| {
        let part = part?;
        let pairs = ways.iter().flat_map(|way| part.iter().map(move |other| way.and(other)));
        any_of(pairs.map(|both| Ok(both?.into_iter().collect())))
    })
}

fn any_of(parts: impl IntoIterator<Item = Ways>) -> Ways {
    let mut ways: Vec<Conjunction> = Vec::new();
    for part in parts {
        for way in part? {
            let differs_in_apps_alone = |known: &&mut Conjunction| {
                !known.apps.is_empty()
                    && !way.apps.is_empty()
                    && Conjunction { apps: way.apps.clone(), ..(*known).clone() } == way
            };
            match ways.iter_mut().find(differs_in_apps_alone) {
                Some(known) => known.apps.extend(way.apps),
                None => ways.push(way),
            }
            if ways.len() > MOST_WAYS
                || ways.iter().any(|way| way.apps.len() + way.other_than_apps.len() > 4 * MOST_WAYS)
            {
                return Err(Phrase::of(TOO_INVOLVED));
            }
        }
    }
    Ok(ways)
}

/// Reads a gesture's `fingers`, `keyboard_modifiers` or `conditions`.
pub fn of_property(node: &Node) -> Ways {
    match (node.key.as_str(), &*node.text) {
        ("fingers", range) if range.contains('-') => comparison("fingers", "between", &range.replace('-', ";"), true),
        ("fingers", count) => comparison("fingers", "==", count, true),
        ("keyboard_modifiers", "any") => all_of([]),
        ("keyboard_modifiers", _) => comparison("keyboard_modifiers", "==", &node.texts().join(","), true),
        // In the first releases a list held if any of its elements did.
        _ if node.elements().iter().any(|element| is_old(element)) => {
            any_of(node.elements().into_iter().map(|element| condition(element, true)))
        }
        _ => group(node, true, true),
    }
}

fn is_old(node: &Node) -> bool {
    node.child("window_class").or(node.child("window_state")).is_some()
}

/// `holds` is false under a negation.
fn group(node: &Node, needs_all: bool, holds: bool) -> Ways {
    let parts = node.elements().into_iter().map(|element| condition(element, holds));
    if needs_all { all_of(parts) } else { any_of(parts) }
}

fn condition(node: &Node, holds: bool) -> Ways {
    if is_old(node) {
        return old_condition(node);
    }
    match node.children().next().map(|inner| (inner.key.as_str(), inner)) {
        Some(("all", inner)) => group(inner, holds, holds),
        Some(("any", inner)) => group(inner, !holds, holds),
        Some(("none", inner)) => group(inner, holds, !holds),
        Some(("", _)) => group(node, holds, holds),
        Some((key, _)) => Err(phrase!("we have no condition like \"{key}\"", key)),
        None => {
            let text = node.text.trim();
            let (variable, rest) = crate::formats::first_word(text.trim_start_matches(['!', '$']));
            let (operator, value) = if rest.is_empty() { ("==", "true") } else { crate::formats::first_word(rest) };
            let holds = holds ^ text.starts_with('!') ^ (operator == "!=");
            comparison(&variable.to_lowercase(), &operator.replace("!=", "=="), value, holds)
        }
    }
}

fn old_condition(node: &Node) -> Ways {
    let negated = node.child("negate").map(|keys| keys.texts().join(" ")).unwrap_or_default();
    all_of(node.children().filter(|part| part.key != "negate").map(|part| {
        let holds = !negated.contains(&part.key);
        if part.key != "window_state" {
            return comparison(&part.key, "matches", &part.text, holds);
        }
        let states = part.texts().join(" ");
        let each = states.split_whitespace().map(|state| comparison(&format!("window_{state}"), "==", "true", holds));
        if holds { any_of(each) } else { all_of(each) }
    }))
}

fn comparison(variable: &str, operator: &str, value: &str, holds: bool) -> Ways {
    let unknown = || {
        phrase!(
            "we have no condition like \"{key}\"",
            key = format!("{}${variable} {operator} {value}", if holds { "" } else { "!" })
        )
    };
    let values: Vec<_> =
        value.trim_matches(['[', ']']).split(',').map(|value| value.trim().trim_matches(['"', '\''])).collect();
    let under_fingers = ["window_under_fingers_", "window_under_pointer_", "window_under_"]
        .iter()
        .find_map(|start| variable.strip_prefix(start));
    let mut terms = Conjunction::default();
    match (under_fingers.or(variable.strip_prefix("window_")), variable) {
        (Some(property), _) => {
            terms.is_under_fingers = Some(under_fingers.is_some());
            match (property, holds) {
                ("class" | "name", true) => terms.apps = patterns(operator, value, &values).ok_or_else(unknown)?,
                ("class" | "name", false) => {
                    terms.other_than_apps = patterns(operator, value, &values).ok_or_else(unknown)?
                }
                ("title", true) => terms.titles = patterns(operator, value, &values).ok_or_else(unknown)?,
                ("maximized" | "fullscreen", _) => {
                    let state = property.replace('z', "s");
                    terms.states.retain(|&other| (other == state) == (holds == value.eq_ignore_ascii_case("true")));
                }
                _ => return Err(unknown()),
            }
        }
        (None, "fingers") => {
            let counts =
                (1..=MOST_FINGERS).map(|count| Some((count, is_true(f32::from(count), operator, &values)? == holds)));
            return Ok(ranges(&counts.collect::<Option<Vec<_>>>().ok_or_else(unknown)?));
        }
        (None, "keyboard_modifiers") if holds && ["==", "contains"].contains(&operator) => {
            terms.modifiers = Some(
                values
                    .iter()
                    .filter(|name| !name.is_empty())
                    .map(|name| name.parse::<Modifiers>())
                    .collect::<Result<_, _>>()
                    .map_err(Phrase::Verbatim)?,
            );
        }
        (None, _) if variable.starts_with("finger_") && variable.contains("position_percentage") => {
            terms.area = area(variable, operator, value, holds).ok_or_else(unknown)?;
            let finger = variable.split('_').nth(1).and_then(|number| number.parse().ok());
            terms.placed_fingers = finger.and_then(|finger| 1u16.checked_shl(finger)).ok_or_else(unknown)?;
        }
        _ => return Err(unknown()),
    }
    Ok(vec![terms])
}

fn is_true(number: f32, operator: &str, values: &[&str]) -> Option<bool> {
    let values = values.iter().flat_map(|value| value.split(';')).map(|value| value.trim().parse().ok());
    Some(match (operator, &values.collect::<Option<Vec<f32>>>()?[..]) {
        ("==" | "one_of", values) => values.contains(&number),
        ("<", [limit]) => number < *limit,
        ("<=", [limit]) => number <= *limit,
        (">", [limit]) => number > *limit,
        (">=", [limit]) => number >= *limit,
        ("between", [low, high]) => (low..=high).contains(&&number),
        _ => return None,
    })
}

fn ranges(counts: &[(u8, bool)]) -> Vec<Conjunction> {
    let runs = counts.chunk_by(|one, next| one.1 == next.1).filter(|run| run[0].1);
    runs.map(|run| Conjunction { fingers: (run[0].0, run[run.len() - 1].0), ..Conjunction::default() }).collect()
}

fn area(variable: &str, operator: &str, value: &str, holds: bool) -> Option<[f32; 4]> {
    let axes: &[usize] = match variable.rsplit('_').next()? {
        "x" => &[0],
        "y" => &[1],
        _ => &[0, 1],
    };
    let first_sides: &[usize] = match (operator, holds) {
        ("between", true) => &[0, 2],
        (">" | ">=", true) => &[0],
        ("<" | "<=", true) => &[2],
        _ => return None,
    };
    let mut area = WHOLE;
    let mut numbers = value.split([',', ';']).map(|number| number.trim().parse::<f32>().ok());
    for side in first_sides.iter().flat_map(|first| axes.iter().map(move |axis| first + axis)) {
        area[side] = numbers.next()??.clamp(0.0, 1.0);
    }
    Some(area)
}

fn patterns(operator: &str, value: &str, values: &[&str]) -> Option<Vec<String>> {
    match operator {
        _ if value.starts_with('$') => None,
        "==" => Some(vec![value.trim_matches(['"', '\'']).to_owned()]),
        "one_of" => Some(values.iter().map(|&value| value.to_owned()).collect()),
        "contains" => Some(vec![format!("*{}*", value.trim_matches(['"', '\'']))]),
        "matches" => patterns_of_regex(value),
        _ => None,
    }
}

/// Only alternatives of plain text, with `.` and `.*`, have patterns.
fn patterns_of_regex(regex: &str) -> Option<Vec<String>> {
    let regex = regex.trim().trim_start_matches("(?i)");
    let (before, inside, after) =
        match regex.split_once('(').and_then(|(before, rest)| Some((before, rest.split_once(')')?))) {
            Some((before, (inside, after))) if !before.contains('|') && !after.contains('|') => {
                (before, inside.trim_start_matches("?:"), after)
            }
            _ => ("", regex, ""),
        };
    let pattern = |alternative: &str| {
        let whole = format!("{before}{alternative}{after}");
        let text = whole.trim_start_matches('^').trim_end_matches('$');
        let is_plain = !text.replace("\\.", "").replace(".*", "").contains(|c| "\\[](){}+?*^$".contains(c));
        let text =
            text.split("\\.").map(|part| part.replace(".*", "*").replace('.', "?")).collect::<Vec<_>>().join(".");
        let [start, end] =
            [whole.starts_with('^'), whole.ends_with('$')].map(|is_anchored| if is_anchored { "" } else { "*" });
        is_plain.then(|| format!("{start}{text}{end}").replace("**", "*"))
    };
    inside.split('|').take(4 * MOST_WAYS + 1).map(pattern).collect()
}
