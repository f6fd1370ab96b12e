//! What OpenStreetMap's tags mean to someone on foot at the level of the street, or on one level indoors.

use std::ops::RangeInclusive;

use super::{Blocked, Shape, indoor, tags::Tags};
use crate::map::{HEADROOM, KERB, Options, WALL_HEIGHT};

/// Metres, where the tags give none.
const STOREY: f64 = 3.0;
const USUAL_HEIGHT: f64 = 12.0;
const BARRIER_WIDTH: f64 = 0.3;
const GATE_WIDTH: f64 = 1.5;
const PATH_WIDTH: f64 = 3.0;
const LANE_WIDTH: f64 = 3.25;
const TRACK_WIDTH: f64 = 4.0;
const TRUNK_WIDTH: f64 = 0.6;

/// Keys that say what open ground is used for, or what covers it.
const GROUND: &[&str] = &[
    "landuse",
    "landcover",
    "leisure",
    "amenity",
    "natural",
    "highway",
    "area:highway",
    "place",
    "tourism",
    "aeroway",
    "railway",
    "public_transport",
    "military",
    "sport",
    "golf",
];
const GATES: &[&str] = &[
    "gate",
    "entrance",
    "lift_gate",
    "swing_gate",
    "sliding_gate",
    "kissing_gate",
    "wicket_gate",
    "hampshire_gate",
    "turnstile",
    "full-height_turnstile",
    "stile",
    "cycle_barrier",
    "bollard",
    "block",
    "chain",
    "sally_port",
    "toll_booth",
    "border_control",
    "cattle_grid",
];
const WATER: &[(&str, &[&str])] = &[
    ("natural", &["water", "coastline"]),
    ("waterway", &["river", "riverbank", "canal", "dock", "stream", "ditch", "drain"]),
    ("landuse", &["reservoir", "basin"]),
    ("leisure", &["swimming_pool"]),
    ("amenity", &["fountain"]),
];
/// Areas that are solid, though they may not be tagged as buildings.
const STRUCTURES: &[(&str, &[&str])] = &[
    (
        "man_made",
        &[
            "tower",
            "water_tower",
            "cooling_tower",
            "communications_tower",
            "lighthouse",
            "windmill",
            "chimney",
            "silo",
            "bunker_silo",
            "storage_tank",
            "gasometer",
            "kiln",
            "obelisk",
            "planter",
            "street_cabinet",
            "ventilation_shaft",
        ],
    ),
    ("historic", &["monument", "tomb", "citywalls"]),
    ("power", &["transformer", "generator"]),
    ("natural", &["rock", "stone"]),
];
/// Values of `building` for one that does not stand. The first four are also used as keys.
const NOT_STANDING: [&str; 7] =
    ["demolished", "razed", "destroyed", "removed", "proposed", "planned", "none"];
/// More keys that show that a file's tags are OpenStreetMap's.
const OTHER_KEYS: &[&str] = &[
    "building",
    "building:part",
    "barrier",
    "waterway",
    "indoor",
    "man_made",
    "historic",
    "traffic_calming",
    "road_marking",
];
const RAILS: &[&str] = &["rail", "light_rail", "narrow_gauge", "subway", "tram", "funicular"];

/// Obstacles, by what gets through them.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
pub enum Kind {
    Building,
    Barrier,
    Water,
    /// What `world.blocked` adds.
    Chosen,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Way {
    Passage,
    Bridge,
    Path,
    Road,
    Gate,
    /// In a wall indoors, or in the outer wall of a building whose inside is read.
    Door,
    Crossing,
}

/// A `width` is that of a line or a point, in metres.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Obstacle {
        kind: Kind,
        height: f64,
        width: f64,
    },
    /// A barrier round an area.
    Fence {
        height: f64,
        width: f64,
    },
    Way {
        way: Way,
        width: f64,
    },
    Ground,
    /// Ground indoors. A room has walls round it.
    Floor {
        is_room: bool,
    },
    /// Its tags are not known to block. It is counted by its key.
    Unknown,
    /// It could be in the way, and is counted under this name.
    LeftOut(&'static str),
    Irrelevant,
}

/// Whether a closed way of OpenStreetMap stands for its inside.
pub fn is_area(tags: &Tags) -> bool {
    let is_line = ["highway", "railway", "route"].iter().any(|key| tags.has(key))
        || tags.is("waterway", &["river", "canal", "stream", "ditch", "drain"])
        || tags.is("natural", &["coastline", "cliff", "tree_row"])
        || tags.is("power", &["line", "minor_line", "cable"]);
    tags.get("area").map_or(!is_line || tags.has("building"), |area| area != "no")
}

/// Whether the tags are OpenStreetMap's.
pub fn are_known(tags: &Tags) -> bool {
    OTHER_KEYS.iter().chain(GROUND).any(|key| tags.has(key))
}

