//! Guesses at a family that holds a given one and one more member.

use rustc_hash::FxHashSet;

use super::survey::Place;
use crate::symbolic::substitution::Stretch;
use crate::symbolic::{
    Each, Form, Joint, Linear, Merging, Piece, Reasoned, Shape, Substitution, Variable,
};

/// Of the guesses for any one part.
const MAX_GUESSES: usize = 12;
/// Of the members of a merge that may differ.
const MAX_CHANGED: usize = 4;
const MAX_LETTERS: u8 = 32;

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
                Form::Bag(merging, _) => all.extend(self.bag(place, *merging, family, member)),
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
            let mut others = items.clone();
            let start = fixed(&own[..gap]);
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

    fn bag(&self, place: Place, merging: Merging, family: &Shape, member: &Shape) -> Vec<Shape> {
        let mut spare = member.members(merging);
        let mut kept = Vec::new();
        let mut changed = Vec::new();
        for (own, mut times) in family.members(merging) {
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
        self.assign(place, &changed, spare, kept, &mut |it| all.extend(Shape::bag(merging, it)));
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

fn repetitions(shape: &Shape, variable: Variable) -> usize {
    let lists = shape.descendants().filter_map(|part| match part.form() {
        Form::List(_, pieces) => Some(pieces),
        _ => None,
    });
    lists.flatten().filter_map(Piece::as_each).filter(|each| each.variable == variable).count()
}

/// Guesses in which the number `new` has become one more letter of `old`. That takes the two to be
/// repeated next to each other wherever either is.
pub fn as_letter_of(guess: &Shape, old: Variable, new: Variable) -> Vec<Shape> {
    let places = repetitions(guess, old);
    if places == 0 || places != repetitions(guess, new) || old.letters >= MAX_LETTERS {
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
    // With one letter no direction showed, so each repetition but the first may run either way.
    let directions = if old.is_number() { 1 << (places - 1).min(3) } else { 1 };
    (0..directions).filter_map(|bits| fused(&apart, wider, &mut (bits << 1)).ok()).collect()
}

/// Joins neighbouring repetitions of a variable two by two. Each takes a bit of `turns`, which says
/// whether to reverse it.
fn fused(shape: &Shape, variable: Variable, turns: &mut u32) -> Reasoned<Shape> {
    match shape.form() {
        _ if shape.is_ground() => Ok(shape.clone()),
        Form::Number(_) | Form::Atom(_) => Ok(shape.clone()),
        Form::Compound(head, parts) => {
            let parts = parts.iter().map(|part| fused(part, variable, turns));
            Shape::compound(*head, parts.collect::<Reasoned<_>>()?)
        }
        Form::Bag(merging, members) => {
            let each =
                members.iter().map(|(it, times)| Ok((fused(it, variable, turns)?, times.clone())));
            Shape::bag(*merging, each.collect::<Reasoned<_>>()?)
        }
        Form::List(joint, pieces) => {
            let mut joined = Vec::new();
            let mut pieces = pieces.iter();
            while let Some(piece) = pieces.next() {
                joined.push(match piece {
                    Piece::Item(item) => Piece::Item(fused(item, variable, turns)?),
                    Piece::Each(one) if one.variable == variable => {
                        let next = pieces.next().and_then(Piece::as_each);
                        let Some(other) = next.filter(|next| next.variable == variable) else {
                            return crate::symbolic::unsupported();
                        };
                        let both = one.images.iter().zip(&other.images);
                        let images = both.map(|(x, y)| [x.clone(), y.clone()].concat()).collect();
                        let is_reversed =
                            (one.is_reversed || other.is_reversed) ^ (*turns & 1 == 1);
                        *turns >>= 1;
                        Piece::Each(Each { variable, images, is_reversed })
                    }
                    Piece::Each(_) => piece.clone(),
                });
            }
            Shape::list(*joint, joined)
        }
    }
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
