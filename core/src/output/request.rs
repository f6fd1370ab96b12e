//! What a run is asked for, and the files that are opened for it.

use std::{ops::RangeInclusive, path::PathBuf};

use super::{
    csv_file::CsvFile,
    file::{CSV, Claims, GIF, Output, PNG, misleading_name},
    film::{Film, Reel},
    photographer::Photographer,
    series::Series,
    summary::Ending,
    trajectory::Trajectories,
};
use crate::{
    Error, Gpu, Result, Scenario, Simulation,
    input::{limits, within},
    render::framing::{Framing, PictureOptions, Purpose},
    sim::Extras,
};

/// What the options may be.
pub const FRAME_RATES: RangeInclusive<f64> = 0.001..=1000.0;
pub const FILM_RATES: RangeInclusive<f64> = 1.0..=120.0;
pub const PLAYBACKS: RangeInclusive<f64> = 0.05..=10_000.0;

/// How far [`Simulation::run`] goes, and what it writes, as the options of `throng run` do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// The step after which to stop, counted from time 0. The scenario's own duration then no longer counts.
    pub steps: Option<u64>,
    /// The simulated time at which to stop, in place of the scenario's duration.
    pub duration: Option<f64>,
    /// Frames a second, of the trajectories and of [`Event::Frame`](crate::Event::Frame).
    pub fps: f64,
    /// Whether there are such events.
    pub reports_frames: bool,
    /// A `.txt` for PedPy, a `.csv`, a `.sqlite` for JuPedSim, or a `.usda` with the scene.
    pub trajectories: Option<PathBuf>,
    /// A `.csv` of trajectories also has the point that each agent is bound for.
    pub targets: bool,
    /// The measurements, as a CSV time series.
    pub series: Option<PathBuf>,
    /// A CSV with a row for each person.
    pub people: Option<PathBuf>,
    /// A CSV with the mean and the peak density in each cell of the ground.
    pub density: Option<PathBuf>,
    /// A PNG of the last frame.
    pub png: Option<PathBuf>,
    /// A PNG of the mean density, or of the layer `service` or `exposure`.
    pub heatmap: Option<PathBuf>,
    /// The whole run as a GIF.
    pub gif: Option<PathBuf>,
    /// The whole run as a video, which needs ffmpeg.
    pub video: Option<PathBuf>,
    /// How many times faster than life those play.
    pub playback: f64,
    /// Their frames a second. A GIF has at most 50.
    pub frame_rate: f64,
    /// What all the pictures show.
    pub picture: PictureOptions,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            steps: None,
            duration: None,
            fps: 10.0,
            reports_frames: false,
            trajectories: None,
            targets: false,
            series: None,
            people: None,
            density: None,
            png: None,
            heatmap: None,
            gif: None,
            video: None,
            playback: 4.0,
            frame_rate: 25.0,
            picture: PictureOptions::default(),
        }
    }
}

/// Open, and not yet under their names. Dropping them leaves nothing behind.
pub struct Outputs {
    pub trajectories: Option<Trajectories>,
    pub series: Option<Series>,
    pub people: Option<CsvFile>,
    pub density: Option<CsvFile>,
    /// Taken at the end.
    pub stills: Vec<(Output, Framing)>,
    reels: Vec<Reel>,
    framing: Framing,
}

impl RunOptions {
    /// The last step, and why it is.
    pub(super) fn end(&self, simulation: &Simulation) -> (u64, Ending) {
        let duration = self.duration.unwrap_or(simulation.scenario().duration);
        let by_duration = simulation.step_at(duration);
        match self.steps {
            Some(steps) if self.duration.is_none() || steps <= by_duration => {
                (steps, Ending::Steps)
            }
            _ => (by_duration, Ending::Duration),
        }
    }

    /// For the files whose names promise another format than they get.
    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let files = [
            (&self.series, CSV),
            (&self.people, CSV),
            (&self.density, CSV),
            (&self.png, PNG),
            (&self.heatmap, PNG),
            (&self.gif, GIF),
        ];
        files.into_iter().filter_map(|(path, endings)| misleading_name(path.as_ref()?, endings))
    }

    /// Refuses whatever is wrong with them, and paths that cannot be written.
    pub(crate) fn open(&self, scenario: &Scenario, claims: &mut Claims) -> Result<Outputs> {
        within("duration", self.duration.unwrap_or(0.0), 0.0..=limits::DURATION)?;
        within("fps", self.fps, FRAME_RATES)?;
        within("frame_rate", self.frame_rate, FILM_RATES)?;
        within("playback", self.playback, PLAYBACKS)?;
        let framing = self.picture.framing(scenario, Purpose::Scene)?;
        // A floor that only the scenario's view names hides nobody from a file.
        let floor = self.picture.chart(scenario)?;
        let trajectories = (self.trajectories.as_ref())
            .map(|path| Trajectories::create(claims, path, self.fps, scenario, floor))
            .transpose()?;
        let trajectories = match (trajectories, self.targets) {
            (Some(file), true) => Some(file.with_targets()?),
            (None, true) => {
                return Err(Error::input("targets", "they need a file of trajectories"));
            }
            (file, false) => file,
        };
        let mut table = |path: &Option<PathBuf>| {
            path.as_ref().map(|path| CsvFile::create(claims, path)).transpose()
        };
        let (series, people, density) =
            (table(&self.series)?.map(Series::new), table(&self.people)?, table(&self.density)?);
        let (mut stills, mut reels) = (Vec::new(), Vec::new());
        if let Some(path) = &self.png {
            stills.push((claims.create(path)?, framing.clone()));
        }
        if let Some(path) = &self.heatmap {
            stills.push((claims.create(path)?, self.picture.map_framing(scenario)?));
        }
        reels.extend(
            self.gif.as_ref().map(|path| Reel::gif(claims, path, self.frame_rate)).transpose()?,
        );
        reels.extend(
            self.video
                .as_ref()
                .map(|path| Reel::video(claims, path, self.frame_rate))
                .transpose()?,
        );
        Ok(Outputs { trajectories, series, people, density, stills, reels, framing })
    }
}

impl Outputs {
    /// What must be recorded for the pictures and the tables.
    pub fn extras(&self) -> Extras {
        let filmed = self.reels.first().map(|_| &self.framing);
        let framings = self.stills.iter().map(|(_, framing)| framing).chain(filmed);
        let for_tables = Extras {
            people: self.people.is_some(),
            crowding: self.density.is_some(),
            ..Extras::default()
        };
        framings.fold(for_tables, |extras, framing| extras.and(framing.look.extras()))
    }

    pub fn take_film(&mut self, gpu: &Gpu, options: &RunOptions) -> Option<Film> {
        let reels = Some(std::mem::take(&mut self.reels)).filter(|reels| !reels.is_empty())?;
        Some(Film::new(
            Photographer::new(gpu, self.framing.clone()),
            reels,
            options.playback / options.frame_rate,
        ))
    }
}
