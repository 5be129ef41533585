//! Jupyter's messages as signed frames.

use std::time::SystemTime;

use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use sha2::Sha256;

pub const PROTOCOL_VERSION: &str = "5.3";
const DELIMITER: &[u8] = b"<IDS|MSG>";

pub type Frames = Vec<Vec<u8>>;

#[derive(Debug, Clone)]
pub struct Request {
    /// Routes the reply back to the sender.
    identities: Frames,
    header: Value,
    pub content: Value,
}

impl Request {
    /// The whole header, since Jupyter's manager and its client give out the same `msg_id`s.
    pub fn id(&self) -> String {
        self.header.to_string()
    }

    pub fn sender(&self) -> &str {
        self.header["session"].as_str().unwrap_or_default()
    }

    /// By the sender's clock.
    pub fn sent(&self) -> Option<SystemTime> {
        let date = self.header["date"].as_str()?;
        humantime::parse_rfc3339_weak(date.trim_end_matches("+00:00")).ok()
    }

    pub fn kind(&self) -> &str {
        self.header["msg_type"].as_str().unwrap_or_default()
    }
}

#[derive(Clone)]
pub struct Wire {
    key: Hmac<Sha256>,
    session: String,
}

impl Wire {
    pub fn new(key: &str) -> Wire {
        Wire {
            key: Hmac::new_from_slice(key.as_bytes()).expect("HMAC takes keys of any length"),
            session: fresh_id(),
        }
    }

    /// `None` for anything but a well-formed message that is signed with our key.
    pub fn decode(&self, frames: &[Vec<u8>]) -> Option<Request> {
        let (identities, rest) =
            frames.split_at(frames.iter().position(|frame| frame == DELIMITER)?);
        let signature = rest.get(1)?;
        let parts = rest.get(2..6)?;
        let byte = |digits: &[u8]| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
        self.digest(parts)
            .verify_slice(&signature.chunks(2).map(byte).collect::<Option<Vec<u8>>>()?)
            .ok()?;
        let parse = |part: &[u8]| serde_json::from_slice(part).ok();
        let (header, content) = (parse(&parts[0])?, parse(&parts[3])?);
        Some(Request { identities: identities.to_vec(), header, content })
    }

    pub fn reply(&self, request: &Request, content: &Value) -> Frames {
        let kind = request.kind().replace("_request", "_reply");
        self.encode(request.identities.clone(), &kind, request, content)
    }

    /// A message for all front ends about the work on `request`.
    pub fn broadcast(&self, request: &Request, kind: &str, content: &Value) -> Frames {
        self.encode(vec![kind.into()], kind, request, content)
    }

    pub fn status(&self, request: &Request, state: &str) -> Frames {
        self.broadcast(request, "status", &json!({"execution_state": state}))
    }

    fn encode(&self, mut frames: Frames, kind: &str, parent: &Request, content: &Value) -> Frames {
        let header = json!({
            "msg_id": fresh_id(),
            "session": self.session,
            "username": "acplab",
            "date": humantime::format_rfc3339_micros(SystemTime::now()).to_string(),
            "msg_type": kind,
            "version": PROTOCOL_VERSION,
        });
        let parts = [&header, &parent.header, &json!({}), content]
            .map(|part| part.to_string().into_bytes());
        let digest = self.digest(&parts).finalize().into_bytes();
        let signature = String::from_iter(digest.iter().map(|byte| format!("{byte:02x}")));
        frames.extend([DELIMITER.to_vec(), signature.into_bytes()]);
        frames.extend(parts);
        frames
    }

    fn digest(&self, parts: &[Vec<u8>]) -> Hmac<Sha256> {
        parts.iter().fold(self.key.clone(), |digest, part| digest.chain_update(part))
    }
}

fn fresh_id() -> String {
    format!("{:032x}", fastrand::u128(..))
}
