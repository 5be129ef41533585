//! The syntax tree of declarations.

use std::rc::Rc;

use super::operators::{Law, OperatorRules};
use crate::language::syntax::{Expr, ExprKind, Modal, Name, Qualifier, Span};

/// A name with the place where it is declared.
#[derive(Debug, Clone)]
pub struct Declared {
    pub name: Name,
    pub span: Span,
}

impl Declared {
    /// `name(patterns)`, as it was written.
    pub fn with_patterns(&self, patterns: &[Expr]) -> String {
        let written = patterns.last().map(|last| format!("{})", self.span.to(&last.span).text()));
        written.unwrap_or_else(|| self.name.to_string())
    }
}

/// A statement that adds to the store.
#[derive(Debug, Clone)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum DeclarationKind {
    Actions(Vec<Declared>),
    /// Each with its number of arguments, and the set that `data D = {…}` also defines.
    Symbols(Vec<(Declared, usize)>, Option<Rc<Clause>>),
    Let(Rc<Clause>),
    Equation(Rc<Clause>),
    Block(Rc<Block>),
    Rule(Rc<Rule>),
    Ports(Rc<Ports>),
    Operator(Rc<OperatorRules>),
    Axiom(Rc<Law>),
}

/// `head(patterns) = body`
#[derive(Debug)]
pub struct Clause {
    pub head: Declared,
    pub patterns: Vec<Expr>,
    pub body: Expr,
    pub span: Span,
}

/// `comm function: left | right = result for …`
#[derive(Debug)]
pub struct Rule {
    pub function: Option<Name>,
    pub operands: [Expr; 2],
    pub result: Expr,
    pub qualifiers: Vec<Qualifier>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Ports {
    pub items: Vec<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Block {
    pub head: Declared,
    pub parameters: Vec<Expr>,
    pub body: BlockBody,
    pub span: Span,
}

#[derive(Debug)]
pub enum BlockBody {
    Lts(Items),
    Automaton(Items),
    Net(Items),
    ComposedNet(Expr),
    /// The text between the braces.
    Program(Span),
}

#[derive(Debug)]
pub struct Items {
    pub initial: Expr,
    pub states: Vec<Expr>,
    pub finals: Vec<(Expr, Vec<Qualifier>)>,
    pub transitions: Vec<Transition>,
}

#[derive(Debug)]
pub struct Transition {
    pub source: Expr,
    pub label: Expr,
    pub target: Expr,
    pub qualifiers: Vec<Qualifier>,
}

impl Clause {
    /// What a `formula` statement names. Its body is a claim that lacks its process: `_ |= F`.
    pub fn formula(&self) -> Option<&Modal> {
        match &self.body.kind {
            ExprKind::Satisfies { process, formula, .. } => {
                matches!(process.kind, ExprKind::Wildcard).then_some(formula)
            }
            _ => None,
        }
    }
}

impl Block {
    pub fn word(&self) -> &'static str {
        match self.body {
            BlockBody::Lts(_) => "lts",
            BlockBody::Automaton(_) => "automaton",
            BlockBody::Net(_) | BlockBody::ComposedNet(_) => "net",
            BlockBody::Program(_) => "program",
        }
    }

    pub fn expressions(&self) -> Vec<&Expr> {
        let items = match &self.body {
            BlockBody::Lts(items) | BlockBody::Automaton(items) | BlockBody::Net(items) => items,
            BlockBody::ComposedNet(body) => return vec![body],
            BlockBody::Program(_) => return Vec::new(),
        };
        let mut all: Vec<&Expr> = std::iter::once(&items.initial).chain(&items.states).collect();
        for (state, qualifiers) in &items.finals {
            all.push(state);
            all.extend(qualifiers.iter().flat_map(Qualifier::parts));
        }
        for Transition { source, label, target, qualifiers } in &items.transitions {
            all.extend([source, label, target]);
            all.extend(qualifiers.iter().flat_map(Qualifier::parts));
        }
        all
    }
}
