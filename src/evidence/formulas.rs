//! Why a process satisfies a formula, or does not.

use crate::answer::formulas::FormulaEvidence;
use crate::engine::{Engine, Env};
use crate::process::{Step, Term};
use crate::syntax::{Expr, ExprKind, Outcome};

pub fn evidence(
    engine: &mut Engine,
    claim: &Expr,
    holds: bool,
    env: &mut Env,
) -> Outcome<FormulaEvidence> {
    let ExprKind::Satisfies { process, formula, actions } = &claim.kind else {
        return Ok(FormulaEvidence { holds, path: None });
    };
    let state = engine.state_in(process, env)?;
    let sets = engine.step_sets(actions, env)?;
    let Some(path) = engine.satisfies(state, formula, &sets, true)?.1 else {
        return Ok(FormulaEvidence { holds, path: None });
    };
    let steps =
        path.edges.iter().map(|edge| Step { label: edge.label, target: Term(edge.target.0) });
    let path = super::path(engine, state, &Vec::from_iter(steps), path.loop_start)?;
    Ok(FormulaEvidence { holds, path: Some(path) })
}
