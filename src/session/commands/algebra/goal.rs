//! `goal` and `apply`, and what a number, `back` and `hint` do in a goal.

use super::proofs::{citations, equation, lemma_name, refuse_name_of_axiom};
use crate::base::markup::Line;
use crate::engine::algebra::{Axiom, Axioms};
use crate::engine::proofs::{Applied, Citations, ProofContext, Prover, Proving};
use crate::language::syntax::{Diagnostic, Outcome, Parser};
use crate::session::answer::algebra::{AlgebraAnswer, Goal, Objection};
use crate::session::commands::walk::option;
use crate::session::commands::{Activity, Job, Reply, Session, job};
use crate::session::evidence::algebra::Narrator;
use crate::session::evidence::algebra::goal::{Telling, described};
use crate::session::explain;

pub fn goal(parser: &mut Parser) -> Outcome<Job> {
    if parser.at_statement_end() {
        return job(|session| session.move_in_goal(|prover| prover.settle()));
    }
    let name = lemma_name(parser)?;
    let sides = equation(parser)?;
    if parser.text() == "strictly" {
        let error = Diagnostic::new("a goal reorders and regroups by itself").at(&parser.span());
        return error.help("write a chain: `prove a + b = b + a by A1 strictly`").fail();
    }
    job(move |session| {
        refuse_name_of_axiom(session, name)?;
        let proving = Proving::new(name, &sides, &mut ProofContext::new(&mut session.engine))?;
        session.activity = Activity::Goal(Box::new(proving), Telling::default());
        session.in_goal(|prover, telling| {
            prover.settle()?;
            Ok(AlgebraAnswer::Goal(Goal { is_new: true, ..described(prover, None, telling)? }))
        })
    })
}

pub fn apply(parser: &mut Parser) -> Outcome<Job> {
    let start = parser.span();
    let cited = citations(parser)?;
    let place = parser.since(&start);
    let is_backward = parser.eat("backwards") || parser.eat("backward");
    let result = parser.eat("giving").then(|| parser.expression()).transpose()?;
    if !is_one_move(&cited, result.is_some()) {
        let error = Diagnostic::new("a move uses one axiom or lemma").at(&place);
        return error.help("apply them one after the other").fail();
    }
    job(move |session| {
        session.in_goal(|prover, telling| {
            let applied = match &result {
                Some(result) => prover.apply_giving(&cited, result)?,
                None => prover.apply(&cited, is_backward)?,
            };
            let words = words_of(&cited);
            match applied {
                Applied::Moved => Ok(AlgebraAnswer::Goal(described(prover, None, telling)?)),
                Applied::Ambiguous(only) => {
                    Ok(AlgebraAnswer::Goal(described(prover, Some(&only), telling)?))
                }
                Applied::Refused(refused) => {
                    let (why, sides, reasons) = *refused;
                    let mut narrator =
                        Narrator::of_goal(prover.context, prover.proofs, telling.max_lines);
                    let why = narrator.objection(why, sides.each_ref(), &reasons)?;
                    let (fault, place) = match &result {
                        Some(result) => ("turns neither side into this", &result.span),
                        None => ("does not close the goal", &place),
                    };
                    refusal(format!("{words} {fault}"), &why).at(place).fail()
                }
                Applied::FitsNowhere { fits_the_other_way } => {
                    let direction = if is_backward { "" } else { " backwards" };
                    let help = match fits_the_other_way {
                        true => format!("it does the other way: `apply {words}{direction}`"),
                        false => {
                            format!("to say what it should give, write `apply {words} giving TERM`")
                        }
                    };
                    let notes = cited.axioms.iter().map(definition_of).collect();
                    let error = Diagnostic::new(format!("{words} fits nowhere in the goal"));
                    Diagnostic { notes, ..error }.help(help).fail()
                }
            }
        })
    })
}

