//! OpenStreetMap's nodes, ways and relations, put together into features.

mod pbf;
mod xml;

use std::collections::{BTreeMap, HashMap, HashSet};

use glam::DVec2;

use super::{Feature, Layer, Shape, Tags, role, tags::ID};
use crate::{
    Result,
    input::{Source, limits},
    map::{Bounds, Format, Map, Options, Ring, check_vertex_count},
};

#[derive(Default)]
struct Extract {
    bounds: Option<Bounds>,
    positions: HashMap<i64, DVec2>,
    /// The nodes that have tags.
    nodes: BTreeMap<i64, Tags>,
    ways: BTreeMap<i64, (Vec<Node>, Tags)>,
    relations: BTreeMap<i64, (Vec<Member>, Tags)>,
}

/// Overpass can write positions in place of references.
#[derive(Clone, Copy)]
enum Node {
    Id(i64),
    At(DVec2),
}

/// A way, with its nodes if they stand in the relation.
type Member = (i64, Vec<Node>);

pub fn read(source: &Source, format: Format, options: &Options) -> Result<Map> {
    let extract = if format == Format::OsmPbf { pbf::read(source) } else { xml::read(source) }?;
    let layer = extract.into_layer().map_err(|cause| source.error(cause))?;
    let options = Options { degrees: Some(true), ..options.clone() };
    layer.into_map("OpenStreetMap", false, &options).map_err(|cause| source.error(cause))
}

/// Overpass may list an element twice, once without its tags.
fn insert<T>(all: &mut BTreeMap<i64, (T, Tags)>, id: i64, parts: T, tags: Tags) {
    if !tags.is_empty() || !all.contains_key(&id) {
        all.insert(id, (parts, tags));
    }
}

/// The readers count before they keep anything.
fn check_item_count(items: usize) -> Result<(), String> {
    match items > limits::OSM_ITEMS {
        true => Err(format!(
            "more elements, references and tags than the limit of {}; crop it, as `osmium extract` does",
            limits::OSM_ITEMS
        )),
        false => Ok(()),
    }
}

impl Extract {
    fn add_node(&mut self, id: i64, position: DVec2, tags: Tags) -> Result<(), String> {
        self.positions.insert(id, position);
        self.nodes.extend((!tags.is_empty()).then_some((id, tags)));
        check_vertex_count(self.nodes.len())
    }

    fn add_bounds(&mut self, corners: [DVec2; 2]) {
        self.bounds = Bounds::around(self.bounds.into_iter().flat_map(Bounds::ring).chain(corners));
    }

    /// The stretches of a way whose nodes are in the file, and whether that is all of it.
    fn runs(&self, nodes: &[Node]) -> (Vec<Ring>, bool) {
        let position = |node: &Node| match node {
            Node::Id(id) => self.positions.get(id).copied(),
            Node::At(position) => Some(*position),
        };
        let found: Vec<_> = nodes.iter().map(position).collect();
        let runs = found.split(Option::is_none).filter(|run| run.len() > 1);
        (runs.map(|run| run.iter().flatten().copied().collect()).collect(), !found.contains(&None))
    }

    fn into_layer(mut self) -> Result<Layer, String> {
        let (mut features, mut incomplete, mut corners) = (Vec::new(), 0, 0);
        let usual = Options::default();
        let mut add = |kind: &str, id: i64, shapes: Vec<Shape>, mut tags: Tags, is_whole: bool| {
            tags.add(ID, &format!("{kind}/{id}"));
            let blocks =
                |role| matches!(role, role::Role::Obstacle { .. } | role::Role::Fence { .. });
            incomplete += usize::from(
                !is_whole && blocks(role::of(&tags, &Shape::Rings(Vec::new()), &usual, false)),
            );
            features.extend((!shapes.is_empty()).then(|| Feature {
                name: format!("{kind} {id}"),
                shapes,
                tags,
            }));
        };
        let relations = std::mem::take(&mut self.relations);
        let members: HashSet<_> =
            relations.values().flat_map(|(members, _)| members).map(|(id, _)| *id).collect();
        for (id, (members, tags)) in
            relations.into_iter().filter(|(_, (_, tags))| tags.is("type", &["multipolygon"]))
        {
            let (mut runs, mut is_whole) = (Vec::new(), true);
            for (way, own) in &members {
                let nodes = self.ways.get(way).map_or(own, |(nodes, _)| nodes);
                corners += nodes.len();
                check_vertex_count(corners)?;
                let (found, is_all) = self.runs(nodes);
                is_whole &= is_all && !found.is_empty();
                runs.extend(found);
            }
            let (rings, open): (Vec<_>, Vec<_>) = joined(runs).into_iter().partition(is_closed);
            // Without its outline, the holes of an area would be taken for the area.
            let shapes = match is_whole && open.is_empty() {
                true => vec![Shape::Rings(rings)],
                false => rings.into_iter().chain(open).map(Shape::Line).collect(),
            };
            let is_whole = matches!(shapes[..], [Shape::Rings(_)]);
            add("relation", id, shapes, tags, is_whole);
        }
        let mut own_corners = 0;
        for (id, (nodes, tags)) in std::mem::take(&mut self.ways) {
            let (runs, is_whole) = self.runs(&nodes);
            let shape = |run| match is_whole && is_closed(&run) && role::is_area(&tags) {
                true => Shape::Polygon(vec![run]),
                false => Shape::Line(run),
            };
            // A member whose tags are only notes is no feature of its own.
            if tags.subject().is_some() || (!runs.is_empty() && !members.contains(&id)) {
                own_corners += runs.iter().map(Vec::len).sum::<usize>();
                check_vertex_count(own_corners)?;
                add("way", id, runs.into_iter().map(shape).collect(), tags, is_whole);
            }
        }
        for (id, tags) in self.nodes {
            add("node", id, vec![Shape::Point(self.positions[&id])], tags, true);
        }
        let warning = (incomplete > 0).then(|| {
            format!("{incomplete} obstacles lack some of their nodes or ways; only the lines that the file has block")
        });
        Ok(Layer {
            features,
            is_osm: true,
            cut_to: self.bounds,
            warnings: warning.into_iter().collect(),
            ..Layer::default()
        })
    }
}

fn is_closed(run: &Ring) -> bool {
    run.len() > 3 && run.first() == run.last()
}

/// Runs joined end to end, in whichever direction each goes, until they close or none fits.
fn joined(runs: Vec<Ring>) -> Vec<Ring> {
    let key = |point: &DVec2| point.to_array().map(f64::to_bits);
    let mut ends = HashMap::<_, Vec<usize>>::new();
    for (index, run) in runs.iter().enumerate().filter(|(_, run)| !is_closed(run)) {
        for end in [&run[0], &run[run.len() - 1]] {
            ends.entry(key(end)).or_default().push(index);
        }
    }
    let (mut runs, mut chains): (Vec<_>, _) = (runs.into_iter().map(Some).collect(), Vec::new());
    for first in 0..runs.len() {
        let Some(mut chain) = runs[first].take() else { continue };
        while !is_closed(&chain) {
            let end = chain[chain.len() - 1];
            let mut others = std::iter::from_fn(|| ends.get_mut(&key(&end))?.pop());
            let Some(mut next) = others.find_map(|index| runs[index].take()) else { break };
            if next[0] != end {
                next.reverse();
            }
            chain.extend(&next[1..]);
        }
        chains.push(chain);
    }
    chains
}
