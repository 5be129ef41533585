//! Process terms, each stored once, so that two are equal exactly when their numbers are.

mod calls;
mod map;

use std::hash::BuildHasher;
use std::rc::Rc;

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::language::data::{ActionSet, Actions, Pool, Renaming};
use crate::language::store::FxIndexMap;
use crate::language::syntax::{Binder, Name};
use crate::systems::lts::{Label, State};

pub use crate::language::data::ProcessId as Term;
pub use calls::{Call, CallId, Head, Site};
pub use map::TermMap;

pub type FxIndexSet<T> = IndexSet<T, FxBuildHasher>;

/// The terminated process, √.
pub const DONE: Term = Term(0);
pub const DELTA: Term = Term(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Done,
    Delta,
    Act(Label),
    Call(CallId),
    Choice(Term, Term),
    /// The first part is never a `Seq` itself.
    Seq(Term, Term),
    Star(Term, Term),
    Omega(Term),
    Merge(Gamma, Term, Term),
    LeftMerge(Term, Term),
    CommunicationMerge(Term, Term),
    Apply(OperationId, Term),
    /// A state of a system that is given as a graph, on its own: it keeps its final states.
    At(SystemId, State),
    /// The same as an operand: a step to a final state is a step to √.
    Inside(SystemId, State),
    /// Every visible action after this many is blocked.
    Within(u32, Term),
}

/// A communication function.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Gamma(u32);

impl Gamma {
    pub const DEFAULT: Gamma = Gamma(0);
    /// That of `|||`.
    pub const NONE: Gamma = Gamma(1);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct OperationId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct SystemId(pub u32);

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Encap(ActionSet),
    Hide(ActionSet),
    Rename(Renaming),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum OperationKind {
    Encap,
    Hide,
    Rename,
}

impl OperationKind {
    pub fn word(self) -> &'static str {
        match self {
            OperationKind::Encap => "encap",
            OperationKind::Hide => "hide",
            OperationKind::Rename => "rename",
        }
    }
}

impl Operation {
    pub fn kind(&self) -> OperationKind {
        match self {
            Operation::Encap(_) => OperationKind::Encap,
            Operation::Hide(_) => OperationKind::Hide,
            Operation::Rename(_) => OperationKind::Rename,
        }
    }

    pub fn word(&self) -> &'static str {
        self.kind().word()
    }

    /// What becomes of an action; `None` if it is blocked.
    pub fn image(&self, label: Label, actions: &mut Actions) -> Option<Label> {
        match self {
            _ if label.is_tau() => Some(label),
            Operation::Encap(set) => Some(label).filter(|_| !set.covers(label, actions)),
            Operation::Hide(set) => {
                Some(if set.covers(label, actions) { Label::TAU } else { label })
            }
            Operation::Rename(renaming) => Some(renaming.apply(label, actions)),
        }
    }
}

/// A transition of a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Step {
    pub label: Label,
    pub target: Term,
}

#[derive(Clone)]
pub struct Terms {
    nodes: Vec<Node>,
    /// Whether a term is a state as it stands: nothing in it that could act now is still a name.
    normal: Vec<bool>,
    /// By term: the first two terms whose newest operand it is, or `DONE`. Most terms are found here,
    /// close to what was just made, without a jump into the table.
    parents: Vec<[Term; 2]>,
    /// The other terms, except calls.
    table: HashTable<Term>,
    calls: calls::Calls,
    /// The arguments of the calls, and whatever else compiled code has stored.
    pub values: Pool,
    operations: FxIndexSet<Rc<Operation>>,
    functions: FxIndexSet<Name>,
    /// Each state that failed to become an operand, with the term that stands for the attempt.
    pending_operands: FxIndexMap<Term, Term>,
}

impl Default for Terms {
    fn default() -> Terms {
        let mut terms = Terms {
            nodes: Vec::new(),
            normal: Vec::new(),
            parents: Vec::new(),
            table: HashTable::new(),
            calls: calls::Calls::default(),
            values: Pool::default(),
            operations: FxIndexSet::default(),
            functions: FxIndexSet::default(),
            pending_operands: FxIndexMap::default(),
        };
        terms.make(Node::Done);
        terms.make(Node::Delta);
        terms
    }
}

impl Terms {
    #[inline]
    pub fn node(&self, term: Term) -> Node {
        self.nodes[term.0 as usize]
    }

    #[inline]
    pub fn is_normal(&self, term: Term) -> bool {
        self.normal[term.0 as usize]
    }

    pub fn make(&mut self, node: Node) -> Term {
        let newest = match node {
            Node::Call(call) => return self.term_of(call),
            Node::Choice(x, y) | Node::Seq(x, y) | Node::Star(x, y) | Node::Merge(_, x, y) => {
                Some(x.max(y))
            }
            Node::Apply(_, x) | Node::Within(_, x) => Some(x),
            _ => None,
        };
        if let Some(Term(newest)) = newest {
            if self.parents.len() <= newest as usize {
                self.parents.resize(self.nodes.len(), [DONE; 2]);
            }
            for (slot, parent) in self.parents[newest as usize].into_iter().enumerate() {
                if parent == DONE {
                    let term = self.push(node);
                    self.parents[newest as usize][slot] = term;
                    return term;
                } else if self.node(parent) == node {
                    return parent;
                }
            }
        }
        let hash = FxBuildHasher.hash_one(node);
        if let Some(&term) = self.table.find(hash, |&term| self.node(term) == node) {
            return term;
        }
        let term = self.push(node);
        self.table
            .insert_unique(hash, term, |term| FxBuildHasher.hash_one(self.nodes[term.0 as usize]));
        term
    }

