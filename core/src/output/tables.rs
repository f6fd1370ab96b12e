//! The tables that are written at the end of a run: a row for each person, and one for each cell of the ground.

use super::csv_file::CsvFile;
use crate::{
    Result, Simulation,
    scenario::level_of_service::Scale,
    values::{inert, rounded},
};

fn number(value: f64) -> String {
    rounded(value, 3).to_string()
}

pub fn write_people(file: &mut CsvFile, simulation: &Simulation) -> Result<()> {
    let scenario = simulation.scenario();
    let exits = scenario.exit_names();
    file.write([
        "id", "group", "party", "entered", "set_out", "arrived", "goal", "distance", "queued",
    ])?;
    simulation.people()?.try_for_each(|person| {
        file.write([
            person.id.to_string(),
            inert(&scenario.groups[person.group].name),
            person.party.to_string(),
            number(person.entered),
            person.set_out.map(number).unwrap_or_default(),
            person.arrived.map(number).unwrap_or_default(),
            person
                .exit
                .and_then(|exit| exits.get(exit))
                .map(|name| inert(name))
                .unwrap_or_default(),
            number(person.distance),
            number(person.queued),
        ])
    })
}

/// `only` is the one floor or flight to write.
pub fn write_densities(
    file: &mut CsvFile,
    simulation: &Simulation,
    only: Option<usize>,
) -> Result<()> {
    let world = &simulation.scenario().world;
    file.write(["x", "y", "floor", "mean", "peak", "level_of_service", "seconds_above_critical"])?;
    let cells = simulation.density_cells()?.into_iter();
    cells
        .filter(|cell| only.is_none_or(|only| only == world.atlas.index_at(cell.centre)))
        .try_for_each(|cell| {
            let [x, y] = world.outward(cell.centre).to_array().map(number);
            file.write([
                x,
                y,
                inert(&world.atlas.chart_at(cell.centre).name),
                rounded(cell.mean, 4).to_string(),
                number(cell.peak),
                cell.while_used.map_or("", |density| Scale::Walkway.level_at(density)).into(),
                number(cell.seconds_above_critical),
            ])
        })
}
