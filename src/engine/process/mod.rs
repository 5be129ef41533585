//! Process terms, each stored once, so that two are equal exactly when their numbers are.

mod calls;
mod defined;
mod map;

use std::hash::BuildHasher;
use std::rc::Rc;

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use crate::engine::rules::Rules;
use crate::language::data::{ActionSet, Actions, Pool, Renaming};
use crate::language::store::FxIndexMap;
use crate::language::syntax::Binder;
use crate::systems::lts::{Label, State};

pub use crate::language::data::ProcessId as Term;
pub use crate::language::operators::{DefinedId, Gamma, Operator, RelabelId, RelabelKind};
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
    Unary(Operator, Term),
    /// The first part of a sequence is never a sequence itself.
    Binary(Operator, Term, Term),
    /// An operator of the user's with no operand or more than two, and the number of their list.
    Listed(Operator, u32),
    /// A state of a system that is given as a graph, on its own: it keeps its final states.
    At(SystemId, State),
    /// The same as an operand: a step to a final state is a step to √.
    Inside(SystemId, State),
    /// Every visible action after this many is blocked.
    Within(u32, Term),
}

// Exploration keeps millions of these.
const _: () = assert!(size_of::<Node>() == 16);

pub type Operands = SmallVec<[Term; 2]>;

impl Node {
    pub fn is_merge(self) -> bool {
        matches!(self, Node::Binary(Operator::Merge(_), ..))
    }

    pub fn is_relabelled(self) -> bool {
        matches!(self, Node::Unary(Operator::Relabel(_), _))
    }

    /// What stands under an `encap`, `hide`, `rename` or `within`.
    pub fn wrapped(self) -> Option<Term> {
        let (Node::Unary(Operator::Relabel(_), inner) | Node::Within(_, inner)) = self else {
            return None;
        };
        Some(inner)
    }

