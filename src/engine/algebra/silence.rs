//! What a process can do without a visible action, as it follows from the rules of its operators.

use crate::engine::rules::{Action, Condition, Rule, Rules, Target};
use crate::language::operators::Operator;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Chance {
    Never,
    Maybe,
    Surely,
}

/// What a process can do without a visible action.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Silence {
    /// Take a first step.
    pub starts: Chance,
    /// Terminate.
    pub ends: Chance,
}

/// By operand.
pub type Silences = smallvec::SmallVec<[Silence; 2]>;

impl Silence {
    pub const NONE: Silence = Silence { starts: Chance::Never, ends: Chance::Never };
    pub const IN_DOUBT: Silence = Silence { starts: Chance::Maybe, ends: Chance::Maybe };
    pub const OF_TAU: Silence = Silence { starts: Chance::Surely, ends: Chance::Surely };

    /// Of an operator on operands with these silences.
    pub fn under(operator: Operator, operands: &[Silence]) -> Silence {
        Silence::under_unless_open(operator, operands, &mut Vec::new())
    }

    /// `open` holds the terms on the way here. Coming back to one is no way to terminate.
    fn under_unless_open(
        operator: Operator,
        operands: &[Silence],
        open: &mut Vec<(Operator, Silences)>,
    ) -> Silence {
        let term = (operator, Silences::from_slice(operands));
        let is_open = open.contains(&term);
        open.push(term);
        let mut silence = Silence::NONE;
        for rule in Rules::of(operator).all() {
            let step = Chance::of_silent_step(rule, operands);
            silence.starts = silence.starts.max(step);
            if !is_open && step > silence.ends {
                let rest = rule.target.as_ref().map_or(Silence::OF_TAU, |target| {
                    Silence::of_target(target, rule, operator, operands, open)
                });
                silence.ends = silence.ends.max(step.min(rest.ends));
            }
        }
        open.pop();
        silence
    }

    /// `x'` counts as `x`, which terminates silently just if one of its silent successors does.
    fn of_target(
        target: &Target,
        rule: &Rule,
        own: Operator,
        operands: &[Silence],
        open: &mut Vec<(Operator, Silences)>,
    ) -> Silence {
        let (operator, parts) = match target {
            Target::Operand(operand) | Target::Unguarded(operand) => return operands[*operand],
            Target::After(premise) => return operands[rule.premises[*premise].operand],
            Target::Whole => return Silence::under_unless_open(own, operands, open),
            Target::Written { .. } => return Silence::IN_DOUBT,
            Target::Own(parts) => (own, parts),
            Target::Other(operator, parts) => (*operator, parts),
        };
        let silences = Silences::from_iter(
            parts.iter().map(|part| Silence::of_target(part, rule, own, operands, open)),
        );
        Silence::under_unless_open(operator, &silences, open)
    }
}

impl Chance {
    fn of_silent_step(rule: &Rule, operands: &[Silence]) -> Chance {
        let chance = match rule.action {
            Action::Communication | Action::Visible => Chance::Never,
            Action::Tau if rule.premises.is_empty() => Chance::Surely,
            // It depends on which actions are hidden.
            Action::Tau | Action::Unknown => Chance::Maybe,
            Action::Same | Action::Renamed => {
                let premise = &rule.premises[0];
                let Silence { starts, ends } = operands[premise.operand];
                if premise.terminates { ends } else { starts }
            }
        };
        if rule.condition == Condition::Written { chance.min(Chance::Maybe) } else { chance }
    }

    /// That silent steps alone free an operand which cannot act yet.
    pub fn of_reaching(operator: Operator, operand: usize, operands: &[Silence]) -> Chance {
        let frees = |rule: &&Rule| rule.target.as_ref().is_some_and(|it| it.moves(operand));
        let rules = Rules::of(operator).all().filter(frees);
        rules.map(|rule| Chance::of_silent_step(rule, operands)).max().unwrap_or(Chance::Never)
    }
}
