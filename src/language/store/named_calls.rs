//! Calls that name their arguments, such as `P(x = 1)` and `P()`.
//!
//! The store keeps each equation with those calls made positional, so nothing else needs to know
//! of them. It does that again whenever the parameters of a called definition change.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definition, Key, Scope, Store, Tables};
use crate::base::budget::deeper;
use crate::language::syntax::{
    Clause, Diagnostic, Expr, ExprKind, Name, NamedCall, Outcome, Qualifier, Span, closest,
};

/// What the equations of one name call their parameters: a list for each number of them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Parameters(Vec<Vec<Parameter>>);

#[derive(Debug, Clone, Copy, PartialEq)]
enum Parameter {
    /// No equation has a plain variable there.
    Unnamed,
    Named(Name),
    Disputed,
}

/// For each name that is called so, how each scope has read it.
pub type Callees = FxHashMap<Name, FxHashMap<Scope, Callee>>;

#[derive(Clone, Default)]
pub struct Callee {
    parameters: Option<(Key, Parameters)>,
    /// Equations, by their definition and their place in it. It may list too many.
    callers: FxHashSet<(Key, usize)>,
}

/// The equation that a call stands in.
struct Caller<'a> {
    clause: &'a Clause,
    names: Vec<Option<Name>>,
    /// The variables of the generators around the call.
    hiding: Vec<&'a Expr>,
}

impl Caller<'_> {
    fn binds(&self, name: Name) -> bool {
        let own = self.clause.patterns.iter().flat_map(Expr::descendants);
        own.chain(self.hiding.iter().copied()).any(|it| it.as_name() == Some(name))
    }
}

impl Parameters {
    pub(super) fn add(&mut self, patterns: &[Expr], is_variable: impl Fn(Name) -> bool) {
        let at = self.0.iter().position(|list| list.len() == patterns.len()).unwrap_or_else(|| {
            self.0.push(vec![Parameter::Unnamed; patterns.len()]);
            self.0.len() - 1
        });
        for (parameter, pattern) in self.0[at].iter_mut().zip(patterns) {
            if let Some(name) = pattern.as_name().filter(|&name| is_variable(name)) {
                let agrees = [Parameter::Unnamed, Parameter::Named(name)].contains(parameter);
                *parameter = if agrees { Parameter::Named(name) } else { Parameter::Disputed };
            }
        }
    }

    /// The names, for each number of parameters.
    pub fn lists(&self) -> impl Iterator<Item = Vec<Option<Name>>> {
        let name =
            |it: &Parameter| if let Parameter::Named(name) = it { Some(*name) } else { None };
        self.0.iter().map(move |list| list.iter().map(name).collect())
    }

    pub fn names(&self, count: usize) -> Option<Vec<Option<Name>>> {
        self.lists().find(|list| list.len() == count)
    }
}

impl Store {
    /// Of a process, function or block.
    pub fn parameters(&self, scope: Scope, name: Name) -> Option<Parameters> {
        Some(self.tables.parameters(scope, name)?.1)
    }

    /// Whether a definition of this name may change what an equation with a named call means.
    pub fn is_called_by_names(&self, name: Name) -> bool {
        self.tables.callees.contains_key(&name)
    }

    /// For a call that is left as it was written: it has a mistake, or stands in no equation.
    pub fn positional(&self, call: &NamedCall, span: &Span, is_variable: bool) -> Outcome<Expr> {
        match &call.mistake {
            _ if is_variable => without_parameters(call, span),
            Some(mistake) => mistake.clone().fail(),
            None => self.tables.positional(call, span, None),
        }
    }
}

impl Tables {
    fn parameters(&self, scope: Scope, name: Name) -> Option<(Key, Parameters)> {
        let (key, definition) = self.get(scope, name)?;
        let mut parameters = Parameters::default();
        match definition {
            Definition::Function(clauses) | Definition::Process(clauses) => {
                parameters = clauses.parameters()?.clone();
            }
            Definition::Block(it) => parameters.add(&it.parameters, |_| true),
            _ => return None,
        }
        Some((key, parameters))
    }

