//! Sequences of data and of processes, in which a variable stands for a stretch of any length.

use super::{Form, MAX_SIZE, Shape};
use crate::base::budget::deeper;
use crate::engine::symbolic::{Linear, Obstacle, Reasoned, Split, Variable, unsupported};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Joint {
    /// `[x, y]`
    Data,
    /// `p . q`
    Then,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Piece {
    Item(Shape),
    Each(Each<Shape>),
}

/// For each letter of a variable in turn, the items that are its image. These have no variables.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Each<T> {
    pub variable: Variable,
    /// By letter.
    pub images: Vec<Vec<T>>,
    /// Whether the last letter comes first.
    pub is_reversed: bool,
}

impl<T> Each<T> {
    pub fn new(variable: Variable, images: Vec<Vec<T>>) -> Each<T> {
        Each { variable, images, is_reversed: false }
    }

    /// The cases that show its first item.
    pub fn peeling(&self) -> Split {
        if self.is_reversed { Split::Back(self.variable) } else { Split::Front(self.variable) }
    }

    pub fn reversed(mut self) -> Each<T> {
        self.images.iter_mut().for_each(|image| image.reverse());
        Each { is_reversed: !self.is_reversed, ..self }
    }
}

impl Piece {
    pub fn as_item(&self) -> Option<&Shape> {
        if let Piece::Item(item) = self { Some(item) } else { None }
    }

    pub fn as_each(&self) -> Option<&Each<Shape>> {
        if let Piece::Each(each) = self { Some(each) } else { None }
    }

    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        let images = self.as_each().into_iter().flat_map(|each| each.images.iter().flatten());
        self.as_item().into_iter().chain(images)
    }

    /// The items, if this piece repeats them some number of times.
    pub fn period(&self) -> Option<&[Shape]> {
        self.as_each().filter(|each| each.variable.is_number()).map(|each| &each.images[0][..])
    }
}

/// `items`, so many times. The number must be natural for all values.
pub fn repeated(items: &[Shape], times: &Linear) -> Reasoned<Vec<Piece>> {
    let copies = |count: i64| match usize::try_from(count) {
        Ok(count) if count.saturating_mul(items.len()) <= MAX_SIZE => {
            Ok(Vec::from_iter(items.iter().cycle().take(count * items.len()).cloned()))
        }
        _ => Err(Obstacle::TooLarge),
    };
    let mut pieces = Vec::from_iter(copies(times.constant)?.into_iter().map(Piece::Item));
    let mut variables = Vec::from_iter(times.terms.keys().map(|count| count.variable));
    variables.dedup();
    for variable in variables {
        let images = variable.counts().map(|count| copies(times.coefficient(count)));
        pieces.push(Piece::Each(Each::new(variable, images.collect::<Result<_, _>>()?)));
    }
    Ok(pieces)
}

/// Extends a measure that adds up over items to pieces.
pub fn measure(pieces: &[Piece], of: impl Fn(&[Shape]) -> Reasoned<Linear>) -> Reasoned<Linear> {
    let mut sum = Linear::default();
    for piece in pieces {
        match piece {
            Piece::Item(item) => sum = sum.plus(1, &of(std::slice::from_ref(item))?)?,
            Piece::Each(each) => {
                for (count, image) in each.variable.counts().zip(&each.images) {
                    sum = sum.plus(1, &of(image)?.product(&count.into())?)?;
                }
            }
        }
    }
    Ok(sum)
}

/// Repetitions stand as far right as they can: (xy)ⁿx is x(yx)ⁿ.
fn push_item(pieces: &mut Vec<Piece>, item: Shape) {
    let mut place = pieces.len();
    while let Some(Piece::Each(each)) = pieces[..place].last_mut()
        && each.variable.is_number()
        && each.images[0][0] == item
    {
        each.images[0].rotate_left(1);
        place -= 1;
    }
    pieces.insert(place, Piece::Item(item));
}

/// (xx)ⁿ is xⁿxⁿ, and repetitions of the same items are in the order of their variables.
fn push_each(pieces: &mut Vec<Piece>, mut each: Each<Shape>) {
    if each.images.iter().all(Vec::is_empty) {
        return;
    } else if !each.variable.is_number() {
        return pieces.push(Piece::Each(each));
    }
    each.is_reversed = false;
    let image = &mut each.images[0];
    let copies = if image.iter().all(|item| *item == image[0]) { image.len() } else { 1 };
    image.truncate(image.len() / copies);
    let is_later = |piece: &&Piece| {
        piece.as_each().is_some_and(|it| it.images == each.images && it.variable > each.variable)
    };
    let place = pieces.len() - pieces.iter().rev().take_while(is_later).count();
    pieces.splice(place..place, std::iter::repeat_n(Piece::Each(each), copies));
}

/// In one list. Each item that follows them is moved past them all.
const MAX_REPETITIONS: usize = 64;

