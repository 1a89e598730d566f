//! Surfaces of the layer shell: the preview, and unseen ones that tell when bars and keyboards take room.

use super::super::environment::is_set;
use super::super::indicator::{DISTANCE, Picture};
use super::{Globals, News, WaylandState};
use anyhow::Context;
use rustix::fs::{MemfdFlags, memfd_create};
use std::io::Write;
use std::os::fd::AsFd;
use wayland_client::protocol::wl_buffer::WlBuffer;
use wayland_client::protocol::wl_compositor::WlCompositor;
use wayland_client::protocol::wl_output::WlOutput;
use wayland_client::protocol::wl_region::WlRegion;
use wayland_client::protocol::wl_shm::{Format, WlShm};
use wayland_client::protocol::wl_shm_pool::WlShmPool;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Connection, Dispatch, QueueHandle, delegate_noop};
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_shell_v1::{Layer, ZwlrLayerShellV1 as Shell};
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_surface_v1::{
    Anchor, Event, ZwlrLayerSurfaceV1 as LayerSurface,
};

/// The preview is drawn for a dense screen, and the compositor shrinks it for others.
pub const SCALE: u8 = 2;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Preview,
    BarWatcher,
}

struct Shown {
    layer: LayerSurface,
    surface: WlSurface,
    buffer: WlBuffer,
    is_configured: bool,
}

impl Shown {
    fn present(&self) {
        if self.is_configured {
            self.surface.attach(Some(&self.buffer), 0, 0);
            self.surface.damage(0, 0, i32::MAX, i32::MAX);
        }
        self.surface.commit();
    }
}

#[derive(Default)]
pub struct Layers {
    makers: Option<(WlCompositor, Shell, WlShm)>,
    preview: Option<Shown>,
}

impl Layers {
    pub fn bind(&mut self, globals: &Globals) {
        self.makers = globals.bind(1..=1).and_then(|shell| Some((globals.bind(3..=3)?, shell, globals.bind(1..=1)?)));
    }

    pub fn can_draw(&self) -> bool {
        self.makers.is_some()
    }

    /// It takes no touch, and no key.
    fn make(
        &self,
        role: Role,
        output: Option<&WlOutput>,
        handle: &QueueHandle<WaylandState>,
    ) -> Option<(LayerSurface, WlSurface)> {
        let (compositor, shell, _) = self.makers.as_ref()?;
        let (surface, nowhere) = (compositor.create_surface(handle, ()), compositor.create_region(handle, ()));
        surface.set_input_region(Some(&nowhere));
        nowhere.destroy();
        let layer = if role == Role::Preview { Layer::Overlay } else { Layer::Background };
        Some((
            shell.get_layer_surface(&surface, output, layer, "gestured".into(), handle, (role, surface.clone())),
            surface,
        ))
    }

    /// sway has no event for its bars, but it gives a new size to a surface that asks for all the room between them.
    pub fn watch_bars(&self, output: &WlOutput, handle: &QueueHandle<WaylandState>) {
        if is_set("SWAYSOCK")
            && let Some((layer, surface)) = self.make(Role::BarWatcher, Some(output), handle)
        {
            layer.set_anchor(Anchor::all());
            surface.commit();
        }
    }

    pub fn show(
        &mut self,
        picture: &Picture,
        output: Option<&WlOutput>,
        handle: &QueueHandle<WaylandState>,
    ) -> anyhow::Result<()> {
        let (.., memory) = self.makers.as_ref().context("it has no layer shell")?;
        let mut file = std::fs::File::from(memfd_create("gestured-preview", MemfdFlags::CLOEXEC)?);
        file.write_all(&picture.pixels)?;
        let ([width, height], pool) =
            (picture.size.map(i32::from), memory.create_pool(file.as_fd(), picture.pixels.len() as i32, handle, ()));
        let buffer = pool.create_buffer(0, width, height, 4 * width, Format::Argb8888, handle, ());
        pool.destroy();
        let (shown, earlier) = match self.preview.take() {
            Some(shown) => (Shown { buffer, ..shown }, Some(shown.buffer)),
            None => {
                let (layer, surface) = self.make(Role::Preview, output, handle).context("it has no layer shell")?;
                layer.set_anchor(Anchor::Top);
                layer.set_margin(DISTANCE, 0, 0, 0);
                surface.set_buffer_scale(SCALE.into());
                (Shown { layer, surface, buffer, is_configured: false }, None)
            }
        };
        shown.layer.set_size(width as u32 / u32::from(SCALE), height as u32 / u32::from(SCALE));
        self.preview.insert(shown).present();
        earlier.iter().for_each(WlBuffer::destroy);
        Ok(())
    }

    pub fn hide(&mut self) {
        if let Some(Shown { layer, surface, buffer, .. }) = self.preview.take() {
            layer.destroy();
            surface.destroy();
            buffer.destroy();
        }
    }
}

delegate_noop!(WaylandState: WlCompositor);
delegate_noop!(WaylandState: WlRegion);
delegate_noop!(WaylandState: WlShmPool);
delegate_noop!(WaylandState: Shell);
delegate_noop!(WaylandState: ignore WlShm);
delegate_noop!(WaylandState: ignore WlBuffer);
delegate_noop!(WaylandState: ignore WlSurface);

impl Dispatch<LayerSurface, (Role, WlSurface)> for WaylandState {
    fn event(
        state: &mut Self,
        layer: &LayerSurface,
        event: Event,
        (role, surface): &(Role, WlSurface),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        let preview = state.layers.preview.as_mut().filter(|shown| shown.layer == *layer);
        match (event, role, preview) {
            (Event::Configure { serial, .. }, Role::BarWatcher, _) => {
                layer.ack_configure(serial);
                state.context.tell([News::BarsChanged]);
            }
            (Event::Configure { serial, .. }, _, Some(shown)) => {
                layer.ack_configure(serial);
                if !shown.is_configured {
                    shown.is_configured = true;
                    shown.present();
                }
            }
            (Event::Closed, Role::BarWatcher, _) => {
                layer.destroy();
                surface.destroy();
            }
            (Event::Closed, _, Some(_)) => state.layers.hide(),
            _ => {}
        }
    }
}
