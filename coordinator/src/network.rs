//! Listening with TLS, and telling workers where.

use crate::door::Room;
use crate::engine::Command;
use crate::service::{Service, check_token};
use crate::{Error, Result};
use medial_proto::access::{Access, new_token};
use medial_proto::client::with_port;
use medial_proto::coordinator_server::CoordinatorServer;
use medial_proto::{
    MAX_REPLY_BYTES, MAX_REQUEST_BYTES, PROTOCOL_VERSION, SERVER_NAME, State, Status,
};
use std::io::ErrorKind;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;
use tokio::sync::oneshot;
use tokio_stream::wrappers::ReceiverStream;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Identity, ServerTlsConfig};

/// A stranger's connection is dropped unless it completes a handshake within this time.
const HANDSHAKE: Duration = Duration::from_secs(10);
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);

pub struct Network {
    pub access_file: PathBuf,
    pub listen: SocketAddr,
    /// Written to the access file in place of this machine's own addresses.
    pub advertise: Vec<String>,
    pub lease_timeout: Duration,
    pub audit: f64,
    /// The token in the access file when this process started, if there was one.
    pub earlier_token: Option<String>,
}

pub(crate) struct Server<'a> {
    network: &'a Network,
    pub room: Room,
    access: Access,
    /// The thread that looks after the access file, and what ends it when dropped.
    keeper: Option<(Sender<()>, JoinHandle<()>)>,
    runtime: tokio::runtime::Runtime,
    stop: oneshot::Sender<()>,
    serving: tokio::task::JoinHandle<()>,
}

impl Network {
    /// Refuses to write the access file over a file of another kind.
    pub fn check(&self, database: &Path) -> Result<()> {
        let place = |path: &Path| {
            let path = std::path::absolute(path).ok()?;
            Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
        };
        if place(database).is_some() && place(database) == place(&self.access_file) {
            return Err(Error::Input(
                "--db and --access-file name the same file".into(),
            ));
        }
        let has_directory = place(&self.access_file).is_some();
        match Access::read(&self.access_file) {
            Err(error)
                if !has_directory
                    || !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::UnexpectedEof) =>
            {
                Err(Error::Input(format!(
                    "cannot write the access file {}: {error}",
                    self.access_file.display()
                )))
            }
            _ => Ok(()),
        }
    }

    fn write(&self, access: &Access) -> Result<()> {
        let name = self.access_file.display();
        access
            .write(&self.access_file)
            .map_err(|error| Error::Failed(format!("cannot write the access file {name}: {error}")))
    }
}

impl<'a> Server<'a> {
    pub fn start(network: &'a Network, commands: Sender<Command>) -> Result<Self> {
        let failed = |error: &dyn std::fmt::Display| {
            Error::Failed(format!("cannot listen on {}: {error}", network.listen))
        };
        let cores = std::thread::available_parallelism()
            .map_or(1, usize::from)
            .min(8);
        let mut builder = tokio::runtime::Builder::new_multi_thread();
        let runtime = builder
            .worker_threads(cores)
            .max_blocking_threads(cores)
            .enable_all()
            .build()
            .map_err(|e| failed(&e))?;
        let inside = runtime.enter();
        let listener = listen(network.listen).map_err(|error| failed(&error))?;
        let bound = listener.local_addr().map_err(|error| failed(&error))?;
        let room = Room::make().map_err(|error| failed(&error))?;
        let (admitted, incoming) = tokio::sync::mpsc::channel(1);
        let incoming = ReceiverStream::new(incoming);
        runtime.spawn(room.admit(listener, admitted));

        let keys = rcgen::generate_simple_self_signed([SERVER_NAME.to_owned()])
            .map_err(|error| failed(&error))?;
        let token = new_token();
        let identity = Identity::from_pem(keys.cert.pem(), keys.signing_key.serialize_pem());
        let expected = token.clone();
        let service = CoordinatorServer::new(Service(commands.clone()))
            .max_decoding_message_size(MAX_REQUEST_BYTES)
            .max_encoding_message_size(MAX_REPLY_BYTES);
        let router = tonic::transport::Server::builder()
            .tls_config(ServerTlsConfig::new().identity(identity).timeout(HANDSHAKE))
            .map_err(|error| failed(&error))?
            .max_concurrent_streams(16)
            .http2_keepalive_interval(Some(Duration::from_secs(60)))
            .add_service(InterceptedService::new(service, move |request| {
                check_token(&expected, request)
            }));
        let (stop, stopped) = oneshot::channel();
        let serving = runtime.spawn(async move {
            if let Err(error) = router
                .serve_with_incoming_shutdown(incoming, async { drop(stopped.await) })
                .await
            {
                tracing::error!("the server failed: {error}");
            }
        });
        drop(inside);

        let interfaces = || {
            if_addrs::get_if_addrs()
                .unwrap_or_default()
                .iter()
                .map(if_addrs::Interface::ip)
                .collect()
        };
        let addresses = advertised(
            bound,
            &network.advertise,
            &medial_worker::host(),
            interfaces,
        );
        tracing::info!(
            "listening on {}; workers need {}",
            addresses.join(", "),
            network.access_file.display()
        );
        let (protocol_version, certificate) = (PROTOCOL_VERSION, keys.cert.pem());
        let access = Access {
            protocol_version,
            state: State::Running,
            addresses,
            certificate,
            token,
            status: None,
        };
        // A stop may have come while the jobs were being planned.
        if Access::read(&network.access_file).is_ok_and(|found| {
            found.state == State::Stopped && Some(&found.token) != network.earlier_token.as_ref()
        }) {
            let _ = commands.send(Command::Stop(None));
        }
        network.write(&access)?;
        let keeper = Some(keep(network.access_file.clone(), access.clone(), commands));
        Ok(Self {
            network,
            room,
            access,
            keeper,
            runtime,
            stop,
            serving,
        })
    }

