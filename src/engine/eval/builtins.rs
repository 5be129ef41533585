//! The built-in functions. A user's name hides any of them.

use super::SystemQuestion;
use crate::engine::process::{Node, Operator, RelabelKind};
use crate::engine::{Env, Evaluator, Vocabulary};
use crate::language::data::{Kind, Value, arithmetic};
use crate::language::syntax::{Diagnostic, Expr, INDEX, Infix, Name, Outcome};
use crate::systems::equivalence::Property;
use crate::systems::net::NetProperty;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    Len,
    First,
    Last,
    Front,
    Rest,
    Index,
    Update,
    Min,
    Max,
    Abs,
    Nat,
    Seq,
    Relabel(RelabelKind),
    Minimize,
    Determinize,
    After,
    Graph,
    Import,
    Execute,
    Procedure,
    Machine,
    At,
    Here,
    Has(Property),
    Net(NetProperty),
    Regular,
    HasTrace,
    Accepts,
    States,
    Transitions,
    Actions,
}

pub struct Row {
    pub name: &'static str,
    pub builtin: Builtin,
    /// With `…` or `[` where the number of arguments varies.
    pub usage: &'static str,
    pub summary: &'static str,
}

const fn row(
    name: &'static str,
    builtin: Builtin,
    usage: &'static str,
    summary: &'static str,
) -> Row {
    Row { name, builtin, usage, summary }
}

use Builtin::*;

pub const INFINITE: &str = "is infinite, so it cannot be listed";

#[rustfmt::skip]
pub const BUILTINS: &[Row] = &[
    row("len", Len, "len(s)", "the number of items in a sequence or set"),
    row("first", First, "first(s)", "the first item of a sequence"),
    row("last", Last, "last(s)", "the last item of a sequence"),
    row("front", Front, "front(s)", "a sequence without its last item"),
    row("rest", Rest, "rest(s)", "a sequence without its first item"),
    row(INDEX, Index, "s[i]", "the item at position i of s; the first position is 0"),
    row("update", Update, "update(s, i, x)", "the sequence s, with its item at position i replaced by x"),
    row("min", Min, "min(x, …)", "the smallest of several numbers, or in a set or sequence"),
    row("max", Max, "max(x, …)", "the largest of several numbers, or in a set or sequence"),
    row("abs", Abs, "abs(x)", "a number without its sign"),
    row("Nat", Nat, "Nat", "all numbers from 0 up; write it as in `for n in Nat`"),
    row("Seq", Seq, "Seq(D)", "all sequences over D; write it as in `for q in Seq(D)`"),
    row("encap", Relabel(RelabelKind::Encap), "encap(H, p)", "p with the actions in H blocked"),
    row("∂", Relabel(RelabelKind::Encap), "∂(H, p)", "the book's way to write `encap`; also `∂_H(p)`"),
    row("hide", Relabel(RelabelKind::Hide), "hide(I, p)", "p with the actions in I made silent"),
    row("τ", Relabel(RelabelKind::Hide), "τ(I, p)", "the book's way to write `hide`; also `τ_I(p)`"),
    row("rename", Relabel(RelabelKind::Rename), "rename({a -> b}, p)", "p with a renamed to b; a(1) then becomes b(1)"),
    row("minimize", Minimize, "minimize(p, RELATION)", "the smallest system equivalent to p under that relation; for traces, the smallest deterministic one"),
    row("determinize", Determinize, "determinize(p)", "a deterministic system with the traces and language of p"),
    row("after", After, "after(p, trace)", "the state after a trace such as [a, b]; it must be unique"),
    row("graph", Graph, "graph(p)", "p as built by the constructions in the book's chapter 4"),
    row("import", Import, "import(\"FILE\"[, READING][, Terminate])", "the system in an .aut, .pnml or .pas file; READING is cadp, mcrl2 or final, and the last argument is the action that means termination"),
    row("execute", Execute, "execute(Program, maxint)", "the program, run on a machine with integers up to maxint"),
    row("procedure", Procedure, "procedure(Program, name)", "one procedure, in which every test may go either way"),
    row("machine", Machine, "machine(Program, maxint, bar)", "the machine without the program; it offers the action bar(x) for each statement x that it can run"),
    row("at", At, "at(System, state)", "an lts or other whole system, started in the given state"),
    row("here", Here, "here", "the current state of the walk"),
    row("deterministic", Has(Property::Deterministic), "deterministic(p)", "each trace of p leads to only one state"),
    row("determinate", Has(Property::Determinate), "determinate(p)", "all states after the same trace are branching bisimilar"),
    row("finite", Has(Property::Finite), "finite(p)", "p has finitely many states and traces"),
    row("regular", Regular, "regular(p)", "p has finitely many states"),
    row("deadlock_free", Has(Property::DeadlockFree), "deadlock_free(p)", "every state of p can take a step or has terminated"),
    row("divergence_free", Has(Property::DivergenceFree), "divergence_free(p)", "no state of p can take silent steps for ever"),
    row("bounded", Net(NetProperty::Bounded), "bounded(N)", "the net N has finitely many reachable markings"),
    row("safe", Net(NetProperty::Safe), "safe(N)", "no place of the net ever holds two tokens"),
    row("live", Net(NetProperty::Live), "live(N)", "from every reachable marking, every transition can fire again"),
    row("has_trace", HasTrace, "has_trace(p, trace)", "p can do these visible actions in order"),
    row("accepts", Accepts, "accepts(p, trace)", "p can do these visible actions and then terminate"),
    row("states", States, "states(p)", "the number of reachable states"),
    row("transitions", Transitions, "transitions(p)", "the number of reachable transitions"),
    row("actions", Actions, "actions(p)", "the set of visible actions that can occur"),
];

