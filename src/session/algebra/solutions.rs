//! `solution` and `guarded` (5.4).

use super::proofs::about_failure;
use super::signature::World;
use crate::algebra::{self, Assignment, Finding, Op, Signature, Term};
use crate::answer::algebra::{self as answer, AlgebraAnswer};
use crate::engine::Env;
use crate::markup::Style;
use crate::session::reply::{Verdict, about_limit};
use crate::session::{Deed, Reply, deed};
use crate::store::FxIndexMap;
use crate::syntax::{Diagnostic, Expr, Outcome, Parser};

pub fn guarded(parser: &mut Parser) -> Outcome<Deed> {
    let processes = parser.separated(Parser::expression)?;
    deed(move |session| {
        let (world, mut calls) = (&mut World::new(&mut session.engine), Vec::new());
        for process in &processes {
            calls.extend(world.read(process, &mut Env::default())?.calls());
        }
        Ok(Reply::of(AlgebraAnswer::Guardedness { guardedness: guardedness(&calls, world)? }))
    })
}

pub fn solution(parser: &mut Parser) -> Outcome<Deed> {
    let given =
        parser.separated(|parser| Ok([super::proofs::left_side(parser)?, parser.expression()?]))?;
    let qualifiers = parser.optional_qualifiers()?;
    deed(move |session| {
        let (mut candidates, mut texts) = (FxIndexMap::default(), Default::default());
        session.engine.for_each(&qualifiers, &mut Env::default(), &mut |engine, env| {
            let world = &mut World { engine, texts: std::mem::take(&mut texts) };
            for [name, process] in &given {
                candidates.insert(unknown(name, env, world)?, world.read(process, env)?);
            }
            texts = std::mem::take(&mut world.texts);
            Ok(())
        })?;
        let checked = check(&candidates, &mut World { engine: &mut session.engine, texts });
        checked.or_else(|fault| {
            Ok(Reply::judging(Verdict::Unknown, vec![about_limit(fault.limit().ok_or(fault)?)]))
        })
    })
}

fn unknown(name: &Expr, env: &mut Env, world: &mut World) -> Outcome<u32> {
    match world.read(name, env)?.op() {
        Op::Call(call) if world.unfold(call)?.is_some() => Ok(call),
        _ => Diagnostic::new("expected a name that has an equation")
            .at(&name.span)
            .help("write the equations first, then `solution X = p`")
            .fail(),
    }
}

fn check(candidates: &FxIndexMap<u32, Term>, world: &mut World) -> Outcome<Reply> {
    let guardedness = guardedness(&Vec::from_iter(candidates.keys().copied()), world)?;
    for (&call, candidate) in candidates {
        let Some(body) = world.unfold(call)? else { continue };
        for other in body.calls().filter(|other| !candidates.contains_key(other)) {
            if leads_to(other, candidates, world)? {
                let name = world.text(Op::Call(other));
                return Diagnostic::new(format!("`{name}` is part of this specification too"))
                    .help(format!("give a process for it: `…, {name} = p`"))
                    .fail();
            }
        }
        let filled = body
            .substituted(&mut |op| {
                if let Op::Call(call) = op { candidates.get(&call).cloned() } else { None }
            })
            .within_limits()?;
        if !world.holds(candidate, &filled)? {
            let equation =
                text![Style::State.of(world.text(Op::Call(call))), " = ", body.show(world)];
            let mut lines = vec![
                text!["The equation ", equation, " fails:"],
                text!["  ", candidate.show(world), "  is not  ", filled.show(world)],
            ];
            lines.extend(
                about_failure(
                    &Finding::Refuted(Assignment::default()),
                    [candidate, &filled],
                    world,
                )?
                .into_iter()
                .skip(1),
            );
            return Ok(Reply::judging(Verdict::False, lines));
        }
    }
    Ok(Reply::of(AlgebraAnswer::Solution { equations: candidates.len(), guardedness }))
}

/// Whether the equation of `start` depends on one of the unknowns.
fn leads_to(start: u32, unknowns: &FxIndexMap<u32, Term>, world: &mut World) -> Outcome<bool> {
    let (mut calls, mut index) = (crate::process::FxIndexSet::from_iter([start]), 0);
    while let Some(&call) = calls.get_index(index) {
        if unknowns.contains_key(&call) {
            return Ok(true);
        }
        if index >= algebra::MAX_CALLS {
            return Err(
                crate::budget::Limit::Fixed { max: algebra::MAX_CALLS, unit: "equations" }.into()
            );
        }
        calls.extend(world.unfold(call)?.iter().flat_map(Term::calls));
        index += 1;
    }
    Ok(false)
}

fn guardedness(calls: &[u32], world: &mut World) -> Outcome<answer::Guardedness> {
    use crate::algebra::guards::Guardedness;
    let calls = Vec::from_iter(calls.iter().map(|&call| crate::process::Term(call)));
    let found = world.engine.guardedness(&calls)?;
    let mut names = |cycle: Vec<u32>| {
        let name = |call| crate::print::exact(world.engine, crate::process::Term(call), 2_000);
        cycle.into_iter().map(name).collect()
    };
    Ok(match found {
        Guardedness::Guarded => answer::Guardedness::Guarded,
        Guardedness::Unguarded(cycle) => answer::Guardedness::Unguarded { cycle: names(cycle) },
        Guardedness::ThroughHide(cycle) => answer::Guardedness::ThroughHide { cycle: names(cycle) },
        Guardedness::Doubtful(cycle) => answer::Guardedness::Doubtful { cycle: names(cycle) },
        Guardedness::Unknown(limit) => answer::Guardedness::Unknown { limit },
    })
}
