//! Takes the solutions out of a notebook. The handout and the workbench both rely on this.

mod definitions;
mod files;
mod labels;
mod landmarks;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::exercise::{ANSWERS, CHECK, Exercise, GIVEN, REFERENCE, SOLUTION, WRONG};
use crate::session::notebook::{self, Cell, around};
use crate::session::render::notes::{hidden, without_comments};
pub use files::{has_title_of_solution, named_as_solution};
use landmarks::{Kind, Landmark};

/// A stretch of a notebook that students do not get.
pub struct Secret {
    pub range: Range<usize>,
    pub sign: Sign,
}

/// What a secret is known by.
#[derive(Debug, PartialEq)]
pub enum Sign {
    /// A heading, a lead, a summary, or a key of the front matter.
    Label(String),
    /// It is a cell with a secret role, or a `<details>` block around one.
    Role,
    /// The task of an exercise has ended.
    End,
}

pub struct Secrets<'a> {
    text: &'a str,
    /// With spaces for the comments and the front matter.
    visible: String,
    /// Those that an exercise is marked by. They stay, wherever they stand.
    needed: Vec<Cell>,
    /// In order, and apart from each other.
    pub found: Vec<Secret>,
}

impl<'a> Secrets<'a> {
    pub fn of(text: &'a str) -> Secrets<'a> {
        let cells = notebook::cells(text);
        let visible = hidden::spaced(text);
        let is_exercise = Exercise::is_among(&cells);
        let search =
            SecretFinder { text: &visible, marks: landmarks::landmarks(&visible), cells: &cells };
        let mut found = search.secrets(is_exercise);
        let entries = hidden::entries(text).into_iter().filter(|(key, _)| labels::is_label(key));
        found.extend(entries.map(|(key, range)| Secret { range, sign: Sign::Label(key.into()) }));
        found.sort_by_cached_key(|secret| secret.range.start);
        found.dedup_by(|next, last| {
            let touches = visible
                .get(last.range.end..next.range.start)
                .is_none_or(|gap| next.sign == Sign::End && gap.trim().is_empty());
            if touches {
                last.range.end = last.range.end.max(next.range.end);
            }
            touches
        });
        let needed = cells.into_iter().filter(|cell| is_exercise && is_for_marking(cell)).collect();
        Secrets { text, visible, needed, found }
    }

    /// Without secrets and comments, but with all cells that an exercise is marked by.
    pub fn removed(&self) -> String {
        // A comment may have seemed to be code, after a fence that has now gone.
        without_comments(&self.cut(hidden::comments(self.text), &self.needed))
    }

    /// Without secrets, and with no cell that follows the first solution or wrong attempt.
    pub(super) fn task(&self) -> String {
        let first = notebook::cells(self.text).into_iter().find(is_attempt);
        let end = first.map_or(self.text.len(), |cell| cell.range.start);
        // A comment that loses its end would be shown.
        let mut comments = hidden::comments(self.text);
        comments.retain(|comment| comment.contains(&end));
        self.cut(comments, &self.needed[..self.needed.partition_point(|it| it.range.start < end)])
    }

    fn cut(&self, comments: Vec<Range<usize>>, kept: &[Cell]) -> String {
        let mut cuts = Vec::from_iter(self.found.iter().map(|secret| secret.range.clone()));
        let definitions = definitions::definitions(&self.visible, &cuts);
        let mut carried = String::new();
        for it in definitions.iter().filter(|it| it.is_used) {
            if around(&cuts, it.range.start).is_some() {
                carried += &format!("\n{}\n", self.text[it.range.clone()].trim_end());
            }
        }
        cuts.extend(definitions.into_iter().filter(|it| !it.is_used).map(|it| it.range));
        cuts.extend(comments);
        cuts.sort_by_cached_key(|cut| cut.start);
        let mut kept = kept.iter().peekable();
        let mut shown = String::new();
        let mut copied = 0;
        for cut in cuts {
            shown += &self.text[copied..cut.start.max(copied)];
            copied = copied.max(cut.end);
            while let Some(cell) = kept.next_if(|cell| cell.range.start < copied) {
                if cell.range.start >= cut.start {
                    shown = paragraph_after(shown) + &fenced(cell) + "\n";
                    copied = copied.max(cell.end());
                }
            }
        }
        shown += &self.text[copied..];
        if !carried.is_empty() {
            shown = paragraph_after(shown) + &carried[1..];
        }
        shown
    }
}

fn is_attempt(cell: &Cell) -> bool {
    cell.has(SOLUTION) || cell.has(WRONG)
}

fn is_for_marking(cell: &Cell) -> bool {
    [GIVEN, ANSWERS, REFERENCE, CHECK].iter().any(|role| cell.has(role))
}

fn paragraph_after(mut text: String) -> String {
    text.truncate(text.trim_end().len());
    text + "\n\n"
}

fn fenced(cell: &Cell) -> String {
    let marks = cell.marks.iter().map(String::as_str).filter(|it| ![SOLUTION, WRONG].contains(it));
    notebook::fenced(&Vec::from_iter(["acp"].into_iter().chain(marks)).join(" "), &cell.code)
}

struct SecretFinder<'a> {
    text: &'a str,
    marks: Vec<Landmark>,
    cells: &'a [Cell],
}

