//! Finds our extension in the Shell, enables it once, and says why it does not run if it does not.

use super::{EXTENSION, SHELL};
use crate::event_loop::sleep;
use crate::session_bus::{Object, SessionBus};
use etcetera::base_strategy::{BaseStrategy, Xdg};
use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Duration;
use zbus::OwnedVariant;

const UUID: &str = "integration@gestured";
const EXTENSIONS: Object = Object(SHELL.0, SHELL.1, "org.gnome.Shell.Extensions");
/// The Shell loads its extensions some time after the session has begun.
const ATTEMPTS: usize = 20;
const PAUSE: Duration = Duration::from_millis(500);
const COST: &str = "so touches wait, the focus is unknown and most desktop actions do nothing";
/// The first Shell whose extensions are modules.
const OLDEST_SHELL: u32 = 45;

/// The Shell's numbers for the states of an extension.
const INACTIVE: u32 = 2;
const FAILED: u32 = 3;
const OUT_OF_DATE: u32 = 4;
const NEVER_STARTED: u32 = 6;

/// What is amiss, and its fix.
type Advice = (String, String);

pub fn switched_off() -> Advice {
    (format!("our Shell extension is switched off, {COST}"), format!("gnome-extensions enable {UUID}"))
}

/// It exists once the extension has been enabled. From then on that is the user's choice.
fn marker() -> Option<PathBuf> {
    Some(Xdg::new().ok()?.state_dir()?.join("gestured/extension-was-enabled"))
}

fn set_marker() {
    let Some(marker) = marker() else { return };
    if let Err(error) =
        marker.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::write(marker, ""))
    {
        tracing::warn!("cannot note that the extension was enabled: {error}");
    }
}

/// The extension's first report.
pub async fn find(bus: &SessionBus) -> Result<String, Advice> {
    let mut is_new = marker().is_some_and(|marker| !marker.exists());
    let (mut just_enabled, mut state, mut error) = (false, None, String::new());
    for _ in 0..ATTEMPTS {
        let info: HashMap<String, OwnedVariant> =
            bus.call(EXTENSIONS, "GetExtensionInfo", &UUID).await.unwrap_or_default();
        state = info.get("state").and_then(|state| f64::try_from(state).ok()).map(|state| state as u32);
        error = info.get("error").and_then(|error| <&str>::try_from(error).ok()).unwrap_or_default().to_owned();
        let is_enabled =
            info.get("enabled").is_some_and(|enabled| bool::try_from(enabled).is_ok_and(|enabled| enabled));
        if is_new && state.is_some() && bus.call(EXTENSIONS, "EnableExtension", &UUID).await.unwrap_or(false) {
            (is_new, just_enabled) = (false, true);
            set_marker();
        }
        if let Ok(report) = bus.call(EXTENSION, "GetReport", &()).await {
            return Ok(report);
        }
        match state {
            Some(FAILED | OUT_OF_DATE) => break,
            Some(INACTIVE | NEVER_STARTED) if !just_enabled && !is_enabled => break,
            _ => sleep(PAUSE).await,
        }
    }
    let version: String = bus.property(SHELL, "ShellVersion").await.unwrap_or_default();
    let allows_extensions = bus.property(EXTENSIONS, "UserExtensionsEnabled").await.unwrap_or(true);
    Err(why_not(state, &error, &version, allows_extensions))
}

fn why_not(state: Option<u32>, error: &str, version: &str, allows_extensions: bool) -> Advice {
    let is_too_old =
        version.split('.').next().and_then(|major| major.parse().ok()).is_some_and(|major: u32| major < OLDEST_SHELL);
    let (cause, fix) = match state {
        _ if is_too_old => (
            format!("GNOME Shell {version} is too old for our extension, {COST}"),
            format!("it needs GNOME {OLDEST_SHELL} or later; until then, bind keys instead of desktop actions"),
        ),
        Some(OUT_OF_DATE) => (
            format!("GNOME Shell {version} refuses our extension, which does not list that version, {COST}"),
            "upgrade gestured, or run `gsettings set org.gnome.shell disable-extension-version-validation true`"
                .to_owned(),
        ),
        Some(FAILED) => (
            format!("our extension has failed in GNOME Shell {version} ({error}), {COST}"),
            "upgrade gestured and log in anew, or report this".to_owned(),
        ),
        _ if !allows_extensions => (
            format!("all Shell extensions are switched off, {COST}"),
            "gsettings set org.gnome.shell disable-user-extensions false".to_owned(),
        ),
        Some(INACTIVE | NEVER_STARTED) => switched_off(),
        Some(_) => {
            ("our Shell extension does not answer".to_owned(), format!("`gnome-extensions info {UUID}` says why"))
        }
        None => (
            "GNOME Shell has not loaded our extension".to_owned(),
            "install the package if you have not, and log in anew".to_owned(),
        ),
    };
    (cause, fix)
}
