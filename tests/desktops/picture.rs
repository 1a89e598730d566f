//! What the guest's panel shows, read from the graphics card, whichever compositor draws it.

use drm::control::Device as _;
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd};

struct Card(File);

impl AsFd for Card {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl drm::Device for Card {}
impl drm::control::Device for Card {}

/// A desktop's clock is above this row.
const BELOW_TOP_BAR: usize = 40;
/// Plasma's is in so many rows at the foot.
const BOTTOM_BAR: usize = 64;

/// Blue, green, red and a spare byte for each pixel.
pub struct Picture {
    rows: Vec<Vec<u8>>,
}

impl Picture {
    /// There is none while the panel is off.
    pub fn take() -> Option<Self> {
        let card = Card(File::options().read(true).write(true).open("/dev/dri/card0").unwrap());
        let panel = card.resource_handles().unwrap().crtcs()[0];
        // The compositor may replace the frame between the two questions.
        let frame = loop {
            if let Ok(frame) = card.get_planar_framebuffer(card.get_crtc(panel).unwrap().framebuffer()?) {
                break frame;
            }
        };
        let ((width, height), pitch) = (frame.size(), frame.pitches()[0] as usize);
        let buffer = card.buffer_to_prime_fd(frame.buffers()[0].unwrap(), 0).unwrap();
        #[allow(unsafe_code)]
        // SAFETY: the compositor may draw meanwhile, but these are plain bytes, and they are only copied.
        let bytes = unsafe { memmap2::MmapOptions::new().len(pitch * height as usize).map(&buffer) }.unwrap();
        Some(Self { rows: bytes.chunks(pitch).map(|row| row[..width as usize * 4].to_vec()).collect() })
    }

    /// How many pixels differ between the desktop's bars.
    pub fn difference(&self, other: &Self) -> usize {
        let rows = self.rows.iter().zip(&other.rows).take(self.rows.len() - BOTTOM_BAR).skip(BELOW_TOP_BAR);
        let in_row = |(one, other): (&Vec<u8>, &Vec<u8>)| {
            one.chunks(4).zip(other.chunks(4)).filter(|(one, other)| one[..3] != other[..3]).count()
        };
        rows.filter(|(one, other)| one != other).map(in_row).sum()
    }

    /// How much of the middle row has the two greys of wev's pattern, from 0 to 1.
    pub fn share_of_application(&self) -> f32 {
        let pixels = self.rows[self.rows.len() / 2].chunks(4);
        let is_its = |pixel: &&[u8]| [[0x66; 3], [0xee; 3]].iter().any(|grey| pixel[..3] == *grey);
        pixels.clone().filter(is_its).count() as f32 / pixels.len() as f32
    }

    /// Whether something plainly blue is drawn within a few pixels.
    pub fn has_accent_near(&self, [x, y]: [usize; 2]) -> bool {
        let mut pixels = self.rows[y - 3..y + 3].iter().flat_map(|row| row.chunks(4).skip(x - 3).take(6));
        pixels.any(|pixel| pixel[0].saturating_sub(pixel[2]) > 120)
    }

    /// It lands in `target/screenshots`.
    pub fn save(&self, name: &str) {
        let file = std::io::BufWriter::new(File::create(format!("/mnt/{name}.png")).unwrap());
        let mut encoder = png::Encoder::new(file, self.rows[0].len() as u32 / 4, self.rows.len() as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fastest);
        let pixels = self.rows.iter().flat_map(|row| row.chunks(4));
        let bytes: Vec<_> = pixels.flat_map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect();
        encoder.write_header().unwrap().write_image_data(&bytes).unwrap();
    }
}

/// Waits until the picture has stopped changing.
#[track_caller]
pub fn still_picture() -> Picture {
    /// A text cursor that blinks has fewer pixels.
    const CHANGE: usize = 200;
    let mut earlier: Option<Picture> = None;
    test_kit::eventually("a still picture", || {
        std::thread::sleep(std::time::Duration::from_millis(400));
        let later = Picture::take()?;
        if earlier.as_ref().is_some_and(|earlier| earlier.difference(&later) < CHANGE) {
            return Some(later);
        }
        earlier = Some(later);
        None
    })
}

/// Waits until the number of pixels that differ from `other` is in the range.
#[track_caller]
pub fn until_difference(other: &Picture, wanted: impl std::ops::RangeBounds<usize>) {
    crate::session::until_words("true", || {
        let difference = Picture::take().map(|picture| picture.difference(other));
        format!("{} with {difference:?} pixels", difference.is_some_and(|count| wanted.contains(&count)))
    });
}
