//! `check`, `assert` and `compare`.

use serde_json::{Map, Value};

use super::reply::{Verdict, about_limit};
use super::{Deed, Reply, Session, Status, commands, deed};
use crate::budget::Limit;
use crate::engine::Env;
use crate::equivalence::Relation;
use crate::evidence::claims::Finding;
use crate::lts::Label;
use crate::markup::{Line, Style};
use crate::print;
use crate::process::Term;
use crate::syntax::{Expr, ExprKind, Outcome, Parser, Span};

/// The commands that give a verdict, and so can be asserted.
const JUDGING: [&str; 6] = ["verify", "prove", "proved", "solution", "guarded", "only"];

pub fn check(parser: &mut Parser) -> Outcome<Deed> {
    let claim = parser.expression()?;
    deed(move |session| {
        let verdict = session.engine.verdict(&claim, &mut Env::default())?;
        let reply = session.explained(&claim, verdict)?;
        Ok(match &claim.kind {
            ExprKind::Related { relation, operands, within: None }
                if verdict == Ok(true) && super::relations::has_classes(*relation) =>
            {
                let command =
                    format!("relation {} {}, {}", relation.name(), operands[0], operands[1]);
                if command.len() > 70 {
                    reply
                } else {
                    reply.tip(text![Style::Code.of(command), " shows why."])
                }
            }
            _ => reply,
        })
    })
}

pub fn assert(parser: &mut Parser) -> Outcome<Deed> {
    parser.skip_newlines();
    let start = parser.span();
    let is_denied = parser.at("not") && JUDGING.iter().any(|word| parser.is_command_ahead(1, word));
    if is_denied || JUDGING.iter().any(|word| parser.is_command_ahead(0, word)) {
        parser.eat("not");
        if let Some(command) = commands::named(parser.advance().text()) {
            let (inner, span) = (command.read(parser)?, parser.since(&start));
            return deed(move |session| {
                let mut reply = inner(session)?;
                reply.verdict = match (reply.verdict, is_denied) {
                    (Some(Verdict::True), true) => Some(Verdict::False),
                    (Some(Verdict::False), true) => Some(Verdict::True),
                    (verdict, _) => verdict,
                };
                Ok(asserted(reply, &span))
            });
        }
    }
    let claim = parser.expression()?;
    deed(move |session| {
        let reply = match session.engine.verdict(&claim, &mut Env::default())? {
            Ok(true) => Reply::judging(Verdict::True, Vec::new()),
            verdict => session.explained(&claim, verdict)?,
        };
        Ok(asserted(reply, &claim.span))
    })
}

fn asserted(mut reply: Reply, claim: &Span) -> Reply {
    reply.status = reply.verdict.map_or(Status::Unknown, Verdict::status);
    let heading = match reply.status {
        Status::Ok => return Reply { verdict: reply.verdict, ..Reply::default() },
        Status::False => Style::Bad.of("assertion failed"),
        _ => Style::Doubt.of("assertion undecided"),
    };
    let words: Vec<&str> = claim.text().split_whitespace().take(60).collect();
    reply.lines.insert(0, text![heading, ": ", Style::Code.of(words.join(" "))]);
    reply
}

pub fn compare(parser: &mut Parser) -> Outcome<Deed> {
    let operands = two_operands(parser)?;
    deed(move |session| {
        let states = session.engine.sides(&operands, None, &mut Env::default())?;
        session.compare(states)
    })
}

/// `p, q`
pub fn two_operands(parser: &mut Parser) -> Outcome<[Expr; 2]> {
    let left = parser.expression()?;
    if let ExprKind::Related { operands, .. } = &left.kind {
        let help = format!("put a comma between the two: `{}, {}`", operands[0], operands[1]);
        return crate::syntax::Diagnostic::new("expected two processes, found a claim")
            .at(&left.span)
            .help(help)
            .fail();
    }
    if !parser.eat(",") {
        return parser.unexpected("`,` and a second process").fail();
    }
    Ok([left, parser.expression()?])
}

