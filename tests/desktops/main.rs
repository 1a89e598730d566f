//! The package on real desktops, judged by what an application receives and by what the desktop itself reports.
//!
//! `make test-desktops` runs each test in a guest of its own. `STEPS` picks the steps whose names contain it.

mod actions;
mod application;
mod composing;
mod conditions;
mod film;
mod first_run;
mod following;
mod gnome;
mod gnome_buttons;
mod hyprland;
mod idle;
mod kwin;
mod mapping;
mod pen;
mod pointers;
#[allow(dead_code, unused_imports, reason = "the kernel tests use the rest")]
#[path = "../kernel/rig/mod.rs"]
mod rig;
mod screen_keyboard;
mod session;
mod sway;
mod sway_clicks;
mod tablet;
mod touchegg;
mod touches;
mod windows;
mod xfce;
mod xorg;

use screen_keyboard::NO_KEY_LEFT_DOWN;
use std::panic::{AssertUnwindSafe, catch_unwind};
use tablet::{Compositor, Tablet};

type Step = (&'static str, fn(&mut Tablet));

const ON_EVERY_DESKTOP: [Step; 9] = [
    ("bound gestures leave no touch down", touches::bound_gestures_leave_no_touch_down),
    ("bindings follow the focus and the layout", touches::bindings_follow_the_focus_and_the_layout),
    ("the agent sleeps", idle::the_agent_sleeps),
    ("conditions: held keys", conditions::held_keys_choose_the_binding),
    ("conditions: titles and states", conditions::titles_and_states_choose_the_binding),
    ("conditions: the window under the fingers", conditions::the_window_under_the_fingers_is_closed),
    ("following: a window", following::a_window_moves_and_grows),
    ("following: a preview", following::a_preview_shows_what_the_lift_will_do),
    ("each action does its job", actions::each_does_its_job),
];

const WHERE_TOUCHES_ARE_CANCELLED: [Step; 8] = [
    ("plain touches do not wait", touches::plain_touches_do_not_wait),
    ("touches are held for X11", touches::touches_are_held_for_x11),
    ("killing the agent leaves no touch down", touches::killing_the_agent_leaves_no_touch_down),
    ("clicks keep touch mode", pointers::clicks_keep_touch_mode),
    ("clicks allow for the mouse's settings", pointers::clicks_allow_for_the_mouses_settings),
    ("a full window's pixels agree", windows::a_full_windows_pixels_agree),
    ("a subscriber follows its window", windows::a_subscriber_follows_its_window),
    ("two screens, scaled and turned", pointers::two_screens_scaled_and_turned),
];

const SLIDE: Step = ("following: the workspaces slide", following::workspaces_slide);
const OVERVIEW: Step = ("following: the overview slides", following::the_overview_slides);
const DEATHS: Step = ("following: nothing stays half way", following::nothing_stays_half_way);
const AT_THE_LIFT: Step = ("following: at the lift", following::workspaces_change_at_the_lift);

const LAST: [Step; 1] = [("locking", actions::locking)];

const FILM: &str = "film";
const MAPPING: &str = "the desktop's mapping is followed";

/// A desktop that keeps the daemon waiting more often than this is not merely slow.
const MOST_STALLS: usize = 6;

fn is_wanted(step: &str) -> bool {
    let steps = std::env::var("STEPS").unwrap_or_default();
    steps.split(',').any(|wanted| if step == FILM { wanted == FILM } else { step.contains(wanted) })
}

/// What the daemon has given up waiting for since its log had so many of these lines.
fn stalls(known: usize) -> Vec<String> {
    let log = rig::shell("journalctl --sync; journalctl -o cat -u gestured").1;
    log.lines().filter_map(|line| Some(line.split_once("desktop fault: ")?.1.to_owned())).skip(known).collect()
}

fn run(compositor: &'static dyn Compositor, first_steps: &[Step], own_steps: &[Step]) {
    let started = std::time::Instant::now();
    let mut tablet = Tablet::start(compositor);
    let cancelling = if compositor.cancels() { &WHERE_TOUCHES_ARE_CANCELLED[..] } else { &[] };
    let steps = first_steps.iter().chain(&ON_EVERY_DESKTOP).chain(cancelling).chain(own_steps).chain(&LAST);
    let mut failed = Vec::new();
    for (name, step) in steps.filter(|(name, _)| is_wanted(name)) {
        let say = |remark: &str| println!("{:4} s  {}: {name}{remark}", started.elapsed().as_secs(), compositor.name());
        say("");
        loop {
            let known = stalls(0).len();
            if catch_unwind(AssertUnwindSafe(|| step(&mut tablet))).is_ok() {
                break;
            }
            tablet.tell_of_failure();
            let stall = stalls(known).pop();
            tablet.start_afresh();
            // The daemon's patience is for real processors. A step in which it ran out has not been tried.
            match stall {
                Some(stall) if known < MOST_STALLS => say(&format!(": the emulated desktop stalled: {stall}")),
                _ => break failed.push(name),
            }
        }
    }
    assert!(failed.is_empty(), "{failed:?}");
}

#[test]
#[ignore = "needs the guest"]
fn on_gnome() {
    run(
        &gnome::Gnome,
        &[("the first run", first_run::by_touch_alone)],
        &[
            SLIDE,
            OVERVIEW,
            DEATHS,
            (NO_KEY_LEFT_DOWN, screen_keyboard::gnomes_own),
            ("the Shell's buttons are not pressed", gnome_buttons::are_not_pressed_by_gestures),
            ("composed text outlasts a gesture", composing::text_outlasts_a_gesture),
            ("a pen's hand is cancelled", pen::its_hand_is_cancelled),
            ("without the extension", gnome::without_the_extension),
            ("a refused extension is explained", gnome::a_refused_extension_is_explained),
            (MAPPING, mapping::on_gnome),
            (FILM, film::of_a_slide),
        ],
    );
}

#[test]
#[ignore = "needs the guest"]
fn on_kwin() {
    run(
        &kwin::KWin,
        &[],
        &[
            SLIDE,
            OVERVIEW,
            DEATHS,
            (NO_KEY_LEFT_DOWN, screen_keyboard::plasmas_own),
            ("its own swipe", kwin::its_own_swipe_never_stays_half_way),
            (MAPPING, mapping::on_kwin),
        ],
    );
}

#[test]
#[ignore = "needs the guest"]
fn on_sway() {
    run(
        &sway::Sway,
        &[],
        &[
            AT_THE_LIFT,
            ("Touchégg's clients", touchegg::only_the_active_unlocked_user_is_served),
            (NO_KEY_LEFT_DOWN, screen_keyboard::wvkbd),
            ("title bars are not clicked", sway_clicks::title_bars_are_not_clicked),
            ("an application without touch", sway_clicks::holding_spares_an_application_without_touch),
        ],
    );
}

#[test]
#[ignore = "needs the guest"]
fn on_xorg() {
    xorg::run();
}

#[test]
#[ignore = "needs the guest"]
fn on_xfce() {
    run(&xfce::Xfce, &[], &[AT_THE_LIFT]);
}

#[test]
#[ignore = "needs the newest guest"]
fn on_hyprland() {
    run(&hyprland::Hyprland { is_lua: true }, &[], &[SLIDE, DEATHS]);
}

#[test]
#[ignore = "needs the newest guest"]
fn on_hyprland_conf() {
    run(&hyprland::Hyprland { is_lua: false }, &[], &[SLIDE]);
}
