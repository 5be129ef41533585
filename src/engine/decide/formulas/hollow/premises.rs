//! Finds a premise of a formula that is never met.

use std::cell::RefCell;

use indexmap::IndexMap;

use super::{Answered, DOUBT, GLIMPSE, Question, Spot, Step, StepSet, spot, users_place};
use crate::base::budget::{Limit, deeper};
use crate::base::markup::cut;
use crate::engine::Workspace;
use crate::engine::decide::formulas::scope::{MAX_TEXT, Scope};
use crate::language::syntax::{Diagnostic, Name, Span};
use crate::systems::logic::{self, Formula, Regular};
use crate::systems::lts::Lts;

/// Premises that lie deeper in the formula are not looked at.
const MAX_DEPTH: usize = 16;

pub fn unmet_premise(
    workspace: &Workspace,
    answered: &mut Answered,
    lts: &Lts,
    is_reduced: bool,
) -> Result<Option<Diagnostic>, Limit> {
    let warning = |premise: &str, place: &Span| {
        let message = format!("the premise `{premise}` is never met");
        Diagnostic::new(message).at(place).note(DOUBT)
    };
    let expansion = &mut answered.question.expansion;
    let mut on_data =
        expansion.premises.values().filter(|(place, _)| place.source.module.is_none());
    if answered.holds
        && !expansion.has_gaps
        && let Some((place, _)) = on_data.find(|(_, is_met)| !is_met)
    {
        return Ok(Some(warning(&Scope::default().spelled(place), place)));
    }
    let any = Step {
        set: StepSet::Any,
        text: String::new(),
        span: answered.place.clone(),
        is_in_instance: false,
    };
    expansion.steps.push(any);
    let anywhere = Regular::Star(Box::new(Regular::Step(expansion.steps.len() - 1)));
    let question = &answered.question;
    let beginning = (lts.explored_count() > GLIMPSE).then(|| lts.beginning(GLIMPSE));
    let is_possible = |witness: &Formula<usize>| {
        workspace.budget.check()?;
        if is_reduced && !question.ignores_inert_steps(witness, &workspace.actions) {
            return Ok(true);
        }
        let matches = |&step: &usize, label| question.allows(step, label, &workspace.actions);
        let holds = |lts| logic::holds(witness, lts, &matches, &workspace.budget);
        Ok(beginning.as_ref().map(holds).transpose()? == Some(Some(true))
            || holds(lts)? != Some(false))
    };
    let (way, found) = Default::default();
    let mut search = Premises { question, is_possible: &is_possible, anywhere, way, found };
    search.visit(&question.formula, answered.holds)?;
    let unmet = search.found.values().find(|premise| !premise.is_met);
    Ok(unmet.map(|Premise { text, steps, fixpoint, .. }| match fixpoint {
        Some((variable, place)) => Diagnostic::new(format!("`{variable}` never recurs"))
            .at(place)
            .note(format!("where it begins, no path fits `{text}`"))
            .help(format!(
                "to go on after other steps, add a part such as `[not {{a, b}}]{variable}()`"
            )),
        None => {
            let steps = steps.iter().map(|&it| &question.expansion.steps[it]);
            warning(text, users_place(steps, &answered.place))
        }
    }))
}

/// As it is written; a quantifier makes several of it, and it is met if one of those is.
struct Premise {
    text: String,
    steps: Vec<usize>,
    is_met: bool,
    /// If it is the steps by which a fixpoint goes on.
    fixpoint: Option<(Name, Span)>,
}

/// What must be possible for a part of the formula to matter.
enum Lead {
    Along(Regular<usize>),
    Where(Formula<usize>),
}

struct Premises<'a> {
    question: &'a Question,
    is_possible: &'a dyn Fn(&Formula<usize>) -> Result<bool, Limit>,
    anywhere: Regular<usize>,
    way: Vec<Lead>,
    /// The outer ones first.
    found: IndexMap<(Vec<Spot>, Option<String>), Premise>,
}

