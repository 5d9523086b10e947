//! Counting by handing jobs to workers.

use crate::count::CheckedCount;
use crate::error::{Argument, Error, Result};
use medial_coordinator::{BadAccessFile, Controls, Estimate, Network, Outcome, Run, Start};
use medial_proto::access::Access;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How a coordinator serves its workers.
#[derive(Clone, Debug)]
pub struct Serving {
    /// Where it writes its addresses, certificate and token.
    pub access_file: PathBuf,
    /// With port 0, it takes a free one.
    pub listen: SocketAddr,
    /// The hosts that workers should dial. With none, this machine's own addresses.
    pub advertise: Vec<String>,
    /// A worker that is silent for this long loses its jobs.
    pub lease_timeout: Duration,
    /// The share of the jobs to compute twice.
    pub audit: f64,
}

/// A count that is to be served. Nothing has been opened or written yet.
pub struct Coordinator<'a> {
    count: &'a CheckedCount,
    database: &'a Path,
    network: Network,
}

/// A coordinator that holds its database, and has planned its jobs.
pub struct OpenCoordinator<'a> {
    run: Run<'a>,
    network: Network,
}

impl<'a> Coordinator<'a> {
    /// Refuses an access file that would replace a file of another kind.
    pub fn new(count: &'a CheckedCount, database: &'a Path, serving: Serving) -> Result<Self> {
        let earlier = Access::read(&serving.access_file).ok();
        let network = Network {
            access_file: serving.access_file,
            listen: serving.listen,
            advertise: serving.advertise,
            lease_timeout: serving.lease_timeout,
            audit: serving.audit,
            earlier_token: earlier.map(|access| access.token),
        };
        network.check(database).map_err(|error| match error {
            BadAccessFile::IsTheDatabase => Error::AccessFileIsDatabase,
            BadAccessFile::CannotWrite { .. } => Argument::AccessFile.refusal(error),
        })?;
        Ok(Self {
            count,
            database,
            network,
        })
    }

    /// That of the count, with the jobs that are computed twice.
    pub fn estimate(&self) -> Result<Estimate> {
        let mut estimate = self.count.estimate(Some(self.database))?;
        estimate.cpu_seconds *= 1.0 + self.network.audit;
        Ok(estimate)
    }

    /// Opens or creates the database, and plans what it lacks.
    pub fn open(self, controls: &Controls) -> Result<OpenCoordinator<'a>> {
        Ok(OpenCoordinator {
            run: self.count.open(Some(self.database), controls)?,
            network: self.network,
        })
    }
}

impl OpenCoordinator<'_> {
    /// Serves the jobs until the run ends. `announce` is called first.
    pub fn serve(self, controls: &Controls, announce: impl FnOnce(&Start)) -> Result<Outcome> {
        Ok(self.run.serve_workers(&self.network, controls, announce)?)
    }
}
