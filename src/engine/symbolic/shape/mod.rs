//! Data and processes with variables.
//!
//! The constructors keep one form for terms that differ only by these laws, all of which hold up to
//! strong bisimilarity: `.` and `+` are associative; a merge is associative and commutative; √ is
//! dropped from a sequence or a merge, and stays √ under a relabelling; the same `encap` or `hide`
//! twice is once. That a merge is associative is checked whenever its parts communicate.

mod lists;

use std::collections::BTreeSet;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::linear::Role;
use super::{Linear, Obstacle, Reasoned, Variable, unsupported};
use crate::engine::process::{Gamma, Operator, Term};
use crate::language::data::{Kind, Value};
use crate::language::store::Key;
use crate::language::syntax::Name;

pub use lists::{Each, Joint, Piece, repeated};

pub const MAX_SIZE: usize = 4_000;
pub const MAX_DEPTH: usize = 48;

#[derive(Debug, Clone)]
pub struct Shape(Rc<(Form, Summary)>);

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Form {
    Number(Linear),
    /// A truth value, `*`, a set, or a process that is passed as data.
    Atom(Value),
    Compound(Head, Vec<Shape>),
    List(Joint, Vec<Piece>),
    /// Processes side by side, each with how often it is there.
    Bag(Gamma, Vec<(Shape, Linear)>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Head {
    /// A symbol, an action, text or a tuple.
    Data(Kind),
    /// The process that does its one part, an action.
    Act,
    Delta,
    Call(Key),
    /// Never a sequence or a merge, which are a list and a bag.
    Operator(Operator),
    /// A state of an `lts` block that is not final, by the number of the system.
    State(u32),
    /// A state of any other system that is given as a graph.
    Opaque(Term),
}

#[derive(Debug, Clone, Copy, Default)]
struct Summary {
    hash: u64,
    size: usize,
    depth: usize,
    contents: u8,
}

const FREE: u8 = 1;
const SOUGHT: u8 = 2;
/// A process that is no [`Form::Atom`].
const TERM: u8 = 4;
const PROCESS: u8 = 8;
const ACTION: u8 = 16;
const TEXT: u8 = 32;

impl Form {
    /// Those in the images of repeated pieces included.
    pub fn parts(&self) -> Vec<&Shape> {
        match self {
            Form::Number(_) | Form::Atom(_) => Vec::new(),
            Form::Compound(_, parts) => parts.iter().collect(),
            Form::List(_, pieces) => pieces.iter().flat_map(Piece::shapes).collect(),
            Form::Bag(_, members) => members.iter().map(|(member, _)| member).collect(),
        }
    }

    /// Those that are not inside a part.
    fn own_variables(&self) -> Vec<Variable> {
        let of = |number: &Linear| Vec::from_iter(number.terms.keys().map(|count| count.variable));
        match self {
            Form::Number(number) => of(number),
            Form::List(_, pieces) => {
                pieces.iter().filter_map(Piece::as_each).map(|each| each.variable).collect()
            }
            Form::Bag(_, members) => members.iter().flat_map(|(_, times)| of(times)).collect(),
            Form::Atom(_) | Form::Compound(..) => Vec::new(),
        }
    }

    fn summary(&self) -> Summary {
        let mut contents = match self {
            Form::Atom(value) => {
                (u8::from(value.holds_process()) * PROCESS)
                    | (u8::from(value.holds_action()) * ACTION)
            }
            Form::Compound(Head::Data(Kind::Action(_)), _) => ACTION,
            Form::Compound(Head::Data(Kind::Text(_)), _) => TEXT,
            Form::Number(_) | Form::Compound(Head::Data(_), _) | Form::List(Joint::Data, _) => 0,
            _ => TERM | PROCESS,
        };
        for variable in self.own_variables() {
            contents |= if variable.role == Role::Free { FREE } else { SOUGHT };
        }
        let mut summary =
            Summary { hash: FxBuildHasher.hash_one(self), size: 1, depth: 1, contents };
        for part in self.parts() {
            let inner = part.0.1;
            summary.size += inner.size;
            summary.depth = summary.depth.max(inner.depth + 1);
            summary.contents |= inner.contents;
        }
        summary
    }
}

impl Shape {
    /// Without the limits, for a form that adds one level at most to parts that keep them.
    fn of(form: Form) -> Shape {
        let summary = form.summary();
        Shape(Rc::new((form, summary)))
    }

    fn bounded(form: Form) -> Reasoned<Shape> {
        let shape = Shape::of(form);
        let is_small = shape.size() <= MAX_SIZE && shape.0.1.depth <= MAX_DEPTH;
        if is_small { Ok(shape) } else { Err(Obstacle::TooLarge.into()) }
    }

    pub fn number(number: impl Into<Linear>) -> Shape {
        Shape::of(Form::Number(number.into()))
    }

    pub fn atom(value: Value) -> Shape {
        Shape::of(Form::Atom(value))
    }

    pub fn leaf(head: Head) -> Shape {
        Shape::of(Form::Compound(head, Vec::new()))
    }

    /// √
    pub fn done() -> Shape {
        Shape::of(Form::List(Joint::Then, Vec::new()))
    }

    pub fn tuple(parts: Vec<Shape>) -> Shape {
        Shape::of(Form::Compound(Head::Data(Kind::Tuple), parts))
    }

    pub fn application(operator: Operator, operands: Vec<Shape>) -> Reasoned<Shape> {
        match operator {
            Operator::Sequence => Shape::of_items(Joint::Then, operands),
            Operator::Merge(gamma) => {
                Shape::bag(gamma, operands.into_iter().map(|it| (it, 1.into())).collect())
            }
            _ => Shape::compound(Head::Operator(operator), operands),
        }
    }

    pub fn compound(head: Head, mut parts: Vec<Shape>) -> Reasoned<Shape> {
        match (head, parts.as_slice()) {
            (Head::Operator(Operator::Relabel(_)), [only]) if only.is_done() => {
                return Ok(Shape::done());
            }
            (Head::Operator(operator), [only])
                if operator.is_idempotent() && only.head() == Some(head) =>
            {
                return Ok(only.clone());
            }
            (Head::Operator(Operator::Choice), []) => return Ok(Shape::leaf(Head::Delta)),
            (Head::Operator(Operator::Choice), [only]) => return Ok(only.clone()),
            (Head::Operator(Operator::Choice), _) => {
                let summands = |part: &Shape| match part.head() {
                    Some(Head::Operator(Operator::Choice)) => part.parts().to_vec(),
                    _ => vec![part.clone()],
                };
                parts = parts.iter().flat_map(summands).collect();
            }
            (Head::Data(Kind::Action(_)), [only])
                if only.head() == Some(Head::Data(Kind::Tuple)) =>
            {
                parts = only.parts().to_vec();
            }
            _ => {}
        }
        Shape::bounded(Form::Compound(head, parts))
    }

    pub fn bag(gamma: Gamma, given: Vec<(Shape, Linear)>) -> Reasoned<Shape> {
        let mut all = Vec::new();
        for (shape, times) in given {
            for (member, inner) in shape.members(gamma) {
                all.push((member, inner.product(&times)?));
            }
        }
        all.sort();
        let mut members: Vec<(Shape, Linear)> = Vec::new();
        for (member, times) in all {
            match members.last_mut() {
                _ if !times.is_always_natural() => return unsupported(),
                _ if times.as_constant() == Some(0) => {}
                Some((last, total)) if *last == member => *total = total.plus(1, &times)?,
                _ => members.push((member, times)),
            }
        }
        match members.as_slice() {
            [] => Ok(Shape::done()),
            [(only, times)] if times.as_constant() == Some(1) => Ok(only.clone()),
            _ => Shape::bounded(Form::Bag(gamma, members)),
        }
    }

    /// Any process, read as a bag.
    pub fn members(&self, gamma: Gamma) -> Vec<(Shape, Linear)> {
        match self.form() {
            Form::Bag(own, members) if *own == gamma => members.clone(),
            _ if self.is_done() => Vec::new(),
            _ => vec![(self.clone(), 1.into())],
        }
    }

    pub fn form(&self) -> &Form {
        &self.0.0
    }

    pub fn head(&self) -> Option<Head> {
        if let Form::Compound(head, _) = self.form() { Some(*head) } else { None }
    }

    /// Of a compound.
    pub fn parts(&self) -> &[Shape] {
        if let Form::Compound(_, parts) = self.form() { parts } else { &[] }
    }

    pub fn as_number(&self) -> Option<&Linear> {
        if let Form::Number(number) = self.form() { Some(number) } else { None }
    }

    pub fn size(&self) -> usize {
        self.0.1.size
    }

    pub fn is_done(&self) -> bool {
        matches!(self.form(), Form::List(Joint::Then, pieces) if pieces.is_empty())
    }

    /// The name, if this is an action.
    pub fn action_name(&self) -> Option<Name> {
        if let Some(Head::Data(Kind::Action(name))) = self.head() { Some(name) } else { None }
    }

    pub fn is_tau(&self) -> bool {
        self.parts().is_empty() && self.action_name().is_some_and(|name| name.as_str() == "tau")
    }

    fn holds(&self, contents: u8) -> bool {
        self.0.1.contents & contents != 0
    }

    /// Whether it has no variables.
    pub fn is_ground(&self) -> bool {
        !self.holds(FREE | SOUGHT)
    }

    /// Whether the engine has a [`Value`] for it.
    pub fn is_value(&self) -> bool {
        !self.holds(FREE | SOUGHT | TERM)
    }

    pub fn holds_sought(&self) -> bool {
        self.holds(SOUGHT)
    }

    pub fn holds_process(&self) -> bool {
        self.holds(PROCESS)
    }

    pub fn holds_action(&self) -> bool {
        self.holds(ACTION)
    }

    pub fn holds_text(&self) -> bool {
        self.holds(TEXT)
    }

    /// This shape and all inside it, in the order of the text.
    pub fn descendants(&self) -> impl Iterator<Item = &Shape> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.form().parts().into_iter().rev());
            Some(next)
        })
    }

    pub fn numbers(&self) -> impl Iterator<Item = &Linear> {
        self.descendants().filter_map(Shape::as_number)
    }

    pub fn variables(&self) -> BTreeSet<Variable> {
        self.descendants().flat_map(|part| part.form().own_variables()).collect()
    }

    /// That of its least instance, where that is known.
    pub fn least_weight(&self) -> i64 {
        self.weight().map_or(i64::MAX, |weight| weight.constant)
    }

    /// For each instance, its symbols and the absolute values of its numbers, added up. It is a
    /// function of the instance alone, so it can bear an induction.
    pub fn weight(&self) -> Reasoned<Linear> {
        let total = |shapes: &[Shape]| {
            shapes.iter().try_fold(Linear::default(), |sum, shape| sum.plus(1, &shape.weight()?))
        };
        match self.form() {
            Form::Number(number) if number.is_always_natural() => Ok(number.clone()),
            Form::Number(number) => match number.times(-1)? {
                opposite if opposite.is_always_natural() => Ok(opposite),
                _ => unsupported(),
            },
            Form::Atom(_) => Ok(1.into()),
            // The constructors may drop or join these, so they count for nothing.
            Form::Compound(Head::Operator(Operator::Relabel(_) | Operator::Choice), parts) => {
                total(parts)
            }
            Form::Compound(_, parts) => total(parts)?.offset(1),
            Form::List(joint, pieces) => {
                let items = |items: &[Shape]| match joint {
                    Joint::Data => total(items)?.offset(items.len() as i64),
                    Joint::Then => total(items),
                };
                lists::measure(pieces, items)
            }
            Form::Bag(_, members) => {
                members.iter().try_fold(Linear::default(), |sum, (member, times)| {
                    sum.plus(1, &member.weight()?.product(times)?)
                })
            }
        }
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Shape) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || self.0.1.hash == other.0.1.hash && self.form() == other.form()
    }
}

impl Eq for Shape {}

impl Ord for Shape {
    fn cmp(&self, other: &Shape) -> std::cmp::Ordering {
        if self == other { std::cmp::Ordering::Equal } else { self.form().cmp(other.form()) }
    }
}

impl PartialOrd for Shape {
    fn partial_cmp(&self, other: &Shape) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Shape {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.1.hash);
    }
}
