//! Variables, and numbers that are linear in them.

use std::collections::BTreeMap;

use super::{Obstacle, Reasoned, Split, unsupported};

/// A condition that changes further from 0 than this is not analysed case by case.
const MAX_THRESHOLD: i64 = 300;
const MAX_MODULUS: i64 = 64;

pub type Letter = u8;

/// It ranges over all words of its letters. With one letter, a word is a natural number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable {
    pub role: Role,
    pub id: u8,
    pub letters: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    /// It stands for any value.
    Free,
    /// Matching looks for its value.
    Sought,
}

/// How often a letter occurs in a variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count {
    pub variable: Variable,
    pub letter: Letter,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    pub constant: i64,
    /// No coefficient is 0.
    pub terms: BTreeMap<Count, i64>,
}

impl Variable {
    pub fn free(id: u8, letters: u8) -> Variable {
        Variable { role: Role::Free, id, letters }
    }

    pub fn is_number(self) -> bool {
        self.letters == 1
    }

    pub fn counts(self) -> impl Iterator<Item = Count> {
        (0..self.letters).map(move |letter| Count { variable: self, letter })
    }
}

impl From<i64> for Linear {
    fn from(constant: i64) -> Linear {
        Linear { constant, terms: BTreeMap::new() }
    }
}

impl From<Count> for Linear {
    fn from(count: Count) -> Linear {
        Linear { constant: 0, terms: BTreeMap::from([(count, 1)]) }
    }
}

impl Linear {
    /// The number of letters in a variable.
    pub fn length(variable: Variable) -> Linear {
        Linear { constant: 0, terms: variable.counts().map(|count| (count, 1)).collect() }
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn coefficient(&self, count: Count) -> i64 {
        self.terms.get(&count).copied().unwrap_or(0)
    }

    /// `self + factor * other`
    pub fn plus(&self, factor: i64, other: &Linear) -> Reasoned<Linear> {
        // Without `i64::MIN`, every number can be negated.
        let add = |own: i64, theirs: i64| {
            let sum = theirs.checked_mul(factor).and_then(|product| product.checked_add(own));
            sum.filter(|&sum| sum != i64::MIN).ok_or(Obstacle::Overflow)
        };
        let mut sum = self.clone();
        sum.constant = add(self.constant, other.constant)?;
        for (&count, &coefficient) in &other.terms {
            match add(self.coefficient(count), coefficient)? {
                0 => sum.terms.remove(&count),
                total => sum.terms.insert(count, total),
            };
        }
        Ok(sum)
    }

    pub fn minus(&self, other: &Linear) -> Reasoned<Linear> {
        self.plus(-1, other)
    }

    pub fn offset(&self, amount: i64) -> Reasoned<Linear> {
        self.plus(1, &amount.into())
    }

    pub fn times(&self, factor: i64) -> Reasoned<Linear> {
        Linear::default().plus(factor, self)
    }

    pub fn product(&self, other: &Linear) -> Reasoned<Linear> {
        match (self.as_constant(), other.as_constant()) {
            (Some(factor), _) => other.times(factor),
            (_, Some(factor)) => self.times(factor),
            _ => unsupported(),
        }
    }

    pub fn never_falls(&self) -> bool {
        self.terms.values().all(|&coefficient| coefficient > 0)
    }

    pub fn never_rises(&self) -> bool {
        self.terms.values().all(|&coefficient| coefficient < 0)
    }

    pub fn is_always_natural(&self) -> bool {
        self.constant >= 0 && self.never_falls()
    }

    /// Whether `self >= 0`.
    pub fn is_natural(&self) -> Reasoned<bool> {
        if self.is_always_natural() {
            return Ok(true);
        } else if self.constant < 0 && self.never_rises() {
            return Ok(false);
        }
        if !self.never_falls() && !self.never_rises() {
            let with_sign = |sign: i64| {
                let fits = |(count, coefficient): &(&Count, &i64)| {
                    count.variable.is_number() && coefficient.signum() == sign
                };
                self.terms.iter().find(fits).map(|(count, _)| count.variable)
            };
            return match (with_sign(1), with_sign(-1)) {
                (Some(one), Some(other)) => Err(Split::Order(one, other).into()),
                _ => unsupported(),
            };
        }
        let Some((&Count { variable, .. }, coefficient)) = self.terms.first_key_value() else {
            return unsupported();
        };
        let gap = self.constant.unsigned_abs() + u64::from(self.constant >= 0);
        let distance = gap.div_ceil(coefficient.unsigned_abs()).try_into().unwrap_or(i64::MAX);
        if distance > MAX_THRESHOLD {
            Err(Obstacle::Distant { variable, distance, instances: Vec::new() }.into())
        } else if variable.is_number() {
            Err(Split::Below(variable, distance).into())
        } else if variable.counts().all(|count| self.terms.contains_key(&count)) {
            Err(Split::Front(variable).into())
        } else {
            unsupported()
        }
    }

    pub fn is_at_least(&self, other: &Linear) -> Reasoned<bool> {
        self.minus(other)?.is_natural()
    }

    pub fn equals(&self, other: &Linear) -> Reasoned<bool> {
        match (self.is_at_least(other), other.is_at_least(self)) {
            (Ok(false), _) | (_, Ok(false)) => Ok(false),
            (above, below) => Ok(above? && below?),
        }
    }

    /// The quotient, rounded down, and the remainder.
    pub fn divided(&self, divisor: i64) -> Reasoned<(Linear, i64)> {
        if divisor <= 0 {
            return unsupported();
        }
        match self.terms.iter().find(|(_, coefficient)| *coefficient % divisor != 0) {
            None => {
                let terms = self.terms.iter().map(|(&count, times)| (count, times / divisor));
                let constant = self.constant.div_euclid(divisor);
                Ok((Linear { constant, terms: terms.collect() }, self.constant.rem_euclid(divisor)))
            }
            Some((count, _)) if count.variable.is_number() && divisor <= MAX_MODULUS => {
                Err(Split::Remainder(count.variable, divisor).into())
            }
            Some(_) => unsupported(),
        }
    }
}
