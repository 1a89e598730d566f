//! The preview, as a window that the window manager does not see and that no touch can hit.

use super::super::indicator::{DISTANCE, Picture};
use super::Display;
use anyhow::Context;
use protocol::PixelRect;
use protocol::survey::Spot;
use x11rb::connection::Connection;
use x11rb::protocol::shape::{ConnectionExt as _, SK, SO};
use x11rb::protocol::xproto::{ClipOrdering, ConnectionExt as _, CreateWindowAux, ImageFormat, Window, WindowClass};

/// A desktop with more rows of pixels than this is taken for a dense one.
const MOST_PLAIN_ROWS: i32 = 1600;

impl Display {
    pub(super) fn scale(&self) -> u8 {
        if self.content(self.root).is_some_and(|root| root.height > MOST_PLAIN_ROWS) { 2 } else { 1 }
    }

    pub(super) fn show(
        &self,
        Picture { size: [width, height], pixels }: &Picture,
        spot: Spot,
    ) -> anyhow::Result<Window> {
        let (connection, root) = (&self.connection, self.root);
        let PixelRect { x: left, y: top, width: across, .. } =
            self.monitor_at(self.point_of(spot)?).context("there is no screen")?;
        let [x, y] = [left + (across - i32::from(*width)) / 2, top + DISTANCE].map(|number| number as i16);
        let depth = connection.get_geometry(root)?.reply()?.depth;
        let [window, pixmap, brush] = [connection.generate_id()?, connection.generate_id()?, connection.generate_id()?];
        connection.create_pixmap(depth, pixmap, root, *width, *height)?;
        connection.create_gc(brush, pixmap, &Default::default())?;
        connection.put_image(ImageFormat::Z_PIXMAP, pixmap, brush, *width, *height, 0, 0, 0, depth, pixels)?;
        // The server repaints a background by itself.
        let attributes = CreateWindowAux::new().override_redirect(1).background_pixmap(pixmap);
        connection.create_window(
            depth,
            window,
            root,
            x,
            y,
            *width,
            *height,
            0,
            WindowClass::INPUT_OUTPUT,
            0,
            &attributes,
        )?;
        connection.free_gc(brush)?;
        connection.free_pixmap(pixmap)?;
        connection.shape_rectangles(SO::SET, SK::INPUT, ClipOrdering::UNSORTED, window, 0, 0, &[])?;
        connection.map_window(window)?.check()?;
        Ok(window)
    }
}
