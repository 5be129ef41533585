//! From text to a syntax tree with byte spans, and back.
//!
//! nom cuts the text into tokens; the grammar is parsed by hand, by recursive descent, and
//! expressions by precedence climbing. `x,+` is one or more x with commas between them. Commands
//! read their own operands, out of these parts.
//!
//! ```text
//! declaration = head "=" expr | "let" head "=" expr | "formula" head "=" formula
//!             | "act" NAME,+ | "data" head,+ | "data" NAME "=" expr | "ports" expr,+
//!             | "comm" [NAME ":"] atom "|" atom "=" atom ["for" qualifiers]
//!             | ("lts" | "automaton" | "net") head "{" item* "}" | "net" head "=" expr
//!             | "program" NAME "{" PASCAL "}"
//!             | "operator" head "{" rule* "}" | "axiom" NAME ":" expr "=" expr ["for" qualifiers]
//! rule        = [premise,+ "=>"] expr "--" expr "-->" expr ["for" qualifiers]
//! premise     = expr "--" expr "-->" expr | "not" expr "--" expr "-->" | expr "|" expr "=" expr | expr
//! head        = NAME ["(" pattern,+ ")"]
//! item        = "init" expr | ("states" | "places") expr | "final" expr,+ ["for" qualifiers]
//!             | expr "--" expr "-->" expr ["for" qualifiers]
//! qualifiers  = (pattern "in" expr | expr),+
//!
//! expr        = operand | expr OPERATOR expr                      (by the levels in `operators::level`)
//!             | expr RELATION expr ["within" expr] | expr "|=" formula
//! operand     = "not" expr | "-" expr | "if" expr "then" expr "else" expr
//!             | ("sum" | "par" | "seq") qualifiers ":" expr | "when" expr ":" expr
//!             | atom ("^" "w")*
//! atom        = primary ("[" expr "]")*
//! primary     = NUMBER | QUOTED | "tau" | "delta" | "true" | "false" | "*" | "_"
//!             | NAME ["(" arguments ")"] | "(" expr,+ ")" | "[" [members] "]" | "{" [members] "}"
//! arguments   = expr,+ | [(NAME "=" expr),+]                      (none only in an equation with parameters)
//! members     = (expr [("->" | "×") expr]),+ ["for" qualifiers]
//!
//! formula     = disjunction ["=>" formula]
//! disjunction = conjunction ("or" conjunction)*
//! conjunction = modal ("and" modal)*
//! modal       = "true" | "false" | "not" modal | "(" formula ")" | NAME ["(" argument,+ ")"]
//!             | ("<" paths,+ ">" | "[" paths,+ "]" | "<<" paths,+ ">>" | "[[" paths,+ "]]") modal
//!             | ("mu" | "nu") NAME ["(" (NAME "=" expr),+ ")"] ":" formula
//!             | ("forall" | "exists") qualifiers ":" formula | expr COMPARISON expr
//! argument    = formula | paths | expr | NAME "=" expr
//! paths       = sequence ("+" sequence)*
//! sequence    = repeated ("." repeated)*
//! repeated    = steps ("or" steps)* ("*" | "?")*
//! steps       = step ("and" step)*
//! step        = ("not" | "-") step | "-" | "true" | "false" | "(" paths ")"
//!             | atom (("union" | "inter" | "diff") atom)*
//! ```
//!
//! No space comes before the bracket of a call or an index. A pattern is an expression of the forms
//! that [`Expr::non_pattern`] lets pass. After `head "="`, a formula that is no expression is read as
//! if `formula` stood in front. In formulas and paths, `&&`, `||` and `!` are `and`, `or` and `not`.

mod ast;
mod brackets;
mod declaration;
mod diagnostic;
mod expression;
mod formula;
mod lexer;
mod mistakes;

mod parser;
mod printer;
mod report;
mod source;
#[cfg(test)]
mod tests;

pub use crate::base::name::Name;
pub use crate::language::operators::level;
pub use ast::*;
pub use brackets::{Brackets, Position};
pub use declaration::operators::{Law, OperatorRules, Premise, TransitionRule};
pub use declaration::tree::*;
pub use diagnostic::{Diagnostic, Fault, Outcome, closest};
pub use formula::{Fixpoint, Modal, ModalKind, Paths, PathsKind, Quantifier};
pub use lexer::{TokenKind, is_name, name_prefix, tokens};

pub use parser::Parser;
pub use printer::{on_one_line, quoted};
pub use report::{Look, Severity};
pub use source::{Source, Span};
