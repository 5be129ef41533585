//! A position of a game, with its moves, in words.

use serde_json::json;

use super::claims::abilities;
use super::formulas::moral;
use super::{Explain, Fields, arrow, code, fields, state};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::NamedState;
use crate::session::answer::games::{
    BisimulationGame, Ending, FormulaGame, FormulaMove, GameAnswer, GameMove, Play, Settlement,
    Stalemate, Task,
};
use crate::systems::game::Role;

/// Of more options, only the first are listed.
const MAX_OPTIONS: usize = 40;

impl Explain for GameAnswer {
    fn lines(&self) -> Vec<Line> {
        match self {
            GameAnswer::BisimulationGame(game) => bisimulation_game(game),
            GameAnswer::FormulaGame(game) => formula_game(game),
            GameAnswer::GameHint { option: Some(option), wins, holds_out } => {
                let outlook = match (wins, holds_out) {
                    (true, _) => ": then you can win, whatever your opponent does.",
                    (false, true) => ". It holds out longest, but your opponent can still win.",
                    (false, false) => ", or any other: your opponent can win whatever you do.",
                };
                vec![text!["Take ", Style::Code.of(option.to_string()), outlook]]
            }
            GameAnswer::GameHint { option: None, .. } => {
                vec![text!["The game is over; ", Style::Code.of("back"), " takes back a move."]]
            }
        }
    }

    fn tips(&self) -> Vec<Line> {
        match self {
            GameAnswer::BisimulationGame(game) => game.play.tips(),
            GameAnswer::FormulaGame(game) => game.play.tips(),
            GameAnswer::GameHint { .. } => Vec::new(),
        }
    }

    fn fields(&self) -> Fields {
        match self {
            GameAnswer::BisimulationGame(game) => game.play.fields(),
            GameAnswer::FormulaGame(game) => game.play.fields(),
            GameAnswer::GameHint { option: Some(option), .. } => fields(json!({"option": option})),
            GameAnswer::GameHint { option: None, .. } => Fields::new(),
        }
    }
}

impl<Move, Why> Play<Move, Why> {
    fn tips(&self) -> Vec<Line> {
        let [hint, back] = ["hint", "back"].map(code);
        let tip = text!["Type a number to move; ", hint, " and ", back, " help."];
        Vec::from_iter(self.is_new.then_some(tip))
    }

    fn fields(&self) -> Fields {
        let winner =
            self.end.as_ref().map(|end| if end.winner == self.user { "user" } else { "machine" });
        fields(json!({"options": self.option_count, "winner": winner}))
    }

    fn news(&self, tell: fn(&Move) -> Line) -> impl Iterator<Item = Line> {
        self.played.iter().map(move |played| {
            let who = if played.by == self.user { "You: " } else { "Opponent: " };
            text![Style::Keyword.of(who), tell(&played.played)]
        })
    }

    fn menu(&self, tell: fn(&Move) -> Line) -> impl Iterator<Item = Line> {
        let rows = (1..=MAX_OPTIONS).zip(&self.options).map(move |(number, option)| {
            text![Style::Code.of(format!("{number:>3}")), "  ", tell(option)]
        });
        let hidden = self.option_count.saturating_sub(MAX_OPTIONS);
        let more = format!("     and {}", counted(hidden, "more option"));
        rows.chain((hidden > 0).then(|| Style::Dim.of(more)))
    }
}

impl<Move, Why> Ending<Move, Why> {
    /// `why` the game is over, who won, the `fact` that was played for, and the user's mistake.
    fn lines(&self, user: Role, why: Line, fact: Line, tell: fn(&Move) -> Line) -> Vec<Line> {
        let result = match self.winner == user {
            true => Style::Good.of("You win."),
            false => Style::Bad.of("Your opponent wins."),
        };
        let prospect = match (self.favourite == user, self.winner == user) {
            (true, true) => "You had a winning strategy: ",
            (true, false) => "You could have won: ",
            (false, _) => "You could not have won: ",
        };
        let mut lines = vec![text![why, " ", result], text![prospect, fact, "."]];
        if let Some(mistake) = &self.mistake {
            let back = match mistake.back {
                1 => "back".to_string(),
                count => format!("back {count}"),
            };
            lines.push(text!["Your mistake: ", tell(&mistake.played)]);
            lines.push(text!["Type ", Style::Code.of(back), " to try again from there."]);
        }
        lines
    }
}

