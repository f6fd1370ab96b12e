//! `throng view`

use std::path::PathBuf;

use clap::Args;

use super::options::{Pictures, Resized, among};
use crate::{
    Result,
    output::request::{FILM_RATES, PLAYBACKS},
};

#[derive(Args)]
pub struct Arguments {
    /// A built-in name, a scenario file, a map, a saved state, or a file of Vadere, JuPedSim or PALM [default: the demo that suits the adapter]
    scenario: Option<PathBuf>,
    /// Open paused
    #[arg(long)]
    paused: bool,
    /// Where the overlay saves the tuned scenario [default: tuned.toml, or the next free number]
    #[arg(long, value_name = "FILE")]
    save_as: Option<PathBuf>,
    /// How many times faster than life it runs
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = among(PLAYBACKS))]
    playback: f64,
    /// Frames a second of what the window records
    #[arg(long, value_name = "F", default_value = "30", value_parser = among(FILM_RATES))]
    frame_rate: f64,
    #[command(flatten)]
    options: Resized,
    #[command(flatten)]
    pictures: Pictures,
}

#[cfg(feature = "viewer")]
pub fn execute(arguments: Arguments) -> Result<()> {
    use crate::{
        render::{Effects, framing::Purpose},
        viewer::{Launch, Opening, Origin, host},
    };

    // Changes are to a scenario that does not depend on the adapter.
    let given = arguments.options.pairs()?;
    let usual = (!given.is_empty()).then(|| crate::scenario::builtin::ALL[0].0.into());
    let origin = arguments.scenario.or(usual).map(|path| Origin::load(path, given)).transpose()?;
    origin.iter().for_each(|origin| super::warn_all(origin.loaded.scenario.warnings()));
    let picture = arguments.pictures.options();
    // A wrong name is refused before a window opens.
    if let Some(origin) = &origin {
        picture
            .framing(&origin.loaded.scenario, Purpose::Embedded)
            .map_err(super::options::by_its_flag)?;
    }
    let save_as = arguments
        .save_as
        .unwrap_or_else(|| host::unused_name("tuned.toml"))
        .to_string_lossy()
        .into();
    host::run(Launch {
        origin: origin.map(Into::into),
        changes: Vec::new(),
        effects: picture.effects.as_deref().map(Effects::named),
        opening: Some(Opening {
            picture,
            size: arguments.pictures.size,
            playback: arguments.playback,
            frame_rate: arguments.frame_rate,
        }),
        paused: arguments.paused,
        save_as,
        notice: None,
    })
}

#[cfg(not(feature = "viewer"))]
pub fn execute(_: Arguments) -> Result<()> {
    Err(crate::Error::Other(
        "this throng was built without the feature `viewer`; `throng run` needs no window".into(),
    ))
}
