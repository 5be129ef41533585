//! Warns of a verdict that says less than it seems to: the formula names an action that never
//! happens, or has a premise that is never met. Nothing is said unless that is certain.

mod premises;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::{Step, StepSet};
use super::{Basis, Question, Spot, spot};
use crate::base::budget::Limit;
use crate::engine::process::{Node, Operator, RelabelKind, Term};
use crate::engine::{Decider, print};
use crate::language::syntax::{Diagnostic, Name, Span};
use crate::systems::logic::Gate;
use crate::systems::lts::{Frontier, Label, Lts};
use premises::unmet_premise;

/// If the verdict did not need the whole system, so many states are explored. A premise is first
/// looked for among as many.
const GLIMPSE: usize = 2_000;
const MAX_WARNINGS: usize = 3;
/// What one formula may cost: this, and more for each transition of the system that gave its verdict.
const FREE_TICKS: usize = 2_000_000;
const TICKS_PER_TRANSITION: usize = 64;
const DOUBT: &str = "so the verdict may say less than you mean";

/// A claim `p |= F` with its verdict.
#[derive(Clone)]
pub struct Answered {
    pub place: Span,
    pub state: Term,
    pub question: Question,
    pub holds: bool,
    /// If a complete system gave the verdict.
    pub basis: Option<Basis>,
}

impl Decider<'_> {
    /// For the formulas of a claim that has just been found true. If it `is_explained`, its reason
    /// tells of an action whose absence is all that is claimed. A fault or a limit only ends the
    /// search, since the verdict stands.
    pub fn warn_if_hollow(&mut self, is_explained: bool) {
        let mut told = FxHashSet::default();
        for mut answered in std::mem::take(&mut self.decisions.answered) {
            let size = answered.basis.as_ref().map_or(0, |it| it.lts().transition_count());
            let ticks = size.saturating_mul(TICKS_PER_TRANSITION).saturating_add(FREE_TICKS);
            let _ration = self.budget.ration(ticks);
            let basis = match answered.basis.take() {
                Some(basis) => basis,
                None => match self.explorer().explore(answered.state, GLIMPSE) {
                    Ok(space) => Basis::Explored(space),
                    Err(_) => continue,
                },
            };
            let (lts, is_reduced) = (basis.lts(), matches!(basis, Basis::Reduced(_)));
            let mut warnings = Vec::new();
            if lts.is_complete() {
                warnings = self
                    .absent_actions(&answered, lts, is_reduced, is_explained)
                    .unwrap_or_default();
            }
            if warnings.is_empty() {
                warnings.extend(unmet_premise(self, &mut answered, lts, is_reduced).ok().flatten());
            }
            let fresh = warnings.into_iter().filter(|warning| told.insert(warning.message.clone()));
            self.warn_again(fresh);
        }
    }

    fn absent_actions(
        &mut self,
        answered: &Answered,
        lts: &Lts,
        is_reduced: bool,
        is_explained: bool,
    ) -> Result<Vec<Diagnostic>, Limit> {
        let mut by_name = FxHashMap::<Name, Vec<Label>>::default();
        for label in lts.labels() {
            by_name.entry(self.actions.name(label)).or_default().push(label);
        }
        let called = |name: Name| by_name.get(&name).map_or(&[][..], Vec::as_slice);
        let (denied, is_bounded) = (denied_steps(answered), answered.question.formula.is_bounded());
        let steps = &answered.question.expansion.steps;
        let mut at_places = IndexMap::<Spot, Vec<_>>::new();
        for (index, step) in
            steps.iter().enumerate().filter(|it| !is_reduced || it.1.set.is_plain())
        {
            for action in step.set.named_actions(self) {
                let happens = action.is_among(called(action.name), self)?;
                at_places.entry(spot(&step.span)).or_default().push((index, action, happens));
            }
        }
        let mut told = FxHashSet::default();
        let mut warnings = Vec::new();
        for named in at_places.values() {
            let is_idle = named.iter().all(|(.., happens)| !happens);
            for (index, action, _) in named.iter().filter(|(.., happens)| !happens) {
                let step = &steps[*index];
                let other = called(action.name).first().copied();
                let is_unheard = !is_reduced && other.is_none();
                let is_the_claim = denied.contains(index);
                let is_odd =
                    other.is_some_and(|it| action.set.differs_in_length(it, &self.actions));
                let cause = action.label(self).and_then(|it| self.relabelled(answered.state, it));
                let text = if is_unheard { action.name.to_string() } else { action.text.clone() };
                let may_be_meant = is_the_claim && !is_odd && cause.is_none();
                let is_told = match answered.holds {
                    true => may_be_meant && is_explained && (other.is_none() || is_bounded),
                    false => is_the_claim && !is_odd || cause == Some(RelabelKind::Hide),
                };
                // The data of a fixpoint also take values for which nothing is meant to happen.
                if step.is_in_instance && !is_idle && !is_unheard
                    || is_told
                    || action.set.has_near_miss()
                    || !told.insert(text.clone())
                {
                    continue;
                }
                let mut warning =
                    never_happens(&text, cause).at(users_place([step], &answered.place));
                if let Some(other) = other.filter(|_| cause.is_none()) {
                    let (name, other) = (action.name, print::action(self, other));
                    warning =
                        warning.note(format!("`{name}` happens with other data, as in `{other}`"));
                }
                warnings.push(match may_be_meant {
                    true => warning.help(format!(
                        "if that is just what you require, `not (p |= <any* . {}>true)` says it \
                         without this warning",
                        action.text
                    )),
                    false => warning.note(DOUBT),
                });
                if warnings.len() == MAX_WARNINGS {
                    return Ok(warnings);
                } else if !is_unheard {
                    break;
                }
            }
        }
        Ok(warnings)
    }

    /// Of the actions in a formula that cannot be what the user means, whatever the verdict. Hidden
    /// ones are told only if the `claim` is given.
    pub fn warn_of_misnamed_actions(
        &mut self,
        state: Term,
        question: &Question,
        claim: Option<&Span>,
    ) {
        let mut hidden = FxHashSet::default();
        for step in &question.expansion.steps {
            step.set.warn_of_near_misses(self);
            let Some(claim) = claim else { continue };
            for action in step.set.named_actions(self) {
                let cause = action.label(self).and_then(|it| self.relabelled(state, it));
                if cause == Some(RelabelKind::Hide)
                    && hidden.len() < MAX_WARNINGS
                    && hidden.insert(action.name)
                {
                    self.warn(never_happens(&action.text, cause).at(users_place([step], claim)));
                }
            }
        }
    }

    /// The operator around the process that takes this action away.
    fn relabelled(&mut self, state: Term, action: Label) -> Option<RelabelKind> {
        let mut node = self.terms.node(state);
        while let Node::Unary(Operator::Relabel(id), inner) = node {
            if self.covers(id, action) {
                return Some(id.kind);
            } else if id.kind == RelabelKind::Rename {
                // It may make this action of another.
                return None;
            }
            node = self.terms.node(inner);
        }
        None
    }
}

