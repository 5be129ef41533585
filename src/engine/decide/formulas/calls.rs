//! Names in a formula: variables, parameters and named formulas.

use std::rc::Rc;

use super::expansion::Expander;
use super::scope::{Argument, Binding, Scope};
use crate::base::budget::Limit;
use crate::engine::Meaning;
use crate::language::data::{Bindings, Value};
use crate::language::store::Definition;
use crate::language::syntax::{
    Clause, Declared, Diagnostic, Expr, ExprKind, Modal, Name, Outcome, Parser, Span, closest,
};
use crate::systems::logic::Formula;

/// The prelude's patterns, by the names that other logics and tools have for them.
const PATTERNS: [(&str, &[&str]); 11] = [
    ("Always", &["always", "AG", "Inv", "Invariant"]),
    ("Possibly", &["possibly", "EF", "Pos"]),
    ("Inevitably", &["inevitably", "AF", "Even", "Eventually", "eventually"]),
    ("Until", &["until", "AU"]),
    ("Never", &["never"]),
    ("Soon", &[]),
    ("Response", &["response"]),
    ("FairResponse", &[]),
    ("JustResponse", &[]),
    ("Just", &["just"]),
    ("JustSoon", &[]),
];

impl Argument {
    pub fn of(span: &Span, scope: &Scope) -> Argument {
        Argument { span: span.clone(), scope: scope.clone(), text: scope.spelled(span) }
    }

    pub fn read<T>(&self, kind: &str, part: fn(&mut Parser) -> Outcome<T>) -> Outcome<T> {
        Parser::read(&self.span, part).ok_or_else(|| {
            let message = format!("expected {kind} as this argument, found `{}`", self.text);
            Diagnostic::new(message).at(&self.span).into()
        })
    }
}

