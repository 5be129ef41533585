//! From a formula as it is written to one that the checkers take.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Spot;
use super::fixpoints::Equations;
use super::scope::{Binding, Scope};
use super::steps::Step;
use crate::base::budget::{Limit, deeper};
use crate::engine::{Env, Evaluator};
use crate::language::data::Value;
use crate::language::syntax::{
    Declared, Diagnostic, Expr, Modal, ModalKind, Name, Outcome, Parser, Qualifier, Quantifier,
    Span,
};
use crate::systems::logic::{Formula, Regular};

const MAX_PARTS: usize = 1_000_000;
const MAX_DEPTH: usize = 5_000;

/// What the numbers in a formula stand for. It grows as instances are written out.
#[derive(Clone, Default)]
pub struct Expansion {
    pub steps: Vec<Step>,
    pub equations: Equations,
    /// Those that data settle, each with whether it was ever met.
    pub premises: IndexMap<Spot, (Span, bool)>,
    /// Whether values were left out, for which any of them might be met.
    pub has_gaps: bool,
    pub parts: usize,
}

pub struct Expander<'e> {
    pub evaluator: Evaluator<'e>,
    pub made: &'e mut Expansion,
    /// The named formulas that are being expanded, outermost first.
    pub calls: Vec<Declared>,
    /// Under an odd number of `not`.
    pub is_negated: bool,
    /// In the body of a fixpoint with data.
    pub is_in_instance: bool,
    /// The variables whose binders lie around this place in the expansion.
    pub variables: FxHashSet<String>,
    pub depth: usize,
}

