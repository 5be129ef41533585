//! Refinement by one splitter at a time, in O(m log m).
//!
//! A τ within a block is *inert*, and a state without an inert τ is a *bottom* state. (For strong
//! bisimilarity nothing is inert.) The partition is a bisimulation when every slice holds all
//! bottom states of its block. A slice that does not splits the block in a [`race`], which takes
//! time in the lighter part only; so does the bookkeeping here. A bottom state is found in a slice
//! at most once between two such updates, which pays for the checks that split nothing.

mod race;
mod slices;

use std::collections::VecDeque;

use self::race::Marks;
use self::slices::{Ability, Slices};
use super::blocks::Blocks;
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Buckets, Edge, Lts, State};

/// Time is the number of blocks, so it moves on with every split.
type Time = u32;

/// What is known of a block with more than one state.
#[derive(Default)]
struct Agenda {
    /// Its bottom states and since when, the latest last. Some have left the block.
    bottoms: Vec<(State, Time)>,
    /// Its slices and when they last had their turn, the latest last.
    slices: VecDeque<(u32, Time)>,
    is_waiting: bool,
}

struct Splitters<'a> {
    lts: &'a Lts,
    is_branching: bool,
    incoming: Buckets<Edge>,
    blocks: &'a mut Blocks,
    slices: Slices,
    inert_counts: Vec<u32>,
    agendas: Vec<Option<Box<Agenda>>>,
    /// Blocks with new slices or new bottom states.
    waiting: Vec<u32>,
    /// Slices that a bottom state has left.
    left: Vec<u32>,
    marks: Marks,
    budget: &'a Budget,
}

/// Splits `blocks` until they are stable. If `is_branching`, there must be no τ-cycle.
pub fn refine(
    lts: &Lts,
    blocks: &mut Blocks,
    is_branching: bool,
    budget: &Budget,
) -> Result<(), Limit> {
    let count = lts.state_count();
    let mut splitters = Splitters {
        lts,
        is_branching,
        incoming: lts.incoming(),
        blocks,
        slices: Slices::default(),
        inert_counts: vec![0; count],
        agendas: Vec::new(),
        waiting: Vec::new(),
        left: Vec::new(),
        marks: Marks::new(count),
        budget,
    };
    for block in 0..splitters.blocks.count() as u32 {
        splitters.enrol(block)?;
        splitters.slices.close();
    }
    while let Some(slice) = splitters.next_slice() {
        budget.tick()?;
        if let Some(part) = splitters.lighter_part(slice)? {
            splitters.split_off(&part)?;
        }
    }
    Ok(())
}

impl Splitters<'_> {
    fn now(&self) -> Time {
        self.blocks.count() as Time
    }

    fn is_inert(&self, block: u32, (label, target_block): Ability) -> bool {
        self.is_branching && label.is_tau() && block == target_block
    }

    /// A slice that may lack a bottom state of its block.
    fn next_slice(&mut self) -> Option<u32> {
        if let Some(slice) = self.left.pop() {
            return Some(slice);
        }
        let now = self.now();
        while let Some(&block) = self.waiting.last() {
            if let Some(agenda) = &mut self.agendas[block as usize] {
                while agenda.bottoms.pop_if(|(state, _)| self.blocks.of(*state) != block).is_some()
                {
                }
                let latest = agenda.bottoms.last().map_or(0, |&(_, since)| since);
                while let Some((slice, _)) = agenda.slices.pop_front_if(|(_, turn)| *turn < latest)
                {
                    if self.slices.source(slice, 0, self.blocks).is_some() {
                        agenda.slices.push_back((slice, now));
                        return Some(slice);
                    }
                    self.slices.recycle(slice);
                }
                agenda.is_waiting = false;
            }
            self.waiting.pop();
        }
        None
    }

    /// The agenda of a block that has something new to check.
    fn reopen(&mut self, block: u32) -> Option<&mut Agenda> {
        let agenda = self.agendas[block as usize].as_deref_mut()?;
        if !std::mem::replace(&mut agenda.is_waiting, true) {
            self.waiting.push(block);
        }
        Some(agenda)
    }

    fn add_bottom(&mut self, state: State) {
        let now = self.now();
        if let Some(agenda) = self.reopen(self.blocks.of(state)) {
            agenda.bottoms.push((state, now));
        }
    }

    fn add_edge(&mut self, source: State, step: Ability) {
        let block = self.blocks.of(source);
        if let Some(slice) = self.slices.add(source, block, step)
            && let Some(agenda) = self.reopen(block)
        {
            agenda.slices.push_front((slice, 0));
        }
    }

    /// Records the bottom states and slices of the next block, unless it cannot be split.
    fn enrol(&mut self, block: u32) -> Result<(), Limit> {
        let size = self.blocks.members(block).len();
        self.agendas.push((size > 1).then(Box::default));
        for index in (0..size).filter(|_| size > 1) {
            self.budget.tick()?;
            let state = self.blocks.members(block)[index];
            let mut inert_count = 0;
            for edge in self.lts.edges(state) {
                let step = (edge.label, self.blocks.of(edge.target));
                if self.is_inert(block, step) {
                    inert_count += 1
                } else {
                    self.add_edge(state, step)
                }
            }
            self.inert_counts[state.index()] = inert_count;
            if inert_count == 0 {
                self.add_bottom(state);
            }
        }
        Ok(())
    }

    /// Makes a block of `part`, looking at no edges but its own.
    fn split_off(&mut self, part: &[State]) -> Result<(), Limit> {
        let old = self.blocks.of(part[0]);
        for &state in part {
            for edge in self.lts.edges(state) {
                self.slices.remove(state, (edge.label, self.blocks.of(edge.target)));
            }
        }
        let new = self.blocks.split_off(part);
        if self.blocks.members(old).len() == 1
            && let Some(agenda) = self.agendas[old as usize].take()
        {
            agenda.slices.iter().for_each(|&(slice, _)| self.slices.recycle(slice));
        }
        self.enrol(new)?;
        for &state in part {
            for index in 0..self.incoming.get(state.index()).len() {
                self.budget.tick()?;
                let Edge { label, target: source } = self.incoming.get(state.index())[index];
                let block = self.blocks.of(source);
                if block != new && self.agendas[block as usize].is_some() {
                    self.withdraw_edge(source, (label, old));
                    self.add_edge(source, (label, new));
                }
            }
        }
        self.slices.close();
        Ok(())
    }

    /// An edge of `source` no longer makes this step.
    fn withdraw_edge(&mut self, source: State, step: Ability) {
        if self.is_inert(self.blocks.of(source), step) {
            self.inert_counts[source.index()] -= 1;
            if self.inert_counts[source.index()] == 0 {
                self.add_bottom(source);
            }
        } else if let Some(slice) = self.slices.remove(source, step)
            && self.inert_counts[source.index()] == 0
        {
            let leavers = &mut self.slices.all[slice as usize].leavers;
            if leavers.is_empty() {
                self.left.push(slice);
            }
            leavers.push(source);
        }
    }
}
