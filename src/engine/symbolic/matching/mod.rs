//! Looks for values of the sought variables of a pattern that make it a given shape.

mod numbers;

use super::linear::{Letter, Role};
use super::shape::repeated;
use super::substitution::Stretch;
use super::{Each, Form, Head, Joint, Linear, Piece, Shape, Substitution};
use crate::base::budget::deeper;
use crate::language::data::Kind;
use crate::language::operators::Gamma;

/// Of one search.
const MAX_WORK: usize = 4_000;

pub struct Outcome {
    pub values: Option<Substitution>,
    /// If the shape has no variables: whether finding no values shows that there are none.
    pub is_exhaustive: bool,
    pub work: usize,
}

pub fn find(pattern: &Shape, shape: &Shape) -> Outcome {
    let mut search = Search { work: 0, is_exhaustive: true };
    let problem = Problem { goals: vec![[pattern.clone(), shape.clone()]], ..Problem::default() };
    let values = search.solve(problem).map(|found| {
        // A variable that nothing has fixed may be anything.
        Substitution(Substitution::least(pattern).0.into_iter().chain(found.0).collect())
    });
    Outcome { values, is_exhaustive: search.is_exhaustive, work: search.work }
}

#[derive(Clone, Default)]
struct Problem {
    /// Each a pattern, and the shape that it must become.
    goals: Vec<[Shape; 2]>,
    /// Numbers that must be 0. They wait until the lists have fixed what they can.
    zeros: Vec<Linear>,
    values: Substitution,
}

struct Search {
    work: usize,
    is_exhaustive: bool,
}

fn sought(piece: &Piece) -> Option<&Each<Shape>> {
    piece.as_each().filter(|each| each.variable.role == Role::Sought)
}

/// Whether a process can shrink to one of its parts, or to √, and so blend with what is around it.
fn is_elastic(pattern: &Shape) -> bool {
    match pattern.form() {
        Form::List(Joint::Then, pieces) => pieces.iter().any(|piece| sought(piece).is_some()),
        Form::Bag(_, members) => members.iter().any(|(_, times)| times.as_constant().is_none()),
        _ => false,
    }
}

/// The number of times that `item` comes at the start of a list, and the pieces that say so.
fn leading(item: &Shape, pieces: &[Piece]) -> Option<(Linear, usize)> {
    let run = pieces.iter().take_while(|piece| piece.shapes().all(|shape| shape == item));
    let run = Vec::from_iter(run.cloned());
    let taken = run.len();
    Some((Shape::list(Joint::Data, run).ok()?.length().ok()?, taken))
}

impl Search {
    /// Gives up on this branch without having refuted it.
    fn unless_failed<T, E>(&mut self, outcome: Result<T, E>) -> Option<T> {
        self.is_exhaustive &= outcome.is_ok();
        outcome.ok()
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work += work;
        self.unless_failed(if self.work > MAX_WORK { Err(()) } else { Ok(()) })
    }

    fn solve(&mut self, mut problem: Problem) -> Option<Substitution> {
        let mut choices = Vec::new();
        while let Some([pattern, shape]) = problem.goals.pop() {
            self.spend(1)?;
            let pattern = self.unless_failed(problem.values.apply(&pattern))?;
            match (pattern.form(), shape.form()) {
                _ if !pattern.holds_sought() => (pattern == shape).then_some(())?,
                (Form::Number(own), Form::Number(theirs)) => {
                    problem.zeros.push(self.unless_failed(own.minus(theirs))?)
                }
                (Form::Compound(head, parts), _) => {
                    self.is_exhaustive &=
                        *head == Head::Data(Kind::Tuple) || !parts.iter().any(is_elastic);
                    (shape.head() == Some(*head) && shape.parts().len() == parts.len())
                        .then_some(())?;
                    let pairs = parts.iter().zip(shape.parts());
                    problem.goals.extend(pairs.map(|(own, theirs)| [own.clone(), theirs.clone()]));
                }
                (Form::List(..) | Form::Bag(..), _) => choices.push([pattern, shape]),
                _ => return None,
            }
        }
        let Some([pattern, shape]) = choices.pop() else { return self.solve_numbers(problem) };
        problem.goals = choices;
        deeper(|| match pattern.form() {
            // The last items of xⁿx and xxⁿ show only from the back.
            Form::List(Joint::Data, _)
                if let [Ok(Some(own)), Ok(Some(theirs))] =
                    [&pattern, &shape].map(Shape::split_last) =>
            {
                self.spend(shape.size() / 4)?;
                problem.goals.extend(own.into_iter().zip(theirs).map(<[Shape; 2]>::from));
                self.solve(problem)
            }
            Form::List(joint, pieces) => self.list(problem, *joint, pieces, &shape.pieces(*joint)?),
            Form::Bag(gamma, members) => self.bag(problem, *gamma, members, &shape),
            _ => None,
        })
    }

    fn solve_lists(
        &mut self,
        mut problem: Problem,
        joint: Joint,
        lists: [&[Piece]; 2],
    ) -> Option<Substitution> {
        self.spend(lists[0].len() + lists[1].len())?;
        let [own, theirs] = lists.map(|pieces| Shape::list(joint, pieces.to_vec()));
        problem.goals.push([self.unless_failed(own)?, self.unless_failed(theirs)?]);
        self.solve(problem)
    }

