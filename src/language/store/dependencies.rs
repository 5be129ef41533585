//! Which definitions a definition uses.

use petgraph::visit::{Bfs, GraphBase, GraphRef, IntoNeighbors};
use rustc_hash::FxHashSet;

use super::{Key, Scope, Store};
use crate::language::syntax::Expr;

/// Leads from each definition to those that it names. It is read as it is searched, so a question
/// about a few definitions costs nothing for the others.
#[derive(Clone, Copy)]
struct Mentions<'a> {
    store: &'a Store,
    is_followed: fn(Key) -> bool,
}

impl GraphBase for Mentions<'_> {
    type NodeId = Key;
    type EdgeId = ();
}

impl GraphRef for Mentions<'_> {}

impl IntoNeighbors for Mentions<'_> {
    type Neighbors = std::vec::IntoIter<Key>;

    fn neighbors(self, key: Key) -> Self::Neighbors {
        let definition = self.store.get(key.scope, key.name).filter(|_| (self.is_followed)(key));
        let bodies = definition.into_iter().flat_map(|(_, definition)| definition.bodies());
        Vec::from_iter(bodies.flat_map(|body| self.store.named_in(key.scope, body))).into_iter()
    }
}

impl Store {
    pub fn named_in(&self, scope: Scope, expr: &Expr) -> Vec<Key> {
        let names = expr.descendants().filter_map(Expr::head);
        names.filter_map(|(name, _)| Some(self.get(scope, name)?.0)).collect()
    }

    /// The roots and what they use, nearest first. It goes on only through what `is_followed`.
    pub fn dependencies(
        &self,
        mut roots: Vec<Key>,
        is_followed: fn(Key) -> bool,
    ) -> impl Iterator<Item = Key> {
        let mut discovered = FxHashSet::default();
        roots.retain(|&root| discovered.insert(root));
        let mut search = Bfs { stack: roots.into(), discovered };
        std::iter::from_fn(move || search.next(Mentions { store: self, is_followed }))
    }
}
