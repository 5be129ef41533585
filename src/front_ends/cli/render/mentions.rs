//! The files that a notebook or a script refers to.

use std::path::{Component, Path, PathBuf};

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
