//! The one error type of the library.

use std::{fmt::Display, io, path::PathBuf};

/// Why something could not be done. The message says what, where, and what to do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A scenario, a map, an option or a value is wrong, or asks for more than the adapter holds.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Input {
        /// The file, line and key, as far as they are known.
        place: String,
        /// What is wrong there.
        cause: String,
    },
    /// The machine offers no graphics adapter.
    #[error(
        "no graphics adapter was found. Install your GPU's driver, or a software one: \
         `mesa-vulkan-drivers` on Debian, Ubuntu and Fedora, `vulkan-swrast` on Arch"
    )]
    NoAdapter,
    /// The device was lost, ran out of memory or refused a command.
    #[error("the GPU failed: {0}")]
    Gpu(String),
    /// A result could not be written.
    #[error("cannot write {}: {source}", path.display())]
    #[non_exhaustive]
    Output {
        /// Where the result was to go.
        path: PathBuf,
        /// What the system answered.
        source: io::Error,
    },
    /// Anything else that is not the input's fault, such as a missing display.
    #[error("{0}")]
    Other(String),
}

/// The result of anything that can fail in this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn input(place: impl Display, cause: impl Display) -> Self {
        Self::Input { place: place.to_string(), cause: cause.to_string() }
    }
}
