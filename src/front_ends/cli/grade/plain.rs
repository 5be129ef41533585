//! A class without a platform: each student has a folder, an archive or a file.
//!
//! Names do not tell a student's folder from the folder of a class. Contents do: in a class, several
//! entries define the same answer.

use rustc_hash::FxHashSet;

use super::collect::Entry;
use super::layout::{Found, Share, in_doubt, is_table};
use super::platforms::Label;
use crate::base::markup::counted;
use crate::front_ends::cli::exercises;
use crate::language::syntax::{Diagnostic, Name, Outcome};
use crate::session::course::Exercise;

/// So many folders that may hold several students are named.
const MAX_SUSPECTS: usize = 10;

pub struct Plain<'a> {
    pub exercise: &'a Exercise,
    pub stops_in_doubt: bool,
}

impl<'a> Plain<'a> {
    /// Whether several named folders are a student each, as after `class/*`, and not a class each.
    pub fn are_students(&self, roots: &[&Entry]) -> bool {
        let folders = Vec::from_iter(roots.iter().filter(|root| root.entries().is_some()));
        if folders.len() < 2 {
            return false;
        }
        let mut names = FxHashSet::default();
        let mut files =
            folders.iter().flat_map(|it| inside(it)).filter(|it| it.entries().is_none());
        let share_a_name = files.any(|file| !names.insert(&file.name));
        let is_in_parts = |folder: &&&Entry| {
            let answering = inside(folder).into_iter().filter(|it| self.has_answer(it));
            answering.count() > 1
        };
        let single = Vec::from_iter(folders.iter().filter(|it| !self.compete(&inside(it))));
        2 * single.len() > folders.len() && (share_a_name || single.into_iter().any(is_in_parts))
    }

    /// The root is a folder or archive that the teacher named.
    pub fn divide(&self, root: &'a Entry, found: &mut Found<'a>) -> Outcome<()> {
        let mut class = root;
        while let Some(inner) = self.wrapped(class)? {
            let others =
                Vec::from_iter(inside(class).into_iter().filter(|it| !std::ptr::eq(*it, inner)));
            if !others.iter().all(|it| is_table(it)) {
                let guess = format!(
                    "`{}` is taken for the class, with a student in each folder",
                    inner.path.display()
                );
                let help = "if it is one student's, grade it by itself with `acplab exercise`";
                found.warnings.push(Diagnostic::new(guess).help(help));
            }
            others.into_iter().for_each(|other| self.add(other, found));
            class = inner;
        }
        let students = inside(class);
        if self.stops_in_doubt {
            self.look_for_groups(&students, found)?;
        }
        students.into_iter().for_each(|student| self.add(student, found));
        Ok(())
    }

    /// A folder with several answers may be a group's, or hold the versions of one student.
    fn look_for_groups(&self, students: &[&Entry], found: &mut Found) -> Outcome<()> {
        const HELP: &str = "if they are several students', name that folder on the command line";
        let why = |folder: &Entry| format!("`{}` holds several answers", folder.path.display());
        let groups = Vec::from_iter(students.iter().filter(|it| self.compete(&folders_in(it))));
        if let Some(group) = groups.first()
            && groups.len() == students.iter().filter(|it| self.has_answer(it)).count()
        {
            return in_doubt(why(group), "`--layout folders`, if they are one student's")
                .help(HELP)
                .fail();
        }
        let is_alone = |folder: &Entry| students.len() == 1 && !self.are_parts(&inside(folder));
        let mut suspects = students.iter().filter(|it| self.compete(&inside(it)) || is_alone(it));
        for folder in suspects.by_ref().take(MAX_SUSPECTS) {
            let what = if self.compete(&inside(folder)) {
                why(folder)
            } else {
                format!("all is in `{}`", folder.path.display())
            };
            let warning = Diagnostic::new(what + ", and is graded as one student");
            found.warnings.push(warning.help(HELP));
        }
        if let more @ 1.. = suspects.count() {
            let message = format!("the same warning applies to {}", counted(more, "more folder"));
            found.warnings.push(Diagnostic::new(message));
        }
        Ok(())
    }

    /// Whether each has a part of one answer, if there are several.
    pub fn are_parts(&self, entries: &[&Entry]) -> bool {
        entries.len() < 2 || entries.iter().all(|it| self.has_answer(it)) && !self.compete(entries)
    }

    /// The one folder in this one that holds the class, as when somebody has zipped that folder.
    fn wrapped(&self, outer: &'a Entry) -> Outcome<Option<&'a Entry>> {
        let [inner] = folders_in(outer)[..] else { return Ok(None) };
        let beside = Vec::from_iter(inside(outer).into_iter().filter(|it| it.entries().is_none()));
        if beside.iter().any(|file| self.has_answer(file)) {
            return Ok(None);
        } else if !beside.iter().all(|file| is_table(file)) {
            return Ok(self.holds_class(inner).then_some(inner));
        }
        let has_rivals = || self.compete(&inside(inner));
        if !folders_in(inner).is_empty() || stem(inner) == stem(outer) && has_rivals() {
            return Ok(Some(inner));
        } else if self.stops_in_doubt && has_rivals() {
            let why = format!(
                "all is in `{}`, where several files define the same answer",
                inner.path.display()
            );
            let options = "`--layout files` for a student in each file, or `--layout folders` for one student";
            return in_doubt(why, options).fail();
        }
        Ok(None)
    }

    /// Whether it, or the only folder in it, has several folders with the same answer.
    pub fn holds_class(&self, entry: &Entry) -> bool {
        match folders_in(entry)[..] {
            [only] => self.holds_class(only),
            ref several => self.compete(several),
        }
    }

    /// The entry is one student's, unless it is a table.
    pub fn add(&self, entry: &'a Entry, found: &mut Found<'a>) {
        if is_table(entry) && !self.has_answer(entry) {
            return found.left_out.push(entry);
        }
        let name = stem(entry).to_string();
        let owner = entry.path.with_file_name(&name).to_string_lossy().into_owned();
        let label = Label { owner, name, ..Label::default() };
        found.shares.push(Share { entry, platform: None, label });
    }

    /// Whether two of them define the same answer.
    pub fn compete(&self, entries: &[&Entry]) -> bool {
        let mut seen = FxHashSet::default();
        entries.len() > 1
            && entries.iter().flat_map(|it| self.answers(it)).any(|name| !seen.insert(name))
    }

    fn has_answer(&self, entry: &Entry) -> bool {
        !self.answers(entry).is_empty()
    }

    fn answers(&self, entry: &Entry) -> FxHashSet<Name> {
        let read =
            |file: &Entry| exercises::cells(self.exercise, file.text().ok()?, &file.path).ok();
        let files =
            entry.files().into_iter().filter(|file| !file.is_editors_copy()).filter_map(read);
        files.flat_map(|cells| self.exercise.answers_in(&cells)).collect()
    }
}

fn inside(folder: &Entry) -> Vec<&Entry> {
    folder.entries().unwrap_or_default().iter().collect()
}

fn folders_in(folder: &Entry) -> Vec<&Entry> {
    inside(folder).into_iter().filter(|it| it.entries().is_some()).collect()
}

fn stem(entry: &Entry) -> &str {
    entry.name.rsplit_once('.').filter(|_| !entry.is_folder()).map_or(&entry.name, |(stem, _)| stem)
}
