//! The equations as they are written: one name for all values of its parameters, and every case of
//! a condition. What is guarded here is guarded, unless something was not read.

use rustc_hash::FxHashMap;

use crate::base::budget::deeper;
use crate::engine::algebra::guards::{Cycle, Form, Guards, Silence};
use crate::engine::{Meaning, Semantics};
use crate::language::operators::{DefinedId, Operator, Preserves, RelabelId};
use crate::language::store::{Definition, Key};
use crate::language::syntax::{Clause, Expr, ExprKind, Infix, Name, Outcome, Qualifier, Span};
use crate::systems::lts::Frontier;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// Without the definitions that the warning has seen, which cannot lead back to new ones.
    Unchecked,
}

/// A name in a right-hand side.
struct Occurrence {
    ends: [Key; 2],
    /// Its number in `keys`.
    callee: usize,
    span: Span,
    descends: bool,
}

pub struct Written {
    pub forms: Vec<Form>,
    pub definitions: Vec<Key>,
    /// False if some process is known only once it is evaluated, such as a parameter.
    pub is_complete: bool,
    /// Whether an argument may be a process, through which a recursion could pass unseen.
    pub passes_processes: bool,
    /// By form.
    occurrences: FxHashMap<usize, Occurrence>,
}

struct Reader<'a, 'e> {
    semantics: &'a mut Semantics<'e>,
    extent: Extent,
    keys: Frontier<Key>,
    written: Written,
}

/// The equation that is being read.
struct Equation<'a> {
    key: Key,
    clause: &'a Clause,
    /// The names that are variables somewhere in it.
    variables: Vec<Name>,
}

impl Written {
    pub fn read(semantics: &mut Semantics, roots: &[Key], extent: Extent) -> Outcome<Written> {
        let written = Written {
            forms: Vec::new(),
            definitions: Vec::new(),
            is_complete: true,
            passes_processes: false,
            occurrences: FxHashMap::default(),
        };
        let mut reader = Reader { semantics, extent, keys: Frontier::new(roots.to_vec()), written };
        let mut names = Vec::new();
        while let Some((name, key)) = reader.keys.visit() {
            let body = reader.definition(key)?;
            names.push(reader.add(Form::Name { name: name as u32, body }));
        }
        let mut written = Written { definitions: reader.keys.into_items(), ..reader.written };
        for (&form, occurrence) in &written.occurrences {
            written.forms[form] = Form::Alias(names[occurrence.callee]);
        }
        Ok(written)
    }

    /// The caller and the callee on a cycle of calls that make no argument smaller.
    pub fn likely(&self, kind: Cycle) -> Option<[Key; 2]> {
        let mut forms = self.forms.clone();
        for (&form, _) in self.occurrences.iter().filter(|(_, occurrence)| occurrence.descends) {
            forms[form] = Form::Given(Silence::NONE);
        }
        Some(self.first_on(&forms, kind)?.ends)
    }

    /// Where the first calls the second, on a cycle of this kind if that shows in the text.
    pub fn place(&self, kind: Cycle, ends: [Key; 2]) -> Option<&Span> {
        let on_cycles =
            [kind, Cycle::Doubtful].into_iter().filter_map(|kind| self.first_on(&self.forms, kind));
        let in_the_text = (0..self.forms.len()).filter_map(|form| self.occurrences.get(&form));
        on_cycles.chain(in_the_text).find(|found| found.ends == ends).map(|found| &found.span)
    }

    fn first_on(&self, forms: &[Form], kind: Cycle) -> Option<&Occurrence> {
        Guards::of(forms).cycle(kind)?.iter().find_map(|form| self.occurrences.get(form))
    }
}

impl Reader<'_, '_> {
    fn add(&mut self, form: Form) -> usize {
        self.written.forms.push(form);
        self.written.forms.len() - 1
    }

    fn definition(&mut self, key: Key) -> Outcome<usize> {
        let clauses = match self.semantics.store.get(key.scope, key.name) {
            Some((_, Definition::Process(clauses) | Definition::Function(clauses))) => {
                clauses.clone()
            }
            _ => return Ok(self.add(Form::Given(Silence::IN_DOUBT))),
        };
        let mut choice = self.add(Form::Given(Silence::NONE));
        for clause in clauses.iter() {
            let equation = Equation { key, clause, variables: variables_of(clause) };
            let body = self.process(&clause.body, &equation)?;
            choice = self.add(Form::of(Operator::Choice, [choice, body]));
        }
        Ok(choice)
    }

