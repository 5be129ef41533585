//! From a path of a reduced network to the moves of its components.
//!
//! A stage merged the states that silent steps lead through without a change. So, going back through
//! the stages, each step is preceded by the silent steps that bring it about.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::stages::Stage;
use crate::base::budget::{Budget, Limit};
use crate::systems::equivalence::refine::{self, Bisimulation};
use crate::systems::equivalence::{Explored, on_silent_cycles};
use crate::systems::lts::{Edge, Goal, Label, Lts, Pair, Pursuit, State, Trail, end_of};

const MAX_STEPS: usize = 100_000;
const TOO_LONG: Limit = Limit::Fixed { max: MAX_STEPS, unit: "steps in a path through a network" };

/// What the end of a path shows, and must show in the network too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    Anywhere,
    /// No silent or hidden step is possible.
    Stable,
    Terminated,
    /// The steps from this one on are a cycle.
    Loop(usize),
}

/// A step of the network, while it is traced back.
#[derive(Clone, PartialEq, Eq)]
pub struct Event {
    /// Its label in the reduced network.
    pub label: Label,
    /// The part in it of what had been built at this stage.
    pub built: Option<Edge>,
    /// Where it takes the later components that have a part in it.
    pub moves: Vec<(usize, State)>,
}

const SILENT: Event = Event { label: Label::TAU, built: None, moves: Vec::new() };

impl Event {
    /// Divides a step of a product between the component and what had been built before it.
    fn divided(mut self, stage: &Stage, source: Pair, label: Label, target: Pair) -> Option<Event> {
        let mut found = None;
        stage.steps(source, |step| {
            if step.label == label && step.target(source) == target {
                found.get_or_insert(step);
            }
        });
        let step = found?;
        self.built = step.built;
        self.moves.extend(step.own.map(|state| (stage.leaf, state)));
        Some(self)
    }
}

/// Takes events through a stage that reduced by divergence-preserving branching bisimilarity.
/// `None` if they are no path there.
pub fn lift(
    stage: &Stage,
    events: Vec<Event>,
    end: End,
    budget: &Budget,
) -> Result<Option<(Vec<Event>, End)>, Limit> {
    let (product, pairs) = stage.product(budget, |_| Ok::<(), Limit>(()))?;
    let class_of = refine::partition(&product, Bisimulation::DivBranching, budget)?.class_of;
    let numbers: FxHashMap<Pair, usize> = pairs.iter().copied().zip(0..).collect();
    let mut images = vec![State::INITIAL; stage.representatives.len()];
    for (image, pair) in stage.representatives.iter().enumerate() {
        images[class_of[numbers[pair]] as usize] = State::at(image);
    }
    let mut lifter = Lifter {
        stage,
        image_of: class_of.iter().map(|&class| images[class as usize]).collect(),
        on_cycle: on_silent_cycles(&product),
        product: &product,
        pairs,
        budget,
        events: Vec::new(),
        states: vec![State::INITIAL],
    };
    match lifter.run(&events, end) {
        Ok(end) => Ok(Some((lifter.events, end))),
        Err(Stop::NoPath) => Ok(None),
        Err(Stop::Limit(limit)) => Err(limit),
    }
}

/// The same for a stage that has kept only traces: any path with the trace of the events will do.
pub fn lift_trace(
    stage: &Stage,
    mut events: Vec<Event>,
    end: End,
    budget: &Budget,
) -> Result<Option<(Vec<Event>, End)>, Limit> {
    let (product, pairs) = stage.product(budget, |_| Ok::<(), Limit>(()))?;
    events.retain(|event| event.built.is_none_or(|edge| !edge.label.is_tau()));
    let trace = Vec::from_iter(events.iter().filter_map(|event| Some(event.built?.label)));
    let goal = if end == End::Terminated { Goal::FinalState } else { Goal::AnyState };
    let pursuit = Pursuit::of(Explored(&product), State::INITIAL, &trace, goal, budget)?;
    let Some(path) = pursuit.path() else { return Ok(None) };
    let (mut events, mut lifted) = (events.into_iter().peekable(), Vec::new());
    let mut source = pairs[0];
    for Edge { label, target } in path {
        lifted.extend(std::iter::from_fn(|| events.next_if(|event| event.built.is_none())));
        let event = if label.is_tau() { Some(SILENT) } else { events.next() };
        let target = pairs[target.index()];
        let Some(event) = event.and_then(|it| it.divided(stage, source, label, target)) else {
            return Ok(None);
        };
        lifted.push(event);
        source = target;
    }
    lifted.extend(events);
    Ok(Some((lifted, end)))
}

