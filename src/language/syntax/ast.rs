//! The syntax tree of expressions. One kind serves data, processes, patterns and claims.

use super::{Declared, Diagnostic, Modal, Name, Span, level};
use crate::base::budget::deeper;
use crate::language::operators::{Gamma, Operator};
use crate::systems::equivalence::Relation;

/// `s[i]` is a call of this name, which no user can spell.
pub const INDEX: &str = "[]";
/// So is `2 × p`, in a marking.
pub const COPIES: &str = "×";

#[derive(Debug, Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ExprKind {
    Int(i64),
    Bool(bool),
    Quoted(Name),
    /// The book's "no value".
    Star,
    Tau,
    Delta,
    Wildcard,
    Name(Name),
    Call(Name, Vec<Expr>),
    /// The store turns it into a `Call` where it can.
    Named(Box<NamedCall>),
    Tuple(Vec<Expr>),
    Sequence(Vec<Expr>, Vec<Qualifier>),
    Set(Vec<Expr>, Vec<Qualifier>),
    /// `a -> b`, in a renaming.
    Arrow(Box<[Expr; 2]>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Omega(Box<Expr>),
    /// Operators of one level, from left to right. Flat, so that a long choice is no deep tree.
    Chain(Box<Expr>, Vec<(Infix, Expr)>),
    If(Box<[Expr; 3]>),
    /// `when c: p` is a `sum` with one condition.
    Binder(Binder, Vec<Qualifier>, Box<Expr>),
    Related {
        relation: Relation,
        operands: Box<[Expr; 2]>,
        within: Option<Box<Expr>>,
    },
    Satisfies {
        process: Box<Expr>,
        formula: Box<Modal>,
        /// Every name in the formula.
        mentions: Vec<Expr>,
    },
}

/// `P(x = 1)` or `P()`
#[derive(Debug, Clone)]
pub struct NamedCall {
    /// Always a name.
    pub callee: Expr,
    pub given: Vec<(Declared, Expr)>,
    /// Why the store could not make it positional.
    pub mistake: Option<Diagnostic>,
}

