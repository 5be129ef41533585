//! Which variant of the exercise each submission is marked by.

use rustc_hash::FxHashMap;

use super::gradebook::Gradebook;
use super::students::{Submission, all_listed};
use super::workers::{Report, Work};
use crate::front_ends::cli::exercises::stated_id;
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
        submissions: &[Submission],
        source: Option<&str>,
        gradebook: Option<&Gradebook>,
        context: &Context,
    ) -> Outcome<Ids> {
        let stated = |one: &Submission| stated_id(&Work::on(one).files);
        let id = |(at, one): (usize, &Submission)| {
            match (source, &one.student, gradebook) {
            (Some(STATED), ..) => Ok(stated(one).unwrap_or_default()),
            (_, None, _) => Diagnostic::new("each student has a variant of this exercise")
                .help("give `--by-student`, so that each is marked by their own")
                .fail(),
            (None | Some("id"), Some(student), _) if !student.id.is_empty() => Ok(plain_id(&student.id)),
            (None | Some("id" | "student"), Some(student), _) => Ok(plain_id(&student.name)),
            (Some(heading), _, Some(gradebook)) if gradebook.has_column(heading) => {
                Ok(if let [cell] = gradebook.cells(at, heading)[..] { plain_id(cell) } else { String::new() })
            }
            (Some(other), ..) => Diagnostic::new(format!("`--variant-by` does not know `{other}`"))
                .help("it takes `id`, `student`, `stated`, or a heading of the file after `--gradebook`")
                .fail(),
        }
        };
        let used: Vec<String> = submissions.iter().enumerate().map(id).collect::<Outcome<_>>()?;
        if let Some((one, id)) = submissions.iter().zip(&used).find(|it| !it.1.is_empty()) {
            context.console.remark(&format!(
                "Variants: `{}` is marked by the id `{id}`, and so on.",
                one.title
            ));
        }
        let is_shared =
            |id: &String| !id.is_empty() && used.iter().filter(|it| *it == id).count() > 1;
        let sharing = submissions.iter().zip(&used).filter(|it| is_shared(it.1));
        warn_of("these have the id of another submission", sharing.map(|it| it.0), context);
        let stated =
            submissions.iter().map(|one| stated(one).filter(|_| source.is_none())).collect();
        Ok(Ids { used, stated })
    }

    /// Nobody loses points for a variant that may not be theirs, or that cannot be solved.
    pub fn withhold_doubtful(
        &self,
        written: &Exercise,
        submissions: &[Submission],
        reports: &mut [Report],
        context: &Context,
    ) {
        let mut is_sound = FxHashMap::default();
        let mut doubts = indexmap::IndexMap::<&str, Vec<&Submission>>::new();
        for (at, report) in reports.iter_mut().enumerate() {
            let id = &self.used[at];
            let mut has_fault = || {
                let Ok(exercise) = written.for_student(Some(id), &|| context.session()) else {
                    return true;
                };
                let statements = exercise.variant.as_ref().map(|it| it.statements.clone());
                !*is_sound
                    .entry(statements)
                    .or_insert_with(|| exercise.refuse_faults(&mut context.session()).is_ok())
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
            doubts.entry(warning).or_default().push(&submissions[at]);
        }
        doubts.into_iter().for_each(|(warning, all)| warn_of(warning, all.into_iter(), context));
    }
}

fn warn_of<'a>(what: &str, all: impl Iterator<Item = &'a Submission<'a>>, context: &Context) {
    let titles = Vec::from_iter(all.map(|one| one.title.clone()));
    if !titles.is_empty() {
        context.console.warn(Diagnostic::new(format!("{what}: {}", all_listed(&titles))));
    }
}
