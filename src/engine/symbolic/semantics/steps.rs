//! The transition rules of 6.1 and 6.2, on shapes.
//!
//! A shape that has steps is √ for all values or for none: where that depends on a variable, the
//! rules ask for cases.

use std::rc::Rc;

use super::Machine;
use crate::engine::process::FxIndexSet;
use crate::engine::symbolic::{
    Form, Head, Joint, Linear, Merging, Piece, Reasoned, Shape, unsupported,
};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Move {
    /// √ for termination.
    pub action: Shape,
    pub target: Shape,
}

type Members = [(Shape, Linear)];

fn followed_by(first: &Shape, then: &Shape) -> Reasoned<Shape> {
    Shape::of_items(Joint::Then, [first.clone(), then.clone()])
}

fn retargeted(steps: &[Move], to: impl Fn(&Shape) -> Reasoned<Shape>) -> Reasoned<Vec<Move>> {
    let moved = |step: &Move| Ok(Move { action: step.action.clone(), target: to(&step.target)? });
    steps.iter().map(moved).collect()
}

/// The bag after one copy of each of these members has taken a step.
fn replaced(merging: Merging, members: &Members, moved: &[(usize, &Move)]) -> Reasoned<Shape> {
    let mut members = members.to_vec();
    for &(index, step) in moved {
        members[index].1 = members[index].1.offset(-1)?;
        members.push((step.target.clone(), 1.into()));
    }
    Shape::bag(merging, members)
}