impl NamedCall {
    pub fn name(&self) -> Name {
        self.callee.as_name().expect("the callee is a name")
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Binder {
    Sum,
    When,
    Par,
    Seq,
}

#[derive(Debug, Clone)]
pub enum Qualifier {
    /// `pattern in collection`
    Generator(Expr, Expr),
    Condition(Expr),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Infix {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Union,
    Inter,
    Diff,
    Range,
    Plus,
    Minus,
    Concat,
    Times,
    Divide,
    Remainder,
    /// `+` and `*` serve numbers too, so they are `Plus` and `Times`.
    Process(Operator),
}

impl Infix {
    pub const DOT: Infix = Infix::Process(Operator::Sequence);

    const ON_DATA: [(Infix, &'static str, u8); 19] = [
        (Infix::Plus, "+", level::CHOICE),
        (Infix::Or, "or", level::OR),
        (Infix::And, "and", level::AND),
        (Infix::Equal, "==", level::COMPARISON),
        (Infix::Unequal, "!=", level::COMPARISON),
        (Infix::Less, "<", level::COMPARISON),
        (Infix::AtMost, "<=", level::COMPARISON),
        (Infix::Greater, ">", level::COMPARISON),
        (Infix::AtLeast, ">=", level::COMPARISON),
        (Infix::In, "in", level::COMPARISON),
        (Infix::Union, "union", level::SET),
        (Infix::Inter, "inter", level::SET),
        (Infix::Diff, "diff", level::SET),
        (Infix::Range, "..", level::RANGE),
        (Infix::Minus, "-", level::CHOICE),
        (Infix::Concat, "++", level::CHOICE),
        (Infix::Times, "*", level::MERGE),
        (Infix::Divide, "/", level::MERGE),
        (Infix::Remainder, "%", level::MERGE),
    ];

    pub fn spelled(text: &str) -> Option<Infix> {
        match Infix::ON_DATA.iter().find(|row| row.1 == text) {
            Some(row) => Some(row.0),
            None => Operator::spelled(text).and_then(Infix::of),
        }
    }

    pub fn of(operator: Operator) -> Option<Infix> {
        match operator {
            Operator::Choice => Some(Infix::Plus),
            Operator::Iteration => Some(Infix::Times),
            _ => operator.is_infix().then_some(Infix::Process(operator)),
        }
    }

    /// What it means between processes.
    pub fn on_processes(self) -> Option<Operator> {
        match self {
            Infix::Plus => Some(Operator::Choice),
            Infix::Times => Some(Operator::Iteration),
            Infix::Process(operator) => Some(operator),
            _ => None,
        }
    }

    fn row(self) -> (&'static str, u8) {
        if let Infix::Process(operator) = self {
            return (operator.spelling(), operator.level());
        }
        let row = Infix::ON_DATA.iter().find(|row| row.0 == self).expect("each has a row");
        (row.1, row.2)
    }

    pub fn symbol(self) -> &'static str {
        self.row().0
    }

    pub fn level(self) -> u8 {
        self.row().1
    }

    pub fn is_merge(self) -> bool {
        self.symbol().starts_with('|')
    }
}

impl Binder {
    pub fn word(self) -> &'static str {
        match self {
            Binder::Sum => "sum",
            Binder::When => "when",
            Binder::Par => "par",
            Binder::Seq => "seq",
        }
    }

    /// The operator at which the body ends.
    pub fn operator(self) -> Infix {
        match self {
            Binder::Sum | Binder::When => Infix::Plus,
            Binder::Par => Infix::Process(Operator::Merge(Gamma::DEFAULT)),
            Binder::Seq => Infix::DOT,
        }
    }
}

impl Qualifier {
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (first, second) = match self {
            Qualifier::Generator(pattern, collection) => (pattern, Some(collection)),
            Qualifier::Condition(condition) => (condition, None),
        };
        std::iter::once(first).chain(second)
    }
}

impl Expr {
    /// The name, if this is a name or a call, and its arguments.
    pub fn head(&self) -> Option<(Name, &[Expr])> {
        match &self.kind {
            ExprKind::Name(name) => Some((*name, &[])),
            ExprKind::Call(name, arguments) => Some((*name, arguments)),
            _ => None,
        }
    }

    pub fn as_name(&self) -> Option<Name> {
        if let ExprKind::Name(name) = self.kind { Some(name) } else { None }
    }

    /// The items, if this is a sequence such as `[x, y]`.
    pub fn listed(&self) -> Option<&[Expr]> {
        match &self.kind {
            ExprKind::Sequence(items, qualifiers) if qualifiers.is_empty() => Some(items),
            _ => None,
        }
    }

    /// The bounds, if this is `low..high`.
    pub fn range_bounds(&self) -> Option<[&Expr; 2]> {
        let ExprKind::Chain(low, rest) = &self.kind else { return None };
        let [(Infix::Range, high)] = rest.as_slice() else { return None };
        Some([low, high])
    }

