//! The head normal form: a term as the sum of its first steps. The checker trusts this.
//!
//! Each case is what the axioms of its operator give when the operands are such sums.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::{Limit, deeper};
use crate::engine::algebra::axiom_use::communication;
use crate::engine::algebra::{Function, MAX_CALLS, Op, Signature, Term};
use crate::language::syntax::Outcome;
use crate::systems::lts::Label;

/// The summand `action . rest`, or `action` alone.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct FirstStep {
    pub action: Label,
    pub rest: Option<Term>,
}

impl FirstStep {
    pub fn term(&self) -> Term {
        let action = Term::leaf(Op::Action(self.action));
        Term::new(Op::Seq, [action].into_iter().chain(self.rest.clone()))
    }
}

pub fn sum(steps: &[FirstStep]) -> Term {
    Term::new(Op::Alt, steps.iter().map(FirstStep::term))
}

#[derive(Default)]
pub struct Expander {
    known: FxHashMap<Term, Option<Rc<[FirstStep]>>>,
    /// The calls whose first steps are being worked out.
    open: FxHashSet<u32>,
}

type Steps = Outcome<Option<Vec<FirstStep>>>;

impl Expander {
    /// Of a flat term, each once. `None` if they depend on a variable, or on themselves.
    pub fn first_steps(
        &mut self,
        term: &Term,
        signature: &mut dyn Signature,
    ) -> Outcome<Option<Rc<[FirstStep]>>> {
        if let Some(known) = self.known.get(term) {
            return Ok(known.clone());
        }
        signature.budget().tick()?;
        let mut steps = deeper(|| self.by_operator(term, signature))?;
        if let Some(steps) = &mut steps {
            let mut seen = FxHashSet::default();
            steps.retain(|step| seen.insert(step.clone()));
            for rest in steps.iter().filter_map(|step| step.rest.clone()) {
                rest.within_limits()?;
            }
        }
        Ok(self.known.entry(term.clone()).or_insert(steps.map(Rc::from)).clone())
    }

    fn by_operator(&mut self, term: &Term, signature: &mut dyn Signature) -> Steps {
        let (op, parts) = (term.op(), term.parts());
        let acting = match op {
            Op::Variable(_) | Op::Slot(_) => return Ok(None),
            Op::Call(call) => return self.of_call(call, term, signature),
            Op::Star | Op::Omega => return self.of_loop(term, term, signature),
            Op::Seq | Op::LeftMerge => &parts[..1],
            _ => parts,
        };
        let mut of = Vec::new();
        for part in acting {
            let Some(steps) = self.first_steps(part, signature)? else { return Ok(None) };
            of.push(steps);
        }
        let merge = Op::Merge(Function::Default);
        Ok(Some(match op {
            Op::Action(action) => vec![FirstStep { action, rest: None }],
            Op::Seq => before(&of[0], Op::Seq, &Term::new(Op::Seq, parts[1..].to_vec())),
            Op::LeftMerge => before(&of[0], merge, &parts[1]),
            Op::CommMerge => together(Function::Default, &of[0], &of[1], signature)?,
            Op::Merge(function) => {
                let on_the_right = of[1].iter().map(|step| FirstStep {
                    rest: joined(op, Some(&parts[0]), step.rest.as_ref()),
                    ..*step
                });
                let both = together(function, &of[0], &of[1], signature)?;
                before(&of[0], op, &parts[1]).into_iter().chain(on_the_right).chain(both).collect()
            }
            Op::Encap(_) | Op::Hide(_) | Op::Rename(_) => {
                of[0].iter().filter_map(|step| under(op, step, signature)).collect()
            }
            // A choice, and δ as the choice of none.
            _ => of.iter().flat_map(|steps| steps.iter().cloned()).collect(),
        }))
    }

    fn of_call(&mut self, call: u32, term: &Term, signature: &mut dyn Signature) -> Steps {
        let Some(body) = signature.unfold(call)? else { return signature.given_steps(call) };
        if self.open.len() >= MAX_CALLS {
            return Err(Limit::Fixed { max: MAX_CALLS, unit: "names before a first step" }.into());
        } else if !self.open.insert(call) {
            return Ok(None);
        }
        let body = body.flat();
        let steps = match body.op() {
            Op::Star | Op::Omega => self.of_loop(&body, term, signature),
            _ => self.first_steps(&body, signature).map(|steps| Some(steps?.to_vec())),
        };
        self.open.remove(&call);
        steps
    }

    /// `again` is the iteration itself, or the name that it is the right-hand side of.
    fn of_loop(&mut self, iteration: &Term, again: &Term, signature: &mut dyn Signature) -> Steps {
        let mut all = Vec::new();
        for (index, part) in iteration.parts().iter().enumerate() {
            let Some(steps) = self.first_steps(part, signature)? else { return Ok(None) };
            all.extend(if index == 0 { before(&steps, Op::Seq, again) } else { steps.to_vec() });
        }
        Ok(Some(all))
    }
}

/// `left op right`, where either may have terminated.
fn joined(op: Op, left: Option<&Term>, right: Option<&Term>) -> Option<Term> {
    match (left, right) {
        (Some(left), Some(right)) => Some(Term::new(op, [left.clone(), right.clone()])),
        _ => left.or(right).cloned(),
    }
}

fn before(steps: &[FirstStep], op: Op, right: &Term) -> Vec<FirstStep> {
    let lifted = |step: &FirstStep| FirstStep {
        action: step.action,
        rest: joined(op, step.rest.as_ref(), Some(right)),
    };
    steps.iter().map(lifted).collect()
}

fn together(
    function: Function,
    left: &[FirstStep],
    right: &[FirstStep],
    signature: &mut dyn Signature,
) -> Outcome<Vec<FirstStep>> {
    let mut steps = Vec::new();
    for (x, y) in left.iter().flat_map(|x| right.iter().map(move |y| (x, y))) {
        signature.budget().tick()?;
        let result =
            communication(function, Op::Action(x.action), Op::Action(y.action), signature)?;
        if let Some(Op::Action(action)) = result.map(|result| result.op()) {
            let rest = joined(Op::Merge(function), x.rest.as_ref(), y.rest.as_ref());
            steps.push(FirstStep { action, rest });
        }
    }
    Ok(steps)
}

/// A second equal `encap` or `hide` changes nothing and is left out, so that a recursion through
/// one has finitely many states.
fn under(op: Op, step: &FirstStep, signature: &mut dyn Signature) -> Option<FirstStep> {
    let action = match op {
        _ if step.action.is_tau() => step.action,
        Op::Encap(set) if signature.covers(set, step.action) => return None,
        Op::Hide(set) if signature.covers(set, step.action) => Label::TAU,
        Op::Rename(renaming) => signature.renamed(renaming, step.action),
        _ => step.action,
    };
    let is_idle = |rest: &Term| rest.op() == op && !matches!(op, Op::Rename(_));
    let rest =
        step.rest.clone().map(|rest| if is_idle(&rest) { rest } else { Term::new(op, [rest]) });
    Some(FirstStep { action, rest })
}
