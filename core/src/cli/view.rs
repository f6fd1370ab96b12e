//! `throng view`

use std::path::PathBuf;

use clap::Args;

use super::options::{EffectNames, Resized};
use crate::Result;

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
    #[command(flatten)]
    effects: EffectNames,
    #[command(flatten)]
    options: Resized,
}

#[cfg(feature = "viewer")]
pub fn execute(arguments: Arguments) -> Result<()> {
    use crate::viewer::{Launch, Origin, host};

    // Changes are to a scenario that does not depend on the adapter.
    let given = arguments.options.pairs()?;
    let usual = (!given.is_empty()).then(|| crate::scenario::builtin::ALL[0].0.into());
    let origin = arguments.scenario.or(usual).map(|path| Origin::load(path, given)).transpose()?;
    origin.iter().for_each(|origin| super::warn_all(origin.loaded.scenario.warnings()));
    let save_as = arguments
        .save_as
        .unwrap_or_else(|| host::unused_name("tuned.toml"))
        .to_string_lossy()
        .into();
    host::run(Launch {
        origin: origin.map(Into::into),
        changes: Vec::new(),
        effects: arguments.effects.given(),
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
