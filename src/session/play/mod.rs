//! `game` and `hint`.

mod position;

use std::rc::Rc;

use super::claims::two_operands;
use super::relations::relation_operand;
use super::{Activity, Deed, Reply, Session, deed};
use crate::answer::games::GameAnswer;
use crate::budget::Budget;
use crate::game::{Game, Role};
use crate::lts::Lts;
use crate::syntax::{Diagnostic, Expr, Outcome, Parser};

pub struct Play {
    game: Game,
    operands: [Expr; 2],
    systems: [Rc<Lts>; 2],
}

pub fn game(parser: &mut Parser) -> Outcome<Deed> {
    let (relation, operands) = (relation_operand(parser, Game::can_play)?, two_operands(parser)?);
    let role = match parser.eat("as") {
        true if parser.eat("attacker") => Some(Role::Attacker),
        true if parser.eat("defender") => Some(Role::Defender),
        true => return parser.unexpected("`attacker` or `defender`").fail(),
        false => None,
    };
    deed(move |session| {
        let systems = session.whole_sides(&operands)?.map(|space| space.lts);
        let game = Game::new(
            relation,
            role,
            systems.each_ref().map(|lts| (**lts).clone()),
            &session.engine.budget,
        )?;
        session.activity = Activity::Game(Box::new(Play { game, operands, systems }));
        session.in_game(|_, _| Ok(()))
    })
}

pub fn hint(_: &mut Parser) -> Outcome<Deed> {
    deed(|session| match &session.activity {
        Activity::Game(play) => {
            let hint = play.game.hint(&session.engine.budget)?;
            let option = hint.map(|(option, _)| option + 1);
            Ok(Reply::of(GameAnswer::GameHint { option, wins: hint.is_some_and(|(_, wins)| wins) }))
        }
        Activity::Goal(_) => session.hint_for_goal(),
        _ => Diagnostic::new("there is no game or goal to give a hint for")
            .help("start one with `game strong p, q` or `goal p = q`")
            .fail(),
    })
}

impl Session {
    pub(super) fn choose_in_game(&mut self, number: usize) -> Outcome<Reply> {
        self.in_game(|game, budget| match game.options().len() {
            0 => Diagnostic::new("the game is over").help("`back` takes back a move").fail(),
            count => Ok(game.play(super::walk::option(number, count)?, budget)?),
        })
    }

    pub(super) fn back_in_game(&mut self, count: usize) -> Outcome<Reply> {
        self.in_game(|game, budget| match game.back(count, budget)? {
            true => Ok(()),
            false => Diagnostic::new("you have not made that many moves").fail(),
        })
    }

    /// Makes a move, and tells what came of it.
    fn in_game(&mut self, act: impl FnOnce(&mut Game, &Budget) -> Outcome<()>) -> Outcome<Reply> {
        let Activity::Game(play) = &self.activity else { return Ok(Reply::default()) };
        let (spaces, budget) =
            (self.whole_sides(&play.operands.clone())?, self.engine.budget.clone());
        let Activity::Game(play) = &mut self.activity else { return Ok(Reply::default()) };
        if spaces.iter().zip(&play.systems).any(|(space, lts)| space.lts != *lts) {
            return Diagnostic::new("the processes have changed since the game began")
                .help("start it again with `game`")
                .fail();
        }
        act(&mut play.game, &budget)?;
        let captions = play.operands.each_ref().map(Expr::to_string);
        let game = position::bisimulation_game(&mut self.engine, &play.game, &spaces, captions)?;
        Ok(Reply::of(GameAnswer::BisimulationGame(Box::new(game))))
    }
}
