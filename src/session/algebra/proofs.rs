//! `prove`: the machine's derivations, and the check of a student's.

use super::signature::World;
use super::{axiom, calculation};
use crate::algebra::{self, Axioms, Finding, Review, Semantics, Term};
use crate::engine::Env;
use crate::equivalence::Relation;
use crate::markup::{Line, Style, counted};
use crate::session::reply::{Verdict, about_limit};
use crate::session::{Deed, Reply, Session, deed};
use crate::syntax::{Diagnostic, Expr, ExprKind, Outcome, Parser};

/// A student's chain that passed the checker.
pub struct Proof {
    ends: [Expr; 2],
    /// The most axioms that one step cites.
    pub widest_step: usize,
}

/// `p =`
pub fn left_side(parser: &mut Parser) -> Outcome<Expr> {
    let left = parser.expression()?;
    if matches!(left.kind, ExprKind::Related { .. })
        || left.span.text().contains("==") && !parser.at("=") && parser.at_statement_end()
    {
        let error = Diagnostic::new("expected an equation `p = q`, found a claim").at(&left.span);
        return error.help("write a single `=`, or use `check` for a claim").fail();
    }
    parser.expect("=")?;
    Ok(left)
}

pub fn prove(parser: &mut Parser) -> Outcome<Deed> {
    let (first, mut links) = (left_side(parser)?, Vec::new());
    loop {
        let term = parser.expression()?;
        parser.continue_onto(&["by"]);
        let cited = if parser.eat("by") { parser.separated(axiom)? } else { Vec::new() };
        links.push((term, cited.into_iter().collect::<Axioms>()));
        parser.continue_onto(&["="]);
        if !parser.eat("=") {
            break;
        }
    }
    let is_verbose = parser.eat("verbose");
    deed(move |session| {
        let reply = match links.as_slice() {
            [(only, cited)] if cited.is_empty() => session.find_proof([&first, only], is_verbose),
            _ => session.check_proof(&first, &links),
        };
        let reply = reply.or_else(|fault| {
            Outcome::Ok(Reply::judging(
                Verdict::Unknown,
                vec![about_limit(fault.limit().ok_or(fault)?)],
            ))
        })?;
        Ok(Reply { status: reply.verdict.map(Verdict::status).unwrap_or_default(), ..reply })
    })
}

/// For a finding that is no derivation.
pub fn about_failure(
    finding: &Finding,
    sides: [&Term; 2],
    world: &mut World,
) -> Outcome<Vec<Line>> {
    match finding {
        Finding::Derived(_) => Ok(Vec::new()),
        Finding::Refuted(assignment) => {
            let values = assignment.0.iter().map(|(name, value)| {
                text![Style::State.of(name.as_str()), " = ", value.show(world)]
            });
            let [left, right] = sides.map(|side| assignment.apply(side));
            let mut lines = match assignment.0.is_empty() {
                true => {
                    vec![text![
                        "The two sides are not ",
                        Relation::Rooted.adjective(),
                        ", so no derivation exists."
                    ]]
                }
                false => vec![
                    text!["It fails for ", Line::join(values, ", "), ":"],
                    text!["  ", left.show(world), "  is not  ", right.show(world)],
                ],
            };
            let states = [world.state(&left)?, world.state(&right)?];
            lines.extend(
                world
                    .engine
                    .explain(Relation::Rooted, states)
                    .map(|explanation| explanation.lines)
                    .unwrap_or_default(),
            );
            Ok(lines)
        }
        Finding::Open { limit, semantics } => Ok(vec![
            limit.map_or(text!["No derivation was found."], |limit| {
                text!["No derivation was found: ", about_limit(limit)]
            }),
            match semantics {
                Semantics::Holds => {
                    text![
                        "By the transition rules, the two sides are ",
                        Relation::Rooted.adjective(),
                        "."
                    ]
                }
                Semantics::NotRefuted(count) => {
                    text![
                        "It is not refuted by ",
                        counted(*count, "small instance"),
                        ", which is no proof."
                    ]
                }
                Semantics::Unknown(limit) => {
                    text!["The transition rules do not settle it either: ", about_limit(*limit)]
                }
            },
        ]),
    }
}

