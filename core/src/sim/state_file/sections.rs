//! The container of a saved state: a signature, the format's version, named sections in one deflate
//! stream, and a CRC-32 of all that. A section is its name and its bytes, each after its length.

use std::{
    collections::BTreeMap,
    io::{self, Read, Write},
};

use bytemuck::Pod;
use flate2::{Compression, CrcWriter, read::DeflateDecoder, write::DeflateEncoder};

use crate::input::{STATE_SIGNATURE, limits};

/// What is wrong with a file.
pub type Damage = String;

pub struct Writer<W: Write>(DeflateEncoder<CrcWriter<W>>);

impl<W: Write> Writer<W> {
    pub fn new(out: W, version: u32) -> io::Result<Self> {
        let mut out = CrcWriter::new(out);
        out.write_all(&[STATE_SIGNATURE, &version.to_le_bytes()].concat())?;
        Ok(Self(DeflateEncoder::new(out, Compression::fast())))
    }

    pub fn add<T: Pod>(&mut self, name: &str, items: &[T]) -> io::Result<()> {
        [name.as_bytes(), bytemuck::cast_slice(items)].into_iter().try_for_each(|part| {
            self.0.write_all(&(part.len() as u64).to_le_bytes())?;
            self.0.write_all(part)
        })
    }

    pub fn finish(self) -> io::Result<()> {
        let out = self.0.finish()?;
        let sum = out.crc().sum();
        let mut out = out.into_inner();
        out.write_all(&sum.to_le_bytes()).and_then(|()| out.flush())
    }
}

/// The version and the packed sections, if the sum is right.
pub fn checked(file: &[u8]) -> Option<(u32, &[u8])> {
    let ((summed, sum), mut crc) = (file.split_last_chunk()?, flate2::Crc::new());
    crc.update(summed);
    let (version, body) = summed.strip_prefix(STATE_SIGNATURE)?.split_first_chunk()?;
    (crc.sum().to_le_bytes() == *sum).then_some((u32::from_le_bytes(*version), body))
}

pub struct Sections(pub BTreeMap<String, Vec<u8>>);

impl Sections {
    pub fn unpack(packed: &[u8]) -> io::Result<Self> {
        let mut body = DeflateDecoder::new(packed).take(limits::STATE_BYTES);
        let mut part = || {
            let (mut length, mut bytes) = (Vec::new(), Vec::new());
            body.by_ref().take(8).read_to_end(&mut length)?;
            let Ok(length) = length.try_into().map(u64::from_le_bytes) else { return Ok(None) };
            match body.by_ref().take(length).read_to_end(&mut bytes)? as u64 == length {
                true => Ok(Some(bytes)),
                false => Err(io::Error::from(io::ErrorKind::UnexpectedEof)),
            }
        };
        let mut sections = BTreeMap::new();
        while let Some(name) = part()? {
            sections.insert(String::from_utf8_lossy(&name).into(), part()?.unwrap_or_default());
        }
        Ok(Self(sections))
    }

    pub fn take_bytes(&mut self, name: &str) -> Result<Vec<u8>, Damage> {
        self.0.remove(name).ok_or_else(|| format!("it has no {name}"))
    }

    pub fn take<T: Pod>(&mut self, name: &str) -> Result<Vec<T>, Damage> {
        self.take_bytes(name).map(|bytes| items(&bytes))
    }
}

pub fn items<T: Pod>(bytes: &[u8]) -> Vec<T> {
    bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
}
