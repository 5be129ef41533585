//! Which states and places a picture shows.

pub mod arrows;
mod charts;
mod nets;
mod systems;

use rustc_hash::FxHashMap;

use crate::engine::decide::Basis;
use crate::engine::process::{Step, Term};
use crate::engine::{Engine, Env, Space};
use crate::language::syntax::{Expr, Outcome};
use crate::session::answer::paths::Path;
use crate::session::answer::pictures::{
    Diagram, Drawing, DrawnComparison, DrawnPanel, Likeness, shortened,
};
use crate::session::evidence::claims::Sides;
use crate::session::evidence::formulas::states::{Survey, sides};
use crate::systems::equivalence::{self, Relation};
use crate::systems::net::Net;
use systems::Emphasis;

/// Larger systems are drawn side by side without being compared.
const MAX_COMPARED: usize = 20_000;
const MAX_CAPTION: usize = 70;

/// How much goes into a picture.
#[derive(Debug, Clone, Copy)]
pub enum Room {
    /// A system with more than `whole` states is shown by `nearby` of them.
    Page { whole: usize, nearby: usize },
    /// Another program lays it out, so all is shown unless it is huge; then `nearby` states are.
    Unlimited { nearby: usize },
}

/// A net as a net, and any other process as its transition system; with `|= F`, always the latter.
pub fn process(engine: &mut Engine, process: &Expr, room: Room) -> Outcome<Drawing> {
    if let Some((subject, formula)) = sides(process) {
        let most = match room {
            Room::Page { whole, nearby } => whole.max(nearby),
            Room::Unlimited { .. } => systems::MAX_STATES,
        };
        let survey = Survey::of(engine, process, most)?;
        let emphasis = Emphasis { verdicts: Some(survey.by_term(engine)), ..Emphasis::default() };
        let panel = systems::panel(engine, caption(subject), survey.space.root, &emphasis, room)?;
        return Ok(Drawing { formula: Some(shortened(&formula, MAX_CAPTION)), ..alone(panel) });
    }
    let state = engine.semantics().state(process)?;
    Ok(alone(match engine.net_at(state) {
        Some(net) => nets::panel(engine, caption(process), &net, room),
        None => systems::panel(engine, caption(process), state, &Emphasis::default(), room)?,
    }))
}

/// The system that is called `name`, with the steps from its initial state `root`.
pub fn walk(
    engine: &mut Engine,
    name: &str,
    root: Term,
    path: Vec<Step>,
    room: Room,
) -> Outcome<Drawing> {
    let current = path.last().map_or(root, |step| step.target);
    let emphasis = Emphasis { current: Some(current), path, ..Emphasis::default() };
    Ok(alone(match engine.net_at(current) {
        Some(net) => nets::panel(engine, one_line(name), &net, room),
        None => systems::panel(engine, one_line(name), root, &emphasis, room)?,
    }))
}

pub fn whole_net(engine: &Engine, net: &Net) -> Diagram {
    nets::panel(engine, String::new(), net, Room::Unlimited { nearby: 0 }).diagram
}

pub fn chart(engine: &Engine, path: &Path, room: Room) -> Drawing {
    let most = if let Room::Page { whole, .. } = room { whole } else { usize::MAX };
    alone(charts::panel(engine, path, most))
}

pub fn comparison(
    engine: &mut Engine,
    relation: Relation,
    operands: &[Expr; 2],
    room: Room,
) -> Outcome<Drawing> {
    let roots = engine.decider().sides(operands, None, &mut Env::default())?;
    let spaces = [
        engine.explorer().explore(roots[0], MAX_COMPARED)?,
        engine.explorer().explore(roots[1], MAX_COMPARED)?,
    ];
    let [left, right] = spaces.each_ref().map(|space| &*space.lts);
    let mut emphases = [Emphasis::default(), Emphasis::default()];
    let outcome = match equivalence::decide(relation, left, right, &engine.budget)? {
        Some(true) if relation.has_classes() && left.is_complete() && right.is_complete() => {
            [emphases[0].classes, emphases[1].classes] = classes(engine, relation, &spaces)?;
            Likeness::RelatedByClasses
        }
        Some(true) => Likeness::Related,
        Some(false) => {
            let sides = &mut Sides { engine, spaces: spaces.each_ref() };
            let difference = sides.difference(relation, Basis::Given)?;
            for (emphasis, path) in emphases.iter_mut().zip(difference.paths) {
                emphasis.path = path.whole;
            }
            Likeness::Different
        }
        None => Likeness::TooLarge,
    };
    let panels = [0, 1].into_iter().map(|side| {
        systems::panel(engine, caption(&operands[side]), roots[side], &emphases[side], room)
    });
    let comparison = Some(DrawnComparison { relation, outcome });
    Ok(Drawing { panels: panels.collect::<Outcome<_>>()?, comparison, formula: None })
}

/// For each side, the numbers of the classes of its states.
pub type Partition = [FxHashMap<Term, usize>; 2];

pub fn classes(engine: &mut Engine, relation: Relation, spaces: &[Space; 2]) -> Outcome<Partition> {
    let found =
        equivalence::related_states(relation, &spaces[0].lts, &spaces[1].lts, &engine.budget)?;
    let mut partition = Partition::default();
    for (number, class) in found.iter().enumerate() {
        for side in [0, 1] {
            let terms =
                class[side].iter().map(|&state| engine.explorer().term_at(&spaces[side], state));
            partition[side].extend(terms.map(|term| (term, number)));
        }
    }
    Ok(partition)
}

fn alone(panel: DrawnPanel) -> Drawing {
    Drawing { panels: vec![panel], comparison: None, formula: None }
}

fn caption(process: &Expr) -> String {
    one_line(process.span.text())
}

fn one_line(text: &str) -> String {
    shortened(&Vec::from_iter(text.split_whitespace()).join(" "), MAX_CAPTION)
}
