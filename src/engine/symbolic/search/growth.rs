//! Guesses at a family that holds a given one and one more member.

use rustc_hash::FxHashSet;

use super::survey::Place;
use crate::engine::process::{FxIndexSet, Gamma};
use crate::engine::symbolic::substitution::Stretch;
use crate::engine::symbolic::{
    Each, Form, Joint, Linear, Piece, Reasoned, Shape, Substitution, Variable, unsupported,
};

/// Of the guesses for any one part.
const MAX_GUESSES: usize = 12;
/// Of the members of a merge that may differ.
const MAX_CHANGED: usize = 4;
const MAX_LETTERS: u8 = 32;
/// Of the lists of one variable whose direction and position are tried.
const MAX_PLACES: usize = 3;

pub struct Growth<'a> {
    /// A number that is new to the family.
    pub variable: Variable,
    pub growing: &'a FxHashSet<Place>,
}

fn least(shape: &Shape) -> Option<Shape> {
    Substitution::least(shape).apply(shape).ok()
}

/// Each way to take one of every list of options.
fn combinations<T: Clone>(options: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut all = vec![Vec::new()];
    for choices in options {
        let longer = all.iter().flat_map(|chosen: &Vec<T>| {
            choices.iter().map(|choice| [chosen.as_slice(), std::slice::from_ref(choice)].concat())
        });
        all = longer.take(MAX_GUESSES).collect();
        if all.is_empty() {
            break;
        }
    }
    all
}

