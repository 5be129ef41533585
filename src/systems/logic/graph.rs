//! A formula as a graph: `not` is pushed to the leaves, regular paths are spelled out, and a
//! variable is an edge back to its binder.
//!
//! On a system this graph is a game. At a [`Place`], the side that says "true" picks a successor if
//! one will do, and the side that says "false" if all are needed; who cannot pick loses. An endless
//! play goes to "true" if the outermost fixpoint that recurs is a greatest one. A state satisfies
//! the formula exactly if "true" can win from there.

use rustc_hash::FxHashMap;

use super::{Condition, Formula, Instance, Regular};
use crate::base::budget::deeper;
use crate::systems::lts::{Edge, Frontier, Label, State};

/// With `any`, one successor must hold; without, all must.
pub enum Gate<'f, A> {
    /// Holds where being final is as given.
    Done(bool),
    Junction {
        any: bool,
        parts: Vec<usize>,
    },
    Step {
        any: bool,
        action: &'f A,
        next: usize,
    },
    /// That of a `*` has no variable.
    Fixpoint {
        /// Odd for a least fixpoint. It goes up inwards, wherever `mu` and `nu` alternate.
        priority: usize,
        body: usize,
        variable: Option<&'f str>,
        family: Option<usize>,
    },
    /// An instance whose body is not known yet.
    Open(&'f Instance),
}

impl<'f, A> Gate<'f, A> {
    pub fn children(&self) -> &[usize] {
        match self {
            Gate::Done(_) | Gate::Open(_) => &[],
            Gate::Junction { parts, .. } => parts,
            Gate::Step { next: child, .. } | Gate::Fixpoint { body: child, .. } => {
                std::slice::from_ref(child)
            }
        }
    }

    /// Whether one successor with this value gives the gate that value.
    pub fn follows_one(&self, value: bool) -> bool {
        match *self {
            Gate::Done(_) | Gate::Open(_) => false,
            Gate::Junction { any, .. } | Gate::Step { any, .. } => any == value,
            Gate::Fixpoint { .. } => true,
        }
    }

    /// For a fixpoint, whether it is a least one.
    pub fn sign(&self) -> Option<bool> {
        self.priority().map(|priority| priority % 2 == 1)
    }

    pub fn priority(&self) -> Option<usize> {
        if let Gate::Fixpoint { priority, .. } = *self { Some(priority) } else { None }
    }

    /// Of an instance.
    pub fn family(&self) -> Option<usize> {
        match *self {
            Gate::Fixpoint { family, .. } => family,
            Gate::Open(instance) => Some(instance.family),
            _ => None,
        }
    }

    pub fn variable(&self) -> Option<&'f str> {
        if let Gate::Fixpoint { variable, .. } = *self { variable } else { None }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self, Gate::Junction { parts, .. } if parts.is_empty())
    }
}

/// A gate of the formula at a state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub gate: usize,
    pub state: State,
}

/// From one place to the next, with the action if that takes a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Hop {
    pub label: Option<Label>,
    pub to: Place,
}

impl Hop {
    pub fn edge(self) -> Option<Edge> {
        Some(Edge { label: self.label?, target: self.to.state })
    }
}

/// What a checker has found out.
pub trait Evaluation {
    /// `None` if there was no need to know.
    fn value(&self, place: Place) -> Option<bool>;

    /// Of a place that has a value.
    fn hops(&self, place: Place) -> Vec<Hop>;

    /// Where one successor gives the place its value, the one to take: always taking it wins.
    fn choice(&self, place: Place) -> Option<Hop>;
}

/// A piece of the formula as it was given.
pub(super) enum Wording<'f, A> {
    Constant(bool),
    Whole(&'f Formula<A>),
    /// What is left of a modality: these paths, and then another wording.
    Rest {
        paths: &'f Regular<A>,
        is_diamond: bool,
        then: usize,
    },
}

