//! The agents of a PALM job: `&agent_parameters` of its `_p3d`, as groups of the `palm` preset.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec2;
use serde_json::{Value, json};

use crate::{
    Result,
    input::{Source, limits},
    map::{
        Area, Bounds,
        namelist::{Group, Namelist},
        palm::{GRID_GROUP, PREPROCESSOR_GROUP, PREPROCESSOR_KEYS},
        shape::corner_triples,
    },
    route::NavMesh,
    scenario::{World, document::Document, placement::MOST_SPAWN_POINTS},
};

/// Metres: PALM's body, and how near its target it has arrived.
const RADIUS: f64 = 0.25;
const ARRIVAL: f64 = 2.0;
/// Metres from the edge of the domain within which one has left it, and the stretches of each side
/// that a random target is drawn from.
const RIM: f64 = 0.6;
const STRETCHES: u32 = 8;

/// PALM's names for keys of a scenario.
const RENAMED: [(&str, &str); 8] = [
    ("dt_agent", "time_step"),
    ("scan_radius_agent", "social-force.radius"),
    ("tau_accel_agent", "social-force.relaxation"),
    ("coll_t_0", "social-force.horizon"),
    ("repuls_agent", "social-force.touch_strength"),
    ("sigma_rep_agent", "social-force.touch_range"),
    ("repuls_wall", "social-force.wall_strength"),
    ("sigma_rep_wall", "social-force.wall_range"),
];
const READ_HERE: [&str; 13] = [
    "a_rand_target",
    "number_of_agent_groups",
    "asl",
    "asr",
    "ass",
    "asn",
    "adx",
    "ady",
    "at_x",
    "at_y",
    "dt_arel",
    "end_time_arel",
    "radius_agent",
];

/// Adds the job's agents to the document, and tells whether it has any.
pub(super) fn fill(
    document: &mut Document,
    source: &Source,
    world: &World,
    notes: &mut Vec<String>,
) -> Result<bool> {
    let job = Namelist::parse(source.text()?)?;
    let (agents, name) = (job.group(&["agent_parameters", "agents_par"]), source.path.display());
    let used = |key: &&str| READ_HERE.contains(key) || RENAMED.iter().any(|(palm, _)| palm == key);
    let preprocessor =
        job.group(PREPROCESSOR_GROUP).keys().filter(|key| !PREPROCESSOR_KEYS.contains(key));
    let unused: Vec<_> = agents.keys().filter(|key| !used(key)).chain(preprocessor).collect();
    if !unused.is_empty() {
        notes.push(format!("{name}: keys that are not used: {}", unused.join(", ")));
    }
    if !agents.exists() {
        notes.push(format!("{name}: the job has no &agent_parameters, so it gets a default crowd"));
        return Ok(false);
    }

    document.set("model", "social-force".into())?;
    document.set("social-force.preset", "palm".into())?;
    for (palm, key) in RENAMED {
        document.set(key, agents.number(palm)?.into())?;
    }
    let end_time = job.group(&["runtime_parameters", "d3par"]).number("end_time")?;
    document.set("duration", end_time.filter(|&seconds| seconds > 0.0).into())?;

    let groups = agents.number("number_of_agent_groups")?.unwrap_or(1.0);
    if groups.fract() != 0.0 || !(1.0..=limits::GROUPS as f64).contains(&groups) {
        return Err(agents.error(
            "number_of_agent_groups",
            format!("expected a whole number from 1 to {}", limits::GROUPS),
        ));
    }
    let radius = agents.number("radius_agent")?;
    let (bounds, clearance) = (
        world.bounds.shifted(world.frame.origin),
        radius.unwrap_or(RADIUS).clamp(0.05, 5.0) + 0.02,
    );
    let domain = Domain { bounds, mesh: NavMesh::new(&world.walkable, clearance), world };
    for index in 0..groups as usize {
        let lattice = lattice(agents, job.group(GRID_GROUP), index, bounds)?;
        let (goal, pieces) = domain.goal(agents, index)?;
        let points: Vec<_> =
            lattice.iter().filter_map(|&point| domain.start_near(point, &pieces)).collect();
        if points.is_empty() {
            return Err(agents.error(
                "asl",
                format!(
                    "the source of group {} lies in a building, outside the domain, or cut off from its target",
                    index + 1
                ),
            ));
        } else if points.len() < lattice.len() {
            notes.push(format!(
                "{name}: {} source points of group {} lie in buildings or are cut off from their target",
                lattice.len() - points.len(),
                index + 1
            ));
        }
        let source = release(agents, points.len(), end_time)?;
        let is_vast = points.len() > MOST_SPAWN_POINTS;
        if is_vast && !source["every"].is_null() {
            let cause = format!(
                "group {} is released again and again at {} points, over the limit of {MOST_SPAWN_POINTS}",
                index + 1,
                points.len()
            );
            return Err(agents.error("adx", cause));
        }
        let mut group = json!({ "name": format!("group {}", index + 1), "start": { "points": points }, "goal": goal });
        if !is_vast {
            group["source"] = source;
        }
        document.push("groups", group)?;
        document.set(&format!("groups[{index}].radius"), radius.into())?;
    }
    Ok(true)
}

