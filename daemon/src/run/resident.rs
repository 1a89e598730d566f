//! Keeps the daemon in memory, so that a touch never waits for the disk.

use nix::sys::mman::{MlockAllFlags, mlock, mlockall};
use nix::sys::resource::{RLIM_INFINITY, Resource, getrlimit};
use std::ffi::c_void;
use std::ptr::NonNull;

pub fn lock_memory() {
    // Under a limit, a later allocation could fail. The service has none.
    if !getrlimit(Resource::RLIMIT_MEMLOCK).is_ok_and(|(limit, _)| limit == RLIM_INFINITY) {
        return tracing::debug!("the daemon's pages may be swapped out, because its locked memory is limited");
    }
    // A page is locked once it has been used, so that code which never runs takes no memory.
    let once_used = MlockAllFlags::from_bits_retain(nix::libc::MCL_ONFAULT);
    if let Err(error) = mlockall(MlockAllFlags::MCL_CURRENT | MlockAllFlags::MCL_FUTURE | once_used) {
        return tracing::warn!("cannot keep the daemon in memory: {error}");
    }
    // The first gesture of each kind runs code that has not run before, so our own code is read in now.
    for (start, length) in own_mappings() {
        // SAFETY: locking neither reads nor changes the memory, and the kernel has just listed it as mapped.
        #[allow(unsafe_code, reason = "a system call")]
        let _ = unsafe { mlock(start, length) };
    }
}

fn own_mappings() -> Vec<(NonNull<c_void>, usize)> {
    let program = std::env::current_exe().unwrap_or_default();
    let range = |line: &str| {
        let (start, end) = line.split_once(' ')?.0.split_once('-')?;
        let [start, end] = [start, end].map(|address| usize::from_str_radix(address, 16).ok());
        Some((NonNull::new(std::ptr::without_provenance_mut(start?))?, end? - start?))
    };
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap_or_default();
    maps.lines().filter(|line| line.ends_with(&*program.to_string_lossy())).filter_map(range).collect()
}
