//! Why a claim about a learner's work does not hold: the evidence, but nothing of the reference's
//! definitions or states.

use super::contrast::{Parties, contrast};
use super::exercise::REFERENCE;
use crate::base::markup::{Line, Style, counted};
use crate::language::store::{Key, Store};
use crate::language::syntax::{
    Expr, ExprKind, Name, Parser, Source, TokenKind, on_one_line, tokens,
};
use crate::session::answer::claims::{Check, ClaimAnswer, Evidence, Finding, Flaw};
use crate::session::answer::formulas::{FormulaEvidence, Ground};
use crate::session::answer::paths::Path;
use crate::session::answer::requirements::RequirementAnswer;
use crate::session::answer::{Answer, Verdict};
use crate::session::commands::{Reply, Session};
use crate::session::explain::claims::{abilities, after, relatedness, trace};
use crate::session::explain::paths::last_steps;
use crate::session::explain::{Explain, about_limit, requirements};

const YOURS: &str = "your process";
const THEIRS: &str = "the reference";

/// For a failed assertion in an exercise's check.
pub fn on_check(reply: &Reply, session: &Session) -> Vec<Line> {
    let store = session.store();
    let Some((claim, reason)) = failure(reply) else { return Vec::new() };
    let is_public = !is_secret(claim, store);
    let Some(check) = as_check(reason) else {
        return match reason {
            Answer::Requirement(answer) if let RequirementAnswer::Agreement(found) = &**answer => {
                let names = match found.formulas.each_ref().map(|text| uses_answer(text, store)) {
                    [true, false] => ["your formula", "the intended formula"],
                    [false, true] => ["the intended formula", "your formula"],
                    _ => ["the check's first formula", "its second formula"],
                };
                requirements::agreement(found, names.map(Line::from))
            }
            Answer::Requirement(answer) => {
                let is_harmless = |line: &Line| is_public || !is_secret(&line.to_string(), store);
                Vec::from_iter(requirements::reason(answer).filter(is_harmless))
            }
            _ if is_public => reason.explained().lines(),
            _ => Vec::new(),
        };
    };
    let mut lines =
        Vec::from_iter(check.limit.map(|limit| text!["Undecided: ", about_limit(limit)]));
    for finding in &check.findings {
        let told = if is_public { openly(finding) } else { discreetly(finding, store) };
        if !lines.ends_with(&told) {
            lines.extend(told);
        }
    }
    lines
}

/// For a goal of the tutorial, whose right side would give the answer away.
pub fn on_goal(reply: &Reply) -> Vec<Line> {
    let Some(check) = failure(reply).and_then(|(_, reason)| as_check(reason)) else {
        return Vec::new();
    };
    let told = check.findings.iter().flat_map(|finding| match &finding.evidence {
        Some(Evidence::Related(related)) => {
            let own = Style::State.of(&related.operands.texts[0]);
            let parties = Parties([own, "the intended process".into()]);
            related.difference.iter().flat_map(|it| contrast(it, &parties)).collect()
        }
        _ => openly(finding),
    });
    check.limit.map(about_limit).into_iter().chain(told).collect()
}

pub fn failure(reply: &Reply) -> Option<(&str, &Answer)> {
    let Answer::Claim(answer) = reply.answer.as_ref()? else { return None };
    match &**answer {
        ClaimAnswer::Assertion { claim, reason, .. } => Some((claim, reason.as_ref()?)),
        _ => None,
    }
}

fn as_check(answer: &Answer) -> Option<&Check> {
    let Answer::Claim(answer) = answer else { return None };
    if let ClaimAnswer::Check(check) = &**answer { Some(check) } else { None }
}

fn code(text: &str) -> Line {
    Style::Code.of(on_one_line(text, |_, _| None))
}

