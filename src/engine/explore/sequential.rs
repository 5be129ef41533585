//! The states of a term that is no network: one process, perhaps under `encap`, `hide` and `rename`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::choices::FEW_STATES;
use super::{Halt, next_state};
use crate::engine::Explorer;
use crate::engine::process::{Node, Operator, RelabelId, Term, TermMap};
use crate::engine::semantics::{Steps, drop_repeats};
use crate::systems::lts::{Edge, Label, Lts, State};

#[derive(Clone)]
pub struct Sequential {
    /// What stands around each state, innermost first.
    relabellings: Vec<RelabelId>,
    /// By label: what the relabellings make of it, once that is known.
    images: Vec<Option<Option<Label>>>,
    /// Their representatives.
    states: Vec<Term>,
    /// The numbers of the first states, and of all once there are many. An array by term is
    /// quicker, but as long as all terms are many.
    few: FxHashMap<Term, State>,
    many: TermMap,
}

impl Sequential {
    /// Each state is the whole term.
    pub fn new(explorer: &mut Explorer, root: Term) -> Sequential {
        let root = explorer.representative(root);
        Sequential {
            relabellings: Vec::new(),
            images: Vec::new(),
            states: vec![root],
            few: FxHashMap::from_iter([(root, State::INITIAL)]),
            many: TermMap::default(),
        }
    }

    /// Each state is what stands inside the relabellings around `root`.
    pub fn inside(explorer: &mut Explorer, root: Term) -> Sequential {
        let mut relabellings = Vec::new();
        let mut inner = root;
        while let Node::Unary(Operator::Relabel(relabelling), operand) = explorer.terms.node(inner)
        {
            // `Terms::relabel` may leave one of two equal relabellings out.
            if relabellings.last() == Some(&relabelling) {
                return Sequential::new(explorer, root);
            }
            relabellings.push(relabelling);
            inner = operand;
        }
        relabellings.reverse();
        Sequential { relabellings, ..Sequential::new(explorer, inner) }
    }

    pub fn term_at(&self, explorer: &mut Explorer, state: State) -> Term {
        let inner = explorer.represented(self.states[state.index()]);
        self.relabellings
            .iter()
            .fold(inner, |term, &relabelling| explorer.terms.relabel(relabelling, term))
    }

    pub(super) fn advance(
        &mut self,
        explorer: &mut Explorer,
        lts: &mut Lts,
        cap: usize,
    ) -> Result<(), Halt> {
        let mut steps = Steps::new();
        let mut edges = SmallVec::<[Edge; 16]>::new();
        while let Some(state) = next_state(lts, cap, &explorer.budget)? {
            let term = self.states[state.index()];
            explorer.represented_steps(term, self.states.len(), &mut steps)?;
            edges.clear();
            for step in &steps {
                let Some(label) = self.image(step.label, explorer) else { continue };
                let target = match self.number(step.target) {
                    Some(known) => known,
                    None => self.add(step.target, explorer, lts)?,
                };
                edges.push(Edge { label, target });
            }
            if !self.relabellings.is_empty() {
                drop_repeats(&mut edges);
            }
            lts.push_state(&edges);
        }
        Ok(())
    }

    #[inline]
    fn image(&mut self, label: Label, explorer: &mut Explorer) -> Option<Label> {
        if self.relabellings.is_empty() {
            return Some(label);
        }
        if self.images.len() <= label.index() {
            self.images.resize(label.index() + 1, None);
        }
        *self.images[label.index()].get_or_insert_with(|| {
            self.relabellings
                .iter()
                .try_fold(label, |label, &relabelling| explorer.image(relabelling, label))
        })
    }

    #[inline]
    fn number(&self, term: Term) -> Option<State> {
        if self.states.len() > FEW_STATES {
            self.many.get(term).map(|number| State(number.0))
        } else {
            self.few.get(&term).copied()
        }
    }

    #[inline]
    fn add(&mut self, term: Term, explorer: &Explorer, lts: &mut Lts) -> Result<State, Halt> {
        // Two such states might be one under the relabellings.
        if !self.relabellings.is_empty() && explorer.terms.node(term).is_relabelled() {
            return Err(Halt::NeedsPlainRules);
        }
        let state = State::at(self.states.len());
        self.states.push(term);
        if self.states.len() <= FEW_STATES {
            self.few.insert(term, state);
        } else {
            if !self.few.is_empty() {
                let few = std::mem::take(&mut self.few);
                few.into_iter().for_each(|(term, state)| self.many.insert(term, Term(state.0)));
            }
            self.many.insert(term, Term(state.0));
        }
        if explorer.is_final(term) {
            lts.set_final(state);
        }
        Ok(state)
    }
}