    fn list(
        &mut self,
        mut problem: Problem,
        joint: Joint,
        own: &[Piece],
        theirs: &[Piece],
    ) -> Option<Substitution> {
        let (first, later) = own.split_first()?;
        let Some(each) = sought(first) else {
            match (first, theirs.first()?) {
                (Piece::Item(pattern), Piece::Item(item)) => {
                    self.is_exhaustive &= !is_elastic(pattern);
                    problem.goals.push([pattern.clone(), item.clone()]);
                }
                (own, theirs) => (own == theirs).then_some(())?,
            }
            return self.solve_lists(problem, joint, [later, &theirs[1..]]);
        };
        if let Some([item]) = first.period()
            && let Some((own_count, own_taken)) = leading(item, own)
            && own.get(own_taken).is_none_or(|next| next.as_item().is_some_and(Shape::is_ground))
        {
            let (count, taken) = leading(item, theirs)?;
            problem.zeros.push(self.unless_failed(own_count.minus(&count))?);
            return self.solve_lists(problem, joint, [&own[own_taken..], &theirs[taken..]]);
        }
        self.is_exhaustive &= !each.images.iter().any(Vec::is_empty);
        // Each beginning of their list that spells a value, with how many pieces it takes.
        let mut pending = vec![(Vec::new(), 0)];
        while let Some((spelt, taken)) = pending.pop() {
            self.spend(1)?;
            if !later.is_empty() || taken == theirs.len() {
                let mut attempt = problem.clone();
                attempt.values.0.insert(each.variable, in_reading_order(each, &spelt));
                let found = self.solve_lists(attempt, joint, [later, &theirs[taken..]]);
                if found.is_some() {
                    return found;
                }
            }
            for (stretch, length) in next_stretches(each, &theirs[taken..]) {
                pending.push(([spelt.clone(), vec![stretch]].concat(), taken + length));
            }
        }
        None
    }

    fn bag(
        &mut self,
        mut problem: Problem,
        gamma: Gamma,
        own: &[(Shape, Linear)],
        shape: &Shape,
    ) -> Option<Substitution> {
        let theirs = shape.members(gamma);
        let Some(open) = own.iter().position(|(member, _)| member.holds_sought()) else {
            let times = |members: &[(Shape, Linear)], wanted: &Shape| {
                let found = members.iter().find(|(member, _)| member == wanted);
                found.map(|(_, times)| times.clone()).unwrap_or_default()
            };
            for (member, _) in own.iter().chain(&theirs) {
                let excess = times(own, member).minus(&times(&theirs, member));
                problem.zeros.push(self.unless_failed(excess)?);
            }
            return self.solve(problem);
        };
        self.is_exhaustive &= !is_elastic(&own[open].0);
        let without = |members: &[(Shape, Linear)], index: usize| {
            let mut members = members.to_vec();
            members[index].1 = members[index].1.offset(-1)?;
            Shape::bag(gamma, members)
        };
        let own_rest = self.unless_failed(without(own, open))?;
        (0..theirs.len()).find_map(|index| {
            self.spend(theirs.len())?;
            let mut attempt = problem.clone();
            attempt.goals.push([own_rest.clone(), self.unless_failed(without(&theirs, index))?]);
            attempt.goals.push([own[open].0.clone(), theirs[index].0.clone()]);
            self.solve(attempt)
        })
    }
}

/// The value of a variable, from its stretches in the order in which `each` shows them.
fn in_reading_order(each: &Each<Shape>, shown: &[Stretch]) -> Vec<Stretch> {
    let turned = |stretch: &Stretch| match stretch {
        Stretch::Each(inner) => Stretch::Each(inner.clone().reversed()),
        letters => letters.clone(),
    };
    if each.is_reversed { shown.iter().rev().map(turned).collect() } else { shown.to_vec() }
}

/// The stretches whose image under `each` begins the list, with how many pieces that takes.
fn next_stretches(each: &Each<Shape>, list: &[Piece]) -> Vec<(Stretch, usize)> {
    let images = || (0..).zip(&each.images).filter(|(_, image)| !image.is_empty());
    let spell = |mut items: &[Shape]| {
        let mut word: Vec<Letter> = Vec::new();
        while !items.is_empty() {
            let (letter, image) = images().find(|(_, image)| items.starts_with(image))?;
            word.push(letter);
            items = &items[image.len()..];
        }
        Some(word)
    };
    if let Some(Piece::Each(theirs)) = list.first() {
        let words = theirs.images.iter().map(|image| spell(image)).collect::<Option<Vec<_>>>();
        let Each { variable, is_reversed, .. } = *theirs;
        let stretch = words.map(|images| Stretch::Each(Each { variable, images, is_reversed }));
        return stretch.map(|stretch| (stretch, 1)).into_iter().collect();
    }
    let fits = |image: &[Shape]| repeated(image, &1.into()).is_ok_and(|it| list.starts_with(&it));
    let fitting = images().filter(|(_, image)| fits(image));
    fitting.map(|(letter, image)| (Stretch::Letters(letter, 1), image.len())).collect()
}
