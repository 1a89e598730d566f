//! GNOME Shell, through our extension in `data/gnome-extension`. Without that it can only lock and show its overview.

mod extension;
mod mapping;
mod panel_power;

use super::back_end::{BackEnd, Context, Order, Which, Window};
use super::environment::{is_gnome_shell, is_wayland};
use super::keymap::Keymap;
use super::{News, panels, places};
use crate::desktops::fact;
use crate::event_loop::{output_of, spawn};
use crate::session_bus::Object;
use async_trait::async_trait;
use config::{Ability, DesktopAction, Modifiers};
use futures_lite::StreamExt;
use protocol::PixelRect;
use protocol::desktop::{Cancelling, MouseSettings, Pointing};
use serde_json::json;
use std::cell::RefCell;

const SHELL: Object = Object("org.gnome.Shell", "/org/gnome/Shell", "org.gnome.Shell");
const EXTENSION: Object = Object(SHELL.0, "/org/gestured/Shell", "org.gestured.Shell1");
const SCREEN_SAVER: Object = Object(SHELL.0, "/org/gnome/ScreenSaver", "org.gnome.ScreenSaver");
const WITHOUT_EXTENSION: [DesktopAction; 2] = [DesktopAction::Overview, DesktopAction::Lock];

#[derive(Default, serde::Deserialize)]
#[serde(default)]
struct Report {
    app: String,
    stack: Vec<(PixelRect, bool)>,
    window: Option<PixelRect>,
    window_scale: Option<f32>,
    held_places: Vec<PixelRect>,
    layout: String,
    locked: bool,
    can_lock: bool,
    cannot_cancel: bool,
    abilities: Vec<Ability>,
}

#[derive(Default)]
pub struct Gnome {
    /// That of the extension's last report.
    layout: RefCell<Option<String>>,
}

#[async_trait(?Send)]
impl BackEnd for Gnome {
    fn name(&self) -> &'static str {
        "GNOME"
    }

    fn is_present(&self) -> bool {
        is_gnome_shell()
    }

    fn actions(&self) -> Vec<DesktopAction> {
        DesktopAction::ALL.into()
    }

    fn abilities(&self) -> Vec<Ability> {
        Ability::ALL.into()
    }

    async fn watch(&self, context: &Context) -> anyhow::Result<()> {
        let mut changes = context.bus.signals(&["interface='ca.desrt.dconf.Writer',member='Notify'"]).await?;
        context.tell(settings().await);
        match extension::find(&context.bus).await {
            Ok(json) => context.tell(self.read_report(&json)?),
            Err(advice) => {
                tracing::warn!("{}; {}", advice.0, advice.1);
                context.tell(self.read_report("null")?.into_iter().chain([News::Advice(Some(advice))]));
            }
        }
        // On X11 the server tells of these.
        let _tasks = is_wayland().then(|| {
            context.tell([News::Mountings(panels::mountings())]);
            (spawn(mapping::watch(context.clone())), spawn(panel_power::watch(context.clone())))
        });
        context.tell([News::Joined]);
        while let Some(change) = changes.next().await {
            let (prefix, ..): (String, Vec<String>, String) = change.body().deserialize().unwrap_or_default();
            if prefix.contains("/peripherals/") || "/org/gnome/desktop/".starts_with(&prefix) {
                context.tell(settings().await);
            }
        }
        Ok(())
    }

    fn read_report(&self, json: &str) -> anyhow::Result<Vec<News>> {
        let report: Option<Report> = serde_json::from_str(json)?;
        let (is_on, report) = (report.is_some(), report.unwrap_or_default());
        let on_wayland = is_on && is_wayland();
        let mut news = vec![
            fact!(
                cancelling =
                    if on_wayland && !report.cannot_cancel { Cancelling::OnRequest } else { Cancelling::Impossible }
            ),
            fact!(pointing = Some(if on_wayland { Pointing::GuardedAfterRequest } else { Pointing::Guarded })),
            News::Advice((!is_on).then(extension::switched_off)),
            fact!(locked = Some(report.locked)),
            fact!(held_places = report.held_places),
            fact!(uncancellable_places = places::visible_parts(&report.stack)),
            fact!(abilities = report.abilities),
        ];
        let layout = is_on.then_some(report.layout);
        if self.layout.replace(layout.clone()) != layout || !is_on {
            news.push(News::Keymap(layout.and_then(|id| Keymap::compile(&id)).unwrap_or(Keymap(Vec::new()))));
        }
        if is_on {
            let offered =
                DesktopAction::ALL.into_iter().filter(|&action| action != DesktopAction::Lock || report.can_lock);
            news.extend([
                fact!(actions = offered.collect()),
                News::Window(report.window),
                fact!(window_scale = report.window_scale),
                News::Focus(report.app),
            ]);
        } else {
            news.extend([News::FocusUnknown, fact!(actions = WITHOUT_EXTENSION.into())]);
        }
        Ok(news)
    }

    async fn until_responsive(&self, context: &Context) {
        context.bus.until_responsive(SHELL, "ShellVersion").await;
    }

    async fn obey(&self, Context { bus, .. }: &Context, order: Order) -> anyhow::Result<()> {
        match order {
            Order::Perform(DesktopAction::Overview) => bus.toggle(SHELL, "OverviewActive").await,
            Order::Perform(DesktopAction::Lock) => bus.call(SCREEN_SAVER, "Lock", &()).await,
            order => bus.call(EXTENSION, "Obey", &serde_json::to_string(&order)?).await,
        }
    }

    async fn window(&self, context: &Context, which: Which) -> anyhow::Result<Option<Window>> {
        ask(context, json!({ "kind": "window", "value": which })).await
    }

    async fn modifiers(&self, context: &Context) -> anyhow::Result<Modifiers> {
        ask(context, json!({ "kind": "modifiers" })).await
    }
}

async fn ask<Answer: serde::de::DeserializeOwned>(
    context: &Context,
    question: serde_json::Value,
) -> anyhow::Result<Answer> {
    let json: String = context.bus.call(EXTENSION, "Ask", &question.to_string()).await?;
    super::back_end::read_answer(&json)
}

async fn settings() -> [News; 3] {
    let settings = output_of("gsettings", &["list-recursively", "org.gnome.desktop.peripherals"]).await;
    let has = |setting: &str| {
        settings.lines().any(|line| line.strip_prefix("org.gnome.desktop.peripherals.") == Some(setting))
    };
    [
        fact!(
            mouse = MouseSettings {
                left_handed: has("mouse left-handed true"),
                natural_scroll: has("mouse natural-scroll true"),
            }
        ),
        fact!(touchpads_off = has("touchpad send-events 'disabled'")),
        fact!(reverses_swipes = has("touchpad natural-scroll false")),
    ]
}
