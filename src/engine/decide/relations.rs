//! Whether two states are related.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::budget::Limit;
use crate::engine::explore::Deepening;
use crate::engine::explore::{SHALLOW, shallowly};
use crate::engine::print::{self, Content};
use crate::engine::process::{Node, Term};
use crate::engine::semantics::systems::NAME_LIMIT;
use crate::engine::{Decider, Explorer, Model, Space};
use crate::language::syntax::Outcome;
use crate::systems::equivalence::{self, Explored, Method, Relation};
use crate::systems::lts::State;

/// From this bound on, `within` first tries to do without an unfolding.
const DEEP: u32 = 100;

#[derive(Clone, Copy)]
pub struct Decision {
    pub verdict: Result<bool, Limit>,
    /// What was compared in the end.
    pub compared: [Term; 2],
    pub basis: Basis,
    /// How far these were explored.
    pub cap: usize,
}

/// What the compared systems are to the given ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Basis {
    Given,
    /// Networks were reduced in parts.
    Reduced,
    /// They have the behaviour within a bound, but not the shape.
    Behaviour,
    /// They have the shape within a bound.
    Cut,
}

/// A row of `compare`.
pub struct Judgement {
    pub relation: Relation,
    pub verdict: Result<bool, Limit>,
    /// Of a preorder: with the states exchanged.
    pub converse: Option<Result<bool, Limit>>,
}