impl Session {
    pub(super) fn explained(
        &mut self,
        claim: &Expr,
        verdict: Result<bool, Limit>,
    ) -> Outcome<Reply> {
        let mut findings: Vec<Finding> = Vec::new();
        self.engine.findings(claim, verdict, &mut Env::default(), &mut findings)?;
        let mut lines: Vec<Line> = verdict.err().map(about_limit).into_iter().collect();
        let is_whole = matches!(findings.as_slice(), [only] if only.claim == claim.span.text() || matches!(claim.kind, ExprKind::Not(_)) && only.explanation.lines.len() > 1);
        for finding in &findings {
            if is_whole {
                lines.extend(finding.explanation.lines.iter().cloned());
            } else {
                lines.push(text![
                    "  ",
                    Style::Code.of(finding
                        .claim
                        .split_whitespace()
                        .collect::<Vec<&str>>()
                        .join(" ")),
                    " is ",
                    Verdict::of(finding.verdict).word()
                ]);
                lines.extend(
                    finding.explanation.lines.iter().map(|line| text!["    ", line.clone()]),
                );
            }
        }
        let mut reply = Reply::judging(Verdict::of(verdict), lines);
        if let Err(limit) = verdict {
            reply = reply.with("limit", limit.to_string());
        }
        let Some(Finding { explanation, .. }) = findings.first() else { return Ok(reply) };
        if let Some(formula) = &explanation.formula {
            reply = reply.with("formula", formula.as_str());
        }
        if let Some((side, trace)) = &explanation.trace {
            let visible = trace.iter().filter(|&&label| label != Label::DONE);
            reply = reply.with(
                "trace",
                visible.map(|&label| print::action(&self.engine, label)).collect::<Vec<String>>(),
            );
            reply = reply
                .with("terminates", trace.last() == Some(&Label::DONE))
                .with("side", side.word());
        }
        Ok(reply)
    }

    fn compare(&mut self, states: [Term; 2]) -> Outcome<Reply> {
        let strong = self.engine.decide(Relation::Strong, states)?.verdict;
        // Once memory is full, each further relation would only fill it again.
        let (is_strong, is_full) = (strong == Ok(true), matches!(strong, Err(Limit::Memory(_))));
        let (mut lines, mut verdicts, mut coarsest, mut limit) =
            (Vec::new(), Map::new(), None, None);
        for relation in Relation::all() {
            let mut decide = |states: [Term; 2]| match is_strong && relation != Relation::Iso {
                true => Ok(Ok(true)),
                false if is_full => self
                    .engine
                    .shallowly(|engine| engine.decide(relation, states))
                    .map(|decision| decision.verdict.or(strong)),
                false => self.engine.decide(relation, states).map(|decision| decision.verdict),
            };
            let verdict = decide(states)?;
            let mut line = text![
                Style::Code.of(relation.operator()).padded(16),
                Verdict::of(verdict).word().padded(9),
                relation.adjective()
            ];
            if relation.is_preorder() {
                line.push(text![
                    Style::Dim.of("; the other way round: "),
                    Verdict::of(decide([states[1], states[0]])?).word()
                ]);
            } else if verdict == Ok(false) {
                coarsest = Some(relation);
            }
            limit = limit.or(verdict.err());
            verdicts.insert(
                relation.operator().to_string(),
                Value::from(Verdict::of(verdict).word().to_string()),
            );
            lines.push(line);
        }
        lines.extend(limit.map(|limit| text!["Where it is unknown, ", about_limit(limit)]));
        if let Some(relation) = coarsest {
            lines.extend([
                text![],
                text![
                    "They are not ",
                    relation.adjective(),
                    ", the coarsest equivalence that fails."
                ],
            ]);
            match self.engine.explain(relation, states) {
                Ok(explanation) => lines.extend(explanation.lines),
                Err(fault) => lines.push(text![
                    "There is no evidence to show: ",
                    about_limit(fault.limit().ok_or(fault)?)
                ]),
            }
        }
        Ok(Reply::saying(lines).with("relations", verdicts))
    }
}
