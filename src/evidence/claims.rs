//! Why a claim has the verdict that it has.

use super::SpaceNames;
use crate::budget::{Limit, deeper};
use crate::engine::{Builtin, Engine, Env, Meaning, goal_of};
use crate::equivalence::{self, Explanation, Property, Relation};
use crate::lts::Label;
use crate::markup::{Line, Style, counted};
use crate::print;
use crate::process::{Call, Step, Term};
use crate::syntax::{Expr, ExprKind, Operator, Outcome, level};

const MAX_FINDINGS: usize = 12;
/// A longer path is shown without its middle.
const PATH_ENDS: usize = 10;

/// The evidence for one of the simple claims that a claim is made of.
pub struct Finding {
    pub claim: String,
    pub verdict: Result<bool, Limit>,
    pub explanation: Explanation,
}

fn saying(lines: Vec<Line>) -> Explanation {
    Explanation { lines, ..Explanation::default() }
}

impl Engine {
    /// The inner `Err` is the limit that leaves the claim open.
    pub fn verdict(&mut self, claim: &Expr, env: &mut Env) -> Outcome<Result<bool, Limit>> {
        match self.truth(claim, env) {
            Ok(truth) => Ok(Ok(truth)),
            Err(fault) => fault.limit().map(Err).ok_or(fault),
        }
    }

    /// For the parts of a claim that settle it.
    pub fn findings(
        &mut self,
        claim: &Expr,
        verdict: Result<bool, Limit>,
        env: &mut Env,
        found: &mut Vec<Finding>,
    ) -> Outcome<()> {
        match &claim.kind {
            _ if found.len() >= MAX_FINDINGS => return Ok(()),
            ExprKind::Not(inner) => {
                return deeper(|| self.findings(inner, verdict.map(|truth| !truth), env, found));
            }
            ExprKind::If(parts) if let Ok(condition) = self.verdict(&parts[0], env)? => {
                return deeper(|| {
                    self.findings(&parts[2 - usize::from(condition)], verdict, env, found)
                });
            }
            ExprKind::Chain(_, rest) if matches!(rest[0].0, Operator::And | Operator::Or) => {
                for part in claim.children() {
                    let own = self.verdict(part, env)?;
                    if own.ok() == verdict.ok() {
                        deeper(|| self.findings(part, own, env, found))?;
                        if own == Ok(rest[0].0 == Operator::Or) {
                            break;
                        }
                    }
                }
                return Ok(());
            }
            _ => {}
        }
        let meaning = match claim.head().filter(|(name, _)| env.get(*name).is_none()) {
            Some((name, arguments)) => {
                Some((self.meaning(claim.span.source.module, name)?, arguments))
            }
            None => None,
        };
        if let (Some((Meaning::Function(key), arguments)), Ok(_)) = (meaning, verdict) {
            let call = Call { key, arguments: self.eval_all(arguments, env)? };
            let (clause, mut env) = self.matching_clause(&call)?;
            return deeper(|| self.findings(&clause.body, verdict, &mut env, found));
        }
        let explanation = match (meaning, verdict) {
            (Some((Meaning::Builtin(builtin), arguments)), Ok(truth)) => {
                self.about_property(builtin, arguments, truth, env)
            }
            _ => self.about_claim(claim, verdict, env),
        };
        let explanation =
            explanation.or_else(|fault| match fault.limit() {
                Some(_) if verdict.is_err() => Ok(Explanation::default()),
                Some(limit) => Ok(saying(vec![Style::Dim.of(format!(
                    "The verdict stands, but there is no evidence to show: {limit}."
                ))])),
                None => Err(fault),
            })?;
        found.push(Finding { claim: claim.span.text().to_string(), verdict, explanation });
        Ok(())
    }

