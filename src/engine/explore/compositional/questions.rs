//! Which ways a question about a network takes. None is best for all networks, so after a plain look
//! at the first states each shortcut gets a quick try, and then a thorough one.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::lifting::{End, Event};
use super::parts::Parts;
use super::reduction::{Original, Reduction, Run};
use super::stages::{self, Order, Plan};
use super::stubborn::{self, Sought};
use super::{COMPONENT_STATES, FIRST_LOOK, Pace, SMALL, unless_halted};
use crate::base::budget::Limit;
use crate::engine::Explorer;
use crate::engine::explore::network::Network;
use crate::engine::explore::on_demand::Search;
use crate::engine::explore::{Deepening, Halt, Space};
use crate::engine::print;
use crate::engine::process::{FxIndexSet, Term};
use crate::language::syntax::Outcome;
use crate::systems::equivalence::Relation;
use crate::systems::lts::{Goal, Label};

/// In a quick try, no component or stage may have more states.
const QUICK_STATES: usize = 30_000;
/// For each state that a try allows, all its stages may have so many transitions, and a search with
/// stubborn sets may look at so many components.
const QUICK_WORK: usize = 60;
const THOROUGH_WORK: usize = 8;
const STUBBORN_FACTOR: usize = 3;

/// A search among so few states goes by the rules, so that it tells of steps in their order.
const FEW_TERMS: usize = 1_000;

/// What one try of the shortcuts may spend.
pub struct Effort<'a, 'b> {
    pub(super) is_thorough: bool,
    pub pace: &'a mut Pace<'b>,
}

