//! Immutable values, cheap to copy and to hash.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use crate::base::budget::{Limit, deeper};
use crate::language::syntax::{Name, is_name, quoted};

pub const MAX_VALUE_SIZE: usize = 5_000_000;
pub const MAX_VALUE_DEPTH: usize = 2_000;
const TOO_LARGE: Limit = Limit::Fixed { max: MAX_VALUE_SIZE, unit: "elements in a value" };
const TOO_DEEP: Limit = Limit::Fixed { max: MAX_VALUE_DEPTH, unit: "levels of nesting in a value" };

/// A process term, which only the process layer can look into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ProcessId(pub u32);

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Star,
    Bool(bool),
    Int(i64),
    Compound(Rc<Compound>),
    Process(ProcessId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// With items, a constructor.
    Symbol(Name),
    /// The items are its data. A label without that shape is all name.
    Action(Name),
    Text(Name),
    Tuple,
    Sequence,
    /// Sorted, without repeats.
    Set,
}

impl Kind {
    /// Of a symbol or an action.
    pub fn name(self) -> Option<Name> {
        if let Kind::Symbol(name) | Kind::Action(name) = self { Some(name) } else { None }
    }
}

#[derive(Debug)]
pub struct Compound {
    kind: Kind,
    items: Box<[Value]>,
    hash: u32,
    /// All values inside, however deep; shared ones count each time.
    size: u32,
    depth: u16,
    contents: u8,
}

const ACTION: u8 = 1;
const PROCESS: u8 = 2;

impl PartialEq for Compound {
    fn eq(&self, other: &Compound) -> bool {
        std::ptr::eq(self, other)
            || self.hash == other.hash && self.kind == other.kind && self.items == other.items
    }
}

impl Eq for Compound {}

impl Ord for Compound {
    fn cmp(&self, other: &Compound) -> Ordering {
        self.kind.cmp(&other.kind).then_with(|| self.items.cmp(&other.items))
    }
}

impl PartialOrd for Compound {
    fn partial_cmp(&self, other: &Compound) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Compound {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.hash);
    }
}

impl Value {
    pub fn atom(kind: Kind) -> Value {
        Value::as_it_stands(kind, Vec::new())
    }

    /// From items that are in order, and within the limits.
    pub(super) fn as_it_stands(kind: Kind, items: Vec<Value>) -> Value {
        Value::Compound(Rc::new(Compound::new(kind, items)))
    }

    /// Sorts a set, and spreads an action's only argument if that is a tuple.
    pub fn compound(kind: Kind, mut items: Vec<Value>) -> Result<Value, Limit> {
        match (kind, items.as_slice()) {
            (Kind::Set, _) => {
                items.sort();
                items.dedup();
            }
            (Kind::Action(_), [only]) if only.kind() == Some(Kind::Tuple) => {
                items = only.items().to_vec()
            }
            _ => {}
        }
        let compound = Compound::new(kind, items);
        Value::admit(compound.size as usize)?;
        if usize::from(compound.depth) > MAX_VALUE_DEPTH {
            return Err(TOO_DEEP);
        }
        Ok(Value::Compound(Rc::new(compound)))
    }

    /// Refuses a value of this many elements if that is too many.
    pub fn admit(size: usize) -> Result<(), Limit> {
        if size > MAX_VALUE_SIZE { Err(TOO_LARGE) } else { Ok(()) }
    }

    pub fn kind(&self) -> Option<Kind> {
        if let Value::Compound(compound) = self { Some(compound.kind) } else { None }
    }

    pub fn items(&self) -> &[Value] {
        if let Value::Compound(compound) = self { &compound.items } else { &[] }
    }

    pub fn size(&self) -> usize {
        if let Value::Compound(compound) = self { compound.size as usize } else { 0 }
    }

    /// Those of a set or a sequence; any other value is its own only one.
    pub fn as_items(&self) -> &[Value] {
        if self.is_collection() { self.items() } else { std::slice::from_ref(self) }
    }

