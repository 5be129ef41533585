//! The meaning of shapes. Whatever has no variables is left to the engine.
//!
//! Every function here keeps one promise: if it gives an answer for a shape, then for each instance
//! the engine meets no error and gives that instance of the answer. So each evaluates all that the
//! engine would, in order to meet the same errors, and an operation without a rule here is an
//! obstacle.

mod actions;
mod binders;
mod blocks;
mod expressions;
mod functions;
mod ground;
mod patterns;
mod steps;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::substitution::Stretch;
use super::{Halt, Obstacle, Reasoned, Shape, Substitution};
use crate::base::budget::deeper;
use crate::engine::{Explorer, Mode};
use crate::language::syntax::{Expr, Name};
use crate::systems::lts::Label;

pub use steps::Move;

const MAX_CASES: usize = 1_000;
/// Of cases within cases.
const MAX_SPLITS: usize = 24;
/// Of calls without a step between them.
const MAX_CALLS: usize = 64;

pub struct Machine<'a> {
    pub explorer: Explorer<'a>,
    /// What may still be spent, in about the work of handling one symbol.
    fuel: usize,
    calls: usize,
    steps: FxHashMap<Shape, Rc<[Move]>>,
    labels: FxHashMap<Shape, Label>,
    actions: FxHashMap<Label, Shape>,
}

/// The variables of the language that are in scope, innermost last.
#[derive(Clone, Default)]
pub struct Frame {
    pub bindings: Vec<(Name, Shape)>,
    pub mode: Mode,
}

impl Frame {
    pub fn get(&self, name: Name) -> Option<&Shape> {
        self.bindings.iter().rfind(|(bound, _)| *bound == name).map(|(_, shape)| shape)
    }

    pub fn in_mode(&self, mode: Mode) -> Frame {
        Frame { bindings: self.bindings.clone(), mode }
    }

    /// Whether the engine could evaluate the expression by itself.
    fn has_values_for(&self, expr: &Expr) -> bool {
        let mut names = expr.descendants().filter_map(Expr::head);
        self.bindings.iter().all(|(_, shape)| shape.is_value())
            || names.all(|(name, _)| self.get(name).is_none_or(Shape::is_value))
    }
}

impl<'a> Machine<'a> {
    pub fn new(explorer: Explorer<'a>, fuel: usize) -> Machine<'a> {
        Machine {
            explorer,
            fuel,
            calls: 0,
            steps: FxHashMap::default(),
            labels: FxHashMap::default(),
            actions: FxHashMap::default(),
        }
    }

    pub fn refuel(&mut self, fuel: usize) {
        self.fuel = fuel;
    }

    /// Keeps a third of the fuel back. `None` if the work is stuck or needs more than the rest.
    pub fn with_most_fuel<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Reasoned<T>,
    ) -> Reasoned<Option<T>> {
        let kept = self.fuel / 3;
        self.fuel -= kept;
        let outcome = work(self);
        self.fuel += kept;
        match outcome {
            Err(Halt::Spent) => Ok(None),
            other => super::if_possible(other),
        }
    }

    pub fn spend(&mut self, work: usize) -> Reasoned<()> {
        self.fuel = self.fuel.checked_sub(work).ok_or(Halt::Spent)?;
        Ok(self.explorer.budget.tick()?)
    }

    fn calling<T>(&mut self, call: impl FnOnce(&mut Self) -> Reasoned<T>) -> Reasoned<T> {
        if self.calls >= MAX_CALLS {
            return Err(Obstacle::TooLarge.into());
        }
        self.calls += 1;
        let outcome = deeper(|| call(self));
        self.calls -= 1;
        outcome
    }

    /// Splits a shape until `question` has an answer for each case. Every instance of the shape is
    /// an instance of a case, and the other way round.
    pub fn by_cases<T>(
        &mut self,
        shape: &Shape,
        mut question: impl FnMut(&mut Self, &Shape) -> Reasoned<T>,
    ) -> Reasoned<Vec<(Shape, T)>> {
        let mut answers = Vec::new();
        let mut pending = vec![(shape.clone(), 0)];
        while let Some((case, splits)) = pending.pop() {
            self.spend(case.size())?;
            match question(self, &case) {
                Ok(answer) => answers.push((case, answer)),
                Err(Halt::Split(_)) if splits >= MAX_SPLITS || answers.len() > MAX_CASES => {
                    return Err(Obstacle::TooLarge.into());
                }
                Err(Halt::Split(split)) => {
                    for values in split.cases().iter().rev() {
                        pending.push((values.apply(&case)?, splits + 1));
                    }
                }
                Err(Halt::Stuck(Obstacle::Distant { variable, distance, .. })) => {
                    let instance = |number: i64| {
                        let value = vec![Stretch::Letters(0, number)];
                        Substitution::least(&case).with(variable, value).apply(&case).ok()
                    };
                    let instances = (distance - 1..=distance).filter_map(instance).collect();
                    return Err(Obstacle::Distant { variable, distance, instances }.into());
                }
                Err(halt) => return Err(halt),
            }
        }
        Ok(answers)
    }
}
