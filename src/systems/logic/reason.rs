//! The reason for a verdict: the beginning of a winning strategy in the game of [`super::graph`].
//!
//! Where the winner picks, the reason shows the pick, and picks in a row make a run. Where the
//! loser picks, it shows every case, or some and the number of the others.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Evaluation, Gate, Graph, Hop, Place};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Edge, State, Trail};

/// How many reasons one reason is made of, at most.
const ROOM: usize = 10;
/// Up to so many cases are all shown; of more, one example, in so much room.
const FEW_CASES: usize = 4;
const ROOM_FOR_EXAMPLE: usize = 4;
/// The ends of the paths of a modality are counted until so many places have been seen.
const MAX_PLACES: usize = 50_000;

/// Why a place has the value of the verdict.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reason {
    /// The loser's steps from the reason above to this one.
    pub lead: Vec<Edge>,
    pub place: Place,
    pub ground: Ground,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ground {
    /// It is so in every state.
    Constant,
    /// The state has terminated, or has not.
    Termination,
    Run(Box<Run>),
    /// It is so for each part of a conjunction or disjunction.
    Parts(Cases),
    /// It is so at the end of each of the paths that begin at this gate; there may be none.
    Ends(Cases),
    /// The branch is back at this place.
    Cycle(Cycle),
    /// The place has its reason in an earlier branch.
    Above,
    /// There is no room to say more.
    Untold,
}

/// One or more steps that the winner picks.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Run {
    pub edges: Vec<Edge>,
    /// The reason at its end.
    pub then: Reason,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cases {
    pub shown: Vec<Reason>,
    /// `None` if there are too many to count.
    pub count: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cycle {
    pub steps: usize,
    /// The gate of the outermost fixpoint on it.
    pub fixpoint: usize,
}

pub fn reason<A>(
    graph: &Graph<A>,
    evaluation: &dyn Evaluation,
    start: State,
    verdict: bool,
    budget: &Budget,
) -> Result<Reason, Limit> {
    let (binders, told) = (Branch::default(), FxHashSet::default());
    let mut teller = Teller { graph, evaluation, verdict, budget, binders, told, used: 0 };
    let root = Place { gate: graph.root, state: start };
    // Any finite beginning that keeps the verdict is sound, so it may as well be the shortest.
    let opening = teller.shortest_opening(root)?;
    let end = opening.last().map_or(root, |hop| hop.to);
    let edges = Vec::from_iter(opening.iter().filter_map(|hop| hop.edge()));
    let then = teller.reason(end, edges.len(), ROOM)?;
    Ok(then.after(root, edges))
}

impl Reason {
    /// The reason at `place`, from where the winner takes these steps to this one.
    fn after(self, place: Place, edges: Vec<Edge>) -> Reason {
        if edges.is_empty() {
            return self;
        }
        Reason { lead: Vec::new(), place, ground: Ground::Run(Box::new(Run { edges, then: self })) }
    }
}

/// The places of variables on the way from the root, each with the number of steps before it.
type Branch = indexmap::IndexMap<Place, usize, rustc_hash::FxBuildHasher>;

struct Teller<'a, A> {
    graph: &'a Graph<'a, A>,
    evaluation: &'a dyn Evaluation,
    verdict: bool,
    budget: &'a Budget,
    binders: Branch,
    told: FxHashSet<Place>,
    /// How many reasons have been given.
    used: usize,
}

