//! How long a change of config or focus keeps the daemon's loop from the touches.

use config::Config;
use engine::{Changes, Engine, Place, Rules, Session};
use protocol::desktop::DesktopState;
use protocol::device::Description;
use std::sync::Arc;
use std::time::Instant;
use test_kit::Panel;

type Change = Box<dyn FnOnce(&mut Changes) -> Option<Arc<Rules>>>;

/// A third each are for an application, for an area, and switch a gesture off.
fn config(bindings: usize) -> Config {
    let binding = |number: usize| {
        let (gesture, fingers) = (["swipe", "pinch", "rotate", "tap", "hold"][number % 5], 2 + number / 15 % 100);
        let rest = match number % 3 {
            0 => format!("app = 'app-{number}*'\nkeys = 'a'"),
            1 => format!(
                "area = [0, 0, 1, 0.{}]\noff = {}",
                50_000 + number,
                if number.is_multiple_of(2) { "true" } else { "false\nkeys = 'a'" }
            ),
            _ => format!("device = 'panel {number}'\noff = true"),
        };
        format!("[[bind]]\ngesture = '{gesture}'\nfingers = {fingers}\n{rest}\n")
    };
    Config::parse(&(0..bindings).map(binding).collect::<String>()).unwrap()
}

fn set_session(session: Session) -> Change {
    Box::new(|changes| {
        let old_rules = changes.setup().session().rules.clone();
        changes.set_session(session);
        old_rules
    })
}

/// The median milliseconds of a focus change, a reload and a user's reload, without what other threads do.
fn stalls(bindings: usize) -> [f64; 3] {
    let mut engine = Engine::new(config(bindings));
    let description = Description { capabilities: Panel::new("screen").capabilities(), ..Description::default() };
    engine.add_device(description, Place::default(), &mut ()).unwrap();
    let mut median = |prepare: &dyn Fn(usize) -> Change| {
        let time = |round| {
            let change = prepare(round);
            let started = Instant::now();
            let _freed_later = engine.change(&mut (), |changes, ()| change(changes));
            started.elapsed()
        };
        let mut times: Vec<_> = (0..9).map(time).collect();
        times.sort();
        times[4].as_secs_f64() * 1e3
    };
    [
        median(&|round| {
            let desktop = DesktopState { app: Some(format!("app-{round}")), ..DesktopState::default() }.into();
            set_session(Session { desktop, ..Session::default() })
        }),
        median(&|_| {
            let rules = Rules::new(config(bindings));
            Box::new(|changes| Some(changes.set_system_rules(rules).into()))
        }),
        median(&|_| {
            let rules = Some(Arc::new(Rules::of_user(config(bindings))));
            set_session(Session { rules, ..Session::default() })
        }),
    ]
}

pub fn measure() {
    println!("\n{:<40}{:>9}{:>9}{:>8}", "ms on the loop, with 10000 bindings", "a tenth", "all", "growth");
    let changes = ["a focus change", "a reload", "as many again from a user"];
    for ((change, few), many) in changes.into_iter().zip(stalls(1000)).zip(stalls(10_000)) {
        println!("{change:<40}{few:>9.2}{many:>9.2}{:>7.1}×", many / few);
    }
}