/// RSP and fair abstraction take the reasons for their conditions along.
fn is_one_move(cited: &Citations, has_result: bool) -> bool {
    let count = cited.axioms.iter().count();
    let is_fair = [Axiom::Kfar, Axiom::Cfar].into_iter().any(|rule| cited.axioms == rule.into());
    count + cited.lemmas.len() == 1
        || is_fair
        || cited.axioms.contains(Axiom::Rsp)
        || has_result && cited.go_beyond_the_table()
}

fn words_of(cited: &Citations) -> String {
    let axioms = cited.axioms.iter().map(|axiom| axiom.to_string());
    let lemmas = cited.lemmas.iter().map(|lemma| lemma.name.to_string());
    Vec::from_iter(axioms.chain(lemmas)).join(", ")
}

fn definition_of(axiom: Axiom) -> String {
    match Axioms::FOR_RECURSION.contains(axiom) {
        true => format!("{axiom} is {} {}", axiom.equation(), axiom.condition_in_words()),
        false => format!("{axiom} is {}", axiom.equation()),
    }
}

fn refusal(message: String, why: &Objection) -> Diagnostic {
    let notes = explain::algebra::objection(why).iter().map(Line::to_string).collect();
    Diagnostic { notes, ..Diagnostic::new(message) }
}

impl Session {
    pub(in crate::session::commands) fn choose_in_goal(&mut self, number: usize) -> Outcome<Reply> {
        self.move_in_goal(|prover| prover.choose(option(number, prover.proving.offers().len())?))
    }

    pub(in crate::session::commands) fn back_in_goal(&mut self, count: usize) -> Outcome<Reply> {
        self.move_in_goal(|prover| prover.back(count))
    }

    pub(in crate::session::commands) fn hint_for_goal(&mut self) -> Outcome<Reply> {
        self.in_goal(|prover, telling| {
            if let Some(hint) =
                Narrator::new(prover.context, telling.max_lines).hint(prover.proving)?
            {
                return Ok(AlgebraAnswer::GoalHint { hint });
            }
            prover.settle()?;
            Ok(AlgebraAnswer::Goal(described(prover, None, telling)?))
        })
    }

    fn move_in_goal(&mut self, act: impl FnOnce(&mut Prover) -> Outcome<()>) -> Outcome<Reply> {
        self.in_goal(|prover, telling| {
            act(prover)?;
            Ok(AlgebraAnswer::Goal(described(prover, None, telling)?))
        })
    }

    /// After an error the goal is as it was.
    fn in_goal(
        &mut self,
        act: impl FnOnce(&mut Prover, &mut Telling) -> Outcome<AlgebraAnswer>,
    ) -> Outcome<Reply> {
        let Activity::Goal(proving, telling) = &self.activity else {
            let error = Diagnostic::new("there is no goal yet");
            return error.help("set one with `goal p = q`").fail();
        };
        let (mut proving, mut telling) = (proving.clone(), telling.clone());
        telling.max_lines = self.settings.max_lines;
        let context = &mut ProofContext::new(&mut self.engine);
        let prover = &mut Prover::resume(&mut proving, &mut self.proofs, context)?;
        let answer = act(prover, &mut telling)?;
        self.activity = Activity::Goal(proving, telling);
        Ok(Reply::of(answer))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
    use std::time::Duration;

    use crate::Session;

    #[test]
    fn a_false_goal_that_is_stopped_at_any_moment_is_never_true() {
        static READINGS: AtomicU64 = AtomicU64::new(0);
        let mut session = Session::new();
        session.budget_mut().gauges.clock = || Duration::from_secs(READINGS.fetch_add(1, Relaxed));
        session.run("use textbook; act a; axiom Short: project(9, x) = x");
        session.run("goal project(9, a . a . a . a . a . z) = a . a . a . a . a . z");
        for readings in 0.. {
            let end = session.budget().now() + Duration::from_secs(readings);
            session.budget_mut().deadline = Some(end);
            let reply = session.run("apply Short").pop().unwrap();
            if !reply.text().contains("time limit") {
                assert!(readings > 0 && reply.text().starts_with("false"), "{}", reply.text());
                break;
            }
        }
    }
}
