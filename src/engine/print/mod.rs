//! Terms, states, actions and values as the user would type them.

mod components;
mod terms;

use std::fmt::{self, Write};
use std::ops::DerefMut;

use crate::base::budget::deeper;
use crate::engine::process::{Call, DefinedId, Node, RelabelId, SystemId, Term};
use crate::engine::{Describe, Workspace};

use crate::language::data::{Kind, Value};
pub use crate::language::event::Event;
use crate::language::store::Definition;
use crate::language::syntax::{Diagnostic, Fault, Name, Span, quoted};
use crate::systems::lts::{Label, State};
pub use components::{call_of, components, is_network, labels, local, title, unwrapped};
use terms::{Naming, Printer, Purpose};

/// A state's name is cut after this many bytes.
pub const NAME_LENGTH: usize = 240;
/// Of a state that stands for a set of states, only the first are named.
const MAX_MEMBERS: usize = 8;

/// The workspace, and one thing that only the explorer knows.
pub trait Vocabulary: DerefMut<Target = Workspace> {
    /// What a state of a system such as `minimize(p)` stands for.
    fn describe(&mut self, describe: &Describe, state: State) -> Content;

    /// The error for a value of the wrong sort.
    fn mismatch(&mut self, wanted: &str, found: &Value, span: &Span) -> Fault
    where
        Self: Sized,
    {
        let message =
            format!("expected {wanted}, found {} `{}`", found.sort(), value(self, found, 60));
        Diagnostic::new(message).at(span).into()
    }
}

/// What a state of a system that is given as a graph stands for.
pub enum Content {
    Value(Value),
    /// A marking, a program's configuration, or a number in a file.
    Text(String),
    State(Term),
    States(Vec<Term>),
}

/// Text that refuses to grow past its limit.
struct Capped {
    text: String,
    limit: usize,
}

impl Capped {
    fn room(&self) -> usize {
        self.limit.saturating_sub(self.text.len())
    }
}

impl Write for Capped {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let room = self.room();
        self.text.push_str(&piece[..piece.floor_char_boundary(room)]);
        if piece.len() > room { Err(fmt::Error) } else { Ok(()) }
    }
}

/// Ends in `…` if it is longer than `limit`.
fn printed(
    words: &mut dyn Vocabulary,
    purpose: Purpose,
    limit: usize,
    write: impl FnOnce(&mut Printer) -> fmt::Result,
) -> String {
    let mut out = Capped { text: String::new(), limit };
    if write(&mut Printer { words, out: &mut out, purpose }).is_err() {
        out.text.push('…');
    }
    out.text
}

/// Quoted unless the store can spell it.
pub fn action(words: &Workspace, label: Label) -> String {
    let action = words.actions.read(label);
    if label.is_tau() || can_spell(words, &action) {
        action.to_string()
    } else {
        quoted(words.actions.labels.text(label))
    }
}

/// Whether every name in the value is declared as what it is there.
pub fn can_spell(words: &Workspace, value: &Value) -> bool {
    let definition = |name: Name| words.store().get(None, name).map(|(_, found)| found);
    let is_known = match value.kind() {
        Some(Kind::Action(name)) => match definition(name) {
            Some(found) => matches!(found, Definition::Action(_)),
            None => words.is_port_action(name),
        },
        Some(Kind::Symbol(name)) => match definition(name) {
            Some(Definition::Symbol(_, arity)) => *arity == value.items().len(),
            found => matches!(found, Some(Definition::Action(_))),
        },
        _ => true,
    };
    is_known && value.items().iter().all(|item| deeper(|| can_spell(words, item)))
}

/// `[a, b]`
pub fn trace(words: &Workspace, trace: impl IntoIterator<Item = Label>) -> String {
    format!("[{}]", Vec::from_iter(trace.into_iter().map(|label| action(words, label))).join(", "))
}

pub fn value(words: &mut dyn Vocabulary, value: &Value, limit: usize) -> String {
    printed(words, Purpose::Typing, limit, |printer| printer.value(value))
}

