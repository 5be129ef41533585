//! The token game: the transition system of a net (1.5), built as far as it is asked for.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::packing::{MAX_BITS, MAX_TOKENS, Packing};
use super::{Bag, Net, OrderedSet, Transition};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Edge, Label, Rows, State};

/// How many fields may be copied to widen places one by one, before all are widened together.
const PATIENCE: usize = 1 << 22;
const TOO_MANY_TOKENS: Limit = Limit::Fixed { max: MAX_TOKENS as usize, unit: "tokens in a place" };

/// The markings met so far. The initial one is state 0; none is final.
#[derive(Clone)]
pub struct Markings {
    pub(super) net: Arc<Net>,
    pub(super) packing: Packing,
    pub(super) rows: Rows,
    /// Whether two transitions have the same label and effect, and so can give one edge twice.
    has_twins: bool,
    fields_copied: usize,
    enabled: Vec<u32>,
    next: Vec<u64>,
}

impl Markings {
    /// No count in the net is above `i64::MAX`.
    pub fn new(net: Arc<Net>) -> Markings {
        let mut bits = vec![1; net.places.len()];
        let arcs =
            net.transitions.iter().flat_map(|transition| [&transition.inputs, &transition.outputs]);
        for &(place, count) in arcs.chain([&net.initial]).flat_map(Bag::entries) {
            bits[place] = bits[place].max(count.ilog2() + 1);
        }
        let packing = Packing::new(&net, &bits);
        let mut rows = Rows::new(packing.width());
        rows.intern(&packing.pack(&net.initial));
        let mut effects = FxHashSet::default();
        let has_twins = !net.transitions.iter().all(|it| effects.insert((it.label, effect(it))));
        let (enabled, next) = (Vec::new(), Vec::new());
        Markings { net, packing, rows, has_twins, fields_copied: 0, enabled, next }
    }

    pub fn net(&self) -> &Arc<Net> {
        &self.net
    }

    pub fn count(&self) -> usize {
        self.rows.count()
    }

    pub fn tokens(&self, state: State) -> Bag {
        self.packing.unpack(self.rows.get(state))
    }

    pub fn describe(&self, state: State) -> String {
        self.net.describe(&self.tokens(state))
    }

    /// Replaces `edges` by those of `state`, in the order of the net's transitions.
    pub fn edges(
        &mut self,
        state: State,
        budget: &Budget,
        edges: &mut Vec<Edge>,
    ) -> Result<(), Limit> {
        edges.clear();
        self.packing.enabled(self.rows.get(state), &mut self.enabled);
        while let Some(&transition) = self.enabled.get(edges.len()) {
            budget.tick()?;
            self.next.clear();
            self.next.extend_from_slice(self.rows.get(state));
            match self.packing.fire(&mut self.next, transition) {
                Ok(()) => {
                    let label = self.net.transitions[transition as usize].label;
                    edges.push(Edge { label, target: self.rows.intern(&self.next) });
                }
                Err(place) => self.widen(place, budget)?,
            }
        }
        if self.has_twins {
            *edges = edges.drain(..).collect::<OrderedSet<_>>().into_iter().collect();
        }
        Ok(())
    }

    /// At most `max` groups of two or more transitions that have tokens enough to fire at the same
    /// time. No group can be enlarged, and unless `max` is reached each such pair is in one.
    pub fn concurrent(
        &self,
        state: State,
        max: usize,
        budget: &Budget,
    ) -> Result<Vec<Vec<Label>>, Limit> {
        let (row, mut enabled) = (self.rows.get(state), Vec::new());
        self.packing.enabled(row, &mut enabled);
        let mut groups = Vec::<Vec<u32>>::new();
        for (index, &first) in enabled.iter().enumerate() {
            let mut others = row.to_vec();
            self.packing.take(&mut others, first);
            for &second in &enabled[index + 1..] {
                budget.tick()?;
                let has_both = |group: &Vec<u32>| {
                    [first, second].iter().all(|one| group.binary_search(one).is_ok())
                };
                if groups.len() == max
                    || !self.packing.is_enabled(&others, second)
                    || groups.iter().any(has_both)
                {
                    continue;
                }
                let (mut group, mut left) = (vec![first], others.clone());
                let rest = enabled.iter().filter(|&&one| one != first && one != second);
                for &one in [second].iter().chain(rest) {
                    if self.packing.is_enabled(&left, one) {
                        self.packing.take(&mut left, one);
                        group.push(one);
                    }
                }
                group.sort_unstable();
                groups.push(group);
            }
        }
        let label = |&transition: &u32| self.net.transitions[transition as usize].label;
        Ok(groups.iter().map(|group| group.iter().map(label).collect()).collect())
    }

    /// Packs all markings again, under their old numbers, with more room for `place`.
    #[cold]
    fn widen(&mut self, place: usize, budget: &Budget) -> Result<(), Limit> {
        let mut bits = self.packing.bits();
        let narrow = bits[place];
        if narrow == MAX_BITS {
            return Err(TOO_MANY_TOKENS);
        }
        self.fields_copied += (self.count() + self.net.transitions.len()) * bits.len();
        for (other, bits) in bits.iter_mut().enumerate() {
            if other == place || (self.fields_copied > PATIENCE && *bits == narrow) {
                *bits = (2 * narrow + 1).min(MAX_BITS);
            }
        }
        let packing = Packing::new(&self.net, &bits);
        let mut rows = Rows::new(packing.width());
        for index in 0..self.count() {
            budget.tick()?;
            rows.intern(&packing.pack(&self.tokens(State::at(index))));
        }
        (self.packing, self.rows) = (packing, rows);
        Ok(())
    }
}

/// The tokens that a transition takes for good, and those that it adds.
fn effect(transition: &Transition) -> (Bag, Bag) {
    (transition.inputs.minus(&transition.outputs), transition.outputs.minus(&transition.inputs))
}
