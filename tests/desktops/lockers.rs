//! The lockers of X11's desktops, which tell logind nothing.

use crate::rig::{Process, Reader, Touch, must, shell};
use crate::session::{self, in_session, status, until, until_status, until_words, user};
use crate::xorg::{SESSION_SCRIPT, start_in_session, start_xfce};
use std::cell::RefCell;

const COMMAND_LOG: &str = "/home/first/commands";

/// The system's bindings need no agent. The last shows that the gestures before it have been dealt with.
const SYSTEM_CONFIG: &str = "bind = [
    { gesture = 'swipe', fingers = 2, direction = 'up', keys = 'f7' },
    { gesture = 'swipe', fingers = 3, direction = 'up', keys = 'shift', on_lock_screen = true },
]";
const USER_CONFIG: &str = "bind = [
    { gesture = 'swipe', fingers = 2, direction = 'left', command = ['sh', '-c', 'echo ran >>/home/first/commands'] },
    { gesture = 'swipe', fingers = 2, direction = 'right', keys = 'f8' },
]";
const GESTURES: &str = "wait 300; down 160,100 180,100; move -40,0 in 200; up; \
    wait 300; down 160,100 180,100; move 40,0 in 200; up; \
    wait 300; down 160,100 180,100; move 0,-40 in 200; up; \
    wait 300; down 140,100 160,100 180,100; move 0,-40 in 200; up";

pub struct Locker {
    program: &'static str,
    name: &'static str,
    /// The method, with its arguments.
    lock: &'static str,
}

pub const XFCE: Locker = Locker { program: "xfce4-screensaver", name: "org.xfce.ScreenSaver", lock: "Lock" };
const OTHER_LOCKERS: [Locker; 3] = [
    Locker { program: "mate-screensaver", name: "org.mate.ScreenSaver", lock: "Lock" },
    // Budgie's is a fork of it, with the same name on the bus.
    Locker { program: "gnome-screensaver", name: "org.gnome.ScreenSaver", lock: "Lock" },
    Locker { program: "cinnamon-screensaver --hold", name: "org.cinnamon.ScreenSaver", lock: "Lock s away" },
];

impl Locker {
    fn call(&self, method: &str) -> String {
        let Self { name, .. } = self;
        in_session(&format!("busctl --user --auto-start=no call {name} /{} {name} {method}", name.replace('.', "/")))
    }

    pub fn start(&self) {
        start_in_session(self.program);
        self.until_active(false);
    }

    fn stop(&self) {
        must(&format!("kill $({} | sed -n 's/^PID=//p')", in_session(&format!("busctl --user status {}", self.name))));
        until(&format!("! {}", self.call("GetActive")));
    }

    pub fn is_active(&self) -> bool {
        shell(&self.call("GetActive")).1.contains("true")
    }

    fn ask_to_unlock(&self) {
        shell(&self.call("SetActive b false"));
    }

    #[track_caller]
    fn until_active(&self, active: bool) {
        until_words(&format!("b {active}"), || shell(&self.call("GetActive")).1);
    }

    /// Not all of them answer.
    fn ask_to_lock(&self) {
        must(&self.call(self.lock).replace(" call ", " --expect-reply=no call "));
    }

    fn lock(&self) {
        self.ask_to_lock();
        self.until_active(true);
    }

    fn lock_by_logind(&self) {
        must("loginctl lock-sessions");
        self.until_active(true);
    }

    /// logind hears nothing of it.
    pub fn unlock(&self) {
        self.ask_to_unlock();
        self.until_active(false);
    }
}

fn write_configs() {
    std::fs::write("/etc/gestured/config.toml", SYSTEM_CONFIG).unwrap();
    std::fs::write(crate::tablet::USER_CONFIG, USER_CONFIG).unwrap();
}

/// It need not be the agent's.
fn daemons_view() -> String {
    let status = status();
    format!("locked={} bindings={}", status["locked"], status["bindings"])
}

#[track_caller]
fn until_daemon(words: &str) {
    until_words(words, daemons_view);
}

fn start_agent() {
    user("systemctl --user restart gestured-agent");
}

fn kill_agent() {
    user("systemctl --user stop gestured-agent");
    until_status("bindings:2");
}

pub struct Desktop {
    touch: Touch,
    keyboard: Reader,
    /// How often the bound command should have run.
    commands: usize,
}

impl Desktop {
    fn start() -> Self {
        let touch = Touch::plug("screen");
        session::install("gestured");
        start_xfce();
        user(&format!("sh -c 'mkdir -p ~/.config/gestured; touch {COMMAND_LOG}'"));
        write_configs();
        user("systemctl --user import-environment DISPLAY XDG_CURRENT_DESKTOP");
        start_agent();
        until_status("bindings:4 grabbed:true");
        session::take_priority();
        Self { touch, keyboard: Reader::named("gestured keyboard"), commands: 0 }
    }

    #[track_caller]
    fn assert_keys(&mut self, keys: &str) {
        self.touch.play(GESTURES);
        assert_eq!(self.keyboard.keys_until("-LEFTSHIFT"), format!("{keys} +LEFTSHIFT -LEFTSHIFT").trim());
    }

    fn commands_run() -> usize {
        std::fs::read_to_string(COMMAND_LOG).unwrap().lines().count()
    }

    #[track_caller]
    fn assert_nothing_fires(&mut self) {
        until_daemon("locked=true");
        self.assert_keys("");
        assert_eq!(Self::commands_run(), self.commands);
    }

