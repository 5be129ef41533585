//! Evaluation of expressions. A process evaluates to a term; its calls are not unfolded here.

pub mod builtins;
pub mod names;
pub mod operands;
pub mod pairs;
pub mod qualifiers;
pub mod unbounded;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Limit, deeper};
use crate::data::{Bindings, Kind, Matcher, Value, arithmetic, range, set_operation};
use crate::engine::{Engine, Meaning};
use crate::print;
use crate::process::{Call, DELTA, Gamma, Node, OperationId, OperationKind};
use crate::store::{Clauses, Definition, Key, Scope};
use crate::syntax::{
    Clause, Diagnostic, Expr, ExprKind, Fault, Name, Operator, Outcome, Qualifier, Span, level,
};

const MAX_CALL_DEPTH: usize = 100_000;
const MAX_REMEMBERED_RESULTS: usize = 500_000;

#[derive(Default)]
pub(super) struct Cache {
    meanings: FxHashMap<(Scope, Name), Meaning>,
    pub ports: Option<Rc<FxHashSet<String>>>,
    results: FxHashMap<Call, Value>,
    /// By the set that they are given by.
    operations: FxHashMap<(OperationKind, Value), OperationId>,
    /// The constant that an operation's set was given by.
    pub set_names: FxHashMap<OperationId, Name>,
}

#[derive(Default)]
pub(super) struct Calls {
    /// The calls of functions that have not returned.
    open: FxHashSet<Call>,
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

impl Engine {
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
                Value::Int(arithmetic(Operator::Minus, 0, self.integer(operand, env)?)?)
            }
            ExprKind::Omega(body) => {
                let body = self.process(body, env)?;
                Value::Process(self.terms.make(Node::Omega(body)))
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
                Value::Bool(self.claim(expr, env)?)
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
        let meaning = self.meaning(span.source.module, name)?;
        if let Meaning::Function(key) | Meaning::Process(key) = meaning
            && self.statement.unfoldings.open.is_empty()
        {
            self.statement.focus.add(key);
        }
        match (meaning, env.mode) {
            (Meaning::Function(key), _) => {
                let arguments = self.arguments(arguments, env)?;
                self.call_function(Call { key, arguments })
            }
            (Meaning::Builtin(builtin), mode) if mode == Mode::Strict || !arguments.is_empty() => {
                self.builtin(builtin, name, arguments, env)
            }
            (Meaning::Builtin(builtin @ builtins::Builtin::Here), Mode::Mixed) => {
                self.builtin(builtin, name, arguments, env)
            }
            (Meaning::Action, Mode::Strict | Mode::Lenient | Mode::Mixed) => {
                self.with_data(Kind::Action(name), arguments, env)
            }
            (Meaning::Process(key), Mode::Strict | Mode::Mixed) => {
                let arguments = self.arguments(arguments, env)?;
                let term = self.terms.calling(key, arguments);
                if self.cache.rules.normal_forms.get(term).is_none() {
                    self.cache.rules.call_sites.insert(term, span.clone());
                }
                Ok(Value::Process(term))
            }
            (Meaning::Symbol(arity), Mode::Strict) if arity != arguments.len() => {
                let wanted = crate::markup::counted(arity, "argument");
                Diagnostic::new(format!(
                    "the symbol `{name}` takes {wanted}, not {}",
                    arguments.len()
                ))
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

    fn call_function(&mut self, call: Call) -> Outcome<Value> {
        if let Some(result) = self.cache.eval.results.get(&call) {
            return Ok(result.clone());
        }
        self.budget.tick()?;
        let (clause, mut env) = self.matching_clause(&call)?;
        if self.statement.calls.open.len() >= MAX_CALL_DEPTH {
            return Err(Limit::Fixed { max: MAX_CALL_DEPTH, unit: "nested function calls" }.into());
        }
        if !self
            .statement
            .calls
            .open
            .insert(Call { key: call.key, arguments: call.arguments.clone() })
        {
            return Diagnostic::new(format!(
                "`{}` is defined in terms of itself",
                print::call(self, &call)
            ))
            .note("a `let` is an equation, not an assignment")
            .fail();
        }
        let result = self.eval(&clause.body, &mut env);
        self.statement.calls.open.remove(&call);
        if self.cache.eval.results.len() >= MAX_REMEMBERED_RESULTS {
            self.cache.eval.results.clear();
        }
        self.cache.eval.results.insert(call, result.clone()?);
        result
    }

    /// The first equation that fits a call, with its variables bound.
    pub fn matching_clause(&mut self, call: &Call) -> Outcome<(Rc<Clause>, Env)> {
        let Key { scope, name } = call.key;
        let clauses: Rc<Clauses> = match self.store.get(scope, name) {
            Some((_, Definition::Function(clauses) | Definition::Process(clauses))) => {
                clauses.clone()
            }
            _ => return Diagnostic::new(format!("`{name}` has no equations")).fail(),
        };
        let mut env = Env::default();
        for clause in clauses.candidates(&call.arguments) {
            env.bindings.clear();
            if self.matching(scope, &mut env.bindings, |matcher| {
                matcher.all(&clause.patterns, &call.arguments)
            }) {
                return Ok((clause.clone(), env));
            }
        }
        let heads = clauses.iter().take(8).map(|clause| match clause.patterns.last() {
            Some(last) => format!("`{})`", clause.head.span.to(&last.span).text()),
            None => format!("`{name}`"),
        });
        let more = if clauses.iter().nth(8).is_some() { ", …" } else { "" };
        Diagnostic::new(format!("no equation for `{}`", print::call(self, call)))
            .note(format!("there are equations for {}{more}", heads.collect::<Vec<_>>().join(", ")))
            .fail()
    }

    pub fn matching(
        &self,
        scope: Option<Name>,
        bindings: &mut Bindings,
        attempt: impl FnOnce(&mut Matcher) -> bool,
    ) -> bool {
        let is_symbol = |name: Name| self.store.is_symbol(scope, name);
        attempt(&mut Matcher { own_from: bindings.len(), bindings, is_symbol: &is_symbol })
    }

    fn collection(
        &mut self,
        kind: Kind,
        items: &[Expr],
        qualifiers: &[Qualifier],
        env: &mut Env,
    ) -> Outcome<Value> {
        let (mut values, mut size) = (Vec::new(), 0);
        self.for_each(qualifiers, env, &mut |engine, env| {
            for item in items {
                let value = engine.eval(item, env)?;
                size += 1 + value.size();
                values.push(value);
            }
            Ok(Value::admit(size)?)
        })?;
        Ok(Value::compound(kind, values)?)
    }

    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)], env: &mut Env) -> Outcome<Value> {
        let operands = || std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
        match rest {
            [(operator @ (Operator::And | Operator::Or), _), ..] => {
                return self
                    .connective(*operator == Operator::Or, operands(), env)
                    .map(Value::Bool);
            }
            [(Operator::Dot, _), ..] => {
                let parts = operands()
                    .map(|operand| self.process(operand, env))
                    .collect::<Outcome<Vec<_>>>()?;
                return Ok(Value::Process(self.sequence_of(parts)));
            }
            [(Operator::In, collection)] => {
                let item = self.eval(first, env)?;
                return self.is_member(&item, collection, env).map(Value::Bool);
            }
            _ => {}
        }
        let (mut left, mut span) = (self.eval(first, env)?, first.span.clone());
        for (index, (operator, operand)) in rest.iter().enumerate() {
            let right = self.eval(operand, env)?;
            if index > 0 && *operator == Operator::Times && matches!(left, Value::Process(_)) {
                let warning = Diagnostic::new("`x * y * z` is read as `(x * y) * z`")
                    .at(&span.to(&operand.span));
                self.warn(warning.help("add parentheses to say which is meant"));
            }
            let result = self.binary(*operator, (&left, &span), (&right, &operand.span));
            span = span.to(&operand.span);
            left = result.map_err(|fault| fault.or_at(&span))?;
        }
        Ok(left)
    }

