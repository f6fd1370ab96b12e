//! What quickest routing works on: the links of the visibility graphs, and for each goal a tree with
//! a node for each corner. They are gathered from all meshes, so that one pass can take them all.

use crate::{
    gpu::Words,
    map::Area,
    random::digest,
    route::{Branch, NONE, NavMesh, Network},
    sim::{
        constants::FAR,
        records::{Corner, Link, Node},
    },
};

/// Where they lie in the table.
#[derive(Clone, Copy)]
pub struct Forest {
    pub links: u32,
    pub link_count: u32,
    pub nodes: u32,
    pub node_count: u32,
    /// The points at which ways end: the exits of the trees, and the entry points of regions.
    pub ends: u32,
    /// A batch is the whole trees that one round works on. The table has each one's first node, and
    /// then the end.
    pub batches: u32,
    pub batch_count: u32,
    pub largest_batch: u32,
    /// A fingerprint of how the triangles, links, nodes and ends are numbered. What agents remember of
    /// their routes holds for as long as this does. A door that moves changes only `costs`.
    pub numbering: u64,
    pub costs: u64,
}

/// The nodes that the trees may work on in a round. Each costs about as much as eight agents' steps.
pub fn nodes_a_round(slots: u32) -> u32 {
    512 + slots / 8
}

#[derive(Clone, Default)]
pub struct ForestBuilder {
    links: Vec<Link>,
    nodes: Vec<Node>,
    ends: Words,
    tree_ends: Vec<u32>,
    numbering: u64,
    costs: u64,
}

/// A network whose links have been added.
pub struct LinkedNetwork {
    pub network: Network,
    /// The offset of its first corner's record.
    corners: u32,
    /// The index of each corner's first link, and last their end.
    pub first_links: Vec<u32>,
}

impl LinkedNetwork {
    fn corner(&self, number: u32) -> u32 {
        self.corners + number * Words::stride::<Corner>()
    }
}

fn fold(fingerprint: &mut u64, words: impl Iterator<Item = u32>) {
    *fingerprint = digest(std::iter::once(*fingerprint).chain(words.map(u64::from)));
}

impl ForestBuilder {
    pub fn numbering(&self) -> u64 {
        self.numbering
    }

    pub fn note_mesh(&mut self, mesh: &NavMesh) {
        let coordinates =
            mesh.vertices.iter().flat_map(|vertex| vertex.position.as_vec2().to_array());
        fold(&mut self.numbering, coordinates.map(f32::to_bits));
    }

    /// The order of the trees of uninformed people depends on which doors are closed.
    pub fn note_closed_doors(&mut self, bits: u32) {
        fold(&mut self.numbering, std::iter::once(bits));
    }

    pub fn add_links(&mut self, network: Network, corners: u32) -> LinkedNetwork {
        let first = self.links.len();
        let mut linked = LinkedNetwork { network, corners, first_links: vec![first as u32] };
        for (start, ends) in (0..).zip(&linked.network.links) {
            self.links.extend(ends.iter().map(|&end| Link {
                start: linked.corner(start),
                end: linked.corner(end),
                ahead: end as i32 - start as i32,
                length: (linked.network.cost(start, end) as f32).min(FAR),
            }));
            linked.first_links.push(self.links.len() as u32);
        }
        fold(&mut self.numbering, linked.first_links.iter().copied());
        fold(&mut self.costs, self.links[first..].iter().map(|link| link.length.to_bits()));
        linked
    }

    /// Gives the index of the tree's first node.
    pub fn add_tree(&mut self, linked: &LinkedNetwork, tree: &[Branch]) -> u32 {
        let (first, Network { links, .. }) = (self.nodes.len(), &linked.network);
        for (number, branch) in tree.iter().enumerate() {
            let corner = linked.corner(number as u32);
            let exit = branch.exit.map_or(NONE, |(point, length)| {
                let end = self.ends.records(&[point.as_vec2()]);
                self.links.push(Link { start: corner, end, ahead: 0, length: length as f32 });
                self.links.len() as u32 - 1
            });
            let onward = links[number].iter().position(|&end| end == branch.next);
            let link = onward.map_or(exit, |index| linked.first_links[number] + index as u32);
            self.nodes.push(Node {
                corner,
                distance: branch.distance.min(f32::MAX.into()) as f32,
                link,
                exit,
            });
        }
        fold(&mut self.numbering, self.nodes[first..].iter().map(|node| node.exit));
        fold(&mut self.costs, self.nodes[first..].iter().map(|node| node.distance.to_bits()));
        self.tree_ends.push(self.nodes.len() as u32);
        first as u32
    }

    /// Points along an area's outline, at which it can be entered. Gives the offset among the ends of
    /// the first, and their number.
    pub fn add_entry_points(&mut self, area: &Area) -> [u32; 2] {
        const MOST: f64 = 256.0;
        const LEAST_SPACING: f64 = 0.25;
        let outline: f64 = area.edges().map(|[a, b]| a.distance(b)).sum();
        let (spacing, mut points, mut along) =
            ((outline / MOST).max(LEAST_SPACING), Vec::new(), 0.0);
        for [a, b] in area.edges() {
            while along < a.distance(b) {
                points.push(a.move_towards(b, along).as_vec2());
                along += spacing;
            }
            along -= a.distance(b);
        }
        let added = [self.ends.records(&points), points.len() as u32];
        fold(&mut self.numbering, added.into_iter());
        added
    }

    /// A batch has at most `batch_size` nodes, unless it is one tree.
    pub fn write(&self, batch_size: u32, words: &mut Words) -> Forest {
        let (mut bounds, mut last) = (vec![0], 0);
        for &end in &self.tree_ends {
            if end - bounds[bounds.len() - 1] > batch_size && last > bounds[bounds.len() - 1] {
                bounds.push(last);
            }
            last = end;
        }
        bounds.push(last);
        Forest {
            links: words.records(&self.links),
            link_count: self.links.len() as u32,
            nodes: words.records(&self.nodes),
            node_count: last,
            ends: words.push(self.ends.from(0)),
            numbering: self.numbering,
            costs: self.costs,
            batches: words.push(&bounds),
            batch_count: bounds.len() as u32 - 1,
            largest_batch: bounds.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0),
        }
    }
}
