//! Fills marks into the file that Moodle or Canvas exported.

mod canvas;
mod matching;
mod moodle;
mod sheet;

use std::path::Path;

use rustc_hash::FxHashSet;

use super::notices::Notices;
use super::platforms::Platform;
use super::students::Submission;
use super::workers::Report;
use crate::base::markup::counted;
use crate::front_ends::terminal::{Console, Context};
use crate::language::syntax::{Diagnostic, Outcome};
use matching::Match;
use sheet::{Sheet, number};

pub struct Gradebook {
    sheet: Sheet,
    form: Form,
    /// For each submission.
    matches: Vec<Match>,
}

/// Where things are in a platform's sheet.
struct Form {
    platform: Platform,
    /// For the marks.
    column: usize,
    maximum: Option<f64>,
    has_decimal_comma: bool,
    people: Vec<Person>,
}

struct Person {
    row: usize,
    name: String,
    id: String,
    is_locked: bool,
}

impl Person {
    fn title(&self) -> String {
        format!("`{}`", format!("{} {}", self.name, self.id).trim())
    }
}

fn has_decimal_comma(number: &str) -> bool {
    number.rfind(',') > number.rfind('.')
}

impl Gradebook {
    /// Without a named column, the exercise's titles may tell which is meant.
    pub fn open(path: &Path, column: Option<&str>, titles: &[&str]) -> Outcome<Gradebook> {
        let sheet = Sheet::read(path)?;
        let form = match canvas::form(&sheet, column, titles)? {
            None => moodle::form(&sheet, column)?,
            form => form,
        };
        let Some(form) = form else {
            let file = path.display();
            return Diagnostic::new(format!("`{file}` is no gradebook that acplab can fill in"))
                .note("the headings must be in the first row, with students below them")
                .note("Canvas's gradebook begins with `Student` and `ID`, and has `Section`")
                .note("Moodle's grading worksheet has rows that begin like `Participant 11`, and a maximum in points")
                .help("in Moodle, download the worksheet from the assignment, and not the grades of the course")
                .fail();
        };
        let mut ids = FxHashSet::default();
        for Person { row, id, .. } in &form.people {
            if !id.is_empty() && !ids.insert(id) {
                return sheet.fault(*row, format!("an earlier row has the number `{id}` too"));
            }
        }
        Ok(Gradebook { sheet, form, matches: Vec::new() })
    }

    /// Names all who are only in the gradebook, or only in the download.
    pub fn find_rows(&mut self, submissions: &[Submission], console: &Console) -> Outcome<()> {
        self.matches = matching::matches(&self.sheet, &self.form, submissions);
        let people = &self.form.people;
        let mut notices = Notices::default();
        for (submission, found) in submissions.iter().zip(&mut self.matches) {
            let title = &submission.title;
            match found {
                Match::Missing => {
                    notices.about("in the download, but not found in the gradebook", submission)
                }
                Match::Doubt(why) => notices.add("given no row", format!("`{title}` ({why})")),
                // An empty folder is not worth a 0.
                _ if submission.files.is_empty() => *found = Match::Missing,
                Match::Name(at) => notices
                    .add("matched by name alone", format!("`{title}` as {}", people[*at].title())),
                Match::Sure(_) => {}
            }
        }
        let taken = FxHashSet::from_iter(self.matches.iter().flat_map(Match::people));
        for (_, person) in people.iter().enumerate().filter(|(at, _)| !taken.contains(at)) {
            notices.add("in the gradebook, but not found in the download", person.title());
        }
        notices.warn(console);
        if taken.is_empty() {
            let (file, platform) = (self.sheet.path.display(), self.form.platform.described().0);
            return Diagnostic::new(format!("no submission has a row in `{file}`"))
                .help(format!("take both from the same assignment in {platform}"))
                .fail();
        }
        Ok(())
    }

    pub fn has_column(&self, heading: &str) -> bool {
        self.sheet.column(heading).is_some()
    }

