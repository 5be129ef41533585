//! Which transitions a picture lists, and which it only counts.

use indexmap::IndexMap;

use crate::engine::Engine;
use crate::engine::process::Step;
use crate::session::answer::pictures::{Arrow, MAX_LABELS_ON_A_LINK};

/// The transitions of a picture. Those between two states share one drawn arrow, which names a
/// few and counts the others. So it is the names that take room, and not the transitions.
#[derive(Default)]
pub struct Arrows {
    pub listed: Vec<Arrow>,
    /// How many of the listed transitions are named.
    pub named: usize,
}

/// Up to which totals a picture takes transitions.
#[derive(Clone, Copy)]
pub struct Quota {
    pub named: usize,
    pub listed: usize,
}

/// A transition into a state of the picture.
pub struct Candidate {
    pub step: Step,
    pub target: usize,
    /// It is listed whatever the quota.
    pub marked: bool,
}

/// The transitions from one state to another.
#[derive(Default)]
struct Bundle {
    listed: Vec<usize>,
    unlisted: usize,
}

impl Arrows {
    /// Takes the transitions of one state. Gives the steps that it lists, and how many it lists
    /// or counts.
    pub fn add(
        &mut self,
        engine: &Engine,
        source: usize,
        candidates: impl Iterator<Item = Candidate>,
        quota: Quota,
    ) -> (Vec<Step>, usize) {
        let mut bundles: IndexMap<usize, Bundle> = IndexMap::new();
        let mut steps = Vec::new();
        for Candidate { step, target, marked } in candidates {
            let bundle = bundles.entry(target).or_default();
            let is_named = bundle.listed.len() < MAX_LABELS_ON_A_LINK;
            let has_room = match is_named {
                true => self.named < quota.named,
                false => self.listed.len() < quota.listed,
            };
            if !has_room && !marked {
                bundle.unlisted += 1;
                continue;
            }
            self.named += usize::from(is_named);
            bundle.listed.push(self.listed.len());
            let label = engine.actions.labels.text(step.label).to_string();
            let silent = step.label.is_tau();
            self.listed.push(Arrow { source, target, label, silent, marked, unlisted: 0 });
            steps.push(step);
        }
        let mut shown = steps.len();
        for Bundle { listed, unlisted } in bundles.into_values() {
            if let Some(&last) = listed.last() {
                self.listed[last].unlisted = unlisted;
                shown += unlisted;
            }
        }
        (steps, shown)
    }
}
