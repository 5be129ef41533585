//! What relabellings and communication functions do to actions whose data have variables.

use super::Machine;
use crate::engine::Meaning;
use crate::engine::process::{Gamma, RelabelId, Relabelling};
use crate::engine::symbolic::{Head, Reasoned, Shape, unsupported};
use crate::language::data::Kind;
use crate::language::syntax::Name;

fn with_data_of(name: Name, donor: &Shape) -> Reasoned<Shape> {
    Shape::compound(Head::Data(Kind::Action(name)), donor.parts().to_vec())
}

impl Machine<'_> {
    /// In the one form that all actions have that print alike.
    pub(super) fn as_action(&mut self, shape: &Shape) -> Reasoned<Shape> {
        let is_plain = |part: &Shape| !part.holds_action() && !part.holds_text();
        if shape.is_value() {
            let label = self.label(shape)?;
            self.action(label)
        } else if shape.action_name().is_some() && shape.parts().iter().all(is_plain) {
            Ok(shape.clone())
        } else {
            unsupported()
        }
    }

    pub(super) fn is_in_set(&mut self, id: RelabelId, action: &Shape) -> Reasoned<bool> {
        if action.is_value() {
            let label = self.label(action)?;
            return Ok(self.explorer.covers(id, label));
        }
        let relabelling = self.explorer.terms.relabelling(id).clone();
        let (Relabelling::Encap(set) | Relabelling::Hide(set)) = &*relabelling else {
            return unsupported();
        };
        let mut is_covered = action.action_name().is_some_and(|name| set.names.contains(&name));
        for &label in &set.exact {
            is_covered = is_covered || self.action(label)?.equals(action)?;
        }
        Ok(is_covered)
    }

    pub(super) fn new_name(&mut self, id: RelabelId, action: &Shape) -> Reasoned<Shape> {
        if action.is_value() {
            let label = self.label(action)?;
            let image = self.explorer.renamed(id, label);
            return self.action(image);
        }
        let relabelling = self.explorer.terms.relabelling(id).clone();
        let Relabelling::Rename(renaming) = &*relabelling else { return unsupported() };
        for (&from, &to) in &renaming.exact {
            if self.action(from)?.equals(action)? {
                return self.action(to);
            }
        }
        let Some(&to) = action.action_name().and_then(|name| renaming.names.get(&name)) else {
            return Ok(action.clone());
        };
        let image = self.action(to)?;
        match image.action_name() {
            Some(name) if !crate::language::syntax::is_name(name.as_str()) => unsupported(),
            Some(name) if image.parts().is_empty() => with_data_of(name, action),
            _ => Ok(image),
        }
    }

    /// What the two are together. A result that could communicate again is an obstacle: without
    /// such results, the brackets in a merge do not matter.
    pub(super) fn together(
        &mut self,
        gamma: Gamma,
        actions: [&Shape; 2],
    ) -> Reasoned<Option<Shape>> {
        if gamma == Gamma::NONE || actions.iter().any(|action| action.is_tau()) {
            return Ok(None);
        }
        self.spend(1)?;
        if !actions.iter().all(|action| action.is_value()) {
            return self.communicate_by_name(gamma, actions);
        }

        let [left, right] = [self.label(actions[0])?, self.label(actions[1])?];
        let Some(&(_, _, result)) =
            self.explorer.semantics().communications(gamma, &[left], &[right])?.first()
        else {
            return Ok(None);
        };
        let partners = self.explorer.semantics().partners(gamma, result)?;
        let is_last = partners.exact.is_empty() && partners.names.is_empty();
        if is_last { self.action(result).map(Some) } else { unsupported() }
    }

    /// Only rules that pass their data on, such as `s | r = c`, are understood.
    fn communicate_by_name(
        &mut self,
        gamma: Gamma,
        actions: [&Shape; 2],
    ) -> Reasoned<Option<Shape>> {
        let [Some(left), Some(right)] = actions.map(Shape::action_name) else {
            return unsupported();
        };

        let function = gamma.name();
        let port =
            self.explorer.semantics().handshake(gamma, left)?.filter(|[other, _]| *other == right);
        let rules = self.explorer.store().rules();
        let (scope, result) = match (port, rules.between(function, [left, right])) {
            _ if !rules.enumerated().is_empty() => return unsupported(),
            (None, []) => return Ok(None),
            (Some([_, result]), []) => (None, result),
            (None, [rule]) if rule.operands.iter().all(|operand| operand.as_name().is_some()) => {
                let Some(result) = rule.result.as_name() else { return unsupported() };
                (rule.span.source.module, result)
            }
            _ => return unsupported(),
        };
        if !Shape::all_equal(actions[0].parts(), actions[1].parts())? {
            return Ok(None);
        }
        let is_last = rules.partners(function, result).is_empty()
            && self.explorer.semantics().handshake(gamma, result)?.is_none();
        if !is_last || self.explorer.evaluator().meaning(scope, result)? != Meaning::Action {
            return unsupported();
        }
        with_data_of(result, actions[0]).map(Some)
    }
}
