//! Values as the kind of thing that their place calls for.

use crate::engine::print::{self, Vocabulary};
use crate::engine::process::{Node, RelabelId, RelabelKind, Relabelling, Term};
use crate::engine::{Env, Evaluator, Meaning, Mode};
use crate::language::advice;
use crate::language::data::{ActionSet, Kind, Renaming, Value};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Fault, Outcome, Span};
use crate::systems::lts::Label;

impl Evaluator<'_> {
    pub fn truth(&mut self, expr: &Expr, env: &mut Env) -> Outcome<bool> {
        match self.eval(expr, env)? {
            Value::Bool(truth) => Ok(truth),
            other => Err(self.mismatch("a claim or condition", &other, &expr.span)),
        }
    }

    pub fn integer(&mut self, expr: &Expr, env: &mut Env) -> Outcome<i64> {
        match self.eval(expr, env)? {
            Value::Int(number) => Ok(number),
            other => Err(self.mismatch("a number", &other, &expr.span)),
        }
    }

    pub fn natural(&mut self, expr: &Expr, env: &mut Env) -> Outcome<u32> {
        let number = self.integer(expr, env)?;
        let wanted = "a number from 0 to 4,294,967,295";
        number.try_into().map_err(|_| self.mismatch(wanted, &Value::Int(number), &expr.span))
    }

    pub fn process(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Term> {
        let value = self.eval(expr, env)?;
        self.as_process(&value, &expr.span)
    }

    pub fn as_process(&mut self, value: &Value, span: &Span) -> Outcome<Term> {
        if let Value::Process(term) = value {
            return Ok(*term);
        }
        if let Some(label) = self.actions.label(value) {
            return Ok(self.terms.make(Node::Act(label)));
        }
        let error = self.mismatch("a process", value, span).into_diagnostic();
        let is_fraction = span.source.text[span.range().end..]
            .strip_prefix('.')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        let block_help = advice::state_of_block(&self.store, span.text());
        let error = match value {
            Value::Int(_) if is_fraction => error.help("numbers are whole here; `.` is sequential composition"),
            Value::Int(0) if span.text() == "0" => {
                Diagnostic::new("this looks like CCS, where `0` is a process").at(span).with_ccs_nil()
            }
            _ if matches!(value.kind(), Some(Kind::Symbol(_))) => error.help(format!(
                "a symbol is data that an action can carry, as in `a({value})`; actions are declared with `act`"
            )),
            Value::Bool(_) if is_beside_merge(span) => {
                error.help("for conditions write `or`")
            }
            Value::Bool(_) => error.help("to act only if something holds, write `when c: p`"),
            _ if let Some(name) = name_defined_as(span) => {
                error.help(format!("an equation defines a process; for data, write `let {name} = …`"))
            }
            _ => error,
        };
        match block_help {
            Some(help) => error.help(help).fail(),
            None => error.fail(),
        }
    }

    pub fn as_label(&mut self, value: &Value, span: &Span) -> Outcome<Label> {
        self.actions.label(value).ok_or_else(|| self.mismatch("an action", value, span))
    }

    /// The items of a set or a sequence.
    pub(super) fn collection_of(
        &mut self,
        wanted: &str,
        expr: &Expr,
        env: &mut Env,
    ) -> Outcome<Value> {
        let value = self.eval(expr, env)?;
        if value.is_collection() {
            Ok(value)
        } else {
            Err(self.mismatch(wanted, &value, &expr.span))
        }
    }

    pub fn trace(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Vec<Label>> {
        let value = self.eval(expr, env)?;
        if value.kind() != Some(Kind::Sequence) {
            let wanted = "a sequence of actions such as `[a, b]`";
            return Err(self.mismatch(wanted, &value, &expr.span));
        }
        value.items().iter().map(|action| self.as_label(action, &expr.span)).collect()
    }

    /// One action or a set of them; τ may be among them.
    pub fn action_set(&mut self, expr: &Expr, env: &mut Env) -> Outcome<ActionSet> {
        let value = self.eval(expr, env)?;
        self.as_action_set(&value, &expr.span)
    }

    pub fn as_action_set(&mut self, value: &Value, span: &Span) -> Outcome<ActionSet> {
        let mut set = ActionSet::default();
        for action in value.as_items() {
            let label = self.as_label(action, span)?;
            set.insert(label, &mut self.actions);
        }
        Ok(set)
    }

    /// From the first argument of `encap`, `hide` or `rename`.
    fn as_relabelling(
        &mut self,
        kind: RelabelKind,
        value: &Value,
        expr: &Expr,
    ) -> Outcome<Relabelling> {
        let (mut set, mut renaming) = (ActionSet::default(), Renaming::default());
        for item in value.items() {
            let (from, to) = match (kind, item.kind(), item.items()) {
                (RelabelKind::Rename, Some(Kind::Tuple), [from, to]) => {
                    (from, Some(self.as_label(to, &expr.span)?))
                }
                (RelabelKind::Rename, ..) => {
                    return Err(self.mismatch("a pair such as `a -> b`", item, &expr.span));
                }
                _ => (item, None),
            };
            let label = self.as_label(from, &expr.span)?;
            match to {
                _ if label.is_tau() && kind == RelabelKind::Hide => {}
                _ if label.is_tau() => return Err(refuse_tau(kind, expr)),
                None => set.insert(label, &mut self.actions),
                Some(to) if to.is_tau() => {
                    return Diagnostic::new("an action cannot be renamed to `tau`")
                        .at(&expr.span)
                        .help(format!("use `hide({{{from}}}, …)`"))
                        .fail();
                }
                Some(to) => {
                    if let Some(other) = renaming.insert(label, to, &mut self.actions) {
                        let (one, other) = (print::action(self, other), print::action(self, to));
                        let message = format!("`{from}` is renamed to both `{one}` and `{other}`");
                        return Diagnostic::new(message).at(&expr.span).fail();
                    }
                }
            }
        }
        Ok(match kind {
            RelabelKind::Encap => Relabelling::Encap(set),
            RelabelKind::Hide => Relabelling::Hide(set),
            RelabelKind::Rename => Relabelling::Rename(renaming),
        })
    }

    /// The relabelling, which is shown by the name of its set if that has one.
    pub fn relabel_id(
        &mut self,
        kind: RelabelKind,
        set: &Expr,
        env: &mut Env,
    ) -> Outcome<RelabelId> {
        let value = self.collection_of(wanted_by(kind), set, env)?;
        let id = self.as_relabel_id(kind, value, set)?;
        if let Some(name) = set.as_name().filter(|&name| env.get(name).is_none()) {
            self.names.sets.insert(id, name);
        }
        Ok(id)
    }

    /// An equation gives the same set in each of its states, so a set is read once.
    pub fn as_relabel_id(
        &mut self,
        kind: RelabelKind,
        value: Value,
        set: &Expr,
    ) -> Outcome<RelabelId> {
        let key = (kind, value);
        if let Some(&id) = self.evaluation.relabellings.get(&key) {
            return Ok(id);
        }
        let relabelling = self.as_relabelling(kind, &key.1, set)?;
        let id = self.terms.relabel_id(relabelling);
        self.evaluation.relabellings.insert(key, id);
        Ok(id)
    }

    /// A set that has given this relabelling.
    pub fn set_of(&self, id: RelabelId) -> Option<Value> {
        self.evaluation
            .relabellings
            .iter()
            .find(|(_, own)| **own == id)
            .map(|((_, set), _)| set.clone())
    }

    /// A state or a place: a name there stands for itself, even if it is also an action's.
    pub fn state_value(&mut self, expr: &Expr, env: &mut Env) -> Outcome<Value> {
        let value = self.eval_as(Mode::Open, expr, env)?;
        Ok(if value.holds_action() { value.map(&mut action_as_symbol)? } else { value })
    }

    pub fn eval_as(&mut self, mode: Mode, expr: &Expr, env: &mut Env) -> Outcome<Value> {
        let outer = std::mem::replace(&mut env.mode, mode);
        let value = self.eval(expr, env);
        env.mode = outer;
        value
    }

    /// A side or the result of a rule, whose action need not be declared yet.
    pub fn rule_action(&mut self, action: &Expr, env: &mut Env) -> Outcome<Label> {
        let value = match action.head() {
            Some((name, data))
                if env.get(name).is_none()
                    && self.meaning_at(&action.span, name)? == Meaning::Unknown =>
            {
                Value::compound(Kind::Action(name), self.eval_all(data, env)?)?
            }
            _ => self.eval(action, env)?,
        };
        let label = self.as_label(&value, &action.span)?;
        if label.is_tau() {
            return Diagnostic::new("`tau` never takes part in a communication")
                .at(&action.span)
                .fail();
        }
        Ok(label)
    }
}

fn is_beside_merge(span: &Span) -> bool {
    let before = span.source.text[..span.range().start].trim_end_matches([' ', '(']);
    let after = span.source.text[span.range().end..].trim_start_matches([' ', ')']);
    before.ends_with("||") || after.starts_with("||")
}

fn wanted_by(kind: RelabelKind) -> &'static str {
    match kind {
        RelabelKind::Rename => "a renaming such as `{a -> b}`",
        RelabelKind::Encap | RelabelKind::Hide => "a set of actions such as `{a, b}`",
    }
}

