//! A winning attack, with every answer to it, under the user's names.

use super::sides::{Sides, deed};
use crate::language::syntax::Outcome;
use crate::session::answer::claims::{
    self, Ability, Branch, Ending, Exchange, Manner, Response, Story,
};
use crate::session::evidence::actions;
use crate::systems::equivalence::{Apart, Attack, DIVERGE, Extent, Move, Steps, facing};
use crate::systems::lts::{Silent, trace_of};

/// So many rounds without a choice are named.
const MAX_ROUNDS: usize = 50;
/// So many answers to one move are followed.
const MAX_ANSWERS: usize = 4;
/// After so many branches, only those that end at once are followed.
const MAX_BRANCHES: usize = 16;

pub fn story(sides: &mut Sides, apart: &Apart, attack: &Attack) -> Outcome<Story> {
    Teller { sides, apart, branches: 0 }.story(attack.clone())
}

struct Teller<'t, 's> {
    sides: &'t mut Sides<'s>,
    apart: &'t Apart<'t>,
    branches: usize,
}

impl Teller<'_, '_> {
    fn story(&mut self, mut attack: Attack) -> Outcome<Story> {
        self.branches += 1;
        let mut rounds = Vec::new();
        let mut round_count = 0;
        let mut paths = [Vec::new(), Vec::new()];
        let mut is_forced = true;
        while let [same] = &attack.answers[..]
            && let Some(next) = self.apart.play(&attack, Some(same[0]), &mut paths)?
        {
            if round_count < MAX_ROUNDS {
                let response = self.response(&attack, same);
                rounds.push(Exchange { attack: self.attack(&attack), response });
            }
            round_count += 1;
            is_forced &= same.len() == 1;
            attack = next;
        }
        let arena = self.apart.arena;
        let trace = trace_of(&paths[0], self.apart.rules.steps.silent());
        let (left, right) = facing(arena.locate(attack.pair.0).0, attack.pair);
        Ok(Story {
            rounds,
            round_count,
            trace: actions(self.sides.engine, &trace),
            is_forced,
            position: [left, right].map(|state| self.sides.state(arena, state)),
            attack: self.attack(&attack),
            ending: match attack.answers.is_empty() {
                true => self.unanswered(&attack)?,
                false => self.answered(&attack)?,
            },
        })
    }

    fn attack(&mut self, attack: &Attack) -> claims::Attack {
        let arena = self.apart.arena;
        let start = facing(attack.side, attack.pair).0;
        let Move { from, label, to } = attack.step;
        let is_silence = attack.steps == Steps::Weak && label.is_tau()
            || attack.steps.is_branching() && attack.step.is_rest();
        let deed = if is_silence { Ability::Silence } else { deed(self.sides.engine, label) };
        claims::Attack {
            side: arena.locate(start).0,
            start: self.sides.state(arena, start),
            via: (from != start && !is_silence).then(|| self.sides.state(arena, from)),
            end: self.sides.state(arena, if deed == Ability::Termination { from } else { to }),
            deed,
        }
    }

    /// The first of some answers that fail in the same way.
    fn response(&mut self, attack: &Attack, same: &[Move]) -> Response {
        let arena = self.apart.arena;
        let start = facing(attack.side, attack.pair).1;
        let Move { from, label, to } = same[0];
        let is_silence = !attack.steps.silent().keeps(label);
        let (manner, end) = match self.apart.next_round(attack, same[0]).extent {
            Extent::SilentBeginning if from == start => (Manner::ActsFromStart, from),
            Extent::SilentBeginning => (Manner::ActsLater, from),
            Extent::Whole if label == DIVERGE => (Manner::Diverges, to),
            Extent::Whole if is_silence && to == start => (Manner::Stays, to),
            Extent::Whole if is_silence => (Manner::MovesSilently, to),
            Extent::Whole => (Manner::Follows, to),
        };
        Response {
            side: arena.locate(start).0,
            start: self.sides.state(arena, start),
            manner,
            end: self.sides.state(arena, end),
            alike: same.len() - 1,
        }
    }

    fn answered(&mut self, attack: &Attack) -> Outcome<Ending> {
        let mut branches = Vec::new();
        for same in attack.answers.iter().take(MAX_ANSWERS) {
            let next = self.apart.attack(self.apart.next_round(attack, same[0]).pair)?;
            let moves_left =
                next.as_ref().map_or(0, |next| self.apart.rank_after(next) as usize) + 1;
            let next = next.filter(|next| next.answers.is_empty() || self.branches < MAX_BRANCHES);
            let story = next.map(|next| self.story(next)).transpose()?;
            branches.push(Branch { response: self.response(attack, same), moves_left, story });
        }
        Ok(Ending::Answered { count: attack.answers.iter().map(Vec::len).sum(), branches })
    }

    fn unanswered(&mut self, attack: &Attack) -> Outcome<Ending> {
        let arena = self.apart.arena;
        let (attacker, defender) = facing(attack.side, attack.pair);
        let silent = attack.steps.silent();
        let reach = arena.reach([defender], silent)?;
        let mut at_once = arena.single_moves(attack.steps, attacker);
        Ok(Ending::Unanswered {
            allows_silence: silent == Silent::Skipped,
            needs_silence: !at_once.any(|one| one.label == attack.step.label),
            has_silence: reach.len() > 1,
            instead: self.sides.abilities(arena, &reach, silent)?,
        })
    }
}
