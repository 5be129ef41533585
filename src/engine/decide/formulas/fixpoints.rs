//! Fixpoints. One with data has an equation for each value, which is written out when it is needed.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expansion::{Expander, Expansion};
use super::scope::{Binding, MAX_TEXT, Scope};
use crate::base::budget::Limit;
use crate::base::markup::{Line, counted, cut, grouped};
use crate::engine::{Evaluator, print};
use crate::language::data::Value;
use crate::language::syntax::{
    Declared, Diagnostic, Expr, Fault, Fixpoint, Modal, ModalKind, Name, Outcome, Parser, Span,
};
use crate::systems::logic::{Formula, Instance};

/// So many elements of a value count as one part of the formula.
const ELEMENTS_PER_PART: usize = 16;
const MAX_NAME: usize = 40;
const OVERFLOW: Limit = Limit::Fixed { max: 64, unit: "bits for a number" };

/// A fixpoint with data, at one place in the expansion.
struct Family {
    written: Rc<Fixpoint>,
    span: Span,
    /// The number of its first instance.
    number: usize,
    /// What all instances of a pattern are called, since its variable means nothing to the user.
    title: Option<String>,
    scope: Scope,
    is_negated: bool,
    variables: FxHashSet<String>,
    calls: Vec<Declared>,
    depth: usize,
}

#[derive(Clone)]
enum Equation {
    /// It has its body once that is written out.
    Of(Rc<Family>, Vec<Value>, Option<Rc<Formula<usize>>>),
    /// A part whose data have a fault. That matters only if the system can come there.
    Faulty(Fault),
}

#[derive(Clone, Default)]
pub struct Equations {
    /// By the numbers of their instances.
    all: Vec<Equation>,
    /// By family and values.
    numbers: FxHashMap<(usize, Vec<Value>), usize>,
    /// Those that have their bodies, in the order in which they got them.
    written: Vec<usize>,
}

impl Equations {
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn are_all_written(&self) -> bool {
        self.written.len() == self.all.len()
    }

    pub fn is_faulty(&self, number: usize) -> bool {
        matches!(self.all[number], Equation::Faulty(_))
    }

    /// Of a greatest fixpoint of the user's: its variable, its place and the body of this instance.
    pub fn invariant(&self, number: usize) -> Option<(Name, &Span, Option<&Formula<usize>>)> {
        let Equation::Of(family, _, body) = &self.all[number] else { return None };
        let is_wanted = !family.written.is_least && family.title.is_none();
        is_wanted.then_some((family.written.variable, &family.span, body.as_deref()))
    }

    /// In an order that gives each graph of the formula the same gates.
    pub fn bodies(&self) -> impl Iterator<Item = (usize, &Rc<Formula<usize>>)> {
        self.written.iter().filter_map(|&number| match &self.all[number] {
            Equation::Of(.., body) => Some((number, body.as_ref()?)),
            Equation::Faulty(_) => None,
        })
    }

    /// Of the fixpoint that was given the latest value.
    pub fn growth(&self, evaluator: &mut Evaluator) -> Option<Diagnostic> {
        let instances = self.all.iter().filter_map(|equation| match equation {
            Equation::Of(family, values, _) => Some((family, values)),
            Equation::Faulty(_) => None,
        });
        let (last, _) = instances.clone().next_back()?;
        let own = Vec::from_iter(instances.filter(|it| Rc::ptr_eq(&it.0.written, &last.written)));
        let [first, latest] = [own[0], own[own.len() - 1]]
            .map(|it| Line::from(it.0.name(it.1, evaluator)).shortened(MAX_NAME));
        let (variable, count) = (last.written.variable, grouped(own.len()));
        let message =
            format!("the data of `{variable}` took {count} values, from `{first}` to `{latest}`");
        let help =
            "if they grow for ever, bound them by a condition, such as `k <= 5 and …`, or with `%`";
        Some(Diagnostic::new(message).at(&last.span).help(help))
    }
}

impl Family {
    fn name(&self, values: &[Value], evaluator: &mut Evaluator) -> String {
        self.title.clone().unwrap_or_else(|| {
            let values =
                Vec::from_iter(values.iter().map(|it| print::value(evaluator, it, MAX_TEXT)));
            cut(format!("{}({})", self.written.variable, values.join(", ")), MAX_TEXT)
        })
    }
}

impl Expansion {
    /// The body of an instance. A fault in it comes again each time.
    pub fn body(
        &mut self,
        evaluator: &mut Evaluator,
        number: usize,
    ) -> Outcome<Rc<Formula<usize>>> {
        let (family, values) = match self.equations.all[number].clone() {
            Equation::Faulty(fault) => return Err(fault),
            Equation::Of(.., Some(body)) => return Ok(body),
            Equation::Of(family, values, None) => (family, values),
        };
        let mut expander = Expander::new(evaluator, self);
        (expander.is_negated, expander.is_in_instance) = (family.is_negated, true);
        expander.variables.clone_from(&family.variables);
        (expander.calls, expander.depth) = (family.calls.clone(), family.depth);
        let Fixpoint { variable, parameters, body, .. } = &*family.written;
        let name = family.title.clone().unwrap_or_else(|| variable.to_string());
        let own = Binding::Variable { name, is_negated: family.is_negated, instance: Some(number) };
        let data = Vec::from_iter(parameters.iter().map(|it| it.0).zip(values.iter().cloned()));
        let body =
            Rc::new(expander.formula(body, &family.scope.with(*variable, own).with_data(&data))?);
        self.equations.all[number] = Equation::Of(family, values, Some(body.clone()));
        self.equations.written.push(number);
        Ok(body)
    }
}

