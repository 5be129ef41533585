//! Why a process satisfies a formula, or does not.

mod teller;

use std::collections::BTreeSet;

use super::{named, path};
use crate::answer::claims::{Abilities, Share};
use crate::answer::formulas::{Fixpoint, FormulaEvidence, Ground, Reason};
use crate::budget::Limit;
use crate::engine::claims::formulas::Question;
use crate::engine::explore::compositional::{End, Reduction};
use crate::engine::{Engine, Env, Space};
use crate::logic::{self, Graph, Solution};
use crate::lts::{Label, Lts, State};
use crate::print;
use crate::process::Term;
use crate::syntax::{Expr, Outcome};

/// The text of a formula is cut after this many bytes.
const MAX_TEXT: usize = 400;

pub fn evidence(
    engine: &mut Engine,
    claim: &Expr,
    holds: bool,
    env: &mut Env,
) -> Outcome<FormulaEvidence> {
    let (start, question) = engine.question(claim, env)?;
    let question = &question;
    let graph = &Graph::of(&question.formula);
    let wording = Wording { graph, question };
    if question.formula.is_bounded() {
        let matches = |engine: &Engine, &step: &usize, label: Label| {
            question.allows(step, label, &engine.actions)
        };
        let budget = engine.budget.clone();
        let reason = logic::reason_lazily(graph, engine, State(start.0), &matches, &budget)?;
        return teller::tell(engine, wording, None, &reason, holds);
    }
    let plainly = |engine: &mut Engine, space: &Space| {
        let reason = reason_in(engine, wording, &space.lts, holds)?;
        reason.map(|it| teller::tell(engine, wording, Some(space.clone()), &it, holds)).transpose()
    };
    let found = engine.pursue_question(start, question, plainly, |engine, reduction| {
        let reason = reason_in(engine, wording, reduction.lts(), holds)?;
        reason.map(|it| lifted(engine, wording, start, reduction, &it, holds)).transpose()
    })?;
    if found.reduced_to.is_some() && found.path.is_some() && engine.may_be_within_reach(start)? {
        let shortest = engine.deepen([start], |engine, [space]| plainly(engine, space))?;
        return Ok(shortest.answer.unwrap_or(found));
    }
    Ok(found)
}

/// `None` if the verdict depends on the frontier.
fn reason_in(
    engine: &Engine,
    Wording { graph, question }: Wording,
    lts: &Lts,
    holds: bool,
) -> Result<Option<logic::Reason>, Limit> {
    let matches = |&step: &usize, label: Label| question.allows(step, label, &engine.actions);
    let solution = Solution::with_strategy(graph, lts, &matches, holds, &engine.budget)?;
    let reason = || logic::reason(graph, &solution, State::INITIAL, holds, &engine.budget);
    (solution.verdict() == holds).then(reason).transpose()
}

/// Of a reason in a reduced network, only the run that it begins with is taken back to the network.
fn lifted(
    engine: &mut Engine,
    wording: Wording,
    start: Term,
    reduction: &Reduction,
    reason: &logic::Reason,
    holds: bool,
) -> Outcome<FormulaEvidence> {
    let lts = reduction.lts();
    let (edges, last) = match &reason.ground {
        logic::Ground::Run(run) => (run.edges.as_slice(), &run.then),
        _ => (&[][..], reason),
    };
    let end = match last.ground {
        logic::Ground::Cycle(cycle) if cycle.steps > 0 => End::Loop(edges.len() - cycle.steps),
        _ if lts.is_final(last.place.state) => End::Terminated,
        _ if lts.is_deadlock(last.place.state) => End::Stable,
        _ => End::Anywhere,
    };
    let reduced_to = Some(lts.state_count());
    let mut evidence =
        FormulaEvidence { holds, path: None, reason: None, branches: vec![], reduced_to };
    let Some(run) = reduction.lift(engine, edges, end)? else { return Ok(evidence) };
    if !run.steps.is_empty() {
        evidence.path = Some(path(engine, start, &run.steps, run.loop_start)?);
    }
    let gate = last.place.gate;
    let ground = match last.ground {
        logic::Ground::Constant => return Ok(evidence),
        logic::Ground::Cycle(cycle) => {
            let steps = run.loop_start.map_or(0, |start| run.steps.len() - start);
            Ground::Loop { steps, fixpoint: wording.fixpoint(cycle.fixpoint) }
        }
        _ => Ground::Untold,
    };
    evidence.reason = Some(Reason {
        lead: Vec::new(),
        state: named(engine, run.steps.last().map_or(start, |step| step.target)),
        formula: wording.formula(gate),
        holds: holds == wording.graph.is_positive(gate),
        ground,
    });
    Ok(evidence)
}

/// Speaks of the gates of a formula.
#[derive(Clone, Copy)]
pub(super) struct Wording<'a> {
    pub graph: &'a Graph<'a, usize>,
    pub question: &'a Question,
}

impl Wording<'_> {
    pub fn formula(&self, gate: usize) -> String {
        shortened(self.graph.text(gate, &|&step| self.question.step_text(step)))
    }

    pub fn whole(&self) -> String {
        shortened(self.question.formula.text(&|&step| self.question.step_text(step)))
    }

    pub fn fixpoint(&self, gate: usize) -> Fixpoint {
        let own = &self.graph.gates[gate];
        Fixpoint {
            variable: own.variable().map_or_else(|| self.formula(gate), str::to_string),
            is_least: own.sign() == Some(self.graph.is_positive(gate)),
        }
    }
}

fn shortened(mut text: String) -> String {
    if text.len() > MAX_TEXT {
        text.truncate(text.floor_char_boundary(MAX_TEXT));
        text.push('…');
    }
    text
}

pub(super) fn abilities(engine: &mut Engine, state: Term) -> Outcome<Abilities> {
    let labels = BTreeSet::from_iter(engine.steps(state)?.iter().map(|step| step.label));
    Ok(Abilities {
        actions: labels.iter().map(|&label| print::action(engine, label)).collect(),
        can_move_silently: labels.contains(&Label::TAU),
        terminated: if engine.is_final(state) { Share::All } else { Share::None },
    })
}
