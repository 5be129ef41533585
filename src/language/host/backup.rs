//! Writing over a file without losing what someone put in it.

use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use super::{Content, Files, Host, unwritable};
use crate::base::encoding::checksum;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::systems::formats::extension;

const SIGNATURE: &str = "Written by acplab, checksum ";
const PIECE_BYTES: usize = 1 << 16;

/// Where the old content of a file was kept.
#[must_use = "the user is to be told"]
pub struct Backup {
    pub of: PathBuf,
    pub path: PathBuf,
}

impl Backup {
    pub fn warning(&self) -> Diagnostic {
        let [of, path] = [&self.of, &self.path].map(|path| path.display());
        let message = format!("`{of}` is replaced; what it held is kept in `{path}`");
        Diagnostic { is_incidental: true, ..Diagnostic::new(message) }
    }
}

impl Files {
    /// Keeps the old content as `NAME.1.bak`, `NAME.2.bak` and so on, unless it is the same, or
    /// was written through these `Files` and has not changed since.
    pub fn replace(&self, path: &Path, content: &mut Content) -> Outcome<Option<Backup>> {
        let host = self.writable_host()?;
        let is_worth_keeping = self.stamp(path).is_some_and(|stamp| {
            stamp.bytes > 0 && self.written.borrow().get(&self.identity(path)) != Some(&stamp)
        });
        let mut backup = None;
        let mut write_and_keep = |file: &mut dyn Write| {
            if !is_worth_keeping {
                return content(file);
            }
            let mut comparison = Comparison::with(host.open(path)?, file);
            content(&mut comparison)?;
            if !comparison.found_no_difference() {
                backup = Some(Backup { of: path.to_path_buf(), path: keep(host, path)? });
            }
            Ok(())
        };
        host.write(path, &mut write_and_keep).map_err(|error| unwritable(path, &error))?;
        self.note_as_own(path);
        Ok(backup)
    }

    /// As [`Files::replace`], but no backup is made either if every old line is still there, or if
    /// the old file is ours. A picture, page or net gets a last comment by which to know that.
    pub fn replace_text(&self, path: &Path, text: &str) -> Outcome<Option<Backup>> {
        let text = signed(path, text);
        let old = self.stamp(path).filter(|stamp| stamp.bytes > 0).map(|_| self.read_bytes(path));
        let old = old.and_then(|bytes| String::from_utf8(bytes.ok()?).ok());
        if old.is_some_and(|old| is_signed(&old) || has_every_line(&text, &old)) {
            self.note_as_own(path);
        }
        self.replace(path, &mut |file| file.write_all(text.as_bytes()))
    }

    fn note_as_own(&self, path: &Path) {
        self.written.borrow_mut().extend(self.stamp(path).map(|it| (self.identity(path), it)));
    }
}

/// The first free name, or the last backup if that is the same already.
fn keep(host: &dyn Host, path: &Path) -> io::Result<PathBuf> {
    let named = |number: usize| path.with_added_extension(format!("{number}.bak"));
    let taken = (1..).take_while(|&number| host.stamp(&named(number)).is_some()).count();
    let is_copy = |backup: &Path| {
        let mut nowhere = io::sink();
        let mut comparison = Comparison::with(host.open(path)?, &mut nowhere);
        io::copy(&mut host.open(backup)?, &mut comparison).map(|_| comparison.found_no_difference())
    };
    if taken > 0 && is_copy(&named(taken)).unwrap_or(false) {
        return Ok(named(taken));
    }
    host.copy(path, &named(taken + 1)).map(|()| named(taken + 1))
}

fn has_every_line(new: &str, old: &str) -> bool {
    let mut unread = new.lines();
    old.lines().filter(|line| !line.is_empty()).all(|line| unread.any(|other| other == line))
}

fn signed(path: &Path, text: &str) -> String {
    let [open, close] = match extension(path).as_str() {
        "html" | "htm" | "svg" | "pnml" => ["<!-- ", " -->"],
        "tex" | "tikz" => ["% ", ""],
        "dot" => ["// ", ""],
        _ => return text.to_string(),
    };
    let body = text.trim_end();
    format!("{body}\n{open}{SIGNATURE}{}{close}\n", checksum(body))
}

/// Whether it is a picture, page or net as we wrote it.
pub fn is_signed(text: &str) -> bool {
    text.trim_end().rsplit_once('\n').is_some_and(|(body, last)| {
        let sum = last.split_once(SIGNATURE).map(|(_, sum)| sum.trim_end_matches(" -->"));
        sum.is_some_and(|sum| sum == checksum(body))
    })
}

/// Passes bytes on, and sees whether they are those of an old file.
struct Comparison<'a> {
    /// `None` after the first difference.
    old: Option<BufReader<Box<dyn Read>>>,
    onward: &'a mut dyn Write,
}

impl<'a> Comparison<'a> {
    fn with(old: Box<dyn Read>, onward: &'a mut dyn Write) -> Comparison<'a> {
        Comparison { old: Some(BufReader::new(old)), onward }
    }

    fn found_no_difference(self) -> bool {
        self.old.is_some_and(|mut old| matches!(old.read(&mut [0]), Ok(0)))
    }
}

impl Write for Comparison<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.onward.write(bytes)?;
        self.old.take_if(|old| {
            bytes[..count].chunks(PIECE_BYTES).any(|new| {
                let mut piece = vec![0; new.len()];
                old.read_exact(&mut piece).is_err() || piece != new
            })
        });
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.onward.flush()
    }
}