/// What a gate stands for.
pub(super) struct Origin<'f, A> {
    pub wording: usize,
    /// False if the gate is the negation of that.
    pub positive: bool,
    /// For a gate of a modality: the paths that begin here, and the gate at their end.
    pub stretch: Option<(&'f Regular<A>, usize)>,
}

pub struct Graph<'f, A> {
    pub gates: Vec<Gate<'f, A>>,
    pub root: usize,
    pub(super) origins: Vec<Origin<'f, A>>,
    pub(super) wordings: Vec<Wording<'f, A>>,
    /// By gate.
    conditions: FxHashMap<usize, &'f Condition>,
    /// The gate of each instance.
    instances: FxHashMap<usize, usize>,
    /// The bodies of instances that no gate stands for yet.
    spare: FxHashMap<usize, &'f Formula<A>>,
    /// Bodies with the gates that are about to get them.
    due: Vec<(usize, &'f Formula<A>)>,
    /// For each family, the variables around its binder.
    scopes: FxHashMap<usize, Scope<'f>>,
}

/// Variables with their gates, the innermost last.
type Scope<'f> = Vec<(&'f str, usize)>;

/// Gates 0 and 1 are the empty disjunction and the empty conjunction.
fn constant(value: bool) -> usize {
    usize::from(value)
}

/// The modality whose paths are being spelled out.
#[derive(Clone, Copy)]
struct Modality {
    is_diamond: bool,
    positive: bool,
    /// That of its stars.
    priority: usize,
}

/// What comes after some paths.
#[derive(Clone, Copy)]
struct Continuation {
    gate: usize,
    wording: usize,
}

impl<'f, A> Graph<'f, A> {
    pub fn of(formula: &'f Formula<A>) -> Graph<'f, A> {
        let (gates, origins, wordings, conditions) = Default::default();
        let (instances, spare, due, scopes) = Default::default();
        let mut graph =
            Graph { gates, root: 0, origins, wordings, conditions, instances, spare, due, scopes };
        for value in [false, true] {
            let wording = graph.word(Wording::Constant(value));
            let gate = Gate::Junction { any: !value, parts: Vec::new() };
            graph.add(gate, Origin { wording, positive: true, stretch: None });
        }
        graph.root = graph.formula(formula, true, &mut Vec::new()).gate;
        graph
    }

    /// Gives an instance its body: now, or as soon as another body mentions it.
    pub fn define(&mut self, number: usize, body: &'f Formula<A>) {
        match self.instances.get(&number) {
            Some(&gate) => self.due.push((gate, body)),
            None => _ = self.spare.insert(number, body),
        }
        while let Some((gate, body)) = self.due.pop() {
            self.fill(gate, body);
        }
    }

    fn fill(&mut self, gate: usize, body: &'f Formula<A>) {
        let Gate::Open(instance) = self.gates[gate] else { return };
        let (positive, mut scope) = (self.is_positive(gate), self.scopes[&instance.family].clone());
        let priority = self.priority_in(&scope, instance.is_least == positive);
        let (variable, family) = (Some(instance.name.as_str()), Some(instance.family));
        self.gates[gate] = Gate::Fixpoint { priority, body: 0, variable, family };
        // For its priority alone: no `Var` names an instance.
        scope.push(("", gate));
        let body = self.formula(body, positive, &mut scope).gate;
        self.gates[gate] = Gate::Fixpoint { priority, body, variable, family };
    }

    /// Of the fixpoints on a cycle, the one with the lowest rank decides who wins.
    pub fn rank(&self, fixpoint: usize) -> (Option<usize>, usize) {
        (self.gates[fixpoint].priority(), fixpoint)
    }

    /// The condition on data that a gate stands for.
    pub fn condition(&self, gate: usize) -> Option<&'f Condition> {
        self.conditions.get(&gate).copied()
    }

    /// Whether they are one gate, or instances of one fixpoint with data.
    pub fn is_same_fixpoint(&self, one: usize, other: usize) -> bool {
        let family = self.gates[one].family();
        one == other || family.is_some() && self.gates[other].family() == family
    }

