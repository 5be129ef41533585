//! A reason, with the user's names.

use super::{Wording, abilities, confirmed_gate, loop_start, opening, untold};
use crate::engine::decide::formulas::Question;
use crate::engine::process::{Step, Term};
use crate::engine::{Engine, Space, print};
use crate::language::syntax::Outcome;
use crate::session::answer::formulas::{Cases, FormulaEvidence, Ground, Reason};
use crate::session::answer::paths::Path;
use crate::session::evidence::{named, path, unworded_path};
use crate::systems::logic::{self, Regular};
use crate::systems::lts::{Edge, State};

/// A longer branch of a reason is not offered as a path.
const MAX_BRANCH: usize = 1_000;

/// The states of the reason are those of `space`; without one, they are terms.
pub fn tell(
    engine: &mut Engine,
    question: &Question,
    space: Option<Space>,
    reason: &logic::Reason,
    holds: bool,
) -> Outcome<FormulaEvidence> {
    let wording = Wording { graph: &question.graph(), question };
    let (edges, last) = opening(reason);
    let actions = Vec::from_iter(edges.iter().map(|edge| edge.label));
    let loop_start = loop_start(edges.len(), &last.ground);
    if confirmed_gate(engine, wording, holds, &actions, loop_start, last)?.is_none() {
        return Ok(untold(holds));
    }
    let start = space.as_ref().map_or(Term(reason.place.state.0), |space| space.root);
    let mut teller = Teller { engine, wording, space, start, holds, way: vec![], branches: vec![] };
    let (path, reason) = match &reason.ground {
        logic::Ground::Run(run) => {
            teller.follow(&run.edges);
            let path = path(teller.engine, start, &teller.way, loop_start)?;
            let reason = teller.sequel(&run.then)?;
            teller.branches.retain(|branch| branch.length > path.length);
            (Some(path), reason)
        }
        _ => (None, Some(teller.reason(reason)?)),
    };
    let (branches, has_data) = (teller.branches, question.has_data());
    Ok(FormulaEvidence { path, reason, branches, has_data, ..untold(holds) })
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
        let Some(space) = &self.space else { return Term(state.0) };
        self.engine.explorer().term_at(space, state)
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
        Ok((!matches!(told.ground, Ground::Constant)).then_some(told))
    }

    fn ground(&mut self, ground: &logic::Ground, gate: usize, state: Term) -> Outcome<Ground> {
        Ok(match ground {
            logic::Ground::Constant => self.wording.condition(gate).unwrap_or(Ground::Constant),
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
            let loop_start = loop_start(self.way.len(), end);
            let path = unworded_path(self.engine, self.start, &self.way)?;
            self.branches.push(Path { loop_start, ..path });
        }
        Ok(())
    }
}
