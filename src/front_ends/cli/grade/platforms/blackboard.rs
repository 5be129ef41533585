//! Blackboard: `Sheet 2_usera_attempt_2025-10-03-11-59-02_answer.acp`. Each attempt also has a
//! receipt, whose name ends in `.txt` right after the time.

use rustc_hash::FxHashMap;

use super::{Attempt, Entry, Label, number};

/// The assignment with the username, the word for an attempt, the time, and what follows it.
fn parts(name: &str) -> Option<(&str, &str, Attempt, &str)> {
    name.match_indices('_').find_map(|(at, _)| {
        let (date, rest) = name[at + 1..].split_at_checked("2025-10-03-11-59-02".len())?;
        let time: Vec<u64> = date.split('-').map(number).collect::<Option<_>>()?;
        let (owner, word) = name[..at].rsplit_once('_')?;
        let fits = time.len() == 6 && owner.contains('_') && word.chars().all(char::is_alphabetic);
        fits.then(|| (owner, word, Attempt { time: Some(time), date: date.to_string() }, rest))
    })
}

/// It lacks the student's name, which takes the whole class to find.
pub fn label(entry: &Entry) -> Option<Label> {
    let (owner, word, attempt, _) = parts(&entry.name)?;
    // The word is in the language of the course.
    let is_unmistakable = word == "attempt";
    Some(Label { owner: owner.into(), attempt: Some(attempt), is_unmistakable, ..Label::default() })
}

pub fn is_receipt(entry: &Entry) -> bool {
    parts(&entry.name).is_some_and(|(.., rest)| rest == ".txt")
}

/// Both an assignment and a username may hold a `_`. A receipt tells them apart; without one, the
/// assignment is what all names begin with.
pub fn name_students(all: &mut [(&Entry, Label)]) {
    let Some(first) = all.first().map(|(_, label)| label.owner.clone()) else { return };
    let is_shared =
        |length: &usize| all.iter().all(|(_, it)| it.owner.starts_with(&first[..*length]));
    let assignment = first.rmatch_indices('_').map(|(at, _)| at + 1).find(is_shared).unwrap_or(0);
    let receipts = all.iter().filter(|(entry, _)| is_receipt(entry));
    let named = FxHashMap::from_iter(
        receipts.filter_map(|(entry, label)| Some((label.owner.clone(), student(entry, label)?))),
    );
    for (_, label) in all {
        let unnamed = (String::new(), label.owner[assignment..].to_string());
        (label.name, label.id) = named.get(&label.owner).cloned().unwrap_or(unnamed);
    }
}

/// From the line `Name: Student A (usera)`.
fn student(receipt: &Entry, label: &Label) -> Option<(String, String)> {
    let text = receipt.text().ok()?;
    let (_, student) = text.lines().next()?.split_once(':')?;
    let (name, user) = student.trim().strip_suffix(')')?.rsplit_once('(')?;
    label.owner.ends_with(&format!("_{user}")).then(|| (name.trim().into(), user.into()))
}

/// What the student typed into the text box. After a few lines about the attempt, a receipt has
/// three headings: for that text, for the student's comments and for the files.
pub fn typed_text(receipt: &str) -> Option<String> {
    let lines = Vec::from_iter(receipt.lines().map(str::trim_end));
    let is_heading = |&at: &usize| lines[at].ends_with(':') && !lines[at].contains('=');
    let headings = Vec::from_iter((0..lines.len()).filter(is_heading));
    let start = headings.first().map_or(0, |at| at + 1);
    let comments = lines.iter().rposition(|line| *line == "Comments:");
    let end = comments.or(headings.iter().copied().nth_back(1)).filter(|&end| end >= start);
    let text = lines[start..end.unwrap_or(lines.len())].join("\n");
    // An empty box gives a sentence that says so, in the language of the course.
    text.contains(['=', '{']).then_some(text)
}
