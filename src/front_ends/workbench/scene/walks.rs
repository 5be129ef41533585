//! Where a walk stands, on the picture of its system or net.

use serde::Serialize;

use super::map::Map;
use super::{Choice, Layouts, Marks, Scene, Stage};
use crate::engine::process::{FxIndexSet, Step, Term};
use crate::engine::{Engine, Meaning, print};
use crate::language::syntax::{Name, Outcome, TokenKind, tokens};
use crate::session::answer::paths::Path;
use crate::session::commands::View;
use crate::session::evidence::{Route, pictures};
use crate::systems::net::Net;

const MAX_OFFERS: usize = 12;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct WalkScene {
    stage: Stage,
    marks: Marks,
    choices: Vec<Choice>,
    components: Vec<Component>,
    path: Path,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct Component {
    name: String,
    state: String,
    /// What it could do on its own.
    offers: Vec<String>,
    has_moved: bool,
}

pub fn scene(view: &mut View, layouts: &mut Layouts) -> Outcome<Option<Scene>> {
    let walk = view.walker.resume(view.engine)?;
    let (root, states) = (walk.root(), walk.states());
    let current = walk.current();
    let taken = walk.steps();
    let caption = walk.caption();
    let max_lines = view.settings.max_lines;
    let steps = view.engine.semantics().steps(current)?;
    let most = view.settings.max_drawn;
    let offered = &steps[..steps.len().min(max_lines.max(most))];
    let mut choices = Vec::from_iter((0..offered.len()).map(|index| Choice {
        statement: statement(view.engine, &steps, index),
        ..Choice::numbered(index)
    }));
    let before = states[states.len().saturating_sub(2)];
    let components = components(view.engine, walk.route(), [before, current])?;
    let path = walk.route().path(view.engine, taken.len(), max_lines)?;
    // The layout comes last: it may use up the time for the scene, and cannot fail.
    let is_small = |net: &Net| net.places().len().max(net.transitions().len()) <= most;
    let nets = view.engine.net_at(root).zip(view.engine.net_at(current));
    let (stage, marks) = match nets.filter(|(first, _)| is_small(first)) {
        Some((first, now)) => {
            for (choice, &step) in choices.iter_mut().zip(offered) {
                let fired = fired_by(view.engine, &now, step);
                choice.boxes = fired.iter().map(|index| now.places().len() + index).collect();
            }
            // The layout is that of the first marking, so that only the tokens move.
            let placed = layouts.of(pictures::whole_net(view.engine, &first), 1);
            let tokens = (0..now.places().len()).map(|it| now.initial().count(it).to_string());
            let marks = Marks { tokens: tokens.collect(), ..Marks::default() };
            (placed.map(|placed| Stage { caption: caption.to_string(), note: None, placed }), marks)
        }
        None => {
            let map = Map::of(view, root, &states)?;
            for (choice, &step) in choices.iter_mut().zip(offered) {
                choice.arrows.extend(map.arrow(current, step));
                choice.node = map.node(step.target);
            }
            let trail = map.arrows_along(root, &taken);
            (map.stage(layouts, caption, 1), Marks { trail, ..map.standing_at(current) })
        }
    };
    Ok(stage
        .map(|stage| Scene::Walk(Box::new(WalkScene { stage, marks, choices, components, path }))))
}

/// Lays out what a large system will show after the step with this index.
pub fn anticipate(view: &mut View, layouts: &mut Layouts, index: usize) -> Outcome<()> {
    let walk = view.walker.resume(view.engine)?;
    if let Some(step) = view.engine.semantics().steps(walk.current())?.get(index) {
        let visited = [walk.states(), vec![step.target]].concat();
        Map::of(view, visited[0], &visited)?.stage(layouts, "", 1);
    }
    Ok(())
}

/// `do ACTION` reads better and outlasts more edits than a number, where it is sure to mean this step.
fn statement(engine: &mut Engine, steps: &[Step], index: usize) -> String {
    let label = steps[index].label;
    let action = print::action(engine, label);
    let is_only = steps.iter().filter(|step| step.label == label).count() == 1;
    let can_be_typed = tokens(&action).iter().all(|token| match token.kind {
        TokenKind::Name => {
            let meaning = engine.evaluator().meaning(None, Name::new(&action[token.range.clone()]));
            matches!(meaning, Ok(Meaning::Action | Meaning::Symbol(..)))
        }
        kind => !matches!(kind, TokenKind::Quoted | TokenKind::Invalid),
    });
    match is_only && can_be_typed && !label.is_tau() {
        true => format!("do {action}"),
        false => (index + 1).to_string(),
    }
}

/// Transitions with one label and one effect make one step.
fn fired_by(engine: &Engine, net: &Net, step: Step) -> Vec<usize> {
    let Some(after) = engine.net_at(step.target) else { return Vec::new() };
    let makes_it = |&index: &usize| {
        let transition = &net.transitions()[index];
        transition.label == step.label
            && transition.fired(net.initial()).as_ref() == Some(after.initial())
    };
    (0..net.transitions().len()).filter(makes_it).collect()
}

/// `states` are those before and after the last step.
fn components(engine: &mut Engine, route: &Route, states: [Term; 2]) -> Outcome<Vec<Component>> {
    let [before, now] = states.map(|state| print::components(&engine.terms, state));
    let named = route.tracked().components(engine);
    let mut components = Vec::new();
    for (index, (named, &state)) in named.into_iter().zip(&now).enumerate() {
        let labels =
            FxIndexSet::from_iter(engine.semantics().steps(state)?.iter().map(|step| step.label));
        let offers = labels.iter().take(MAX_OFFERS).map(|&label| print::action(engine, label));
        let rest = (labels.len() > MAX_OFFERS).then(|| "…".to_string());
        components.push(Component {
            name: named.name,
            state: named.state,
            offers: offers.chain(rest).collect(),
            has_moved: before.len() == now.len() && before[index] != state,
        });
    }
    Ok(components)
}
