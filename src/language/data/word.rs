//! Values as compiled code holds them: in one machine word.

use super::ProcessId;

/// A value in a [`super::Pool`]. Two values are equal exactly if their items are.
///
/// An odd item is a number of 31 bits. An even one is the place of a record, above a bit that is
/// set unless the record is a plain atom: a truth value, `*`, a symbol or a text.
pub type Item = u32;

/// What kind of value a record holds. The symbols, actions and texts have one shape for each name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape(pub(super) u32);

impl Shape {
    pub const SEQUENCE: Shape = Shape(0);
    pub const SET: Shape = Shape(1);
    pub const TUPLE: Shape = Shape(2);
    pub(super) const STAR: Shape = Shape(3);
    pub(super) const TRUTH: Shape = Shape(4);
    pub(super) const NUMBER: Shape = Shape(5);
    pub(super) const PROCESS: Shape = Shape(6);
    pub(super) const FIRST_NAMED: u32 = 7;
}

/// A number of 63 bits, a process, a stored item, or a *list*: a sequence, set or tuple as a run of
/// items, so that taking a part of one copies nothing. The run is in the pool's records or its scratch.
///
/// From the lowest bit of all but a number: 0, two for the form, two for a list's shape, three
/// flags, 24 for its length, and 32 for its start or for the item or the process.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Word(u64);

const FORM: u64 = 0b111;
const STORED: u64 = 0b000;
const PROCESS: u64 = 0b010;
const LIST: u64 = 0b100;
const IN_SCRATCH: u64 = 0b110;
const SHAPE_SHIFT: u32 = 3;
const LENGTH_SHIFT: u32 = 8;

/// The value may hold others than numbers and plain atoms.
pub(super) const NESTED: u32 = 1 << 5;
/// The value may be or hold an action or a process, which compare in ways of their own.
pub(super) const SPECIAL: u32 = 1 << 6;
/// The list is all of its record.
pub(super) const WHOLE: u32 = 1 << 7;

pub(super) const FALSE: Item = 0;
pub(super) const TRUE: Item = 5 << 2;

impl Word {
    pub const FALSE: Word = Word::stored(FALSE, 0);
    pub const TRUE: Word = Word::stored(TRUE, 0);

    #[inline]
    pub fn number(number: i64) -> Option<Word> {
        number.checked_mul(2).map(|twice| Word(twice as u64 | 1))
    }

    #[inline]
    pub const fn small(number: i32) -> Word {
        Word(((number as i64) << 1 | 1) as u64)
    }

    #[inline]
    pub fn count(count: usize) -> Word {
        Word((count as u64) << 1 | 1)
    }

    #[inline]
    pub fn process(ProcessId(term): ProcessId) -> Word {
        Word(u64::from(term) << 32 | PROCESS | u64::from(SPECIAL))
    }

    #[inline]
    pub(super) const fn stored(item: Item, flags: u32) -> Word {
        Word((item as u64) << 32 | STORED | flags as u64)
    }

    #[inline]
    pub(super) fn list(shape: Shape, start: usize, length: usize, flags: u32) -> Word {
        let low = shape.0 << SHAPE_SHIFT | flags | (length as u32) << LENGTH_SHIFT;
        Word((start as u64) << 32 | u64::from(low) | LIST)
    }

    #[inline]
    pub(super) fn in_scratch(self) -> Word {
        Word(self.0 | IN_SCRATCH)
    }

    #[inline]
    pub fn as_number(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(self.0 as i64 >> 1)
    }

    /// The inverse of [`Word::count`].
    #[inline]
    pub fn as_count(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn as_process(self) -> Option<ProcessId> {
        (self.0 & FORM == PROCESS).then_some(ProcessId((self.0 >> 32) as u32))
    }

    #[inline]
    pub fn as_stored(self) -> Option<Item> {
        (self.0 & FORM == STORED).then_some((self.0 >> 32) as u32)
    }

    #[inline]
    pub fn is_list(self) -> bool {
        self.0 & 0b101 == LIST
    }

    #[inline]
    pub fn is(self, shape: Shape) -> bool {
        self.0 & 0b11101 == LIST | u64::from(shape.0) << SHAPE_SHIFT
    }

    #[inline]
    pub fn is_collection(self) -> bool {
        self.0 & 0b10101 == LIST
    }

    #[inline]
    pub fn is_special(self) -> bool {
        self.0 & u64::from(SPECIAL | 1) == u64::from(SPECIAL)
    }

    /// Whether the pool can give its item without a search.
    #[inline]
    pub fn is_at_hand(self) -> bool {
        !self.is_list() || self.flags() & WHOLE != 0
    }

    #[inline]
    pub fn is_in_scratch(self) -> bool {
        self.0 & FORM == IN_SCRATCH
    }

    #[inline]
    pub(super) fn flags(self) -> u32 {
        self.0 as u32 & (NESTED | SPECIAL | WHOLE)
    }

    /// Of a list.
    #[inline]
    pub(super) fn shape(self) -> Shape {
        Shape(self.0 as u32 >> SHAPE_SHIFT & 0b11)
    }

    /// Of a list.
    #[inline]
    pub(super) fn start(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// Of a list.
    #[inline]
    pub fn length(self) -> usize {
        (self.0 as u32 >> LENGTH_SHIFT) as usize
    }

    /// A list without so many items at its front and its back, which it must have.
    #[inline]
    pub fn without(self, front: usize, back: usize) -> Word {
        let moved = (self.0 & !u64::from(WHOLE)) + ((front as u64) << 32);
        Word(moved - (((front + back) as u64) << LENGTH_SHIFT))
    }
}
