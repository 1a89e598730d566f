//! `play --print` and `test`.

use crate::program::Folder;

const CONFIG: &str = "bind = [{ name = 'left', gesture = 'swipe', fingers = 3, direction = 'left', keys = 'a' }]\n";
const SWIPE: &str = "down 50%,50% 60%,50% 70%,50%\nmove -30%,0 in 200\nup\n";

#[test]
fn a_printed_script_replays_and_prints_as_itself() {
    let folder = Folder::new().with("swipe", SWIPE).with("config", CONFIG);
    let printed = folder.run("play swipe --print --panel touchpad").success();
    let folder = folder.with("recording", &printed);
    assert!(
        printed.contains("Touchpad")
            && folder.run("replay recording --config config --show actions").success().contains("left: keys a")
    );
    assert_eq!(folder.run("play recording --print").success(), printed);
}

#[test]
fn a_script_with_a_mistake_plays_nothing() {
    let folder = Folder::new().with("late", format!("{SWIPE}move 3 in 5\n")).with("first", "dwn 1,1\n");
    let outcome = folder.run("play late --print");
    assert_eq!(outcome.out, "");
    outcome.fails_with("late: line 4: \"3\" is not X,Y");
    folder.run("play first --print").fails_with("line 1: there is no step \"dwn\"");
}

#[test]
fn a_failed_case_is_shown_with_its_line() {
    let cases = format!(
        "{CONFIG}\n== right\n{SWIPE}-> left\n\n== wrong | pad --app kitty\n{SWIPE}-> nothing\n\n== taped\nreplay tape\n-> left: keys a\n"
    );
    let folder = Folder::new().with("cases", cases).with("swipe", SWIPE);
    let tape = folder.run("play swipe --print").success();
    let outcome = folder.with("tape", tape).run("test cases");
    assert!(outcome.out.starts_with("cases:9: wrong: failed\n  expected: nothing\n  got:\n    0."), "{}", outcome.out);
    assert!(outcome.out.ends_with("left: keys a\n2 passed, 1 failed\n"), "{}", outcome.out);
    outcome.fails_with("not every case");
}

#[test]
fn a_scenario_file_with_a_mistake_is_refused() {
    for (text, fault) in [
        ("bind = 3\n== a\nup\n-> nothing", "cases:1: "),
        ("== a\ndown 1,1\n-> nothing\nflick", "cases:4: there is no step"),
        ("\n== a\ndown 1,1", "cases:2: the case expects nothing"),
        ("== a | tablet\ndown 1,1\n-> nothing", "\"tablet\" describes no panel"),
        ("== a | --svg=out\ndown 1,1\n-> nothing", "cannot have --svg"),
        ("down 1,1", "there is no case"),
    ] {
        Folder::new().with("cases", text).run("test cases").fails_with(fault);
    }
}
