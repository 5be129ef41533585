//! Axioms of the user's, and whether a context preserves a relation, in words.

use super::{equation, failures, term};
use crate::base::budget::Limit;
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::algebra::{Assumed, Ground, Preservation};
use crate::session::explain::{about_limit, code, headed, list};
use crate::systems::equivalence::Relation;

pub fn assumed(axioms: &[Assumed]) -> Option<Line> {
    let names = |chosen: &[&Assumed], word| {
        list(chosen.len(), word, |at| Style::Keyword.of(&chosen[at].name))
    };
    let (refuted, others): (Vec<_>, Vec<_>) = axioms.iter().partition(|it| it.is_refuted);
    match (refuted.len(), others.len()) {
        (0, 0) => None,
        (0, count) => {
            let verb = if count == 1 { "is" } else { "are" };
            Some(text![
                "This rests on ",
                names(&others, "and"),
                ", which ",
                verb,
                " assumed and not proved."
            ])
        }
        _ => Some(text![
            "But this proves nothing: a counterexample shows that ",
            names(&refuted, "or"),
            " cannot be assumed."
        ]),
    }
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
pub fn letters([actions, data, constants]: [&[String]; 3], is_refuted: bool) -> Option<Line> {
    let stand = |names: &[String], what: &str| {
        let verb = if names.len() == 1 { "stands" } else { "stand" };
        (!names.is_empty()).then(|| format!("{} {verb} for {what}", names.join(", ")))
    };
    let parts = Vec::from_iter(
        stand(actions, "any action or tau")
            .into_iter()
            .chain(stand(data, "any data"))
            .chain(stand(constants, "just what you have defined")),
    );
    let itself = actions.first().filter(|_| is_refuted);
    let itself =
        itself.map_or(String::new(), |it| format!(" Write \"{it}\" for the action itself."));
    (!parts.is_empty()).then(|| Style::Dim.of(format!("Here {}.{itself}", parts.join("; "))))
}

pub fn congruence(relation: Relation, preservation: &Preservation) -> Vec<Line> {
    match preservation {
        Preservation::Proved { grounds } => {
            let lines = grounds.chunk_by(|one, next| one.1 == next.1).map(|alike| {
                let names = list(alike.len(), "and", |at| code(&format!("`{}`", alike[at].0)));
                text!["For ", names, ", by ", ground(alike[0].1), "."]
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
                .then(|| text![", and with ", Line::join(others.iter().map(equation), ", ")]);
            let (related, unrelated) = match relation.is_preorder() {
                true => (text![" ", code(relation.operator()), " ", term(q), " holds"], "it fails"),
                false => (
                    text![" and ", term(q), " are ", relation.adjective()],
                    "the results are not related",
                ),
            };
            let others = others.unwrap_or_default();
            let lines = vec![
                text![term(p), related, "."],
                text![
                    "With each of them in place of ",
                    term(variable),
                    others,
                    ", ",
                    unrelated,
                    ":"
                ],
                text!["  ", term(left), "  and  ", term(right)],
            ];
            [lines, failures::story(difference.as_deref())].concat()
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
        Ground::Gsos => "the GSOS theorem: each premise tests one step of an operand",
        Ground::RootedFormat => "the rooted branching format: after the first step, its rules do not notice a tau that changes nothing",
        Ground::Patience => "the patience format: each tau of an operand that can act is passed on, and changes nothing else",
        Ground::Root => "the root condition: only the first step decides the choice",
        Ground::Positive => "the positive format: no premise has a `not`, or tests an operand twice",
        Ground::Traces => "its traces, which follow from those of its operands",
    }
    .to_string()
}