/// What the check wants, and the evidence as `check` would give it.
fn openly(finding: &Finding) -> Vec<Line> {
    let is_told_whole = matches!(finding.evidence, Some(Evidence::Related(_) | Evidence::Flaw(_)));
    let wish = match finding.verdict {
        Verdict::True => Some(text!["This should not hold, but it does: ", code(&finding.claim)]),
        Verdict::False if !is_told_whole => {
            Some(text!["This does not hold: ", code(&finding.claim)])
        }
        _ => None,
    };
    wish.into_iter().chain(finding.evidence.iter().flat_map(Explain::lines)).collect()
}

/// By actions alone.
fn discreetly(finding: &Finding, store: &Store) -> Vec<Line> {
    let Some(evidence) = &finding.evidence else { return Vec::new() };
    let shows_in = |path| text!["You can see this in ", run(path), "."];
    match evidence {
        Evidence::Related(related) => {
            let parties = parties(&related.operands.texts, store);
            let [left, right] = parties.0.clone();
            match &related.difference {
                Some(difference) => {
                    [contrast(difference, &parties), Vec::from_iter(parties.formula(difference))]
                        .concat()
                }
                None if related.holds => {
                    let fact = relatedness(related.relation, true, Some([left, right]));
                    vec![text!["They should differ, but ", fact, "."]]
                }
                None => Vec::new(),
            }
        }
        Evidence::Flaw(flawed) => vec![match &flawed.flaw {
            Flaw::Deadlock { path, .. } => text!["There is a deadlock ", moment(path), "."],
            Flaw::Loop { path } => text!["It can go round in a loop: ", run(path), "."],
            Flaw::Fork { .. } => {
                text!["The trace ", trace(&flawed.trace), " leads to different states."]
            }
        }],
        Evidence::Formula(found) => {
            let formula = formula_of(&finding.claim).filter(|text| !is_secret(text, store));
            let wish = match finding.verdict {
                Verdict::True => "This property should not hold, but it does",
                _ => "This property does not hold",
            };
            let named = formula.map_or(text!["."], |formula| text![": ", code(&formula)]);
            let shown = found.path.iter().map(shows_in);
            let ground = first_ground(found).filter(|line| !is_secret(&line.to_string(), store));
            [text![wish, named]].into_iter().chain(shown).chain(ground).collect()
        }
        Evidence::Values { operands } => {
            let own = operands.iter().filter(|it| uses_answer(&it.expression, store));
            own.map(|it| text!["For your answer, the check finds ", code(&it.value), "."]).collect()
        }
        Evidence::Agreement { depth } => {
            vec![text!["There is no difference within ", counted(*depth, "step"), "."]]
        }
        Evidence::NoRun { .. } | Evidence::OutOfReach { .. } => evidence.lines(),
        _ => evidence.paths().into_iter().take(1).map(shows_in).collect(),
    }
}

/// The `F` of `p |= F`. The claim may stand in brackets, and `p` may hold a `|=` of its own.
fn formula_of(claim: &str) -> Option<String> {
    let claim = on_one_line(claim, |_, _| None);
    match &Parser::new(Source::new(&claim)).expression().ok()?.kind {
        ExprKind::Satisfies { formula, .. } => Some(formula.span.text().to_string()),
        _ => None,
    }
}

