//! The transitions of the states of `lts` blocks.

use std::rc::Rc;

use super::binders::Yield;
use super::patterns::{items_for, share};
use super::{Frame, Machine, Move};
use crate::base::budget::deeper;
use crate::engine::eval::unbounded::Unbounded;
use crate::engine::process::SystemId;
use crate::engine::symbolic::check::overflow;
use crate::engine::symbolic::{Head, Reasoned, Shape, unsupported};
use crate::engine::{Meaning, Mode, Model};
use crate::language::data::Kind;
use crate::language::syntax::{Block, BlockBody, Expr, ExprKind, Infix, Name, Qualifier};

/// The search for the values of the unknowns.
struct Guess<'a> {
    reading: &'a Unbounded,
    frame: &'a Frame,
    found: Vec<(Name, Shape)>,
}

impl<'e> Machine<'e> {
    fn definition(&self, system: u32) -> Reasoned<(Rc<Block>, Frame)> {
        let Model::Block(block) = &self.explorer.system(SystemId(system)).model else {
            return unsupported();
        };
        // In a finite block, a value that it does not list is an error.
        if block.listed_states(&self.explorer).is_some() {
            return unsupported();
        }
        let (block, parameters) = block.definition();
        let bindings = parameters.iter().map(|(name, value)| Ok((*name, Shape::of_value(value)?)));
        let bindings = bindings.collect::<Reasoned<_>>()?;
        Ok((block.clone(), Frame { bindings, mode: Mode::Lenient }))
    }

    pub(super) fn state_value(&mut self, expr: &Expr, frame: &Frame) -> Reasoned<Shape> {
        match self.eval(expr, &frame.in_mode(Mode::Open))? {
            // The engine would make a symbol of the action.
            value if value.holds_action() => unsupported(),
            value => Ok(value),
        }
    }

    /// The process that a value is in a block: √ if it is final.
    pub fn block_state(&mut self, system: u32, value: Shape) -> Reasoned<Shape> {
        if value.is_value() {
            return self.block_term(system, &value)?.map_or_else(unsupported, |at| self.root(at));
        } else if !self.is_final_in(system, &value)? {
            return Shape::compound(Head::State(system), vec![value]);
        }
        // A final state with a transition is an error.
        if self.edges(system, &value)?.is_empty() { Ok(Shape::done()) } else { unsupported() }
    }

    fn is_final_in(&mut self, system: u32, state: &Shape) -> Reasoned<bool> {
        let (block, frame) = self.definition(system)?;
        let BlockBody::Lts(items) = &block.body else { return unsupported() };
        let mut is_final = false;
        for (source, qualifiers) in &items.finals {
            let each = &mut |_: &mut Machine, _: &Frame| Ok(vec![Shape::done()]);
            is_final |= !self.fitting(qualifiers, &[source], state, &frame, each)?.is_empty();
        }
        Ok(is_final)
    }

    pub(super) fn block_steps(&mut self, system: u32, state: &Shape) -> Reasoned<Vec<Move>> {
        if state.is_value() {
            return match self.block_term(system, state)? {
                Some(term) if !self.explorer.is_final(term) => self.given_steps(term),
                _ => unsupported(),
            };
        } else if self.is_final_in(system, state)? {
            return unsupported();
        }
        let edges = self.edges(system, state)?.into_iter();
        edges
            .map(|edge| Ok(Move { target: self.block_state(system, edge.target)?, ..edge }))
            .collect()
    }

    /// Each target is a value.
    fn edges(&mut self, system: u32, state: &Shape) -> Reasoned<Vec<Move>> {
        let (block, frame) = self.definition(system)?;
        let BlockBody::Lts(items) = &block.body else { return unsupported() };
        let mut edges = Vec::new();
        for transition in &items.transitions {
            let each = &mut |machine: &mut Machine, frame: &Frame| {
                let action = machine.eval(&transition.label, &frame.in_mode(Mode::Strict))?;
                let target = machine.state_value(&transition.target, frame)?;
                Ok(vec![Shape::tuple(vec![machine.as_action(&action)?, target])])
            };
            let body = [&transition.source, &transition.label, &transition.target];
            for edge in self.fitting(&transition.qualifiers, &body, state, &frame, each)? {
                let [action, target] = [0, 1].map(|index| edge.parts()[index].clone());
                edges.push(Move { action, target });
            }
        }
        Ok(edges)
    }

