//! The transitions of `lts` and `automaton` blocks.

use super::{Compiler, small_number};
use crate::base::budget::deeper;
use crate::engine::eval::compiled::ProgramId;
use crate::engine::eval::compiled::instruction::{Address, Instruction, Register};
use crate::engine::eval::unbounded::Unbounded;
use crate::engine::{Evaluator, Meaning, Mode};
use crate::language::data::Bindings;
use crate::language::syntax::{Expr, ExprKind, Infix, Name, Transition};

/// The unknowns that have been read off a state so far.
struct Reading<'a> {
    unbounded: &'a Unbounded,
    found: Vec<(Name, Register)>,
    misfit: Address,
    /// False if a state may fit in several ways, or in one that has no code.
    is_possible: bool,
}

impl Evaluator<'_> {
    /// A program that pushes the source, the label and the target of each transition.
    pub fn compile_transition(
        &mut self,
        transition: &Transition,
        parameters: &Bindings,
    ) -> ProgramId {
        let mut compiler = Compiler::in_block(self, parameters, 0);
        compiler.for_each(&transition.qualifiers, |compiler| {
            let from = compiler.operand_as(Mode::Open, &transition.source);
            compiler.emit(Instruction::PushState { from });
            compiler.edge(transition);
        });
        compiler.end();
        compiler.finish_as_new(&transition.source.span, 0)
    }

    /// A program that takes a state. For each way in which `source` is that state, it pushes the
    /// label and the target of the transition, or else the state. It follows
    /// [`Evaluator::for_each_fitting`].
    pub fn compile_fitting(
        &mut self,
        source: &Expr,
        transition: Option<&Transition>,
        unbounded: &Unbounded,
        parameters: &Bindings,
    ) -> Option<ProgramId> {
        const STATE: Register = 0;
        let mut compiler = Compiler::in_block(self, parameters, 1);
        let end = compiler.address();
        let misfit = compiler.qualifiers(&unbounded.early, end);
        let mut reading = Reading { unbounded, found: Vec::new(), misfit, is_possible: true };
        compiler.read_off(source, STATE, &mut reading);
        compiler.variables.extend(&reading.found);
        for (name, set) in &unbounded.unknowns {
            let &(_, unknown) = reading.found.iter().find(|it| it.0 == *name)?;
            compiler.jump_if_member(unknown, set, false, misfit);
        }
        let next = compiler.qualifiers(&unbounded.late, misfit);
        let from = compiler.operand_as(Mode::Open, source);
        // An action in it would have to be read as a symbol first.
        compiler.emit(Instruction::RequirePlain { from });
        compiler.emit(Instruction::MatchSame { from, other: STATE, misfit: next });
        match transition {
            Some(transition) => compiler.edge(transition),
            None => compiler.emit(Instruction::PushState { from }),
        }
        compiler.emit(Instruction::Jump { goto: next });
        compiler.place(end);
        compiler.end();
        reading.is_possible.then(|| compiler.finish_as_new(&source.span, 1))
    }
}

impl<'a> Compiler<'a> {
    fn in_block(evaluator: &'a mut Evaluator, parameters: &Bindings, arity: usize) -> Compiler<'a> {
        Compiler {
            parameters: parameters.clone(),
            mode: Mode::Lenient,
            ..Compiler::new(evaluator, arity)
        }
    }

    fn operand_as(&mut self, mode: Mode, expr: &Expr) -> Register {
        let outer = std::mem::replace(&mut self.mode, mode);
        let register = self.operand(expr);
        self.mode = outer;
        register
    }

    fn edge(&mut self, transition: &Transition) {
        let from = self.operand_as(Mode::Strict, &transition.label);
        self.emit(Instruction::PushLabel { from });
        let from = self.operand_as(Mode::Open, &transition.target);
        self.emit(Instruction::PushState { from });
    }

    /// Finds the unknowns in `expr`, if it is to have the value in `from`.
    fn read_off(&mut self, expr: &Expr, from: Register, reading: &mut Reading) {
        let Reading { unbounded, misfit, .. } = *reading;
        match &expr.kind {
            _ if !unbounded.is_open(expr) => return,
            ExprKind::Name(name) if unbounded.unknowns.iter().any(|it| it.0 == *name) => {
                return match reading.found.iter().find(|it| it.0 == *name) {
                    Some(&(_, other)) => self.emit(Instruction::MatchSame { from, other, misfit }),
                    None => reading.found.push((*name, from)),
                };
            }
            ExprKind::Chain(_, rest) if rest.iter().all(|it| it.0 == Infix::Concat) => {}
            ExprKind::Chain(left, rest) if let [(operator, right)] = rest.as_slice() => {
                return self.invert(*operator, [left, right], from, reading);
            }
            ExprKind::Call(name, _) => match self.meaning(*name, &expr.span) {
                Some(Meaning::Function(_) | Meaning::Builtin(_)) => return,
                meaning => reading.is_possible &= meaning.is_some(),
            },
            ExprKind::Tuple(_) => {}
            _ if expr.listed().is_some() => {}
            _ => return,
        }
        let taken = self.take_apart(expr, from, misfit, &mut |compiler, part, from| {
            deeper(|| compiler.read_off(part, from, reading))
        });
        reading.is_possible &= taken.is_some();
    }

    fn invert(
        &mut self,
        operator: Infix,
        [left, right]: [&Expr; 2],
        from: Register,
        reading: &mut Reading,
    ) {
        let (unknown, number) = match (operator, small_number(left), small_number(right)) {
            (Infix::Plus, _, Some(number)) => (left, -number),
            (Infix::Plus, Some(number), _) => (right, -number),
            (Infix::Minus, _, Some(number)) => (left, number),
            _ => {
                let is_arithmetic = matches!(operator, Infix::Plus | Infix::Minus | Infix::Times);
                let is_one_open =
                    reading.unbounded.is_open(left) != reading.unbounded.is_open(right);
                return reading.is_possible &= !(is_arithmetic && is_one_open);
            }
        };
        let to = self.register();
        self.emit(Instruction::MatchAnyNumber { from, misfit: reading.misfit });
        self.emit(Instruction::AddNumber { to, left: from, number });
        deeper(|| self.read_off(unknown, to, reading));
    }
}
