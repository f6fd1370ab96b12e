//! A plan as a PNG or a JPEG: dark is wall; light or transparent is floor.

use std::io::Cursor;

use glam::DVec2;
use image::{DynamicImage, GrayAlphaImage, ImageDecoder, ImageFormat, ImageReader};

use super::{
    Area, Bounds, Format, Map, Options, WALL_HEIGHT,
    interior::{between_walls, interior},
    raster::{Raster, check_size},
};
use crate::{Result, input::Source};

/// Grey levels: between two classes that are different inks, and from which one is a tint of the floor.
const CONTRAST: f64 = 40.0;
const TINT: f64 = 160.0;
/// Grey levels by which a pale stroke is darker than the paper, at least.
const FAINTEST: u8 = 24;
/// Metres. A wider patch of pale ink is a tinted floor, and no stroke.
const WIDEST_STROKE: f64 = 0.8;
/// In m². A smaller piece of the floor is the inside of a symbol.
const SMALLEST_ROOM: f64 = 4.0;

pub(super) fn read(source: &Source, format: Format, options: &Options) -> Result<Map> {
    let (name, kind) =
        if format == Format::Png { ("PNG", ImageFormat::Png) } else { ("JPEG", ImageFormat::Jpeg) };
    let picture = decode(&source.bytes, name, kind).map_err(|cause| source.error(cause))?;
    let scale = options.scale.ok_or_else(|| {
        source.error("a picture has no scale; give the metres of a pixel, as `--scale 0.05` or `world.scale = 0.05`")
    })?;
    let greys: Vec<u8> =
        picture.pixels().map(|pixel| if pixel[1] < 128 { u8::MAX } else { pixel[0] }).collect();
    let threshold = options.threshold.map_or_else(|| threshold(&greys), |share| share * 255.0);
    let mut is_wall: Vec<bool> = greys.iter().map(|&grey| f64::from(grey) < threshold).collect();
    let columns = picture.width() as usize;
    let page = Bounds {
        low: DVec2::ZERO,
        high: DVec2::new(picture.width().into(), picture.height().into()) * scale,
    };
    let traced = |is_wall: &[bool]| {
        let heights =
            is_wall.iter().map(|&is_wall| if is_wall { WALL_HEIGHT as f32 } else { 0.0 }).collect();
        let mut raster =
            Raster { columns, heights, cell: DVec2::splat(scale), origin: DVec2::ZERO };
        raster.flip_rows();
        raster.into_map(name, options, true).map_err(|cause| source.error(cause))
    };
    let ink_of = |map: &Map| Area::rectangle(page).minus(&map.walkable);
    let palest = paper(&greys, columns).saturating_sub(FAINTEST);
    let is_inked: Vec<_> =
        greys.iter().zip(&is_wall).map(|(&grey, &is_wall)| is_wall || grey < palest).collect();
    let inked =
        (is_inked != is_wall).then(|| traced(&is_inked).ok()).flatten().map(|map| ink_of(&map));
    // Also gives a warning if there are pale strokes in the gaps of its walls.
    let building = |map: &Map| {
        let (walls, blur) = (ink_of(map), 2.0 * scale);
        let panes = inked
            .as_ref()
            .map(|inked| between_walls(inked, &walls, blur, page))
            .unwrap_or_default();
        let footprint = interior(&walls, &panes, Some(page))?;
        Some((footprint, pale_strokes(&panes.minus(&walls.grown(blur)), palest)))
    };
    let whole = traced(&is_wall);
    let Some(thinnest) = options.thinnest_wall else {
        let mut map = whole?;
        let (footprint, warning) = building(&map).unzip();
        map.interior = footprint;
        map.warnings.extend(warning.flatten());
        let rooms =
            map.interior.as_ref().map(|inside| map.walkable.within(inside)).unwrap_or_default();
        let pieces = rooms.parts().filter(|piece| piece.square_metres() > SMALLEST_ROOM).count();
        map.warnings.extend((pieces > 1).then(|| {
            format!("the floor is in {pieces} pieces; if door symbols close it, `world.thinnest_wall` drops thin strokes")
        }));
        return Ok(map);
    };
    let ink = |is_wall: &[bool]| {
        is_wall.iter().filter(|&&is_wall| is_wall).count() as f64 * scale * scale
    };
    let before = ink(&is_wall);
    open(&mut is_wall, columns, (thinnest / scale - 1e-6).ceil() as usize);
    let mut map = traced(&is_wall)?;
    // Doors and windows tell where the building ends, though they are no walls.
    let (footprint, warning) =
        whole.ok().and_then(|whole| building(&whole)).or_else(|| building(&map)).unzip();
    map.interior = footprint;
    map.warnings.extend(warning.flatten());
    map.warnings.push(format!(
        "left out {:.1} of {before:.1} m² of ink, as thinner than {thinnest} m",
        before - ink(&is_wall)
    ));
    Ok(map)
}

