//! Terms, actions and values as the user would type them.

use std::cell::RefCell;
use std::fmt::{self, Write};
use std::rc::Rc;

use super::{Engine, Space};
use crate::budget::deeper;
use crate::data::{Kind, Value};
use crate::lts::{Label, Names, Side, State};
use crate::process::{Call, Gamma, Node, Operation, OperationId, SystemId, Term};
use crate::syntax::{Name, level, quoted};

/// A state's name is cut after this many bytes.
const NAME_LENGTH: usize = 240;

/// Text that refuses to grow past its limit.
struct Capped {
    text: String,
    limit: usize,
}

impl Write for Capped {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let room = self.limit.saturating_sub(self.text.len());
        self.text.push_str(&piece[..piece.floor_char_boundary(room)]);
        if piece.len() > room { Err(fmt::Error) } else { Ok(()) }
    }
}

fn capped(limit: usize, write: impl FnOnce(&mut Capped) -> fmt::Result) -> String {
    let mut out = Capped { text: String::new(), limit };
    if write(&mut out).is_err() {
        out.text.push('…');
    }
    out.text
}

#[derive(Clone, Copy, PartialEq)]
enum Naming {
    /// A part is called by the name that unfolds to it.
    Everywhere,
    /// The same, but a lone action stays an action.
    ButActions,
    /// The part stands as it was written.
    Nowhere,
}

struct Printer<'a> {
    engine: &'a mut Engine,
    out: &'a mut dyn Write,
    /// The text must evaluate to the same state.
    is_exact: bool,
}

/// Names the states of one explored system, or of two.
pub struct SpaceNames<'a> {
    pub engine: &'a mut Engine,
    pub spaces: [&'a Space; 2],
}

impl Names for SpaceNames<'_> {
    fn state(&mut self, side: Side, state: State) -> String {
        self.engine.name_at(self.spaces[side as usize], state)
    }

    fn action(&self, label: Label) -> String {
        self.engine.action(label)
    }
}

/// For the engine as a [`crate::lts::Lazy`] system.
impl Names for Engine {
    fn state(&mut self, _: Side, state: State) -> String {
        self.name(Term(state.0))
    }

    fn action(&self, label: Label) -> String {
        Engine::action(self, label)
    }
}

impl Engine {
    /// Quoted unless the store can spell it.
    pub fn action(&self, label: Label) -> String {
        let action = self.actions.read(label);
        if label.is_tau() || self.can_spell(&action) {
            action.to_string()
        } else {
            quoted(self.actions.labels.text(label))
        }
    }

    pub fn can_spell(&self, value: &Value) -> bool {
        use crate::store::Definition::{Action, Symbol};
        let is_known = match (
            value.kind(),
            value.kind().and_then(Kind::name).and_then(|name| self.store.get(None, name)),
        ) {
            (Some(Kind::Action(_) | Kind::Symbol(_)), Some((_, Action(_)))) => true,
            (Some(Kind::Symbol(_)), Some((_, Symbol(_, arity)))) => *arity == value.items().len(),
            (Some(Kind::Action(name)), None) => {
                let port =
                    crate::engine::eval::names::port_parts(name).zip(self.cache.ports.as_ref());
                port.is_some_and(|((_, port), ports)| ports.contains(port))
            }
            (Some(Kind::Action(_) | Kind::Symbol(_)), _) => false,
            _ => true,
        };
        is_known && value.items().iter().all(|item| deeper(|| self.can_spell(item)))
    }

    pub fn trace_text(&self, trace: impl IntoIterator<Item = Label>) -> String {
        format!(
            "[{}]",
            trace.into_iter().map(|label| self.action(label)).collect::<Vec<_>>().join(", ")
        )
    }

    pub fn value_text(&mut self, value: &Value, limit: usize) -> String {
        capped(limit, |out| Printer { engine: self, out, is_exact: true }.value(value))
    }

    pub fn call_text(&mut self, call: &Call) -> String {
        capped(NAME_LENGTH, |out| Printer { engine: self, out, is_exact: true }.call(call))
    }

