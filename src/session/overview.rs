//! `info`, `table` and `find`.

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::reply::about_limit;
use super::{Deed, Reply, Session, deed};
use crate::data::ActionSet;
use crate::engine::{Env, Meaning, Model, Space};
use crate::equivalence::Property;
use crate::lts::State;
use crate::markup::{Line, Style, counted, grouped};
use crate::print;
use crate::process::{Step, Term};
use crate::syntax::{Expr, Outcome, Parser, level};

const MAX_LISTED: usize = 12;

pub fn info(parser: &mut Parser) -> Outcome<Deed> {
    let process = parser.expression()?;
    deed(move |session| {
        let state = session.engine.state(&process)?;
        session.info(state)
    })
}

pub fn table(parser: &mut Parser) -> Outcome<Deed> {
    let process = parser.expression()?;
    deed(move |session| {
        let state = session.engine.state(&process)?;
        session.table(state)
    })
}

pub fn find(parser: &mut Parser) -> Outcome<Deed> {
    let sought = parser.expression_from(level::SET)?;
    if !parser.eat("in") {
        return parser.unexpected("`in`").fail();
    }
    let process = parser.expression()?;
    deed(move |session| session.find(&sought, &process))
}

enum Sought {
    Deadlock,
    Termination,
    Action(ActionSet),
}

fn listed(count: usize, name: impl FnMut(usize) -> Line) -> Line {
    let more = (count > MAX_LISTED)
        .then(|| Style::Dim.of(format!("and {} more", grouped(count - MAX_LISTED))));
    Line::join((0..count.min(MAX_LISTED)).map(name).chain(more), ", ")
}

fn row(title: &str, content: impl Into<Line>) -> Line {
    text![Style::Keyword.of(title).padded(17), content]
}

impl Session {
    fn info(&mut self, state: Term) -> Outcome<Reply> {
        if let Some(line) = self.engine.about_pump(state)? {
            return Ok(Reply::saying([line, row("regular", "no"), row("finite", "no")])
                .with("complete", false));
        }
        let space = self.engine.explore(state, usize::MAX)?;
        let (lts, at_least) = (&space.lts, if space.stop.is_some() { "at least " } else { "" });
        let mut reply = Reply::default().with("complete", space.stop.is_none());
        reply = reply.with("states", lts.state_count()).with("transitions", lts.transition_count());
        reply.lines.extend(
            space.stop.map(|limit| text![Style::Doubt.of("incomplete"), ": ", about_limit(limit)]),
        );
        reply.lines.push(row("states", text![at_least, lts.state_count(), " reachable"]));
        reply.lines.push(row("transitions", text![at_least, lts.transition_count()]));
        let so_far = if space.stop.is_some() { " so far" } else { "" };
        let mut actions: Vec<_> = lts
            .labels()
            .into_iter()
            .map(|label| (self.engine.actions.value(label), label))
            .collect();
        actions.sort();
        let names = listed(actions.len(), |index| {
            Style::Action.of(print::action(&self.engine, actions[index].1))
        });
        reply.lines.push(row(
            "actions",
            if actions.is_empty() { text!["none", so_far] } else { text![names, so_far] },
        ));
        let deadlocks = Vec::from_iter(lts.states().filter(|&state| lts.is_deadlock(state)));
        let terminal = Vec::from_iter(
            lts.states().filter(|&state| lts.is_explored(state) && lts.edges(state).is_empty()),
        );
        for (title, states) in [
            ("terminal", terminal),
            ("terminating", lts.finals().collect()),
            ("deadlocks", deadlocks),
        ] {
            let content = match states.len() {
                0 => text!["none", so_far],
                count => text![
                    at_least,
                    counted(count, "state"),
                    ": ",
                    crate::equivalence::list(count, "and", |index| Style::State
                        .of(crate::evidence::name_at(&mut self.engine, &space, states[index])))
                ],
            };
            reply.lines.push(row(title, content));
            reply = reply.with(title, states.len());
        }
        reply.lines.extend(self.connectedness(&space));
        reply.lines.push(row("regular", if space.stop.is_some() { "unknown" } else { "yes" }));
        let properties = [
            ("finite", Property::Finite),
            ("deterministic", Property::Deterministic),
            ("determinate", Property::Determinate),
            ("deadlock_free", Property::DeadlockFree),
            ("divergence_free", Property::DivergenceFree),
        ];
        for (title, property) in properties {
            let answer = property.holds(lts, &self.engine.budget).ok().flatten();
            reply.lines.push(row(
                title,
                answer.map_or("unknown", |holds| if holds { "yes" } else { "no" }),
            ));
            reply = reply.with(title, answer);
        }
        reply.lines.extend(self.engine.slips(state));
        Ok(reply)
    }

