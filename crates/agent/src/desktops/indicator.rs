//! The picture of a preview, for desktops that do not draw one themselves.

use crate::event_loop::output_of;
use cosmic_text::{Attrs, Buffer, Color, FontSystem, Metrics, Shaping, SwashCache, fontdb};
use protocol::following::Preview;

/// In pixels at a scale of 1.
const HEIGHT: f32 = 44.0;
const TEXT_SIZE: f32 = 17.0;
const MARGIN: f32 = 18.0;
/// From the top of the screen.
pub const DISTANCE: i32 = 60;
const MOST_CHARACTERS: usize = 48;
const WIDEST_TEXT: f32 = 2000.0;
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
    let text: String = preview.name.chars().filter(|character| !character.is_control()).take(MOST_CHARACTERS).collect();
    let codes: Vec<_> = text.chars().map(|character| format!("{:x}", u32::from(character))).collect();
    // Only this one font is loaded, because reading all of the system's would take far longer.
    let path = output_of("fc-match", &["--format=%{file}", &format!("sans-serif:charset={}", codes.join(" "))]).await;
    let mut fonts = fontdb::Database::new();
    _ = fonts.load_font_file(path);
    paint(&text, fonts, preview.would_fire, scale.into())
}

fn paint(text: &str, fonts: fontdb::Database, would_fire: bool, scale: f32) -> Picture {
    let ([blue, green, red], brightness) = if would_fire { WOULD_FIRE } else { WOULD_NOT };
    let has_font = !fonts.is_empty();
    let mut fonts = FontSystem::new_with_locale_and_db(String::new(), fonts);
    let mut line = Buffer::new_empty(Metrics::new(TEXT_SIZE * scale, HEIGHT * scale));
    if has_font {
        line.set_text(text, &Attrs::new(), Shaping::Advanced, None);
        line.shape_until_scroll(&mut fonts, false);
    }
    let text_width = line.layout_runs().next().map_or(0.0, |run| run.line_w / scale).min(WIDEST_TEXT);
    let [width, height] = [((text_width + 2.0 * MARGIN).ceil() * scale) as usize, (HEIGHT * scale) as usize];
    let mut pixels = vec![[blue, green, red, u8::MAX]; width * height];
    line.draw(&mut fonts, &mut SwashCache::new(), Color::rgb(u8::MAX, u8::MAX, u8::MAX), |x, y, _, _, color| {
        let (column, row) = ((x + (MARGIN * scale) as i32) as usize, y as usize);
        if column < width && row < height {
            let cover = f32::from(color.a()) / f32::from(u8::MAX);
            for channel in &mut pixels[row * width + column][..3] {
                *channel += (f32::from(u8::MAX - *channel) * cover * brightness) as u8;
            }
        }
    });
    Picture { size: [width as u16, height as u16], pixels: pixels.into_flattened() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use protocol::survey::Spot;

    fn picture(name: &str) -> Picture {
        crate::event_loop::run(draw(&Preview { name: name.into(), would_fire: true, spot: Spot::Pointer }, 1))
    }

    fn lit_pixels(picture: &Picture) -> usize {
        picture.pixels.chunks(4).filter(|pixel| pixel[..3] != WOULD_FIRE.0).count()
    }

    #[test]
    fn arabic_letters_are_joined_and_lie_within_the_picture() {
        let [joined, apart] = ["ببب", "ب\u{200c}ب\u{200c}ب"].map(picture);
        assert!(joined.size[0] < apart.size[0] && lit_pixels(&joined) > 50);
    }

    #[test]
    fn without_a_font_there_is_only_the_colour() {
        let picture = paint("Close", fontdb::Database::new(), true, 2.0);
        assert_eq!((picture.size, lit_pixels(&picture)), ([72, 88], 0));
    }
}
