//! Formulas as they are written.

use std::rc::Rc;

use crate::language::syntax::{Expr, Name, Qualifier, Span};

#[derive(Debug, Clone)]
pub struct Modal {
    pub kind: ModalKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ModalKind {
    Constant(bool),
    /// `done`, a variable, a parameter or a named formula. An argument may be data, paths or a
    /// formula, and `a` or `[a]` could be several of these: its use says how to read it.
    /// `X()` has none, as `X` has.
    Named(Name, Vec<Span>),
    Not(Box<Modal>),
    And(Vec<Modal>),
    Or(Vec<Modal>),
    Implies(Box<[Modal; 2]>),
    /// `<R>F` and `[R]F`.
    Strong(Quantifier, Paths, Box<Modal>),
    /// `<<R>>F` and `[[R]]F`.
    Weak(Quantifier, Paths, Box<Modal>),
    Quantified(Quantifier, Vec<Qualifier>, Box<Modal>),
    Fixpoint(Rc<Fixpoint>),
    /// A comparison of data.
    Condition(Expr),
}

/// `mu X(k = 0): F`
#[derive(Debug)]
pub struct Fixpoint {
    pub is_least: bool,
    pub variable: Name,
    /// Each with its first value.
    pub parameters: Vec<(Name, Expr)>,
    pub body: Modal,
}

/// Over data, or over paths.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    ForAll,
}

#[derive(Debug, Clone)]
pub struct Paths {
    pub kind: PathsKind,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum PathsKind {
    /// One step, by an action or a set of them; or a parameter.
    Actions(Expr),
    /// One step that is none of these.
    Not(Box<Paths>),
    /// One step that is all of these.
    And(Vec<Paths>),
    Choice(Vec<Paths>),
    Sequence(Vec<Paths>),
    Star(Box<Paths>),
    Optional(Box<Paths>),
}
