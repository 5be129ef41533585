//! The flow of control: where each running routine stands, and where it returns to.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{ActionId, Point, PointId, Program};
use crate::base::budget::{Budget, Limit, deeper};

pub type ControlId = usize;
pub const FINISHED: ControlId = 0;
/// Recursion can pile up more program counters than anyone reads.
const LONGEST_DESCRIPTION: usize = 400;

/// `then` is what follows: `FINISHED`, or an `At` whose point may still be a call.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Control {
    Finished,
    At { point: PointId, then: ControlId },
    Parallel { branches: Vec<ControlId>, then: ControlId },
}

type Moves = Arc<[(ActionId, ControlId)]>;

#[derive(Clone)]
pub struct Controls {
    program: Arc<Program>,
    controls: IndexSet<Control, FxBuildHasher>,
    moves: Vec<Option<Moves>>,
    entries: FxHashMap<PointId, ControlId>,
}

impl Controls {
    pub fn new(program: Arc<Program>) -> Controls {
        let controls = IndexSet::from_iter([Control::Finished]);
        Controls { program, controls, moves: Vec::new(), entries: FxHashMap::default() }
    }

    /// The control at the first step of a routine or a branch.
    pub fn entry(&mut self, start: PointId) -> ControlId {
        if let Some(&known) = self.entries.get(&start) {
            return known;
        }
        let control = deeper(|| self.advance(start, FINISHED));
        self.entries.insert(start, control);
        control
    }

    /// Follows calls and returns up to the next steps.
    fn advance(&mut self, mut point: PointId, mut then: ControlId) -> ControlId {
        let program = self.program.clone();
        loop {
            match &program.points[point] {
                Point::Steps { .. } => return self.intern(Control::At { point, then }),
                Point::End => return self.resume(then),
                Point::Call { routine, next } => {
                    let start = program.routines[*routine].start;
                    (point, then) = if program.is_idle[start] {
                        (*next, then)
                    } else {
                        (start, self.push(*next, then))
                    };
                }
                Point::Fork { branches, next } => {
                    let branches = branches.iter().map(|&branch| self.entry(branch)).collect();
                    let then = self.push(*next, then);
                    return deeper(|| self.parallel(branches, then));
                }
            }
        }
    }

    /// A call in last position leaves nothing to return to, so tail recursion has finitely many states.
    fn push(&mut self, point: PointId, then: ControlId) -> ControlId {
        if self.program.is_idle[point] { then } else { self.intern(Control::At { point, then }) }
    }

    fn resume(&mut self, control: ControlId) -> ControlId {
        match self.controls[control] {
            Control::At { point, then } => self.advance(point, then),
            _ => FINISHED,
        }
    }

    fn parallel(&mut self, mut branches: Vec<ControlId>, then: ControlId) -> ControlId {
        branches.retain(|&branch| branch != FINISHED);
        match branches[..] {
            [] => self.resume(then),
            [only] if then == FINISHED => only,
            _ => self.intern(Control::Parallel { branches, then }),
        }
    }

    fn intern(&mut self, control: Control) -> ControlId {
        self.controls.insert_full(control).0
    }

    pub fn moves(&mut self, control: ControlId, budget: &Budget) -> Result<Moves, Limit> {
        if let Some(Some(known)) = self.moves.get(control) {
            return Ok(known.clone());
        }
        let mut moves = IndexSet::<_, FxBuildHasher>::default();
        match self.controls[control].clone() {
            Control::Finished => {}
            Control::At { point, then } => {
                if let Point::Steps { ways, .. } = &self.program.clone().points[point] {
                    let onward =
                        ways.iter().map(|&(action, next)| (action, self.advance(next, then)));
                    moves.extend(onward);
                }
            }
            Control::Parallel { branches, then } => {
                for (index, &branch) in branches.iter().enumerate() {
                    for &(action, next) in deeper(|| self.moves(branch, budget))?.iter() {
                        budget.admit(moves.len())?;
                        let mut branches = branches.clone();
                        branches[index] = next;
                        moves.insert((action, self.parallel(branches, then)));
                    }
                }
            }
        }
        self.moves.resize(self.controls.len(), None);
        Ok(self.moves[control].insert(moves.into_iter().collect()).clone())
    }

    /// `3` in the routine `home`, `p0:3` in another, `p0:3 || p1:0` in two at once, and `p:1; 4`
    /// where `p` returns to 4.
    pub fn describe(&self, control: ControlId, home: usize) -> String {
        if control == FINISHED {
            return self.program.routines[home].last_counter.to_string();
        }
        let mut text = String::new();
        self.write(control, home, &mut text);
        if text.len() > LONGEST_DESCRIPTION {
            text.truncate(text.floor_char_boundary(LONGEST_DESCRIPTION));
            text.push_str(&format!("… #{control}"));
        }
        text
    }

    fn write(&self, control: ControlId, home: usize, text: &mut String) {
        if text.len() > LONGEST_DESCRIPTION {
            return;
        }
        let then = match &self.controls[control] {
            Control::Finished => return,
            Control::At { point, then } => {
                let routines = &self.program.routines;
                let owner = routines.partition_point(|routine| routine.start <= *point) - 1;
                let place = match &self.program.points[*point] {
                    Point::Steps { counter, .. } => counter.to_string(),
                    Point::Call { routine, .. } => routines[*routine].name.clone(),
                    _ => "COBEGIN".into(),
                };
                if owner != home {
                    text.push_str(&format!("{}:", routines[owner].name));
                }
                text.push_str(&place);
                *then
            }
            Control::Parallel { branches, then } => {
                let is_enclosed = branches.len() > 1 && (*then != FINISHED || !text.is_empty());
                text.push_str(if is_enclosed { "(" } else { "" });
                for (index, &branch) in branches.iter().enumerate() {
                    text.push_str(if index > 0 { " || " } else { "" });
                    deeper(|| self.write(branch, home, text));
                }
                text.push_str(if is_enclosed { ")" } else { "" });
                *then
            }
        };
        if then != FINISHED {
            text.push_str("; ");
            self.write(then, home, text);
        }
    }
}