    pub fn operator(self) -> Option<Operator> {
        let (Node::Unary(operator, _) | Node::Binary(operator, ..) | Node::Listed(operator, _)) =
            self
        else {
            return None;
        };
        Some(operator)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct SystemId(pub u32);

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Relabelling {
    Encap(ActionSet),
    Hide(ActionSet),
    Rename(Renaming),
}

impl Relabelling {
    pub fn kind(&self) -> RelabelKind {
        match self {
            Relabelling::Encap(_) => RelabelKind::Encap,
            Relabelling::Hide(_) => RelabelKind::Hide,
            Relabelling::Rename(_) => RelabelKind::Rename,
        }
    }

    /// What becomes of an action; `None` if it is blocked.
    pub fn image(&self, label: Label, actions: &mut Actions) -> Option<Label> {
        match self {
            _ if label.is_tau() => Some(label),
            Relabelling::Encap(set) => Some(label).filter(|_| !set.covers(label, actions)),
            Relabelling::Hide(set) => {
                Some(if set.covers(label, actions) { Label::TAU } else { label })
            }
            Relabelling::Rename(renaming) => Some(renaming.apply(label, actions)),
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
    relabellings: FxIndexSet<Rc<Relabelling>>,
    operators: defined::Operators,
    lists: FxIndexSet<Operands>,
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
            relabellings: FxIndexSet::default(),
            operators: Default::default(),
            lists: FxIndexSet::default(),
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

    #[inline]
    pub fn application(&self, term: Term) -> Option<(Operator, Operands)> {
        match self.node(term) {
            Node::Unary(operator, x) => Some((operator, SmallVec::from_buf_and_len([x; 2], 1))),
            Node::Binary(operator, x, y) => Some((operator, SmallVec::from_buf([x, y]))),
            Node::Listed(operator, list) => Some((operator, self.lists[list as usize].clone())),
            _ => None,
        }
    }

    /// An operator on its operands, just as they are.
    #[inline]
    pub fn apply(&mut self, operator: Operator, operands: &[Term]) -> Term {
        let node = match *operands {
            [x] => Node::Unary(operator, x),
            [x, y] => Node::Binary(operator, x, y),
            _ => Node::Listed(operator, self.lists.insert_full(operands.into()).0 as u32),
        };
        self.make(node)
    }

    pub fn make(&mut self, node: Node) -> Term {
        let newest = match node {
            Node::Call(call) => return self.term_of(call),
            Node::Binary(_, x, y) => Some(x.max(y)),
            Node::Unary(_, x) | Node::Within(_, x) => Some(x),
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
                } else if self.is(parent, node) {
                    return parent;
                }
            }
        }
        let hash = FxBuildHasher.hash_one(node);
        if let Some(&term) = self.table.find(hash, |&term| self.is(term, node)) {
            return term;
        }
        let term = self.push(node);
        self.table
            .insert_unique(hash, term, |term| FxBuildHasher.hash_one(self.nodes[term.0 as usize]));
        term
    }

    /// The same as `==` on nodes, but faster: operators are slow to compare, so they come last.
    #[inline(always)]
    fn is(&self, term: Term, node: Node) -> bool {
        match (self.node(term), node) {
            (Node::Binary(own, u, v), Node::Binary(operator, x, y)) => {
                (u, v, own) == (x, y, operator)
            }
            (Node::Unary(own, u), Node::Unary(operator, x)) => (u, own) == (x, operator),
            (own, _) => own == node,
        }
    }

    fn push(&mut self, node: Node) -> Term {
        let is_operand = |term: Term| {
            self.is_normal(term) && !matches!(self.node(term), Node::At(..) | Node::Done)
        };
        let is_normal = match node {
            Node::Call(_) => false,
            Node::Done | Node::Delta | Node::Act(_) | Node::At(..) | Node::Inside(..) => true,
            Node::Unary(operator, x) => is_operand(x) || !Rules::of(operator).acts(0),
            Node::Binary(operator, x, y) => {
                let rules = Rules::of(operator);
                (!rules.acts(0) || is_operand(x)) && (!rules.acts(1) || is_operand(y))
            }
            Node::Listed(operator, list) => {
                let mut operands = self.lists[list as usize].iter().enumerate();
                operands.all(|(index, &x)| !Rules::of(operator).acts(index) || is_operand(x))
            }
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
        if !matches!(self.node(first), Node::Binary(Operator::Sequence, ..)) {
            return self.make(Node::Binary(Operator::Sequence, first, then));
        }
        let mut parts = SmallVec::<[Term; 8]>::new();
        while let Node::Binary(Operator::Sequence, head, tail) = self.node(first) {
            parts.push(head);
            first = tail;
        }
        parts.push(first);
        parts
            .into_iter()
            .rfold(then, |tail, head| self.make(Node::Binary(Operator::Sequence, head, tail)))
    }

    pub fn sequence_of(&mut self, parts: Vec<Term>) -> Term {
        parts.into_iter().rev().reduce(|then, first| self.seq(first, then)).unwrap_or(DELTA)
    }

    /// What a binder makes of its parts; `None` for a `par` or a `seq` without any.
    pub fn joined(
        &mut self,
        binder: Binder,
        parts: impl DoubleEndedIterator<Item = Term>,
    ) -> Option<Term> {
        match binder {
            Binder::Seq => parts.rev().reduce(|then, first| self.seq(first, then)),
            Binder::Par => {
                parts.reduce(|x, y| self.make(Node::Binary(Operator::Merge(Gamma::DEFAULT), x, y)))
            }
            Binder::Sum | Binder::When => {
                parts.reduce(|x, y| self.make(Node::Binary(Operator::Choice, x, y))).or(Some(DELTA))
            }
        }
    }

    /// `x || y`, where either may have terminated.
    pub fn merge(&mut self, gamma: Gamma, x: Term, y: Term) -> Term {
        match (x, y) {
            (DONE, other) | (other, DONE) => other,
            _ => self.make(Node::Binary(Operator::Merge(gamma), x, y)),
        }
    }

    /// An operator on states, as a state.
    #[inline]
    pub fn compose(&mut self, operator: Operator, operands: &[Term]) -> Term {
        match (operator, operands) {
            (Operator::Sequence, &[first, then]) => self.seq(first, then),
            (Operator::Relabel(id), &[x]) => self.relabel(id, x),
            _ => self.apply(operator, operands),
        }
    }

    /// A relabelling of what may have terminated.
    ///
    /// A third equal `hide` or `encap` in a row changes nothing and is left out, so that recursion
    /// through one has finitely many states.
    pub fn relabel(&mut self, id: RelabelId, x: Term) -> Term {
        let operator = Operator::Relabel(id);
        let is_third = operator.is_idempotent()
            && matches!(self.node(x), Node::Unary(second, inner)
                if second == operator && self.node(inner).operator() == Some(operator));
        if x == DONE || is_third { x } else { self.make(Node::Unary(operator, x)) }
    }

    /// The operands of a term's operator, from left to right. Where that is associative, they are
    /// also those of the same operator below it.
    pub fn nested_operands(&self, term: Term) -> impl Iterator<Item = Term> {
        let (operator, mut pending) =
            self.application(term).unwrap_or((Operator::Choice, smallvec![term]));
        pending.reverse();
        std::iter::from_fn(move || {
            loop {
                let next = pending.pop()?;
                match self.node(next) {
                    Node::Binary(own, x, y) if own == operator && own.is_associative() => {
                        pending.extend([y, x])
                    }
                    _ => return Some(next),
                }
            }
        })
    }

    /// The operands of nested choices, from left to right, each once.
    pub fn summands(&self, term: Term) -> Vec<Term> {
        let (mut summands, mut pending, mut seen) =
            (Vec::new(), vec![term], rustc_hash::FxHashSet::default());
        while let Some(term) = pending.pop() {
            match self.node(term) {
                _ if !seen.insert(term) => {}
                Node::Binary(Operator::Choice, x, y) => pending.extend([y, x]),
                _ => summands.push(term),
            }
        }
        summands
    }

    pub fn relabel_id(&mut self, relabelling: Relabelling) -> RelabelId {
        let (number, _) = self.relabellings.insert_full(Rc::new(relabelling));
        self.relabel_id_at(number as u32)
    }

    pub fn relabel_id_at(&self, number: u32) -> RelabelId {
        RelabelId { kind: self.relabellings[number as usize].kind(), number }
    }

    pub fn relabelling(&self, id: RelabelId) -> &Rc<Relabelling> {
        &self.relabellings[id.number as usize]
    }
}
