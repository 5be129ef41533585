//! Whether a recursive specification is guarded (the book's 5.4).
//!
//! An occurrence of a name is *guarded* if a visible action must happen before it. A specification is
//! guarded if every cycle of names has a guarded occurrence, and none passes through `hide`. The book
//! leaves out the second condition, but `X = a . hide({a}, X)` has many solutions.
//!
//! This is the one analysis behind `guarded`, the warning on recursion, and the conditions of RSP and
//! CFAR. It sees the equations as a graph of [`Form`]s, in which each operand is an index.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use serde::Serialize;
use smallvec::SmallVec;

use super::silence::Silences;
pub use super::silence::{Chance, Silence};
use crate::base::budget::Limit;
use crate::engine::rules::{Action, Rules};
use crate::language::operators::Operator;
use crate::systems::lts::{Buckets, Frontier, Trail};
use Between::*;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Form {
    /// A constant, or a process that has no equation.
    Given(Silence),
    Name {
        name: u32,
        body: usize,
    },
    /// The same as another form.
    Alias(usize),
    /// With its own silence, where its rules leave that open and it has been found out.
    Operator(Operator, SmallVec<[usize; 2]>, Option<Silence>),
}

/// A cycle lists names, and ends with the one that it begins with.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Guardedness<Name = u32> {
    Guarded,
    /// No visible action need come between the names.
    Unguarded {
        cycle: Vec<Name>,
    },
    ThroughHide {
        cycle: Vec<Name>,
    },
    /// A visible action comes between the names, but so does an operator of the user's, under
    /// which RSP is not known to hold. It `may_hide` the action.
    ThroughOperator {
        cycle: Vec<Name>,
        may_hide: bool,
    },
    /// It could not be settled whether a visible action must come between them.
    Doubtful {
        cycle: Vec<Name>,
    },
    Unknown {
        limit: Limit,
    },
}

/// The kinds of cycle that keep a specification from being guarded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cycle {
    /// Without any step; the transition rules refuse it.
    Bare,
    Silent,
    ThroughHide,
    Doubtful,
    ThroughOperator {
        may_hide: bool,
    },
}

/// What lies between an operator and one of its operands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Between {
    Nothing,
    Hiding,
    /// A τ cannot communicate, so under `|` one is as good as a guard.
    Communicating,
    SilentSteps,
    Doubt,
    Guard,
}

impl Cycle {
    fn allows(self, between: Between) -> bool {
        match self {
            Cycle::Bare => matches!(between, Nothing | Hiding | Communicating),
            Cycle::Silent => matches!(between, Nothing | Hiding | SilentSteps),
            Cycle::ThroughHide | Cycle::ThroughOperator { .. } => true,
            Cycle::Doubtful => between != Guard,
        }
    }

    fn needs(self, form: &Form, between: Between) -> bool {
        match self {
            Cycle::ThroughOperator { may_hide } => form.may_hide() == Some(may_hide),
            Cycle::Bare => true,
            Cycle::Silent => between == SilentSteps,
            Cycle::ThroughHide => between == Hiding,
            Cycle::Doubtful => matches!(between, SilentSteps | Doubt),
        }
    }
}

/// What the rules have given for an operator on operands with these silences.
type KnownSilences = FxHashMap<(Operator, Silences), Silence>;

impl Form {
    pub fn of(operator: Operator, operands: impl IntoIterator<Item = usize>) -> Form {
        Form::Operator(operator, operands.into_iter().collect(), None)
    }

    pub fn set_silence(&mut self, found: Silence) {
        match self {
            Form::Given(silence) => *silence = found,
            Form::Operator(_, _, silence) => *silence = Some(found),
            Form::Name { .. } | Form::Alias(_) => {}
        }
    }

    fn operands(&self) -> &[usize] {
        match self {
            Form::Given(_) => &[],
            Form::Name { body: x, .. } | Form::Alias(x) => std::slice::from_ref(x),
            Form::Operator(_, operands, _) => operands,
        }
    }

