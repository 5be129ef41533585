//! Runs a program to its end. A call that the machine gives up is handed to `eval`, so a result or
//! a fault is always the one that `eval` would give, and yet only that call is on the native stack.

use super::execute::{Cursor, Pause};
use super::{Frame, ProgramId};
use crate::base::budget::{Limit, deeper};
use crate::engine::Evaluator;
use crate::engine::eval::calls::{MAX_CALL_DEPTH, TOO_DEEP};
use crate::engine::process::Call;
use crate::language::data::Word;
use crate::language::syntax::{Fault, Outcome};

/// The first look for a call that needs itself is at this depth; each later one is twice as deep.
const FIRST_LOOK: usize = 64;

/// What became of the frames that failed.
enum Recovery {
    /// One has a result after all, and its caller goes on.
    Resumed,
    Ended(Outcome<Option<Word>>),
}

impl Evaluator<'_> {
    /// Runs the frame that was entered last. `None` if it is no function, and gave up.
    #[inline]
    pub(super) fn run(&mut self, program: ProgramId) -> Outcome<Option<Word>> {
        let machine = &self.evaluation.compiled;
        let floor = machine.frames.len() - 1;
        let at = machine.program(program).entry.expect("a program is compiled before it runs");
        let mut cursor = Cursor { at: at as usize, floor, max_frames: 0 };
        cursor.max_frames = (floor + FIRST_LOOK).min(self.frames_allowed());
        let pause = match machine.frames.len() > cursor.max_frames {
            true => Pause::Deep,
            false => self.evaluation.compiled.execute(
                &mut cursor,
                &mut self.workspace.terms,
                &self.workspace.budget,
            ),
        };
        match pause {
            Pause::Returned(word) => Ok(Some(word)),
            _ => deeper(|| self.run_on(pause, cursor)),
        }
    }

    #[inline]
    fn frames_allowed(&self) -> usize {
        (MAX_CALL_DEPTH + self.evaluation.compiled.frames.len()).saturating_sub(self.call_depth())
    }

    fn run_on(&mut self, mut pause: Pause, mut cursor: Cursor) -> Outcome<Option<Word>> {
        let outcome = loop {
            let recovery = match pause {
                Pause::Returned(word) => Recovery::Ended(Ok(Some(word))),
                Pause::Stuck if self.assist(&mut cursor).is_some() => Recovery::Resumed,
                Pause::Stuck => self.recover(None, &mut cursor),
                Pause::Deep => match self.fault_of_depth(&mut cursor) {
                    Some(fault) => self.recover(Some(fault), &mut cursor),
                    None => Recovery::Resumed,
                },
                Pause::Spent(limit) => Recovery::Ended(Err(self.abandon(limit.into(), &cursor))),
            };
            if let Recovery::Ended(outcome) = recovery {
                break outcome;
            }
            pause = self.evaluation.compiled.execute(
                &mut cursor,
                &mut self.workspace.terms,
                &self.workspace.budget,
            );
        };
        if cursor.floor == 0 && !self.evaluation.calls.failed.is_empty() {
            self.evaluation.calls.failed = Default::default();
        }
        outcome
    }

    /// The top frame has this fault, or else has given up.
    fn recover(&mut self, mut fault: Option<Fault>, cursor: &mut Cursor) -> Recovery {
        loop {
            let frame = self.evaluation.compiled.frames[self.evaluation.compiled.frames.len() - 1];
            if self.evaluation.compiled.program(frame.program).function.is_none() {
                self.leave_from(cursor.floor);
                return Recovery::Ended(Ok(None));
            }
            self.leave_from(self.evaluation.compiled.frames.len() - 1);
            let is_last = self.evaluation.compiled.frames.len() == cursor.floor;
            let own = match fault.map_or_else(|| self.evaluate_call(self.call_of(frame)), Err) {
                Ok(value) => {
                    let word = self.terms.values.word_of(&value);
                    if is_last {
                        return Recovery::Ended(Ok(Some(word)));
                    }
                    self.evaluation.compiled.registers[frame.result as usize] = word;
                    cursor.at = frame.resume as usize;
                    return Recovery::Resumed;
                }
                Err(own) if is_last => return Recovery::Ended(Err(own)),
                Err(own) if is_final(&own) => {
                    return Recovery::Ended(Err(self.abandon(own, cursor)));
                }
                Err(own) => own,
            };
            let machine = &self.evaluation.compiled;
            let caller = machine.program(machine.frames[machine.frames.len() - 1].program);
            let may_be_outweighed = own.limit().is_some() && caller.has_connective;
            if has_place(&own) && !may_be_outweighed && !caller.checks_late {
                fault = Some(own);
            } else {
                // Done again, the caller meets this fault at once, and can place it or do without.
                let call = self.call_of(frame);
                self.evaluation.calls.failed.insert(call, own);
                fault = None;
            }
        }
    }

    /// Of a frame that has just been left, or has not.
    fn call_of(&self, frame: Frame) -> Call {
        let key = self.evaluation.compiled.program(frame.program).function;
        let arguments = self.arguments_in(frame).iter();
        Call {
            key: key.expect("only the first frame of a run can be no function"),
            arguments: arguments.map(|&word| self.terms.values.value_of(word)).collect(),
        }
    }

    fn arguments_in(&self, frame: Frame) -> &[Word] {
        let machine = &self.evaluation.compiled;
        &machine.registers[frame.base as usize..][..machine.program(frame.program).arity]
    }

    /// Drops the frames from this one on, with all that they have built.
    fn leave_from(&mut self, first: usize) {
        let machine = &mut self.evaluation.compiled;
        machine.pushed.truncate(machine.frames[first].pushed as usize);
        self.workspace.terms.values.release(machine.frames[first].scratch as usize);
        machine.frames.truncate(first);
    }

    /// Ends the run, and gives its memory back.
    fn abandon(&mut self, fault: Fault, cursor: &Cursor) -> Fault {
        let machine = &self.evaluation.compiled;
        let fault =
            fault.or_at(&machine.program(machine.frames[machine.frames.len() - 1].program).span);
        self.leave_from(cursor.floor);
        if cursor.floor == 0 {
            self.evaluation.compiled.frames = Vec::new();
            self.evaluation.compiled.registers = Vec::new();
            self.evaluation.compiled.pushed.shrink_to_fit();
            self.terms.values.shrink();
        }
        fault
    }

    /// If a call needs itself, leaves the frames above its first return and gives its fault. So
    /// too if the top frame is beyond the limit.
    fn fault_of_depth(&mut self, cursor: &mut Cursor) -> Option<Fault> {
        let frames = &self.evaluation.compiled.frames;
        let are_same = |one: usize, other: usize| {
            let pairs = self.arguments_in(frames[one]).iter().zip(self.arguments_in(frames[other]));
            frames[one].program == frames[other].program
                && pairs.into_iter().all(|(&x, &y)| self.terms.values.are_same(x, y))
        };
        let top = frames.len() - 1;
        if let Some(period) = (1..=top - cursor.floor).find(|period| are_same(top - period, top)) {
            let again = (cursor.floor + period..top).find(|&later| are_same(later - period, later));
            let call = self.call_of(frames[again.unwrap_or(top)]);
            if let Some(again) = again {
                self.leave_from(again + 1);
            }
            return Some(self.circular_call(&call));
        }
        cursor.max_frames = (2 * frames.len() - cursor.floor).min(self.frames_allowed());
        (frames.len() > cursor.max_frames).then(|| TOO_DEEP.into())
    }
}

/// Whether it is no use to go on with another operand.
fn is_final(fault: &Fault) -> bool {
    matches!(fault.limit(), Some(Limit::Memory(_) | Limit::Time | Limit::Interrupted))
}

fn has_place(fault: &Fault) -> bool {
    match fault {
        Fault::Error(error) => !error.places.is_empty(),
        Fault::Limit(limit) => limit.1.is_some(),
    }
}
