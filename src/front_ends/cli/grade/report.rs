//! `--report`: what the class got wrong, as one page.

use std::cmp::Reverse;

use indexmap::IndexMap;

use super::workers::Report;
use crate::base::markup::{counted, cut, printable};
use crate::session::course::{Exercise, GroupKey, WrongAnswer, without_quotations};
use crate::session::picture::escape_xml;
use crate::session::render::page;

/// Of each check.
const MAX_GROUPS: usize = 10;
const MAX_ERRORS: usize = 10;
const MAX_ERROR_BYTES: usize = 200;

/// Students are given by the places of their reports.
pub struct Group<'a> {
    pub check: usize,
    /// Whose answer is shown.
    pub example: usize,
    students: Vec<usize>,
    key: &'a GroupKey,
}

pub struct Class<'a> {
    exercise: &'a Exercise,
    reports: &'a [Report],
    /// `None` unless the teacher has asked for them.
    names: Option<Vec<&'a str>>,
    /// Of each check.
    groups: Vec<Vec<Group<'a>>>,
}

fn escaped(text: &str) -> String {
    escape_xml(&printable(text))
}

impl<'a> Class<'a> {
    pub fn new(exercise: &'a Exercise, reports: &'a [Report], names: Option<Vec<&'a str>>) -> Self {
        let checks = 0..exercise.check_titles().count();
        let groups = checks.map(|check| groups(reports, check)).collect();
        Class { exercise, reports, names, groups }
    }

    pub fn shown_groups(&self) -> impl Iterator<Item = &Group<'a>> {
        self.groups.iter().flat_map(|groups| groups.iter().take(MAX_GROUPS))
    }

    /// For each of [`Class::shown_groups`], `examples` has a report that shows its answer.
    pub fn page(&self, examples: &[Report]) -> String {
        let title = format!("What the class got wrong: {}", self.exercise.title());
        let mut body = format!("<main class=\"prose\">\n<h1>{}</h1>\n", escaped(&title));
        body += &format!("<p>{}.</p>\n", counted(self.reports.len(), "submission"));
        body += &self.shares();
        for (check, title) in self.exercise.check_titles().enumerate() {
            let all = &self.groups[check];
            if !all.is_empty() {
                body += &format!("<h2>{}. {}</h2>\n", check + 1, escaped(title));
            }
            for (group, example) in
                self.shown_groups().zip(examples).filter(|it| it.0.check == check)
            {
                let example =
                    String::from_iter(example.review.wrong.iter().map(|it| it.shown.as_str()));
                body += &format!("<h3>{}</h3>\n{}", heading(group), self.who(&group.students));
                body += &format!("<div class=\"cell\">\n{example}</div>\n");
            }
            let rest = all.get(MAX_GROUPS..).unwrap_or_default();
            if !rest.is_empty() {
                let students = Vec::from_iter(rest.iter().flat_map(|it| it.students.clone()));
                let (answers, groups) =
                    (counted(students.len(), "wrong answer"), counted(rest.len(), "more group"));
                body +=
                    &format!("<p>Not shown: {answers} in {groups}.</p>\n{}", self.who(&students));
            }
        }
        page::whole(&title, &(body + &self.errors() + "</main>\n"))
    }

    fn shares(&self) -> String {
        let all = self.reports.len();
        let row = |(check, title): (usize, &str)| {
            let with = |word: &str| {
                self.reports.iter().filter(|it| it.marks["checks"][check]["result"] == word).count()
            };
            let passed = with("passed");
            let wrong: usize = self.groups[check].iter().map(|it| it.students.len()).sum();
            // Neither none nor all may come of rounding.
            let share = ((200 * passed + all) / (2 * all))
                .clamp(passed.min(1), 100 - (all - passed).min(1));
            let others =
                [wrong, with("failed").saturating_sub(wrong), with("error"), with("undecided")];
            format!(
                "<tr><td>{}. {}</td><td style=\"white-space:nowrap\"><meter max=\"{all}\" value=\"{passed}\"></meter> {share}% ({passed} of {all})</td>{}</tr>\n",
                check + 1,
                escaped(title),
                String::from_iter(others.map(|count| format!("<td>{count}</td>"))),
            )
        };
        let heads = [
            "Check",
            "Passed",
            "Wrong",
            "Needs another check",
            "Missing, or an error",
            "Undecided",
        ];
        let heads = String::from_iter(heads.map(|head| format!("<th>{head}</th>")));
        let rows = String::from_iter(self.exercise.check_titles().enumerate().map(row));
        format!("<table>\n<tr>{heads}</tr>\n{rows}</table>\n")
    }

    /// Each student counts once for a message. What only one has written may be their name.
    fn errors(&self) -> String {
        let all = self.reports.iter().enumerate();
        let all = all.flat_map(|(student, it)| {
            it.review.errors.iter().map(move |error| (error.clone(), student))
        });
        let exact = by_message(all).into_iter().flat_map(|(message, students)| {
            let message = if students.len() > 1 { message } else { without_quotations(&message) };
            students.into_iter().map(move |student| (message.clone(), student))
        });
        let mut common = Vec::from_iter(by_message(exact));
        common.sort_by_key(|(_, students)| Reverse(students.len()));
        let row = |(message, students): &(String, Vec<usize>)| {
            let message = cut(message.clone(), MAX_ERROR_BYTES);
            format!(
                "<tr><td>{}</td><td>{}{}</td></tr>\n",
                students.len(),
                escaped(&message),
                self.who(students)
            )
        };
        let rows = String::from_iter(common.iter().take(MAX_ERRORS).map(row));
        match rows.is_empty() {
            true => "<h2>The most common errors</h2>\n<p>There were none.</p>\n".to_string(),
            false => format!(
                "<h2>The most common errors</h2>\n<table>\n<tr><th>Submissions</th><th>Error</th></tr>\n{rows}</table>\n"
            ),
        }
    }

    fn who(&self, students: &[usize]) -> String {
        let Some(names) = &self.names else { return String::new() };
        let names = Vec::from_iter(students.iter().map(|&student| escaped(names[student])));
        format!("<p><small>{}</small></p>\n", names.join("; "))
    }
}

