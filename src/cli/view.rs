//! `throng view`

use std::path::PathBuf;

use clap::Args;

use super::options::Resized;
use crate::Result;

#[derive(Args)]
pub struct Arguments {
    /// A built-in name, a scenario file, a map or a PALM job [default: crossing]
    scenario: Option<PathBuf>,
    /// Open paused
    #[arg(long)]
    paused: bool,
    /// Where the overlay saves the tuned scenario
    #[arg(long, value_name = "FILE", default_value = "tuned.toml")]
    save_as: PathBuf,
    #[command(flatten)]
    options: Resized,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    Ok(())
}