fn refuse_tau(kind: RelabelKind, set: &Expr) -> Fault {
    let tau = set.descendants().find(|part| matches!(part.kind, ExprKind::Tau)).unwrap_or(set);
    Diagnostic::new(format!("`tau` cannot be {}", if kind == RelabelKind::Encap { "encapsulated" } else { "renamed" }))
        .at(&tau.span)
        .note("if `tau` could be blocked or renamed, the equal processes `a . tau` and `a` could be told apart")
        .help(format!("apply `{}` to the action before it is hidden", kind.word()))
        .into()
}

pub fn action_as_symbol(part: &Value) -> Option<Value> {
    let Some(Kind::Action(name)) = part.kind() else { return None };
    let items =
        part.items().iter().map(|item| item.map(&mut action_as_symbol)).collect::<Result<_, _>>();
    Value::compound(Kind::Symbol(name), items.ok()?).ok()
}

/// The `M` of a statement `M = 3`, if this is all of its right side.
fn name_defined_as(span: &Span) -> Option<&str> {
    let (text, range) = (&span.source.text, span.range());
    let name = text[..range.start].rsplit([';', '\n']).next()?.trim().strip_suffix('=')?.trim();
    let is_all = text[range.end..].split([';', '\n', '#']).next()?.trim().is_empty();
    let is_name = !name.is_empty() && name.chars().all(|it| it.is_alphanumeric() || it == '_');
    (is_all && is_name).then_some(name)
}
