//! An exercise, open at the prompt.

use super::exercise::{Exercise, GIVEN};
use super::lesson::quietly;
use super::{Guide, Variant};
use crate::base::markup::{Line, Style};
use crate::language::syntax::{Look, Outcome, Source};
use crate::session::answer::Answer;
use crate::session::answer::files::{Contents, FileAnswer};
use crate::session::commands::{Effects, Facet, Reply, Role, Session};
use crate::session::notebook::Code;
use crate::session::render::prose;

/// Whether a proof is made of such statements, or is ended by one.
fn bears_on_proofs(effects: &Effects) -> bool {
    effects.role != Role::Defines
        && (effects.changes(Facet::Proofs) || effects.changes(Facet::Activity))
}

fn has_saved_store(reply: &Reply) -> bool {
    let Some(Answer::File(answer)) = &reply.answer else { return false };
    matches!(**answer, FileAnswer::Saved { contents: Contents::Store, .. })
}

/// Marks an attempt in a store of its own, so that the reference stays out of the student's.
type Marker<'a> = dyn Fn(&Exercise, Vec<Code>) -> Vec<Line> + 'a;

pub struct Practice<'a> {
    exercise: Exercise,
    /// Gives the variant of an id.
    variant: &'a dyn Fn(&str) -> Outcome<Exercise>,
    mark: &'a Marker<'a>,
    /// The store as it was listed with the given definitions alone.
    given: Vec<String>,
    /// How many statements had succeeded before the student's first.
    start: usize,
}

impl<'a> Practice<'a> {
    pub fn new(
        exercise: Exercise,
        variant: &'a dyn Fn(&str) -> Outcome<Exercise>,
        mark: &'a Marker<'a>,
    ) -> Practice<'a> {
        Practice { exercise, variant, mark, given: Vec::new(), start: 0 }
    }

    fn drill(&self) -> Option<&Variant> {
        self.exercise.variant.as_ref().filter(|variant| variant.is_drill)
    }

    fn next(&mut self, id: &str, session: &mut Session) -> Vec<Line> {
        match (self.variant)(id) {
            Ok(exercise) => self.exercise = exercise,
            Err(fault) => return vec![fault.into_diagnostic().message.into()],
        }
        quietly(":reset", session);
        self.introduce(session)
    }

    fn task(&self) -> Vec<Line> {
        let file = if self.exercise.asks_for_proof() { "answer.md" } else { "answer.acp" };
        let words = &format!(
            "The given definitions are in the store. Define your answer here, or `load` it.\n\
             `submit` checks it, `task` shows this text again, and `save \"{file}\"` keeps it."
        );
        let which = self.exercise.variant.iter().map(Variant::notice);
        let next = self.drill().map(|_| {
            prose("`next` empties the store, and gives the next one; `next 20` gives number 20.")
        });
        let (task, gap) = (prose(&self.exercise.handout), || vec![text![]]);
        [gap(), task, gap(), which.collect(), prose(words), next.unwrap_or_default(), gap()]
            .concat()
    }

    fn attempt(&self, session: &Session) -> Vec<Code> {
        let own = listing(session).into_iter().filter(|statement| !self.given.contains(statement));
        let done = session.transcript().successes().skip(self.start);
        let proofs = done.filter(|(kind, _)| bears_on_proofs(Effects::of(kind)));
        let proofs = proofs.map(|(_, span)| span.text().to_string());
        let text = Vec::from_iter(own.chain(proofs)).join("\n");
        vec![Code { source: Source::new(&text), must_fail: false }]
    }
}

fn listing(session: &Session) -> Vec<String> {
    session.store().statements().into_iter().map(|statement| statement.text).collect()
}

impl Guide for Practice<'_> {
    fn greeting(&self) -> Line {
        text![": an exercise. Type ", Style::Code.of("quit"), " to leave."]
    }

    fn introduce(&mut self, session: &mut Session) -> Vec<Line> {
        // Grading runs no `load`.
        session.save_without_loads();
        let mut complaints = String::new();
        for cell in self.exercise.with_role(GIVEN) {
            session.run_source(cell.code_in(&self.exercise.path).source, &mut |reply| {
                complaints += &reply.diagnostics(Look::Plain);
            });
        }
        self.given = listing(session);
        self.start = session.transcript().successes().count();
        complaints.lines().map(Line::from).chain(self.task()).collect()
    }

    fn command(&mut self, input: &str, session: &mut Session) -> Option<Vec<Line>> {
        match input.trim() {
            "submit" | "check" => Some((self.mark)(&self.exercise, self.attempt(session))),
            "next" => Some(self.next(&self.drill()?.next_id(), session)),
            words
                if let Some(number) = words.strip_prefix("next ")
                    && self.drill().is_some() =>
            {
                Some(self.next(&number.trim().parse::<u64>().ok()?.to_string(), session))
            }
            "task" => Some(self.task()),
            _ => None,
        }
    }

    fn react(&mut self, replies: &[Reply], _: &mut Session) -> Vec<Line> {
        if self.exercise.asks_for_proof() && replies.iter().any(has_saved_store) {
            return prose(
                "Warning: this file does not have your proofs, and the exercise asks for a proof.\n\
                 Type `save \"answer.md\"`, and hand in that file.",
            );
        }
        Vec::new()
    }

    fn is_over(&self) -> bool {
        false
    }
}
