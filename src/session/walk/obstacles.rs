//! What keeps an action from happening in a state.

use crate::budget::deeper;
use crate::data::ActionSet;
use crate::engine::Engine;
use crate::equivalence::list;
use crate::lts::Label;
use crate::markup::{Line, Style};
use crate::print;
use crate::process::{FxIndexSet, Gamma, Node, Operation, Term};
use crate::store::Rules;
use crate::syntax::{Name, Outcome};

const MAX_COMPONENTS: usize = 64;
/// How far to look for a later state in which the action can happen.
const LOOKAHEAD_STATES: usize = 2_000;

/// For a state in which no action of `wanted` is enabled.
pub fn explain(engine: &mut Engine, state: Term, wanted: &ActionSet) -> Outcome<Vec<Line>> {
    let mut lines = reasons(engine, state, wanted)?;
    if lines.is_empty() {
        let enabled = labels(engine, state)?;
        lines.push(match enabled.is_empty() {
            true if engine.is_final(state) => text!["The process has terminated."],
            true => text!["The process is deadlocked."],
            false => text![
                "No part of the process offers it now; it can do ",
                actions(engine, &enabled, "or"),
                "."
            ],
        });
    }
    let Ok(space) = engine.explore(state, LOOKAHEAD_STATES) else { return Ok(lines) };
    let lts = &space.lts;
    match lts.shortest_path(Default::default(), |at| {
        lts.edges(at).iter().any(|edge| wanted.covers(edge.label, &mut engine.actions))
    }) {
        Some(path) if path.len() <= 12 => lines.push(text![
            "It can happen after ",
            Style::Action.of(print::trace(engine, path.iter().map(|edge| edge.label))),
            "."
        ]),
        None if lts.is_complete() => lines.push(text!["It cannot happen later either."]),
        _ => {}
    }
    Ok(lines)
}

/// What each component of a deadlocked network would like to do.
pub fn waiting(engine: &mut Engine, state: Term) -> Outcome<Vec<Line>> {
    let mut lines = Vec::new();
    for component in
        components(engine, state).0.into_iter().filter(|&component| component != state).take(12)
    {
        let offers = labels(engine, component)?;
        if !offers.is_empty() {
            lines.push(text![
                "  ",
                Style::State.of(print::state(engine, component)),
                " waits to do ",
                actions(engine, &offers, "or")
            ]);
        }
    }
    Ok(lines)
}

fn labels(engine: &mut Engine, state: Term) -> Outcome<Vec<Label>> {
    Ok(Vec::from_iter(
        engine.steps(state)?.iter().map(|step| step.label).collect::<FxIndexSet<Label>>(),
    ))
}

fn actions(engine: &Engine, labels: &[Label], conjunction: &str) -> Line {
    list(labels.len(), conjunction, |index| Style::Action.of(print::action(engine, labels[index])))
}

/// The parts of a network that are no networks, and the functions under which they run.
fn components(engine: &Engine, state: Term) -> (Vec<Term>, FxIndexSet<Gamma>) {
    let (mut found, mut functions, mut pending) = (Vec::new(), FxIndexSet::default(), vec![state]);
    while let Some(term) = pending.pop().filter(|_| found.len() < MAX_COMPONENTS) {
        match engine.terms.node(term) {
            Node::Merge(gamma, x, y) => {
                functions.insert(gamma);
                pending.extend([y, x]);
            }
            Node::CommunicationMerge(x, y) => {
                functions.insert(Gamma::DEFAULT);
                pending.extend([y, x]);
            }
            Node::Apply(_, x) => pending.push(x),
            _ => found.push(term),
        }
    }
    (found, functions)
}

fn reasons(engine: &mut Engine, state: Term, wanted: &ActionSet) -> Outcome<Vec<Line>> {
    engine.budget.tick()?;
    let parts = match engine.terms.node(state) {
        Node::Apply(id, inner) => {
            let offered = labels(engine, inner)?
                .into_iter()
                .find(|&label| wanted.covers(label, &mut engine.actions));
            let Some(label) = offered else { return deeper(|| reasons(engine, inner, wanted)) };
            let operation = engine.terms.operation(id).clone();
            let (action, place) = (
                Style::Action.of(print::action(engine, label)),
                Style::Code.of(format!(
                    "{}({}, …)",
                    operation.word(),
                    print::operation(engine, id)
                )),
            );
            return Ok(match (&*operation, operation.image(label, &mut engine.actions)) {
                (Operation::Encap(_), _) | (_, None) => {
                    let first =
                        text![action, " is offered, but it is encapsulated here, by ", place, "."];
                    [first].into_iter().chain(about_partners(engine, inner, label)?).collect()
                }
                (_, Some(image)) => vec![text![
                    action,
                    " happens, but ",
                    place,
                    " turns it into ",
                    Style::Action.of(print::action(engine, image)),
                    "."
                ]],
            });
        }
        Node::Merge(_, x, y) | Node::CommunicationMerge(x, y) => vec![x, y],
        Node::Star(x, y) => vec![x, y],
        Node::Choice(..) => engine.terms.summands(state),
        Node::Seq(x, _) | Node::LeftMerge(x, _) | Node::Omega(x) => vec![x],
        _ => Vec::new(),
    };
    if matches!(engine.terms.node(state), Node::Merge(..) | Node::CommunicationMerge(..))
        && let Some(lines) = about_communication(engine, state, wanted)?
    {
        return Ok(lines);
    }
    for part in parts.into_iter().take(MAX_COMPONENTS) {
        let lines = deeper(|| reasons(engine, part, wanted))?;
        if !lines.is_empty() {
            return Ok(lines);
        }
    }
    Ok(Vec::new())
}

