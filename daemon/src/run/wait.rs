//! Waits for the next thing to do.
//!
//! A turn of calloop takes half a dozen system calls, which is more than a frame's whole work. So the devices are
//! waited for here, beside calloop's own descriptor, which stands for every other source. calloop's timers do not
//! show on that descriptor: use a timerfd instead.

use libgesture::SurfaceId;
use rustix::event::Timespec;
use rustix::event::epoll::{self, CreateFlags, Event, EventData, EventFlags};
use rustix::io::{Errno, Result};
use std::os::fd::{BorrowedFd, OwnedFd};
use std::time::Duration;

/// Above every device's id.
const OTHER_SOURCES: u64 = u64::MAX;

pub enum Ready {
    Device(SurfaceId),
    OtherSources,
}

pub struct Waiter {
    epoll: OwnedFd,
}

impl Waiter {
    pub fn new(other_sources: BorrowedFd) -> Result<Self> {
        let epoll = epoll::create(CreateFlags::CLOEXEC)?;
        epoll::add(&epoll, other_sources, EventData::new_u64(OTHER_SOURCES), EventFlags::IN)?;
        Ok(Self { epoll })
    }

    /// It is watched until it is closed.
    pub fn watch(&self, id: SurfaceId, device: BorrowedFd) -> Result<()> {
        epoll::add(&self.epoll, device, EventData::new_u64(id.0.into()), EventFlags::IN)
    }

    pub fn unwatch(&self, device: BorrowedFd) {
        let _ = epoll::delete(&self.epoll, device);
    }

    /// `None` if the time is up. When several are ready, the kernel has them take turns.
    #[inline]
    pub fn wait(&self, timeout: Option<Duration>) -> Result<Option<Ready>> {
        // A longer wait would need a newer system call.
        const LONGEST: Duration = Duration::from_secs(86_400);
        let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout.min(LONGEST)).ok());
        let mut events = [Event { flags: EventFlags::empty(), data: EventData::new_u64(OTHER_SOURCES) }];
        match epoll::wait(&self.epoll, &mut events, timeout.as_ref()) {
            Ok(0) | Err(Errno::INTR) => Ok(None),
            Ok(_) => Ok(Some(match u32::try_from(events[0].data.u64()) {
                Ok(id) => Ready::Device(SurfaceId(id)),
                Err(_) => Ready::OtherSources,
            })),
            Err(error) => Err(error),
        }
    }
}