    fn silence(&self, of: &[Silence], known: &mut KnownSilences) -> Silence {
        match *self {
            Form::Given(silence) | Form::Operator(_, _, Some(silence)) => silence,
            Form::Name { body: x, .. } | Form::Alias(x) => of[x],
            Form::Operator(operator, _, None) => *known
                .entry((operator, self.of_operands(of)))
                .or_insert_with_key(|(_, operands)| Silence::under(operator, operands)),
        }
    }

    fn of_operands(&self, silences: &[Silence]) -> Silences {
        self.operands().iter().map(|&operand| silences[operand]).collect()
    }

    /// If its operator is the user's: whether it may hide.
    fn may_hide(&self) -> Option<bool> {
        let Form::Operator(operator @ Operator::Defined(_), ..) = *self else { return None };
        Some(Rules::of(operator).hides())
    }

    /// What lies before an operand.
    fn before(&self, operand: usize, silences: &[Silence]) -> Between {
        let Form::Operator(operator, ..) = *self else { return Nothing };
        let rules = Rules::of(operator);
        if !rules.acts(operand) {
            return match Chance::of_reaching(operator, operand, &self.of_operands(silences)) {
                Chance::Never => Guard,
                Chance::Maybe => Doubt,
                Chance::Surely => SilentSteps,
            };
        }
        let mut tests = rules.all().filter(|rule| rule.tests(operand));
        if operator.defined_id().is_some() {
            Nothing
        } else if rules.hides() {
            Hiding
        } else if tests.all(|rule| rule.action == Action::Communication) {
            Communicating
        } else {
            Nothing
        }
    }
}

/// A name that stands under an operator that sees τ.
pub fn watched_name(forms: &[Form]) -> Option<u32> {
    let sees_tau =
        |it: &&Form| matches!(it, Form::Operator(operator, ..) if !operator.is_congruence());
    let operands = forms.iter().filter(sees_tau).flat_map(Form::operands);
    let mut search = Frontier::<usize>::new(operands.copied());
    while let Some((_, form)) = search.visit() {
        match &forms[form] {
            Form::Name { name, .. } => return Some(*name),
            other => search.extend(other.operands().iter().copied()),
        }
    }
    None
}

pub struct Guards<'a> {
    forms: &'a [Form],
    silences: Vec<Silence>,
    /// By form: what lies before each operand.
    between: Vec<SmallVec<[Between; 2]>>,
}

