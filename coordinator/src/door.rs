//! Accepting no more connections than the limit on open files leaves room for.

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
/// Descriptors kept for the journal and its directory, the access file, and a connection that is being turned away.
const KEPT_FILES: u64 = 8;
/// Connections that workers may not fill, so that `status` and `stop` get through.
const KEPT_CONNECTIONS: usize = 3;
/// How long a connection may wait for room, and the pause after a failed `accept`.
const PAUSE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub(crate) struct Room {
    files: u64,
    connections: usize,
}

impl Room {
    /// Raises the soft limit as far as it may go, and sees what is left of it.
    pub fn make() -> io::Result<Self> {
        let files = medial_platform::most_open_files(MOST_FILES)?;
        let open = medial_platform::open_files().unwrap_or(16);
        let room = Self {
            files,
            connections: files.saturating_sub(open + KEPT_FILES) as usize,
        };
        if room.workers() == 0 {
            return Err(io::Error::other(room.to_string()));
        }
        Ok(room)
    }

    pub fn workers(&self) -> usize {
        self.connections.saturating_sub(KEPT_CONNECTIONS)
    }

    /// Passes connections on until nobody takes them.
    pub async fn admit(self, listener: TcpListener, admitted: mpsc::Sender<io::Result<Guest>>) {
        let places = Arc::new(Semaphore::new(self.connections));
        let mut warned = false;
        loop {
            let trouble = match listener.accept().await {
                Ok((stream, _)) => match timeout(PAUSE, places.clone().acquire_owned()).await {
                    Ok(Ok(place)) => {
                        let _ = stream.set_nodelay(true);
                        if admitted
                            .send(Ok(Guest {
                                stream,
                                _place: place,
                            }))
                            .await
                            .is_err()
                        {
                            return;
                        }
                        continue;
                    }
                    _ => self.to_string(),
                },
                // The cause may last, and trying again at once would spin.
                Err(error) => {
                    sleep(PAUSE).await;
                    error.to_string()
                }
            };
            if !std::mem::replace(&mut warned, true) {
                tracing::warn!("turning connections away: {trouble}");
            }
        }
    }
}

impl std::fmt::Display for Room {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (files, workers) = (self.files, self.workers());
        write!(
            f,
            "the coordinator's limit of {files} open files (ulimit -n) leaves room for {workers} workers"
        )
    }
}

/// A connection, which frees its place when it is dropped.
pub(crate) struct Guest {
    stream: TcpStream,
    _place: OwnedSemaphorePermit,
}

impl Connected for Guest {
    type ConnectInfo = ();

    fn connect_info(&self) {}
}

impl AsyncRead for Guest {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for Guest {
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
