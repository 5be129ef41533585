//! The loop that runs instructions. It needs nothing of the engine but the terms and the budget.

use smallvec::SmallVec;

use super::instruction::{Extreme, Instruction};
use super::{Frame, MAX_PIECES, Machine, Piece, ProgramId};
use crate::base::budget::{Budget, Limit};
use crate::engine::eval::qualifiers::MAX_COMBINATIONS;
use crate::engine::process::{DELTA, Node, Operator, Term, Terms};
use crate::language::data::{Item, MAX_VALUE_SIZE, Pool, Shape, Word};

const WORK_BETWEEN_CHECKS: u64 = 2_048;
/// Copying so many items is about as much work as a call.
const ITEMS_PER_WORK: usize = 16;

/// Why the loop has ended.
pub enum Pause {
    Returned(Word),
    /// At the instruction that the cursor points to.
    Stuck,
    /// A call has made more frames than the cursor allows.
    Deep,
    Spent(Limit),
}

pub struct Cursor {
    /// The next instruction.
    pub at: usize,
    /// So many frames belong to the runs that wait for this one.
    pub floor: usize,
    pub max_frames: usize,
}

impl Machine {
    /// One flat loop, since a call for each instruction would cost more than most of them do.
    pub(super) fn execute(
        &mut self,
        cursor: &mut Cursor,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Pause {
        use Instruction::*;
        let Machine { code, programs, tables, registers, frames, pushed, outline, memo, .. } = self;
        let code = code.as_mut_slice();
        let mut base = frames.last().map_or(0, |frame| frame.base as usize);
        let mut running = frames.last().map_or(ProgramId(0), |frame| frame.program);
        let mut window = &mut registers[base..];
        let mut at = cursor.at;
        let mut work = self.work;
        let pause = loop {
            macro_rules! get {
                ($register:expr) => {
                    window[usize::from($register)]
                };
            }
            macro_rules! need {
                ($it:expr) => {
                    match $it {
                        Some(it) => it,
                        None => break Pause::Stuck,
                    }
                };
            }
            macro_rules! require {
                ($holds:expr) => {
                    if !$holds {
                        break Pause::Stuck;
                    }
                };
            }
            macro_rules! number {
                ($register:expr) => {
                    need!(get!($register).as_number())
                };
            }
            macro_rules! process {
                ($register:expr) => {
                    need!(get!($register).as_process())
                };
            }
            macro_rules! jump {
                ($holds:expr, $goto:expr) => {
                    if $holds {
                        at = $goto as usize;
                        continue;
                    }
                };
            }
            macro_rules! spend {
                ($work:expr) => {{
                    work += $work as u64;
                    if work >= self.next_check {
                        self.next_check = work + WORK_BETWEEN_CHECKS;
                        if let Err(limit) = budget.check() {
                            break Pause::Spent(limit);
                        }
                    }
                }};
            }
            macro_rules! built {
                ($to:expr, $list:expr) => {{
                    let list = need!($list);
                    get!($to) = list;
                    spend!(list.length() / ITEMS_PER_WORK);
                }};
            }
            macro_rules! sequence {
                ($register:expr) => {{
                    let list = get!($register);
                    require!(list.is(Shape::SEQUENCE) && list.length() > 0);
                    list
                }};
            }
            let values = &mut terms.values;
            match code[at] {
                GiveUp | Evaluate { .. } | Binary { .. } | Relabelling { .. } => {
                    break Pause::Stuck;
                }
                Load { to, word } => get!(to) = word,
                Move { to, from } => get!(to) = get!(from),
                Jump { goto } => jump!(true, goto),
                Call { to, arguments, program: id } => {
                    let program = &mut programs[id.0 as usize];
                    let entry = need!(program.entry);
                    spend!(1);
                    if id != running
                        && let given = &window[arguments.into()..][..program.arity]
                        && let Some(result) = program.memo.repeats_latest(given)
                    {
                        get!(to) = result;
                        jump!(true, at + 1);
                    }
                    if program.memo.is_remembered
                        && let given = &window[arguments.into()..][..program.arity]
                        && let Some(result) = memo.recall(id, &mut program.memo, given, values)
                    {
                        get!(to) = result;
                        jump!(true, at + 1);
                    }
                    let result = (base + usize::from(to)) as u32;
                    base += usize::from(arguments);
                    frames.push(Frame {
                        program: id,
                        base: base as u32,
                        resume: at as u32 + 1,
                        result,
                        scratch: values.mark() as u32,
                        pushed: pushed.len() as u32,
                        work: memo.work_left_of(work),
                    });
                    if registers.len() < base + program.registers {
                        registers.resize(base + program.registers, Word::FALSE);
                    }
                    window = &mut registers[base..];
                    running = id;
                    at = entry as usize;
                    if frames.len() > cursor.max_frames {
                        break Pause::Deep;
                    }
                    continue;
                }
                Return { from } => {
                    let frame = need!(frames.pop());
                    let program = &mut programs[frame.program.0 as usize];
                    let taken = memo.work_left_of(work) - frame.work;
                    if taken >= program.memo.threshold && program.function.is_some() {
                        let call = (&window[..program.arity], get!(from));
                        memo.remember(frame.program, &mut program.memo, call, taken, values);
                    }
                    let result = values.release_but(frame.scratch as usize, get!(from));
                    if frames.len() == cursor.floor {
                        break Pause::Returned(result);
                    }
                    let caller = &frames[frames.len() - 1];
                    if taken > 0 && caller.program != running {
                        program.memo.note_latest(&window[..program.arity], result);
                    }
                    registers[frame.result as usize] = result;
                    running = caller.program;
                    base = caller.base as usize;
                    window = &mut registers[base..];
                    jump!(true, frame.resume);
                }

                Once => {}
                Keep { from, once } => {
                    if !get!(from).is_at_hand() {
                        let item = values.store(get!(from));
                        get!(from) = values.load(item);
                    }
                    code[once as usize] =
                        Recall { to: from, goto: at as u32 + 1, word: get!(from) };
                }
                Recall { to, goto, word } => {
                    get!(to) = word;
                    jump!(true, goto);
                }

                Test { from, when, goto } => {
                    require!(get!(from) == Word::TRUE || get!(from) == Word::FALSE);
                    jump!((get!(from) == Word::TRUE) == when, goto);
                }
                Compare { left, right, orders, goto } => {
                    jump!(orders.has(number!(left).cmp(&number!(right))), goto)
                }
                CompareWith { left, number, orders, goto } => {
                    jump!(orders.has(number!(left).cmp(&number.into())), goto)
                }
                Equal { left, right, when, goto } => {
                    require!(!get!(left).is_special() && !get!(right).is_special());
                    jump!(values.are_same(get!(left), get!(right)) == when, goto);
                }
                EqualTo { left, number, when, goto } => {
                    require!(!get!(left).is_special());
                    jump!((get!(left) == Word::small(number)) == when, goto);
                }
                IsEmpty { from, when, goto } => {
                    let list = get!(from);
                    require!(!list.is_special());
                    jump!((list.is(Shape::SEQUENCE) && list.length() == 0) == when, goto);
                }
                Member { item, collection, when, goto } => {
                    jump!(need!(values.is_member(get!(item), get!(collection))) == when, goto)
                }
                Between { item, low, high, when, goto } => {
                    let range = number!(low)..=number!(high);
                    require!(!values.is_huge(get!(item)));
                    let is_inside = get!(item).as_number().is_some_and(|it| range.contains(&it));
                    jump!(is_inside == when, goto);
                }

                Add { to, left, right } if let Some(x) = get!(left).as_process() => {
                    get!(to) = Word::process(terms.make(Node::Binary(
                        Operator::Choice,
                        x,
                        process!(right),
                    )));
                }
                Add { to, left, right } => {
                    get!(to) = need!(Word::number(number!(left) + number!(right)))
                }
                AddNumber { to, left, number } => {
                    get!(to) = need!(Word::number(number!(left) + i64::from(number)))
                }
                Subtract { to, left, right } => {
                    get!(to) = need!(Word::number(number!(left) - number!(right)))
                }
                Multiply { to, left, right } => {
                    get!(to) =
                        need!(number!(left).checked_mul(number!(right)).and_then(Word::number))
                }
                Divide { to, left, right } => {
                    require!(number!(right) > 0);
                    get!(to) = need!(Word::number(number!(left).div_euclid(number!(right))));
                }
                Remainder { to, left, right } => {
                    require!(number!(right) > 0);
                    get!(to) = need!(Word::number(number!(left).rem_euclid(number!(right))));
                }
                Range { to, left, right } => {
                    built!(to, values.range(number!(left), number!(right)))
                }
                Concatenate { to, left, right } => {
                    built!(to, values.concatenate(get!(left), get!(right)))
                }
                Union { to, left, right } => built!(to, values.union(get!(left), get!(right))),
                Intersect { to, left, right } => {
                    built!(to, values.intersection(get!(left), get!(right)))
                }
                Differ { to, left, right } => {
                    built!(to, values.difference(get!(left), get!(right)))
                }
                RequireNumber { from } => _ = number!(from),
                Absolute { to, from } => get!(to) = need!(Word::number(number!(from).abs())),
                Extreme { to, left, right, extreme } => {
                    get!(to) = need!(Word::number(extreme.of(number!(left), number!(right))))
                }
                ExtremeOf { to, from, extreme } => {
                    get!(to) = need!(extreme.among(get!(from), values));
                }

                Length { to, from } => {
                    require!(get!(from).is_collection());
                    get!(to) = Word::count(get!(from).length());
                }
                First { to, from } => get!(to) = values.item(sequence!(from), 0),
                Last { to, from } => {
                    get!(to) = values.item(sequence!(from), get!(from).length() - 1)
                }
                Front { to, from } => get!(to) = sequence!(from).without(0, 1),
                Rest { to, from } => get!(to) = sequence!(from).without(1, 0),
                Index { to, from, place } => {
                    require!((number!(place) as u64) < sequence!(from).length() as u64);
                    get!(to) = values.item(get!(from), get!(place).as_count());
                }
                Update { to, from, place, item } => {
                    require!((number!(place) as u64) < sequence!(from).length() as u64);
                    let item = values.store(get!(item));
                    built!(to, values.update(get!(from), get!(place).as_count(), item));
                }
                Single { to, from, shape } => {
                    let item = values.store(get!(from));
                    get!(to) = need!(values.single(shape, item));
                }
                Push { from } => pushed.push(values.store(get!(from))),
                Mark { to } => get!(to) = Word::count(pushed.len()),
                List { to, shape, count } => {
                    built!(to, popping(pushed, count as usize, |items| values.list(shape, items)))
                }
                ListSince { to, shape, mark } => {
                    let count = pushed.len() - get!(mark).as_count();
                    built!(to, popping(pushed, count, |items| values.list(shape, items)));
                }
                Named { to, shape, count } => {
                    get!(to) =
                        need!(popping(pushed, count as usize, |data| values.named(shape, data)))
                }
                WithData { to, action, count } => {
                    let (shape, data) = need!(values.unpack(get!(action)));
                    require!(values.is_action(shape) && data.length() == 0);
                    get!(to) =
                        need!(popping(pushed, count as usize, |data| values.named(shape, data)));
                }

                Loop { state, tried } => {
                    require!(get!(state).is_collection());
                    get!(tried) = need!(more_tried(get!(tried), get!(state).length()));
                    get!(state + 2) = Word::count(values.mark());
                }
                Next { state, to, goto } => {
                    let left = get!(state);
                    jump!(left.length() == 0, goto);
                    spend!(1);
                    values.release(get!(state + 2).as_count());
                    get!(to) = values.item(left, 0);
                    get!(state) = left.without(1, 0);
                }
                RangeLoop { state, tried } => {
                    let count = (number!(state + 1) - number!(state)).saturating_add(1).max(0);
                    require!(count <= MAX_VALUE_SIZE as i64);
                    get!(tried) = need!(more_tried(get!(tried), count as usize));
                    get!(state + 2) = Word::count(values.mark());
                }
                NextNumber { state, to, goto } => {
                    let number = number!(state);
                    jump!(number > number!(state + 1), goto);
                    spend!(1);
                    values.release(get!(state + 2).as_count());
                    get!(to) = get!(state);
                    get!(state) = need!(Word::number(number + 1));
                }

                MatchSame { from, other, misfit } => {
                    jump!(!values.are_same(get!(from), get!(other)), misfit)
                }
                MatchNumber { from, number, misfit } => {
                    jump!(get!(from) != Word::small(number), misfit)
                }
                MatchAtLeast { to, from, least, misfit } => {
                    require!(!values.is_huge(get!(from)));
                    jump!(get!(from).as_number().is_none_or(|it| it < least.into()), misfit);
                    get!(to) = need!(Word::number(number!(from) - i64::from(least)));
                }
                MatchAnyNumber { from, misfit } => {
                    require!(!values.is_huge(get!(from)));
                    jump!(get!(from).as_number().is_none(), misfit);
                }
                MatchList { from, shape, length, misfit } => {
                    jump!(!get!(from).is(shape) || get!(from).length() != length as usize, misfit)
                }
                MatchLongSequence { from, least, misfit } => {
                    let list = get!(from);
                    jump!(!list.is(Shape::SEQUENCE) || list.length() < least as usize, misfit);
                }
                MatchNamed { to, from, shape, misfit } => match values.unpack(get!(from)) {
                    Some((found, arguments)) if found == shape => get!(to) = arguments,
                    Some((found, _)) if values.is_action(found) => break Pause::Stuck,
                    _ => jump!(true, misfit),
                },
                Item { to, from, place } => get!(to) = values.item(get!(from), place as usize),
                ItemFromEnd { to, from, place } => {
                    get!(to) = values.item(get!(from), get!(from).length() - 1 - place as usize)
                }
                Without { to, from, front, back } => {
                    get!(to) = get!(from).without(front as usize, back as usize)
                }
                Switch { table } => {
                    let arity = programs[running.0 as usize].arity;
                    require!(!window[..arity].iter().any(|argument| argument.is_special()));
                    let items: Option<SmallVec<[self::Item; 8]>> =
                        window[..arity].iter().map(|&argument| values.find(argument)).collect();
                    if let Some(&goto) =
                        items.and_then(|it| tables.switches[table as usize].get(&*it))
                    {
                        jump!(true, goto);
                    }
                }

                ToProcess { to, from } => {
                    let action = || tables.actions.get(&get!(from).as_stored()?).copied();
                    get!(to) = Word::process(need!(get!(from).as_process().or_else(action)));
                }
                PushProcess { from } => pushed.push(process!(from).0),
                Instance { to, count, head, site } => {
                    let call =
                        popping(pushed, count.into(), |it| terms.instance(head, it, Some(site)));
                    get!(to) = Word::process(call);
                }
                Sequence { to, count } => {
                    get!(to) =
                        Word::process(popping(pushed, count as usize, |it| sequence(it, terms)))
                }
                Omega { to, from } => {
                    get!(to) =
                        Word::process(terms.make(Node::Unary(Operator::Omega, process!(from))))
                }
                Join { to, mark, binder } => {
                    let count = pushed.len() - get!(mark).as_count();
                    require!(count <= MAX_VALUE_SIZE);
                    let parts = pushed.drain(pushed.len() - count..).map(Term);
                    get!(to) = Word::process(need!(terms.joined(binder, parts)));
                }
                Relabel { to, relabelling, body } => {
                    let relabelling = terms.relabel_id_at(get!(relabelling).as_count() as u32);
                    get!(to) = Word::process(
                        terms.make(Node::Unary(Operator::Relabel(relabelling), process!(body))),
                    );
                }

                Summand { from } => outline.push(Piece::Other(process!(from))),
                SequenceSummand { count } => {
                    outline.push(popping(pushed, count as usize, |parts| {
                        match terms.node(Term(parts[0])) {
                            Node::Act(label) => Piece::Prefix(label, sequence(&parts[1..], terms)),
                            _ => Piece::Other(sequence(parts, terms)),
                        }
                    }));
                }
                NoSummand => outline.push(Piece::Delta),
                Choice => outline.push(Piece::Choice),
                ChoiceAfterFirst { has_summand } => {
                    require!(outline.len() <= 2 * MAX_PIECES);
                    if std::mem::replace(&mut get!(has_summand), Word::TRUE) == Word::TRUE {
                        outline.push(Piece::Choice);
                    }
                }

                RequirePlain { from } => require!(!get!(from).is_special()),
                PushState { from } => {
                    require!(!get!(from).is_special());
                    pushed.push(values.store(get!(from)));
                }
                PushLabel { from } => {
                    let action = get!(from).as_stored().and_then(|item| tables.actions.get(&item));
                    let Node::Act(label) = terms.node(*need!(action)) else { break Pause::Stuck };
                    pushed.push(label.0);
                }
            }
            at += 1;
        };
        cursor.at = at;
        self.work = work;
        pause
    }
}

/// Uses the last `count` items, and takes them away.
#[inline]
fn popping<T>(pushed: &mut Vec<Item>, count: usize, make: impl FnOnce(&mut [Item]) -> T) -> T {
    let start = pushed.len() - count;
    let made = make(&mut pushed[start..]);
    pushed.truncate(start);
    made
}

#[inline]
fn sequence(parts: &[u32], terms: &mut Terms) -> Term {
    let parts = parts.iter().rev().map(|&part| Term(part));
    parts.reduce(|then, first| terms.seq(first, then)).unwrap_or(DELTA)
}

#[inline]
fn more_tried(tried: Word, more: usize) -> Option<Word> {
    Some(tried.as_count() + more).filter(|&all| all <= MAX_COMBINATIONS).map(Word::count)
}

impl Extreme {
    #[inline]
    fn of(self, one: i64, other: i64) -> i64 {
        if self == Extreme::Least { one.min(other) } else { one.max(other) }
    }

    /// Of a number, or of the numbers in a collection.
    fn among(self, word: Word, values: &Pool) -> Option<Word> {
        if !word.is_collection() {
            return word.as_number().map(|_| word);
        }
        let mut numbers = values.items(word).iter().map(|&item| values.load(item).as_number());
        let first = numbers.next()??;
        Word::number(numbers.try_fold(first, |best, number| Some(self.of(best, number?)))?)
    }
}
