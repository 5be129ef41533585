//! The names that are bound at a place in a formula.

use std::rc::Rc;

use crate::base::markup::cut;
use crate::engine::Mode;
use crate::language::data::Value;
use crate::language::syntax::{Name, Span, on_one_line};
use crate::systems::logic::is_loose;

/// The text of a piece of a formula is cut after this many bytes.
pub const MAX_TEXT: usize = 200;

#[derive(Clone)]
pub enum Binding {
    Datum(Value),
    Argument(Argument),
    /// Of a fixpoint: its name in the expansion, whether its binder is negated, and with data, the
    /// instance whose body this is.
    Variable {
        name: String,
        is_negated: bool,
        instance: Option<usize>,
    },
}

/// It is read where it is used, among the names of the place where it was written. So a formula
/// captures no variable of its caller.
#[derive(Clone)]
pub struct Argument {
    pub span: Span,
    pub scope: Scope,
    pub text: String,
}

#[derive(Clone, Default)]
pub struct Scope {
    innermost: Option<Rc<Link>>,
    pub mode: Mode,
}

struct Link {
    name: Name,
    binding: Binding,
    outer: Option<Rc<Link>>,
}

impl Scope {
    pub fn with(&self, name: Name, binding: Binding) -> Scope {
        let link = Link { name, binding, outer: self.innermost.clone() };
        Scope { innermost: Some(Rc::new(link)), mode: self.mode }
    }

    pub fn with_data(&self, data: &[(Name, Value)]) -> Scope {
        let bind = |scope: Scope, (name, value): &(Name, Value)| {
            scope.with(*name, Binding::Datum(value.clone()))
        };
        data.iter().fold(self.clone(), bind)
    }

    /// Innermost first.
    fn all(&self, name: Name) -> impl Iterator<Item = &Binding> {
        let links = std::iter::successors(self.innermost.as_deref(), |link| link.outer.as_deref());
        links.filter(move |link| link.name == name).map(|link| &link.binding)
    }

    /// Where a formula stands.
    pub fn get(&self, name: Name) -> Option<&Binding> {
        self.all(name).next()
    }

    /// Where paths or data stand, which the variable of a fixpoint does not hide.
    pub fn operand(&self, name: Name) -> Option<&Binding> {
        self.all(name).find(|binding| !matches!(binding, Binding::Variable { .. }))
    }

    /// A piece of a formula, with what its names stand for in their place.
    pub fn spelled(&self, piece: &Span) -> String {
        let source = piece.text();
        let beginning = &source[..source.floor_char_boundary(4 * MAX_TEXT)];
        // `d in S` binds `d` only after such a word.
        let binders = ["for", "exists", "∀", "∃", "sum", "∑", "par", "seq"];
        let has_binder = binders.iter().any(|word| beginning.contains(word));
        let mut rebound: Vec<Name> = Vec::new();
        let text = on_one_line(beginning, |word, [before, after]| {
            let name = Name::new(word);
            let is_bound = after == "in" && has_binder || after == ":" && before.len() == 2;
            rebound.extend(is_bound.then_some(name));
            if after == "=" {
                return None;
            }
            let meant = match self.get(name).filter(|_| !rebound.contains(&name))? {
                Binding::Datum(value) if value.size() > MAX_TEXT || value.holds_process() => {
                    return None;
                }
                Binding::Datum(value) => value.to_string(),
                Binding::Argument(Argument { text, .. }) => text.clone(),
                Binding::Variable { name, .. } => name.clone(),
            };
            let stands_alone = matches!(before, "" | "(" | "[" | "<" | "{" | ",")
                && matches!(after, "" | ")" | "]" | ">" | "}" | ",");
            Some(if stands_alone || !is_loose(&meant) { meant } else { format!("({meant})") })
        });
        cut(if beginning.len() < source.len() { text + "…" } else { text }, MAX_TEXT)
    }
}
