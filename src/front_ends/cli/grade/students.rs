//! Which files make one answer.

use std::path::Path;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::collect::Entry;
use super::layout::{Found, Share};
use super::platforms::{Attempt, Platform, blackboard, is_late_in_ilias};
use crate::base::markup::counted;
use crate::front_ends::cli::paths::with_numbers_padded;
use crate::front_ends::terminal::Console;
use crate::language::syntax::{Diagnostic, Outcome};

/// Of a list of files on standard error.
const MAX_LISTED: usize = 5;
const PLAIN: &str = "plain folders and files";

/// What gets one row.
pub struct Submission<'a> {
    pub title: String,
    pub student: Option<Student>,
    /// In the order in which they are read.
    pub files: Vec<&'a Entry>,
    /// For the student, about which files count.
    pub note: Option<String>,
    pub is_late: bool,
}

pub struct Student {
    pub name: String,
    /// The platform's; empty if the names of the files have none.
    pub id: String,
    pub platform: Option<Platform>,
}

/// Whatever a student has called a file, it gets a row.
pub fn by_file<'a>(roots: &'a [Entry]) -> Vec<Submission<'a>> {
    let alone = |file: &'a Entry| Submission {
        title: file.path.to_string_lossy().into_owned(),
        student: None,
        files: vec![file],
        note: None,
        is_late: false,
    };
    roots.iter().flat_map(Entry::files).map(alone).collect()
}

/// In the order of their titles. The teacher is told what was found.
pub fn by_student<'a>(mut found: Found<'a>, console: &Console) -> Outcome<Vec<Submission<'a>>> {
    let mut owners = IndexMap::<&str, Vec<&Share>>::new();
    let is_read = |it: &&Share| it.platform.is_some() || !it.entry.is_editors_copy();
    for share in found.shares.iter().filter(is_read) {
        owners.entry(&share.label.owner).or_default().push(share);
    }
    let mut all: Vec<_> = owners.values().map(|own| submission(own)).collect::<Outcome<_>>()?;
    let mut counts = FxHashMap::<String, usize>::default();
    all.iter().for_each(|one| *counts.entry(one.title.clone()).or_default() += 1);
    let mut namesakes = Vec::new();
    for (one, owner) in all.iter_mut().zip(owners.keys()).filter(|(it, _)| counts[&it.title] > 1) {
        one.title = owner.to_string();
        namesakes.push(one.title.clone());
    }
    if !namesakes.is_empty() {
        let message = format!("these share a name, and get a row each: {}", listed(&namesakes));
        found.warnings.push(Diagnostic::new(message));
    }
    all.sort_by(|one, other| one.title.cmp(&other.title));
    if !all.is_empty() {
        console.remark(&summary(&all, &mut found));
    }
    found.warnings.into_iter().for_each(|warning| console.warn(warning));
    Ok(all)
}

fn submission<'a>(shares: &[&Share<'a>]) -> Outcome<Submission<'a>> {
    let Share { label, platform, .. } = shares[0];
    let parts = [&label.name, &label.id].into_iter().filter(|part| !part.is_empty());
    let title = match platform {
        Some(Platform::Ilias) => shares[0].entry.name.clone(),
        _ => Vec::from_iter(parts.cloned()).join("_"),
    };
    let attempts = attempts(shares)?;
    let latest = attempts.last().copied();
    let note = latest.filter(|_| attempts.len() > 1).map(|Attempt { date, .. }| {
        format!("Of {} attempts, only the latest counts: that of {date}.", attempts.len())
    });
    let mut files = Vec::new();
    for share in shares.iter().filter(|share| share.label.attempt.as_ref() == latest) {
        for file in share.entry.files().into_iter().filter(|file| !file.is_editors_copy()) {
            let is_late =
                share.label.is_late || *platform == Some(Platform::Ilias) && is_late_in_ilias(file);
            files.push(((is_late, share.label.upload, reading_order(&file.path)), file));
        }
    }
    files.sort_by(|(one, _), (other, _)| one.cmp(other));
    let name = if label.name.is_empty() { &label.id } else { &label.name };
    let student = Student { name: name.clone(), id: label.id.clone(), platform: *platform };
    let is_late = files.iter().any(|((is_late, ..), _)| *is_late);
    let files = files.into_iter().map(|(_, file)| file).collect();
    Ok(Submission { title, student: Some(student), files, note, is_late })
}

/// From the first to the latest.
fn attempts<'a>(shares: &[&'a Share]) -> Outcome<Vec<&'a Attempt>> {
    let mut all = Vec::from_iter(shares.iter().filter_map(|share| share.label.attempt.as_ref()));
    all.sort();
    all.dedup();
    match all[..] {
        [Attempt { time: None, date }, _, ..] => {
            let name = &shares[0].label.name;
            Diagnostic::new(format!("cannot tell which attempt of {name} is the latest"))
                .note(format!("acplab cannot read the date `{date}`"))
                .help("download again with your account set to English, or grade each attempt with `--layout folders`")
                .fail()
        }
        _ => Ok(all),
    }
}

/// So `answer.acp` comes before `answer-2.acp`, and that before `answer-10.acp`.
fn reading_order(path: &Path) -> Vec<String> {
    let path = path.with_extension("");
    path.iter().map(|step| with_numbers_padded(&step.to_string_lossy())).collect()
}

impl Submission<'_> {
    pub fn platform(&self) -> Option<Platform> {
        self.student.as_ref().and_then(|student| student.platform)
    }

    /// Its text, or why there is none; `None` for a receipt without an answer.
    pub fn text_of(&self, file: &Entry) -> Option<Result<String, String>> {
        let platform = self.platform();
        match file.text() {
            Ok(text) if platform == Some(Platform::Blackboard) && blackboard::is_receipt(file) => {
                blackboard::typed_text(&text).map(Ok)
            }
            text => Some(text),
        }
    }
}

fn summary(all: &[Submission], found: &mut Found) -> String {
    let mut layouts = IndexMap::<&str, Vec<String>>::new();
    for one in all {
        let layout = one.platform().map_or(PLAIN, |it| it.described().0);
        layouts.entry(layout).or_default().push(one.title.clone());
    }
    if let Some(strays) = layouts.get(PLAIN).filter(|_| layouts.len() > 1) {
        let message =
            format!("these are not named by the platform, and get a row each: {}", listed(strays));
        found.warnings.push(Diagnostic::new(message));
    }
    let counts = layouts
        .iter()
        .map(|(name, titles)| format!("{name}, {}", counted(titles.len(), "student")));
    let mut summary = format!("Layout: {}.", Vec::from_iter(counts).join("; "));
    let repeaters = all.iter().filter(|one| one.note.is_some()).count();
    if repeaters > 0 {
        summary += &format!(" {repeaters} made several attempts; the latest counts.");
    }
    if !found.left_out.is_empty() {
        let names = Vec::from_iter(found.left_out.iter().map(|entry| entry.name.clone()));
        summary += &format!(" Not read: {}.", listed(&names));
    }
    summary
}

pub fn all_listed(names: &[String]) -> String {
    Vec::from_iter(names.iter().map(|name| format!("`{name}`"))).join(", ")
}

fn listed(names: &[String]) -> String {
    let shown = all_listed(&names[..names.len().min(MAX_LISTED)]);
    match names.len().saturating_sub(MAX_LISTED) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
