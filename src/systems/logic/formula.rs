//! Formulas of the modal μ-calculus, and how they are written.

use crate::base::budget::deeper;

/// A claim about a state s. `A` says which actions a step may take.
///
/// Every variable is bound, and lies under an even number of `not`s inside its binder, so that the
/// body of a fixpoint is monotone in it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Formula<A> {
    True,
    False,
    /// s has terminated successfully (4.2).
    Done,
    Not(Box<Formula<A>>),
    And(Vec<Formula<A>>),
    Or(Vec<Formula<A>>),
    /// `<R>F`: some path from s that fits `R` ends in a state that satisfies `F`.
    Diamond(Regular<A>, Box<Formula<A>>),
    /// `[R]F`: every path from s that fits `R` ends in a state that satisfies `F`.
    Box(Regular<A>, Box<Formula<A>>),
    /// `mu X: F`: s is in the least set X of states that equals the set of those that satisfy `F`.
    Mu(String, Box<Formula<A>>),
    /// `nu X: F`: s is in the greatest such set.
    Nu(String, Box<Formula<A>>),
    Var(String),
    /// A formula with the shorter text that it was written as.
    Shown(String, Box<Formula<A>>),
    Condition(Box<Condition>),
    Instance(Box<Instance>),
}

/// A condition on data, which holds in all states or in none.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Condition {
    pub holds: bool,
    pub written: String,
    /// With the values of its variables.
    pub text: String,
}

/// A fixpoint with data is a family of equations, one for each value. This is the variable of one;
/// [`super::Graph::define`] takes its body.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Instance {
    pub number: usize,
    /// The number of the instance that the fixpoint starts with.
    pub family: usize,
    pub is_least: bool,
    pub name: String,
}

/// A set of paths.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Regular<A> {
    /// One transition.
    Step(A),
    /// A path of each, one after the other.
    Sequence(Vec<Regular<A>>),
    /// A path of one of them.
    Choice(Vec<Regular<A>>),
    /// Any number of such paths in a row, none included.
    Star(Box<Regular<A>>),
    /// One such path, or the empty one.
    Optional(Box<Regular<A>>),
}

/// What may stand in a place without parentheses; loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Room {
    Anything,
    Sum,
    Product,
    Atom,
}

impl<A> Formula<A> {
    /// A condition keeps its own text, which has the values in it.
    pub fn shown_as(self, text: impl FnOnce() -> String) -> Formula<A> {
        match self {
            Formula::Condition(_) => self,
            _ => Formula::Shown(text(), Box::new(self)),
        }
    }

    /// Without fixpoints and `*`, a formula looks only a fixed number of steps ahead.
    pub fn is_bounded(&self) -> bool {
        deeper(|| match self {
            Formula::True | Formula::False | Formula::Done | Formula::Condition(_) => true,
            Formula::Not(body) | Formula::Shown(_, body) => body.is_bounded(),
            Formula::And(parts) | Formula::Or(parts) => parts.iter().all(Formula::is_bounded),
            Formula::Diamond(paths, body) | Formula::Box(paths, body) => {
                paths.is_bounded() && body.is_bounded()
            }
            Formula::Mu(..) | Formula::Nu(..) | Formula::Var(_) | Formula::Instance(_) => false,
        })
    }

    /// Whether it has no fixpoint with data, and no variable but its own.
    pub fn stands_alone(&self) -> bool {
        self.is_closed_by(&mut Vec::new())
    }

