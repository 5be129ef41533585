//! Notes on likely modelling slips, from the actions that the components of a network can do.

use std::collections::{BTreeMap, BTreeSet};

use crate::budget::deeper;
use crate::data::ActionSet;
use crate::engine::Engine;
use crate::lts::Label;
use crate::markup::{Line, Style};
use crate::print;
use crate::process::{FxIndexSet, Gamma, Node, Operation, Term};
use crate::syntax::{Name, Outcome};

/// A component with more states than this is not looked into, and then nothing is said.
const COMPONENT_STATES: usize = 5_000;
const MAX_COMPONENTS: usize = 200;

/// What a part of a network can do if its environment lets it.
#[derive(Default)]
struct Alphabet {
    labels: FxIndexSet<Label>,
    /// The actions that have a partner in another component.
    paired: BTreeSet<Name>,
    /// For an action, one of another component that it has a rule with, each with sample data.
    near_misses: BTreeMap<Name, [Label; 2]>,
    /// The functions under which the components run.
    functions: FxIndexSet<Gamma>,
}

#[derive(Default)]
struct Survey {
    notes: Vec<Line>,
    components: usize,
}

impl Engine {
    /// A limit or an error on the way just ends the notes.
    pub fn slips(&mut self, state: Term) -> Vec<Line> {
        let mut survey = Survey::default();
        if matches!(self.terms.node(state), Node::Apply(..)) {
            let _ = self.alphabet(state, &mut survey);
        }
        let notes = survey.notes.into_iter().take(6);
        notes.map(|note| text![Style::Doubt.of("note: "), note]).collect()
    }

    /// `None` if it is not known in full.
    fn alphabet(&mut self, term: Term, survey: &mut Survey) -> Outcome<Option<Alphabet>> {
        match self.terms.node(term) {
            Node::Merge(gamma, x, y) => {
                let Some(left) = deeper(|| self.alphabet(x, survey))? else { return Ok(None) };
                let Some(right) = deeper(|| self.alphabet(y, survey))? else { return Ok(None) };
                self.joint_alphabet(gamma, left, right).map(Some)
            }
            Node::Apply(id, x) => {
                let Some(mut alphabet) = deeper(|| self.alphabet(x, survey))? else {
                    return Ok(None);
                };
                let operation = self.terms.operation(id).clone();
                if let Operation::Encap(set) | Operation::Hide(set) = &*operation {
                    self.note_absent(set, operation.word(), &alphabet, survey);
                }
                if let Operation::Encap(set) = &*operation {
                    self.note_unpaired(set, &alphabet, survey)?;
                }
                alphabet.labels = alphabet
                    .labels
                    .iter()
                    .filter_map(|&label| operation.image(label, &mut self.actions))
                    .collect();
                Ok(Some(alphabet))
            }
            _ => {
                survey.components += 1;
                if survey.components > MAX_COMPONENTS {
                    return Ok(None);
                }
                let lts = self.explore(term, COMPONENT_STATES)?.lts;
                Ok(lts.is_complete().then(|| Alphabet {
                    labels: lts.labels().into_iter().collect(),
                    ..Alphabet::default()
                }))
            }
        }
    }

    fn joint_alphabet(
        &mut self,
        gamma: Gamma,
        mut left: Alphabet,
        right: Alphabet,
    ) -> Outcome<Alphabet> {
        let (ours, theirs) =
            (Vec::from_iter(left.labels.iter().copied()), Vec::from_iter(right.labels));
        for (i, j, result) in self.communications(gamma, &ours, &theirs)? {
            left.paired.extend([ours[i], theirs[j]].map(|label| self.actions.name(label)));
            left.labels.insert(result);
        }
        let mut samples = |labels: &[Label]| {
            BTreeMap::from_iter(labels.iter().rev().map(|&label| (self.actions.name(label), label)))
        };
        let (our_samples, their_samples) = (samples(&ours), samples(&theirs));
        for (&name, &label) in &our_samples {
            for other in self.partner_names(gamma, label)? {
                if let Some(&partner) = their_samples.get(&other) {
                    left.near_misses.extend([(name, [label, partner]), (other, [partner, label])]);
                }
            }
        }
        left.labels.extend(theirs);
        left.paired.extend(right.paired);
        left.near_misses.extend(right.near_misses);
        left.functions.extend(right.functions.into_iter().chain([gamma]));
        Ok(left)
    }

    pub fn partner_names(&mut self, gamma: Gamma, label: Label) -> Outcome<Vec<Name>> {
        let partners = self.partners(gamma, label)?;
        Ok(partners
            .exact
            .iter()
            .map(|&partner| self.actions.name(partner))
            .chain(partners.names.iter().copied())
            .collect())
    }

    fn note_absent(
        &mut self,
        set: &ActionSet,
        word: &str,
        alphabet: &Alphabet,
        survey: &mut Survey,
    ) {
        let names: BTreeSet<Name> =
            alphabet.labels.iter().map(|&label| self.actions.name(label)).collect();
        // A set that lists data is usually generous on purpose, so only whole names are missed.
        let listed: BTreeSet<Name> = set
            .names
            .iter()
            .copied()
            .chain(set.exact.iter().map(|&label| self.actions.name(label)))
            .collect();
        let absent: Vec<Line> =
            listed.difference(&names).take(8).map(|name| Style::Action.of(name.as_str())).collect();
        if !absent.is_empty() {
            let verb = if absent.len() == 1 {
                ", which never occurs there."
            } else {
                ", which never occur there."
            };
            survey.notes.push(text![
                Style::Code.of(word),
                " names ",
                Line::join(absent, ", "),
                verb
            ]);
        }
    }

    fn note_unpaired(
        &mut self,
        set: &ActionSet,
        alphabet: &Alphabet,
        survey: &mut Survey,
    ) -> Outcome<()> {
        let mut told = alphabet.paired.clone();
        for &label in alphabet.labels.iter().filter(|_| !alphabet.functions.is_empty()) {
            let name = self.actions.name(label);
            if label.is_tau() || !set.covers(label, &mut self.actions) || !told.insert(name) {
                continue;
            }
            let wanted = alphabet
                .functions
                .iter()
                .map(|&gamma| self.partner_names(gamma, label))
                .collect::<Outcome<Vec<_>>>()?
                .concat();
            let reason = match (alphabet.near_misses.get(&name), wanted.first()) {
                (Some(&pair), _) => {
                    told.insert(self.actions.name(pair[1]));
                    let [own, other] =
                        pair.map(|label| Style::Action.of(print::action(self, label)));
                    text!["its data never agree with its partner's, as in ", own, " and ", other]
                }
                (_, Some(partner)) => {
                    text!["no other component does ", Style::Action.of(partner.as_str())]
                }
                _ => text!["no ", Style::Code.of("comm"), " rule names it"],
            };
            survey.notes.push(text![
                Style::Action.of(name.as_str()),
                " is encapsulated but never communicates: ",
                reason,
                "."
            ]);
        }
        Ok(())
    }
}
