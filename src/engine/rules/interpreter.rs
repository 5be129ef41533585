//! Applies the rules to running terms, to the terms of proofs, and to symbolic states.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Action, Condition, Instance, Rule, Rules, Target, Wanted};
use crate::base::budget::{Budget, Limit, deeper};
use crate::language::data::ProcessId;
use crate::language::operators::{DefinedId, Gamma, Operator, RelabelId};
use crate::language::syntax::Fault;
use crate::systems::lts::Label;

/// What the interpreter needs of one kind of term.
pub trait Terms {
    type Term: Clone;
    type Action: Clone + PartialEq;
    type Step;
    type Steps: AsRef<[Self::Step]>;
    type Error: From<Limit>;

    fn budget(&self) -> &Budget;

    /// Those of an operand.
    fn steps(&mut self, term: &Self::Term) -> Result<Self::Steps, Self::Error>;

    /// The action of a step, and its target unless that is √.
    fn parts(step: &Self::Step) -> (&Self::Action, Option<&Self::Term>);

    fn compose(
        &mut self,
        operator: Operator,
        operands: &[Self::Term],
    ) -> Result<Self::Term, Self::Error>;

    /// An operand that was guarded, now that it can act.
    fn unguarded(&mut self, operand: &Self::Term) -> Result<Self::Term, Self::Error> {
        Ok(operand.clone())
    }

    fn tau(&mut self) -> Result<Self::Action, Self::Error>;

    /// No set covers τ.
    fn covers(&mut self, set: RelabelId, action: &Self::Action) -> Result<bool, Self::Error>;

    fn renamed(
        &mut self,
        id: RelabelId,
        action: &Self::Action,
    ) -> Result<Self::Action, Self::Error>;

    /// τ never communicates.
    fn communicate(
        &mut self,
        gamma: Gamma,
        a: &Self::Action,
        b: &Self::Action,
    ) -> Result<Option<Self::Action>, Self::Error>;

    /// Each pair of steps that communicates, by position, with its result.
    fn communications(
        &mut self,
        gamma: Gamma,
        left: &[Self::Step],
        right: &[Self::Step],
    ) -> Result<Communications<Self::Action>, Self::Error> {
        let mut found = Vec::new();
        for (i, own) in left.iter().enumerate() {
            for (j, other) in right.iter().enumerate() {
                if let Some(action) =
                    self.communicate(gamma, Self::parts(own).0, Self::parts(other).0)?
                {
                    found.push((i, j, action));
                }
            }
        }
        Ok(found)
    }
}

/// What it needs besides for the operators of users. Symbolic states do not look into those.
pub trait DefinedTerms: Terms<Action = Label, Error: From<Fault>> {
    fn instances(
        &mut self,
        id: DefinedId,
        rule: &Rule,
        actions: &[Label],
    ) -> Result<Rc<[Instance]>, Self::Error>;

    fn is_wanted(&mut self, wanted: &Wanted, action: Label) -> bool;

    /// A running term as one of these.
    fn closed(&mut self, term: ProcessId) -> Result<Self::Term, Self::Error>;
}

pub type Communications<Action> = Vec<(usize, usize, Action)>;

/// An operator on its operands.
pub struct Application<'a, T: Terms> {
    pub operator: Operator,
    pub operands: &'a [T::Term],
    /// What the target is where a rule leads back to the term itself.
    pub whole: &'a T::Term,
    /// If given, steps with other actions are left out before their targets are built.
    pub only: Option<&'a T::Action>,
}

pub struct Conclusion<'a, T: Terms> {
    pub rule: &'static Rule,
    /// For each premise of the rule, the operand and its step.
    pub premises: &'a [(&'a T::Term, &'a T::Step)],
    pub action: T::Action,
    /// `None` is √.
    pub target: Option<T::Term>,
}