    /// Only a block can have states that are not reachable.
    fn connectedness(&mut self, space: &Space) -> Option<Line> {
        let system = self.engine.system_at(space.root).map(|(system, _)| system);
        let Some(Model::Block(block)) = system.as_deref().map(|system| &system.model) else {
            return Some(row("connected", "yes"));
        };
        let all = block.listed_states().filter(|_| space.stop.is_none())?;
        let reached: FxHashSet<State> = (space.lts.states())
            .filter_map(|state| {
                let term = self.engine.term_at(space, state);
                self.engine.system_at(term).map(|(_, state)| state)
            })
            .collect();
        let lost = Vec::from_iter(
            all.iter().enumerate().filter(|(index, _)| !reached.contains(&State::at(*index))),
        );
        let names = listed(lost.len(), |index| Style::State.of(lost[index].1.to_string()));
        Some(row(
            "connected",
            if lost.is_empty() { text!["yes"] } else { text!["no; unreachable: ", names] },
        ))
    }

    fn table(&mut self, state: Term) -> Outcome<Reply> {
        let most = self.settings.max_lines;
        // Breadth first by the rules, so that what is shown does not depend on what was explored before.
        let (mut states, mut lines, mut rows) =
            (crate::process::FxIndexSet::from_iter([state]), Vec::new(), Vec::<Value>::new());
        while let Some(&source) = states.get_index(rows.len()) {
            let steps = self.engine.steps(source)?;
            if !lines.is_empty() && lines.len() + steps.len() >= most {
                lines.push(Style::Dim.of(format!(
                    "… and more states; `set max_lines {}` shows more, and `info` counts them",
                    most * 10
                )));
                break;
            }
            let remark = match (self.engine.is_final(source), steps.is_empty()) {
                (true, _) => Style::Good.of("  terminating"),
                (false, true) => Style::Bad.of("  deadlock"),
                (false, false) => text![],
            };
            let name = print::state(&mut self.engine, source);
            lines.push(text![
                Style::State.of(name.as_str()),
                Style::Dim.of(if rows.is_empty() { "  initial" } else { "" }),
                remark
            ]);
            let mut edges = Vec::new();
            for &step in steps.iter().take(most) {
                lines.push(text![
                    "  ",
                    self.engine.arrow(step.label),
                    " ",
                    Style::State.of(print::state(&mut self.engine, step.target))
                ]);
                edges.push(
                    json!({"action": print::action(&self.engine, step.label), "target": states.insert_full(step.target).0}),
                );
            }
            lines.extend((steps.len() > most).then(|| self.more(steps.len() - most, steps.len())));
            rows.push(
                json!({"state": name, "terminating": self.engine.is_final(source), "steps": edges}),
            );
        }
        Ok(Reply::saying(lines).with("complete", rows.len() == states.len()).with("rows", rows))
    }

    fn find(&mut self, sought: &Expr, process: &Expr) -> Outcome<Reply> {
        let free = sought
            .as_name()
            .filter(|&name| matches!(self.engine.meaning(None, name), Ok(Meaning::Unknown)));
        let (goal, noun) = match free.map(|name| name.as_str()) {
            Some("deadlock" | "deadlocks") => (Sought::Deadlock, text!["deadlock"]),
            Some("done" | "termination") => (Sought::Termination, text!["successful termination"]),
            _ => (
                Sought::Action(self.engine.action_set(sought, &mut Env::default())?),
                Style::Action.of(sought.to_string()),
            ),
        };
        let walk = self.begin_walk(process)?;
        let search = self.engine.deepen([walk.current()], |engine, [space]| {
            let (lts, mut last) = (&space.lts, None);
            let labels: FxHashSet<_> = match &goal {
                Sought::Action(set) => lts
                    .labels()
                    .into_iter()
                    .filter(|&label| set.covers(label, &mut engine.actions))
                    .collect(),
                _ => FxHashSet::default(),
            };
            let path = lts.shortest_path(State::INITIAL, |state| match goal {
                Sought::Deadlock => lts.is_deadlock(state),
                Sought::Termination => lts.is_final(state),
                Sought::Action(_) => {
                    last =
                        lts.edges(state).iter().find(|edge| labels.contains(&edge.label)).copied();
                    last.is_some()
                }
            });
            let steps = path.map(|path| {
                Vec::from_iter(path.into_iter().chain(last).map(|edge| Step {
                    label: edge.label,
                    target: engine.term_at(space, edge.target),
                }))
            });
            Ok((steps.is_some() || lts.is_complete()).then_some((steps, lts.state_count())))
        })?;
        Ok(match search.answer {
            Ok((Some(path), _)) => {
                let start = Style::State.of(print::state(&mut self.engine, walk.current()));
                let mut reply = self.follow(walk, &path)?.with("found", true);
                let heading = text![
                    "Found ",
                    noun,
                    " in ",
                    counted(path.len(), "step"),
                    "; the walk now stands there."
                ];
                reply
                    .lines
                    .splice(..0, [heading].into_iter().chain((!path.is_empty()).then_some(start)));
                reply
            }
            Ok((None, count)) => Reply::saying([text![
                "There is no ",
                noun,
                " anywhere in its ",
                counted(count, "state"),
                "."
            ]])
            .with("found", false),
            Err(limit) => {
                let line = text![
                    Style::Doubt.of("unknown"),
                    ": none was found in the explored part, but ",
                    about_limit(limit)
                ];
                Reply::saying([line]).with("found", Value::Null).with("limit", limit.to_string())
            }
        })
    }
}
