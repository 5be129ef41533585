//! Puts a teacher's course into a copy of the page.

use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine as _};
use indexmap::IndexMap;

use super::documents::can_be_opened;
use super::files::normal;
use crate::base::encoding::checksum;
use crate::language::syntax::{Diagnostic, Outcome};

pub const NOT_SECRET: &str = "the solutions are left out, but the page holds the reference and \
    the checks of each exercise: what is checked in the browser cannot be secret";

/// The browser never runs this element, so the page's security policy stays as it is.
const SLOT_START: &str = r#"<script type="application/json" id="course">"#;
const SLOT_END: &str = "</script>";

/// The text before and after the course, if this is a workbench that has not been cut short.
pub fn around_course(page: &str) -> Option<(&str, &str)> {
    let (before, rest) = page.split_once(SLOT_START)?;
    let (_, after) = rest.split_once(SLOT_END)?;
    (!after.contains("<script") || after.contains("</html>")).then_some((before, after))
}

/// The files of a course, in the order of showing. They come by their paths from its folder.
///
/// Two paths that leave the folder may lead to one place here. The second is then refused.
#[derive(Default)]
pub struct Parcel(IndexMap<String, String>);

impl Parcel {
    /// A notebook, as Markdown, or a file that cells read.
    pub fn text(&mut self, path: &str, text: String) -> bool {
        self.put("", path, text)
    }

    pub fn image(&mut self, path: &str, bytes: &[u8]) -> bool {
        self.put("images/", path, BASE64_STANDARD.encode(bytes))
    }

    /// A file that a link offers for download.
    pub fn attachment(&mut self, path: &str, bytes: &[u8]) -> bool {
        self.put("attachments/", path, BASE64_STANDARD.encode(bytes))
    }

    fn put(&mut self, section: &str, path: &str, content: String) -> bool {
        let place = format!("{section}{}", normal(&Path::new("course").join(path)));
        let is_free = self.0.get(&place).is_none_or(|other| *other == content);
        self.0.entry(place).or_insert(content);
        is_free
    }

    /// It replaces any earlier course. Editions of one course have the same name, or else source.
    pub fn into_page(mut self, page: &str, name: Option<&str>, source: &Path) -> Outcome<String> {
        let (before, after) =
            around_course(page).ok_or(Diagnostic::new("it is not the workbench"))?;
        if !self.0.keys().any(|path| can_be_opened(path)) {
            return Diagnostic::new("there is no notebook to put into the workbench").fail();
        }
        let named = name.map(|name| format!("named-{}", checksum(name)));
        let id = named.unwrap_or_else(|| checksum(&source.to_string_lossy()));
        self.0.insert("course-id".into(), id);
        // Without `<`, no text can end the element.
        let json = serde_json::json!(Vec::from_iter(self.0)).to_string().replace('<', "\\u003c");
        Ok(format!("{before}{SLOT_START}{json}{SLOT_END}{after}"))
    }
}
