//! What quickest routing works on: the links of the visibility graphs, and for each goal a tree with
//! a node for each corner. They are gathered from all meshes, so that one pass can take them all.

use crate::{
    gpu::Words,
    route::{Branch, NONE, Network},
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
    /// A batch is the whole trees that one round works on. The table has each one's first node, and
    /// then the end.
    pub batches: u32,
    pub batch_count: u32,
    pub largest_batch: u32,
}

/// The nodes that the trees may work on in a round. Each costs about as much as eight agents' steps.
pub fn nodes_a_round(slots: u32) -> u32 {
    512 + slots / 8
}

#[derive(Default)]
pub struct Nursery {
    links: Vec<Link>,
    nodes: Vec<Node>,
    tree_ends: Vec<u32>,
}

/// A network whose links have been added.
pub struct Planted {
    pub network: Network,
    /// The offset of its first corner's record.
    corners: u32,
    /// The index of each corner's first link, and last their end.
    pub first_links: Vec<u32>,
}

impl Planted {
    pub fn corner(&self, number: u32) -> u32 {
        self.corners + number * Words::stride::<Corner>()
    }
}

impl Nursery {
    pub fn add_links(&mut self, network: Network, corners: u32) -> Planted {
        let mut planted = Planted { network, corners, first_links: vec![self.links.len() as u32] };
        for (start, ends) in (0..).zip(&planted.network.links) {
            self.links.extend(ends.iter().map(|&end| Link {
                start: planted.corner(start),
                end: planted.corner(end),
                ahead: end as i32 - start as i32,
                length: (planted.network.cost(start, end) as f32).min(FAR),
            }));
            planted.first_links.push(self.links.len() as u32);
        }
        planted
    }

    /// Gives the index of the tree's first node.
    pub fn add_tree(&mut self, planted: &Planted, tree: &[Branch], words: &mut Words) -> u32 {
        let (first, Network { links, .. }) = (self.nodes.len() as u32, &planted.network);
        for (number, branch) in tree.iter().enumerate() {
            let corner = planted.corner(number as u32);
            let exit = branch.exit.map_or(NONE, |(point, length)| {
                let end = words.records(&[point.as_vec2()]);
                self.links.push(Link { start: corner, end, ahead: 0, length: length as f32 });
                self.links.len() as u32 - 1
            });
            let onward = links[number].iter().position(|&end| end == branch.next);
            let link = onward.map_or(exit, |index| planted.first_links[number] + index as u32);
            self.nodes.push(Node {
                corner,
                distance: branch.distance.min(f32::MAX.into()) as f32,
                link,
                exit,
            });
        }
        self.tree_ends.push(self.nodes.len() as u32);
        first
    }

    /// A batch has at most `batch_size` nodes, unless it is one tree.
    pub fn write(self, batch_size: u32, words: &mut Words) -> Forest {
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
            batches: words.push(&bounds),
            batch_count: bounds.len() as u32 - 1,
            largest_batch: bounds.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0),
        }
    }
}