/// Why a step does not stand, and whether that is certain.
pub fn about_review(
    review: &Review,
    sides: [&Term; 2],
    cited: Axioms,
    world: &mut World,
) -> Outcome<(Verdict, Vec<Line>)> {
    let reason = if cited.is_empty() {
        text!["it needs a reason"]
    } else {
        text!["it does not follow by ", Style::Keyword.of(cited.to_string())]
    };
    Ok(match review {
        Review::Valid { .. } => (Verdict::True, Vec::new()),
        Review::Unchecked(limit) => {
            (Verdict::Unknown, vec![text!["The step could not be checked: ", about_limit(*limit)]])
        }
        Review::Invalid(Finding::Derived(derivation)) => {
            let fitting = Style::Keyword.of(derivation.axioms().to_string());
            let advice = if derivation.axioms().is_empty() {
                text!["its two sides are the same"]
            } else {
                text!["it follows by ", fitting]
            };
            (Verdict::False, vec![text!["The equation is true, but ", reason, "; ", advice, "."]])
        }
        Review::Invalid(finding) => {
            let first = if matches!(finding, Finding::Refuted(_)) {
                text!["The equation is false."]
            } else {
                text!["As written, ", reason, "."]
            };
            (
                Verdict::False,
                [first].into_iter().chain(about_failure(finding, sides, world)?).collect(),
            )
        }
    })
}

impl Session {
    fn find_proof(&mut self, sides: [&Expr; 2], is_verbose: bool) -> Outcome<Reply> {
        let (world, env) = (&mut World::new(&mut self.engine), &mut Env::default());
        let (left, right) = (world.read(sides[0], env)?, world.read(sides[1], env)?);
        Ok(match algebra::investigate(&left, &right, world)? {
            Finding::Derived(derivation) => {
                let axioms = derivation.axioms();
                let heading = if axioms.is_empty() {
                    text!["The two sides are the same."]
                } else {
                    text!["It follows from ", Style::Keyword.of(axioms.to_string()), "."]
                };
                let lines = [heading].into_iter().chain(calculation(
                    &derivation,
                    is_verbose,
                    self.settings.max_lines,
                    world,
                )?);
                Reply::judging(Verdict::True, lines.collect())
                    .with("axioms", Vec::from_iter(axioms.iter().map(|axiom| axiom.to_string())))
            }
            finding => {
                let verdict = if matches!(finding, Finding::Refuted(_)) {
                    Verdict::False
                } else {
                    Verdict::Unknown
                };
                Reply::judging(verdict, about_failure(&finding, [&left, &right], world)?)
            }
        })
    }

    fn check_proof(&mut self, first: &Expr, links: &[(Expr, Axioms)]) -> Outcome<Reply> {
        let (world, env) = (&mut World::new(&mut self.engine), &mut Env::default());
        let (mut before, mut remarks) = (world.read(first, env)?, Vec::new());
        let terms =
            links.iter().map(|(term, _)| world.read(term, env)).collect::<Outcome<Vec<Term>>>()?;
        for (index, (after, (_, cited))) in terms.into_iter().zip(links).enumerate() {
            match algebra::review(&before, &after, *cited, world)? {
                Review::Valid { spare, .. } => {
                    remarks.extend((!spare.is_empty()).then(|| {
                        Style::Dim.of(format!("Step {} does not need {spare}.", index + 1))
                    }));
                }
                review => {
                    let (verdict, why) = about_review(&review, [&before, &after], *cited, world)?;
                    let step = [
                        text!["Step ", index + 1, " does not stand:"],
                        text!["    ", before.show(world)],
                        text!["  = ", after.show_after(&before, world)],
                    ];
                    return Ok(Reply::judging(verdict, step.into_iter().chain(why).collect())
                        .with("step", index + 1));
                }
            }
            before = after;
        }
        let widest_step = links
            .iter()
            .map(|(_, cited)| cited.without(Axioms::REARRANGING).iter().count())
            .max()
            .unwrap_or(0);
        self.proofs
            .push(Proof { ends: [first.clone(), links[links.len() - 1].0.clone()], widest_step });
        remarks.insert(0, text!["The proof is correct, in ", counted(links.len(), "step"), "."]);
        Ok(Reply::judging(Verdict::True, remarks))
    }

    /// The proofs of this equation, from either side, that were checked in this session.
    pub(crate) fn proofs_of(&mut self, sides: &[Expr; 2]) -> Outcome<Vec<&Proof>> {
        let (world, env) = (&mut World::new(&mut self.engine), &mut Env::default());
        let mut flat = |ends: &[Expr; 2]| {
            Outcome::Ok([world.read(&ends[0], env)?.flat(), world.read(&ends[1], env)?.flat()])
        };
        let [left, right] = flat(sides)?;
        let fits = |[first, last]: [Term; 2]| {
            first == left && last == right || first == right && last == left
        };
        Ok(self.proofs.iter().filter(|proof| flat(&proof.ends).is_ok_and(fits)).collect())
    }
}
