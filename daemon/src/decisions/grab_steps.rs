//! The next step towards a device's twin and grab, or away from them.
//!
//! The order matters. The twin comes first, and the grab only when udev has announced the twin to the desktop and
//! no finger is down. If we die, the kernel undoes both.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stage {
    NoTwin,
    Unannounced,
    Announced,
    Grabbed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WantedTwin {
    None,
    This,
    /// The device or its udev settings have changed since its twin was made, if it has one.
    Another,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// All is in order, or udev's announcement brings us back.
    Nothing,
    AwaitLift,
    MakeTwin,
    Grab,
    RemoveTwin,
}

pub fn next_step(stage: Stage, wanted: WantedTwin, is_idle: bool) -> Step {
    match (stage, wanted) {
        (Stage::NoTwin, WantedTwin::None) | (Stage::Unannounced | Stage::Grabbed, WantedTwin::This) => Step::Nothing,
        (Stage::NoTwin, WantedTwin::This | WantedTwin::Another) => Step::MakeTwin,
        (Stage::Announced, WantedTwin::This) if is_idle => Step::Grab,
        (Stage::Announced, WantedTwin::This) => Step::AwaitLift,
        (Stage::Grabbed, WantedTwin::None | WantedTwin::Another) if !is_idle => Step::AwaitLift,
        (_, WantedTwin::None | WantedTwin::Another) => Step::RemoveTwin,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grab_comes_after_the_announcement_and_never_changes_under_a_finger() {
        for stage in [Stage::NoTwin, Stage::Unannounced, Stage::Announced, Stage::Grabbed] {
            for wanted in [WantedTwin::None, WantedTwin::This, WantedTwin::Another] {
                let [touched, idle] = [false, true].map(|is_idle| next_step(stage, wanted, is_idle));
                assert_eq!(idle == Step::Grab, (stage, wanted) == (Stage::Announced, WantedTwin::This));
                assert_eq!(idle == Step::RemoveTwin, stage != Stage::NoTwin && wanted != WantedTwin::This);
                let changes_grab = idle == Step::Grab || (stage, idle) == (Stage::Grabbed, Step::RemoveTwin);
                assert_eq!(touched, if changes_grab { Step::AwaitLift } else { idle });
            }
        }
    }
}
