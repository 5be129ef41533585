//! Formulas of the modal μ-calculus, and how they are written.

use crate::budget::deeper;

/// A claim about a state. `A` says which actions a step may take.
///
/// Every variable is bound, and lies under an even number of `not`s inside its binder.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Formula<A> {
    True,
    False,
    /// The state has terminated successfully.
    Done,
    Not(Box<Formula<A>>),
    And(Vec<Formula<A>>),
    Or(Vec<Formula<A>>),
    /// `<R>F`: some path that fits `R` ends where `F` holds.
    Diamond(Regular<A>, Box<Formula<A>>),
    /// `[R]F`: every path that fits `R` ends where `F` holds.
    Box(Regular<A>, Box<Formula<A>>),
    /// The least fixpoint.
    Mu(String, Box<Formula<A>>),
    /// The greatest fixpoint.
    Nu(String, Box<Formula<A>>),
    Var(String),
}

/// A set of paths.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Regular<A> {
    Step(A),
    Sequence(Vec<Regular<A>>),
    Choice(Vec<Regular<A>>),
    Star(Box<Regular<A>>),
    Optional(Box<Regular<A>>),
}

/// What may stand in a place without parentheses; loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Anything,
    Sum,
    Product,
    Atom,
}

impl<A> Formula<A> {
    /// Without fixpoints and `*`, a formula looks only a fixed number of steps ahead.
    pub fn is_bounded(&self) -> bool {
        deeper(|| match self {
            Formula::True | Formula::False | Formula::Done => true,
            Formula::Not(body) => body.is_bounded(),
            Formula::And(parts) | Formula::Or(parts) => parts.iter().all(Formula::is_bounded),
            Formula::Diamond(paths, body) | Formula::Box(paths, body) => {
                paths.is_bounded() && body.is_bounded()
            }
            Formula::Mu(..) | Formula::Nu(..) | Formula::Var(_) => false,
        })
    }

    /// The formula as the user would type it.
    pub fn text(&self, action: &dyn Fn(&A) -> String) -> String {
        let mut text = String::new();
        self.write(&mut text, Place::Anything, action);
        text
    }

    fn write(&self, text: &mut String, place: Place, action: &dyn Fn(&A) -> String) {
        let own = match self {
            Formula::Mu(..) | Formula::Nu(..) => Place::Anything,
            Formula::Or(parts) if parts.len() > 1 => Place::Sum,
            Formula::And(parts) if parts.len() > 1 => Place::Product,
            _ => Place::Atom,
        };
        parenthesized(text, own < place, |text| match self {
            Formula::True => text.push_str("true"),
            Formula::False => text.push_str("false"),
            Formula::Done => text.push_str("done"),
            Formula::Var(name) => text.push_str(name),
            Formula::Not(body) => {
                text.push_str("not ");
                body.write(text, Place::Atom, action);
            }
            Formula::And(parts) if parts.is_empty() => text.push_str("true"),
            Formula::Or(parts) if parts.is_empty() => text.push_str("false"),
            Formula::And(parts) => {
                joined(text, parts, " and ", |text, part| part.write(text, Place::Atom, action))
            }
            Formula::Or(parts) => {
                let inner = if parts.len() > 1 { Place::Product } else { Place::Atom };
                joined(text, parts, " or ", |text, part| part.write(text, inner, action));
            }
            Formula::Diamond(paths, body) | Formula::Box(paths, body) => {
                let (open, close) =
                    if matches!(self, Formula::Box(..)) { ('[', ']') } else { ('<', '>') };
                text.push(open);
                paths.write(text, Place::Anything, action);
                text.push(close);
                body.write(text, Place::Atom, action);
            }
            Formula::Mu(name, body) | Formula::Nu(name, body) => {
                let binder = if matches!(self, Formula::Mu(..)) { "mu" } else { "nu" };
                text.push_str(&format!("{binder} {name}: "));
                body.write(text, Place::Anything, action);
            }
        });
    }
}

impl<A> Regular<A> {
    fn is_bounded(&self) -> bool {
        deeper(|| match self {
            Regular::Step(_) => true,
            Regular::Sequence(parts) | Regular::Choice(parts) => {
                parts.iter().all(Regular::is_bounded)
            }
            Regular::Star(_) => false,
            Regular::Optional(body) => body.is_bounded(),
        })
    }

    fn write(&self, text: &mut String, place: Place, action: &dyn Fn(&A) -> String) {
        let own = match self {
            Regular::Choice(_) => Place::Sum,
            Regular::Sequence(_) => Place::Product,
            _ => Place::Atom,
        };
        parenthesized(text, own < place, |text| match self {
            Regular::Step(step) => text.push_str(&action(step)),
            Regular::Choice(parts) => {
                joined(text, parts, " + ", |text, part| part.write(text, Place::Product, action))
            }
            Regular::Sequence(parts) => {
                joined(text, parts, " . ", |text, part| part.write(text, Place::Atom, action))
            }
            Regular::Star(body) | Regular::Optional(body) => {
                body.write(text, Place::Atom, action);
                text.push(if matches!(self, Regular::Star(_)) { '*' } else { '?' });
            }
        });
    }
}

fn parenthesized(text: &mut String, is_needed: bool, write: impl FnOnce(&mut String)) {
    text.extend(is_needed.then_some('('));
    deeper(|| write(text));
    text.extend(is_needed.then_some(')'));
}

fn joined<T>(text: &mut String, parts: &[T], separator: &str, write: impl Fn(&mut String, &T)) {
    for (index, part) in parts.iter().enumerate() {
        if index > 0 {
            text.push_str(separator);
        }
        write(text, part);
    }
}
