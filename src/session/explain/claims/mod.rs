//! Verdicts with their evidence, classes, rounds and broken clauses, in words.

mod bisimulations;
mod differences;
mod evidence;
mod phrases;
pub mod story;

use serde_json::json;

pub use differences::difference;
pub use evidence::{gains_tokens, pump};
pub use phrases::{abilities, after, capitalised, relatedness, trace, verdict, whole_trace};

use super::formulas::states;
use super::{Explain, Fields, Gist, about_limit, fields, judged};
use crate::base::budget::Limit;
use crate::base::markup::{Line, Style};
use crate::session::answer::Verdict;
use crate::session::answer::claims::{Check, ClaimAnswer, Comparison, Evidence, Finding, Verified};
use crate::systems::equivalence::Relation;

/// Of a longer claim that fails, only the beginning is repeated.
const MAX_CLAIM_WORDS: usize = 60;
const OPERATOR_WIDTH: usize = 16;
const VERDICT_WIDTH: usize = 9;

impl ClaimAnswer {
    /// The answer that this one only wraps.
    fn inner(&self) -> Option<&dyn Explain> {
        match self {
            ClaimAnswer::Check(check) => Some(check),
            ClaimAnswer::Assertion { reason, .. } => Some(reason.as_ref()?.explained()),
            _ => None,
        }
    }
}

impl Explain for ClaimAnswer {
    fn lines(&self) -> Vec<Line> {
        let judged = |lines| judged(self.verdict().unwrap_or(Verdict::Unknown), lines);
        match self {
            ClaimAnswer::Check(check) => check.lines(),
            ClaimAnswer::Assertion { claim, verdict, .. } => {
                let reason = self.inner().map(Explain::lines).unwrap_or_default();
                failed_assertion(claim, *verdict).into_iter().chain(reason).collect()
            }
            ClaimAnswer::Comparison(table) => comparison(table),
            ClaimAnswer::Classes(classes) => judged(bisimulations::classes(classes)),
            ClaimAnswer::Satisfiers(found) => states::satisfiers(found),
            ClaimAnswer::Approximants(rounds) => states::approximants(rounds),
            ClaimAnswer::Rounds(rounds) => bisimulations::rounds(rounds),
            ClaimAnswer::Verification { relation, outcome } => {
                judged(bisimulations::verification(*relation, outcome))
            }
        }
    }

    fn tips(&self) -> Vec<Line> {
        self.inner().map(Explain::tips).unwrap_or_default()
    }

    fn fields(&self) -> Fields {
        match self {
            ClaimAnswer::Comparison(Comparison { verdicts, .. }) => {
                let rows = verdicts.iter();
                let rows =
                    rows.map(|row| (row.relation.operator().to_string(), json!(row.verdict)));
                fields(json!({ "relations": Fields::from_iter(rows) }))
            }
            ClaimAnswer::Classes(classes) => fields(json!({ "classes": classes.count })),
            _ => self.inner().map(Explain::fields).unwrap_or_default(),
        }
    }

    fn gist(&self) -> Option<Gist> {
        match self {
            ClaimAnswer::Comparison(Comparison { limit: Some(Limit::Infinite), .. })
            | ClaimAnswer::Verification { outcome: Verified::Unbounded { .. }, .. } => {
                Some(Gist::bare(2))
            }
            ClaimAnswer::Comparison(table) => other_explanation(table),
            _ => self.inner()?.gist(),
        }
    }
}

impl Check {
    fn evidence(&self) -> impl Iterator<Item = &Evidence> {
        self.findings.iter().flat_map(|finding| &finding.evidence)
    }
}

impl Explain for Check {
    fn lines(&self) -> Vec<Line> {
        let reasons =
            |finding: &Finding| finding.evidence.as_ref().map(Explain::lines).unwrap_or_default();
        let mut lines = Vec::from_iter(self.limit.map(about_limit));
        if self.limit == Some(Limit::Infinite) {
            let why = " acplab cannot visit them all, and found no other way to decide the claim.";
            lines[0] = text![lines[0].clone(), why];
        }
        match &self.findings[..] {
            [only] if only.claim == self.claim => lines.extend(reasons(only)),
            [only] if self.is_denial && reasons(only).len() > 1 => {
                let mut reasons = reasons(only);
                let opening = match (self.verdict, only.verdict) {
                    (Verdict::True, Verdict::False) => "Without the `not`, the claim is false. ",
                    (Verdict::False, Verdict::True) => "Without the `not`, the claim is true. ",
                    _ => "",
                };
                reasons[0] = text![opening, reasons[0].clone()];
                lines.extend(reasons);
            }
            parts => {
                for part in parts {
                    let claim = on_one_line(&part.claim, usize::MAX);
                    lines.push(text!["  ", claim, " is ", part.verdict.word()]);
                    lines.extend(reasons(part).into_iter().map(|line| text!["    ", line]));
                }
            }
        }
        judged(self.verdict, lines)
    }

