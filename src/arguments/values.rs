//! The values that only the command line has as text: shares and addresses.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

pub fn share(text: &str) -> Result<f64, &'static str> {
    match text.parse() {
        Ok(share @ 0.0..=1.0) => Ok(share),
        _ => Err("write a fraction from 0 to 1, such as 0.05"),
    }
}

/// `all`, an IP address or `localhost`, each with or without a port.
pub fn listen_address(text: &str) -> Result<SocketAddr, &'static str> {
    let mut text = text.to_ascii_lowercase();
    if let Some(port) = text.strip_prefix("all") {
        text = format!("{}{port}", Ipv4Addr::UNSPECIFIED);
    } else if let Some(port) = text.strip_prefix("localhost") {
        text = format!("{}{port}", Ipv4Addr::LOCALHOST);
    }
    if let Ok(ip) = text.parse::<IpAddr>() {
        // Port 0 asks the system for a free one.
        return Ok(SocketAddr::new(ip, 0));
    }
    text.parse()
        .map_err(|_| "write 'all' or an IP address, with a port if you like: all:7000, 127.0.0.1")
}

pub fn host(text: &str) -> Result<String, &'static str> {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte);
    if text.is_empty() || !text.bytes().all(is_allowed) {
        return Err("write a host name or an IP address, with a port if you like");
    }
    Ok(text.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_word_means_all_interfaces() {
        let parsed = ["all", "all:7", "::1", "localhost:7"]
            .map(|text| listen_address(text).unwrap().to_string());
        assert_eq!(parsed, ["0.0.0.0:0", "0.0.0.0:7", "[::1]:0", "127.0.0.1:7"]);
    }
}
