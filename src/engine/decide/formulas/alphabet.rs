//! The actions of the systems on which formulas are tried.

use indexmap::{IndexMap, IndexSet};

use super::Question;
use super::steps::{StepSet, ValuePattern};
use crate::base::budget::Limit;
use crate::engine::{Decider, for_each_combination};
use crate::language::data::{Kind, Value};
use crate::language::syntax::{Expr, Name, Outcome};
use crate::systems::lts::Label;

const MAX_ACTIONS: usize = 1_000;

impl Decider<'_> {
    /// The given ones, and one for each kind of action that the formulas tell apart. The last two
    /// are a further action and τ.
    pub(super) fn alphabet(
        &mut self,
        questions: &[Question],
        given: Vec<Label>,
    ) -> Outcome<Vec<Label>> {
        let mut labels = IndexSet::<Label>::from_iter(given);
        // Those that stand with any data, each with the least number of these.
        let (mut patterns, mut names) = (IndexMap::new(), IndexMap::<Name, usize>::new());
        let steps = questions.iter().flat_map(|question| &question.expansion.steps);
        for part in steps.flat_map(|step| step.set.parts()) {
            match part {
                StepSet::Just(label, _) => _ = labels.insert(*label),
                StepSet::Like(
                    pattern @ ValuePattern::Compound(Kind::Action(name), data),
                    text,
                    _,
                ) => match data[..] {
                    [ValuePattern::Any] => _ = names.insert(*name, 1),
                    _ => _ = patterns.insert(text.as_str(), (*name, data.len(), pattern)),
                },
                StepSet::Among(set) => {
                    labels.extend(&set.exact);
                    set.names.iter().for_each(|&name| _ = names.entry(name).or_default());
                }
                _ => {}
            }
        }
        admit(labels.len() + patterns.len() + names.len())?;
        let mut named = Vec::from_iter(labels.iter().map(|&it| self.actions.read(it)));
        for (.., pattern) in patterns.values() {
            named.push(pattern.filled(pattern, &[Value::Star])?);
        }
        let texts =
            labels.iter().map(|&it| self.actions.labels.text(it)).chain(patterns.keys().copied());
        let numbers = texts.flat_map(|text| text.split(|it: char| !it.is_ascii_digit()));
        let greatest = numbers.filter_map(|it| it.parse::<i64>().ok()).max();
        let number = Value::Int(greatest.map_or(0, |it| it.saturating_add(1)));
        for &(name, count, own) in patterns.values() {
            for fillers in self.fillers(name, count, &named, &number)? {
                for (.., other) in patterns.values().filter(|it| it.0 == name) {
                    self.budget.tick()?;
                    labels.extend(self.actions.label(&own.filled(other, &fillers)?));
                    admit(labels.len())?;
                }
            }
        }
        for (name, least) in names {
            let all = labels.iter().map(|&it| self.actions.read(it));
            let counts =
                all.filter(|it| it.kind() == Some(Kind::Action(name))).map(|it| it.items().len());
            let count = counts.chain([least, self.data_in_store(name)]).max().unwrap_or(least);
            for data in self.fillers(name, count, &named, &number)? {
                labels.extend(self.actions.label(&Value::compound(Kind::Action(name), data)?));
                admit(labels.len())?;
            }
        }
        let mut further = String::from("other");
        while self.store().get(None, Name::new(&further)).is_some()
            || labels.iter().any(|&it| self.actions.labels.text(it).starts_with(&further))
        {
            further.push('\'');
        }
        let visible = labels.into_iter().filter(|it| !it.is_tau());
        Ok(visible.chain([self.actions.labels.intern(&further), Label::TAU]).collect())
    }

    /// The ways to give an action so many data. A place gets a number that none of the `named`
    /// actions has. But where they have symbols of a `data` set, it gets each of those and one more
    /// of that set, so that `a(_)` is `a` with each of its members.
    fn fillers(
        &self,
        name: Name,
        count: usize,
        named: &[Value],
        number: &Value,
    ) -> Outcome<Vec<Vec<Value>>> {
        let members = |place: usize| {
            let own = named.iter().filter(|it| it.kind() == Some(Kind::Action(name)));
            let taken = Vec::from_iter(own.filter_map(|it| it.items().get(place)));
            let set_with = |it: &&Value| self.store().data_sets_with(it.kind()?.name()?).next();
            let (_, symbols) = taken.iter().find_map(set_with)?;
            let symbols = symbols
                .iter()
                .map(|&(it, arity)| (arity == 0).then(|| Value::atom(Kind::Symbol(it))));
            let symbols: Vec<Value> = symbols.collect::<Option<_>>()?;
            let (mut kept, others): (Vec<_>, Vec<_>) =
                symbols.into_iter().partition(|it| taken.contains(&it));
            kept.extend(others.into_iter().next());
            Some(kept)
        };
        let places =
            Vec::from_iter((0..count).map(|at| members(at).unwrap_or(vec![number.clone()])));
        let mut all = Vec::new();
        for_each_combination(&Vec::from_iter(places.iter().map(Vec::as_slice)), &mut |data| {
            all.push(data.iter().copied().cloned().collect());
            admit(all.len())
        })?;
        Ok(all)
    }

    /// How many data the definitions give to this action.
    fn data_in_store(&self, name: Name) -> usize {
        let bodies = self.store().visible().flat_map(|(_, definition)| definition.bodies());
        let calls = bodies.flat_map(Expr::descendants).filter_map(Expr::head);
        calls.filter(|it| it.0 == name).map(|it| it.1.len()).max().unwrap_or(0)
    }
}

fn admit(actions: usize) -> Result<(), Limit> {
    let limit = Limit::Fixed { max: MAX_ACTIONS, unit: "actions in the formulas of `agree`" };
    if actions > MAX_ACTIONS { Err(limit) } else { Ok(()) }
}
