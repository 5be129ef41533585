//! Small systems to try formulas on: the smallest ones in turn, random ones, and ones that are
//! grown along the paths of a formula, which reach depths that chance does not.

use std::collections::VecDeque;

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Gate, Graph};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Label, Lts, State};

const MAX_RANDOM_STATES: u8 = 6;
const MAX_GROWN_TRANSITIONS: u8 = 40;
/// A formula may go round without a step, so the gates that are visited are counted too.
const MAX_VISITS: usize = 400;

/// The place of an action in the alphabet.
pub type Letter = u16;
/// A loop with this letter says that its state has terminated.
const DONE: Letter = Letter::MAX;

pub type Transition = (u8, Letter, u8);

/// State 0 is initial and reaches all others. As in a process, a terminated state is not initial and has
/// no steps.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Sample(Vec<Transition>);

pub type Samples = IndexSet<Sample, FxBuildHasher>;

/// A formula, with the letters that each of its steps allows.
pub struct Guide<'a> {
    pub graph: &'a Graph<'a, usize>,
    pub letters: Vec<Vec<Letter>>,
}

pub struct Sampler {
    pub letters: Letter,
    pub may_terminate: bool,
}

impl Sample {
    /// States are numbered as they are met, so that most copies of one system are equal.
    fn of(mut transitions: Vec<Transition>) -> Sample {
        transitions.retain(|it| (it.0, it.1) != (0, DONE));
        transitions.sort_unstable();
        let (mut met, mut kept, mut source) = (vec![0], Vec::new(), 0);
        while let Some(&old) = met.get(usize::from(source)) {
            let own = || transitions.iter().filter(|it| it.0 == old);
            if own().any(|it| it.1 == DONE) {
                kept.push((source, DONE, source));
            } else {
                for &(_, letter, target) in own() {
                    let number = met.iter().position(|&it| it == target).unwrap_or(met.len());
                    met.extend((number == met.len()).then_some(target));
                    kept.push((source, letter, number as u8));
                }
            }
            source += 1;
        }
        kept.sort_unstable();
        kept.dedup();
        Sample(kept)
    }

    pub fn states(&self) -> u8 {
        self.0.iter().map(|it| it.2).max().unwrap_or(0) + 1
    }

    pub fn transitions(&self) -> impl Iterator<Item = Transition> {
        self.0.iter().copied().filter(|it| it.1 != DONE)
    }

    pub fn finals(&self) -> impl Iterator<Item = u8> {
        self.0.iter().filter(|it| it.1 == DONE).map(|it| it.0)
    }

    /// Smaller systems come first, and then those with earlier letters.
    pub fn size(&self) -> (usize, u8, usize) {
        (self.0.len(), self.states(), self.transitions().map(|it| usize::from(it.1)).sum())
    }

    /// The systems with one transition less, or with two states made one: with the steps between
    /// them, and without.
    pub fn smaller(&self) -> Vec<Sample> {
        let without = |at: usize| [&self.0[..at], &self.0[at + 1..]].concat();
        let merged = |(kept, gone): (u8, u8)| {
            let image = move |state: u8| if state == gone { kept } else { state };
            let moved = move |it: &Transition| (image(it.0), it.1, image(it.2));
            let is_between = |it: &&Transition| (it.0, it.2) == (kept, gone);
            let skipped = self.0.iter().filter(|it| !is_between(it)).map(moved).collect();
            [self.0.iter().map(moved).collect(), skipped]
        };
        let pairs = (0..self.states()).flat_map(|gone| (0..gone).map(move |kept| (kept, gone)));
        (0..self.0.len()).map(without).chain(pairs.flat_map(merged)).map(Sample::of).collect()
    }
}

/// One system that has them all. Its first states are their initial ones.
pub fn side_by_side(samples: &[Sample], alphabet: &[Label]) -> Lts {
    let (mut transitions, mut finals, mut count) = (Vec::new(), Vec::new(), samples.len());
    for (root, sample) in samples.iter().enumerate() {
        let state = |own: u8| State::at(if own == 0 { root } else { count + usize::from(own) - 1 });
        let edge = |it: Transition| (state(it.0), alphabet[usize::from(it.1)], state(it.2));
        transitions.extend(sample.transitions().map(edge));
        finals.extend(sample.finals().map(state));
        count += usize::from(sample.states()) - 1;
    }
    Lts::from_transitions(count, transitions, finals)
}

