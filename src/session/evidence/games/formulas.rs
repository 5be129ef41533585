//! The position of the game of a formula.

use super::MAX_OPTIONS;
use crate::engine::decide::formulas::Question;
use crate::engine::print;
use crate::engine::{Engine, Space};
use crate::language::syntax::Outcome;
use crate::session::answer::NamedState;
use crate::session::answer::games::{
    Ending, FormulaGame, FormulaMove, GameAnswer, Mistake, Play, Played, Settlement,
};
use crate::session::evidence::formulas::{Wording, abilities, whole_text};
use crate::session::evidence::named;
use crate::systems::game::Role;
use crate::systems::game::formulas::{Board, Course, Finish, Pick};
use crate::systems::logic::{Gate, Hop, Place, is_loose};
use crate::systems::lts::State;

/// Of more moves in a row, only the last are described.
const MAX_NEWS: usize = 30;

/// The game of a formula is its players and the user's choices; all else is found again.
#[derive(Clone)]
pub struct Match {
    pub question: Question,
    /// The process, as it was written.
    pub caption: String,
    /// Without a wish, the user gets the side that can win.
    pub wish: Option<Role>,
    /// Positions among the options that the user had.
    pub choices: Vec<usize>,
}

impl Match {
    /// With the moves since the user's last one.
    pub fn position(&self, engine: &mut Engine, space: &Space) -> Outcome<FormulaGame> {
        self.at_table(engine, space, |table| table.position(self.caption.clone()))
    }

    pub fn hint(&self, engine: &mut Engine, space: &Space) -> Outcome<GameAnswer> {
        self.at_table(engine, space, |Table { board, course, user, .. }| {
            let option =
                course.end.is_none().then(|| board.best(course.place, &course.options) + 1);
            let wins = option.is_some() && board.favourite(course.place) == *user;
            Ok(GameAnswer::GameHint { option, wins, holds_out: false })
        })
    }

    pub fn option_count(&self, engine: &mut Engine, space: &Space) -> Outcome<usize> {
        self.at_table(engine, space, |table| Ok(table.course.options.len()))
    }

    fn at_table<T>(
        &self,
        engine: &mut Engine,
        space: &Space,
        look: impl FnOnce(&mut Table) -> Outcome<T>,
    ) -> Outcome<T> {
        let budget = &engine.budget.clone();
        let graph = &self.question.graph();
        let solution =
            &*self.question.evaluation(graph, &space.lts, &engine.actions, true, budget)?;
        let board = &Board { graph, solution, budget };
        let user = self.wish.unwrap_or(board.favourite(board.start()));
        let course = &board.play(user, &self.choices)?;
        let wording = Wording { graph, question: &self.question };
        look(&mut Table { engine, space, wording, board, course, user })
    }
}

struct Table<'a> {
    engine: &'a mut Engine,
    space: &'a Space,
    wording: Wording<'a>,
    board: &'a Board<'a, usize>,
    course: &'a Course,
    user: Role,
}

impl Table<'_> {
    fn position(&mut self, caption: String) -> Outcome<FormulaGame> {
        let Course { picks, place, options, .. } = self.course;
        let own = picks.iter().rposition(|pick| pick.by == self.user);
        let news = &picks[own.unwrap_or(0)..];
        let untold = news.len().saturating_sub(MAX_NEWS);
        let played = |pick: &Pick| Played { by: pick.by, played: self.pick(pick.from, pick.hop) };
        let play = Play {
            played: news[untold..].iter().map(played).collect(),
            user: self.user,
            is_new: own.is_none(),
            options: options.iter().take(MAX_OPTIONS).map(|&hop| self.pick(*place, hop)).collect(),
            option_count: options.len(),
            end: self.ending()?,
        };
        Ok(FormulaGame {
            caption,
            root: self.state(State::INITIAL),
            whole_formula: whole_text(self.wording.question),
            state: self.state(place.state),
            formula: self.claim(place.gate),
            untold,
            play,
        })
    }

    fn state(&mut self, state: State) -> NamedState {
        let term = self.engine.explorer().term_at(self.space, state);
        named(self.engine, term)
    }

    /// What the defender stands for at a gate.
    fn claim(&self, gate: usize) -> String {
        let formula = match self.wording.graph.gates[gate].variable() {
            Some(variable) => variable.to_string(),
            None => self.wording.formula(gate),
        };
        match self.wording.graph.is_positive(gate) {
            true => formula,
            false if is_loose(&formula) => format!("not ({formula})"),
            false => format!("not {formula}"),
        }
    }

    fn pick(&mut self, from: Place, hop: Hop) -> FormulaMove {
        let formula = self.claim(hop.to.gate);
        let Some(label) = hop.label else { return FormulaMove::Part { formula } };
        FormulaMove::Step {
            source: self.state(from.state),
            action: print::action(self.engine, label),
            target: self.state(hop.to.state),
            formula,
        }
    }

    fn ending(&mut self) -> Outcome<Option<Ending<FormulaMove, Settlement>>> {
        let Course { picks, place, end, .. } = self.course;
        let Some((winner, finish)) = *end else { return Ok(None) };
        let gates = &self.wording.graph.gates;
        let term = self.engine.explorer().term_at(self.space, place.state);
        let why = match (finish, &gates[place.gate]) {
            (Finish::Cycle(gate), _) if gates[gate].variable().is_none() => Settlement::Delay,
            (Finish::Cycle(gate), _) => Settlement::Loop { fixpoint: self.wording.fixpoint(gate) },
            (Finish::Stuck, gate) if gate.is_constant() => Settlement::Constant,
            (Finish::Stuck, Gate::Done(_)) => {
                Settlement::Termination { has_terminated: self.engine.is_final(term) }
            }
            (Finish::Stuck, _) => Settlement::NoStep { abilities: abilities(self.engine, term)? },
        };
        let board = self.board;
        let mut own = (1..).zip(picks.iter().rev().filter(|pick| pick.by == self.user));
        let slip = own.find(|(_, pick)| board.favourite(pick.from) != board.favourite(pick.hop.to));
        let mistake =
            slip.map(|(back, pick)| Mistake { played: self.pick(pick.from, pick.hop), back });
        Ok(Some(Ending { winner, why, favourite: board.favourite(board.start()), mistake }))
    }
}