impl<A> Teller<'_, A> {
    fn is_winners(&self, place: Place) -> bool {
        self.graph.gates[place.gate].follows_one(self.verdict)
    }

    /// The winner's hops to a place that is not the winner's, with the fewest actions; none if
    /// there is no such place.
    fn shortest_opening(&self, start: Place) -> Result<Vec<Hop>, Limit> {
        let mut parents = FxHashMap::<Place, (Hop, Place)>::default();
        let mut queue = VecDeque::from([(Hop { label: None, to: start }, start)]);
        while let Some((hop, parent)) = queue.pop_front() {
            self.budget.tick()?;
            let Entry::Vacant(entry) = parents.entry(hop.to) else { continue };
            entry.insert((hop, parent));
            if !self.is_winners(hop.to) {
                let line = std::iter::successors(Some((hop, parent)), |it| Some(parents[&it.1]));
                let mut hops = Vec::from_iter(line.map(|it| it.0).take_while(|it| it.to != start));
                hops.reverse();
                // Fixpoints at the end are left to the reason there, which may come back to them.
                while !hops.is_empty() {
                    let source = hops.iter().rev().nth(1).map_or(start, |hop| hop.to);
                    if self.graph.gates[source.gate].sign().is_none() {
                        break;
                    }
                    hops.pop();
                }
                return Ok(hops);
            }
            let hops = self.evaluation.hops(hop.to).into_iter();
            for next in hops.filter(|it| self.evaluation.value(it.to) == Some(self.verdict)) {
                match next.label {
                    Some(_) => queue.push_back((next, hop.to)),
                    None => queue.push_front((next, hop.to)),
                }
            }
        }
        Ok(Vec::new())
    }

    /// For a place that lies so many steps from the root, in at most `room` reasons.
    fn reason(&mut self, mut place: Place, depth: usize, room: usize) -> Result<Reason, Limit> {
        let outside = self.binders.len();
        let mut edges = Vec::new();
        let mut modality = None;
        let cycle = loop {
            self.budget.tick()?;
            let cycle = self.pass(place, depth + edges.len());
            if cycle.is_some() || !self.is_winners(place) {
                break cycle;
            }
            let hop = self.evaluation.choice(place).expect("the winner has a choice");
            if edges.is_empty() {
                modality = self.graph.stretch(place.gate).and(modality.or(Some(place)));
            }
            edges.extend(hop.edge());
            place = hop.to;
        };
        let own = 1 + usize::from(!edges.is_empty() && !self.graph.gates[place.gate].is_constant());
        self.used += own;
        let ground = match cycle {
            Some(cycle) => Ground::Cycle(cycle),
            None => self.ground(place, depth + edges.len(), room.saturating_sub(own))?,
        };
        self.binders.truncate(outside);
        let then = Reason { lead: Vec::new(), place, ground };
        Ok(match modality {
            Some(start) => then.after(start, edges),
            None => then,
        })
    }

    /// Notes the place of a variable, and tells if the branch has been there before.
    fn pass(&mut self, place: Place, depth: usize) -> Option<Cycle> {
        self.graph.gates[place.gate].variable()?;
        let Some((index, _, &earlier)) = self.binders.get_full(&place) else {
            self.binders.insert(place, depth);
            return None;
        };
        let gates = self.binders[index..].keys().map(|place| place.gate);
        let fixpoint = gates.min_by_key(|&gate| self.graph.rank(gate))?;
        Some(Cycle { steps: depth - earlier, fixpoint })
    }

    /// For a place that is not the winner's, with so much room for its cases.
    fn ground(&mut self, place: Place, depth: usize, room: usize) -> Result<Ground, Limit> {
        let stretch = self.graph.stretch(place.gate);
        let (mut cases, count) = match (&self.graph.gates[place.gate], stretch) {
            (Gate::Done(_), _) => return Ok(Ground::Termination),
            (gate, _) if gate.is_constant() => return Ok(Ground::Constant),
            _ if self.told.contains(&place) => return Ok(Ground::Above),
            (_, Some((_, exit))) => self.ends(place, exit)?,
            (_, None) => {
                let parts = self.evaluation.hops(place);
                (parts.iter().map(|hop| (Vec::new(), hop.to)).collect(), Some(parts.len()))
            }
        };
        let (wanted, room) = match count {
            Some(count @ ..=FEW_CASES) if count <= room => (count, room),
            _ => (cases.len().min(1), room.min(ROOM_FOR_EXAMPLE)),
        };
        if wanted > room || wanted == 0 && count != Some(0) {
            return Ok(Ground::Untold);
        }
        if wanted > 0 {
            self.told.insert(place);
        }
        if wanted < cases.len() {
            cases.sort_by_cached_key(|&(_, end)| self.is_vacuous(end));
        }
        let full = self.used + room;
        let mut shown = Vec::new();
        for (index, (lead, end)) in cases.into_iter().take(wanted).enumerate() {
            let room = full.saturating_sub(self.used + (wanted - index - 1));
            let reason = self.reason(end, depth + lead.len(), room)?;
            shown.push(Reason { lead, ..reason });
        }
        let cases = Cases { shown, count };
        Ok(if stretch.is_some() { Ground::Ends(cases) } else { Ground::Parts(cases) })
    }

    /// The first places at the gate `exit`, each with a short path to it, and how many there are.
    fn ends(&self, start: Place, exit: usize) -> Result<(Vec<Case>, Option<usize>), Limit> {
        let mut trail = Trail::new([start]);
        let mut ends = Vec::new();
        let mut is_whole = true;
        while let Some((index, place)) = trail.visit() {
            self.budget.tick()?;
            if place.gate == exit {
                ends.push(index);
            } else if trail.count() > MAX_PLACES {
                is_whole = false;
            } else {
                for hop in self.evaluation.hops(place) {
                    trail.reach(hop, hop.to);
                }
            }
        }
        let count = is_whole.then_some(ends.len());
        if ends.len() > FEW_CASES || !is_whole {
            ends.sort_by_cached_key(|&index| self.is_vacuous(trail[index]));
        }
        let case = |&index: &usize| {
            (trail.path_to(index).iter().filter_map(|(hop, _)| hop.edge()).collect(), trail[index])
        };
        Ok((ends.iter().take(FEW_CASES).map(case).collect(), count))
    }

    /// Whether the loser has no step there, which makes a poor example.
    fn is_vacuous(&self, place: Place) -> bool {
        matches!(self.graph.gates[place.gate], Gate::Step { .. })
            && self.evaluation.hops(place).is_empty()
    }
}

/// A place that the loser may pick, with the steps to it.
type Case = (Vec<Edge>, Place);
