//! From text to a syntax tree with byte spans, and back.

mod ast;
mod brackets;
mod declaration;
mod diagnostic;
mod expression;
mod formula;
mod lexer;
mod mistakes;
mod name;
mod parser;
mod printer;
mod report;
mod source;
#[cfg(test)]
mod tests;

pub use ast::*;
pub use brackets::{Brackets, Position};
pub use declaration::DECLARATION_WORDS;
pub use diagnostic::{Diagnostic, Fault, Outcome, closest};
pub use lexer::{TokenKind, is_name, name_prefix, tokens};
pub use name::Name;
pub use parser::Parser;
pub use printer::quoted;
pub use report::{Look, Severity};
pub use source::{Source, Span};
