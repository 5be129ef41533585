//! What each student is told, as files in a folder or in a zip archive.

use std::io::{self, Cursor, Write};
use std::path::Path;

use rustc_hash::FxHashSet;
use zip::write::SimpleFileOptions;
use zip::{DateTime, System, ZipWriter};

use super::notices::Notices;
use super::platforms::Platform;
use super::students::Submission;
use super::workers::Report;
use crate::base::markup::printable;
use crate::front_ends::terminal::Context;
use crate::language::host::unwritable;
use crate::language::syntax::Outcome;
use crate::systems::formats;

/// Of the name of a feedback file; the end is kept.
const MAX_NAME_CHARACTERS: usize = 60;

pub fn is_archive(path: &Path) -> bool {
    formats::extension(path) == "zip" && !path.is_dir()
}

pub fn write(
    path: &Path,
    submissions: &[Submission],
    reports: &[Report],
    context: &Context,
) -> Outcome<()> {
    let is_archive = is_archive(path);
    let mut taken = FxHashSet::default();
    let mut files = submissions.iter().zip(reports).map(|(submission, report)| {
        let stem = for_moodle(submission).filter(|_| is_archive);
        let stem = stem.unwrap_or_else(|| file_name(&submission.title));
        let names =
            [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
        // Some file systems do not tell capitals apart.
        let name = names.into_iter().find(|name| taken.insert(name.to_lowercase())).unwrap_or(stem);
        let lines = [submission.title.as_str(), ""].into_iter().chain(report.text.lines());
        (name + ".txt", String::from_iter(lines.map(|line| printable(line) + "\n")))
    });
    if !is_archive {
        std::fs::create_dir_all(path).map_err(|error| unwritable(path, &error))?;
        return files.try_for_each(|(name, text)| context.write_text(&path.join(name), &text));
    }
    if submissions.iter().any(|one| one.platform() == Some(Platform::Moodle)) {
        let mut notices = Notices::default();
        for lost in submissions.iter().filter(|one| for_moodle(one).is_none()) {
            notices.about("these have no number, so Moodle will skip their feedback", lost);
        }
        notices.warn(&context.console);
    }
    let bytes = zipped(files).map_err(|error| unwritable(path, &error))?;
    context.write(path, &mut |file| file.write_all(&bytes))
}

/// Moodle takes what follows the first `_` for the student's or group's number, then wants one of its
/// plugins, and shows the rest as the file's name.
fn for_moodle(submission: &Submission) -> Option<String> {
    let student = submission.student.as_ref()?;
    let name = file_name(&student.name).replace('_', "-");
    (student.platform == Some(Platform::Moodle) && !student.id.is_empty())
        .then(|| format!("{name}_{}_assignsubmission_file_feedback", student.id))
}

fn zipped(files: impl Iterator<Item = (String, String)>) -> io::Result<Vec<u8>> {
    // So the same feedback gives the same bytes.
    let options =
        SimpleFileOptions::default().last_modified_time(DateTime::default()).system(System::Unix);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(name, options)?;
        archive.write_all(text.as_bytes())?;
    }
    Ok(archive.finish()?.into_inner())
}

/// One that stays in its folder and that every system allows, whatever a student is called.
fn file_name(title: &str) -> String {
    let is_safe = |character: char| character.is_alphanumeric() || " -.".contains(character);
    let skipped = title.chars().count().saturating_sub(MAX_NAME_CHARACTERS);
    let safe = title.chars().skip(skipped).map(|it| if is_safe(it) { it } else { '_' });
    let name = String::from_iter(safe).trim_matches([' ', '.']).to_string();
    let first = name.split('.').next().unwrap_or_default().to_lowercase();
    let is_device = ["", "con", "prn", "aux", "nul", "com", "lpt"]
        .contains(&first.trim_end_matches(|it: char| it.is_ascii_digit()));
    let is_reserved = is_device && !first.starts_with(|it: char| it.is_ascii_digit());
    if is_reserved { format!("_{name}") } else { name }
}
