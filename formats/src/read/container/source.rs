//! The source of the bytes, which can still end the reading after its last byte has been read.

use std::io::{self, Read};
use std::sync::{Arc, Mutex};

/// The source is asked after work on so many bytes in memory.
const BYTES_BETWEEN_CHECKS: usize = 1 << 20;

/// Its clones read from the same source.
#[derive(Clone)]
pub(super) struct SharedSource<'a> {
    source: Arc<Mutex<dyn Read + Send + 'a>>,
    unchecked_bytes: usize,
}

impl<'a> SharedSource<'a> {
    pub fn new(source: impl Read + Send + 'a) -> Self {
        Self {
            source: Arc::new(Mutex::new(source)),
            unchecked_bytes: 0,
        }
    }

    /// Notes work on so many bytes in memory. Now and then it asks the source for 0 bytes, which
    /// fails if the caller has cancelled the reading.
    pub fn check_after(&mut self, bytes: usize) -> io::Result<()> {
        self.unchecked_bytes += bytes;
        if self.unchecked_bytes < BYTES_BETWEEN_CHECKS {
            return Ok(());
        }
        self.unchecked_bytes = 0;
        match self.read(&mut []) {
            Err(error) if error.kind() != io::ErrorKind::Interrupted => Err(error),
            _ => Ok(()),
        }
    }
}

impl Read for SharedSource<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source
            .lock()
            .expect("a panic ends the reading")
            .read(buffer)
    }
}

/// Text in memory that was taken from the source.
pub(super) struct HeldText<'a> {
    pub text: io::Cursor<String>,
    pub source: SharedSource<'a>,
}

impl Read for HeldText<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.check_after(buffer.len())?;
        self.text.read(buffer)
    }
}
