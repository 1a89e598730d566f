//! Answers the daemon's question about held keys and windows. Titles go no further than this.

use crate::desktops::{Desktops, Joined, Which};
use config::Ability;
use futures_lite::future::zip;
use protocol::survey::{SeenWindow, Spot, Survey, SurveyRequest, matching_patterns};

pub fn make(question: SurveyRequest, desktops: &Desktops) -> impl Future<Output = Survey> + use<> {
    let for_keys = if question.modifiers { desktops.able_to(Ability::TellModifiers) } else { None };
    let asker = |which: Which| {
        let ability = match which {
            Which::Under(Spot::At(_)) => Ability::TellWindowAtPlace,
            Which::Under(Spot::Pointer) => Ability::TellWindowUnderPointer,
            _ => Ability::TellFocusedWindow,
        };
        Some((desktops.able_to(ability)?, which))
    };
    let focused = question.focused.then_some(Which::Focused).and_then(asker);
    let under_fingers = question.under_fingers.map(Which::Under).and_then(asker);
    async move {
        let modifiers = async {
            let desktop = for_keys?;
            desktop.note_outcome("tell the held keys", desktop.modifiers().await)
        };
        let windows = zip(see(focused, &question.titles), see(under_fingers, &question.titles));
        let (modifiers, (focused, under_fingers)) = zip(modifiers, windows).await;
        Survey { number: question.number, modifiers, focused, under_fingers }
    }
}

async fn see(asked: Option<(Joined, Which)>, patterns: &[String]) -> Option<SeenWindow> {
    let (desktop, which) = asked?;
    let window = desktop.note_outcome("tell of a window", desktop.window(which).await)?;
    Some(window.map_or_else(SeenWindow::none, |window| SeenWindow {
        titles: matching_patterns(&window.title, patterns),
        app: Some(window.app.chars().take(256).collect()),
        state: Some(window.state),
        id: window.id,
    }))
}
