//! The book's PASCAL (1.3, 2.3): programs as flow graphs, and their execution.

mod control;
mod declarations;
mod execution;
mod expressions;
mod machine;
mod parser;
mod statements;
#[cfg(test)]
mod tests;
mod tokens;

use std::ops::Range;

pub use execution::Execution;

/// What is wrong with the text of a program.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ProgramError {
    /// In bytes.
    pub span: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

impl ProgramError {
    fn new(span: Range<usize>, message: impl Into<String>) -> ProgramError {
        ProgramError { span, message: message.into(), help: None }
    }

    fn help(self, help: impl Into<String>) -> ProgramError {
        ProgramError { help: Some(help.into()), ..self }
    }
}

// Positions in the lists of a `Program`.
type ExprId = usize;
type ActionId = usize;
type PointId = usize;

#[derive(Debug, Default)]
pub struct Program {
    variables: Vec<Variable>,
    expressions: Vec<Expr>,
    /// No two have the same text.
    actions: Vec<Action>,
    /// In the order of the text.
    points: Vec<Point>,
    /// By point: whether its routine or branch ends from there without a step.
    is_idle: Vec<bool>,
    /// The procedures, then the main program.
    routines: Vec<Routine>,
}

#[derive(Debug)]
struct Variable {
    name: String,
    kind: Kind,
    bounds: [ExprId; 2],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Integer,
    /// Held as 0 and 1.
    Boolean,
}

#[derive(Debug, Clone, Copy)]
enum Expr {
    Number(i64),
    Maxint,
    Variable(usize),
    Unary(Function, ExprId),
    Binary(Operator, ExprId, ExprId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Function {
    Not,
    Negate,
    Abs,
    Sqr,
    Odd,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
}

#[derive(Debug)]
struct Action {
    text: String,
    effect: Effect,
}

#[derive(Debug)]
enum Effect {
    Assign(usize, ExprId),
    Read(Vec<usize>),
    /// `write`, and with no expressions an undeclared name.
    Evaluate(Vec<ExprId>),
    /// Possible when the expression has this truth value.
    Test(ExprId, bool),
}

#[derive(Debug)]
enum Point {
    /// A statement has one way on, a test two.
    Steps {
        counter: usize,
        ways: Vec<(ActionId, PointId)>,
    },
    Call {
        routine: usize,
        next: PointId,
    },
    Fork {
        branches: Vec<PointId>,
        next: PointId,
    },
    /// Of a routine, or of a branch of `COBEGIN`.
    End,
}

#[derive(Debug)]
struct Routine {
    /// Empty for the main program.
    name: String,
    start: PointId,
    /// The program counter after its last statement.
    last_counter: usize,
}
