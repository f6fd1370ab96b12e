//! What stands on each layer of a drawing, with its blocks expanded.

use std::collections::BTreeMap;

use glam::{DAffine2, DVec2};

use super::{
    figure::{Figure, NOTES, mirror},
    layers::Named,
    records::{Drawing, Record},
};
use crate::{
    input::limits,
    map::{check_coordinate, check_vertex_count},
};

/// A line of the file, and what is wrong there.
pub type Fault = (usize, String);

#[derive(Default)]
pub struct Layer {
    pub figures: Vec<Figure>,
    /// The entities that are shown, and those that the drawing hides.
    pub shown: usize,
    pub hidden: usize,
    /// How many of each kind cannot be read.
    pub unread: BTreeMap<String, usize>,
}

pub struct Contents<'a> {
    pub layers: BTreeMap<&'a str, Layer>,
    /// Blocks that stand for other drawings.
    pub references: Vec<&'a str>,
    drawing: &'a Drawing<'a>,
    named: &'a Named,
    is_wanted: &'a dyn Fn(&str) -> bool,
    /// Corners and block copies so far, which bounds the expansion.
    work: usize,
}

/// Of a block's entities.
#[derive(Clone, Copy)]
struct Setting<'a> {
    metres_from_block: DAffine2,
    /// What layer 0 stands for.
    layer: &'a str,
    is_hidden: bool,
    depth: usize,
}

impl<'a> Contents<'a> {
    /// Only the layers that are wanted get their figures. The others are counted.
    pub fn new(
        drawing: &'a Drawing,
        named: &'a Named,
        is_wanted: &'a dyn Fn(&str) -> bool,
        scale: f64,
    ) -> Result<Self, Fault> {
        let mut contents = Self {
            layers: BTreeMap::new(),
            references: Vec::new(),
            drawing,
            named,
            is_wanted,
            work: 0,
        };
        let metres_from_block = DAffine2::from_scale(DVec2::splat(scale));
        contents.add_all(
            &drawing.entities,
            Setting { metres_from_block, layer: "0", is_hidden: false, depth: 0 },
        )?;
        Ok(contents)
    }

    fn spend(&mut self, work: usize, entity: Record) -> Result<(), Fault> {
        self.work += work;
        check_vertex_count(self.work).map_err(|cause| (entity.line(), cause))
    }

    fn add_all(&mut self, records: &[Record<'a>], outer: Setting<'a>) -> Result<(), Fault> {
        for (index, &entity) in records.iter().enumerate() {
            self.spend(1 + entity.0.len() / 64, entity)?;
            let kind = entity.kind();
            let is_on_paper = entity.number(67) == 1.0;
            if is_on_paper || NOTES.contains(&&kind[..]) {
                continue;
            }
            let layer = Some(entity.text(8))
                .filter(|name| !["", "0"].contains(name))
                .unwrap_or(outer.layer);
            // Freezing a layer hides the blocks on it, and switching it off only their layer 0.
            let is_among = |hidden: &std::collections::HashSet<_>| {
                hidden.contains(&layer.to_lowercase()) && !self.named.has_in_full(layer)
            };
            let is_hidden = outer.is_hidden
                || entity.number(60) == 1.0
                || is_among(&self.drawing.frozen)
                || (kind != "INSERT" && is_among(&self.drawing.switched_off));
            let setting = Setting { layer, is_hidden, ..outer };
            match &kind[..] {
                "INSERT" => self.insert(entity, setting)?,
                _ => self.add(&records[index..], setting)?,
            }
        }
        Ok(())
    }

    fn add(&mut self, records: &[Record<'a>], setting: Setting<'a>) -> Result<(), Fault> {
        let (entity, layer) = (records[0], self.layers.entry(setting.layer).or_default());
        *(if setting.is_hidden { &mut layer.hidden } else { &mut layer.shown }) += 1;
        if setting.is_hidden || !(self.is_wanted)(setting.layer) {
            return Ok(());
        }
        let corners = records[1..].iter().take_while(|next| next.kind() == "VERTEX");
        corners.chain([&entity]).try_for_each(|record| record.check())?;
        let scale = setting.metres_from_block.matrix2.determinant().abs().sqrt();
        let Some(mut figure) = Figure::of(records, scale) else {
            *layer.unread.entry(entity.kind()).or_default() += 1;
            return Ok(());
        };
        figure.transform(setting.metres_from_block);
        let points = figure.runs().iter().flatten();
        (points.clone().try_for_each(|&point| check_coordinate(point).map(drop)))
            .map_err(|cause| (entity.line(), format!("layer {}: {cause}", setting.layer)))?;
        let corners = points.count();
        layer.figures.push(figure);
        self.spend(corners, entity)
    }

    fn insert(&mut self, insert: Record<'a>, setting: Setting<'a>) -> Result<(), Fault> {
        const IS_REFERENCE: u32 = 4;
        insert.check()?;
        let name = insert.text(2);
        let refuse = |cause: String| (insert.line(), format!("the block `{name:.60}` {cause}"));
        let block = self
            .drawing
            .blocks
            .get(&name.to_lowercase())
            .ok_or_else(|| refuse("is used but not defined".into()))?;
        if setting.depth == limits::NESTING {
            return Err(refuse(format!("nests deeper than the limit of {}", limits::NESTING)));
        }
        if block[0].has_flag(70, IS_REFERENCE) && !setting.is_hidden {
            self.references.push(name);
        }
        let [columns, rows] = [70, 71].map(|code| insert.number(code).clamp(1.0, 32767.0) as u32);
        for copy in 0..columns * rows {
            self.spend(1, insert)?;
            let place = DVec2::new((copy % columns).into(), (copy / columns).into());
            let metres_from_block = setting.metres_from_block
                * mirror(insert)
                * DAffine2::from_angle_translation(
                    insert.number(50).to_radians(),
                    insert.point(10),
                )
                * DAffine2::from_translation(
                    place * DVec2::new(insert.number(44), insert.number(45)),
                )
                * DAffine2::from_scale([41, 42].map(|code| insert.number_or(code, 1.0)).into())
                * DAffine2::from_translation(-block[0].point(10));
            self.add_all(
                &block[1..],
                Setting { metres_from_block, depth: setting.depth + 1, ..setting },
            )?;
        }
        Ok(())
    }
}