impl<T: Terms> Application<'_, T> {
    /// Gives each step that the rules conclude: first those of the left operand alone, in its own
    /// order, then those of the right one, and then the communications.
    pub fn apply_rules(
        &self,
        terms: &mut T,
        conclude: &mut impl FnMut(Conclusion<T>),
    ) -> Result<(), T::Error> {
        let rules = Rules::of(self.operator);
        // A choice may come with all its summands, which are taken two at a time.
        for operands in self.operands.chunks(rules.arity()) {
            for group in &rules.groups {
                Application { operands, ..*self }.apply_group(group, terms, conclude)?;
            }
        }
        Ok(())
    }

    /// The same, by those rules alone that test exactly these operands.
    pub fn apply_rules_on(
        &self,
        tested: &[usize],
        terms: &mut T,
        conclude: &mut impl FnMut(Conclusion<T>),
    ) -> Result<(), T::Error> {
        let mut groups = Rules::of(self.operator).groups.iter();
        let group = groups.find(|group| group[0].operands().eq(tested.iter().copied()));
        group.map_or(Ok(()), |group| self.apply_group(group, terms, conclude))
    }

    fn apply_group(
        &self,
        group: &'static [Rule],
        terms: &mut T,
        conclude: &mut impl FnMut(Conclusion<T>),
    ) -> Result<(), T::Error> {
        let mut sources = group[0].operands().map(|operand| self.operands.get(operand));
        let Some(x) = sources.next().flatten() else { return Ok(()) };
        let left = terms.steps(x)?;
        let left = left.as_ref();
        let Some(y) = sources.next().flatten() else {
            for step in left {
                self.apply_to(&[(x, step)], T::parts(step).0, group, terms, conclude)?;
            }
            return Ok(());
        };
        let right = terms.steps(y)?;
        let right = right.as_ref();
        for (i, j, action) in terms.communications(self.operator.gamma(), left, right)? {
            self.apply_to(&[(x, &left[i]), (y, &right[j])], &action, group, terms, conclude)?;
        }
        Ok(())
    }

    /// `action` is that of the one premise, or what two are together.
    #[inline(always)]
    fn apply_to(
        &self,
        premises: &[(&T::Term, &T::Step)],
        action: &T::Action,
        group: &'static [Rule],
        terms: &mut T,
        conclude: &mut impl FnMut(Conclusion<T>),
    ) -> Result<(), T::Error> {
        terms.budget().tick()?;
        let (set, mut is_covered) = (self.operator.relabel_id(), None);
        for rule in group {
            let mut pairs = rule.premises.iter().zip(premises);
            if !pairs.all(|(wanted, (_, step))| wanted.terminates == T::parts(step).1.is_none()) {
                continue;
            }
            if let Some(set) = set.filter(|_| rule.condition != Condition::Always) {
                let covered = is_covered.map_or_else(|| terms.covers(set, action), Ok)?;
                if *is_covered.insert(covered) != (rule.condition == Condition::InSet) {
                    continue;
                }
            }
            let action = match (rule.action, set) {
                (Action::Tau, _) => terms.tau()?,
                (Action::Renamed, Some(renaming)) => terms.renamed(renaming, action)?,
                _ => action.clone(),
            };
            if self.only.is_some_and(|only| *only != action) {
                continue;
            }
            let target = match &rule.target {
                Some(target) => Some(self.filled(target, premises, terms)?),
                None => None,
            };
            conclude(Conclusion { rule, premises, action, target });
        }
        Ok(())
    }

    /// Exploration spends much of its time here, so the variables are filled in without a call.
    #[inline(always)]
    fn filled(
        &self,
        target: &Target,
        premises: &[(&T::Term, &T::Step)],
        terms: &mut T,
    ) -> Result<T::Term, T::Error> {
        match target {
            Target::Operand(index) => Ok(self.operands[*index].clone()),
            Target::Unguarded(index) => terms.unguarded(&self.operands[*index]),
            Target::After(premise) => {
                let (_, after) = T::parts(premises[*premise].1);
                Ok(after.expect("the premise does not terminate").clone())
            }
            Target::Whole => Ok(self.whole.clone()),
            Target::Written { .. } => unreachable!("an instance has its own target"),
            Target::Own(parts) => self.composed(self.operator, parts, premises, terms),
            Target::Other(operator, parts) => {
                deeper(|| self.composed(*operator, parts, premises, terms))
            }
        }
    }

    fn composed(
        &self,
        operator: Operator,
        parts: &[Target],
        premises: &[(&T::Term, &T::Step)],
        terms: &mut T,
    ) -> Result<T::Term, T::Error> {
        let mut operands = SmallVec::<[T::Term; 2]>::new();
        for part in parts {
            operands.push(self.filled(part, premises, terms)?);
        }
        terms.compose(operator, &operands)
    }
}