enum Stop {
    NoPath,
    Limit(Limit),
}

struct Lifter<'a> {
    stage: &'a Stage,
    product: &'a Lts,
    pairs: Vec<Pair>,
    /// The state that each has become by minimising.
    image_of: Vec<State>,
    on_cycle: FixedBitSet,
    budget: &'a Budget,
    events: Vec<Event>,
    /// Before each event, and after the last.
    states: Vec<State>,
}

impl Lifter<'_> {
    fn state(&self) -> State {
        self.states[self.events.len()]
    }

    fn run(&mut self, events: &[Event], end: End) -> Result<End, Stop> {
        let product = self.product;
        let (stem, cycle) =
            events.split_at(if let End::Loop(start) = end { start } else { events.len() });
        stem.iter().try_for_each(|event| self.follow(event))?;
        match end {
            End::Anywhere => {}
            End::Stable => {
                self.drift(|state| product.edges(state).iter().all(|edge| !edge.label.is_tau()))?
            }
            End::Terminated => self.drift(|state| product.is_final(state))?,
            End::Loop(_) => return self.go_round(cycle).map(End::Loop),
        }
        Ok(end)
    }

    /// Repeats a cycle until it is one here too, and gives its start.
    fn go_round(&mut self, cycle: &[Event]) -> Result<usize, Stop> {
        let stem = self.events.len();
        let mut starts = FxHashMap::default();
        while !starts.contains_key(&self.state()) {
            starts.insert(self.state(), self.events.len());
            cycle.iter().try_for_each(|event| self.follow(event))?;
        }
        let mut start = starts[&self.state()];
        // What comes before the cycle may be its own end.
        while start > stem
            && self.events.last() == Some(&self.events[start - 1])
            && self.states[self.events.len() - 1] == self.states[start - 1]
        {
            self.events.pop();
            self.states.pop();
            start -= 1;
        }
        Ok(start)
    }

    fn follow(&mut self, event: &Event) -> Result<(), Stop> {
        let Some(wanted) = event.built else { return self.record(event.clone(), self.state()) };
        if wanted.label.is_tau() && wanted.target == self.image_of[self.state().index()] {
            // A silent loop stands for a cycle within the class.
            self.walk(self.inert_path(|state| self.on_cycle.contains(state.index()))?)?;
            let closing = Edge { label: Label::TAU, target: self.state() };
            self.walk(self.inert_path(|state| self.product.edges(state).contains(&closing))?)?;
            return self.take(closing, event.clone());
        }
        let fitting = |state: State| {
            let fits = |edge: &&Edge| {
                edge.label == wanted.label && self.image_of[edge.target.index()] == wanted.target
            };
            self.product.edges(state).iter().find(fits).copied()
        };
        let path = self.inert_path(|state| fitting(state).is_some())?;
        let edge = fitting(end_of(self.state(), &path)).ok_or(Stop::NoPath)?;
        self.walk(path)?;
        self.take(edge, event.clone())
    }

    fn drift(&mut self, is_goal: impl Fn(State) -> bool) -> Result<(), Stop> {
        self.walk(self.inert_path(is_goal)?)
    }

    /// A shortest path of silent steps within the class.
    fn inert_path(&self, is_goal: impl Fn(State) -> bool) -> Result<Vec<Edge>, Stop> {
        let class = self.image_of[self.state().index()];
        let mut trail = Trail::new([self.state()]);
        while let Some((index, state)) = trail.visit() {
            self.budget.tick().map_err(Stop::Limit)?;
            if is_goal(state) {
                let path = trail.path_to(index).into_iter();
                return Ok(path.map(|(label, target)| Edge { label, target }).collect());
            }
            for edge in self.product.edges(state) {
                if edge.label.is_tau() && self.image_of[edge.target.index()] == class {
                    trail.reach(edge.label, edge.target);
                }
            }
        }
        Err(Stop::NoPath)
    }

    fn walk(&mut self, silent_path: Vec<Edge>) -> Result<(), Stop> {
        silent_path.into_iter().try_for_each(|edge| self.take(edge, SILENT))
    }

    fn take(&mut self, edge: Edge, event: Event) -> Result<(), Stop> {
        let [source, target] = [self.state(), edge.target].map(|state| self.pairs[state.index()]);
        let event = event.divided(self.stage, source, edge.label, target).ok_or(Stop::NoPath)?;
        self.record(event, edge.target)
    }

    fn record(&mut self, event: Event, target: State) -> Result<(), Stop> {
        self.events.push(event);
        self.states.push(target);
        if self.events.len() > MAX_STEPS { Err(Stop::Limit(TOO_LONG)) } else { Ok(()) }
    }
}
