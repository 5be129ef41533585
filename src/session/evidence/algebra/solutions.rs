//! `solution` and `guarded` (5.4).

use super::World;
use crate::base::budget::Limit;
use crate::engine::Env;
use crate::engine::algebra::{MAX_CALLS, Op, Signature, Term};
use crate::language::store::FxIndexMap;
use crate::language::syntax::{Diagnostic, Expr, Outcome, Qualifier};
use crate::session::answer::algebra::AlgebraAnswer;
use crate::systems::lts::Frontier;

type Candidates = FxIndexMap<u32, Term>;

pub fn guarded(processes: &[Expr], world: &mut World) -> Outcome<AlgebraAnswer> {
    let mut calls = Vec::new();
    for process in processes {
        calls.extend(world.read(process)?.calls());
    }
    let found = world.guardedness(&calls)?;
    Ok(AlgebraAnswer::Guardedness { guardedness: world.named_cycle(found) })
}

/// `given` has each name with its process.
pub fn solution(
    given: &[[Expr; 2]],
    qualifiers: &[Qualifier],
    world: &mut World,
) -> Outcome<AlgebraAnswer> {
    let mut candidates = Candidates::default();
    let max_lines = world.max_lines;
    world.engine.for_each(qualifiers, &mut Env::default(), &mut |engine, env| {
        let world = &mut World::new(engine, max_lines);
        for [name, process] in given {
            candidates.insert(world.unknown(name, env)?, world.read_in(process, env)?);
        }
        Ok(())
    })?;
    check(&candidates, world).or_else(|fault| {
        Ok(AlgebraAnswer::UndecidedEquation { limit: fault.limit().ok_or(fault)? })
    })
}

fn check(candidates: &Candidates, world: &mut World) -> Outcome<AlgebraAnswer> {
    let guardedness = world.guardedness(&Vec::from_iter(candidates.keys().copied()))?;
    for (&call, candidate) in candidates {
        let Some(body) = world.unfold(call)? else { continue };
        for other in body.calls().filter(|other| !candidates.contains_key(other)) {
            if leads_to(other, candidates, world)? {
                let name = world.name(other);
                return Diagnostic::new(format!("`{name}` is part of this specification too"))
                    .help(format!("give a process for it: `…, {name} = p`"))
                    .fail();
            }
        }
        let mut image =
            |op| if let Op::Call(call) = op { candidates.get(&call).cloned() } else { None };
        let filled = body.substituted(&mut image).within_limits()?;
        if !world.holds(candidate, &filled)? {
            return Ok(AlgebraAnswer::NoSolution {
                equation: world.equation(call, &body),
                sides: [world.text(candidate), world.text(&filled)],
                difference: world.difference([candidate, &filled])?,
            });
        }
    }
    let guardedness = world.named_cycle(guardedness);
    Ok(AlgebraAnswer::Solution { equations: candidates.len(), guardedness })
}

/// Whether the equation of `start` depends on one of the unknowns.
fn leads_to(start: u32, unknowns: &Candidates, world: &mut World) -> Outcome<bool> {
    let mut calls = Frontier::<u32>::new([start]);
    while let Some((index, call)) = calls.visit() {
        if unknowns.contains_key(&call) {
            return Ok(true);
        } else if index >= MAX_CALLS {
            return Err(Limit::Fixed { max: MAX_CALLS, unit: "equations" }.into());
        }
        calls.extend(world.unfold(call)?.iter().flat_map(Term::calls));
    }
    Ok(false)
}
