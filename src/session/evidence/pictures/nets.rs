//! A net with its tokens. A large one is shown from its tokens outwards.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Room;
use crate::engine::Engine;
use crate::engine::process::FxIndexSet;
use crate::session::answer::pictures::{Cut, Diagram, DrawnPanel, NetTransition, Place};
use crate::systems::net::{Bag, Net, Transition};

/// Places and transitions, by their positions in the net.
struct Subnet {
    places: FxIndexSet<usize>,
    boxes: FxIndexSet<usize>,
}

pub fn panel(engine: &Engine, caption: String, net: &Net, room: Room) -> DrawnPanel {
    let shown = part(net, if let Room::Page { whole, .. } = room { whole } else { usize::MAX });
    let all = net.transitions().iter().enumerate();
    let left_out = all.filter(|(index, _)| !shown.boxes.contains(index));
    let going_on: FxHashSet<usize> =
        left_out.flat_map(|(_, transition)| ends(transition)).collect();
    let tokens: FxHashMap<usize, u64> = net.initial().entries().iter().copied().collect();
    let place = |&place: &usize| Place {
        name: net.places()[place].clone(),
        tokens: tokens.get(&place).copied().unwrap_or(0),
        goes_on: going_on.contains(&place),
    };
    let arcs = |bag: &Bag| {
        let arc =
            |(place, weight): &(usize, u64)| Some((shown.places.get_index_of(place)?, *weight));
        bag.entries().iter().filter_map(arc).collect()
    };
    let transition = |&index: &usize| {
        let Transition { inputs, label, outputs } = &net.transitions()[index];
        NetTransition {
            label: engine.actions.labels.text(*label).to_string(),
            silent: label.is_tau(),
            inputs: arcs(inputs),
            outputs: arcs(outputs),
        }
    };
    let is_partial =
        shown.places.len() < net.places().len() || shown.boxes.len() < net.transitions().len();
    let cut = is_partial.then(|| Cut::Net {
        places: shown.places.len(),
        all_places: net.places().len(),
        transitions: shown.boxes.len(),
        all_transitions: net.transitions().len(),
    });
    let places = shown.places.iter().map(place).collect();
    let transitions = shown.boxes.iter().map(transition).collect();
    DrawnPanel { caption, cut, diagram: Diagram::Net { places, transitions } }
}

fn ends(transition: &Transition) -> Vec<usize> {
    let arcs = transition.inputs.entries().iter().chain(transition.outputs.entries());
    arcs.map(|&(place, _)| place).collect()
}

/// At most `most` places, and as many boxes.
fn part(net: &Net, most: usize) -> Subnet {
    let first_marked = net.initial().entries().first().map_or(0, |&(place, _)| place);
    let count = net.places().len();
    let places = if count <= most { 0..count } else { first_marked..first_marked + 1 };
    let mut part = Subnet { places: places.collect(), boxes: FxIndexSet::default() };
    loop {
        let known = part.boxes.len();
        for (index, transition) in net.transitions().iter().enumerate() {
            let ends = ends(transition);
            let new = ends.iter().filter(|place| !part.places.contains(*place)).count();
            let is_adjacent = new < ends.len() || ends.is_empty();
            if is_adjacent && part.places.len() + new <= most && part.boxes.len() < most {
                part.places.extend(ends);
                part.boxes.insert(index);
            }
        }
        if part.boxes.len() == known {
            return part;
        }
    }
}
