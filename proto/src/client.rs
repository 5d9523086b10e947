//! Dialling a coordinator.

use crate::access::Access;
use crate::coordinator_client::CoordinatorClient;
use crate::{MAX_REPLY_BYTES, MAX_REQUEST_BYTES, SERVER_NAME};
use std::error::Error;
use std::pin::Pin;
use std::time::Duration;
use tokio::task::JoinSet;
use tonic::metadata::AsciiMetadataValue;
use tonic::service::{Interceptor, interceptor::InterceptedService};
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// A commit on a busy file server can be slow. A dead peer is found sooner, by keep-alive pings.
const CALL_TIMEOUT: Duration = Duration::from_secs(120);
/// The head start of each address over the next.
const STAGGER: Duration = Duration::from_millis(150);
const MOST_ADDRESSES: u32 = 64;

type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

pub type Client = CoordinatorClient<InterceptedService<Channel, Bearer>>;

#[derive(Debug, thiserror::Error)]
pub enum DialError {
    #[error("the access file holds a malformed token")]
    Token,
    /// Each address, with what went wrong there.
    #[error(
        "cannot reach the coordinator: tried {}. If it is running, give another address \
         with --address here, or with --advertise there",
        .0.join(", ")
    )]
    Unreachable(Vec<String>),
}

/// Puts the token on every call.
#[derive(Clone)]
pub struct Bearer {
    header: AsciiMetadataValue,
}

impl Interceptor for Bearer {
    fn call(
        &mut self,
        mut request: tonic::Request<()>,
    ) -> Result<tonic::Request<()>, tonic::Status> {
        request
            .metadata_mut()
            .insert("authorization", self.header.clone());
        Ok(request)
    }
}

/// Connects to the first address that answers with the right certificate: `address` if it is given,
/// and else those in the file.
pub fn connect<'a>(
    access: &'a Access,
    address: Option<&'a str>,
) -> BoxFuture<'a, Result<Client, DialError>> {
    // Without the box, each crate that awaits it would compile the whole HTTP/2 client again.
    Box::pin(connect_to_first(access, address))
}

async fn connect_to_first(access: &Access, address: Option<&str>) -> Result<Client, DialError> {
    let mut header = AsciiMetadataValue::try_from(format!("Bearer {}", access.token))
        .map_err(|_| DialError::Token)?;
    header.set_sensitive(true);
    let addresses = match address {
        Some(address) => vec![with_port_of(address, access)],
        None => access.addresses.clone(),
    };
    // They are tried side by side, since an address behind a firewall only times out.
    let mut attempts = JoinSet::new();
    for (address, turn) in addresses.into_iter().zip(0..MOST_ADDRESSES) {
        let certificate = Certificate::from_pem(&access.certificate);
        attempts.spawn(attempt(address, certificate, STAGGER * turn));
    }
    let mut failures = Vec::new();
    while let Some(Ok(outcome)) = attempts.join_next().await {
        match outcome {
            Ok(channel) => {
                let client = CoordinatorClient::with_interceptor(channel, Bearer { header })
                    .max_decoding_message_size(MAX_REPLY_BYTES)
                    .max_encoding_message_size(MAX_REQUEST_BYTES);
                return Ok(client);
            }
            Err(failure) => failures.push(failure),
        }
    }
    Err(DialError::Unreachable(failures))
}

/// Dials after a delay. It fails with the address and the cause, for the message.
async fn attempt(
    address: String,
    certificate: Certificate,
    delay: Duration,
) -> Result<Channel, String> {
    tokio::time::sleep(delay).await;
    let cause = match tokio::time::timeout(CONNECT_TIMEOUT, dial(&address, certificate)).await {
        Ok(Ok(channel)) => return Ok(channel),
        Ok(Err(error)) => root_cause(&error),
        Err(_) => "timed out".to_owned(),
    };
    Err(format!("{} ({cause})", address.escape_debug()))
}

async fn dial(address: &str, certificate: Certificate) -> Result<Channel, tonic::transport::Error> {
    Endpoint::from_shared(format!("https://{address}"))?
        .tls_config(
            ClientTlsConfig::new()
                .ca_certificate(certificate)
                .domain_name(SERVER_NAME),
        )?
        .timeout(CALL_TIMEOUT)
        .http2_keep_alive_interval(Duration::from_secs(5))
        .keep_alive_timeout(Duration::from_secs(15))
        .connect()
        .await
}

/// Gives a bare address the port of the first one in the file.
fn with_port_of(address: &str, access: &Access) -> String {
    if let Some(first) = access.addresses.first()
        && let Some((_, port)) = first.rsplit_once(':')
        && let Ok(port) = port.parse()
    {
        return with_port(address, port);
    }
    address.to_owned()
}

/// Gives a bare host or IP address a port.
pub fn with_port(address: &str, port: u16) -> String {
    match address.parse::<std::net::IpAddr>() {
        Ok(ip) => std::net::SocketAddr::new(ip, port).to_string(),
        Err(_) if address.ends_with(']') || !address.contains(':') => format!("{address}:{port}"),
        Err(_) => address.to_owned(),
    }
}

fn root_cause(mut error: &dyn Error) -> String {
    while let Some(source) = error.source() {
        error = source;
    }
    error.to_string()
}
