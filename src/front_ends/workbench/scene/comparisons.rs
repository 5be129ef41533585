//! Two systems side by side: why they differ, their classes, or the rounds that split those.

use serde::Serialize;

use super::map::Map;
use super::{Layouts, Marks, Scene, Stage, Words, stories, words};
use crate::base::markup::Line;
use crate::engine::Engine;
use crate::engine::process::Term;
use crate::language::syntax::Outcome;
use crate::session::answer::Answer;
use crate::session::answer::claims::{ClaimAnswer, Difference, Evidence, Operands, Rounds};
use crate::session::commands::View;
use crate::session::evidence::claims::bisimulations::steps_in_rounds;
use crate::session::evidence::pictures::{self, Partition};
use crate::session::explain::pictures::ABOUT_CLASSES;
use crate::systems::equivalence::Relation;
use crate::systems::game::Game;

/// Of larger systems, the classes are not computed just to be shown.
const MAX_CLASSIFIED: usize = 20_000;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ComparisonScene {
    shows: Shows,
    stages: Vec<Stage>,
    frames: Vec<Frame>,
    /// Statements that look further into it.
    game: Option<String>,
    rounds: Option<String>,
}

impl ComparisonScene {
    pub fn of_rounds(stage: Stage, frames: Vec<Frame>) -> ComparisonScene {
        ComparisonScene {
            shows: Shows::Rounds,
            stages: vec![stage],
            frames,
            game: None,
            rounds: None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
enum Shows {
    Story,
    Classes,
    Rounds,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Frame {
    /// For each stage.
    marks: Vec<Marks>,
    lines: Vec<Words>,
}

impl Frame {
    pub fn new(marks: impl Into<Vec<Marks>>, lines: &[Line]) -> Frame {
        Frame { marks: marks.into(), lines: lines.iter().map(words).collect() }
    }

    fn of_classes(maps: &[Map; 2], partition: &Partition, line: Line) -> Frame {
        let marks = [0, 1].map(|side| maps[side].classified(|it| partition[side].get(it).copied()));
        Frame::new(marks, &[line])
    }
}

enum Subject<'a> {
    Difference(&'a Difference),
    Classes,
    Rounds(&'a Rounds),
}

pub fn has_scene(answer: &Answer) -> bool {
    subject_of(answer).is_some()
}

fn subject_of(answer: &Answer) -> Option<(Relation, &Operands, Subject<'_>)> {
    let Answer::Claim(claim) = answer else { return None };
    match &**claim {
        ClaimAnswer::Assertion { reason, .. } => subject_of(reason.as_ref()?),
        ClaimAnswer::Check(check) => check.findings.iter().find_map(|finding| {
            let Evidence::Related(related) = finding.evidence.as_ref()? else { return None };
            let subject = match &related.difference {
                Some(difference) => Subject::Difference(difference),
                None if related.holds && related.within.is_none() => Subject::Classes,
                None => return None,
            };
            Some((related.relation, &related.operands, subject))
        }),
        ClaimAnswer::Comparison(it) => {
            Some((it.coarsest?, &it.operands, Subject::Difference(it.difference.as_ref()?)))
        }
        ClaimAnswer::Classes(it) => Some((it.relation, &it.operands, Subject::Classes)),
        ClaimAnswer::Rounds(it) => Some((it.relation, &it.operands, Subject::Rounds(it))),
        _ => None,
    }
}

pub fn scene(view: &mut View, layouts: &mut Layouts, answer: &Answer) -> Outcome<Option<Scene>> {
    let Some((relation, operands, subject)) = subject_of(answer) else { return Ok(None) };
    let roots = operands.roots.each_ref().map(|root| root.term);
    let (shows, maps, frames) = match subject {
        Subject::Difference(difference) => {
            let visited = stories::visited(roots, difference);
            let maps =
                [Map::of(view, roots[0], &visited[0])?, Map::of(view, roots[1], &visited[1])?];
            let frames = stories::frames(view.engine, &maps, roots, difference);
            (Shows::Story, maps, frames)
        }
        Subject::Classes => {
            let Some(partition) = classes(view.engine, relation, roots)? else { return Ok(None) };
            let maps = beginnings(view, roots)?;
            let line = text![ABOUT_CLASSES];
            let frame = Frame::of_classes(&maps, &partition, line);
            (Shows::Classes, maps, vec![frame])
        }
        Subject::Rounds(rounds) if rounds.rounds.iter().any(|it| it.partition.is_empty()) => {
            return Ok(None);
        }
        Subject::Rounds(rounds) => {
            let maps = beginnings(view, roots)?;
            let frames = round_frames(&maps, rounds);
            (Shows::Rounds, maps, frames)
        }
    };
    let stages: Option<Vec<Stage>> =
        maps.iter().zip(&operands.texts).map(|(map, text)| map.stage(layouts, text, 2)).collect();
    let [left, right] = &operands.texts;
    let about = |command: &str| format!("{command} {} {left}, {right}", relation.name());
    let is_small = stages.iter().flatten().all(|stage| stage.note.is_none());
    let has_rounds = steps_in_rounds(relation).is_some() && shows != Shows::Rounds;
    let game = (is_small && Game::can_play(relation)).then(|| about("game"));
    let rounds = (is_small && has_rounds).then(|| about("rounds"));
    Ok(stages
        .map(|stages| Scene::Comparison(ComparisonScene { shows, stages, frames, game, rounds })))
}

fn beginnings(view: &mut View, roots: [Term; 2]) -> Outcome<[Map; 2]> {
    Ok([Map::of_beginning(view, roots[0])?, Map::of_beginning(view, roots[1])?])
}

fn classes(
    engine: &mut Engine,
    relation: Relation,
    roots: [Term; 2],
) -> Outcome<Option<Partition>> {
    if !relation.has_classes() {
        return Ok(None);
    }
    let mut explore = |root| engine.explorer().explore(root, MAX_CLASSIFIED);
    let spaces = [explore(roots[0])?, explore(roots[1])?];
    if spaces.iter().any(|it| !it.lts.is_complete() || it.lts.state_count() > MAX_CLASSIFIED) {
        return Ok(None);
    }
    pictures::classes(engine, relation, &spaces).map(Some)
}

/// When a class splits, its first part keeps the number.
fn round_frames(maps: &[Map; 2], rounds: &Rounds) -> Vec<Frame> {
    let all_in_one = maps.each_ref().map(|map| map.classified(|_| Some(0)));
    let opening = text!["At first all states are in one class."];
    let mut frames = vec![Frame::new(all_in_one, &[opening])];
    let mut partition = Partition::default();
    let mut numbers = 1;
    for round in &rounds.rounds {
        let before = std::mem::take(&mut partition);
        let mut is_taken = vec![false; numbers];
        for class in &round.partition {
            let sides = [&class.left, &class.right];
            let old = (0..2).find_map(|side| before[side].get(&sides[side].first()?.term).copied());
            let mut number = old.unwrap_or(0);
            if std::mem::replace(&mut is_taken[number], true) {
                number = numbers;
                numbers += 1;
            }
            for side in [0, 1] {
                partition[side].extend(sides[side].iter().map(|state| (state.term, number)));
            }
        }
        let is_parting = rounds.parted_in == Some(round.number);
        let parting = if is_parting { " It separates the initial states." } else { "" };
        let (number, count) = (round.number as usize, round.count);
        let line = text!["After round ", number, " there are ", count, " classes.", parting];
        frames.push(Frame::of_classes(maps, &partition, line));
    }
    frames
}
