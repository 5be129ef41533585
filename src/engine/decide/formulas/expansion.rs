//! From a formula as it is written to one that the checkers take.

use rustc_hash::FxHashSet;

use super::Question;
use super::scope::{Binding, Scope};
use super::steps::StepSet;
use crate::base::budget::{Limit, deeper};
use crate::engine::{Env, Evaluator};
use crate::language::data::Value;
use crate::language::syntax::{
    Declared, Diagnostic, Expr, Modal, ModalKind, Name, Outcome, Parser, Qualifier, Quantifier,
};
use crate::systems::logic::{Formula, Regular};

const MAX_PARTS: usize = 1_000_000;
const MAX_DEPTH: usize = 5_000;

pub struct Expander<'e> {
    pub evaluator: Evaluator<'e>,
    pub steps: Vec<(StepSet, String)>,
    /// The named formulas that are being expanded, outermost first.
    pub calls: Vec<Declared>,
    /// Under an odd number of `not`.
    pub is_negated: bool,
    /// The variables whose binders lie around this place in the expansion.
    variables: FxHashSet<String>,
    parts: usize,
    depth: usize,
}

impl Expander<'_> {
    pub fn expand(evaluator: &mut Evaluator, formula: &Modal, env: &Env) -> Outcome<Question> {
        let mut scope = Scope::default().with_data(&env.bindings);
        scope.mode = env.mode;
        let mut expander = Expander {
            evaluator: evaluator.evaluator(),
            steps: Vec::new(),
            calls: Vec::new(),
            is_negated: false,
            variables: FxHashSet::default(),
            parts: 0,
            depth: 0,
        };
        let formula = expander.formula(formula, &scope)?;
        Ok(Question { formula, steps: expander.steps })
    }

    /// Counts one part, which lies one level deeper.
    pub fn part<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.evaluator.budget.tick()?;
        self.parts += 1;
        if self.parts > MAX_PARTS {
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
        let shown = |meant| Formula::Shown(scope.spelled(&written.span), Box::new(meant));
        Ok(match &written.kind {
            ModalKind::Constant(true) => Formula::True,
            ModalKind::Constant(false) => Formula::False,
            ModalKind::Named(name, arguments) => {
                self.named(&Declared { name: *name, span: written.span.clone() }, arguments, scope)?
            }
            ModalKind::Not(body) => self.negation(body, scope)?,
            ModalKind::And(parts) => Formula::And(self.formulas(parts, scope)?),
            ModalKind::Or(parts) => Formula::Or(self.formulas(parts, scope)?),
            ModalKind::Implies(sides) => {
                let denied = self.negation(&sides[0], scope)?;
                shown(Formula::Or(vec![denied, self.formula(&sides[1], scope)?]))
            }
            ModalKind::Strong(quantifier, paths, body) => {
                modality(*quantifier, self.paths(paths, scope)?, self.formula(body, scope)?)
            }
            ModalKind::Weak(quantifier, paths, body) => {
                let paths = self.weak_paths(paths, scope)?;
                shown(modality(*quantifier, paths, self.formula(body, scope)?))
            }
            ModalKind::Quantified(quantifier, qualifiers, body) => {
                let instances = self.instances(qualifiers, scope)?;
                let parts = instances.iter().map(|scope| self.formula(body, scope));
                let parts = parts.collect::<Outcome<_>>()?;
                shown(match quantifier {
                    Quantifier::Exists => Formula::Or(parts),
                    Quantifier::ForAll => Formula::And(parts),
                })
            }
            ModalKind::Mu(variable, _) | ModalKind::Nu(variable, _) => {
                self.titled(written, variable.to_string(), scope)?
            }
        })
    }

    fn formulas(&mut self, parts: &[Modal], scope: &Scope) -> Outcome<Vec<Formula<usize>>> {
        parts.iter().map(|part| self.formula(part, scope)).collect()
    }

    fn negation(&mut self, body: &Modal, scope: &Scope) -> Outcome<Formula<usize>> {
        self.is_negated = !self.is_negated;
        let body = self.formula(body, scope)?;
        self.is_negated = !self.is_negated;
        Ok(Formula::Not(Box::new(body)))
    }

    /// If the formula is a fixpoint, its variable is called `title`, or so nearly as is unambiguous.
    pub fn titled(
        &mut self,
        written: &Modal,
        title: String,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        let (ModalKind::Mu(variable, body) | ModalKind::Nu(variable, body)) = &written.kind else {
            return self.formula(written, scope);
        };
        let numbered = (self.variables.len()..).map(|number| format!("{variable}_{number}"));
        let mut names = [title, format!("{variable}'")].into_iter().chain(numbered);
        let name = names.find(|name| !self.variables.contains(name)).expect("there is no last");
        self.variables.insert(name.clone());
        let binding = Binding::Variable { name: name.clone(), is_negated: self.is_negated };
        let body = Box::new(self.formula(body, &scope.with(*variable, binding))?);
        self.variables.remove(&name);
        Ok(match written.kind {
            ModalKind::Mu(..) => Formula::Mu(name, body),
            _ => Formula::Nu(name, body),
        })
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
        self.bind_names_of(expr, &[], scope, &mut env)?;
        self.evaluator.eval(expr, &mut env)
    }

    /// Gives `env` what the scope has for the names in `expr`, the `hidden` ones aside.
    fn bind_names_of(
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
