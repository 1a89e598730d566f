//! The D-Bus service against a real, private `dbus-daemon`, played to by `replay --serve`.

mod agent;
mod calls;
mod cosmic;
mod examples;
mod failing_open;
mod ownership;
mod rig;
mod stand_ins;
mod vocabulary;
mod windows;
mod x11_actions;
