//! Listening with TLS, and telling workers where.
//!
//! Each run makes a new certificate and a new token, and writes both into the access file. Whoever
//! can read that file may call, and knows that the right coordinator answers.

mod access_file;
mod addresses;

use crate::connections::ConnectionLimit;
use crate::engine::Command;
use crate::service::{Service, check_token};
use crate::{BadAccessFile, Error, Result};
use access_file::Watcher;
use medial_proto::access::{Access, new_token};
use medial_proto::coordinator_server::CoordinatorServer;
use medial_proto::{
    MAX_REPLY_BYTES, MAX_REQUEST_BYTES, PROTOCOL_VERSION, SERVER_NAME, State, Status,
};
use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;
use std::time::Duration;
use tokio::runtime::Runtime;
use tokio::sync::oneshot;
use tokio_stream::wrappers::ReceiverStream;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Identity, ServerTlsConfig};

/// A stranger's connection is dropped unless it completes a handshake within this time.
const HANDSHAKE: Duration = Duration::from_secs(10);
const KEEP_ALIVE: Duration = Duration::from_secs(60);
/// Calls under way on one connection. A worker makes at most four.
const MOST_CALLS: u32 = 16;
const MOST_THREADS: usize = 8;
/// How long the last replies get to go out.
const LAST_REPLIES: Duration = Duration::from_millis(300);

/// How a coordinator serves its workers.
pub struct Network {
    pub access_file: PathBuf,
    pub listen: SocketAddr,
    /// Written to the access file in place of this machine's own addresses.
    pub advertise: Vec<String>,
    /// A worker that is silent for this long loses its jobs.
    pub lease_timeout: Duration,
    /// The share of the jobs to compute twice.
    pub audit: f64,
    /// The token in the access file when this process started, if there was one.
    pub earlier_token: Option<String>,
}

impl Network {
    /// Refuses to write the access file over a file of another kind.
    pub fn check(&self, database: &Path) -> std::result::Result<(), BadAccessFile> {
        let location = in_resolved_directory(&self.access_file);
        if location.is_some() && location == in_resolved_directory(database) {
            return Err(BadAccessFile::IsTheDatabase);
        }
        let Err(cause) = Access::read(&self.access_file) else {
            return Ok(());
        };
        let is_missing_or_empty =
            matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::UnexpectedEof);
        if location.is_some() && is_missing_or_empty {
            return Ok(());
        }
        let path = self.access_file.clone();
        Err(BadAccessFile::CannotWrite { path, cause })
    }

    fn write(&self, access: &Access) -> Result<()> {
        access.write(&self.access_file).map_err(|error| {
            let name = self.access_file.display();
            Error::Failed(format!("cannot write the access file {name}: {error}"))
        })
    }

    /// Whether a `stop` wrote the access file after this process started.
    fn was_stopped_meanwhile(&self) -> bool {
        Access::read(&self.access_file).is_ok_and(|found| {
            found.state == State::Stopped && Some(&found.token) != self.earlier_token.as_ref()
        })
    }
}

/// The file need not exist. `None` if its directory does not.
fn in_resolved_directory(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let directory = path.parent()?.canonicalize().ok()?;
    Some(directory.join(path.file_name()?))
}

/// A listening coordinator, with its access file.
pub(crate) struct Server<'a> {
    network: &'a Network,
    listener: Listener,
    access: Access,
    watcher: Option<Watcher>,
}

