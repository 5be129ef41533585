//! Writes a term, part by part.

use std::cell::RefCell;
use std::fmt::{self, Write};

use super::{Capped, NAME_LENGTH, Vocabulary, printed};
use crate::base::budget::deeper;
use crate::engine::process::{
    Call, DefinedId, Node, Operator, RelabelId, Relabelling, SystemId, Term,
};
use crate::engine::rules::Rules;
use crate::language::data::{Kind, Value};
use crate::language::syntax::{Brackets, Infix, Name, Position};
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

pub(super) struct Printer<'a> {
    pub words: &'a mut dyn Vocabulary,
    pub out: &'a mut Capped,
    pub purpose: Purpose,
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
                    words.actions.label(part).map(|label| super::action(words, label))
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
        is_enclosed: &dyn Fn(Infix) -> bool,
    ) -> fmt::Result {
        let node = self.words.terms.node(term);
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
            self.words.terms.node(shown).operator().and_then(Infix::of).is_some_and(is_enclosed);
        self.out.write_str(if has_brackets { "(" } else { "" })?;
        deeper(|| self.node(shown, naming))?;
        self.out.write_str(if has_brackets { ")" } else { "" })
    }

    fn is_long_iteration(&mut self, term: Term) -> bool {
        const LONG: usize = 32;
        let is_long = self.purpose == Purpose::Reading
            && matches!(
                self.words.terms.node(term),
                Node::Unary(Operator::Omega, _) | Node::Binary(Operator::Iteration, ..)
            )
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
        let is_sequence =
            matches!(self.words.terms.node(term), Node::Binary(Operator::Sequence, ..));
        let naming =
            if naming == Naming::LongIterations && !is_sequence { Naming::Nowhere } else { naming };
        let inner = if naming == Naming::Nowhere { naming } else { Naming::ButActions };
        let node = self.words.terms.node(term);
        match node {
            Node::Done if self.purpose == Purpose::Typing => {
                self.out.write_str("after(tau, [tau])")
            }
            Node::Done => self.out.write_str("√"),
            Node::Act(label) => self.out.write_str(&super::action(self.words, label)),
            Node::Call(call) => self.call(&self.words.terms.call(call).clone()),
            Node::At(system, state) | Node::Inside(system, state) => self.in_system(system, state),
            Node::Within(_, x) => self.whole(x, naming),
            Node::Delta => self.out.write_str("delta"),
            node if let Some(operator @ Operator::Defined(id)) = node.operator()
                && let Some((_, operands)) = self.words.terms.application(term) =>
            {
                self.defined(id, &mut |printer, index| {
                    let naming = if Rules::of(operator).acts(index) && naming != Naming::Nowhere {
                        inner
                    } else {
                        Naming::Nowhere
                    };
                    printer.whole(operands[index], naming)
                })
            }
            Node::Listed(..) => unreachable!("only an operator of the user's has such a list"),
            Node::Unary(operator, x) => self.application(operator, &[(x, inner)]),
            Node::Binary(operator, x, y) => {
                let [left, right] = match operator {
                    Operator::Sequence if naming == Naming::LongIterations => [naming; 2],
                    Operator::Sequence if naming != Naming::Nowhere => {
                        [inner, Naming::LongIterations]
                    }
                    Operator::Merge(_) if naming != Naming::Nowhere => [Naming::Everywhere; 2],
                    _ if !Rules::of(operator).acts(1) => [inner, Naming::Nowhere],
                    _ => [inner; 2],
                };
                self.application(operator, &[(x, left), (y, right)])
            }
        }
    }

    fn application(&mut self, operator: Operator, operands: &[(Term, Naming)]) -> fmt::Result {
        let room = self.out.room();
        let [open, between, close] = operator
            .layout(|id| printed(self.words, self.purpose, room, |printer| printer.set(id)));
        self.out.write_str(&open)?;
        for (index, &(operand, naming)) in operands.iter().enumerate() {
            let position = if index == 0 { Position::First } else { Position::Later };
            self.out.write_str(if index == 0 { "" } else { &between })?;
            self.operand(operand, naming, &|own| {
                Brackets::Fewest.enclose_under(operator, position, own)
            })?;
        }
        self.out.write_str(&close)
    }

    /// An operator of the user's with its data. `operand` writes an operand, given its number.
    pub fn defined(
        &mut self,
        id: DefinedId,
        operand: &mut dyn FnMut(&mut Printer, usize) -> fmt::Result,
    ) -> fmt::Result {
        let (call, defined) = self.words.terms.defined(id);
        let (Call { key, arguments }, defined) = (call.clone(), defined.clone());
        let (mut data, mut operands) = (arguments.iter(), 0);
        self.out.write_str(key.name.as_str())?;
        for (index, &is_operand) in defined.is_operand.iter().enumerate() {
            self.out.write_str(if index == 0 { "(" } else { ", " })?;
            match if is_operand { None } else { data.next() } {
                None => {
                    operand(self, operands)?;
                    operands += 1;
                }
                Some(value)
                    if self.purpose == Purpose::Reading
                        && let Some(name) = self.words.names.collections.get(value) =>
                {
                    self.out.write_str(name.as_str())?
                }
                Some(value) => self.value(value)?,
            }
        }
        self.out.write_str(if defined.is_operand.is_empty() { "" } else { ")" })
    }

    fn in_system(&mut self, system: SystemId, state: State) -> fmt::Result {
        super::note_block(self.words, system);
        let name = self.words.system(system).name.as_str();
        match self.purpose {
            _ if state == State::INITIAL => self.out.write_str(name),
            Purpose::Typing => {
                write!(
                    self.out,
                    "at({name}, {})",
                    self.words.system(system).address(self.words, state)
                )
            }
            Purpose::Reading => {
                let name = super::system(self.words, system);
                write!(self.out, "{name}@{}", super::state_in(self.words, system, state))
            }
        }
    }

    pub fn set(&mut self, relabelling: RelabelId) -> fmt::Result {
        let words = &mut *self.words;
        if let Some(name) =
            words.names.sets.get(&relabelling).copied().filter(|_| self.purpose == Purpose::Reading)
        {
            return self.out.write_str(name.as_str());
        }
        let relabelling = words.terms.relabelling(relabelling).clone();
        let mut bare = |name: &Name| words.actions.labels.intern(name.as_str());
        let entries: Vec<(Label, Option<Label>)> = match &*relabelling {
            Relabelling::Encap(set) | Relabelling::Hide(set) => {
                let members = set.names.iter().map(bare).chain(set.exact.iter().copied());
                members.map(|label| (label, None)).collect()
            }
            Relabelling::Rename(renaming) => {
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
