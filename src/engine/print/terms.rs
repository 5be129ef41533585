//! Writes a term, part by part.

use std::cell::RefCell;
use std::fmt::{self, Write};

use super::{NAME_LENGTH, Vocabulary, printed};
use crate::base::budget::deeper;
use crate::engine::process::{Call, Gamma, Node, Operation, OperationId, SystemId, Term, Terms};
use crate::language::data::{Kind, Value};
use crate::language::syntax::{Brackets, Name, Operator, Position};
use crate::systems::lts::{Label, State};

/// Of a process inside a value.
const MAX_INNER_BYTES: usize = NAME_LENGTH * 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Naming {
    /// A part is called by the name that unfolds to it.
    Everywhere,
    /// The same, but a lone action stays an action.
    ButActions,
    /// What is still to come stands as it was written, unless it is a long iteration.
    LongIterations,
    /// The part stands as it was written.
    Nowhere,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Reading,
    /// The text must evaluate to the same state.
    Typing,
}

pub struct Printer<'a> {
    pub words: &'a mut dyn Vocabulary,
    pub out: &'a mut dyn Write,
    pub purpose: Purpose,
}

/// The operator and the operands of a term that is written `x op y`.
pub fn infix(terms: &Terms, term: Term) -> Option<(Operator, [Term; 2])> {
    Some(match terms.node(term) {
        Node::Choice(x, y) => (Operator::Plus, [x, y]),
        Node::Seq(x, y) => (Operator::Dot, [x, y]),
        Node::Star(x, y) => (Operator::Times, [x, y]),
        Node::LeftMerge(x, y) => (Operator::LeftMerge, [x, y]),
        Node::CommunicationMerge(x, y) => (Operator::CommunicationMerge, [x, y]),
        Node::Merge(Gamma::NONE, x, y) => (Operator::Interleave, [x, y]),
        Node::Merge(gamma, x, y) => {
            (terms.function(gamma).map_or(Operator::Merge, Operator::MergeUnder), [x, y])
        }
        _ => return None,
    })
}

