//! Reads expressions as the evaluator does, with sorts for values, and notes what it meets.

use rustc_hash::FxHashSet;

use super::actions::Actions;
use super::calls::Instances;
use super::sorts::Sort;
use super::values::{Test, Values};
use super::{Checked, MAX_WARNINGS, Site, Slip, site};
use crate::base::budget::deeper;
use crate::engine::eval::builtins::misused;
use crate::engine::eval::names::wrong_count;
use crate::engine::{Builtin, Env, Evaluator, Meaning, Mode};
use crate::language::data::Value;
use crate::language::store::Key;
use crate::language::syntax::{
    Diagnostic, Expr, ExprKind, Infix, Name, NamedCall, Qualifier, Span,
};

/// What is known of the value of an expression.
#[derive(Clone, Default)]
pub struct Known {
    pub sort: Sort,
    /// The place of the parameter that it is, or is a part of.
    pub parameter: Option<usize>,
    /// A condition that cannot hold.
    pub is_false: bool,
}

impl From<Sort> for Known {
    fn from(sort: Sort) -> Known {
        Known { sort, ..Known::default() }
    }
}

/// What an expression stands as.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Process,
    Data,
    /// An item of a set, where an action is named and not done.
    Member,
}

/// Where the reader is.
#[derive(Default)]
pub struct Frame {
    /// `None` in the question.
    pub instance: Option<usize>,
    pub bound: Vec<(Name, Known)>,
    pub mode: Mode,
    /// Behind a condition that cannot hold, where the variables have no values.
    pub is_dead: bool,
    pub in_data: bool,
    /// Whether the definition has been checked before.
    pub is_reread: bool,
}

pub struct Reader<'a> {
    pub evaluator: Evaluator<'a>,
    pub checked: &'a mut Checked,
    pub frame: Frame,
    pub instances: Instances,
    pub values: Values,
    pub actions: Actions,
    unknown: FxHashSet<Name>,
    complained: FxHashSet<Site>,
    slips: Vec<Slip>,
}