    /// An operand that settles the matter outweighs one that a limit left open.
    fn connective<'a>(
        &mut self,
        decisive: bool,
        operands: impl Iterator<Item = &'a Expr>,
        env: &mut Env,
    ) -> Outcome<bool> {
        let mut open = None;
        for operand in operands {
            match self.truth(operand, env) {
                Ok(truth) if truth == decisive => return Ok(decisive),
                Ok(_) => {}
                Err(fault) if fault.limit().is_some_and(|limit| limit != Limit::Interrupted) => {
                    open = open.or(Some(fault))
                }
                Err(fault) => return Err(fault),
            }
        }
        open.map_or(Ok(!decisive), Err)
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: (&Value, &Span),
        right: (&Value, &Span),
    ) -> Outcome<Value> {
        use Operator::*;
        let both = |kind: Kind| left.0.kind() == Some(kind) && right.0.kind() == Some(kind);
        Ok(match (operator, left.0, right.0) {
            (Plus | Minus | Times | Divide | Remainder, &Value::Int(x), &Value::Int(y)) => {
                Value::Int(arithmetic(operator, x, y)?)
            }
            (Range, &Value::Int(x), &Value::Int(y)) => range(x, y)?,
            (Less, Value::Int(x), Value::Int(y)) => Value::Bool(x < y),
            (AtMost, Value::Int(x), Value::Int(y)) => Value::Bool(x <= y),
            (Greater, Value::Int(x), Value::Int(y)) => Value::Bool(x > y),
            (AtLeast, Value::Int(x), Value::Int(y)) => Value::Bool(x >= y),
            (Equal | Unequal, x, y) if !x.holds_process() && !y.holds_process() => {
                let [x, y] = self.comparable(x, y)?;
                Value::Bool((x == y) == (operator == Equal))
            }
            (Concat, x, y) if both(Kind::Sequence) => {
                Value::admit(x.size() + y.size())?;
                Value::compound(Kind::Sequence, [x.items(), y.items()].concat())?
            }
            (Union | Inter | Diff, x, y) if both(Kind::Set) => {
                let [x, y] = self.comparable(x, y)?;
                set_operation(operator, x.items(), y.items())?
            }
            (
                Plus | Times | Merge | MergeUnder(_) | Interleave | LeftMerge | CommunicationMerge,
                x,
                _,
            ) if operator.is_merge()
                || matches!(x, Value::Process(_))
                || matches!(x.kind(), Some(Kind::Action(_) | Kind::Text(_))) =>
            {
                let (x, y) = (self.as_process(left.0, left.1)?, self.as_process(right.0, right.1)?);
                let node = match operator {
                    Plus => Node::Choice(x, y),
                    Times => Node::Star(x, y),
                    LeftMerge => Node::LeftMerge(x, y),
                    CommunicationMerge => Node::CommunicationMerge(x, y),
                    _ => Node::Merge(self.gamma_of(operator)?, x, y),
                };
                Value::Process(self.terms.make(node))
            }
            _ => return Err(self.misapplied(operator, left, right)),
        })
    }

    pub fn gamma_of(&mut self, merge: Operator) -> Outcome<Gamma> {
        match merge {
            Operator::Interleave => Ok(Gamma::NONE),
            Operator::MergeUnder(name) => self.named_gamma(name),
            _ => Ok(Gamma::DEFAULT),
        }
    }

    /// Beside an action, quoted text is the action that it spells.
    pub fn comparable(&mut self, x: &Value, y: &Value) -> Outcome<[Value; 2]> {
        if x.holds_action() || y.holds_action() {
            return Ok([self.actions.read_texts(x)?, self.actions.read_texts(y)?]);
        }
        Ok([x.clone(), y.clone()])
    }

    fn misapplied(
        &mut self,
        operator: Operator,
        left: (&Value, &Span),
        right: (&Value, &Span),
    ) -> Fault {
        let has_process = left.0.holds_process() || right.0.holds_process();
        if operator.level() == level::COMPARISON && has_process {
            let help = match operator {
                Operator::Equal => "did you mean `~`? It compares the behaviour of processes",
                Operator::Unequal => "did you mean `not p ~ q`?",
                _ => {
                    "the preorders on processes are `<=_trace`, `<=_sim`, `<=_failures` and `<=_fd`"
                }
            };
            return Diagnostic::new(format!("`{operator}` compares data, not processes"))
                .help(help)
                .into();
        }
        let (wanted, fits): (&str, fn(&Value) -> bool) = match operator {
            Operator::Concat => ("a sequence", |value| value.kind() == Some(Kind::Sequence)),
            Operator::Union | Operator::Inter | Operator::Diff => {
                ("a set", |value| value.kind() == Some(Kind::Set))
            }
            Operator::Plus | Operator::Times if !matches!(left.0, Value::Int(_)) => {
                ("a number or a process", |_| false)
            }
            _ => ("a number", |value| matches!(value, Value::Int(_))),
        };
        let (value, span) = if fits(left.0) { right } else { left };
        self.mismatch(&format!("{wanted} beside `{operator}`"), value, span)
    }
}