    /// After a change to the meaning of these names, or of any.
    pub(super) fn resolve_calls(&mut self, names: Option<Vec<Name>>) {
        let mut outdated = FxHashSet::from_iter(std::mem::take(&mut self.unresolved));
        for name in names.unwrap_or_else(|| self.callees.keys().copied().collect()) {
            let Some(mut readings) = self.callees.remove(&name) else { continue };
            for (&scope, callee) in &mut readings {
                let now = self.parameters(scope, name);
                if std::mem::replace(&mut callee.parameters, now) != callee.parameters {
                    outdated.extend(&callee.callers);
                }
            }
            self.callees.insert(name, readings);
        }
        outdated.into_iter().for_each(|(key, index)| _ = self.resolve_equation(key, index));
    }

    fn resolve_equation(&mut self, key: Key, index: usize) -> Option<()> {
        let clause = self.clauses_mut(key)?.as_written(index)?.clone();
        let mut called =
            Vec::from_iter(clause.body.descendants().filter_map(|it| match &it.kind {
                ExprKind::Named(call) => Some(call.name()),
                _ => None,
            }));
        called.first()?;
        called.push(key.name);
        for name in called {
            let parameters = self.parameters(key.scope, name);
            let callee = self.callees.entry(name).or_default().entry(key.scope);
            callee
                .or_insert(Callee { parameters, ..Callee::default() })
                .callers
                .insert((key, index));
        }
        let shared = self.parameters(key.scope, key.name)?.1.names(clause.patterns.len())?;
        let names = clause.patterns.iter().zip(shared);
        let names = names.map(|(it, name)| self.variable(it).or(name)).collect();
        let body =
            self.resolved(&clause.body, &mut Caller { clause: &clause, names, hiding: Vec::new() });
        let (head, patterns) = (clause.head.clone(), clause.patterns.clone());
        let resolved = Clause { head, patterns, body, span: clause.span.clone() };
        Rc::make_mut(self.clauses_mut(key)?).resolve(index, resolved);
        Some(())
    }

    fn variable(&self, pattern: &Expr) -> Option<Name> {
        pattern.as_name().filter(|&name| !self.is_symbol(pattern.span.source.module, name))
    }

    fn resolved<'a>(&self, expr: &'a Expr, caller: &mut Caller<'a>) -> Expr {
        let outer = caller.hiding.len();
        let mut part = |part: &'a Expr, after: Option<&'a Qualifier>| {
            let part = deeper(|| self.resolved(part, caller));
            if let Some(Qualifier::Generator(pattern, _)) = after {
                // A name on its own is always a variable.
                let is_bound = |it: &&Expr| pattern.as_name().or(self.variable(it)).is_some();
                caller.hiding.extend(pattern.descendants().filter(is_bound));
            }
            part
        };
        let mut copy = expr.with_parts(&mut part);
        caller.hiding.truncate(outer);
        if let ExprKind::Named(call) = &mut copy.kind
            && self.parameters(expr.span.source.module, call.name()).is_some()
            && !caller.binds(call.name())
        {
            match self.positional(call, &expr.span, Some(caller)) {
                Ok(positional) => return positional,
                Err(fault) => call.mistake = Some(fault.into_diagnostic()),
            }
        }
        copy
    }

    fn positional(&self, call: &NamedCall, span: &Span, caller: Option<&Caller>) -> Outcome<Expr> {
        let name = call.name();
        let Some((key, parameters)) = self.parameters(span.source.module, name) else {
            return without_parameters(call, span);
        };
        let has_all =
            |list: &[Option<Name>]| call.given.iter().all(|it| list.contains(&Some(it.0.name)));
        let recursive = caller.filter(|it| Key::of(&it.clause.head) == key && has_all(&it.names));
        let mut lists = match recursive {
            Some(caller) => vec![caller.names.clone()],
            None => parameters.lists().collect(),
        };
        // The longest is the one to complain of if none fits.
        lists.sort_by_key(|list| std::cmp::Reverse((has_all(list), list.len())));
        if lists.get(1).is_some_and(|other| has_all(other) && !other.is_empty()) {
            let message = format!(
                "this call fits equations for `{name}` with different numbers of parameters"
            );
            return Diagnostic::new(message).at(span).help(IN_ORDER).fail();
        }
        let names = &lists[0];
        let mut arguments = vec![None; names.len()];
        for (parameter, value) in &call.given {
            let at =
                place_of(parameter.name, name, names).map_err(|it| it.or_at(&parameter.span))?;
            arguments[at] = Some(value.copied());
        }
        let arguments = arguments.into_iter().enumerate().map(|(at, given)| match given {
            Some(value) => Ok(value),
            None => kept(name, (at, names[at]), caller, recursive.is_some(), span),
        });
        let arguments = arguments.collect::<Outcome<Vec<_>>>()?;
        let kind = if arguments.is_empty() {
            ExprKind::Name(name)
        } else {
            ExprKind::Call(name, arguments)
        };
        Ok(Expr { kind, span: span.clone() })
    }
}