    /// Writes into the access file how the run ended.
    pub fn announce(&mut self, status: Status) -> Result<()> {
        if let Some((alive, keeper)) = self.keeper.take() {
            drop(alive);
            let _ = keeper.join();
        }
        self.network.write(&Access {
            state: status.run_state(),
            status: Some(status),
            ..self.access.clone()
        })
    }

    /// Lets the last replies go out.
    pub fn shut_down(self) {
        drop(self.stop);
        let _ = self.runtime.block_on(async {
            tokio::time::timeout(Duration::from_millis(300), self.serving).await
        });
        self.runtime.shutdown_background();
    }
}

fn listen(address: SocketAddr) -> std::io::Result<tokio::net::TcpListener> {
    let listener = std::net::TcpListener::bind(address)?;
    listener.set_nonblocking(true)?;
    tokio::net::TcpListener::from_std(listener)
}

/// Writes the access file again if it is removed, and obeys a `stop` that took the run for interrupted and wrote over it.
fn keep(path: PathBuf, access: Access, commands: Sender<Command>) -> (Sender<()>, JoinHandle<()>) {
    let (alive, ended) = channel();
    let keeper = std::thread::spawn(move || {
        while ended.recv_timeout(BETWEEN_LOOKS) == Err(RecvTimeoutError::Timeout) {
            match Access::read(&path) {
                Ok(found) if found.state == State::Stopped && found.addresses.is_empty() => {
                    let _ = commands.send(Command::Stop(None));
                }
                Err(error)
                    if error.kind() == ErrorKind::NotFound && access.write(&path).is_ok() =>
                {
                    tracing::warn!(
                        "the access file {} was removed, and is written again",
                        path.display()
                    );
                }
                _ => {}
            }
        }
    });
    (alive, keeper)
}

/// The addresses for the access file: the user's, or else those that the socket answers on, with loopback last.
fn advertised(
    bound: SocketAddr,
    chosen: &[String],
    host: &str,
    interfaces: impl FnOnce() -> Vec<IpAddr>,
) -> Vec<String> {
    let hosts = if !chosen.is_empty() {
        chosen.to_vec()
    } else if bound.ip().is_unspecified() {
        let routed = |ip: &IpAddr| match ip {
            IpAddr::V4(ip) => !ip.is_loopback() && !ip.is_link_local(),
            IpAddr::V6(ip) => bound.is_ipv6() && !ip.is_loopback() && !ip.is_unicast_link_local(),
        };
        let others = interfaces()
            .into_iter()
            .filter(routed)
            .map(|ip| ip.to_string());
        others
            .chain([host.to_owned(), Ipv4Addr::LOCALHOST.to_string()])
            .collect()
    } else {
        vec![bound.ip().to_string()]
    };
    hosts
        .iter()
        .map(|host| with_port(host, bound.port()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_access_file_names_what_other_nodes_may_reach() {
        let interfaces = || {
            ["127.0.0.1", "192.0.2.7", "169.254.0.9", "2001:db8::7"]
                .map(|ip| ip.parse().unwrap())
                .into()
        };
        let of = |bound: &str, chosen: &[String]| {
            advertised(bound.parse().unwrap(), chosen, "node", interfaces)
        };
        assert_eq!(of("127.0.0.1:9", &[]), ["127.0.0.1:9"]);
        assert_eq!(
            of("0.0.0.0:9", &[]),
            ["192.0.2.7:9", "node:9", "127.0.0.1:9"]
        );
        assert_eq!(
            of("[::]:9", &[]),
            ["192.0.2.7:9", "[2001:db8::7]:9", "node:9", "127.0.0.1:9"]
        );
        assert_eq!(
            of("0.0.0.0:9", &["ib0".into(), "gate:5".into(), "::1".into()]),
            ["ib0:9", "gate:5", "[::1]:9"]
        );
    }
}
