//! From values to items and back.

use rustc_hash::FxHashMap;

use super::{Pool, halves, small_item};
use crate::base::budget::deeper;
use crate::language::data::word::{FALSE, TRUE};
use crate::language::data::{Item, Kind, ProcessId, Shape, Value, Word};

/// A value with more elements than this is not converted again each time that it is passed on.
const LARGE: usize = 48;
/// So many elements are remembered, besides twice those of the longest list.
const REMEMBERED_ELEMENTS: usize = 200_000;

/// The large values that were converted lately.
#[derive(Clone, Default)]
pub struct Large {
    items: FxHashMap<Value, Item>,
    values: FxHashMap<Item, Value>,
    elements: usize,
    longest: usize,
}

impl Large {
    fn remember(&mut self, item: Item, value: &Value) {
        self.longest = self.longest.max(value.items().len());
        if self.elements > REMEMBERED_ELEMENTS + 2 * self.longest {
            *self = Large { longest: self.longest, ..Large::default() };
        }
        self.elements += value.items().len();
        self.items.insert(value.clone(), item);
        self.values.insert(item, value.clone());
    }
}

impl Pool {
    pub fn import(&mut self, value: &Value) -> Item {
        let kind = match *value {
            Value::Star => return self.record(Shape::STAR, &[]),
            Value::Bool(truth) => return if truth { TRUE } else { FALSE },
            Value::Int(number) => {
                return small_item(number)
                    .unwrap_or_else(|| self.record(Shape::NUMBER, &halves(number)));
            }
            Value::Process(ProcessId(term)) => return self.record(Shape::PROCESS, &[term]),
            Value::Compound(ref compound) => compound.kind(),
        };
        let is_large = value.size() > LARGE;
        if is_large && let Some(&item) = self.large.get_mut().items.get(value) {
            return item;
        }
        let items: smallvec::SmallVec<[Item; 16]> =
            deeper(|| value.items().iter().map(|item| self.import(item)).collect());
        let shape = self.shape(kind);
        let item = self.record(shape, &items);
        if is_large {
            self.large.get_mut().remember(item, value);
        }
        item
    }

    pub fn word_of(&mut self, value: &Value) -> Word {
        if let Value::Process(term) = value {
            return Word::process(*term);
        }
        if let Value::Int(number) = value
            && let Some(word) = Word::number(*number)
        {
            return word;
        }
        let item = self.import(value);
        self.load(item)
    }

    pub fn export(&self, item: Item) -> Value {
        if let Some(number) = self.number(item) {
            return Value::Int(number);
        }
        let (shape, items) = self.parts(item);
        let kind = match self.kind(shape) {
            Some(kind) => kind,
            None if shape == Shape::STAR => return Value::Star,
            None if shape == Shape::TRUTH => return Value::Bool(item == TRUE),
            None => return Value::Process(ProcessId(items[0])),
        };
        if self.records.note(item >> 2, 0) as usize <= LARGE {
            return self.compound(kind, items);
        }
        if let Some(value) = self.large.borrow().values.get(&item) {
            return value.clone();
        }
        let value = self.compound(kind, items);
        self.large.borrow_mut().remember(item, &value);
        value
    }

    pub fn value_of(&self, word: Word) -> Value {
        if let Some(number) = word.as_number() {
            return Value::Int(number);
        }
        if let Some(term) = word.as_process() {
            return Value::Process(term);
        }
        match word.is_at_hand().then(|| self.find(word)).flatten() {
            Some(item) => self.export(item),
            None => self.compound(self.kind(word.shape()).unwrap_or(Kind::Tuple), self.items(word)),
        }
    }

    fn compound(&self, kind: Kind, items: &[Item]) -> Value {
        Value::as_it_stands(kind, deeper(|| items.iter().map(|&item| self.export(item)).collect()))
    }
}
