//! Why two states are not related.

use super::sides::{Sides, deed};
use super::story::story;
use crate::base::budget::Limit;
use crate::engine::decide::Basis;
use crate::engine::decide::traces::Followed;
use crate::engine::print::Event;
use crate::engine::process::Term;
use crate::engine::{Engine, print};
use crate::language::syntax::Outcome;
use crate::session::answer::claims::{Difference, Reason, Shape, Share, Surplus};
use crate::session::evidence::{actions, path};
use crate::systems::equivalence::evidence::{Operands, refute, shape, traces};
use crate::systems::equivalence::{self, Arena, Excess, Method, Observed, Relation, Rules};
use crate::systems::lts::{Edge, Goal, Label, Lts};

/// `None` unless exploring has shown that the two are not related.
pub fn difference(
    engine: &mut Engine,
    relation: Relation,
    states: [Term; 2],
) -> Outcome<Option<Difference>> {
    let decision = engine.decider().decide(relation, states)?;
    if decision.verdict != Ok(false)
        || engine.explorer().argument_for_relation(relation, states).is_some()
    {
        return Ok(None);
    }
    let spaces = engine.explorer().beginnings(decision.compared, decision.cap)?;
    let spaces = spaces.map(|space| engine.explorer().as_compared(relation, &space));
    let sides = &mut Sides { engine, spaces: spaces.each_ref() };
    let mut difference = sides.difference(relation, decision.basis)?;
    if decision.basis == Basis::Reduced && relation.is_about_traces() {
        engine.note(Event::RacedOnTraces);
        tell_on_networks(engine, &mut difference, states)?;
    }
    Ok(Some(difference))
}

/// A state of a network that was reduced by traces stands for a set of states. So the paths are
/// sought again in the networks themselves, and one final state does not speak for all.
fn tell_on_networks(
    engine: &mut Engine,
    difference: &mut Difference,
    states: [Term; 2],
) -> Outcome<()> {
    let Reason::Trace { side, surplus, .. } = &mut difference.reason else { return Ok(()) };
    let terminates = matches!(surplus, Surplus::Termination { .. } | Surplus::Word { .. });
    if let Surplus::Trace { instead } = surplus
        && instead.terminated == Share::All
    {
        instead.terminated = Share::Some;
    }
    for (index, reduced) in std::mem::take(&mut difference.paths).into_iter().enumerate() {
        let labels = reduced.whole.iter().map(|step| step.label);
        let trace = Vec::from_iter(labels.filter(|label| !label.is_tau()));
        let ends = terminates && index == *side as usize;
        let goal = if ends { Goal::FinalState } else { Goal::AnyState };
        match engine.decider().follow(states[index], &trace, goal) {
            Ok(Followed::Path(steps)) => {
                difference.paths.push(path(engine, states[index], &steps, None)?)
            }
            Err(fault) if fault.limit().is_none_or(Limit::ends_statement) => return Err(fault),
            // The trace is evidence enough.
            _ => {
                difference.paths.clear();
                break;
            }
        }
    }
    Ok(())
}

/// Where the verdict is unknown: an N for which the two are related `within N`.
pub fn agreement(
    engine: &mut Engine,
    relation: Relation,
    states: [Term; 2],
) -> Outcome<Option<usize>> {
    let decision = engine.decider().decide(relation, states)?;
    if decision.verdict.is_ok() {
        return Ok(None);
    }
    let [left, right] = engine.explorer().beginnings(decision.compared, decision.cap)?;
    Ok(equivalence::agreement_depth(relation, &left.lts, &right.lts, &engine.budget)?)
}

type Found = (Reason, [Vec<Edge>; 2]);

