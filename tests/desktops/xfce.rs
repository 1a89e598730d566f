//! Xorg with Xfce's window manager and locker, as a tablet like the others.

use crate::lockers::XFCE;
use crate::rig::{must, shell};
use crate::session::{in_session, user};
use crate::tablet::Compositor;
use crate::xorg;

/// X11's own tools under the names of Wayland's, and in their words. A touch shows as the button that it presses.
const WEV: &str = r#"#!/bin/sh
(xdotool search --sync --name 'Event Tester' set_window --class wev windowunmap --sync windowmap) &
stdbuf -oL xev -geometry 500x400 -event keyboard -event button | sed -un '
    /^ButtonPress/{n; s/.*, (\([0-9-]*\),\([0-9-]*\)), root.*/[1: wl_touch] down: x, y: \1, \2/p}
    s/^ButtonRelease.*/[1: wl_touch] up/p
    s/^KeyPress.*/[2: wl_keyboard] key (pressed)/p; s/.*keysym 0x[0-9a-f]*, \([^)]*\)).*/sym: \1/p'"#;
const FOOT: &str = r#"#!/bin/sh
class=foot
while case $1 in --app-id=*) class=${1#*=} ;; --*) ;; *) false ;; esac; do shift; done
exec xterm -class "$class" -geometry 40x10 -e "$@""#;
const STATE: &str = r#"
window=$(xdotool getactivewindow 2>/dev/null)
here=$(xdotool get_desktop)
count=0
for other in $(xprop -root _NET_CLIENT_LIST | grep -o '0x[0-9a-f]*'); do
    xwininfo -id $other | grep -q IsViewable && count=$((count + 1))
done
set -- $(xwininfo -id "${window:-0x1}" 2>/dev/null | sed -En 's/^ *(Absolute upper-left .|Width|Height): *//p') 0 0 0 0
says() { "$@" >/dev/null 2>&1 && echo true || echo false; }
has() { xprop "$1" ${4:-} "$2" 2>/dev/null | grep -q "$3"; }
echo app=$(xprop -id "${window:-1}" WM_CLASS 2>/dev/null | cut -sd'"' -f4) \
    title=$(xdotool getwindowname "${window:-1}" 2>/dev/null | tr ' ' _) \
    window=$1,$2,$3,$4 screen=0,0,800,600 \
    workspace=$((here + 1)) windows=$count filled=$(says test $3 -gt 770) \
    fullscreen=$(says has -id _NET_WM_STATE FULLSCREEN "${window:-1}") \
    half=$(test $3 -gt 370 -a $3 -le 400 && { test $1 -lt 20 && echo left || echo right; }) \
    desktop_shown=$(says has -root _NET_SHOWING_DESKTOP '= 1') \
    applications=$(says xdotool search --onlyvisible --class xfce4-appfinder)
"#;

pub fn provide_tools() {
    for (name, text) in [("wev", WEV), ("foot", FOOT), ("x11-state", STATE)] {
        std::fs::write(format!("/usr/local/bin/{name}"), text).unwrap();
    }
    must("chmod +x /usr/local/bin/*");
}

pub struct Xfce;

impl Compositor for Xfce {
    fn name(&self) -> &'static str {
        "xfce"
    }

    fn process(&self) -> &'static str {
        "Xorg"
    }

    fn start(&self) {
        provide_tools();
        xorg::start_xfce();
        XFCE.start();
    }

    fn state(&self) -> String {
        format!("{} locked={}", shell(&in_session("sh /usr/local/bin/x11-state")).1, XFCE.is_active())
    }

    fn maximise(&self) {
        user("xdotool getactivewindow windowmove 0 0 windowsize 790 560");
    }

    fn move_window(&self, [x, y]: [i32; 2]) {
        user(&format!("xdotool getactivewindow windowsize 390 270 windowmove {x} {y}"));
    }

    fn set_layout(&self, index: usize) {
        user(&format!("setxkbmap {}", ["us", "de"][index]));
    }

    fn lacking_actions(&self) -> &'static [&'static str] {
        &["overview", "keyboard"]
    }

    fn cancels(&self) -> bool {
        false
    }

    fn unlock(&self) {
        XFCE.unlock();
    }

    fn set_touchscreen_off(&self, is_off: bool) {
        let node = crate::switching_off::original_node("Touchscreen");
        let has_node =
            |id: &&str| shell(&in_session(&format!("xinput list-props {id}"))).1.contains(&format!("/{node}\""));
        let ids = user("xinput list --id-only").replace('∼', "");
        user(&format!(
            "xinput {} {}",
            if is_off { "disable" } else { "enable" },
            ids.split_whitespace().find(has_node).unwrap()
        ));
    }

    fn go_home(&self) {
        user("xdotool set_desktop 0");
    }
}