impl Expander<'_> {
    pub fn named(
        &mut self,
        name: Name,
        arguments: &[Span],
        written: &Modal,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        match scope.get(name) {
            Some(Binding::Variable { is_negated, .. }) if *is_negated != self.is_negated => {
                Diagnostic::new(format!("`{name}` stands under an odd number of `not`"))
                    .note("such a formula need not have a fixpoint")
                    .fail()
            }
            Some(Binding::Variable { instance: Some(current), .. }) => {
                self.recursion(written, arguments, *current, scope)
            }
            Some(binding @ (Binding::Argument(_) | Binding::Variable { .. }))
                if !arguments.is_empty() =>
            {
                let mut error = Diagnostic::new(format!(
                    "`{name}` is a variable here, so it takes no arguments"
                ));
                if let Binding::Variable { .. } = binding {
                    error =
                        error.help(format!("a fixpoint with data begins as `nu {name}(k = 0): …`"));
                }
                error.fail()
            }
            Some(Binding::Variable { name, .. }) => Ok(Formula::Var(name.clone())),
            Some(Binding::Argument(argument)) => {
                self.formula(&argument.read("a formula", Parser::formula)?, &argument.scope)
            }
            _ if name.as_str() == "done" && arguments.is_empty() => Ok(Formula::Done),
            _ => {
                self.call(&Declared { name, span: written.span.clone() }, arguments, written, scope)
            }
        }
    }

    /// A name that is no named formula may be a condition, or one of another tool's words.
    fn other_name(
        &mut self,
        used: &Declared,
        meaning: Meaning,
        arguments: &[Span],
        written: &Modal,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        let is_condition = match (scope.get(used.name), meaning) {
            (Some(binding), _) => matches!(binding, Binding::Datum(Value::Bool(_))),
            // A claim is about a process of its own, whatever stands before `|=`.
            (None, Meaning::Function(key)) => {
                let definition = self.evaluator.store().get(key.scope, key.name);
                let bodies = definition.iter().flat_map(|(_, definition)| definition.bodies());
                let is_claim = |it: &Expr| {
                    matches!(it.kind, ExprKind::Satisfies { .. } | ExprKind::Related { .. })
                };
                !bodies.flat_map(Expr::descendants).any(is_claim)
            }
            _ => false,
        };
        let after = written.span.source.text[written.span.range().end..].trim_start_matches(' ');
        if is_condition && ["==", "!=", "≠", "in ", "∈"].iter().any(|sign| after.starts_with(sign))
        {
            return Diagnostic::new(
                "it is unclear whether the whole claim is compared, or just this",
            )
            .help("put the condition in parentheses, as in `[a](x == y)`, or the claim")
            .fail();
        }
        let whole = Parser::read(&written.span, Parser::expression).filter(|_| is_condition);
        match (whole, used.name.as_str(), arguments) {
            (Some(condition), ..) => self.condition(&condition, written, scope),
            (_, "tt", []) => Ok(Formula::True),
            (_, "ff", []) => Ok(Formula::False),
            (_, "val", [inner]) if let Some(condition) = Parser::read(inner, Parser::condition) => {
                self.condition(&condition, written, scope)
            }
            (_, "val", [inner]) if let Some(formula) = Parser::read(inner, Parser::formula) => {
                self.formula(&formula, scope)
            }
            _ => self.no_formula(used, meaning, scope).fail(),
        }
    }

    fn call(
        &mut self,
        used: &Declared,
        arguments: &[Span],
        written: &Modal,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        let meaning = self.evaluator.meaning_at(&used.span, used.name)?;
        let clauses = match self.evaluator.store().get(used.span.source.module, used.name) {
            Some((_, Definition::Function(clauses))) => {
                Vec::from_iter(clauses.iter().filter(|it| it.formula().is_some()).cloned())
            }
            _ => Vec::new(),
        };
        if clauses.is_empty() {
            return self.other_name(used, meaning, arguments, written, scope);
        }
        let arguments = arguments.iter().map(|span| Binding::Argument(Argument::of(span, scope)));
        let arguments = Vec::from_iter(arguments);
        let title = scope.spelled(&used.span);
        for clause in &clauses {
            if let Some(body) = clause.formula()
                && let Some(parameters) = self.parameters(clause, &arguments)?
            {
                self.calls.push(used.clone());
                let meant = self.titled(body, title.clone(), &parameters)?;
                self.calls.pop();
                return Ok(meant.shown_as(|| title));
            }
        }
        let heads = Vec::from_iter(
            clauses.iter().map(|it| format!("`{}`", it.head.with_patterns(&it.patterns))),
        );
        let mut error = Diagnostic::new(format!("no definition fits `{title}`"));
        if clauses[0].span.source.module.is_some() && heads[0].contains("parties") {
            error = error.help("the parties go into one sequence, as in `[{a, b}, {c}]`");
        }
        error.note(format!("there is {}", heads.join(", and "))).fail()
    }

    /// A variable takes any argument; another pattern takes data that fits it.
    fn parameters(&mut self, clause: &Clause, arguments: &[Binding]) -> Outcome<Option<Scope>> {
        if clause.patterns.len() != arguments.len() {
            return Ok(None);
        }
        let module = clause.span.source.module;
        let parts = || clause.patterns.iter().flat_map(|pattern| pattern.descendants());
        let mut scope = Scope::default();
        let mut data = Bindings::new();
        let mut matched = Vec::new();
        for (pattern, argument) in clause.patterns.iter().zip(arguments) {
            match pattern.kind {
                ExprKind::Wildcard => {}
                ExprKind::Name(name)
                    if !self.evaluator.store().is_symbol(module, name)
                        && parts().filter(|part| part.as_name() == Some(name)).count() == 1 =>
                {
                    scope = scope.with(name, argument.clone());
                }
                _ => matched.push((pattern, self.datum(argument)?)),
            }
        }
        let fits = self.evaluator.matching(module, &mut data, |matcher| {
            matched.iter().all(|(pattern, value)| matcher.one(pattern, value))
        });
        Ok(fits.then(|| scope.with_data(&data)))
    }

    /// If the expansion is so deep because a formula calls itself.
    pub fn endless_recursion(&self, limit: Limit) -> Option<Diagnostic> {
        let (last, outer) = self.calls.split_last()?;
        let is_same_call = |call: &&Declared| {
            Rc::ptr_eq(&call.span.source, &last.span.source)
                && call.span.range() == last.span.range()
        };
        outer.iter().find(is_same_call).map(|Declared { name, span }| {
            Diagnostic::new(format!("`{name}` is defined in terms of itself, and {limit}"))
                .at(span)
                .help(format!(
                    "a formula recurs through a fixpoint: write `nu X: …` if it may go on for \
                     ever, or `mu X: …` if it must end, with `X` for the inner `{name}`"
                ))
        })
    }

    fn no_formula(
        &self,
        Declared { name, span }: &Declared,
        meaning: Meaning,
        scope: &Scope,
    ) -> Diagnostic {
        let word = name.as_str();
        let error = Diagnostic::new(format!("expected a formula, found `{word}`")).at(span);
        let store = self.evaluator.store();
        let formulas = store.visible().filter_map(|(key, definition)| match definition {
            Definition::Function(clauses) => clauses.get(0).formula().map(|_| key.name.as_str()),
            _ => None,
        });
        let pattern = PATTERNS.iter().find(|(own, others)| *own == word || others.contains(&word));
        let reach = "a formula reaches to the end of the statement; put `(p |= F)` in parentheses \
                     to go on after it";
        match meaning {
            _ if scope.get(*name).is_some() => error
                .note(format!("`{word}` is data here"))
                .help(format!("a condition compares it, as `{word} == …` does")),
            Meaning::Builtin(_) => error
                .help(format!(
                    "as a condition, which is the same in all states, it is `val({})`",
                    span.text()
                ))
                .note(reach),
            Meaning::Action => error
                .help(format!("`<{0}>true` says that `{0}` can happen", span.text()))
                .note(reach),
            Meaning::Unknown => {
                let help = match (word, pattern, closest(word, formulas.chain(["true", "false"]))) {
                    ("deadlock", ..) => "a deadlock is `[any]false and not done`".to_string(),
                    (_, Some((own, _)), _) if *own == word => "`use patterns` defines it".into(),
                    (_, Some((own, _)), _) => format!("after `use patterns`, that is `{own}`"),
                    (_, _, Some(other)) => format!("did you mean `{other}`?"),
                    _ => format!(
                        "a variable needs `mu {word}:` or `nu {word}:`, and a named formula \
                         `formula {} = …`",
                        span.text()
                    ),
                };
                Diagnostic { missing_name: true, ..error.help(help) }
            }
            Meaning::Function(key) | Meaning::Process(key)
                if let Some((_, definition)) = store.get(key.scope, key.name)
                    && let [body, ..] = definition.bodies()[..]
                    && Parser::read(&body.span, Parser::formula).is_some() =>
            {
                // In the message, since a student sees no more of an error in an exercise's check.
                let message =
                    format!("{}; to make it one, write `formula {word} = …`", error.message);
                Diagnostic { message, ..error.note(reach) }
            }
            _ => error.note(reach),
        }
    }
}