impl Sides<'_> {
    /// For two explored parts of which [`equivalence::decide`] said `Some(false)`.
    pub fn difference(&mut self, relation: Relation, basis: Basis) -> Outcome<Difference> {
        let of_shape = |shape| Difference {
            reason: Reason::Shape { shape },
            paths: Vec::new(),
            is_reduced: false,
        };
        let systems = self.spaces.map(|space| &*space.lts);
        let is_about_shape = relation.method() == Method::Isomorphism && basis != Basis::Behaviour;
        if is_about_shape && let Some(shape) = self.unequal_count(systems) {
            return Ok(of_shape(shape));
        } else if basis == Basis::Cut {
            // What a cut can do beyond the bound says nothing about the system.
            return Ok(of_shape(Shape::NoBijection));
        }
        let budget = self.engine.budget.clone();
        let arena = Arena::new(systems[0], systems[1], &budget)?;
        let is_reduced = basis == Basis::Reduced;
        let operands = if is_reduced { Operands::Reduced } else { Operands::Given };
        let found = match relation.method().game() {
            Ok(rules) => self.by_game(relation, rules, &arena, operands)?,
            Err(observed) => self.by_traces(relation, observed, &arena)?,
        };
        match found {
            Some((reason, paths)) => {
                Ok(Difference { reason, paths: self.paths(&paths)?, is_reduced })
            }
            None if is_about_shape => {
                Ok(of_shape(shape::unequal_lookalikes(&arena, |it| self.state(&arena, it))?))
            }
            None => Err(Limit::States(budget.max_states).into()),
        }
    }

    fn unequal_count(&self, [left, right]: [&Lts; 2]) -> Option<Shape> {
        if !left.is_complete() || !right.is_complete() {
            let than = left.state_count().min(right.state_count());
            return Some(Shape::Larger { side: equivalence::has_outgrown(left, right)?, than });
        }
        shape::unequal_count([left, right], |label| print::action(self.engine, label))
    }

    fn by_game(
        &mut self,
        relation: Relation,
        rules: Rules,
        arena: &Arena,
        operands: Operands,
    ) -> Outcome<Option<Found>> {
        refute(relation, rules, arena, |refutation| {
            let action = |&label: &Label| print::action(self.engine, label);
            let reason = Reason::Game {
                ground: refutation.ground,
                first: refutation.first,
                formula: refutation.formula(operands)?.map(|formula| formula.text(&action)),
                depth: refutation.depth(),
                story: Box::new(story(self, &refutation.apart, &refutation.attack)?),
            };
            Ok((reason, refutation.apart.longest_play(&refutation.attack)?))
        })
    }

    fn by_traces(
        &mut self,
        relation: Relation,
        observed: Observed,
        arena: &Arena,
    ) -> Outcome<Option<Found>> {
        let Some(found) = traces::surplus(relation, observed, arena)? else { return Ok(None) };
        let word = found.trace.strip_suffix(&[Label::DONE]);
        let surplus = match found.excess {
            Excess::Divergence => Surplus::Divergence { state: self.state(arena, found.end) },
            Excess::Offer(_) if observed == Observed::CompletedTraces => {
                Surplus::Deadlock { state: self.state(arena, found.end) }
            }
            Excess::Offer(_) if observed == Observed::Readiness => {
                let mut offer = |state| self.abilities(arena, &[state], observed.silent());
                let abilities = Box::new(offer(found.end)?);
                let others =
                    found.unlike_rivals(arena).into_iter().map(offer).collect::<Outcome<_>>()?;
                Surplus::Ready { state: self.state(arena, found.end), abilities, others }
            }
            Excess::Offer(_) => Surplus::Refusal {
                state: self.state(arena, found.end),
                abilities: self.abilities(arena, &[found.end], observed.silent())?,
                refused: found.refused(arena).iter().map(|&one| deed(self.engine, one)).collect(),
            },
            Excess::Trace | Excess::Unexplored => {
                let instead = self.abilities(arena, &found.rivals, observed.silent())?;
                match word {
                    Some(_) if observed == Observed::Language => Surplus::Word { instead },
                    Some(_) => Surplus::Termination { instead },
                    None => Surplus::Trace { instead },
                }
            }
        };
        let trace = actions(self.engine, word.unwrap_or(&found.trace));
        let reason = Reason::Trace { side: found.side, trace, shared: found.shared, surplus };
        Ok(Some((reason, found.paths)))
    }
}