    /// Whether the gate says what its text says, and not the opposite.
    pub fn is_positive(&self, gate: usize) -> bool {
        self.origins[gate].positive
    }

    /// Whether no fixpoint lies behind the gate, so that it looks a fixed number of steps ahead.
    pub fn is_bounded(&self, gate: usize) -> bool {
        let mut behind = Frontier::<usize>::new([gate]);
        while let Some((_, gate)) = behind.visit() {
            behind.extend(self.gates[gate].children().iter().copied());
        }
        behind.items().all(|&it| !matches!(self.gates[it], Gate::Fixpoint { .. } | Gate::Open(_)))
    }

    /// The paths of the modality that begins at this gate, and the gate at their end.
    pub fn stretch(&self, gate: usize) -> Option<(&'f Regular<A>, usize)> {
        self.origins[gate].stretch
    }

    /// The piece of the formula that a gate stands for.
    pub fn text(&self, gate: usize, action: &dyn Fn(&A) -> String) -> String {
        let mut pieces = Vec::new();
        let mut brackets = None;
        let mut wording = self.origins[gate].wording;
        let body = loop {
            match self.wordings[wording] {
                Wording::Constant(value) => return value.to_string(),
                Wording::Whole(body) => break body,
                Wording::Rest { paths, is_diamond, then } => {
                    pieces.push(paths);
                    brackets = Some(is_diamond);
                    wording = then;
                }
            }
        };
        match brackets {
            Some(true) => body.text_after(['<', '>'], &pieces, action),
            Some(false) => body.text_after(['[', ']'], &pieces, action),
            None => body.text(action),
        }
    }

    fn word(&mut self, wording: Wording<'f, A>) -> usize {
        self.wordings.push(wording);
        self.wordings.len() - 1
    }

    fn add(&mut self, gate: Gate<'f, A>, origin: Origin<'f, A>) -> usize {
        self.gates.push(gate);
        self.origins.push(origin);
        self.gates.len() - 1
    }

    fn junction(&mut self, any: bool, mut parts: Vec<usize>, origin: Origin<'f, A>) -> usize {
        let is_constant = |part: usize, value: bool| {
            self.gates[part].is_constant() && !self.gates[part].follows_one(value)
        };
        parts.retain(|&part| !is_constant(part, !any));
        match parts[..] {
            [] => constant(!any),
            [only] => only,
            _ if let Some(&part) = parts.iter().find(|&&part| is_constant(part, any)) => part,
            _ => self.add(Gate::Junction { any, parts }, origin),
        }
    }

    /// That of a fixpoint right inside these.
    fn priority_in(&self, scope: &Scope, least: bool) -> usize {
        let outer = scope.last().and_then(|&(_, gate)| self.gates[gate].priority()).unwrap_or(0);
        outer + usize::from((outer % 2 == 1) != least)
    }

    fn fixpoint(
        &mut self,
        priority: usize,
        variable: Option<&'f str>,
        origin: Origin<'f, A>,
        body: impl FnOnce(&mut Self, usize) -> usize,
    ) -> usize {
        let with_body = |body: usize| Gate::Fixpoint { priority, body, variable, family: None };
        let binder = self.add(with_body(0), origin);
        self.gates[binder] = with_body(body(self, binder));
        binder
    }

