//! The editor behind the settings application: any edit changes only the binding that it names.

use config::document::Document;
use config::editor::{Change, EditError, Editor, Table, sources};
use config::schema::{binding, effect, thresholds, top, trigger};
use config::{Binding, Config, Trigger};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Bindings as people write them, without their headers.
const HEADED: [&str; 6] = [
    "gesture = 'tap'\nfingers = 3\nkeys = 'a' # inside\n",
    "  Gesture='swipe'\n  # inside\n  FINGERS = \"3+\"\n\n  Keys = [\n  'a', # inside\n  'b']\n  min_mm = 30\n",
    "gesture = 'hold'\nshell = '''\n[[bind]]\n# no comment\n'''\nenabled = false\n",
    "dbus.destination = 'a.b'\ngesture = 'pinch'\ndbus.path = '/'\ndbus.interface = 'a.b'\ndbus.method = 'E'\n",
    "gesture = 'swipe'\nevery_mm = 5\nkeys = 'a'\n[LIST.opposite] # inside\nkeys = 'b'\n",
    "gesture = 'edge'\nedge = 'top'\noff = true\n",
];
const INLINE: [&str; 3] = [
    "{gesture='tap',fingers=3,keys='a'}",
    "{ gesture = 'swipe', every_mm = 5, keys = ',', opposite = { keys = '}' } }",
    "{ Gesture = 'hold', command = ['a', # inside\n 'b'] }",
];
const BETWEEN_TABLES: [&str; 4] = ["", "\n", "\n# outside é\n", "\n[[device]] # outside\nmatch = 'any'\n\n"];
const BETWEEN_ELEMENTS: [&str; 4] = [",", ",\n  ", ", # outside, too\n", " # outside\n,"];

fn config(is_inline: bool, picks: &[(usize, usize)]) -> String {
    let headed = |&(which, gap): &(usize, usize)| {
        let list = if gap % 3 == 0 { "Bind" } else { "bind" };
        format!("[[{list}]]\n{}{}", HEADED[which % 6].replace("LIST", list), BETWEEN_TABLES[gap % 4])
    };
    let inline = |&(which, gap): &(usize, usize)| format!("{}{}", INLINE[which % 3], BETWEEN_ELEMENTS[gap % 4]);
    match is_inline {
        true => format!("bind = [{}]\n# outside\n", picks.iter().map(inline).collect::<String>().trim_end_matches(',')),
        false => format!("gather_ms = 9 # outside\n{}", picks.iter().map(headed).collect::<String>()),
    }
}

fn meanings(text: &str) -> Vec<Binding> {
    Config::parse(text).unwrap().written.iter().map(|binding| Binding { line: 0, ..Binding::clone(binding) }).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(19), failure_persistence: None, ..Default::default() })]
    #[test]
    fn any_edit_changes_only_the_binding_that_it_names(
        is_inline: bool,
        picks in prop::collection::vec((0..12usize, 0..12usize), 1..5),
        edits in prop::collection::vec((0..6, any::<prop::sample::Index>(), any::<prop::sample::Index>(), "[a-z]\\PC{0,3}[\"'\\\\\n#\u{1b}]?"), 1..5),
    ) {
        let mut text = config(is_inline, &picks);
        for (kind, which, gesture, words) in edits {
            let (mut meant, mut editor) = (meanings(&text), Editor::new(&text));
            let (index, gesture) = (which.index(meant.len().max(1)), gesture.get(&Trigger::catalogue(3)).clone());
            let changes = match if meant.is_empty() { 5 } else { kind } {
                0 => vec![binding::NAME.is(words.as_str()).into()],
                1 => vec![binding::ENABLED.unset()],
                2 => Change::to_action(&[], &[effect::SHELL.is(words.as_str())]),
                3 => [Change::to_gesture(&gesture), Change::to_timing(None)].concat(),
                _ => Vec::new(),
            };
            let removes = kind == 4 && !meant.is_empty();
            let fitting = || {
                let is_valid = |settings: &[_]| Config::parse(&Table::new(top::BIND, settings.to_vec()).to_string()).is_ok();
                Change::fitting(&config::editor::list_settings(&text, top::BIND)[index], &changes, is_valid)
            };
            match (changes.is_empty(), removes) {
                (false, _) => editor.change(top::BIND, index, &fitting()).unwrap(),
                (true, true) => editor.remove(top::BIND, index).unwrap(),
                (true, false) => editor.add_apart(&Table::new(top::BIND, vec![trigger::GESTURE.is("tap"), effect::SHELL.is(words.as_str())])),
            }
            let edited = editor.finish().unwrap();
            let (mut before, mut after, mut got) = (sources(&text, top::BIND), sources(&edited, top::BIND), meanings(&edited));
            if !changes.is_empty() {
                let (start, changed) = (before[index].as_ptr() as usize - text.as_ptr() as usize, got.remove(index));
                prop_assert!(edited.starts_with(&text[..start]) && edited.ends_with(&text[start + before[index].len()..]), "{edited}");
                prop_assert_eq!(text.matches("# inside").count(), edited.matches("# inside").count(), "{}", edited);
                let shell = config::Effect::Job(config::Job::Shell(words.clone()));
                let is_done = [changed.name == words, changed.enabled, changed.effects().next() == Some(&shell), Trigger { least_distance: None, area: gesture.area.and(changed.trigger.area), ..changed.trigger.clone() } == gesture];
                prop_assert!(is_done[kind as usize], "{edited}");
                after.remove(index);
            } else if !removes {
                prop_assert!(after.pop().is_some() && got.pop().is_some());
            }
            if removes || !changes.is_empty() {
                before.remove(index);
                meant.remove(index);
            }
            prop_assert_eq!((before, meant), (after, got));
            prop_assert_eq!(text.matches("# outside").count(), edited.matches("# outside").count());
            text = edited;
        }
    }
}

