//! Expressions compiled once, for a machine with registers and a stack of its own.
//!
//! The machine stands beside `eval`, which defines what an expression means and words every error.
//! It runs all calls of functions, and the equations and blocks that are used often. Where it meets
//! a fault, or something that it has no instruction for, it *gives up* the one call that it is in,
//! and `eval` does that call again.

mod assist;
mod compiler;
mod execute;
mod instruction;
mod memo;
mod recover;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use instruction::ProgramId;

use crate::engine::process::{Call, CallId, RelabelId, RelabelKind, Term, Terms};
use crate::engine::{Evaluator, Mode};
use crate::language::data::{Bindings, Item, Value, Word};
use crate::language::store::{Definition, Key};
use crate::language::syntax::{Expr, Infix, Name, Outcome, Span};
use crate::systems::lts::Label;
use instruction::{Address, Instruction};

/// The equations for a name are compiled once they have been unfolded this often.
const OFTEN: u32 = if cfg!(test) { 1 } else { 12 };
/// A program that gives up in most of its runs is dropped after so many.
const MAX_FAILURES: u32 = 32;
/// A choice of more pieces than this has no outline.
pub const MAX_PIECES: usize = 1 << 14;

/// An *outline* is a choice written as its summands and `+`s, each `+` after its operands. So the
/// right-hand side of an equation need not be built as a term.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Piece {
    Choice,
    Delta,
    /// `a . p`
    Prefix(Label, Term),
    Other(Term),
}

#[derive(Clone, Default)]
pub struct Machine {
    code: Vec<Instruction>,
    programs: Vec<Program>,
    functions: FxHashMap<(Key, usize), ProgramId>,
    /// By head.
    equations: Vec<Equations>,
    tables: Tables,
    registers: Vec<Word>,
    frames: Vec<Frame>,
    /// How many of the frames are no call of a function.
    other_frames: usize,
    /// What has been pushed.
    pushed: Vec<u32>,
    outline: Vec<Piece>,
    memo: memo::Memo,
    /// Grows with each call, each round of a loop and each few items copied.
    work: u64,
    /// When the budget is looked at next.
    next_check: u64,
}

/// What instructions refer to by number, and what the engine has worked out for them.
#[derive(Clone, Default)]
struct Tables {
    closed: Vec<Rc<Closed>>,
    operators: Vec<Infix>,
    relabellings: Vec<Rc<WrittenRelabelling>>,
    switches: Vec<FxHashMap<Box<[Item]>, Address>>,
    relabel_ids: FxHashMap<(u32, Item), RelabelId>,
    actions: FxHashMap<Item, Term>,
}

/// An expression that mentions no variable, or only the parameters of its block.
struct Closed {
    expr: Expr,
    parameters: Bindings,
    mode: Mode,
    is_being_evaluated: std::cell::Cell<bool>,
}

struct WrittenRelabelling {
    kind: RelabelKind,
    set: Expr,
    /// The constant that gives the set.
    name: Option<Name>,
}

#[derive(Clone)]
struct Program {
    /// The function that it is, if it is one.
    function: Option<Key>,
    /// Where a limit that it meets is shown.
    span: Span,
    arity: usize,
    /// `None` until it is first called.
    entry: Option<Address>,
    registers: usize,
    /// Whether it has an `and` or an `or`, which may do without an operand that a limit left open.
    has_connective: bool,
    /// Whether it may work out an operand where `eval` would have refused the one before.
    checks_late: bool,
    memo: memo::Policy,
    runs: u32,
    failures: u32,
}

#[derive(Clone, Copy, Default)]
struct Equations {
    unfoldings: u32,
    to_term: Option<ProgramId>,
    to_outline: Option<ProgramId>,
}

/// What compiled equations give.
#[derive(Clone, Copy)]
enum Yield {
    Term,
    Outline,
}

#[derive(Clone, Copy)]
struct Frame {
    program: ProgramId,
    /// Where its registers start.
    base: u32,
    /// The caller's next instruction, and the register for the result.
    resume: Address,
    result: u32,
    /// How the scratch, the pushed items and the work stood at its start.
    scratch: u32,
    pushed: u32,
    work: u64,
}

impl Machine {
    pub fn is_running(&self) -> bool {
        !self.frames.is_empty()
    }

    pub fn call_depth(&self) -> usize {
        self.frames.len() - self.other_frames
    }

    fn program(&self, id: ProgramId) -> &Program {
        &self.programs[id.0 as usize]
    }

    fn add_program(&mut self, function: Option<Key>, span: &Span, arity: usize) -> ProgramId {
        self.programs.push(Program {
            function,
            span: span.clone(),
            arity,
            entry: None,
            registers: arity,
            has_connective: false,
            checks_late: false,
            memo: memo::Policy::default(),
            runs: 0,
            failures: 0,
        });
        ProgramId(self.programs.len() as u32 - 1)
    }

    /// Starts a frame above all that are there.
    #[inline]
    fn enter(&mut self, program: ProgramId, arguments: &[Item], terms: &Terms) {
        let above = |frame: &Frame| frame.base as usize + self.program(frame.program).registers;
        let base = self.frames.last().map_or(0, above);
        let end = base + self.program(program).registers;
        if self.registers.len() < end {
            self.registers.resize(end, Word::FALSE);
        }
        for (register, &argument) in self.registers[base..].iter_mut().zip(arguments) {
            *register = terms.values.load(argument);
        }
        self.frames.push(Frame {
            program,
            base: base as u32,
            resume: 0,
            result: base as u32,
            scratch: terms.values.mark() as u32,
            pushed: self.pushed.len() as u32,
            work: self.memo.work_left_of(self.work),
        });
    }

