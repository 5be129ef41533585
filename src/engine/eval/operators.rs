//! The operators that stand between their operands.

use std::rc::Rc;

use crate::base::budget::Limit;
use crate::engine::process::{Node, Operator};
use crate::engine::{Env, Evaluator, Vocabulary};
use crate::language::data::{Kind, Value, arithmetic, range, set_operation};
use crate::language::syntax::{
    Diagnostic, Expr, ExprKind, Fault, Infix, Name, Outcome, Qualifier, Span, level,
};

impl Evaluator<'_> {
    pub(super) fn chain(
        &mut self,
        first: &Expr,
        rest: &[(Infix, Expr)],
        env: &mut Env,
    ) -> Outcome<Value> {
        let operands = || std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
        match rest {
            [(operator @ (Infix::And | Infix::Or), _), ..] => {
                return self.connective(*operator == Infix::Or, operands(), env).map(Value::Bool);
            }
            [(Infix::DOT, _), ..] => {
                let parts = operands()
                    .map(|operand| self.process(operand, env))
                    .collect::<Outcome<Vec<_>>>()?;
                return Ok(Value::Process(self.terms.sequence_of(parts)));
            }
            [(Infix::In, collection)] => {
                let item = self.eval(first, env)?;
                return self.is_member(&item, collection, env).map(Value::Bool);
            }
            _ => {}
        }
        let (mut left, mut span) = (self.eval(first, env)?, first.span.clone());
        let mut has_warned = false;
        for (index, (operator, operand)) in rest.iter().enumerate() {
            let right = self.eval(operand, env)?;
            if index > 0
                && *operator == Infix::Times
                && matches!(left, Value::Process(_))
                && !std::mem::replace(&mut has_warned, true)
            {
                let warning = Diagnostic::new("`x * y * z` is read as `(x * y) * z`")
                    .at(&span.to(&operand.span));
                self.warn(warning.help("add parentheses to say which is meant"));
            }
            let result = self.binary(*operator, (&left, &span), (&right, &operand.span));
            span = span.to(&operand.span);
            left = result.map_err(|fault| fault.or_at(&span))?;
            if let Infix::Process(Operator::CommunicationMerge) = operator
                && let Value::Process(merge) = &left
            {
                self.evaluation.bars.watch(*merge, &span);
            }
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

    pub fn binary(
        &mut self,
        operator: Infix,
        left: (&Value, &Span),
        right: (&Value, &Span),
    ) -> Outcome<Value> {
        use Infix::*;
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
            (_, x, _)
                if let Some(meant) = operator.on_processes()
                    && (matches!(operator, Process(_))
                        || matches!(x, Value::Process(_))
                        || matches!(x.kind(), Some(Kind::Action(_) | Kind::Text(_)))) =>
            {
                let (x, y) = (self.as_process(left.0, left.1)?, self.as_process(right.0, right.1)?);
                self.refuse_unknown_gamma(meant.gamma())?;
                Value::Process(self.terms.make(Node::Binary(meant, x, y)))
            }
            _ => return Err(self.misapplied(operator, left, right)),
        })
    }

    /// Beside an action, quoted text is the action that it spells.
    pub(super) fn comparable(&mut self, x: &Value, y: &Value) -> Outcome<[Value; 2]> {
        if x.holds_action() || y.holds_action() {
            return Ok([self.actions.read_texts(x)?, self.actions.read_texts(y)?]);
        }
        Ok([x.clone(), y.clone()])
    }

    fn misapplied(
        &mut self,
        operator: Infix,
        left: (&Value, &Span),
        right: (&Value, &Span),
    ) -> Fault {
        let has_process = left.0.holds_process() || right.0.holds_process();
        if operator.level() == level::COMPARISON && has_process {
            let help = match operator {
                Infix::Equal => "did you mean `~`? It compares the behaviour of processes",
                Infix::Unequal => "did you mean `not p ~ q`?",
                _ => {
                    "the preorders on processes are `<=_trace`, `<=_sim`, `<=_failures` and `<=_fd`"
                }
            };
            return Diagnostic::new(format!("`{operator}` compares data, not processes"))
                .help(help)
                .into();
        }
        let (wanted, fits): (&str, fn(&Value) -> bool) = match operator {
            Infix::Concat => ("a sequence", |value| value.kind() == Some(Kind::Sequence)),
            Infix::Union | Infix::Inter | Infix::Diff => {
                ("a set", |value| value.kind() == Some(Kind::Set))
            }
            Infix::Plus | Infix::Times if !matches!(left.0, Value::Int(_)) => {
                ("a number or a process", |_| false)
            }
            _ => ("a number", |value| matches!(value, Value::Int(_))),
        };
        let (value, span) = if fits(left.0) { right } else { left };
        self.mismatch(&format!("{wanted} beside `{operator}`"), value, span)
    }
}

/// Explains an unknown name that a binder earlier in the same chain binds.
pub(super) fn beyond_binder(mut fault: Fault, chain: &Expr) -> Fault {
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