/// Where the first branch of a formula's reason ends.
fn first_ground(evidence: &FormulaEvidence) -> Option<Line> {
    let before = evidence.path.iter().flat_map(|path| &path.steps);
    let mut done = Vec::from_iter(before.map(|step| step.action.clone()));
    let mut reason = evidence.reason.as_ref()?;
    let state = loop {
        done.extend(reason.lead.iter().cloned());
        reason = match &reason.ground {
            Ground::Ends { paths, cases } if cases.count != Some(1) => {
                let case = cases.shown.first()?;
                let verb = if case.holds { "satisfies " } else { "fails " };
                break text![verb, code(&case.formula), " wherever ", code(paths), " leads"];
            }
            Ground::Parts(cases) | Ground::Ends { cases, .. } => cases.shown.first()?,
            Ground::Run { actions, then: Some(then) } => {
                done.extend(actions.iter().cloned());
                then
            }
            Ground::Run { actions, then: None } => break text!["can do ", trace(actions)],
            Ground::NoStep { abilities: offers, .. } => break abilities(offers),
            Ground::NoPath { paths } => break text!["has no path that fits ", code(paths)],
            Ground::Termination if reason.holds => break text!["has terminated"],
            Ground::Termination => break text!["has not terminated"],
            Ground::Loop { .. } => {
                break text!["has been before, so that it can go round for ever"];
            }
            Ground::Constant | Ground::Condition { .. } | Ground::Above | Ground::Untold => {
                return None;
            }
        };
    };
    let is_whole = evidence.path.as_ref().is_none_or(|path| path.steps.len() == path.length);
    let subject = if done.is_empty() { ", it " } else { ", it can be in a state where it " };
    is_whole.then(|| text![after(&done), subject, state, "."])
}

fn actions(path: &Path) -> Line {
    let first = path.steps.iter().zip(1..).take_while(|(step, at)| step.number == *at);
    let mut actions = Vec::from_iter(first.map(|(step, _)| step.action.clone()));
    actions.extend((actions.len() < path.length).then(|| "…".to_string()));
    trace(&actions)
}

fn moment(path: &Path) -> Line {
    if path.length == 0 { text!["at the start"] } else { text!["after ", actions(path)] }
}

fn run(path: &Path) -> Line {
    match path.loop_start {
        None if path.length == 0 => text!["the first state"],
        None => text!["the run ", actions(path)],
        Some(start) => {
            let repeated = last_steps(path.length - start);
            text!["the run ", actions(path), ", with the last ", repeated, " repeated for ever"]
        }
    }
}

/// The student's side is the one that depends on an answer, wherever in the exercise it is defined.
fn parties(operands: &[String; 2], store: &Store) -> Parties {
    let dependence = operands.each_ref().map(|text| uses_answer(text, store));
    let secrecy = operands.each_ref().map(|text| is_secret(text, store));
    let other = |side: usize| if secrecy[side] { THEIRS.into() } else { code(&operands[side]) };
    Parties(match (dependence, secrecy) {
        ([true, false], _) | ([true, true] | [false, false], [false, true]) => {
            [YOURS.into(), other(1)]
        }
        ([false, true], _) | (_, [true, false]) => [other(0), YOURS.into()],
        (_, [false, false]) => [other(0), other(1)],
        _ => ["the check's first process".into(), "its second".into()],
    })
}

/// The definitions that the text names, as a check sees them.
pub fn named(text: &str, store: &Store) -> Vec<Key> {
    let names = tokens(text).into_iter().filter(|token| token.kind == TokenKind::Name);
    let key = |name| Some(store.get(Some(Name::new(REFERENCE)), name)?.0);
    names.filter_map(|token| key(Name::new(&text[token.range]))).collect()
}

fn is_secret(text: &str, store: &Store) -> bool {
    named(text, store).iter().any(|key| key.scope == Some(Name::new(REFERENCE)))
}

/// Through a name, or through a merge if the student has said what communicates.
pub fn uses_answer(text: &str, store: &Store) -> bool {
    let has_own_rules = store.rules().all().any(|rule| rule.span.source.module.is_none());
    let is_merge = |part: &Expr| match &part.kind {
        ExprKind::Chain(_, rest) => rest.iter().any(|(operator, _)| operator.is_merge()),
        _ => false,
    };
    store.dependencies(named(text, store), |_| true).any(|key| {
        let bodies = store.get(key.scope, key.name).map(|(_, definition)| definition.bodies());
        let mut parts = bodies.into_iter().flatten().flat_map(Expr::descendants);
        key.scope.is_none() || has_own_rules && parts.any(is_merge)
    })
}
