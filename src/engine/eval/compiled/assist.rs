//! What the engine does for an instruction that is stuck.

use super::execute::Cursor;
use super::instruction::{Instruction, Register};
use crate::engine::process::Node;
use crate::engine::{Env, Evaluator};
use crate::language::data::{Kind, Value, Word};
use crate::language::syntax::{Infix, Span};

/// How an instruction ends.
enum Effect {
    Gives(Register, Word),
    /// Whether it jumps, and where.
    Tests(bool, u32),
    /// What it lacked is there now.
    RunsAgain,
}

impl Evaluator<'_> {
    /// Carries out the instruction on values, and moves on. `None` if that is not possible.
    pub(super) fn assist(&mut self, cursor: &mut Cursor) -> Option<()> {
        let machine = &self.evaluation.compiled;
        let frame = *machine.frames.last()?;
        let base = frame.base as usize;
        let span = machine.program(frame.program).span.clone();
        match self.effect(machine.code[cursor.at], base, &span)? {
            Effect::Gives(to, word) => {
                self.evaluation.compiled.registers[base + usize::from(to)] = word;
                cursor.at += 1;
            }
            Effect::Tests(jumps, goto) => {
                cursor.at = if jumps { goto as usize } else { cursor.at + 1 };
            }
            Effect::RunsAgain => {}
        }
        Some(())
    }

    /// The faults that arise here are dropped, so any `span` will do.
    fn effect(&mut self, instruction: Instruction, base: usize, span: &Span) -> Option<Effect> {
        use Instruction::*;
        let word = |evaluator: &Evaluator, register: Register| {
            evaluator.evaluation.compiled.registers[base + usize::from(register)]
        };
        let value = |evaluator: &Evaluator, register| {
            evaluator.terms.values.value_of(word(evaluator, register))
        };
        let binary = |evaluator: &mut Evaluator, operator, left: Register, right: Value| {
            evaluator.binary(operator, (&value(evaluator, left), span), (&right, span)).ok()
        };
        let equal =
            |evaluator: &mut Evaluator, left: Register, right: Value, when: bool, goto: u32| {
                let truth = binary(evaluator, Infix::Equal, left, right)?;
                Some(Effect::Tests(truth == Value::Bool(when), goto))
            };
        let (operator, to, left, right) = match instruction {
            Call { program, .. } => {
                self.compile_function(program);
                return Some(Effect::RunsAgain);
            }
            Evaluate { to, closed } => {
                return Some(Effect::Gives(to, self.evaluate_closed(closed)?));
            }
            ToProcess { from, .. } | PushLabel { from } => {
                let action = value(self, from);
                let label = self.actions.label(&action)?;
                let item = word(self, from).as_stored()?;
                self.evaluation
                    .compiled
                    .tables
                    .actions
                    .insert(item, self.workspace.terms.make(Node::Act(label)));
                return Some(Effect::RunsAgain);
            }
            Relabelling { to, set, written } => {
                return Some(Effect::Gives(to, self.relabelling_with(written, word(self, set))?));
            }
            Equal { left, right, when, goto } => {
                return equal(self, left, value(self, right), when, goto);
            }
            EqualTo { left, number, when, goto } => {
                return equal(self, left, Value::Int(number.into()), when, goto);
            }
            IsEmpty { from, when, goto } => {
                return equal(self, from, Value::atom(Kind::Sequence), when, goto);
            }
            Member { item, collection, when, goto } => {
                let collection = Some(value(self, collection)).filter(Value::is_collection)?;
                let truth = self.is_among(&value(self, item), &collection).ok()?;
                return Some(Effect::Tests(truth == when, goto));
            }
            Add { to, left, right } => (Infix::Plus, to, left, right),
            Subtract { to, left, right } => (Infix::Minus, to, left, right),
            Multiply { to, left, right } => (Infix::Times, to, left, right),
            Divide { to, left, right } => (Infix::Divide, to, left, right),
            Remainder { to, left, right } => (Infix::Remainder, to, left, right),
            Union { to, left, right } => (Infix::Union, to, left, right),
            Intersect { to, left, right } => (Infix::Inter, to, left, right),
            Differ { to, left, right } => (Infix::Diff, to, left, right),
            Binary { to, left, right, operator } => {
                (self.evaluation.compiled.tables.operators[operator as usize], to, left, right)
            }
            _ => return None,
        };
        let result = binary(self, operator, left, value(self, right))?;
        Some(Effect::Gives(to, self.terms.values.word_of(&result)))
    }

    fn evaluate_closed(&mut self, index: u32) -> Option<Word> {
        let closed = self.evaluation.compiled.tables.closed[index as usize].clone();
        if closed.is_being_evaluated.replace(true) {
            return None;
        }
        let value = self.eval(&closed.expr, &mut Env::new(closed.parameters.clone(), closed.mode));
        closed.is_being_evaluated.set(false);
        Some(self.terms.values.word_of(&value.ok()?))
    }

    fn relabelling_with(&mut self, index: u32, set: Word) -> Option<Word> {
        let written = self.evaluation.compiled.tables.relabellings[index as usize].clone();
        let key = (index, self.terms.values.store(Some(set).filter(|set| set.is_collection())?));
        let id = match self.evaluation.compiled.tables.relabel_ids.get(&key) {
            Some(&id) => id,
            None => {
                let set = self.terms.values.export(key.1);
                let id = self.as_relabel_id(written.kind, set, &written.set).ok()?;
                self.evaluation.compiled.tables.relabel_ids.insert(key, id);
                id
            }
        };
        if let Some(name) = written.name {
            self.names.sets.insert(id, name);
        }
        Some(Word::count(id.number as usize))
    }
}
