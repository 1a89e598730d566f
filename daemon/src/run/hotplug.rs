//! Keeps the open devices in step with the ones that are plugged in.

use super::inputs::Inputs;
use super::live_sink::Pipeline;
use crate::background::Background;
use crate::devices::{self, Candidate, EvdevNode, HidrawNode, Monitor, Node};
use anyhow::Context;
use calloop::generic::{Generic, NoIoDrop};
use calloop::{Interest, LoopHandle, Mode, PostAction};
use config::Plain;
use std::io;
use std::path::PathBuf;
use std::thread::JoinHandle;

type Woken = (Candidate, HidrawNode);

/// Devices are known by their sysfs paths.
pub struct Hotplug {
    /// Devices that could not be opened, which is reported once.
    refused: Vec<PathBuf>,
    /// HID devices that are exchanging feature reports. A silent one takes seconds.
    waking: Vec<PathBuf>,
    background: Background<Woken>,
    /// Threads that put devices back into their mouse mode, which can take seconds too.
    restoring: Vec<JoinHandle<()>>,
}

impl Hotplug {
    /// `on_udev` is told whether a [`scan`](Self::scan) could find anything new.
    pub fn listen<T: 'static>(
        events: &LoopHandle<'static, T>,
        on_udev: fn(&mut T, bool),
        on_woken: fn(&mut T, Woken),
    ) -> anyhow::Result<Self> {
        let monitor = Generic::new(Monitor::new().context("cannot listen to udev")?, Interest::READ, Mode::Level);
        let on_change = move |_, monitor: &mut NoIoDrop<Monitor>, owner: &mut T| {
            on_udev(owner, monitor.has_news());
            Ok(PostAction::Continue)
        };
        events.insert_source(monitor, on_change).map_err(|error| error.error)?;
        Ok(Self {
            refused: Vec::new(),
            waking: Vec::new(),
            restoring: Vec::new(),
            background: Background::new(events, on_woken)?,
        })
    }

    pub fn scan(&mut self, inputs: &mut Inputs, pipeline: &mut Pipeline) {
        let candidates = match devices::scan(pipeline.engine.setup().system_config()) {
            Ok(candidates) => candidates,
            Err(error) => return tracing::warn!("cannot list devices: {error}"),
        };
        let is_wanted = |sysfs: &PathBuf| candidates.iter().any(|candidate| candidate.sysfs == *sysfs);
        self.restore_mouse_modes(inputs.close_where(|origin| !is_wanted(&origin.sysfs), pipeline));
        self.waking.retain(is_wanted);
        let refused = std::mem::take(&mut self.refused);
        for candidate in candidates {
            let is_known = inputs.update(&candidate, pipeline) || self.waking.contains(&candidate.sysfs);
            if !is_known && let Err(error) = self.open(&candidate, inputs, pipeline) {
                if !refused.contains(&candidate.sysfs) {
                    tracing::warn!("\"{}\": {}", Plain(&candidate.name), devices::cannot_open(&candidate.node, error));
                }
                self.refused.push(candidate.sysfs);
            }
        }
    }

    fn restore_mouse_modes(&mut self, nodes: Vec<HidrawNode>) {
        self.restoring.retain(|thread| !thread.is_finished());
        let restore = |node: HidrawNode| std::thread::Builder::new().spawn(move || node.restore_mouse_mode()).ok();
        self.restoring.extend(nodes.into_iter().filter_map(restore));
    }

    /// Leaves every device as the kernel alone can use it.
    pub fn stop(mut self, inputs: &mut Inputs, pipeline: &mut Pipeline) {
        self.restore_mouse_modes(inputs.close_where(|_| true, pipeline));
        self.restoring.into_iter().for_each(|thread| _ = thread.join());
    }

    fn open(&mut self, candidate: &Candidate, inputs: &mut Inputs, pipeline: &mut Pipeline) -> io::Result<()> {
        let Some(hid) = &candidate.hid else {
            return inputs.adopt(candidate.clone(), Node::Evdev(EvdevNode::open(&candidate.node)?), pipeline);
        };
        let (mut node, origin) = (HidrawNode::open(&candidate.node, hid.clone())?, candidate.clone());
        let restoring = std::mem::take(&mut self.restoring);
        self.background.run_apart(move || {
            restoring.into_iter().for_each(|thread| _ = thread.join());
            node.wake();
            (origin, node)
        })?;
        self.waking.push(candidate.sysfs.clone());
        Ok(())
    }

    pub fn adopt_woken(&mut self, (candidate, node): Woken, inputs: &mut Inputs, pipeline: &mut Pipeline) {
        let still_wanted = self.waking.extract_if(.., |sysfs| *sysfs == candidate.sysfs).count() > 0;
        let path = candidate.node.clone();
        if still_wanted && let Err(error) = inputs.adopt(candidate, Node::Hidraw(node), pipeline) {
            tracing::warn!("{}", devices::cannot_open(&path, error));
        }
    }
}
