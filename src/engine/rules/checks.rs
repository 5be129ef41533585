//! What a rule of the user's may look like, and the errors for one that does not.
//!
//! The form is that of GSOS (Bloom, Istrail and Meyer), with termination. It gives each term one
//! set of steps, and makes strong bisimilarity a congruence.

use super::places::{self, Place, Places, is_one_letter, is_process_variable, names_in};
use crate::language::store::{Definition, Store};
use crate::language::syntax::{
    Diagnostic, Expr, ExprKind, Name, OperatorRules, Outcome, Premise, Transition, TransitionRule,
};

/// The names that a rule binds.
#[derive(Default)]
pub struct Variables {
    /// By operand; `None` for `_`.
    pub operands: Vec<Option<Name>>,
    /// The `x'` of the premises.
    pub successors: Vec<Name>,
    pub data: Vec<Name>,
    /// The places of the premises whose labels are patterns. The other labels are evaluated.
    pub patterns: Vec<usize>,
}

/// In a pattern, a symbol and an action with a longer name stand for themselves.
pub fn is_constant(store: &Store, scope: Option<Name>, name: Name) -> bool {
    store.is_symbol(scope, name)
        || !is_one_letter(name)
            && matches!(store.get(scope, name), Some((_, Definition::Action(_))))
}

fn is_small(name: Name) -> bool {
    is_one_letter(name) && !name.as_str().starts_with(char::is_uppercase)
}

/// In the rules of another operator, such a name would be an error until this one is defined.
pub fn refuse_name_of_variable(operator: &OperatorRules) -> Outcome<()> {
    let name = operator.head.name;
    if operator.parameters.is_empty() && (is_small(name) || name.as_str().ends_with('\'')) {
        let error = Diagnostic::new(format!("in a rule, `{name}` would look like a variable"));
        let help = "give an operator without parameters a longer name, and no prime";
        return error.at(&operator.head.span).help(help).fail();
    }
    Ok(())
}

impl Variables {
    pub fn of(
        store: &Store,
        operator: &OperatorRules,
        is_operand: &[bool],
        rule: &TransitionRule,
    ) -> Outcome<Variables> {
        let mut variables = Variables::default();
        variables.read_source(store, operator, is_operand, rule)?;
        variables.read_premises(store, operator, rule)?;
        variables.data.extend(places::generated(&rule.conclusion.qualifiers));
        variables.refuse_processes_as_data(store, rule)?;
        variables.refuse_unbound(store, rule)?;
        Ok(variables)
    }

    pub fn operand(&self, source: &Expr) -> Option<usize> {
        self.operands.iter().position(|&own| own.is_some() && own == source.as_name())
    }

    pub fn processes(&self) -> impl Iterator<Item = Name> {
        self.operands.iter().flatten().chain(&self.successors).copied()
    }

    pub fn binds(&self, name: Name) -> bool {
        self.data.contains(&name) || self.processes().any(|own| own == name)
    }

    fn add_pattern(&mut self, store: &Store, pattern: &Expr) {
        let names = pattern.descendants().filter_map(Expr::as_name);
        self.data.extend(names.filter(|&it| !is_constant(store, pattern.span.source.module, it)));
    }

    fn read_source(
        &mut self,
        store: &Store,
        operator: &OperatorRules,
        is_operand: &[bool],
        rule: &TransitionRule,
    ) -> Outcome<()> {
        let (source, head) = (&rule.conclusion.source, &operator.head);
        let whole = head.with_patterns(&operator.parameters);
        if source.head().map(|(name, all)| (name, all.len())) != Some((head.name, is_operand.len()))
        {
            let help = match rule.premises.is_empty() && source.as_name().is_some() {
                true => format!("after a premise come `=>` and the step of `{whole}`"),
                false => format!("write `{whole}` here"),
            };
            let error = Diagnostic::new(format!("a rule of `{whole}` gives a step of `{whole}`"));
            return error.at(&source.span).help(help).fail();
        }
        for (argument, &is_operand) in rule.arguments().iter().zip(is_operand) {
            let is_variable = matches!(argument.kind, ExprKind::Name(_) | ExprKind::Wildcard);
            if argument.non_pattern().is_some() || is_operand && !is_variable {
                return Diagnostic::new("a conclusion begins with the operator on its variables")
                    .at(&argument.span)
                    .note("a rule sees what an operand can do, not how it is written")
                    .help("put a variable here, and test it with a premise or a condition")
                    .fail();
            } else if let Some((name, _)) = names_in([argument]).find(|it| {
                self.processes().any(|own| own == it.0) || is_operand && self.binds(it.0)
            }) {
                return twice(name, argument).fail();
            } else if is_operand {
                self.operands.push(argument.as_name());
            } else {
                self.add_pattern(store, argument);
            }
        }
        Ok(())
    }

