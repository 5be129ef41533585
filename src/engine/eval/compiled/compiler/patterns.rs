//! Patterns as tests, and the equations for a name as one program. It follows [`crate::language::data::Matcher`].

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::expressions::literal;
use super::{Compiler, small_number};
use crate::base::budget::deeper;
use crate::engine::eval::compiled::instruction::{Address, Instruction, Register};
use crate::language::data::{Item, Kind, Shape, Value};
use crate::language::store::Clauses;
use crate::language::syntax::{Clause, Expr, ExprKind, Infix, Name};

/// More equations without variables than this in a row are looked up instead of tried.
const MANY: usize = 8;

/// An equation, with the arguments that alone fit it.
type Row<'a> = (&'a Rc<Clause>, Option<Box<[Item]>>);

/// Goes on with a part of a pattern, and the register that holds its value.
pub type Inner<'a, C> = dyn FnMut(&mut C, &Expr, Register) + 'a;

impl Compiler<'_> {
    /// `body` gives the code for a right-hand side, which must return.
    pub(super) fn clauses(
        &mut self,
        clauses: &Clauses,
        arity: usize,
        body: impl Fn(&mut Self, &Expr),
    ) {
        let fitting = clauses.iter().filter(|clause| clause.patterns.len() == arity);
        let rows: Vec<Row> = fitting.map(|clause| (clause, self.only_arguments(clause))).collect();
        for run in rows.chunk_by(|one, next| one.1.is_some() && next.1.is_some()) {
            if run.len() > MANY {
                self.switch(run, &body);
                continue;
            }
            for (clause, _) in run {
                let misfit = self.address();
                self.scoped(|compiler| {
                    for (index, pattern) in clause.patterns.iter().enumerate() {
                        compiler.pattern(pattern, index as Register, 0, misfit);
                    }
                    body(compiler, &clause.body);
                });
                self.place(misfit);
            }
        }
        self.emit(Instruction::GiveUp);
    }

    fn switch(&mut self, rows: &[Row], body: &impl Fn(&mut Self, &Expr)) {
        let addresses = Vec::from_iter(rows.iter().map(|_| self.address()));
        let entries = rows.iter().zip(&addresses).rev();
        let entries = entries.filter_map(|(row, &address)| Some((row.1.clone()?, address)));
        let tables = &mut self.evaluator.evaluation.compiled.tables.switches;
        let table = tables.len();
        tables.push(FxHashMap::from_iter(entries));
        self.switches.push(table);
        let end = self.address();
        self.emit(Instruction::Switch { table: table as u32 });
        self.emit(Instruction::Jump { goto: end });
        for ((clause, _), address) in rows.iter().zip(addresses) {
            self.place(address);
            self.scoped(|compiler| body(compiler, &clause.body));
        }
        self.place(end);
    }

    fn only_arguments(&mut self, clause: &Clause) -> Option<Box<[Item]>> {
        let values: Option<Vec<Value>> =
            clause.patterns.iter().map(|it| self.only_fit(it)).collect();
        Some(values?.iter().map(|value| self.evaluator.terms.values.import(value)).collect())
    }

    /// The one value without actions that fits a pattern, if it has no variables.
    fn only_fit(&self, pattern: &Expr) -> Option<Value> {
        let (kind, parts) = match &pattern.kind {
            ExprKind::Name(name) if self.is_symbol(*name, pattern) => {
                (Kind::Symbol(*name), &[][..])
            }
            ExprKind::Call(name, parts) => (Kind::Symbol(*name), parts.as_slice()),
            ExprKind::Tuple(parts) => (Kind::Tuple, parts.as_slice()),
            ExprKind::Sequence(parts, _) => (Kind::Sequence, parts.as_slice()),
            _ => return literal(pattern),
        };
        let items = deeper(|| parts.iter().map(|part| self.only_fit(part)).collect::<Option<_>>())?;
        Value::compound(kind, items).ok()
    }

    fn is_symbol(&self, name: Name, pattern: &Expr) -> bool {
        self.evaluator.store.is_symbol(pattern.span.source.module, name)
    }

    /// Binds the pattern's variables. Those from `own` on belong to this match, so they must agree.
    pub(super) fn pattern(&mut self, pattern: &Expr, from: Register, own: usize, misfit: Address) {
        let inner: &mut Inner<Self> =
            &mut |compiler, part, from| deeper(|| compiler.pattern(part, from, own, misfit));
        let other = match &pattern.kind {
            ExprKind::Wildcard => return,
            _ if let Some(number) = small_number(pattern) => {
                return self.emit(Instruction::MatchNumber { from, number, misfit });
            }
            ExprKind::Int(_) | ExprKind::Bool(_) | ExprKind::Star
                if let Some(it) = literal(pattern) =>
            {
                self.constant(&it)
            }
            ExprKind::Name(name) => match self.variables[own..].iter().find(|it| it.0 == *name) {
                Some(&(_, earlier)) => earlier,
                None if self.is_symbol(*name, pattern) => {
                    self.constant(&Value::atom(Kind::Symbol(*name)))
                }
                None => return self.variables.push((*name, from)),
            },
            ExprKind::Quoted(text) => return self.quoted(*text, from, misfit),
            ExprKind::Chain(base, rest) if let [(Infix::Plus, least)] = rest.as_slice() => {
                let Some(least) = small_number(least) else {
                    return self.emit(Instruction::GiveUp);
                };
                let to = self.register();
                self.emit(Instruction::MatchAtLeast { to, from, least, misfit });
                return inner(self, base, to);
            }
            _ => {
                if self.take_apart(pattern, from, misfit, inner).is_none() {
                    self.emit(Instruction::GiveUp);
                }
                return;
            }
        };
        self.emit(Instruction::MatchSame { from, other, misfit });
    }

    /// Fits the text, and the action of that name.
    fn quoted(&mut self, text: Name, from: Register, misfit: Address) {
        let no_text = self.address();
        let end = self.address();
        let other = self.constant(&Value::atom(Kind::Text(text)));
        self.emit(Instruction::MatchSame { from, other, misfit: no_text });
        self.emit(Instruction::Jump { goto: end });
        self.place(no_text);
        self.load(other, &Value::atom(Kind::Action(text)));
        self.emit(Instruction::MatchSame { from, other, misfit });
        self.place(end);
    }

    /// For a constructor, a tuple, a list, or a concatenation with at most one part that is no
    /// list. For any other pattern it gives `None`, and no code.
    pub(super) fn take_apart(
        &mut self,
        pattern: &Expr,
        mut from: Register,
        misfit: Address,
        inner: &mut Inner<Self>,
    ) -> Option<()> {
        let (shape, parts) = match &pattern.kind {
            ExprKind::Call(name, parts) => {
                let shape = self.evaluator.terms.values.shape(Kind::Symbol(*name));
                let to = self.register();
                self.emit(Instruction::MatchNamed { to, from, shape, misfit });
                from = to;
                (Shape::TUPLE, parts.as_slice())
            }
            ExprKind::Tuple(parts) => (Shape::TUPLE, parts.as_slice()),
            ExprKind::Chain(_, rest) if rest.iter().all(|it| it.0 == Infix::Concat) => {
                return self.split(&pattern.children(), from, misfit, inner);
            }
            _ => (Shape::SEQUENCE, pattern.listed()?),
        };
        self.emit(Instruction::MatchList { from, shape, length: parts.len() as u32, misfit });
        self.items(parts.iter(), from, inner);
        Some(())
    }

    fn items<'e>(
        &mut self,
        parts: impl Iterator<Item = &'e Expr>,
        from: Register,
        inner: &mut Inner<Self>,
    ) {
        for (place, part) in (0..).zip(parts).filter(|it| !matches!(it.1.kind, ExprKind::Wildcard))
        {
            let to = self.register();
            self.emit(Instruction::Item { to, from, place });
            inner(self, part, to);
        }
    }

    fn split(
        &mut self,
        parts: &[&Expr],
        from: Register,
        misfit: Address,
        inner: &mut Inner<Self>,
    ) -> Option<()> {
        let lists = parts.iter().take_while(|part| part.listed().is_some()).count();
        let (before, others) = parts.split_at(lists);
        let [before, after] = [before, others.get(1..).unwrap_or_default()].map(|lists| {
            let lists: Option<Vec<&[Expr]>> = lists.iter().map(|list| list.listed()).collect();
            lists.map(|lists| Vec::from_iter(lists.into_iter().flatten()))
        });
        let [before, after] = [before?, after?];
        let [front, back] = [&before, &after].map(|items| items.len() as u32);
        self.emit(match others {
            [] => Instruction::MatchList { from, shape: Shape::SEQUENCE, length: front, misfit },
            _ => Instruction::MatchLongSequence { from, least: front + back, misfit },
        });
        self.items(before.into_iter(), from, inner);
        if let Some(middle) = others.first() {
            let to = self.register();
            self.emit(Instruction::Without { to, from, front, back });
            inner(self, middle, to);
        }
        for (place, part) in (0..back).rev().zip(after) {
            let to = self.register();
            self.emit(Instruction::ItemFromEnd { to, from, place });
            inner(self, part, to);
        }
        Some(())
    }
}
