//! Where the bytes come from.

use crate::error::{Error, Result};
use std::fmt::{self, Display};
use std::io::Read;
use std::path::Path;

/// What messages call a source.
#[derive(Clone, Debug)]
pub struct SourceName(String);

impl SourceName {
    /// The error of something that the source holds.
    pub fn refusal(&self, reason: impl Display) -> Error {
        Error::Input(format!("{self}: {reason}"))
    }
}

impl Display for SourceName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A file, or any other stream of bytes.
pub struct Source {
    /// For messages.
    pub name: SourceName,
    /// They may be compressed, and in any common encoding.
    pub bytes: Box<dyn Read + Send>,
}

impl Source {
    /// A stream that is no file.
    pub fn new(name: &str, bytes: impl Read + Send + 'static) -> Self {
        Self {
            name: SourceName(name.to_owned()),
            bytes: Box::new(bytes),
        }
    }

    /// The file at this path.
    pub fn open(path: &Path) -> Result<Self> {
        // A message stays one line, whatever the path holds.
        let name = path.display().to_string().replace(char::is_control, "?");
        match std::fs::File::open(path) {
            Ok(file) => Ok(Self::new(&name, file)),
            Err(error) => Err(SourceName(name).refusal(format!("cannot open it: {error}"))),
        }
    }

    /// Its contents in UTF-8, for a file that holds no tables.
    pub fn text(self) -> Result<impl Read> {
        medial_formats::decoded(self.bytes).map_err(|error| self.name.refusal(error))
    }
}
