//! `throng route`

pub mod queries;

use std::{
    fmt::Write,
    path::{Path, PathBuf},
};

use clap::Args;
use glam::DVec2;
use rayon::prelude::*;
use serde_json::Value;

use super::options::{Pictures, between, by_its_flag, key_and_value, point};
use crate::{
    Error, Result, Scenario, Simulation,
    input::Source,
    output::{
        file::{Claims, PNG},
        photographer::write_png,
    },
    render::Layer,
    render::framing::Purpose,
    route::{Graph, NavMesh, Search},
    scenario::document::parse_values,
    values::rounded,
};

const EXAMPLES: &str = "\
Examples:
  throng route maze --from 2,2 --to 58,38 --png maze.png
  throng route city.geojson --queries trips.csv --graph city.graph
  throng route arena.map --queries trips.csv --clearance 0 --tolerance 0";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A map, or a scenario whose world to use
    map: PathBuf,
    /// A CSV file with the columns sx,sy,gx,gy
    #[arg(long, value_name = "FILE", conflicts_with = "from")]
    queries: Option<PathBuf>,
    /// The start of one query
    #[arg(long, value_name = "X,Y", value_parser = point, requires = "to", allow_hyphen_values = true)]
    from: Option<DVec2>,
    /// Its goal
    #[arg(long, value_name = "X,Y", value_parser = point, requires = "from", allow_hyphen_values = true)]
    to: Option<DVec2>,
    /// Metres to keep from walls; 0 turns it off
    #[arg(long, value_name = "M", default_value = "0.2", value_parser = between(0.0, 100.0), allow_negative_numbers = true)]
    clearance: f64,
    /// The Douglas-Peucker tolerance in metres; 0 turns it off [default: 1.41 cells for a raster]
    #[arg(long, value_name = "M", value_parser = between(0.0, 1000.0), allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Metres for a pixel, a cell or a drawing unit of the map
    #[arg(long, value_name = "M", value_parser = between(1e-4, 1e4))]
    scale: Option<f64>,
    /// Any key of the scenario, such as world.layers.walls=A-WALL
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// Keep the graph in this file, and use it again while it fits the map and the settings
    #[arg(long, value_name = "FILE")]
    graph: Option<PathBuf>,
    /// A picture of the graph and the first route; only this needs a GPU
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,
    #[command(flatten)]
    pictures: Pictures,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    let changes = [("world.tolerance", arguments.tolerance), ("world.scale", arguments.scale)];
    let mut changes: Vec<(String, Value)> =
        changes.into_iter().filter_map(|(key, value)| Some((key.into(), value?.into()))).collect();
    changes.extend(parse_values(arguments.set.clone())?);
    let scenario = Scenario::load_ground(&arguments.map, &changes)?;
    super::warn_all(scenario.warnings());
    let queries = match &arguments.queries {
        Some(path) => {
            let text = Source::read(path)?.text()?;
            super::warn_all(text.warning().as_slice());
            queries::read(&text)?
        }
        None => arguments.from.zip(arguments.to).map(Into::into).into_iter().collect(),
    };
    let claims = &mut Claims::new(scenario.inputs().into_iter().chain(arguments.queries.clone()));
    let png = arguments.png.map(|path| super::create_as(PNG, claims, &path)).transpose()?;

    let world = &scenario.world;
    let floor = arguments.pictures.options().chart(&scenario).map_err(by_its_flag)?.unwrap_or(0);
    let (chart, origin) = (&world.atlas.charts[floor], world.frame_of(floor).origin);
    let walkable = chart.placed(&chart.ground);
    if world.is_layered() {
        super::say("note", format!("these routes keep to `{}`, and heed no zones", chart.name));
    }
    let mesh = NavMesh::new(&walkable, arguments.clearance);
    let graph = arguments
        .graph
        .map_or_else(|| Ok(Graph::new(&mesh)), |path| stored_graph(&path, &mesh, claims))?;
    // An end may lie within the clearance of a wall, or on it, but not in it.
    let is_walkable = |end: DVec2| {
        arguments.clearance == 0.0 || mesh.nearest(end, 0.0).is_some() || walkable.contains(end)
    };
    let answer = |search: &mut Search, ends: &[DVec2; 2]| {
        let [from, to] = ends.map(|end| end - origin);
        search
            .route(from, to, 2.0 * arguments.clearance + 1e-5)
            .filter(|_| is_walkable(from) && is_walkable(to))
    };
    let routes: Vec<_> =
        queries.par_iter().map_init(|| Search::new(&mesh, &graph), answer).collect();

    if let Some(png) = png {
        let mut framing = arguments.pictures.options().framing(&scenario, Purpose::Plan)?;
        framing.look.layers = [Layer::Graph].into_iter().collect();
        framing.look.shows_agents = false;
        if let Some((ends, route)) =
            queries.iter().zip(&routes).find_map(|(ends, route)| Some((ends, route.as_ref()?)))
        {
            let [from, to] = ends.map(|end| end - origin);
            framing.look.highlight = [from]
                .into_iter()
                .chain(route.corners.iter().map(|&corner| mesh.position(corner)))
                .chain([to])
                .collect();
        }
        framing.look.graph_of = Some(NavMesh::new(&walkable, arguments.clearance).into());
        write_png(png, &Simulation::new(&super::open_gpu()?, &scenario)?, framing)?;
    }
    if arguments.queries.is_none() && arguments.from.is_none() {
        return super::print(format_args!(
            "{} nodes, {} links\n",
            graph.node_count(),
            graph.segments(&mesh).count()
        ));
    }
    let mut table = format!("{},length\n", queries::COLUMNS.join(","));
    for ([from, to], route) in queries.iter().zip(routes) {
        let length = route.map_or(String::new(), |route| rounded(route.length, 6).to_string());
        let _ = writeln!(table, "{},{},{},{},{length}", from.x, from.y, to.x, to.y);
    }
    super::print(table)
}

fn stored_graph(path: &Path, mesh: &NavMesh, claims: &mut Claims) -> Result<Graph> {
    if let Ok(bytes) = std::fs::read(path) {
        match Graph::from_bytes(&bytes, mesh) {
            Ok(graph) => return Ok(graph),
            Err(why) => {
                super::say("note", format!("{} {why}; building the graph anew", path.display()))
            }
        }
    }
    let (output, graph) = (claims.create(path)?, Graph::new(mesh));
    output.finish_with(&graph.to_bytes(mesh).map_err(|error| Error::Other(error.to_string()))?)?;
    Ok(graph)
}
