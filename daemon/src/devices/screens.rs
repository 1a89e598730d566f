//! Whether a screen is dark, as the kernel knows it. That needs no desktop, and so holds on a kiosk too.

use std::fs::File;
use std::os::unix::fs::FileExt;

const CONNECTORS: &str = "/sys/class/drm";

struct Connector {
    /// Such as `eDP-1`.
    name: String,
    power: File,
    status: File,
    /// Some drivers leave a connector off here for good, and light it in a way of their own.
    has_been_lit: bool,
}

impl Connector {
    /// `None` if its word counts for nothing.
    fn is_lit(&mut self) -> Option<bool> {
        let mut word = [0; 2];
        // An empty socket says that it is on.
        self.status.read_exact_at(&mut word, 0).ok().filter(|()| word != *b"di")?;
        self.power.read_exact_at(&mut word, 0).ok()?;
        self.has_been_lit |= word == *b"On";
        self.has_been_lit.then_some(word == *b"On")
    }
}

#[derive(Default)]
pub struct Screens(Vec<Connector>);

impl Screens {
    pub fn scan(&mut self) {
        let earlier = std::mem::take(&mut self.0);
        for entry in std::fs::read_dir(CONNECTORS).into_iter().flatten().flatten() {
            let folder = entry.file_name().to_string_lossy().into_owned();
            let files = ["dpms", "status"].map(|name| File::open(entry.path().join(name)));
            if let (Some((_card, name)), [Ok(power), Ok(status)]) = (folder.split_once('-'), files) {
                let has_been_lit = earlier.iter().any(|known| known.name == name && known.has_been_lit);
                let mut connector = Connector { name: name.to_owned(), power, status, has_been_lit };
                connector.is_lit();
                self.0.push(connector);
            }
        }
    }

    /// The named screen, or all of them if the name is unknown. What cannot be told is lit.
    pub fn is_dark(&mut self, name: Option<&str>) -> bool {
        let is_named = |connector: &Connector| Some(connector.name.as_str()) == name;
        let is_known = self.0.iter().any(is_named);
        let meant = self.0.iter_mut().filter(|connector| !is_known || is_named(connector));
        meant.filter_map(Connector::is_lit).max() == Some(false)
    }
}
