//! Touchégg's clients, served by the sandboxed daemon.

use crate::rig::{Process, as_user, must, shell};
use crate::session::{in_session, status_text, until_status, until_words};
use crate::tablet::{Tablet, noting};
use std::io::{Read, Write};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixListener, UnixStream};

const CLIENT: &str = include_str!("touchegg_client.py");
const LEFT: &str = "wait 600; down 200,100 220,100 240,100; move -130,0 in 500; up";

fn start_client(user: &str) -> Process {
    std::fs::write("/tmp/touchegg_client.py", CLIENT).unwrap();
    let mut client = Process::start(&as_user(user, "python3 /tmp/touchegg_client.py"));
    client.wait_for("listening");
    client
}

/// Returns once the daemon has hung up.
fn until_dropped(mut socket: UnixStream) {
    socket.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
    let outcome = socket.read_to_end(&mut Vec::new()).map_err(|error| error.kind());
    assert!(matches!(outcome, Ok(_) | Err(std::io::ErrorKind::ConnectionReset)), "{outcome:?}");
}

pub fn only_the_active_unlocked_user_is_served(tablet: &mut Tablet) {
    let address = SocketAddr::from_abstract_name("touchegg").unwrap();
    let bindings = [noting("bound", "gesture = 'swipe', fingers = 3, direction = 'up'")];
    let touchegg = UnixListener::bind_addr(&address).unwrap();
    tablet.configure("touchegg = true", &bindings);
    assert!(shell(&in_session("gestured doctor")).1.contains("Touchégg itself, or another program, has its socket"));
    drop(touchegg);
    until_status("touchegg_failure:null");

    let (own, other) = (start_client("first"), start_client("second"));
    let [mut rubbish, mut stalling] = [(); 2].map(|()| UnixStream::connect_addr(&address).unwrap());
    rubbish.write_all(b"\0AUTH EXTERNAL 30\r\nBEGIN\r\nGET / HTTP/1.1\r\n\r\n").unwrap();
    stalling.write_all(b"\0AUTH EXTERNAL 30\r\nBEGIN\r\n").unwrap();
    until_dropped(rubbish);
    let mut heard = String::from("listening\n");
    let mut assert_hears = |tablet: &mut Tablet, script: &str, gesture: &str, end: u8| {
        tablet.touch.play(script);
        heard += &["Begin", "Update", "End"].map(|name| format!("OnGesture{name}(uudiut):{gesture}")).join("\n");
        heard += &format!(":{end}\n");
        until_words("true", || format!("{} {}", own.output().len() >= heard.len(), own.output()));
        assert_eq!(own.output(), heard);
    };
    assert_hears(tablet, LEFT, "1:3:3:2", 100);
    assert_eq!(tablet.fired("down 200,150 220,150 240,150; move 0,-60 in 300; up"), "bound");
    assert_hears(tablet, "wait 600; down 75,100 225,100; pinch 0.3 in 12000; up", "2:5:2:2", 100);
    until_dropped(stalling);

    tablet.touch.play("wait 600; down 60,100 80,100 100,100; move 60,0 in 300");
    must("loginctl lock-sessions");
    until_status("locked:true");
    assert_hears(tablet, &format!("move 60,0 in 300; up; {LEFT}"), "1:4:3:2", 0);
    must("loginctl unlock-sessions");
    until_words("false", || status_text().contains(r#"locked":true"#).to_string());
    assert_hears(tablet, LEFT, "1:3:3:2", 100);
    assert_eq!(other.output(), "listening\n");
}
