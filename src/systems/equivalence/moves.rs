//! The moves of the games behind the simulations and bisimulations.

use super::arena::{Arena, Pair, build};
use super::refine::Bisimulation;
use crate::base::budget::Limit;
use crate::systems::lts::{Edge, Label, Lts, Side, Silent, State, Trail};

/// The label of the move that takes silent steps for ever. No system carries it.
pub const DIVERGE: Label = Label(u32::MAX);

/// What counts as one move with the label a.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Steps {
    /// a
    Strong,
    /// τ* a τ*, or just τ* if a is τ.
    Weak,
    /// τ* a τ*, even if a is τ. Only as a first move.
    WeakRoot,
    /// τ* a, or also just τ* if a is τ. The state before the a counts too.
    Branching,
    /// As `Branching`, and τ* to a τ-cycle is the move [`DIVERGE`].
    DivBranching,
}

impl Steps {
    pub fn is_branching(self) -> bool {
        matches!(self, Steps::Branching | Steps::DivBranching)
    }

    pub fn is_weak(self) -> bool {
        matches!(self, Steps::Weak | Steps::WeakRoot)
    }

    /// What the root condition allows as a first move.
    pub fn at_root(self) -> Steps {
        if self.is_weak() { Steps::WeakRoot } else { Steps::Strong }
    }

    pub fn silent(self) -> Silent {
        if self == Steps::Strong { Silent::Counted } else { Silent::Skipped }
    }

    /// The bisimilarity that these moves cannot see through.
    pub fn bisimulation(self) -> Bisimulation {
        match self {
            Steps::Strong => Bisimulation::Strong,
            Steps::Weak | Steps::WeakRoot | Steps::Branching => Bisimulation::Branching,
            Steps::DivBranching => Bisimulation::DivBranching,
        }
    }

    /// The pairs, the attacker's state first, from which the attacker may go on after this answer.
    pub fn exits(self, attack: Move, answer: Move) -> impl Iterator<Item = Pair> + Clone {
        std::iter::once((attack.to, answer.to))
            .chain(self.is_branching().then_some((attack.from, answer.from)))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Move {
    /// In a branching move, the state after the silent steps; else where the move starts.
    pub from: State,
    pub label: Label,
    pub to: State,
}

impl Move {
    /// Whether a branching move is just its silent steps.
    pub fn is_rest(self) -> bool {
        self.label.is_tau() && self.from == self.to
    }
}

/// How much of a move is played.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// Of a branching move, just the silent steps before its action.
    SilentBeginning,
}

/// What the second state of a pair may do to tell it from the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Second {
    /// Simulation.
    Nothing,
    /// Ready simulation: only a move that has no answer at all.
    Offer,
    /// Bisimulation.
    Anything,
}

#[derive(Debug, Clone, Copy)]
pub struct Rules {
    pub steps: Steps,
    pub second: Second,
}

impl Rules {
    pub const fn bisimulation(steps: Steps) -> Rules {
        Rules { steps, second: Second::Anything }
    }

    /// Who may attack: `Left` is the first state of a pair.
    pub fn sides(self) -> &'static [Side] {
        if self.second == Second::Nothing { &[Side::Left] } else { &[Side::Left, Side::Right] }
    }

    /// Whether `side` may make a move that has this many answers.
    pub fn allows(self, side: Side, answer_count: usize) -> bool {
        side == Side::Left || self.second == Second::Anything || answer_count == 0
    }
}

