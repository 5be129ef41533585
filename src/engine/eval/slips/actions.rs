//! Uses of an action that disagree on its data, with each other or with those of its partner.
//!
//! One action may well carry values of two sets, as a channel carries frames and acknowledgements.

use std::cell::LazyCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sorts::Sort;
use super::{Site, Slip, site};
use crate::base::markup::counted;
use crate::language::store::{FxIndexMap, Key, Rules, Store, port_parts};
use crate::language::syntax::{Diagnostic, Expr, ExprKind, Name, Span};

/// An action that is used in more ways than this takes anything.
const MAX_WAYS: usize = 16;

/// A place where an action is done, or all places that have the same data.
#[derive(Clone)]
struct Use {
    owner: Option<Key>,
    span: Span,
    /// `None` if it is not known how many there are.
    data: Option<Vec<Sort>>,
    /// No value has come to its lone argument yet.
    is_blank: bool,
    /// Whether the data come from no parameter and no function.
    is_fixed: bool,
    places: usize,
}

#[derive(Default)]
pub struct Actions {
    uses: FxIndexMap<Name, FxIndexMap<Site, Use>>,
    /// Those that a set names, as that of an `encap` does.
    pub listed: FxHashSet<Name>,
    /// Whether an action may be done under a name or with data that are not written down.
    pub has_unseen: bool,
}

impl Use {
    fn count(&self) -> Option<usize> {
        self.data.as_ref().map(Vec::len)
    }

    /// The places at which the two surely have different data, if they have equally many.
    fn differences(&self, other: &Use) -> Option<Vec<usize>> {
        let (ours, theirs) = self.data.as_ref().zip(other.data.as_ref())?;
        let differs = |&at: &usize| ours[at].excludes(&theirs[at]);
        (ours.len() == theirs.len()).then(|| (0..ours.len()).filter(differs).collect())
    }

    fn may_meet(&self, other: &Use) -> bool {
        self.data.is_none()
            || other.data.is_none()
            || self.differences(other).is_some_and(|it| it.is_empty())
    }

    fn is_swap_of(&self, other: &Use) -> bool {
        match (self.differences(other).as_deref(), &self.data, &other.data) {
            (Some(&[i, j]), Some(ours), Some(theirs)) => {
                // `fly(p, d) . fly(d, p)` goes there and back.
                let [start, end] = [&self.span, &other.span].map(|it| it.range().start);
                let is_one_run = Rc::ptr_eq(&self.span.source, &other.span.source)
                    && !self.span.source.text[start.min(end)..start.max(end)]
                        .contains(['+', '=', '|', '\n']);
                ours[i] == theirs[j] && ours[j] == theirs[i] && !is_one_run
            }
            _ => false,
        }
    }

    /// Whether its data are one symbol.
    fn is_signal(&self) -> bool {
        matches!(self.data.as_deref(), Some([Sort::Of(_) | Sort::Neutral]))
    }

    fn other_count(&self, name: Name, usual: &Use) -> Option<Slip> {
        let (here, there) = (counted(self.count()?, "argument"), usual.count()?);
        let message = format!("the action `{name}` has {here} here, and {there} elsewhere");
        let (owner, slip) = self.slip(message, usual, &format!("with {there}"));
        Some((owner, slip.note("with another number of data, it is another action")))
    }

    /// With the place of the other, unless that is in a module.
    fn slip(&self, message: String, other: &Use, label: &str) -> Slip {
        let slip = Diagnostic::new(message).at(&self.span);
        (
            self.owner,
            if other.span.source.module.is_none() { slip.label(&other.span, label) } else { slip },
        )
    }
}

impl Actions {
    /// `is_symbol` tells that its first argument is a name, and no variable.
    pub fn add(
        &mut self,
        owner: Option<Key>,
        action: &Expr,
        sorts: Vec<Sort>,
        is_symbol: bool,
        is_fixed: bool,
    ) {
        let Some((name, arguments)) = action.head() else { return };
        // A lone argument may be a tuple, which is spread, or `*`, which goes for any.
        let is_blank = sorts == [Sort::Neutral] && !is_symbol;
        let data = match (&sorts[..], arguments) {
            (_, [Expr { kind: ExprKind::Star, .. }]) => return,
            ([Sort::Parts(None, parts)], _) => Some(parts.to_vec()),
            ([Sort::Any], _) => None,
            _ if is_blank => None,
            _ => Some(sorts),
        };
        let new = Use {
            owner,
            span: action.span.clone(),
            data: data.clone(),
            is_blank,
            is_fixed,
            places: 1,
        };
        let known =
            self.uses.entry(name).or_default().entry(site(&action.span)).or_insert(new.clone());
        if known.is_blank {
            return *known = new;
        } else if is_blank {
            return;
        }
        let both = known.data.take().zip(data).filter(|(old, new)| old.len() == new.len());
        known.data = both.map(|(old, new)| old.iter().zip(&new).map(|(x, y)| x.or(y)).collect());
    }

    /// Whether some action is written with values of the one set and of the other in one place.
    pub fn carry_both(&self, sets: [Key; 2]) -> bool {
        self.uses.values().any(|uses| {
            let places = |set: Key| {
                let data = uses.values().filter(|it| it.is_fixed).flat_map(|it| &it.data);
                let places = data.flat_map(|data| {
                    (0..data.len()).filter(move |&at| data[at].sets().contains(&set))
                });
                FxHashSet::from_iter(places)
            };
            !places(sets[0]).is_disjoint(&places(sets[1]))
        })
    }

