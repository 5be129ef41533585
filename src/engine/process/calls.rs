//! Calls of processes, as a name and packed arguments.

use std::ops::Range;
use std::rc::Rc;

use super::{FxIndexSet, Node, Term, Terms};
use crate::language::data::{Anchored, Item, Pool, Value};
use crate::language::store::{FxIndexMap, Key};
use crate::language::syntax::{Source, Span};

const TERM: usize = 0;
const SITE: usize = 1;
const NOWHERE: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct CallId(u32);

/// Of a process or a function.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Call {
    pub key: Key,
    pub arguments: Vec<Value>,
}

/// A name with a number of arguments. They are numbered from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Head(pub u32);

/// A place where a call is written.
#[derive(Debug, Clone, Copy)]
pub struct Site(u32);

#[derive(Clone, Default)]
pub struct Calls {
    /// A head and the arguments, after the call's term and the site where it was last evaluated.
    table: Anchored<2>,
    heads: FxIndexSet<(Key, usize)>,
    /// The span keeps its source, and so its address.
    sites: FxIndexMap<(*const Source, Range<usize>), Span>,
}

impl Terms {
    pub fn head(&mut self, key: Key, arity: usize) -> Head {
        Head(self.calls.heads.insert_full((key, arity)).0 as u32)
    }

    pub fn site(&mut self, span: &Span) -> Site {
        let entry = self.calls.sites.entry((Rc::as_ptr(&span.source), span.range()));
        let site = Site(entry.index() as u32);
        entry.or_insert_with(|| span.clone());
        site
    }

    pub fn calling(&mut self, key: Key, arguments: Vec<Value>) -> Term {
        self.calling_at(key, &arguments, None)
    }

    pub fn calling_at(&mut self, key: Key, arguments: &[Value], site: Option<Site>) -> Term {
        let head = self.head(key, arguments.len());
        let items = Vec::from_iter(arguments.iter().map(|argument| self.values.import(argument)));
        self.instance(head, &items, site)
    }

    /// The call with these arguments, which are as many as the head says.
    #[inline]
    pub fn instance(&mut self, Head(head): Head, arguments: &[Item], site: Option<Site>) -> Term {
        let table = &mut self.calls.table;
        let notes = [self.nodes.len() as u32, site.map_or(NOWHERE, |site| site.0)];
        let (place, is_new) = table.intern(Pool::anchor(arguments), notes, [head], arguments);
        if is_new {
            return self.push(Node::Call(CallId(place)));
        } else if let Some(Site(site)) = site {
            table.records.set_note(place, SITE, site);
        }
        Term(table.records.note(place, TERM))
    }

    pub(super) fn term_of(&self, call: CallId) -> Term {
        Term(self.calls.table.records.note(call.0, TERM))
    }

    #[inline]
    pub fn head_of(&self, call: CallId) -> Head {
        Head(self.calls.table.records.row(call.0)[0])
    }

    pub fn key_of(&self, call: CallId) -> Key {
        self.calls.heads[self.head_of(call).0 as usize].0
    }

    #[inline]
    pub fn arguments_of(&self, call: CallId) -> &[Item] {
        let row = self.calls.table.records.row(call.0);
        &row[1..][..self.calls.heads[row[0] as usize].1]
    }

    /// Where this term was last evaluated, if it is a call.
    pub fn site_of(&self, term: Term) -> Option<&Span> {
        let Node::Call(call) = self.node(term) else { return None };
        let site = self.calls.table.records.note(call.0, SITE);
        self.calls.sites.get_index(site as usize).map(|(_, span)| span)
    }

    /// Unpacks the arguments.
    pub fn call(&self, call: CallId) -> Rc<Call> {
        let arguments = self.arguments_of(call).iter().map(|&item| self.values.export(item));
        Rc::new(Call { key: self.key_of(call), arguments: arguments.collect() })
    }
}