/// What a question can see of a network.
pub enum Interest<'a> {
    /// Deadlock, termination and the actions that this accepts. The others count as τ.
    Actions(&'a mut dyn FnMut(&mut Explorer, Label) -> bool),
    /// Only whether it can take silent steps for ever.
    Divergence,
    /// How much of this trace it can do. With [`Goal::FinalState`], also whether it can terminate
    /// after all of it; with [`Goal::AllStates`], which actions can come next.
    Trace(&'a [Label], Goal),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Question {
    root: Term,
    /// Sorted; only for [`Interest::Actions`].
    visible: Option<Vec<Label>>,
    trace: Option<(Vec<Label>, Goal)>,
    max_states: usize,
}

/// `None` where the stages grew too large.
pub type Reductions = FxHashMap<Question, Option<Rc<Reduction>>>;

/// What a search with stubborn sets has settled.
pub struct Hunt {
    original: Original,
    events: Option<Vec<Event>>,
}

impl Hunt {
    pub fn has_found(&self) -> bool {
        self.events.is_some()
    }

    /// A shortest path to what was found, if the transition rules confirm it.
    pub fn run(&self, explorer: &mut Explorer, end: End) -> Outcome<Option<Run>> {
        self.events.as_ref().map_or(Ok(None), |events| self.original.confirm(explorer, events, end))
    }
}

impl Explorer<'_> {
    /// Like [`Explorer::deepen`], but of a large network `otherwise` is asked too.
    pub fn ask_network<T>(
        &mut self,
        root: Term,
        mut plainly: impl FnMut(&mut Explorer, &Space) -> Outcome<Option<T>>,
        otherwise: impl FnMut(&mut Explorer, &mut Effort) -> Outcome<Option<T>>,
    ) -> Outcome<Deepening<T>> {
        let mut attempt = |explorer: &mut Explorer, [space]: &[Space; 1]| plainly(explorer, space);
        let root = self.semantics().normal(root)?;
        if !self.has_parts(root) || self.budget.max_states <= SMALL {
            return self.deepen([root], attempt);
        }
        let is_open = |search: &Deepening<T>| matches!(search.answer, Err(Limit::States(_)));
        let mut search = self.deepen_between(0, FIRST_LOOK, [root], &mut attempt)?;
        if is_open(&search) && !self.is_spreading(root, FIRST_LOOK)? {
            search = self.deepen_between(FIRST_LOOK, SMALL, [root], &mut attempt)?;
        }
        if !is_open(&search) {
            return Ok(search);
        }
        self.race([root], search, &mut attempt, |it, pace| {
            it.quickly_then_thoroughly(pace, otherwise)
        })
    }

    /// Like [`Explorer::ask_network`], for a question about traces. The plain way to those visits only
    /// the states that the traces lead to.
    pub fn ask_on_demand<'a, T>(
        &mut self,
        root: Term,
        plainly: &'a mut Search<'a, T>,
        otherwise: impl FnMut(&mut Explorer, &mut Effort) -> Outcome<Option<T>>,
    ) -> Outcome<T> {
        let mut budget = self.budget.clone();
        if !self.has_parts(root) || budget.max_states <= SMALL {
            return self.search_terms(root, plainly, &budget);
        }
        budget.max_states = FEW_TERMS;
        match self.search_terms(root, plainly, &budget) {
            Err(fault) if fault.limit() == Some(Limit::States(FEW_TERMS)) => {}
            answer => return answer,
        }
        self.note(print::Event::RacedOnTraces);
        self.race_on_demand(root, FIRST_LOOK, plainly, |explorer, pace| {
            explorer.quickly_then_thoroughly(pace, otherwise)
        })
    }

    fn quickly_then_thoroughly<T>(
        &mut self,
        pace: &mut Pace,
        mut shortcuts: impl FnMut(&mut Explorer, &mut Effort) -> Outcome<Option<T>>,
    ) -> Outcome<Option<T>> {
        if let Some(answer) = shortcuts(self, &mut Effort { is_thorough: false, pace })? {
            return Ok(Some(answer));
        }
        self.note(print::Event::Raced);
        shortcuts(self, &mut Effort { is_thorough: true, pace })
    }

    /// Like [`Explorer::deepen`], but a large network is reduced, and `in_parts` is asked of that.
    pub fn ask_in_parts<T>(
        &mut self,
        root: Term,
        mut interest: Interest,
        plainly: impl FnMut(&mut Explorer, &Space) -> Outcome<Option<T>>,
        mut in_parts: impl FnMut(&mut Explorer, &Rc<Reduction>) -> Outcome<Option<T>>,
    ) -> Outcome<Deepening<T>> {
        self.ask_network(root, plainly, |explorer, effort| {
            match explorer.reduction(root, &mut interest, effort)? {
                Some(reduction) => in_parts(explorer, &reduction),
                None => Ok(None),
            }
        })
    }

    /// How many states a component or stage may have, and how many transitions all stages.
    fn allowance(&self, effort: &Effort) -> (usize, usize) {
        let (states, work) = match effort.is_thorough {
            false => (QUICK_STATES, QUICK_WORK),
            true => (self.budget.max_states, THOROUGH_WORK),
        };
        (states, states.saturating_mul(work))
    }

    fn take_apart(
        &mut self,
        root: Term,
        interest: &mut Interest,
        max_states: usize,
        pace: &mut Pace,
    ) -> Result<(Original, Parts), Halt> {
        let root = self.semantics().normal(root)?;
        let mut network = Network::of(self, root).ok_or(Halt::NeedsPlainRules)?;
        let mut parts = Parts::of(self, &mut network, max_states.min(COMPONENT_STATES), pace)?;
        let mut visible = FxIndexSet::default();
        match interest {
            Interest::Actions(is_visible) => {
                visible
                    .extend(parts.results().into_iter().filter(|&label| is_visible(self, label)));
                visible.sort_unstable();
                parts.hide_all_but(&visible);
            }
            Interest::Divergence => parts = parts.watching_divergence().unwrap_or_default(),
            Interest::Trace(trace, goal) => {
                parts.observe(trace, *goal);
                visible = parts.results();
            }
        }
        Ok((Original { root, network, visible }, parts))
    }

    /// `None` if this effort does not settle it.
    pub fn hunt(
        &mut self,
        root: Term,
        sought: Sought,
        interest: &mut Interest,
        effort: &mut Effort,
    ) -> Outcome<Option<Hunt>> {
        let (max_states, max_work) = self.allowance(effort);
        let taken_apart = self.take_apart(root, interest, max_states, effort.pace);
        unless_halted(taken_apart.and_then(|(original, parts)| {
            let (max_effort, budget) =
                (max_work.saturating_mul(STUBBORN_FACTOR), self.budget.clone());
            let pay = &mut |work| effort.pace.pay(self, work);
            let events = stubborn::search(&parts, sought, max_effort, &budget, pay)?;
            Ok(Hunt { original, events })
        }))
    }

    /// `None` if this effort is not enough.
    pub fn reduction(
        &mut self,
        root: Term,
        interest: &mut Interest,
        effort: &mut Effort,
    ) -> Outcome<Option<Rc<Reduction>>> {
        let (max_states, max_transitions) = self.allowance(effort);
        let Some((original, parts)) =
            unless_halted(self.take_apart(root, interest, max_states, effort.pace))?
        else {
            return Ok(None);
        };
        let sees_actions = matches!(interest, Interest::Actions(_));
        let visible = sees_actions.then(|| original.visible.iter().copied().collect());
        let (trace, congruence) = match interest {
            Interest::Trace(trace, goal) => (Some((trace.to_vec(), *goal)), Relation::Trace),
            _ => (None, Relation::DivBranching),
        };
        let question = Question { root: original.root, visible, trace, max_states };
        if let Some(known) = self.exploration.reductions.get(&question) {
            return Ok(known.clone());
        }
        let mut budget = self.budget.clone();
        budget.max_states = max_states;
        let mut reduce = |order: Order| {
            let plan = Plan { congruence, order, max_transitions };
            stages::reduce(parts.clone(), plan, &budget, &mut |work| effort.pace.pay(self, work))
        };
        // Data that flow down a line of components matter only when seen from its beginning.
        let is_too_large = |halt: &Halt| matches!(halt.limit(), Some(Limit::States(_)));
        let staged = match reduce(Order::FromFirst) {
            Err(halt) if is_too_large(&halt) && !effort.is_thorough => reduce(Order::FromLast),
            staged => staged,
        };
        let reduction = match staged {
            Ok(staged) => Some(Rc::new(Reduction { original, staged })),
            Err(halt) if is_too_large(&halt) => None,
            Err(halt) => return unless_halted(Err(halt)),
        };
        self.exploration.reductions.insert(question, reduction.clone());
        Ok(reduction)
    }
}
