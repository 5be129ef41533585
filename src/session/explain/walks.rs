//! Walks in words.

use serde_json::{Value, json};

use super::{
    Explain, Fields, Gist, arrow, code, derivations, fields, headed, list, more, obstacles, paths,
    state, transition,
};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::paths::{Actor, Mover, Path, PathStep, Telling};
use crate::session::answer::walks::{Occasion, Position, Sought, Stuck, WalkAnswer, Walked};

/// A network with a longer name is not shown by it.
const SHORT_STATE: usize = 60;

impl Explain for WalkAnswer {
    fn lines(&self) -> Vec<Line> {
        match self {
            WalkAnswer::Walk(walked) => {
                let numbered = |step: &PathStep| code(&format!("{:>3}", step.number));
                [arrival(walked), choices(&walked.position, numbered)].concat()
            }
            WalkAnswer::Steps { position, .. } => {
                [standing(position), choices(position, |_| text![])].concat()
            }
            WalkAnswer::Path { path, .. } => headed(state(&path.start), taken(path)),
            WalkAnswer::Derivations { trees, legend } => derivations::lines(trees, legend),
            WalkAnswer::Obstacle(obstacle) => {
                let heading = text![Style::Action.of(&obstacle.action), " cannot happen here."];
                headed(heading, obstacles::reasons(obstacle))
            }
            WalkAnswer::OtherTargets { source, action, wanted, targets } => {
                let targets = list(targets.len(), "or", |index| state(&targets[index]));
                let asked = transition(&source.name, action, &wanted.name);
                let can = text!["It can do ", Style::Action.of(action), ", but then it becomes "];
                let aside =
                    "`why` compares terms as they are written. To compare behaviour, use `~`.";
                let denial = text!["There is no transition ", asked, "."];
                vec![denial, text![can, targets, "."], Style::Dim.of(aside)]
            }
        }
    }

    fn tips(&self) -> Vec<Line> {
        match self {
            WalkAnswer::Walk(Walked { occasion: Occasion::Started, position, .. }) => {
                let [back, random, why, step] = ["back", "random", "why 1", "step"].map(code);
                let others = text![back, ", ", random, " and ", why];
                let first = text!["Type a number to take that step; also ", others, "."];
                let whole =
                    text!["A step names the components that change; ", step, " shows them all."];
                headed(first, (position.telling == Telling::Changes).then_some(whole))
            }
            WalkAnswer::Steps { process: Some(process), .. } => {
                vec![text![code(&format!("step {process}")), " walks through it."]]
            }
            _ => Vec::new(),
        }
    }

    fn fields(&self) -> Fields {
        match self {
            WalkAnswer::Walk(Walked { occasion, trace, position, .. }) => {
                let mut flat = position_fields(position);
                flat.insert("trace".into(), json!(trace));
                if let Occasion::Found { .. } = occasion {
                    flat.insert("found".into(), true.into());
                }
                flat
            }
            WalkAnswer::Steps { position, .. } => position_fields(position),
            WalkAnswer::Path { trace, .. } => fields(json!({"trace": trace})),
            _ => Fields::new(),
        }
    }

    fn facts(&self) -> Vec<String> {
        if let WalkAnswer::Derivations { trees, .. } = self {
            return trees.iter().map(|tree| arrow(&tree.action).to_string()).collect();
        }
        let (path, position) = self.parts();
        let taken = path.into_iter().flat_map(|path| &path.steps);
        let offered = position.into_iter().flat_map(|position| &position.steps);
        let ending = position.and_then(|it| it.stuck.as_ref()).map(|_| "deadlock".to_string());
        taken.chain(offered).map(|step| arrow(&step.action).to_string()).chain(ending).collect()
    }

    fn gist(&self) -> Option<Gist> {
        let (path, position) = self.parts();
        let tells_more = |path: &Path| {
            path.telling == Telling::Changes || path.steps.iter().any(|step| step.hidden.is_some())
        };
        let has_changes = position.is_some_and(|it| it.telling == Telling::Changes);
        let is_reworded = match self {
            WalkAnswer::Derivations { trees, .. } => trees.iter().any(derivations::is_reworded),
            _ => path.is_some_and(tells_more) || has_changes,
        };
        is_reworded.then(|| Gist { since: 2, facts: self.facts() })
    }
}

impl WalkAnswer {
    /// The steps that it shows as taken, and where it stands.
    fn parts(&self) -> (Option<&Path>, Option<&Position>) {
        match self {
            WalkAnswer::Walk(walked) => (Some(&walked.taken), Some(&walked.position)),
            WalkAnswer::Steps { position, .. } => (None, Some(position)),
            WalkAnswer::Path { path, .. } => (Some(path), None),
            _ => (None, None),
        }
    }
}

pub fn sought(sought: &Sought) -> Line {
    match sought {
        Sought::Deadlock => text!["deadlock"],
        Sought::Termination => text!["successful termination"],
        Sought::Action(action) => Style::Action.of(action),
        Sought::Marking(marking) => text!["marking ", Style::State.of(marking)],
    }
}

fn taken(path: &Path) -> Vec<Line> {
    paths::steps(path, usize::MAX / 2, |count| {
        format!("… {}; a higher `set max_lines` shows more …", counted(count, "more step"))
    })
}

