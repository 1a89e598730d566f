//! What a binding can ask of the desktop itself, whatever the user's shortcuts are.

use serde::{Deserialize, Serialize};
use strum::{IntoStaticStr, VariantArray};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr, VariantArray)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum DesktopAction {
    NextWorkspace,
    PreviousWorkspace,
    MoveToNextWorkspace,
    MoveToPreviousWorkspace,
    Overview,
    Applications,
    ShowDesktop,
    NextWindow,
    PreviousWindow,
    CloseWindow,
    Maximise,
    Minimise,
    Fullscreen,
    TileLeft,
    TileRight,
    Keyboard,
    Lock,
}

impl DesktopAction {
    pub const ALL: [Self; Self::VARIANTS.len()] = *Self::VARIANTS.first_chunk().unwrap();

    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn is_on_window(self) -> bool {
        use DesktopAction::*;
        matches!(
            self,
            MoveToNextWorkspace
                | MoveToPreviousWorkspace
                | CloseWindow
                | Maximise
                | Minimise
                | Fullscreen
                | TileLeft
                | TileRight
        )
    }

    pub(crate) fn words() -> Vec<(&'static str, Self)> {
        let american = [("maximize", Self::Maximise), ("minimize", Self::Minimise)];
        Self::ALL.iter().map(|&action| (action.name(), action)).chain(american).collect()
    }
}
