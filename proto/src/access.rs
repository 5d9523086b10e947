//! The access file: where a coordinator listens, what lets a caller in, and how the run ended.

use crate::{PROTOCOL_VERSION, State, Status};
use serde::{Deserialize, Serialize};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

const MAX_BYTES: u64 = 16 << 20;

/// It has no `Debug`, so that the token cannot reach a log.
#[derive(Clone, Serialize, Deserialize)]
pub struct Access {
    pub protocol_version: u32,
    pub state: State,
    pub addresses: Vec<String>,
    /// In PEM.
    pub certificate: String,
    pub token: String,
    /// The last status of a run that has ended.
    pub status: Option<Status>,
}

/// 256 random bits, in hexadecimal.
pub fn new_token() -> String {
    rand::random::<[u8; 32]>()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

impl Access {
    /// The file of a run that was stopped while it had no coordinator. Its new token tells waiting
    /// workers to leave.
    pub fn stopped(status: Option<Status>) -> Self {
        Self {
            protocol_version: PROTOCOL_VERSION,
            state: State::Stopped,
            addresses: Vec::new(),
            certificate: String::new(),
            token: new_token(),
            status: Some(status.unwrap_or_default().in_state(State::Stopped)),
        }
    }

    /// The status that the file holds. One of the first release calls an interrupted run stopped.
    pub fn last_status(self) -> Status {
        match self.status {
            Some(status) if self.state == State::Stopped => status,
            status => status.unwrap_or_default().in_state(self.state),
        }
    }

    /// A file of another kind fails with `InvalidData`, and an empty one with `UnexpectedEof`.
    pub fn read(path: &Path) -> io::Result<Self> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?
            .take(MAX_BYTES)
            .read_to_end(&mut bytes)?;
        if bytes.is_empty() {
            return Err(io::Error::new(ErrorKind::UnexpectedEof, "it is empty"));
        }
        // serde's own message could quote the token.
        let message = "it is not an access file of medial";
        serde_json::from_slice(&bytes).map_err(|_| io::Error::new(ErrorKind::InvalidData, message))
    }

    /// Replaces the file in one step. Only its owner can read it.
    pub fn write(&self, path: &Path) -> io::Result<()> {
        let text = serde_json::to_string_pretty(self)? + "\n";
        medial_platform::write_privately(path, text.as_bytes())
    }
}
