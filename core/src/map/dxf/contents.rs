//! What stands on each layer of a drawing, with its blocks expanded.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec2};

use super::{
    clip,
    figure::{Figure, NOTES, is_tilted, plane_of},
    layers::{Named, Role},
    records::{Drawing, Record},
};
use crate::{
    input::limits,
    map::{Area, Crossings, check_coordinate, check_vertex_count},
};

/// A line of the file, and what is wrong there.
pub type Fault = (usize, String);

#[derive(Default)]
pub struct Layer {
    pub figures: Vec<Figure>,
    /// The entities that are shown, and those that the drawing hides.
    pub shown: usize,
    pub hidden: usize,
    /// Those that are read, but do not lie flat.
    pub tilted: usize,
    /// How many of each kind cannot be read.
    pub unread: BTreeMap<String, usize>,
}

pub struct Contents<'a> {
    pub layers: BTreeMap<&'a str, Layer>,
    /// Blocks that stand for other drawings.
    pub references: Vec<&'a str>,
    pub inverted_clips: usize,
    drawing: &'a Drawing<'a>,
    named: &'a Named,
    role_of: &'a dyn Fn(&str) -> Option<Role>,
    /// What each clipped block reference shows, with the number of its corners.
    clips: Vec<(Area, usize)>,
    /// Corners and block copies so far, which bounds the expansion.
    work: usize,
}

/// Of a block's entities.
#[derive(Clone, Copy)]
struct Setting<'a> {
    metres_from_block: DAffine3,
    /// An index into `clips`.
    clip: Option<usize>,
    /// What layer 0 stands for.
    layer: &'a str,
    is_hidden: bool,
    depth: usize,
}

impl<'a> Contents<'a> {
    /// Only the layers that have a role get their figures. The others are counted.
    pub fn new(
        drawing: &'a Drawing,
        named: &'a Named,
        role_of: &'a dyn Fn(&str) -> Option<Role>,
        scale: f64,
    ) -> Result<Self, Fault> {
        let mut contents = Self {
            layers: BTreeMap::new(),
            references: Vec::new(),
            inverted_clips: 0,
            drawing,
            named,
            role_of,
            clips: Vec::new(),
            work: 0,
        };
        let metres_from_block = DAffine3::from_scale([scale; 3].into());
        contents.add_all(
            &drawing.entities,
            Setting { metres_from_block, clip: None, layer: "0", is_hidden: false, depth: 0 },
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
        let Some(role) = (self.role_of)(setting.layer).filter(|_| !setting.is_hidden) else {
            return Ok(());
        };
        let corners = records[1..].iter().take_while(|next| next.kind() == "VERTEX");
        corners.chain([&entity]).try_for_each(|record| record.check())?;
        let Some(figure) = Figure::of(records, setting.metres_from_block) else {
            *layer.unread.entry(entity.kind()).or_default() += 1;
            return Ok(());
        };
        layer.tilted +=
            usize::from(entity.kind() != "LINE" && is_tilted(entity, setting.metres_from_block));
        let refuse = |cause| (entity.line(), format!("layer {}: {cause}", setting.layer));
        figure.points().try_for_each(|point| check_coordinate(point).map(drop)).map_err(refuse)?;
        let corners = figure.points().count();
        self.spend(corners, entity)?;
        let mut figures = vec![figure];
        if let Some(clip) = setting.clip {
            self.spend(corners * self.clips[clip].1 / 64, entity)?;
            let mut crossings = Crossings::of_areas([&self.clips[clip].0]);
            figures[0].add_to(&mut crossings);
            crossings.check().map_err(refuse)?;
            figures = clip::clipped(figures.remove(0), &self.clips[clip].0, role != Role::Walls);
            let added = figures.iter().flat_map(Figure::points).count().saturating_sub(corners);
            self.spend(added, entity)?;
        }
        self.layers.entry(setting.layer).or_default().figures.extend(figures);
        Ok(())
    }

    /// Narrows what a block's entities show to the boundary of their reference, if that has one.
    fn with_clip_of(&mut self, insert: Record, setting: Setting<'a>) -> Result<Setting<'a>, Fault> {
        let Some(&filter) = self.drawing.clips.get(insert.text(5)) else { return Ok(setting) };
        filter.check()?;
        let Some(ring) = clip::boundary(filter, setting.metres_from_block) else {
            return Ok(setting);
        };
        let refuse = |cause| (filter.line(), format!("a clipping boundary: {cause}"));
        ring.iter().try_for_each(|&point| check_coordinate(point).map(drop)).map_err(refuse)?;
        let outer = setting.clip.map(|outer| &self.clips[outer].0);
        let mut crossings = Crossings::of_areas(outer);
        crossings.add_ring(&ring);
        crossings.check().map_err(refuse)?;
        let own = Area::from_nested_rings(std::slice::from_ref(&ring)).mitred(clip::SLACK);
        let shown = outer.map_or_else(|| own.clone(), |outer| own.within(outer));
        let corners = shown.corner_count();
        self.spend(ring.len() + own.corner_count() + corners, insert)?;
        self.inverted_clips += usize::from(clip::is_inverted(filter));
        self.clips.push((shown, corners));
        Ok(Setting { clip: Some(self.clips.len() - 1), ..setting })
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
            let spacing = DVec2::new(insert.number(44), insert.number(45));
            let metres_from_block = setting.metres_from_block
                * plane_of(insert)
                * DAffine3::from_translation(insert.point_in_space(10))
                * DAffine3::from_rotation_z(insert.number(50).to_radians())
                * DAffine3::from_translation((place * spacing).extend(0.0))
                * DAffine3::from_scale([41, 42, 43].map(|code| insert.number_or(code, 1.0)).into())
                * DAffine3::from_translation(-block[0].point_in_space(10));
            let inner = Setting { metres_from_block, depth: setting.depth + 1, ..setting };
            let inner = self.with_clip_of(insert, inner)?;
            self.add_all(&block[1..], inner)?;
        }
        Ok(())
    }
}