    #[inline]
    fn equations_of(&mut self, call: CallId, terms: &Terms) -> &mut Equations {
        let head = terms.head_of(call).0 as usize;
        if self.equations.len() <= head {
            self.equations.resize(head + 1, Equations::default());
        }
        &mut self.equations[head]
    }

    fn is_hopeless(&self, id: ProgramId) -> bool {
        let program = self.program(id);
        program.failures > MAX_FAILURES && program.failures > program.runs / 2
    }
}

impl Evaluator<'_> {
    /// Of a function with arguments.
    pub fn compiled_call(&mut self, call: &Call) -> Outcome<Value> {
        let program = self.function_program(call.key, call.arguments.len());
        self.compile_function(program);
        let values = &mut self.terms.values;
        let arguments = Vec::from_iter(call.arguments.iter().map(|value| values.import(value)));
        let mark = values.mark();
        self.evaluation.compiled.enter(program, &arguments, &self.workspace.terms);
        let result = self.run(program);
        let value = result.map(|word| word.map(|word| self.terms.values.value_of(word)));
        self.terms.values.release(mark);
        Ok(value?.expect("what a function gives up, `eval` does"))
    }

    /// The right-hand side of a call, if its equations are used often and the machine can tell.
    pub fn compiled_body(&mut self, call: CallId) -> Outcome<Option<Term>> {
        let equations = self.evaluation.compiled.equations_of(call, &self.workspace.terms);
        equations.unfoldings = equations.unfoldings.saturating_add(1);
        Ok(self.run_equations(call, Yield::Term)?.and_then(Word::as_process))
    }

    /// Adds the right-hand side of a call to the machine's outline, and says whether it could.
    #[inline]
    pub fn compiled_outline(&mut self, call: CallId) -> Outcome<bool> {
        Ok(self.run_equations(call, Yield::Outline)?.is_some())
    }

    #[inline]
    fn run_equations(&mut self, call: CallId, wanted: Yield) -> Outcome<Option<Word>> {
        let equations = *self.evaluation.compiled.equations_of(call, &self.workspace.terms);
        if equations.unfoldings <= OFTEN {
            return Ok(None);
        }
        let known = match wanted {
            Yield::Term => equations.to_term,
            Yield::Outline => equations.to_outline,
        };
        let program = known.or_else(|| self.equations_program(call, wanted));
        let Some(program) = program.filter(|&it| !self.evaluation.compiled.is_hopeless(it)) else {
            return Ok(None);
        };
        self.evaluation.compiled.enter(
            program,
            self.workspace.terms.arguments_of(call),
            &self.workspace.terms,
        );
        self.run_other(program)
    }

    fn equations_program(&mut self, call: CallId, wanted: Yield) -> Option<ProgramId> {
        let key = self.terms.key_of(call);
        let (_, Definition::Process(clauses)) = self.store.get(key.scope, key.name)? else {
            return None;
        };
        let clauses = Some(clauses.clone()).filter(|_| self.may_compile())?;
        let program = self.compile_equations(&clauses, self.terms.arguments_of(call).len(), wanted);
        let equations = self.evaluation.compiled.equations_of(call, &self.workspace.terms);
        match wanted {
            Yield::Term => equations.to_term = Some(program),
            Yield::Outline => equations.to_outline = Some(program),
        }
        Some(program)
    }

    /// Runs a program for a block. If it does not give up, `found` becomes what it has pushed.
    #[inline]
    pub fn run_in_block(
        &mut self,
        program: ProgramId,
        state: &[Item],
        found: &mut Vec<u32>,
    ) -> Outcome<bool> {
        if self.evaluation.compiled.is_hopeless(program) {
            return Ok(false);
        }
        let start = self.evaluation.compiled.pushed.len();
        self.evaluation.compiled.enter(program, state, &self.workspace.terms);
        let has_run = self.run_other(program)?.is_some();
        found.clear();
        if start == 0 {
            std::mem::swap(found, &mut self.evaluation.compiled.pushed);
        } else {
            found.extend(self.evaluation.compiled.pushed.drain(start..));
        }
        Ok(has_run)
    }

    /// Runs a program that has been entered and is no function. Its result is no list.
    #[inline]
    fn run_other(&mut self, program: ProgramId) -> Outcome<Option<Word>> {
        self.evaluation.compiled.other_frames += 1;
        let result = self.run(program);
        let machine = &mut self.evaluation.compiled;
        machine.other_frames -= 1;
        let program = &mut machine.programs[program.0 as usize];
        program.runs = program.runs.saturating_add(1);
        program.failures = program.failures.saturating_add(u32::from(matches!(result, Ok(None))));
        result
    }
}

impl<'a> Evaluator<'a> {
    /// The pieces that [`Evaluator::compiled_outline`] has added, as a stack.
    #[inline]
    pub fn into_outline(self) -> &'a mut Vec<Piece> {
        &mut self.evaluation.compiled.outline
    }
}