/// Each component with each action that it offers under one of these names.
fn offers(engine: &mut Engine, network: Term, names: &[Name]) -> Outcome<Vec<(Term, Label)>> {
    let mut found = Vec::new();
    for component in components(engine, network).0 {
        let own = labels(engine, component)?
            .into_iter()
            .filter(|&label| names.contains(&engine.actions.name(label)));
        found.extend(own.map(|label| (component, label)));
    }
    Ok(found)
}

fn about_partners(engine: &mut Engine, network: Term, label: Label) -> Outcome<Option<Line>> {
    let functions = components(engine, network).1;
    let names = functions
        .iter()
        .map(|&gamma| engine.partner_names(gamma, label))
        .collect::<Outcome<Vec<_>>>()?
        .concat();
    let Some(partner) = names.first() else {
        return Ok((!functions.is_empty())
            .then(|| text!["It has no partner: no ", Style::Code.of("comm"), " rule names it."]));
    };
    let offered = offers(engine, network, &names)?;
    for (&(_, other), &gamma) in
        offered.iter().flat_map(|offer| functions.iter().map(move |gamma| (offer, gamma)))
    {
        if let Some(result) = engine.communicate(gamma, label, other)? {
            let [other, result] =
                [other, result].map(|label| Style::Action.of(print::action(engine, label)));
            return Ok(Some(text![
                "It can only happen together with ",
                other,
                ", as ",
                result,
                "."
            ]));
        }
    }
    Ok(Some(match offered.first() {
        None => text![
            "It has no partner now: no component offers ",
            Style::Action.of(partner.as_str()),
            "."
        ],
        Some(&(component, _)) => {
            let theirs = Vec::from_iter(
                offered.iter().filter(|offer| offer.0 == component).map(|offer| offer.1),
            );
            text![
                "The data differ: its partner ",
                Style::State.of(print::state(engine, component)),
                " offers ",
                actions(engine, &theirs, "or"),
                "."
            ]
        }
    }))
}

/// If `wanted` is the result of a communication: which half is lacking.
fn about_communication(
    engine: &mut Engine,
    network: Term,
    wanted: &ActionSet,
) -> Outcome<Option<Vec<Line>>> {
    let Some(result) = wanted
        .names
        .first()
        .copied()
        .or(wanted.exact.first().map(|&label| engine.actions.name(label)))
    else {
        return Ok(None);
    };
    let rule = engine.store().rules().all().find(|rule| Rules::name_of(&rule.result) == result);
    let of_port = || {
        result
            .as_str()
            .strip_prefix("c_")
            .map(|port| ["s", "r"].map(|kind| Name::new(&format!("{kind}_{port}"))))
    };
    let Some(halves) =
        rule.map(|rule| rule.operands.each_ref().map(Rules::name_of)).or_else(of_port)
    else {
        return Ok(None);
    };
    let offered = [offers(engine, network, &halves[..1])?, offers(engine, network, &halves[1..])?];
    let [first, second] = halves.map(|name| Style::Action.of(name.as_str()));
    let mut lines = vec![text!["It is the communication of ", first, " and ", second, "."]];
    for (name, offers) in halves.iter().zip(&offered) {
        lines.push(match offers.first() {
            None => text![
                "There is no partner: no component offers ",
                Style::Action.of(name.as_str()),
                " now."
            ],
            Some(&(component, _)) => {
                let own = Vec::from_iter(
                    offers.iter().filter(|offer| offer.0 == component).map(|offer| offer.1),
                );
                text![
                    Style::State.of(print::state(engine, component)),
                    " offers ",
                    actions(engine, &own, "or"),
                    "."
                ]
            }
        });
    }
    if offered.iter().all(|offers| !offers.is_empty()) {
        let mut agree = false;
        for (&(_, left), &(_, right)) in offered[0]
            .iter()
            .flat_map(|left| offered[1].iter().map(move |right| (left, right)))
            .take(10_000)
        {
            for gamma in components(engine, network).1 {
                agree |= engine
                    .communicate(gamma, left, right)?
                    .is_some_and(|label| wanted.covers(label, &mut engine.actions));
            }
        }
        lines.push(text![if agree {
            "But the two do not meet in one merge."
        } else {
            "The data differ, or the merge has no such rule."
        }]);
    }
    Ok(Some(lines))
}