    fn push(&mut self, node: Node) -> Term {
        let is_operand = |term: Term| {
            self.is_normal(term) && !matches!(self.node(term), Node::At(..) | Node::Done)
        };
        let is_normal = match node {
            Node::Call(_) => false,
            Node::Done | Node::Delta | Node::Act(_) | Node::At(..) | Node::Inside(..) => true,
            Node::Seq(x, _) | Node::LeftMerge(x, _) | Node::Omega(x) | Node::Apply(_, x) => {
                is_operand(x)
            }
            Node::Choice(x, y)
            | Node::Star(x, y)
            | Node::Merge(_, x, y)
            | Node::CommunicationMerge(x, y) => is_operand(x) && is_operand(y),
            Node::Within(_, x) => self.is_normal(x),
        };
        let term = Term(self.nodes.len() as u32);
        self.nodes.push(node);
        self.normal.push(is_normal);
        term
    }

    /// A term that reads like `state`, but is no state: it has yet to become an operand.
    pub fn pending_operand(&mut self, state: Term) -> Term {
        if let Some(&pending) = self.pending_operands.get(&state) {
            return pending;
        }
        let pending = self.push(self.node(state));
        self.normal[pending.0 as usize] = false;
        self.pending_operands.insert(state, pending);
        pending
    }

    /// The state that `term` stands for, if it comes from [`Terms::pending_operand`].
    pub fn operand_behind(&self, term: Term) -> Option<Term> {
        let index = self.pending_operands.binary_search_by(|_, pending| pending.cmp(&term)).ok()?;
        self.pending_operands.get_index(index).map(|(&state, _)| state)
    }

    /// `first . then`, associated to the right.
    #[inline]
    pub fn seq(&mut self, mut first: Term, then: Term) -> Term {
        if !matches!(self.node(first), Node::Seq(..)) {
            return self.make(Node::Seq(first, then));
        }
        let mut parts = smallvec::SmallVec::<[Term; 8]>::new();
        while let Node::Seq(head, tail) = self.node(first) {
            parts.push(head);
            first = tail;
        }
        parts.push(first);
        parts.into_iter().rfold(then, |tail, head| self.make(Node::Seq(head, tail)))
    }

    /// What a binder makes of its parts; `None` for a `par` or a `seq` without any.
    pub fn joined(
        &mut self,
        binder: Binder,
        parts: impl DoubleEndedIterator<Item = Term>,
    ) -> Option<Term> {
        match binder {
            Binder::Seq => parts.rev().reduce(|then, first| self.seq(first, then)),
            Binder::Par => parts.reduce(|x, y| self.make(Node::Merge(Gamma::DEFAULT, x, y))),
            Binder::Sum | Binder::When => {
                parts.reduce(|x, y| self.make(Node::Choice(x, y))).or(Some(DELTA))
            }
        }
    }

    /// `x || y`, where either may have terminated.
    pub fn merge(&mut self, gamma: Gamma, x: Term, y: Term) -> Term {
        match (x, y) {
            (DONE, other) | (other, DONE) => other,
            _ => self.make(Node::Merge(gamma, x, y)),
        }
    }

    /// An operation on what may have terminated.
    ///
    /// A third equal `hide` or `encap` in a row changes nothing and is left out, so that recursion
    /// through one has finitely many states.
    pub fn apply(&mut self, operation: OperationId, x: Term) -> Term {
        let is_third = matches!(self.node(x), Node::Apply(second, inner)
            if second == operation
                && matches!(self.node(inner), Node::Apply(first, _) if first == operation)
                && !matches!(**self.operation(operation), Operation::Rename(_)));
        if x == DONE || is_third { x } else { self.make(Node::Apply(operation, x)) }
    }

    /// The operands of nested choices, from left to right, each once.
    pub fn summands(&self, term: Term) -> Vec<Term> {
        let (mut summands, mut pending, mut seen) =
            (Vec::new(), vec![term], rustc_hash::FxHashSet::default());
        while let Some(term) = pending.pop() {
            match self.node(term) {
                _ if !seen.insert(term) => {}
                Node::Choice(x, y) => pending.extend([y, x]),
                _ => summands.push(term),
            }
        }
        summands
    }

    pub fn operation_id(&mut self, operation: Operation) -> OperationId {
        OperationId(self.operations.insert_full(Rc::new(operation)).0 as u32)
    }

    pub fn operation(&self, operation: OperationId) -> &Rc<Operation> {
        &self.operations[operation.0 as usize]
    }

    pub fn gamma(&mut self, function: Option<Name>) -> Gamma {
        function.map_or(Gamma::DEFAULT, |name| Gamma(self.functions.insert_full(name).0 as u32 + 2))
    }

    /// The name of a named function.
    pub fn function(&self, gamma: Gamma) -> Option<Name> {
        gamma.0.checked_sub(2).map(|index| self.functions[index as usize])
    }
}
