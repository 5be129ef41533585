//! Why a process satisfies a formula, or does not.

pub mod states;
mod teller;

use std::collections::BTreeSet;

use super::{named, path};
use crate::base::budget::Limit;
use crate::base::markup::cut;
use crate::engine::decide::formulas::{Basis, Question};
use crate::engine::explore::compositional::{End, Reduction};
use crate::engine::process::Term;
use crate::engine::{Engine, Env, Explorer, Semantics, Space, print};
use crate::language::syntax::{Expr, Outcome, on_one_line};
use crate::session::answer::claims::{Abilities, Share};
use crate::session::answer::formulas::{Fixpoint, FormulaEvidence, Ground, Reason};
use crate::systems::logic::{self, Graph, Place, Play};
use crate::systems::lts::{Edge, Label, Lts, State};

/// The text of a formula is cut after this many bytes.
const MAX_TEXT: usize = 400;

pub fn evidence(
    engine: &mut Engine,
    claim: &Expr,
    holds: bool,
    env: &mut Env,
) -> Outcome<FormulaEvidence> {
    let (start, mut question) = engine.decider().question(claim, env)?;
    let whole = whole_text(&question);
    let process = on_one_line(claim.children()[0].span.text(), |_, _| None);
    let found = of_question(engine, start, &mut question, holds)?;
    Ok(FormulaEvidence { sides: [process, whole], ..found })
}

pub fn whole_text(question: &Question) -> String {
    cut(question.formula.text(&|&step| question.step_text(step)), MAX_TEXT)
}

fn of_question(
    engine: &mut Engine,
    start: Term,
    question: &mut Question,
    holds: bool,
) -> Outcome<FormulaEvidence> {
    if question.formula.is_bounded() {
        let matches = |semantics: &Semantics, &step: &usize, label: Label| {
            question.allows(step, label, &semantics.actions)
        };
        let (graph, budget) = (&question.graph(), engine.budget.clone());
        let (semantics, start) = (&mut engine.semantics(), State(start.0));
        let reason = logic::reason_lazily(graph, semantics, start, &matches, &budget)?;
        return teller::tell(engine, question, None, &reason, holds);
    }
    let plainly = |explorer: &mut Explorer, question: &mut Question, space: &Space| {
        let reason = reason_in(explorer, question, &space.lts, holds)?;
        Ok(reason.map(|reason| (reason, Basis::Explored(space.clone()))))
    };
    let found = engine.decider().pursue_question(
        start,
        question,
        plainly,
        |explorer, question, reduction| {
            let reason = reason_in(explorer, question, reduction.lts(), holds)?;
            Ok(reason.map(|reason| (reason, Basis::Reduced(reduction.clone()))))
        },
    )?;
    let found = match found {
        (reason, Basis::Explored(space)) => {
            return teller::tell(engine, question, Some(space), &reason, holds);
        }
        (reason, Basis::Reduced(reduction)) => {
            let wording = Wording { graph: &question.graph(), question };
            lifted(engine, wording, start, &reduction, &reason, holds)
        }
    };
    let tries_plainly = match &found {
        Ok(found) => found.path.is_some() && engine.explorer().may_be_within_reach(start)?,
        Err(fault) => fault.limit().is_some(),
    };
    if tries_plainly {
        let shortest = engine
            .explorer()
            .deepen([start], |explorer, [space]| plainly(explorer, question, space))?;
        if let Ok((reason, Basis::Explored(space))) = shortest.answer {
            let shortest = teller::tell(engine, question, Some(space), &reason, holds);
            return shortest.or_else(|fault| fault.limit().map_or(Err(fault), |_| found));
        }
    }
    found
}

/// `None` if the verdict depends on the frontier.
fn reason_in(
    explorer: &mut Explorer,
    question: &mut Question,
    lts: &Lts,
    holds: bool,
) -> Outcome<Option<logic::Reason>> {
    if !question.has_few_instances() && question.verdicts(explorer, lts, 1)?[0] != Some(holds) {
        return Ok(None);
    }
    let (graph, budget) = (&question.graph(), &explorer.budget);
    let evaluation = &*question.evaluation(graph, lts, &explorer.actions, holds, budget)?;
    let verdict = evaluation.value(Place { gate: graph.root, state: State::INITIAL });
    let reason = || logic::reason(graph, evaluation, State::INITIAL, holds, budget);
    Ok((verdict == Some(holds)).then(reason).transpose()?)
}

