//! From syntax trees to instructions. Compiling never fails: where `eval` would, the code gives up.

mod blocks;
mod conditions;
mod expressions;
mod patterns;
mod processes;

use std::rc::Rc;

use super::instruction::{Address, Instruction, Register};
use super::{Closed, ProgramId, Yield};
use crate::base::budget::deeper;
use crate::engine::{Evaluator, Meaning, Mode};
use crate::language::data::{Bindings, Value, Word};
use crate::language::store::{Clauses, Definition, Key};
use crate::language::syntax::{Expr, ExprKind, Name, Span};

/// Leaves room for the registers of a loop.
const MAX_REGISTERS: usize = Register::MAX as usize - 3;

struct Compiler<'a> {
    evaluator: Evaluator<'a>,
    code: Vec<Instruction>,
    /// Where in `code` each address is.
    places: Vec<usize>,
    /// The tables of this program's `Switch`es.
    switches: Vec<usize>,
    /// Innermost last.
    variables: Vec<(Name, Register)>,
    /// Those of a block. They are constants to its code.
    parameters: Bindings,
    mode: Mode,
    /// The registers in use now, and at most.
    used: usize,
    most_used: usize,
    has_connective: bool,
}

impl Evaluator<'_> {
    pub(super) fn function_program(&mut self, key: Key, arity: usize) -> ProgramId {
        let machine = &mut self.evaluation.compiled;
        if let Some(&program) = machine.functions.get(&(key, arity)) {
            return program;
        }
        let (_, definition) =
            self.workspace.store.get(key.scope, key.name).expect("a key is that of a definition");
        let program = machine.add_program(Some(key), definition.span(), arity);
        machine.functions.insert((key, arity), program);
        program
    }

    /// Unless that has been done.
    pub(super) fn compile_function(&mut self, id: ProgramId) {
        let program = self.evaluation.compiled.program(id);
        let Some(key) = program.function.filter(|_| program.entry.is_none()) else { return };
        let arity = program.arity;
        let clauses = match self.store.get(key.scope, key.name) {
            Some((_, Definition::Function(clauses))) => clauses.clone(),
            _ => Rc::default(),
        };
        let mut compiler = Compiler::new(self, arity);
        compiler.clauses(&clauses, arity, Compiler::result);
        compiler.finish(id);
    }

    pub(super) fn compile_equations(
        &mut self,
        clauses: &Clauses,
        arity: usize,
        wanted: Yield,
    ) -> ProgramId {
        let mut compiler = Compiler::new(self, arity);
        compiler.clauses(clauses, arity, |compiler, body| match wanted {
            Yield::Term => {
                let from = compiler.process(body);
                compiler.emit(Instruction::Return { from });
            }
            Yield::Outline => {
                compiler.outline(body);
                compiler.end();
            }
        });
        compiler.finish_as_new(&clauses.get(0).head.span, arity)
    }
}