impl<'e> Expander<'e> {
    pub fn new(evaluator: &'e mut Evaluator, made: &'e mut Expansion) -> Expander<'e> {
        Expander {
            evaluator: evaluator.evaluator(),
            made,
            calls: Vec::new(),
            is_negated: false,
            is_in_instance: false,
            variables: FxHashSet::default(),
            depth: 0,
        }
    }

    pub fn whole(&mut self, formula: &Modal, env: &Env) -> Outcome<Formula<usize>> {
        let mut scope = Scope::default().with_data(&env.bindings);
        scope.mode = env.mode;
        self.formula(formula, &scope)
    }

    /// Counts one part, which lies one level deeper.
    pub fn part<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.evaluator.budget.tick()?;
        self.made.parts += 1;
        if self.made.parts > MAX_PARTS {
            return Err(Limit::Fixed { max: MAX_PARTS, unit: "parts of a formula" }.into());
        } else if self.depth >= MAX_DEPTH {
            let limit = Limit::Fixed { max: MAX_DEPTH, unit: "levels of nesting in a formula" };
            return Err(self.endless_recursion(limit).map_or(limit.into(), Into::into));
        }
        self.depth += 1;
        let result = deeper(|| work(self));
        self.depth -= 1;
        result
    }

    pub fn formula(&mut self, written: &Modal, scope: &Scope) -> Outcome<Formula<usize>> {
        self.part(|expander| expander.by_kind(written, scope)).map_err(|it| it.or_at(&written.span))
    }

    fn by_kind(&mut self, written: &Modal, scope: &Scope) -> Outcome<Formula<usize>> {
        let whole = &written.span;
        let shown = |meant: Formula<usize>| meant.shown_as(|| scope.spelled(whole));
        match &written.kind {
            ModalKind::Constant(true) => Ok(Formula::True),
            ModalKind::Constant(false) => Ok(Formula::False),
            ModalKind::Condition(condition) => self.condition(condition, written, scope),
            ModalKind::Named(name, arguments) => self.named(*name, arguments, written, scope),
            ModalKind::Not(body) => self.negation(body, whole, scope),
            ModalKind::And(parts) | ModalKind::Or(parts) => {
                let any = matches!(written.kind, ModalKind::Or(_));
                self.junction(any, parts.iter().map(|part| (part, scope)), whole, scope)
            }
            ModalKind::Implies(sides) => self.implication(sides, whole, scope),
            ModalKind::Strong(quantifier, paths, body) => match self.paths(paths, scope) {
                Ok(paths) => Ok(modality(*quantifier, paths, self.formula(body, scope)?)),
                Err(fault) => self.put_off(fault, written, scope),
            },
            ModalKind::Weak(quantifier, paths, body) => match self.weak_paths(paths, scope) {
                Ok(paths) => Ok(shown(modality(*quantifier, paths, self.formula(body, scope)?))),
                Err(fault) => self.put_off(fault, written, scope),
            },
            ModalKind::Quantified(quantifier, qualifiers, body) => {
                let instances = match self.instances(qualifiers, scope) {
                    Ok(instances) => instances,
                    Err(fault) => return self.put_off(fault, written, scope),
                };
                let any = *quantifier == Quantifier::Exists;
                let mut range = qualifiers.iter().flat_map(Qualifier::parts).map(|it| &it.span);
                if let Some(first) = range.next().filter(|_| !any) {
                    self.note_premise(
                        &first.to(range.last().unwrap_or(first)),
                        !instances.is_empty(),
                    );
                }
                let mut parts = instances.iter().map(|scope| (&**body, scope));
                let meant = self.junction(any, &mut parts, whole, scope)?;
                self.made.has_gaps |= parts.next().is_some();
                Ok(shown(meant))
            }
            ModalKind::Fixpoint(fixpoint) => {
                let meant = self.titled(written, fixpoint.variable.to_string(), scope)?;
                Ok(if fixpoint.parameters.is_empty() { meant } else { shown(meant) })
            }
        }
    }

    /// A scope for each way to bind the variables.
    pub fn instances(&mut self, qualifiers: &[Qualifier], scope: &Scope) -> Outcome<Vec<Scope>> {
        let mut bound: Vec<Name> = Vec::new();
        let mut env = Env::new(Vec::new(), scope.mode);
        for qualifier in qualifiers {
            let (Qualifier::Generator(_, used) | Qualifier::Condition(used)) = qualifier;
            self.bind_names_of(used, &bound, scope, &mut env)?;
            if let Qualifier::Generator(pattern, _) = qualifier {
                match pattern.head() {
                    // `f(x) in S` may be a condition, which binds nothing.
                    Some((_, [_, ..])) => _ = self.bind_names_of(pattern, &bound, scope, &mut env),
                    _ => bound.extend(pattern.descendants().filter_map(Expr::as_name)),
                }
            }
        }
        let outer = env.bindings.len();
        let mut instances = Vec::new();
        self.evaluator.for_each(qualifiers, &mut env, &mut |_, env| {
            instances.push(scope.with_data(&env.bindings[outer..]));
            Ok(Value::admit(instances.len())?)
        })?;
        Ok(instances)
    }

    pub fn value(&mut self, expr: &Expr, scope: &Scope) -> Outcome<Value> {
        let mut env = Env::new(Vec::new(), scope.mode);
        match self.bind_names_of(expr, &[], scope, &mut env) {
            Ok(()) => self.evaluator.eval(expr, &mut env),
            // A sequence of paths is no value, but it has a length.
            Err(fault) => match expr.head() {
                Some((name, [list]))
                    if name.as_str() == "len"
                        && let Some(items) = self.items(list, scope)? =>
                {
                    Ok(Value::Int(items.len() as i64))
                }
                _ => Err(fault),
            },
        }
    }

    /// Gives `env` what the scope has for the names in `expr`, the `hidden` ones aside.
    pub fn bind_names_of(
        &mut self,
        expr: &Expr,
        hidden: &[Name],
        scope: &Scope,
        env: &mut Env,
    ) -> Outcome<()> {
        for (name, _) in expr.descendants().filter_map(Expr::head) {
            let is_wanted = env.get(name).is_none() && !hidden.contains(&name);
            if let Some(binding) = scope.operand(name).filter(|_| is_wanted) {
                let value = self.datum(binding)?;
                env.bindings.push((name, value));
            }
        }
        Ok(())
    }

    pub fn datum(&mut self, binding: &Binding) -> Outcome<Value> {
        match binding {
            Binding::Datum(value) => Ok(value.clone()),
            Binding::Argument(argument) => {
                let expr = argument.read("data", Parser::expression)?;
                self.part(|expander| expander.value(&expr, &argument.scope))
            }
            Binding::Variable { name, .. } => {
                Diagnostic::new(format!("`{name}` is a formula, not data")).fail()
            }
        }
    }
}

fn modality(quantifier: Quantifier, paths: Regular<usize>, body: Formula<usize>) -> Formula<usize> {
    match quantifier {
        Quantifier::Exists => Formula::Diamond(paths, Box::new(body)),
        Quantifier::ForAll => Formula::Box(paths, Box::new(body)),
    }
}