fn arrival(walked: &Walked) -> Vec<Line> {
    let Walked { occasion, taken: path, position, .. } = walked;
    let steps = counted(path.length, "step");
    let mut lines = match occasion {
        Occasion::Asked if position.telling == Telling::Changes => return components(position),
        Occasion::Started | Occasion::Moved | Occasion::Asked => Vec::new(),
        Occasion::Adopted { .. } => {
            vec![text!["The walk is at the end of the path, after ", steps, "."]]
        }
        Occasion::Found { sought: what, is_shortest } => {
            let found = text![
                "Found ",
                sought(what),
                " in ",
                steps,
                ". The walk is at the end of this path."
            ];
            let caveat = (!is_shortest).then(|| Style::Dim.of("There may be a shorter path."));
            headed(found, caveat)
        }
    };
    if path.length == 0 {
        return [lines, standing(position)].concat();
    }
    let is_short = path.telling == Telling::States || path.start.name.len() <= SHORT_STATE;
    lines.extend((!lines.is_empty() && is_short).then(|| state(&path.start)));
    lines.extend(taken(path));
    if let Occasion::Adopted { loop_start: Some(start) } = occasion {
        lines.push(paths::repetition(path.length - start));
    }
    lines
}

/// The state by its name if that is short, and else by its components.
fn standing(position: &Position) -> Vec<Line> {
    let is_long = position.telling == Telling::Changes && position.state.name.len() > SHORT_STATE;
    if is_long { components(position) } else { vec![state(&position.state)] }
}

fn components(position: &Position) -> Vec<Line> {
    let names = Vec::from_iter(position.components.iter().map(|it| text![it.name.as_str(), ":"]));
    let width = names.iter().map(Line::width).max().unwrap_or(0);
    let rows = names.into_iter().zip(&position.components);
    rows.map(|(name, component)| text![name.padded(width + 1), Style::State.of(&component.state)])
        .collect()
}

/// `lead` gives what stands before a step.
fn choices(position: &Position, lead: fn(&PathStep) -> Line) -> Vec<Line> {
    let choice = |step: &PathStep| {
        let told = match (position.telling, moved(step)) {
            (Telling::Changes, _) => paths::step(step, Telling::Changes),
            (Telling::States, movers) => {
                let aside = (!movers.is_empty())
                    .then(|| Style::Dim.of(format!("   ({})", movers.join(" | "))));
                text![arrow(&step.action), " ", state(&step.target), aside.unwrap_or_default()]
            }
        };
        text![lead(step), "  ", told]
    };
    let mut lines = Vec::from_iter(position.steps.iter().map(choice));
    let unlisted = position.step_count - position.steps.len();
    lines.extend((unlisted > 0).then(|| more(unlisted, position.step_count * 3 / 2)));
    match &position.stuck {
        Some(why) => {
            let meaning = ": no step is possible, and it has not terminated";
            lines.push(text![Style::Bad.of("deadlock"), meaning]);
            lines.extend(stuck(why));
        }
        None if !position.terminated => lines.extend(position.concurrent.iter().map(|group| {
            let labels = obstacles::actions(group, "and");
            text!["Transitions labelled ", labels, " can fire at the same time."]
        })),
        None if position.step_count == 0 => {
            lines.push(text![Style::Good.of("terminated"), " successfully"])
        }
        None => lines.push(text!["This state is final, and can also go on."]),
    }
    lines
}

pub fn stuck(stuck: &Stuck) -> Vec<Line> {
    let waiting = stuck.waiting.iter().map(|offer| {
        let actions = obstacles::actions(&offer.actions, "or");
        text!["  ", Style::State.of(&offer.component), " waits to do ", actions]
    });
    let others = match stuck.others {
        usize::MAX => "  … and more components than can be counted".to_string(),
        others => format!("  … and {}", counted(others, "more component")),
    };
    let others = (stuck.others > 0).then(|| Style::Dim.of(others));
    stuck.programs.iter().map(|why| text![why.as_str()]).chain(waiting).chain(others).collect()
}

/// Who takes part in a step, each with its own action.
fn moved(step: &PathStep) -> Vec<String> {
    const LONG: usize = 40;
    const CUT: usize = 30;
    let told = |Mover { actor: Actor { state, action }, .. }: &Mover| match state.chars().count() {
        ..=LONG if step.movers.len() == 1 && *action == step.action => format!("by {state}"),
        _ if state == action => state.clone(),
        ..=LONG => format!("{state}: {action}"),
        _ => format!("{state:.CUT$}…: {action}"),
    };
    match (step.movers.as_slice(), &step.hidden) {
        ([], Some(action)) => vec![format!("hidden {action}")],
        (movers, _) => movers.iter().map(told).collect(),
    }
}

fn position_fields(position: &Position) -> Fields {
    let step = |step: &PathStep| json!({"action": step.action, "target": step.target, "moved": moved(step)});
    fields(json!({
        "state": position.state,
        "steps": Value::from_iter(position.steps.iter().map(step)),
        "terminated": position.terminated,
        "deadlock": position.stuck.is_some(),
    }))
}