    fn read_premises(
        &mut self,
        store: &Store,
        operator: &OperatorRules,
        rule: &TransitionRule,
    ) -> Outcome<()> {
        let parameters = self.data.clone();
        for source in rule.premises.iter().filter_map(|(premise, _)| premise.source()) {
            if self.operand(source).is_none() {
                return no_operand(source, operator, rule).fail();
            }
        }
        for (place, step) in rule.steps() {
            let label = &step.label;
            let is_pattern = match label.head() {
                Some((name, _)) if parameters.contains(&name) => false,
                Some((name, [])) => is_one_letter(name),
                Some((name, _)) => {
                    let found = store.get(label.span.source.module, name);
                    label.non_pattern().is_none()
                        && !matches!(found, Some((_, Definition::Function(_))))
                }
                None => matches!(label.kind, ExprKind::Wildcard),
            };
            if is_pattern {
                self.patterns.push(place);
                self.data.extend(label.as_name());
                self.add_pattern(store, label);
            }
            match step.target.as_name() {
                _ if step.terminates() || matches!(step.target.kind, ExprKind::Wildcard) => {}
                Some(name) if self.binds(name) => return twice(name, &step.target).fail(),
                Some(name) => self.successors.push(name),
                None => {
                    return Diagnostic::new("the target of a premise is a new variable, or `done`")
                        .at(&step.target.span)
                        .note("a rule cannot ask what an operand becomes: it would tell bisimilar processes apart")
                        .help(format!("write `{}'`", step.source))
                        .fail();
                }
            }
        }
        for (premise, _) in &rule.premises {
            if let Premise::Communication([_, _, result]) = premise {
                self.data.extend(result.as_name().filter(|&name| is_one_letter(name)));
            }
        }
        Ok(())
    }

    fn refuse_processes_as_data(&self, store: &Store, rule: &TransitionRule) -> Outcome<()> {
        let target = Places::of(store, &rule.conclusion.target);
        for name in self.processes() {
            let in_data = names_in(rule.data()).find(|it| it.0 == name).map(|it| it.1);
            if let Some(place) = in_data.or(target.find(name, Place::Data)) {
                return misplaced_process(name, place).fail();
            }
        }
        Ok(())
    }

    /// A longer name may be defined later, as in an equation.
    fn refuse_unbound(&self, store: &Store, rule: &TransitionRule) -> Outcome<()> {
        let Transition { label, target, .. } = &rule.conclusion;
        let locals = places::local_variables(rule.expressions());
        let mut arrows = vec![label];
        for (premise, _) in &rule.premises {
            if let Premise::Refusal { label, .. } = premise {
                arrows.push(label);
            }
        }
        for (name, place) in names_in(rule.expressions()).filter(|(_, it)| it.as_name().is_some()) {
            let is_known = store.get(place.span.source.module, name).is_some();
            let help = match () {
                _ if self.binds(name) || locals.contains(&name) => continue,
                _ if is_small(name) && arrows.iter().any(|arrow| std::ptr::eq(*arrow, place)) => {
                    let any = if std::ptr::eq(label, place) {
                        ""
                    } else {
                        ", and `any` for every action"
                    };
                    format!(
                        "on an arrow, one letter is a variable; write `\"{name}\"` for the action itself{any}"
                    )
                }
                _ if name.as_str() == "done" && !is_known && !std::ptr::eq(target, place) => {
                    let error = Diagnostic::new("`done` can only be the whole target of a rule");
                    let help = "√ is no process; write a rule of its own for this case";
                    return error.at(&place.span).help(help).fail();
                }
                _ if is_known || !is_small(name) && !name.as_str().ends_with('\'') => continue,
                _ if name.as_str().ends_with('\'') => {
                    let before = name.as_str().trim_end_matches('\'');
                    format!(
                        "it needs a premise `{before} --a--> {name}`; after `--> done` there is no `{name}`"
                    )
                }
                _ if is_process_variable(name) => "make it a parameter of the operator".to_string(),
                _ => format!("make it a parameter, add `for {name} in …`, or declare it first"),
            };
            return Diagnostic::new(format!("nothing in this rule binds `{name}`"))
                .at(&place.span)
                .note("it could be anything, so the rule does not say which step it gives")
                .help(help)
                .fail();
        }
        Ok(())
    }
}

