//! Giving variables values, and splitting them into cases.

use std::collections::BTreeMap;

use super::linear::{Count, Letter, Role};
use super::shape::repeated;
use super::{Each, Form, Linear, Piece, Reasoned, Shape, Variable};

/// A stretch of the value of a variable.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Stretch {
    /// A letter, so many times.
    Letters(Letter, i64),
    Each(Each<Letter>),
}

impl Stretch {
    /// The letters of `variable` as they are.
    pub fn copy_of(variable: Variable) -> Stretch {
        let images = (0..variable.letters).map(|letter| vec![letter]);
        Stretch::Each(Each::new(variable, images.collect()))
    }
}

/// Variables without an entry stay as they are.
#[derive(Debug, Clone, Default)]
pub struct Substitution(pub BTreeMap<Variable, Vec<Stretch>>);

/// Cases that between them cover every value. A variable's name is used again for what is left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Split {
    /// `[]`, or `[d] ++ q` for each d.
    Front(Variable),
    /// `[]`, or `q ++ [d]` for each d.
    Back(Variable),
    /// Each number below k, or `n + k`.
    Below(Variable, i64),
    /// `k * n + r` for each r below k.
    Remainder(Variable, i64),
    /// The first is the second and more, or the second is the first and at least 1 more.
    Order(Variable, Variable),
}

impl Split {
    pub fn cases(self) -> Vec<Substitution> {
        use Stretch::Letters;
        let (Split::Front(variable)
        | Split::Back(variable)
        | Split::Below(variable, _)
        | Split::Remainder(variable, _)
        | Split::Order(variable, _)) = self;
        let rest = || Stretch::copy_of(variable);
        let letters = (0..variable.letters).map(|letter| Letters(letter, 1));
        let values: Vec<Vec<Stretch>> = match self {
            Split::Front(_) => {
                [vec![]].into_iter().chain(letters.map(|first| vec![first, rest()])).collect()
            }
            Split::Back(_) => {
                [vec![]].into_iter().chain(letters.map(|last| vec![rest(), last])).collect()
            }
            Split::Below(_, bound) => {
                let small = (0..bound).map(|number| vec![Letters(0, number)]);
                small.chain([vec![Letters(0, bound), rest()]]).collect()
            }
            Split::Remainder(_, divisor) => {
                let multiple = Stretch::Each(Each::new(variable, vec![vec![0; divisor as usize]]));
                (0..divisor).map(|left| vec![Letters(0, left), multiple.clone()]).collect()
            }
            Split::Order(_, other) => {
                let both = vec![rest(), Stretch::copy_of(other)];
                let more = [both.clone(), vec![Letters(0, 1)]].concat();
                return vec![Substitution::one(variable, both), Substitution::one(other, more)];
            }
        };
        values.into_iter().map(|value| Substitution::one(variable, value)).collect()
    }
}

impl Substitution {
    pub fn one(variable: Variable, value: Vec<Stretch>) -> Substitution {
        Substitution(BTreeMap::from([(variable, value)]))
    }

    /// `n + amount` for the number n.
    pub fn shift(variable: Variable, amount: i64) -> Substitution {
        Substitution::one(variable, vec![Stretch::Letters(0, amount), Stretch::copy_of(variable)])
    }

    /// Every variable of the shape is empty, or 0.
    pub fn least(shape: &Shape) -> Substitution {
        Substitution(shape.variables().into_iter().map(|variable| (variable, vec![])).collect())
    }

    /// Every variable of the shape is its first letter, so many times.
    pub fn all(shape: &Shape, times: i64) -> Substitution {
        let value = |variable| (variable, vec![Stretch::Letters(0, times)]);
        Substitution(shape.variables().into_iter().map(value).collect())
    }

    /// Turns the variables of the shape into ones that matching can look for.
    pub fn seeking(shape: &Shape) -> Substitution {
        let sought = |free| vec![Stretch::copy_of(Variable { role: Role::Sought, ..free })];
        Substitution(shape.variables().into_iter().map(|free| (free, sought(free))).collect())
    }

    pub fn with(mut self, variable: Variable, value: Vec<Stretch>) -> Substitution {
        self.0.insert(variable, value);
        self
    }