impl Growth<'_> {
    /// Shapes that are `family` when the variable is 0, and `member` when it is 1 and all others are
    /// empty.
    pub fn guesses(&self, family: &Shape, member: &Shape) -> Vec<Shape> {
        self.at(Place::default(), family, member)
    }

    fn at(&self, place: Place, family: &Shape, member: &Shape) -> Vec<Shape> {
        if least(family).as_ref() == Some(member) {
            return vec![family.clone()];
        }
        let mut all = Vec::new();
        match (family.form(), member.form()) {
            (Form::Number(own), Form::Number(theirs)) if self.growing.contains(&place) => {
                let gain = theirs.constant.saturating_sub(own.constant);
                all.extend(own.plus(gain, &Linear::length(self.variable)).map(Shape::number));
            }
            (Form::Compound(head, own), Form::Compound(other, theirs))
                if head == other && own.len() == theirs.len() =>
            {
                let parts = own.iter().zip(theirs).enumerate();
                let options =
                    parts.map(|(index, (x, y))| self.at(place.of_part(*head, index), x, y));
                all.extend(
                    combinations(options).into_iter().flat_map(|it| Shape::compound(*head, it)),
                );
            }
            _ => {}
        }
        for shape in [family, member] {
            match shape.form() {
                Form::List(joint, _) => all.extend(self.list(place, *joint, family, member)),
                Form::Bag(gamma, _) => all.extend(self.bag(place, *gamma, family, member)),
                _ => continue,
            }
            if std::mem::discriminant(family.form()) == std::mem::discriminant(member.form()) {
                break;
            }
        }
        let mut seen = FxHashSet::default();
        all.retain(|guess| seen.insert(guess.clone()));
        all.truncate(MAX_GUESSES);
        all
    }

    fn can_repeat(&self, process: &Shape) -> bool {
        self.growing.contains(&Place::counting(process))
    }

    /// The items that `member` has more are inserted in one place.
    fn list(&self, place: Place, joint: Joint, family: &Shape, member: &Shape) -> Vec<Shape> {
        let (Some(own), Some(theirs)) = (family.pieces(joint), member.pieces(joint)) else {
            return Vec::new();
        };
        let items = Vec::from_iter(theirs.iter().filter_map(Piece::as_item).cloned());
        let fixed = |pieces: &[Piece]| pieces.iter().filter_map(Piece::as_item).count();
        let Some(extra) = items.len().checked_sub(fixed(&own)) else { return Vec::new() };
        let inner = if joint == Joint::Data { place.of_items() } else { place };
        let mut all = Vec::new();
        for gap in 0..=if extra == 0 { 0 } else { own.len() } {
            let start = fixed(&own[..gap]);
            // Within a run of one item, each gap gives what the one before gave.
            let before = own[..gap].last().and_then(Piece::as_item);
            if before.is_some_and(|it| items[start - 1..start + extra].iter().all(|x| x == it)) {
                continue;
            }
            let mut others = items.clone();
            let inserted = Vec::from_iter(others.drain(start..start + extra));
            let may_grow = |item: &Shape| match joint {
                Joint::Data => self.growing.contains(&place),
                Joint::Then => self.can_repeat(item),
            };
            // One process that stands for a list of one must not be taken apart again.
            let is_whole = joint == Joint::Then && extra == 0 && items.len() == 1 && own.len() == 1;
            if is_whole || !inserted.iter().all(may_grow) {
                continue;
            }
            let mut others = others.iter();
            let options = own.iter().map(|piece| match (piece, &mut others) {
                (Piece::Item(item), others) => {
                    let grown = others.next().map(|other| self.at(inner, item, other));
                    grown.into_iter().flatten().map(Piece::Item).collect()
                }
                _ => vec![piece.clone()],
            });
            for mut pieces in combinations(options) {
                pieces.insert(gap, Piece::Each(Each::new(self.variable, vec![inserted.clone()])));
                all.extend(Shape::list(joint, pieces));
            }
        }
        all
    }

    fn bag(&self, place: Place, gamma: Gamma, family: &Shape, member: &Shape) -> Vec<Shape> {
        let mut spare = member.members(gamma);
        let mut kept = Vec::new();
        let mut changed = Vec::new();
        for (own, mut times) in family.members(gamma) {
            let base = least(&own);
            let mut missing = times.constant;
            if let Some((_, left)) = spare.iter_mut().find(|it| Some(&it.0) == base.as_ref()) {
                let shared = missing.min(left.constant);
                left.constant -= shared;
                missing -= shared;
            }
            if changed.len() as i64 + missing > MAX_CHANGED as i64 {
                return Vec::new();
            }
            times.constant -= missing;
            changed.extend(std::iter::repeat_n(own.clone(), missing as usize));
            kept.push((own, times));
        }
        let mut all = Vec::new();
        self.assign(place, &changed, spare, kept, &mut |it| all.extend(Shape::bag(gamma, it)));
        all
    }

    /// Lets each changed member grow into a spare one, and repeats those that are left.
    fn assign(
        &self,
        place: Place,
        changed: &[Shape],
        mut spare: Vec<(Shape, Linear)>,
        mut kept: Vec<(Shape, Linear)>,
        found: &mut dyn FnMut(Vec<(Shape, Linear)>),
    ) {
        spare.retain(|(_, times)| times.constant > 0);
        let Some((own, later)) = changed.split_first() else {
            for (member, times) in spare {
                match Linear::length(self.variable).product(&times) {
                    Ok(times) if self.can_repeat(&member) => kept.push((member, times)),
                    _ => return,
                }
            }
            return found(kept);
        };
        for index in 0..spare.len() {
            let mut rest = spare.clone();
            rest[index].1.constant -= 1;
            for grown in self.at(place, own, &spare[index].0).into_iter().take(2) {
                let kept = [kept.clone(), vec![(grown, 1.into())]].concat();
                self.assign(place, later, rest.clone(), kept, found);
            }
        }
    }
}

fn repetitions(shape: &Shape) -> impl Iterator<Item = &Each<Shape>> {
    shape.repetitions(Joint::Data).chain(shape.repetitions(Joint::Then))
}

/// Guesses in which the number `new` has become one more letter of `old`. That takes the two to be
/// repeated in the same lists.
pub fn as_letter_of(guess: &Shape, old: Variable, new: Variable) -> Vec<Shape> {
    let count = |variable| repetitions(guess).filter(|each| each.variable == variable).count();
    let places = count(old);
    if places == 0 || places != count(new) || old.letters >= MAX_LETTERS {
        return Vec::new();
    }
    let wider = Variable { letters: old.letters + 1, ..old };
    let part = |image: &dyn Fn(u8) -> Option<u8>| {
        let images = (0..wider.letters).map(|letter| image(letter).into_iter().collect());
        vec![Stretch::Each(Each::new(wider, images.collect()))]
    };
    let values = Substitution::one(old, part(&|letter| (letter < old.letters).then_some(letter)))
        .with(new, part(&|letter| (letter == old.letters).then_some(0)));
    let Ok(apart) = values.apply(guess) else { return Vec::new() };
    let mut all = FxIndexSet::default();
    let places = places.min(MAX_PLACES);
    // With one letter no direction showed, so each repetition but the first may run either way.
    for turns in 0..if old.is_number() { 1 << (places - 1) } else { 1 } {
        for moves in 0..1 << places {
            all.extend(Fusion { variable: wider, turns: turns << 1, moves }.apply(&apart));
        }
    }
    all.into_iter().collect()
}

