//! Notebooks in a copy of the workbench.

use std::path::Path;

use super::is_model;
use super::page::image_beside;
use crate::cli::paths::{files_in, in_reading_order, refuse_same, slashed};
use crate::course::Exercise;
use crate::formats::notebook;
use crate::machine;
use crate::markup::counted;
use crate::session::Status;
use crate::syntax::{Outcome, quoted};
use crate::terminal::Context;
use crate::workbench::{NOT_SECRET, with_course};

/// Each by its relative path, with its text.
type Course = Vec<(String, String)>;

pub fn write(subject: &Path, page: &Path, output: &Path, context: &Context) -> Outcome<Status> {
    refuse_same(page, output, "the course would replace the workbench")?;
    let course = if subject.is_dir() { whole_folder(subject)? } else { with_its_models(subject)? };
    let bytes = machine::files().read_bytes(page)?;
    let image = |name: &str, address: &str| {
        let notebook = if subject.is_dir() { subject.join(name) } else { subject.to_path_buf() };
        image_beside(&notebook, address, context)
    };
    context.write_text(output, &with_course(&String::from_utf8_lossy(&bytes), &course, image)?)?;
    let count = counted(course.len(), "file");
    context.console.say(text!["Wrote ", output.display().to_string(), ", with ", count]);
    let is_exercise = |(name, text): &(String, String)| {
        let markdown = notebook::markdown(text, Path::new(name)).unwrap_or_default();
        Exercise::is_among(&notebook::cells(&markdown))
    };
    if course.iter().any(is_exercise) {
        context.console.say(text!["Note: ", NOT_SECRET, "."]);
    }
    Ok(Status::Ok)
}

fn whole_folder(folder: &Path) -> Outcome<Course> {
    let paths = files_in(&[folder.to_path_buf()], |it| notebook::is_notebook(it) || is_model(it))?;
    let mut names = Vec::from_iter(paths.iter().map(|path| slashed(path, folder)));
    in_reading_order(&mut names);
    let read = |name: String| Ok((name.clone(), machine::files().read_text(&folder.join(name))?));
    names.into_iter().map(read).collect()
}

/// The files beside it or below that it names, and those that they name.
fn with_its_models(path: &Path) -> Outcome<Course> {
    let files = machine::files();
    let folder = path.with_file_name(".");
    let own = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut course = vec![(own.clone(), files.read_text(path)?)];
    let models = files_in(std::slice::from_ref(&folder), is_model).unwrap_or_default();
    let mut others = Vec::from_iter(models.iter().map(|model| slashed(model, &folder)));
    others.retain(|name| *name != own);
    let mut searched = 0;
    while let Some((name, text)) = course.get(searched).cloned() {
        let code = notebook::read_code(&text, Path::new(&name))?;
        let inside = name.rfind('/').map_or("", |at| &name[..=at]);
        let is_named = |other: &mut String| {
            let Some(written) = other.strip_prefix(inside).map(quoted) else { return false };
            code.iter().any(|cell| cell.source.text.contains(&written))
        };
        for other in others.extract_if(.., is_named) {
            let text = files.read_text(&folder.join(&other))?;
            course.push((other, text));
        }
        searched += 1;
    }
    Ok(course)
}
