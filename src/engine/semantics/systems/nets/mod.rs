//! `net` blocks, and nets composed of nets.

mod markings;

use std::cell::RefCell;
use std::sync::Arc;

pub use markings::{marking_address, marking_of};

use crate::base::budget::deeper;
use crate::engine::print;
use crate::engine::process::{FxIndexSet, Node, Operator, Relabelling, Term};
use crate::engine::{Env, Evaluator, Mode, Model, Semantics, Workspace};
use crate::language::data::{Bindings, Value};
use crate::language::syntax::{Diagnostic, Expr, Items, Outcome};
use crate::systems::lts::{Label, State};
use crate::systems::net::{Bag, Markings, Net, Pump, Transition};

pub fn model(net: Net) -> Model {
    Model::Net(RefCell::new(Markings::new(Arc::new(net))))
}

impl Semantics<'_> {
    /// Why a net has infinitely many markings, with the place's name; `None` for anything else.
    pub fn pump(&mut self, term: Term) -> Outcome<Option<(String, Pump)>> {
        let Some(net) = self.net_at(term) else { return Ok(None) };
        Ok(Markings::new(net.clone())
            .pump(&self.budget)?
            .map(|pump| (net.places()[pump.place].clone(), pump)))
    }

    pub fn composed_net(&mut self, body: &Expr, parameters: Bindings) -> Outcome<Net> {
        let term = self.state_in(body, &mut Env::new(parameters, Mode::Strict))?;
        self.compose_nets(term).map_err(|fault| fault.or_at(&body.span))
    }

    pub fn compose_nets(&mut self, term: Term) -> Outcome<Net> {
        self.budget.check()?;
        match self.terms.node(term) {
            Node::Binary(Operator::Merge(gamma), x, y) => {
                let (left, right) =
                    deeper(|| Outcome::Ok((self.compose_nets(x)?, self.compose_nets(y)?)))?;
                let labels = |net: &Net| {
                    Vec::from_iter(
                        net.transitions().iter().map(|it| it.label).collect::<FxIndexSet<Label>>(),
                    )
                };
                let (ours, theirs) = (labels(&left), labels(&right));
                let results: rustc_hash::FxHashMap<(Label, Label), Label> = self
                    .communications(gamma, &ours, &theirs)?
                    .into_iter()
                    .map(|(i, j, result)| ((ours[i], theirs[j]), result))
                    .collect();
                left.parallel(
                    &right,
                    |a, b| Outcome::Ok(results.get(&(a, b)).copied()),
                    &self.budget,
                )
            }
            Node::Unary(Operator::Relabel(relabelling), x) => {
                let (net, relabelling) =
                    (deeper(|| self.compose_nets(x))?, self.terms.relabelling(relabelling).clone());
                let mut image =
                    |label: Label| relabelling.image(label, &mut self.workspace.actions);
                Ok(match *relabelling {
                    Relabelling::Encap(_) => {
                        net.encapsulate(|label| image(label).is_none(), &self.workspace.budget)?
                    }
                    _ => net.relabel(|label| image(label).unwrap_or(label)),
                })
            }
            _ => match self.net_at(term) {
                Some(net) => Ok((*net).clone()),
                None => Diagnostic::new(format!("`{}` is not a net", print::term(self, term)))
                    .note(
                        "a net is composed of nets, with `||`, `par`, `encap`, `hide` and `rename`",
                    )
                    .help("without the word `net`, the equation defines a process")
                    .fail(),
            },
        }
    }
}

impl Workspace {
    /// The net that a state is a marking of, with that marking as its initial one.
    pub fn net_at(&self, term: Term) -> Option<Arc<Net>> {
        let (system, state) = self.system_at(term)?;
        let Model::Net(markings) = &system.model else { return None };
        let (markings, net) = (markings.borrow(), markings.borrow().net().clone());
        let moved = || {
            Arc::new(Net::new(
                net.places().to_vec(),
                markings.tokens(state),
                net.transitions().to_vec(),
            ))
        };
        Some(if state == State::INITIAL { net.clone() } else { moved() })
    }

    pub fn tokens_at(&self, term: Term) -> Option<Bag> {
        let (system, state) = self.system_at(term)?;
        let Model::Net(markings) = &system.model else { return None };
        Some(markings.borrow().tokens(state))
    }
}

pub fn of_items(evaluator: &mut Evaluator, items: &Items, parameters: Bindings) -> Outcome<Net> {
    let (env, mut places, mut transitions) =
        (&mut Env::new(parameters, Mode::Lenient), FxIndexSet::default(), Vec::new());
    for listed in &items.states {
        markings::bag(evaluator, listed, &mut places, env)?;
    }
    let initial = markings::bag(evaluator, &items.initial, &mut places, env)?;
    for transition in &items.transitions {
        evaluator.for_each(&transition.qualifiers, env, &mut |evaluator, env| {
            let inputs = markings::bag(evaluator, &transition.source, &mut places, env)?;
            let label = super::blocks::label_of(evaluator, transition, env)?;
            transitions.push(Transition {
                inputs,
                label,
                outputs: markings::bag(evaluator, &transition.target, &mut places, env)?,
            });
            Ok(())
        })?;
    }
    Ok(Net::new(places.iter().map(Value::to_string).collect(), initial, transitions))
}
