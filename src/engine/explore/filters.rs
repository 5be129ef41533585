//! The operators around a network, from the lowest one with a `not` upwards.
//!
//! What such an operator does with an action depends on the other actions of the state, so it is
//! applied to all of them at once.

use std::rc::Rc;

use super::Halt;
use crate::engine::Explorer;
use crate::engine::process::{Node, Operator, Term};
use crate::engine::rules::{DefinedTerms, Instance, Rules};
use crate::systems::lts::Label;

#[derive(Clone)]
pub struct Filter {
    pub operator: Operator,
    /// By label, once that is known.
    instances: Vec<Option<Vec<Rc<[Instance]>>>>,
}

/// Those around `root`, innermost first, and what stands inside them.
pub fn around(explorer: &Explorer, root: Term) -> (Vec<Filter>, Term) {
    let (mut filters, mut inner, mut found) = (Vec::new(), root, (0, root));
    while let Node::Unary(operator, operand) = explorer.terms.node(inner) {
        let defined = operator.defined_id().map(|id| explorer.terms.defined(id).1);
        // `Terms::relabel` may leave one of two equal relabellings out.
        let is_repeated = filters.last().is_some_and(|it: &Filter| it.operator == operator);
        if is_repeated || !defined.map_or(operator.relabel_id().is_some(), |it| it.is_static) {
            break;
        }
        filters.push(Filter { operator, instances: Vec::new() });
        inner = operand;
        if defined.is_some_and(|it| it.has_refusals()) {
            found = (filters.len(), inner);
        }
    }
    filters.truncate(found.0);
    filters.reverse();
    (filters, found.1)
}

impl Filter {
    /// From the actions of the operand, each with a number, to those of the whole.
    pub(super) fn apply(
        &mut self,
        explorer: &mut Explorer,
        steps: &[(Label, usize)],
        passed: &mut Vec<(Label, usize)>,
    ) -> Result<(), Halt> {
        for &(label, number) in steps {
            let Operator::Defined(id) = self.operator else {
                passed.extend(
                    self.operator
                        .relabel_id()
                        .and_then(|id| explorer.image(id, label))
                        .zip(Some(number)),
                );
                continue;
            };
            if self.instances.len() <= label.index() {
                self.instances.resize(label.index() + 1, None);
            }
            if self.instances[label.index()].is_none() {
                let rules = Rules::of(self.operator).moving(&[0]);
                let all = rules.map(|rule| explorer.semantics().instances(id, rule, &[label]));
                self.instances[label.index()] = Some(all.collect::<Result<_, _>>()?);
            }
            for instance in self.instances[label.index()].iter().flatten().flat_map(|it| it.iter())
            {
                let mut refused = instance.refusals.iter().map(|it| &it.actions);
                if !refused
                    .any(|it| steps.iter().any(|step| it.covers(step.0, &mut explorer.actions)))
                {
                    passed.push((instance.step.as_ref().map_err(Clone::clone)?.action, number));
                }
            }
        }
        Ok(())
    }
}
