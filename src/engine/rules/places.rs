//! Where a name stands in the term of a rule or an axiom: as a process, or as data.

use crate::base::budget::deeper;
use crate::language::operators::{Gamma, Operator};
use crate::language::store::{Definition, Store};
use crate::language::syntax::{Binder, Expr, ExprKind, Name, OperatorRules, Qualifier};

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Process,
    Data,
    /// An argument of an operator that is not known to take one or the other there.
    Either,
}

/// The parts of a term.
#[derive(Default)]
pub struct Places<'a> {
    /// Each name or call that is no operator.
    pub names: Vec<(&'a Expr, Place)>,
    /// As `only` spells them.
    pub operators: Vec<&'static str>,
}

/// An undeclared `x`, `y'` or `p2` stands for any process. Other unknown names are more likely slips.
pub fn is_process_variable(name: Name) -> bool {
    is_one_letter(name) && name.as_str().starts_with(|first| "pquvwxyz".contains(first))
}

/// Digits and primes do not count.
pub fn is_one_letter(name: Name) -> bool {
    name.as_str().chars().skip(1).all(|rest| !rest.is_alphabetic())
}

/// `encap`, `hide` or `rename`, unless the user has a name of their own for it.
pub fn relabelling(store: &Store, call: &Expr) -> Option<Operator> {
    let (name, [_, _]) = call.head()? else { return None };
    let word = match name.as_str() {
        "∂" => "encap",
        "τ" => "hide",
        word => word,
    };
    Operator::spelled(word).filter(|_| store.get(call.span.source.module, name).is_none())
}

impl<'a> Places<'a> {
    pub fn of(store: &Store, term: &'a Expr) -> Places<'a> {
        let mut places = Places::default();
        places.add(store, term, Place::Process, true);
        places
    }

    /// `knows_operators` is off while the operands of an operator are being found out.
    fn add(&mut self, store: &Store, term: &'a Expr, place: Place, knows_operators: bool) {
        let mut places = vec![Place::Data; term.children().len()];
        match &term.kind {
            _ if place == Place::Data => {}
            ExprKind::Omega(_) => {
                self.operators.push(Operator::Omega.spelling());
                places.fill(place);
            }
            ExprKind::Chain(_, rest) if rest.iter().all(|it| it.0.on_processes().is_some()) => {
                self.operators.extend(rest.iter().map(|(infix, _)| infix.symbol()));
                places.fill(place);
            }
            ExprKind::If(_) => places[1..].fill(place),
            ExprKind::Binder(binder, ..) => {
                self.operators.push(match binder {
                    Binder::Sum | Binder::When => Operator::Choice.spelling(),
                    Binder::Par => Operator::Merge(Gamma::DEFAULT).spelling(),
                    Binder::Seq => Operator::Sequence.spelling(),
                });
                places.pop();
                places.push(place);
            }
            _ if let Some(operator) = relabelling(store, term) => {
                self.operators.push(operator.spelling());
                places[1] = place;
            }
            ExprKind::Call(name, _) => match store.get(term.span.source.module, *name) {
                Some((_, Definition::Operator(rules)))
                    if knows_operators && rules.parameters.len() == places.len() =>
                {
                    for (place, _) in
                        places.iter_mut().zip(operands(store, rules)).filter(|it| it.1)
                    {
                        *place = Place::Process;
                    }
                }
                Some((_, Definition::Operator(_))) => places.fill(Place::Either),
                None => places.fill(Place::Either),
                _ => {}
            },
            _ => {}
        }
        if term.head().is_some() && relabelling(store, term).is_none() {
            self.names.push((term, place));
        }
        for (part, place) in term.children().into_iter().zip(places) {
            deeper(|| self.add(store, part, place, knows_operators));
        }
    }

    /// Where the name stands by itself at such a place.
    pub fn find(&self, name: Name, place: Place) -> Option<&'a Expr> {
        self.names.iter().find(|it| it.1 == place && it.0.as_name() == Some(name)).map(|it| it.0)
    }
}

/// For each parameter, whether it is a process. It is if a premise tests it. Else it is data if a
/// rule uses it as data, and a process if a rule uses it so or it is called `x`, `y` and the like.
pub fn operands(store: &Store, operator: &OperatorRules) -> Vec<bool> {
    let named = |parameter: &Expr| parameter.as_name().is_some_and(is_process_variable);
    let mut is_process = Vec::from_iter(operator.parameters.iter().map(named));
    let (mut is_tested, mut is_data) =
        (vec![false; is_process.len()], vec![false; is_process.len()]);
    for rule in &operator.rules {
        let mut target = Places::default();
        target.add(store, &rule.conclusion.target, Place::Process, false);
        for (index, argument) in rule.arguments().iter().enumerate().take(is_process.len()) {
            let scope = argument.span.source.module;
            let Some(name) = argument.as_name().filter(|&name| !store.is_symbol(scope, name))
            else {
                is_data[index] |= !matches!(argument.kind, ExprKind::Wildcard);
                continue;
            };
            let mut sources = rule.premises.iter().filter_map(|(premise, _)| premise.source());
            is_tested[index] |= sources.any(|source| source.as_name() == Some(name));
            is_process[index] |= target.find(name, Place::Process).is_some();
            is_data[index] |= target.find(name, Place::Data).is_some()
                || names_in(rule.data()).any(|(other, _)| other == name);
        }
    }
    (0..is_process.len()).map(|at| is_tested[at] || is_process[at] && !is_data[at]).collect()
}

/// Those of calls too, each with the name or call.
pub fn names_in<'a>(
    parts: impl IntoIterator<Item = &'a Expr>,
) -> impl Iterator<Item = (Name, &'a Expr)> {
    parts.into_iter().flat_map(Expr::descendants).filter_map(|it| Some((it.head()?.0, it)))
}

/// The variables of the generators among these.
pub fn generated(qualifiers: &[Qualifier]) -> impl Iterator<Item = Name> {
    let patterns = qualifiers.iter().filter_map(|qualifier| match qualifier {
        Qualifier::Generator(pattern, _) => Some(pattern),
        Qualifier::Condition(_) => None,
    });
    patterns.flat_map(Expr::descendants).filter_map(Expr::as_name)
}

/// The variables that a `sum`, a comprehension or the like binds somewhere in these.
pub fn local_variables<'a>(parts: impl IntoIterator<Item = &'a Expr>) -> Vec<Name> {
    let qualifiers = parts.into_iter().flat_map(Expr::descendants).map(|part| match &part.kind {
        ExprKind::Binder(_, all, _) | ExprKind::Set(_, all) | ExprKind::Sequence(_, all) => {
            &all[..]
        }
        _ => &[],
    });
    qualifiers.flat_map(generated).collect()
}