    /// In the order of the text.
    pub fn children(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Int(_) | Bool(_) | Quoted(_) | Star | Tau | Delta | Wildcard | Name(_) => Vec::new(),
            Call(_, items) | Tuple(items) => items.iter().collect(),
            Named(call) => {
                std::iter::once(&call.callee).chain(call.given.iter().map(|it| &it.1)).collect()
            }
            Sequence(items, qualifiers) | Set(items, qualifiers) => {
                items.iter().chain(qualifiers.iter().flat_map(Qualifier::parts)).collect()
            }
            Arrow(pair) => pair.iter().collect(),
            Not(operand) | Negate(operand) | Omega(operand) => vec![operand],
            Chain(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand)).collect()
            }
            If(parts) => parts.iter().collect(),
            Binder(_, qualifiers, body) => {
                qualifiers.iter().flat_map(Qualifier::parts).chain([&**body]).collect()
            }
            Related { operands, within, .. } => operands.iter().chain(within.as_deref()).collect(),
            Satisfies { process, mentions, .. } => {
                std::iter::once(&**process).chain(mentions).collect()
            }
        }
    }

    /// A copy with each child changed, patterns and formulas aside. Qualifiers come first, and
    /// `change` is told the qualifier that a child ends.
    pub fn with_parts<'a>(
        &'a self,
        change: &mut dyn FnMut(&'a Expr, Option<&'a Qualifier>) -> Expr,
    ) -> Expr {
        use ExprKind::*;
        let mut qualifiers = Vec::new();
        if let Sequence(_, all) | Set(_, all) | Binder(_, all, _) = &self.kind {
            qualifiers.extend(all.iter().map(|it| match it {
                Qualifier::Generator(pattern, set) => {
                    Qualifier::Generator(pattern.copied(), change(set, Some(it)))
                }
                Qualifier::Condition(condition) => {
                    Qualifier::Condition(change(condition, Some(it)))
                }
            }));
        }
        let mut one = |part: &'a Expr| change(part, None);
        let mut all = |parts: &'a [Expr]| Vec::from_iter(parts.iter().map(&mut one));
        let kind = match &self.kind {
            Call(name, items) => Call(*name, all(items)),
            Tuple(items) => Tuple(all(items)),
            Sequence(items, _) => Sequence(all(items), qualifiers),
            Set(items, _) => Set(all(items), qualifiers),
            Named(call) => Named(Box::new(NamedCall {
                callee: call.callee.clone(),
                given: call.given.iter().map(|(name, it)| (name.clone(), one(it))).collect(),
                mistake: call.mistake.clone(),
            })),
            Arrow(pair) => Arrow(Box::new(pair.each_ref().map(one))),
            Not(operand) => Not(Box::new(one(operand))),
            Negate(operand) => Negate(Box::new(one(operand))),
            Omega(operand) => Omega(Box::new(one(operand))),
            Chain(first, rest) => Chain(
                Box::new(one(first)),
                rest.iter().map(|(sign, it)| (*sign, one(it))).collect(),
            ),
            If(parts) => If(Box::new(parts.each_ref().map(one))),
            Binder(binder, _, body) => Binder(*binder, qualifiers, Box::new(one(body))),
            Related { relation, operands, within } => Related {
                relation: *relation,
                operands: Box::new(operands.each_ref().map(&mut one)),
                within: within.as_deref().map(one).map(Box::new),
            },
            Satisfies { process, formula, mentions } => Satisfies {
                process: Box::new(one(process)),
                formula: formula.clone(),
                mentions: mentions.clone(),
            },
            leaf => leaf.clone(),
        };
        Expr { kind, span: self.span.clone() }
    }

    /// A clone that is safe for a deep tree.
    pub fn copied(&self) -> Expr {
        deeper(|| self.with_parts(&mut |part, _| part.copied()))
    }

    /// This expression and all inside it, in the order of the text.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    pub fn mentions(&self, name: Name) -> bool {
        self.descendants().any(|part| part.as_name() == Some(name))
    }

    /// The first part that keeps this from being a pattern.
    pub fn non_pattern(&self) -> Option<&Expr> {
        use ExprKind::*;
        let is_list = |expr: &Expr| matches!(expr.kind, Sequence(..));
        let fits = match &self.kind {
            Int(_) | Bool(_) | Quoted(_) | Star | Wildcard | Name(_) | Tuple(_) => true,
            Call(name, _) => ![INDEX, COPIES].contains(&name.as_str()),
            Sequence(_, qualifiers) => qualifiers.is_empty(),
            Chain(first, rest) => match rest.as_slice() {
                [(Infix::Plus, Expr { kind: Int(_), .. })] => {
                    matches!(first.kind, Name(_) | Wildcard)
                }
                _ => {
                    rest.iter().all(|(operator, _)| *operator == Infix::Concat)
                        && self.children().into_iter().filter(|part| !is_list(part)).count() <= 1
                }
            },
            _ => false,
        };
        if !fits {
            return Some(self);
        }
        deeper(|| self.children().into_iter().find_map(Expr::non_pattern))
    }
}