/// The most common grey along the top and the bottom of a picture, leaving out what is nearly black.
fn paper(greys: &[u8], columns: usize) -> u8 {
    let mut counts = [0_usize; 256];
    let rim = greys[..columns].iter().chain(&greys[greys.len() - columns..]);
    rim.for_each(|&grey| counts[usize::from(grey)] += 1);
    (64..=u8::MAX).max_by_key(|&grey| counts[usize::from(grey)]).unwrap_or(u8::MAX)
}

fn pale_strokes(pale: &Area, palest: u8) -> Option<String> {
    let strokes = pale.minus(&pale.mitred(-WIDEST_STROKE / 2.0).mitred(WIDEST_STROKE));
    let is_long =
        |stroke: &Area| stroke.bounds().is_some_and(|bounds| bounds.size().max_element() > 0.5);
    let count = strokes.parts().filter(is_long).count();
    (count > 0).then(|| {
        format!(
            "took {count} pale strokes between the walls, such as windows, for floor; `world.threshold = {:.2}` makes walls of them",
            f64::from(palest) / 255.0
        )
    })
}

/// Upright, as a camera's note says.
fn decode(bytes: &[u8], name: &str, format: ImageFormat) -> Result<GrayAlphaImage, String> {
    // The decoder paints grey what a JPEG lacks. Its last scan must be followed by the end mark.
    let last = |marker: u8| bytes.windows(2).rposition(|pair| pair == [0xff, marker]);
    if format == ImageFormat::Jpeg && last(0xd9) <= last(0xda) {
        return Err("broken JPEG: the file is cut short".into());
    }
    let broken = |error| format!("broken {name}: {error}");
    let mut decoder =
        ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(broken)?;
    let (columns, rows) = decoder.dimensions();
    check_size(columns as usize, rows as usize)?;
    let orientation = decoder.orientation().map_err(broken)?;
    let mut picture = DynamicImage::from_decoder(decoder).map_err(broken)?;
    picture.apply_orientation(orientation);
    Ok(picture.into_luma_alpha8())
}

/// Otsu's method. Where it parts the paper from rooms that are tinted, it is applied again to the
/// darker side.
fn threshold(greys: &[u8]) -> f64 {
    let mut counts = [0.0; 256];
    greys.iter().for_each(|&grey| counts[usize::from(grey)] += 1.0);
    // The first level of the lighter class, and the means of both.
    let split = |end: usize| {
        let class = |levels: std::ops::Range<usize>| {
            let count: f64 = counts[levels.clone()].iter().sum();
            (count, levels.map(|level| level as f64 * counts[level]).sum::<f64>() / count.max(1.0))
        };
        let splits = (1..end).map(|level| (level, class(0..level), class(level..end)));
        let spread = |(_, dark, light): &(usize, (f64, f64), (f64, f64))| {
            dark.0 * light.0 * (light.1 - dark.1).powi(2)
        };
        let (level, dark, light) = splits
            .max_by(|a, b| spread(a).total_cmp(&spread(b)))
            .filter(|best| spread(best) > 0.0)?;
        Some((level, dark.1, light.1))
    };
    let Some(first) = split(256) else { return 127.5 };
    let again =
        split(first.0).filter(|(_, dark, light)| *light > TINT && light - dark > 2.0 * CONTRAST);
    match again.unwrap_or(first) {
        (_, dark, light) if light - dark > CONTRAST => (dark + light) / 2.0,
        _ => 127.5,
    }
}

/// Morphological opening: a pixel stays set if a square of set ones with this side holds it.
fn open(is_set: &mut [bool], columns: usize, side: usize) {
    let rows = is_set.len() / columns;
    // Erosion keeps a square's last pixel, going forward. Dilation gives the rest back, going backward.
    for is_eroding in [true, false] {
        for (lines, length, across, along) in
            [(rows, columns, columns, 1), (columns, rows, 1, columns)]
        {
            for line in 0..lines {
                let mut run = 0;
                for step in 0..length {
                    let pixel = &mut is_set
                        [line * across + along * if is_eroding { step } else { length - 1 - step }];
                    run = match (is_eroding, *pixel) {
                        (true, true) => run + 1,
                        (true, false) => 0,
                        (false, true) => side.max(1),
                        (false, false) => run.max(1) - 1,
                    };
                    *pixel = run >= if is_eroding { side.max(1) } else { 1 };
                }
            }
        }
    }
}
