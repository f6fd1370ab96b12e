//! The scale bar and the legend at the foot of a picture, and the coordinates along its edges.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont, point};
use glam::DVec2;

use super::picture::Picture;
use crate::render::{
    Camera,
    framing::Framing,
    legend::{STRIP_HEIGHT, strip_height},
};
use crate::{
    render::{
        legend::{self, Entry},
        look::{Rgb, round_length},
    },
    sim::View,
    values::rounded,
};

const INK: Rgb = [228, 232, 238];
const STRIP: Rgb = [19, 22, 27];
/// In points.
const TEXT_HEIGHT: f32 = 15.0;
const SWATCH_HEIGHT: f32 = 10.0;

/// That of the window's overlay.
static FONT: LazyLock<Option<FontRef>> =
    LazyLock::new(|| FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).ok());

/// Writes from left to right. Lengths are in points.
struct Pen<'a> {
    picture: &'a mut Picture,
    pixels_a_point: f32,
    x: f32,
    /// The row of pixels in the middle of the writing.
    middle: f32,
}

pub fn annotate(picture: &mut Picture, framing: &Framing, view: View) {
    let strip = strip_height(picture.size);
    if framing.has_coordinates {
        let foot = picture.size[1] as f32 - if framing.has_caption { strip } else { 0.0 };
        let pen =
            Pen { pixels_a_point: (strip / STRIP_HEIGHT).max(1.0), x: 0.0, middle: 0.0, picture };
        write_coordinates(pen, foot, &framing.camera, view.scenario().world.frame.origin);
    }
    if strip > 0.0 && framing.has_caption {
        let middle = picture.size[1] as f32 - 0.5 * strip;
        write_caption(
            Pen { pixels_a_point: strip / STRIP_HEIGHT, x: 0.0, middle, picture },
            framing,
            view,
        );
    }
}

/// Marks where an edge of the picture crosses a round value of the coordinate that changes most along it. `foot` is
/// the row at which the picture of the scene ends.
fn write_coordinates(mut pen: Pen, foot: f32, camera: &Camera, origin: DVec2) {
    const TICK: f32 = 8.0;
    // A light line on a dark one shows on any ground.
    const TICK_STROKES: [(f32, Rgb); 2] = [(4.0, STRIP), (2.0, INK)];
    let (scale, foot) = (pen.pixels_a_point, f64::from(foot));
    let step = round_length(130.0 * f64::from(scale) / camera.pixels_a_metre());
    for (start, along, length) in [
        (DVec2::new(0.0, foot), DVec2::X, camera.pixels.x),
        (DVec2::new(0.0, foot), DVec2::NEG_Y, foot),
    ] {
        let ground = |pixels: f64| Some(camera.ground_at(start + along * pixels)? + origin);
        let Some(change) = ground(0.0).zip(ground(1.0)).map(|(a, b)| (b - a).abs()) else {
            continue;
        };
        let (axis, mut last) = (usize::from(change.y > change.x), 0.0);
        for pixels in (1..length as u32).map(f64::from) {
            let Some([before, after]) = ground(pixels - 0.5)
                .zip(ground(pixels + 0.5))
                .map(|(a, b)| [a, b].map(|at| (at[axis] / step).floor()))
            else {
                break;
            };
            // Toward the horizon the marks would run into each other.
            if before == after || pixels - last < f64::from(2.0 * TEXT_HEIGHT * scale) {
                continue;
            }
            last = pixels;
            let label =
                format!(" {} = {} ", ["x", "y"][axis], rounded(before.max(after) * step, 3) + 0.0);
            let (at, width) =
                ((start + along * pixels).as_vec2(), width_of(&[Entry::Words(label.clone())]));
            if along == DVec2::X {
                for (width, colour) in TICK_STROKES {
                    (pen.x, pen.middle) = (at.x / scale - 0.5 * width, at.y - 0.5 * TICK * scale);
                    pen.block(width, TICK, colour);
                }
                (pen.x, pen.middle) =
                    (at.x / scale - 0.5 * width, at.y - (TICK + 0.5 * TEXT_HEIGHT) * scale);
            } else {
                for (width, colour) in TICK_STROKES {
                    (pen.x, pen.middle) = (0.0, at.y);
                    pen.block(TICK, width, colour);
                }
            }
            pen.block(width, TEXT_HEIGHT + 2.0, STRIP);
            pen.x -= width;
            pen.text(&label);
        }
    }
}

