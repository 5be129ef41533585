//! Whole systems in words.

use serde_json::{Value, json};

use super::claims::whole_trace;
use super::{
    Explain, Fields, Gist, about_limit, arrow, fields, headed, list, more, slips, state, walks,
};
use crate::base::budget::Limit;
use crate::base::markup::{Line, Style, counted, grouped};
use crate::session::answer::systems::{
    ActionFamily, Info, Listed, Rest, RowStep, Sample, StateRow, SystemAnswer, Traces,
};

const TITLE_COLUMN: usize = 17;
/// How much more a reply that was cut suggests to show.
const MORE_LINES: usize = 10;
const MORE_ACTIONS: usize = 4;

impl Explain for SystemAnswer {
    fn lines(&self) -> Vec<Line> {
        match self {
            SystemAnswer::Info(figures) => info(figures),
            SystemAnswer::UnboundedNet(pump) => {
                vec![super::claims::pump(pump), titled("regular", "no"), titled("finite", "no")]
            }
            SystemAnswer::Table { rows, is_complete, max_lines } => {
                let rest = format!(
                    "… and more states; `set max_lines {}` shows more, and `info` counts them",
                    max_lines * MORE_LINES
                );
                let lines = rows.iter().enumerate().flat_map(|(index, shown)| row(index, shown));
                lines.chain((!is_complete).then(|| Style::Dim.of(rest))).collect()
            }
            SystemAnswer::Traces(listing) => traces(listing),
            SystemAnswer::Absent { sought, states } => {
                let place =
                    states.map_or(text![], |count| text![" in its ", counted(count, "state")]);
                vec![text!["There is no ", walks::sought(sought), " anywhere", place, "."]]
            }
            SystemAnswer::NotFound { limit, .. } => {
                let outcome =
                    text![": none was found in the explored part, but ", about_limit(*limit)];
                vec![text![Style::Doubt.of("unknown"), outcome]]
            }
        }
    }

    fn fields(&self) -> Fields {
        match self {
            SystemAnswer::Info(info) => {
                let mut flat = fields(json!({
                    "complete": info.limit.is_none(),
                    "states": info.states,
                    "transitions": info.transitions,
                    "terminal": info.terminal.count,
                    "terminating": info.terminating.count,
                    "deadlocks": info.deadlocks.count,
                }));
                flat.extend(info.properties.iter().map(|it| (it.name.into(), it.holds.into())));
                flat
            }
            SystemAnswer::UnboundedNet(_) => fields(json!({"complete": false})),
            SystemAnswer::Table { rows, is_complete, .. } => {
                let step = |step: &RowStep| json!({"action": step.action, "target": step.row});
                let row = |row: &StateRow| json!({"state": row.state, "terminating": row.terminating, "steps": Value::from_iter(row.steps.iter().map(step))});
                let rows = Value::from_iter(rows.iter().map(row));
                fields(json!({"complete": is_complete, "rows": rows}))
            }
            SystemAnswer::Traces(listing) => {
                let traces = Vec::from_iter(listing.traces.iter().map(|trace| &trace.actions));
                fields(json!({"traces": traces, "complete": listing.rest == Rest::Nothing}))
            }
            SystemAnswer::Absent { .. } => fields(json!({"found": false})),
            SystemAnswer::NotFound { limit, .. } => fields(json!({"found": null, "limit": limit})),
        }
    }

    fn facts(&self) -> Vec<String> {
        match self {
            SystemAnswer::Info(info) => {
                let properties =
                    info.properties.iter().flat_map(|it| [it.name, yes_or_no(it.holds)]);
                let counts = [info.states, info.transitions].map(grouped);
                counts.into_iter().chain(properties.map(String::from)).collect()
            }
            SystemAnswer::Table { rows, .. } => {
                let steps = rows.iter().flat_map(|row| &row.steps);
                steps.map(|step| arrow(&step.action).to_string()).collect()
            }
            SystemAnswer::Traces(listing) => {
                listing.traces.iter().map(|it| whole_trace(&it.actions).to_string()).collect()
            }
            SystemAnswer::Absent { .. } => vec!["There is no".to_string()],
            _ => Vec::new(),
        }
    }

    fn gist(&self) -> Option<Gist> {
        match self {
            SystemAnswer::Traces(listing) if listing.rest == Rest::BeyondTheLimit => {
                Some(Gist { since: 2, facts: self.facts() })
            }
            SystemAnswer::Info(info) if !info.families.is_empty() => Some(Gist {
                since: 4,
                facts: if info.limit.is_some() { Vec::new() } else { self.facts() },
            }),
            SystemAnswer::Info(info) if info.limit.is_some() => Some(Gist::bare(2)),
            SystemAnswer::Absent { states: None, .. }
            | SystemAnswer::NotFound { limit: Limit::Infinite, .. } => Some(Gist::bare(2)),
            _ => None,
        }
    }
}

fn titled(title: &str, content: impl Into<Line>) -> Line {
    text![Style::Keyword.of(title).padded(TITLE_COLUMN), content]
}

