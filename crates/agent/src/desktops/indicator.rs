//! The picture of a preview, for desktops that do not draw one themselves.

use crate::event_loop::output_of;
use ab_glyph::{Font, FontRef, PxScale, ScaleFont, point};
use protocol::following::Preview;

/// In pixels at a scale of 1.
const HEIGHT: f32 = 44.0;
const TEXT_SIZE: f32 = 20.0;
const MARGIN: f32 = 18.0;
/// From the top of the screen.
pub const DISTANCE: i32 = 60;
const MOST_CHARACTERS: usize = 48;
/// Blue, green and red. The text dims too, so that the colour alone does not have to tell.
const WOULD_FIRE: ([u8; 3], f32) = ([0xd8, 0x71, 0x1c], 1.0);
const WOULD_NOT: ([u8; 3], f32) = ([0x38, 0x38, 0x38], 0.55);

pub struct Picture {
    pub size: [u16; 2],
    /// Blue, green, red and 255, by rows.
    pub pixels: Vec<u8>,
}

/// The sides are multiples of `scale`. Without a font there is only the colour.
pub async fn draw(preview: &Preview, scale: u8) -> Picture {
    let text: Vec<_> = preview.name.chars().filter(|character| !character.is_control()).take(MOST_CHARACTERS).collect();
    let codes: Vec<_> = text.iter().map(|&character| format!("{:x}", u32::from(character))).collect();
    let path = output_of("fc-match", &["--format=%{file}", &format!("sans-serif:charset={}", codes.join(" "))]).await;
    let file = std::fs::read(path).unwrap_or_default();
    paint(&text, FontRef::try_from_slice(&file).ok(), preview.would_fire, scale.into())
}

fn paint(text: &[char], font: Option<FontRef>, would_fire: bool, scale: f32) -> Picture {
    let ([blue, green, red], brightness) = if would_fire { WOULD_FIRE } else { WOULD_NOT };
    let (mut outlines, mut x) = (Vec::new(), MARGIN * scale);
    if let Some(font) = font.as_ref().map(|font| font.as_scaled(PxScale::from(TEXT_SIZE * scale))) {
        let baseline = (HEIGHT * scale + font.ascent() + font.descent()) / 2.0;
        for &character in text {
            let mut glyph = font.scaled_glyph(character);
            glyph.position = point(x, baseline);
            x += font.h_advance(glyph.id).clamp(0.0, 4.0 * TEXT_SIZE * scale);
            outlines.extend(font.outline_glyph(glyph));
        }
    }
    let [width, height] = [((x / scale + MARGIN).ceil() * scale) as usize, (HEIGHT * scale) as usize];
    let mut pixels = vec![[blue, green, red, u8::MAX]; width * height];
    for outline in outlines {
        let corner = outline.px_bounds().min;
        outline.draw(|across, down, cover| {
            let (column, row) = ((corner.x + across as f32) as usize, (corner.y + down as f32) as usize);
            if column < width && row < height {
                for channel in &mut pixels[row * width + column][..3] {
                    *channel += (f32::from(u8::MAX - *channel) * cover.min(1.0) * brightness) as u8;
                }
            }
        });
    }
    Picture { size: [width as u16, height as u16], pixels: pixels.into_flattened() }
}
