//! Whether a recursive specification is guarded (the book's 5.4).
//!
//! An occurrence of a name is *guarded* if a visible action must happen before it. A specification is
//! guarded if every cycle of names has a guarded occurrence, and none passes through `hide`. The book
//! leaves out the second condition, but `X = a . hide({a}, X)` has many solutions.
//!
//! This is the one analysis behind `guarded`, the warning on recursion, and the conditions of RSP and
//! CFAR. It sees the equations as a graph of [`Form`]s, in which each operand is an index.

use serde::Serialize;

pub use super::silence::{Chance, Silence};
use crate::base::budget::Limit;
use crate::engine::rules::{Action, Rules};
use crate::language::operators::Operator;
use crate::systems::lts::{Buckets, Frontier, Label, Lts, State, Trail};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A constant, or a process that has no equation.
    Given(Silence),
    Name {
        name: u32,
        body: usize,
    },
    /// The same as another form.
    Alias(usize),
    /// With its own silence, where the operator hides and that has been found out.
    Operator(Operator, [usize; 2], Option<Silence>),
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
}

/// What lies between an operator and one of its operands.
const NOTHING: Label = Label(0);
const HIDING: Label = Label(1);
/// A τ cannot communicate, so under `|` one is as good as a guard.
const COMMUNICATING: Label = Label(2);
const SILENT_STEPS: Label = Label(3);
const DOUBT: Label = Label(4);
const GUARD: Label = Label(5);

impl Cycle {
    fn allows(self, between: Label) -> bool {
        match self {
            Cycle::Bare => [NOTHING, HIDING, COMMUNICATING].contains(&between),
            Cycle::Silent => [NOTHING, HIDING, SILENT_STEPS].contains(&between),
            Cycle::ThroughHide => true,
            Cycle::Doubtful => between != GUARD,
        }
    }

    fn needs(self, between: Label) -> bool {
        match self {
            Cycle::Bare => true,
            Cycle::Silent => between == SILENT_STEPS,
            Cycle::ThroughHide => between == HIDING,
            Cycle::Doubtful => [SILENT_STEPS, DOUBT].contains(&between),
        }
    }
}

impl Form {
    pub fn of(operator: Operator, operands: impl IntoIterator<Item = usize>) -> Form {
        let mut indices = [0; 2];
        indices.iter_mut().zip(operands).for_each(|(index, operand)| *index = operand);
        Form::Operator(operator, indices, None)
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
            Form::Operator(operator, operands, _) => &operands[..Rules::of(*operator).arity()],
        }
    }

    fn silence(self, of: &[Silence]) -> Silence {
        match self {
            Form::Given(silence) | Form::Operator(_, _, Some(silence)) => silence,
            Form::Name { body: x, .. } | Form::Alias(x) => of[x],
            Form::Operator(operator, operands, None) => {
                Silence::under(operator, operands.map(|operand| of[operand]))
            }
        }
    }

    /// What lies before an operand.
    fn before(self, operand: usize, silences: &[Silence]) -> Label {
        let Form::Operator(operator, operands, _) = self else { return NOTHING };
        let rules = Rules::of(operator);
        if !rules.acts(operand) {
            return match Chance::of_reaching(operator, operand, operands.map(|it| silences[it])) {
                Chance::Never => GUARD,
                Chance::Maybe => DOUBT,
                Chance::Surely => SILENT_STEPS,
            };
        }
        let mut tests = rules.all().filter(|rule| rule.tests(operand));
        if rules.hides() {
            HIDING
        } else if tests.all(|rule| rule.action == Action::Communication) {
            COMMUNICATING
        } else {
            NOTHING
        }
    }
}

pub struct Guards<'a> {
    forms: &'a [Form],
    silences: Vec<Silence>,
    /// From each form to its operands.
    graph: Lts,
}

impl<'a> Guards<'a> {
    pub fn of(forms: &'a [Form]) -> Guards<'a> {
        let silences = least_silences(forms);
        let edges = forms.iter().enumerate().flat_map(|(index, form)| {
            let silences = &silences;
            form.operands().iter().enumerate().map(move |(place, &operand)| {
                (State::at(index), form.before(place, silences), State::at(operand))
            })
        });
        let graph = Lts::from_transitions(forms.len(), edges, []);
        Guards { forms, silences, graph }
    }

    pub fn verdict(&self) -> Guardedness {
        let found = |kind| self.cycle(kind).map(|cycle| self.names_on(&cycle));
        (found(Cycle::Bare)
            .or_else(|| found(Cycle::Silent))
            .map(|cycle| Guardedness::Unguarded { cycle }))
        .or_else(|| found(Cycle::ThroughHide).map(|cycle| Guardedness::ThroughHide { cycle }))
        .or_else(|| found(Cycle::Doubtful).map(|cycle| Guardedness::Doubtful { cycle }))
        .unwrap_or(Guardedness::Guarded)
    }

    /// The forms of a short cycle, from the name whose equation makes it one of this kind.
    pub fn cycle(&self, kind: Cycle) -> Option<Vec<usize>> {
        let (source, target) = self.edges_on_cycles(kind).next()?;
        let mut trail = Trail::new([target]);
        while let Some((_, form)) = trail.visit().filter(|&(_, form)| form != source) {
            for edge in self.graph.edges(form).iter().filter(|edge| kind.allows(edge.label)) {
                trail.reach((), edge.target);
            }
        }
        let back = trail.path_to(trail.index_of(&source)?).into_iter().map(|(_, form)| form);
        let mut cycle: Vec<usize> = [target].into_iter().chain(back).map(State::index).collect();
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
        let sources = self.edges_on_cycles(Cycle::Doubtful).map(|(source, _)| source.index());
        let guards = sources.flat_map(|source| self.acting_operands(source));
        let mut search = Frontier::<usize>::new(guards);
        let mut doubts = Vec::new();
        while let Some((_, form)) = search.visit() {
            let Silence { starts, ends } = self.silences[form];
            match self.forms[form] {
                _ if starts != Chance::Maybe && ends != Chance::Maybe => {}
                Form::Given(_) => doubts.push(form),
                Form::Operator(operator, ..) if Rules::of(operator).hides() => doubts.push(form),
                other => search.extend(other.operands().iter().copied()),
            }
        }
        doubts
    }

    fn acting_operands(&self, form: usize) -> impl Iterator<Item = usize> {
        let edges = self.graph.edges(State::at(form)).iter();
        edges.filter(|edge| Cycle::Bare.allows(edge.label)).map(|edge| edge.target.index())
    }

    fn edges_on_cycles(&self, kind: Cycle) -> impl Iterator<Item = (State, State)> {
        let (component, _) = self.graph.components(|between| kind.allows(between));
        self.graph.transitions().filter_map(move |(source, between, target)| {
            let is_on_cycle = component[source.index()] == component[target.index()];
            (is_on_cycle && kind.allows(between) && kind.needs(between)).then_some((source, target))
        })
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
    let mut pending: Vec<usize> = (0..forms.len()).collect();
    while let Some(form) = pending.pop() {
        let silence = forms[form].silence(&silences);
        if std::mem::replace(&mut silences[form], silence) != silence {
            pending.extend_from_slice(users.get(form));
        }
    }
    silences
}
