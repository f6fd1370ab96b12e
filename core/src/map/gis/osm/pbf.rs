//! OpenStreetMap's binary format.

use std::io::{Cursor, Read, SeekFrom};

use flate2::read::ZlibDecoder;
use glam::DVec2;
use osmpbf::{BlobDecode, BlobReader, BlobType, Element, PrimitiveBlock, RelMemberType};
use protobuf::{CodedInputStream, rt::WireType};

use super::{super::tags::normalised, Extract, Node, Tags, check_item_count, insert};
use crate::{
    Result,
    input::{Source, limits},
};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub fn read(source: &Source) -> Result<Extract> {
    let broken = |cause| source.error(format!("broken OpenStreetMap PBF: {cause}"));
    let size = Size::of(&source.bytes).map_err(broken)?;
    check_item_count(size.items).map_err(|cause| source.error(cause))?;
    if size.bytes > limits::FILE_BYTES {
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
            BlobDecode::OsmData(block) => {
                add_block(&mut extract, &block).map_err(|cause| source.error(cause))?
            }
            BlobDecode::Unknown(_) => {}
        }
    }
    Ok(extract)
}

/// Visits the fields of a message that hold bytes, packed numbers or a message, with their numbers. Gives how
/// many other fields it has.
fn visit_fields(
    message: &[u8],
    mut visit: impl FnMut(u32, &[u8]) -> Outcome<()>,
) -> Outcome<usize> {
    let (mut stream, mut others) = (CodedInputStream::from_bytes(message), 0);
    while let Some(tag) = stream.read_raw_tag_or_eof()? {
        match WireType::new(tag & 7).ok_or("a field is of no known type")? {
            WireType::LengthDelimited => {
                let (length, start) = (stream.read_raw_varint32()?, stream.pos() as usize);
                stream.skip_raw_bytes(length)?;
                visit(tag >> 3, &message[start..stream.pos() as usize])?;
            }
            other => stream.skip_field(other).map(|()| others += 1)?,
        }
    }
    Ok(others)
}

/// Of a whole file, up to just over a limit. The library bounds each block but not their sum, takes a file that
/// is cut short for a shorter one, and panics at an unknown type of member.
#[derive(Default)]
struct Size {
    /// Unpacked.
    bytes: u64,
    items: usize,
}

/// Field numbers in a blob, in a block, in a group of elements, and in an element.
const RAW: u32 = 1;
const ZLIB: u32 = 3;
const STRINGS: u32 = 1;
const GROUP: u32 = 2;
const DENSE_NODES: u32 = 2;
const WAY: u32 = 3;
const RELATION: u32 = 4;
const DENSE_IDS: u32 = 1;
const DENSE_TAGS: u32 = 10;
const KEYS: u32 = 2;
const WAY_NODES: u32 = 8;
const MEMBER_IDS: u32 = 9;
const MEMBER_TYPES: u32 = 10;

impl Size {
    fn of(bytes: &[u8]) -> Outcome<Self> {
        let (mut blobs, mut size, mut end) =
            (BlobReader::new_seekable(Cursor::new(bytes))?, Self::default(), 0);
        while let Some(header) = blobs.next_header_skip_blob() {
            let (header, _) = header?;
            end = blobs.seek_raw(SeekFrom::Current(0))? as usize;
            let start = end.saturating_sub(usize::try_from(header.get_blob_size())?);
            let mut block = Vec::new();
            visit_fields(bytes.get(start..end).ok_or("the file is cut short")?, |number, data| {
                let room = (limits::FILE_BYTES + 1).saturating_sub(size.bytes + block.len() as u64);
                match number {
                    RAW => block.extend(data),
                    ZLIB => drop(ZlibDecoder::new(data).take(room).read_to_end(&mut block)?),
                    _ => {}
                }
                Ok(())
            })?;
            size.bytes += block.len() as u64;
            if size.bytes <= limits::FILE_BYTES && header.blob_type() == BlobType::OsmData {
                size.add_block(&block)?;
            }
            if size.bytes > limits::FILE_BYTES || size.items > limits::OSM_ITEMS {
                return Ok(size);
            }
        }
        if end < bytes.len() { Err("the file is cut short".into()) } else { Ok(size) }
    }