pub fn call(words: &mut dyn Vocabulary, call: &Call) -> String {
    printed(words, Purpose::Typing, NAME_LENGTH, |printer| printer.call(call))
}

/// A state, briefly: a network is shown without the operators around it.
pub fn state(words: &mut dyn Vocabulary, whole: Term) -> String {
    let mut inner = whole;
    while let Some(operand) = words.terms.node(inner).wrapped() {
        if words.origin(inner).is_some() {
            break;
        }
        inner = operand;
    }
    let shown = if words.terms.node(inner).is_merge() { inner } else { whole };
    match words.terms.node(shown) {
        Node::At(system, at) => state_in(words, system, at),
        Node::Within(_, inner) => deeper(|| state(words, inner)),
        node if node.is_merge()
            && let Some(text) = components::tidied(words, shown) =>
        {
            text
        }
        _ => term(words, shown),
    }
}

/// A state of a system that is given as a graph, without the name of that system.
pub fn state_in(words: &mut dyn Vocabulary, system: SystemId, at: State) -> String {
    note_block(words, system);
    match words.system(system).clone().content(words, at) {
        Content::Value(content) => value(words, &content, NAME_LENGTH),
        Content::Text(text) => text,
        Content::State(original) => state(words, original),
        Content::States(members) => {
            let names = members.iter().take(MAX_MEMBERS).map(|&member| state(words, member));
            let more = if members.len() > MAX_MEMBERS { ", …" } else { "" };
            format!("{{{}{more}}}", Vec::from_iter(names).join(", "))
        }
    }
}

fn note_block(words: &mut dyn Vocabulary, system: SystemId) {
    if let Some(block) = words.system(system).block_key() {
        words.note(Event::NamedStateOf(block));
    }
}

/// The name of a system, without arguments that are long.
pub fn system(words: &Workspace, system: SystemId) -> String {
    const LONG: usize = 40;
    let name = words.system(system).name.as_str();
    match name.split_once('(') {
        Some((head, _)) if name.len() > LONG => format!("{head}(…)"),
        _ => name.to_string(),
    }
}

/// A term with all its operators, to be read.
pub fn term(words: &mut dyn Vocabulary, term: Term) -> String {
    printed(words, Purpose::Reading, NAME_LENGTH, |printer| printer.whole(term, Naming::Everywhere))
}

/// A term with all its operators, to be typed in again.
pub fn exact(words: &mut dyn Vocabulary, term: Term, limit: usize) -> String {
    printed(words, Purpose::Typing, limit, |printer| printer.whole(term, Naming::Everywhere))
}

/// The same, in full: no part is called by a name that unfolds to it.
pub fn spelled_out(words: &mut dyn Vocabulary, term: Term, limit: usize) -> String {
    printed(words, Purpose::Typing, limit, |printer| printer.whole(term, Naming::Nowhere))
}

/// A state without the name of the whole, so that its first operator shows.
pub fn unfolded(words: &mut dyn Vocabulary, state: Term, limit: usize) -> String {
    printed(words, Purpose::Reading, limit, |printer| printer.node(state, Naming::Everywhere))
}

/// The set of an `encap`, `hide` or `rename`, however long.
pub fn whole_relabelling(words: &mut dyn Vocabulary, relabelling: RelabelId) -> String {
    printed(words, Purpose::Reading, usize::MAX, |printer| printer.set(relabelling))
}

/// The set of an `encap`, `hide` or `rename`.
pub fn relabelling(words: &mut dyn Vocabulary, relabelling: RelabelId) -> String {
    printed(words, Purpose::Reading, NAME_LENGTH, |printer| printer.set(relabelling))
}

/// An operator of the user's with its data, and with this mark in the place of each operand.
pub fn defined(words: &mut dyn Vocabulary, id: DefinedId, mark: &str, limit: usize) -> String {
    printed(words, Purpose::Reading, limit, |printer| {
        printer.defined(id, &mut |printer, _| printer.out.write_str(mark))
    })
}
