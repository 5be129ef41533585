//! The picture that `draw` asks for.

use serde::Serialize;

use super::{Layouts, Marks, Scene, Stage};
use crate::session::answer::Verdict;
use crate::session::answer::pictures::Diagram;
use crate::session::picture::{self, Picture, Theme, Trimming};

/// What the statement said with `as` and `without`.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Look {
    is_dark: bool,
    has_title: bool,
    has_legend: bool,
    has_background: bool,
}

/// A picture in one theme.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Svgs {
    opaque: String,
    transparent: String,
}

pub fn scene(picture: &Picture, layouts: &mut Layouts) -> Scene {
    let look = Look {
        is_dark: picture.look.theme == Theme::Dark,
        has_title: picture.has(Trimming::Title),
        has_legend: picture.has(Trimming::Legend),
        has_background: picture.has(Trimming::Background),
    };
    let staged = picture.panels.iter().map(|panel| {
        let mut diagram = panel.diagram.clone();
        let marks = take_marks(&mut diagram);
        let placed = layouts.of(diagram, picture.panels.len())?;
        Some((Stage { caption: panel.caption.clone(), note: panel.note.clone(), placed }, marks))
    });
    match staged.collect() {
        Some((stages, marks)) => Scene::Drawing { stages, marks, note: picture.note.clone(), look },
        None => Scene::Image {
            caption: picture.title(),
            light: svgs(picture, Theme::Light),
            dark: svgs(picture, Theme::Dark),
            look,
        },
    }
}

/// The page puts the number of a class, or a verdict, on its state, so the layout needs no tag for it.
fn take_marks(diagram: &mut Diagram) -> Marks {
    match diagram {
        Diagram::System { states, .. } => {
            let verdicts = Vec::from_iter(states.iter_mut().map(|state| state.verdict.take()));
            let with =
                |verdict| (0..verdicts.len()).filter(|&it| verdicts[it] == Some(verdict)).collect();
            Marks {
                classes: states.iter_mut().map(|state| state.class.take()).collect(),
                satisfying: with(Verdict::True),
                doubtful: with(Verdict::Unknown),
                ..Marks::default()
            }
        }
        Diagram::Net { places, .. } => Marks {
            tokens: places.iter().map(|place| place.tokens.to_string()).collect(),
            ..Marks::default()
        },
        Diagram::Chart(_) => Marks::default(),
    }
}

fn svgs(picture: &Picture, theme: Theme) -> Svgs {
    let mut left_out = picture.look.left_out.clone();
    left_out.retain(|&it| it != Trimming::Background);
    let mut picture = Picture { look: picture::Look { theme, left_out }, ..picture.clone() };
    let opaque = picture.svg();
    picture.look.left_out.push(Trimming::Background);
    Svgs { opaque, transparent: picture.svg() }
}
