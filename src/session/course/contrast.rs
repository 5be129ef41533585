//! How two processes differ, told by their actions and without a word on their states.

use crate::base::markup::{Line, Style, counted};
use crate::session::answer::claims::{Ability, Difference, Ending, Manner, Reason, Story, Surplus};
use crate::session::explain::claims::{abilities, after, trace};
use crate::systems::equivalence::evidence::Ground;
use crate::systems::lts::Side;

/// A longer formula explains nothing.
const MAX_FORMULA_WIDTH: usize = 120;

/// What the left and the right are called, in the middle of a sentence.
pub struct Parties(pub [Line; 2]);

impl Parties {
    fn of(&self, side: Side) -> Line {
        self.0[side as usize].clone()
    }

    pub fn formula(&self, difference: &Difference) -> Option<Line> {
        let Reason::Game { formula: Some(formula), .. } = &difference.reason else { return None };
        let [left, right] = self.0.clone();
        (formula.len() <= MAX_FORMULA_WIDTH).then(|| {
            text![
                "This formula holds for ",
                left,
                " but not for ",
                right,
                ": ",
                Style::Code.of(formula)
            ]
        })
    }
}

pub fn contrast(difference: &Difference, parties: &Parties) -> Vec<Line> {
    match &difference.reason {
        Reason::Shape { .. } => {
            let [left, right] = parties.0.clone();
            let both = text![left, " and of ", right];
            vec![text!["The states and transitions of ", both, " cannot be matched one to one."]]
        }
        Reason::Game { ground, story, .. } => {
            let root = match ground {
                Ground::Root | Ground::RootAlone => Some(
                    "A first step, even a silent one, must be answered at once by the same step.",
                ),
                Ground::WeakRoot | Ground::WeakRootAlone => {
                    Some("A first silent step must be answered by at least one silent step.")
                }
                _ => None,
            };
            root.map(Line::from).into_iter().chain(attack(story, parties)).collect()
        }
        Reason::Trace { side, trace, shared, surplus: found } => {
            vec![surplus(found, trace, *shared, [parties.of(*side), parties.of(side.other())])]
        }
    }
}

fn doing(deed: &Ability) -> Line {
    text!["can ", verb(deed)]
}

fn verb(deed: &Ability) -> Line {
    match deed {
        Ability::Action(action) => text!["do ", Style::Action.of(action)],
        Ability::Silence => text!["move silently"],
        Ability::Termination => text!["terminate"],
        Ability::Divergence => text!["take silent steps for ever"],
    }
}

/// Follows one line of the story to its end.
fn attack(mut story: &Story, parties: &Parties) -> Vec<Line> {
    let mut actions = Vec::new();
    let mut is_at_start = true;
    let mut has_choices = false;
    let last = loop {
        actions.extend(story.trace.iter().cloned());
        is_at_start &= story.round_count == 0;
        has_choices |= !story.is_forced;
        let attacker = parties.of(story.attack.side);
        let defender = parties.of(story.attack.side.other());
        let deed = doing(&story.attack.deed);
        let branches = match &story.ending {
            Ending::Answered { branches, .. } => branches,
            Ending::Unanswered { instead, needs_silence, .. } => {
                let when = if *needs_silence { " after silent steps" } else { "" };
                let deed = text![deed, when];
                let detail = match story.attack.deed {
                    Ability::Divergence => text!["."],
                    _ => text![": it ", abilities(instead), "."],
                };
                let moment =
                    if actions.is_empty() { text!["After silent steps"] } else { after(&actions) };
                break if is_at_start {
                    let denial = text![", but ", defender, " cannot", detail];
                    text!["At the start, ", attacker, " ", deed, denial]
                } else {
                    let lack = text![
                        " can be in a state where it cannot ",
                        verb(&story.attack.deed),
                        when
                    ];
                    let denial = text![". But ", defender, lack, detail];
                    text![moment, ", ", attacker, " can be in a state where it ", deed, denial]
                };
            }
        };
        let Some((branch, sequel)) = branches.iter().find_map(|it| Some((it, it.story.as_ref()?)))
        else {
            let moves =
                counted(branches.first().map_or(1, |branch| branch.moves_left), "more move");
            let outlook = text![" cannot match: a difference shows within ", moves, "."];
            let attack = text![after(&actions), ", ", attacker, " ", deed];
            break text![attack, " in a way that ", defender, outlook];
        };
        if let Ability::Action(action) = &story.attack.deed
            && branch.response.manner == Manner::Follows
        {
            actions.push(action.clone());
        }
        is_at_start = false;
        has_choices = true;
        story = sequel;
    };
    let aside = Style::Dim.of("No other way of matching these steps does better.");
    [last].into_iter().chain(has_choices.then_some(aside)).collect()
}

fn surplus(surplus: &Surplus, actions: &[String], shared: usize, [has, lacks]: [Line; 2]) -> Line {
    let moment = after(&actions[..shared]);
    match surplus {
        Surplus::Trace { instead }
        | Surplus::Termination { instead }
        | Surplus::Word { instead } => {
            let deed = actions
                .get(shared)
                .map_or(Ability::Termination, |next| Ability::Action(next.clone()));
            let word = matches!(surplus, Surplus::Word { .. })
                .then(|| text![" So only ", has.clone(), " accepts ", trace(actions), "."]);
            let denial = text![", but ", lacks, " cannot: it ", abilities(instead), "."];
            text![moment, ", ", has, " ", doing(&deed), denial, word.unwrap_or_default()]
        }
        Surplus::Divergence { .. } => {
            text![moment, ", ", has, " ", doing(&Ability::Divergence), ", but ", lacks, " cannot."]
        }
        Surplus::Refusal { abilities: own, .. } => {
            let state = text![" can be in a state where it ", abilities(own)];
            text![moment, ", ", has, state, "; ", lacks, " never refuses that much."]
        }
        Surplus::Deadlock { .. } => {
            text![moment, ", ", has, " can deadlock, but ", lacks, " cannot."]
        }
        Surplus::Ready { abilities: own, .. } => {
            let state = text![" can be in a stable state where it ", abilities(own)];
            text![moment, ", ", has, state, "; ", lacks, " has none that offers exactly that."]
        }
    }
}
