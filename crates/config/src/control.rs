//! `[[control]]` tables. Each feed becomes a binding, and so has a binding's conditions and ownership.

use super::fields::{Fields, Result};
use super::{Action, Binding, Effect, Follow, Mode, Stride, Trigger, When};
use crate::schema::action::OPPOSITE;
use crate::schema::control::*;
use crate::schema::feed::GAIN;
use libgesture::Kind;
use std::sync::Arc;

pub fn read(fields: &Fields, modes: &[Mode]) -> Result<Vec<Binding>> {
    let name: Arc<str> = fields.require(NAME)?.value()?.into();
    let effect = Effect::read(fields)?;
    let opposite = fields.read(OPPOSITE, |field| Effect::read(&field.value()?))?.flatten();
    let when = match effect.is_some() || opposite.is_some() {
        true => When::Every(Stride::Value(fields.require(EVERY)?.value()?)),
        false if fields.get(EVERY).is_some() => {
            return Err(fields.error("\"every\" needs an action, such as \"keys\""));
        }
        false => When::Recognised,
    };
    fields.require(FEED)?;
    fields.each(FEED, |feed| {
        let trigger = Trigger::read(feed, modes)?;
        match (trigger.kind, trigger.direction) {
            (Kind::Pinch | Kind::Rotate | Kind::Edge, _) | (Kind::Drag | Kind::Swipe, Some(_)) => {}
            _ => {
                return Err(
                    feed.error("a feed is a pinch, a rotate, an edge swipe, or a drag or swipe with a direction")
                );
            }
        }
        let follow = Follow::Control { name: name.clone(), gain: feed.value(GAIN)?.unwrap_or(1.0) };
        let action = Action {
            blocks: false,
            effect: effect.clone(),
            opposite: opposite.clone(),
            when,
            held: None,
            follow: Some(follow),
            tracking: Default::default(),
            mode_change: None,
            preview: false,
        };
        Ok(Binding {
            name: name.to_string(),
            line: feed.line,
            enabled: true,
            from_user: false,
            on_lock_screen: false,
            trigger,
            action: Some(action),
        })
    })
}
