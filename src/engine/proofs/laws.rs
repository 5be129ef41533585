//! The axioms of the user's. One with variables for actions or data stands for many equations.

use std::rc::Rc;

use super::ProofContext;
use crate::base::budget::Limit;
use crate::engine::algebra::recursion::Theorem;
use crate::engine::algebra::{Assignment, Op, Signature, Term, Trial, try_instances};
use crate::engine::eval::premises::as_conditions;
use crate::engine::explore::{shallow_limit, shallowly};
use crate::engine::process::{FxIndexSet, Operator};
use crate::engine::rules::for_each_combination;
use crate::engine::rules::places::{self, Place, Places, is_one_letter, is_process_variable};
use crate::engine::{Env, Meaning, Mode};
use crate::language::data::{Bindings, Kind, Value};
use crate::language::store::Definition;
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Fault, Law, Name, Outcome, Qualifier};
use crate::systems::equivalence::Relation;
use crate::systems::lts::Label;

const MAX_EQUATIONS: usize = 20_000;
/// In all the equations of an axiom; but each gets the least.
const MAX_INSTANCES_TRIED: usize = 10_000;
const MIN_INSTANCES_TRIED: usize = 40;
const MAX_SPECIAL_ACTIONS: usize = 3;

/// The variables of an axiom that are not processes.
#[derive(Default)]
pub struct Letters {
    pub actions: Vec<Name>,
    pub data: Vec<Name>,
    /// The letters that look like variables, but have a meaning.
    pub constants: Vec<Name>,
}

/// An axiom with values for its [`Letters`].
pub struct Equation {
    pub values: Bindings,
    /// With the parentheses as written.
    pub sides: [Term; 2],
}

/// What small processes say of an axiom.
#[derive(Default)]
pub struct Tried {
    pub counterexample: Option<(Equation, Assignment)>,
    /// Whether the two sides were strongly bisimilar each time.
    pub is_strong: bool,
    pub instances: usize,
    /// What ended the trial early.
    pub limit: Option<Limit>,
}