    /// A state, briefly: a network is shown without the operators around it.
    pub fn name(&mut self, state: Term) -> String {
        let mut inner = state;
        while let Node::Apply(_, operand) | Node::Within(_, operand) = self.terms.node(inner) {
            if self.origin(inner).is_some() {
                break;
            }
            inner = operand;
        }
        let shown = if matches!(self.terms.node(inner), Node::Merge(..)) { inner } else { state };
        match self.terms.node(shown) {
            Node::At(system, at) => self.describe(system, at),
            Node::Within(_, inner) => deeper(|| self.name(inner)),
            _ => self.brief_text(shown),
        }
    }

    pub fn name_at(&mut self, space: &Space, state: State) -> String {
        let term = self.term_at(space, state);
        self.name(term)
    }

    /// A term with all its operators, to be read.
    pub fn brief_text(&mut self, term: Term) -> String {
        capped(NAME_LENGTH, |out| {
            Printer { engine: self, out, is_exact: false }.term(term, level::IF, Naming::Everywhere)
        })
    }

    /// A term with all its operators, to be typed in again; it ends in `…` if it is longer than `limit`.
    pub fn exact_text(&mut self, term: Term, limit: usize) -> String {
        capped(limit, |out| {
            Printer { engine: self, out, is_exact: true }.term(term, level::IF, Naming::Everywhere)
        })
    }

    /// A state without the name of the whole, so that its first operator shows.
    pub fn unfolded_text(&mut self, state: Term) -> String {
        capped(NAME_LENGTH, |out| {
            Printer { engine: self, out, is_exact: false }.node(
                state,
                level::IF,
                Naming::Everywhere,
            )
        })
    }

    pub fn operation_text(&mut self, operation: OperationId) -> String {
        capped(NAME_LENGTH, |out| Printer { engine: self, out, is_exact: false }.set(operation))
    }

    /// The innermost call that unfolds to this state, among the definitions that the statement uses.
    pub fn origin(&mut self, state: Term) -> Option<Term> {
        self.cache.origins.of(state).next()?;
        if self.statement.focus.is_none() {
            self.statement.focus =
                Some(Rc::new(self.reachable_definitions(self.statement.roots.iter().copied())));
        }
        let focus = self.statement.focus.as_ref()?;
        self.cache.origins.of(state).find(|&origin| {
            let head = if let Node::Seq(head, _) = self.terms.node(origin) { head } else { origin };
            matches!(self.terms.node(head), Node::Call(call) if focus.contains(&self.terms.call(call).key))
        })
    }
}

