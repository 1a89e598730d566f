//! The system calls that no crate makes correctly for us. All of the program's `unsafe` is here.
#![allow(unsafe_code)]

use nix::errno::Errno;
use nix::libc::{self, c_char, c_int, uinput_abs_setup, uinput_setup};
use nix::sys::ioctl::ioctl_num_type;
use nix::{request_code_none, request_code_read, request_code_readwrite, request_code_write};
use std::ffi::CStr;
use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};

/// # Safety
/// `argument` must be what the kernel expects for `request`: a plain number, or the address of enough memory.
unsafe fn ioctl(fd: BorrowedFd, request: ioctl_num_type, argument: usize) -> io::Result<usize> {
    // SAFETY: the descriptor is open while it is borrowed, and the caller vouches for the argument.
    Ok(Errno::result(unsafe { libc::ioctl(fd.as_raw_fd(), request, argument) })? as usize)
}

fn write<T>(fd: BorrowedFd, group: u8, number: u8, value: &T) -> io::Result<()> {
    // SAFETY: the request states the value's size, and the kernel only reads that much.
    unsafe { ioctl(fd, request_code_write!(group, number, size_of::<T>()), std::ptr::from_ref(value) as usize) }
        .map(drop)
}

/// `EVIOCSCLOCKID`.
pub fn use_monotonic_clock(fd: BorrowedFd) -> io::Result<()> {
    write::<c_int>(fd, b'E', 0xa0, &libc::CLOCK_MONOTONIC)
}

/// `EVIOCGMTSLOTS`: one axis's value in every slot.
pub fn slot_values(fd: BorrowedFd, axis: u16, slots: usize) -> io::Result<Vec<i32>> {
    let mut buffer = vec![0; slots + 1];
    buffer[0] = i32::from(axis);
    // SAFETY: the request states the buffer's size, and the kernel writes no more than that.
    unsafe { ioctl(fd, request_code_read!(b'E', 0x0a, size_of_val(&buffer[..])), buffer.as_mut_ptr() as usize) }?;
    Ok(buffer.split_off(1))
}

/// `HIDIOCSFEATURE` and `HIDIOCGFEATURE`.
#[derive(Clone, Copy)]
pub enum Feature {
    Set = 6,
    Get = 7,
}

/// Exchanges a feature report, and returns the number of bytes that went across.
pub fn feature(fd: BorrowedFd, way: Feature, report: &mut [u8]) -> io::Result<usize> {
    const LONGEST_ARGUMENT: usize = (1 << 13) - 1;
    let request = request_code_readwrite!(b'H', way as u8, report.len().min(LONGEST_ARGUMENT));
    // SAFETY: the request states at most the buffer's size, and the kernel touches no more than that.
    unsafe { ioctl(fd, request, report.as_mut_ptr() as usize) }
}

/// The `UI_SET_*BIT` requests.
#[derive(Clone, Copy)]
pub enum Bits {
    EventTypes = 100,
    Keys = 101,
    RelativeAxes = 102,
    Miscellany = 104,
    Switches = 109,
    Properties = 110,
}

pub fn set_bit(fd: BorrowedFd, bits: Bits, bit: u16) -> io::Result<()> {
    // SAFETY: these requests take a plain number.
    unsafe { ioctl(fd, request_code_write!(b'U', bits as u8, size_of::<c_int>()), bit.into()) }.map(drop)
}

/// `UI_ABS_SETUP`, which also declares the axis.
pub fn set_axis(fd: BorrowedFd, axis: &uinput_abs_setup) -> io::Result<()> {
    write(fd, b'U', 4, axis)
}

/// `UI_SET_PHYS`, `UI_DEV_SETUP` and `UI_DEV_CREATE`.
pub fn create(fd: BorrowedFd, phys: &CStr, setup: &uinput_setup) -> io::Result<()> {
    // SAFETY: the request takes the address of a terminated string, which the kernel only reads.
    unsafe { ioctl(fd, request_code_write!(b'U', 108, size_of::<*const c_char>()), phys.as_ptr() as usize) }?;
    write(fd, b'U', 3, setup)?;
    // SAFETY: the request takes no argument.
    unsafe { ioctl(fd, request_code_none!(b'U', 1), 0) }.map(drop)
}

/// `UI_GET_SYSNAME`: a created device's folder in sysfs, such as `input7`.
pub fn system_name(fd: BorrowedFd) -> io::Result<String> {
    let mut name = [0u8; 64];
    // SAFETY: the request states the buffer's size, and the kernel writes no more than that.
    unsafe { ioctl(fd, request_code_read!(b'U', 44, name.len()), name.as_mut_ptr() as usize) }?;
    Ok(CStr::from_bytes_until_nul(&name).map_err(io::Error::other)?.to_string_lossy().into_owned())
}
