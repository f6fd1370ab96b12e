//! OpenStreetMap's files, and what its tags mean in any format.

use serde_json::{Value, json};

use super::{are_joined, assert_area, assert_refused, assert_warns, is_open, read};
use crate::map::{Blocked, Map, Options, Selector};

pub const XML: &str = include_str!("town.osm");
/// From `osmium cat town.osm`, with and without `-f pbf,pbf_compression=none`.
pub const RAW_PBF: &[u8] = include_bytes!("town.raw.pbf");
pub const PBF: &[u8] = include_bytes!("town.osm.pbf");

#[test]
fn xml_and_pbf_give_the_same_town_within_its_stated_bounds() {
    let map = read(XML, &Options::default()).unwrap();
    // On the equator a ten-thousandth of a degree is 11.132 m east and 11.057 m north.
    assert_area(&map, (100.0 - 16.0 + 4.0) * 11.132 * 11.0574 - 0.3 * (110.574 - 1.5), 0.2);
    assert!(is_open(&map, 0.0, 0.0) && !is_open(&map, 15.0, 0.0) && map.solids[0].height == 9.0);
    assert!(are_joined(&map, [-40.0, 0.0], [50.0, 0.0]) && !is_open(&map, 33.4, 5.0));
    assert_warns(&map, "trees (1)");
    for bytes in [PBF, RAW_PBF] {
        assert_area(&read(bytes, &Options::default()).unwrap(), map.walkable.square_metres(), 1e-3);
    }
}

#[test]
fn an_obstacle_that_the_extract_cuts_blocks_with_its_lines_and_is_counted() {
    for lost in [
        r#"<node id="4" lat="0.0002" lon="-0.0002"/>"#,
        r#"<way id="2"><nd ref="1"/><nd ref="4"/><nd ref="3"/></way>"#,
    ] {
        let map = read(XML.replace(lost, ""), &Options::default()).unwrap();
        assert!(is_open(&map, 0.0, 0.0) && !is_open(&map, 22.26, 0.0));
        assert_warns(&map, "1 obstacles lack");
    }
}

#[test]
fn overpass_and_josm_have_their_own_habits() {
    let corners = [(0, 0), (0, 2), (2, 2), (0, 0)]
        .map(|(y, x)| format!("<nd lat='0.000{y}' lon='0.000{x}'/>"))
        .concat();
    let text = format!(
        "<osm><note>text</note><way id='1'><bounds minlat='0'/>{corners}<tag k='leisure' v='park'/></way>
         <way id='1'>{corners}</way><way id='-2' action='delete'>{corners}<tag k='building' v='yes'/></way></osm>"
    );
    assert!(read(&text, &Options::default()).unwrap().solids.is_empty());
    assert_eq!(
        read(text.replace("delete", "modify"), &Options::default()).unwrap().solids.len(),
        1
    );
}

#[test]
fn a_broken_or_oversized_extract_is_refused() {
    let refused = |bytes: &[u8], words| assert_refused(bytes, &Options::default(), words);
    refused(XML.replace("lat=\"0.001\"", "lat=\"north\"").as_bytes(), "plan:14:2");
    refused(XML.replace("</osm>", "").as_bytes(), "ends before");
    (100..PBF.len())
        .step_by(7)
        .for_each(|length| refused(&PBF[..length], "broken OpenStreetMap PBF"));
    let types = RAW_PBF.windows(5).position(|bytes| bytes == [0x52, 3, 1, 1, 1]).unwrap();
    refused(
        &[&RAW_PBF[..types + 2], &[7], &RAW_PBF[types + 3..]].concat(),
        "no node, way or relation",
    );

    // Blocks that each hold 16 MiB in a field that nothing reads.
    let block = packed_block(&field(15, &vec![0; 16 << 20]));
    refused(&[PBF, &block.repeat(5)].concat(), "unpacked, it is larger than the limit");
    // A way's references, dense nodes, and strings are all counted before any is kept.
    let many = vec![2; 9_000_000];
    for block in [
        field(2, &field(3, &field(8, &many))),
        field(2, &field(2, &field(1, &many))),
        field(1, &[0x0a, 0].repeat(9_000_000)),
    ] {
        refused(&[PBF, &packed_block(&block).repeat(2)].concat(), "than the limit of 8000000");
    }
    refused(format!("<osm>{}", "<a>".repeat(8_000_001)).as_bytes(), "than the limit of 8000000");
    let way = field(3, &[&[8, 9][..], &field(2, &[5]), &field(3, &[0])].concat());
    refused(
        &[PBF, &packed_block(&[field(1, &field(1, b"")), field(2, &way)].concat())].concat(),
        "a string that its block lacks",
    );
}

