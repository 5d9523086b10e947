//! Calling the coordinator that an access file names.

use crate::error::{Argument, Error, Result};
use medial_proto::access::Access;
use medial_proto::client::{Client, connect};
use medial_proto::{State, Status, StatusRequest, StopRequest};
use std::io::ErrorKind;
use std::path::PathBuf;

/// How to reach a coordinator.
#[derive(Clone, Debug)]
pub struct Remote {
    /// The file that the coordinator writes.
    pub access_file: PathBuf,
    /// A host to dial in place of the addresses in that file.
    pub address: Option<String>,
}

/// What came of a call.
pub(super) enum Contact<T> {
    Live(T),
    /// The coordinator has gone, and left this in its access file.
    Gone(Box<Access>),
    /// The file says that it runs, yet it does not answer.
    Silent(Error),
    /// There is no access file, but one may come.
    NoFile(Error),
}

/// A call that got no answer.
struct Silence {
    /// That of the coordinator that was called. Each start has a new one.
    token: String,
    cause: String,
}

impl Remote {
    pub(super) fn ask_for_status(&self) -> Result<Contact<Status>> {
        self.call(
            async |mut client: Client| match client.get_status(StatusRequest {}).await {
                Ok(response) => Ok(response.into_inner()),
                Err(refusal) => Err(refusal.message().to_owned()),
            },
        )
    }

    pub(super) fn ask_to_stop(&self) -> Result<Contact<()>> {
        self.call(
            async |mut client: Client| match client.stop(StopRequest {}).await {
                Ok(_) => Ok(()),
                Err(refusal) => Err(refusal.message().to_owned()),
            },
        )
    }

    /// `method` fails with the coordinator's message.
    fn call<T>(
        &self,
        method: impl AsyncFn(Client) -> std::result::Result<T, String>,
    ) -> Result<Contact<T>> {
        let mut last_silence: Option<Silence> = None;
        // After a failed call the file is read again: the run may have ended or moved just now.
        loop {
            let access = match Access::read(&self.access_file) {
                Ok(access) => access,
                Err(error) => {
                    let cause = format!("cannot use {}: {error}", self.access_file.display());
                    let refusal = Argument::AccessFile.refusal(cause);
                    return match error.kind() {
                        ErrorKind::NotFound | ErrorKind::UnexpectedEof => {
                            Ok(Contact::NoFile(refusal))
                        }
                        _ => Err(refusal),
                    };
                }
            };
            if access.state != State::Running {
                return Ok(Contact::Gone(access.into()));
            }
            if let Some(silence) = last_silence
                && silence.token == access.token
            {
                return Ok(Contact::Silent(Error::Failed(silence.cause)));
            }
            let attempt = async {
                let client = connect(&access, self.address.as_deref()).await;
                let answer = method(client.map_err(|error| error.to_string())?).await;
                answer.map_err(|message| format!("the coordinator did not answer: {message}"))
            };
            match block_on(attempt)? {
                Ok(answer) => return Ok(Contact::Live(answer)),
                Err(cause) => {
                    let token = access.token;
                    last_silence = Some(Silence { token, cause });
                }
            }
        }
    }
}

/// Does some work with the network on the calling thread.
pub fn block_on<T>(work: impl Future<Output = T>) -> Result<T> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(|error| Error::Failed(format!("cannot start: {error}")))?;
    let outcome = runtime.block_on(work);
    // A name look-up may still hang on one of its threads.
    runtime.shutdown_background();
    Ok(outcome)
}