impl ProofContext<'_> {
    /// The axiom of this name. Asking is noted, so a proof that cites it is checked again if it changes.
    pub fn law(&mut self, name: Name) -> Outcome<Option<Rc<Law>>> {
        self.engine().evaluator().meaning(None, name)?;
        Ok(match self.engine().store().get(None, name) {
            Some((_, Definition::Axiom(law))) => Some(law.clone()),
            _ => None,
        })
    }

    /// A name of one letter is a variable if it means nothing yet. An action of one letter is one
    /// too, if the left side has it as a process and not in data.
    pub fn letters(&mut self, law: &Law) -> Outcome<Letters> {
        let [left, right] =
            law.sides.each_ref().map(|side| Places::of(self.engine().store(), side));
        let parts = law.expressions();
        let mut listed = places::local_variables(parts.iter().copied());
        let mut unlisted = Vec::new();
        for qualifier in &law.conditions {
            let Qualifier::Generator(_, set) = qualifier else { continue };
            let is_infinite = self.engine().evaluator().is_infinite_set(set, &Env::default())?;
            let names = places::generated(std::slice::from_ref(qualifier));
            if is_infinite { &mut unlisted } else { &mut listed }.extend(names);
        }
        let mut letters = Letters::default();
        let names = places::names_in(parts).filter(|(_, it)| it.as_name().is_some());
        for name in FxIndexSet::from_iter(names.map(|(name, _)| name)) {
            let is_process =
                [&left, &right].iter().any(|it| it.find(name, Place::Process).is_some());
            let is_letter = is_one_letter(name) || unlisted.contains(&name);
            match self.engine().evaluator().meaning_at(&law.span, name)? {
                _ if !is_letter => {}
                Meaning::Unknown if is_process && is_process_variable(name) => {}
                Meaning::Unknown if is_process && name.as_str().starts_with(char::is_uppercase) => {
                }
                Meaning::Unknown if is_process => letters.actions.push(name),
                Meaning::Unknown if !listed.contains(&name) => letters.data.push(name),
                Meaning::Action
                    if left.find(name, Place::Process).is_some()
                        && left.find(name, Place::Data).is_none() =>
                {
                    letters.actions.push(name)
                }
                Meaning::Unknown => {}
                _ if name.as_str().starts_with(char::is_lowercase) && !listed.contains(&name) => {
                    letters.constants.push(name)
                }
                _ => {}
            }
        }
        Ok(letters)
    }

    /// Data of the wrong sort give none, so an error counts only if no values will do.
    fn equations(
        &mut self,
        law: &Law,
        actions: &[Value],
        data: &[Value],
    ) -> Outcome<Vec<Equation>> {
        let Letters { actions: for_actions, data: for_data, .. } = self.letters(law)?;
        let values = [data, actions].concat();
        let lists = [vec![actions; for_actions.len()], vec![&values[..]; for_data.len()]].concat();
        let names = [for_actions, for_data].concat();
        let conditions = as_conditions(&law.conditions, |name| names.contains(&name));
        let (mut equations, mut first_error, mut tried) = (Vec::new(), None, 0);
        let mut has_a_sort = false;
        for_each_combination(&lists, &mut |values| {
            let bindings = names.iter().copied().zip(values.iter().map(|&it| it.clone())).collect();
            let (env, mut all) = (&mut Env::new(bindings, Mode::Strict), Vec::new());
            let listed = self.engine().evaluator().for_each(&conditions, env, &mut |_, env| {
                all.push(env.bindings.clone());
                Ok(())
            });
            tried += all.len().max(1);
            if tried > MAX_EQUATIONS {
                return Err(Fault::from(Limit::Fixed {
                    max: MAX_EQUATIONS,
                    unit: "equations of one axiom",
                }));
            }
            let read = listed.and_then(|()| {
                all.into_iter().try_for_each(|values| {
                    let env = &mut Env::new(values.clone(), Mode::Strict);
                    let sides =
                        [self.read_in(&law.sides[0], env)?, self.read_in(&law.sides[1], env)?];
                    equations.push(Equation { values, sides });
                    Ok(())
                })
            });
            match read {
                Err(fault) if fault.limit().is_some() => return Err(fault),
                Err(error) => _ = first_error.get_or_insert(error),
                Ok(()) => has_a_sort = true,
            }
            Ok(())
        })?;
        first_error.filter(|_| equations.is_empty() && !has_a_sort).map_or(Ok(equations), Err)
    }

    /// Those of its equations that may fit in these terms.
    pub fn equations_for(&mut self, name: Name, terms: &[&Term]) -> Outcome<Vec<Equation>> {
        let Some(law) = self.law(name)? else { return Ok(Vec::new()) };
        let engine = self.engine();
        let (mut actions, mut data) = (FxIndexSet::from_iter([Label::TAU]), FxIndexSet::default());
        for part in terms.iter().flat_map(|term| term.descendants()) {
            match part.op() {
                Op::Action(action) => _ = actions.insert(action),
                Op::Of(Operator::Defined(id)) => {
                    data.extend(engine.terms.defined(id).0.arguments.clone())
                }
                Op::Of(Operator::Relabel(id)) => data.extend(engine.evaluator().set_of(id)),
                _ => {}
            }
        }
        let actions = Vec::from_iter(actions.into_iter().map(|it| engine.actions.value(it)));
        let whole = data.iter().chain(&actions).filter(|it| it.kind() != Some(Kind::Set));
        data.extend(Vec::from_iter(whole.flat_map(Value::items).cloned()));
        // An axiom may have `n + 1` or `n - 1` where the term has a number.
        let near = data.iter().flat_map(|it| match *it {
            Value::Int(number) => [(number > 0).then(|| number - 1), number.checked_add(1)],
            _ => [None; 2],
        });
        data.extend(Vec::from_iter(near.flatten().map(Value::Int)));
        match self.equations(&law, &actions, &Vec::from_iter(data)) {
            Err(fault) if fault.limit().is_none() => Ok(Vec::new()),
            equations => equations,
        }
    }

    pub(super) fn assumed(&mut self, name: Name, terms: &[&Term]) -> Outcome<Vec<Theorem>> {
        let is_strong = self.tried(name)?.is_strong;
        let equations = self.equations_for(name, terms)?.into_iter();
        Ok(equations.map(|it| Theorem::assumed(name, &it.sides, is_strong)).collect())
    }

    /// Whether small instances show that what was derived from axioms is false. An axiom may fail
    /// on larger terms than it was tried on, or only under an operator that sees τ.
    pub fn refutes(&mut self, theorem: &Theorem) -> Outcome<bool> {
        let trial = shallowly(self.engine(), |engine| {
            let (context, sides) = (&mut ProofContext::new(engine), theorem.sides().each_ref());
            sides.into_iter().for_each(|side| context.note_sets_of(side));
            try_instances(sides, MAX_INSTANCES_TRIED, context)
        });
        match trial {
            Err(fault) if fault.ends_statement() => Err(fault),
            trial => Ok(matches!(trial, Ok(Trial::Refuted(_)))),
        }
    }

    /// Whether acplab may use the axiom by itself: it can be read, and has no counterexample.
    pub fn is_unrefuted(&mut self, name: Name) -> Outcome<bool> {
        match self.tried(name) {
            Err(fault) if !fault.ends_statement() => Ok(false),
            tried => Ok(tried?.counterexample.is_none()),
        }
    }

    pub fn unrefuted_laws(&mut self) -> Outcome<Vec<Name>> {
        let mut names = Vec::new();
        for name in Vec::from_iter(self.engine().store().axioms().map(|law| law.head.name)) {
            names.extend(self.is_unrefuted(name)?.then_some(name));
        }
        Ok(names)
    }

    pub fn tried(&mut self, name: Name) -> Outcome<Rc<Tried>> {
        if let Some(known) = self.engine().tried_laws.get(&name) {
            return Ok(known.clone());
        }
        let Some(law) = self.law(name)? else {
            return Diagnostic::new(format!("there is no axiom `{name}`")).fail();
        };
        let tried = shallowly(self.engine(), |engine| {
            let strongly = ProofContext::under(engine, Relation::Strong).try_law(&law)?;
            match strongly.counterexample {
                Some(_) => ProofContext::new(engine).try_law(&law),
                None => Ok(Tried {
                    is_strong: strongly.limit.is_none() && strongly.instances > 0,
                    ..strongly
                }),
            }
        })?;
        Ok(self.engine().tried_laws.entry(name).or_insert(tried.into()).clone())
    }

    fn try_law(&mut self, law: &Law) -> Outcome<Tried> {
        // A first reading shows which actions the operators treat specially.
        let (actions, data) = self.small_values(law)?;
        self.equations(law, &actions, &data)?;
        let (actions, _) = self.small_values(law)?;
        let equations = self.equations(law, &actions, &data)?;
        let most = (MAX_INSTANCES_TRIED / equations.len().max(1)).max(MIN_INSTANCES_TRIED);
        let (mut tried, mut first_error) = (Tried::default(), None);
        for equation in equations {
            match try_instances(equation.sides.each_ref(), most, self) {
                Ok(Trial::Refuted(instance)) => {
                    return Ok(Tried { counterexample: Some((equation, instance)), ..tried });
                }
                Ok(Trial::Holds) => tried.instances += 1,
                Ok(Trial::NotRefuted(instances)) => tried.instances += instances,
                Err(fault) => match fault.limit() {
                    None => _ = first_error.get_or_insert(fault),
                    Some(limit) if limit.ends_statement() => return Err(fault),
                    Some(limit) => return Ok(Tried { limit: Some(shallow_limit(limit)), ..tried }),
                },
            }
        }
        first_error.filter(|_| tried.instances == 0).map_or(Ok(tried), Err)
    }

    /// Actions, and other data.
    fn small_values(&mut self, law: &Law) -> Outcome<(Vec<Value>, Vec<Value>)> {
        let [plain, special] = self.sample_actions(2)?;
        let labels = plain.into_iter().chain(special.into_iter().take(MAX_SPECIAL_ACTIONS));
        let labels = FxIndexSet::from_iter(labels.chain([Label::TAU]));
        let actions = Vec::from_iter(labels.into_iter().map(|it| self.engine().actions.value(it)));
        let pair = Value::compound(Kind::Tuple, actions[..2].to_vec())?;
        let written = law.conditions.iter().flat_map(Qualifier::parts).flat_map(Expr::descendants);
        let atoms = written.filter(|it| matches!(it.kind, ExprKind::Int(_) | ExprKind::Name(_)));
        let mut evaluator = self.engine().evaluator();
        let near = atoms.flat_map(|atom| match evaluator.eval(atom, &mut Env::default()) {
            Ok(Value::Int(number)) => number..number.saturating_add(2),
            _ => 0..0,
        });
        let mut data =
            Vec::from_iter(FxIndexSet::from_iter((0..3).chain(near)).into_iter().map(Value::Int));
        for members in [&[][..], &actions[..1], &actions[..2], &[pair]] {
            data.push(Value::compound(Kind::Set, members.to_vec())?);
        }
        Ok((actions, data))
    }
}
