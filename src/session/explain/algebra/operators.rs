//! Axioms of the user's, and whether a context preserves a relation, in words.

use super::{equation, failures, term};
use crate::base::budget::Limit;
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::algebra::{Assumed, Ground, Preservation};
use crate::session::explain::{about_limit, code, headed, list};
use crate::systems::equivalence::Relation;

pub fn assumed(axioms: &[Assumed]) -> Vec<Line> {
    let names =
        |chosen: &[&Assumed]| list(chosen.len(), "and", |at| Style::Keyword.of(&chosen[at].name));
    let (refuted, others): (Vec<_>, Vec<_>) = axioms.iter().partition(|it| it.is_refuted);
    let mut lines = Vec::new();
    if !others.is_empty() {
        let verb = if others.len() == 1 { "is" } else { "are" };
        lines.push(text![
            "This rests on ",
            names(&others),
            ", which ",
            verb,
            " assumed and not proved."
        ]);
    }
    if !refuted.is_empty() {
        let fault = ", assumed in spite of a counterexample. So the equation may be false.";
        lines.push(text!["This rests on ", names(&refuted), fault]);
    }
    lines
}

pub fn unrefuted(name: &str, instances: usize, limit: Option<Limit>) -> Line {
    let name = Style::Keyword.of(name);
    match (instances, limit) {
        (_, Some(limit)) => {
            text![name, " is assumed. It could not be tried to the end: ", about_limit(limit)]
        }
        (0, None) => {
            text![name, " is assumed. It was not tried, since no small values meet its conditions."]
        }
        _ => text![
            name,
            " is assumed. It held in ",
            counted(instances, "small instance"),
            ", which is no proof."
        ],
    }
}

/// What the letters of an axiom were taken for.
pub fn letters(actions: &[String], data: &[String]) -> Option<Line> {
    let stand = |names: &[String], what: &str| {
        let verb = if names.len() == 1 { "stands" } else { "stand" };
        (!names.is_empty()).then(|| format!("{} {verb} for {what}", names.join(", ")))
    };
    let parts = Vec::from_iter(
        stand(actions, "any action or tau").into_iter().chain(stand(data, "any data")),
    );
    (!parts.is_empty()).then(|| Style::Dim.of(format!("Here {}.", parts.join("; "))))
}

pub fn congruence(relation: Relation, preservation: &Preservation) -> Vec<Line> {
    let adjective = relation.adjective();
    match preservation {
        Preservation::Proved { grounds } => {
            let mut kinds = Vec::from_iter(grounds.iter().map(|it| it.1));
            let mut seen = Vec::new();
            kinds.retain(|&it| {
                !seen.contains(&it) && {
                    seen.push(it);
                    true
                }
            });
            let lines = kinds.into_iter().map(|kind| {
                let mut names =
                    Vec::from_iter(grounds.iter().filter(|it| it.1 == kind).map(|it| &it.0));
                names.dedup();
                text![
                    "For ",
                    list(names.len(), "and", |at| code(&format!("`{}`", names[at]))),
                    ": ",
                    ground(kind),
                    "."
                ]
            });
            headed(text!["This context preserves ", code(relation.operator()), "."], lines)
        }
        Preservation::Refuted {
            variable,
            pair: [p, q],
            others,
            sides: [left, right],
            difference,
        } => {
            let others = (!others.is_empty())
                .then(|| text![" and ", Line::join(others.iter().map(equation), ", ")]);
            let lines = vec![
                text![term(p), " and ", term(q), " are ", adjective, "."],
                text![
                    "With these for ",
                    term(variable),
                    others.unwrap_or_default(),
                    ", the two results are not:"
                ],
                text!["  ", term(left), "  and  ", term(right)],
            ];
            [lines, failures::story(difference)].concat()
        }
        Preservation::Open { operator, tried, limit } => {
            let lacking = text![
                "No theorem here says that ",
                code(&format!("`{operator}`")),
                " preserves ",
                code(relation.operator()),
                "."
            ];
            let search =
                text!["It held in ", counted(*tried, "small instance"), ", which is no proof."];
            let stop =
                limit.map(|limit| text!["Others could not be decided: ", about_limit(limit)]);
            [lacking, search].into_iter().chain(stop).collect()
        }
    }
}

fn ground(ground: Ground) -> String {
    match ground {
        Ground::Book(section) => return format!("the book's preservation property ({section})"),
        Ground::Gsos => "the GSOS theorem, since each premise tests one step of an operand",
        Ground::RootedFormat => "the rooted branching format, since the rules treat done like a last tau, and keep x' where a tau is not seen",
        Ground::Patience => "the patience rules, which pass on each tau of an operand and do nothing else with it",
        Ground::Root => "the root condition, since only the first step decides",
        Ground::Positive => "the positive format, since no premise has a `not` or tests an operand twice",
        Ground::Traces => "its traces follow from those of the operands",
    }
    .to_string()
}
