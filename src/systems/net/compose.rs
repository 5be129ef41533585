//! Parallel composition, encapsulation and abstraction of nets (2.5, 3.5).

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Markings, Net, Transition};
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Buckets, Label, State};

/// How far encapsulation searches for the places that can get a token.
const MARKINGS_SEARCHED: usize = 20_000;

impl Net {
    /// The transitions of both, and a joint one for each pair that `gamma` lets communicate.
    /// A place `p` of `other` whose name is taken becomes `(p, 2)`, `(p, 3)`, ….
    pub fn parallel<E: From<Limit>>(
        &self,
        other: &Net,
        mut gamma: impl FnMut(Label, Label) -> Result<Option<Label>, E>,
        budget: &Budget,
    ) -> Result<Net, E> {
        let shifted = |place| place + self.places.len();
        let others: Vec<Transition> =
            other.transitions.iter().map(|transition| transition.moved(shifted)).collect();
        let mut transitions = [&self.transitions[..], &others].concat();
        let partners = visible_by_label(&others);
        for (&first, lefts) in &visible_by_label(&self.transitions) {
            for (&second, rights) in &partners {
                budget.tick()?;
                let Some(label) = gamma(first, second)? else { continue };
                for (left, right) in
                    lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
                {
                    budget.admit(transitions.len())?;
                    let inputs = left.inputs.plus(&right.inputs);
                    let outputs = left.outputs.plus(&right.outputs);
                    transitions.push(Transition { inputs, label, outputs });
                }
            }
        }
        let initial = self.initial.plus(&other.initial.moved(shifted));
        Ok(Net::new(kept_apart(&self.places, &other.places), initial, transitions))
    }

    /// Without the blocked transitions, the places that then never get a token, and the transitions
    /// at those places. In a net with very many markings some such places may stay.
    pub fn encapsulate(
        &self,
        mut is_blocked: impl FnMut(Label) -> bool,
        budget: &Budget,
    ) -> Result<Net, Limit> {
        let mut open = self.clone();
        open.transitions.retain(|it| it.label.is_tau() || !is_blocked(it.label));
        let net = Arc::new(open.restricted(&open.supplied_places()));
        let (mut markings, mut edges) = (Markings::new(net.clone()), Vec::new());
        let mut marked = vec![false; net.places.len()];
        let mut missing = marked.len();
        for index in 0..MARKINGS_SEARCHED {
            if index == markings.count() {
                return Ok(net.restricted(&marked));
            }
            for place in markings.tokens(State::at(index)).places() {
                missing -= usize::from(!std::mem::replace(&mut marked[place], true));
            }
            if missing == 0 || markings.count() > MARKINGS_SEARCHED {
                break;
            }
            markings.edges(State::at(index), budget, &mut edges)?;
        }
        Ok(Net::clone(&net))
    }

    /// Renaming, and abstraction where `rename` gives τ.
    pub fn relabel(&self, mut rename: impl FnMut(Label) -> Label) -> Net {
        let renamed = |old: &Transition| Transition {
            label: if old.label.is_tau() { old.label } else { rename(old.label) },
            ..old.clone()
        };
        Net::new(self.places.clone(), self.initial.clone(), self.transitions.iter().map(renamed))
    }

    /// The places that would get a token if firing used none up.
    fn supplied_places(&self) -> Vec<bool> {
        let takers = Buckets::new(self.places.len(), || {
            let numbered = self.transitions.iter().enumerate();
            numbered.flat_map(|(index, it)| it.inputs.places().map(move |place| (place, index)))
        });
        let mut lacking: Vec<usize> =
            self.transitions.iter().map(|transition| transition.inputs.0.len()).collect();
        let sources = self.transitions.iter().filter(|transition| transition.inputs.0.is_empty());
        let mut pending: Vec<usize> =
            self.initial.places().chain(sources.flat_map(Transition::places)).collect();
        let mut supplied = vec![false; self.places.len()];
        while let Some(place) = pending.pop() {
            if std::mem::replace(&mut supplied[place], true) {
                continue;
            }
            for &index in takers.get(place) {
                lacking[index] -= 1;
                if lacking[index] == 0 {
                    pending.extend(self.transitions[index].outputs.places());
                }
            }
        }
        supplied
    }

    fn restricted(&self, keep: &[bool]) -> Net {
        let kept: Vec<usize> = (0..keep.len()).filter(|&place| keep[place]).collect();
        let position = |place| kept.partition_point(|&other| other < place);
        let inside = self.transitions.iter().filter(|it| it.places().all(|place| keep[place]));
        let places = kept.iter().map(|&place| self.places[place].clone()).collect();
        Net::new(places, self.initial.moved(position), inside.map(|it| it.moved(position)))
    }
}

fn visible_by_label(transitions: &[Transition]) -> BTreeMap<Label, Vec<&Transition>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for transition in transitions.iter().filter(|transition| !transition.label.is_tau()) {
        groups.entry(transition.label).or_default().push(transition);
    }
    groups
}

fn kept_apart(left: &[String], right: &[String]) -> Vec<String> {
    let taken: FxHashSet<&String> = left.iter().collect();
    let own: FxHashSet<&String> = right.iter().collect();
    let tagged = |name: &String, copy: usize| format!("({name}, {copy})");
    let is_free = |name: String| !taken.contains(&name) && !own.contains(&name);
    let mut copy = 2;
    while right.iter().any(|name| taken.contains(name) && !is_free(tagged(name, copy))) {
        copy += 1;
    }
    let renamed = |name| if taken.contains(name) { tagged(name, copy) } else { name.clone() };
    left.iter().cloned().chain(right.iter().map(renamed)).collect()
}