    pub fn is_collection(&self) -> bool {
        matches!(self.kind(), Some(Kind::Set | Kind::Sequence))
    }

    fn contents(&self) -> u8 {
        match self {
            Value::Compound(compound) => compound.contents,
            Value::Process(_) => PROCESS,
            _ => 0,
        }
    }

    pub fn holds_action(&self) -> bool {
        self.contents() & ACTION != 0
    }

    pub fn holds_process(&self) -> bool {
        self.contents() & PROCESS != 0
    }

    /// Replaces the outermost parts for which `change` has an answer.
    pub fn map(&self, change: &mut impl FnMut(&Value) -> Option<Value>) -> Result<Value, Limit> {
        match (change(self), self.kind()) {
            (Some(changed), _) => Ok(changed),
            (None, Some(kind)) if !self.items().is_empty() => {
                let items = deeper(|| {
                    self.items().iter().map(|item| item.map(change)).collect::<Result<_, _>>()
                })?;
                Value::compound(kind, items)
            }
            _ => Ok(self.clone()),
        }
    }

    /// Completes "found …".
    pub fn sort(&self) -> &'static str {
        match self {
            Value::Star => "the empty value",
            Value::Bool(_) => "the truth value",
            Value::Int(_) => "the number",
            Value::Process(_) => "the process",
            Value::Compound(compound) => match compound.kind {
                Kind::Symbol(_) => "the symbol",
                Kind::Action(_) => "the action",
                Kind::Text(_) => "the text",
                Kind::Tuple => "the tuple",
                Kind::Sequence => "the sequence",
                Kind::Set => "the set",
            },
        }
    }

    /// As the user would type it. `special` prints the parts that need more knowledge.
    pub fn write(
        &self,
        out: &mut dyn Write,
        special: &dyn Fn(&Value) -> Option<String>,
    ) -> fmt::Result {
        if let Some(text) = special(self) {
            return out.write_str(&text);
        }
        let compound = match self {
            Value::Star => return out.write_str("*"),
            Value::Bool(truth) => return write!(out, "{truth}"),
            Value::Int(number) => return write!(out, "{number}"),
            Value::Process(_) => return out.write_str("…"),
            Value::Compound(compound) => compound,
        };
        let (open, close) = match compound.kind {
            Kind::Action(name) if !is_name(name.as_str()) && name.as_str() != "tau" => {
                return out.write_str(&quoted(&super::actions::spelled(name, self)));
            }
            Kind::Text(text) => return out.write_str(&quoted(text.as_str())),
            Kind::Symbol(name) | Kind::Action(name) => {
                out.write_str(name.as_str())?;
                if compound.items.is_empty() {
                    return Ok(());
                }
                ('(', ')')
            }
            Kind::Tuple => ('(', ')'),
            Kind::Sequence => ('[', ']'),
            Kind::Set => ('{', '}'),
        };
        out.write_char(open)?;
        for (index, item) in compound.items.iter().enumerate() {
            out.write_str(if index > 0 { ", " } else { "" })?;
            deeper(|| item.write(out, special))?;
        }
        out.write_char(close)
    }
}

impl Compound {
    pub(super) fn kind(&self) -> Kind {
        self.kind
    }

    fn new(kind: Kind, items: Vec<Value>) -> Compound {
        let mut contents = if let Kind::Action(_) = kind { ACTION } else { 0 };
        let (mut size, mut depth) = (items.len() as u32, 0);
        for item in &items {
            contents |= item.contents();
            if let Value::Compound(inner) = item {
                size = size.saturating_add(inner.size);
                depth = depth.max(inner.depth);
            }
        }
        let hash = FxBuildHasher.hash_one((kind, &items));
        let hash = (hash ^ hash >> 32) as u32;
        Compound { kind, items: items.into(), hash, size, depth: depth + 1, contents }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, &|_| None)
    }
}
