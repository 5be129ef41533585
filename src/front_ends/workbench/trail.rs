//! Gets to the position after any cells: by running them all, from the top or from a checkpoint.

use std::time::Duration;

use super::cells::Cell;
use super::position::Position;
use crate::base::budget::MEGABYTE;

/// What takes less time is run again.
const WORTH_KEEPING: Duration = Duration::from_millis(20);
const MAX_CHECKPOINTS: usize = 64;
const MAX_CHECKPOINT_BYTES: usize = 1024 * MEGABYTE;

pub struct Trail {
    top: Box<dyn Fn() -> Position>,
    present: Position,
    /// The user is likely to come back to the present position.
    is_bookmarked: bool,
    /// The least recently used come first.
    checkpoints: Vec<Position>,
    /// What the latest copy took.
    copy_time: Duration,
}

impl Trail {
    pub fn new(top: impl Fn() -> Position + 'static) -> Trail {
        let (is_bookmarked, checkpoints, copy_time) = Default::default();
        Trail { present: top(), top: Box::new(top), is_bookmarked, checkpoints, copy_time }
    }

    pub fn top(&self) -> Position {
        (self.top)()
    }

    /// If nothing has to be run for it.
    pub fn at_hand(&self, cells: &[Cell]) -> Option<&Position> {
        self.checkpoints.iter().chain([&self.present]).find(|it| it.is_after(cells))
    }

    pub fn after(&mut self, cells: &[Cell]) -> &mut Position {
        self.jump_towards(cells);
        for cell in &cells[self.present.done.len()..] {
            self.leave().run(cell, &mut |_| ());
        }
        &mut self.present
    }

    /// For running one more cell.
    pub fn going_on_from(&mut self, cells: &[Cell]) -> &mut Position {
        self.after(cells);
        self.leave()
    }

    pub fn bookmark(&mut self) {
        self.is_bookmarked = true;
    }

    /// For a position that is no longer what its cells give.
    pub fn discard_present(&mut self) {
        self.present = self.top();
        self.is_bookmarked = false;
    }

    fn jump_towards(&mut self, cells: &[Cell]) {
        let reach =
            |position: &Position| position.leads_to(cells.iter()).then_some(position.done.len());
        let nearest = (0..self.checkpoints.len()).max_by_key(|&at| reach(&self.checkpoints[at]));
        let nearer = nearest.filter(|&at| reach(&self.checkpoints[at]) > reach(&self.present));
        if nearer.is_none() && reach(&self.present).is_some() {
            return;
        }
        let is_kept = self.is_worth_keeping();
        let next = nearer.map(|at| self.checkpoints.remove(at));
        self.is_bookmarked = next.is_some();
        let next = next.unwrap_or_else(&self.top);
        let left = std::mem::replace(&mut self.present, next);
        if is_kept {
            self.keep(left);
        }
    }

    fn leave(&mut self) -> &mut Position {
        let clock = self.present.session.budget().gauges.clock;
        let start = clock();
        if self.is_worth_keeping()
            && let Some(copy) = self.present.copy()
        {
            self.copy_time = clock() - start;
            self.keep(copy);
        }
        self.is_bookmarked = false;
        &mut self.present
    }

    fn is_worth_keeping(&self) -> bool {
        let cells = self.present.done.iter().map(|done| &done.cell);
        let earlier = self.checkpoints.iter().filter(|it| it.leads_to(cells.clone()));
        let nearest = earlier.max_by_key(|it| it.done.len());
        if nearest.map_or(0, |it| it.done.len()) == cells.len() {
            return false;
        }
        let saving = self.present.cost.saturating_sub(nearest.map_or(Duration::ZERO, |it| it.cost));
        self.is_bookmarked || saving >= WORTH_KEEPING.max(self.copy_time)
    }

    fn keep(&mut self, position: Position) {
        let in_use = position.session.budget().gauges.memory_in_use;
        self.checkpoints.push(position);
        let is_crowded = || in_use().saturating_sub(self.present.bytes) > MAX_CHECKPOINT_BYTES;
        while self.checkpoints.len() > if is_crowded() { 0 } else { MAX_CHECKPOINTS } {
            self.checkpoints.remove(0);
        }
    }
}