    #[track_caller]
    fn assert_all_fires(&mut self) {
        until_daemon("locked=false bindings=4");
        self.assert_keys("+F8 -F8 +F7 -F7");
        self.commands += 1;
        until_words(&self.commands.to_string(), || Self::commands_run().to_string());
    }
}

fn no_locker_is_started_by_asking(desktop: &mut Desktop) {
    desktop.assert_all_fires();
    let names = user("busctl --user list --acquired");
    assert!(!names.contains("ScreenSaver"), "{names}");
}

fn xfces_lock(desktop: &mut Desktop) {
    XFCE.start();
    XFCE.lock();
    desktop.assert_nothing_fires();
    XFCE.unlock();
    let mut application = Process::start(&in_session("stdbuf -oL xev -event keyboard -event focus"));
    application.wait_for("FocusIn");
    desktop.assert_all_fires();
    application.wait_for("F8");
    XFCE.lock_by_logind();
    desktop.assert_nothing_fires();
    XFCE.unlock();
    desktop.assert_all_fires();
    XFCE.stop();
}

fn the_agent_ends_and_starts_behind_the_lock(desktop: &mut Desktop) {
    XFCE.start();
    XFCE.lock();
    until_daemon("locked=true");
    kill_agent();
    desktop.assert_nothing_fires();

    // A locker that is slow to answer must not let the new agent say that there is no lock.
    must("pkill -STOP -xf xfce4-screensaver");
    start_agent();
    until("journalctl -o cat -n 1 -t gestured | grep -q 'found the daemon'");
    desktop.assert_nothing_fires();
    must("pkill -CONT -xf xfce4-screensaver");
    until_status("bindings:4");
    desktop.assert_nothing_fires();
    XFCE.unlock();
    desktop.assert_all_fires();

    // The first that the daemon hears of this lock is the new agent's first word.
    kill_agent();
    XFCE.lock();
    start_agent();
    until_status("bindings:4");
    desktop.assert_nothing_fires();

    // Without an agent, logind can still unlock, and the system's bindings work.
    kill_agent();
    must("loginctl unlock-sessions");
    XFCE.until_active(false);
    until_daemon("locked=false");
    desktop.assert_keys("+F7 -F7");

    // Nobody tells the daemon of the end of this lock.
    XFCE.lock_by_logind();
    desktop.assert_nothing_fires();
    XFCE.unlock();
    start_agent();
    desktop.assert_all_fires();
    XFCE.stop();
}

fn the_other_lockers(desktop: &mut Desktop) {
    for locker in OTHER_LOCKERS {
        println!("        {}", locker.program);
        locker.start();
        for lock in [Locker::lock, Locker::lock_by_logind] {
            lock(&locker);
            desktop.assert_nothing_fires();
            locker.unlock();
            desktop.assert_all_fires();
        }
        locker.stop();
    }
}

/// It needs LightDM, so the user logs in anew. It says that it is not active while the screen is locked.
fn light_locker(desktop: &mut Desktop) {
    let locker = Locker { program: "light-locker", name: "org.freedesktop.ScreenSaver", lock: "Lock" };
    let seat = "[Seat:*]\nautologin-user=first\nautologin-session=test\nsession-wrapper=/bin/sh\nxserver-command=X -extension GLX\n";
    must("loginctl enable-linger first; systemctl stop desktop; mkdir -p /usr/share/xsessions");
    until("! pgrep -x Xorg");
    std::fs::write("/etc/lightdm/lightdm.conf", seat).unwrap();
    std::fs::write("/usr/share/xsessions/test.desktop", "[Desktop Entry]\nName=Test\nExec=/tmp/xinitrc\n").unwrap();
    std::fs::write(SESSION_SCRIPT, "").unwrap();
    must("systemctl unmask display-manager; systemctl start lightdm");
    locker.start();
    let session = must("loginctl show-seat seat0 -P ActiveSession").trim().to_owned();
    start_agent();
    desktop.assert_all_fires();

    locker.ask_to_lock();
    until_status("desktop:null");
    desktop.assert_nothing_fires();

    let greeter = "loginctl show-session $(loginctl show-seat seat0 -P ActiveSession) -P Class | grep -qx greeter";
    until(&format!("{greeter} && pgrep -f lightdm-gtk-greete[r]$"));

    // Going back to the session does not unlock it, whatever a new agent hears from the locker.
    start_agent();
    must(&format!("loginctl activate {session}"));
    assert_eq!(until_words("bindings=4", daemons_view), "locked=true bindings=4");

    // This is what LightDM does after the right password.
    must(&format!("loginctl unlock-session {session}; loginctl activate {session}"));
    desktop.assert_all_fires();
}

type Step = fn(&mut Desktop);

pub const STEPS: [(&str, Step); 5] = [
    ("none_is_started_by_asking", no_locker_is_started_by_asking),
    ("xfces_lock", xfces_lock),
    ("the_agent_ends_and_starts_behind_the_lock", the_agent_ends_and_starts_behind_the_lock),
    ("those_of_mate_budgie_and_cinnamon", the_other_lockers),
    ("light_locker", light_locker),
];

thread_local! {
    static DESKTOP: RefCell<Option<Desktop>> = const { RefCell::new(None) };
}

pub fn take(step: Step) {
    DESKTOP.with_borrow_mut(|desktop| step(desktop.get_or_insert_with(Desktop::start)));
}