/// The steps that a reason begins with, and the reason at their end.
fn opening(reason: &logic::Reason) -> (&[Edge], &logic::Reason) {
    match &reason.ground {
        logic::Ground::Run(run) => (&run.edges, &run.then),
        _ => (&[], reason),
    }
}

/// Of a run of this length that ends on this ground.
fn loop_start(length: usize, end: &logic::Ground) -> Option<usize> {
    match end {
        logic::Ground::Cycle(cycle) if cycle.steps > 0 => Some(length - cycle.steps),
        _ => None,
    }
}

/// What is left of the formula after these actions; `None` if they do not lead to the reason `last`.
fn confirmed_gate(
    engine: &Engine,
    Wording { graph, question }: Wording,
    verdict: bool,
    actions: &[Label],
    loop_start: Option<usize>,
    last: &logic::Reason,
) -> Result<Option<usize>, Limit> {
    let matches = &|&step: &usize, label: Label| question.allows(step, label, &engine.actions);
    let play = Play { graph, verdict, actions, matches };
    match (loop_start, &last.ground) {
        (Some(start), logic::Ground::Cycle(cycle)) => {
            play.loops_through(start, cycle.fixpoint, &engine.budget)
        }
        _ => Ok(play.leads_to(last.place.gate, &engine.budget)?.then_some(last.place.gate)),
    }
}

/// No reason is better than a wrong one.
fn untold(holds: bool) -> FormulaEvidence {
    FormulaEvidence { holds, ..FormulaEvidence::default() }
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
    let (edges, last) = opening(reason);
    // A reduced state stands for all that silent steps lead through. A claim such as `done` holds
    // only at their end; any other holds all the way, and the path must not run on.
    let is_local =
        last.ground != logic::Ground::Constant && wording.graph.is_bounded(last.place.gate);
    let end = match loop_start(edges.len(), &last.ground) {
        Some(start) => End::Loop(start),
        None if is_local && lts.is_final(last.place.state) => End::Terminated,
        None if is_local && lts.is_deadlock(last.place.state) => End::Stable,
        None => End::Anywhere,
    };
    let mut evidence = FormulaEvidence { reduced_to: Some(lts.state_count()), ..untold(holds) };
    let Some(run) = reduction.lift(&mut engine.explorer(), edges, end)? else {
        return Ok(evidence);
    };
    let actions = Vec::from_iter(run.steps.iter().map(|step| step.label));
    let reached = run.steps.last().map_or(start, |step| step.target);
    let Some(gate) = confirmed_gate(engine, wording, holds, &actions, run.loop_start, last)? else {
        return Ok(evidence);
    };
    if is_local
        && wording.question.holds_at(&mut engine.semantics(), reached, wording.graph, gate)?
            != holds
    {
        return Ok(evidence);
    }
    if !run.steps.is_empty() {
        evidence.path = Some(path(engine, start, &run.steps, run.loop_start)?);
    }
    let ground = match last.ground {
        logic::Ground::Constant => match wording.condition(gate) {
            Some(ground) => ground,
            None => return Ok(evidence),
        },
        logic::Ground::Cycle(cycle) => {
            let steps = run.loop_start.map_or(0, |start| run.steps.len() - start);
            Ground::Loop { steps, fixpoint: wording.fixpoint(cycle.fixpoint) }
        }
        _ => Ground::Untold,
    };
    evidence.reason = Some(Reason {
        lead: Vec::new(),
        state: named(engine, reached),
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
        cut(self.graph.text(gate, &|&step| self.question.step_text(step)), MAX_TEXT)
    }

    fn condition(&self, gate: usize) -> Option<Ground> {
        Some(Ground::Condition { written: self.graph.condition(gate)?.written.clone() })
    }

    pub fn fixpoint(&self, gate: usize) -> Fixpoint {
        let own = &self.graph.gates[gate];
        Fixpoint {
            variable: own.variable().map_or_else(|| self.formula(gate), str::to_string),
            is_least: own.sign() == Some(self.graph.is_positive(gate)),
        }
    }
}

pub(super) fn abilities(engine: &mut Engine, state: Term) -> Outcome<Abilities> {
    let labels =
        BTreeSet::from_iter(engine.semantics().steps(state)?.iter().map(|step| step.label));
    Ok(Abilities {
        actions: labels.iter().map(|&label| print::action(engine, label)).collect(),
        can_move_silently: labels.contains(&Label::TAU),
        terminated: if engine.is_final(state) { Share::All } else { Share::None },
    })
}