impl Arena<'_> {
    /// The moves without silent steps around them.
    pub fn single_moves(&self, steps: Steps, from: State) -> impl Iterator<Item = Move> {
        let diverges = steps == Steps::DivBranching && self.is_on_silent_cycle(from);
        let edges = self.lts.edges(from).iter();
        let single = edges.map(move |edge| Move { from, label: edge.label, to: edge.target });
        single.chain(diverges.then_some(Move { from, label: DIVERGE, to: from }))
    }

    /// The known moves of a state, with one label or with all, and whether there may be more.
    /// Branching moves come nearest first.
    pub fn moves(
        &self,
        steps: Steps,
        state: State,
        only: Option<Label>,
    ) -> Result<(Vec<Move>, bool), Limit> {
        let starts = self.reach([state], steps.silent())?;
        let mut is_open = starts.iter().any(|&start| self.is_open(start));
        let may_rest = !matches!(steps, Steps::Strong | Steps::WeakRoot);
        let mut moves = Vec::new();
        for from in starts {
            if may_rest && only.is_none_or(Label::is_tau) {
                moves.push(Move { from, label: Label::TAU, to: from });
            }
            match only {
                Some(label) if label != DIVERGE => {
                    moves.extend(self.targets(from, label).map(|to| Move { from, label, to }))
                }
                Some(_) => {
                    moves.extend(self.single_moves(steps, from).filter(|it| it.label == DIVERGE))
                }
                None => moves.extend(self.single_moves(steps, from)),
            }
        }
        if steps.is_weak() {
            moves.sort_by_key(|one| one.label);
            for same in std::mem::take(&mut moves).chunk_by(|a, b| a.label == b.label) {
                let ends = self.closure(same.iter().map(|one| one.to))?;
                is_open |= only.is_some() && ends.iter().any(|&end| self.is_open(end));
                let label = same[0].label;
                moves.extend(ends.into_iter().map(|to| Move { from: state, label, to }));
            }
        }
        Ok((moves, is_open))
    }

    /// A shortest path with this trace from `start` to a goal.
    pub fn route(
        &self,
        start: State,
        trace: &[Label],
        silent: Silent,
        is_goal: impl Fn(State) -> bool,
    ) -> Result<Option<Vec<Edge>>, Limit> {
        // Each state comes with the number of actions done.
        let mut trail = Trail::new([(start, 0)]);
        while let Some((index, (state, done))) = trail.visit() {
            self.budget.tick()?;
            if done == trace.len() && is_goal(state) {
                let path = trail.path_to(index).into_iter();
                return Ok(Some(path.map(|(label, (target, _))| Edge { label, target }).collect()));
            }
            let action = trace.get(done).map(|&label| (label, done + 1));
            let skip = (silent == Silent::Skipped).then_some((Label::TAU, done));
            for (label, done) in action.into_iter().chain(skip) {
                for target in self.targets(state, label) {
                    trail.reach(label, (target, done));
                }
            }
        }
        Ok(None)
    }

    /// A shortest path of τ from `start` to `end`, which it reaches.
    pub fn silent_route(&self, start: State, end: State) -> Result<Vec<Edge>, Limit> {
        Ok(self.route(start, &[], Silent::Skipped, |state| state == end)?.unwrap_or_default())
    }

    /// The edges that make up a move from `start`.
    pub fn edges_of(
        &self,
        steps: Steps,
        start: State,
        one: Move,
        extent: Extent,
    ) -> Result<Vec<Edge>, Limit> {
        if steps.is_weak() {
            let trace =
                if steps == Steps::Weak && one.label.is_tau() { &[][..] } else { &[one.label] };
            let path = self.route(start, trace, Silent::Skipped, |state| state == one.to)?;
            return Ok(path.unwrap_or_default());
        }
        let mut edges = self.silent_route(start, one.from)?;
        let is_rest = steps.is_branching() && one.is_rest();
        let has_step = extent == Extent::Whole && one.label != DIVERGE && !is_rest;
        if has_step {
            edges.push(Edge { label: one.label, target: one.to });
        }
        Ok(edges)
    }

    /// The system whose edges are the weak moves: strong bisimilarity there is weak bisimilarity here.
    pub fn saturated(&self) -> Result<Lts, Limit> {
        build(self.lts.state_count(), 0, |state, edges| {
            let (moves, _) = self.moves(Steps::Weak, state, None)?;
            edges.extend(moves.iter().map(|one| Edge { label: one.label, target: one.to }));
            Ok(())
        })
    }
}
