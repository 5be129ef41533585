//! Solving linear equations in natural numbers.

use std::collections::{BTreeMap, BTreeSet};

use super::{Problem, Search};
use crate::engine::symbolic::linear::{Count, Role};
use crate::engine::symbolic::substitution::Stretch;
use crate::engine::symbolic::{Each, Linear, Substitution};

/// A sought count is at most this multiple of a free one.
const MAX_FACTOR: i64 = 1 << 10;

type Solution = BTreeMap<Count, i64>;

impl Search {
    /// The constants must cancel, and so must the coefficients of each free count.
    pub(super) fn solve_numbers(&mut self, problem: Problem) -> Option<Substitution> {
        let Problem { zeros, mut values, .. } = problem;
        let zeros: Result<Vec<Linear>, _> = zeros.iter().map(|zero| values.number(zero)).collect();
        let zeros = self.unless_failed(zeros)?;
        let counts = zeros.iter().flat_map(|zero| zero.terms.keys().copied());
        let (sought, free): (BTreeSet<Count>, BTreeSet<Count>) =
            counts.partition(|count| count.variable.role == Role::Sought);
        for part in [None].into_iter().chain(free.into_iter().map(Some)) {
            let equation = |zero: &Linear| Linear {
                constant: part.map_or(zero.constant, |free| zero.coefficient(free)),
                terms: zero.terms.clone().into_iter().filter(|it| sought.contains(&it.0)).collect(),
            };
            for (count, times) in self.naturals(zeros.iter().map(equation).collect())? {
                let stretch = match part {
                    None => Stretch::Letters(count.letter, times),
                    Some(_) if times > MAX_FACTOR => return None,
                    Some(free) => {
                        let mut images = vec![Vec::new(); usize::from(free.variable.letters)];
                        images[usize::from(free.letter)] = vec![count.letter; times as usize];
                        Stretch::Each(Each::new(free.variable, images))
                    }
                };
                values.0.entry(count.variable).or_default().push(stretch);
            }
        }
        Some(values)
    }

    /// Values that make all these numbers 0.
    fn naturals(&mut self, mut zeros: Vec<Linear>) -> Option<Solution> {
        self.spend(1)?;
        if zeros.iter().any(|zero| zero.as_constant().is_some_and(|constant| constant != 0)) {
            return None;
        }
        zeros.retain(|zero| zero.as_constant().is_none());
        if zeros.is_empty() {
            return Some(Solution::new());
        }
        let bounding = zeros.iter().filter(|zero| zero.never_falls() || zero.never_rises());
        let zero = self.unless_failed(bounding.min_by_key(|zero| zero.terms.len()).ok_or(()))?;
        let (&count, &coefficient) = zero.terms.first_key_value()?;
        let most = -zero.constant / coefficient;
        let least = if zero.terms.len() == 1 { most.max(0) } else { 0 };
        for value in (least..=most).rev() {
            self.spend(1)?;
            let change = Linear { constant: value, terms: [(count, -1)].into() };
            let fixed = zeros.iter().map(|zero| zero.plus(zero.coefficient(count), &change));
            let fixed = self.unless_failed(fixed.collect::<Result<_, _>>())?;
            if let Some(mut solution) = self.naturals(fixed) {
                solution.insert(count, value);
                return Some(solution);
            }
        }
        None
    }
}
