//! Warns of recursion that runs but need not have a unique solution (5.4).

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::deeper;
use crate::engine::Engine;
use crate::store::{Definition, Key};
use crate::syntax::{Clause, Diagnostic, Expr, ExprKind, Name, Operator, Qualifier, Span, level};

/// How many names deep we look to see whether a process can end after silent steps only.
const LOOKAHEAD: usize = 3;

/// What must have happened before a place in a right-hand side is reached.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Guard {
    Nothing,
    Silent,
    Visible,
}

struct Occurrence {
    from: Key,
    to: Key,
    guard: Guard,
    is_hidden: bool,
    span: Span,
}

struct Walker<'a> {
    engine: &'a Engine,
    key: Key,
    clause: &'a Clause,
    /// The names that are variables somewhere in the clause.
    variables: Vec<Name>,
    found: &'a mut Vec<Occurrence>,
}

impl Engine {
    pub fn warn_of_recursion(&mut self, _: crate::process::Term, root: Key) {
        self.check_guards(root);
    }

    /// Looks at this definition and those that it uses, unless that has been done.
    pub fn check_guards(&mut self, root: Key) {
        if !self.cache.checked_for_guards.insert(root) {
            return;
        }
        let (mut pending, mut found) = (vec![root], Vec::new());
        while let Some(key) = pending.pop() {
            let Some((_, Definition::Process(clauses))) = self.store.get(key.scope, key.name)
            else {
                continue;
            };
            let seen = found.len();
            for clause in clauses.iter() {
                let walker = &mut Walker {
                    engine: self,
                    key,
                    clause,
                    variables: variables_of(clause),
                    found: &mut found,
                };
                walker.walk(&clause.body, Guard::Nothing, false);
            }
            self.cache.consulted.insert(key.name);
            pending.extend(
                found[seen..]
                    .iter()
                    .map(|call| call.to)
                    .filter(|&to| self.cache.checked_for_guards.insert(to)),
            );
        }
        let through_hide = on_cycle(&found, |_| true, |call| call.is_hidden);
        let silent = on_cycle(
            &found,
            |call| call.guard != Guard::Visible,
            |call| call.guard == Guard::Silent,
        );
        let cases = [
            (
                silent,
                "is guarded only by `tau`",
                "`X = tau . X` is solved by `tau . p` for every `p`",
            ),
            (
                through_hide,
                "passes through `hide`",
                "`hide` can turn a guard into `tau`, which is no guard",
            ),
        ];
        for (call, what, why) in cases {
            if let Some(call) = call.filter(|call| call.from.scope.is_none()) {
                let message = format!(
                    "the recursion of `{}` {what}, so its solution may not be unique",
                    call.to.name
                );
                self.warn(
                    Diagnostic::new(message)
                        .at(&call.span)
                        .note(why)
                        .note("it runs as the transition rules say"),
                );
            }
        }
    }
}

fn variables_of(clause: &Clause) -> Vec<Name> {
    let generated = clause.body.descendants().flat_map(|part| match &part.kind {
        ExprKind::Binder(_, qualifiers, _) => qualifiers.as_slice(),
        _ => &[],
    });
    let generated = generated.filter_map(|it| {
        if let Qualifier::Generator(pattern, _) = it { Some(pattern) } else { None }
    });
    clause
        .patterns
        .iter()
        .chain(generated)
        .flat_map(Expr::descendants)
        .filter_map(Expr::as_name)
        .collect()
}

/// A call that `is_wanted` on a cycle of calls that `counts`.
fn on_cycle(
    calls: &[Occurrence],
    counts: fn(&Occurrence) -> bool,
    is_wanted: fn(&Occurrence) -> bool,
) -> Option<&Occurrence> {
    calls.iter().find(|call| is_wanted(call))?;
    let graph = DiGraphMap::<Key, (), FxBuildHasher>::from_edges(
        calls.iter().filter(|call| counts(call)).map(|call| (call.from, call.to)),
    );
    let components = kosaraju_scc(&graph).into_iter().enumerate();
    let component: FxHashMap<Key, usize> = components
        .flat_map(|(index, keys)| keys.into_iter().map(move |key| (key, index)))
        .collect();
    calls.iter().find(|call| is_wanted(call) && component[&call.from] == component[&call.to])
}

