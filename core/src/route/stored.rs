//! A graph as a JSON file, good for as long as the map and the settings give the same mesh.

use serde::{Deserialize, Serialize};

use super::{graph::Graph, nav_mesh::NavMesh};
use crate::random::digest;

const FORMAT: &str = "throng-graph";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored {
    format: String,
    version: u32,
    /// A fingerprint of the mesh's vertices, in which the links are numbered.
    mesh: String,
    checksum: String,
    links: Vec<Vec<u32>>,
}

fn fingerprint(mesh: &NavMesh) -> String {
    let bits = mesh.vertices.iter().flat_map(|vertex| vertex.position.to_array().map(f64::to_bits));
    format!("{:016x}", digest(bits))
}

fn checksum(links: &[Vec<u32>]) -> String {
    let words =
        links.iter().flat_map(|list| list.iter().map(|&to| u64::from(to)).chain([u64::MAX]));
    format!("{:016x}", digest(words))
}

impl Graph {
    pub fn to_bytes(&self, mesh: &NavMesh) -> serde_json::Result<Vec<u8>> {
        let (format, links) = (FORMAT.into(), self.links.clone());
        serde_json::to_vec(&Stored {
            format,
            version: VERSION,
            mesh: fingerprint(mesh),
            checksum: checksum(&links),
            links,
        })
    }

    /// The error says why the graph must be built anew.
    pub fn from_bytes(bytes: &[u8], mesh: &NavMesh) -> Result<Self, &'static str> {
        let stored: Stored = serde_json::from_slice(bytes).map_err(|_| "is damaged")?;
        let count = mesh.vertices.len();
        let fits = stored.links.len() == count
            && stored.links.iter().flatten().all(|&to| (to as usize) < count);
        match () {
            _ if stored.format != FORMAT || stored.version != VERSION => {
                Err("is of another version")
            }
            _ if stored.mesh != fingerprint(mesh) => {
                Err("belongs to another map or other settings")
            }
            _ if stored.checksum != checksum(&stored.links) || !fits => Err("is damaged"),
            _ => Ok(Self { links: stored.links, tolls: Default::default() }),
        }
    }
}