    fn about_claim(
        &mut self,
        claim: &Expr,
        verdict: Result<bool, Limit>,
        env: &mut Env,
    ) -> Outcome<Explanation> {
        match (&claim.kind, verdict) {
            (_, Err(Limit::Interrupted | Limit::Time)) => Ok(Explanation::default()),
            (ExprKind::Related { relation, operands, within }, Err(Limit::Memory(_))) => self
                .shallowly(|engine| {
                    let states = engine.sides(operands, within.as_deref(), env)?;
                    let is_open = engine.decide(*relation, states)?.verdict.is_err();
                    if is_open {
                        engine.explain(*relation, states)
                    } else {
                        Ok(Explanation::default())
                    }
                }),
            (ExprKind::Related { relation, operands, within }, _) => {
                let states = self.sides(operands, within.as_deref(), env)?;
                let depth = within.as_deref().map(|depth| self.natural(depth, env)).transpose()?;
                let mut explanation = self.explain(*relation, states)?;
                if let Ok(truth) = verdict {
                    explanation.lines.splice(0..0, headline(*relation, operands, depth, truth));
                }
                if verdict == Ok(false) {
                    let whole = self.sides(operands, None, env)?;
                    explanation.lines.extend(whole.into_iter().flat_map(|state| self.slips(state)));
                }
                Ok(explanation)
            }
            (ExprKind::Satisfies { process, formula, actions }, Ok(truth)) => {
                let (state, sets) = (self.state_in(process, env)?, self.step_sets(actions, env)?);
                let Some(path) = self.satisfies(state, formula, &sets, true)?.1 else {
                    return Ok(Explanation::default());
                };
                let steps: Vec<Step> = path
                    .edges
                    .iter()
                    .map(|edge| Step { label: edge.label, target: Term(edge.target.0) })
                    .collect();
                let mut lines = vec![text![if truth {
                    "This path shows it:"
                } else {
                    "This path refutes it:"
                }]];
                lines.extend(self.path_lines(state, &steps));
                lines.extend(path.loop_start.map(|start| {
                    text![
                        "The last ",
                        counted(steps.len() - start, "step"),
                        " can be repeated for ever."
                    ]
                }));
                Ok(saying(lines))
            }
            (ExprKind::Chain(_, rest), Ok(_)) if rest[0].0.level() == level::COMPARISON => {
                let mut lines = Vec::new();
                for operand in claim.children() {
                    let value =
                        self.eval(operand, env).map(|value| print::value(self, &value, 240));
                    let computed = value.ok().filter(|value| *value != operand.to_string());
                    lines.extend(computed.map(|value| {
                        text![
                            Style::Code.of(operand.span.text()),
                            " is ",
                            Style::Code.of(value),
                            "."
                        ]
                    }));
                }
                Ok(saying(lines))
            }
            _ => Ok(Explanation::default()),
        }
    }

    /// Why two states are not related, or how far they are known to agree.
    pub fn explain(&mut self, relation: Relation, states: [Term; 2]) -> Outcome<Explanation> {
        let decision = self.decide(relation, states)?;
        if decision.verdict == Ok(true) {
            return Ok(Explanation::default());
        }
        let (left, right) = (
            self.explore(decision.compared[0], decision.cap)?,
            self.explore(decision.compared[1], decision.cap)?,
        );
        let budget = self.budget.clone();
        if decision.verdict.is_err() {
            let Some(depth) =
                equivalence::agreement_depth(relation, &left.lts, &right.lts, &budget)?
            else {
                return Ok(Explanation::default());
            };
            let example = Style::Code.of(format!("within {}", depth.min(10)));
            let advice =
                text!["For a verdict on the first steps alone, add a bound such as ", example, "."];
            return Ok(saying(vec![
                text!["There is no difference within ", counted(depth, "step"), "."],
                advice,
            ]));
        }
        let names = &mut SpaceNames { engine: self, spaces: [&left, &right] };
        let are_reduced = decision.compared != states;
        let mut explanation =
            equivalence::explain(relation, [&left.lts, &right.lts], are_reduced, names, &budget)?;
        if are_reduced {
            explanation.lines.push(
                Style::Dim
                    .of("The network was reduced part by part, so silent steps that change nothing are left out."),
            );
        }
        Ok(explanation)
    }

    fn about_property(
        &mut self,
        builtin: Builtin,
        arguments: &[Expr],
        truth: bool,
        env: &mut Env,
    ) -> Outcome<Explanation> {
        if !matches!(
            builtin,
            Builtin::Has(_) | Builtin::Regular | Builtin::HasTrace | Builtin::Accepts
        ) {
            return Ok(Explanation::default());
        }
        let state = self.state_in(&arguments[0], env)?;
        Ok(match builtin {
            Builtin::HasTrace | Builtin::Accepts => {
                let trace = self.visible_trace(&arguments[1], env)?;
                saying(self.about_trace(builtin, state, &trace)?)
            }
            Builtin::Regular | Builtin::Has(Property::Finite)
                if let Some(line) = self.about_pump(state)? =>
            {
                saying(vec![line])
            }
            Builtin::Has(property) if !truth => {
                let cap = self.search_flaw(property, state)?.cap;
                let (space, budget) = (self.explore(state, cap)?, self.budget.clone());
                let mut explanation = property.witness(
                    &space.lts,
                    &mut SpaceNames { engine: self, spaces: [&space, &space] },
                    &budget,
                )?;
                if property == Property::DeadlockFree {
                    let stuck = explanation.paths[0]
                        .last()
                        .map_or(state, |edge| self.term_at(&space, edge.target));
                    explanation.lines.extend(self.obstacles(stuck)?.into_iter().map(Line::from));
                    explanation.lines.extend(self.slips(state));
                }
                explanation
            }
            _ => saying(vec![text![
                "This holds for the whole system, of ",
                counted(self.whole(state)?.lts.state_count(), "state"),
                "."
            ]]),
        })
    }

