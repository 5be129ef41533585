//! Where a walk stands, and what it can do there.

use serde_json::json;

use super::Walk;
use crate::budget::deeper;
use crate::engine::{Engine, Model, Premise};
use crate::markup::{Line, Style, counted};
use crate::print;
use crate::process::{Node, Step, Term};
use crate::session::{Activity, Reply, Session};
use crate::syntax::Outcome;

const MAX_CONCURRENT_GROUPS: usize = 6;

impl Session {
    /// Makes this the walk, and shows its last `taken` steps and what comes next.
    pub(super) fn arrive(&mut self, walk: Walk, taken: usize) -> Outcome<Reply> {
        let mut reply = self.options(walk.current(), true)?;
        if taken > 0 {
            reply.lines.splice(..1, self.walked(&walk, taken).into_iter().skip(1));
        }
        let reply = reply.with("trace", self.trace_of(&walk));
        (self.walk, self.activity) = (Some(walk), Activity::Walk);
        Ok(reply)
    }

    /// The state before the last `count` steps, and each of them. A long stretch loses its middle.
    pub(super) fn walked(&mut self, walk: &Walk, count: usize) -> Vec<Line> {
        let (first, half) = (walk.moves.len() - count, self.settings.max_lines / 3);
        let mut lines = vec![Style::State.of(print::state(&mut self.engine, walk.states[first]))];
        for (index, step) in walk.steps()[first..].iter().enumerate() {
            if index < half || index + half >= count {
                lines.push(text![
                    self.engine.arrow(step.label),
                    " ",
                    Style::State.of(print::state(&mut self.engine, step.target))
                ]);
            } else if index == half {
                lines.push(Style::Dim.of(format!(
                    "… {}; a higher `set max_lines` shows more …",
                    counted(count - 2 * half, "more step")
                )));
            }
        }
        lines
    }

    pub(super) fn trace_of(&self, walk: &Walk) -> Vec<String> {
        walk.moves.iter().map(|&(_, label)| print::action(&self.engine, label)).collect()
    }

    /// The state, and a line for each of its steps.
    pub(super) fn options(&mut self, state: Term, are_numbered: bool) -> Outcome<Reply> {
        let (steps, most) = (self.engine.steps(state)?, self.settings.max_lines * 2 / 3);
        let (name, is_final) = (print::state(&mut self.engine, state), self.engine.is_final(state));
        let (mut lines, mut listed) = (vec![Style::State.of(name.as_str())], Vec::new());
        for (index, &step) in steps.iter().enumerate().take(most) {
            let number =
                if are_numbered { Style::Code.of(format!("{:>3}", index + 1)) } else { text![] };
            let (target, movers) = (
                print::state(&mut self.engine, step.target),
                movers(&mut self.engine, state, step)?,
            );
            let aside = if movers.is_empty() {
                String::new()
            } else {
                format!("   ({})", movers.join(" | "))
            };
            lines.push(text![
                number,
                "  ",
                self.engine.arrow(step.label),
                " ",
                Style::State.of(target.as_str()),
                Style::Dim.of(aside)
            ]);
            listed.push(json!({"action": print::action(&self.engine, step.label), "target": target, "moved": movers}));
        }
        lines.extend(
            (steps.len() > most).then(|| self.more(steps.len() - most, steps.len() * 3 / 2)),
        );
        match (is_final, steps.is_empty()) {
            (true, true) => lines.push(text![Style::Good.of("terminated"), " successfully"]),
            (true, false) => lines.push(text!["This state is final, and can also go on."]),
            (false, true) => {
                lines.push(text![
                    Style::Bad.of("deadlock"),
                    ": no step is possible, and it has not terminated"
                ]);
                lines.extend(self.engine.obstacles(state)?.into_iter().map(Line::from));
                lines.extend(super::obstacles::waiting(&mut self.engine, state)?);
            }
            (false, false) => lines.extend(self.concurrent(state)?),
        }
        let reply = Reply::saying(lines).with("state", name).with("steps", listed);
        Ok(reply.with("terminated", is_final).with("deadlock", steps.is_empty() && !is_final))
    }

    fn concurrent(&mut self, state: Term) -> Outcome<Vec<Line>> {
        let Some((system, at)) = self.engine.system_at(state) else { return Ok(Vec::new()) };
        let Model::Net(markings) = &system.model else { return Ok(Vec::new()) };
        let groups =
            markings.borrow().concurrent(at, MAX_CONCURRENT_GROUPS, &self.engine.budget)?;
        let line = |group: Vec<crate::lts::Label>| {
            let actions = crate::equivalence::list(group.len(), "and", |index| {
                Style::Action.of(print::action(&self.engine, group[index]))
            });
            text![actions, " can fire at the same time."]
        };
        Ok(groups.into_iter().map(line).collect())
    }
}

/// The components of a network that take part in a step, each with its own action.
fn movers(engine: &mut Engine, state: Term, step: Step) -> Outcome<Vec<String>> {
    let (mut found, mut is_network) = (Vec::new(), false);
    collect_movers(engine, Premise { source: state, step }, &mut found, &mut is_network)?;
    let is_plain = !is_network && found.iter().all(|mover| mover.step.label == step.label);
    let shown = found.iter().filter(|_| !is_plain).map(|mover| {
        let (name, action) =
            (print::state(engine, mover.source), print::action(engine, mover.step.label));
        match name.chars().count() {
            _ if !is_network => format!("hidden {action}"),
            ..=40 if found.len() == 1 && mover.step.label == step.label => format!("by {name}"),
            _ if name == action => name,
            ..=40 => format!("{name}: {action}"),
            _ => format!("{}…: {action}", name.chars().take(30).collect::<String>()),
        }
    });
    let is_renamed = !is_network && !step.label.is_tau();
    Ok(if is_renamed { Vec::new() } else { shown.collect() })
}

fn collect_movers(
    engine: &mut Engine,
    mover: Premise,
    found: &mut Vec<Premise>,
    is_network: &mut bool,
) -> Outcome<()> {
    match engine.terms.node(mover.source) {
        node @ (Node::Merge(..) | Node::Apply(..)) => {
            *is_network |= matches!(node, Node::Merge(..));
            let premises =
                engine.inference(mover.source, mover.step)?.map_or(Vec::new(), |it| it.premises);
            premises.into_iter().try_for_each(|premise| {
                deeper(|| collect_movers(engine, premise, found, is_network))
            })
        }
        _ => {
            found.push(mover);
            Ok(())
        }
    }
}