fn write_caption(mut pen: Pen, Framing { camera, look, .. }: &Framing, view: View) {
    let pixels_a_point = pen.pixels_a_point;
    pen.block(pen.picture.size[0] as f32, STRIP_HEIGHT, STRIP);
    let points_a_metre = camera.pixels_a_metre() / f64::from(pixels_a_point);
    let metres = round_length(100.0 / points_a_metre);
    pen.x = 10.0;
    pen.block((metres * points_a_metre) as f32, 2.0, INK);
    pen.text(&format!("  {} m", rounded(metres, 3)));
    for (index, entry) in legend::of(look, view, camera).into_iter().enumerate() {
        pen.x += 20.0;
        // The first is the most important, and is shown even if its end is cut off.
        if index > 0 && (pen.x + width_of(&entry)) * pixels_a_point > pen.picture.size[0] as f32 {
            break;
        }
        for part in entry {
            match part {
                Entry::Words(words) => pen.text(&words),
                Entry::Swatch(colour) => pen.block(SWATCH_HEIGHT, SWATCH_HEIGHT, colour),
            }
        }
    }
}

/// In points.
fn width_of(entries: &[Entry]) -> f32 {
    let Some(font) = FONT.as_ref().map(|font| font.as_scaled(TEXT_HEIGHT)) else { return 0.0 };
    let width = |entry: &Entry| match entry {
        Entry::Words(words) => {
            words.chars().map(|letter| font.h_advance(font.glyph_id(letter))).sum()
        }
        Entry::Swatch(_) => SWATCH_HEIGHT,
    };
    entries.iter().map(width).sum()
}

impl Pen<'_> {
    fn blend(&mut self, [x, y]: [u32; 2], colour: Rgb, cover: f32) {
        let [width, height] = self.picture.size;
        if x < width && y < height {
            let pixel = &mut self.picture.pixels[4 * (y * width + x) as usize..];
            for (channel, new) in pixel.iter_mut().zip(colour) {
                *channel = (f32::from(*channel) * (1.0 - cover) + f32::from(new) * cover) as u8;
            }
        }
    }

    fn block(&mut self, width: f32, height: f32, colour: Rgb) {
        let span = |from: f32, length: f32| {
            from.round() as u32..(from + length * self.pixels_a_point).round() as u32
        };
        let columns = span(self.x * self.pixels_a_point, width);
        for y in span(self.middle - 0.5 * height * self.pixels_a_point, height) {
            columns.clone().for_each(|x| self.blend([x, y], colour, 1.0));
        }
        self.x += width;
    }

    fn text(&mut self, text: &str) {
        let Some(font) = &*FONT else { return };
        let font = font.as_scaled(TEXT_HEIGHT * self.pixels_a_point);
        let baseline = (self.middle + 0.5 * (font.ascent() + font.descent())).round();
        for letter in text.chars() {
            let mut glyph = font.scaled_glyph(letter);
            glyph.position = point(self.x * self.pixels_a_point, baseline);
            self.x += font.h_advance(glyph.id) / self.pixels_a_point;
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            // Thin light strokes on a dark ground look fainter than they are.
            outline.draw(|x, y, cover| {
                let pixel = [corner.x as u32 + x, corner.y as u32 + y];
                self.blend(pixel, INK, cover.clamp(0.0, 1.0).powf(0.7));
            });
        }
    }
}
