//! Compressed files, unpacked within the limit on a file's size.

use std::io::{Cursor, Read};

use super::{Source, limits};
use crate::Result;

/// More would take long to look through, and no format that is read has them.
const MOST_MEMBERS: usize = 1000;

impl Source {
    /// What a gzip or bzip2 file holds, or a zip archive of one file. Any other stays as it is.
    pub(super) fn unpacked(self) -> Result<Self> {
        let bytes = match &self.bytes[..] {
            all @ [0x1f, 0x8b, 8, ..] => self.inflate(flate2::read::MultiGzDecoder::new(all), 0)?,
            #[cfg(feature = "maps")]
            all @ [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
                self.inflate(bzip2::read::MultiBzDecoder::new(all), 0)?
            }
            _ => match <[Self; 1]>::try_from(self.members()?) {
                Ok([only]) => only.bytes,
                Err(_) => return Ok(self),
            },
        };
        Ok(Self { bytes, ..self })
    }

    pub fn is_zip(&self) -> bool {
        self.bytes.starts_with(b"PK\x03\x04")
    }

    #[cfg(not(feature = "maps"))]
    pub fn members(&self) -> Result<Vec<Self>> {
        Ok(Vec::new())
    }

    /// The files in a zip archive, but for hidden ones. The limit holds for them together.
    #[cfg(feature = "maps")]
    pub fn members(&self) -> Result<Vec<Self>> {
        if !self.is_zip() {
            return Ok(Vec::new());
        }
        let broken = |error| self.error(format!("broken zip archive: {error}"));
        let mut archive = zip::ZipArchive::new(Cursor::new(&self.bytes)).map_err(broken)?;
        if archive.len() > MOST_MEMBERS {
            return Err(self.error(format!("it has more files than the limit of {MOST_MEMBERS}")));
        }
        let (mut members, mut total) = (Vec::new(), 0);
        for index in 0..archive.len() {
            let file = archive.by_index(index).map_err(broken)?;
            let name = String::from_utf8_lossy(file.name_raw()).replace('\\', "/");
            let name = name.rsplit('/').next().unwrap_or_default();
            if !name.is_empty() && !name.starts_with('.') {
                let bytes = self.inflate(file, total)?;
                total += bytes.len() as u64;
                members.push(Self { path: self.path.join(name), bytes });
            }
        }
        Ok(members)
    }

    /// `taken` bytes of the limit are gone already.
    fn inflate(&self, packed: impl Read, taken: u64) -> Result<Vec<u8>> {
        let (mut bytes, room) = (Vec::new(), limits::FILE_BYTES - taken);
        (packed.take(room + 1).read_to_end(&mut bytes))
            .map_err(|error| self.error(format!("it cannot be unpacked: {error}")))?;
        match bytes.len() as u64 <= room {
            true => Ok(bytes),
            false => Err(self.error(format!(
                "unpacked, it is larger than the limit of {} MiB",
                limits::FILE_BYTES >> 20
            ))),
        }
    }
}