impl SecretFinder<'_> {
    fn secrets(&self, is_exercise: bool) -> Vec<Secret> {
        let mut found = Vec::<Secret>::new();
        for (index, mark) in self.marks.iter().enumerate() {
            if found.last().is_none_or(|last| last.range.end <= mark.range.start) {
                found.extend(self.secret_at(index, is_exercise));
            }
        }
        let end_of_task = if is_exercise { self.end_of_task(&found) } else { None };
        // What runs as a solution is one, however the text around it was read.
        let attempts = self.cells.iter().filter(|cell| is_attempt(cell));
        let role = |cell: &Cell| Secret { range: cell.range.start..cell.end(), sign: Sign::Role };
        found.extend(attempts.map(role));
        if let Some(start) = end_of_task {
            found.push(Secret { range: start..self.text.len(), sign: Sign::End });
        }
        found
    }

    fn secret_at(&self, index: usize, is_exercise: bool) -> Option<Secret> {
        let Landmark { range, kind, within } = &self.marks[index];
        let details = within.map(|at| &self.marks[at]);
        let labelled = |label: &str, end| {
            Some(Secret { range: range.start..end, sign: Sign::Label(label.to_string()) })
        };
        match kind {
            Kind::Heading { level, text } => {
                let is_title = self.text[..range.start].trim().is_empty();
                let is_label = labels::is_label(text);
                if is_title || !is_label && !labels::mentions_solution(text) {
                    return None;
                }
                let is_peer =
                    |it: &Kind| matches!(it, Kind::Heading { level: own, .. } if own <= level);
                let end = self.next(index, is_peer);
                let reach = if is_exercise { self.text.len() } else { end };
                let first = self.cells_in(range.start..reach).first();
                let is_solution = match is_label {
                    true => !self.leads_to_task(range.start..end),
                    // "A shorter solution" is one, if a solution is what it leads up to.
                    false => first.is_some_and(is_attempt) && !labels::begins_passage(text),
                };
                labelled(text, end).filter(|_| is_solution)
            }
            Kind::Lead(label) => {
                let end =
                    self.next(index, |kind| matches!(kind, Kind::Heading { .. } | Kind::Break));
                let end = self.before_break(end.min(range.end)).max(range.start);
                let cells = self.cells_in(range.start..end);
                let is_of_check = cells.first().is_some_and(|cell| cell.has(CHECK))
                    && self.text[range.start..cells[0].range.start].trim().lines().count() == 1
                    && !cells.iter().any(is_attempt);
                labelled(label, end)
                    .filter(|_| !self.leads_to_task(range.start..end) && !is_of_check)
            }
            Kind::Details { summary } if labels::offers_solution(summary) => {
                labelled(summary, range.end)
            }
            Kind::Attempt | Kind::Reference => {
                let cell = self.cells_in(range.clone()).first();
                if is_exercise && cell.is_some_and(is_for_marking) {
                    return None;
                }
                let own = range.start..cell.map_or(range.end, Cell::end).max(range.end);
                let whole =
                    details.filter(|it| matches!(kind, Kind::Attempt) && !self.has_task(it));
                Some(Secret { range: whole.map_or(own, |it| it.range.clone()), sign: Sign::Role })
            }
            Kind::Details { .. } | Kind::Break => None,
        }
    }

    /// Where the next such landmark is that no further `<details>` hides, or where the present
    /// one closes.
    fn next(&self, index: usize, is_wanted: impl Fn(&Kind) -> bool) -> usize {
        let within = self.marks[index].within;
        let end = within.map_or(self.text.len(), |at| {
            let details = &self.text[..self.marks[at].range.end];
            let is_closed = details.len() < self.text.len() || details.ends_with('>');
            details.rfind("</").filter(|_| is_closed).unwrap_or(details.len())
        });
        let mut later = self.marks[index + 1..].iter().take_while(|it| it.range.start < end);
        let next = later.find(|it| it.within == within && is_wanted(&it.kind));
        next.map_or(end, |it| it.range.start).max(self.marks[index].range.start)
    }

    /// The line break stays, so that the next item or paragraph is not joined to the last.
    fn before_break(&self, end: usize) -> usize {
        self.text[..end].trim_end().len()
    }

    fn cells_in(&self, range: Range<usize>) -> &[Cell] {
        let place = |at| self.cells.partition_point(|cell| cell.range.start < at);
        &self.cells[place(range.start)..place(range.end)]
    }

    /// "Answer" above the names to define is a part of the task.
    fn leads_to_task(&self, range: Range<usize>) -> bool {
        self.cells_in(range).first().is_some_and(|cell| cell.has(GIVEN) || cell.has(ANSWERS))
    }

    fn has_task(&self, details: &Landmark) -> bool {
        matches!(&details.kind, Kind::Details { summary } if labels::begins_passage(summary))
            || self.cells_in(details.range.clone()).iter().any(|cell| cell.has(ANSWERS))
    }

    /// At the first solution or wrong attempt, or at a heading below the checks that leads up to it.
    fn end_of_task(&self, found: &[Secret]) -> Option<usize> {
        let first_cell = self.cells.iter().find(|cell| is_attempt(cell)).map(|it| it.range.start);
        // One that is no cell to Markdown has never ended the task, so the task may go on below it.
        let last_needed = self.cells.iter().rfind(|cell| is_for_marking(cell))?.range.start;
        let is_last =
            |it: &&Landmark| matches!(it.kind, Kind::Attempt) && it.range.start > last_needed;
        let first_fence = self.marks.iter().find(is_last).map(|it| it.range.start);
        let start = first_cell.into_iter().chain(first_fence).min()?;
        let above = self.marks.iter().rfind(|it| it.range.start < start).filter(|it| {
            matches!(it.kind, Kind::Heading { .. })
                && self.text.get(it.range.end..start).is_some_and(|gap| gap.trim().is_empty())
                && !self.text[..it.range.start].trim().is_empty()
        });
        let start = above.map_or(start, |heading| heading.range.start);
        let is_secret = |at| found.binary_search_by_key(&at, |it| it.range.start).is_ok();
        let headings = Vec::from_iter(self.marks.iter().filter_map(|it| match &it.kind {
            Kind::Heading { text, .. } if it.within.is_none() => Some((it.range.start, text)),
            _ => None,
        }));
        let last = headings.iter().map(|it| it.0).rfind(|&at| at <= start);
        let ends_task = |&(at, text): &(usize, &String)| {
            let leads_up = Some(at) == last || labels::has_word_for_solution(text);
            (last_needed..start).contains(&at)
                && (is_secret(at) || leads_up && !labels::is_for_students(text))
        };
        Some(headings.into_iter().find(ends_task).map_or(start, |it| it.0))
    }
}