impl Expander<'_> {
    /// If the formula is a fixpoint, its variable is called `title`, or so nearly as is unambiguous.
    pub fn titled(
        &mut self,
        written: &Modal,
        title: String,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        let ModalKind::Fixpoint(fixpoint) = &written.kind else {
            return self.formula(written, scope);
        };
        let Fixpoint { is_least, variable, parameters, body } = &**fixpoint;
        if !parameters.is_empty() {
            let family = Rc::new(Family {
                written: fixpoint.clone(),
                span: written.span.clone(),
                number: self.made.equations.count(),
                title: written.span.source.module.map(|_| title),
                scope: scope.clone(),
                is_negated: self.is_negated,
                variables: self.variables.clone(),
                calls: self.calls.clone(),
                depth: self.depth,
            });
            let values = parameters.iter().map(|(_, first)| self.value(first, scope)).collect();
            return self.instance(family, values, written, scope);
        }
        let numbered = (self.variables.len()..).map(|number| format!("{variable}_{number}"));
        let mut names = [title, format!("{variable}'")].into_iter().chain(numbered);
        let name = names.find(|name| !self.variables.contains(name)).expect("there is no last");
        self.variables.insert(name.clone());
        let binding =
            Binding::Variable { name: name.clone(), is_negated: self.is_negated, instance: None };
        let body = Box::new(self.formula(body, &scope.with(*variable, binding))?);
        self.variables.remove(&name);
        Ok(if *is_least { Formula::Mu(name, body) } else { Formula::Nu(name, body) })
    }

    /// `X(k + 1)` or `X(k = k + 1)`, in the body of the instance with this number.
    pub fn recursion(
        &mut self,
        written: &Modal,
        arguments: &[Span],
        current: usize,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        let Equation::Of(family, values, _) = self.made.equations.all[current].clone() else {
            unreachable!("only an instance has a body")
        };
        let given = new_values(&family.written, &written.span, arguments)?;
        let value =
            |(new, old): (Option<Expr>, Value)| new.map_or(Ok(old), |it| self.value(&it, scope));
        let values: Outcome<_> = given.into_iter().zip(values).map(value).collect();
        let values = values.map_err(|fault| match &fault {
            Fault::Error(error) if error.message.starts_with("overflow in ") => OVERFLOW.into(),
            _ => fault,
        });
        self.instance(family, values, written, scope)
    }

    fn instance(
        &mut self,
        family: Rc<Family>,
        values: Outcome<Vec<Value>>,
        written: &Modal,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        let values = match values {
            Ok(values) => values,
            Err(fault) => return self.put_off(fault, written, scope),
        };
        self.made.parts += values.iter().map(Value::size).sum::<usize>() / ELEMENTS_PER_PART;
        let name = family.name(&values, &mut self.evaluator);
        let (is_least, first) = (family.written.is_least, family.number);
        let Equations { all, numbers, .. } = &mut self.made.equations;
        let number = *numbers.entry((first, values.clone())).or_insert_with(|| {
            all.push(Equation::Of(family, values, None));
            all.len() - 1
        });
        Ok(Formula::Instance(Box::new(Instance { number, family: first, is_least, name })))
    }

    /// `[get(d)]X(rest(q))` is fine for an empty `q`, as long as the system cannot do `get` then.
    pub fn put_off(
        &mut self,
        fault: Fault,
        written: &Modal,
        scope: &Scope,
    ) -> Outcome<Formula<usize>> {
        let can_wait = match &fault {
            Fault::Error(error) => !error.missing_name,
            Fault::Limit(limit) => matches!(limit.0, Limit::Fixed { .. }),
        };
        if !self.is_in_instance || !can_wait {
            return Err(fault);
        }
        let (number, name) = (self.made.equations.count(), scope.spelled(&written.span));
        self.made.equations.all.push(Equation::Faulty(fault.or_at(&written.span)));
        Ok(Formula::Instance(Box::new(Instance { number, family: number, is_least: true, name })))
    }
}

/// For each parameter, what a call gives it; `None` if it keeps its value.
fn new_values(fixpoint: &Fixpoint, call: &Span, arguments: &[Span]) -> Outcome<Vec<Option<Expr>>> {
    let Fixpoint { variable, parameters, .. } = fixpoint;
    let names = Vec::from_iter(parameters.iter().map(|(name, _)| name.as_str()));
    let head = format!("`{variable}({})`", names.join(", "));
    let named: Option<Vec<_>> =
        arguments.iter().map(|it| Parser::read(it, Parser::assignment)).collect();
    let is_bare = arguments.is_empty() && !call.text().replace(' ', "").contains("()");
    if let Some(named) = named.filter(|_| !is_bare) {
        let mut given = vec![None; names.len()];
        for (Declared { name, span }, value) in named {
            let message = match names.iter().position(|own| *own == name.as_str()) {
                Some(index) if given[index].replace(value).is_none() => continue,
                Some(_) => format!("`{name}` is given twice"),
                None => format!("{head} has no parameter `{name}`"),
            };
            return Diagnostic::new(message).at(&span).fail();
        }
        return Ok(given);
    }
    let all: Option<Vec<_>> =
        arguments.iter().map(|it| Parser::read(it, Parser::expression)).collect();
    match all {
        Some(all) if all.len() == names.len() => Ok(all.into_iter().map(Some).collect()),
        _ => Diagnostic::new(format!("{head} takes {}", counted(names.len(), "value")))
            .help(format!(
                "give them all in this order, or name those that change, as in `{variable}({} = …)`; \
                 `{variable}()` changes none",
                names[0]
            ))
            .fail(),
    }
}
