//! Dots on a grid of Braille characters, each two dots wide and four high.

use libgesture::Vector;

#[derive(Clone, Copy, Default)]
struct Cell {
    dots: u8,
    /// An ANSI colour from 1 to 7.
    colour: u8,
    symbol: Option<char>,
}

pub struct Canvas {
    columns: usize,
    cells: Vec<Cell>,
}

impl Canvas {
    pub fn new(columns: usize, rows: usize) -> Self {
        Self { columns, cells: vec![Cell::default(); columns * rows] }
    }

    fn cell(&mut self, at: Vector) -> Option<&mut Cell> {
        let column =
            (at.x >= 0.0 && at.y >= 0.0).then_some(at.x as usize / 2).filter(|&column| column < self.columns)?;
        self.cells.get_mut((at.y as usize / 4).checked_mul(self.columns)? + column)
    }

    fn dot(&mut self, at: Vector, colour: u8) {
        const BITS: [[u8; 4]; 2] = [[0, 1, 2, 6], [3, 4, 5, 7]];
        if let Some(cell) = self.cell(at) {
            cell.dots |= 1 << BITS[at.x as usize % 2][at.y as usize % 4];
            cell.colour = colour;
        }
    }

    pub fn line(&mut self, from: Vector, to: Vector, colour: u8) {
        let steps = ((to - from).length().0 as usize).clamp(1, 2000);
        for step in 0..=steps {
            self.dot(from + (to - from) * (step as f32 / steps as f32), colour);
        }
    }

    pub fn disc(&mut self, centre: Vector, radius: f32, colour: u8) {
        let reach = radius.clamp(1.0, 50.0) as i32;
        for offset in (-reach..=reach).flat_map(|x| (-reach..=reach).map(move |y| Vector::new(x as f32, y as f32))) {
            if offset.length().0 <= radius.max(1.0) {
                self.dot(centre + offset, colour);
            }
        }
    }

    pub fn mark(&mut self, at: Vector, symbol: char) {
        if let Some(cell) = self.cell(at) {
            (cell.symbol, cell.colour) = (Some(symbol), 7);
        }
    }

    pub fn rows(&self, coloured: bool) -> impl Iterator<Item = String> {
        let draw = move |cell: &Cell| match cell
            .symbol
            .or_else(|| if cell.dots == 0 { None } else { char::from_u32(0x2800 + u32::from(cell.dots)) })
        {
            Some(symbol) if coloured => format!("\x1b[3{}m{symbol}\x1b[0m", cell.colour),
            symbol => symbol.unwrap_or(' ').to_string(),
        };
        self.cells.chunks(self.columns.max(1)).map(move |row| row.iter().map(draw).collect())
    }
}
