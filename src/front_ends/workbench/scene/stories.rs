//! Why two systems differ, one move at a time.

use super::Marks;
use super::comparisons::Frame;
use super::map::Map;
use crate::base::markup::{Line, Style};
use crate::engine::process::Term;
use crate::engine::{Engine, print};
use crate::session::answer::claims::{
    Ability, Attack, Difference, Ending, Manner, Reason, Response, Story,
};
use crate::session::answer::paths::Path;
use crate::session::explain::claims::{self, story};
use crate::systems::lts::Side;

/// Of a longer trace, the last steps are told.
const MAX_TRACE_FRAMES: usize = 100;

/// For each side, the states that the pictures should hold, the most important last.
pub fn visited(roots: [Term; 2], difference: &Difference) -> [Vec<Term>; 2] {
    [0, 1].map(|side| {
        let steps = difference.paths.get(side).into_iter().flat_map(|path| &path.whole);
        [roots[side]].into_iter().chain(steps.map(|step| step.target)).collect()
    })
}

/// The first frame shows the whole way, and each later one a move.
pub fn frames(
    engine: &mut Engine,
    maps: &[Map; 2],
    roots: [Term; 2],
    difference: &Difference,
) -> Vec<Frame> {
    let start = [0, 1].map(|side| maps[side].standing_at(roots[side]));
    let mut overview = start.clone();
    for ((marks, map), path) in overview.iter_mut().zip(maps).zip(&difference.paths) {
        marks.trail = map.arrows_along(path.start.term, &path.whole);
    }
    let mut film = Frames { maps, frames: Vec::new() };
    match &difference.reason {
        Reason::Game { story, .. } => film.story(story, start),
        Reason::Trace { side, .. } if let [left, right] = &difference.paths[..] => {
            let marks = film.traces(engine, [left, right], *side, start);
            film.frames.push(Frame::new(marks, &claims::difference(difference)));
        }
        _ => return vec![Frame::new([Marks::default(), Marks::default()], &[])],
    }
    let opening = Style::Dim.of("Step through the moves that tell the two apart.");
    [Frame::new(overview, &[opening])].into_iter().chain(film.frames).collect()
}

struct Frames<'a> {
    maps: &'a [Map; 2],
    frames: Vec<Frame>,
}

fn action_of(deed: &Ability) -> Option<&str> {
    if let Ability::Action(action) = deed { Some(action) } else { None }
}

impl Frames<'_> {
    fn take(&self, marks: &mut [Marks; 2], side: Side, arrows: Vec<usize>, end: Term) {
        for own in marks.iter_mut() {
            own.trail.append(&mut own.latest);
        }
        marks[side as usize].latest = arrows;
        marks[side as usize].current = self.maps[side as usize].node(end);
    }

    fn attack(&mut self, marks: &mut [Marks; 2], attack: &Attack, lines: &[Line]) {
        let map = &self.maps[attack.side as usize];
        let via = attack.via.as_ref().unwrap_or(&attack.start).term;
        let silent = map.route(attack.start.term, None, via);
        let arrows = [silent, map.route(via, action_of(&attack.deed), attack.end.term)].concat();
        self.take(marks, attack.side, arrows, attack.end.term);
        self.frames.push(Frame::new(marks.clone(), lines));
    }

    fn respond(
        &mut self,
        marks: &mut [Marks; 2],
        attack: &Attack,
        response: &Response,
        opening: Line,
    ) {
        let action = action_of(&attack.deed).filter(|_| response.manner == Manner::Follows);
        let arrows =
            self.maps[response.side as usize].route(response.start.term, action, response.end.term);
        self.take(marks, response.side, arrows, response.end.term);
        let look_back = story::look_back(attack, response);
        if look_back.is_some() {
            let before = attack.via.as_ref().unwrap_or(&attack.start).term;
            marks[attack.side as usize].current = self.maps[attack.side as usize].node(before);
        }
        let line =
            text![opening, response.side.word(), " answers by ", story::response(response), "."];
        let lines = Vec::from_iter([line].into_iter().chain(look_back));
        self.frames.push(Frame::new(marks.clone(), &lines));
    }

    fn story(&mut self, told: &Story, mut marks: [Marks; 2]) {
        let sentence = |attack: &Attack| [text!["The ", story::attack(attack), "."]];
        for round in &told.rounds {
            self.attack(&mut marks, &round.attack, &sentence(&round.attack));
            self.respond(&mut marks, &round.attack, &round.response, text!["The "]);
        }
        for side in [0, 1] {
            marks[side].current = self.maps[side].node(told.position[side].term);
        }
        if let Some(untold @ 1..) = told.round_count.checked_sub(told.rounds.len()) {
            self.frames
                .push(Frame::new(marks.clone(), &[text!["So it goes on for ", untold, " more."]]));
        }
        let Ending::Answered { count, branches } = &told.ending else {
            let mut lines = Vec::new();
            story::tell(&Story { rounds: Vec::new(), round_count: 0, ..told.clone() }, &mut lines);
            return self.attack(&mut marks, &told.attack, &lines);
        };
        self.attack(&mut marks, &told.attack, &sentence(&told.attack));
        for (index, branch) in branches.iter().enumerate() {
            let mut marks = marks.clone();
            let opening = text!["Answer ", index + 1, " of ", *count, ": the "];
            self.respond(&mut marks, &told.attack, &branch.response, opening);
            if let Some(rest) = &branch.story {
                crate::base::budget::deeper(|| self.story(rest, marks));
            }
        }
    }

    /// `leader` has the trace, and the other follows each visible action while it can.
    fn traces(
        &mut self,
        engine: &mut Engine,
        paths: [&Path; 2],
        leader: Side,
        mut marks: [Marks; 2],
    ) -> [Marks; 2] {
        let mut states = paths.map(|path| path.start.term);
        let mut rest = paths.map(|path| &path.whole[..]);
        while !rest[leader as usize].is_empty() {
            let is_told = rest[leader as usize].len() <= MAX_TRACE_FRAMES;
            for side in [leader, leader.other()] {
                let at = side as usize;
                let visible = rest[at].iter().position(|step| !step.label.is_tau());
                let steps = rest[at].split_off(..visible.map_or(rest[at].len(), |index| index + 1));
                let Some((steps, last)) = steps.and_then(|steps| Some((steps, steps.last()?)))
                else {
                    continue;
                };
                let arrows = self.maps[at].arrows_along(states[at], steps);
                self.take(&mut marks, side, arrows, last.target);
                states[at] = last.target;
                if is_told {
                    let action = Style::Action.of(print::action(engine, last.label));
                    let state = Style::State.of(print::state(engine, last.target));
                    let line =
                        text!["The ", side.word(), " does ", action, " and becomes ", state, "."];
                    self.frames.push(Frame::new(marks.clone(), &[line]));
                }
            }
        }
        marks
    }
}