/// `is_plain` says that the file's tags are not OpenStreetMap's, so that each of its areas blocks.
pub fn of(tags: &Tags, shape: &Shape, options: &Options, is_plain: bool) -> Role {
    let outdoors = || at_street_level(tags, shape, &options.blocked, is_plain);
    let role = match (indoor::role(tags, shape, options.level), options.level) {
        (Some(role), _) => role,
        (None, Some(level)) if level != 0.0 => match outdoors() {
            Role::Irrelevant => Role::Irrelevant,
            _ if !tags.is_on_level(level) => Role::LeftOut(indoor::ELSEWHERE),
            Role::Ground | Role::Way { .. } if shape.is_area() => Role::Floor { is_room: false },
            role => role,
        },
        (None, _) => near_the_ground(outdoors(), tags),
    };
    let blocks =
        matches!(role, Role::Obstacle { .. } | Role::Fence { .. } | Role::Floor { is_room: true });
    match role {
        _ if !blocks || !options.opened.iter().any(|selector| selector.picks(tags)) => role,
        Role::Floor { .. } => Role::Floor { is_room: false },
        _ => Role::LeftOut("opened by `world.open`"),
    }
}

/// Leaves out what is under the street or over it.
fn near_the_ground(role: Role, tags: &Tags) -> Role {
    match role {
        Role::Obstacle { kind, .. } if is_underground(tags, kind) => Role::LeftOut("underground"),
        Role::Obstacle { kind, .. } if is_overhead(tags, kind) => Role::LeftOut("overhead"),
        Role::Fence { .. } if is_underground(tags, Kind::Barrier) => Role::LeftOut("underground"),
        Role::Fence { .. } if is_overhead(tags, Kind::Barrier) => Role::LeftOut("overhead"),
        Role::Way { way, .. } if way != Way::Passage && is_underground(tags, Kind::Chosen) => {
            Role::Irrelevant
        }
        Role::LeftOut(_) | Role::Unknown if is_underground(tags, Kind::Chosen) => Role::Irrelevant,
        _ => role,
    }
}

