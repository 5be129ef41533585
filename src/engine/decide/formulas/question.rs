//! A formula that is ready to be checked, and its value in the states of a system.

use std::rc::Rc;

use super::expansion::{Expander, Expansion};
use crate::base::budget::{Budget, Limit};
use crate::engine::process::Term;
use crate::engine::{Env, Evaluator, Explorer, Semantics};
use crate::language::data::Actions;
use crate::language::event::Event;
use crate::language::syntax::{Fault, Modal, Outcome};
use crate::systems::logic::{self, Arena, Evaluation, Formula, Graph, Pause, Place, Solution};
use crate::systems::lts::{Label, Lts, State};

/// If the data of the fixpoints take no more values whatever the system does, the formula is
/// evaluated in all states at once, as one without data is.
const FEW_INSTANCES: usize = 32;
/// The first try in an arena has so many pairs of a state and an instance, and each next one more.
const FIRST_PAIRS: usize = 1_000;
const GROWTH: usize = 8;
/// In a system that can be explored further, so many pairs for each state are enough for a try.
const PAIRS_PER_STATE: usize = 16;

/// A formula without names and weak modalities. Its steps are numbered.
#[derive(Clone)]
pub struct Question {
    pub formula: Rc<Formula<usize>>,
    pub(super) expansion: Expansion,
    /// Where the formula was last evaluated, if not in all states at once.
    arena: Option<Arena>,
    /// The first fault or limit that the game there has come to.
    obstacle: Option<Fault>,
}

impl Question {
    pub(super) fn of(evaluator: &mut Evaluator, written: &Modal, env: &Env) -> Outcome<Question> {
        let mut expansion = Expansion::default();
        let formula = Rc::new(Expander::new(evaluator, &mut expansion).whole(written, env)?);
        let mut next = 0;
        while next < expansion.equations.count() && expansion.equations.count() <= FEW_INSTANCES {
            match expansion.body(evaluator, next) {
                Err(fault) if !expansion.equations.is_faulty(next) => return Err(fault),
                _ => next += 1,
            }
        }
        Ok(Question { formula, expansion, arena: None, obstacle: None })
    }

    pub fn has_data(&self) -> bool {
        self.expansion.equations.count() > 0
    }

    /// Then it is solved like a formula without data, and needs no arena.
    pub fn has_few_instances(&self) -> bool {
        let equations = &self.expansion.equations;
        equations.count() <= FEW_INSTANCES && equations.are_all_written()
    }

