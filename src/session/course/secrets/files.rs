//! Files and folders that are solutions as a whole.

use super::labels;
use crate::session::course::Exercise;
use crate::session::notebook;
use crate::session::render::notes::{self, hidden};

/// The beginning of this path that is named as a solution: a folder with its `/`, or all of it.
/// `markdown` is empty unless the file is a notebook.
pub fn named_as_solution<'a>(path: &'a str, markdown: &str) -> Option<&'a str> {
    let mut end = 0;
    let part = path.split_inclusive('/').find(|part| {
        end += part.len();
        labels::names_solution(part)
    })?;
    let stem = part.rsplit_once('.').map_or(part, |(stem, _)| stem);
    let is_chapter = || {
        labels::may_be_topic(stem) && notes::title(markdown).is_some_and(|it| labels::is_topic(&it))
    };
    // An exercise is handed out without its solutions anyway.
    (end < path.len() || !is_exercise(markdown) && !is_chapter()).then_some(&path[..end])
}

/// Of a notebook, or of a script that begins with a comment.
pub fn has_title_of_solution(text: &str) -> bool {
    let visible = hidden::spaced(text);
    let opening = Vec::from_iter(visible.trim_start().lines().take(2)).join("\n");
    let titles = [hidden::entry(text, "title").map(str::to_string), notes::title(&opening)];
    titles.iter().flatten().any(|title| labels::is_label(title)) && !is_exercise(text)
}

fn is_exercise(markdown: &str) -> bool {
    Exercise::is_among(&notebook::cells(markdown))
}
