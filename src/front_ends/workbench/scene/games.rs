//! A position of a game, on the pictures of its systems.

use super::map::Map;
use super::{Choice, Layouts, Marks, Progress, Scene};
use crate::engine::process::Term;
use crate::language::syntax::Outcome;
use crate::session::answer::games::{BisimulationGame, FormulaGame, FormulaMove, GameMove, Task};
use crate::session::commands::View;
use crate::systems::lts::Side;

const MAX_CHOICES: usize = 100;

/// A move on one side.
struct Move<'a> {
    side: Side,
    source: Term,
    /// Where silent steps lead first.
    via: Term,
    action: Option<&'a str>,
    target: Term,
}

impl Move<'_> {
    fn of(played: &GameMove) -> Option<Move<'_>> {
        let (side, source, via, action, target) = match played {
            GameMove::Step { side, source, action, target } => {
                (side, source, source, Some(action), target)
            }
            GameMove::LateStep { side, source, via, action, target } => {
                (side, source, via, Some(action), target)
            }
            GameMove::WeakStep { side, source, action, target } => {
                (side, source, source, action.as_ref(), target)
            }
            GameMove::LateTermination { side, source, target } => {
                (side, source, source, None, target)
            }
            GameMove::Termination { side, source } | GameMove::Stay { side, source } => {
                (side, source, source, None, source)
            }
            _ => return None,
        };
        let action = action.map(String::as_str);
        Some(Move { side: *side, source: source.term, via: via.term, action, target: target.term })
    }

    fn arrows(&self, maps: &[Map; 2]) -> Vec<usize> {
        let map = &maps[self.side as usize];
        [map.route(self.source, None, self.via), map.route(self.via, self.action, self.target)]
            .concat()
    }
}

pub fn scene(
    view: &mut View,
    layouts: &mut Layouts,
    game: &BisimulationGame,
    progress: Progress,
) -> Outcome<Option<Scene>> {
    let attack = match &game.task {
        Task::Answer { attack, .. } => Move::of(attack),
        _ => None,
    };
    let played = Vec::from_iter(game.play.played.iter().filter_map(|it| Move::of(&it.played)));
    let options = Vec::from_iter(game.play.options.iter().take(MAX_CHOICES).map(Move::of));
    let mut map = |side: usize| {
        let ways = options.iter().flatten().chain(&played).chain(&attack);
        let ends =
            ways.filter(|way| way.side as usize == side).flat_map(|way| [way.source, way.via]);
        let visited = Vec::from_iter(ends.chain([game.states[side].term]));
        Map::of(view, game.roots[side].term, &visited)
    };
    let maps = [map(0)?, map(1)?];
    let mut marks = [0, 1].map(|side| maps[side].standing_at(game.states[side].term));
    for way in &played {
        marks[way.side as usize].trail.extend(way.arrows(&maps));
    }
    if let Some(way) = &attack {
        let side = way.side as usize;
        marks[side].latest = way.arrows(&maps);
        marks[side].current = maps[side].node(way.target);
    }
    let choices = options.iter().enumerate().map(|(index, way)| match way {
        Some(way) => Choice {
            stage: way.side as usize,
            arrows: way.arrows(&maps),
            node: maps[way.side as usize].node(way.target),
            ..Choice::numbered(index)
        },
        None => Choice::numbered(index),
    });
    let stages =
        maps.iter().zip(&game.captions).map(|(map, caption)| map.stage(layouts, caption, 2));
    let stages: Option<Vec<_>> = stages.collect();
    let choices = choices.collect();
    Ok(stages.map(|stages| Scene::Game { stages, marks: marks.into(), choices, progress }))
}

pub fn of_formula(
    view: &mut View,
    layouts: &mut Layouts,
    game: &FormulaGame,
    progress: Progress,
) -> Outcome<Option<Scene>> {
    let played = || game.play.played.iter().map(|it| &it.played);
    let sources = played().filter_map(|played| match played {
        FormulaMove::Step { source, .. } => Some(source.term),
        FormulaMove::Part { .. } => None,
    });
    let map = Map::of(view, game.root.term, &Vec::from_iter(sources.chain([game.state.term])))?;
    let choice = |index: usize, played: &FormulaMove| match played {
        FormulaMove::Step { source, action, target, .. } => Choice {
            arrows: map.route(source.term, Some(action), target.term),
            node: map.node(target.term),
            ..Choice::numbered(index)
        },
        FormulaMove::Part { .. } => Choice::numbered(index),
    };
    let options = game.play.options.iter().take(MAX_CHOICES).enumerate();
    let choices = options.map(|(index, option)| choice(index, option)).collect();
    let trail = played().flat_map(|played| choice(0, played).arrows).collect();
    let marks = vec![Marks { trail, ..map.standing_at(game.state.term) }];
    let stage = map.stage(layouts, &game.caption, 1);
    Ok(stage.map(|stage| Scene::Game { stages: vec![stage], marks, choices, progress }))
}
