//! Answers as something to touch: laid-out pictures, what is pointed out on them, and the
//! statement that each click stands for. Looking at a system numbers its actions and states, which
//! later replies show, so a scene is made in a copy of the session.

mod approximants;
mod comparisons;
mod drawings;
mod games;
mod map;
mod stories;
#[cfg(test)]
mod tests;
mod walks;

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use serde::Serialize;

use crate::base::markup::{Line, Style, printable};
use crate::language::syntax::Outcome;
use crate::session::answer::Answer;
use crate::session::answer::algebra::{AlgebraAnswer, Goal, GoalHint};
use crate::session::answer::claims::ClaimAnswer;
use crate::session::answer::games::GameAnswer;
use crate::session::answer::pictures::Diagram;
use crate::session::answer::walks::WalkAnswer;
use crate::session::commands::{Effects, Reply, Role, Session, Status, View};
use crate::session::picture::Placed;

/// The reply is there without its scene, so a scene that takes longer is left out.
const PATIENCE: Duration = Duration::from_secs(2);
const LAYOUTS_KEPT: usize = 64;

/// A line, each piece with the name of its style.
pub type Words = Vec<(&'static str, String)>;

pub fn words(line: &Line) -> Words {
    line.0.iter().map(|(style, text)| (style_name(*style), printable(text))).collect()
}

pub fn style_name(style: Style) -> &'static str {
    match style {
        Style::Action => "action",
        Style::State => "state",
        Style::Code => "code",
        Style::Keyword => "keyword",
        Style::Good => "good",
        Style::Bad => "bad",
        Style::Doubt => "doubt",
        Style::Dim => "dim",
        Style::Mark => "mark",
        Style::Plain => "plain",
    }
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Scene {
    Walk(Box<walks::WalkScene>),
    Comparison(comparisons::ComparisonScene),
    Game {
        stages: Vec<Stage>,
        marks: Vec<Marks>,
        choices: Vec<Choice>,
        progress: Progress,
    },
    Goal {
        goal: Box<Goal>,
        axioms: Vec<String>,
        progress: Progress,
    },
    Drawing {
        stages: Vec<Stage>,
        marks: Vec<Marks>,
        /// What the classes or the marked steps mean.
        note: Option<String>,
        look: drawings::Look,
    },
    /// A picture that has no nodes to move.
    Image {
        caption: String,
        light: drawings::Svgs,
        dark: drawings::Svgs,
        look: drawings::Look,
    },
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Stage {
    caption: String,
    /// What is left out.
    note: Option<String>,
    placed: Placed,
}

/// What is pointed out on a stage. Nodes and transitions go by their places in its diagram.
#[derive(Clone, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Marks {
    current: Option<usize>,
    trail: Vec<usize>,
    latest: Vec<usize>,
    classes: Vec<Option<usize>>,
    /// The nodes that satisfy a formula, or are in the approximant of one; and those in doubt.
    satisfying: Vec<usize>,
    doubtful: Vec<usize>,
    /// As text, since JSON numbers are exact only up to 2^53.
    tokens: Vec<String>,
}

/// A numbered option of a walk or game.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Choice {
    statement: String,
    stage: usize,
    arrows: Vec<usize>,
    /// The state that it leads to.
    node: Option<usize>,
    /// In a net, the nodes of all transitions that make this step.
    boxes: Vec<usize>,
}

impl Choice {
    fn numbered(index: usize) -> Choice {
        Choice { statement: (index + 1).to_string(), ..Choice::default() }
    }
}

/// How far a game or goal has come.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Progress {
    /// How many moves `back` can take back.
    moves_made: usize,
    /// The move that a hint has just named, as a statement.
    hint: Option<String>,
}

impl Progress {
    fn of(moves_made: usize, last: &Reply) -> Progress {
        let hint = match &last.answer {
            Some(Answer::Game(answer)) if let GameAnswer::GameHint { option, .. } = **answer => {
                option.map(|number| number.to_string())
            }
            Some(Answer::Algebra(answer))
                if let AlgebraAnswer::GoalHint { hint: GoalHint::Move { statement, .. } } =
                    &**answer =>
            {
                Some(statement.clone())
            }
            _ => None,
        };
        Progress { moves_made, hint }
    }
}

/// What a statement is to a walk, game or goal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "snake_case")]
pub enum ActivityPart {
    Start,
    Move,
    /// It asks about the position, and leaves it as it is.
    Aside,
    None,
}

