//! Runs an exercise's checks on an attempt.
//!
//! The given definitions and the reference each have a scope of their own, as a module has. The
//! student's scope sees the first only, and they see nothing of the student's but the answers. So no
//! definition in a submission can change what a check means.

use std::time::Duration;

use super::check::Check;
use super::exercise::{Exercise, GIVEN, REFERENCE};
use super::marks::{Failure, Mark, Marks};
use super::notes::rendered;
use super::{feedback, submission};
use crate::base::markup::Line;
use crate::language::library;
use crate::language::store::Entry;
use crate::language::syntax::{Diagnostic, Name, Outcome, Severity, Source};
use crate::session::commands::{Session, Status};
use crate::session::notebook::{Cell, Code};

impl Exercise {
    /// A fault is the exercise's; those of the attempt are in the marks.
    pub fn mark(
        &self,
        attempt: Vec<Code>,
        session: &mut Session,
        time: Option<Duration>,
    ) -> Outcome<Marks> {
        self.prepare(session)?;
        let now = session.budget().gauges.clock;
        let end = time.map(|time| now() + time);
        // What loops takes its share of the time, and leaves the rest to the other checks.
        let share = |parts: usize| end.map(|end| now() + end.saturating_sub(now()) / parts as u32);
        session.engine_mut().files.seal();
        session.budget_mut().deadline = share(2);
        let given = String::from_iter(self.with_role(GIVEN).map(|cell| cell.code.as_str()));
        let mut marks = submission::take_in(attempt, &given, &self.answers, session);
        for (index, check) in self.checks.iter().enumerate() {
            session.budget_mut().deadline = share(self.checks.len() - index);
            let mark = self.run_check(check, session, &mut marks);
            marks.checks.push(mark);
        }
        self.withhold_dependent(&mut marks.checks);
        Ok(marks)
    }

    /// For a submission that gave no marks of its own.
    pub fn unmarked(&self, status: Status, why: &str) -> Marks {
        let checks = self.checks.iter().map(|check| blank_mark(check, status)).collect();
        Marks {
            notes: vec![text![why]],
            has_error: status == Status::Error,
            checks,
            ..Marks::default()
        }
    }

    pub(super) fn prepare(&self, session: &mut Session) -> Outcome<()> {
        let given = Name::new(GIVEN);
        session.engine_mut().apply(Entry::Use { user: None, module: given })?;
        for &name in &self.answers {
            session.engine_mut().apply(Entry::Answer(name))?;
        }
        self.define(GIVEN, session)?;
        // The checks see the modules that the student is given.
        let modules = library::modules().map(|(name, _)| Name::new(name));
        let used = Vec::from_iter(modules.filter(|&it| session.store().has_module(it)));
        for module in used.into_iter().chain([given]) {
            session.engine_mut().apply(Entry::Use { user: Some(Name::new(REFERENCE)), module })?;
        }
        self.define(REFERENCE, session)?;
        self.checks.iter().try_for_each(|check| {
            session.refuse_bad_syntax(self.source(&self.cells[check.cell], REFERENCE))
        })
    }

    fn source(&self, cell: &Cell, scope: &str) -> Source {
        let mut source = cell.code_in(&self.path).source;
        source.module = Some(Name::new(scope));
        source
    }

    fn define(&self, scope: &str, session: &mut Session) -> Outcome<()> {
        for cell in self.with_role(scope) {
            let mut error = None;
            session.run_source(self.source(cell, scope), &mut |reply| {
                error = error.take().or(reply.error)
            });
            error.map_or(Ok(()), Diagnostic::fail)?;
        }
        Ok(())
    }

    /// Adds the warnings about the student's own text, and the errors, to `marks`.
    fn run_check(&self, check: &Check, session: &mut Session, marks: &mut Marks) -> Mark {
        let mut mark = blank_mark(check, Status::Ok);
        let source = self.source(&self.cells[check.cell], REFERENCE);
        let status = session.run_aside(source, &mut |session, reply| {
            let warnings = reply.warnings.iter().filter(|warning| is_students(warning));
            marks.notes.extend(warnings.flat_map(|warning| rendered(warning, Severity::Warning)));
            if reply.status > mark.status {
                mark.status = reply.status;
                marks.errors.extend(reply.error.iter().map(|error| error.message.clone()));
                let failure = feedback::failure(&reply).filter(|_| reply.status == Status::False);
                mark.failure =
                    failure.map(|(claim, it)| Failure { claim: claim.into(), reason: it.clone() });
                mark.feedback = match &reply.error {
                    Some(error) if is_students(error) => rendered(error, Severity::Error),
                    Some(error)
                        if error.missing_name
                            && let Some(name) = self.answer_at(error) =>
                    {
                        vec![text![format!("unknown name `{name}`")]]
                    }
                    Some(error) => error.message.lines().map(Line::from).collect(),
                    None => feedback::on_check(&reply, session),
                };
            }
            mark.status < Status::False
        });
        mark.status = status;
        if mark.status == Status::False {
            mark.feedback.extend(check.advice.iter().map(|line| text![line.as_str()]));
        }
        mark
    }

    fn answer_at(&self, error: &Diagnostic) -> Option<&Name> {
        let (place, _) = error.places.first()?;
        self.answers.iter().find(|name| name.as_str() == place.text())
    }

    /// A check that holds counts only if those that it needs do, and so on down the line.
    fn withhold_dependent(&self, marks: &mut [Mark]) {
        for _ in 0..marks.len() {
            for (index, check) in self.checks.iter().enumerate() {
                let Some(worst) =
                    check.needs.iter().map(|&at| &marks[at]).max_by_key(|it| it.status)
                else {
                    continue;
                };
                let status = worst.status.min(Status::False);
                let why = text!["It counts only if this passes: ", worst.title.as_str(), "."];
                if status > marks[index].status {
                    marks[index].status = status;
                    marks[index].feedback = vec![why];
                }
            }
        }
    }
}

fn blank_mark(check: &Check, status: Status) -> Mark {
    Mark {
        title: check.title.clone(),
        points: check.points,
        status,
        feedback: Vec::new(),
        failure: None,
    }
}

/// Whether it shows nothing of the exercise's text.
fn is_students(diagnostic: &Diagnostic) -> bool {
    diagnostic.places.iter().all(|(span, _)| span.source.module.is_none())
}