    fn count(&self, count: Count) -> Reasoned<Linear> {
        let Some(value) = self.0.get(&count.variable) else { return Ok(count.into()) };
        let mut sum = Linear::default();
        for stretch in value {
            match stretch {
                Stretch::Letters(letter, times) if *letter == count.letter => {
                    sum = sum.offset(*times)?
                }
                Stretch::Letters(..) => {}
                Stretch::Each(each) => {
                    for (inner, image) in each.variable.counts().zip(&each.images) {
                        let times = image.iter().filter(|&&letter| letter == count.letter).count();
                        sum = sum.plus(times as i64, &inner.into())?;
                    }
                }
            }
        }
        Ok(sum)
    }

    pub fn number(&self, number: &Linear) -> Reasoned<Linear> {
        let mut terms = number.terms.iter();
        terms.try_fold(number.constant.into(), |sum: Linear, (&count, &coefficient)| {
            sum.plus(coefficient, &self.count(count)?)
        })
    }

    fn each(&self, outer: &Each<Shape>) -> Reasoned<Vec<Piece>> {
        let Some(value) = self.0.get(&outer.variable) else {
            return Ok(vec![Piece::Each(outer.clone())]);
        };
        let mut value = value.clone();
        if outer.is_reversed {
            value.reverse();
        }
        let image = |letter: &Letter| &outer.images[usize::from(*letter)];
        let mut pieces = Vec::new();
        for stretch in value {
            match stretch {
                Stretch::Letters(letter, times) => {
                    pieces.extend(repeated(image(&letter), &times.into())?)
                }
                Stretch::Each(inner) => {
                    let Each { variable, images, is_reversed } =
                        if outer.is_reversed { inner.reversed() } else { inner };
                    let items = |word: &Vec<Letter>| word.iter().flat_map(image).cloned().collect();
                    let images = images.iter().map(items).collect();
                    pieces.push(Piece::Each(Each { variable, images, is_reversed }));
                }
            }
        }
        Ok(pieces)
    }

    pub fn apply(&self, shape: &Shape) -> Reasoned<Shape> {
        match shape.form() {
            _ if shape.is_ground() || self.0.is_empty() => Ok(shape.clone()),
            Form::Atom(_) => Ok(shape.clone()),
            Form::Number(number) => Ok(Shape::number(self.number(number)?)),
            Form::Compound(head, parts) => Shape::compound(*head, self.apply_all(parts)?),
            Form::List(joint, pieces) => {
                let mut all = Vec::new();
                for piece in pieces {
                    match piece {
                        Piece::Item(item) => all.push(Piece::Item(self.apply(item)?)),
                        Piece::Each(each) => all.extend(self.each(each)?),
                    }
                }
                Shape::list(*joint, all)
            }
            Form::Bag(gamma, members) => {
                let member = |(member, times): &(Shape, Linear)| {
                    Ok((self.apply(member)?, self.number(times)?))
                };
                Shape::bag(*gamma, members.iter().map(member).collect::<Reasoned<_>>()?)
            }
        }
    }

    pub fn apply_all(&self, shapes: &[Shape]) -> Reasoned<Vec<Shape>> {
        shapes.iter().map(|shape| self.apply(shape)).collect()
    }
}

/// Small values for all the variables of a shape, the smallest first.
pub fn samples(shape: &Shape) -> Vec<Substitution> {
    let least = Substitution::least(shape);
    let counts = Vec::from_iter(shape.variables().into_iter().flat_map(Variable::counts));
    let adding = |additions: &[Count]| {
        let mut sample = least.clone();
        for count in additions {
            sample.0.entry(count.variable).or_default().push(Stretch::Letters(count.letter, 1));
        }
        sample
    };
    let mut all = vec![least.clone()];
    all.extend(counts.iter().map(|&count| adding(&[count])));
    for (index, &count) in counts.iter().enumerate() {
        // The first two letters of each variable are enough to show an order.
        let others = counts[index..].iter().filter(|other| count.letter < 2 && other.letter < 2);
        all.extend(others.map(|&other| adding(&[count, other])));
    }
    all
}