    fn add_block(&mut self, block: &[u8]) -> Outcome<()> {
        // Tags refer to the strings, so only a block that is made to be slow has more strings than twice its tags.
        let (mut strings, before) = (0, self.items);
        visit_fields(block, |number, part| match number {
            STRINGS => visit_fields(part, |_, _| {
                strings += 1;
                Ok(())
            })
            .map(drop),
            GROUP => visit_fields(part, |kind, element| self.add_element(kind, element)).map(drop),
            _ => Ok(()),
        })?;
        self.items = self.items.max(before + strings / 2);
        Ok(())
    }

    fn add_element(&mut self, kind: u32, element: &[u8]) -> Outcome<()> {
        // The last byte of a packed number is the only one under 0x80.
        let numbers = |packed: &[u8]| packed.iter().filter(|&&byte| byte < 0x80).count();
        let unpacked = visit_fields(element, |number, data| {
            self.items += match (kind, number) {
                (DENSE_NODES, DENSE_IDS) | (WAY, WAY_NODES) | (RELATION, MEMBER_IDS) => {
                    numbers(data)
                }
                // A zero ends the tags of each node.
                (DENSE_NODES, DENSE_TAGS) => {
                    data.iter().filter(|byte| (1..0x80).contains(*byte)).count() / 2
                }
                (_, KEYS) => numbers(data),
                (RELATION, MEMBER_TYPES) if data.iter().any(|&kind| kind > 2) => {
                    return Err("a relation has a member that is no node, way or relation".into());
                }
                _ => 0,
            };
            Ok(())
        })?;
        // A node has three numbers of its own. Any more are lists that are not packed.
        self.items += 1 + unpacked.saturating_sub(3);
        Ok(())
    }
}

fn add_block(extract: &mut Extract, block: &PrimitiveBlock) -> Result<(), String> {
    // Each string is cleaned once, however long it is and however many tags refer to it.
    let words: Vec<_> = block
        .raw_stringtable()
        .iter()
        .map(|bytes| normalised(&String::from_utf8_lossy(bytes)))
        .collect();
    block.elements().try_for_each(|element| add(extract, element, &words))
}

fn tags_of<N: TryInto<usize>>(
    pairs: impl Iterator<Item = (N, N)>,
    words: &[String],
) -> Result<Tags, String> {
    let word = |index: N| {
        let found = index.try_into().ok().and_then(|index| words.get(index));
        found
            .cloned()
            .ok_or("broken OpenStreetMap PBF: a tag refers to a string that its block lacks")
    };
    let mut tags = Tags::default();
    for (key, value) in pairs {
        tags.add_normalised(word(key)?, word(value)?);
    }
    Ok(tags)
}

fn add(extract: &mut Extract, element: Element, words: &[String]) -> Result<(), String> {
    // Dividing gives the number that the same digits give in XML.
    let position = |east: i64, north: i64| DVec2::new(east as f64, north as f64) / 1e9;
    match element {
        Element::Node(node) => {
            let tags = tags_of(node.raw_tags(), words)?;
            extract.add_node(node.id(), position(node.nano_lon(), node.nano_lat()), tags)?;
        }
        Element::DenseNode(node) => {
            let tags = tags_of(node.raw_tags(), words)?;
            extract.add_node(node.id(), position(node.nano_lon(), node.nano_lat()), tags)?;
        }
        Element::Way(way) => {
            let tags = tags_of(way.raw_tags(), words)?;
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
            let tags = tags_of(relation.raw_tags(), words)?;
            let ways = relation.members().filter(|member| member.member_type == RelMemberType::Way);
            let ways = ways.map(|way| (way.member_id, Vec::new())).collect();
            insert(&mut extract.relations, relation.id(), ways, tags);
        }
    }
    Ok(())
}