    /// With the instances that are known so far.
    pub fn graph(&self) -> Graph<'_, usize> {
        let mut graph = Graph::of(&self.formula);
        self.expansion.equations.bodies().for_each(|(number, body)| graph.define(number, body));
        graph
    }

    /// The value of a gate that [`Graph::is_bounded`], by the transition rules.
    pub fn holds_at(
        &self,
        semantics: &mut Semantics,
        state: Term,
        graph: &Graph<usize>,
        gate: usize,
    ) -> Outcome<bool> {
        let matches = |semantics: &Semantics, &step: &usize, label: Label| {
            self.allows(step, label, &semantics.actions)
        };
        let (place, budget) = (Place { gate, state: State(state.0) }, semantics.budget.clone());
        logic::holds_lazily(graph, semantics, place, &matches, &budget)
    }

    pub fn allows(&self, step: usize, label: Label, actions: &Actions) -> bool {
        self.expansion.steps[step].set.allows(label, actions)
    }

    pub fn step_text(&self, step: usize) -> String {
        self.expansion.steps[step].text.clone()
    }

    /// Whether each of the first `count` states satisfies the formula. `None` where that depends on
    /// the frontier, or on an [obstacle](Question::why_open).
    pub fn verdicts(
        &mut self,
        explorer: &mut Explorer,
        lts: &Lts,
        count: usize,
    ) -> Outcome<Vec<Option<bool>>> {
        let budget = &explorer.budget.clone();
        if self.has_few_instances() {
            self.arena = None;
            let graph = &self.graph();
            let matches = |&step: &usize, label: Label| self.allows(step, label, &explorer.actions);
            let solve =
                |expected: bool| Solution::solved(graph, lts, &matches, !expected, None, budget);
            return Ok(bounds(graph.root, count, lts.is_complete(), solve)?);
        }
        let mut verdicts = Vec::new();
        self.play_out(explorer, lts, None, count, |graph, arena| {
            let solve = |expected: bool| arena.solve(graph, !expected, budget);
            verdicts = bounds(graph.root, count, arena.is_whole(), solve)?;
            Ok(!verdicts.contains(&None))
        })?;
        Ok(verdicts)
    }

    /// Makes [`Question::evaluation`] know every place that a game in this complete system can reach.
    pub fn prepare_game(&mut self, explorer: &mut Explorer, lts: &Lts) -> Outcome<()> {
        match self.has_few_instances() {
            true => Ok(()),
            false => self.whole_arena(explorer, lts, None, 1).map(drop),
        }
    }

    /// All that can be reached from a gate, or the root, in the first `count` states of a complete system.
    pub fn whole_arena(
        &mut self,
        explorer: &mut Explorer,
        lts: &Lts,
        gate: Option<usize>,
        count: usize,
    ) -> Outcome<(Graph<'_, usize>, &Arena)> {
        self.play_out(explorer, lts, gate, count, |_, _| Ok(false))?;
        match &self.arena {
            Some(arena) if arena.is_whole() => Ok((self.graph(), arena)),
            _ => Err(self.why_open(explorer, Limit::States(explorer.budget.max_states))),
        }
    }

    /// With the winner's choices, in the system that the question was last asked of. Whatever depends
    /// on the frontier counts against `expected`.
    pub fn evaluation<'a>(
        &'a self,
        graph: &'a Graph<'a, usize>,
        lts: &'a Lts,
        actions: &Actions,
        expected: bool,
        budget: &'a Budget,
    ) -> Result<Box<dyn Evaluation + 'a>, Limit> {
        let matches = |&step: &usize, label: Label| self.allows(step, label, actions);
        Ok(match &self.arena {
            Some(arena) => Box::new(arena.solve(graph, !expected, budget)?),
            None => Box::new(Solution::with_strategy(graph, lts, &matches, expected, budget)?),
        })
    }

    /// Why there is no verdict, if exploration has ended at this limit.
    pub fn why_open(&self, explorer: &mut Explorer, limit: Limit) -> Fault {
        let obstacle = self.obstacle.clone().filter(|_| !limit.ends_statement());
        let fault = obstacle.unwrap_or(limit.into());
        let equations = &self.expansion.equations;
        if fault.limit().is_some_and(|limit| !limit.ends_statement())
            && equations.count() > FEW_INSTANCES
            && let Some(warning) = equations.growth(&mut explorer.evaluator())
        {
            explorer.warn(warning);
        }
        fault
    }

    pub(super) fn forget_arena(&mut self) {
        self.expansion.has_gaps |= self.arena.take().is_some_and(|arena| !arena.is_whole());
    }

    /// Grows an arena in ever larger stages, until one `is_enough` or it can grow no further.
    fn play_out(
        &mut self,
        explorer: &mut Explorer,
        lts: &Lts,
        gate: Option<usize>,
        count: usize,
        mut is_enough: impl FnMut(&Graph<usize>, &Arena) -> Result<bool, Limit>,
    ) -> Outcome<()> {
        let Question { formula, expansion, obstacle, .. } = self;
        (self.arena, *obstacle) = (None, None);
        let bodies = typed_arena::Arena::<Rc<Formula<usize>>>::new();
        let mut graph = Graph::of(formula);
        for (number, body) in expansion.equations.bodies() {
            graph.define(number, bodies.alloc(body.clone()));
        }
        let mut arena = Arena::new(gate.unwrap_or(graph.root), count);
        let budget = &explorer.budget.clone();
        let most = match lts.is_complete() {
            true => budget.max_states,
            false => budget.max_states.min(lts.state_count().saturating_mul(PAIRS_PER_STATE)),
        };
        let mut stage = FIRST_PAIRS.max(count).min(most);
        loop {
            let matches =
                |&step: &usize, label| expansion.steps[step].set.allows(label, &explorer.actions);
            let is_last = match arena.grow(&graph, lts, &matches, stage, budget)? {
                Pause::Needs(number) => match expansion.body(&mut explorer.evaluator(), number) {
                    Ok(body) => {
                        graph.define(number, bodies.alloc(body));
                        continue;
                    }
                    Err(fault) if expansion.equations.is_faulty(number) => {
                        obstacle.get_or_insert(fault);
                        continue;
                    }
                    Err(fault) if matches!(fault.limit(), Some(Limit::Fixed { .. })) => {
                        obstacle.get_or_insert(fault);
                        true
                    }
                    Err(fault) => return Err(fault),
                },
                Pause::Full => stage == most,
                Pause::Finished => true,
            };
            if is_enough(&graph, &arena)? || is_last {
                if is_last && lts.is_complete() && !arena.is_whole() {
                    explorer.note(Event::OnlyDataWereOpen);
                }
                self.arena = Some(arena);
                return Ok(());
            }
            stage = stage.saturating_mul(GROWTH).min(most);
        }
    }
}

/// `solve` counts what is not known against the value that it is given.
fn bounds<E: Evaluation>(
    gate: usize,
    count: usize,
    is_exact: bool,
    solve: impl Fn(bool) -> Result<E, Limit>,
) -> Result<Vec<Option<bool>>, Limit> {
    let mut verdicts = vec![None; count];
    for expected in [true, false] {
        if verdicts.contains(&None) {
            let evaluation = solve(expected)?;
            for (state, verdict) in verdicts.iter_mut().enumerate().filter(|it| it.1.is_none()) {
                let value = evaluation.value(Place { gate, state: State::at(state) });
                *verdict = value.filter(|&value| is_exact || value == expected);
            }
        }
    }
    Ok(verdicts)
}
