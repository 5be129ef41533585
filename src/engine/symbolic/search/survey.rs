//! A short exploration that heads for large states, to see what keeps growing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::engine::process::FxIndexSet;
use crate::engine::symbolic::{Form, Head, Joint, Machine, Reasoned, Shape, if_possible};

const MAX_VISITS: usize = 250;
/// A place keeps growing if it was larger than ever at this many depths.
const GROWING: usize = 7;
/// After this many records, a place no longer draws the exploration on.
const EXHAUSTED: usize = 16;

/// Where a number or a sequence stands in the data of a state, or what kind of process is counted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Place(u64);

impl Place {
    fn of(key: impl std::hash::Hash) -> Place {
        Place(FxBuildHasher.hash_one(key))
    }

    pub fn of_part(self, head: Head, index: usize) -> Place {
        Place::of((matches!(head, Head::Data(_)).then_some(self), head, index))
    }

    pub fn of_items(self) -> Place {
        Place::of(self)
    }

    /// Counts the processes like this one in the sequences and merges of a state.
    pub fn counting(process: &Shape) -> Place {
        Place::of((process.head(), process.parts().first().and_then(Shape::action_name)))
    }
}

fn measure(shape: &Shape, place: Place, sizes: &mut FxHashMap<Place, u64>) {
    let mut raise = |size: u64| {
        let entry = sizes.entry(place).or_default();
        *entry = size.max(*entry);
    };
    let counted: Vec<(&Shape, u64)> = match shape.form() {
        Form::Atom(_) => return,
        Form::Number(number) => return raise(number.constant.unsigned_abs()),
        Form::Compound(head, parts) => {
            let parts = parts.iter().enumerate();
            return parts
                .for_each(|(index, part)| measure(part, place.of_part(*head, index), sizes));
        }
        Form::List(Joint::Data, pieces) => {
            raise(pieces.len() as u64);
            let items = shape.form().parts().into_iter();
            return items.for_each(|item| measure(item, place.of_items(), sizes));
        }
        Form::List(Joint::Then, _) => shape.form().parts().into_iter().map(|it| (it, 1)).collect(),
        Form::Bag(_, members) => {
            members.iter().map(|(member, times)| (member, times.constant.unsigned_abs())).collect()
        }
    };
    for (process, times) in counted {
        *sizes.entry(Place::counting(process)).or_default() += times;
        measure(process, place, sizes);
    }
}

#[derive(Default)]
struct Record {
    size: u64,
    /// The depths at which it was broken.
    depths: Vec<usize>,
    /// The state that holds it.
    holder: usize,
}

/// How a state was first reached.
pub struct Arrival {
    pub from: usize,
    pub action: Shape,
    depth: usize,
}

#[derive(Default)]
pub struct Survey {
    /// The first is the start.
    pub states: FxIndexSet<Shape>,
    /// By state; that of the start means nothing.
    pub arrivals: Vec<Arrival>,
    pub growing: FxHashSet<Place>,
    /// The states in which a growing place is largest.
    pub peaks: Vec<usize>,
}

impl Survey {
    pub fn of(machine: &mut Machine, start: &Shape) -> Reasoned<Survey> {
        let mut survey = Survey::default();
        survey.states.insert(start.clone());
        survey.arrivals.push(Arrival { from: 0, action: Shape::done(), depth: 0 });
        let mut records: FxHashMap<Place, Record> = FxHashMap::default();
        // By the number of steps since a record was broken.
        let mut pending = BinaryHeap::from([Reverse((0, 0))]);
        for _ in 0..MAX_VISITS {
            let Some(Reverse((staleness, from))) = pending.pop() else { return Ok(survey) };
            let depth = survey.arrivals[from].depth + 1;
            let Some(steps) = if_possible(machine.steps(&survey.states[from]))? else { continue };
            for step in steps.iter() {
                let (index, is_new) = survey.states.insert_full(step.target.clone());
                if !is_new {
                    continue;
                }
                survey.arrivals.push(Arrival { from, action: step.action.clone(), depth });
                let mut sizes = FxHashMap::default();
                measure(&step.target, Place::default(), &mut sizes);
                let mut is_fresh = false;
                for (place, size) in sizes {
                    let record = records.entry(place).or_default();
                    if size > record.size && record.depths.len() < EXHAUSTED {
                        record.size = size;
                        record.holder = index;
                        is_fresh = true;
                        if !record.depths.contains(&depth) {
                            record.depths.push(depth);
                        }
                    }
                }
                pending.push(Reverse((if is_fresh { 0 } else { staleness + 1 }, index)));
            }
        }
        records.retain(|_, record| record.depths.len() >= GROWING);
        survey.peaks = records.values().map(|record| record.holder).collect();
        survey.peaks.sort_unstable();
        survey.peaks.dedup();
        survey.growing = records.into_keys().collect();
        Ok(survey)
    }

    /// The states on the way to this one, the start first and itself last.
    pub fn trail(&self, state: usize) -> Vec<usize> {
        let before = |&state: &usize| (state > 0).then(|| self.arrivals[state].from);
        let mut trail = Vec::from_iter(std::iter::successors(Some(state), before));
        trail.reverse();
        trail
    }
}
