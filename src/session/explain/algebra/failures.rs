//! Why an equation, a step or a specification does not stand.

use super::calculations::reasons;
use super::{equation, term};
use crate::base::markup::{Line, Style, counted};
use crate::session::answer::algebra::{Failure, Flaw, Guardedness, Objection, Semantics, Unmet};
use crate::session::answer::claims::Difference;
use crate::session::explain::{about_limit, claims, headed};

const EQUAL: &str = "rooted branching bisimilar";
const MAX_CYCLE_SHOWN: usize = 12;

pub fn story(difference: Option<&Difference>) -> Vec<Line> {
    difference.into_iter().flat_map(claims::difference).collect()
}

pub fn unequal([left, right]: &[String; 2]) -> Line {
    text!["  ", term(left), "  is not  ", term(right)]
}

pub fn failure(failure: &Failure) -> Vec<Line> {
    match failure {
        Failure::Refuted { instance, difference, .. } if instance.is_empty() => {
            let heading = text!["The two sides are not ", EQUAL, ", so no derivation exists."];
            headed(heading, story(difference.as_ref()))
        }
        Failure::Refuted { instance, sides, difference } => {
            let heading =
                text!["It fails for ", Line::join(instance.iter().map(equation), ", "), ":"];
            [vec![heading, unequal(sides)], story(difference.as_ref())].concat()
        }
        Failure::Open { limit, unmet: condition, semantics: known } => {
            let heading = match limit {
                Some(limit) => text!["No derivation was found: ", about_limit(*limit)],
                None => text!["No derivation was found."],
            };
            headed(heading, condition.iter().flat_map(unmet).chain([semantics(known)]))
        }
    }
}

fn semantics(semantics: &Semantics) -> Line {
    match semantics {
        Semantics::Holds => text!["By the transition rules, the two sides are ", EQUAL, "."],
        Semantics::NotRefuted { instances } => {
            let instances = counted(*instances, "small instance");
            text!["It is not refuted by ", instances, ", which is no proof."]
        }
        Semantics::Unknown { limit } => {
            text!["The transition rules do not settle it either: ", about_limit(*limit)]
        }
    }
}

pub fn objection(objection: &Objection) -> Vec<Line> {
    let reason = match objection.cited.is_empty() {
        true => text!["it needs a reason"],
        false => text!["it does not follow by ", reasons(&objection.cited)],
    };
    let flaw = match &objection.flaw {
        Flaw::Condition => Vec::new(),
        Flaw::Unchecked { limit } => {
            vec![text!["The step could not be checked: ", about_limit(*limit)]]
        }
        Flaw::Loose { axioms } if axioms.is_empty() => vec![
            text!["The equation is true, but strictly ", reason, " alone."],
            text![
                "A step uses an axiom just as it is written, once in each place. Reorder and regroup in steps of their own, by A1, A2 and A5. HNF, EXP and the rules for recursion are never strict."
            ],
        ],
        Flaw::Loose { axioms } => {
            vec![text!["The equation is true, but strictly it needs ", reasons(axioms), "."]]
        }
        Flaw::OtherReason { axioms } => {
            let advice = match axioms.is_empty() {
                true => text!["its two sides are the same"],
                false => text!["it follows by ", reasons(axioms)],
            };
            vec![text!["The equation is true, but ", reason, "; ", advice, "."]]
        }
        Flaw::NoDerivation { failure: refuted @ Failure::Refuted { .. } } => {
            headed("The equation is false.", failure(refuted))
        }
        Flaw::NoDerivation { failure: Failure::Open { semantics: known, .. } }
            if objection.unmet.is_some() =>
        {
            vec![semantics(known)]
        }
        Flaw::NoDerivation { failure: open } => {
            headed(text!["As written, ", reason, "."], failure(open))
        }
    };
    objection.unmet.iter().flat_map(unmet).chain(flaw).collect()
}