impl Shape {
    pub fn list(joint: Joint, given: impl IntoIterator<Item = Piece>) -> Reasoned<Shape> {
        let flat = |item: &Shape| match (joint, item.form()) {
            (Joint::Then, Form::List(Joint::Then, inner)) => inner.clone(),
            _ => vec![Piece::Item(item.clone())],
        };
        let mut pieces = Vec::new();
        for piece in given {
            match piece {
                Piece::Item(item) => flat(&item).into_iter().for_each(|piece| match piece {
                    Piece::Item(item) => push_item(&mut pieces, item),
                    Piece::Each(each) => push_each(&mut pieces, each),
                }),
                Piece::Each(each) if !each.images.iter().flatten().all(Shape::is_ground) => {
                    return unsupported();
                }
                Piece::Each(mut each) => {
                    for image in &mut each.images {
                        let parts = image.iter().flat_map(flat);
                        *image = parts.filter_map(|part| part.as_item().cloned()).collect();
                    }
                    push_each(&mut pieces, each);
                    if pieces.iter().filter_map(Piece::as_each).nth(MAX_REPETITIONS).is_some() {
                        return Err(Obstacle::TooLarge.into());
                    }
                }
            }
        }
        match (joint, pieces.as_slice()) {
            (Joint::Then, [Piece::Item(only)]) => Ok(only.clone()),
            _ => Shape::bounded(Form::List(joint, pieces)),
        }
    }

    pub fn of_items(joint: Joint, items: impl IntoIterator<Item = Shape>) -> Reasoned<Shape> {
        Shape::list(joint, items.into_iter().map(Piece::Item))
    }

    /// Any process reads as a sequence of processes.
    pub fn pieces(&self, joint: Joint) -> Option<Vec<Piece>> {
        match self.form() {
            Form::List(own, pieces) if *own == joint => Some(pieces.clone()),
            _ if joint == Joint::Then => Some(vec![Piece::Item(self.clone())]),
            _ => None,
        }
    }

    /// Those in all lists of this kind inside the shape.
    pub fn repetitions(&self, joint: Joint) -> impl Iterator<Item = &Each<Shape>> {
        let lists = self.descendants().filter_map(move |part| match part.form() {
            Form::List(own, pieces) if *own == joint => Some(pieces),
            _ => None,
        });
        lists.flatten().filter_map(Piece::as_each)
    }

    pub fn is_sequence(&self) -> bool {
        matches!(self.form(), Form::List(Joint::Data, _))
    }

    pub fn length(&self) -> Reasoned<Linear> {
        let Form::List(_, pieces) = self.form() else { return unsupported() };
        measure(pieces, |items| Ok((items.len() as i64).into()))
    }

    /// The first item of a list and the rest; `None` if it is empty.
    pub fn split_first(&self) -> Reasoned<Option<[Shape; 2]>> {
        let Form::List(joint, pieces) = self.form() else { return unsupported() };
        match pieces.split_first() {
            None => Ok(None),
            Some((Piece::Each(each), _)) => Err(each.peeling().into()),
            Some((Piece::Item(item), rest)) => {
                Ok(Some([item.clone(), Shape::list(*joint, rest.to_vec())?]))
            }
        }
    }

    /// The last item of a sequence of data and the rest; `None` if it is empty.
    pub fn split_last(&self) -> Reasoned<Option<[Shape; 2]>> {
        let Some([item, rest]) = self.reversed()?.split_first()? else { return Ok(None) };
        Ok(Some([item, rest.reversed()?]))
    }

    fn reversed(&self) -> Reasoned<Shape> {
        let Form::List(Joint::Data, pieces) = self.form() else { return unsupported() };
        let turned = pieces.iter().rev().cloned().map(|piece| match piece {
            Piece::Each(each) => Piece::Each(each.reversed()),
            item => item,
        });
        Shape::list(Joint::Data, turned)
    }

    /// Whether two data are the same.
    pub fn equals(&self, other: &Shape) -> Reasoned<bool> {
        if self == other || self.is_value() && other.is_value() {
            return Ok(self == other);
        } else if self.holds_process() || other.holds_process() {
            return unsupported();
        }
        match (self.form(), other.form()) {
            (Form::Number(own), Form::Number(theirs)) => own.equals(theirs),
            (Form::Compound(head, own), Form::Compound(other_head, theirs)) => {
                Ok(head == other_head && Shape::all_equal(own, theirs)?)
            }
            (Form::List(_, own), Form::List(_, theirs)) => {
                let shared = own.iter().zip(theirs).take_while(|(x, y)| x == y).count();
                let rest = |pieces: &[Piece]| Shape::list(Joint::Data, pieces[shared..].to_vec());
                deeper(|| rest(own)?.equals_itemwise(&rest(theirs)?))
            }
            _ => Ok(false),
        }
    }

    /// Compares two sequences from an end at which both show an item.
    fn equals_itemwise(&self, other: &Shape) -> Reasoned<bool> {
        let fronts = [self.split_first(), other.split_first()];
        let ends = match fronts {
            [Ok(_), Ok(_)] => fronts,
            _ => [self.split_last(), other.split_last()],
        };
        match ends {
            [Ok(Some(own)), Ok(Some(theirs))] => Shape::all_equal(&own, &theirs),
            [Ok(own), Ok(theirs)] => Ok(own.is_none() && theirs.is_none()),
            [Err(halt), _] | [_, Err(halt)] if self.is_ground() || other.is_ground() => Err(halt),
            _ if !self.length()?.equals(&other.length()?)? => Ok(false),
            _ => unsupported(),
        }
    }

    pub fn all_equal(own: &[Shape], theirs: &[Shape]) -> Reasoned<bool> {
        if own.len() != theirs.len() {
            return Ok(false);
        }
        let mut verdict = Ok(true);
        for (one, other) in own.iter().zip(theirs) {
            match one.equals(other) {
                Ok(false) => return Ok(false),
                open => verdict = verdict.and(open),
            }
        }
        verdict
    }
}
