//! Which variant of the exercise each submission is marked by.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::gradebook::Gradebook;
use super::notices::Notices;
use super::platforms::Platform;
use super::students::Submission;
use super::workers::{Report, Work};
use crate::front_ends::cli::arguments::Limits;
use crate::front_ends::cli::exercises::id_in;
use crate::front_ends::terminal::Context;
use crate::language::syntax::{Diagnostic, Outcome};
use crate::session::commands::Status;
use crate::session::course::{Exercise, plain_id};

const STATED: &str = "stated";

/// Of each submission.
pub struct Ids {
    /// Empty where there is none.
    pub used: Vec<String>,
    /// What the files say, if the teacher has not chosen where the ids come from.
    stated: Vec<Option<String>>,
}

impl Ids {
    /// `source` is what follows `--variant-by`.
    pub fn of(
        exercise: &Exercise,
        submissions: &[Submission],
        source: Option<&str>,
        gradebook: Option<&Gradebook>,
        context: &Context,
    ) -> Outcome<Ids> {
        let mut stated =
            Vec::from_iter(submissions.iter().map(|one| id_in(exercise, &Work::on(one).files)));
        let id = |(at, one): (usize, &Submission)| match source {
            Some(STATED) => Ok(stated[at].clone().unwrap_or_default()),
            _ => known_id(one, at, source.unwrap_or("id"), gradebook).map(plain_id),
        };
        let used: Vec<String> = submissions.iter().enumerate().map(id).collect::<Outcome<_>>()?;
        let is_numbered =
            |one: &Submission| matches!(one.platform(), Some(Platform::Moodle | Platform::Canvas));
        if source.is_none() && submissions.iter().any(is_numbered) {
            let doubt = Diagnostic::new("the variants go by the platform's numbers, which students seldom know")
                .help("say which id they were told to use: `--variant-by` takes a heading of the gradebook, `student`, `stated` or `id`");
            match gradebook {
                Some(_) => return doubt.fail(),
                None => context.console.warn(doubt),
            }
        }
        if let Some((one, id)) = submissions.iter().zip(&used).find(|it| !it.1.is_empty()) {
            context.console.remark(&format!(
                "Variants: each answer is marked against the variant for its student's id. For `{}`, the id is `{id}`.",
                one.title
            ));
        }
        let mut notices = Notices::default();
        for (one, id) in submissions.iter().zip(&used) {
            if !id.is_empty() && used.iter().filter(|it| *it == id).count() > 1 {
                notices.about("these have the id of another submission", one);
            }
        }
        // The teacher has said which id counts, so another one is only worth a warning.
        for ((one, own), id) in submissions.iter().zip(&mut stated).zip(&used) {
            if source.is_some() && own.take().is_some_and(|own| own != *id) {
                notices.about(
                    "these answers state a different id from the one that is used to mark them",
                    one,
                );
            }
        }
        notices.warn(&context.console);
        Ok(Ids { used, stated })
    }

    /// Nobody loses points for a variant that may not be theirs, or that cannot be solved.
    pub fn withhold_doubtful(
        &self,
        written: &Exercise,
        submissions: &[Submission],
        reports: &mut [Report],
        limits: Limits,
        context: &Context,
    ) {
        let time = Some(Duration::from_secs(limits.seconds.into()));
        let mut is_sound = FxHashMap::default();
        let mut doubts = Notices::default();
        for (at, report) in reports.iter_mut().enumerate() {
            let id = &self.used[at];
            let mut has_fault = || {
                let Ok(exercise) = written.for_student(Some(id), &|| context.session()) else {
                    return true;
                };
                let statements = exercise.variant.as_ref().map(|it| it.statements.clone());
                !*is_sound
                    .entry(statements)
                    .or_insert_with(|| exercise.refuse_faults(&mut context.session(), time).is_ok())
            };
            let (why, warning) = match &self.stated[at] {
                _ if id.is_empty() => (
                    "There is no id to say which variant this answers.".to_string(),
                    "these have no id, and are left undecided",
                ),
                _ if report.marks["status"] == "passed" => continue,
                Some(stated) if stated != id => (
                    format!(
                        "The answer says that it is for the id `{stated}`, and not for `{id}`."
                    ),
                    "these say that they are for another id, and are left undecided; `--variant-by` says which id counts",
                ),
                _ if has_fault() => (
                    format!("The exercise has a fault in the variant for the id `{id}`."),
                    "the exercise's own solution does not pass in the variants of these, so they are left undecided",
                ),
                _ => continue,
            };
            *report = Report::of(&written.unmarked(Status::Unknown, &why));
            doubts.about(warning, &submissions[at]);
        }
        doubts.warn(&context.console);
    }
}

/// From the download, or from a column of the gradebook. The submission is the one `at` this place.
fn known_id<'a>(
    submission: &'a Submission,
    at: usize,
    source: &str,
    gradebook: Option<&'a Gradebook>,
) -> Outcome<&'a str> {
    let Some(student) = &submission.student else {
        let error = Diagnostic::new("each student has a variant of this exercise");
        return error.help("give `--by-student`, so that each is marked by their own").fail();
    };
    match (source, gradebook) {
        ("id", _) if !student.id.is_empty() => Ok(&student.id),
        ("id" | "student", _) => Ok(&student.name),
        (heading, Some(gradebook)) if gradebook.has_column(heading) => {
            Ok(if let [cell] = gradebook.cells(at, heading)[..] { cell } else { "" })
        }
        _ => {
            let help = "it takes `id`, `student`, `stated`, or a heading of the gradebook";
            Diagnostic::new(format!("`--variant-by` does not know `{source}`")).help(help).fail()
        }
    }
}
