//! Shapes as the user would type them, so that a relation can be given to `verify`.

use std::collections::BTreeMap;

use crate::engine::print::{self, NAME_LENGTH};
use crate::engine::process::{Gamma, Operator, SystemId};
use crate::engine::symbolic::{
    Each, Form, Head, Joint, Linear, Machine, Piece, Reasoned, Shape, Substitution, Variable,
};
use crate::language::data::Kind;
use crate::language::syntax::{Brackets, Infix, Name, Position};

const NUMBERS: [&str; 4] = ["n", "m", "k", "j"];
const SEQUENCES: [&str; 4] = ["q", "s", "u", "v"];
/// More copies of a process are written with `par`, and a longer sequence is cut.
const MAX_COPIES: i64 = 4;
const MAX_FACTORS: usize = 24;
const PAIRS_IN_A_SET: usize = 4;

pub struct Notation<'a> {
    machine: Machine<'a>,
    variables: BTreeMap<Variable, Named>,
    /// A datum that is written as the variable for the items of a sequence.
    hole: Option<Shape>,
    item: String,
    index: String,
}

#[derive(Clone)]
struct Named {
    name: String,
    /// By letter: the datum that it stands for.
    letters: Vec<Shape>,
    /// Whether the name stands for the variable backwards.
    is_reversed: bool,
}

/// Text, with its loosest operator.
struct Written(String, Option<Infix>);

fn plain(text: String) -> Written {
    Written(text, None)
}

fn joined(operator: Infix, mut operands: Vec<Written>) -> Written {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let enclosed = operands.into_iter().map(|Written(text, own)| {
        match own.is_some_and(|own| Brackets::Fewest.enclose(operator, Position::Later, own)) {
            true => format!("({text})"),
            false => text,
        }
    });
    Written(Vec::from_iter(enclosed).join(&format!(" {operator} ")), Some(operator))
}

fn enclosed(Written(text, operator): Written) -> String {
    if operator.is_some() { format!("({text})") } else { text }
}

/// The variables of a `seq` or `par`, which must not be empty.
fn binding(family: &Shape) -> Vec<Variable> {
    let mut all = Vec::from_iter(family.repetitions(Joint::Then).map(|each| each.variable));
    for part in family.descendants() {
        if let Form::Bag(_, members) = part.form() {
            let optional = members.iter().map(|(_, times)| times).filter(|it| it.constant == 0);
            all.extend(optional.flat_map(|times| times.terms.keys().map(|it| it.variable)));
        }
    }
    all.sort();
    all.dedup();
    all
}