/// A group's value of a key. A group that has none takes that of the group before it.
fn value(agents: Group, key: &str, index: usize) -> Result<Option<f64>> {
    Ok(agents.numbers(key)?.into_iter().take(index + 1).flatten().last())
}

fn required(agents: Group, key: &str, index: usize) -> Result<f64> {
    value(agents, key, index)?
        .ok_or_else(|| agents.error(key, format!("missing for group {}", index + 1)))
}

/// Its edges are the domain's unless they are given. Points outside the domain, or on its north or
/// east edge, release nobody.
fn lattice(agents: Group, grid: Group, index: usize, domain: Bounds) -> Result<Vec<DVec2>> {
    let axis = |axis: usize, [from, to, step, cell]: [&str; 4]| {
        let (low, high) = (domain.low[axis], domain.high[axis]);
        let first = value(agents, from, index)?.unwrap_or(low);
        let last = value(agents, to, index)?.unwrap_or(high);
        let given =
            agents.numbers(step)?.into_iter().take(index + 1).flatten().rfind(|&step| step != 0.0);
        let spacing = given.or(grid.number(cell)?).unwrap_or(1.0);
        let skipped = ((low - first) / spacing - 1e-6).ceil().max(0.0);
        let within =
            ((last - first) / spacing + 1e-6).min((high - first) / spacing - 1e-6).floor() + 1.0;
        match () {
            _ if last < first => Err(agents.error(
                to,
                format!("{last} is less than {from} = {first} for group {}", index + 1),
            )),
            _ if spacing <= 0.0 => Err(agents.error(step, "cannot be negative")),
            _ => Ok((first + skipped * spacing, spacing, (within - skipped).max(0.0))),
        }
    };
    let ((west, dx, columns), (south, dy, rows)) =
        (axis(0, ["asl", "asr", "adx", "dx"])?, axis(1, ["ass", "asn", "ady", "dy"])?);
    if (index + 1) as f64 * columns * rows > limits::VERTICES as f64 {
        let cause = format!(
            "the source of group {} has {} points; all together may have {}",
            index + 1,
            columns * rows,
            limits::VERTICES
        );
        return Err(agents.error("adx", cause));
    }
    let (count, columns) = ((columns * rows) as u32, columns as u32);
    Ok((0..count)
        .map(|k| {
            DVec2::new(west + f64::from(k % columns) * dx, south + f64::from(k / columns) * dy)
        })
        .collect())
}

/// In the job's coordinates, but for the mesh.
struct Domain<'a> {
    bounds: Bounds,
    mesh: NavMesh,
    world: &'a World,
}