    /// What stands under a heading in a submission's row, or in the rows of a group's members.
    pub fn cells(&self, submission: usize, heading: &str) -> Vec<&str> {
        let Some(column) = self.sheet.column(heading) else { return Vec::new() };
        let people = self.matches[submission].people().iter();
        people.map(|&at| self.sheet.rows[self.form.people[at].row].cell(column)).collect()
    }

    /// Moodle's status comes before the mark. What a student has typed comes after it.
    pub fn says_late(&self, submission: usize) -> bool {
        let headings = &self.sheet.headings()[..self.form.column];
        self.form.platform == Platform::Moodle
            && headings.iter().flat_map(|it| self.cells(submission, it)).any(moodle::says_late)
    }

    /// The reports are in the order of the submissions.
    pub fn fill(&self, reports: &[Report], replaces: bool, context: &Context) -> Outcome<()> {
        let Form { platform, column, maximum, people, .. } = &self.form;
        let mut notices = Notices::default();
        let mut marks = Vec::new();
        for (found, report) in self.matches.iter().zip(reports) {
            for person in found.people().iter().map(|&at| &people[at]) {
                let mark = self.new_mark(person, report, replaces, &mut notices);
                marks.extend(mark.map(|mark| (person.row, mark)));
            }
        }
        marks.sort();
        let bytes = self.sheet.with(*column, &marks);
        context.write(&self.sheet.path, &mut |file| file.write_all(&bytes))?;
        let out_of = reports.first().map_or(0.0, |report| points(report, "out_of"));
        let scale = match maximum {
            None => " It has no maximum, so the points are not scaled.".into(),
            Some(most) if *most == out_of => String::new(),
            Some(most) => format!(" Points out of {out_of} are scaled to its maximum of {most}."),
        };
        context.console.remark(&format!(
            "Gradebook: {}, {} written under `{}`.{scale}",
            platform.described().0,
            counted(marks.len(), "mark"),
            self.sheet.headings()[*column]
        ));
        notices.warn(&context.console);
        Ok(())
    }

    /// `None` if the cell stays as it is.
    fn new_mark(
        &self,
        person: &Person,
        report: &Report,
        replaces: bool,
        notices: &mut Notices,
    ) -> Option<String> {
        let (earned, undecided) = (points(report, "points"), points(report, "undecided_points"));
        let factor = self.form.maximum.map(|most| most / points(report, "out_of"));
        let factor = factor.filter(|it| it.is_finite()).unwrap_or(1.0);
        let scaled = |points: f64| (points * factor * 100.0).round() / 100.0;
        let (mark, old) = (scaled(earned), self.sheet.rows[person.row].cell(self.form.column));
        let (notice, detail, is_written) = if undecided > 0.0 {
            let range = format!("{mark} to {}", scaled(earned + undecided));
            ("not filled in, since points are undecided", range, false)
        } else if number(old) == Some(mark) {
            return None;
        } else if person.is_locked {
            ("not filled in, since the grade cannot be changed", format!("earned {mark}"), false)
        } else if !old.is_empty() && number(old).is_none() {
            ("not filled in, since the cell has a word", format!("has {old}, earned {mark}"), false)
        } else if !old.is_empty() && !replaces {
            let notice = "these keep their marks, unless you give `--replace-marks`";
            (notice, format!("has {old}, earned {mark}"), false)
        } else if !old.is_empty() {
            ("these marks are replaced", format!("had {old}, earned {mark}"), true)
        } else if earned == 0.0 && report.marks["status"] == "error" {
            (
                "these answers have an error and earn no points, so check them yourself",
                "gets 0".into(),
                true,
            )
        } else {
            return Some(self.spelled(mark));
        };
        notices.add(notice, format!("{} ({detail})", person.title()));
        is_written.then(|| self.spelled(mark))
    }

    fn spelled(&self, mark: f64) -> String {
        mark.to_string().replace('.', if self.form.has_decimal_comma { "," } else { "." })
    }
}

fn points(report: &Report, field: &str) -> f64 {
    report.marks[field].as_f64().unwrap_or_default()
}