fn never_happens(action: &str, cause: Option<RelabelKind>) -> Diagnostic {
    let mut warning = Diagnostic::new(format!("`{action}` never happens"));
    warning.notes.extend(cause.map(|cause| match cause {
        RelabelKind::Hide => "`hide` has made it silent".to_string(),
        RelabelKind::Encap => "`encap` blocks it".to_string(),
        RelabelKind::Rename => "`rename` has made another action of it".to_string(),
    }));
    warning
}

/// That of the last of these steps that no pattern has written, or else that of the claim.
fn users_place<'a>(steps: impl IntoIterator<Item = &'a Step>, claim: &'a Span) -> &'a Span {
    let places = steps.into_iter().map(|step| &step.span);
    places.filter(|it| it.source.module.is_none()).last().unwrap_or(claim)
}

/// The steps of which the verdict says outright that they do not happen, as `[any* . a]false` does.
/// A formula that is to fail may well do so for lack of an action, wherever it asks for that.
fn denied_steps(Answered { question, holds, .. }: &Answered) -> FxHashSet<usize> {
    let graph = question.graph();
    let mut denied = FxHashSet::default();
    let mut gates = Frontier::<usize>::new([graph.root]);
    while let Some((_, gate)) = gates.visit() {
        match graph.gates[gate] {
            Gate::Step { any: true, .. } | Gate::Junction { any: true, .. } if *holds => {}
            Gate::Step { any, action, next }
                if !matches!(question.expansion.steps[*action].set, StepSet::Any) =>
            {
                denied
                    .extend((any != *holds && graph.gates[next].is_constant()).then_some(*action));
                gates.extend((!holds).then_some(next));
            }
            ref other => gates.extend(other.children().iter().copied()),
        }
    }
    denied
}
