//! Expressions as text that parses to the same tree.

use std::fmt::{self, Display, Formatter};

use super::lexer::{TokenKind, tokens};
use super::{Brackets, COPIES, Expr, ExprKind, INDEX, Infix, Position, Qualifier, level};
use crate::base::budget::deeper;

/// In double quotes, with those inside doubled.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// Source text without its comments and line breaks. `replace` is given each name, with the tokens
/// before and after it.
pub fn on_one_line(
    text: &str,
    mut replace: impl FnMut(&str, [&str; 2]) -> Option<String>,
) -> String {
    let mut tokens = tokens(text);
    tokens
        .retain(|it| !matches!(it.kind, TokenKind::Comment | TokenKind::Newline | TokenKind::End));
    let spelling = |index: usize| tokens.get(index).map_or("", |token| &text[token.range.clone()]);
    let mut line = String::new();
    for (index, token) in tokens.iter().enumerate() {
        if index > 0 && tokens[index - 1].range.end < token.range.start {
            line.push(' ');
        }
        let around = [spelling(index.wrapping_sub(1)), spelling(index + 1)];
        let other = (token.kind == TokenKind::Name).then(|| replace(spelling(index), around));
        line.push_str(other.flatten().as_deref().unwrap_or(spelling(index)));
    }
    line
}

impl Display for Infix {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Infix::Process(operator) => operator.fmt(f),
            _ => f.write_str(self.symbol()),
        }
    }
}

/// An operand, in parentheses unless it binds at least as tightly as the level.
struct Operand<'a>(&'a Expr, u8);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let own = match &self.0.kind {
            // These reach to the right, so they are never left bare inside another expression.
            ExprKind::If(_) | ExprKind::Binder(..) | ExprKind::Satisfies { .. } => level::IF,
            ExprKind::Not(_) => level::NOT,
            ExprKind::Related { .. } => level::COMPARISON,
            ExprKind::Chain(_, rest) => rest[0].0.level(),
            ExprKind::Negate(_) | ExprKind::Int(..0) => level::UNARY,
            _ => level::ATOM,
        };
        if own >= self.1 { self.0.fmt(f) } else { write!(f, "({})", self.0) }
    }
}

struct Commas<'a, T>(&'a [T]);

impl<T: Display> Display for Commas<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut items = self.0.iter().enumerate();
        items.try_for_each(|(index, item)| write!(f, "{}{item}", if index > 0 { ", " } else { "" }))
    }
}

impl Display for Qualifier {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Qualifier::Generator(pattern, collection) => {
                write!(f, "{pattern} in {}", Operand(collection, level::SET))
            }
            Qualifier::Condition(condition) => Operand(condition, level::OR).fmt(f),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        deeper(|| match &self.kind {
            ExprKind::Int(number) => number.fmt(f),
            ExprKind::Bool(truth) => truth.fmt(f),
            ExprKind::Quoted(text) => f.write_str(&quoted(text.as_str())),
            ExprKind::Star => f.write_str("*"),
            ExprKind::Tau => f.write_str("tau"),
            ExprKind::Delta => f.write_str("delta"),
            ExprKind::Wildcard => f.write_str("_"),
            ExprKind::Name(name) => name.fmt(f),
            ExprKind::Call(name, parts) if name.as_str() == INDEX => match parts[0].kind {
                ExprKind::Omega(_) => write!(f, "({})[{}]", parts[0], parts[1]),
                _ => write!(f, "{}[{}]", Operand(&parts[0], level::ATOM), parts[1]),
            },
            ExprKind::Call(name, parts) if name.as_str() == COPIES => {
                write!(f, "{} × {}", Operand(&parts[0], level::OR), parts[1])
            }
            ExprKind::Call(name, arguments) => write!(f, "{name}({})", Commas(arguments)),
            ExprKind::Named(call) => {
                let given = call.given.iter().map(|(it, value)| format!("{} = {value}", it.name));
                write!(f, "{}({})", call.callee, Commas(&Vec::from_iter(given)))
            }
            ExprKind::Tuple(items) => write!(f, "({})", Commas(items)),
            ExprKind::Sequence(items, qualifiers) => collection(f, ['[', ']'], items, qualifiers),
            ExprKind::Set(items, qualifiers) => collection(f, ['{', '}'], items, qualifiers),
            ExprKind::Arrow(pair) => write!(f, "{} -> {}", Operand(&pair[0], level::OR), pair[1]),
            ExprKind::Not(operand) => write!(f, "not {}", Operand(operand, level::NOT)),
            ExprKind::Negate(operand)
                if matches!(operand.kind, ExprKind::Int(_) | ExprKind::Omega(_)) =>
            {
                write!(f, "-({operand})")
            }
            ExprKind::Negate(operand) => write!(f, "-{}", Operand(operand, level::ATOM)),
            ExprKind::Omega(operand) => write!(f, "{}^w", Operand(operand, level::ATOM)),
            ExprKind::Chain(first, rest) => {
                chained(f, rest[0].0, Position::First, first)?;
                rest.iter().try_for_each(|(operator, operand)| {
                    write!(f, " {operator} ")?;
                    chained(f, *operator, Position::Later, operand)
                })
            }
            ExprKind::If(parts) => write!(f, "if {} then {} else {}", parts[0], parts[1], parts[2]),
            ExprKind::Binder(binder, qualifiers, body) => {
                let body = Operand(body, binder.operator().level() + 1);
                write!(f, "{} {}: {body}", binder.word(), Commas(qualifiers))
            }
            ExprKind::Related { relation, operands, within } => {
                let [left, right] = operands.each_ref().map(|operand| Operand(operand, level::SET));
                write!(f, "{left} {} {right}", relation.operator())?;
                let Some(depth) = within else { return Ok(()) };
                write!(f, " within {}", Operand(depth, level::SET))
            }
            ExprKind::Satisfies { process, formula, .. } => {
                let formula = on_one_line(formula.span.text(), |_, _| None);
                write!(f, "{} |= {formula}", Operand(process, level::SET))
            }
        })
    }
}

fn chained(f: &mut Formatter<'_>, outer: Infix, position: Position, operand: &Expr) -> fmt::Result {
    match &operand.kind {
        ExprKind::Chain(_, rest) if Brackets::AsParsed.enclose(outer, position, rest[0].0) => {
            write!(f, "({operand})")
        }
        _ => Operand(operand, outer.level() + 1).fmt(f),
    }
}

fn collection(
    f: &mut Formatter<'_>,
    [open, close]: [char; 2],
    items: &[Expr],
    qualifiers: &[Qualifier],
) -> fmt::Result {
    let word = if qualifiers.is_empty() { "" } else { " for " };
    write!(f, "{open}{}{word}{}{close}", Commas(items), Commas(qualifiers))
}
