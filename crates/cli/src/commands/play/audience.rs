//! Waits until the desktop has opened a new device, since touches before that reach nobody.

use daemon::devices::VirtualDevice;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(5);
/// A compositor sets a device up after it has opened it, and the daemon may be making a twin.
const SETTLING: Duration = Duration::from_millis(500);
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// These open every device, and show no touch to anyone.
const GO_BETWEENS: [&str; 5] = ["systemd", "(udev-worker)", "udevd", "seatd", "gestured"];

pub fn wait_for_readers(device: &VirtualDevice) {
    let began = Instant::now();
    let mut unread_at = began;
    while unread_at.elapsed() < SETTLING {
        if began.elapsed() > PATIENCE {
            return tracing::warn!("no desktop has been seen to open the device; playing all the same");
        }
        let nodes = nodes_of(device);
        if !device.is_announced() || nodes.is_empty() || !nodes.iter().all(|node| is_read(node)) {
            unread_at = Instant::now();
        }
        std::thread::sleep(BETWEEN_LOOKS);
    }
}

fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = std::fs::DirEntry> {
    folder.as_ref().read_dir().into_iter().flatten().flatten()
}

/// The device's own node, and its twin's.
fn nodes_of(device: &VirtualDevice) -> Vec<PathBuf> {
    let is_node = |name: &String| name.starts_with("event");
    let names = |folder: &Path| {
        entries(folder).filter_map(|entry| entry.file_name().into_string().ok()).filter(is_node).collect::<Vec<_>>()
    };
    let own = names(device.sysfs());
    let is_twin = |name: &String| {
        let phys = std::fs::read_to_string(format!("/sys/class/input/{name}/device/phys")).unwrap_or_default();
        own.iter().any(|original| phys.trim() == format!("gestured/{original}"))
    };
    let twins = names("/sys/class/input".as_ref()).into_iter().filter(is_twin);
    twins.chain(own.iter().cloned()).map(|name| Path::new("/dev/input").join(name)).collect()
}

fn is_read(node: &Path) -> bool {
    entries("/proc").any(|process| {
        let name = std::fs::read_to_string(process.path().join("comm")).unwrap_or_default();
        let mut files = entries(process.path().join("fd"));
        !GO_BETWEENS.iter().any(|known| name.starts_with(known))
            && files.any(|file| file.path().read_link().is_ok_and(|target| target == node))
    })
}