/// Explains an unknown name that a binder earlier in the same chain binds.
fn beyond_binder(mut fault: Fault, chain: &Expr) -> Fault {
    let Fault::Error(error) = &mut fault else { return fault };
    let Some((place, _)) = error
        .places
        .first()
        .filter(|(place, _)| error.missing_name && Rc::ptr_eq(&place.source, &chain.span.source))
    else {
        return fault;
    };
    let name = Name::new(place.text());
    let binding = chain.descendants().filter(|part| part.span.range().end <= place.range().start).find_map(|part| {
        let ExprKind::Binder(binder, qualifiers, _) = &part.kind else { return None };
        let binds =
            |qualifier: &Qualifier| matches!(qualifier, Qualifier::Generator(pattern, _) if pattern.mentions(name));
        qualifiers.iter().any(binds).then_some((*binder, part))
    });
    if let Some((binder, part)) =
        binding.filter(|_| chain.span.range().contains(&place.range().start))
    {
        let (word, end) = (binder.word(), binder.operator());
        let is_cut_by_operator =
            part.span.source.text[part.span.range().end..].trim_start().starts_with(end.symbol());
        let extent = if is_cut_by_operator && !part.span.text().starts_with('(') {
            format!("up to the `{end}`")
        } else {
            format!("inside the `{word}`")
        };
        **error = Diagnostic::new(format!("`{name}` is bound only {extent}"))
            .label(place, "not bound here")
            .label(&part.span, format!("the `{word}` reaches this far"))
            .help(format!(
                "add parentheses around all that uses `{name}`: `{word} {name} in …: (… {end} …)`"
            ));
    }
    fault
}
