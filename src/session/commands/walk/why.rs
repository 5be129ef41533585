//! `why`.

use super::option;
use crate::engine::Env;
use crate::engine::print;
use crate::engine::process::{DONE, Node, Step, Term};
use crate::language::syntax::{Expr, ExprKind, Outcome, Parser};
use crate::session::answer::walks::WalkAnswer;
use crate::session::commands::{Deed, Reply, Session, deed};
use crate::session::evidence::{self, Cast};

const MAX_TREES: usize = 3;

pub fn why(parser: &mut Parser) -> Outcome<Deed> {
    parser.eat("not");
    let subject = parser.expression()?;
    if !parser.eat("--") {
        return deed(move |session| session.why_here(&subject).map(Reply::of));
    }
    let action = parser.expression()?;
    parser.expect("-->")?;
    let target =
        if parser.eat("√") || parser.eat("✓") { None } else { Some(parser.expression()?) };
    deed(move |session| session.why_transition(&subject, &action, target.as_ref()).map(Reply::of))
}

impl Session {
    fn why_here(&mut self, subject: &Expr) -> Outcome<WalkAnswer> {
        let cast = self.resume_walk()?.route.cast().clone();
        if let ExprKind::Int(number) = subject.kind {
            let steps = self.engine.steps(cast.state)?;
            let step = steps[option(number as usize, steps.len())?];
            return evidence::derivations(&mut self.engine, &cast, &[step]);
        }
        match self.steps_with(cast.state, subject)? {
            Ok(steps) => {
                evidence::derivations(&mut self.engine, &cast, &steps[..steps.len().min(MAX_TREES)])
            }
            Err(obstacle) => Ok(obstacle),
        }
    }

    /// The steps with this action, or else why there are none.
    fn steps_with(&mut self, state: Term, action: &Expr) -> Outcome<Result<Vec<Step>, WalkAnswer>> {
        let wanted = self.engine.action_set(action, &mut Env::default())?;
        let all = self.engine.steps(state)?.into_iter();
        let enabled =
            Vec::from_iter(all.filter(|step| wanted.covers(step.label, &mut self.engine.actions)));
        if !enabled.is_empty() {
            return Ok(Ok(enabled));
        }
        let obstacle = evidence::obstacle(&mut self.engine, state, &wanted, action.to_string())?;
        Ok(Err(WalkAnswer::Obstacle(obstacle)))
    }

    /// Without a target, it is the terminated process.
    fn why_transition(
        &mut self,
        source: &Expr,
        action: &Expr,
        target: Option<&Expr>,
    ) -> Outcome<WalkAnswer> {
        let is_done = |target: &&Expr| target.as_name().is_some_and(|name| name.as_str() == "done");
        let target = target.filter(|target| !is_done(target) || self.is_users_name("done"));
        let source = self.engine.state(source)?;
        let wanted = target.map_or(Ok(DONE), |target| self.engine.state(target))?;
        let steps = match self.steps_with(source, action)? {
            Ok(steps) => steps,
            Err(obstacle) => return Ok(obstacle),
        };
        if let Some(&step) = steps.iter().find(|step| self.is_meant(step.target, wanted)) {
            let cast = Cast::at(&mut self.engine, source);
            return evidence::derivations(&mut self.engine, &cast, &[step]);
        }
        let action = print::action(&self.engine, steps[0].label);
        let same = steps.iter().filter(|step| step.label == steps[0].label);
        let mut whole = |term: Term| crate::session::answer::NamedState {
            name: print::term(&mut self.engine, term),
            term,
        };
        let targets = same.map(|step| whole(step.target)).collect();
        Ok(WalkAnswer::OtherTargets {
            source: whole(source),
            action,
            wanted: whole(wanted),
            targets,
        })
    }

    /// A network is shown without the operators around it, so it may be written so.
    fn is_meant(&self, target: Term, written: Term) -> bool {
        let terms = &self.engine.terms;
        match (terms.node(target), terms.node(written)) {
            _ if target == written => true,
            (_, Node::Done) => self.engine.is_final(target),
            (Node::Inside(own, state), Node::At(other, at)) => (own, state) == (other, at),
            _ => print::is_network(terms, target) && print::unwrapped(terms, target) == written,
        }
    }
}