    fn tips(&self) -> Vec<Line> {
        let why = self.follow_up.iter().map(|next| text![Style::Code.of(next), " shows why."]);
        why.chain(self.evidence().take(1).flat_map(Explain::tips)).collect()
    }

    fn fields(&self) -> Fields {
        let mut all =
            Fields::from_iter(self.limit.map(|limit| ("limit".to_string(), json!(limit))));
        let first = self.findings.first().and_then(|finding| finding.evidence.as_ref());
        all.extend(first.map(Explain::fields).unwrap_or_default());
        all
    }

    fn gist(&self) -> Option<Gist> {
        let of_limit = (self.limit == Some(Limit::Infinite)).then(|| Gist::bare(2));
        self.evidence().filter_map(Explain::gist).chain(of_limit).reduce(|earlier, later| Gist {
            since: earlier.since.max(later.since),
            facts: [earlier.facts, later.facts].concat(),
        })
    }
}

fn on_one_line(claim: &str, max_words: usize) -> Line {
    Style::Code.of(Vec::from_iter(claim.split_whitespace().take(max_words)).join(" "))
}

fn failed_assertion(claim: &str, verdict: Verdict) -> Option<Line> {
    let heading = match verdict {
        Verdict::True => return None,
        Verdict::False => Style::Bad.of("assertion failed"),
        Verdict::Unknown => Style::Doubt.of("assertion undecided"),
    };
    Some(text![heading, ": ", on_one_line(claim, MAX_CLAIM_WORDS)])
}

pub fn meaning_in_table(relation: Relation) -> String {
    match phrases::refinement(relation) {
        Some(respect) => format!("left refines right {respect}"),
        None => relation.adjective().to_string(),
    }
}

/// The table, if older wordings explained another relation below it.
fn other_explanation(table: &Comparison) -> Option<Gist> {
    let mut failing = table.verdicts.iter().filter(|row| row.verdict == Verdict::False);
    let last = failing.rfind(|row| !row.relation.is_preorder())?;
    let facts = table.verdicts.iter().flat_map(|row| {
        let verdicts =
            [row.verdict].into_iter().chain(row.converse).map(|it| it.word().to_string());
        [row.relation.operator().to_string()].into_iter().chain(verdicts)
    });
    let facts = facts.chain([format!("They are not {}", last.relation.adjective())]);
    (table.coarsest != Some(last.relation)).then(|| Gist { since: 3, facts: facts.collect() })
}

fn comparison(table: &Comparison) -> Vec<Line> {
    let rows = table.verdicts.iter().map(|row| {
        let converse = row
            .converse
            .map(|verdict| text![Style::Dim.of("; the other way round: "), verdict.word()]);
        let operator = Style::Code.of(row.relation.operator()).padded(OPERATOR_WIDTH);
        let verdict = row.verdict.word().padded(VERDICT_WIDTH);
        text![operator, verdict, meaning_in_table(row.relation), converse.unwrap_or_default()]
    });
    let mut lines: Vec<Line> = rows.collect();
    lines.extend(table.limit.map(|limit| text!["Where it is unknown, ", about_limit(limit)]));
    if let Some(relation) = table.coarsest {
        let coarsest = if table.is_only_coarsest {
            ", the coarsest equivalence that fails."
        } else {
            ". Here is why."
        };
        lines.extend([text![], text!["They are not ", relation.adjective(), coarsest]]);
    }
    lines.extend(table.difference.iter().flat_map(difference));
    let lost = |limit| text!["There is no evidence to show: ", about_limit(limit)];
    lines.extend(table.evidence_limit.map(lost));
    lines
}
