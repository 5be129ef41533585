//! Addresses of links, images and headings.

use base64::prelude::{BASE64_STANDARD, Engine};
use rustc_hash::FxHashMap;

/// An address without a scheme or a host.
pub struct Local<'a> {
    /// With its escapes undone; empty for the page itself.
    pub file: String,
    /// From the `#` or `?` on.
    pub rest: &'a str,
}

fn scheme(address: &str) -> Option<String> {
    let start = address.split(['/', '?', '#']).next()?;
    start.split_once(':').map(|(scheme, _)| scheme.to_lowercase())
}

/// Whether following it cannot run a script.
pub fn is_safe(address: &str) -> bool {
    scheme(address).is_none_or(|scheme| matches!(scheme.as_str(), "http" | "https" | "mailto"))
}

impl Local<'_> {
    pub fn of(address: &str) -> Option<Local<'_>> {
        let (file, rest) = address.split_at(address.find(['#', '?']).unwrap_or(address.len()));
        let file = unescaped(file);
        let has_host = file.replace('\\', "/").starts_with("//");
        (scheme(address).is_none() && !has_host).then_some(Local { file, rest })
    }
}

pub fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or(""));
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece.bytes().skip(2))),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A relative path as an address, which needs no escaping in HTML either.
pub fn escaped(path: &str) -> String {
    let spelled = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-_.~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.bytes().map(spelled).collect()
}

/// An address that holds the image itself. `None` for any other kind of file.
pub fn embedded(bytes: &[u8]) -> Option<String> {
    let kind = match bytes {
        [0x89, b'P', b'N', b'G', ..] => "png",
        [0xff, 0xd8, 0xff, ..] => "jpeg",
        [b'G', b'I', b'F', b'8', ..] => "gif",
        _ if bytes.get(8..12) == Some(b"WEBP") => "webp",
        _ if is_svg(&String::from_utf8_lossy(bytes)) => "svg+xml",
        _ => return None,
    };
    Some(format!("data:image/{kind};base64,{}", BASE64_STANDARD.encode(bytes)))
}

/// The bytes that a `data:` address holds.
pub fn content(address: &str) -> Option<Vec<u8>> {
    let (kind, content) = address.strip_prefix("data:")?.split_once(',')?;
    match kind.ends_with(";base64") {
        true => BASE64_STANDARD.decode(content).ok(),
        false => Some(unescaped(content).into()),
    }
}

fn is_svg(text: &str) -> bool {
    let tags = text.trim_start_matches('\u{feff}').trim_start().strip_prefix('<');
    let first = tags.and_then(|tags| tags.split('<').find(|tag| !tag.starts_with(['?', '!'])));
    first.is_some_and(|tag| tag.starts_with("svg"))
}

/// The ids of headings, as GitHub makes them. A second `notes` is `notes-1`.
#[derive(Default)]
pub struct Anchors(FxHashMap<String, usize>);

impl Anchors {
    pub fn of(&mut self, heading: &str) -> String {
        let kept = heading.trim().chars().filter(|&it| it.is_alphanumeric() || " -_".contains(it));
        let plain = kept.collect::<String>().to_lowercase().replace(' ', "-");
        let mut id = plain.clone();
        while self.0.contains_key(&id) {
            let repeats = self.0.entry(plain.clone()).or_default();
            *repeats += 1;
            id = format!("{plain}-{repeats}");
        }
        self.0.insert(id.clone(), 0);
        id
    }
}