impl<'a> Reader<'a> {
    pub fn new(evaluator: Evaluator<'a>, checked: &'a mut Checked) -> Reader<'a> {
        let (frame, instances, values, actions) = Default::default();
        let (unknown, complained, slips) = Default::default();
        Reader { evaluator, checked, frame, instances, values, actions, unknown, complained, slips }
    }

    pub fn of_question(mut self, process: &Expr) -> Vec<Slip> {
        self.read(process, Role::Process);
        self.finish()
    }

    pub fn of_definition(mut self, key: Key) -> Vec<Slip> {
        self.read_uncalled(key, Sort::Any);
        self.finish()
    }

    fn finish(mut self) -> Vec<Slip> {
        self.read_called();
        let store = self.evaluator.store();
        self.slips.extend(self.values.slips(&self.instances, &self.actions, store));
        self.slips.extend(self.actions.slips(store, self.instances.is_partial));
        self.slips
    }

    pub fn owner(&self) -> Option<Key> {
        self.frame.instance.map(|at| self.instances.all[at].key)
    }

    pub fn complain(&mut self, slip: Diagnostic, span: &Span) -> Known {
        if self.complained.insert(site(span)) {
            let slip = if slip.places.is_empty() { slip.at(span) } else { slip };
            self.slips.push((self.owner(), slip));
        }
        Sort::Any.into()
    }

    /// Notes that the definition in hand rests on this name.
    pub fn meaning(&mut self, name: Name, span: &Span) -> Option<Meaning> {
        if let Some(owner) = self.owner().filter(|_| !self.frame.is_reread) {
            let key = || self.evaluator.store().get(None, name).map(|it| it.0);
            self.checked
                .readers
                .entry(name)
                .or_insert_with(|| (key(), Default::default()))
                .1
                .insert(owner);
        }
        self.evaluator.look_up(span.source.module, name).ok()
    }

    pub fn variable(&self, name: Name) -> Option<Known> {
        let (_, known) = self.frame.bound.iter().rfind(|(bound, _)| *bound == name)?;
        Some(if self.frame.is_dead { Known::default() } else { known.clone() })
    }

    /// The value goes where it is not followed, and may well be of use there.
    pub fn release(&mut self, known: &Known) {
        self.values.put_to_use(&self.instances, self.frame.instance, known, known.sort.sets());
    }

    pub fn read_all<'e>(
        &mut self,
        parts: impl IntoIterator<Item = &'e Expr>,
        role: Role,
    ) -> Vec<Sort> {
        let read = |part| {
            let known = self.read(part, role);
            self.release(&known);
            known.sort
        };
        parts.into_iter().map(read).collect()
    }

    pub fn in_mode<T>(&mut self, mode: Mode, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame.mode, mode);
        let result = read(self);
        self.frame.mode = outer;
        result
    }

    /// What `read` binds, or finds to be dead, ends with it.
    pub fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, is_dead) = (self.frame.bound.len(), self.frame.is_dead);
        let result = read(self);
        self.frame.bound.truncate(outer);
        self.frame.is_dead = is_dead;
        result
    }

    pub fn read(&mut self, expr: &Expr, role: Role) -> Known {
        self.checked.reread += usize::from(self.frame.is_reread);
        deeper(|| self.read_compound(expr, role))
    }

    fn read_compound(&mut self, expr: &Expr, role: Role) -> Known {
        use ExprKind::*;
        match &expr.kind {
            Int(_) | Bool(_) => Sort::Number.into(),
            Star | Tau | Delta | Wildcard => Known::default(),
            Quoted(_) => {
                self.actions.has_unseen |= role == Role::Process;
                Known::default()
            }
            Name(name) => self.named(*name, &[], expr, role),
            Call(name, arguments) => self.named(*name, arguments, expr, role),
            Named(call) => self.named_call(call, &expr.span, role),
            Tuple(items) => Sort::parts(None, self.read_all(items, Role::Data)).into(),
            Sequence(items, qualifiers) | Set(items, qualifiers) => self.scoped(|reader| {
                reader.qualifiers(qualifiers);
                let is_set = matches!(expr.kind, Set(..));
                let role = if is_set { Role::Member } else { Role::Data };
                let items = items.iter().map(|item| reader.read(item, role)).collect();
                let item = reader.one_of(items, is_set);
                Known { sort: Sort::items(item.sort), ..item }
            }),
            Not(_) | Negate(_) | Arrow(_) => {
                self.read_all(expr.children(), Role::Data);
                Sort::Number.into()
            }
            Omega(body) => self.read(body, Role::Process),
            Chain(first, rest) => self.chain(expr, first, rest, role),
            If(parts) => {
                let is_false = self.read(&parts[0], Role::Data).is_false;
                let yes = self.scoped(|reader| {
                    reader.frame.is_dead |= is_false;
                    reader.read(&parts[1], role)
                });
                let no = self.read(&parts[2], role);
                self.one_of(vec![yes, no], false)
            }
            Binder(_, qualifiers, body) => self.scoped(|reader| {
                reader.qualifiers(qualifiers);
                reader.read_all([&**body], Role::Process);
                Known::default()
            }),
            Related { operands, within, .. } => {
                self.read_all(&**operands, Role::Process);
                self.read_all(within.as_deref(), Role::Data);
                Sort::Number.into()
            }
            // The inside of a formula is not read, and may use any variable.
            Satisfies { process, .. } => {
                self.frame.bound.clone().iter().for_each(|(_, known)| self.release(known));
                self.read(process, Role::Process);
                Sort::Number.into()
            }
        }
    }

    /// With `is_union`, the user says that these belong together.
    pub fn one_of(&mut self, all: Vec<Known>, is_union: bool) -> Known {
        let parameter = all.iter().find_map(|it| it.parameter);
        let sort = all.iter().fold(Sort::Neutral, |sort, it| sort.or(&it.sort));
        if is_union && (sort == Sort::Any || sort == Sort::items(Sort::Any)) {
            self.values.unite(all.iter().flat_map(|it| it.sort.sets()));
        }
        let is_followed = |it: &Known| it.parameter == parameter && it.sort.sets() == sort.sets();
        all.iter().filter(|it| !is_followed(it)).for_each(|it| self.release(it));
        Known { sort, parameter, is_false: false }
    }

    fn chain(&mut self, chain: &Expr, first: &Expr, rest: &[(Infix, Expr)], role: Role) -> Known {
        use Infix::*;
        let operands = std::iter::once(first).chain(rest.iter().map(|it| &it.1));
        let has = |wanted: fn(Infix) -> bool| rest.iter().any(|it| wanted(it.0));
        if let [(sign @ (Equal | Unequal | In), second)] = rest {
            let [left, mut right] = [first, second].map(|side| self.read(side, Role::Data));
            if *sign == In {
                right.sort = right.sort.item();
            }
            let test = if *sign == In && second.as_name().is_some() {
                Test::Membership
            } else {
                Test::Equality
            };
            let clashes = self.compare(&chain.span, [left, right], test);
            Known { is_false: clashes && *sign != Unequal, ..Sort::Number.into() }
        } else if has(|it| it == And) {
            self.scoped(|reader| {
                operands
                    .for_each(|it| reader.frame.is_dead |= reader.read(it, Role::Data).is_false);
                Known { is_false: reader.frame.is_dead, ..Sort::Number.into() }
            })
        } else if has(|it| matches!(it, Union | Inter | Diff | Concat)) {
            let parts = operands.map(|it| self.read(it, Role::Data)).collect();
            self.one_of(parts, has(|it| it == Union))
        } else if role == Role::Process || has(|it| matches!(it, Process(_))) {
            self.actions.has_unseen |=
                has(|it| matches!(it, Process(it) if it.gamma().name().is_some()));
            self.read_all(operands, Role::Process);
            Known::default()
        } else {
            self.read_all(operands, Role::Data);
            if has(|it| it == Range) { Sort::items(Sort::Number) } else { Sort::Number }.into()
        }
    }

    /// Whether the two are surely different.
    fn compare(&mut self, span: &Span, sides: [Known; 2], test: Test) -> bool {
        self.values.compare(&self.instances, &self.frame, span, sides, test)
    }

    pub fn qualifiers(&mut self, qualifiers: &[Qualifier]) {
        for qualifier in qualifiers {
            match qualifier {
                Qualifier::Condition(it) => {
                    self.frame.is_dead |= self.read(it, Role::Data).is_false
                }
                Qualifier::Generator(item, _) if self.calls_function(item) => {
                    self.read_all(qualifier.parts(), Role::Data);
                }
                Qualifier::Generator(pattern, set) => {
                    let set = self.read(set, Role::Data);
                    let item = Known { sort: set.sort.item(), ..set };
                    match pattern.as_name() {
                        Some(name) => self.frame.bound.push((name, item)),
                        None => self.bind(pattern, item),
                    }
                }
            }
        }
    }

    fn calls_function(&mut self, pattern: &Expr) -> bool {
        pattern.descendants().any(|part| {
            matches!(part.kind, ExprKind::Call(name, _)
                if matches!(self.meaning(name, &part.span), Some(Meaning::Function(_) | Meaning::Builtin(_))))
        })
    }

    pub fn bind(&mut self, pattern: &Expr, value: Known) {
        let parts = pattern.children();
        let sorts = match (&pattern.kind, &value.sort) {
            (&ExprKind::Name(name), _) => {
                if self.meaning(name, &pattern.span) != Some(Meaning::Symbol(0)) {
                    // A variable that stands twice compares its two values.
                    if let Some(other) = self.variable(name) {
                        [&other, &value].into_iter().for_each(|it| self.release(it));
                    }
                    return self.frame.bound.push((name, value));
                }
                let sides = [value, self.symbol(name).into()];
                return self.frame.is_dead |= self.compare(&pattern.span, sides, Test::Pattern);
            }
            (ExprKind::Sequence(..), sort) => vec![sort.item(); parts.len()],
            (ExprKind::Chain(..), sort) | (_, sort @ (Sort::Any | Sort::Neutral)) => {
                vec![sort.clone(); parts.len()]
            }
            (_, Sort::Parts(name, sorts))
                if *name == pattern.head().map(|it| it.0) && sorts.len() == parts.len() =>
            {
                sorts.to_vec()
            }
            (_, sort) => {
                self.frame.is_dead |= matches!(sort, Sort::Parts(Some(_), _)) && !parts.is_empty();
                vec![Sort::Neutral; parts.len()]
            }
        };
        for (part, sort) in parts.into_iter().zip(sorts) {
            deeper(|| self.bind(part, Known { sort, ..value }));
        }
    }

    /// A set of one symbol is mostly a marker such as `{none}`, which goes with any other set.
    fn symbol(&mut self, name: Name) -> Sort {
        let store = self.evaluator.store();
        let Some((set, symbols)) = store.data_sets_with(name).next() else {
            return Sort::Neutral;
        };
        let is_alone = |&(symbol, _): &(Name, usize)| store.data_sets_with(symbol).nth(1).is_none();
        match *self.checked.is_distinct.entry(set).or_insert_with(|| symbols.iter().all(is_alone)) {
            true if symbols.len() > 1 => Sort::Of(set),
            true => Sort::Neutral,
            false => Sort::Any,
        }
    }

    fn unknown(&mut self, name: Name, span: &Span) -> Known {
        self.actions.has_unseen = true;
        if !self.unknown.insert(name) {
            return Sort::Any.into();
        }
        let bindings = self.frame.bound.iter().map(|(name, _)| (*name, Value::Star)).collect();
        let env = Env { bindings, mode: Mode::Strict, in_data: self.frame.in_data };
        // Advice looks through the whole store, so it is for those that may be shown.
        let slip = match self.unknown.len() <= 2 * MAX_WARNINGS {
            true => self.evaluator.unknown_name(name, span, &env),
            false => Diagnostic::new(format!("unknown name `{name}`")),
        };
        self.complain(slip, span)
    }

    fn arguments(&mut self, arguments: &[Expr]) -> Vec<Known> {
        let outer = std::mem::replace(&mut self.frame.in_data, true);
        let known = arguments.iter().map(|it| self.read(it, Role::Data)).collect();
        self.frame.in_data = outer;
        known
    }

    fn named_call(&mut self, call: &NamedCall, span: &Span, role: Role) -> Known {
        let is_variable = self.variable(call.name()).is_some();
        if self.meaning(call.name(), span) == Some(Meaning::Unknown) && !is_variable {
            return self.unknown(call.name(), span);
        }
        match self.evaluator.store().positional(call, span, is_variable) {
            Ok(positional) => self.read(&positional, role),
            Err(fault) => {
                self.read_all(call.given.iter().map(|it| &it.1), Role::Data);
                let callee = self.evaluator.store().get(span.source.module, call.name());
                self.instances.uncalled.extend(callee.map(|it| it.0));
                self.complain(fault.into_diagnostic(), span)
            }
        }
    }

    /// The cases are those of `Evaluator::named`.
    fn named(&mut self, name: Name, arguments: &[Expr], expr: &Expr, role: Role) -> Known {
        let (span, mode) = (&expr.span, self.frame.mode);
        let is_strict = mode == Mode::Strict;
        let meaning = match self.variable(name) {
            Some(known) if arguments.is_empty() && role != Role::Process => return known,
            Some(_) => None,
            None => self.meaning(name, span),
        };
        if let Some(Meaning::Builtin(builtin)) = meaning
            && (is_strict || !arguments.is_empty())
        {
            return self.builtin(builtin, name, arguments, span);
        }
        let data = self.arguments(arguments);
        match meaning {
            Some(Meaning::Function(key)) => return self.call(key, data, arguments, span),
            Some(Meaning::Process(key) | Meaning::Operator(key)) if is_strict => {
                return self.call(key, data, arguments, span);
            }
            _ => data.iter().for_each(|it| self.release(it)),
        }
        let has_no_parameter = data.iter().all(|it| it.parameter.is_none());
        let sorts = Vec::from_iter(data.into_iter().map(|it| it.sort));
        match meaning {
            Some(Meaning::Action) if mode != Mode::Open => {
                match role {
                    Role::Process => {
                        let is_symbol =
                            |it: &Expr| it.as_name().is_some_and(|it| self.variable(it).is_none());
                        let is_symbol = arguments.first().is_some_and(is_symbol);
                        let is_fixed = has_no_parameter && !self.calls_function(expr);
                        self.actions.add(self.owner(), expr, sorts, is_symbol, is_fixed);
                    }
                    Role::Member => _ = self.actions.listed.insert(name),
                    Role::Data => self.actions.has_unseen = true,
                }
                Sort::Any.into()
            }
            Some(Meaning::Symbol(count)) if is_strict && count != sorts.len() => self.complain(
                wrong_count(&format!("the symbol `{name}`"), &[count], sorts.len()),
                span,
            ),
            Some(Meaning::Unknown) if is_strict => self.unknown(name, span),
            None => {
                self.actions.has_unseen = true;
                Sort::Any.into()
            }
            _ if sorts.is_empty() => self.symbol(name).into(),
            _ => Sort::parts(Some(name), sorts).into(),
        }
    }

    fn builtin(&mut self, builtin: Builtin, name: Name, arguments: &[Expr], span: &Span) -> Known {
        use Builtin::*;
        if !builtin.arity().contains(&arguments.len()) {
            return self.complain(misused(name, arguments), span);
        }
        let takes_data = matches!(
            builtin,
            Len | First | Last | Front | Rest | Index | Update | Min | Max | Abs | Nat | Seq
        );
        if !takes_data {
            self.actions.has_unseen |= matches!(builtin, Import | Here | Machine);
            let (process, others) = match builtin {
                Relabel(_) => {
                    self.read_all(&arguments[..1], Role::Data);
                    arguments[1..].split_at(1)
                }
                Import | Here => arguments.split_at(0),
                _ => arguments.split_at(1),
            };
            self.read_all(process, Role::Process);
            // These may be words of the built-in's own, such as `branching`.
            self.in_mode(Mode::Open, |reader| reader.read_all(others, Role::Data));
            return Sort::Any.into();
        }
        let mut data = Vec::from_iter(arguments.iter().map(|it| self.read(it, Role::Data)));
        let first = data.first().cloned().unwrap_or_default();
        match builtin {
            First | Last | Index => Known { sort: first.sort.item(), ..first },
            Front | Rest => first,
            Nat => Sort::items(Sort::Number).into(),
            Seq => Known { sort: Sort::items(first.sort), ..first },
            Update => match (first.sort.item(), data.remove(2)) {
                (Sort::Of(old) | Sort::Stray(old), Known { sort: Sort::Of(new), .. })
                    if old != new =>
                {
                    Sort::items(Sort::Stray(new)).into()
                }
                (_, item) => {
                    self.one_of(vec![first, Known { sort: Sort::items(item.sort), ..item }], false)
                }
            },
            _ => Sort::Number.into(),
        }
    }
}
