//! The connection file, in which Jupyter says where to listen and how to sign.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use serde_json::Value;

#[derive(Debug)]
pub struct Connection {
    pub key: String,
    pub shell: SocketAddr,
    pub control: SocketAddr,
    pub iopub: SocketAddr,
    pub stdin: SocketAddr,
    pub heartbeat: SocketAddr,
}

impl Connection {
    pub fn parse(text: &str) -> Result<Connection, String> {
        let file: Value =
            serde_json::from_str(text).map_err(|error| format!("it is not JSON: {error}"))?;
        for (field, only) in [("transport", "tcp"), ("signature_scheme", "hmac-sha256")] {
            if !file[field].is_null() && file[field] != only {
                let found = &file[field];
                return Err(format!("its {field} is {found}, and only \"{only}\" is supported"));
            }
        }
        let key = file["key"].as_str().filter(|key| !key.is_empty());
        let key = key.ok_or("it has no key, and the kernel takes signed messages only")?.to_owned();
        let ip = match file["ip"].as_str() {
            None | Some("" | "localhost") => IpAddr::V4(Ipv4Addr::LOCALHOST),
            Some(ip) => ip.parse().map_err(|_| format!("its ip, {ip:?}, is not an IP address"))?,
        };
        let address = |field: &str| {
            let port = file[field].as_u64().and_then(|port| u16::try_from(port).ok());
            port.map(|port| SocketAddr::new(ip, port)).ok_or(format!("it has no valid {field}"))
        };
        Ok(Connection {
            key,
            shell: address("shell_port")?,
            control: address("control_port")?,
            iopub: address("iopub_port")?,
            stdin: address("stdin_port")?,
            heartbeat: address("hb_port")?,
        })
    }
}
