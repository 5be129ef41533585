//! Which files make one answer.

use std::path::Path;

use indexmap::IndexMap;

use super::collect::{Content, Item};

/// Moodle calls a folder or file `Ann Lee_123456_assignsubmission_file_…`.
const MOODLE: &str = "_assignsubmission_";

/// What gets one row.
pub struct Submission {
    pub title: String,
    pub student: Option<Student>,
    pub files: Vec<Item>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Student {
    pub name: String,
    /// The platform's number; empty if the names of the files have none.
    pub id: String,
}

/// Whatever a student has called a file, it gets a row.
pub fn by_file(roots: Vec<Vec<Item>>) -> Vec<Submission> {
    let files = roots.into_iter().flatten().filter(|item| !is_folder(item));
    let alone = |item: Item| Submission {
        title: item.path.to_string_lossy().into_owned(),
        student: None,
        files: vec![item],
    };
    files.map(alone).collect()
}

/// A student is known by a platform's way of naming, or else by a folder or file of their own.
pub fn by_student(roots: Vec<Vec<Item>>) -> Vec<Submission> {
    let mut students = IndexMap::<Student, Vec<Item>>::new();
    for items in roots {
        let depth = wrapping(&items);
        for item in items.into_iter().filter(|item| item.steps.len() > depth) {
            let student = item.steps.iter().find_map(|step| platform_student(step));
            let files = students.entry(student.unwrap_or_else(|| owner(&item, depth))).or_default();
            files.extend((!is_folder(&item) && !is_editors_copy(&item.path)).then_some(item));
        }
    }
    let submission = |(student, mut files): (Student, Vec<Item>)| {
        // So `answer-1.acp`, as a platform calls a second upload, comes after `answer.acp`.
        files.sort_by_key(|item| item.path.with_extension(""));
        let Student { name, id } = &student;
        let title = if id.is_empty() { name.clone() } else { format!("{name}_{id}") };
        Submission { title, student: Some(student), files }
    };
    let mut all = Vec::from_iter(students.into_iter().map(submission));
    all.sort_by(|one, other| one.title.cmp(&other.title));
    all
}

fn is_folder(item: &Item) -> bool {
    matches!(item.content, Content::Folder)
}

fn is_editors_copy(path: &Path) -> bool {
    let name = path.to_string_lossy();
    name.ends_with('~') || name.ends_with(".bak")
}

/// How many folders stand around everything, as when somebody has zipped the class's folder.
fn wrapping(items: &[Item]) -> usize {
    let wraps = |&depth: &usize| {
        let inside = Vec::from_iter(items.iter().filter(|item| item.steps.len() > depth));
        let Some(first) = inside.first().map(|item| &item.steps[depth]) else { return false };
        let holds_students = inside.iter().any(|item| {
            let next = item.steps.get(depth + 1);
            item.steps.len() > depth + 2 || next.and_then(|step| platform_student(step)).is_some()
        });
        inside.iter().all(|item| item.steps[depth] == *first)
            && platform_student(first).is_none()
            && holds_students
    };
    (0..).take_while(wraps).count()
}

fn owner(item: &Item, depth: usize) -> Student {
    let step = &item.steps[depth];
    let is_file = item.steps.len() == depth + 1 && !is_folder(item);
    let stem = step.rsplit_once('.').filter(|(_, end)| is_file || end.eq_ignore_ascii_case("zip"));
    Student { name: stem.map_or(step.as_str(), |(stem, _)| stem).to_string(), id: String::new() }
}

/// Moodle's way, or Canvas's: `leeann_12345_67890_answer.acp`, with `LATE` after the name if it
/// was, and `leeann_12345_text.html`.
fn platform_student(step: &str) -> Option<Student> {
    let is_number = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    let student = |name: &str, id: &str| Student { name: name.to_string(), id: id.to_string() };
    if let Some((before, _)) = step.split_once(MOODLE) {
        let (name, id) =
            before.rsplit_once('_').filter(|(_, id)| is_number(id)).unwrap_or((before, ""));
        return Some(student(name, id));
    }
    let words = Vec::from_iter(step.split('_').filter(|word| !word.eq_ignore_ascii_case("late")));
    match words[..] {
        [name, id, "text.html" | "link.html"] if is_number(id) => Some(student(name, id)),
        [name, id, file, _, ..] if is_number(id) && is_number(file) => Some(student(name, id)),
        _ => None,
    }
}