    pub fn slips(&self, store: &Store, is_partial: bool) -> Vec<Slip> {
        let ways = FxIndexMap::from_iter(self.uses.iter().map(|(&name, uses)| (name, ways(uses))));
        let varied = Vec::from_iter(ways.iter().filter(|it| it.1.len() > 1).take(MAX_WAYS));
        let uses_of =
            |names: &[Name]| Vec::from_iter(names.iter().filter_map(|it| ways.get(it)).flatten());
        // Mostly all is well, and the rules need not be gone through.
        let channels = LazyCell::new(|| Channels::of(store));
        let (mut slips, mut told) = (Vec::new(), FxHashSet::default());
        for (&name, own) in &ways {
            let port = port_partner(store, name);
            let mut partners = store.rules().partners(None, name).to_vec();
            if own.len() > 1 {
                partners = channels.partners.get(&name).cloned().unwrap_or_default();
            }
            partners.extend(port);
            if is_partial && !partners.is_empty() {
                continue;
            }
            let theirs = uses_of(&partners);
            let is_passed_on = |uses: [&Use; 2]| {
                varied
                    .iter()
                    .any(|(other, all)| **other != name && takes(&Vec::from_iter(*all), uses))
            };
            // A channel may carry two kinds of message, if its partner takes both.
            let is_channel_for = |uses: [&Use; 2]| match theirs.is_empty() {
                _ if self.has_unseen && !partners.is_empty() => true,
                true => {
                    !partners.is_empty()
                        && (uses.iter().any(|it| it.is_signal()) || is_passed_on(uses))
                }
                false => takes(&theirs, uses),
            };
            let is_met = |own: &Use| theirs.iter().any(|it| it.may_meet(own));
            let mut pairs =
                (1..own.len()).flat_map(|odd| (0..odd).map(move |usual| [&own[usual], &own[odd]]));
            let disagreement = pairs.find_map(|[mut usual, mut odd]| {
                if is_met(odd) && !is_met(usual) && usual.span.source.module.is_none() {
                    std::mem::swap(&mut usual, &mut odd);
                }
                if odd.count()? != usual.count()? && !is_channel_for([usual, odd]) {
                    return odd.other_count(name, usual);
                }
                let message = format!("the data of the action `{name}` are in another order here");
                (partners.is_empty() && odd.is_swap_of(usual))
                    .then(|| odd.slip(message, usual, "than here"))
            });
            let lonely = || {
                // A partner may never send one of the signals that are listened for.
                let is_odd =
                    |it: &&Use| !is_met(it) && (it.count() > Some(1) || !own.iter().any(is_met));
                let (odd, partner) = own.iter().find(is_odd).zip(theirs.first())?;
                let is_sure = !self.has_unseen
                    && self.listed.contains(&name)
                    && !partners.iter().any(|it| told.contains(it))
                    && channels.needs_equal_data(name, &partners);
                let message =
                    format!("this `{name}` can never communicate, since no partner has such data");
                is_sure.then(|| odd.slip(message, partner, "a partner"))
            };
            if let Some(slip) = disagreement.or_else(lonely) {
                told.insert(name);
                slips.push(slip);
            }
        }
        slips
    }
}

/// Whether some of the others has as many data as each of these.
fn takes(others: &[&Use], uses: [&Use; 2]) -> bool {
    uses.iter().all(|own| others.iter().any(|it| it.count().is_none() || it.count() == own.count()))
}

/// The uses with different data: those of modules first, those of the question last, and else the most usual first.
fn ways(uses: &FxIndexMap<Site, Use>) -> Vec<Use> {
    let mut ways: Vec<Use> = Vec::new();
    for next in uses.values() {
        match ways.iter().position(|it| it.data == next.data) {
            Some(at) => ways[at].places += 1,
            None if ways.len() == MAX_WAYS => return vec![Use { data: None, ..next.clone() }],
            None => ways.push(next.clone()),
        }
    }
    ways.sort_by_key(|it| {
        (it.span.source.module.is_none(), it.owner.is_none(), std::cmp::Reverse(it.places))
    });
    ways
}

fn port_partner(store: &Store, name: Name) -> Option<Name> {
    let (kind, port) =
        port_parts(name).filter(|it| it.0 != 'c' && store.get(None, name).is_none())?;
    Some(Name::new(&format!("{}_{port}", if kind == 's' { 'r' } else { 's' })))
}

/// What the rules of all communication functions say of each action.
#[derive(Default)]
struct Channels {
    partners: FxHashMap<Name, Vec<Name>>,
    /// Those with a rule that looks at their data.
    with_patterns: FxHashSet<Name>,
    results: FxHashSet<Name>,
    has_enumerated: bool,
}

impl Channels {
    fn of(store: &Store) -> Channels {
        let has_enumerated = !store.rules().enumerated().is_empty();
        let mut channels = Channels { has_enumerated, ..Channels::default() };
        let mut seen = FxHashSet::default();
        for rule in store.rules().all() {
            let [one, other] = rule.operands.each_ref().map(Rules::name_of);
            let has_patterns = rule.operands.iter().any(|it| it.as_name().is_none());
            for (own, partner) in
                [(one, other), (other, one)].into_iter().filter(|&it| seen.insert(it))
            {
                channels.partners.entry(own).or_default().push(partner);
            }
            channels.with_patterns.extend([one, other].into_iter().filter(|_| has_patterns));
            channels.results.insert(Rules::name_of(&rule.result));
        }
        channels
    }

    /// Whether the action communicates only with the same data, and only with what a process does itself.
    fn needs_equal_data(&self, name: Name, partners: &[Name]) -> bool {
        !self.has_enumerated
            && !self.with_patterns.contains(&name)
            && !partners.iter().any(|it| self.results.contains(it))
    }
}