#[test]
fn a_threshold_is_set_beside_the_others_however_they_are_written() {
    for others in ["thresholds = { tap_ms = 99 }\n", "thresholds.tap_ms = 99\n", "[device.thresholds]\ntap_ms = 99\n"] {
        let mut editor = Editor::new(&format!("[[device]]\nmatch = 'any'\n{others}"));
        editor.change(top::DEVICE, 0, &[Change::from(thresholds::SWIPE_MM.is(15.0)).within(top::THRESHOLDS)]).unwrap();
        let thresholds = Config::parse(&editor.finish().unwrap()).unwrap().settings_for("", None).thresholds;
        assert_eq!((thresholds.swipe.0, thresholds.tap.as_millis()), (15.0, 99), "{others}");
    }
}

#[test]
fn a_document_overwrites_neither_a_change_from_outside_nor_a_broken_file() {
    let folder = crate::program::Folder::new().with("config", "[[bind]]\ngesture = 'tap'\nkeys = 'a'\n");
    let path = folder.0.path().join("config");
    let mut document = Document::open(&path);
    let rename = |editor: &mut Editor| editor.change(top::BIND, 0, &[binding::NAME.is("mine").into()]);
    assert!(document.edit(|editor| editor.change(top::BIND, 0, &[effect::KEYS.unset()])).is_err());
    assert!(document.edit(|editor| editor.remove(top::BIND, 1)).is_err() && !document.can_undo());
    document.edit(rename).unwrap();
    for theirs in ["[[bind]]\ngesture = 'hold'\nkeys = 'b'\n", "[[bind]]\ngesture = 'hlod'\n"] {
        std::fs::write(&path, theirs).unwrap();
        let removal = document.edit(|editor| editor.remove(top::BIND, 0));
        assert!(matches!(removal, Err(config::text_file::SaveError::Change(EditError::ChangedOutside))));
        assert_eq!(document.undo().is_err(), document.can_undo());
        assert!(document.reload() && !document.can_undo());
        assert_eq!(std::fs::read_to_string(&path).unwrap(), theirs);
    }
    assert!(document.edit(|editor| editor.remove(top::BIND, 0)).is_err());
}

#[test]
fn a_config_is_added_to_one_whose_lists_are_in_brackets() {
    let mut editor = Editor::new("bind = [ ]\n");
    editor.add_config("# theirs\n[[bind]] \ngesture = 'tap' # a tap\nkeys = 'a'\n[[device]]\nmatch = 'any'\n[[bind]]\ngesture = 'hold'\noff = true\n");
    let text = editor.finish().unwrap();
    let config = Config::parse(&text).unwrap();
    assert_eq!(
        (config.written.len(), config.device_tables().count(), text.contains("# theirs")),
        (2, 1, true),
        "{text}"
    );
}

#[test]
fn a_config_in_another_encoding_is_refused_with_its_line_and_a_command() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("config.toml");
    std::fs::write(&path, b"# one\n# caf\xe9\n").unwrap();
    let error = config::files::load(&path).unwrap_err().to_string();
    assert!(error.contains("line 2 is not UTF-8"), "{error}");
    let command = error.split_once("Latin-1: ").unwrap().1;
    assert!(std::process::Command::new("sh").args(["-c", command]).status().unwrap().success());
    assert_eq!(config::text_file::read(&path).unwrap(), "# one\n# café\n");
}

#[test]
fn backticks_inside_a_command_stay() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("config.toml"), "[[bind]]\ngesture = 'tap'\nshell = '''\n```\n'''\n");
    std::fs::write(&path, text).unwrap();
    assert_eq!(config::text_file::read(&path).unwrap(), text);
}

#[test]
fn a_later_device_table_does_not_hide_that_devices_are_ignored() {
    let config = "device = [{ match = 'any', ignore = true }, { match = 'pen', hidraw = true }]
        bind = [{ gesture = 'tap', keys = 'a' }]";
    assert!(config::Config::parse(config).unwrap().warnings()[0].cause.contains("its devices are ignored"));
}
