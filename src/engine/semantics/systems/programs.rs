//! `program` blocks.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::engine::process::{Node, Operator, Term};
use crate::engine::{Model, Semantics};
use crate::language::syntax::{Block, BlockBody, Diagnostic, Outcome, Span};
use crate::systems::program::{Execution, Program};

pub fn parse(text: &Span) -> Outcome<Arc<Program>> {
    Program::parse(text.text()).map(Arc::new).map_err(|error| {
        let start = text.range().start;
        let mut diagnostic = Diagnostic::new(error.message)
            .at(&Span::new(&text.source, start + error.span.start..start + error.span.end));
        diagnostic.helps.extend(error.help);
        diagnostic.into()
    })
}

pub fn refuse_bad_program(block: &Block) -> Outcome<()> {
    if let BlockBody::Program(text) = &block.body { parse(text).map(drop) } else { Ok(()) }
}

impl Semantics<'_> {
    pub fn control_flow(&mut self, program: Arc<Program>) -> Model {
        let execution =
            Execution::control_flow(program.clone(), |text| self.actions.labels.intern(text));
        Model::Program(Box::new(RefCell::new(execution)), program)
    }

    /// Why the programs in a state cannot go on.
    pub fn obstacles(&mut self, state: Term) -> Outcome<Vec<String>> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![state], FxHashSet::default());
        while let Some(term) = pending.pop() {
            self.budget.tick()?;
            match self.terms.node(term) {
                // A term shares its parts, so it can have far more than it takes memory.
                Node::Binary(Operator::Merge(_), x, y) if seen.insert(term) => {
                    pending.extend([y, x])
                }
                Node::Unary(Operator::Relabel(_), x) | Node::Binary(Operator::Sequence, x, _) => {
                    pending.push(x)
                }
                Node::At(id, at) | Node::Inside(id, at)
                    if let Model::Program(execution, _) = &self.system(id).model =>
                {
                    found.extend(execution.borrow_mut().obstacles(at, &self.budget)?);
                }
                _ => {}
            }
        }
        Ok(found)
    }
}
