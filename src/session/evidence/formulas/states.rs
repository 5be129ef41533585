//! The states that satisfy a formula, and the rounds by which a fixpoint finds its states.

use rustc_hash::FxHashMap;

use super::MAX_TEXT;
use crate::base::budget::Limit;
use crate::base::markup::cut;
use crate::engine::decide::formulas::Question;
use crate::engine::process::Term;
use crate::engine::{Engine, Env, Space};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome, on_one_line};
use crate::session::answer::Verdict;
use crate::session::answer::formulas::{Approximant, Approximants, Satisfiers, SomeStates};
use crate::session::evidence::named;
use crate::systems::logic::Gate;
use crate::systems::lts::{Frontier, State};

/// Of an infinite system, so many states are explored.
const GLIMPSE: usize = 2_000;
/// A round names so many of the states that it adds or removes.
const NAMED_IN_A_ROUND: usize = 5;

/// The verdicts in the first states of a system.
pub struct Survey {
    pub space: Space,
    verdicts: Vec<Option<bool>>,
    /// What leaves some of them unknown, or some states out.
    limit: Option<Limit>,
}

impl Survey {
    pub fn of(engine: &mut Engine, claim: &Expr, most: usize) -> Outcome<Survey> {
        let (root, mut question) = engine.decider().question(claim, &mut Env::default())?;
        let is_endless = engine.explorer().endless(root)?.is_some();
        let [space] = match is_endless {
            true => engine.explorer().beginnings([root], GLIMPSE)?,
            false => [engine.explorer().explore(root, usize::MAX)?],
        };
        // Near the frontier, little is known.
        let count = space.lts.state_count().div_ceil(if space.stop.is_some() { 2 } else { 1 });
        let verdicts = question.verdicts(&mut engine.explorer(), &space.lts, count.min(most))?;
        engine.decider().warn_of_misnamed_actions(root, &question, Some(&claim.span));
        let mut limit = if is_endless { Some(Limit::Infinite) } else { space.stop };
        if verdicts.contains(&None) {
            let last = limit.unwrap_or(Limit::States(engine.budget.max_states));
            let fault = question.why_open(&mut engine.explorer(), last);
            limit = Some(fault.limit().ok_or(fault)?);
        }
        Ok(Survey { space, verdicts, limit })
    }

    pub fn by_term(&self, engine: &mut Engine) -> FxHashMap<Term, bool> {
        let known = self.space.lts.states().zip(&self.verdicts);
        let term = |(state, holds): (State, &Option<bool>)| {
            Some((engine.explorer().term_at(&self.space, state), (*holds)?))
        };
        known.filter_map(term).collect()
    }
}

/// The two sides of `p |= F`, as they were written.
pub fn sides(claim: &Expr) -> Option<(&Expr, String)> {
    let ExprKind::Satisfies { process, formula, .. } = &claim.kind else { return None };
    Some((process, cut(on_one_line(formula.span.text(), |_, _| None), MAX_TEXT)))
}

fn some_states(
    engine: &mut Engine,
    space: &Space,
    states: impl Iterator<Item = usize> + Clone,
    most: usize,
) -> SomeStates {
    let first = states.clone().take(most).map(|state| {
        let term = engine.explorer().term_at(space, State::at(state));
        named(engine, term)
    });
    SomeStates { first: first.collect(), count: states.count() }
}

pub fn satisfiers(
    engine: &mut Engine,
    claim: &Expr,
    formula: String,
    max_lines: usize,
) -> Outcome<Satisfiers> {
    let Survey { space, verdicts, limit } = Survey::of(engine, claim, usize::MAX)?;
    let satisfying = (0..verdicts.len()).filter(|&state| verdicts[state] == Some(true));
    Ok(Satisfiers {
        formula,
        verdict: Verdict::if_known(verdicts[0]),
        satisfying: some_states(engine, &space, satisfying, max_lines),
        states: verdicts.len(),
        unknown: verdicts.iter().filter(|verdict| verdict.is_none()).count(),
        is_complete: space.stop.is_none(),
        limit,
    })
}

/// The first fixpoint that has a variable, or else the first `*`. It lies inside no other variable's.
fn outermost_fixpoint(question: &Question) -> Option<usize> {
    let graph = question.graph();
    let mut gates = Frontier::<usize>::new([graph.root]);
    let mut star = None;
    while let Some((_, gate)) = gates.visit() {
        match &graph.gates[gate] {
            Gate::Open(_) | Gate::Fixpoint { variable: Some(_), .. } => return Some(gate),
            other => {
                star = star.or(other.sign().map(|_| gate));
                gates.extend(other.children().iter().copied());
            }
        }
    }
    star
}

pub fn approximants(
    engine: &mut Engine,
    claim: &Expr,
    process: &Expr,
    max_lines: usize,
) -> Outcome<Approximants> {
    let (root, mut question) = engine.decider().question(claim, &mut Env::default())?;
    let Some(gate) = outermost_fixpoint(&question) else {
        return Diagnostic::new(
            "this formula needs no rounds: it has no `mu`, `nu` or `*` that matters",
        )
        .at(&claim.span)
        .help("`table p |= F` lists the states that satisfy it")
        .fail();
    };
    let space = engine.explorer().whole(root)?;
    let (count, budget) = (space.lts.state_count(), engine.budget.clone());
    let Some(holds) = question.verdicts(&mut engine.explorer(), &space.lts, 1)?[0] else {
        return Err(question.why_open(&mut engine.explorer(), Limit::States(budget.max_states)));
    };
    engine.decider().warn_of_misnamed_actions(root, &question, Some(&claim.span));
    let (graph, arena) =
        question.whole_arena(&mut engine.explorer(), &space.lts, Some(gate), count)?;
    let (mut sets, is_reached) = arena.approximants(&graph, count, max_lines, &budget)?;
    // Under `not`, the gate stands for the states that fail the fixpoint.
    if !graph.is_positive(gate) {
        for set in &mut sets {
            set.grow(count);
            set.toggle_range(..);
        }
    }
    let mut rounds = Vec::new();
    for pair in sets.windows(2) {
        let mut changed = Vec::from_iter(pair[0].symmetric_difference(&pair[1]));
        changed.sort_unstable();
        let terms = changed.iter().take_while(|&&state| state < GLIMPSE);
        rounds.push(Approximant {
            terms: terms.map(|&it| engine.explorer().term_at(&space, State::at(it))).collect(),
            changed: some_states(engine, &space, changed.into_iter(), NAMED_IN_A_ROUND),
            states: pair[1].count_ones(..),
        });
    }
    let wording = super::Wording { graph: &question.graph(), question: &question };
    Ok(Approximants {
        process: process.span.text().to_string(),
        root: named(engine, space.root),
        is_whole_formula: gate == wording.graph.root && wording.graph.is_positive(gate),
        fixpoint: wording.fixpoint(gate),
        formula: wording.formula(gate),
        states: count,
        rounds,
        is_reached,
        holds,
    })
}