const IN_ORDER: &str = "give all arguments in order, without names";

fn without_parameters(call: &NamedCall, span: &Span) -> Outcome<Expr> {
    let help = match call.given.is_empty() {
        true => "a name without arguments needs no `()`",
        false => "only a process or a `let` function has them; to compare data, write `==`",
    };
    let message = format!("`{}` has no parameters to name", call.name());
    Diagnostic::new(message).at(span).help(help).fail()
}

fn place_of(parameter: Name, callee: Name, names: &[Option<Name>]) -> Outcome<usize> {
    let known = Vec::from_iter(names.iter().flatten().map(|name| name.as_str()));
    match Vec::from_iter((0..names.len()).filter(|&at| names[at] == Some(parameter)))[..] {
        [at] => Ok(at),
        [] => {
            let mut error = Diagnostic::new(format!("`{callee}` has no parameter `{parameter}`"));
            if known.len() < names.len() {
                error = error.note("a parameter has a name if it is a plain variable in some equation, and no other equation calls it otherwise");
            }
            error
                .help(match closest(parameter.as_str(), known.iter().copied()) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None if known.is_empty() => IN_ORDER.to_string(),
                    None => format!("you can name `{}`", known.join("`, `")),
                })
                .fail()
        }
        _ => Diagnostic::new(format!("`{callee}` has two parameters called `{parameter}`"))
            .help(IN_ORDER)
            .fail(),
    }
}

/// The argument for a parameter that a call leaves out: the caller's own, as its pattern spells it.
fn kept(
    callee: Name,
    (at, name): (usize, Option<Name>),
    caller: Option<&Caller>,
    is_recursive: bool,
    span: &Span,
) -> Outcome<Expr> {
    let parameter = name.map_or(format!("parameter {}", at + 1), |name| format!("`{name}`"));
    let help = name.map_or(IN_ORDER.to_string(), |name| format!("add `{name} = …`"));
    let error = Diagnostic::new(format!("this call gives no value for {parameter} of `{callee}`"));
    let error = error.at(span).help(help);
    let Some(caller) = caller else {
        return error.note("only a call in an equation can leave parameters out").fail();
    };
    let is_same = |&own: &usize| {
        if is_recursive { own == at } else { name.is_some() && caller.names[own] == name }
    };
    let Some(pattern) =
        (0..caller.names.len()).find(is_same).map(|own| &caller.clause.patterns[own])
    else {
        let own = caller.clause.head.name;
        return error
            .note(format!("`{own}` has no parameter of that name, whose value it could keep"))
            .fail();
    };
    for part in pattern.descendants() {
        let hides = |other: &&&Expr| other.as_name() == part.head().map(|it| it.0);
        if matches!(part.kind, ExprKind::Wildcard) {
            return error.label(&part.span, "this does not keep the value").fail();
        } else if let Some(other) = caller.hiding.iter().rfind(hides) {
            let help = match other.as_name() == name {
                true => format!(
                    "to pass the new value, write `{part} = {part}`; to keep the old one, rename the variable"
                ),
                false => "rename the variable".to_string(),
            };
            return error
                .label(&other.span, "this variable hides the parameter")
                .only_help(help)
                .fail();
        }
    }
    Ok(Expr { span: span.clone(), ..pattern.copied() })
}
