//! The equations for one name.

use std::rc::Rc;

use super::FxIndexMap;
use super::named_calls::Parameters;
use crate::base::budget::deeper;
use crate::language::data::Value;
use crate::language::syntax::{Clause, Diagnostic, Expr, ExprKind, Infix, Name};

/// With more equations than this, a call looks its arguments up instead of trying each.
const MANY: usize = 16;

#[derive(Debug, Clone, Default)]
pub struct Clauses {
    /// With those that later ones have replaced.
    written: Vec<Insertion>,
    /// By their patterns as text, with the variables numbered.
    by_shape: FxIndexMap<String, Equation>,
    /// Those that more than one call fits, each with its variables.
    general: FxIndexMap<usize, Vec<Name>>,
}

#[derive(Debug, Clone)]
struct Equation {
    written: Rc<Clause>,
    /// With its named calls made positional.
    resolved: Rc<Clause>,
}

#[derive(Debug, Clone)]
struct Insertion {
    clause: Rc<Clause>,
    /// Its place among the shapes.
    index: usize,
    /// The equation that it has replaced, with the variables of that if it is general.
    replaced: Option<(Equation, Option<Vec<Name>>)>,
    /// Of all equations that are in force after it.
    parameters: Rc<Parameters>,
}

impl Clauses {
    pub fn get(&self, index: usize) -> &Rc<Clause> {
        &self.by_shape[index].resolved
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rc<Clause>> {
        self.by_shape.values().map(|it| &it.resolved)
    }

    pub(super) fn as_written(&self, index: usize) -> Option<&Rc<Clause>> {
        self.by_shape.get_index(index).map(|(_, it)| &it.written)
    }

    pub(super) fn resolve(&mut self, index: usize, clause: Clause) {
        self.by_shape[index].resolved = Rc::new(clause);
    }

    pub(super) fn parameters(&self) -> Option<&Parameters> {
        self.written.last().map(|it| &*it.parameters)
    }

    pub(super) fn written(&self) -> impl Iterator<Item = &Rc<Clause>> {
        self.written.iter().map(|it| &it.clause)
    }

    /// In order, all that may fit these arguments.
    pub fn candidates(&self, arguments: &[Value]) -> impl Iterator<Item = &Rc<Clause>> {
        let is_indexed = self.by_shape.len() > MANY && !arguments.iter().any(Value::holds_action);
        let mut likely = Vec::new();
        if is_indexed {
            let text = key_of(arguments);
            likely.extend(self.general.keys().copied().chain(self.by_shape.get_index_of(&text)));
            likely.sort_unstable();
        }
        let all = 0..if is_indexed { 0 } else { self.by_shape.len() };
        likely.into_iter().chain(all).map(|index| self.get(index))
    }

    /// Takes back the last [`Clauses::insert`], and gives its place.
    pub(super) fn pop(&mut self) -> Option<usize> {
        let Insertion { index, replaced, .. } = self.written.pop()?;
        match replaced {
            Some((clause, variables)) => {
                self.by_shape[index] = clause;
                self.general.extend(variables.map(|variables| (index, variables)));
            }
            None => {
                self.by_shape.pop();
                self.general.swap_remove(&index);
            }
        }
        Some(index)
    }

    /// Gives its place, and warns if it can never match.
    pub(super) fn insert(
        &mut self,
        clause: &Rc<Clause>,
        variables: &[Name],
    ) -> (usize, Option<Diagnostic>) {
        let (shape, is_general) = shape(&clause.patterns, variables);
        let equation = Equation { written: clause.clone(), resolved: clause.clone() };
        let (index, replaced) = self.by_shape.insert_full(shape, equation);
        let theirs = is_general.then(|| self.general.insert(index, variables.to_vec())).flatten();
        let replaced = replaced.map(|replaced| (replaced, theirs));
        let before = self.written.last().map(|it| it.parameters.clone()).unwrap_or_default();
        let mut after = Parameters::clone(&before);
        let names = |clause: &Clause| Vec::from_iter(clause.patterns.iter().map(Expr::as_name));
        if replaced.as_ref().is_some_and(|(old, _)| names(&old.written) != names(clause)) {
            after = Parameters::default();
            for (index, other) in self.iter().enumerate() {
                let variables = self.general.get(&index);
                after.add(&other.patterns, |name| variables.is_some_and(|it| it.contains(&name)));
            }
        }
        after.add(&clause.patterns, |name| variables.contains(&name));
        let parameters = if after == *before { before } else { Rc::new(after) };
        self.written.push(Insertion { clause: clause.clone(), index, replaced, parameters });
        (index, self.never_matches(index, variables))
    }

    fn never_matches(&self, index: usize, variables: &[Name]) -> Option<Diagnostic> {
        let clause = self.get(index);
        let (earlier, _) = self.general.iter().find(|(earlier, names)| {
            let mut cover = Cover { variables: names, theirs: variables, seen: Vec::new() };
            **earlier < index && cover.all(&self.get(**earlier).patterns, &clause.patterns)
        })?;
        let name = clause.head.name;
        let warning = Diagnostic::new(format!("this equation for `{name}` can never match"))
            .at(&clause.head.span)
            .label(&self.get(*earlier).head.span, "this one comes first and fits the same calls");
        Some(warning.help(format!(
            "equations are tried in order: `drop {name}`, then give the special case first"
        )))
    }
}

/// The same for patterns without variables and for the values that they fit, which print alike.
pub fn key_of(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    items.into_iter().map(|item| format!("{item},")).collect()
}

/// The key of some patterns, and whether more than one call fits them.
fn shape(patterns: &[Expr], variables: &[Name]) -> (String, bool) {
    let parts = || patterns.iter().flat_map(Expr::descendants);
    let is_general = !variables.is_empty()
        || parts().any(|part| matches!(part.kind, ExprKind::Wildcard | ExprKind::Chain(..)));
    if !is_general {
        return (key_of(patterns), false);
    }
    let is_repeated = |name: &Name| variables.iter().filter(|other| *other == name).count() > 1;
    let piece = |part: &Expr| match &part.kind {
        ExprKind::Name(name) if is_repeated(name) => {
            format!("?{:?} ", variables.iter().position(|other| other == name))
        }
        ExprKind::Name(name) if variables.contains(name) => "_ ".to_string(),
        ExprKind::Call(name, items) => format!("{name}/{} ", items.len()),
        ExprKind::Tuple(items) => format!("(/{} ", items.len()),
        ExprKind::Sequence(items, _) => format!("[/{} ", items.len()),
        ExprKind::Chain(_, rest) => format!("{}/{} ", rest[0].0, rest.len()),
        _ => format!("{part} "),
    };
    (parts().map(piece).collect(), true)
}

/// Whether one pattern fits all that another does. In doubt, it does not.
struct Cover<'a> {
    variables: &'a [Name],
    theirs: &'a [Name],
    seen: Vec<(Name, String)>,
}

