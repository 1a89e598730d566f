//! The package on real desktops, judged by what an application receives, what the desktop reports and what it shows.
//!
//! Each step is a test of its own, such as `gnome::actions::locking`, and has one try. The steps of one desktop share a
//! guest, but none depends on another. `make test-guests` runs them.

mod actions;
mod application;
mod bus;
mod cinnamon;
mod composing;
mod conditions;
mod film;
mod first_run;
mod following;
mod gnome;
mod gnome_buttons;
mod hyprland;
mod idle;
mod kiosk;
mod kwin;
mod lockers;
mod mapping;
mod pen;
mod picture;
mod plain_compositors;
mod playing;
mod pointers;
#[allow(dead_code, unused_imports, reason = "the kernel tests use the rest")]
#[path = "../kernel/rig/mod.rs"]
mod rig;
mod screen_keyboard;
mod session;
mod sway;
mod sway_clicks;
mod switching_off;
mod tablet;
mod touch_rules;
mod touchegg;
mod touches;
mod touchpads;
mod windows;
mod xfce;
mod xorg;

use libtest_mimic::{Arguments, Trial};
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use tablet::{Compositor, Tablet};

type Step = (&'static str, fn(&mut Tablet));

macro_rules! steps {
    ($($module:ident :: $step:ident),* $(,)?) => {
        &[$((concat!(stringify!($module), "::", stringify!($step)), $module::$step)),*]
    };
}

const ON_EVERY_DESKTOP: &[Step] = steps![
    touches::bound_gestures_leave_no_touch_down,
    touches::bindings_follow_the_focus_and_the_layout,
    idle::the_agent_sleeps,
    conditions::held_keys_choose_the_binding,
    conditions::titles_and_states_choose_the_binding,
    conditions::the_window_under_the_fingers_is_closed,
    following::a_window_moves_and_grows,
    following::a_preview_shows_what_the_lift_will_do,
    actions::each_does_its_job,
    actions::locking,
];

const WHERE_TOUCHES_ARE_CANCELLED: &[Step] = steps![
    touches::plain_touches_do_not_wait,
    touches::touches_are_held_for_x11,
    touches::killing_the_agent_leaves_no_touch_down,
    pointers::clicks_keep_touch_mode,
    pointers::clicks_allow_for_the_mouses_settings,
    windows::a_full_windows_pixels_agree,
    windows::a_subscriber_follows_its_window,
    pointers::two_screens_scaled_and_turned,
    touch_rules::an_application_gets_a_mouse,
    touch_rules::the_window_beside_it_gets_touches,
    touchpads::nothing_fires_while_a_mouse_keeps_it_off,
];

const WHERE_WORKSPACES_SLIDE: &[Step] = steps![following::workspaces_slide, following::nothing_stays_half_way];

const ON_GNOME: &[Step] = steps![
    following::the_overview_slides,
    screen_keyboard::gnomes_own_keeps_no_key_down,
    gnome_buttons::are_not_pressed_by_gestures,
    composing::text_outlasts_a_gesture,
    pen::its_hand_is_cancelled,
    gnome::without_the_extension,
    gnome::a_refused_extension_is_explained,
    mapping::gnomes_is_followed,
    gnome::a_stalled_shell_makes_no_click,
    switching_off::nothing_fires_on_a_dark_screen,
    switching_off::touch_outlasts_a_turn_in_the_dark,
    touch_rules::the_screen_as_a_touchpad_slides_the_workspace,
    first_run::by_touch_alone,
    film::of_a_slide,
];

const ON_KWIN: &[Step] = steps![
    following::the_overview_slides,
    screen_keyboard::plasmas_own_keeps_no_key_down,
    kwin::its_own_swipe_never_stays_half_way,
    mapping::kwins_is_followed,
    kwin::each_screen_has_its_own_desktop,
    kwin::a_swipe_from_a_title_bar_loses_no_tap,
    kwin::a_bound_hold_on_the_desktop_opens_nothing,
    switching_off::nothing_fires_on_a_dark_screen,
    switching_off::nothing_fires_on_a_touchscreen_that_is_off,
    touchpads::plasmas_settings_reach_the_twin,
];

const ON_SWAY: &[Step] = steps![
    following::workspaces_change_at_the_lift,
    touchegg::only_the_active_unlocked_user_is_served,
    screen_keyboard::wvkbd_keeps_no_key_down,
    sway_clicks::title_bars_are_not_clicked,
    sway_clicks::an_application_without_touch_is_not_clicked,
    switching_off::nothing_fires_on_a_dark_screen,
    switching_off::nothing_fires_on_a_touchscreen_that_is_off,
];

const ON_HYPRLAND_CONF: &[Step] = steps![hyprland::its_three_finger_drag_makes_no_click_of_a_slide];

const ON_XFCE: &[Step] = steps![
    following::workspaces_change_at_the_lift,
    mapping::xorgs_is_followed,
    switching_off::nothing_fires_on_a_touchscreen_that_is_off,
    touchpads::xorgs_settings_reach_the_twin,
    touch_rules::a_swapped_panel_is_calibrated,
];

const ON_PLAIN_COMPOSITORS: &[Step] = steps![
    touches::bound_gestures_leave_no_touch_down,
    plain_compositors::a_cancel_that_would_spoil_touch_is_not_sent,
    plain_compositors::each_action_does_its_job,
    plain_compositors::setup_offers_only_what_works,
];

const ON_LABWC: &[Step] = steps![
    switching_off::nothing_fires_on_a_dark_screen,
    plain_compositors::locking,
    touch_rules::an_application_gets_a_mouse,
    touch_rules::a_swapped_panel_is_calibrated,
    mapping::a_panel_that_udev_turns_is_not_turned_twice,
    kiosk::it_holds,
    kiosk::a_touch_wakes_the_screen_and_presses_nothing,
];

const ON_CAGE: &[Step] = steps![
    mapping::a_panel_that_udev_turns_is_not_turned_twice,
    kiosk::it_holds,
    kiosk::a_touch_wakes_the_screen_and_presses_nothing,
    playing::gtks_own_pinch_is_driven,
    playing::the_winit_example_follows
];

const DESKTOPS: &[(&dyn Compositor, &[&[Step]])] = &[
    (&gnome::Gnome, &[ON_EVERY_DESKTOP, WHERE_TOUCHES_ARE_CANCELLED, WHERE_WORKSPACES_SLIDE, ON_GNOME]),
    (&kwin::KWin, &[ON_EVERY_DESKTOP, WHERE_TOUCHES_ARE_CANCELLED, WHERE_WORKSPACES_SLIDE, ON_KWIN]),
    (&sway::Sway, &[ON_EVERY_DESKTOP, WHERE_TOUCHES_ARE_CANCELLED, ON_SWAY]),
    (&xfce::Xfce, &[ON_EVERY_DESKTOP, ON_XFCE]),
    (&hyprland::Hyprland { is_lua: true }, &[ON_EVERY_DESKTOP, WHERE_WORKSPACES_SLIDE]),
    (&hyprland::Hyprland { is_lua: false }, &[ON_EVERY_DESKTOP, WHERE_WORKSPACES_SLIDE, ON_HYPRLAND_CONF]),
    (&plain_compositors::LABWC, &[ON_PLAIN_COMPOSITORS, ON_LABWC]),
    (&plain_compositors::PHOSH, &[ON_PLAIN_COMPOSITORS, steps![plain_compositors::locking]]),
    (&plain_compositors::CAGE, &[ON_PLAIN_COMPOSITORS, ON_CAGE]),
    (&plain_compositors::WESTON, &[ON_PLAIN_COMPOSITORS]),
    (&cinnamon::Cinnamon, &[steps![cinnamon::its_own_swipe_works_after_setup]]),
];

thread_local! {
    static TABLET: RefCell<Option<Tablet>> = const { RefCell::new(None) };
}

fn take_step(compositor: &'static dyn Compositor, (name, step): Step) {
    TABLET.with_borrow_mut(|tablet| {
        let prepare = || tablet.get_or_insert_with(|| Tablet::start(compositor)).prepare_step();
        if catch_unwind(AssertUnwindSafe(prepare)).is_err() {
            session::print_logs();
            println!("The desktop is in no state for a step, so the rest are left out.");
            std::process::exit(1);
        }
        let tablet = tablet.as_mut().unwrap();
        assert_eq!(tablet.compositor.name(), compositor.name(), "each desktop needs a guest of its own");
        if let Err(failure) = catch_unwind(AssertUnwindSafe(|| step(tablet))) {
            tablet.note_failure(name);
            resume_unwind(failure);
        }
    });
}

/// Ends the guest's tests, and shows what was running, unless the result is dropped in time.
fn watch_for_a_hang() -> mpsc::Sender<()> {
    const LONGEST_STEP: Duration = Duration::from_secs(480);
    let (watch, end_of_step) = mpsc::channel();
    std::thread::spawn(move || {
        if end_of_step.recv_timeout(LONGEST_STEP) == Err(RecvTimeoutError::Timeout) {
            println!("The step hangs, so the rest are left out.");
            println!("{}", rig::shell("ps -eo etimes,stat,args --sort=etimes | head -n 20").1);
            std::process::exit(1);
        }
    });
    watch
}

fn trial(name: String, run: impl FnOnce() + Send + 'static) -> Trial {
    let timed = move || {
        let _watch = watch_for_a_hang();
        let started = Instant::now();
        run();
        print!("{} s, ", started.elapsed().as_secs());
        Ok(())
    };
    Trial::test(name, timed).with_ignored_flag(true)
}

/// Takes libtest's options, and the whole names of the steps to run.
fn main() -> std::process::ExitCode {
    let mut trials = Vec::new();
    for &(compositor, lists) in DESKTOPS {
        for &step in lists.iter().copied().flatten() {
            trials.push(trial(format!("{}::{}", compositor.name(), step.0), move || take_step(compositor, step)));
        }
    }
    trials.extend(lockers::STEPS.map(|(name, step)| trial(format!("lockers::{name}"), move || lockers::take(step))));

    let (names, options): (Vec<_>, Vec<_>) = std::env::args().partition(|word| word.contains("::"));
    trials.retain(|trial| names.is_empty() || names.iter().any(|name| name == trial.name()));
    let arguments = Arguments { test_threads: Some(1), ..Arguments::from_iter(options) };
    libtest_mimic::run(&arguments, trials).exit_code()
}
