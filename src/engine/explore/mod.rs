//! From a state to its transition system, breadth first, under the budget. What was explored is kept.

mod addresses;
mod choices;
pub mod compositional;
mod constructions;
mod deepening;
mod filters;
pub mod infinite;
mod network;
mod on_demand;
mod outlines;
mod product;
mod sequential;
mod shallow;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::semantics::TOO_MANY_TRANSITIONS;
use crate::base::budget::{Budget, Limit};
use crate::engine::print;
use crate::engine::process::{Node, Step, SystemId, Term};
use crate::engine::{Explorer, Model};
use crate::language::syntax::{Diagnostic, Fault, Outcome};
use crate::systems::equivalence::Relation;
use crate::systems::lts::{Edge, Label, Lts, State};
use compositional::Ways;
use deepening::Attempt;
pub use deepening::Deepening;
pub use on_demand::OnDemand;

use product::Product;
use sequential::Sequential;
pub use shallow::{SHALLOW, shallow_limit, shallowly, with_room};

/// A search looks at this many states before it looks at more.
const STAGES: [usize; 4] = [1_000, 16_000, 256_000, 4_000_000];
const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Default)]
pub struct Cache {
    choices: choices::Choices,
    explorations: Explorations,
    /// The roots for which plain exploration has had an answer before the shortcuts.
    won_plainly: FxHashSet<Vec<Term>>,
    reductions: compositional::Reductions,
    /// By network, congruence and state limit; the network itself if it could not be reduced.
    reduced: FxHashMap<(Term, Relation, usize), Term>,
    findings: infinite::Findings,
    ways: Ways,
    has_raced: bool,
}

#[derive(Default)]
struct Explorations(FxHashMap<Term, Rc<RefCell<Exploration>>>);

/// Each copy of an engine explores on its own.
impl Clone for Explorations {
    fn clone(&self) -> Explorations {
        Explorations(self.0.iter().map(|(&root, it)| (root, Rc::new(RefCell::clone(it)))).collect())
    }
}

impl Cache {
    pub fn begin_statement(&mut self, ways: Ways) {
        (self.ways, self.has_raced) = (ways, false);
    }

    pub fn forget_reductions(&mut self) {
        (self.reductions, self.reduced) = Default::default();
    }

    /// Those of this statement, and whether it has tried them side by side.
    pub fn ways(&self) -> (Ways, bool) {
        (self.ways, self.has_raced)
    }
}

/// A transition system, or as much of it as was explored.
#[derive(Clone)]
pub struct Space {
    pub root: Term,
    pub lts: Rc<Lts>,
    /// Why it is not complete.
    pub stop: Option<Limit>,
    explored_to: usize,
    exploration: Rc<RefCell<Exploration>>,
}

impl Space {
    /// Whether an earlier exploration has left more than one up to `cap` states would find.
    fn is_beyond(&self, cap: usize) -> bool {
        self.explored_to > cap && self.lts.state_count() > cap
    }

    /// Just what an exploration up to `cap` states would find.
    fn beginning(self, cap: usize) -> Space {
        if !self.is_beyond(cap) {
            return self;
        }
        let (lts, stop) = (Rc::new(self.lts.beginning(cap)), Some(Limit::States(cap)));
        Space { lts, stop, explored_to: cap, ..self }
    }
}

/// Copies share what was found, until one of them goes on.
#[derive(Clone)]
pub struct Exploration {
    lts: Rc<Lts>,
    states: Rc<States>,
    /// The highest cap that it has had to go on for.
    explored_to: usize,
}

#[derive(Clone)]
enum States {
    Sequential(Sequential),
    /// A system that is a finished graph already.
    Graph(SystemId),
    /// The system's states in our order, and our number for each of its states.
    System(SystemId, Vec<State>, Vec<u32>),
    Product(Box<Product>),
}

/// Whether an exploration may take a term apart.
#[derive(Clone, Copy, PartialEq)]
enum Approach {
    ByParts,
    AsOneTerm,
}

/// Why exploration ended early.
enum Halt {
    Fault(Fault),
    /// The product of the components would not be exactly what the rules give.
    NeedsPlainRules,
}

