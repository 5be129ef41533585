//! Evaluates a formula in the places that its game can reach, and no others. A fixpoint with data
//! needs that, since only the system says which of its instances matter.
//!
//! The game is a parity game, which Zielonka's algorithm solves.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Evaluation, Gate, Graph, Hop, Place};
use crate::base::budget::{Budget, Limit, deeper};
use crate::systems::lts::{Buckets, Frontier, Label, Lts, State};

const TOO_MANY_MOVES: Limit = Limit::Fixed { max: u32::MAX as usize, unit: "moves in a game" };
const NO_FIXPOINT: usize = usize::MAX;

/// The places found so far, by number. The first ones have their moves.
#[derive(Clone)]
pub struct Arena {
    places: Frontier<Place>,
    /// Those of place `p` are `moves[offsets[p]..offsets[p + 1]]`.
    offsets: Vec<u32>,
    /// Each with its action, if it is a step, and the place that it leads to.
    moves: Vec<(Label, u32)>,
    /// The places that hold by themselves: those of a `done` that is true.
    won: FixedBitSet,
    /// The places whose moves cannot be known: at the frontier, or of an instance without a body.
    open: FixedBitSet,
    /// How many of the places with moves are those of an instance.
    pairs: usize,
    fitting: FxHashMap<(usize, Label), bool>,
    /// Whether the body for the next place has been asked for.
    has_asked: bool,
}

/// Why [`Arena::grow`] has stopped.
#[derive(PartialEq)]
pub enum Pause {
    /// It goes on once the graph has the body of this instance, or cannot get it.
    Needs(usize),
    Full,
    Finished,
}

impl Arena {
    /// For a gate in the first `count` states, which get the first numbers.
    pub fn new(gate: usize, count: usize) -> Arena {
        Arena {
            places: Frontier::new((0..count).map(|state| Place { gate, state: State::at(state) })),
            offsets: vec![0],
            moves: Vec::new(),
            won: FixedBitSet::new(),
            open: FixedBitSet::new(),
            pairs: 0,
            fitting: FxHashMap::default(),
            has_asked: false,
        }
    }

    /// Breadth first, up to `most` pairs of a state and an instance.
    pub fn grow<A>(
        &mut self,
        graph: &Graph<A>,
        lts: &Lts,
        matches: &dyn Fn(&A, Label) -> bool,
        most: usize,
        budget: &Budget,
    ) -> Result<Pause, Limit> {
        while self.offsets.len() <= self.places.count() {
            budget.tick()?;
            let number = self.offsets.len() - 1;
            let Place { gate, state } = self.places[number];
            if graph.gates[gate].family().is_some() {
                if self.pairs >= most {
                    return Ok(Pause::Full);
                } else if let Gate::Open(instance) = graph.gates[gate]
                    && !std::mem::replace(&mut self.has_asked, true)
                {
                    return Ok(Pause::Needs(instance.number));
                }
                self.has_asked = false;
                self.pairs += 1;
            }
            let mut add = |label: Label, gate: usize, state: State| {
                self.moves.push((label, self.places.add(Place { gate, state }) as u32));
            };
            match graph.gates[gate] {
                Gate::Done(wanted) if lts.is_final(state) == wanted => {
                    self.won.grow_and_insert(number);
                }
                Gate::Step { action, next, .. } if lts.is_explored(state) => {
                    for edge in lts.edges(state) {
                        let known = self.fitting.entry((gate, edge.label));
                        if *known.or_insert_with(|| matches(action, edge.label)) {
                            add(edge.label, next, edge.target);
                        }
                    }
                }
                Gate::Step { .. } | Gate::Open(_) => self.open.grow_and_insert(number),
                ref other => other.children().iter().for_each(|&it| add(Label::TAU, it, state)),
            }
            self.offsets.push(u32::try_from(self.moves.len()).map_err(|_| TOO_MANY_MOVES)?);
        }
        Ok(Pause::Finished)
    }

    /// Whether all places have their moves.
    pub fn is_whole(&self) -> bool {
        self.offsets.len() > self.places.count() && self.open.is_clear()
    }

    fn moves(&self, place: usize) -> &[(Label, u32)] {
        match self.offsets.get(place..place + 2) {
            Some(&[start, end]) => &self.moves[start as usize..end as usize],
            _ => &[],
        }
    }

    /// A place whose moves are not known counts as `at_frontier`.
    pub fn solve<'a, A>(
        &'a self,
        graph: &'a Graph<A>,
        at_frontier: bool,
        budget: &'a Budget,
    ) -> Result<Winners<'a, A>, Limit> {
        let is_open = |place: usize| self.open.contains(place) || place + 1 >= self.offsets.len();
        Winners::of(self, graph, &|place| is_open(place).then_some(at_frontier), budget)
    }

    /// Of a whole arena that starts at a fixpoint: for each round, the first `count` states that it
    /// has, and whether the last of `most` rounds is the fixpoint. All instances advance together.
    pub fn approximants<A>(
        &self,
        graph: &Graph<A>,
        count: usize,
        most: usize,
        budget: &Budget,
    ) -> Result<(Vec<FixedBitSet>, bool), Limit> {
        let first = self.places[0].gate;
        let is_own = |place: usize| graph.is_same_fixpoint(first, self.places[place].gate);
        let own = Vec::from_iter((0..self.places.count()).filter(|&place| is_own(place)));
        let starts_full = graph.gates[first].sign() == Some(false);
        let mut assumed = FixedBitSet::from_iter(own.iter().copied().filter(|_| starts_full));
        let mut rounds = Vec::new();
        loop {
            rounds.push(assumed.ones().take_while(|&place| place < count).collect());
            let given = |place: usize| is_own(place).then(|| assumed.contains(place));
            let values = Winners::of(self, graph, &given, budget)?.values;
            let holds = |place: &usize| values[self.moves(*place)[0].1 as usize];
            let next = FixedBitSet::from_iter(own.iter().copied().filter(holds));
            let is_stable = next.ones().eq(assumed.ones());
            if is_stable || rounds.len() > most {
                return Ok((rounds, is_stable));
            }
            assumed = next;
        }
    }
}