impl Decider<'_> {
    pub fn decide(&mut self, relation: Relation, states: [Term; 2]) -> Outcome<Decision> {
        let key = (relation, states, self.budget.max_states);
        if let Some(&decision) = self.decisions.relations.get(&key) {
            return Ok(decision);
        }
        let decision = match self.bound(states) {
            Some((depth, whole))
                if relation.method() == Method::Isomorphism && states[0] != states[1] =>
            {
                self.decide_on_cuts(relation, states, depth, whole)?
            }
            _ => self.decide_by_exploring(relation, states)?,
        };
        if matches!(decision.verdict, Ok(_) | Err(Limit::States(_) | Limit::Fixed { .. })) {
            self.decisions.relations.insert(key, decision);
        }
        Ok(decision)
    }

    /// The N of `within N`, and the states without it.
    fn bound(&self, states: [Term; 2]) -> Option<(u32, [Term; 2])> {
        match states.map(|state| self.terms.node(state)) {
            [Node::Within(depth, left), Node::Within(_, right)] => Some((depth, [left, right])),
            _ => None,
        }
    }

    fn decide_by_exploring(&mut self, relation: Relation, states: [Term; 2]) -> Outcome<Decision> {
        let mut attempt = |explorer: &mut Explorer, [left, right]: &[Space; 2]| {
            if left.root == right.root {
                return Ok(Some(true));
            }
            let [left, right] = [left, right].map(|space| explorer.as_compared(relation, space));
            Ok(equivalence::decide(relation, &left.lts, &right.lts, &explorer.budget)?)
        };
        let mut first =
            |explorer: &mut Explorer, spaces: &[Space; 2]| match attempt(explorer, spaces)? {
                None => explorer.decide_unbounded(relation, spaces),
                verdict => Ok(verdict),
            };
        let given = |search: Deepening<bool>| Decision {
            verdict: search.answer,
            compared: states,
            basis: Basis::Given,
            cap: search.cap,
        };
        let search = self.explorer().deepen_between(0, SHALLOW, states, &mut first)?;
        if !matches!(search.answer, Err(Limit::States(_))) || search.cap >= self.budget.max_states {
            return Ok(given(search));
        }
        let is_deep = self.bound(states).is_some_and(|(depth, _)| depth >= DEEP);
        if is_deep && self.are_related_when_cut(relation, states) {
            return Ok(given(Deepening { answer: Ok(true), ..search }));
        }
        if !self.explorer().is_large(states[0], relation)?
            && !self.explorer().is_large(states[1], relation)?
        {
            return Ok(given(self.explorer().deepen_between(
                SHALLOW,
                usize::MAX,
                states,
                &mut attempt,
            )?));
        }
        let mut reduced = None;
        let congruence = if relation.is_about_traces() {
            self.note(print::Event::RacedOnTraces);
            Some(Relation::Trace)
        } else {
            relation.congruence()
        };
        let search =
            self.explorer().race(states, search, &mut attempt.clone(), |explorer, pace| {
                let mut compared = states;
                for state in &mut compared {
                    if let Some(congruence) = congruence
                        && explorer.is_large(*state, relation)?
                    {
                        *state = explorer.reduced(*state, congruence, pace)?;
                    }
                }
                if compared == states || pace.is_overtaken(explorer) {
                    return Ok(None);
                }
                let Deepening { answer, cap } =
                    explorer.deepen_between(SHALLOW, usize::MAX, compared, &mut attempt)?;
                reduced = Some(Decision { verdict: answer, compared, basis: Basis::Reduced, cap });
                Ok(answer.ok())
            })?;
        Ok(match reduced {
            Some(decision) if decision.verdict.is_ok() || search.answer.is_err() => decision,
            _ => given(search),
        })
    }

    /// Isomorphism within a bound. An unfolding would not do: it copies a state that is reached at
    /// several depths, unless that state is √.
    fn decide_on_cuts(
        &mut self,
        relation: Relation,
        states: [Term; 2],
        depth: u32,
        [left, right]: [Term; 2],
    ) -> Outcome<Decision> {
        let strong = shallowly(self, |decider| decider.decide(Relation::Strong, states))?;
        let behaviour = Decision { basis: Basis::Behaviour, ..strong };
        if strong.verdict == Ok(false) {
            return Ok(behaviour);
        }
        match self.cut(left, depth).and_then(|left| Ok([left, self.cut(right, depth)?])) {
            Ok(cuts) => {
                Ok(Decision { basis: Basis::Cut, ..self.decide_by_exploring(relation, cuts)? })
            }
            Err(fault) => Ok(Decision { verdict: Err(fault.limit().ok_or(fault)?), ..behaviour }),
        }
    }

    fn cut(&mut self, root: Term, depth: u32) -> Outcome<Term> {
        let budget = self.budget.clone();
        let (lts, terms) = equivalence::cut(&mut self.semantics(), State(root.0), depth, &budget)?;
        let describe =
            move |_: &mut Explorer, state: State| Content::State(Term(terms[state.index()].0));
        let name = print::exact(self, root, NAME_LIMIT);
        Ok(self.add_system(name, Model::Graph(Rc::new(lts), Rc::new(describe)), false))
    }

    /// A short way to "true" for `within`, where an unfolding would hold each state once for every
    /// depth. Cuts that are related are so within the bound too.
    pub fn are_related_when_cut(&mut self, relation: Relation, states: [Term; 2]) -> bool {
        let Some((depth, whole)) = self.bound(states) else { return false };
        let search = self.explorer().deepen(whole, |explorer, [left, right]| {
            let budget = &explorer.budget;
            let cut = |space: &Space| {
                equivalence::cut(Explored(&space.lts), State::INITIAL, depth, budget)
            };
            Ok(equivalence::decide(relation, &cut(left)?.0, &cut(right)?.0, budget)?)
        });
        // A fault may lie beyond the bound, where it does not count; the unfolding will tell.
        search.is_ok_and(|search| search.answer == Ok(true))
    }

    /// The relations come finest first. What one that holds implies is not decided again.
    pub fn compare(
        &mut self,
        relations: &[Relation],
        [left, right]: [Term; 2],
    ) -> Outcome<Vec<Judgement>> {
        let strong = self.decide(Relation::Strong, [left, right])?.verdict;
        let mut implied = FxHashSet::default();
        let mut judge = |relation: Relation, states: [Term; 2]| -> Outcome<Result<bool, Limit>> {
            let verdict = if implied.contains(&(relation, states)) {
                Ok(true)
            } else if let Err(Limit::Memory(_)) = strong {
                // Each further relation would only fill the memory again.
                shallowly(self, |decider| decider.decide(relation, states))?.verdict.or(strong)
            } else {
                self.decide(relation, states)?.verdict
            };
            for &coarser in relation.implies().iter().filter(|_| verdict == Ok(true)) {
                implied.insert((coarser, states));
                implied.extend((!relation.is_preorder()).then_some((coarser, [right, left])));
            }
            Ok(verdict)
        };
        let row = |relation: Relation| {
            let verdict = judge(relation, [left, right])?;
            let converse = relation.is_preorder().then(|| judge(relation, [right, left]));
            Ok(Judgement { relation, verdict, converse: converse.transpose()? })
        };
        relations.iter().copied().map(row).collect()
    }
}
