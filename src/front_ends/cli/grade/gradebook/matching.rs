//! Which rows of a gradebook get the mark of a submission. In doubt, none does.

use unicode_normalization::UnicodeNormalization;

use super::sheet::Sheet;
use super::{Form, moodle};
use crate::front_ends::cli::grade::platforms::Platform;
use crate::front_ends::cli::grade::students::{Student, Submission};

/// What Moodle leaves out of the name of a file.
const DROPPED: &str = "&<>\"`|':\\/";

pub enum Match {
    /// Places among the people: one, or the members of a group.
    Sure(Vec<usize>),
    Name(usize),
    Missing,
    /// Why no row is taken.
    Doubt(String),
}

impl Match {
    pub fn people(&self) -> &[usize] {
        match self {
            Match::Sure(people) => people,
            Match::Name(person) => std::slice::from_ref(person),
            Match::Missing | Match::Doubt(_) => &[],
        }
    }
}

/// A name without its punctuation and capitals.
pub fn words(name: &str) -> Vec<String> {
    let name = String::from_iter(name.nfc().filter(|&it| !DROPPED.contains(it))).to_lowercase();
    let words = name.split(|it: char| !it.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

/// The family name may come first or last.
fn sorted_words(name: &str) -> Vec<String> {
    let mut words = words(name);
    words.sort();
    words
}

/// One for each submission.
pub fn matches(sheet: &Sheet, form: &Form, submissions: &[Submission]) -> Vec<Match> {
    let students = submissions.iter().filter_map(|one| one.student.as_ref());
    let from_moodle = students.filter(|it| it.platform == Some(Platform::Moodle));
    let names = Vec::from_iter(from_moodle.map(|student| words(&student.name)));
    let column = moodle::group_column(sheet, form.column, &names);
    let groups = column.filter(|_| form.platform == Platform::Moodle).map(|column| {
        let cells = form.people.iter().map(|person| sheet.rows[person.row].cell(column));
        Vec::from_iter(cells.map(|group| (group, words(group))))
    });
    let names = Vec::from_iter(form.people.iter().map(|person| sorted_words(&person.name)));
    let mut all = Vec::from_iter(submissions.iter().map(|one| match &one.student {
        Some(student) if student.platform.is_none() => by_name(student, &names),
        Some(student) if student.platform == Some(form.platform) => match &groups {
            Some(groups) => by_group(student, groups, form),
            None => by_number(student, sheet, form),
        },
        // One platform's numbers mean nothing on another.
        _ => Match::Missing,
    }));
    let mut claims = vec![0; form.people.len()];
    all.iter().flat_map(Match::people).for_each(|&person| claims[person] += 1);
    for one in all.iter_mut().filter(|it| it.people().iter().any(|&person| claims[person] > 1)) {
        *one = Match::Doubt("another submission fits the same row".into());
    }
    all
}

fn by_name(student: &Student, names: &[Vec<String>]) -> Match {
    let name = sorted_words(&student.name);
    match Vec::from_iter((0..names.len()).filter(|&at| !name.is_empty() && names[at] == name))[..] {
        [] => Match::Missing,
        [only] => Match::Name(only),
        _ => Match::Doubt("several rows have that name".into()),
    }
}

fn by_number(student: &Student, sheet: &Sheet, form: &Form) -> Match {
    // Such an id is random, and may consist of digits.
    if form.platform == Platform::Canvas && student.name == "anon" {
        return Match::Doubt("Canvas takes no marks from a file while grading is anonymous".into());
    }
    let at = form.people.iter().position(|it| !it.id.is_empty() && it.id == student.id);
    let Some((at, person)) = at.map(|at| (at, &form.people[at])) else { return Match::Missing };
    let participant = sheet.rows[person.row].cell(0).trim_end_matches(&person.id);
    // In Moodle, a group's number may be a student's too.
    if form.platform == Platform::Moodle
        && words(participant) != words(&student.name)
        && have_nothing_in_common(&student.name, &person.name)
    {
        return Match::Doubt(format!("that is the number of `{}`", person.name));
    }
    Match::Sure(vec![at])
}

/// Initials say too little, and only ASCII is sure to survive a wrong code page.
fn have_nothing_in_common(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|name| {
        Vec::from_iter(words(name).into_iter().filter(|it| it.len() > 1 && it.is_ascii()))
    });
    !one.is_empty() && !other.is_empty() && !one.iter().any(|word| other.contains(word))
}

/// The download has the group's number, and the worksheet only its name. An older Moodle gives each
/// member a copy, `Group 1-Student A`, with the member's number.
fn by_group(student: &Student, groups: &[(&str, Vec<String>)], form: &Form) -> Match {
    let name = words(&student.name);
    let is_copy = |at: usize| {
        let person = &form.people[at];
        person.id == student.id && name == [groups[at].1.clone(), words(&person.name)].concat()
    };
    let members =
        Vec::from_iter((0..groups.len()).filter(|&at| groups[at].1 == name || is_copy(at)));
    match members.first() {
        None => Match::Missing,
        Some(&first) if members.iter().all(|&at| groups[at] == groups[first]) => {
            Match::Sure(members)
        }
        Some(_) => Match::Doubt("several groups have such a name".into()),
    }
}