impl<'a> Compiler<'a> {
    fn new(evaluator: &'a mut Evaluator, arity: usize) -> Compiler<'a> {
        Compiler {
            evaluator: evaluator.evaluator(),
            code: Vec::new(),
            places: Vec::new(),
            switches: Vec::new(),
            variables: Vec::new(),
            parameters: Bindings::new(),
            mode: Mode::Strict,
            used: arity,
            most_used: arity,
            has_connective: false,
        }
    }

    fn finish_as_new(self, span: &Span, arity: usize) -> ProgramId {
        let program = self.evaluator.evaluation.compiled.add_program(None, span, arity);
        self.finish(program);
        program
    }

    fn finish(mut self, id: ProgramId) {
        if self.most_used > MAX_REGISTERS {
            self.code = vec![Instruction::GiveUp];
        }
        let machine = &mut self.evaluator.evaluation.compiled;
        let entry = machine.code.len();
        let resolve = |address: &mut Address| {
            *address = (entry + self.places[*address as usize]) as Address;
        };
        self.code.iter_mut().filter_map(Instruction::address_mut).for_each(resolve);
        for &table in &self.switches {
            machine.tables.switches[table].values_mut().for_each(resolve);
        }
        let program = &mut machine.programs[id.0 as usize];
        program.checks_late = self.code.iter().any(Instruction::checks_late);
        machine.code.extend(self.code);
        program.entry = Some(entry as Address);
        program.registers = self.most_used;
        program.has_connective = self.has_connective;
    }

    fn emit(&mut self, instruction: Instruction) {
        self.code.push(instruction);
    }

    /// Returns from a program that has no result.
    fn end(&mut self) {
        let from = self.constant(&Value::Bool(true));
        self.emit(Instruction::Return { from });
    }

    /// An address that [`Compiler::place`] is yet to give a place.
    fn address(&mut self) -> Address {
        self.places.push(0);
        self.places.len() as Address - 1
    }

    fn place(&mut self, address: Address) {
        self.places[address as usize] = self.code.len();
    }

    fn register(&mut self) -> Register {
        self.used += 1;
        self.most_used = self.most_used.max(self.used);
        (self.used - 1).min(MAX_REGISTERS) as Register
    }

    /// The registers and variables that `part` adds end with it.
    fn scoped<T>(&mut self, part: impl FnOnce(&mut Self) -> T) -> T {
        let used = self.used;
        let variables = self.variables.len();
        let outcome = deeper(|| part(self));
        self.used = used;
        self.variables.truncate(variables);
        outcome
    }

    fn variable(&self, name: Name) -> Option<Register> {
        self.variables.iter().rfind(|(bound, _)| *bound == name).map(|&(_, register)| register)
    }

    fn parameter(&self, name: Name) -> Option<&Value> {
        self.parameters.iter().rfind(|(bound, _)| *bound == name).map(|(_, value)| value)
    }

    fn is_bound(&self, name: Name) -> bool {
        self.variable(name).is_some() || self.parameter(name).is_some()
    }

    /// Of a name that is not bound. `None` if asking for it fails.
    fn meaning(&mut self, name: Name, span: &Span) -> Option<Meaning> {
        self.evaluator.meaning_at(span, name).ok()
    }

    fn load(&mut self, to: Register, value: &Value) {
        let word = self.evaluator.terms.values.word_of(value);
        self.emit(Instruction::Load { to, word });
    }

    fn constant(&mut self, value: &Value) -> Register {
        let to = self.register();
        self.load(to, value);
        to
    }

    fn counter(&mut self) -> Register {
        let to = self.register();
        self.emit(Instruction::Load { to, word: Word::count(0) });
        to
    }

    fn is_closed(&self, expr: &Expr) -> bool {
        expr.descendants().filter_map(Expr::head).all(|(name, _)| self.variable(name).is_none())
    }

    /// Whether the value can be worked out once. A call of a process cannot, since an error in it
    /// is shown where it was evaluated last.
    fn is_constant(&mut self, expr: &Expr) -> bool {
        expr.descendants().all(|part| {
            part.head().is_none_or(|(name, _)| {
                self.variable(name).is_none()
                    && (self.mode != Mode::Strict
                        || !matches!(self.meaning(name, &part.span), Some(Meaning::Process(_))))
            })
        })
    }

    /// Code that gives `to` the same value each time.
    fn once(&mut self, to: Register, code: impl FnOnce(&mut Self)) {
        let once = self.address();
        self.place(once);
        self.emit(Instruction::Once);
        code(self);
        self.emit(Instruction::Keep { from: to, once });
    }

    /// For what there is no instruction for.
    fn leave_to_eval(&mut self, expr: &Expr, to: Register) {
        if !self.is_closed(expr) {
            return self.emit(Instruction::GiveUp);
        }
        let all = &mut self.evaluator.evaluation.compiled.tables.closed;
        let closed = all.len() as u32;
        all.push(Rc::new(Closed {
            expr: expr.clone(),
            parameters: self.parameters.clone(),
            mode: self.mode,
            is_being_evaluated: false.into(),
        }));
        self.once(to, |compiler| compiler.emit(Instruction::Evaluate { to, closed }));
    }

    /// Returns the value.
    fn result(&mut self, expr: &Expr) {
        self.scoped(|compiler| match &expr.kind {
            ExprKind::If(parts) => {
                let otherwise = compiler.address();
                compiler.jump_if(&parts[0], false, otherwise);
                compiler.result(&parts[1]);
                compiler.place(otherwise);
                compiler.result(&parts[2]);
            }
            _ => {
                let from = compiler.operand(expr);
                compiler.emit(Instruction::Return { from });
            }
        });
    }

    /// `if`, with `branch` for the code of each branch.
    fn either(&mut self, parts: &[Expr; 3], mut branch: impl FnMut(&mut Self, &Expr)) {
        let otherwise = self.address();
        let end = self.address();
        self.jump_if(&parts[0], false, otherwise);
        branch(self, &parts[1]);
        self.emit(Instruction::Jump { goto: end });
        self.place(otherwise);
        branch(self, &parts[2]);
        self.place(end);
    }
}

/// The number, if this is one that fits in an instruction, as does its negation.
fn small_number(expr: &Expr) -> Option<i32> {
    let ExprKind::Int(number) = expr.kind else { return None };
    i32::try_from(number).ok().filter(|&number| number != i32::MIN)
}