impl Machine<'_> {
    /// The steps of a whole state, with termination as one more, to √.
    pub fn moves(&mut self, state: &Shape) -> Reasoned<Rc<[Move]>> {
        let steps = self.steps(state)?;
        let is_final = match state.head() {
            Some(Head::Opaque(term)) => self.engine.is_final(term),
            _ => state.is_done(),
        };
        if !is_final {
            return Ok(steps);
        }
        let termination = Move { action: Shape::done(), target: Shape::done() };
        Ok(steps.iter().cloned().chain([termination]).collect())
    }

    pub fn steps(&mut self, process: &Shape) -> Reasoned<Rc<[Move]>> {
        self.spend(1)?;
        if let Some(steps) = self.steps.get(process) {
            return Ok(steps.clone());
        }
        let found = crate::base::budget::deeper(|| self.apply_rules(process))?;
        self.spend(found.iter().map(|step| step.target.size()).sum())?;
        let steps: Rc<[Move]> = FxIndexSet::from_iter(found).into_iter().collect();
        self.steps.insert(process.clone(), steps.clone());
        Ok(steps)
    }

    fn apply_rules(&mut self, process: &Shape) -> Reasoned<Vec<Move>> {
        let (head, parts) = match process.form() {
            Form::Compound(head, parts) => (*head, parts.as_slice()),
            Form::Bag(merging, members) => return self.merge_steps(*merging, members),
            Form::List(Joint::Then, _) => {
                let Some([first, rest]) = process.split_first()? else { return Ok(Vec::new()) };
                return retargeted(&self.steps(&first)?, |target| followed_by(target, &rest));
            }
            _ => return unsupported(),
        };
        match (head, parts) {
            (Head::Delta, _) => Ok(Vec::new()),
            (Head::Act, [action]) => {
                Ok(vec![Move { action: action.clone(), target: Shape::done() }])
            }
            (Head::Call(key), _) => self.calling(|machine| {
                let body = machine.unfold(key, parts)?;
                Ok(machine.steps(&body)?.to_vec())
            }),
            (Head::Choice, _) => {
                let each = parts.iter().map(|summand| self.steps(summand));
                Ok(each.collect::<Reasoned<Vec<_>>>()?.concat())
            }
            (Head::Star | Head::Omega, [body, exit @ ..]) => {
                let mut all = retargeted(&self.steps(body)?, |rest| followed_by(rest, process))?;
                for exit in exit {
                    all.extend_from_slice(&self.steps(exit)?);
                }
                Ok(all)
            }
            (Head::LeftMerge, [left, right]) => retargeted(&self.steps(left)?, |target| {
                Shape::merge(Merging::Default, target.clone(), right.clone())
            }),
            (Head::CommunicationMerge, [left, right]) => {
                let members = [(left.clone(), 1.into()), (right.clone(), 1.into())];
                self.synchronize(Merging::Default, &members, [0, 1])
            }
            (Head::Filter(operation) | Head::Rename(operation), [operand]) => {
                let mut all = Vec::new();
                for step in self.steps(operand)?.iter() {
                    if let Some(action) = self.image(operation, &step.action)? {
                        let target = Shape::compound(head, vec![step.target.clone()])?;
                        all.push(Move { action, target });
                    }
                }
                Ok(all)
            }
            (Head::State(system), [value]) => self.block_steps(system, value),
            (Head::Opaque(term), _) => self.given_steps(term),
            _ => unsupported(),
        }
    }

    fn merge_steps(&mut self, merging: Merging, members: &Members) -> Reasoned<Vec<Move>> {
        for (_, times) in members {
            // No member is there 0 times for all values, so this holds or asks for cases.
            times.is_at_least(&1.into())?;
        }
        let mut all = Vec::new();
        for (index, (member, _)) in members.iter().enumerate() {
            for step in self.steps(member)?.iter() {
                let target = replaced(merging, members, &[(index, step)])?;
                all.push(Move { action: step.action.clone(), target });
            }
        }
        for (first, (_, times)) in members.iter().enumerate() {
            let is_alone = times.as_constant() == Some(1);
            for second in first + usize::from(is_alone)..members.len() {
                all.extend(self.synchronize(merging, members, [first, second])?);
            }
        }
        Ok(all)
    }

    fn synchronize(
        &mut self,
        merging: Merging,
        members: &Members,
        [first, second]: [usize; 2],
    ) -> Reasoned<Vec<Move>> {
        let [left, right] = [self.steps(&members[first].0)?, self.steps(&members[second].0)?];
        let mut all = Vec::new();
        for own in left.iter() {
            for other in right.iter() {
                if let Some(action) = self.communicate(merging, [&own.action, &other.action])?
                    && (first != second || members[first].1.is_at_least(&2.into())?)
                {
                    let target = replaced(merging, members, &[(first, own), (second, other)])?;
                    all.push(Move { action, target });
                }
            }
        }
        Ok(all)
    }

    /// With each name that could act now replaced by its right-hand side. Terms that the engine
    /// takes for one state have the same result.
    pub fn unfolded(&mut self, process: &Shape) -> Reasoned<Shape> {
        self.spend(1)?;
        match process.form() {
            Form::Compound(Head::Call(key), arguments) => self.calling(|machine| {
                let body = machine.unfold(*key, arguments)?;
                machine.unfolded(&body)
            }),
            Form::Compound(Head::Act | Head::State(_), _) => Ok(process.clone()),
            Form::Compound(head, parts) => {
                let mut parts = parts.clone();
                let acting = if *head == Head::LeftMerge { 1 } else { parts.len() };
                for part in &mut parts[..acting] {
                    *part = crate::base::budget::deeper(|| self.unfolded(part))?;
                }
                Shape::compound(*head, parts)
            }
            Form::List(Joint::Then, _) => match process.split_first()? {
                Some([first, rest]) => {
                    Shape::list(Joint::Then, [self.unfolded(&first)?, rest].map(Piece::Item))
                }
                None => Ok(process.clone()),
            },
            Form::Bag(merging, members) => {
                let each =
                    members.iter().map(|(it, times)| Ok((self.unfolded(it)?, times.clone())));
                Shape::bag(*merging, each.collect::<Reasoned<_>>()?)
            }
            _ => unsupported(),
        }
    }
}