impl Halt {
    fn limit(&self) -> Option<Limit> {
        if let Halt::Fault(fault) = self { fault.limit() } else { None }
    }
}

impl<T: Into<Fault>> From<T> for Halt {
    fn from(fault: T) -> Halt {
        Halt::Fault(fault.into())
    }
}

/// The next state to give its edges, unless all have theirs or there are more than `cap`.
#[inline]
fn next_state(lts: &Lts, cap: usize, budget: &Budget) -> Result<Option<State>, Limit> {
    let explored = lts.explored_count();
    if explored % 4096 == 4095 {
        budget.report("states explored", explored);
    }
    if lts.transition_count() > u32::MAX as usize / 16 * 15 {
        return Err(TOO_MANY_TRANSITIONS);
    }
    budget.tick()?;
    Ok((!lts.is_complete() && lts.state_count() <= cap).then(|| State::at(explored)))
}

impl Exploration {
    fn new(explorer: &mut Explorer, root: Term, approach: Approach) -> Exploration {
        let mut lts = Lts::default();
        if explorer.is_final(root) {
            lts.set_final(State::INITIAL);
        }
        let states = match explorer.terms.node(root) {
            Node::At(id, State::INITIAL)
                if let Model::Graph(lts, _) = &explorer.system(id).model =>
            {
                return Exploration {
                    lts: lts.clone(),
                    states: Rc::new(States::Graph(id)),
                    explored_to: 0,
                };
            }
            Node::At(id, state) => {
                let mut numbers = vec![UNSEEN; state.index() + 1];
                numbers[state.index()] = 0;
                States::System(id, vec![state], numbers)
            }
            _ if approach == Approach::AsOneTerm => {
                States::Sequential(Sequential::new(explorer, root))
            }
            _ if let Some(product) = Product::of(explorer, root) => {
                States::Product(Box::new(product))
            }
            _ => States::Sequential(Sequential::inside(explorer, root)),
        };
        Exploration { lts: Rc::new(lts), states: Rc::new(states), explored_to: 0 }
    }

    fn advance(&mut self, explorer: &mut Explorer, cap: usize) -> Result<(), Halt> {
        if self.lts.is_complete() || self.lts.state_count() > cap {
            return Ok(());
        }
        self.explored_to = cap;
        let lts = Rc::make_mut(&mut self.lts);
        match Rc::make_mut(&mut self.states) {
            States::Graph(_) => {}
            States::Product(product) => product.advance(explorer, lts, cap)?,
            States::Sequential(states) => states.advance(explorer, lts, cap)?,
            States::System(id, order, numbers) => {
                let system = explorer.system(*id).clone();
                let mut edges = Vec::new();
                while let Some(state) = next_state(lts, cap, &explorer.budget)? {
                    explorer.semantics().fill_edges(&system, order[state.index()], &mut edges)?;
                    for Edge { target, .. } in &mut edges {
                        if numbers.len() <= target.index() {
                            numbers.resize(target.index() + 1, UNSEEN);
                        }
                        if numbers[target.index()] == UNSEEN {
                            numbers[target.index()] = order.len() as u32;
                            if system.is_final(*target) {
                                lts.set_final(State::at(order.len()));
                            }
                            order.push(*target);
                        }
                        *target = State(numbers[target.index()]);
                    }
                    lts.push_state(&edges);
                }
            }
        }
        Ok(())
    }
}

