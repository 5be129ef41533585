//! Earlier forms of calls, for callers that still use them.

use super::evidence::{refute, traces};
use super::{Arena, Relation};
use crate::budget::{Budget, Limit};
use crate::lts::{Edge, Lts, Names, Silent};

pub struct Explanation {
    pub paths: [Vec<Edge>; 2],
}

pub fn explain(relation: Relation, [left, right]: [&Lts; 2], _: bool, _: &mut dyn Names, budget: &Budget) -> Result<Explanation, Limit> {
    let arena = Arena::new(left, right, budget)?;
    let paths = match relation.method().game() {
        Ok(rules) => refute(relation, rules, &arena, |found| found.apart.longest_play(&found.attack))?,
        Err(observed) => traces::surplus(relation, observed, &arena)?.map(|found| found.paths),
    };
    Ok(Explanation { paths: paths.unwrap_or_default() })
}

impl From<bool> for Silent {
    fn from(is_weak: bool) -> Silent {
        if is_weak { Silent::Skipped } else { Silent::Counted }
    }
}
