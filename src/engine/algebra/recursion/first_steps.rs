//! The head normal form: a term as the sum of its first steps. The checker trusts this.
//!
//! The transition rules give what the axioms of an operator give when its operands are such sums.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::budget::{Budget, Limit, deeper};
use crate::engine::algebra::{MAX_CALLS, Op, Signature, Term};
use crate::engine::rules::{Application, DefinedTerms, Instance, Rule, Terms, Wanted};
use crate::language::data::ProcessId;
use crate::language::operators::{DefinedId, Gamma, Operator, RelabelId};
use crate::language::syntax::{Fault, Outcome};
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
        Term::new(Op::SEQ, [action].into_iter().chain(self.rest.clone()))
    }
}

pub fn sum(steps: &[FirstStep]) -> Term {
    Term::new(Op::ALT, steps.iter().map(FirstStep::term))
}

#[derive(Default)]
pub struct Expander {
    known: FxHashMap<Term, Option<Rc<[FirstStep]>>>,
    /// The calls whose first steps are being worked out.
    open: FxHashSet<u32>,
}

impl Expander {
    /// Of a flat term, each once. `None` if they depend on a variable, or on themselves.
    pub fn first_steps(
        &mut self,
        term: &Term,
        signature: &mut dyn Signature,
    ) -> Outcome<Option<Rc<[FirstStep]>>> {
        match (Expansion { expander: self, signature }).steps(term) {
            Ok(steps) => Ok(Some(steps)),
            Err(Stop::Undetermined) => Ok(None),
            Err(Stop::Fault(fault)) => Err(fault),
        }
    }
}

struct Expansion<'a> {
    expander: &'a mut Expander,
    signature: &'a mut dyn Signature,
}

enum Stop {
    /// The steps depend on a variable, or on themselves.
    Undetermined,
    Fault(Fault),
}

impl<T: Into<Fault>> From<T> for Stop {
    fn from(fault: T) -> Stop {
        Stop::Fault(fault.into())
    }
}

impl Expansion<'_> {
    /// `whole` is the term itself, or the name that it is the right-hand side of.
    fn derive(&mut self, term: &Term, whole: &Term) -> Result<Vec<FirstStep>, Stop> {
        let (operator, operands) = match (term.op(), term.parts()) {
            (Op::Variable(_) | Op::Slot(_), _) => return Err(Stop::Undetermined),
            (Op::Delta, _) => return Ok(Vec::new()),
            (Op::Action(action), _) => return Ok(vec![FirstStep { action, rest: None }]),
            (Op::Call(call), _) => return self.of_call(call, term),
            (Op::SEQ, [first, rest @ ..]) => {
                (Operator::Sequence, &[first.clone(), term.with_operands(rest)][..])
            }
            (Op::Of(operator), parts) => (operator, parts),
        };
        let mut steps = Vec::new();
        Application { operator, operands, whole, only: None }.apply_any_rules(
            self,
            &mut |conclusion| {
                steps.push(FirstStep { action: conclusion.action, rest: conclusion.target })
            },
        )?;
        Ok(steps)
    }

    fn of_call(&mut self, call: u32, term: &Term) -> Result<Vec<FirstStep>, Stop> {
        let Some(body) = self.signature.unfold(call)? else {
            return self.signature.given_steps(call)?.ok_or(Stop::Undetermined);
        };
        if self.expander.open.len() >= MAX_CALLS {
            return Err(Limit::Fixed { max: MAX_CALLS, unit: "names before a first step" }.into());
        } else if !self.expander.open.insert(call) {
            return Err(Stop::Undetermined);
        }
        let body = body.flat();
        let steps = match body.op() {
            Op::Of(Operator::Iteration | Operator::Omega) => self.derive(&body, term),
            _ => self.steps(&body).map(|steps| steps.to_vec()),
        };
        self.expander.open.remove(&call);
        steps
    }
}

impl Terms for Expansion<'_> {
    type Term = Term;
    type Action = Label;
    type Step = FirstStep;
    type Steps = Rc<[FirstStep]>;
    type Error = Stop;

    fn budget(&self) -> &Budget {
        self.signature.budget()
    }

    fn steps(&mut self, term: &Term) -> Result<Rc<[FirstStep]>, Stop> {
        if !self.expander.known.contains_key(term) {
            self.budget().tick()?;
            let steps = match deeper(|| self.derive(term, term)) {
                Ok(steps) => Some(Rc::from_iter(IndexSet::<_, FxBuildHasher>::from_iter(steps))),
                Err(Stop::Undetermined) => None,
                Err(fault) => return Err(fault),
            };
            for rest in
                steps.as_deref().into_iter().flatten().filter_map(|it: &FirstStep| it.rest.clone())
            {
                rest.within_limits()?;
            }
            self.expander.known.entry(term.clone()).or_insert(steps);
        }
        self.expander.known[term].clone().ok_or(Stop::Undetermined)
    }

    fn parts(step: &FirstStep) -> (&Label, Option<&Term>) {
        (&step.action, step.rest.as_ref())
    }

    /// A second equal `encap` or `hide` changes nothing and is left out, so that a recursion through
    /// one has finitely many states.
    fn compose(&mut self, operator: Operator, operands: &[Term]) -> Result<Term, Stop> {
        Ok(match operands {
            [only] if operator.is_idempotent() && only.op() == Op::Of(operator) => only.clone(),
            _ => Term::new(Op::Of(operator), operands.to_vec()),
        })
    }

    fn tau(&mut self) -> Result<Label, Stop> {
        Ok(Label::TAU)
    }

    fn covers(&mut self, set: RelabelId, action: &Label) -> Result<bool, Stop> {
        Ok(!action.is_tau() && self.signature.covers(set, *action))
    }

    fn renamed(&mut self, renaming: RelabelId, action: &Label) -> Result<Label, Stop> {
        Ok(if action.is_tau() { *action } else { self.signature.renamed(renaming, *action) })
    }

    fn communicate(&mut self, gamma: Gamma, a: &Label, b: &Label) -> Result<Option<Label>, Stop> {
        self.budget().tick()?;
        Ok(if a.is_tau() || b.is_tau() {
            None
        } else {
            self.signature.communicate(gamma, *a, *b)?
        })
    }
}

impl DefinedTerms for Expansion<'_> {
    fn instances(
        &mut self,
        id: DefinedId,
        rule: &Rule,
        actions: &[Label],
    ) -> Result<Rc<[Instance]>, Stop> {
        Ok(self.signature.own().instances(id, rule, actions)?)
    }

    fn is_wanted(&mut self, wanted: &Wanted, action: Label) -> bool {
        self.signature.own().is_wanted(wanted, action)
    }

    fn closed(&mut self, term: ProcessId) -> Result<Term, Stop> {
        Ok(self.signature.own().written(term)?)
    }
}
