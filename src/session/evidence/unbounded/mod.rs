//! Arguments about infinite systems, with the user's names.

mod notation;

use super::named;
use crate::engine::explore::infinite::{self, THOROUGH, relation_of, sufficient};
use crate::engine::process::Term;
use crate::engine::symbolic::{
    Claim, Comparison, Gap, Halt, Judgement, Machine, Obstacle, Reasoned, Shape, Substitution,
    is_infinite_relation, judge,
};
use crate::engine::{Engine, Env};
use crate::language::syntax::{Expr, Outcome};
use crate::session::answer::NamedState;
use crate::session::answer::claims::{Ability, Breach};
use crate::session::answer::unbounded::{Argument, ForAllValues};
use crate::systems::equivalence::{Property, Relation, verify};
use notation::Notation;

/// The rounds of a pump whose states are shown.
const ROUNDS: i64 = 3;
/// Of the ways to answer a step.
const MAX_WAYS: usize = 5;

/// If the verdict on this relation rests on symbolic reasoning.
pub fn of_relation(engine: &mut Engine, relation: Relation, states: [Term; 2]) -> Option<Argument> {
    let argument = engine.explorer().argument_for_relation(relation, states)?;
    described(engine, &argument)
}

/// If the verdict on this property rests on symbolic reasoning.
pub fn of_property(engine: &mut Engine, property: Property, state: Term) -> Option<Argument> {
    let argument = engine.explorer().argument_for_property(property, state)?;
    described(engine, &argument)
}

/// Why there are infinitely many states, if that can be shown.
pub fn endless(engine: &mut Engine, state: Term) -> Outcome<Option<Argument>> {
    Ok(engine.explorer().endless(state)?.and_then(|argument| described(engine, &argument)))
}

fn described(engine: &mut Engine, argument: &infinite::Argument) -> Option<Argument> {
    let mut notation = Notation::new(Machine::new(engine.explorer(), usize::MAX));
    Some(match argument {
        infinite::Argument::Families(Claim::DeadlockFree, families) => {
            Argument::Invariant { sets: notation.sets(families).ok()? }
        }
        infinite::Argument::Families(claim, families) => Argument::Relation {
            relation: relation_of(*claim),
            sets: notation.sets(families).ok()?,
        },
        infinite::Argument::ContextFree { comparison, .. } => match comparison {
            Comparison::Equal(equations) => {
                let sides = |(symbol, product): &(Shape, Vec<Shape>)| {
                    [notation.shape(symbol), notation.sequence(product)]
                };
                Argument::Equations { equations: equations.iter().map(sides).collect() }
            }
            Comparison::Norms(norms) => Argument::Norms { norms: *norms },
            Comparison::Products(both) => {
                Argument::Primes { sequences: both.each_ref().map(|it| notation.sequence(it)) }
            }
        },
        infinite::Argument::Symbols(symbols) => {
            Argument::Symbols { symbols: symbols.iter().map(|it| notation.shape(it)).collect() }
        }
        infinite::Argument::Pump(pump) => {
            let after = |rounds: i64| Substitution::all(&pump.state, rounds).apply(&pump.state);
            Argument::Pump {
                prefix: pump.prefix.iter().map(|action| notation.shape(action)).collect(),
                cycle: pump.cycle.iter().map(|action| notation.shape(action)).collect(),
                states: (0..ROUNDS).flat_map(after).map(|state| notation.member(&state)).collect(),
            }
        }
    })
}

/// What `verify` makes of an infinite relation: a pair that fails, or else what holds for all values.
pub type Verification = Result<ForAllValues, Box<Breach>>;

/// `None` if no variable in `given` ranges over an infinite set.
pub fn verification(
    engine: &mut Engine,
    relation: Relation,
    operands: &[Expr; 2],
    given: &Expr,
) -> Outcome<Option<Verification>> {
    if !is_infinite_relation(&mut engine.explorer(), given) {
        return Ok(None);
    }
    let roots = engine.decider().sides(operands, None, &mut Env::default())?;
    let Some(claim) = sufficient(relation) else { return Ok(Some(Ok(ForAllValues::OtherKind))) };
    let machine = &mut Machine::new(engine.explorer(), THOROUGH);
    let outcome = judge(machine, claim, roots, given).and_then(|judgement| match judgement {
        Judgement::Holds => Ok(Ok(ForAllValues::Holds)),
        Judgement::StartMissing(start) => {
            Ok(Err(Box::new(Breach::NoRoots { pair: named_pair(machine, &start)? })))
        }
        // It may still be a relation of the coarser kind that was asked for.
        Judgement::Broken(_) if relation_of(claim) != relation => Ok(Ok(ForAllValues::OtherKind)),
        Judgement::Broken(gap) => Ok(Err(Box::new(breach(machine, &gap)?))),
    });
    Ok(Some(match outcome {
        Ok(verification) => verification,
        Err(Halt::Stopped(limit)) => return Err(limit.into()),
        Err(Halt::Spent | Halt::Split(_)) => Ok(ForAllValues::TooManyCases),
        Err(Halt::Stuck(obstacle)) => Ok(match obstacle {
            Obstacle::Error(fault) => return Err(fault),
            Obstacle::Unsupported(span) => {
                ForAllValues::Unsupported { expression: span.map(|span| span.text().to_string()) }
            }
            Obstacle::Distant { distance, .. } => ForAllValues::Distant { distance },
            Obstacle::TooLarge => ForAllValues::TooManyCases,
            Obstacle::Overflow => ForAllValues::Overflow,
            Obstacle::Undecided => ForAllValues::Undecided,
        }),
    }))
}

fn named_state(machine: &mut Machine, state: &Shape) -> Reasoned<NamedState> {
    let term = machine.term(state)?;
    let term = machine.explorer.semantics().normal(term).unwrap_or(term);
    Ok(named(&mut machine.explorer, term))
}

fn named_pair(machine: &mut Machine, pair: &Shape) -> Reasoned<[NamedState; 2]> {
    Ok([named_state(machine, &pair.parts()[0])?, named_state(machine, &pair.parts()[1])?])
}

fn breach(machine: &mut Machine, Gap { duty, needs, .. }: &Gap) -> Reasoned<Breach> {
    let clause = verify::clause(duty.side, duty.step.action.is_done());
    let deed = if duty.step.action.is_done() {
        Ability::Termination
    } else {
        let label = machine.label(&duty.step.action)?;
        Ability::Action(crate::engine::print::action(&machine.explorer, label))
    };
    let way = |pairs: &Vec<Shape>| pairs.iter().map(|pair| named_pair(machine, pair)).collect();
    let lacking = needs.iter().take(MAX_WAYS).map(way).collect::<Reasoned<_>>()?;
    Ok(Breach::Unanswered {
        pair: named_pair(machine, &duty.member)?,
        clause: (duty.claim != Claim::Rooted).then_some(clause),
        side: duty.side,
        deed,
        target: named_state(machine, &duty.step.target)?,
        lacking,
        ways: needs.len(),
    })
}