fn field(number: u8, bytes: &[u8]) -> Vec<u8> {
    let length =
        [0, 7, 14, 21].map(|shift| (bytes.len() >> shift) as u8 & 0x7f | u8::from(shift < 21) << 7);
    [&[number << 3 | 2][..], &length, bytes].concat()
}

fn packed_block(block: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, block).unwrap();
    let blob = field(3, &packer.finish().unwrap());
    let header = [&field(1, b"OSMData")[..], &[3 << 3], &field(0, &blob)[1..5]].concat();
    [&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat()
}

#[test]
fn notes_on_a_member_way_change_nothing_and_unknown_areas_are_counted_by_key() {
    let usual = read(XML, &Options::default()).unwrap();
    let noted = read(
        XML.replace(r#"<way id="2">"#, r#"<way id="2"><tag k="source" v="survey"/>"#),
        &Options::default(),
    )
    .unwrap();
    assert_eq!((&noted.walkable, &noted.warnings), (&usual.walkable, &usual.warnings));

    let corners = [(0, 0), (0, 2), (2, 2), (0, 0)]
        .map(|(y, x)| format!("<nd lat='0.000{y}' lon='0.000{x}'/>"))
        .concat();
    let way = |id: u32, tags: &str| format!("<way id='{id}'>{corners}{tags}</way>");
    let site = "<tag k='name' v='St Paul&apos;s'/><tag k='historic' v='archaeological_site'/>";
    let text =
        format!("<osm>{}{}{}</osm>", way(1, site), way(2, ""), way(3, "<tag k='unheard' v='of'/>"));
    let map = read(&text, &Options::default()).unwrap();
    assert!(map.solids.is_empty());
    assert_warns(&map, "by its key: historic (1), no tags (1), unheard (1)");
    for word in ["historic=*", "name=St Paul's", "way/3"] {
        let mut options = Options::default();
        options.blocked.add(word).unwrap();
        assert_eq!(read(&text, &options).unwrap().solids.len(), 1, "{word}");
    }
}

#[test]
fn footprints_with_attributes_of_another_scheme_all_block() {
    let footprint = |x: i32, tags| {
        feature(tags, "Polygon", json!([[[x, 0], [x + 9, 0], [x + 9, 9], [x, 0]]])).to_string()
    };
    let text = [
        footprint(0, "OBJECTID=1"),
        footprint(20, "osm_id=2 fclass=building"),
        footprint(40, "OBJECTID=3 man_made=silo"),
    ];
    let map =
        read(text.join("\n"), &Options { degrees: Some(false), ..Options::default() }).unwrap();
    assert_eq!((map.solids.len(), map.warnings.len()), (3, 0));
}

#[test]
fn a_feature_is_opened_by_its_id_or_a_tag() {
    let mut tower = band("building=yes name=Tower");
    tower["id"] = "way/17".into();
    let text = format!(
        "{tower}\n{}",
        feature("building=yes osm_id=18", "Polygon", json!([[[0, 0], [9, 0], [9, 9], [0, 0]]]))
    );
    let opening = |word| {
        read(
            &text,
            &Options {
                degrees: Some(false),
                opened: vec![Selector::new(word)],
                ..Options::default()
            },
        )
        .unwrap()
    };
    for word in ["way/17", "Way 17", "17", "name=tower", "NAME = *"] {
        let map = opening(word);
        assert!(is_open(&map, 50.0, 20.0) && !is_open(&map, 8.0, 1.0), "{word}");
        assert_warns(&map, "opened by `world.open` (1)");
    }
    assert!(is_open(&opening("way/18"), 8.0, 1.0));
    for word in ["relation/17", "7", "name=spire"] {
        assert_eq!(opening(word).solids.len(), 2);
        assert_warns(
            &opening(word),
            &format!("world.open: no feature has the id or the tag `{word}`"),
        );
    }
}

pub fn feature(tags: &str, kind: &str, coordinates: Value) -> Value {
    let pairs = tags.split_whitespace().filter_map(|tag| tag.split_once('='));
    let properties: Value = pairs.collect();
    json!({ "type": "Feature", "properties": properties, "geometry": { "type": kind, "coordinates": coordinates } })
}

/// From south to north across the middle, and far beyond the ground.
fn line(tags: &str) -> Value {
    feature(tags, "LineString", json!([[50, -60], [50, 100]]))
}

fn band(tags: &str) -> Value {
    feature(tags, "Polygon", json!([[[45, -60], [55, -60], [55, 100], [45, 100], [45, -60]]]))
}

fn across(tags: &str) -> Value {
    feature(tags, "LineString", json!([[35, 18], [65, 22]]))
}

fn node(tags: &str) -> Value {
    feature(tags, "Point", json!([50, 20]))
}

fn town(features: &[Value], blocked: &[&str]) -> Map {
    let park =
        feature("leisure=park", "Polygon", json!([[[0, 0], [100, 0], [100, 40], [0, 40], [0, 0]]]));
    let text: String =
        features.iter().chain([&park]).map(|feature| format!("{feature}\n")).collect();
    let mut options =
        Options { degrees: Some(false), blocked: Blocked::default(), ..Options::default() };
    blocked.iter().for_each(|word| options.blocked.add(word).unwrap());
    read(text, &options).unwrap()
}

/// Within the park.
fn lets_through(features: &[Value], blocked: &[&str]) -> bool {
    let map = town(features, blocked);
    let park = crate::map::Bounds { low: [0.0; 2].into(), high: [100.0, 40.0].into() };
    are_joined(
        &Map { walkable: map.walkable.confined_to(Some(park)), ..map },
        [20.0; 2],
        [80.0, 20.0],
    )
}

#[test]
fn buildings_water_barriers_and_untagged_areas_block_and_the_rest_is_ground() {
    for tags in [
        "building=yes",
        "BUILDING=Church amenity=school",
        "natural=water layer=-1",
        "",
        "name=x",
        "man_made=silo",
        "leisure=swimming_pool",
        "leisure=garden barrier=fence",
        "building=yes layer=-1 building:levels=2",
        "building=yes layer=1",
        "building=train_station level=-1;0;1",
        "building=yes level=-2-3",
        "building=yes level=1",
        "building:part=yes level=0;1",
        "building=yes barrier=toll_booth",
    ] {
        assert!(!lets_through(&[band(tags)], &[]), "{tags}");
    }
    for tags in [
        "landuse=residential",
        "highway=pedestrian area=yes",
        "amenity=university",
        "place=square",
        "building=no",
        "natural=wood",
        "building=roof",
        "building=yes min_height=4",
        "building:part=yes building:min_level=1",
        "building=yes location=underground",
        "building=yes layer=-1",
        "building=yes level=-2;-1",
        "building=yes level=-3--1",
        "building:part=yes level=2;3",
        "historic=archaeological_site",
        "man_made=courtyard",
        "traffic_calming=table",
        "road_marking=restriction",
        "demolished:building=yes building:levels=3",
        "building=demolished",
        "building=yes razed=yes",
        "source=survey",
        "@id=way/7",
    ] {
        assert!(lets_through(&[band(tags)], &[]), "{tags}");
    }
    for tags in [
        "barrier=wall",
        "barrier=hedge",
        "natural=cliff",
        "waterway=canal",
        "barrier=gate locked=yes",
    ] {
        assert!(!lets_through(&[line(tags)], &[]), "{tags}");
    }
    for tags in [
        "barrier=kerb",
        "barrier=bollard",
        "waterway=stream tunnel=culvert",
        "barrier=wall level=-2",
        "highway=primary",
        "railway=rail",
    ] {
        assert!(lets_through(&[line(tags)], &[]), "{tags}");
    }
    assert!(is_open(&town(&[band("leisure=garden barrier=fence")], &[]), 50.0, 20.0));
    let hidden =
        [band("building=roof"), band("building=yes location=underground"), line("railway=rail")];
    assert_warns(
        &town(&hidden, &[]),
        "left out: overhead (1), parks and other land use (1), railways (1), underground (1)",
    );
}

#[test]
fn gates_passages_bridges_and_paths_let_through_what_they_are_for() {
    let cases = [
        (line("barrier=fence"), node("barrier=gate"), true),
        (line("barrier=fence"), node("barrier=gate access=no"), false),
        (line("barrier=fence"), across("highway=footway"), true),
        (line("barrier=fence"), across("highway=footway tunnel=yes layer=-1"), false),
        (
            line("barrier=fence"),
            feature("highway=footway", "LineString", json!([[50.4, 0], [50.4, 40]])),
            false,
        ),
        (band("building=yes"), across("highway=footway tunnel=building_passage"), true),
        (band("building=yes"), across("highway=footway"), false),
        (band("building=yes"), across("highway=footway covered=yes"), true),
        (band("building=yes"), across("highway=footway covered=yes level=1"), false),
        (band("building=yes"), node("entrance=main"), false),
        (band("natural=water"), across("highway=residential bridge=yes layer=1"), true),
        (band("natural=water"), across("highway=motorway bridge=yes"), false),
        (band("natural=water"), across("route=ferry"), false),
    ];
    for (obstacle, way, expected) in cases {
        assert_eq!(
            lets_through(&[obstacle.clone(), way.clone()], &[]),
            expected,
            "{obstacle} {way}"
        );
    }
    let locked =
        [line("barrier=fence"), across("highway=footway"), node("barrier=gate locked=yes")];
    assert!(!lets_through(&locked, &[]));
}

#[test]
fn a_key_chooses_what_else_blocks_and_crossings_stay_open() {
    let cases = [
        ("highway=primary_link", "primary"),
        ("highway=service", "roads"),
        ("railway=rail", "railways"),
    ];
    for (tags, word) in cases {
        assert!(
            !lets_through(&[line(tags)], &[word]) && lets_through(&[line(tags)], &["secondary"]),
            "{tags}"
        );
        for crossing in [node("highway=crossing"), across("highway=footway footway=crossing")] {
            assert!(lets_through(&[line(tags), crossing], &[word]), "{tags}");
        }
        assert!(lets_through(&[line(&format!("{tags} bridge=yes"))], &[word]));
    }
    assert!(
        !lets_through(&[band("landuse=grass")], &["landuse=grass"])
            && !lets_through(&[band("natural=wood")], &["trees"])
    );
    assert!(!is_open(&town(&[node("natural=tree")], &["trees"]), 50.2, 20.0));
    assert!(Blocked::default().add("tres").unwrap_err().contains("did you mean `trees`"));
}

#[test]
fn the_sea_lies_to_the_right_of_a_coastline() {
    let coast = feature("natural=coastline", "LineString", json!([[50, -60], [50, 20], [50, 100]]));
    let map = town(&[coast], &[]);
    assert!(is_open(&map, 20.0, 20.0) && !is_open(&map, 80.0, 20.0));
}
