//! Canvas: `studenta_11_500_answer.acp`, with the numbers of the student and of the file.
//!
//! | For | The name is |
//! |---|---|
//! | a late upload | `studenta_LATE_11_500_answer.acp` |
//! | anonymous grading | `anon_Ab3dE_500_answer.acp`, `LATE_anon_Ab3dE_500_answer.acp` |
//! | a group | `group1_11_500_answer.acp`, with the number of one member |
//! | a text box, a link | `studenta_11_text.html`, `studenta_11_link.html` |
//! | a question of a quiz | `student_a11_question_70_500_answer.acp` |

use std::ops::RangeInclusive;

use super::{Entry, Label, number, of_student};

const YEARS: RangeInclusive<u64> = 1990..=2099;
const FIRST_REAL_UPLOAD: u64 = 100;

/// A name may have `_` and numbers in it, and so may the student's name for the file.
pub fn label(entry: &Entry, neighbours: &[&Entry]) -> Option<Label> {
    // Canvas makes no folders, but a teacher may unpack a student's archive.
    let is_its_archive = |other: &&Entry| other.name.strip_suffix(".zip") == Some(&entry.name);
    if entry.is_folder() && !neighbours.iter().any(is_its_archive) {
        return None;
    }
    let words = Vec::from_iter(entry.name.split('_'));
    let readings = Vec::from_iter((1..words.len()).filter_map(|at| with_id_at(&words, at)));
    readings.iter().find(|it| has_real_numbers(it)).or(readings.first()).cloned()
}

/// Canvas counts the users and files of a whole school, unlike `sheet_2_1_` and `sheet_2025_26_`.
pub fn has_real_numbers(label: &Label) -> bool {
    let is_user = |id: u64| id >= 10 && !YEARS.contains(&id);
    label.is_unmistakable
        || number(&label.id).is_some_and(is_user) && label.upload >= FIRST_REAL_UPLOAD
}

/// Among real numbers of files, a small one is a student's choice.
pub fn drop_lookalikes(all: &mut Vec<(&Entry, Label)>) {
    if 2 * all.iter().filter(|(_, label)| label.upload >= FIRST_REAL_UPLOAD).count() > all.len() {
        all.retain(|(_, label)| label.is_unmistakable || label.upload >= FIRST_REAL_UPLOAD);
    }
}

fn with_id_at(words: &[&str], at: usize) -> Option<Label> {
    let is_late = |word: &&str| word.eq_ignore_ascii_case("late");
    let counted = |word: &str| number(word).filter(|_| !word.starts_with('0'));
    let (before, id) = (&words[..at], words[at]);
    let upload = match words[at + 1..] {
        ["text.html" | "link.html"] => None,
        [file, _, ..] => Some(counted(file)?),
        _ => return None,
    };
    let (name, id, is_marked) = match before {
        ["anon"] => ("anon".to_string(), id, true),
        [late, "anon"] if is_late(late) => ("anon".to_string(), id, true),
        _ if counted(id).is_none() => return None,
        [student @ .., "question"] if let Some((name, id)) = glued(student) => (name, id, true),
        [name @ .., late] if is_late(late) => (name.join("_"), id, *late == "LATE"),
        _ => (before.join("_"), id, upload.is_none()),
    };
    Some(Label {
        is_late: before.iter().any(is_late),
        upload: upload.unwrap_or(0),
        is_unmistakable: is_marked,
        ..of_student(&name, id)
    })
}

/// A name with the student's number right after it.
fn glued<'a>(words: &[&'a str]) -> Option<(String, &'a str)> {
    let (last, others) = words.split_last()?;
    let (end, id) = last.split_at(last.trim_end_matches(|it: char| it.is_ascii_digit()).len());
    let is_user = number(id).is_some_and(|id| id >= 10);
    is_user.then(|| ([others, &[end]].concat().join("_"), id))
}
