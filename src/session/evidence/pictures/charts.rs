//! A path as a sequence chart.

use super::one_line;
use crate::engine::Engine;
use crate::language::store::Rules;
use crate::session::answer::paths::{Mover, Path, PathStep};
use crate::session::answer::pictures::{Chart, ChartEvent, Cut, Diagram, DrawnPanel};

/// Of a path longer than `most`, the end is shown.
pub fn panel(engine: &Engine, path: &Path, most: usize) -> DrawnPanel {
    let from_the_end = path.steps.iter().rev().zip((1..=path.length).rev());
    let count = from_the_end.take_while(|(step, number)| step.number == *number).take(most).count();
    let shown = &path.steps[path.steps.len() - count..];
    let skipped = path.length - count;
    let chart = Chart {
        components: path.components.iter().cloned().collect(),
        events: shown.iter().map(|step| event(engine, step)).collect(),
        loop_start: path.loop_start.map(|start| start.saturating_sub(skipped)),
        deadlock: path.deadlock,
    };
    DrawnPanel {
        caption: one_line(&path.start.name),
        cut: (skipped > 0).then_some(Cut::Path { steps: count, all_steps: path.length }),
        diagram: Diagram::Chart(chart),
    }
}

fn event(engine: &Engine, step: &PathStep) -> ChartEvent {
    let mut movers: Vec<&Mover> = step.movers.iter().collect();
    movers.sort_by_cached_key(|mover| !is_sender(engine, mover, &step.movers));
    let mut movers = Vec::from_iter(movers.iter().map(|mover| mover.component));
    // A process that is no network is its own one component.
    movers.extend(movers.is_empty().then_some(0));
    ChartEvent {
        number: step.number,
        label: step.hidden.as_ref().unwrap_or(&step.action).clone(),
        silent: step.action == "tau",
        movers,
    }
}

/// Communication has no direction, so by custom it is from `s` to `r` in `comm s | r = c`.
fn is_sender(engine: &Engine, mover: &Mover, all: &[Mover]) -> bool {
    let name = |mover: &Mover| {
        mover.action.split('(').next().unwrap_or_default().trim_matches('"').to_string()
    };
    let is_heard_as = |partner: &str| all.iter().any(|other| name(other) == partner);
    let own = name(mover);
    own.strip_prefix("s_").is_some_and(|port| is_heard_as(&format!("r_{port}")))
        || engine.store().rules().all().any(|rule| {
            let [sent, received] = rule.operands.each_ref().map(Rules::name_of);
            sent.as_str() == own && is_heard_as(received.as_str())
        })
}
