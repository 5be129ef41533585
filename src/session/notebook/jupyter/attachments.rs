//! The pictures that were pasted into a cell. In Markdown they are in the comment before it.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use super::joined;
use super::pieces::{Piece, divided};
use crate::session::notebook::cells;

const SCHEME: &str = "attachment:";
/// What comes before the address of an image.
const LEADS: [&str; 4] = ["](", "](<", "]: ", "]: <"];
/// By how much a notebook may grow, where a picture counts each time that it is shown.
const MAX_BYTES: usize = 256 << 20;

/// With each attachment's address replaced by one that holds the picture. The lines stay the same.
pub fn with_attachments_inside(markdown: &str) -> String {
    if !markdown.contains(SCHEME) {
        return markdown.to_string();
    }
    let code = cells(markdown);
    let pieces = divided(markdown, &code).pieces;
    let mut result = String::new();
    let mut done = 0;
    for piece in pieces.iter().filter(|piece| piece.code.is_none()) {
        for (at, _) in markdown[piece.range.clone()].match_indices(SCHEME) {
            let at = piece.range.start + at;
            let is_address = LEADS.iter().any(|lead| markdown[..at].ends_with(lead));
            if !is_address || at < done || result.len() > markdown.len() + MAX_BYTES {
                continue;
            }
            let rest = &markdown[at + SCHEME.len()..piece.range.end];
            // Text may have been moved away from its picture, which is no loss if there is only one.
            let elsewhere = || {
                let mut all = pieces.iter().filter_map(|other| attachment(other, rest));
                all.next().filter(|_| all.next().is_none())
            };
            if let Some((length, forms)) = attachment(piece, rest).or_else(elsewhere) {
                result += &markdown[done..at];
                result += &address(forms);
                done = at + SCHEME.len() + length;
            }
        }
    }
    result + &markdown[done..]
}

/// The attachment whose name the text begins with, and the length of the name in the text.
fn attachment<'a>(piece: &'a Piece, text: &str) -> Option<(usize, &'a Value)> {
    let all = piece.extras.get("attachments")?.as_object()?.iter();
    let named = all.filter_map(|(name, forms)| Some((spelling(name, text)?, forms)));
    named.max_by_key(|(length, _)| *length)
}

/// Any byte of the name may be written as `%20`.
fn spelling(name: &str, text: &str) -> Option<usize> {
    let mut at = 0;
    for byte in name.bytes() {
        let escape = format!("%{byte:02X}");
        let is_escaped = text.get(at..at + 3).is_some_and(|it| it.eq_ignore_ascii_case(&escape));
        if !is_escaped && text.as_bytes().get(at) != Some(&byte) {
            return None;
        }
        at += if is_escaped { 3 } else { 1 };
    }
    let next = text.get(at..)?.chars().next();
    next.is_none_or(|it| matches!(it, ')' | '>' | ' ' | '\n')).then_some(at)
}

/// An attachment may be there in several forms, by media type. An SVG may be plain text.
fn address(forms: &Value) -> String {
    let mut forms = forms.as_object().into_iter().flatten();
    let is_kind =
        |kind: &str| kind.chars().all(|it| it.is_ascii_alphanumeric() || "/+".contains(it));
    let Some((kind, content)) = forms.find(|(kind, _)| kind.starts_with("image/") && is_kind(kind))
    else {
        return "data:,".to_string();
    };
    let content = joined(content);
    let decoded = BASE64_STANDARD.decode(String::from_iter(content.split_whitespace()));
    format!("data:{kind};base64,{}", BASE64_STANDARD.encode(decoded.unwrap_or(content.into())))
}
