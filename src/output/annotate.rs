//! The scale bar and the legend, drawn into the foot of a picture.

use font8x8::{BASIC_FONTS, LATIN_FONTS, UnicodeFonts};

use super::{
    picture::{Framing, Picture},
    values::rounded,
};
use crate::{
    Scenario,
    render::{
        Colouring,
        look::{GROUPS, HEAT, Rgb, round_length},
    },
};

const INK: Rgb = [215, 220, 228];
const STRIP: Rgb = [19, 22, 27];

/// Writes from left to right along the foot.
struct Pen<'a> {
    picture: &'a mut Picture,
    /// Pixels a dot.
    zoom: u32,
    x: u32,
}

pub fn annotate(
    picture: &mut Picture,
    Framing { camera, look, .. }: &Framing,
    scenario: &Scenario,
) {
    if picture.size[0] < 320 || picture.size[1] < 180 {
        return;
    }
    let mut pen = Pen { zoom: (picture.size[1] / 700).max(1), x: 0, picture };
    pen.fill(0, pen.picture.size[0], 0..18, STRIP);
    let metres = round_length(f64::from(100 * pen.zoom) / camera.pixels_a_metre());
    pen.x = 10;
    pen.block((metres * camera.pixels_a_metre()) as u32 / pen.zoom, 8..10, INK);
    pen.text(&format!(" {} m    ", rounded(metres, 3)));

    if let Some((name, top)) = look.ground_ramp(scenario) {
        pen.ramp(name, HEAT, top);
    }
    match look.colouring.ramp_top(scenario) {
        _ if !look.shows_agents => {}
        Some(top) => pen.ramp(look.colouring.name(), look.colouring.palette(), top),
        None if look.colouring == Colouring::Group && scenario.groups.len() > 1 => {
            for (group, colour) in scenario.groups.iter().zip(GROUPS) {
                pen.block(8, 5..13, colour);
                pen.text(&format!(" {}  ", group.name));
            }
        }
        None => {}
    }
}

impl Pen<'_> {
    /// In dots; rows count from the top of the strip.
    fn fill(&mut self, x: u32, width: u32, rows: std::ops::Range<u32>, colour: Rgb) {
        let ([columns, height], zoom) = (self.picture.size, self.zoom);
        for y in rows.start * zoom..rows.end * zoom {
            for x in x * zoom..((x + width) * zoom).min(columns) {
                let at = 4 * ((height - 18 * zoom + y) * columns + x) as usize;
                self.picture.pixels[at..at + 3].copy_from_slice(&colour);
            }
        }
    }

    fn block(&mut self, width: u32, rows: std::ops::Range<u32>, colour: Rgb) {
        self.fill(self.x, width, rows, colour);
        self.x += width;
    }

    fn text(&mut self, text: &str) {
        for letter in text.chars().take(60) {
            let glyph = BASIC_FONTS
                .get(letter)
                .or(LATIN_FONTS.get(letter))
                .or(BASIC_FONTS.get('?'))
                .unwrap_or_default();
            for (row, column) in (0..64)
                .map(|dot| (dot / 8, dot % 8))
                .filter(|&(row, column)| glyph[row as usize] >> column & 1 == 1)
            {
                self.fill(self.x + column, 1, 5 + row..6 + row, INK);
            }
            self.x += 8;
        }
    }

    fn ramp(&mut self, name: &str, colours: [Rgb; 8], (top, unit): (f64, &str)) {
        self.text(&format!("{name} 0 "));
        colours.into_iter().for_each(|colour| self.block(10, 5..13, colour));
        self.text(&format!(" {top} {unit}    "));
    }
}