    fn is_closed_by<'f>(&'f self, bound: &mut Vec<&'f str>) -> bool {
        deeper(|| match self {
            Formula::True | Formula::False | Formula::Done | Formula::Condition(_) => true,
            Formula::Instance(_) => false,
            Formula::Var(name) => bound.contains(&name.as_str()),
            Formula::Not(body)
            | Formula::Shown(_, body)
            | Formula::Diamond(_, body)
            | Formula::Box(_, body) => body.is_closed_by(bound),
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().all(|it| it.is_closed_by(bound))
            }
            Formula::Mu(name, body) | Formula::Nu(name, body) => {
                bound.push(name);
                body.is_closed_by(bound) && bound.pop().is_some()
            }
        })
    }

    /// The formula as the user would type it.
    pub fn text(&self, action: &dyn Fn(&A) -> String) -> String {
        let mut text = String::new();
        self.write(&mut text, Room::Anything, action);
        text
    }

    /// The text of a modality whose paths are these in a row, with this formula after it.
    pub(super) fn text_after(
        &self,
        [open, close]: [char; 2],
        pieces: &[&Regular<A>],
        action: &dyn Fn(&A) -> String,
    ) -> String {
        let mut text = String::from(open);
        let room = if pieces.len() > 1 { Room::Product } else { Room::Anything };
        joined(&mut text, pieces, " . ", |text, piece| piece.write(text, room, action));
        text.push(close);
        self.write(&mut text, Room::Atom, action);
        text
    }

    fn write(&self, text: &mut String, room: Room, action: &dyn Fn(&A) -> String) {
        let own = match self {
            Formula::Mu(..) | Formula::Nu(..) => Room::Anything,
            Formula::Shown(text, _) if is_loose(text) => Room::Anything,
            Formula::Condition(condition) if is_loose(&condition.text) => Room::Product,
            Formula::Or(parts) if parts.len() > 1 => Room::Sum,
            Formula::And(parts) if parts.len() > 1 => Room::Product,
            _ => Room::Atom,
        };
        parenthesized(text, own < room, |text| match self {
            Formula::True => text.push_str("true"),
            Formula::False => text.push_str("false"),
            Formula::Done => text.push_str("done"),
            Formula::Var(name) | Formula::Shown(name, _) => text.push_str(name),
            Formula::Condition(condition) => text.push_str(&condition.text),
            Formula::Instance(instance) => text.push_str(&instance.name),
            Formula::Not(body) => {
                text.push_str("not ");
                body.write(text, Room::Atom, action);
            }
            Formula::And(parts) if parts.is_empty() => text.push_str("true"),
            Formula::Or(parts) if parts.is_empty() => text.push_str("false"),
            Formula::And(parts) => {
                joined(text, parts, " and ", |text, part| part.write(text, Room::Atom, action))
            }
            Formula::Or(parts) => {
                let inner = if parts.len() > 1 { Room::Product } else { Room::Atom };
                joined(text, parts, " or ", |text, part| part.write(text, inner, action));
            }
            Formula::Diamond(paths, body) | Formula::Box(paths, body) => {
                let (open, close) =
                    if matches!(self, Formula::Box(..)) { ('[', ']') } else { ('<', '>') };
                text.push(open);
                paths.write(text, Room::Anything, action);
                text.push(close);
                body.write(text, Room::Atom, action);
            }
            Formula::Mu(name, body) | Formula::Nu(name, body) => {
                let binder = if matches!(self, Formula::Mu(..)) { "mu" } else { "nu" };
                text.push_str(&format!("{binder} {name}: "));
                body.write(text, Room::Anything, action);
            }
        });
    }
}

impl<A> Regular<A> {
    /// With other paths in the place of each step.
    pub fn map_steps(&self, replace: &dyn Fn(&A) -> Regular<A>) -> Regular<A> {
        let all = |parts: &[Regular<A>]| parts.iter().map(|it| it.map_steps(replace)).collect();
        deeper(|| match self {
            Regular::Step(step) => replace(step),
            Regular::Sequence(parts) => Regular::Sequence(all(parts)),
            Regular::Choice(parts) => Regular::Choice(all(parts)),
            Regular::Star(body) => Regular::Star(Box::new(body.map_steps(replace))),
            Regular::Optional(body) => Regular::Optional(Box::new(body.map_steps(replace))),
        })
    }

    pub fn text(&self, action: &dyn Fn(&A) -> String) -> String {
        let mut text = String::new();
        self.write(&mut text, Room::Anything, action);
        text
    }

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

    fn write(&self, text: &mut String, room: Room, action: &dyn Fn(&A) -> String) {
        let own = match self {
            Regular::Step(step) if is_loose(&action(step)) => Room::Anything,
            Regular::Choice(_) => Room::Sum,
            Regular::Sequence(_) => Room::Product,
            _ => Room::Atom,
        };
        parenthesized(text, own < room, |text| match self {
            Regular::Step(step) => text.push_str(&action(step)),
            Regular::Choice(parts) => {
                joined(text, parts, " + ", |text, part| part.write(text, Room::Product, action))
            }
            Regular::Sequence(parts) => {
                joined(text, parts, " . ", |text, part| part.write(text, Room::Atom, action))
            }
            Regular::Star(body) | Regular::Optional(body) => {
                body.write(text, Room::Atom, action);
                text.push(if matches!(self, Regular::Star(_)) { '*' } else { '?' });
            }
        });
    }
}

/// Whether a text has an operator outside all brackets, and so needs parentheses as an operand.
pub fn is_loose(text: &str) -> bool {
    let mut brackets = 0usize;
    let mut angles = 0usize;
    let unquoted = text.split('"').step_by(2).flat_map(str::chars);
    for character in unquoted {
        match character {
            '(' | '[' | '{' => brackets += 1,
            ')' | ']' | '}' => brackets = brackets.saturating_sub(1),
            _ if brackets > 0 => {}
            '<' | '⟨' => angles += 1,
            '>' | '⟩' => angles = angles.saturating_sub(1),
            ' ' | '=' | '+' | '-' | '.' if angles == 0 => return true,
            _ => {}
        }
    }
    false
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