    pub fn about_pump(&mut self, state: Term) -> Outcome<Option<Line>> {
        Ok(self.pump(state)?.map(|(place, pump)| {
            let after = if pump.prefix.is_empty() {
                text![]
            } else {
                text!["after ", Style::Action.of(print::trace(self, pump.prefix)), ", "]
            };
            let cycle = Style::Action.of(print::trace(self, pump.cycle));
            text![
                "The net is unbounded: ",
                after,
                cycle,
                " can fire again and again, and each time ",
                Style::State.of(place),
                " gains tokens."
            ]
        }))
    }

    fn about_trace(
        &mut self,
        builtin: Builtin,
        state: Term,
        trace: &[Label],
    ) -> Outcome<Vec<Line>> {
        let pursuit = self.pursue(state, trace, goal_of(builtin))?;
        if let Some(end) = pursuit.found {
            return Ok(self.path_lines(state, &pursuit.path_to(end)));
        }
        let (done, states) = pursuit.furthest();
        let when = if done == 0 {
            text!["At the start"]
        } else {
            text!["After ", Style::Action.of(print::trace(self, trace[..done].iter().copied()))]
        };
        let mut possible = crate::process::FxIndexSet::default();
        for &state in &states {
            possible.extend(
                self.steps(state)?.iter().map(|step| step.label).filter(|label| !label.is_tau()),
            );
        }
        let lack = trace.get(done).map_or(text!["it cannot terminate"], |&next| {
            text![Style::Action.of(print::action(self, next)), " cannot happen"]
        });
        let shown =
            possible.iter().take(12).map(|&label| Style::Action.of(print::action(self, label)));
        let instead = match possible.len() {
            0 => text!["no visible action can"],
            count => {
                text!["it can do ", Line::join(shown, ", "), if count > 12 { ", …" } else { "" }]
            }
        };
        Ok(vec![text![when, " ", lack, "; ", instead, "."]])
    }

    /// The state, then a line for each step.
    pub fn path_lines(&mut self, start: Term, steps: &[Step]) -> Vec<Line> {
        let mut lines = vec![text!["  ", Style::State.of(print::state(self, start))]];
        for (index, step) in steps.iter().enumerate() {
            if index < PATH_ENDS || index + PATH_ENDS >= steps.len() {
                lines.push(text![
                    "  ",
                    self.arrow(step.label),
                    " ",
                    Style::State.of(print::state(self, step.target))
                ]);
            } else if index == PATH_ENDS {
                lines.push(
                    Style::Dim
                        .of(format!("  … {} …", counted(steps.len() - 2 * PATH_ENDS, "more step"))),
                );
            }
        }
        lines
    }

    /// `--a-->`
    pub fn arrow(&self, label: Label) -> Line {
        text!["--", Style::Action.of(print::action(self, label)), "-->"]
    }
}

fn headline(
    relation: Relation,
    operands: &[Expr; 2],
    depth: Option<u32>,
    truth: bool,
) -> Vec<Line> {
    let texts = operands.each_ref().map(|operand| operand.span.text());
    let subject = match texts.iter().all(|text| text.len() <= 30 && !text.contains('\n')) {
        true => text![Style::State.of(texts[0]), " and ", Style::State.of(texts[1])],
        false => text!["The two"],
    };
    let bound = depth.map_or(String::new(), |depth| {
        format!(" within {}", counted(depth as usize, "visible action"))
    });
    let scope = depth.map(|_| {
        Style::Dim.of(if truth {
            "Later actions were blocked, so this says nothing about them."
        } else {
            "So the whole systems are not, either."
        })
    });
    [text![subject, if truth { " are " } else { " are not " }, relation.adjective(), bound, "."]]
        .into_iter()
        .chain(scope)
        .collect()
}
