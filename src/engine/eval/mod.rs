//! Evaluation of expressions. A process evaluates to a term; its calls are not unfolded here.

pub mod applications;
pub mod bars;
pub mod builtins;
pub mod calls;
pub mod compiled;
mod conclusions;
mod formats;
pub mod names;
pub mod operands;
mod operators;
pub mod premises;

pub mod qualifiers;
pub mod slips;
pub mod unbounded;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::deeper;

use crate::engine::process::{Call, DELTA, Node, Operator, RelabelId, RelabelKind};
use crate::engine::{Builtin, Evaluator, Meaning};
use crate::language::data::{Bindings, Kind, Value, arithmetic};
use crate::language::store::Scope;
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Infix, Name, Outcome, Qualifier, Span};
use operators::beyond_binder;

#[derive(Clone, Default)]
pub struct Cache {
    consulted: FxHashSet<Name>,
    meanings: FxHashMap<(Scope, Name), Meaning>,
    /// Of the calls that were not left to compiled code.
    results: FxHashMap<Call, Value>,
    /// By the set that they are given by.
    relabellings: FxHashMap<(RelabelKind, Value), RelabelId>,
    compiled: compiled::Machine,
    calls: calls::Calls,
    bars: bars::Bars,
    operators: applications::Operators,
}

impl Cache {
    pub fn begin_statement(&mut self) {
        self.calls = Default::default();
    }

    pub fn bars(&mut self) -> &mut bars::Bars {
        &mut self.bars
    }

    /// Every name that was looked up, found or not.
    pub fn consulted(&self) -> &FxHashSet<Name> {
        &self.consulted
    }
}

/// What only the decider can evaluate.
pub enum SystemQuestion<'a> {
    Claim(&'a Expr),
    Builtin(Builtin, &'a [Expr]),
}

/// What a name stands for when it is no variable and no `let`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    /// What the store says.
    #[default]
    Strict,
    /// An action if it is one, and otherwise itself: after a block's `for`.
    Lenient,
    /// What the store says, and itself if the store is silent: in a relation between states.
    Mixed,
    /// Itself: in a state or a place.
    Open,
}

#[derive(Debug, Default)]
pub struct Env {
    pub bindings: Bindings,
    pub mode: Mode,
    /// Inside the arguments of an action or a call, which makes for better advice.
    pub in_data: bool,
}

impl Env {
    pub fn new(bindings: Bindings, mode: Mode) -> Env {
        Env { bindings, mode, in_data: false }
    }

    pub fn get(&self, name: Name) -> Option<&Value> {
        self.bindings.iter().rfind(|(bound, _)| *bound == name).map(|(_, value)| value)
    }
}

