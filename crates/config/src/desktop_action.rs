//! What a binding can ask of the desktop itself, whatever the user's shortcuts are.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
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
    pub const ALL: [Self; 17] = [
        Self::NextWorkspace,
        Self::PreviousWorkspace,
        Self::MoveToNextWorkspace,
        Self::MoveToPreviousWorkspace,
        Self::Overview,
        Self::Applications,
        Self::ShowDesktop,
        Self::NextWindow,
        Self::PreviousWindow,
        Self::CloseWindow,
        Self::Maximise,
        Self::Minimise,
        Self::Fullscreen,
        Self::TileLeft,
        Self::TileRight,
        Self::Keyboard,
        Self::Lock,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::NextWorkspace => "next-workspace",
            Self::PreviousWorkspace => "previous-workspace",
            Self::MoveToNextWorkspace => "move-to-next-workspace",
            Self::MoveToPreviousWorkspace => "move-to-previous-workspace",
            Self::Overview => "overview",
            Self::Applications => "applications",
            Self::ShowDesktop => "show-desktop",
            Self::NextWindow => "next-window",
            Self::PreviousWindow => "previous-window",
            Self::CloseWindow => "close-window",
            Self::Maximise => "maximise",
            Self::Minimise => "minimise",
            Self::Fullscreen => "fullscreen",
            Self::TileLeft => "tile-left",
            Self::TileRight => "tile-right",
            Self::Keyboard => "keyboard",
            Self::Lock => "lock",
        }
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
