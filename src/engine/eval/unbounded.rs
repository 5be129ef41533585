//! A `for` with variables over `Nat` or `Seq(D)`: their values are read off a state, not enumerated.

use super::qualifiers::Visit;
use crate::base::budget::deeper;
use crate::engine::{Env, Evaluator, Meaning, Mode};
use crate::language::data::{Bindings, Kind, Value};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Infix, Name, Outcome, Qualifier};

/// A `for`, arranged so that its variables over infinite sets can be read off a state.
#[derive(Clone, Default)]
pub struct Unbounded {
    /// The qualifiers that do not depend on the unknowns, and those that do.
    pub early: Vec<Qualifier>,
    pub late: Vec<Qualifier>,
    /// Each with its set.
    pub unknowns: Vec<(Name, Expr)>,
    /// The unknowns, and the variables of the late generators.
    late_names: Vec<Name>,
}

/// Ways to give the unknowns values. Each may still be wrong, but none that is right is missing.
type Guesses = Vec<Bindings>;

impl Unbounded {
    pub fn is_open(&self, expr: &Expr) -> bool {
        self.late_names.iter().any(|&name| expr.mentions(name))
    }
}

impl Evaluator<'_> {
    /// `is_bound` tells the variables, which hide `Nat` and `Seq`.
    pub fn arrange(
        &mut self,
        qualifiers: &[Qualifier],
        is_bound: &dyn Fn(Name) -> bool,
    ) -> Outcome<Unbounded> {
        let mut it = Unbounded::default();
        for qualifier in qualifiers {
            match qualifier {
                Qualifier::Generator(pattern, set)
                    if let Some(name) = pattern.as_name()
                        && self.infinite_set(set, is_bound)?.is_some() =>
                {
                    it.unknowns.push((name, set.clone()));
                    it.late_names.push(name);
                }
                _ if !qualifier.parts().any(|part| it.is_open(part)) => {
                    it.early.push(qualifier.clone())
                }
                _ => {
                    if let Qualifier::Generator(pattern, _) = qualifier {
                        it.late_names.extend(pattern.descendants().filter_map(Expr::as_name));
                    }
                    it.late.push(qualifier.clone());
                }
            }
        }
        Ok(it)
    }

    /// `None` if every generator is finite.
    pub fn unbounded(&mut self, qualifiers: &[Qualifier], env: &Env) -> Outcome<Option<Unbounded>> {
        let it = self.arrange(qualifiers, &|name| env.get(name).is_some())?;
        Ok(Some(it).filter(|it| !it.unknowns.is_empty()))
    }

    /// Visits each binding under which `source` is `state`.
    pub fn for_each_fitting(
        &mut self,
        it: &Unbounded,
        source: &Expr,
        state: &Value,
        env: &mut Env,
        visit: &mut Visit,
    ) -> Outcome<()> {
        self.for_each(&it.early, env, &mut |evaluator, env| {
            'guesses: for guess in evaluator.solve(it, source, state, env, vec![Bindings::new()])? {
                let env = &mut Env::new([env.bindings.as_slice(), &guess].concat(), env.mode);
                for (name, set) in &it.unknowns {
                    let Some((_, value)) = guess.iter().find(|(bound, _)| bound == name) else {
                        return Diagnostic::new(format!(
                            "`{name}` ranges over an infinite set, so its value must show in this state"
                        ))
                        .at(&source.span)
                        .help(format!("write the state with `{name}`, `{name} + 1`, `[d] ++ {name}` or the like"))
                        .fail();
                    };
                    if !evaluator.is_member(value, set, env)? {
                        continue 'guesses;
                    }
                }
                evaluator.for_each(&it.late, env, &mut |evaluator, env| {
                    if evaluator.state_value(source, env)? == *state { visit(evaluator, env) } else { Ok(()) }
                })?;
            }
            Ok(())
        })
    }

    fn solve(
        &mut self,
        it: &Unbounded,
        expr: &Expr,
        value: &Value,
        env: &mut Env,
        mut guesses: Guesses,
    ) -> Outcome<Guesses> {
        if guesses.is_empty() || !it.is_open(expr) {
            return Ok(guesses);
        }
        self.budget.tick()?;
        let (kind, parts) = match &expr.kind {
            ExprKind::Name(name) if it.unknowns.iter().any(|(unknown, _)| unknown == name) => {
                guesses.retain(|guess| {
                    guess.iter().all(|(bound, earlier)| bound != name || earlier == value)
                });
                guesses.iter_mut().for_each(|guess| guess.push((*name, value.clone())));
                return Ok(guesses);
            }
            ExprKind::Chain(_, rest)
                if rest.iter().all(|(operator, _)| *operator == Infix::Concat) =>
            {
                if value.kind() != Some(Kind::Sequence) {
                    return Ok(Vec::new());
                }
                return self.split(it, &expr.children(), value.items(), env, guesses);
            }
            ExprKind::Chain(first, rest) if let [(operator, second)] = rest.as_slice() => {
                return self.invert(it, [first, second], *operator, value, env, guesses);
            }
            ExprKind::Tuple(parts) => (Kind::Tuple, parts),
            ExprKind::Sequence(parts, qualifiers) if qualifiers.is_empty() => {
                (Kind::Sequence, parts)
            }
            ExprKind::Call(name, parts) => match self.meaning_at(&expr.span, *name)? {
                Meaning::Function(_) | Meaning::Builtin(_) => return Ok(guesses),
                _ => (Kind::Symbol(*name), parts),
            },
            _ => return Ok(guesses),
        };
        if value.kind() != Some(kind) || value.items().len() != parts.len() {
            return Ok(Vec::new());
        }
        parts.iter().zip(value.items()).try_fold(guesses, |guesses, (part, item)| {
            deeper(|| self.solve(it, part, item, env, guesses))
        })
    }

    /// `n + k`, `n - k`, `k * n` and their mirror images, for a known `k`.
    fn invert(
        &mut self,
        it: &Unbounded,
        operands: [&Expr; 2],
        operator: Infix,
        value: &Value,
        env: &mut Env,
        guesses: Guesses,
    ) -> Outcome<Guesses> {
        let side = usize::from(!it.is_open(operands[0]));
        if it.is_open(operands[1 - side])
            || !matches!(operator, Infix::Plus | Infix::Minus | Infix::Times)
        {
            return Ok(guesses);
        }
        let (&Value::Int(whole), Value::Int(known)) =
            (value, self.eval_as(Mode::Open, operands[1 - side], env)?)
        else {
            return Ok(Vec::new());
        };
        let unknown = match operator {
            Infix::Plus => whole.checked_sub(known),
            Infix::Minus if side == 0 => whole.checked_add(known),
            Infix::Minus => known.checked_sub(whole),
            _ if known == 0 => return Ok(guesses),
            _ => whole.checked_div(known),
        };
        unknown.map_or(Ok(Vec::new()), |number| {
            deeper(|| self.solve(it, operands[side], &Value::Int(number), env, guesses))
        })
    }

    /// Each way to share the items among the parts of a concatenation.
    fn split(
        &mut self,
        it: &Unbounded,
        parts: &[&Expr],
        items: &[Value],
        env: &mut Env,
        guesses: Guesses,
    ) -> Outcome<Guesses> {
        let Some((first, later)) = parts.split_first() else {
            return Ok(if items.is_empty() { guesses } else { Vec::new() });
        };
        let length = |part: &&Expr| part.listed().map(<[Expr]>::len);
        let forced = length(first).or_else(|| {
            Some(items.len().saturating_sub(later.iter().map(length).sum::<Option<usize>>()?))
        });
        let mut all = Vec::new();
        for cut in forced.map_or(0..=items.len(), |cut| cut..=cut).filter(|&cut| cut <= items.len())
        {
            let front = Value::compound(Kind::Sequence, items[..cut].to_vec())?;
            let guesses = self.solve(it, first, &front, env, guesses.clone())?;
            all.extend(deeper(|| self.split(it, later, &items[cut..], env, guesses))?);
        }
        Ok(all)
    }
}
