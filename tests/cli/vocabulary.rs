//! `learn`, kinetic scrolling, and a control that two devices feed.

use crate::program::{Folder, as_saved};
use test_kit::{Panel, perform};

const VEE: &str = "down 100,50; move 20,45 in 200; move 20,-45 in 200; up";
const CONFIG: &str = "# Grüße\n[[bind]]  # mine\ngesture = 'stroke'\nstroke = 'vé'\nfingers = 1\nkeys = 'a'\n# the end";

fn screen(script: &str) -> String {
    Panel::new("screen").evemu(&perform(script))
}

#[test]
fn learning_adds_to_the_config_and_changes_none_of_it() {
    for (how, bytes) in as_saved(&format!("{CONFIG}\n")) {
        let folder = Folder::new()
            .with("config", &bytes)
            .with("vee", screen(VEE))
            .with("bigger", screen(&VEE.replace("20,", "45,").replace("45 in", "80 in")));
        assert!(folder.run("check --config config").success().contains("unknown stroke"));
        let text = || config::text_file::read(&folder.0.path().join("config")).unwrap();
        let before = text();
        folder.run("learn VÉ --from vee --config config").success();
        assert!(text().starts_with(before.trim_end()), "{how}");
        assert!(folder.run("replay bigger --config config --show actions").success().contains("stroke-1-vé"), "{how}");
        assert_eq!(folder.0.path().read_dir().unwrap().count(), 3, "no draft is left behind");
    }
}

#[test]
fn learning_warns_of_a_look_alike_and_refuses_what_is_no_shape() {
    let folder = Folder::new()
        .with("vee", screen(VEE))
        .with("line", screen("down 9,9; move 80,0 in 200; up"))
        .with("broken", "[[");
    let learn = |arguments: &str| folder.run(&format!("learn {arguments}"));
    assert_eq!(
        [learn("vee --from vee --config new/config").err, learn("vee --from vee --config new/config").err],
        ["", ""]
    );
    assert!(learn("tick --from vee --config new/config").err.contains("\"tick\" is too like \"vee\""));
    learn("line --from line --config new/config").fails_with("straight line");
    learn("vee --from vee --config broken").fails_with("broken:1:");
    assert_eq!(std::fs::read_to_string(folder.0.path().join("broken")).unwrap(), "[[");
}

#[test]
fn learning_skips_what_is_too_small_and_says_so() {
    let folder = Folder::new().with(
        "mixed",
        screen(&format!(
            "down 9,50; wait 50; up; wait 500; {VEE}; wait 500; down 50,50; move 2,2 in 50; move 2,-2 in 50; up"
        )),
    );
    let outcome = folder.run("learn vee --from mixed --config config");
    assert!(
        [1, 3]
            .iter()
            .all(|touch| outcome.err.contains(&format!("touch {touch} of the recording is skipped: it is too small")))
    );
    assert!(outcome.success().starts_with("added 1 example"));
}

#[test]
fn learning_follows_links_extends_inline_lists_and_leaves_read_only_files_alone() {
    let inline = "stroke = [{ name = 'ell', points = '0,0 0,90 70,90' }]";
    let folder = Folder::new().with("vee", screen(VEE)).with("inline", inline);
    let (link, target) = (folder.0.path().join("link"), folder.0.path().join("target"));
    std::os::unix::fs::symlink("target", &link).unwrap();
    folder.run("learn vee --from vee --config link").success();
    assert!(link.is_symlink() && target.is_file());
    std::fs::set_permissions(&target, std::os::unix::fs::PermissionsExt::from_mode(0o444)).unwrap();
    folder.run("learn vee --from vee --config link").fails_with("read-only");
    folder.run("learn vee --from vee --config inline").success();
    let extended = config::files::load(&folder.0.path().join("inline")).unwrap();
    assert_eq!(extended.strokes.iter().map(|example| &example.name).collect::<Vec<_>>(), ["ell", "vee"]);
}

/// The wheel's total in millimetres of content, and the time of its last movement.
fn scrolled(script: &str) -> (f64, f64) {
    let folder = Folder::new()
        .with("config", "bind = [{ gesture = 'swipe', fingers = 2, scroll = true }]")
        .with("touch", screen(script));
    let lines = folder.run("replay touch --config config --show input --json").json();
    let units: f64 =
        lines.iter().filter_map(|line| line["input"].as_str()?.strip_prefix("wheel 0,")?.parse::<f64>().ok()).sum();
    ((units / 12.0).round(), lines.last().unwrap()["time"].as_f64().unwrap())
}

#[test]
fn a_thrown_scroll_coasts_until_it_rests_or_is_touched() {
    const THROW: &str = "down 100,20 120,20; move 0,60 in 300";
    let (distance, end) = scrolled(&format!("{THROW}; up"));
    assert_eq!((distance, (2.0..3.0).contains(&end)), (60.0 + 200.0 * 0.325, true));
    assert_eq!(scrolled(&format!("{THROW}; wait 200; up")).0, 60.0);
    let (distance, end) = scrolled(&format!("{THROW}; up; wait 200; down 9,9; wait 50; up"));
    assert!((80.0..90.0).contains(&distance) && end <= 0.5, "{distance} mm by {end} s");
}

#[test]
fn two_devices_make_one_stream_of_a_control() {
    let config = "control = [{ name = 'zoom', every = 1, keys = 'a', feed = [{ gesture = 'pinch' }, { gesture = 'drag', fingers = 3, direction = 'vertical', gain = 0.01 }] }]";
    let screen = test_kit::libinput_record(Panel::new("screen"), &perform("down 100,100 150,100; pinch 2 in 600; up"));
    let pad = test_kit::libinput_record(
        Panel::new("pad"),
        &perform("wait 200; down 20,60 40,60 60,60; move 0,-40 in 600; up"),
    );
    let folder = Folder::new().with("config", config).with("touch", format!("ndevices: 2\n{screen}{pad}"));
    let lines = folder.run("replay touch --config config --show controls --json").json();
    let mut phases: Vec<_> = lines.iter().map(|line| line["phase"].as_str().unwrap()).collect();
    phases.dedup();
    let sum: f64 = lines.iter().map(|line| line["delta"].as_f64().unwrap()).sum();
    assert!(phases == ["start", "update", "finish"] && (sum - (2f64.ln() + 0.4)).abs() < 1e-3, "{phases:?}, {sum}");
    let actions = folder.run("replay touch --config config --show actions").success();
    assert_eq!(actions.matches("keys a").count(), 1, "neither device gets to 1 alone: {actions}");
}
