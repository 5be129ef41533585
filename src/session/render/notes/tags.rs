//! HTML in the prose. A few tags are harmless; all else is shown as text.

use crate::session::picture::escape_xml;

const HARMLESS: [&str; 4] = ["details", "summary", "sub", "sup"];

/// Those that are open. No other is closed, so the prose cannot reach the page around it.
#[derive(Default)]
pub struct Tags(Vec<&'static str>);

impl Tags {
    /// Comments must be blank already.
    pub fn html(&mut self, written: &str) -> String {
        let mut html = String::new();
        let mut rest = written;
        while let Some(start) = rest.find('<') {
            html += &escape_xml(&rest[..start]);
            rest = &rest[start..];
            let end = rest[1..].find(['<', '>']).map_or(0, |at| at + 1);
            let tag = rest[end..].starts_with('>').then(|| self.tag(&rest[1..end])).flatten();
            rest = &rest[if tag.is_some() { end + 1 } else { 1 }..];
            html += tag.as_deref().unwrap_or("&lt;");
        }
        html + &escape_xml(rest)
    }

    fn tag(&mut self, inside: &str) -> Option<String> {
        let inside = inside.trim_end().to_lowercase();
        if inside.starts_with("!--") && inside.ends_with("--") {
            return Some(String::new());
        }
        if let Some(name) = inside.strip_prefix('/') {
            let depth = self.0.iter().rposition(|open| *open == name)?;
            return Some(self.closed_to(depth));
        }
        let name = if inside == "details open" { "details" } else { &inside };
        self.0.push(HARMLESS.into_iter().find(|harmless| *harmless == name)?);
        Some(format!("<{inside}>"))
    }

    pub fn closed_to(&mut self, depth: usize) -> String {
        self.0.drain(depth..).rev().map(|name| format!("</{name}>")).collect()
    }
}