/// Joins the two repetitions of a variable in each list. Each list takes a bit of each choice.
struct Fusion {
    variable: Variable,
    /// Whether to reverse the repetition.
    turns: u32,
    /// Whether it goes where the second was. xⁿx is written xxⁿ, so the two need not be neighbours.
    moves: u32,
}

impl Fusion {
    fn apply(&mut self, shape: &Shape) -> Reasoned<Shape> {
        match shape.form() {
            _ if shape.is_ground() => Ok(shape.clone()),
            Form::Number(_) | Form::Atom(_) => Ok(shape.clone()),
            Form::Compound(head, parts) => {
                let parts = parts.iter().map(|part| self.apply(part));
                Shape::compound(*head, parts.collect::<Reasoned<_>>()?)
            }
            Form::Bag(gamma, members) => {
                let each = members.iter().map(|(it, times)| Ok((self.apply(it)?, times.clone())));
                Shape::bag(*gamma, each.collect::<Reasoned<_>>()?)
            }
            Form::List(joint, pieces) => {
                let inner = pieces.iter().map(|piece| match piece {
                    Piece::Item(item) => self.apply(item).map(Piece::Item),
                    Piece::Each(_) => Ok(piece.clone()),
                });
                let pieces = inner.collect::<Reasoned<_>>()?;
                Shape::list(*joint, self.join(pieces)?)
            }
        }
    }

    fn join(&mut self, mut pieces: Vec<Piece>) -> Reasoned<Vec<Piece>> {
        let own = pieces.iter().enumerate().filter_map(|(index, piece)| {
            Some((index, piece.as_each().filter(|each| each.variable == self.variable)?))
        });
        let [(first, one), (second, other)] = match Vec::from_iter(own)[..] {
            [] => return Ok(pieces),
            [one, other] => [one, other],
            _ => return unsupported(),
        };
        let both = one.images.iter().zip(&other.images);
        let joined = Each {
            variable: self.variable,
            images: both.map(|(x, y)| [x.clone(), y.clone()].concat()).collect(),
            is_reversed: (one.is_reversed || other.is_reversed) ^ (self.turns & 1 == 1),
        };
        let [kept, dropped] = if self.moves & 1 == 1 { [second, first] } else { [first, second] };
        self.turns >>= 1;
        self.moves >>= 1;
        pieces[kept] = Piece::Each(joined);
        pieces.remove(dropped);
        Ok(pieces)
    }
}

/// Each way to leave out a letter that stands for several items.
pub fn with_a_letter_less(family: &Shape) -> Vec<Shape> {
    let long = repetitions(family).filter(|each| !each.variable.is_number()).flat_map(|each| {
        let letters = (0..).zip(&each.images).filter(|(_, image)| image.len() > 1);
        letters.map(|(letter, _)| (each.variable, letter))
    });
    let narrower = FxIndexSet::from_iter(long).into_iter().flat_map(|(variable, dropped)| {
        let kept = (0..variable.letters).filter(|&letter| letter != dropped);
        let narrow = Variable { letters: variable.letters - 1, ..variable };
        let value = Stretch::Each(Each::new(narrow, kept.map(|letter| vec![letter]).collect()));
        Substitution::one(variable, vec![value]).apply(family)
    });
    narrower.collect()
}

/// The family with one of its numbers starting lower: as low as it can, and a little less so.
pub fn lowered(family: &Shape) -> Vec<Shape> {
    let mut all = Vec::new();
    for count in
        family.variables().into_iter().filter(|it| it.is_number()).flat_map(Variable::counts)
    {
        let room = |number: &Linear| number.constant.checked_div(number.coefficient(count));
        let most = family.numbers().filter_map(room).min().unwrap_or(0);
        for amount in [most, most - 1].into_iter().filter(|&amount| amount > 0) {
            all.extend(Substitution::shift(count.variable, -amount).apply(family));
        }
    }
    all
}