/// The wrong answers to one check, the largest group first.
fn groups<'a>(reports: &'a [Report], check: usize) -> Vec<Group<'a>> {
    let mut alike = IndexMap::<&GroupKey, Vec<(usize, &WrongAnswer)>>::new();
    for (student, report) in reports.iter().enumerate() {
        for answer in report.review.wrong.iter().filter(|it| it.check == check) {
            alike.entry(&answer.group).or_default().push((student, answer));
        }
    }
    let group = |(key, answers): (&'a GroupKey, Vec<(usize, &WrongAnswer)>)| {
        let copies = |text: &str| answers.iter().filter(|it| it.1.text == text).count();
        let rank = |text: &str| (text.is_empty(), Reverse(copies(text)), text.len());
        let example = answers.iter().min_by_key(|it| rank(&it.1.text))?.0;
        Some(Group { check, example, students: answers.iter().map(|it| it.0).collect(), key })
    };
    let mut groups = Vec::from_iter(alike.into_iter().filter_map(group));
    groups.sort_by_key(|group| Reverse(group.students.len()));
    groups
}

fn heading(group: &Group) -> String {
    match (group.students.len(), group.key) {
        (1, _) => "1 answer".to_string(),
        (count, GroupKey::Behaviour(_)) => format!("{count} answers that behave alike"),
        (count, GroupKey::Reason(_)) => format!("{count} answers that fail for the same reason"),
    }
}

fn by_message(errors: impl Iterator<Item = (String, usize)>) -> IndexMap<String, Vec<usize>> {
    let mut found = IndexMap::<String, Vec<usize>>::new();
    for (message, student) in errors {
        let students = found.entry(message).or_default();
        students.extend((!students.contains(&student)).then_some(student));
    }
    found
}
