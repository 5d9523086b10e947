//! Accepting no more connections than the limit on open files allows.
//!
//! A coordinator that ran out of descriptors could not open its journal, and so could not commit.

use std::fmt;
use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio::time::{sleep, timeout};
use tonic::transport::server::Connected;

const MOST_FILES: u64 = 1 << 20;
/// How many files are taken to be open already, where the system does not say.
const USUALLY_OPEN: u64 = 16;
/// Descriptors kept for the journal and its directory, the access file, and a connection that is
/// being turned away.
const KEPT_FILES: u64 = 8;
/// Connections that workers may not fill, so that `status` and `stop` get through.
const KEPT_CONNECTIONS: usize = 3;
/// How long a connection may wait for a permit, and the pause after a failed `accept`.
const PAUSE: Duration = Duration::from_millis(100);

/// How many connections this process can hold. It prints as the reason for turning one away.
#[derive(Clone, Copy)]
pub(crate) struct ConnectionLimit {
    files: u64,
    connections: usize,
}

impl ConnectionLimit {
    /// Raises the soft limit on open files as far as it may go, and sees what is left of it.
    pub fn raise() -> io::Result<Self> {
        let files = medial_platform::most_open_files(MOST_FILES)?;
        let open = medial_platform::open_files().unwrap_or(USUALLY_OPEN);
        let limit = Self {
            files,
            connections: files.saturating_sub(open + KEPT_FILES) as usize,
        };
        if limit.workers() == 0 {
            return Err(io::Error::other(limit.to_string()));
        }
        Ok(limit)
    }

    pub fn workers(&self) -> usize {
        self.connections.saturating_sub(KEPT_CONNECTIONS)
    }

    /// Passes connections on to the server, until that has ended.
    pub async fn accept(self, listener: TcpListener, server: mpsc::Sender<io::Result<Connection>>) {
        let permits = Arc::new(Semaphore::new(self.connections));
        let mut has_warned = false;
        loop {
            match self.accept_one(&listener, &permits).await {
                Ok(connection) => {
                    if server.send(Ok(connection)).await.is_err() {
                        return;
                    }
                }
                Err(error) if !has_warned => {
                    tracing::warn!("turning connections away: {error}");
                    has_warned = true;
                }
                Err(_) => {}
            }
        }
    }

    async fn accept_one(
        self,
        listener: &TcpListener,
        permits: &Arc<Semaphore>,
    ) -> io::Result<Connection> {
        let stream = match listener.accept().await {
            Ok((stream, _)) => stream,
            Err(error) => {
                // The cause may last, and trying again at once would spin.
                sleep(PAUSE).await;
                return Err(error);
            }
        };
        let Ok(Ok(permit)) = timeout(PAUSE, permits.clone().acquire_owned()).await else {
            return Err(io::Error::other(self.to_string()));
        };
        // Without this, small replies are only slower.
        let _ = stream.set_nodelay(true);
        Ok(Connection {
            stream,
            _permit: permit,
        })
    }
}

impl fmt::Display for ConnectionLimit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "the coordinator's limit of {} open files (ulimit -n) leaves room for {} workers",
            self.files,
            self.workers()
        )
    }
}

/// A stream that counts against the limit until it is dropped.
pub(crate) struct Connection {
    stream: TcpStream,
    _permit: OwnedSemaphorePermit,
}

impl Connected for Connection {
    type ConnectInfo = ();

    fn connect_info(&self) {}
}

impl AsyncRead for Connection {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for Connection {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(context, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        slices: &[io::IoSlice],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write_vectored(context, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
