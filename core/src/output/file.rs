//! An output that appears whole or not at all.
//!
//! It is written beside its destination under another name, and takes the real name when it is
//! complete. An earlier result survives a full disk or a killed process.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use tempfile::NamedTempFile;

use crate::{Error, Result};

/// The endings that suit each format, for [`misleading_name`].
pub const PNG: &[&str] = &["png"];
pub const GIF: &[&str] = &["gif"];
pub const CSV: &[&str] = &["csv", "txt", "dat"];

/// The files that one command reads and writes, so that no output replaces another of them.
pub struct Claims {
    inputs: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
}

pub struct Output {
    /// As the user gave it, and with links followed.
    path: PathBuf,
    destination: PathBuf,
    draft: NamedTempFile,
}

fn resolved(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| {
        let name = path.file_name().ok_or_else(|| io::Error::other("it names no file"))?;
        Ok(path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."))
            .canonicalize()?
            .join(name))
    })
}

impl Claims {
    pub fn new(inputs: impl IntoIterator<Item = PathBuf>) -> Self {
        Self {
            inputs: inputs.into_iter().filter_map(|path| resolved(&path).ok()).collect(),
            outputs: Vec::new(),
        }
    }

    /// For an output that may take the place of one of the inputs.
    pub fn create_over(&mut self, path: &Path, input: Option<&Path>) -> Result<Output> {
        let (all, input) = (self.inputs.clone(), input.and_then(|input| resolved(input).ok()));
        self.inputs.retain(|other| Some(other) != input.as_ref());
        let output = self.create(path);
        self.inputs = all;
        output
    }

    /// Fails now if the path cannot be written later.
    pub fn create(&mut self, path: &Path) -> Result<Output> {
        let refuse = |cause: &dyn std::fmt::Display| {
            Error::input(path.display(), format!("cannot be written: {cause}"))
        };
        let destination = resolved(path).map_err(|error| refuse(&error))?;
        let existing = fs::metadata(&destination).ok();
        match &existing {
            _ if self.inputs.contains(&destination) => {
                return Err(refuse(&"it is an input of this run; choose another name"));
            }
            _ if self.outputs.contains(&destination) => {
                return Err(refuse(&"two outputs have this name"));
            }
            Some(existing) if !existing.is_file() => {
                return Err(refuse(&"it is not an ordinary file"));
            }
            Some(existing) if existing.permissions().readonly() => {
                return Err(refuse(&"it is read-only"));
            }
            _ => {}
        }
        // Some writers go by the extension, so the draft keeps it.
        let suffix = format!(".part.{}", extension(path));
        let create =
            |draft: &Path| fs::File::options().read(true).write(true).create_new(true).open(draft);
        let draft = tempfile::Builder::new()
            .prefix(".throng-")
            .suffix(&suffix)
            .make_in(destination.parent().unwrap_or(Path::new(".")), create);
        let draft = draft.map_err(|error| refuse(&error.kind()))?;
        if let Some(existing) = existing {
            draft
                .as_file()
                .set_permissions(existing.permissions())
                .map_err(|error| refuse(&error))?;
        }
        self.outputs.push(destination.clone());
        Ok(Output { path: path.into(), destination, draft })
    }
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A warning if a file's name promises another format than the one that is written. `endings` are
/// those that suit the format, the usual one first. A name without an ending promises nothing.
pub fn misleading_name(path: &Path, endings: &[&str]) -> Option<String> {
    let (ending, usual) = (extension(path), endings[0]);
    let is_misleading = ending.contains(char::is_alphabetic) && !endings.contains(&ending.as_str());
    is_misleading.then(|| {
        format!(
            "{} is written as {}, although its name ends in .{ending}; name it .{usual}",
            path.display(),
            usual.to_uppercase()
        )
    })
}

/// The path with something added to its end.
pub fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl Output {
    /// For a library or a program that opens the file itself.
    pub fn draft_path(&self) -> &Path {
        self.draft.path()
    }

    /// A handle for a writer that must own one.
    pub fn handle(&self) -> Result<fs::File> {
        self.draft.as_file().try_clone().map_err(|error| self.error(error))
    }

    pub fn error(&self, cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        Error::Output { path: self.path.clone(), source: io::Error::other(cause) }
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.draft.as_file_mut().write_all(bytes).map_err(|error| self.error(error))
    }

    pub fn finish_with(mut self, bytes: &[u8]) -> Result<()> {
        self.write(bytes)?;
        self.finish()
    }

    pub fn finish(self) -> Result<()> {
        self.draft.as_file().sync_all().map_err(|error| self.error(error))?;
        let Self { path, destination, draft } = self;
        draft
            .persist(destination)
            .map(drop)
            .map_err(|failure| Error::Output { path, source: failure.error })
    }
}
