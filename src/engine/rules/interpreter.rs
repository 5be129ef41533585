//! Applies the rules to running terms, to the terms of proofs, and to symbolic states.

use super::{Action, Condition, Rule, Rules, Target};
use crate::base::budget::{Budget, Limit};
use crate::language::operators::{Gamma, Operator, RelabelId};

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
            Target::Own(parts) => self.composed(self.operator, parts, premises, terms),
            Target::Other(operator, parts) => self.composed(*operator, parts, premises, terms),
        }
    }

    fn composed(
        &self,
        operator: Operator,
        parts: &[Target],
        premises: &[(&T::Term, &T::Step)],
        terms: &mut T,
    ) -> Result<T::Term, T::Error> {
        let x = self.filled(&parts[0], premises, terms)?;
        let Some(y) = parts.get(1) else { return terms.compose(operator, &[x]) };
        let y = self.filled(y, premises, terms)?;
        terms.compose(operator, &[x, y])
    }
}
