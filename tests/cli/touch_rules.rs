//! What `check` says of `[[touch]]` tables, the keys for kiosks, and `config.d`.

use crate::program::{Folder, Outcome};

fn check(config: &str) -> Outcome {
    Folder::new().with("config", config).run("check config")
}

#[test]
fn rules_that_leave_neither_a_touch_nor_a_way_back_are_refused() {
    let halves =
        "touch = [{ area = [0, 0, 0.5, 1], becomes = 'nothing' }, { area = [0.5, 0, 1, 1], becomes = 'gesture-only' }]";
    let in_mode =
        |mode: &str| format!("escape = false\nmode = [{{ {mode} }}]\ntouch = [{{ mode = 'a', becomes = 'nothing' }}]");
    check(&format!("escape = false\n{halves}")).fails_with("config:2: this [[touch]] leaves no touch");
    check(&in_mode("name = 'a'")).fails_with("config:3: this [[touch]] leaves no touch");
    assert!(check(halves).success().contains("only holding both top corners"));
    check(&in_mode("name = 'a', timeout_ms = 9000")).success();
    check(&format!("escape = false\n{}", halves.replace("[0.5", "[0.6"))).success();
}

#[test]
fn bad_values_are_told_with_their_line() {
    for (table, fault) in [
        ("[[touch]]\nbecomes = 'nothin'", "config:2: unknown becomes"),
        ("[[touch]]\narea = [0, 0, 1, 1]", "config:1: \"becomes\" is missing"),
        ("[[touch]]\nbecomes = 'nothing'\nclass = []", "config:3: \"class\" must be"),
        ("[[touch]]\nbecomes = 'nothing'\nbeyond_fingers = 1.5", "config:3: \"beyond_fingers\" must be a whole"),
        ("[[touch]]\nbecomes = 'mouse'\ndevice = 'touchpad'", "only a touchscreen's"),
        ("[[device]]\nmatch = 'any'\ncorrection = [1, 1, 0, 1, 1, 0]", "config:3: \"correction\" must be"),
        ("[[bind]]\ngesture = 'swipe'\ncount = 2\nkeys = 'a'", "config:3: \"count\" needs"),
        ("[[bind]]\ngesture = 'tap'\nblock = true\nkeys = 'a'", "no other action"),
        ("[[bind]]\ngesture = 'tap'\nblock = true\nobserve = true", "cannot block"),
    ] {
        check(table).fails_with(fault);
    }
}

#[test]
fn the_files_of_config_d_follow_in_order_and_are_named_in_errors() {
    let folder = Folder::new().with("config", "mode = [{ name = 'a' }]\n").with("tap", "down 9,9; wait 50; up");
    std::fs::create_dir(folder.0.path().join("config.d")).unwrap();
    let tap = folder.run("play tap --print").success();
    let folder = (folder.with("tap", tap))
        .with("config.d/2.toml", "touch = [{ becomes = 'nothing', area = [0, 0, 0.5, 1] }]")
        .with(
            "config.d/1.toml",
            "touch = [{ becomes = 'touchpad', area = [0, 0, 0.1, 0.1] }, { mode = 'a', becomes = 'touch' }]",
        )
        .with("config.d/3.toml.orig", "[[");
    assert_eq!(folder.run("replay tap --config config --show desktop --json").json()[0]["as"], "touchpad");
    assert_eq!(folder.run("check config --json").json().len(), 3);
    let outcome = folder.with("config.d/3.toml", "\nescape = 7").run("check config --json");
    assert!(outcome.out.contains(r#""file":"config.d/3.toml","ok":false"#), "{}", outcome.out);
    outcome.fails_with("config.d/3.toml:2: ");
}
