//! A notebook of either form, as it was when its replay began.

use std::path::Path;

use crate::base::encoding::{self, FormatError};
use crate::front_ends::machine;
use crate::language::host::malformed;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::Reply;
use crate::session::notebook::jupyter::Document;
use crate::session::notebook::{self, Cell, Change, Code, Recording};
use crate::session::render::jupyter::Outputs;

pub struct Recorded<'a> {
    pub path: &'a Path,
    bytes: Vec<u8>,
    pub text: String,
}

impl Recorded<'_> {
    pub fn read(path: &Path) -> Outcome<Recorded<'_>> {
        let bytes = machine::files().read_bytes(path)?;
        let text = encoding::decode_file(&bytes, path).map_err(|error| malformed(path, error))?;
        Ok(Recorded { path, bytes, text })
    }

    pub fn cells(&self) -> Outcome<Vec<(Code, Option<Recording>)>> {
        if notebook::is_jupyter(self.path) {
            let document = Document::parse(&self.text).map_err(|it| malformed(self.path, it))?;
            return Ok(document.code(self.path));
        }
        let cell = |cell: &Cell| (cell.code_in(self.path), cell.recording().cloned());
        Ok(notebook::cells(&self.text).iter().map(cell).collect())
    }

    /// Gives these cells, by their indices in order, these replies.
    pub fn record_again(&self, changes: &[(usize, Vec<Reply>)]) -> Outcome<()> {
        let updated = self.updated(changes).map_err(|doubt| {
            let refusal = malformed(self.path, doubt).into_diagnostic();
            refusal.note("nothing was recorded, and the file is as it was")
        })?;
        let files = machine::files();
        if files.read_bytes(self.path)? != self.bytes {
            return Diagnostic::new(format!("`{}` was changed while it ran", self.path.display()))
                .note("nothing was recorded, so the change is safe")
                .help("run `acplab test --update` again")
                .fail();
        }
        files.write(self.path, &mut |file| file.write_all(&updated))
    }

    fn updated(&self, changes: &[(usize, Vec<Reply>)]) -> Result<Vec<u8>, FormatError> {
        if !notebook::is_jupyter(self.path) {
            let changes = changes
                .iter()
                .map(|(cell, it)| Change { cell: *cell, recording: Recording::of(it) });
            return notebook::updated(&self.bytes, &Vec::from_iter(changes));
        }
        let mut document = Document::parse(&self.text)?;
        for (cell, replies) in changes {
            let mut outputs = Outputs::default();
            let mut shown = Vec::from_iter(replies.iter().flat_map(|reply| outputs.of(reply)));
            let worst = replies.iter().map(Reply::status).max().unwrap_or_default();
            shown.extend(outputs.failure(worst));
            document.set_outputs(*cell, shown);
        }
        let line_break = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        Ok(document.text().replace('\n', line_break).into_bytes())
    }
}
