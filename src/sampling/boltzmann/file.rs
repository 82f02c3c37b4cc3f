//! The model file. It is all little-endian 32-bit words: the letters `DMBM`, the format version, the
//! numbers of visible and of hidden units, the upper triangle of the weights row by row with the
//! biases on its diagonal, and a CRC-32 of what came before. `i32::MIN` stands for no link.

use super::{MAX_UNITS, Machine, Topology};
use crate::{Error, Fixed};

const MAGIC: u32 = u32::from_le_bytes(*b"DMBM");
const VERSION: u32 = 1;
const HEADER: usize = 4;
const NO_LINK: i32 = i32::MIN;

/// The checksum of zlib and PNG.
fn crc32(bytes: &[u8]) -> u32 {
    let step = |crc: u32, _| crc >> 1 ^ (crc & 1).wrapping_neg() & 0xedb8_8320;
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step))
}

fn read(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word))
}

fn triangle(units: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..units).flat_map(move |i| (i..units).map(move |j| (i, j)))
}

impl<'a> Machine<'a> {
    /// The length in bytes of the file of a machine with this many units.
    pub const fn file_size(units: usize) -> usize {
        (units.saturating_mul(units.saturating_add(1)) / 2 + HEADER + 1).saturating_mul(4)
    }

    /// Writes the model file, which reads the same on every CPU.
    ///
    /// # Errors
    /// `file` is not [`file_size`](Self::file_size) long.
    pub fn save(&self, file: &mut [u8]) -> Result<(), Error> {
        Error::Length.unless(file.len() == Self::file_size(self.units()))?;
        let (body, checksum) = file.split_last_chunk_mut().ok_or(Error::Length)?;
        let header = [MAGIC, VERSION, self.visible as u32, (self.units() - self.visible) as u32];
        let weights = triangle(self.units()).map(|(i, j)| self.weight(i, j).map_or(NO_LINK, |w| w.0 as i32) as u32);
        for (place, word) in body.as_chunks_mut().0.iter_mut().zip(header.into_iter().chain(weights)) {
            *place = word.to_le_bytes();
        }
        *checksum = crc32(body).to_le_bytes();
        Ok(())
    }

    /// Checks a model file, and returns its numbers of visible and of hidden units.
    ///
    /// # Errors
    /// The file is damaged, is something else, or is of a later version.
    pub fn inspect(file: &[u8]) -> Result<(usize, usize), Error> {
        let mut words = read(file);
        let [magic, version, visible, hidden] = core::array::from_fn(|_| words.next().unwrap_or(0));
        Error::Corrupt.unless(magic == MAGIC && version != 0)?;
        Error::Version.unless(version == VERSION)?;
        let units = visible.saturating_add(hidden) as usize;
        Error::Corrupt.unless(visible > 0 && units <= MAX_UNITS && file.len() == Self::file_size(units))?;
        Error::Corrupt.unless(file.split_last_chunk().is_some_and(|(body, sum)| crc32(body).to_le_bytes() == *sum))?;
        Ok((visible as usize, hidden as usize))
    }

    /// The machine in a model file.
    ///
    /// # Errors
    /// As for [`inspect`](Self::inspect), or the storage is short.
    pub fn load(file: &[u8], storage: &'a mut [u64]) -> Result<Self, Error> {
        let (visible, hidden) = Self::inspect(file)?;
        let mut machine = Self::new(visible, hidden, Topology::Restricted, storage)?;
        machine.links.fill(0);
        for ((i, j), word) in triangle(visible + hidden).zip(read(file).skip(HEADER)) {
            if i != j {
                if word as i32 == NO_LINK {
                    continue;
                }
                machine.link(i, j);
            }
            machine.set_weight(i, j, Fixed((word as i32).into())).map_err(|_| Error::Corrupt)?;
        }
        Ok(machine)
    }
}

#[test]
fn the_checksum_has_the_published_check_value() {
    assert_eq!(crc32(b"123456789"), 0xcbf4_3926);
}
