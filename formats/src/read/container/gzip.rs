//! Unpacking gzip, within a limit.

use super::Bytes;
use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

pub(super) const MAGIC: [u8; 2] = [0x1f, 0x8b];
/// The most that gzip may unpack to.
const MOST_UNPACKED: u64 = 1 << 30;
/// A byte may unpack to a thousand, so few are taken at a time. The source is then asked often.
const PACKED_AT_ONCE: usize = 1 << 12;

/// The members of a gzip file, one after another.
pub(super) struct Unpacked<'a> {
    /// `None` after the last.
    member: Option<GzDecoder<BufReader<Bytes<'a>>>>,
    room: u64,
}

impl<'a> Unpacked<'a> {
    pub fn new(source: Bytes<'a>) -> Self {
        let packed = BufReader::with_capacity(PACKED_AT_ONCE, source);
        Self {
            member: Some(GzDecoder::new(packed)),
            room: MOST_UNPACKED,
        }
    }

    fn unpack(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_more = skip_padding(member.get_mut())?;
            let ended = self.member.take().filter(|_| has_more);
            self.member = ended.map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Skips the zeros that fill the last block of a tape, and says whether anything follows them.
fn skip_padding(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = packed.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        packed.consume(zeros);
    }
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.unpack(buffer).map_err(|error| match error.kind() {
            ErrorKind::InvalidInput | ErrorKind::InvalidData | ErrorKind::UnexpectedEof => {
                io::Error::other(format!("the gzip file is damaged or truncated ({error})"))
            }
            _ => error,
        })?;
        let Some(room) = self.room.checked_sub(length as u64) else {
            let limit = MOST_UNPACKED >> 30;
            let reason = format!("it unpacks past the limit of {limit} GiB; pipe it from zcat");
            return Err(io::Error::other(reason));
        };
        self.room = room;
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    #[test]
    fn unpacking_stops_at_its_limit() {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(&[b' '; 1001]).unwrap();
        let packed = packer.finish().unwrap();
        let unpack = |room| {
            let mut unpacked = Unpacked::new(Box::new(packed.as_slice()));
            unpacked.room = room;
            io::copy(&mut unpacked, &mut io::sink())
        };
        assert!(unpack(1001).is_ok());
        assert!(unpack(1000).unwrap_err().to_string().contains("limit"));
    }
}
