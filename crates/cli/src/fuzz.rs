//! What the targets in `tools/fuzz/` call. Each takes any bytes, and panics only if the program is at fault.

use crate::commands::replay::Player;
use config::{Config, Withdraw};
use engine::{Auditor, BUSY_BINDINGS, Engine, Input, Place, onlooker};
use mtdev_compat::{Axis, Capabilities, Event, code};
use protocol::device::Description;
use recording::Recording;
use std::time::Duration;

thread_local! {
    static BUSY: Config = Config::parse(BUSY_BINDINGS).unwrap_or_else(|error| panic!("{}", error.cause));
}

fn busy_engine(withdraw: Withdraw, watched: bool) -> Engine {
    let mut engine = Engine::new(Config { withdraw: Some(withdraw), ..BUSY.with(Config::clone) });
    if watched {
        engine.change(&mut (), |changes, ()| changes.add_layer(onlooker(true)));
    }
    engine
}

/// A recording in any format.
pub fn recording(bytes: &[u8]) {
    if let Ok(recording) = Recording::new(std::io::Cursor::new(bytes.to_vec()), None) {
        let mut auditor = Auditor::for_any_device();
        let _ = Player::default().play(recording, &mut busy_engine(Withdraw::Auto, true), &mut auditor);
        assert!(auditor.holds_no_key());
    }
}

/// Finger movements. Only the first frames are made, since one step may last a day.
pub fn script(bytes: &[u8]) {
    let mut panel = play::Panel::new("screen");
    if let Ok(script) = play::Script::parse(&String::from_utf8_lossy(bytes), panel.size_mm) {
        recording(panel.evemu(&script.perform().take(500).collect::<Vec<_>>()).as_bytes());
    }
}

/// A HID descriptor and then reports, divided by the byte 0xfe.
pub fn hid(bytes: &[u8]) {
    let mut parts = bytes.split(|&byte| byte == 0xfe);
    let Some(Ok(descriptor)) = parts.next().map(hid_parser::Descriptor::parse) else { return };
    let Some(mut digitizer) = hid_parser::Digitizer::new(&descriptor, 0, 0) else { return };
    for (ms, report) in (0..).step_by(7).zip(parts) {
        let _ = digitizer.push(Duration::from_millis(ms), report);
    }
    digitizer.advance(Duration::from_secs(1 << 30));
    assert_eq!(digitizer.deadline(), None);
}

/// A config file.
pub fn config(bytes: &[u8]) {
    if let Ok(config) = Config::parse(&String::from_utf8_lossy(bytes)) {
        config.warnings();
        Engine::new(config);
    }
}

/// Another program's config. Whatever is imported must be a valid config of ours.
pub fn import(bytes: &[u8]) {
    if let Ok(imported) = import::convert(&String::from_utf8_lossy(bytes), None) {
        assert_eq!(Config::parse(&imported.config).err().map(|error| error.cause), None);
    }
}

/// One byte chooses the device. Each further pair is an event or a jump of the clock.
pub fn engine(bytes: &[u8]) {
    let [choice, steps @ ..] = bytes else { return };
    let mut engine = busy_engine(if choice & 128 == 0 { Withdraw::Hold } else { Withdraw::Cancel }, choice & 64 == 0);
    let mut auditor = Auditor::for_any_device();
    let Ok(id) = engine.add_device(
        Description { capabilities: device(*choice), ..Description::default() },
        Place::default(),
        &mut auditor,
    ) else {
        return;
    };
    engine.handle(Input::Twin(id, engine.wanted_twin(id, true).as_ref()), &mut ());
    let mut time = Duration::from_secs(1000);
    for step in steps.chunks_exact(2) {
        let (what, amount) = (step[0] % 16, step[1]);
        let value = match amount {
            254 => i32::MIN,
            255 => i32::MAX,
            _ => i32::from(amount) * 10 - 200,
        };
        let event = match what {
            0 | 1 => Event::abs(code::ABS_MT_POSITION_X, value),
            2 | 3 => Event::abs(code::ABS_MT_POSITION_Y, value),
            4 => Event::abs(code::ABS_MT_SLOT, i32::from(amount % 8) - 1),
            5 => Event::abs(code::ABS_MT_TRACKING_ID, i32::from(amount % 5) - 1),
            6 if amount % 4 == 0 => Event::abs(code::ABS_MT_BLOB_ID, i32::from(amount % 3)),
            6 => Event::abs(code::ABS_MT_TOUCH_MAJOR, value),
            7 => Event::key(0x140 + u16::from(amount % 16), amount >= 128),
            8 => Event::SYN_MT_REPORT,
            9 => Event { code: u16::from(amount % 4), ..Event::SYN_REPORT },
            _ => Event::SYN_REPORT,
        };
        time = match (what, amount) {
            (10, 0..128) => time.saturating_sub(Duration::from_millis(amount.into()) * u32::from(amount)),
            (10, _) => time + Duration::from_secs(1 << (amount % 24)),
            (11.., _) => time + Duration::from_micros(u64::from(amount).pow(2) * 10),
            _ => time,
        };
        engine.handle(Input::Event(id, time, event), &mut auditor);
    }
    engine.handle(Input::Unplugged(id), &mut auditor);
    engine.handle(Input::Time(Duration::from_secs(1 << 50)), &mut auditor);
    assert!(auditor.holds_no_key() && auditor.holds_no_touch() && engine.deadline().is_none());
}

fn device(choice: u8) -> Capabilities {
    let mut device = Capabilities::default();
    let axis = [Axis::new(0, 2000, 10), Axis::new(0, 2000, 0), Axis::new(5, 5, 1), Axis::new(i32::MIN, i32::MAX, 1)];
    device.set_axis(code::ABS_MT_POSITION_X, axis[usize::from(choice % 4)]);
    device.set_axis(code::ABS_MT_POSITION_Y, axis[0]);
    device.set_axis(code::ABS_MT_TOUCH_MAJOR, Axis::new(0, 255, 0));
    if choice & 4 != 0 {
        device.set_axis(code::ABS_MT_SLOT, Axis::new(0, 4, 0));
    }
    if choice & 32 != 0 {
        device.set_code(code::EV_KEY, code::BTN_TOUCH);
    }
    if choice & 12 != 0 {
        device.set_axis(code::ABS_MT_TRACKING_ID, Axis::new(0, 0xffff, 0));
    }
    device.set_property(if choice & 16 == 0 { code::INPUT_PROP_DIRECT } else { code::INPUT_PROP_POINTER });
    device
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Default::default() })]
        #[test]
        fn a_device_gone_mad_leaves_nothing_stuck(bytes in prop::collection::vec(any::<u8>(), 0..800)) {
            super::engine(&bytes);
        }
    }

    /// The folders of `tools/fuzz/seeds` hold a start for each target, and every input that once failed.
    #[test]
    fn the_seeds_pass() {
        let seeds = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tools/fuzz/seeds");
        for folder in seeds.read_dir().unwrap().map(Result::unwrap) {
            let target = match folder.file_name().to_str() {
                Some("config") => super::config,
                Some("import") => super::import,
                Some("engine") => super::engine,
                Some("script") => super::script,
                Some("hid") => super::hid,
                _ => super::recording,
            };
            for file in folder.path().read_dir().unwrap() {
                target(&std::fs::read(file.unwrap().path()).unwrap());
            }
        }
    }
}
