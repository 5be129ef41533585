//! Pictures of systems, nets and paths.
//!
//! `model` says what is shown, `figure` turns it into shapes, `layout`, `chart` and `sheet` place
//! them, and one module for each format writes them out. `proofs` sets proofs and rules as LaTeX.

mod chart;
mod dot;
mod figure;
mod geometry;
pub mod html;
mod latex;
mod layout;
mod model;
mod palette;
mod placed;
pub mod proofs;
mod sheet;
mod svg;
#[cfg(test)]
mod tests;
mod text;
mod tikz;

pub use crate::session::answer::pictures::{Arrow, Diagram, NetTransition, Place, StateNode};
pub use latex::{ACCENTS, unset_letters};
pub use model::{Look, Panel, Picture, Trimming};
pub use palette::Theme;
pub use placed::Placed;
use sheet::Sheet;
pub use text::escape_xml;

/// Writes a picture as the text of a file.
pub type Writer = fn(&Picture) -> String;

/// The formats of pictures, by the extension of their files.
pub const FORMATS: [(&str, Writer); 5] = [
    ("svg", Picture::svg),
    ("html", |picture| html::page(&picture.title(), "", &html::walkable(picture))),
    ("dot", dot::write),
    ("tex", |picture| tikz::document(&Sheet::of(picture))),
    ("tikz", |picture| tikz::write(&Sheet::of(picture))),
];

impl Picture {
    pub fn svg(&self) -> String {
        svg::write(&Sheet::of(self), &self.title())
    }

    pub fn title(&self) -> String {
        Vec::from_iter(self.panels.iter().map(|it| text::printable(&it.caption))).join(" and ")
    }
}
