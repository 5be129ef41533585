//! `game` and `hint`.

use std::rc::Rc;

use super::claims::two_operands;
use super::relations::relation_operand;
use super::{Activity, Job, Reply, job};
use crate::engine::{Engine, Env, Space};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Outcome, Parser};
use crate::session::answer::games::GameAnswer;
use crate::session::evidence::claims::bisimulations::whole_sides;
use crate::session::evidence::games::{Match, bisimulation_game};
use crate::systems::game::{Game, Role};
use crate::systems::lts::Lts;

/// Each with its systems as they were when the game began.
#[derive(Clone)]
pub enum Play {
    Bisimulation { game: Box<Game>, operands: [Expr; 2], systems: [Rc<Lts>; 2] },
    Formula { game: Box<Match>, process: Expr, system: Rc<Lts> },
}

#[derive(Clone, Copy)]
pub enum Request {
    Look,
    Choose(usize),
    Back(usize),
    Hint,
}

pub fn game(parser: &mut Parser) -> Outcome<Job> {
    let start = parser.span();
    let relation = relation_operand(parser, Game::can_play)?;
    let has_relation = parser.span().range() != start.range();
    let operands = parser.first_of(
        &[|parser| two_operands(parser).map(Vec::from), |parser| Ok(vec![formula_claim(parser)?])],
        |_| Ok(()),
    )?;
    let wish = match parser.eat("as") {
        true if parser.eat("attacker") => Some(Role::Attacker),
        true if parser.eat("defender") => Some(Role::Defender),
        true => return parser.unexpected("`attacker` or `defender`").fail(),
        false => None,
    };
    if has_relation && operands.len() == 1 {
        let error = Diagnostic::new("the game of a formula takes no relation").at(&start);
        return error.help("leave it out; `<<a>>` and `[[a]]` look past silent steps").fail();
    }
    job(move |session| {
        let engine = &mut session.engine;
        let mut play = match <[Expr; 2]>::try_from(operands) {
            Ok(operands) => {
                let systems = whole_sides(engine, &operands)?.map(|space| space.lts);
                let copies = systems.each_ref().map(|lts| (**lts).clone());
                let game = Game::new(relation, wish, copies, &engine.budget)?;
                Play::Bisimulation { game: Box::new(game), operands, systems }
            }
            Err(claim) => {
                let (state, mut question) =
                    engine.decider().question(&claim[0], &mut Env::default())?;
                let process = claim[0].children()[0].clone();
                let system = engine.explorer().whole(state)?.lts;
                question.prepare_game(&mut engine.explorer(), &system)?;
                let game = Match { question, caption: process.to_string(), wish, choices: vec![] };
                Play::Formula { game: Box::new(game), process, system }
            }
        };
        let answer = play.serve(engine, Request::Look)?;
        session.activity = Activity::Game(Box::new(play));
        Ok(Reply::of(answer))
    })
}

fn formula_claim(parser: &mut Parser) -> Outcome<Expr> {
    let claim = parser.expression()?;
    match claim.kind {
        ExprKind::Satisfies { .. } => Ok(claim),
        _ => parser.unexpected("`|=`").fail(),
    }
}

pub fn hint(_: &mut Parser) -> Outcome<Job> {
    job(|session| match &mut session.activity {
        Activity::Game(play) => play.serve(&mut session.engine, Request::Hint).map(Reply::of),
        Activity::Goal(..) => session.hint_for_goal(),
        _ => Diagnostic::new("there is no game or goal to give a hint for")
            .help("start one with `game strong p, q` or `goal p = q`")
            .fail(),
    })
}

impl Play {
    pub fn moves_made(&self) -> usize {
        match self {
            Play::Bisimulation { game, .. } => game.moves_made(),
            Play::Formula { game, .. } => game.choices.len(),
        }
    }

    pub fn serve(&mut self, engine: &mut Engine, request: Request) -> Outcome<GameAnswer> {
        match self {
            Play::Bisimulation { game, operands, systems } => {
                let spaces = whole_sides(engine, operands)?;
                spaces.iter().zip(&*systems).try_for_each(|(now, then)| unchanged(now, then))?;
                let budget = &engine.budget;
                match request {
                    Request::Choose(number) => {
                        game.play(option(number, game.options().len())?, budget)?
                    }
                    Request::Back(count) if !game.back(count, budget)? => return too_far_back(),
                    Request::Look | Request::Back(_) => {}
                    Request::Hint => {
                        let hint = game.hint(budget)?;
                        let wins = hint.is_some_and(|(_, wins)| wins);
                        let option = hint.map(|(option, _)| option + 1);
                        return Ok(GameAnswer::GameHint { option, wins, holds_out: !wins });
                    }
                }
                let captions = operands.each_ref().map(Expr::to_string);
                let position = bisimulation_game(engine, game, &spaces, captions)?;
                Ok(GameAnswer::BisimulationGame(Box::new(position)))
            }
            Play::Formula { game, process, system } => {
                let state = engine.semantics().state(process)?;
                let space = &engine.explorer().whole(state)?;
                unchanged(space, system)?;
                let before = game.choices.clone();
                match request {
                    Request::Look => {}
                    Request::Hint => return game.hint(engine, space),
                    Request::Choose(number) => {
                        game.choices.push(option(number, game.option_count(engine, space)?)?);
                    }
                    Request::Back(count) if (1..=before.len()).contains(&count) => {
                        game.choices.truncate(before.len() - count);
                    }
                    Request::Back(_) => return too_far_back(),
                }
                let mut position =
                    game.position(engine, space).inspect_err(|_| game.choices = before)?;
                if let Request::Back(_) = request {
                    position.drop_news();
                }
                Ok(GameAnswer::FormulaGame(Box::new(position)))
            }
        }
    }
}

fn unchanged(now: &Space, then: &Rc<Lts>) -> Outcome<()> {
    if now.lts == *then {
        return Ok(());
    }
    Diagnostic::new("the processes have changed since the game began")
        .help("start it again with `game`")
        .fail()
}

fn option(number: usize, count: usize) -> Outcome<usize> {
    match count {
        0 => Diagnostic::new("the game is over").help("`back` takes back a move").fail(),
        _ => super::walk::option(number, count),
    }
}

fn too_far_back<T>() -> Outcome<T> {
    Diagnostic::new("you have not made that many moves").fail()
}
