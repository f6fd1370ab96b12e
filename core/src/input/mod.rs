//! Users' files as they really come: read within a size limit, unpacked, and decoded to clean text.

mod archive;
pub mod limits;
mod table;
mod text;

use std::{
    fmt::Display,
    fs::File,
    io::Read,
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

pub use table::Table;
pub use text::{Text, closest, index_among, matches_pattern, parse_number, plain, suggestion};

use crate::{Error, Result};

/// How a saved state begins. As in PNG, a transfer as text spoils it.
pub const STATE_SIGNATURE: &[u8] = b"\x89throng state\r\n\x1a\n";

/// The contents of a file, with the name that messages give it.
#[derive(Debug, PartialEq)]
pub struct Source {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

/// A program's argument, if it lies in a range.
pub fn within(argument: &str, number: f64, range: RangeInclusive<f64>) -> Result<f64> {
    let cause = || format!("{number} is not between {} and {}", range.start(), range.end());
    range.contains(&number).then_some(number).ok_or_else(|| Error::input(argument, cause()))
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let refuse = |error| Error::input(path.display(), format!("cannot be read: {error}"));
        let (file, mut bytes) = (File::open(path).map_err(refuse)?, Vec::new());
        (&file).take(STATE_SIGNATURE.len() as u64).read_to_end(&mut bytes).map_err(refuse)?;
        let limit = limit_for(&bytes);
        check_size(path, file.metadata().map_err(refuse)?.len(), limit)?;
        // Pipes and devices report no size, so the read is bounded too.
        file.take(limit).read_to_end(&mut bytes).map_err(refuse)?;
        Self::new(path, bytes)
    }

    pub fn new(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let source = Self { path: path.into(), bytes: bytes.into() };
        source.check_size(limit_for(&source.bytes))?;
        source.unpacked()
    }

    /// A pipe is not looked into, as that would take from it.
    pub fn is_state_at(path: &Path) -> bool {
        let mut head = [0; STATE_SIGNATURE.len()];
        path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
            && head == STATE_SIGNATURE
    }

    pub fn is_state(&self) -> bool {
        self.bytes.starts_with(STATE_SIGNATURE)
    }

    pub fn check_size(&self, limit: u64) -> Result<()> {
        check_size(&self.path, self.bytes.len() as u64, limit)
    }

    pub fn text(&self) -> Result<Text> {
        Text::decode(self, None)
    }

    pub fn error(&self, cause: impl Display) -> Error {
        Error::input(self.path.display(), cause)
    }

    /// Says so if it is text whose encoding was a guess.
    pub fn encoding_warning(&self) -> Option<String> {
        let could_be_guessed = self.head().is_some() && std::str::from_utf8(&self.bytes).is_err();
        could_be_guessed.then(|| self.text().ok()?.warning())?
    }

    /// The first few thousand characters, if it is text.
    pub fn head(&self) -> Option<Text> {
        Text::decode_head(self)
    }

    /// The file's name in lower case and without the ending of a packer, for telling formats apart.
    pub fn lowercase_name(&self) -> String {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let bare = [".gz", ".bz2", ".zip"].iter().find_map(|ending| name.strip_suffix(ending));
        bare.unwrap_or(&name).into()
    }
}

fn limit_for(head: &[u8]) -> u64 {
    if head.starts_with(STATE_SIGNATURE) { limits::STATE_BYTES } else { limits::FILE_BYTES }
}

fn check_size(path: &Path, bytes: u64, limit: u64) -> Result<()> {
    if bytes > limit {
        let cause = format!("the file is larger than the limit of {} MiB", limit >> 20);
        return Err(Error::input(path.display(), cause));
    }
    Ok(())
}