impl<'a> Guards<'a> {
    pub fn of(forms: &'a [Form]) -> Guards<'a> {
        let silences = least_silences(forms);
        let between = forms.iter().map(|form| {
            (0..form.operands().len()).map(|place| form.before(place, &silences)).collect()
        });
        Guards { forms, between: between.collect(), silences }
    }

    pub fn verdict(&self) -> Guardedness {
        let found = |kind| self.cycle(kind).map(|cycle| self.names_on(&cycle));
        (found(Cycle::Bare)
            .or_else(|| found(Cycle::Silent))
            .map(|cycle| Guardedness::Unguarded { cycle }))
        .or_else(|| found(Cycle::ThroughHide).map(|cycle| Guardedness::ThroughHide { cycle }))
        .or_else(|| found(Cycle::Doubtful).map(|cycle| Guardedness::Doubtful { cycle }))
        .or_else(|| {
            [true, false].into_iter().find_map(|may_hide| {
                Some(Guardedness::ThroughOperator {
                    cycle: found(Cycle::ThroughOperator { may_hide })?,
                    may_hide,
                })
            })
        })
        .unwrap_or(Guardedness::Guarded)
    }

    /// The forms of a short cycle, from the name whose equation makes it one of this kind.
    pub fn cycle(&self, kind: Cycle) -> Option<Vec<usize>> {
        let (source, target) = self.edges_on_cycles(kind).next()?;
        let mut trail = Trail::<usize, ()>::new([target]);
        while let Some((_, form)) = trail.visit().filter(|&(_, form)| form != source) {
            for (_, operand) in self.edges(form, kind) {
                trail.reach((), operand);
            }
        }
        let back = trail.path_to(trail.index_of(&source)?).into_iter().map(|(_, form)| form);
        let mut cycle: Vec<usize> = [target].into_iter().chain(back).collect();
        let owner =
            cycle.iter().rposition(|&form| matches!(self.forms[form], Form::Name { .. }))?;
        cycle.rotate_left(owner);
        Some(cycle)
    }

    pub fn names_on(&self, cycle: &[usize]) -> Vec<u32> {
        let name = |&form: &usize| match self.forms[form] {
            Form::Name { name, .. } => Some(name),
            _ => None,
        };
        cycle.iter().chain(cycle.first()).filter_map(name).collect()
    }

    /// The given and the hiding forms whose silence would settle the doubtful cycles.
    pub fn doubts(&self) -> Vec<usize> {
        let sources = self.edges_on_cycles(Cycle::Doubtful).map(|(source, _)| source);
        let guards = sources.flat_map(|source| self.edges(source, Cycle::Bare)).map(|(_, it)| it);
        let mut search = Frontier::<usize>::new(guards);
        let mut doubts = Vec::new();
        while let Some((_, form)) = search.visit() {
            let Silence { starts, ends } = self.silences[form];
            match &self.forms[form] {
                _ if starts != Chance::Maybe && ends != Chance::Maybe => {}
                Form::Given(_) => doubts.push(form),
                Form::Operator(operator, ..)
                    if operator.defined_id().is_some() || Rules::of(*operator).hides() =>
                {
                    doubts.push(form)
                }
                other => search.extend(other.operands().iter().copied()),
            }
        }
        doubts
    }

    /// The operands of a form that a cycle of this kind can go on to, the least guarded first.
    fn edges(&self, form: usize, kind: Cycle) -> impl Iterator<Item = (Between, usize)> {
        let operands = self.forms[form].operands().iter().copied();
        let mut edges =
            SmallVec::<[_; 2]>::from_iter(self.between[form].iter().copied().zip(operands));
        edges.sort_unstable();
        edges.into_iter().filter(move |&(between, _)| kind.allows(between))
    }

    fn edges_on_cycles(&self, kind: Cycle) -> impl Iterator<Item = (usize, usize)> {
        // Mostly nothing is hidden or silent, and then there is no need to look.
        let may_exist = self
            .forms
            .iter()
            .zip(&self.between)
            .any(|(form, all)| all.iter().any(|&it| kind.needs(form, it)));
        let edges = (0..if may_exist { self.forms.len() } else { 0 }).flat_map(|source| {
            self.edges(source, kind)
                .map(move |(between, target)| (source as u32, target as u32, between))
        });
        let graph = DiGraph::<(), Between>::from_edges(edges);
        let mut component = vec![0; self.forms.len()];
        for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
            members.into_iter().for_each(|member| component[member.index()] = number);
        }
        let needed = graph
            .into_nodes_edges()
            .1
            .into_iter()
            .filter(move |it| kind.needs(&self.forms[it.source().index()], it.weight));
        let ends = needed.map(|edge| (edge.source().index(), edge.target().index()));
        ends.filter(move |&(source, target)| component[source] == component[target])
    }
}

/// The least fixed point. A silence only grows, so each form is looked at a few times.
fn least_silences(forms: &[Form]) -> Vec<Silence> {
    let uses = || {
        let forms = forms.iter().enumerate();
        forms.flat_map(|(user, form)| form.operands().iter().map(move |&operand| (operand, user)))
    };
    let users = Buckets::new(forms.len(), uses);
    let mut silences = vec![Silence::NONE; forms.len()];
    let mut known = KnownSilences::default();
    let mut pending: Vec<usize> = (0..forms.len()).collect();
    while let Some(form) = pending.pop() {
        let silence = forms[form].silence(&silences, &mut known);
        if std::mem::replace(&mut silences[form], silence) != silence {
            pending.extend_from_slice(users.get(form));
        }
    }
    silences
}