fn unmet(unmet: &Unmet) -> Vec<Line> {
    let needs = |rule: &str, what: Line| text![Style::Keyword.of(rule), " needs ", what];
    match unmet {
        Unmet::NotGuarded { rule, guardedness: found @ Guardedness::ThroughOperator { .. } } => {
            vec![text![Style::Keyword.of(rule), " does not apply: ", lack_of_guards(found)]]
        }
        Unmet::NotGuarded { rule, guardedness } => {
            vec![needs(rule, text!["a guarded specification, but ", lack_of_guards(guardedness)])]
        }
        Unmet::NotRegular { term: endless } => vec![text![
            term(endless),
            " has infinitely many states, so no finite linear specification can serve RSP."
        ]],
        Unmet::NoName => vec![
            needs("RSP", text!["a name that has an equation on one side."]),
            text!["Write a specification that both sides solve, and prove each equal to its name."],
        ],
        Unmet::Unproved { equation: unsolved, sides: [left, right], left_out } => {
            let mut lines = vec![
                needs("RSP", text!["a solution of ", equation(unsolved), ", so first prove"]),
                text!["  ", term(left), " = ", term(right)],
            ];
            lines.extend(left_out.iter().map(|name| {
                let example = Style::Code.of(format!("RSP({name} = p)"));
                text!["To put a process for ", term(name), " too, write ", example, "."]
            }));
            lines
        }
        Unmet::UnderOperator { term: inside } => vec![text![
            Style::Keyword.of("RSP"),
            " cannot put a process for a name in ",
            term(inside),
            ": it is known to hold under the book's operators only."
        ]],
        Unmet::SeesTau { operator } => vec![text![
            "Silent steps cannot be left out under ",
            Style::Code.of(operator),
            ", since its rules may notice them. HNF works under every operator."
        ]],
        Unmet::AtTheRoot { rule, term: inside } => {
            let why = ": a tau at the root cannot be left out.";
            vec![needs(rule, text!["a step before ", term(inside), why])]
        }
        Unmet::NoCluster { rule, term: inside } => {
            let what = text!["a cycle of silent steps, and ", term(inside), " lies on none."];
            vec![needs(rule, what)]
        }
        Unmet::SeveralCycles { term: inside } => {
            let flaw = text![term(inside), " has more; CFAR takes any."];
            vec![needs("KFAR", text!["a single cycle, but the cluster of ", flaw])]
        }
        Unmet::OnlyTau { rule, term: inside } => {
            let flaw = text![term(inside), " comes back by tau alone."];
            vec![needs(rule, text!["a hidden action on each cycle, but ", flaw])]
        }
        Unmet::OtherExits { rule, term: inside, exits } => {
            let keeps = text![" keeps every exit of the cluster of ", term(inside), ":"];
            vec![text![Style::Keyword.of(rule), keeps], text!["  ", term(exits)]]
        }
        Unmet::OtherSteps { term: whole, steps } => {
            vec![text!["The first steps of ", term(whole), " are"], text!["  ", term(steps)]]
        }
    }
}

pub fn guardedness(guardedness: &Guardedness) -> Line {
    match guardedness {
        Guardedness::Guarded => {
            text!["The specification is guarded, so it has exactly one solution."]
        }
        Guardedness::Unguarded { .. } | Guardedness::ThroughHide { .. } => {
            let why = lack_of_guards(guardedness);
            text!["The specification is not guarded: ", why, " It may have many solutions."]
        }
        Guardedness::ThroughOperator { may_hide: false, .. } => text![
            "The specification is guarded, so up to strong bisimilarity it has exactly one solution. RSP does not apply: ",
            lack_of_guards(guardedness)
        ],
        Guardedness::Doubtful { .. } | Guardedness::ThroughOperator { .. } => {
            text!["The specification may not be guarded: ", lack_of_guards(guardedness)]
        }
        Guardedness::Unknown { limit } => {
            text!["The equations are guarded as far as they were read, but ", about_limit(*limit)]
        }
    }
}

fn lack_of_guards(guardedness: &Guardedness) -> Line {
    let path = |cycle: &[String]| {
        Line::join(cycle.iter().take(MAX_CYCLE_SHOWN).map(|name| term(name)), " → ")
    };
    match guardedness {
        Guardedness::Guarded => text![],
        Guardedness::Unguarded { cycle } => {
            text![path(cycle), " is a cycle without a visible action."]
        }
        Guardedness::ThroughHide { cycle } => {
            text![path(cycle), " passes through hide, which can take a guard away."]
        }
        Guardedness::ThroughOperator { cycle, may_hide } => {
            let doubt =
                if *may_hide { "may turn a guard into tau." } else { "is not one of the book's." };
            match &cycle[..] {
                [] => text!["a name may stand under an operator that ", doubt],
                [name] => text![term(name), " stands under an operator that ", doubt],
                _ => text![path(cycle), " passes through an operator that ", doubt],
            }
        }
        Guardedness::Doubtful { cycle } => {
            text!["it could not be settled whether ", path(cycle), " needs a visible action."]
        }
        Guardedness::Unknown { limit } => about_limit(*limit),
    }
}