pub fn misplaced_process(name: Name, place: &Expr) -> Diagnostic {
    Diagnostic::new(format!("`{name}` is a process, so it cannot stand here")).at(&place.span).note(
        "a rule learns about a process by premises alone, and may only put it under operators",
    )
}

fn twice(name: Name, place: &Expr) -> Diagnostic {
    Diagnostic::new(format!("`{name}` is a variable of this rule already"))
        .at(&place.span)
        .note("a rule cannot ask whether two processes are the same: it would tell bisimilar ones apart")
        .help(format!("give it a name of its own, such as `{name}'`"))
}

fn no_operand(source: &Expr, operator: &OperatorRules, rule: &TransitionRule) -> Diagnostic {
    let whole = operator.head.with_patterns(&operator.parameters);
    let is_target = rule.steps().any(|(_, it)| it.target.span.text() == source.span.text());
    let (what, why) = match is_target {
        true => (
            "the target of a premise",
            "a rule looks one step ahead; further, a guarded recursion could depend on its own steps",
        ),
        false => ("none", "with premises on other terms, a step could depend on itself"),
    };
    let message = format!("a premise tests an operand of `{whole}`, and `{source}` is {what}");
    Diagnostic::new(message).at(&source.span).note(why)
}

/// For each operand that can move and has no rule for its last step, and for a `done` that has two meanings.
pub fn slips(store: &Store, operator: &OperatorRules) -> Vec<Diagnostic> {
    let slip = |index: usize| {
        let steps = operator.rules.iter().flat_map(|rule| {
            let operand = rule.arguments().get(index).and_then(Expr::as_name);
            rule.steps().map(|it| it.1).filter(move |step| step.source.as_name() == operand)
        });
        let steps = Vec::from_iter(steps);
        let takes_any = |step: &Transition| {
            step.label.as_name().is_some_and(is_one_letter)
                || matches!(step.label.kind, ExprKind::Wildcard)
        };
        // Without its quotes and its data.
        let action = |step: &Transition| {
            step.label.to_string().split(['"', '(']).find(|it| !it.is_empty()).map(String::from)
        };
        let has_twin = |step: &Transition| {
            let mut ending = steps.iter().filter(|it| it.terminates());
            ending.any(|it| takes_any(it) || !takes_any(step) && action(it) == action(step))
        };
        let Transition { source, label, target, .. } = steps.iter().find(|step| !has_twin(step))?;
        let name = operator.head.name;
        let warning = Diagnostic::new(format!(
            "`{name}` has no rule for a step by which `{source}` terminates"
        ))
        .at(&source.span.to(&target.span))
        .note(format!("`{target}` is never √, so the last step of `{source}` is blocked"));
        Some(warning.help(format!("add a rule with the premise `{source} --{label}--> done`")))
    };
    let mut conclusions = operator.rules.iter().map(|rule| &rule.conclusion);
    let is_taken = store.get(None, Name::new("done")).is_some();
    let ambiguous = conclusions.find(|it| is_taken && it.terminates()).map(|it| {
        let warning = Diagnostic::new("after an arrow, `done` is √ and not your own `done`");
        warning.at(&it.target.span).help("for an action of that name, write `\"done\"`")
    });
    (0..operator.parameters.len()).filter_map(slip).chain(ambiguous).collect()
}
