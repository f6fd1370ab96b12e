//! JuPedSim's trajectory database, version 2. A world with floors adds the columns `pos_z` and `floor`.

use std::path::Path;

use glam::DVec2;
use rusqlite::{Connection, Result, params};
use serde_json::Value;

use crate::{Agent, Scenario, map::Area, values::rounded};

/// There is one geometry, so any number can stand for it.
const GEOMETRY: i64 = 1;

pub struct Database {
    connection: Connection,
    /// The pieces of walkable ground, each with whether an agent has been seen in it.
    pieces: Vec<(Area, bool)>,
    /// For each group, the highest id whose piece has been looked up.
    looked_up: Vec<Option<u32>>,
    /// In a world with floors, their names; and the only one that is written.
    floors: Vec<String>,
    only: Option<usize>,
}

impl Database {
    pub fn create(path: &Path, scenario: &Scenario, only: Option<usize>) -> Result<Self> {
        let connection = Connection::open(path)?;
        // The file is a draft until it is complete, so it needs no journal.
        connection.execute_batch(
            "PRAGMA journal_mode = OFF;
             PRAGMA synchronous = OFF;
             CREATE TABLE trajectory_data (frame INTEGER NOT NULL, id INTEGER NOT NULL,
                 pos_x REAL NOT NULL, pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL);
             CREATE INDEX frame_id_idx ON trajectory_data (frame, id);
             CREATE TABLE metadata (key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
             CREATE TABLE geometry (hash INTEGER NOT NULL UNIQUE, wkt TEXT NOT NULL);
             CREATE TABLE frame_data (frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);
             BEGIN;",
        )?;
        let (world, mut walkable) = (&scenario.world, scenario.world.walkable.clone());
        if world.has_floors() {
            connection.execute_batch(
                "ALTER TABLE trajectory_data ADD COLUMN pos_z REAL;
                 ALTER TABLE trajectory_data ADD COLUMN floor TEXT;",
            )?;
            let charts =
                only.map_or(&world.atlas.charts[..], |only| &world.atlas.charts[only..=only]);
            walkable = Area::union(charts.iter().map(|chart| &chart.ground));
        }
        let stops =
            world.carriers.landings.iter().filter(|it| only.is_none_or(|only| only == it.chart));
        let cars: Vec<_> = stops.map(|landing| &world.carriers.all[landing.carrier].car).collect();
        if !cars.is_empty() {
            walkable = Area::union(cars.into_iter().chain([&walkable]));
        }
        let walkable = (walkable.without_slivers())
            .transformed(|point| ((point + world.frame.origin) * 1e6).round() / 1e6);
        Ok(Self {
            connection,
            pieces: walkable.parts().map(|piece| (piece, false)).collect(),
            looked_up: vec![None; scenario.groups.len()],
            floors: scenario.floors().filter(|_| world.has_floors()).map(Into::into).collect(),
            only,
        })
    }

    fn note(&self, key: &str, value: impl ToString) -> Result<()> {
        self.connection
            .execute("INSERT INTO metadata VALUES (?1, ?2)", params![key, value.to_string()])
            .map(drop)
    }

    pub fn describe(&self, fps: f64, provenance: &Value) -> Result<()> {
        self.note("version", 2)?;
        self.note("fps", fps)?;
        self.note("throng", provenance)
    }

    pub fn write(&mut self, frame: u64, agents: &[Agent]) -> Result<()> {
        let mut insert = self.connection.prepare_cached(match self.floors.is_empty() {
            true => "INSERT INTO trajectory_data VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
            false => "INSERT INTO trajectory_data VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)",
        })?;
        for agent in agents.iter().filter(|agent| self.only.is_none_or(|only| only == agent.floor))
        {
            let ([x, y], [east, north]) = (
                agent.position.map(|part| rounded(part, 4)),
                agent.heading.map(|part| rounded(part, 4)),
            );
            let (z, floor) = (rounded(agent.height, 4), self.floors.get(agent.floor));
            let row = params![frame as i64, agent.id, x, y, east, north, z, floor];
            insert.execute(&row[..if floor.is_some() { 8 } else { 6 }])?;
            // Only a flight leads out of the piece that one entered in.
            if self.looked_up[agent.group] < Some(agent.id) || floor.is_some() {
                self.looked_up[agent.group] = Some(agent.id);
                let position = DVec2::new(x, y);
                let could_hold =
                    |piece: &Area| piece.bounds().is_some_and(|bounds| bounds.holds(position));
                self.pieces
                    .iter_mut()
                    .filter(|(piece, is_used)| !is_used && could_hold(piece))
                    .for_each(|(piece, is_used)| *is_used = piece.contains(position));
            }
        }
        self.connection
            .execute("INSERT INTO frame_data VALUES (?1, ?2)", params![frame as i64, GEOMETRY])
            .map(drop)
    }

    /// PedPy takes only connected ground, so empty courtyards and the like are left out. Gives a
    /// warning if that is not enough.
    pub fn finish(self) -> Result<Option<String>> {
        let any_used = self.pieces.iter().any(|(_, is_used)| *is_used);
        let ground = Area::gathered(
            self.pieces.iter().filter(|(_, is_used)| *is_used || !any_used).map(|(piece, _)| piece),
        );
        self.connection
            .execute("INSERT INTO geometry VALUES (?1, ?2)", params![GEOMETRY, ground.to_wkt()])?;
        if let Some(bounds) = ground.bounds() {
            let limits = [
                ("xmin", bounds.low.x),
                ("xmax", bounds.high.x),
                ("ymin", bounds.low.y),
                ("ymax", bounds.high.y),
            ];
            limits.into_iter().try_for_each(|(key, limit)| self.note(key, limit))?;
        }
        self.connection.execute_batch("COMMIT")?;
        self.connection.close().map_err(|(_, error)| error)?;
        let pieces = ground.parts().count();
        Ok((pieces > 1).then(|| {
            format!(
                "the SQLite file's ground is in {pieces} pieces; PedPy and JuPedSim take only one"
            )
        }))
    }
}