impl Walker<'_> {
    fn process_named(&self, expr: &Expr) -> Option<(Key, &Definition)> {
        let (name, _) = expr.head().filter(|(name, _)| !self.variables.contains(name))?;
        self.engine
            .store
            .get(expr.span.source.module, name)
            .filter(|(_, found)| matches!(found, Definition::Process(_)))
    }

    fn walk(&mut self, expr: &Expr, mut guard: Guard, mut is_hidden: bool) {
        if let Some((to, _)) = self.process_named(expr) {
            if !self.descends(expr) {
                self.found.push(Occurrence {
                    from: self.key,
                    to,
                    guard,
                    is_hidden,
                    span: expr.span.clone(),
                });
            }
            return;
        }
        is_hidden |=
            matches!(&expr.kind, ExprKind::Call(name, _) if matches!(name.as_str(), "hide" | "τ"));
        let is_sequence = matches!(&expr.kind, ExprKind::Chain(_, rest) if matches!(rest[0].0, Operator::Dot | Operator::LeftMerge));
        for part in expr.children() {
            deeper(|| self.walk(part, guard, is_hidden));
            if is_sequence && guard != Guard::Visible {
                guard = guard.max(self.guard_of(part, LOOKAHEAD));
            }
        }
    }

    /// The least that happens before `expr` terminates. In doubt, something visible.
    fn guard_of(&self, expr: &Expr, lookahead: usize) -> Guard {
        let of = |part: &Expr| deeper(|| self.guard_of(part, lookahead));
        let guard = match &expr.kind {
            ExprKind::Tau => Some(Guard::Silent),
            ExprKind::Chain(_, rest) => match rest[0].0 {
                Operator::Times => rest.last().map(|(_, exit)| of(exit)),
                operator if operator.level() == level::CHOICE => {
                    expr.children().into_iter().map(of).min()
                }
                _ => expr
                    .children()
                    .into_iter()
                    .map(of)
                    .find(|&guard| guard == Guard::Visible)
                    .or(Some(Guard::Silent)),
            },
            ExprKind::If(parts) => parts[1..].iter().map(of).min(),
            ExprKind::Binder(_, _, body) => Some(of(body)),
            _ => match self.process_named(expr) {
                Some((_, definition)) if lookahead > 0 => {
                    let bodies = definition
                        .bodies()
                        .into_iter()
                        .filter(|body| body.span.range().len() < 200);
                    bodies.take(4).map(|body| self.guard_of(body, lookahead - 1)).min()
                }
                _ => None,
            },
        };
        guard.unwrap_or(Guard::Visible)
    }

    /// Whether a call makes an argument smaller, so that it is unlikely to be a cycle.
    fn descends(&self, call: &Expr) -> bool {
        let arguments = call.head().map_or(&[][..], |(_, arguments)| arguments);
        arguments.iter().zip(&self.clause.patterns).any(|(argument, pattern)| {
            match (&argument.kind, &pattern.kind) {
                (ExprKind::Name(name), ExprKind::Chain(..) | ExprKind::Call(..)) => {
                    pattern.mentions(*name)
                }
                (ExprKind::Chain(first, rest), ExprKind::Name(name)) => {
                    rest[0].0 == Operator::Minus && first.mentions(*name)
                }
                (ExprKind::Call(function, _), ExprKind::Name(_)) => {
                    matches!(function.as_str(), "rest" | "front")
                }
                (ExprKind::Int(smaller), ExprKind::Int(number)) => smaller < number,
                _ => false,
            }
        })
    }
}
