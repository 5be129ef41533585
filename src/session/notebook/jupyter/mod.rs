//! Jupyter's notebook files, version 4. A cell's tags are its marks.

mod attachments;
mod convert;
mod pieces;

use std::path::Path;

use serde::Serialize;
use serde_json::{Value, json};

use super::{Code, FIRST_WORDING, Recording};
use crate::base::encoding::FormatError;
use crate::language::syntax::Source;
pub use attachments::with_attachments_inside;
pub use pieces::{comments, ends_of_cells};

/// The name of an error output that holds a diagnostic. Others only repeat that a cell has failed.
pub const DIAGNOSTIC: &str = "Error";
/// Jupyter's word for `fails`.
const FAILS: &str = "raises-exception";

pub struct Document(Value);

impl Document {
    pub fn parse(text: &str) -> Result<Document, FormatError> {
        let refusal = |line: usize, why: &str| FormatError {
            line,
            message: format!("this is no Jupyter notebook: {why}"),
        };
        let json: Value = serde_json::from_str(text).map_err(|error| {
            refusal(error.line().max(1), error.to_string().split(" at line ").next().unwrap_or(""))
        })?;
        let Some(cells) = json["cells"].as_array() else {
            return Err(refusal(1, "it has no cells, or is older than version 4 of the format"));
        };
        let is_cell = |cell: &Value| cell["cell_type"].is_string() && is_text(&cell["source"]);
        match cells.iter().position(|cell| !is_cell(cell)) {
            Some(index) => Err(refusal(1, &format!("cell {} has no type or no source", index + 1))),
            None => Ok(Document(json)),
        }
    }

    /// Laid out as Jupyter does it.
    pub fn text(&self) -> String {
        let mut bytes = Vec::new();
        let layout = serde_json::ser::PrettyFormatter::with_indent(b" ");
        let written =
            self.0.serialize(&mut serde_json::Serializer::with_formatter(&mut bytes, layout));
        written.map_or_else(|_| self.0.to_string(), |()| String::from_utf8_lossy(&bytes).into())
            + "\n"
    }

    fn cells(&self) -> &[Value] {
        items(&self.0["cells"])
    }

    /// The code cells, each with what it showed. One that was never run has no recording.
    pub fn code(&self, path: &Path) -> Vec<(Code, Option<Recording>)> {
        let code = |(index, cell): (usize, &Value)| {
            let mut source = Source::new(&joined(&cell["source"])).in_file(path);
            source.name = Some(format!("{}, cell {}", path.display(), index + 1));
            let must_fail = marks(cell).iter().any(|mark| mark == "fails");
            let was_run = !cell["execution_count"].is_null() || !items(&cell["outputs"]).is_empty();
            (Code { source, must_fail }, was_run.then(|| recording(cell)))
        };
        self.cells().iter().enumerate().filter(|(_, cell)| is_code(cell)).map(code).collect()
    }

    /// `nth` counts code cells, from 0.
    pub fn set_outputs(&mut self, nth: usize, outputs: Vec<Value>) {
        let cells = self.0["cells"].as_array_mut().into_iter().flatten();
        if let Some(cell) = cells.filter(|cell| is_code(cell)).nth(nth) {
            cell["outputs"] = outputs.into();
        }
    }

    /// The type and the text of each cell.
    pub fn sources(&self) -> impl Iterator<Item = (&str, String)> {
        let cells = self.cells().iter();
        cells.map(|it| (it["cell_type"].as_str().unwrap_or(""), joined(&it["source"])))
    }

    /// The name of its kernel, unless that is ours or is not given.
    pub fn other_kernel(&self) -> Option<&str> {
        let kernel = &self.0["metadata"]["kernelspec"];
        kernel["name"].as_str().filter(|name| !name.contains("acp") && kernel["language"] != "acp")
    }
}

/// An output in these forms, by media type.
pub fn display(forms: Value, wording: u32) -> Value {
    let metadata = match wording {
        FIRST_WORDING => json!({}),
        _ => json!({"acplab": {"wording": wording}}),
    };
    json!({"data": forms, "metadata": metadata, "output_type": "display_data"})
}

fn is_code(cell: &Value) -> bool {
    cell["cell_type"] == "code"
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn is_text(text: &Value) -> bool {
    text.is_string() || text.as_array().is_some_and(|lines| lines.iter().all(Value::is_string))
}

/// A text is a string, or a list of its lines.
fn joined(text: &Value) -> String {
    let pieces = text.as_str().into_iter().chain(items(text).iter().filter_map(Value::as_str));
    pieces.collect()
}

fn split(text: &str) -> Value {
    text.split_inclusive('\n').collect()
}

/// The tags that can stand on a fence.
fn marks(cell: &Value) -> Vec<String> {
    let is_word = |tag: &&str| {
        !tag.is_empty() && !tag.contains(|it: char| it.is_whitespace() || ",`&\\".contains(it))
    };
    let tags = items(&cell["metadata"]["tags"]).iter().filter_map(Value::as_str).filter(is_word);
    tags.map(|tag| if tag == FAILS { "fails" } else { tag }.to_string()).collect()
}

/// Standard output has only notices, such as that a file was saved.
fn recording(cell: &Value) -> Recording {
    let outputs = items(&cell["outputs"]);
    let shown = |output: &Value| match output["output_type"].as_str() {
        Some("stream") if output["name"] == "stderr" => joined(&output["text"]),
        Some("error") if output["ename"] == DIAGNOSTIC => {
            Vec::from_iter(items(&output["traceback"]).iter().map(joined)).join("\n")
        }
        _ => joined(&output["data"]["text/plain"]),
    };
    let texts = Vec::from_iter(outputs.iter().map(shown));
    let lines = texts.iter().flat_map(|text| text.lines());
    let wording =
        |output: &Value| output["metadata"]["acplab"]["wording"].as_u64()?.try_into().ok();
    Recording {
        text: lines.map(|line| format!("{}\n", line.trim_end())).collect(),
        wording: outputs.iter().filter_map(wording).max().unwrap_or(FIRST_WORDING),
    }
}