impl<T: DefinedTerms> Application<'_, T> {
    /// The same as [`Application::apply_rules`], for any operator.
    pub fn apply_any_rules(
        &self,
        terms: &mut T,
        conclude: &mut impl FnMut(Conclusion<T>),
    ) -> Result<(), T::Error> {
        let Operator::Defined(id) = self.operator else { return self.apply_rules(terms, conclude) };
        for group in &Rules::of(self.operator).groups {
            let sources =
                SmallVec::<[_; 2]>::from_iter(group[0].operands().map(|it| &self.operands[it]));
            let steps: SmallVec<[T::Steps; 2]> =
                sources.iter().map(|it| terms.steps(it)).collect::<Result<_, _>>()?;
            let steps = SmallVec::<[_; 2]>::from_iter(steps.iter().map(AsRef::as_ref));
            for_each_combination(&steps, &mut |steps| {
                terms.budget().tick()?;
                let premises = SmallVec::<[_; 2]>::from_iter(
                    sources.iter().copied().zip(steps.iter().copied()),
                );
                group
                    .iter()
                    .try_for_each(|rule| self.apply_instances(id, rule, &premises, terms, conclude))
            })?;
        }
        Ok(())
    }

    fn apply_instances(
        &self,
        id: DefinedId,
        rule: &'static Rule,
        premises: &[(&T::Term, &T::Step)],
        terms: &mut T,
        conclude: &mut impl FnMut(Conclusion<T>),
    ) -> Result<(), T::Error> {
        let mut pairs = rule.premises.iter().zip(premises);
        if !pairs.all(|(wanted, (_, step))| wanted.terminates == T::parts(step).1.is_none()) {
            return Ok(());
        }
        let actions =
            SmallVec::<[Label; 2]>::from_iter(premises.iter().map(|it| *T::parts(it.1).0));
        'instances: for instance in terms.instances(id, rule, &actions)?.iter() {
            for refusal in &instance.refusals {
                let steps = terms.steps(&self.operands[refusal.operand])?;
                if steps
                    .as_ref()
                    .iter()
                    .any(|step| terms.is_wanted(&refusal.actions, *T::parts(step).0))
                {
                    continue 'instances;
                }
            }
            let step = instance.step.as_ref().map_err(Fault::clone)?;
            if self.only.is_some_and(|only| *only != step.action) {
                continue;
            }
            let mut operands = SmallVec::<[T::Term; 4]>::from(self.operands);
            for &term in &step.closed {
                operands.push(terms.closed(term)?);
            }
            let mut target = None;
            if let Some(form) = &step.target {
                let filled =
                    Application { operands: &operands, ..*self }.filled(form, premises, terms)?;
                target = Some(terms.unguarded(&filled)?);
            }
            conclude(Conclusion { rule, premises, action: step.action, target });
        }
        Ok(())
    }
}

/// Visits each way to take one item of each list. The last list changes fastest.
pub fn for_each_combination<'a, I, E>(
    lists: &[&'a [I]],
    visit: &mut impl FnMut(&[&'a I]) -> Result<(), E>,
) -> Result<(), E> {
    let mut places = SmallVec::<[usize; 2]>::from_elem(0, lists.len());
    while lists.iter().all(|list| !list.is_empty()) {
        visit(&SmallVec::<[_; 2]>::from_iter(
            lists.iter().zip(&places).map(|(list, &at)| &list[at]),
        ))?;
        let Some(last) = (0..lists.len()).rfind(|&it| places[it] + 1 < lists[it].len()) else {
            break;
        };
        places[last] += 1;
        places[last + 1..].fill(0);
    }
    Ok(())
}