    /// What `each` yields for the bindings under which the first of `body` is `state`.
    fn fitting(
        &mut self,
        qualifiers: &[Qualifier],
        body: &[&Expr],
        state: &Shape,
        frame: &Frame,
        each: &mut Yield<'_, 'e>,
    ) -> Reasoned<Vec<Shape>> {
        let reading =
            self.explorer.evaluator().arrange(qualifiers, &|name| frame.get(name).is_some())?;
        let source = body[0];
        let users = Vec::from_iter(qualifiers.iter().flat_map(Qualifier::parts));
        self.collect(&reading.early, &[body, &users].concat(), frame, &mut |machine, frame| {
            let mut guess = Guess { reading: &reading, frame, found: Vec::new() };
            if !guess.solve(machine, source, state)? {
                return Ok(Vec::new());
            }
            let bindings = [frame.bindings.clone(), guess.found.clone()].concat();
            let frame = &Frame { bindings, ..*frame };
            for (name, set) in &reading.unknowns {
                let Some((_, value)) = guess.found.iter().find(|(bound, _)| bound == name) else {
                    return unsupported();
                };
                if !machine.is_member(value, set, frame)? {
                    return Ok(Vec::new());
                }
            }
            machine.collect(&reading.late, body, frame, &mut |machine, frame| {
                let fits = machine.state_value(source, frame)?.equals(state)?;
                if fits { each(machine, frame) } else { Ok(Vec::new()) }
            })
        })
    }
}

impl Guess<'_> {
    /// False if `expr` cannot be `value`. Otherwise the values found are the only ones that may fit.
    fn solve(&mut self, machine: &mut Machine, expr: &Expr, value: &Shape) -> Reasoned<bool> {
        if !self.reading.is_open(expr) {
            return Ok(true);
        }
        let of_kind =
            |kind: Kind| (value.head() == Some(Head::Data(kind))).then(|| value.parts().to_vec());
        let values = match &expr.kind {
            ExprKind::Name(name) if self.reading.unknowns.iter().any(|(own, _)| own == name) => {
                if let Some((_, earlier)) = self.found.iter().find(|(bound, _)| bound == name) {
                    return earlier.equals(value);
                }
                self.found.push((*name, value.clone()));
                return Ok(true);
            }
            ExprKind::Chain(_, rest) if rest.iter().all(|link| link.0 == Infix::Concat) => {
                if value.is_sequence() { share(&expr.children(), value)? } else { None }
            }
            ExprKind::Chain(first, rest) if let [(operator, second)] = rest.as_slice() => {
                return self.invert(machine, [first, second], *operator, value);
            }
            ExprKind::Sequence(..) if expr.listed().is_some() => {
                if value.is_sequence() {
                    items_for(expr, value)?
                } else {
                    None
                }
            }
            ExprKind::Tuple(_) => of_kind(Kind::Tuple),
            ExprKind::Call(name, _) => {
                match machine.explorer.evaluator().meaning_at(&expr.span, *name)? {
                    Meaning::Function(_) | Meaning::Builtin(_) => return Ok(true),
                    _ => of_kind(Kind::Symbol(*name)),
                }
            }
            _ => return Ok(true),
        };
        let parts = expr.children();
        let Some(values) = values.filter(|values| values.len() == parts.len()) else {
            return Ok(false);
        };
        for (part, value) in parts.into_iter().zip(&values) {
            if !deeper(|| self.solve(machine, part, value))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `n + k`, `n - k`, `k * n` and their mirror images, for a known `k`.
    fn invert(
        &mut self,
        machine: &mut Machine,
        operands: [&Expr; 2],
        operator: Infix,
        value: &Shape,
    ) -> Reasoned<bool> {
        let side = usize::from(!self.reading.is_open(operands[0]));
        if self.reading.is_open(operands[1 - side])
            || !matches!(operator, Infix::Plus | Infix::Minus | Infix::Times)
        {
            return Ok(true);
        }
        let known = machine.eval(operands[1 - side], &self.frame.in_mode(Mode::Open))?;
        let (Some(whole), Some(known)) = (value.as_number(), known.as_number()) else {
            return Ok(false);
        };
        let unknown = match (operator, known.as_constant()) {
            (Infix::Plus, _) => whole.minus(known)?,
            (Infix::Minus, _) if side == 0 => whole.plus(1, known)?,
            (Infix::Minus, _) => known.minus(whole)?,
            (_, Some(factor)) if whole.is_natural()? => whole.divided(factor)?.0,
            _ => return unsupported(),
        };
        overflow::admit_result(&unknown)?;
        deeper(|| self.solve(machine, operands[side], &Shape::number(unknown)))
    }
}