impl Printer<'_> {
    pub fn value(&mut self, value: &Value) -> fmt::Result {
        let words = RefCell::new(&mut *self.words);
        value.write(self.out, &|part| {
            let words = &mut **words.borrow_mut();
            match part {
                Value::Process(term) => {
                    Some(printed(words, self.purpose, MAX_INNER_BYTES, |printer| {
                        printer.whole(*term, Naming::Nowhere)
                    }))
                }
                _ if matches!(part.kind(), Some(Kind::Action(_))) => {
                    words.actions_mut().label(part).map(|label| super::action(words, label))
                }
                _ => None,
            }
        })
    }

    pub fn call(&mut self, call: &Call) -> fmt::Result {
        self.out.write_str(call.key.name.as_str())?;
        for (index, argument) in call.arguments.iter().enumerate() {
            self.out.write_str(if index == 0 { "(" } else { ", " })?;
            self.value(argument)?;
        }
        self.out.write_str(if call.arguments.is_empty() { "" } else { ")" })
    }

    pub fn whole(&mut self, term: Term, naming: Naming) -> fmt::Result {
        self.operand(term, naming, &|_| false)
    }

    /// `is_enclosed` says which operators get brackets at this place.
    fn operand(
        &mut self,
        term: Term,
        naming: Naming,
        is_enclosed: &dyn Fn(Operator) -> bool,
    ) -> fmt::Result {
        let node = self.words.terms().node(term);
        let may_be_named = match node {
            Node::At(..) | Node::Inside(..) | Node::Done => false,
            Node::Act(_) | Node::Delta => naming == Naming::Everywhere,
            _ if naming == Naming::LongIterations => self.is_long_iteration(term),
            _ => naming != Naming::Nowhere,
        };
        let (shown, naming) = match (may_be_named.then(|| self.words.origin(term)).flatten(), node)
        {
            (Some(origin), _) => (origin, Naming::LongIterations),
            (None, Node::Within(_, inner)) => {
                return deeper(|| self.operand(inner, naming, is_enclosed));
            }
            (None, _) => (term, naming),
        };
        let has_brackets =
            infix(self.words.terms(), shown).is_some_and(|(own, _)| is_enclosed(own));
        self.out.write_str(if has_brackets { "(" } else { "" })?;
        deeper(|| self.node(shown, naming))?;
        self.out.write_str(if has_brackets { ")" } else { "" })
    }

    fn is_long_iteration(&mut self, term: Term) -> bool {
        const LONG: usize = 32;
        let is_long = self.purpose == Purpose::Reading
            && matches!(self.words.terms().node(term), Node::Omega(_) | Node::Star(..))
            && self.words.origin(term).is_some()
            && printed(self.words, self.purpose, LONG, |printer| {
                printer.node(term, Naming::Nowhere)
            })
            .len()
                > LONG;
        if is_long {
            self.words.note(super::Event::Abbreviated);
        }
        is_long
    }

    pub fn node(&mut self, term: Term, naming: Naming) -> fmt::Result {
        let is_sequence = matches!(self.words.terms().node(term), Node::Seq(..));
        let naming =
            if naming == Naming::LongIterations && !is_sequence { Naming::Nowhere } else { naming };
        let inner = if naming == Naming::Nowhere { naming } else { Naming::ButActions };
        let node = self.words.terms().node(term);
        if let Some((operator, [x, y])) = infix(self.words.terms(), term) {
            let [left, right] = match node {
                Node::Seq(..) if naming == Naming::LongIterations => [naming; 2],
                Node::Seq(..) if naming != Naming::Nowhere => [inner, Naming::LongIterations],
                Node::Seq(..) | Node::LeftMerge(..) => [inner, Naming::Nowhere],
                Node::Merge(..) if naming != Naming::Nowhere => [Naming::Everywhere; 2],
                _ => [inner; 2],
            };
            let at = |position| move |own| Brackets::Fewest.enclose(operator, position, own);
            self.operand(x, left, &at(Position::First))?;
            write!(self.out, " {operator} ")?;
            return self.operand(y, right, &at(Position::Later));
        }
        match node {
            Node::Done if self.purpose == Purpose::Typing => {
                self.out.write_str("after(tau, [tau])")
            }
            Node::Done => self.out.write_str("√"),
            Node::Act(label) => self.out.write_str(&super::action(self.words, label)),
            Node::Call(call) => self.call(&self.words.terms().call(call).clone()),
            Node::At(system, state) | Node::Inside(system, state) => self.in_system(system, state),
            Node::Within(_, x) => self.whole(x, naming),
            Node::Omega(x) => {
                self.operand(x, inner, &|_| true)?;
                self.out.write_str("^w")
            }
            Node::Apply(operation, x) => {
                write!(self.out, "{}(", self.words.terms().operation(operation).word())?;
                self.set(operation)?;
                self.out.write_str(", ")?;
                self.whole(x, inner)?;
                self.out.write_str(")")
            }
            Node::Delta => self.out.write_str("delta"),
            Node::Choice(..)
            | Node::Seq(..)
            | Node::Star(..)
            | Node::Merge(..)
            | Node::LeftMerge(..)
            | Node::CommunicationMerge(..) => {
                unreachable!("these are written between their operands")
            }
        }
    }

    fn in_system(&mut self, system: SystemId, state: State) -> fmt::Result {
        super::note_block(self.words, system);
        let name = self.words.system_name(system);
        match self.purpose {
            _ if state == State::INITIAL => self.out.write_str(name),
            Purpose::Typing => {
                write!(self.out, "at({name}, {})", self.words.address(system, state))
            }
            Purpose::Reading => {
                let name = super::system(self.words, system);
                write!(self.out, "{name}@{}", super::state_in(self.words, system, state))
            }
        }
    }

    pub fn set(&mut self, operation: OperationId) -> fmt::Result {
        let words = &mut *self.words;
        if let Some(name) = words.set_name(operation).filter(|_| self.purpose == Purpose::Reading) {
            return self.out.write_str(name.as_str());
        }
        let operation = words.terms().operation(operation).clone();
        let mut bare = |name: &Name| words.actions_mut().labels.intern(name.as_str());
        let entries: Vec<(Label, Option<Label>)> = match &*operation {
            Operation::Encap(set) | Operation::Hide(set) => {
                let members = set.names.iter().map(bare).chain(set.exact.iter().copied());
                members.map(|label| (label, None)).collect()
            }
            Operation::Rename(renaming) => {
                let named = renaming.names.iter().map(|(name, to)| (bare(name), Some(*to)));
                named.chain(renaming.exact.iter().map(|(from, to)| (*from, Some(*to)))).collect()
            }
        };
        self.out.write_str("{")?;
        for (index, (from, to)) in entries.into_iter().enumerate() {
            write!(
                self.out,
                "{}{}",
                if index > 0 { ", " } else { "" },
                super::action(words, from)
            )?;
            to.iter().try_for_each(|&to| write!(self.out, " -> {}", super::action(words, to)))?;
        }
        self.out.write_str("}")
    }
}