impl Explorer<'_> {
    /// Stops once there are more than `cap` states; more may be there from an earlier exploration.
    pub fn explore(&mut self, root: Term, cap: usize) -> Outcome<Space> {
        let space = self.explored(root, cap)?;
        // A look at the first states must not pay for all that an earlier question explored.
        let is_far_ahead = space.stop.is_some() && space.lts.state_count() / 2 > cap;
        Ok(if is_far_ahead { space.beginning(cap) } else { space })
    }

    /// All that is known, once that is everything or more than `cap` states.
    fn explored(&mut self, root: Term, cap: usize) -> Outcome<Space> {
        let (root, cap) = (self.semantics().normal(root)?, cap.min(self.budget.max_states));
        let mut exploration = match self.exploration.explorations.0.get(&root) {
            Some(exploration) => exploration.clone(),
            None => self.start_exploring(root, Approach::ByParts),
        };
        loop {
            let Ok(mut working) = exploration.try_borrow_mut() else {
                return Diagnostic::new(format!("`{}` needs the whole of itself", print::term(self, root)))
                    .note("recursion cannot pass through a claim or an operator on whole systems, such as `minimize`")
                    .fail();
            };
            let (outcome, lts) = (working.advance(self, cap), working.lts.clone());
            let explored_to = working.explored_to;
            drop(working);
            let stop = match outcome {
                Ok(()) => (!lts.is_complete()).then_some(Limit::States(cap)),
                Err(Halt::NeedsPlainRules) => {
                    exploration = self.start_exploring(root, Approach::AsOneTerm);
                    continue;
                }
                Err(Halt::Fault(fault)) => {
                    // It may have stopped halfway through a state, so it is never resumed.
                    self.exploration.explorations.0.remove(&root);
                    Some(fault.limit().ok_or(fault)?)
                }
            };
            return Ok(Space { root, lts, stop, explored_to, exploration });
        }
    }

    fn start_exploring(&mut self, root: Term, approach: Approach) -> Rc<RefCell<Exploration>> {
        let exploration = Rc::new(RefCell::new(Exploration::new(self, root, approach)));
        self.exploration.explorations.0.insert(root, exploration.clone());
        exploration
    }

    /// The complete system; a limit is a fault.
    pub fn whole(&mut self, root: Term) -> Outcome<Space> {
        if !self.is_small_network(root)? && self.endless(root)?.is_some() {
            return Err(Limit::Infinite.into());
        }
        let space = self.explore(root, usize::MAX)?;
        space.stop.map_or(Ok(space), |limit| Err(limit.into()))
    }

    /// Whether exploration soon ends. A network is infinite only if a component is, and while those
    /// stay small, exploring costs about as little as looking for an argument that it is infinite.
    fn is_small_network(&mut self, root: Term) -> Outcome<bool> {
        let step = infinite::SMALL;
        for cap in (0..=compositional::SMALL.min(self.budget.max_states)).step_by(step) {
            let space = self.explored(root, cap)?;
            let is_cheap = matches!(&*space.exploration.borrow().states,
                States::Product(product) if product.largest_component() <= step);
            if !is_cheap || space.stop != Some(Limit::States(cap)) {
                return Ok(space.stop.is_none());
            }
        }
        Ok(false)
    }

    pub fn term_at(&mut self, space: &Space, state: State) -> Term {
        // The exploration is busy only in a definition that needs itself, which ends in an error.
        let Ok(exploration) = space.exploration.try_borrow() else { return space.root };
        match &*exploration.states {
            States::Sequential(states) => states.term_at(self, state),
            States::Graph(id) => self.terms.make(Node::At(*id, state)),
            States::System(id, order, _) => self.terms.make(Node::At(*id, order[state.index()])),
            States::Product(product) => product.term_at(self, state),
        }
    }

    /// The space as a relation is to see it. A state in which `within` blocks all actions must not
    /// end a completed trace, so it gets a τ-loop.
    pub fn as_compared(&mut self, relation: Relation, space: &Space) -> Space {
        if relation != Relation::Completed
            || !matches!(self.terms.node(space.root), Node::Within(..))
        {
            return space.clone();
        }
        let mut lts = Lts::default();
        for state in space.lts.states().take(space.lts.explored_count()) {
            let term = self.term_at(space, state);
            let edges = space.lts.edges(state);
            let is_blocked =
                edges.is_empty() && matches!(self.terms.node(term), Node::Within(0, _));
            let idling = [Edge { label: Label::TAU, target: state }];
            lts.push_state(if is_blocked { &idling } else { edges });
        }
        space.lts.finals().for_each(|state| lts.set_final(state));
        Space { lts: Rc::new(lts), ..space.clone() }
    }

    pub fn step_at(&mut self, space: &Space, edge: Edge) -> Step {
        Step { label: edge.label, target: self.term_at(space, edge.target) }
    }
}
