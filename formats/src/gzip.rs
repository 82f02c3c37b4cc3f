//! Unpacking and packing gzip.

use crate::diagnostic::{Result, diagnostic, ensure};
use flate2::bufread::{GzEncoder, MultiGzDecoder};
use std::io::{Read, copy, sink};

/// What unpacks to more is measured before it is kept, so that a small file cannot take memory only to be refused.
const KEPT_UNMEASURED: u64 = 64 << 20;

pub(crate) fn is_packed(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b")
}

/// What is in a gzip file, if that is at most `limit` bytes.
pub(crate) fn unpack(packed: &[u8], limit: u64) -> Result<Vec<u8>> {
    let damaged = |_| diagnostic!("the gzip file is damaged or cut short");
    let (mut stream, mut bytes) = (MultiGzDecoder::new(packed).take(limit + 1), Vec::new());
    stream.by_ref().take(KEPT_UNMEASURED).read_to_end(&mut bytes).map_err(damaged)?;
    let rest = copy(&mut stream, &mut sink()).map_err(damaged)?;
    ensure!(bytes.len() as u64 + rest <= limit, "the file unpacks to more than the limit of {} MiB", limit >> 20);

    if rest > 0 {
        ensure!(bytes.try_reserve_exact(rest as usize).is_ok(), "the unpacked file does not fit in memory");
        bytes.clear();
        MultiGzDecoder::new(packed).read_to_end(&mut bytes).map_err(damaged)?;
    }
    Ok(bytes)
}

/// A gzip file of these bytes.
pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    // Reading from memory into memory cannot fail.
    _ = GzEncoder::new(bytes, flate2::Compression::fast()).read_to_end(&mut packed);
    packed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_unpacks_whole_up_to_the_limit() {
        let member = gzip(&[b'7'; 1 << 20]);
        for mebibytes in [1, 65] {
            let (packed, size) = (member.repeat(mebibytes), mebibytes << 20);
            assert!(unpack(&packed, size as u64).unwrap() == vec![b'7'; size]);
            assert!(unpack(&packed, size as u64 - 1).unwrap_err().message.contains("limit"));
        }
        assert!(unpack(&member[..member.len() - 3], 1 << 30).unwrap_err().message.contains("cut short"));
    }
}
