//! Process terms as they are written, compared modulo A1, A2 and A5.

use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::budget::{Limit, deeper};
use crate::language::operators::{Operator, RelabelId, RelabelKind};
use crate::language::syntax::{Expr, ExprKind, Infix, Name, Outcome};
use crate::systems::lts::Label;

pub const MAX_SIZE: usize = 20_000;
/// Low enough that plain recursion over a term is safe.
pub const MAX_DEPTH: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Op {
    /// τ too.
    Action(Label),
    Delta,
    Variable(Name),
    /// A placeholder of the axiom table.
    Slot(usize),
    Call(u32),
    /// A choice or a sequence has two operands or more.
    Of(Operator),
}

impl Op {
    pub const TAU: Op = Op::Action(Label::TAU);
    pub const ALT: Op = Op::Of(Operator::Choice);
    pub const SEQ: Op = Op::Of(Operator::Sequence);

    pub fn operator(self) -> Option<Operator> {
        if let Op::Of(operator) = self { Some(operator) } else { None }
    }

    pub fn relabel_id(self) -> Option<RelabelId> {
        self.operator()?.relabel_id()
    }

    /// The set, if this is `hide`.
    pub fn hidden_set(self) -> Option<RelabelId> {
        self.relabel_id().filter(|id| id.kind == RelabelKind::Hide)
    }

    pub fn is_list(self) -> bool {
        matches!(self, Op::ALT | Op::SEQ)
    }

    /// Whether only strongly bisimilar terms may replace each other under it.
    pub fn sees_tau(self) -> bool {
        self.operator().is_some_and(|operator| !operator.is_congruence())
    }

    pub fn is_defined(self) -> bool {
        matches!(self, Op::Of(Operator::Defined(_)))
    }

    /// What the `a` of an axiom stands for.
    pub fn is_constant(self) -> bool {
        matches!(self, Op::Action(_) | Op::Delta)
    }
}

#[derive(Debug)]
struct Shared {
    op: Op,
    parts: Vec<Term>,
    /// The same for every order of summands.
    hash: u64,
    size: usize,
    depth: usize,
}

/// A term is *flat* if no `+` stands directly in a `+`, and no `.` in a `.`. Only [`Term::grouped`]
/// makes others, to keep the user's parentheses for display; all calculation is on flat terms.
#[derive(Debug, Clone)]
pub struct Term(Rc<Shared>);

impl Term {
    pub fn leaf(op: Op) -> Term {
        Term::grouped(op, Vec::new())
    }

    /// Flat if the parts are. A list of one is that one, and an empty choice is δ.
    pub fn new(op: Op, parts: impl IntoIterator<Item = Term>) -> Term {
        let mut flat = Vec::new();
        for part in parts {
            if op.is_list() && part.op() == op {
                flat.extend_from_slice(part.parts())
            } else {
                flat.push(part)
            }
        }
        Term::grouped(op, flat)
    }