impl Builtin {
    /// `encap`, `hide` or `rename`, if it is one of them.
    pub fn relabelling(self) -> Option<RelabelKind> {
        if let Relabel(kind) = self { Some(kind) } else { None }
    }

    pub fn arity(self) -> std::ops::RangeInclusive<usize> {
        match self {
            Nat | Here => 0..=0,
            Min | Max => 1..=usize::MAX,
            Import => 1..=3,
            Relabel(_) | Minimize | After | Execute | Procedure | At | HasTrace | Accepts => 2..=2,
            Index => 2..=2,
            Machine | Update => 3..=3,
            _ => 1..=1,
        }
    }
}

/// For a built-in with the wrong number of arguments.
pub fn misused(name: Name, arguments: &[Expr]) -> Diagnostic {
    let usage = BUILTINS.iter().find(|row| row.name == name.as_str()).map_or("", |row| row.usage);
    let mut error = Diagnostic::new(format!("`{name}` is built in, and is written `{usage}`"));
    error.missing_name = true;
    if arguments.is_empty() {
        error.helps.push(format!("for an action of this name, declare it with `act {name}`"));
    }
    error
}

impl Evaluator<'_> {
    pub fn builtin(
        &mut self,
        builtin: Builtin,
        name: Name,
        arguments: &[Expr],
        env: &mut Env,
    ) -> Outcome<Value> {
        if !builtin.arity().contains(&arguments.len()) {
            return misused(name, arguments).fail();
        }
        Ok(match builtin {
            Len => Value::Int(
                self.collection_of("a sequence or a set", &arguments[0], env)?.items().len() as i64,
            ),
            First | Last | Front | Rest => {
                self.part_of_sequence(builtin, name, &arguments[0], env)?
            }
            Index => {
                let (sequence, place) = self.place_in_sequence(arguments, env)?;
                sequence.items()[place].clone()
            }
            Update => {
                let (sequence, place) = self.place_in_sequence(arguments, env)?;
                let mut items = sequence.items().to_vec();
                items[place] = self.eval(&arguments[2], env)?;
                Value::compound(Kind::Sequence, items)?
            }
            Min | Max => self.extreme(builtin, name, arguments, env)?,
            Abs => match self.integer(&arguments[0], env)? {
                number @ ..0 => Value::Int(arithmetic(Infix::Minus, 0, number)?),
                number => Value::Int(number),
            },
            Nat | Seq => {
                return Diagnostic::new(format!("`{name}` {INFINITE}"))
                    .help(
                        "use a finite set such as `0..9`; only a transition of an `lts` can range over an infinite one",
                    )
                    .fail();
            }
            Relabel(kind) => {
                let id = self.relabel_id(kind, &arguments[0], env)?;
                let body = self.process(&arguments[1], env)?;
                Value::Process(self.terms.make(Node::Unary(Operator::Relabel(id), body)))
            }
            Here => Value::Process(self.here.ok_or_else(|| {
                Diagnostic::new("`here` is where a walk stands, and there is no walk")
                    .help("start one with `step p`")
            })?),
            Minimize | Determinize | After | Graph | Import | Execute | Procedure | Machine
            | At | Has(_) | Net(_) | Regular | HasTrace | Accepts | States | Transitions
            | Actions => self.ask_decider(SystemQuestion::Builtin(builtin, arguments), env)?,
        })
    }

    fn part_of_sequence(
        &mut self,
        builtin: Builtin,
        name: Name,
        argument: &Expr,
        env: &mut Env,
    ) -> Outcome<Value> {
        let sequence = self.eval(argument, env)?;
        if sequence.kind() != Some(Kind::Sequence) {
            return Err(self.mismatch("a sequence", &sequence, &argument.span));
        }
        let items = sequence.items();
        match if matches!(builtin, First | Rest) { items.split_first() } else { items.split_last() }
        {
            Some((item, _)) if matches!(builtin, First | Last) => Ok(item.clone()),
            Some((_, others)) => Ok(Value::compound(Kind::Sequence, others.to_vec())?),
            None => Diagnostic::new(format!("`{name}` of the empty sequence"))
                .help(format!("test for it first: `when {} != []: …`", argument.span.text()))
                .fail(),
        }
    }

    /// The first two arguments of `s[i]` and `update`.
    fn place_in_sequence(&mut self, arguments: &[Expr], env: &mut Env) -> Outcome<(Value, usize)> {
        let sequence = self.eval(&arguments[0], env)?;
        if sequence.kind() != Some(Kind::Sequence) {
            let mut error =
                self.mismatch("a sequence", &sequence, &arguments[0].span).into_diagnostic();
            if sequence.holds_process() || sequence.holds_action() {
                error = error.help("CCS's relabelling `P[b/a]` is `rename({a -> b}, P)`");
            }
            return error.fail();
        }
        let place = self.integer(&arguments[1], env)?;
        let length = sequence.items().len();
        match usize::try_from(place).ok().filter(|&place| place < length) {
            Some(place) => Ok((sequence, place)),
            None => Diagnostic::new(format!("a sequence of length {length} has no place {place}"))
                .at(&arguments[1].span)
                .note("places are counted from 0")
                .fail(),
        }
    }

    fn extreme(
        &mut self,
        builtin: Builtin,
        name: Name,
        arguments: &[Expr],
        env: &mut Env,
    ) -> Outcome<Value> {
        let values = self.eval_all(arguments, env)?;
        let numbers = match values.as_slice() {
            [collection] if collection.is_collection() => collection.items(),
            all => all,
        };
        if let Some(at) = numbers.iter().position(|value| !matches!(value, Value::Int(_))) {
            let place = &arguments[at.min(arguments.len() - 1)].span;
            return Err(self.mismatch("a number", &numbers[at], place));
        }
        let found = if builtin == Min { numbers.iter().min() } else { numbers.iter().max() };
        found
            .cloned()
            .ok_or_else(|| Diagnostic::new(format!("`{name}` of an empty collection")).into())
    }
}