impl Evaluator<'_> {
    /// A claim that a limit leaves open gives that limit as its fault.
    pub fn eval(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Value> {
        match &expr.kind {
            ExprKind::Int(number) => return Ok(Value::Int(*number)),
            ExprKind::Name(name) if let Some(value) = env.get(*name) => return Ok(value.clone()),
            _ => {}
        }
        deeper(|| self.eval_compound(expr, env)).map_err(|fault| fault.or_at(&expr.span))
    }

    fn eval_compound(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Value> {
        Ok(match &expr.kind {
            ExprKind::Int(number) => Value::Int(*number),
            ExprKind::Bool(truth) => Value::Bool(*truth),
            ExprKind::Quoted(text) => Value::atom(Kind::Text(*text)),
            ExprKind::Star => Value::Star,
            ExprKind::Tau => Value::atom(Kind::Action(Name::new("tau"))),
            ExprKind::Delta => Value::Process(DELTA),
            ExprKind::Wildcard => return Diagnostic::new("`_` belongs in a pattern").fail(),
            ExprKind::Name(name) => self.named(*name, &[], &expr.span, env)?,
            ExprKind::Call(name, arguments) => self.named(*name, arguments, &expr.span, env)?,
            ExprKind::Named(call) => {
                let positional = self.positional(call, &expr.span, env)?;
                self.eval(&positional, env)?
            }
            ExprKind::Tuple(items) => Value::compound(Kind::Tuple, self.eval_all(items, env)?)?,
            ExprKind::Arrow(pair) => Value::compound(Kind::Tuple, self.eval_all(&**pair, env)?)?,
            ExprKind::Sequence(items, qualifiers) => {
                self.collection(Kind::Sequence, items, qualifiers, env)?
            }
            ExprKind::Set(items, qualifiers) => {
                self.collection(Kind::Set, items, qualifiers, env)?
            }
            ExprKind::Not(operand) => Value::Bool(!self.truth(operand, env)?),
            ExprKind::Negate(operand) => {
                Value::Int(arithmetic(Infix::Minus, 0, self.integer(operand, env)?)?)
            }
            ExprKind::Omega(body) => {
                let body = self.process(body, env)?;
                Value::Process(self.terms.make(Node::Unary(Operator::Omega, body)))
            }
            ExprKind::Chain(first, rest) => {
                self.chain(first, rest, env).map_err(|fault| beyond_binder(fault, expr))?
            }
            ExprKind::If(parts) => {
                let branch = if self.truth(&parts[0], env)? { &parts[1] } else { &parts[2] };
                self.eval(branch, env)?
            }
            ExprKind::Binder(binder, qualifiers, body) => {
                Value::Process(self.binder(*binder, qualifiers, body, env)?)
            }
            ExprKind::Related { .. } | ExprKind::Satisfies { .. } => {
                self.ask_decider(SystemQuestion::Claim(expr), env)?
            }
        })
    }

    pub fn eval_all(&mut self, items: &[Expr], env: &mut Env) -> Outcome<Vec<Value>> {
        items.iter().map(|item| self.eval(item, env)).collect()
    }

    fn arguments(&mut self, items: &[Expr], env: &mut Env) -> Outcome<Vec<Value>> {
        let outer = std::mem::replace(&mut env.in_data, true);
        let values = self.eval_all(items, env);
        env.in_data = outer;
        values
    }

    fn named(
        &mut self,
        name: Name,
        arguments: &[Expr],
        span: &Span,
        env: &mut Env,
    ) -> Outcome<Value> {
        if let Some(value) = env.get(name).cloned() {
            return match value.kind() {
                Some(kind @ Kind::Action(_)) if value.items().is_empty() => {
                    self.with_data(kind, arguments, env)
                }
                _ => Diagnostic::new(format!(
                    "`{name}` is a variable here, so it takes no arguments"
                ))
                .help("a variable hides an action or process of the same name; rename one of them")
                .fail(),
            };
        }
        let meaning = self.meaning_at(span, name)?;
        if let Meaning::Function(key) | Meaning::Process(key) | Meaning::Operator(key) = meaning {
            self.focus.add(key);
        }
        match (meaning, env.mode) {
            (Meaning::Function(key), _) => {
                let arguments = self.arguments(arguments, env)?;
                self.call_function(Call { key, arguments })
            }
            (Meaning::Builtin(builtin), mode) if mode == Mode::Strict || !arguments.is_empty() => {
                self.builtin(builtin, name, arguments, env)
            }
            (Meaning::Builtin(builtin @ Builtin::Here), Mode::Mixed) => {
                self.builtin(builtin, name, arguments, env)
            }
            (Meaning::Action, Mode::Strict | Mode::Lenient | Mode::Mixed) => {
                self.with_data(Kind::Action(name), arguments, env)
            }
            (Meaning::Process(key), Mode::Strict | Mode::Mixed) => {
                let arguments = self.arguments(arguments, env)?;
                let site = self.terms.site(span);
                Ok(Value::Process(self.terms.calling_at(key, &arguments, Some(site))))
            }
            (Meaning::Operator(key), Mode::Strict | Mode::Mixed) => {
                self.application(key, arguments, env)
            }
            (Meaning::Axiom, Mode::Strict) => {
                Diagnostic::new(format!("`{name}` is an axiom, so it has no value"))
                    .help(format!("a proof cites it: `by {name}`"))
                    .fail()
            }
            (Meaning::Symbol(arity), Mode::Strict) if arity != arguments.len() => {
                names::wrong_count(&format!("the symbol `{name}`"), &[arity], arguments.len())
                    .fail()
            }
            (Meaning::Unknown, Mode::Strict) => self.unknown_name(name, span, env).fail(),
            _ => self.with_data(Kind::Symbol(name), arguments, env),
        }
    }

    fn with_data(&mut self, kind: Kind, arguments: &[Expr], env: &mut Env) -> Outcome<Value> {
        let data = self.arguments(arguments, env)?;
        if let Some(at) =
            data.iter().position(Value::holds_process).filter(|_| matches!(kind, Kind::Action(_)))
        {
            return Diagnostic::new("an action carries data, not a process")
                .at(&arguments[at].span)
                .help("for an action and then a process, write `a . (…)`")
                .fail();
        }
        Ok(Value::compound(kind, data)?)
    }

    fn collection(
        &mut self,
        kind: Kind,
        items: &[Expr],
        qualifiers: &[Qualifier],
        env: &mut Env,
    ) -> Outcome<Value> {
        let (mut values, mut size) = (Vec::new(), 0);
        self.for_each(qualifiers, env, &mut |evaluator, env| {
            for item in items {
                let value = evaluator.eval(item, env)?;
                size += 1 + value.size();
                values.push(value);
            }
            Ok(Value::admit(size)?)
        })?;
        Ok(Value::compound(kind, values)?)
    }
}