impl ActivityPart {
    pub fn of(reply: &Reply) -> ActivityPart {
        let role = Effects::of(reply.kind).role;
        let is_position = match &reply.answer {
            _ if reply.status == Status::Error => return ActivityPart::None,
            _ if role == Role::Aside => return ActivityPart::Aside,
            Some(Answer::Walk(answer)) => matches!(**answer, WalkAnswer::Walk(_)),
            Some(Answer::Algebra(answer)) => matches!(**answer, AlgebraAnswer::Goal(_)),
            Some(Answer::Game(_)) => true,
            _ => false,
        };
        let text = reply.span.as_ref().map(|span| span.text().trim_start_matches([':', ' ']));
        let has_operands = text.is_some_and(|text| text != reply.kind);
        match role {
            _ if !is_position => ActivityPart::None,
            Role::Starts if has_operands => ActivityPart::Start,
            _ => ActivityPart::Move,
        }
    }
}

/// Layouts take longer than all else in a click, and most clicks change none.
#[derive(Default)]
struct Layouts(VecDeque<(Diagram, usize, Placed)>);

impl Layouts {
    /// `panels` is how many diagrams stand side by side.
    fn of(&mut self, diagram: Diagram, panels: usize) -> Option<Placed> {
        if let Some((_, _, placed)) = self.0.iter().find(|it| it.1 == panels && it.0 == diagram) {
            return Some(placed.clone());
        }
        let placed = Placed::of(&diagram, panels)?;
        self.0.truncate(LAYOUTS_KEPT);
        self.0.push_front((diagram, panels, placed.clone()));
        Some(placed)
    }
}

/// Makes the scenes of one session's replies.
#[derive(Default)]
pub struct SceneMaker {
    layouts: Layouts,
}

/// The latest reply that gave a position, while only asides have followed it.
#[derive(Clone, Default)]
pub struct LatestPosition(Option<Rc<Reply>>);

impl LatestPosition {
    /// Must hear of every reply.
    pub fn notice(&mut self, reply: &Rc<Reply>) {
        match ActivityPart::of(reply) {
            ActivityPart::Start | ActivityPart::Move => self.0 = Some(reply.clone()),
            ActivityPart::Aside => {}
            ActivityPart::None => self.0 = None,
        }
    }

    pub fn reply(&self) -> Option<&Rc<Reply>> {
        self.0.as_ref()
    }

    pub fn is_in_activity(&self) -> bool {
        self.0.is_some()
    }
}

impl SceneMaker {
    /// For the reply that the session has just given. `copy` gives a copy of it to look into.
    pub fn of_reply(
        &mut self,
        reply: &Reply,
        copy: impl FnOnce() -> Option<Session>,
    ) -> Option<Scene> {
        if let Some(picture) = &reply.picture {
            return Some(drawings::scene(picture, &mut self.layouts));
        }
        if let Some(Answer::Claim(claim)) = &reply.answer
            && let ClaimAnswer::Approximants(rounds) = &**claim
        {
            return patiently(&mut copy()?, |view| {
                approximants::scene(view, &mut self.layouts, rounds)
            });
        }
        let answer = reply.answer.as_ref().filter(|it| comparisons::has_scene(it))?;
        patiently(&mut copy()?, |view| comparisons::scene(view, &mut self.layouts, answer))
    }

    /// The walk, game or goal that a cell ends in, if `last` belongs to one.
    pub fn of_activity(
        &mut self,
        standing: &LatestPosition,
        last: &Reply,
        session: &mut Session,
    ) -> Option<Scene> {
        let position = standing.0.as_ref()?;
        let layouts = &mut self.layouts;
        let progress = Progress::of(session.moves_made(), last);
        match position.answer.as_ref()? {
            Answer::Walk(_) if session.is_walking() => {
                patiently(session, |view| walks::scene(view, layouts))
            }
            Answer::Game(game) => patiently(session, |view| match &**game {
                GameAnswer::BisimulationGame(game) => games::scene(view, layouts, game, progress),
                GameAnswer::FormulaGame(game) => games::of_formula(view, layouts, game, progress),
                _ => Ok(None),
            }),
            Answer::Algebra(answer) if let AlgebraAnswer::Goal(goal) = &**answer => {
                let (_, axioms) = session.completions("apply ");
                Some(Scene::Goal { goal: Box::new(goal.clone()), axioms, progress })
            }
            _ => None,
        }
    }

    /// Makes the scene after a step of the walk quick to give, while the user has yet to choose.
    pub fn anticipate(&mut self, index: usize, session: &mut Session) {
        if session.is_walking() {
            let layouts = &mut self.layouts;
            patiently(session, |it| walks::anticipate(it, layouts, index).map(|()| None));
        }
    }
}

fn patiently(
    session: &mut Session,
    make: impl FnOnce(&mut View) -> Outcome<Option<Scene>>,
) -> Option<Scene> {
    let end = session.budget().now() + PATIENCE;
    let deadline = session.budget_mut().deadline.replace(end);
    let scene = make(&mut session.view());
    session.budget_mut().deadline = deadline;
    scene.ok().flatten()
}
