//! Isomorphism, by colour refinement and backtracking: states are told apart by how many edges of
//! each label lead to and from each colour, and where that leaves a choice, one is tried.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::arena::{Arena, Pair};
use super::splits::Splits;
use crate::base::budget::{Budget, Limit};
use crate::systems::lts::{Buckets, Edge, Lts, State};

/// A bijection between the reachable states of two complete systems that keeps the initial state,
/// the transitions and termination; the left states in breadth-first order.
pub fn isomorphism(left: &Lts, right: &Lts, budget: &Budget) -> Result<Option<Vec<Pair>>, Limit> {
    let (left, left_origins) = left.reachable_from(State::INITIAL);
    let (right, right_origins) = right.reachable_from(State::INITIAL);
    let size = |lts: &Lts| (lts.state_count(), lts.transition_count());
    if size(&left) != size(&right) {
        return Ok(None);
    }
    let arena = Arena::new(&left, &right, budget)?;
    let colours = Splits::new(arena.lts.state_count());
    let images = Matcher { incoming: arena.lts.incoming(), arena: &arena, colours }.search()?;
    let original = |image: State| right_origins[arena.locate(image).1.index()];
    Ok(images
        .map(|images| left_origins.into_iter().zip(images.into_iter().map(original)).collect()))
}

/// A left state that had several possible images.
struct Choice {
    state: State,
    colour_count: u32,
    first_image: State,
    /// Listed only once the first has failed.
    other_images: Option<Vec<State>>,
}

struct Matcher<'a> {
    arena: &'a Arena<'a>,
    incoming: Buckets<Edge>,
    colours: Splits,
}

impl Matcher<'_> {
    /// The image of each left state.
    fn search(&mut self) -> Result<Option<Vec<State>>, Limit> {
        let arena = self.arena;
        let (left_root, right_root) = self.arena.roots;
        let is_root = |state| state == left_root || state == right_root;
        let kind = |state| u64::from(is_root(state)) + 2 * u64::from(state == arena.sink());
        self.colours.split(arena.lts.states().map(|state| (state, kind(state))), 0);
        let mut is_possible = self.refine(arena.lts.states().collect())?;
        let mut choices = Vec::<Choice>::new();
        let mut failures = 0;
        loop {
            if is_possible {
                let start = choices.last().map_or(0, |choice| choice.state.0);
                let image =
                    |state| self.images(state).next().expect("every colour is on both sides");
                if let Some(state) =
                    (start..right_root.0).map(State).find(|&state| self.alike(state).len() > 2)
                {
                    let colour_count = self.colours.count();
                    let first_image = image(state);
                    choices.push(Choice { state, colour_count, first_image, other_images: None });
                    is_possible = self.assume(state, first_image)?;
                    continue;
                }
                let images: Vec<State> = (0..right_root.0).map(State).map(image).collect();
                if self.keeps_edges(&images) {
                    return Ok(Some(images));
                }
            }
            failures += 1;
            arena.budget.admit(failures)?;
            let Some(choice) = choices.last_mut() else { return Ok(None) };
            self.colours.undo_to(choice.colour_count);
            let others = choice.other_images.get_or_insert_with(|| {
                let members = self.alike(choice.state).iter().copied();
                members.filter(|&it| it >= right_root && it != choice.first_image).collect()
            });
            is_possible = match others.pop() {
                Some(image) => self.assume(choice.state, image)?,
                None => choices.pop().is_none(),
            };
        }
    }

    fn alike(&self, state: State) -> &[State] {
        self.colours.members(self.colours.block(state))
    }

    /// The right states of this state's colour, sought from both ends since they tend to lie together.
    fn images(&self, state: State) -> impl Iterator<Item = State> {
        let members = self.alike(state);
        let alternating = members.iter().zip(members.iter().rev()).flat_map(|(&a, &b)| [a, b]);
        alternating.filter(|&one| one >= self.arena.roots.1)
    }

    fn assume(&mut self, state: State, image: State) -> Result<bool, Limit> {
        let moved = self.colours.split([(state, 0), (image, 0)], 0);
        self.refine(moved)
    }

    /// Spreads the news of recoloured states. False if a colour is more frequent on one side.
    fn refine(&mut self, mut moved: Vec<State>) -> Result<bool, Limit> {
        let arena = self.arena;
        while !moved.is_empty() {
            // For each neighbour, a sum of hashes stands for the bag of its edges to recoloured states.
            let mut news = Vec::new();
            for &state in &moved {
                arena.budget.tick()?;
                let directions = [arena.lts.edges(state), self.incoming.get(state.index())];
                for (direction, edges) in directions.iter().enumerate() {
                    let hash =
                        |edge: &Edge| scrambled((direction, edge.label, self.colours.block(state)));
                    news.extend(edges.iter().map(|edge| (edge.target, hash(edge))));
                }
            }
            news.sort_unstable_by_key(|entry| entry.0);
            let sum = |same: &[(State, u64)]| {
                (same[0].0, same.iter().fold(0, |sum: u64, one| sum.wrapping_add(one.1)))
            };
            let first_new = self.colours.count();
            moved = self.colours.split(news.chunk_by(|a, b| a.0 == b.0).map(sum), 0);
            let is_balanced = |colour| {
                let members = self.colours.members(colour);
                2 * members.iter().filter(|&&it| it < arena.roots.1).count() == members.len()
            };
            if !(first_new..self.colours.count()).all(is_balanced) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The last word, since hashes may collide.
    fn keeps_edges(&self, images: &[State]) -> bool {
        let lts = &self.arena.lts;
        images.iter().enumerate().all(|(index, &image)| {
            let own = lts.edges(State::at(index));
            let theirs = lts.edges(image);
            let image_of = |state: State| images.get(state.index()).copied().unwrap_or(state);
            let mapped = |edge: &Edge| Edge { target: image_of(edge.target), ..*edge };
            own.len() == theirs.len()
                && own.iter().all(|edge| theirs.binary_search(&mapped(edge)).is_ok())
        })
    }
}

/// A hash whose sums do not cancel, as those of the nearly linear `FxHasher` alone would.
fn scrambled(value: impl std::hash::Hash) -> u64 {
    fastrand::Rng::with_seed(FxBuildHasher.hash_one(value)).u64(..)
}
