//! The files that a notebook or a script refers to.

use std::path::{Component, Path, PathBuf};

use crate::language::syntax::{TokenKind, tokens};
use crate::session::notebook::Cell;
use crate::session::render::notes::{self, Fault, Surroundings};

#[derive(Default)]
pub struct Prose {
    pub images: Vec<String>,
    pub links: Vec<String>,
    pub faults: Vec<Fault>,
}

impl Prose {
    pub fn of(markdown: &str) -> Prose {
        let mut prose = Prose::default();
        prose.faults = notes::html(markdown, &mut prose).faults;
        prose
    }
}

impl Surroundings for Prose {
    fn cell(&mut self, _: &Cell) -> String {
        String::new()
    }

    fn image(&mut self, address: &str) -> Option<Vec<u8>> {
        self.images.push(address.to_string());
        None
    }

    fn link(&mut self, address: &str) -> Option<String> {
        self.links.push(address.to_string());
        None
    }
}

#[derive(PartialEq)]
pub enum Purpose {
    Read,
    Written,
    /// An action, or a file name that is passed on.
    Unknown,
}

/// The texts in quotes. Running would miss some files, since a definition is not evaluated.
pub fn quoted_in(code: &str) -> Vec<(String, Purpose)> {
    let all = tokens(code);
    let word = |index: Option<usize>| index.map_or("", |index| &code[all[index].range.clone()]);
    let quoted = (0..all.len()).filter(|&index| all[index].kind == TokenKind::Quoted);
    let mention = |index: usize| {
        let purpose = match (word(index.checked_sub(2)), word(index.checked_sub(1))) {
            ("import", "(") | (_, "load") => Purpose::Read,
            (_, "save" | "to") => Purpose::Written,
            _ => Purpose::Unknown,
        };
        let text = word(Some(index));
        (text[1..text.len() - 1].replace("\"\"", "\""), purpose)
    };
    quoted.map(mention).collect()
}

/// The path of a file that is mentioned in another, with `/`, and with `..` only at its start.
pub fn beside(other: &str, file: &str) -> String {
    let mut path = PathBuf::new();
    for part in Path::new(other).with_file_name(file).components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() => _ = path.pop(),
            _ => path.push(part),
        }
    }
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
