//! Puts a teacher's course into a copy of the page.

use std::collections::btree_map::{BTreeMap, Entry};
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine as _};

use super::documents::{can_be_opened, is_exercise};
use super::images::shelf_path;
use crate::course::Exercise;
use crate::formats::notebook::{self, Cell};
use crate::render::notes::{markdown_html, without_comments};
use crate::syntax::{Diagnostic, Outcome};

pub const NOT_SECRET: &str = "the solutions are left out, but the page holds the reference and \
    the checks of each exercise: what is checked in the browser cannot be secret";

/// The browser never runs this element, so the page's security policy stays as it is.
const SLOT_START: &str = r#"<script type="application/json" id="course">"#;
const SLOT_END: &str = "</script>";

/// `files` are paths with their texts, in the order of showing. They replace any earlier course.
/// `image` gives the bytes for an address in the file with a path.
pub fn with_course(
    page: &str,
    files: &[(String, String)],
    mut image: impl FnMut(&str, &str) -> Option<Vec<u8>>,
) -> Outcome<String> {
    let slot = page.split_once(SLOT_START);
    let Some((before, (_, after))) =
        slot.and_then(|(before, rest)| Some((before, rest.split_once(SLOT_END)?)))
    else {
        return Diagnostic::new("the page after `--workbench` is not the workbench")
            .help("it is `web/dist/acplab.html`, which `npm run build` makes in `web`")
            .fail();
    };
    if !files.iter().any(|(path, _)| can_be_opened(path)) {
        return Diagnostic::new("there is no notebook to put into the workbench").fail();
    }
    let mut packed = Vec::new();
    let mut images = BTreeMap::new();
    for (path, text) in files {
        let mut text = text.clone();
        if notebook::is_notebook(path.as_ref()) {
            text = without_comments(&notebook::markdown(&text, path.as_ref())?);
        }
        if is_exercise(path, &text) {
            text = without_solutions(path, &text)?;
        }
        let shelved = format!("course/{path}");
        // Only now, since an image may show a solution.
        if notebook::is_notebook(path.as_ref()) {
            markdown_html(&text, "", &mut |address| {
                let place = shelf_path(Path::new(&shelved).parent()?, address)?;
                if let Entry::Vacant(place) = images.entry(place) {
                    place.insert(BASE64_STANDARD.encode(image(path, address)?));
                }
                None
            });
        }
        packed.push((shelved, text));
    }
    packed.extend(images);
    // Without `<`, no text can end the element.
    let json = serde_json::json!(packed).to_string().replace('<', "\\u003c");
    Ok(format!("{before}{SLOT_START}{json}{SLOT_END}{after}"))
}

/// From the first solution or wrong attempt on, only the cells that marking needs are kept: the
/// prose there explains the solution.
fn without_solutions(path: &str, text: &str) -> Outcome<String> {
    Exercise::read(text, path.as_ref())?;
    let is_secret = |cell: &Cell| cell.has("solution") || cell.has("wrong");
    let cells = notebook::cells(text);
    let Some(first) = cells.iter().position(is_secret) else { return Ok(text.to_string()) };
    let task = text[..cells[first].range.start].trim_end();
    let last_cell_end = first.checked_sub(1).map_or(0, |last| cells[last].end());
    let heading =
        task.rfind("\n#").filter(|&at| at >= last_cell_end && !task[at + 1..].contains('\n'));
    let mut kept = format!("{}\n", &task[..heading.unwrap_or(task.len())]);
    for cell in cells[first..].iter().filter(|cell| !is_secret(cell)) {
        kept += &format!("\n{}", super::documents::fenced_cell(&cell.code, &cell.marks));
    }
    Ok(kept)
}