impl Printer<'_> {
    fn value(&mut self, value: &Value) -> fmt::Result {
        let engine = RefCell::new(&mut *self.engine);
        value.write(self.out, &|part| {
            let engine = &mut **engine.borrow_mut();
            match part {
                Value::Process(term) => Some(capped(NAME_LENGTH * 100, |out| {
                    deeper(|| {
                        Printer { engine, out, is_exact: self.is_exact }.term(
                            *term,
                            level::IF,
                            Naming::Nowhere,
                        )
                    })
                })),
                _ if matches!(part.kind(), Some(Kind::Action(_))) => {
                    engine.actions.label(part).map(|label| engine.action(label))
                }
                _ => None,
            }
        })
    }

    fn call(&mut self, call: &Call) -> fmt::Result {
        self.out.write_str(call.key.name.as_str())?;
        for (index, argument) in call.arguments.iter().enumerate() {
            self.out.write_str(if index == 0 { "(" } else { ", " })?;
            self.value(argument)?;
        }
        self.out.write_str(if call.arguments.is_empty() { "" } else { ")" })
    }

    /// In parentheses unless it binds at least as tightly as `lowest`.
    fn term(&mut self, term: Term, lowest: u8, naming: Naming) -> fmt::Result {
        let may_be_named = match self.engine.terms.node(term) {
            Node::At(..) | Node::Inside(..) | Node::Done => false,
            Node::Act(_) | Node::Delta => naming == Naming::Everywhere,
            _ => naming != Naming::Nowhere,
        };
        match may_be_named.then(|| self.engine.origin(term)).flatten() {
            Some(origin) => deeper(|| self.node(origin, lowest, Naming::Nowhere)),
            None => deeper(|| self.node(term, lowest, naming)),
        }
    }

    fn node(&mut self, term: Term, lowest: u8, naming: Naming) -> fmt::Result {
        let inner = if naming == Naming::Nowhere { naming } else { Naming::ButActions };
        let terms = &self.engine.terms;
        let (symbol, own, x, y) = match terms.node(term) {
            Node::Done => {
                return self.out.write_str(if self.is_exact { "after(tau, [tau])" } else { "√" });
            }
            Node::Delta => return self.out.write_str("delta"),
            Node::Act(label) => return self.out.write_str(&self.engine.action(label)),
            Node::Call(call) => return self.call(&terms.call(call).clone()),
            Node::At(system, state) | Node::Inside(system, state) => {
                return self.in_system(system, state);
            }
            Node::Within(_, x) => return self.term(x, lowest, naming),
            Node::Omega(x) => {
                self.term(x, level::ATOM, inner)?;
                return self.out.write_str("^w");
            }
            Node::Apply(operation, x) => {
                write!(self.out, "{}(", terms.operation(operation).word())?;
                self.set(operation)?;
                self.out.write_str(", ")?;
                self.term(x, level::IF, inner)?;
                return self.out.write_str(")");
            }
            Node::Choice(x, y) => ("+".to_string(), level::CHOICE, x, y),
            Node::Seq(x, y) => (".".to_string(), level::SEQUENCE, x, y),
            Node::Star(x, y) => ("*".to_string(), level::MERGE, x, y),
            Node::LeftMerge(x, y) => ("||_".to_string(), level::MERGE, x, y),
            Node::CommunicationMerge(x, y) => ("|".to_string(), level::MERGE, x, y),
            Node::Merge(Gamma::NONE, x, y) => ("|||".to_string(), level::MERGE, x, y),
            Node::Merge(gamma, x, y) => (
                terms.function(gamma).map_or("||".to_string(), |name| format!("||[{name}]")),
                level::MERGE,
                x,
                y,
            ),
        };
        let is_star = |term: Term| matches!(terms.node(term), Node::Star(..));
        let (left, right) = match terms.node(term) {
            Node::Seq(..) => ((own + 1, inner), (own, Naming::Nowhere)),
            Node::LeftMerge(..) => {
                ((own + u8::from(is_star(x)), inner), (own + 1, Naming::Nowhere))
            }
            Node::Merge(..) => {
                let component = if naming == Naming::Nowhere { naming } else { Naming::Everywhere };
                ((own + u8::from(is_star(x)), component), (own + 1, component))
            }
            _ => (
                (own + u8::from(is_star(term) || own == level::MERGE && is_star(x)), inner),
                (own + 1, inner),
            ),
        };
        self.out.write_str(if own < lowest { "(" } else { "" })?;
        self.term(x, left.0, left.1)?;
        write!(self.out, " {symbol} ")?;
        self.term(y, right.0, right.1)?;
        self.out.write_str(if own < lowest { ")" } else { "" })
    }

    fn in_system(&mut self, id: SystemId, state: State) -> fmt::Result {
        let system = self.engine.system(id).clone();
        if state == State::INITIAL {
            return self.out.write_str(&system.name);
        }
        if self.is_exact {
            write!(self.out, "at({}, {})", system.name, self.engine.address(id, state))
        } else {
            write!(self.out, "{}@{}", system.short_name(), self.engine.describe(id, state))
        }
    }

    fn set(&mut self, operation: OperationId) -> fmt::Result {
        let engine = &mut *self.engine;
        if let Some(&name) = engine.cache.set_names.get(&operation).filter(|_| !self.is_exact) {
            return self.out.write_str(name.as_str());
        }
        let operation = engine.terms.operation(operation).clone();
        let entries: Vec<(Label, Option<Label>)> = {
            let mut bare = |name: &Name| engine.actions.labels.intern(name.as_str());
            match &*operation {
                Operation::Encap(set) | Operation::Hide(set) => set
                    .names
                    .iter()
                    .map(bare)
                    .chain(set.exact.iter().copied())
                    .map(|label| (label, None))
                    .collect(),
                Operation::Rename(renaming) => {
                    (renaming.names.iter().map(|(name, to)| (bare(name), Some(*to))))
                        .chain(renaming.exact.iter().map(|(from, to)| (*from, Some(*to))))
                        .collect()
                }
            }
        };
        self.out.write_str("{")?;
        for (index, (from, to)) in entries.into_iter().enumerate() {
            write!(self.out, "{}{}", if index > 0 { ", " } else { "" }, engine.action(from))?;
            to.iter().try_for_each(|&to| write!(self.out, " -> {}", engine.action(to)))?;
        }
        self.out.write_str("}")
    }
}
