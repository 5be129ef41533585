//! `linearize` (6.4) and `express` (6.3).

use std::rc::Rc;

use super::{Job, Reply, job};
use crate::engine::Engine;
use crate::language::syntax::{Diagnostic, Expr, Outcome, Parser};
use crate::session::evidence;
use crate::session::evidence::algebra::express as forms;
use crate::session::explain;
use crate::systems::lts::Lts;

pub fn linearize(parser: &mut Parser) -> Outcome<Job> {
    let process = parser.expression()?;
    job(move |session| {
        let lts = regular_system(&mut session.engine, &process)?;
        Ok(Reply::of(forms::linearize(&mut session.engine, &lts)))
    })
}

pub fn express(parser: &mut Parser) -> Outcome<Job> {
    let process = parser.expression()?;
    job(move |session| {
        let lts = regular_system(&mut session.engine, &process)?;
        Ok(Reply::of(forms::express(&mut session.engine, &lts)?))
    })
}

fn regular_system(engine: &mut Engine, process: &Expr) -> Outcome<Rc<Lts>> {
    let state = engine.semantics().state(process)?;
    if let Some(pump) = evidence::claims::pump(engine, state)? {
        let error = Diagnostic::new("this process is not regular").at(&process.span);
        return error.note(explain::claims::pump(&pump).to_string()).fail();
    }
    if engine.explorer().endless(state)?.is_some() {
        let error = Diagnostic::new("this process is not regular").at(&process.span);
        return error.help(format!("`check regular({process})` says why")).fail();
    }
    forms::regular_system(engine, state, &process.span)
}
