//! Why a process satisfies a formula, or does not.

use std::collections::BTreeSet;

use super::{named, path, unworded_path};
use crate::answer::claims::{Abilities, Share};
use crate::answer::formulas::{Cases, Fixpoint, FormulaEvidence, Ground, Reason};
use crate::answer::paths::Path;
use crate::engine::claims::formulas::Question;
use crate::engine::{Engine, Env, Space};
use crate::logic::{self, Graph, Regular, Solution};
use crate::lts::{Edge, Label, State};
use crate::print;
use crate::process::{Step, Term};
use crate::syntax::{Expr, Outcome};

/// A longer branch of a reason is not offered as a path.
const MAX_BRANCH: usize = 1_000;
/// The text of a formula is cut after this many bytes.
const MAX_TEXT: usize = 400;

pub fn evidence(
    engine: &mut Engine,
    claim: &Expr,
    holds: bool,
    env: &mut Env,
) -> Outcome<FormulaEvidence> {
    let (start, question) = engine.question(claim, env)?;
    let graph = &Graph::of(&question.formula);
    let (reason, space) = find_reason(engine, start, &question, graph, holds)?;
    let wording = Wording { graph, question: &question };
    let mut teller = Teller { engine, wording, space, start, holds, way: vec![], branches: vec![] };
    let logic::Ground::Run(run) = &reason.ground else {
        let reason = Some(teller.reason(&reason)?);
        return Ok(FormulaEvidence { holds, path: None, reason, branches: teller.branches });
    };
    teller.follow(&run.edges);
    let loop_start = teller.loop_start(&run.then.ground);
    let path = Some(path(teller.engine, start, &teller.way, loop_start)?);
    let reason = teller.sequel(&run.then)?;
    teller.branches.retain(|branch| branch.length > run.edges.len());
    Ok(FormulaEvidence { holds, path, reason, branches: teller.branches })
}

/// With the space that its states are in; without one, they are terms.
fn find_reason(
    engine: &mut Engine,
    start: Term,
    question: &Question,
    graph: &Graph<usize>,
    holds: bool,
) -> Outcome<(logic::Reason, Option<Space>)> {
    let budget = &engine.budget.clone();
    let matches = |engine: &Engine, &step: &usize, label: Label| {
        question.allows(step, label, &engine.actions)
    };
    if question.formula.is_bounded() {
        return Ok((logic::reason_lazily(graph, engine, State(start.0), &matches, budget)?, None));
    }
    let search = engine.deepen([start], |engine, [space]| {
        let matches = |step: &usize, label: Label| matches(engine, step, label);
        let solution = Solution::with_strategy(graph, &space.lts, &matches, holds, budget)?;
        if solution.verdict() != holds {
            return Ok(None);
        }
        let reason = logic::reason(graph, &solution, State::INITIAL, holds, budget)?;
        Ok(Some((reason, Some(space.clone()))))
    });
    Ok(search?.answer?)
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

struct Teller<'a> {
    engine: &'a mut Engine,
    wording: Wording<'a>,
    space: Option<Space>,
    start: Term,
    holds: bool,
    /// From the start to the reason that is being told.
    way: Vec<Step>,
    branches: Vec<Path>,
}

impl Teller<'_> {
    fn term(&mut self, state: State) -> Term {
        self.space.as_ref().map_or(Term(state.0), |space| self.engine.term_at(space, state))
    }

    fn follow(&mut self, edges: &[Edge]) {
        for edge in edges {
            let target = self.term(edge.target);
            self.way.push(Step { label: edge.label, target });
        }
    }

    fn actions(&self, edges: &[Edge]) -> Vec<String> {
        edges.iter().map(|edge| print::action(self.engine, edge.label)).collect()
    }

    fn loop_start(&self, ground: &logic::Ground) -> Option<usize> {
        match ground {
            logic::Ground::Cycle(cycle) if cycle.steps > 0 => Some(self.way.len() - cycle.steps),
            _ => None,
        }
    }

    fn reason(&mut self, reason: &logic::Reason) -> Outcome<Reason> {
        let outside = self.way.len();
        let branches = self.branches.len();
        self.follow(&reason.lead);
        let gate = reason.place.gate;
        let state = self.term(reason.place.state);
        let ground = self.ground(&reason.ground, gate, state)?;
        if self.branches.len() == branches {
            self.note_branch(&reason.ground)?;
        }
        self.way.truncate(outside);
        let formula = match ground {
            Ground::Loop { .. } => self.wording.fixpoint(gate).variable,
            _ => self.wording.formula(gate),
        };
        Ok(Reason {
            lead: self.actions(&reason.lead),
            state: named(self.engine, state),
            formula,
            holds: self.holds == self.wording.graph.is_positive(gate),
            ground,
        })
    }

    /// At the end of a run, where `true` and `false` need no reason.
    fn sequel(&mut self, reason: &logic::Reason) -> Outcome<Option<Reason>> {
        let told = self.reason(reason)?;
        Ok((reason.ground != logic::Ground::Constant).then_some(told))
    }

    fn ground(&mut self, ground: &logic::Ground, gate: usize, state: Term) -> Outcome<Ground> {
        Ok(match ground {
            logic::Ground::Constant => Ground::Constant,
            logic::Ground::Termination => Ground::Termination,
            logic::Ground::Run(run) => {
                self.follow(&run.edges);
                let then = self.sequel(&run.then)?.map(Box::new);
                Ground::Run { actions: self.actions(&run.edges), then }
            }
            logic::Ground::Parts(cases) => Ground::Parts(self.cases(cases)?),
            logic::Ground::Ends(cases) => {
                let (paths, _) = self.wording.graph.stretch(gate).expect("paths begin there");
                let is_step = matches!(paths, Regular::Step(_));
                let paths = paths.text(&|&step| self.wording.question.step_text(step));
                match cases.count {
                    Some(0) if is_step => {
                        Ground::NoStep { step: paths, abilities: abilities(self.engine, state)? }
                    }
                    Some(0) => Ground::NoPath { paths },
                    _ => Ground::Ends { paths, cases: self.cases(cases)? },
                }
            }
            logic::Ground::Cycle(cycle) => {
                Ground::Loop { steps: cycle.steps, fixpoint: self.wording.fixpoint(cycle.fixpoint) }
            }
            logic::Ground::Above => Ground::Above,
            logic::Ground::Untold => Ground::Untold,
        })
    }

    fn cases(&mut self, cases: &logic::Cases) -> Outcome<Cases> {
        let shown = cases.shown.iter().map(|case| self.reason(case)).collect::<Outcome<_>>()?;
        Ok(Cases { shown, count: cases.count })
    }

    fn note_branch(&mut self, end: &logic::Ground) -> Outcome<()> {
        let is_new = self.branches.iter().all(|branch| !branch.whole.starts_with(&self.way));
        if is_new && (1..=MAX_BRANCH).contains(&self.way.len()) {
            let loop_start = self.loop_start(end);
            let path = unworded_path(self.engine, self.start, &self.way)?;
            self.branches.push(Path { loop_start, ..path });
        }
        Ok(())
    }
}