impl Premises<'_> {
    /// For a part that supports the verdict by having the value `wanted`.
    fn visit(&mut self, part: &Formula<usize>, wanted: bool) -> Result<(), Limit> {
        deeper(|| match part {
            _ if self.way.len() > MAX_DEPTH => Ok(()),
            Formula::Shown(_, body) => self.visit(body, wanted),
            Formula::Not(body) => self.visit(body, !wanted),
            Formula::Or(parts)
                if let [Formula::Not(premise), conclusion] = &parts[..]
                    && wanted
                    && premise.stands_alone() =>
            {
                self.after(Lead::Where((**premise).clone()), true, conclusion, wanted)
            }
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().try_for_each(|part| self.visit(part, wanted))
            }
            Formula::Mu(_, body) | Formula::Nu(_, body) => {
                self.after(Lead::Along(self.anywhere.clone()), false, body, wanted)
            }
            Formula::Diamond(paths, body) | Formula::Box(paths, body) => {
                let is_about_all = matches!(part, Formula::Box(..)) == wanted;
                match **body {
                    Formula::Var(_) => Ok(()),
                    Formula::True | Formula::False | Formula::Condition(_) => {
                        match before_last_star(paths) {
                            Some(premise) => {
                                self.after(Lead::Along(premise), is_about_all, body, wanted)
                            }
                            None => Ok(()),
                        }
                    }
                    _ => self.after(Lead::Along(paths.clone()), is_about_all, body, wanted),
                }
            }
            Formula::Instance(first)
                if wanted
                    && let Some((variable, place, body)) =
                        self.question.expansion.equations.invariant(first.number) =>
            {
                let paths = match body.and_then(first_paths) {
                    Some(paths) if paths.is_empty() => return Ok(()),
                    // One that never begins is not to blame.
                    _ if !(self.is_possible)(&witness(&self.way))? => return Ok(()),
                    Some(paths) => Regular::Choice(paths),
                    None => self.anywhere.clone(),
                };
                self.way.push(Lead::Along(paths));
                self.try_premise(Some((variable, place.clone())))?;
                self.way.pop();
                Ok(())
            }
            _ => Ok(()),
        })
    }

    fn after(
        &mut self,
        lead: Lead,
        is_premise: bool,
        part: &Formula<usize>,
        wanted: bool,
    ) -> Result<(), Limit> {
        self.way.push(lead);
        if is_premise {
            self.try_premise(None)?;
        }
        self.visit(part, wanted)?;
        self.way.pop();
        Ok(())
    }

    /// The one that the way ends in.
    fn try_premise(&mut self, fixpoint: Option<(Name, Span)>) -> Result<(), Limit> {
        let steps = RefCell::new(Vec::new());
        let step_text = |&step: &usize| {
            steps.borrow_mut().push(step);
            self.question.step_text(step)
        };
        let text = match &self.way[self.way.len() - 1] {
            Lead::Along(paths) => paths.text(&step_text),
            Lead::Where(formula) => formula.text(&step_text),
        };
        let (text, steps) = (cut(text, MAX_TEXT), steps.into_inner());
        let places = steps.iter().map(|&step| spot(&self.question.expansion.steps[step].span));
        let key = match &fixpoint {
            Some((_, place)) => (vec![spot(place)], None),
            None => (places.collect(), steps.is_empty().then(|| text.clone())),
        };
        let premise =
            self.found.entry(key).or_insert(Premise { text, steps, is_met: false, fixpoint });
        if premise.is_met {
            return Ok(());
        }
        premise.is_met = (self.is_possible)(&witness(&self.way))?;
        Ok(())
    }
}

/// Holds where the whole way can be gone.
fn witness(way: &[Lead]) -> Formula<usize> {
    way.iter().rfold(Formula::True, |rest, lead| match lead {
        Lead::Along(paths) => Formula::Diamond(paths.clone(), Box::new(rest)),
        Lead::Where(formula) => Formula::And(vec![formula.clone(), rest]),
    })
}

/// One of these must come before a variable recurs; `None` if that may need no step.
fn first_paths(body: &Formula<usize>) -> Option<Vec<Regular<usize>>> {
    deeper(|| match body {
        _ if body.stands_alone() => Some(Vec::new()),
        Formula::Diamond(paths, _) | Formula::Box(paths, _) => Some(vec![paths.clone()]),
        Formula::Not(part) | Formula::Shown(_, part) => first_paths(part),
        Formula::And(parts) | Formula::Or(parts) => {
            Some(parts.iter().map(first_paths).collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    })
}

/// In `[any* . a . (not b)* . c]false`, the premise is `any* . a`.
fn before_last_star(paths: &Regular<usize>) -> Option<Regular<usize>> {
    let mut parts = vec![paths];
    while let Some(Regular::Sequence(last)) = parts.last().copied() {
        parts.pop();
        parts.extend(last);
    }
    let star =
        parts.iter().rposition(|part| matches!(part, Regular::Star(_))).filter(|&it| it > 0)?;
    Some(Regular::Sequence(parts[..star].iter().copied().cloned().collect()))
}