/// Who wins at each place of an arena, and by which move.
pub struct Winners<'a, A> {
    arena: &'a Arena,
    graph: &'a Graph<'a, A>,
    /// For each place, those with a move to it.
    sources: Buckets<u32>,
    values: FixedBitSet,
    /// The place to move to, where the winner picks.
    choices: Vec<u32>,
    budget: &'a Budget,
}

impl<'a, A> Winners<'a, A> {
    /// `given` has the places whose value stands, whatever their moves.
    fn of(
        arena: &'a Arena,
        graph: &'a Graph<A>,
        given: &dyn Fn(usize) -> Option<bool>,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let count = arena.places.count();
        let sources = Buckets::new(count, || {
            let moving = (0..count).filter(|&place| given(place).is_none());
            moving.flat_map(|from| {
                arena.moves(from).iter().map(move |it| (it.1 as usize, from as u32))
            })
        });
        let values = FixedBitSet::with_capacity(count);
        let mut winners =
            Winners { arena, graph, sources, values, choices: vec![0; count], budget };
        let mut game = FixedBitSet::with_capacity(count);
        game.insert_range(..);
        for side in [true, false] {
            let is_stuck = |place: usize| arena.moves(place).is_empty();
            let ends = game.ones().filter(|&place| match (given(place), winners.gate(place)) {
                (Some(value), _) => value == side,
                (_, Gate::Done(_)) => arena.won.contains(place) == side,
                (_, gate) => is_stuck(place) && !gate.follows_one(side),
            });
            let won = winners.attract(side, &game, ends.collect())?;
            game.difference_with(&won);
        }
        winners.solve(game)?;
        Ok(winners)
    }

    fn gate(&self, place: usize) -> &'a Gate<'a, A> {
        &self.graph.gates[self.arena.places[place].gate]
    }

    /// For places each of which has a move among them. The outermost fixpoints go to the side that
    /// they favour, unless the other side wins somewhere without passing them.
    fn solve(&mut self, mut game: FixedBitSet) -> Result<(), Limit> {
        loop {
            let priority = |place: usize| self.gate(place).priority().unwrap_or(NO_FIXPOINT);
            let Some(outermost) = game.ones().map(priority).min() else { return Ok(()) };
            let side = outermost % 2 == 0;
            let fixpoints = game.ones().filter(|&place| priority(place) == outermost).collect();
            let mut rest = game.clone();
            rest.difference_with(&self.attract(side, &game, fixpoints)?);
            deeper(|| self.solve(rest.clone()))?;
            let lost = VecDeque::from_iter(rest.ones().filter(|&it| self.values[it] != side));
            if lost.is_empty() {
                return Ok(());
            }
            let lost = self.attract(!side, &game, lost)?;
            game.difference_with(&lost);
        }
    }

    /// Gives a side the targets, and the places of `game` from where it can force its way to one.
    fn attract(
        &mut self,
        side: bool,
        game: &FixedBitSet,
        mut pending: VecDeque<usize>,
    ) -> Result<FixedBitSet, Limit> {
        self.budget.check()?;
        let mut won = FixedBitSet::with_capacity(game.len());
        won.extend(pending.iter().copied());
        // For a place of the other side, its moves that are not yet won; 0 until they are counted.
        let mut escapes = vec![0u32; game.len()];
        while let Some(place) = pending.pop_front() {
            self.budget.tick()?;
            self.values.set(place, side);
            for source in self.sources.get(place).iter().map(|&source| source as usize) {
                if !game[source] || won[source] {
                    continue;
                } else if !self.gate(source).follows_one(side) {
                    if escapes[source] == 0 {
                        let moves = self.arena.moves(source).iter();
                        escapes[source] = moves.filter(|it| game[it.1 as usize]).count() as u32;
                    }
                    escapes[source] -= 1;
                    if escapes[source] > 0 {
                        continue;
                    }
                }
                self.choices[source] = place as u32;
                won.insert(source);
                pending.push_back(source);
            }
        }
        Ok(won)
    }
}

impl<A> Evaluation for Winners<'_, A> {
    fn value(&self, place: Place) -> Option<bool> {
        Some(self.values[self.arena.places.index_of(&place)?])
    }

    fn hops(&self, place: Place) -> Vec<Hop> {
        let is_step = matches!(self.graph.gates[place.gate], Gate::Step { .. });
        let moves = self.arena.places.index_of(&place).map_or(&[][..], |it| self.arena.moves(it));
        let hop = |&(label, to): &(Label, u32)| Hop {
            label: is_step.then_some(label),
            to: self.arena.places[to as usize],
        };
        moves.iter().map(hop).collect()
    }

    fn choice(&self, place: Place) -> Option<Hop> {
        let chosen = self.arena.places[self.choices[self.arena.places.index_of(&place)?] as usize];
        let hops = self.hops(place);
        hops.iter().find(|hop| hop.to == chosen).or(hops.first()).copied()
    }
}