    fn process(&mut self, expr: &Expr, equation: &Equation) -> Outcome<usize> {
        self.semantics.budget.tick()?;
        let mut part = |part: &Expr| deeper(|| self.process(part, equation));
        let form = match &expr.kind {
            ExprKind::Tau => Form::Given(Silence::OF_TAU),
            ExprKind::Delta => Form::Given(Silence::NONE),
            ExprKind::Quoted(_) => Form::Given(Silence::IN_DOUBT),
            ExprKind::Omega(body) => Form::of(Operator::Omega, [part(body)?]),
            ExprKind::If(parts) => Form::of(Operator::Choice, [part(&parts[1])?, part(&parts[2])?]),
            // Of `seq` and `par` too, since one copy has all the cycles and the silence of several.
            ExprKind::Binder(_, _, body) => return part(body),
            ExprKind::Chain(first, rest)
                if rest.iter().all(|link| link.0.on_processes().is_some()) =>
            {
                let mut left = part(first)?;
                for (operator, operand) in
                    rest.iter().filter_map(|(it, x)| it.on_processes().zip(Some(x)))
                {
                    let right = deeper(|| self.process(operand, equation))?;
                    left = self.add(Form::of(operator, [left, right]));
                }
                return Ok(left);
            }
            _ => self.named(expr, equation)?,
        };
        Ok(self.add(form))
    }

    fn named(&mut self, expr: &Expr, equation: &Equation) -> Outcome<Form> {
        let Some((name, arguments)) = expr.head() else { return Ok(self.unread()) };
        let meaning = self.semantics.evaluator().meaning_at(&expr.span, name)?;
        Ok(match (meaning, arguments) {
            _ if equation.variables.contains(&name) => self.unread(),
            (Meaning::Action, _) => Form::Given(Silence::NONE),
            (Meaning::Builtin(builtin), [_, body]) if let Some(kind) = builtin.relabelling() => {
                let body = deeper(|| self.process(body, equation))?;
                Form::of(Operator::Relabel(RelabelId::any(kind)), [body])
            }
            (Meaning::Operator(key), _) => {
                let defined = self.semantics.evaluator().defined(key)?;
                if arguments.len() != defined.is_operand.len() {
                    return Ok(self.unread());
                }
                let operands = arguments.iter().zip(&defined.is_operand).filter(|it| *it.1);
                let operands =
                    operands.map(|(operand, _)| deeper(|| self.process(operand, equation)));
                // What it preserves may depend on its data.
                let id = DefinedId { row: defined.row, preserves: Preserves::Strong, number: 0 };
                Form::of(Operator::Defined(id), operands.collect::<Outcome<Vec<_>>>()?)
            }
            (Meaning::Process(key) | Meaning::Function(key), _) => {
                self.note_processes_in(arguments)?;
                let is_seen = self.extent == Extent::Unchecked
                    && self.keys.index_of(&key).is_none()
                    && !self.semantics.transitions.checked_for_guards.insert(key);
                if !is_seen {
                    let occurrence = Occurrence {
                        ends: [equation.key, key],
                        callee: self.keys.add(key),
                        span: expr.span.clone(),
                        descends: descends(arguments, equation.clause),
                    };
                    self.written.occurrences.insert(self.written.forms.len(), occurrence);
                }
                // An occurrence gets its form when all names have theirs.
                Form::Given(Silence::IN_DOUBT)
            }
            _ => self.unread(),
        })
    }

    fn unread(&mut self) -> Form {
        self.written.is_complete = false;
        Form::Given(Silence::IN_DOUBT)
    }

    fn note_processes_in(&mut self, arguments: &[Expr]) -> Outcome<()> {
        for part in arguments.iter().flat_map(Expr::descendants) {
            if let Some((name, _)) = part.head() {
                let meaning = self.semantics.evaluator().meaning_at(&part.span, name)?;
                self.written.passes_processes |= matches!(meaning, Meaning::Process(_));
            }
        }
        Ok(())
    }
}

fn variables_of(clause: &Clause) -> Vec<Name> {
    let generated = clause.body.descendants().flat_map(|part| match &part.kind {
        ExprKind::Binder(_, qualifiers, _) => qualifiers.as_slice(),
        _ => &[],
    });
    let generated = generated.filter_map(|it| {
        if let Qualifier::Generator(pattern, _) = it { Some(pattern) } else { None }
    });
    let patterns = clause.patterns.iter().chain(generated);
    patterns.flat_map(Expr::descendants).filter_map(Expr::as_name).collect()
}

/// Whether a call makes an argument smaller, so that it is unlikely to be a cycle.
fn descends(arguments: &[Expr], caller: &Clause) -> bool {
    arguments.iter().zip(&caller.patterns).any(|(argument, pattern)| {
        match (&argument.kind, &pattern.kind) {
            (ExprKind::Name(name), ExprKind::Chain(..) | ExprKind::Call(..)) => {
                pattern.mentions(*name)
            }
            (ExprKind::Chain(first, rest), ExprKind::Name(name)) => {
                rest[0].0 == Infix::Minus && first.mentions(*name)
            }
            (ExprKind::Call(function, _), ExprKind::Name(_)) => {
                matches!(function.as_str(), "rest" | "front")
            }
            (ExprKind::Int(smaller), ExprKind::Int(number)) => smaller < number,
            _ => false,
        }
    })
}