    fn formula(
        &mut self,
        formula: &'f Formula<A>,
        positive: bool,
        scope: &mut Scope<'f>,
    ) -> Continuation {
        let is_some = matches!(formula, Formula::Or(_) | Formula::Diamond(..) | Formula::Mu(..));
        let any = positive == is_some;
        let wording = self.word(Wording::Whole(formula));
        let origin = Origin { wording, positive, stretch: None };
        let gate = deeper(|| match formula {
            Formula::True => constant(positive),
            Formula::False => constant(!positive),
            Formula::Done => self.add(Gate::Done(positive), origin),
            Formula::Not(body) => self.formula(body, !positive, scope).gate,
            Formula::And(parts) | Formula::Or(parts) => {
                let parts = parts.iter().map(|it| self.formula(it, positive, scope).gate).collect();
                self.junction(any, parts, origin)
            }
            Formula::Diamond(paths, body) | Formula::Box(paths, body) => {
                let next = self.formula(body, positive, scope);
                let priority = self.priority_in(scope, any);
                self.paths(paths, Modality { is_diamond: is_some, positive, priority }, next).gate
            }
            Formula::Mu(name, body) | Formula::Nu(name, body) => {
                self.fixpoint(self.priority_in(scope, any), Some(name), origin, |graph, binder| {
                    scope.push((name, binder));
                    let body = graph.formula(body, positive, scope);
                    scope.pop();
                    body.gate
                })
            }
            Formula::Var(name) => {
                scope.iter().rfind(|bound| bound.0 == name).expect("every variable is bound").1
            }
            Formula::Condition(condition) => {
                let any = condition.holds != positive;
                self.conditions.insert(self.gates.len(), condition);
                self.add(Gate::Junction { any, parts: Vec::new() }, origin)
            }
            Formula::Instance(instance) => match self.instances.get(&instance.number) {
                Some(&gate) => gate,
                None => {
                    self.instances.insert(instance.number, self.gates.len());
                    let body = self.spare.remove(&instance.number);
                    self.due.extend(body.map(|body| (self.gates.len(), body)));
                    self.scopes.entry(instance.family).or_insert_with(|| scope.clone());
                    self.add(Gate::Open(instance), origin)
                }
            },
            Formula::Shown(_, body) => {
                let older = self.gates.len();
                let gate = self.formula(body, positive, scope).gate;
                if gate >= older && self.is_positive(gate) == positive {
                    self.retitle(gate, wording);
                }
                gate
            }
        });
        Continuation { gate, wording }
    }

    /// The junction of a `*` is the same formula as its fixpoint, and so has the same title.
    fn retitle(&mut self, gate: usize, wording: usize) {
        let old = self.origins[gate].wording;
        let body = self.gates[gate].sign().map(|_| self.gates[gate].children()[0]);
        for gate in [Some(gate), body].into_iter().flatten() {
            let origin = &mut self.origins[gate];
            if origin.wording == old {
                origin.wording = wording;
            }
        }
    }

    fn paths(
        &mut self,
        paths: &'f Regular<A>,
        modality: Modality,
        next: Continuation,
    ) -> Continuation {
        let Modality { is_diamond, positive, priority } = modality;
        let any = is_diamond == positive;
        let wording = self.word(Wording::Rest { paths, is_diamond, then: next.wording });
        let origin = || Origin { wording, positive, stretch: Some((paths, next.gate)) };
        let gate = deeper(|| match paths {
            // `<R>false` and `[R]true` need no look at the system.
            _ if next.gate == constant(!any) => next.gate,
            Regular::Step(action) => {
                self.add(Gate::Step { any, action, next: next.gate }, origin())
            }
            Regular::Sequence(parts) => {
                parts.iter().rfold(next, |next, part| self.paths(part, modality, next)).gate
            }
            Regular::Choice(parts) => {
                let parts = parts.iter().map(|it| self.paths(it, modality, next).gate).collect();
                self.junction(any, parts, origin())
            }
            Regular::Optional(body) => {
                let once = self.paths(body, modality, next);
                self.junction(any, vec![next.gate, once.gate], origin())
            }
            Regular::Star(_) if next.gate == constant(any) => next.gate,
            Regular::Star(body) => self.fixpoint(priority, None, origin(), |graph, gate| {
                let again = graph.paths(body, modality, Continuation { gate, wording });
                graph.junction(any, vec![next.gate, again.gate], origin())
            }),
        });
        Continuation { gate, wording }
    }
}
