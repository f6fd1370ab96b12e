//! OpenStreetMap's binary format.

use std::io::{Cursor, Read, SeekFrom};

use flate2::read::ZlibDecoder;
use glam::DVec2;
use osmpbf::{BlobDecode, BlobReader, BlobType, Element, RelMemberType};
use protobuf::{Message, UnknownValueRef, well_known_types::empty::Empty};

use super::{Extract, Node, Tags, insert};
use crate::{
    Result,
    input::{Source, limits},
};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub fn read(source: &Source) -> Result<Extract> {
    let broken = |cause| source.error(format!("broken OpenStreetMap PBF: {cause}"));
    if unpacked_size(&source.bytes).map_err(broken)? > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(source.error(format!(
            "unpacked, it is larger than the limit of {limit} MiB; crop it, as `osmium extract` does"
        )));
    }
    let mut extract = Extract::default();
    for blob in BlobReader::new(&source.bytes[..]) {
        match blob
            .map_err(|error| broken(error.into()))?
            .decode()
            .map_err(|error| broken(error.into()))?
        {
            BlobDecode::OsmHeader(header) => {
                let is_known =
                    |name: &&String| ["OsmSchema-V0.6", "DenseNodes"].contains(&&name[..]);
                if let Some(name) = header.required_features().iter().find(|name| !is_known(name)) {
                    return Err(source.error(format!("it needs `{name:.60}`, which is not read")));
                }
                if let Some(bbox) = header.bbox() {
                    extract.add_bounds(
                        [(bbox.left, bbox.bottom), (bbox.right, bbox.top)].map(DVec2::from),
                    );
                }
            }
            BlobDecode::OsmData(block) => (block.elements())
                .try_for_each(|element| add(&mut extract, element))
                .map_err(|cause| source.error(cause))?,
            BlobDecode::Unknown(_) => {}
        }
    }
    Ok(extract)
}

/// The values of a field that holds bytes or a message.
fn fields(message: &[u8], wanted: u32) -> Outcome<Vec<Vec<u8>>> {
    let message = Empty::parse_from_bytes(message)?;
    let bytes = |(number, value)| match value {
        UnknownValueRef::LengthDelimited(bytes) if number == wanted => Some(bytes.to_vec()),
        _ => None,
    };
    Ok(message.unknown_fields().iter().filter_map(bytes).collect())
}

/// Up to just over the limit. The library bounds each block but not their sum, takes a file that
/// is cut short for a shorter one, and panics at an unknown type of member.
fn unpacked_size(bytes: &[u8]) -> Outcome<u64> {
    // Field numbers: of a blob, and on the way from a block to the types of a relation's members.
    const RAW: u32 = 1;
    const ZLIB: u32 = 3;
    const MEMBER_TYPES: [u32; 3] = [2, 4, 10];
    let (mut blobs, mut size, mut end) = (BlobReader::new_seekable(Cursor::new(bytes))?, 0, 0);
    while let Some(header) = blobs.next_header_skip_blob() {
        let (header, _) = header?;
        end = blobs.seek_raw(SeekFrom::Current(0))? as usize;
        let start = end.saturating_sub(usize::try_from(header.get_blob_size())?);
        let blob = bytes.get(start..end).ok_or("the file is cut short")?;
        let mut block = fields(blob, RAW)?.pop().unwrap_or_default();
        if let Some(packed) = fields(blob, ZLIB)?.pop() {
            ZlibDecoder::new(&packed[..]).take(limits::FILE_BYTES + 1).read_to_end(&mut block)?;
        }
        size += block.len() as u64;
        if size > limits::FILE_BYTES {
            return Ok(size);
        }
        let mut found = Vec::from_iter((header.blob_type() == BlobType::OsmData).then_some(block));
        for number in MEMBER_TYPES {
            let inner = found.iter().map(|message| fields(message, number));
            found = inner.collect::<Outcome<Vec<_>>>()?.concat();
        }
        if found.iter().flatten().any(|&kind| kind > 2) {
            return Err("a relation has a member that is no node, way or relation".into());
        }
    }
    if end < bytes.len() { Err("the file is cut short".into()) } else { Ok(size) }
}

fn add(extract: &mut Extract, element: Element) -> Result<(), String> {
    let mut counted = |pairs: &mut dyn Iterator<Item = (&str, &str)>, parts: usize| {
        let mut tags = Tags::default();
        extract.count(1 + parts)?;
        for (key, value) in pairs {
            extract.count(1).map(|()| tags.add(key, value))?;
        }
        Ok::<_, String>(tags)
    };
    // Dividing gives the number that the same digits give in XML.
    let position = |east: i64, north: i64| DVec2::new(east as f64, north as f64) / 1e9;
    match element {
        Element::Node(node) => {
            let tags = counted(&mut node.tags(), 0)?;
            extract.add_node(node.id(), position(node.nano_lon(), node.nano_lat()), tags);
        }
        Element::DenseNode(node) => {
            let tags = counted(&mut node.tags(), 0)?;
            extract.add_node(node.id(), position(node.nano_lon(), node.nano_lat()), tags);
        }
        Element::Way(way) => {
            let tags = counted(&mut way.tags(), way.raw_refs().len())?;
            let nodes = match way.node_locations().len() {
                0 => way.refs().map(Node::Id).collect(),
                _ => way
                    .node_locations()
                    .map(|at| Node::At(position(at.nano_lon(), at.nano_lat())))
                    .collect(),
            };
            insert(&mut extract.ways, way.id(), nodes, tags);
        }
        Element::Relation(relation) => {
            let tags = counted(&mut relation.tags(), relation.members().len())?;
            let ways = relation.members().filter(|member| member.member_type == RelMemberType::Way);
            let ways = ways.map(|way| (way.member_id, Vec::new())).collect();
            insert(&mut extract.relations, relation.id(), ways, tags);
        }
    }
    Ok(())
}