impl<'a> Notation<'a> {
    pub fn new(machine: Machine<'a>) -> Notation<'a> {
        let (variables, hole, item, index) = Default::default();
        let mut notation = Notation { machine, variables, hole, item, index };
        notation.item = notation.unused(&["d", "e", "x"]);
        notation.index = notation.unused(&["i"]);
        notation
    }

    /// One of these names, with primes if need be, that hides nothing.
    fn unused(&self, wished: &[&str]) -> String {
        let primed = (0..)
            .flat_map(|primes| wished.iter().map(move |it| format!("{it}{}", "'".repeat(primes))));
        let mut free = primed.filter(|name| {
            self.machine.explorer.store().get(None, Name::new(name)).is_none()
                && self.variables.values().all(|named| named.name != *name)
        });
        free.next().unwrap_or_default()
    }

    /// Set expressions whose union holds the same members as the families.
    pub fn sets(&mut self, families: &[Shape]) -> Reasoned<Vec<String>> {
        let mut single = Vec::new();
        let mut sets = Vec::new();
        for family in families {
            let mut cases = vec![family.clone()];
            for variable in binding(family) {
                let empty = Substitution::one(variable, Vec::new());
                cases = [empty.apply_all(&cases)?, cases].concat();
            }
            for case in cases {
                if case.is_ground() {
                    single.push(self.member(&case));
                } else {
                    sets.push(self.comprehension(&case));
                }
            }
        }
        let listed =
            single.chunks(PAIRS_IN_A_SET).map(|members| format!("{{{}}}", members.join(", ")));
        Ok(listed.chain(sets).collect())
    }

    fn comprehension(&mut self, family: &Shape) -> String {
        let mut qualifiers = Vec::new();
        for variable in family.variables() {
            let name = self.unused(if variable.is_number() { &NUMBERS } else { &SEQUENCES });
            let spells = |each: &&Each<Shape>| {
                each.variable == variable && each.images.iter().all(|image| image.len() == 1)
            };
            let (letters, is_reversed) = match family.repetitions(Joint::Data).find(spells) {
                Some(each) => (each.images.concat(), each.is_reversed),
                None => ((0..i64::from(variable.letters)).map(Shape::number).collect(), false),
            };
            let (range, condition) = match variable.is_number() {
                true => ("Nat".to_string(), "> 0"),
                false => (format!("Seq({{{}}})", self.all(&letters)), "!= []"),
            };
            qualifiers.push(format!("{name} in {range}"));
            qualifiers
                .extend(binding(family).contains(&variable).then(|| format!("{name} {condition}")));
            self.variables.insert(variable, Named { name, letters, is_reversed });
        }
        let text = format!("{{{} for {}}}", self.member(family), qualifiers.join(", "));
        self.variables.clear();
        text
    }

    /// A state or a pair. A block's state is its value, and a network has no operators around it.
    pub fn member(&mut self, member: &Shape) -> String {
        let mut inner = member;
        while let Some(Head::Operator(Operator::Relabel(_))) = inner.head() {
            inner = &inner.parts()[0];
        }
        match member.head() {
            Some(Head::Data(Kind::Tuple)) => {
                let parts = Vec::from_iter(member.parts().iter().map(|it| self.member(it)));
                format!("({})", parts.join(", "))
            }
            Some(Head::State(_)) => self.shape(&member.parts()[0]),
            _ if matches!(inner.form(), Form::Bag(..)) => self.shape(inner),
            _ => self.shape(member),
        }
    }

    pub fn shape(&mut self, shape: &Shape) -> String {
        self.written(shape).0
    }

    /// `p . q . r`
    pub fn sequence(&mut self, processes: &[Shape]) -> String {
        let shown = processes.iter().take(MAX_FACTORS).map(|process| self.written(process));
        let more = (processes.len() > MAX_FACTORS).then(|| plain("…".to_string()));
        joined(Infix::DOT, shown.chain(more).collect()).0
    }

    fn all(&mut self, shapes: &[Shape]) -> String {
        Vec::from_iter(shapes.iter().map(|shape| self.shape(shape))).join(", ")
    }

    fn written(&mut self, shape: &Shape) -> Written {
        match shape.form() {
            _ if self.hole.as_ref() == Some(shape) => plain(self.item.clone()),
            _ if shape.is_done() => plain("done".to_string()),
            _ if self.hole.is_none()
                && let Ok(value) = shape.to_value() =>
            {
                plain(print::value(&mut self.machine.explorer, &value, NAME_LENGTH))
            }
            Form::Atom(value) => {
                plain(print::value(&mut self.machine.explorer, value, NAME_LENGTH))
            }
            Form::Number(number) => plain(self.number(number)),
            Form::Compound(head, parts) => self.compound(shape, *head, parts),
            Form::List(Joint::Data, pieces) => self.data_list(pieces),
            Form::List(Joint::Then, pieces) => {
                let written = |piece: &Piece| match piece {
                    Piece::Item(item) => self.written(item),
                    Piece::Each(each) => {
                        let body = self.image(each, |it, image| {
                            let factors = image.iter().map(|p| it.written(p)).collect();
                            enclosed(joined(Infix::DOT, factors))
                        });
                        plain(format!("(seq {}: {body})", self.generator(each)))
                    }
                };
                joined(Infix::DOT, pieces.iter().map(written).collect())
            }
            Form::Bag(gamma, members) => self.bag(*gamma, members),
        }
    }

    fn compound(&mut self, whole: &Shape, head: Head, parts: &[Shape]) -> Written {
        let operator = match head {
            // These are best known by the name that unfolds to them.
            Head::Operator(Operator::Omega) | Head::Opaque(_)
                if whole.is_ground()
                    && self.hole.is_none()
                    && let Ok(term) = self.machine.term(whole) =>
            {
                let state = self.machine.explorer.semantics().normal(term).unwrap_or(term);
                return plain(print::exact(&mut self.machine.explorer, state, NAME_LENGTH));
            }
            Head::Operator(operator) if let Some(infix) = Infix::of(operator) => infix,
            _ => return plain(self.application(head, parts)),
        };
        joined(operator, parts.iter().map(|part| self.written(part)).collect())
    }

    fn application(&mut self, head: Head, parts: &[Shape]) -> String {
        let arguments = self.all(parts);
        let engine = &mut self.machine.explorer;
        let name = match head {
            Head::Act => return arguments,
            Head::Operator(Operator::Omega) => return format!("({arguments})^w"),
            Head::State(id) => {
                return format!("at({}, {arguments})", engine.system(SystemId(id)).name);
            }
            Head::Operator(operator) => {
                let [open, _, close] = operator.layout(|id| print::relabelling(engine, id));
                return format!("{open}{arguments}{close}");
            }
            Head::Call(key) => key.name.to_string(),
            Head::Data(Kind::Tuple) => String::new(),
            Head::Data(kind) => crate::language::data::Value::atom(kind).to_string(),
            Head::Delta => "delta".to_string(),
            _ => "…".to_string(),
        };
        if parts.is_empty() { name } else { format!("{name}({arguments})") }
    }

    fn bag(&mut self, gamma: Gamma, members: &[(Shape, Linear)]) -> Written {
        let mut operands = Vec::new();
        for (member, times) in members {
            match times.as_constant().filter(|&times| times <= MAX_COPIES) {
                Some(times) => operands.extend((0..times).map(|_| self.written(member))),
                None => {
                    let body = enclosed(self.written(member));
                    let times = self.number(times);
                    operands.push(plain(format!("(par {} in 1..{times}: {body})", self.index)));
                }
            }
        }
        joined(Infix::Process(Operator::Merge(gamma)), operands)
    }

    fn data_list(&mut self, pieces: &[Piece]) -> Written {
        let are_items = |one: &Piece, other: &Piece| one.as_item().and(other.as_item()).is_some();
        let stretches = pieces.chunk_by(are_items).map(|stretch| match stretch {
            [Piece::Each(each)] => {
                let body = self.image(each, |notation, image| notation.all(image));
                match body == self.item {
                    true => self.sequence_of(each),
                    false => format!("[{body} for {}]", self.generator(each)),
                }
            }
            _ => format!(
                "[{}]",
                self.all(&Vec::from_iter(stretch.iter().flat_map(Piece::shapes).cloned()))
            ),
        });
        let text = Vec::from_iter(stretches).join(" ++ ");
        plain(if text.is_empty() { "[]".to_string() } else { text })
    }

    fn sequence_of(&self, each: &Each<Shape>) -> String {
        let named = &self.variables[&each.variable];
        match each.is_reversed == named.is_reversed {
            true => named.name.clone(),
            false => format!("reverse({})", named.name),
        }
    }

    fn generator(&self, each: &Each<Shape>) -> String {
        match each.variable.is_number() {
            true => format!("{} in 1..{}", self.index, self.variables[&each.variable].name),
            false => format!("{} in {}", self.item, self.sequence_of(each)),
        }
    }

    /// One expression for the images of all letters.
    fn image(
        &mut self,
        each: &Each<Shape>,
        write: impl Fn(&mut Self, &[Shape]) -> String,
    ) -> String {
        if each.variable.is_number() {
            return write(self, &each.images[0]);
        }
        let letters = self.variables[&each.variable].letters.clone();
        let mut general =
            Vec::from_iter(letters.iter().zip(&each.images).map(|(letter, image)| {
                self.hole = Some(letter.clone());
                write(self, image)
            }));
        self.hole = None;
        general.dedup();
        if general.len() == 1 {
            return general.remove(0);
        }
        let mut text = String::new();
        for (index, (letter, image)) in letters.iter().zip(&each.images).enumerate() {
            let [letter, image] = [self.shape(letter), write(self, image)];
            text += &match index + 1 < letters.len() {
                true => format!("if {} == {letter} then {image} else ", self.item),
                false => image,
            };
        }
        format!("({text})")
    }

    fn number(&mut self, number: &Linear) -> String {
        let mut terms: Vec<(i64, String)> = Vec::new();
        for (variable, Named { name, letters, .. }) in self.variables.clone() {
            let coefficients =
                Vec::from_iter(variable.counts().map(|count| number.coefficient(count)));
            if variable.is_number() {
                terms.push((coefficients[0], name));
            } else if coefficients.iter().all(|&it| it == coefficients[0]) {
                terms.push((coefficients.first().copied().unwrap_or(0), format!("len({name})")));
            } else {
                for (coefficient, letter) in coefficients.into_iter().zip(&letters) {
                    let [letter, item] = [self.shape(letter), self.item.clone()];
                    let count = format!("len([{item} for {item} in {name}, {item} == {letter}])");
                    terms.push((coefficient, count));
                }
            }
        }
        terms.push((number.constant, String::new()));
        terms.retain(|(coefficient, _)| *coefficient != 0);
        terms.sort_by_cached_key(|(coefficient, _)| *coefficient < 0);
        let mut text = String::new();
        for (coefficient, name) in terms {
            text += match (text.is_empty(), coefficient < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &match coefficient.unsigned_abs() {
                size if name.is_empty() => size.to_string(),
                1 => name,
                size => format!("{size} * {name}"),
            };
        }
        if text.is_empty() { "0".to_string() } else { text }
    }
}