    pub fn grouped(op: Op, mut parts: Vec<Term>) -> Term {
        if op.is_list() && parts.len() < 2 {
            return parts.pop().unwrap_or_else(|| Term::leaf(Op::Delta));
        }
        let mut hasher = DefaultHasher::new();
        hasher.write_u64(FxBuildHasher.hash_one(op));
        let (mut mixed, mut size, mut depth) = (0u64, parts.len().saturating_sub(1).max(1), 0);
        for Term(part) in &parts {
            mixed = if op == Op::ALT { mixed } else { mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) }
                .wrapping_add(part.hash);
            size = size.saturating_add(part.size);
            depth = depth.max(part.depth);
        }
        hasher.write_u64(mixed);
        Term(Rc::new(Shared { op, parts, hash: hasher.finish(), size, depth: depth + 1 }))
    }

    /// Reads the operators, with the parentheses as written; `operand` reads all else.
    pub fn read(expr: &Expr, operand: &mut dyn FnMut(&Expr) -> Outcome<Term>) -> Outcome<Term> {
        let mut read = |part: &Expr| deeper(|| Term::read(part, operand));
        let term = match &expr.kind {
            ExprKind::Tau => Term::leaf(Op::TAU),
            ExprKind::Delta => Term::leaf(Op::Delta),
            ExprKind::Omega(body) => Term::new(Op::Of(Operator::Omega), [read(body)?]),
            ExprKind::Chain(first, rest) if rest.iter().all(|link| operator(link.0).is_some()) => {
                let mut parts = vec![read(first)?];
                let mut op = Op::ALT;
                for (link, part) in rest {
                    op = operator(*link).expect("each link has been seen to have one");
                    parts.push(read(part)?);
                    if !op.is_list() {
                        parts = vec![Term::grouped(op, parts).within_limits()?];
                    }
                }
                Term::grouped(if op.is_list() { op } else { Op::ALT }, parts)
            }
            _ => operand(expr)?,
        };
        Ok(term.within_limits()?)
    }

    pub fn op(&self) -> Op {
        self.0.op
    }

    pub fn parts(&self) -> &[Term] {
        &self.0.parts
    }

    /// The summands or factors; a term with another operator is its own only one.
    pub fn items(&self, list: Op) -> &[Term] {
        if self.op() == list { self.parts() } else { std::slice::from_ref(self) }
    }

    /// Some of its operands: one alone, or several under the same operator.
    pub fn with_operands(&self, operands: &[Term]) -> Term {
        if let [only] = operands { only.clone() } else { Term::new(self.op(), operands.to_vec()) }
    }

    /// Those that are not δ.
    pub fn summands(&self) -> impl Iterator<Item = &Term> {
        self.items(Op::ALT).iter().filter(|summand| summand.op() != Op::Delta)
    }

    /// The parts of `a . x`, where `a` is an action or τ.
    pub fn split_action(&self) -> Option<(Label, Term)> {
        let (Op::SEQ, [first, rest @ ..]) = (self.op(), self.parts()) else { return None };
        let Op::Action(action) = first.op() else { return None };
        Some((action, Term::new(Op::SEQ, rest.to_vec())))
    }

    /// In symbols: operators and operands.
    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn within_limits(self) -> Result<Term, Limit> {
        if self.0.size > MAX_SIZE {
            Err(Limit::Fixed { max: MAX_SIZE, unit: "symbols in a term" })
        } else if self.0.depth > MAX_DEPTH {
            Err(Limit::Fixed { max: MAX_DEPTH, unit: "levels of nesting in a term" })
        } else {
            Ok(self)
        }
    }

    pub fn flat(&self) -> Term {
        self.substituted(&mut |_| None)
    }

    /// Flat, with the leaves that `image` knows replaced.
    pub fn substituted(&self, image: &mut dyn FnMut(Op) -> Option<Term>) -> Term {
        if self.parts().is_empty() {
            return image(self.op()).map_or_else(|| self.clone(), |term| term.flat());
        }
        Term::new(self.op(), self.parts().iter().map(|part| part.substituted(image)))
    }

    /// This term and all inside it, in the order of the text.
    pub fn descendants(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts().iter().rev());
            Some(next)
        })
    }

    /// Each once, in the order of the text.
    pub fn variables(&self) -> Vec<Name> {
        let mut seen = FxHashSet::default();
        let names = self
            .descendants()
            .filter_map(|it| if let Op::Variable(name) = it.op() { Some(name) } else { None });
        names.filter(|&name| seen.insert(name)).collect()
    }

    pub fn has_defined_operator(&self) -> bool {
        self.descendants().any(|part| part.op().is_defined())
    }

    pub fn calls(&self) -> impl Iterator<Item = u32> {
        self.descendants()
            .filter_map(|part| if let Op::Call(call) = part.op() { Some(call) } else { None })
    }
}

fn operator(infix: Infix) -> Option<Op> {
    infix.on_processes().filter(|operator| operator.has_laws()).map(Op::Of)
}

/// The positions in `items` that are left when each of `others` has cancelled one equal to it.
pub fn surplus(items: &[Term], others: &[Term]) -> Vec<usize> {
    let [start, end] = common_ends(items, others);
    let mut stock: FxHashMap<&Term, usize> = FxHashMap::default();
    for other in &others[start..others.len() - end] {
        *stock.entry(other).or_default() += 1;
    }
    let mut cancels =
        |item| stock.get_mut(item).filter(|count| **count > 0).map(|count| *count -= 1).is_some();
    (start..items.len() - end).filter(|&index| !cancels(&items[index])).collect()
}

/// The lengths of the longest common start, and of the longest common end of what follows it.
pub fn common_ends(left: &[Term], right: &[Term]) -> [usize; 2] {
    let equal = |(left, right): &(&Term, &Term)| left == right;
    let start = left.iter().zip(right).take_while(equal).count();
    [start, left[start..].iter().rev().zip(right[start..].iter().rev()).take_while(equal).count()]
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        let (left, right) = (&self.0, &other.0);
        Rc::ptr_eq(left, right)
            || left.hash == right.hash
                && left.op == right.op
                && left.parts.len() == right.parts.len()
                && if left.op == Op::ALT {
                    surplus(&left.parts, &right.parts).is_empty()
                } else {
                    left.parts == right.parts
                }
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0.hash);
    }
}