impl Domain<'_> {
    /// The nearest place for a body, in one of those pieces of the ground, unless the point is in a building.
    fn start_near(&self, point: DVec2, pieces: &BTreeSet<u32>) -> Option<[f64; 2]> {
        let (triangle, place) =
            self.mesh.nearest(self.world.frame.inward(point), 1.5 * self.mesh.clearance)?;
        pieces
            .contains(&self.mesh.pieces[triangle as usize])
            .then(|| self.world.frame.written(place))
    }

    /// Also gives the pieces of the ground from which it can be reached. PALM removes whoever leaves
    /// the domain, so a target outside it becomes a stretch of its edge.
    fn goal(&self, agents: Group, index: usize) -> Result<(Value, BTreeSet<u32>)> {
        let rim = Area::rectangle(self.bounds).minus(&Area::rectangle(self.bounds.grown(-RIM)));
        let pieces_under = |region: &Area| {
            let ground =
                region.transformed(|point| self.world.frame.inward(point)).within(&self.mesh.area);
            let mut areas = BTreeMap::<u32, f64>::new();
            for part in ground.parts() {
                let piece = part.inner_point().and_then(|point| self.mesh.piece_at(point, 1e-3));
                piece
                    .into_iter()
                    .for_each(|piece| *areas.entry(piece).or_default() += part.square_metres());
            }
            areas
        };
        if agents.flags("a_rand_target")?.get(index) == Some(&Some(true)) {
            let main = pieces_under(&rim)
                .into_iter()
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .map(|(piece, _)| piece);
            let main = main.ok_or_else(|| {
                agents.error("a_rand_target", "buildings close the whole edge of the domain")
            })?;
            let stretches = corner_triples(&self.bounds.ring())
                .flat_map(|(_, from, to)| {
                    let at = move |k: u32| from.lerp(to, f64::from(k) / f64::from(STRETCHES));
                    (0..STRETCHES).filter_map(move |k| {
                        Bounds::around([at(k), at(k + 1) + (to - from).normalize().perp() * RIM])
                    })
                })
                .collect::<Vec<_>>();
            let open = stretches
                .into_iter()
                .filter(|&stretch| pieces_under(&Area::rectangle(stretch)).contains_key(&main));
            let choice: Vec<_> = open
                .map(|Bounds { low, high }| json!({ "rect": [low.x, low.y, high.x, high.y] }))
                .collect();
            return Ok((json!({ "choice": choice }), [main].into()));
        }
        let target = DVec2::new(required(agents, "at_x", index)?, required(agents, "at_y", index)?);
        if self.bounds.holds(target) {
            let near = self
                .mesh
                .nearest(self.world.frame.inward(target), ARRIVAL)
                .map(|(triangle, _)| self.mesh.pieces[triangle as usize]);
            let piece = near.ok_or_else(|| {
                agents
                    .error("at_x", format!("the target of group {} lies in a building", index + 1))
            })?;
            return Ok((json!({ "point": target.to_array() }), [piece].into()));
        }
        // The farther the target, the wider the stretch over which the ways to it leave.
        let nearest = target.clamp(self.bounds.low, self.bounds.high);
        let beyond = Bounds::around([nearest, target]).unwrap_or(self.bounds).size();
        let facing = |reach: f64| {
            let sides = (0..2).filter(|&axis| beyond[axis] > 0.0).map(|axis| {
                let mut half = DVec2::splat(reach);
                half[axis] = RIM;
                rim.within(&Area::rectangle(Bounds { low: nearest - half, high: nearest + half }))
            });
            Area::union(&sides.collect::<Vec<_>>())
        };
        let whole = self.bounds.size().max_element();
        let regions = [
            facing(beyond.length().clamp(ARRIVAL, whole.max(ARRIVAL))),
            facing(whole),
            rim.clone(),
        ];
        let (region, pieces) = (regions
            .iter()
            .map(|region| (region, pieces_under(region)))
            .find(|(_, pieces)| !pieces.is_empty()))
        .ok_or_else(|| {
            agents.error(
                "at_x",
                "the target is outside the domain, and buildings close its whole edge",
            )
        })?;
        Ok((json!({ "wkt": region.to_wkt() }), pieces.into_keys().collect()))
    }
}

fn release(agents: Group, batch: usize, end_time: Option<f64>) -> Result<Value> {
    // PALM writes 9999999.9 for never.
    let seconds = |key| {
        Ok::<_, crate::Error>(
            agents.number(key)?.filter(|&seconds| seconds < limits::DURATION - 1.0),
        )
    };
    let Some(every) = seconds("dt_arel")? else { return Ok(json!({ "batch": batch })) };
    let mut source = json!({ "batch": batch, "every": every });
    if let Some(last) =
        seconds("end_time_arel")?.filter(|&last| end_time.is_none_or(|end| last < end))
    {
        source["until"] = last.into();
    }
    Ok(source)
}
