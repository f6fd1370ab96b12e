//! OpenStreetMap's XML, as its website, Overpass and JOSM write it.

use glam::DVec2;
use quick_xml::{
    Reader,
    escape::unescape,
    events::{BytesStart, Event},
};

use super::{Extract, Member, Node, Tags, check_item_count, insert};
use crate::{Result, input::Source};

/// A child of the root, while it is being read.
#[derive(Default)]
struct Element {
    kind: Vec<u8>,
    id: i64,
    position: Option<DVec2>,
    is_deleted: bool,
    nodes: Vec<Node>,
    members: Vec<Member>,
    tags: Tags,
}

pub fn read(source: &Source) -> Result<Extract> {
    let text = source.text()?;
    let elements =
        text.content.as_bytes().windows(2).filter(|pair| pair[0] == b'<' && pair[1] != b'/');
    check_item_count(elements.count()).map_err(|cause| text.error(cause))?;
    let mut reader = Reader::from_str(&text.content);
    reader.config_mut().expand_empty_elements = true;
    let (mut extract, mut element, mut depth) = (Extract::default(), Element::default(), 0_usize);
    loop {
        let offset = reader.buffer_position() as usize;
        let broken = |cause| text.error_at(offset, format!("broken OpenStreetMap XML: {cause}"));
        match reader.read_event().map_err(|error| broken(error.to_string()))? {
            Event::Start(start) => {
                depth += 1;
                let attributes = Attributes::of(&start).map_err(broken)?;
                match (depth, start.name().as_ref()) {
                    (1, _) => Ok(()),
                    (2, b"bounds") => {
                        attributes.corners().map(|corners| extract.add_bounds(corners))
                    }
                    (2, b"remark") => {
                        Err("Overpass left a remark, so its answer is cut short".into())
                    }
                    (2, kind @ (b"node" | b"way" | b"relation")) => {
                        Element::new(kind, &attributes).map(|begun| element = begun)
                    }
                    (_, kind) => element.add(kind, &attributes),
                }
                .map_err(broken)?;
            }
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                if depth == 1 {
                    std::mem::take(&mut element)
                        .store_in(&mut extract)
                        .map_err(|cause| text.error(cause))?;
                }
            }
            Event::Eof if depth > 0 => return Err(broken("the file ends before `</osm>`".into())),
            Event::Eof => return Ok(extract),
            _ => {}
        }
    }
}

impl Element {
    fn new(kind: &[u8], attributes: &Attributes) -> Result<Self, String> {
        let is_deleted = attributes.get("action") == Some("delete")
            || attributes.get("visible") == Some("false");
        let position = (kind == b"node" && !is_deleted).then(|| attributes.position("lon", "lat"));
        Ok(Self {
            kind: kind.into(),
            id: attributes.number("id")?,
            position: position.transpose()?,
            is_deleted,
            ..Self::default()
        })
    }

    fn add(&mut self, kind: &[u8], attributes: &Attributes) -> Result<(), String> {
        match kind {
            b"tag" => {
                let value = attributes.require("v")?;
                self.tags.add(attributes.require("k")?, &unescape(value).unwrap_or(value.into()));
            }
            b"member" if attributes.get("type") == Some("way") => {
                self.members.push((attributes.number("ref")?, Vec::new()));
            }
            b"nd" => {
                let node = match attributes.get("lat") {
                    Some(_) => Node::At(attributes.position("lon", "lat")?),
                    None => Node::Id(attributes.number("ref")?),
                };
                self.members.last_mut().map_or(&mut self.nodes, |(_, nodes)| nodes).push(node);
            }
            _ => {}
        }
        Ok(())
    }

    fn store_in(self, extract: &mut Extract) -> Result<(), String> {
        match (&self.kind[..], self.position) {
            _ if self.is_deleted => {}
            (_, Some(position)) => extract.add_node(self.id, position, self.tags)?,
            (b"way", _) => insert(&mut extract.ways, self.id, self.nodes, self.tags),
            (b"relation", _) => insert(&mut extract.relations, self.id, self.members, self.tags),
            _ => {}
        }
        Ok(())
    }
}

/// As they are written, with their escapes.
struct Attributes<'a>(Vec<(&'a [u8], std::borrow::Cow<'a, [u8]>)>);

impl<'a> Attributes<'a> {
    fn of(start: &'a BytesStart) -> Result<Self, String> {
        let mut all = start.attributes();
        let pairs = all.with_checks(false).map(|one| one.map(|one| (one.key.0, one.value)));
        pairs.collect::<Result<_, _>>().map(Self).map_err(|error| error.to_string())
    }

    fn get(&self, name: &str) -> Option<&str> {
        std::str::from_utf8(&self.0.iter().find(|(key, _)| *key == name.as_bytes())?.1).ok()
    }

    fn require(&self, name: &str) -> Result<&str, String> {
        self.get(name).ok_or_else(|| format!("`{name}` is missing"))
    }

    fn number<T: std::str::FromStr>(&self, name: &str) -> Result<T, String> {
        let word = self.require(name)?;
        word.trim().parse().map_err(|_| format!("`{name}`: `{word:.40}` is not a number"))
    }

    fn position(&self, east: &str, north: &str) -> Result<DVec2, String> {
        let position = DVec2::new(self.number(east)?, self.number(north)?);
        match position.abs().cmple(DVec2::new(180.0, 90.0)).all() {
            true => Ok(position),
            false => Err(format!("`{east}` and `{north}` are no longitude and latitude")),
        }
    }

    fn corners(&self) -> Result<[DVec2; 2], String> {
        Ok([self.position("minlon", "minlat")?, self.position("maxlon", "maxlat")?])
    }
}
