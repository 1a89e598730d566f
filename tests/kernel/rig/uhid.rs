//! A real kernel HID device, made through uhid.

use super::eventually;
use nix::poll::{PollFd, PollFlags, poll};
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use test_kit::hid::{HidPanel, MAXIMUM_REPORT};
use test_kit::perform;

const DESTROY: u32 = 1;
const GET_REPORT: u32 = 9;
const GET_REPORT_REPLY: u32 = 10;
const CREATE: u32 = 11;
const INPUT: u32 = 12;
const SET_REPORT: u32 = 13;
const SET_REPORT_REPLY: u32 = 14;
const EVENT_SIZE: usize = 4380;

pub struct Uhid {
    file: Arc<File>,
    panel: HidPanel,
    descriptor: Vec<u8>,
    /// The feature reports that were written to the device.
    pub features: Arc<Mutex<Vec<Vec<u8>>>>,
}

fn send(mut file: &File, kind: u32, parts: &[&[u8]]) {
    let mut event = [&kind.to_ne_bytes()[..], &parts.concat()].concat();
    event.resize(EVENT_SIZE, 0);
    // A reply may come too late for a device that is being destroyed.
    assert!(file.write_all(&event).is_ok() || matches!(kind, GET_REPORT_REPLY | SET_REPORT_REPLY));
}

impl Uhid {
    /// Besides the panel's words, `stubborn` refuses every feature report.
    pub fn plug(words: &str) -> Self {
        Self::with_descriptor(words, &HidPanel::new(words).descriptor())
    }

    pub fn with_descriptor(words: &str, descriptor: &[u8]) -> Self {
        let file = Arc::new(File::options().read(true).write(true).open("/dev/uhid").unwrap());
        let features = Arc::<Mutex<Vec<_>>>::default();
        let error = if words.contains("stubborn") { 5u16 } else { 0 };
        let device = Arc::downgrade(&file);
        let written = features.clone();
        std::thread::spawn(move || {
            let mut event = [0; EVENT_SIZE];
            while let Some(file) = device.upgrade() {
                if poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)], 100u8) != Ok(1)
                    || (&*file).read(&mut event).is_err()
                {
                    continue;
                }
                let (id, number) = (&event[4..8], event[8]);
                match u32::from_ne_bytes(event[..4].try_into().unwrap()) {
                    GET_REPORT => send(
                        &file,
                        GET_REPORT_REPLY,
                        &[
                            id,
                            &error.to_ne_bytes(),
                            &2u16.to_ne_bytes(),
                            &[number, if number == MAXIMUM_REPORT { 7 } else { 0 }],
                        ],
                    ),
                    SET_REPORT => {
                        written.lock().unwrap().push(event[12..][..event[10].into()].to_vec());
                        send(&file, SET_REPORT_REPLY, &[id, &error.to_ne_bytes()]);
                    }
                    _ => {}
                }
            }
        });
        let mut names = b"Test HID".to_vec();
        names.resize(256, 0);
        let ids = [0x1234u32, 0x5678, 1, 0].map(u32::to_ne_bytes).concat();
        send(&file, CREATE, &[&names, &(descriptor.len() as u16).to_ne_bytes(), &3u16.to_ne_bytes(), &ids, descriptor]);
        Self { file, panel: HidPanel::new(words), descriptor: descriptor.to_vec(), features }
    }

    /// The kernel sets devices up side by side, so their numbers need not be in the order of plugging.
    pub fn hidraw_node(&self) -> String {
        eventually("the device's hidraw node", || {
            let mut nodes = std::fs::read_dir("/sys/class/hidraw").ok()?.flatten();
            let own = nodes.find(|node| {
                std::fs::read(node.path().join("device/report_descriptor")).is_ok_and(|read| read == self.descriptor)
            })?;
            Some(format!("/dev/{}", own.file_name().display()))
        })
    }

    pub fn report(&self, report: &[u8]) {
        send(&self.file, INPUT, &[&(report.len() as u16).to_ne_bytes(), report]);
    }

    pub fn play(&mut self, script: &str) {
        let mut last_ms = 0;
        for moment in perform(script) {
            std::thread::sleep(Duration::from_millis(moment.ms - std::mem::replace(&mut last_ms, moment.ms)));
            for report in &self.panel.scan(&moment.fingers) {
                self.report(report);
            }
        }
    }
}

impl Drop for Uhid {
    fn drop(&mut self) {
        send(&self.file, DESTROY, &[]);
    }
}