impl<'a> Server<'a> {
    /// Listens, and writes the access file. Calls go to the engine as `commands`.
    pub fn start(network: &'a Network, commands: Sender<Command>) -> Result<Self> {
        let token = new_token();
        let listener =
            Listener::start(network.listen, token.clone(), commands.clone()).map_err(|error| {
                Error::Failed(format!("cannot listen on {}: {error}", network.listen))
            })?;
        let addresses = addresses::advertised(
            listener.bound,
            &network.advertise,
            &medial_worker::host(),
            addresses::interfaces,
        );
        tracing::info!(
            "listening on {}; workers need {}",
            addresses.join(", "),
            network.access_file.display()
        );
        let access = Access {
            protocol_version: PROTOCOL_VERSION,
            state: State::Running,
            addresses,
            certificate: listener.certificate.clone(),
            token,
            status: None,
        };
        // Planning the jobs can take long enough for that.
        if network.was_stopped_meanwhile() {
            let _ = commands.send(Command::Stop(None));
        }
        network.write(&access)?;
        let watcher = Watcher::start(network.access_file.clone(), access.clone(), commands);
        Ok(Self {
            network,
            listener,
            access,
            watcher: Some(watcher),
        })
    }

    pub fn limit(&self) -> ConnectionLimit {
        self.listener.limit
    }

    /// Writes into the access file how the run ended.
    pub fn announce_end(&mut self, status: Status) -> Result<()> {
        // The watcher could write "running" over it.
        if let Some(watcher) = self.watcher.take() {
            watcher.stop();
        }
        self.network.write(&Access {
            state: status.run_state(),
            status: Some(status),
            ..self.access.clone()
        })
    }

    /// Lets the last replies go out.
    pub fn shut_down(self) {
        let listener = self.listener;
        drop(listener.keep_serving);
        let served = async { tokio::time::timeout(LAST_REPLIES, listener.serving).await };
        let _ = listener.runtime.block_on(served);
        listener.runtime.shutdown_background();
    }
}

/// The gRPC service, on threads of its own.
struct Listener {
    bound: SocketAddr,
    /// In PEM.
    certificate: String,
    limit: ConnectionLimit,
    runtime: Runtime,
    /// Dropping it ends the service.
    keep_serving: oneshot::Sender<()>,
    serving: tokio::task::JoinHandle<()>,
}

impl Listener {
    fn start(address: SocketAddr, token: String, commands: Sender<Command>) -> io::Result<Self> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let threads = cores.min(MOST_THREADS);
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(threads)
            .max_blocking_threads(threads)
            .enable_all()
            .build()?;
        let in_runtime = runtime.enter();

        let socket = std::net::TcpListener::bind(address)?;
        socket.set_nonblocking(true)?;
        let socket = tokio::net::TcpListener::from_std(socket)?;
        let bound = socket.local_addr()?;
        // This comes after the runtime and the socket, whose descriptors it must count.
        let limit = ConnectionLimit::raise()?;
        let (accepted, incoming) = tokio::sync::mpsc::channel(1);
        runtime.spawn(limit.accept(socket, accepted));

        let keys = rcgen::generate_simple_self_signed([SERVER_NAME.to_owned()])
            .map_err(io::Error::other)?;
        let certificate = keys.cert.pem();
        let identity = Identity::from_pem(&certificate, keys.signing_key.serialize_pem());
        let server = tonic::transport::Server::builder()
            .tls_config(ServerTlsConfig::new().identity(identity).timeout(HANDSHAKE))
            .map_err(io::Error::other)?
            .max_concurrent_streams(MOST_CALLS)
            .http2_keepalive_interval(Some(KEEP_ALIVE));
        let service = CoordinatorServer::new(Service::new(commands))
            .max_decoding_message_size(MAX_REQUEST_BYTES)
            .max_encoding_message_size(MAX_REPLY_BYTES);
        let service = InterceptedService::new(service, move |call| check_token(&token, call));

        let (keep_serving, dropped) = oneshot::channel();
        let shutdown = async {
            let _ = dropped.await;
        };
        let incoming = ReceiverStream::new(incoming);
        let serving = runtime.spawn(async move {
            let served = server.serve_with_incoming_shutdown(service, incoming, shutdown);
            if let Err(error) = served.await {
                tracing::error!("the server failed: {error}");
            }
        });
        drop(in_runtime);
        Ok(Self {
            bound,
            certificate,
            limit,
            runtime,
            keep_serving,
            serving,
        })
    }
}
