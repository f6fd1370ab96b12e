//! Every key of the scenario format, declared once. The check for unknown keys, the JSON Schema and
//! the reference page come from here.

mod behaviour;
mod carriers;
mod check;
mod schema;

pub use behaviour::{BEHAVIOUR, PARAMETER};
pub use carriers::{LIFT, TRAIN};
pub(super) use check::{check, check_behaviour, check_goal, check_parameter};
pub use schema::json_schema;

use super::{
    ModelInfo,
    flight::Kind,
    level_of_service::Scale,
    routing::Routing,
    settings::{Setting, SettingKind},
    staging::{self, COLOURINGS},
};
use crate::map::{Cover, SolidKind};
use Form::*;

#[derive(Clone, Copy)]
pub struct Key(pub &'static str, pub Form, pub &'static str);

#[derive(Clone, Copy)]
pub enum Form {
    Number,
    Text,
    Flag,
    Numbers(usize),
    Word(&'static [&'static str]),
    List(&'static Form),
    Table(&'static [&'static [Key]]),
    Either(&'static [Form]),
    /// A list of tables with the keys of `GROUP` and the models' settings.
    Groups,
    /// A table with the keys of `BEHAVIOUR`, and a number for each parameter.
    Behaviour,
    /// A table whose keys are names of the user's choice.
    Named(&'static Form),
}

const COUNT: Form = Either(&[Number, Text]);
const WORDS: Form = Either(&[Text, List(&Text)]);
const POINTS: Form = List(&Numbers(2));
const TIME: Form = Either(&[Number, Table(&[REPETITION])]);
const TIMES: Form = Either(&[Number, List(&TIME), Table(&[REPETITION])]);
const DRAWN: Form = Either(&[Number, Table(&[DISTRIBUTION])]);

pub const TOP: &[Key] = &[
    Key("version", Number, "The format's version: 1. Required"),
    Key("description", Text, "One line, shown by `list`, `check` and the overlay"),
    Key("model", Text, "The name of a model; `biocrowds` by default"),
    Key("seed", Number, "The seed of all random draws; 1 by default"),
    Key(
        "duration",
        Number,
        "Seconds after which a run stops; 3600 by default, or 60 if some agents never leave",
    ),
    Key(
        "agents",
        COUNT,
        "Scales the groups so that they add up to this many agents, such as 500 or \"250k\"",
    ),
    Key(
        "elastic",
        Either(&[Flag, Word(&["grow"])]),
        "If true, `agents` also scales the layout, so that the density stays the same. With `\"grow\"` the layout never shrinks",
    ),
    Key(
        "routing",
        Word(&Routing::NAMES),
        "`quickest`, which allows for congestion and is the default of the pedestrian models, or `shortest`",
    ),
    Key(
        "world",
        Table(&[WORLD, WRAP]),
        "The ground, which is the floor `ground` at height 0. Required",
    ),
    Key("floors", List(&Table(&[FLOOR, WORLD])), "More floors, above or below"),
    Key("stairs", List(&Table(&[FLIGHT])), "Stairs, ramps and escalators between floors"),
    Key("lifts", List(&Table(&[LIFT, REGION])), "Lifts between floors"),
    Key(
        "trains",
        List(&Table(&[TRAIN, REGION, ON])),
        "Trains, which bring and take people by a timetable",
    ),
    Key("zones", List(&Table(&[ZONE, REGION, ON])), "Regions that slow people, or are one-way"),
    Key("services", List(&Table(&[SERVICE, ON])), "Desks and turnstiles, with their queues"),
    Key(
        "places",
        List(&Table(&[NAMED_PLACE, REGION, ON])),
        "Regions with a name, for starts, goals and `demand`",
    ),
    Key("groups", Groups, "The agents"),
    Key(
        "demand",
        Either(&[Text, Table(&[DEMAND, TEMPER])]),
        "A CSV file of trips between places, which adds a group for each kind of trip",
    ),
    Key("behaviour", Behaviour, "Rules of your own, in WGSL, on top of the model"),
    Key("doors", List(&Table(&[DOOR, REGION, ON])), "Regions that block the way while closed"),
    Key("signals", List(&Table(&[SIGNAL, REGION, ON])), "Regions that people enter only on green"),
    Key(
        "view",
        Table(&[SHOT, VIEW]),
        "Where the camera opens, its path, and what the picture shows",
    ),
    Key(
        "events",
        List(&Table(&[EVENT])),
        "What happens at set times: people are sent elsewhere or removed, or a parameter changes",
    ),
    Key(
        "measure",
        Table(&[MEASURE]),
        "What to measure besides arrivals, travel times, mean speed and polarisation",
    ),
];

pub const WORLD: &[Key] = &[
    Key("size", Numbers(2), "A rectangle from (0, 0): `[width, height]`"),
    Key("walkable", Table(&[REGION]), "A region to walk in, in place of `size`"),
    Key(
        "map",
        Either(&[Text, Table(&[EMBEDDED_MAP])]),
        "A map file, relative to the scenario, in place of `size`. `{ name, base64 }` holds the file itself, which may be gzipped",
    ),
    Key("district", Number, "Fills `size` with generated city blocks; the number is their seed"),
    Key(
        "obstacles",
        List(&Table(&[OBSTACLE, REGION])),
        "Regions where nobody walks; they may touch or overlap",
    ),
    Key(
        "props",
        List(&Table(&[PROP, OBSTACLE, REGION])),
        "What is drawn like an obstacle but blocks nobody, such as a roof",
    ),
    Key(
        "surfaces",
        List(&Table(&[SURFACE, REGION])),
        "How parts of the ground are drawn. These cover the map's own surfaces",
    ),
    Key("scale", Number, "Metres per pixel, cell or drawing unit of the map"),
    Key("tolerance", Number, "Douglas-Peucker tolerance in metres; 0 turns it off"),
    Key(
        "coordinates",
        Word(&["degrees", "metres", "meters"]),
        "The coordinate system of a GIS map, if the file names none or the wrong one",
    ),
    Key(
        "polygons",
        Word(&["ground", "obstacles"]),
        "Whether the polygons of a GIS map are obstacles or walkable ground. The default depends on the format",
    ),
    Key(
        "blocked",
        WORDS,
        "What else blocks: `trees`, `railways`, `roads`, a class such as `primary`, or a tag such as `landuse=grass`",
    ),
    Key(
        "open",
        Either(&[Number, Text, List(&Either(&[Number, Text]))]),
        "Features that do not block, by an id such as `way/5013364` or a tag such as `name=Tour Eiffel`",
    ),
    Key("level", Number, "OpenStreetMap: reads the indoor rooms, walls and doors of this level"),
    Key(
        "layers",
        Table(&[LAYERS]),
        "DXF: the layers of the `ground`, `walls`, `exits` and `starts`, each a name or a list; `*` is a wildcard",
    ),
    Key(
        "threshold",
        Number,
        "Pictures: what is darker than this share of white is wall; found from the picture by default",
    ),
    Key(
        "thinnest_wall",
        Number,
        "Pictures: strokes thinner than this many metres, such as doors and text, are dropped",
    ),
    Key(
        "outside",
        Flag,
        "`false` leaves out the ground round the building of a picture, or of a DXF that has only walls",
    ),
    Key("flag_2d", Flag, "PALM: use `buildings_2d` even if `buildings_3d` is there"),
    Key("internal_buildings", Flag, "PALM: keep buildings that stand in a courtyard"),
    Key(
        "tolerance_dp",
        List(&Number),
        "Rasters: tolerances in cells, each tried while a building has under four corners",
    ),
];

const EMBEDDED_MAP: &[Key] = &[
    Key("name", Text, "The file's name, whose ending tells its format"),
    Key("base64", Text, "Its contents"),
];

const LAYER_NAMES: Form = Either(&[Text, Number, List(&Either(&[Text, Number]))]);
const LAYERS: &[Key] = &[
    Key("ground", LAYER_NAMES, "Outlines of where people walk"),
    Key("walls", LAYER_NAMES, "Lines, outlines and hatches that block"),
    Key("exits", LAYER_NAMES, "Outlines of the goals of a bare map's crowd"),
    Key("starts", LAYER_NAMES, "Outlines of where that crowd starts"),
];

pub const WRAP: &[Key] = &[Key(
    "wrap",
    Either(&[Flag, Word(&["x", "y"])]),
    "Joins opposite edges of a `size` world: `true`, `\"x\"` or `\"y\"`",
)];

pub const ON: &[Key] =
    &[Key("floor", Text, "The floor or the flight that it lies on; `ground` by default")];

pub const FLOOR: &[Key] = &[
    Key("name", Text, "What `floor` calls it. Required"),
    Key("height", Number, "Metres above the ground, or below it if negative. Required"),
];

const FLIGHT_END: Form = Table(&[&[Key("line", Numbers(4), "`[x0, y0, x1, y1]`")], ON]);

pub const FLIGHT: &[Key] = &[
    Key(
        "kind",
        Word(&Kind::NAMES),
        "`stairs` (the default), `ramp`, or `escalator`, which runs from `from` to `to`",
    ),
    Key(
        "from",
        FLIGHT_END,
        "`{ floor, line = [x0, y0, x1, y1] }`: where it meets one floor. Required",
    ),
    Key(
        "to",
        FLIGHT_END,
        "The same for the other floor. The ends of the line may be in either order. Required",
    ),
    Key("name", Text, "What `floor` and the results call it; its kind and its number by default"),
    Key(
        "speed",
        Number,
        "The horizontal speed in m/s of an escalator, or of someone who walks at 1.34 m/s on level ground",
    ),
    Key("speed_up", Number, "The same, only for going up"),
    Key("speed_down", Number, "The same, only for going down"),
    Key("seats", Flag, "It is drawn with rows of seats, on which people sit until they set out"),
    COLOUR,
];

pub const ZONE: &[Key] = &[
    Key("pace", Number, "The share of their speed at which people walk there, from 0.05 to 1"),
    Key(
        "one_way",
        Numbers(2),
        "`[dx, dy]`: routes may follow or cross this direction, and never go against it",
    ),
];

pub const SERVICE: &[Key] = &[
    Key("name", Text, "What `via` and the results call it"),
    Key(
        "points",
        POINTS,
        "`[[x, y], ...]`: where people stand to be served, one at each. Required",
    ),
    Key(
        "time",
        DRAWN,
        "Seconds for which each person stands at a point. Required without `capacity`",
    ),
    Key("capacity", Number, "The most persons a minute that each point lets through, up to 50"),
    Key(
        "queue",
        Either(&[POINTS, List(&POINTS)]),
        "A line of points from its head, or a list with such a line for each point. Required",
    ),
];

pub const REGION: &[Key] = &[
    Key("rect", Numbers(4), "`[x0, y0, x1, y1]`"),
    Key("circle", Numbers(3), "`[x, y, r]`"),
    Key("wkt", Text, "Polygons as well-known text, in either winding"),
];

pub const OBSTACLE: &[Key] = &[
    Key("line", Numbers(4), "`[x0, y0, x1, y1]`, in place of a region: a straight wall"),
    Key("width", Number, "The thickness of that wall in metres; 0.2 by default"),
    Key("height", Number, "How tall it is drawn, in metres"),
    Key(
        "kind",
        Word(&SolidKind::NAMES),
        "What it is drawn as: `wall`, `building`, `grandstand`, `train` or `lamp`. By default a building from 5.5 m up, and else a wall",
    ),
    COLOUR,
];
pub const PROP: &[Key] =
    &[Key("base", Number, "Props only: metres from the floor to its underside")];
const COLOUR: Key = Key("colour", Text, "Its colour, such as `\"#c0392b\"`");

pub const SURFACE: &[Key] = &[
    Key(
        "kind",
        Word(&Cover::NAMES),
        "`park`, `wood`, `square`, `street`, `pavement`, white `paint`, or the stripes of a `crossing`. Required",
    ),
    Key("line", Numbers(4), "`[x0, y0, x1, y1]`, in place of a region"),
    Key("width", Number, "The width of that line in metres"),
];

pub const SIGNAL: &[Key] = &[
    Key(
        "cycle",
        Number,
        "Seconds from the start of one green phase to the start of the next. Required",
    ),
    Key("green", Number, "Seconds for which each green phase lasts. Required"),
    Key("offset", Number, "The time at which a green phase begins; 0 by default"),
];

pub const SHOT: &[Key] = &[
    Key("look_at", Numbers(2), "`[x, y]`: the point in the middle of the picture"),
    Key("height", Number, "The height of that point in metres"),
    Key(
        "span",
        Number,
        "The metres that the picture's shorter side shows at that point. It scales with an elastic layout",
    ),
    Key(
        "distance",
        Number,
        "The camera's distance in metres. An alternative to `span` that does not scale with the layout",
    ),
    Key("yaw", Number, "The camera's direction, in degrees anticlockwise from north"),
    Key("pitch", Number, "Degrees above the horizon"),
];

pub const VIEW: &[Key] = &[
    Key("colour", Word(&COLOURINGS), "What the agents' colours show"),
    Key(
        "layers",
        List(&Word(&staging::LAYERS)),
        "What is shown besides the agents, such as `[\"goals\", \"trails\"]`, in place of the usual layers",
    ),
    Key(
        "effects",
        List(&Word(&staging::EFFECTS)),
        "What the picture is drawn with, such as `[\"sky\", \"shadows\"]`, in place of the usual effects",
    ),
    Key(
        "light",
        Word(&staging::LIGHTS),
        "The time of day under the effect `sky`: `day` (the default), `sunset`, or a floodlit `night`",
    ),
    Key("floor", Text, "The floors above this one are hidden"),
    Key(
        "lift",
        Number,
        "Multiplies the heights at which floors are drawn, so that one can see between them",
    ),
    Key(
        "sliders",
        List(&Text),
        "The parameters that the window's panel shows first, such as `[\"keep_right\"]`",
    ),
    Key(
        "path",
        List(&Table(&[&[Key("time", Number, "When the camera is there")], SHOT])),
        "Later views, each with its `time` and the keys that change",
    ),
];

pub const GROUP: &[Key] = &[
    Key("name", Text, "For results and messages; `group 0`, `group 1` and so on by default"),
    Key("count", COUNT, "The number of agents. Not needed with `start.points` or a `source`"),
    Key("fixed_count", Flag, "`agents` neither scales this group nor counts it"),
    Key(
        "start",
        Either(&[Word(&["anywhere"]), Table(&[START, BY_NAME, REGION, ON])]),
        "A region, points, a line, a ring or `\"anywhere\"`. Required",
    ),
    Key("goal", GOAL_TABLE, "Where they go"),
    VIA,
    Key(
        "on_arrival",
        ON_ARRIVAL,
        "`leave` (the default), `stay`, or `return` to the start and set out again",
    ),
    Key("source", Table(&[SOURCE]), "Releases the agents in `start` over time"),
];

const VIA: Key = Key(
    "via",
    List(&Table(&[WAYPOINT, PLACE, BY_NAME, REGION, ON])),
    "Waypoints to pass first, in order",
);
const ON_ARRIVAL: Form = Word(&["leave", "stay", "return"]);

/// What a group's people are like. `demand` takes these too.
pub const TEMPER: &[Key] = &[
    Key(
        "routing",
        Word(&Routing::NAMES),
        "Overrides the setting of the same name at the top of the file",
    ),
    Key(
        "avoid",
        List(&Text),
        "What they never use: `stairs`, `ramp`, `escalator` or `lift` for all of that kind, or the name of a stair, a lift or a door",
    ),
    Key("informed", Number, "Overrides the setting of the same name at the top of the file"),
    Key(
        "party",
        Either(&[
            Number,
            Table(&[&[Key(
                "sizes",
                List(&Number),
                "The shares of the parties of 1, 2, 3 and so on",
            )]]),
        ]),
        "They walk in parties: of one size, or `{ sizes = [0.5, 0.35, 0.15] }` for the shares of parties of 1, 2 and 3",
    ),
    Key("urgency", Number, "How hard they press in a crowd, from 0 (the default) to 1"),
    Key(
        "speed",
        DRAWN,
        "The desired speed in m/s, drawn for each agent. The default depends on the model",
    ),
    Key(
        "radius",
        DRAWN,
        "The body's radius in metres, from 0.05 to 5, drawn for each agent; 0.2 by default",
    ),
    Key("delay", DRAWN, "The pre-movement time: seconds for which each stands before it sets out"),
    Key(
        "heading",
        Number,
        "Degrees anticlockwise from east at the start; toward the goal, or random, by default",
    ),
    COLOUR,
];

pub const NAMED_PLACE: &[Key] =
    &[Key("name", Text, "What `place` and the demand table call it. Required")];
pub const BY_NAME: &[Key] = &[
    Key("place", Text, "The name of one of the `[[places]]`"),
    Key("train", Text, "The name of one of the `[[trains]]`"),
];

pub const DEMAND: &[Key] = &[
    Key("file", Text, "The CSV file, relative to the scenario"),
    Key("csv", Text, "The table itself, in place of `file`"),
];

pub const REPETITION: &[Key] = &[
    Key("from", Number, "The first time; 0 by default"),
    Key("every", Number, "Seconds from one time to the next. Required"),
    Key(
        "until",
        Number,
        "The repetition stops before this time; by default it lasts for the whole run",
    ),
];

pub const START: &[Key] = &[
    Key(
        "points",
        POINTS,
        "`[[x, y], ...]`, used in turn if `count` is larger; solid bodies that collide are moved apart",
    ),
    Key(
        "line",
        Numbers(4),
        "`[x0, y0, x1, y1]`: evenly spaced from end to end, in several rows if the line is too short",
    ),
    Key(
        "ring",
        Numbers(3),
        "`[x, y, r]`: evenly spaced round a circle, in several rings if one is too short",
    ),
];

pub const PLACE: &[Key] = &[
    Key("name", Text, "What the results call this exit"),
    Key("point", Numbers(2), "`[x, y]`, reached within `arrival_radius`"),
    Key("offset", Numbers(2), "`[dx, dy]` from the agent's own start"),
    Key("opposite", Numbers(2), "The agent's own start, mirrored in `[x, y]`"),
    Key(
        "choice",
        List(&Table(&[OPTION, BY_NAME, REGION, ON])),
        "Regions or points with a `weight`; each agent draws one",
    ),
    Key(
        "toward",
        Numbers(2),
        "`[x, y]`, such as a stage: those who wait or stay in the region fill it from there, and face it",
    ),
];

pub const GOAL: &[Key] = &[
    Key("direction", Numbers(2), "`[dx, dy]`; never reached"),
    Key(
        "tour",
        Either(&[POINTS, Table(&[&[Key("count", Number, "How many targets")], REGION, ON])]),
        "Targets, of which each agent visits some at random and then goes home: points, or a region with a `count`",
    ),
    Key(
        "visits",
        Number,
        "How many distinct targets of the tour; 3 by default, or all if there are fewer",
    ),
];

pub const WAYPOINT: &[Key] = &[
    Key(
        "wait",
        Either(&[Number, Table(&[DISTRIBUTION, &[Key("until", TIMES, "A timetable")]])]),
        "Seconds to wait there, or `{ until = [60, 130] }` to wait for the next time of a timetable",
    ),
    Key(
        "service",
        WORDS,
        "The name of a service to visit, or a list to choose from. It replaces the region or the point",
    ),
];

const OPTION: &[Key] = &[
    Key("name", Text, "What the results call this exit"),
    Key("point", Numbers(2), "`[x, y]`"),
    Key("weight", Number, "Its relative share; 1 by default"),
    Key("toward", Numbers(2), "For this region alone"),
];
const TARGET: &[Key] =
    &[Key("point", Numbers(2), "`[x, y]`"), Key("group", Text, "The nearest agent of this group")];

pub const DISTRIBUTION: &[Key] = &[
    Key(
        "mean",
        Number,
        "With `sd`: a normal draw. Without limits, it is cut at 2.5 sd and is never below a tenth of the mean",
    ),
    Key("sd", Number, "Its standard deviation"),
    Key(
        "lognormal",
        Table(&[LOG_NORMAL]),
        "A log-normal draw: `{ mu, sigma }` of the logarithm, or `{ mean, sd }` of the values. Without limits, it is cut at 4 sigma",
    ),
    Key(
        "min",
        Number,
        "The lower limit of a normal or log-normal draw. With `max` alone, a uniform draw",
    ),
    Key("max", Number, "The upper limit"),
    Key("values", List(&Number), "A list, of which each agent draws one"),
    Key("weights", List(&Number), "The relative share of each value; equal by default"),
];

const LOG_NORMAL: &[Key] = &[
    Key("mu", Number, "The mean of the natural logarithm"),
    Key("sigma", Number, "Its standard deviation"),
    Key("mean", Number, "The mean of the values, in place of `mu`"),
    Key("sd", Number, "Their standard deviation, in place of `sigma`"),
];

pub const SOURCE: &[Key] = &[
    Key(
        "rate",
        Either(&[Number, POINTS]),
        "Agents per second, or a table `[[time, rate], ...]` in which each rate holds until the next time",
    ),
    Key(
        "batch",
        Number,
        "The number of agents who are released together. An alternative to `rate`",
    ),
    Key("every", Number, "Seconds between batches, or after which a table of rates repeats"),
    Key("at", TIMES, "A timetable of the batches, in place of `from` and `every`"),
    Key(
        "from",
        Number,
        "The time of the first release, from which a table's times also count; 0 by default",
    ),
    Key(
        "until",
        Number,
        "Releases stop before this time. By default they stop when `count` is reached, or else at `duration`",
    ),
];

pub const DOOR: &[Key] = &[
    Key("name", Text, "Shown in the overlay"),
    Key(
        "open",
        Flag,
        "Its state at the start; open by default, unless its first change is to open",
    ),
    Key("opens", TIMES, "A timetable of when it opens"),
    Key("closes", TIMES, "A timetable of when it closes"),
    Key(
        "cuts",
        Flag,
        "If true, the door cuts an opening in the walls and obstacles that it lies on",
    ),
];

pub const EVENT: &[Key] = &[
    Key("time", Number, "When, in seconds"),
    Key(
        "remove",
        Either(&[
            Number,
            Word(&["leader"]),
            Table(&[&[Key("circle", Numbers(3), "`[x, y, r]`")], ON]),
        ]),
        "An id, `\"leader\"` (the lowest living id) or `{ circle = [x, y, r] }`",
    ),
    Key("send", Table(&[SEND]), "Sends those who are present to a new goal"),
    Key(
        "set",
        Named(&Either(&[Number, Flag, Named(&Either(&[Number, Flag]))])),
        "New values of parameters, such as `{ pace = 1.3 }`",
    ),
];

pub const SEND: &[Key] = &[
    Key("group", WORDS, "The name of a group, or a list; by default all that have a goal"),
    Key("goal", GOAL_TABLE, "As a group's. Required"),
    VIA,
    Key("on_arrival", ON_ARRIVAL, "By default they leave if their group does, and else they stay"),
    Key("delay", DRAWN, "Seconds for which each stands before it reacts"),
];

pub const MEASURE: &[Key] = &[
    Key("interval", Number, "Seconds between two rows of the time series; 1 by default"),
    Key(
        "lines",
        List(&Table(&[&[PROBE_NAME, Key("line", Numbers(4), "`[x0, y0, x1, y1]`")], ON])),
        "`{ name, line = [x0, y0, x1, y1] }`: counts crossings and measures the flow. Forward is from the line's left to its right",
    ),
    Key(
        "areas",
        List(&Table(&[
            &[PROBE_NAME, Key("kind", Word(&Scale::NAMES), "The scale of its level of service")],
            REGION,
            ON,
        ])),
        "Regions with a `name`: mean density, speed, level of service and clearance time. `kind` is `walkway`, `stairs` or `queue`",
    ),
    Key("closest", Flag, "The smallest gap between two bodies; negative if they overlapped"),
    Key(
        "stuck",
        Number,
        "Counts agents who want to walk but moved under 0.5 m in this many seconds",
    ),
    Key("heatmap", Number, "The cell size in metres of the maps of density; 1 by default"),
    Key(
        "window",
        Numbers(2),
        "`[from, until]`: the seconds that the maps of density cover; the whole run by default",
    ),
    Key(
        "critical_density",
        Number,
        "Persons/m² above which the layer `exposure` counts the time; 2 by default",
    ),
];

const PROBE_NAME: Key = Key("name", Text, "Names its results");

/// The key of a `[[groups]]` table that a model declares.
pub fn of_setting(setting: &Setting) -> Key {
    let form = match setting.kind {
        SettingKind::Number { .. } => Number,
        SettingKind::Flag => Flag,
        SettingKind::Word { words, .. } => Word(words),
        SettingKind::Points => POINTS,
        SettingKind::Target => Either(&[Word(&["mouse"]), Table(&[TARGET])]),
    };
    Key(setting.name, form, setting.help)
}

fn group_keys(models: &[&ModelInfo]) -> Vec<Key> {
    let settings = models.iter().flat_map(|model| model.settings).map(of_setting);
    GROUP.iter().chain(TEMPER).copied().chain(settings).collect()
}

const GOAL_TABLE: Form = Table(&[GOAL, PLACE, BY_NAME, REGION, ON]);
