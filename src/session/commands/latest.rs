//! What `export proof` refers to.

use std::rc::Rc;

use super::{Reply, Status};
use crate::base::markup::cut;
use crate::engine::Engine;
use crate::language::syntax::{Diagnostic, Outcome, on_one_line};
use crate::session::answer::algebra::AlgebraAnswer;
use crate::session::answer::walks::WalkAnswer;
use crate::session::answer::{Answer, Verdict};

const COMMANDS: [&str; 7] = ["prove", "goal", "apply", "normalize", "linearize", "express", "why"];
const MAX_STATEMENT_BYTES: usize = 60;
const OUTDATED: &str = "the definitions have changed since then";

/// The latest attempt at a proof. A failed one counts too, so that no older proof takes its place.
#[derive(Clone, Default)]
pub struct Latest(Option<Attempt>);

#[derive(Clone)]
struct Attempt {
    statement: String,
    /// Or why there is no proof.
    answer: Result<Rc<Answer>, &'static str>,
    /// Of the store and of the engine, when it was made.
    version: usize,
    generation: usize,
}

impl Latest {
    /// Hears of every statement.
    pub fn note(&mut self, engine: &Engine, kind: &str, statement: &str, reply: &Reply) {
        let (version, generation) = (engine.store().version(), engine.generation());
        if let Some(attempt) = self.0.as_mut().filter(|it| version < it.version) {
            attempt.answer = Err(OUTDATED);
        }
        let mut words = statement.split(|it: char| !it.is_alphanumeric());
        let command = match kind {
            "assert" => words.find(|word| !["", "assert", "not"].contains(word)).unwrap_or(""),
            _ => kind,
        };
        let goal = reply.answer.as_ref().and_then(|answer| match answer {
            Answer::Algebra(answer) if let AlgebraAnswer::Goal(goal) = &**answer => Some(goal),
            _ => None,
        });
        let answer = match &reply.answer {
            _ if goal.is_none() && !COMMANDS.contains(&command) => return,
            // It keeps no proof in its answer, so it has told of the command inside it.
            _ if kind == "assert" && reply.status != Status::Error => return,
            _ if goal.is_some_and(|goal| goal.proof.is_none()) => Err("that goal is not finished"),
            Some(Answer::Walk(it)) if !matches!(**it, WalkAnswer::Derivations { .. }) => {
                Err("there is no such step, so it has no derivation")
            }
            Some(answer) => match answer.verdict() {
                Some(Verdict::False) => Err("its answer was false"),
                Some(Verdict::Unknown) => Err("its answer was unknown"),
                Some(Verdict::True) | None => Ok(Rc::new(answer.clone())),
            },
            None => Err("it ended with an error"),
        };
        // The last move, such as `2`, would not say which goal is meant.
        let statement = match goal.map(|goal| &goal.history) {
            Some([left, right]) => format!("goal {} = {}", left.start, right.start),
            None => on_one_line(statement, |_, _| None),
        };
        let statement = cut(statement, MAX_STATEMENT_BYTES);
        self.0 = Some(Attempt { statement, answer, version, generation });
    }

    /// With the statement that gave it.
    pub fn proof(&self, engine: &Engine) -> Outcome<(&str, &Answer)> {
        let Some(Attempt { statement, answer, version, generation }) = &self.0 else {
            let help = "first get one from `prove`, `goal`, `normalize`, `linearize` or `why`";
            return Diagnostic::new("there is no proof to export yet").help(help).fail();
        };
        // A definition that nothing has looked at leaves the generation as it is.
        let has_changed =
            *version != engine.store().version() && *generation != engine.generation();
        let why = match answer {
            Ok(answer) if !has_changed => return Ok((statement, answer)),
            Ok(_) => OUTDATED,
            Err(why) => why,
        };
        Diagnostic::new("there is no proof to export")
            .note(format!("the latest attempt is `{statement}`, and {why}"))
            .help("finish or repeat the proof that you want, and export it right after that")
            .fail()
    }
}
