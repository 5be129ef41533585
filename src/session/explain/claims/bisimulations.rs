//! Classes, rounds and broken clauses in words.

use super::phrases::deed;
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::claims::{Ability, Breach, Class, Classes, NewClass, Rounds, Verified};
use crate::session::answer::{NamedState, Verdict};
use crate::session::explain::{about_limit, list, more, state, unbounded};
use crate::systems::equivalence::Relation;
use crate::systems::lts::Side;

/// Of a larger class, only the first states are named.
const MAX_NAMED: usize = 8;

fn braced<'a>(states: impl IntoIterator<Item = &'a NamedState>, count: usize) -> Line {
    let rest =
        (count > MAX_NAMED).then(|| Style::Dim.of(format!("and {} more", count - MAX_NAMED)));
    text!["{", Line::join(states.into_iter().take(MAX_NAMED).map(state).chain(rest), ", "), "}"]
}

pub fn classes(Classes { relation, verdict, count, classes, .. }: &Classes) -> Vec<Line> {
    let not = if *verdict == Verdict::True { "" } else { "not " };
    let mut lines = vec![text!["The two are ", not, relation.adjective(), "."]];
    if *count > 0 {
        let noun = if *count == 1 { " class" } else { " classes" };
        let each = ". Each row has left states with related right states:";
        lines.push(text!["Their states fall into ", *count, noun, each]);
    }
    lines.extend(classes.iter().map(|Class { left, right, counts }| {
        let with = Style::Code.of("with");
        text!["  ", braced(left, counts[0]), "  ", with, "  ", braced(right, counts[1])]
    }));
    lines.extend((*count > classes.len()).then(|| more(count - classes.len(), *count)));
    lines
}

pub fn rounds(rounds: &Rounds) -> Vec<Line> {
    let all = counted(rounds.states, "state");
    let mut lines = vec![text!["At first all ", all, " are in one class."]];
    for round in &rounds.rounds {
        let title = Style::Keyword.of(format!("Round {}", round.number));
        lines.push(text![
            title,
            " makes ",
            round.count,
            " classes. The new classes, with what their states can do:"
        ]);
        lines.extend(round.new.iter().map(new_class));
    }
    if let Some(last) = rounds.goes_on_to {
        lines.push(Style::Dim.of(format!("… up to round {last}; `set max_lines` shows more")));
    }
    let (which, not) = match rounds.parted_in {
        Some(round) => (text!["Round ", round as usize], "not "),
        None => (text!["No round"], ""),
    };
    let adjective = rounds.relation.adjective();
    lines.push(text![which, " separates the initial states, so the two are ", not, adjective, "."]);
    lines
}

fn new_class(NewClass { class, moves, move_count }: &NewClass) -> Line {
    let deeds = list(*move_count, "and", |index| {
        let to = moves[index].to.as_ref().map(|to| text![" to the class of ", state(to)]);
        text![deed(&moves[index].deed), to.unwrap_or_default()]
    });
    let members = braced(class.left.iter().chain(&class.right), class.counts.iter().sum());
    text!["  ", members, ": ", if *move_count == 0 { text!["nothing"] } else { deeds }]
}

pub fn verification(relation: Relation, outcome: &Verified) -> Vec<Line> {
    match outcome {
        Verified::Holds { pairs } => {
            let so =
                text![" meets the definition, so ", super::relatedness(relation, true, None), "."];
            vec![text!["Your relation of ", counted(*pairs, "pair"), so]]
        }
        Verified::Broken { breach: found } => breach(relation, found),
        Verified::Unbounded { finding } => unbounded::verification(relation, finding),
        Verified::Open { limit } => vec![about_limit(*limit)],
    }
}

fn pair([left, right]: &[NamedState; 2]) -> Line {
    text!["(", state(left), ", ", state(right), ")"]
}

fn breach(relation: Relation, breach: &Breach) -> Vec<Line> {
    let breaks = |states, clause: Line| text!["The pair ", pair(states), " breaks ", clause, "."];
    match breach {
        Breach::NoRoots { pair: roots } => vec![
            text!["Clause 1 fails: the initial states must be related."],
            text!["The pair ", pair(roots), " is missing."],
        ],
        Breach::NoBijection { pairs: [one, other] } => {
            let both = text![pair(one), " and ", pair(other)];
            vec![text!["The relation is no bijection: it has both ", both, "."]]
        }
        Breach::Unanswered { pair: states, clause, side, deed: done, target, lacking, ways } => {
            let (duty, doing) = match done {
                Ability::Termination => ("termination", text![" has terminated"]),
                _ => ("each step", text![" can do ", deed(done), " and become ", state(target)]),
            };
            let duty = text![duty, " of the ", side.word(), " must be answered"];
            let clause = match *clause {
                Some(_) if relation.is_preorder() && *side == Side::Right => {
                    text!["the clause that related states offer the same actions"]
                }
                None if relation == Relation::RootedWeak => {
                    text!["the root condition: a first tau must be answered by at least one tau"]
                }
                Some(number) => text!["clause ", number, ": ", duty],
                None => text!["the root condition: a first step must be answered at once"],
            };
            let other = side.other().word();
            let needs =
                list(*ways, "or", |way| Line::join(lacking[way].iter().map(pair), " with "));
            let failure = match ways {
                0 => text!["The ", other, " has no answer to that at all."],
                _ => text!["For the ", other, " to answer, the relation needs ", needs, "."],
            };
            vec![breaks(states, clause), text!["The ", side.word(), doing, "."], failure]
        }
        Breach::Divergence { pair: states, side } => {
            let clause =
                text!["the clause that divergence of the ", side.word(), " must be answered"];
            let through =
                text!["through states related to ", state(&states[side.other() as usize])];
            let lack = " has no silent step to a state that is related to one of them.";
            vec![
                breaks(states, clause),
                text!["The ", side.word(), " can take silent steps for ever, ", through, "."],
                text!["The ", side.other().word(), lack],
            ]
        }
    }
}