fn listed(sample: &Sample, style: Style) -> Line {
    let others = sample.count - sample.first.len();
    let others = (others > 0).then(|| Style::Dim.of(format!("and {} more", grouped(others))));
    Line::join(sample.first.iter().map(|name| style.of(name)).chain(others), ", ")
}

/// `door({1, 2}, up, {closed, open})`
fn family(family: &ActionFamily) -> Line {
    if family.data.is_empty() {
        return Style::Action.of(&family.name);
    }
    let place = |values: &Vec<String>| match &values[..] {
        [only] if !only.contains("..") => only.clone(),
        _ => format!("{{{}}}", values.join(", ")),
    };
    let data = Vec::from_iter(family.data.iter().map(place)).join(", ");
    let absent = Line::join(family.absent.iter().map(|it| Style::Action.of(it)), " or ");
    let remark = match family.absent.len() {
        0 if family.is_every_combination => text![],
        0 => text![" in only ", counted(family.count, "combination")],
        _ => text![" but not ", absent],
    };
    text![Style::Action.of(format!("{}({data})", family.name)), remark]
}

fn yes_or_no(holds: Option<bool>) -> &'static str {
    holds.map_or("unknown", |holds| if holds { "yes" } else { "no" })
}

fn info(info: &Info) -> Vec<Line> {
    let (at_least, so_far) = if info.limit.is_some() { ("at least ", " so far") } else { ("", "") };
    let incomplete =
        info.limit.map(|limit| text![Style::Doubt.of("incomplete"), ": ", about_limit(limit)]);
    let mut lines =
        info.pump.as_ref().map_or(Vec::from_iter(incomplete), super::unbounded::argument);
    lines.push(titled("states", text![at_least, info.states, " reachable"]));
    lines.push(titled("transitions", text![at_least, info.transitions]));
    let actions = match (info.actions.count, &info.families[..]) {
        (0, _) => text!["none"],
        (_, []) => listed(&info.actions, Style::Action),
        (count, all) => {
            let unlisted = count - all.iter().map(|it| it.count).sum::<usize>();
            let rest = (unlisted > 0).then(|| text!["and ", unlisted, " more"]);
            text![count, ": ", Line::join(all.iter().map(family).chain(rest), ", ")]
        }
    };
    lines.push(titled("actions", text![actions, so_far]));
    for (title, states) in [
        ("terminal", &info.terminal),
        ("terminating", &info.terminating),
        ("deadlocks", &info.deadlocks),
    ] {
        let names = list(states.count, "and", |index| Style::State.of(&states.first[index]));
        let content = match states.count {
            0 => text!["none", so_far],
            count => text![at_least, counted(count, "state"), ": ", names],
        };
        lines.push(titled(title, content));
    }
    lines.extend(info.unreachable.as_ref().map(|lost| match lost.count {
        0 => titled("connected", "yes"),
        _ => titled("connected", text!["no; unreachable: ", listed(lost, Style::State)]),
    }));
    let is_regular =
        if info.pump.is_some() { Some(false) } else { info.limit.is_none().then_some(true) };
    lines.push(titled("regular", yes_or_no(is_regular)));
    lines.extend(info.properties.iter().map(|it| titled(it.name, yes_or_no(it.holds))));
    lines.extend(info.slips.iter().map(slips::note));
    lines
}

fn row(index: usize, row: &StateRow) -> Vec<Line> {
    let remark = match (row.terminating, row.step_count) {
        (true, _) => Style::Good.of("  terminating"),
        (false, 0) => Style::Bad.of("  deadlock"),
        (false, _) => text![],
    };
    let head =
        text![state(&row.state), Style::Dim.of(if index == 0 { "  initial" } else { "" }), remark];
    let steps =
        row.steps.iter().map(|step| text!["  ", arrow(&step.action), " ", state(&step.target)]);
    let unlisted = row.step_count - row.steps.len();
    headed(head, steps.chain((unlisted > 0).then(|| more(unlisted, row.step_count))))
}

fn traces(listing: &Traces) -> Vec<Line> {
    let lines = listing.traces.iter().map(|it| {
        let is_marked = it.terminating && listing.listed == Listed::Traces;
        let mark = if is_marked { Style::Good.of("  terminating") } else { text![] };
        text![whole_trace(&it.actions), mark]
    });
    let count = counted(listing.traces.len(), "trace");
    let length = counted(listing.length, "action");
    let rest = match listing.rest {
        Rest::Nothing => format!("{count} in all"),
        Rest::Longer => format!(
            "{count} of up to {length}; for longer ones, write `, {}` as the length",
            listing.length + MORE_ACTIONS
        ),
        Rest::BeyondTheLimit => {
            format!("{count} of up to {length}, which is the limit; longer ones are left out")
        }
        Rest::NoRoom { max_lines } => {
            format!("… and more; `set max_lines {}` shows more", max_lines * MORE_LINES)
        }
    };
    lines.chain([Style::Dim.of(rest)]).collect()
}
