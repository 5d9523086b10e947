//! The addresses that the access file gives to workers.

use medial_proto::client::with_port;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};

/// The addresses of this machine's network interfaces.
pub(super) fn interfaces() -> Vec<IpAddr> {
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
    interfaces.iter().map(if_addrs::Interface::ip).collect()
}

/// Those that the user has `chosen`, or else those that the socket answers on, with loopback last.
pub(super) fn advertised(
    bound: SocketAddr,
    chosen: &[String],
    host: &str,
    interfaces: impl FnOnce() -> Vec<IpAddr>,
) -> Vec<String> {
    let mut hosts = Vec::new();
    if !chosen.is_empty() {
        hosts.extend_from_slice(chosen);
    } else if bound.ip().is_unspecified() {
        for ip in interfaces() {
            if may_be_reached(ip, bound) {
                hosts.push(ip.to_string());
            }
        }
        hosts.push(host.to_owned());
        hosts.push(Ipv4Addr::LOCALHOST.to_string());
    } else {
        hosts.push(bound.ip().to_string());
    }
    let port = bound.port();
    hosts.iter().map(|host| with_port(host, port)).collect()
}

/// Whether another node may reach the socket at this address. An IPv6 socket takes IPv4 too.
fn may_be_reached(ip: IpAddr, bound: SocketAddr) -> bool {
    match ip {
        IpAddr::V4(ip) => !ip.is_loopback() && !ip.is_link_local(),
        IpAddr::V6(ip) => bound.is_ipv6() && !ip.is_loopback() && !ip.is_unicast_link_local(),
    }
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
