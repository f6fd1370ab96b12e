//! A Slurm job array that runs a sweep, a shard a task.

use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// One word for the shell, whatever it holds.
pub fn quoted(word: &str) -> String {
    let is_plain = !word.is_empty()
        && word.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-./:,=".contains(letter));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// Slurm refuses an array with an index that is not under this, unless the cluster has raised it.
const MAX_ARRAY_SIZE: usize = 1001;

pub fn size_warning(shards: usize) -> Option<String> {
    (shards >= MAX_ARRAY_SIZE).then(|| {
        format!(
            "{shards} tasks need a MaxArraySize above Slurm's default of {MAX_ARRAY_SIZE}; look at \
             `scontrol show config`, or give `--shards {}`",
            MAX_ARRAY_SIZE - 1
        )
    })
}

/// `command` is the sweep's arguments, already quoted. Nothing of the user's goes into a comment
/// or an `#SBATCH` line, where quoting would not hold.
pub fn script(
    program: Option<PathBuf>,
    command: &str,
    out: &Path,
    shards: usize,
) -> Result<String> {
    let shown = |path: std::io::Result<PathBuf>| {
        path.map(|path| quoted(&path.to_string_lossy()))
            .map_err(|error| Error::Other(format!("cannot tell where throng runs: {error}")))
    };
    let (program, folder) =
        (shown(program.map_or_else(std::env::current_exe, Ok))?, shown(std::env::current_dir())?);
    let stem = quoted(&out.with_extension("").to_string_lossy());
    Ok(format!(
        "#!/bin/bash
#SBATCH --job-name=throng-sweep
#SBATCH --array=1-{shards}
#SBATCH --output=throng-sweep-%A-%a.log
# Add what your cluster needs, such as --gres=gpu:1 and --time, here or after `sbatch`.
# A task that is cut short goes on where it stopped when it is submitted again.
# When all have ended, this script joins their results if it is run with the word `merge`.
set -euo pipefail
cd -- {folder}
throng={program}
stem={stem}

if [ \"${{1:-}}\" = merge ]; then
    exec \"$throng\" merge --out=\"$stem.csv\" -- \"$stem\".shard-*-of-{shards}.csv
fi
exec \"$throng\" sweep --shard \"$SLURM_ARRAY_TASK_ID/{shards}\" \\
    --out=\"$stem.shard-$SLURM_ARRAY_TASK_ID-of-{shards}.csv\" \\
    {command}
"
    ))
}