impl Cover<'_> {
    fn all(&mut self, wide: &[Expr], narrow: &[Expr]) -> bool {
        wide.len() == narrow.len()
            && wide.iter().zip(narrow).all(|(wide, narrow)| deeper(|| self.one(wide, narrow)))
    }

    fn one(&mut self, wide: &Expr, narrow: &Expr) -> bool {
        use ExprKind::*;
        match (&wide.kind, &narrow.kind) {
            (Wildcard, _) => true,
            (Name(name), _) if self.variables.contains(name) => {
                let text = narrow.to_string();
                let mut earlier = self.seen.iter().filter(|(other, _)| other == name);
                let agrees = earlier.all(|(_, seen)| *seen == text && !text.contains('_'));
                self.seen.push((*name, text));
                agrees
            }
            (Name(one), Name(other)) => one == other && !self.theirs.contains(other),
            (Call(one, wide), Call(other, narrow)) => one == other && self.all(wide, narrow),
            (Tuple(wide), Tuple(narrow)) | (Sequence(wide, _), Sequence(narrow, _)) => {
                self.all(wide, narrow)
            }
            (Chain(..), _) if self.is_linear() => match (least_number(wide), least_length(wide)) {
                (Some(least), _) => least_number(narrow).is_some_and(|other| other >= least),
                (_, Some(least)) => {
                    self.is_all_variables(wide)
                        && least_length(narrow).is_some_and(|other| other >= least)
                }
                _ => false,
            },
            (Int(_) | Bool(_) | Quoted(_) | Star, _) => wide.to_string() == narrow.to_string(),
            _ => false,
        }
    }

    fn is_linear(&self) -> bool {
        (1..self.variables.len()).all(|at| !self.variables[..at].contains(&self.variables[at]))
    }

    fn is_all_variables(&self, concatenation: &Expr) -> bool {
        let is_variable = |part: &Expr| {
            matches!(part.kind, ExprKind::Wildcard)
                || part.as_name().is_some_and(|name| self.variables.contains(&name))
        };
        let parts = concatenation.children();
        parts.iter().any(|part| is_variable(part))
            && parts.iter().all(|part| part.children().into_iter().all(is_variable))
    }
}

fn least_number(pattern: &Expr) -> Option<i64> {
    match &pattern.kind {
        ExprKind::Int(number) => Some(*number),
        ExprKind::Chain(_, rest) if rest[0].0 == Infix::Plus => least_number(&rest[0].1),
        _ => None,
    }
}

fn least_length(pattern: &Expr) -> Option<usize> {
    match &pattern.kind {
        ExprKind::Sequence(items, _) => Some(items.len()),
        ExprKind::Chain(_, rest) if rest[0].0 == Infix::Concat => {
            Some(pattern.children().into_iter().filter_map(least_length).sum())
        }
        _ => None,
    }
}