fn at_street_level(tags: &Tags, shape: &Shape, blocked: &Blocked, is_plain: bool) -> Role {
    let within = |key, range: std::ops::Range<f64>| tags.number(key).filter(|n| range.contains(n));
    let height = |usual| {
        let storeys = || within("building:levels", 0.1..300.0).map(|levels| levels * STOREY);
        within("height", 0.1..1000.0).or_else(storeys).unwrap_or(usual)
    };
    let width = |usual| within("width", 0.1..500.0).unwrap_or(usual);
    let obstacle = |kind, height, usual| Role::Obstacle { kind, height, width: width(usual) };
    let way = |way, usual| Role::Way { way, width: width(usual).max(1.0) };
    let optional = |name, height, usual| match blocked.has(name) {
        true => obstacle(Kind::Chosen, height, usual),
        false => Role::LeftOut(name),
    };
    let is_shut = tags.is("foot", &["no"])
        || tags.is("locked", &["yes"])
        || (tags.is("access", &["no"]) && !tags.has("foot"));
    let is_ground = GROUND.iter().any(|key| tags.has(key)) || tags.get("building").is_some();
    let road = tags.road_class();
    let breadth = match (road, within("lanes", 1.0..20.0)) {
        (None, _) => PATH_WIDTH,
        (Some("service" | "track"), lanes) => LANE_WIDTH * lanes.unwrap_or(1.0),
        (Some(_), lanes) => LANE_WIDTH * lanes.unwrap_or(2.0),
    };
    let is_building = tags.has("building") || tags.has("building:part");
    let is_gone = tags.is("building", &NOT_STANDING)
        || NOT_STANDING[..4].iter().any(|key| tags.is(key, &["yes"]));
    let is_point = matches!(shape, Shape::Point(_));
    // Round an area, bollards and the like leave it what its other tags say.
    let is_gate = tags.is("barrier", GATES);
    let is_barrier =
        tags.has("barrier") && !tags.is("barrier", &["kerb"]) && !(is_gate && shape.is_area());
    match () {
        _ if blocked.selectors.iter().any(|selector| selector.picks(tags)) => obstacle(
            Kind::Chosen,
            height(WALL_HEIGHT),
            if is_point { TRUNK_WIDTH } else { breadth },
        ),
        _ if is_gate && is_shut && is_point => {
            obstacle(Kind::Building, WALL_HEIGHT, PATH_WIDTH + GATE_WIDTH)
        }
        _ if ((is_gate && !shape.is_area()) || (is_point && tags.has("entrance"))) && !is_shut => {
            way(Way::Gate, GATE_WIDTH)
        }
        _ if tags.is("natural", &["tree"]) => optional("trees", 2.0 * STOREY, TRUNK_WIDTH),
        _ if is_point => match tags.is("highway", &["crossing"])
            || tags.is("railway", &["crossing", "level_crossing", "tram_crossing"])
        {
            true => way(Way::Crossing, PATH_WIDTH),
            false if tags.has("building") => Role::LeftOut("buildings without an outline"),
            false if tags.is_bare() && !tags.has("name") => Role::Unknown,
            false => Role::Irrelevant,
        },
        _ if is_building && is_gone => Role::LeftOut("buildings that do not stand"),
        _ if is_building
            || (shape.is_area() && STRUCTURES.iter().any(|(key, values)| tags.is(key, values))) =>
        {
            obstacle(Kind::Building, height(USUAL_HEIGHT), BARRIER_WIDTH)
        }
        _ if WATER.iter().any(|(key, values)| tags.is(key, values)) => {
            let usual = match tags.get("waterway") {
                Some("river" | "canal") => 8.0,
                Some("stream" | "ditch" | "drain") => 1.5,
                _ => BARRIER_WIDTH,
            };
            obstacle(Kind::Water, 0.0, usual)
        }
        _ if is_barrier || tags.is("natural", &["cliff"]) => {
            match shape.is_area() && (is_ground || !tags.has("area")) {
                true => Role::Fence { height: height(WALL_HEIGHT), width: width(BARRIER_WIDTH) },
                false => obstacle(Kind::Barrier, height(WALL_HEIGHT), BARRIER_WIDTH),
            }
        }
        _ if tags.is("man_made", &["bridge", "pier"]) => way(Way::Bridge, PATH_WIDTH),
        _ if tags.is("railway", RAILS) && !tags.has("highway") => {
            optional("railways", KERB, TRACK_WIDTH)
        }
        _ if road.is_some_and(|class| blocked.has_road(class)) => {
            obstacle(Kind::Chosen, KERB, breadth)
        }
        _ if matches!(road, Some("motorway" | "trunk")) => {
            Role::LeftOut("motorways and trunk roads")
        }
        _ if tags.has("highway")
            && !is_shut
            && !tags.is("highway", &["proposed", "construction", "elevator"]) =>
        {
            let is_covered = tags.has("covered")
                && !is_underground(tags, Kind::Chosen)
                && !is_overhead(tags, Kind::Chosen);
            match () {
                _ if is_covered || tags.is("tunnel", &["building_passage", "passage"]) => {
                    way(Way::Passage, breadth.min(TRACK_WIDTH))
                }
                _ if tags.has("bridge") => way(Way::Bridge, breadth),
                _ => way(if road.is_some() { Way::Road } else { Way::Path }, breadth),
            }
        }
        _ if shape.is_area()
            && (tags.is("natural", &["wood"]) || tags.is("landuse", &["forest"])) =>
        {
            optional("trees", 2.0 * STOREY, TRUNK_WIDTH)
        }
        _ if ["boundary", "route", "barrier"].iter().any(|key| tags.has(key)) => Role::Irrelevant,
        _ if is_ground => Role::Ground,
        _ if shape.is_area() && (is_plain || tags.is_bare()) => {
            obstacle(Kind::Building, height(USUAL_HEIGHT), BARRIER_WIDTH)
        }
        _ => Role::Unknown,
    }
}

fn is_underground(tags: &Tags, kind: Kind) -> bool {
    // Mappers put rivers on a low layer to get them under bridges, and houses to end an overlap.
    let could_be_buried = match kind {
        Kind::Water => false,
        Kind::Building => {
            !["height", "building:levels"].iter().any(|key| tags.number(key) > Some(0.0))
        }
        Kind::Barrier | Kind::Chosen => true,
    };
    tags.is("location", &["underground"])
        || tags.is("parking", &["underground"]) && !tags.has("building:levels")
        || (tags.has("tunnel") && !tags.is("tunnel", &["building_passage", "passage"]))
        || (kind == Kind::Water && tags.has("covered"))
        || (could_be_buried
            && (is_below_zero(tags.ranges("layer")) || is_below_zero(tags.levels())))
}

fn is_below_zero(levels: impl Iterator<Item = RangeInclusive<f64>>) -> bool {
    levels.map(|range| *range.end()).reduce(f64::max).is_some_and(|highest| highest < 0.0)
}

fn is_overhead(tags: &Tags, kind: Kind) -> bool {
    let from = |key, least| tags.number(key).is_some_and(|number| number >= least);
    let lowest = tags.levels().map(|range| *range.start()).reduce(f64::min);
    // On a whole building, `level` is often a mistake for `building:levels`.
    let is_upstairs = lowest >= Some(1.0) && (kind != Kind::Building || !tags.has("building"));
    let roofs = ["roof", "canopy", "carport", "bridge"];
    tags.is("building", &roofs)
        || tags.is("building:part", &roofs)
        || tags.is("location", &["overhead", "roof", "rooftop"])
        || from("min_height", HEADROOM)
        || from("building:min_level", 1.0)
        || (kind != Kind::Building && tags.has("bridge"))
        || is_upstairs
}