impl Sampler {
    /// By the number of their transitions.
    fn smallest(&self, count: usize) -> Samples {
        let mut found = Samples::from_iter([Sample::default()]);
        let mut next = 0;
        while let Some(sample) = found.get_index(next).cloned() {
            let states = sample.states();
            for source in 0..states {
                let steps = (0..self.letters)
                    .flat_map(|letter| (0..=states).map(move |target| (source, letter, target)));
                for added in steps.chain(self.may_terminate.then_some((source, DONE, source))) {
                    if found.len() >= count {
                        return found;
                    }
                    found.insert(Sample::of([&sample.0[..], &[added]].concat()));
                }
            }
            next += 1;
        }
        found
    }

    fn random(&self, rng: &mut Rng) -> Sample {
        let (states, most) = (rng.u8(2..=MAX_RANDOM_STATES), rng.u8(1..=4));
        let mut transitions = Vec::new();
        for source in 0..states {
            let degree = rng.u8(u8::from(source == 0)..=most);
            if degree == 0 && self.may_terminate && rng.bool() {
                transitions.push((source, DONE, source));
            }
            for _ in 0..degree {
                transitions.push((source, rng.u16(..self.letters), rng.u8(..states)));
            }
        }
        Sample::of(transitions)
    }

    /// It aims at one verdict of the formula. It has the steps which that verdict needs, and now and
    /// then one that it does not.
    fn grown(&self, guide: &Guide, rng: &mut Rng) -> Sample {
        let (aim, most) = (rng.bool(), rng.u8(2..=MAX_GROWN_TRANSITIONS).into());
        // In tenths: how often it does what is not needed, and how often a step leads to an old state.
        let (excess, sharing) = ([0, 1, 3, 10][usize::from(rng.u8(..4))], rng.u8(..3));
        let (mut transitions, mut states) = (Vec::<Transition>::new(), 1);
        let mut pending = VecDeque::from([(guide.graph.root, 0)]);
        for _ in 0..MAX_VISITS {
            let Some((gate, state)) = pending.pop_front().filter(|_| transitions.len() < most)
            else {
                break;
            };
            match &guide.graph.gates[gate] {
                Gate::Done(_) if rng.bool() => transitions.push((state, DONE, state)),
                Gate::Step { any, action, next } => {
                    let letters = &guide.letters[**action];
                    if *any != aim && rng.u8(..10) >= excess {
                        let there = transitions
                            .iter()
                            .filter(|it| it.0 == state && letters.contains(&it.1));
                        pending.extend(there.map(|it| (*next, it.2)));
                    } else if let Some(&letter) = one_of(letters, rng) {
                        let target = if rng.u8(..10) < sharing { rng.u8(..states) } else { states };
                        states = states.max(target + 1);
                        transitions.push((state, letter, target));
                        pending.push_back((*next, target));
                    }
                }
                gate => {
                    let chosen = one_of(gate.children(), rng).filter(|_| gate.follows_one(aim));
                    let is_followed =
                        |it: &&usize| chosen.is_none_or(|one| one == *it) || rng.u8(..10) < excess;
                    pending
                        .extend(gate.children().iter().filter(is_followed).map(|&it| (it, state)));
                }
            }
        }
        for _ in 0..rng.u8(..3) {
            transitions.push((rng.u8(..states), rng.u16(..self.letters), rng.u8(..=states)));
        }
        Sample::of(transitions)
    }

    /// At most `count`, and the same ones on every machine.
    pub fn mixed(&self, count: usize, guides: &[Guide], budget: &Budget) -> Result<Samples, Limit> {
        let (mut all, mut rng) = (self.smallest(count / 2), Rng::with_seed(1));
        for turn in 0..count / 2 {
            budget.tick()?;
            all.insert(match guides.get(turn % (guides.len() + 1)) {
                Some(guide) => self.grown(guide, &mut rng),
                None => self.random(&mut rng),
            });
        }
        Ok(all)
    }
}

/// A `usize` would be drawn differently in the browser.
fn one_of<'a, T>(items: &'a [T], rng: &mut Rng) -> Option<&'a T> {
    items.get(rng.u32(..items.len().max(1) as u32) as usize)
}