fn bisimulation_game(game: &BisimulationGame) -> Vec<Line> {
    let play = &game.play;
    let opening = match play.user {
        Role::Attacker => {
            "You attack: take a step that your opponent cannot answer on the other side."
        }
        Role::Defender => "You defend: answer each step of your opponent on the other side.",
    };
    let mut lines = Vec::from_iter(play.is_new.then(|| text![opening]));
    lines.extend(play.news(game_move));
    if let Some(end) = &play.end {
        let fact = super::claims::relatedness(game.claim, end.favourite == Role::Defender, None);
        lines.extend(end.lines(play.user, stalemate(&end.why), fact, game_move));
        return lines;
    }
    lines.extend(match &game.task {
        Task::Attack => vec![
            text!["left:  ", state(&game.states[0])],
            text!["right: ", state(&game.states[1])],
            text!["Your attack:"],
        ],
        Task::Answer { side, is_root, .. } => {
            let haste = match (is_root, game.claim.steps().is_weak()) {
                (true, false) => ", with no silent step before it (the root condition)",
                (true, true) => ", with at least one step (the root condition)",
                (false, _) => "",
            };
            vec![text!["Your answer from ", state(&game.states[*side as usize]), haste, ":"]]
        }
        Task::Pick => vec![text!["The answer began with silent steps, so you may choose:"]],
    });
    lines.extend(play.menu(game_move));
    lines
}

fn game_move(played: &GameMove) -> Line {
    let does = |action: &str, target: &NamedState| {
        text!["does ", Style::Action.of(action), " and becomes ", state(target)]
    };
    let go_on = |when: &str, [left, right]: &[NamedState; 2]| {
        text!["go on from ", when, " the action: ", state(left), " against ", state(right)]
    };
    let (side, deed) = match played {
        GameMove::Before { states } => return go_on("before", states),
        GameMove::After { states } => return go_on("after", states),
        GameMove::Step { side, action, target, .. } => (side, does(action, target)),
        GameMove::Termination { side, .. } => (side, text!["has terminated"]),
        GameMove::Stay { side, source } => (side, text!["stays in ", state(source)]),
        GameMove::LateStep { side, via, action, target, .. } => {
            (side, text!["moves silently to ", state(via), ", ", does(action, target)])
        }
        GameMove::WeakStep { side, action: Some(action), target, .. } => {
            (side, text![does(action, target), ", with silent steps"])
        }
        GameMove::WeakStep { side, action: None, target, .. } => {
            (side, text!["moves silently to ", state(target)])
        }
        GameMove::LateTermination { side, target, .. } => {
            (side, text!["terminates after silent steps, in ", state(target)])
        }
    };
    text!["the ", side.word(), " ", deed]
}

fn stalemate(why: &Stalemate) -> Line {
    match why {
        Stalemate::NoAnswer { side, abilities: offers } => {
            text!["The ", side.word(), " has no answer: it ", abilities(offers), "."]
        }
        Stalemate::NoAttack => text!["Neither side has a step left to attack with."],
        Stalemate::Repetition => {
            text!["These two states have met before, so the defence could go on for ever."]
        }
    }
}

fn formula_game(game: &FormulaGame) -> Vec<Line> {
    let play = &game.play;
    let (opening, prompt) = match play.user {
        Role::Attacker => ("You attack: show that this is false: ", "Your attack:"),
        Role::Defender => ("You defend: show that this is true: ", "Your defence:"),
    };
    let process = Style::State.of(&game.caption);
    let formula = Style::Code.of(&game.whole_formula);
    let whole = text![opening, process.clone(), " |= ", formula.clone()];
    let mut lines = Vec::from_iter(play.is_new.then_some(whole));
    let gap = format!("… {} …", counted(game.untold, "move"));
    lines.extend((game.untold > 0).then(|| Style::Dim.of(gap)));
    lines.extend(play.news(formula_move));
    if let Some(end) = &play.end {
        let verb = if end.favourite == Role::Defender { " satisfies " } else { " fails " };
        let why = settlement(game, &end.why, end.winner);
        lines.extend(end.lines(play.user, why, text![process, verb, formula], formula_move));
        return lines;
    }
    lines.push(text!["state: ", state(&game.state)]);
    lines.push(text!["claim: ", Style::Code.of(&game.formula)]);
    lines.push(text![prompt]);
    lines.extend(play.menu(formula_move));
    lines
}

fn formula_move(played: &FormulaMove) -> Line {
    match played {
        FormulaMove::Step { action, target, formula, .. } => {
            text![
                arrow(action),
                " ",
                state(target),
                ", and the claim becomes ",
                Style::Code.of(formula)
            ]
        }
        FormulaMove::Part { formula } => text!["the claim becomes ", Style::Code.of(formula)],
    }
}

fn settlement(game: &FormulaGame, why: &Settlement, winner: Role) -> Line {
    let loser = if winner == Role::Defender { "The attacker" } else { "The defender" };
    let claim = Style::Code.of(&game.formula);
    match why {
        Settlement::Constant => text!["The claim has come down to ", claim, "."],
        Settlement::Termination { has_terminated: true } => text!["The process has terminated."],
        Settlement::Termination { .. } => text!["The process has not terminated."],
        Settlement::NoStep { abilities: offers } => {
            text![loser, " has no step for ", claim, ": the process ", abilities(offers), "."]
        }
        Settlement::Loop { fixpoint } => {
            text!["This state and claim have come up before. ", moral(fixpoint), "."]
        }
        Settlement::Delay => text![loser, " is going round in circles, but a path must end."],
    }
}
