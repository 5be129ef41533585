//! `solution` and `guarded` (5.4).

use super::Narrator;
use crate::base::budget::Limit;
use crate::engine::Env;
use crate::engine::algebra::{MAX_CALLS, Op, Signature, Term};
use crate::language::store::FxIndexMap;
use crate::language::syntax::{Diagnostic, Expr, Outcome, Qualifier};
use crate::session::answer::algebra::AlgebraAnswer;
use crate::systems::lts::Frontier;

type Candidates = FxIndexMap<u32, Term>;

pub fn guarded(processes: &[Expr], narrator: &mut Narrator) -> Outcome<AlgebraAnswer> {
    let mut calls = Vec::new();
    for process in processes {
        calls.extend(narrator.context.read(process)?.calls());
    }
    let found = narrator.context.uniqueness(&calls)?;
    Ok(AlgebraAnswer::Guardedness { guardedness: narrator.named_cycle(found) })
}

/// `given` has each name with its process.
pub fn solution(
    given: &[[Expr; 2]],
    qualifiers: &[Qualifier],
    narrator: &mut Narrator,
) -> Outcome<AlgebraAnswer> {
    let mut candidates = Candidates::default();
    let mut instances = Vec::new();
    let mut evaluator = narrator.context.engine().evaluator();
    let enumerated = evaluator.for_each(qualifiers, &mut Env::default(), &mut |_, env| {
        instances.push(Env::new(env.bindings.clone(), env.mode));
        Ok(())
    });
    for mut env in instances {
        for [name, process] in given {
            let unknown = narrator.context.unknown(name, &mut env)?;
            candidates.insert(unknown, narrator.context.read_in(process, &mut env)?);
        }
    }
    // A fault in an instance comes before one in finding the next.
    enumerated?;
    check(&candidates, narrator).or_else(super::undecided)
}

fn check(candidates: &Candidates, narrator: &mut Narrator) -> Outcome<AlgebraAnswer> {
    let guardedness = narrator.context.uniqueness(&Vec::from_iter(candidates.keys().copied()))?;
    for (&call, candidate) in candidates {
        let Some(body) = narrator.context.unfold(call)? else { continue };
        for other in body.calls().filter(|other| !candidates.contains_key(other)) {
            if leads_to(other, candidates, narrator)? {
                let name = narrator.context.name(other);
                return Diagnostic::new(format!("`{name}` is part of this specification too"))
                    .help(format!("give a process for it: `…, {name} = p`"))
                    .fail();
            }
        }
        let mut image =
            |op| if let Op::Call(call) = op { candidates.get(&call).cloned() } else { None };
        let filled = body.substituted(&mut image).within_limits()?;
        if !narrator.context.holds(candidate, &filled)? {
            return Ok(AlgebraAnswer::NoSolution {
                equation: narrator.equation(call, &body),
                sides: [narrator.context.text(candidate), narrator.context.text(&filled)],
                difference: narrator.difference([candidate, &filled])?,
            });
        }
    }
    let guardedness = narrator.named_cycle(guardedness);
    Ok(AlgebraAnswer::Solution { equations: candidates.len(), guardedness })
}

/// Whether the equation of `start` depends on one of the unknowns.
fn leads_to(start: u32, unknowns: &Candidates, narrator: &mut Narrator) -> Outcome<bool> {
    let mut calls = Frontier::<u32>::new([start]);
    while let Some((index, call)) = calls.visit() {
        if unknowns.contains_key(&call) {
            return Ok(true);
        } else if index >= MAX_CALLS {
            return Err(Limit::Fixed { max: MAX_CALLS, unit: "equations" }.into());
        }
        calls.extend(narrator.context.unfold(call)?.iter().flat_map(Term::calls));
    }
    Ok(false)
}
