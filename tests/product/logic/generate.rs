//! Random formulas with data, each as its text and its meaning by the definitions. A fixpoint is
//! found by iterating a table that has a set of states for every value of its parameters.

use super::*;

/// The formulas that the texts use. Their names are those of the texts, and must capture none.
pub const NAMED: &str = "formula Denied(F) = not F
    formula Twice(F) = mu X(k = 0): k == 2 and F or k < 2 and <any>X(k + 1)";
pub const ACTIONS: [&str; 5] = ["a", "b", "tau", "d(0)", "d(1)"];
/// More values than are evaluated in all states at once.
pub const MANY: usize = 37;

#[derive(Clone)]
pub struct World<'a> {
    system: &'a System,
    /// What a part with a division by zero counts as.
    at_fault: bool,
    data: Vec<(char, usize)>,
    variables: Vec<Approximant>,
}

#[derive(Clone)]
struct Approximant {
    /// By the number of the values.
    table: Vec<States>,
    /// Those whose equation is being evaluated.
    values: Vec<usize>,
}

impl World<'_> {
    pub fn of(system: &System, at_fault: bool) -> World<'_> {
        World { system, at_fault, data: Vec::new(), variables: Vec::new() }
    }

    fn datum(&self, name: char) -> usize {
        self.data.iter().rfind(|bound| bound.0 == name).unwrap().1
    }
}

pub struct Piece<T> {
    pub text: String,
    pub meaning: Box<dyn Fn(&mut World) -> T>,
}

fn piece<T>(text: impl ToString, meaning: impl Fn(&mut World) -> T + 'static) -> Piece<T> {
    Piece { text: text.to_string(), meaning: Box::new(meaning) }
}

fn everywhere(holds: bool) -> States {
    if holds { !0 } else { 0 }
}

/// Paths, with the states from which one leads into a set.
type Paths = (String, Box<dyn Fn(&mut World, States) -> States>);

#[derive(Clone)]
struct Variable {
    name: char,
    /// Each takes the values below its modulus.
    parameters: Vec<(char, usize)>,
    is_positive: bool,
}

#[derive(Clone, Default)]
pub struct Scope {
    data: Vec<char>,
    variables: Vec<Variable>,
}

impl Scope {
    fn negated(&self) -> Scope {
        let mut scope = self.clone();
        scope.variables.iter_mut().for_each(|it| it.is_positive ^= true);
        scope
    }

    /// How many instances a part here has.
    fn size(&self) -> usize {
        self.variables.iter().flat_map(|it| &it.parameters).map(|it| it.1).product()
    }
}

pub struct Generator {
    pub rng: Rng,
    pub has_faults: bool,
}

impl Generator {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        pick(&mut self.rng, items)
    }

    /// `None` for a division by zero, which only the body of a fixpoint with data may have.
    fn number(&mut self, scope: &Scope, modulus: usize, may_fail: bool) -> Piece<Option<usize>> {
        let constant = self.rng.usize(..modulus);
        if scope.data.is_empty() {
            return piece(constant, move |_| Some(constant));
        }
        let [x, y] = [self.pick(&scope.data), self.pick(&scope.data)];
        match self.rng.u8(..7) {
            0 => piece(constant, move |_| Some(constant)),
            1 => piece(format!("({x} + {y}) % {modulus}"), move |it| {
                Some((it.datum(x) + it.datum(y)) % modulus)
            }),
            2 | 3 if may_fail && self.has_faults && scope.size() > 1 => {
                piece(format!("(7 % {x}) % {modulus}"), move |it| {
                    Some(7usize.checked_rem(it.datum(x))? % modulus)
                })
            }
            2 => piece(format!("{x} % {modulus}"), move |it| Some(it.datum(x) % modulus)),
            _ => {
                piece(format!("({x} + 1) % {modulus}"), move |it| Some((it.datum(x) + 1) % modulus))
            }
        }
    }

    fn condition(&mut self, scope: &Scope) -> Piece<States> {
        let (left, right) = (self.pick(&scope.data), self.number(scope, 3, true));
        let operator = self.pick(&["==", "!=", "<", ">="]);
        let text = format!("{left} {operator} {}", right.text);
        piece(format!("{}({text})", self.pick(&["", "", "val"])), move |world| {
            let left = world.datum(left);
            everywhere((right.meaning)(world).map_or(world.at_fault, |right| match operator {
                "==" => left == right,
                "!=" => left != right,
                "<" => left < right,
                _ => left >= right,
            }))
        })
    }

    fn paths(&mut self, scope: &Scope, depth: u32) -> Paths {
        let step = |text: &str, fits: fn(&str) -> bool| -> Paths {
            (text.into(), Box::new(move |world, goal| world.system.before(goal, fits)))
        };
        match self.rng.u8(..if depth == 0 { 8 } else { 13 }) {
            0 => step("a", |it| it == "a"),
            1 => step("b, tau", |it| it == "b" || it == "tau"),
            2 | 3 => step(self.pick(&["not a", "!a", "-a"]), |it| it != "a"),
            4 => step(self.pick(&["not (b or {d})", "!b && !{d}"]), |it| it == "a" || it == "tau"),
            5 => {
                let Piece { text, meaning } = self.number(scope, 2, false);
                let before = move |world: &mut World, goal| {
                    let action = ["d(0)", "d(1)"][meaning(world).unwrap()];
                    world.system.before(goal, |it| it == action)
                };
                (format!("d({text})"), Box::new(before))
            }
            6 | 7 => step(self.pick(&["any", "true", "-"]), |_| true),
            kind => {
                let [(one, first), (other, second)] = [(); 2].map(|_| self.paths(scope, depth - 1));
                let [one, other] = [one, other].map(|it| it.replace("b, tau", "b + tau"));
                let text = match kind {
                    8 => format!("({one}) . ({other})"),
                    9 => format!("({one}) + ({other})"),
                    _ => format!("({one})*"),
                };
                let before = move |world: &mut World, mut goal| match kind {
                    8 => {
                        let middle = second(world, goal);
                        first(world, middle)
                    }
                    9 => first(world, goal) | second(world, goal),
                    _ => {
                        (0..world.system.count).for_each(|_| goal |= first(world, goal));
                        goal
                    }
                };
                (text, Box::new(before))
            }
        }
    }

    fn modality(&mut self, scope: &Scope, body: Piece<States>) -> Piece<States> {
        let (paths, before) = self.paths(scope, 1);
        let (open, close, flip) = self.pick(&[('<', '>', 0), ('[', ']', !0)]);
        piece(format!("{open}{paths}{close}{}", body.text), move |world| {
            let goal = (body.meaning)(world) ^ flip;
            before(world, goal) ^ flip
        })
    }

    /// A variable that no inner one hides, with new values for some or all of its parameters.
    fn recursion(&mut self, scope: &Scope) -> Option<Piece<States>> {
        let all = &scope.variables;
        let is_hidden = |at: usize| all[at + 1..].iter().any(|it| it.name == all[at].name);
        let usable =
            Vec::from_iter((0..all.len()).filter(|&at| all[at].is_positive && !is_hidden(at)));
        let at = self.rng.choice(usable)?;
        let Variable { name, parameters, .. } = all[at].clone();
        let is_by_name = self.rng.u8(..3) == 0;
        let (mut texts, mut given) = (Vec::new(), Vec::new());
        for &(parameter, modulus) in &parameters {
            let new = (!is_by_name || self.rng.bool()).then(|| self.number(scope, modulus, true));
            let prefix = if is_by_name { format!("{parameter} = ") } else { String::new() };
            texts.extend(new.as_ref().map(|new| prefix + &new.text));
            given.push((new, modulus));
        }
        let arguments = format!("({})", texts.join(", "));
        let text = format!("{name}{}", if given.is_empty() { "" } else { &arguments });
        Some(piece(text, move |world| {
            let number = given.iter().enumerate().try_fold(0, |number, (index, (new, modulus))| {
                let old = world.variables[at].values[index];
                Some(number * modulus + new.as_ref().map_or(Some(old), |it| (it.meaning)(world))?)
            });
            number.map_or(everywhere(world.at_fault), |it| world.variables[at].table[it])
        }))
    }

    fn leaf(&mut self, scope: &Scope) -> Piece<States> {
        match self.rng.u8(..12) {
            0..=5 if let Some(variable) = self.recursion(scope) => self.modality(scope, variable),
            6 if let Some(variable) = self.recursion(scope) => variable,
            7..=9 if !scope.data.is_empty() => self.condition(scope),
            10 => piece("done", |world| world.system.finals),
            _ => {
                let (text, holds) =
                    self.pick(&[("true", true), ("tt", true), ("false", false), ("ff", false)]);
                self.modality(scope, piece(text, move |_| everywhere(holds)))
            }
        }
    }

    /// Its meaning is the list of its approximants, for the values that it starts with.
    pub fn fixpoint(&mut self, outer: &Scope, depth: u32) -> Piece<Vec<States>> {
        let (binder, start) = self.pick(&[("mu", 0), ("nu", !0)]);
        let name = self.pick(&['X', 'Y', 'Z']);
        let parameters = match self.rng.u8(..8) {
            _ if outer.size() > MANY => vec![],
            0 | 1 => vec![],
            2 => vec![('k', 2), ('j', 3)],
            3 if outer.size() == 1 => vec![('k', MANY)],
            _ => vec![(self.pick(&['k', 'j']), self.rng.usize(2..=4))],
        };
        let firsts = Vec::from_iter(parameters.iter().map(|it| self.number(outer, it.1, false)));
        let head =
            parameters.iter().zip(&firsts).map(|(it, first)| format!("{} = {}", it.0, first.text));
        let head = format!("({})", Vec::from_iter(head).join(", ")).replace("()", "");
        let mut scope = outer.clone();
        scope.data.extend(parameters.iter().map(|it| it.0));
        scope.variables.push(Variable { name, parameters: parameters.clone(), is_positive: true });
        let body = self.formula(&scope, depth);
        // In the order of their numbers.
        let tuples =
            parameters.iter().fold(vec![vec![]], |tuples: Vec<Vec<usize>>, &(_, modulus)| {
                let longer = |old: Vec<_>| (0..modulus).map(move |it| [&old[..], &[it]].concat());
                tuples.into_iter().flat_map(longer).collect()
            });
        piece(format!("({binder} {name}{head}: {})", body.text), move |world| {
            let first = Vec::from_iter(firsts.iter().map(|it| (it.meaning)(world).unwrap()));
            let first = tuples.iter().position(|it| *it == first).unwrap();
            let (bound, at, mut rounds) = (world.data.len(), world.variables.len(), Vec::new());
            world.variables.push(Approximant { table: vec![start; tuples.len()], values: vec![] });
            loop {
                rounds.push(world.variables[at].table[first]);
                let next = Vec::from_iter(tuples.iter().map(|values| {
                    world.variables[at].values.clone_from(values);
                    world.data.extend(parameters.iter().map(|it| it.0).zip(values.iter().copied()));
                    let states = (body.meaning)(world);
                    world.data.truncate(bound);
                    states
                }));
                if next == world.variables[at].table {
                    world.variables.pop();
                    return rounds;
                }
                world.variables[at].table = next;
            }
        })
    }

    fn negation(&mut self, scope: &Scope, depth: u32) -> Piece<States> {
        let Piece { text, meaning } = self.formula(&scope.negated(), depth);
        piece(text, move |world| {
            world.at_fault ^= true;
            let states = meaning(world);
            world.at_fault ^= true;
            !states
        })
    }

    pub fn formula(&mut self, scope: &Scope, depth: u32) -> Piece<States> {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(scope) };
        match self.rng.u8(..16) {
            _ if scope.variables.is_empty() && self.rng.u8(..4) > 0 => self.solved(scope, depth),
            0..=3 if scope.variables.len() < 3 => self.solved(scope, depth),
            4 => {
                let Piece { text, meaning } = self.negation(scope, depth);
                Piece { text: format!("{}({text})", self.pick(&["not ", "!", "Denied"])), meaning }
            }
            5 => {
                let (unmet, conclusion) =
                    (self.negation(scope, depth / 2), self.formula(scope, depth));
                piece(format!("({} => {})", unmet.text, conclusion.text), move |world| {
                    (unmet.meaning)(world) | (conclusion.meaning)(world)
                })
            }
            6 => {
                let (name, word) = (self.pick(&['i', 'k']), self.pick(&["forall", "exists"]));
                let inner = Scope { data: [&scope.data[..], &[name]].concat(), ..scope.clone() };
                let Piece { text, meaning } = self.formula(&inner, depth);
                piece(format!("({word} {name} in 0..1: {text})"), move |world| {
                    let [one, other] = [0, 1].map(|value| {
                        world.data.push((name, value));
                        (meaning(world), world.data.pop()).0
                    });
                    if word == "forall" { one & other } else { one | other }
                })
            }
            7 => {
                let Piece { text, meaning } = self.formula(scope, depth);
                piece(format!("Twice({text})"), move |world| {
                    (0..2).fold(meaning(world), |goal, _| world.system.before(goal, |_| true))
                })
            }
            8 => {
                let body = self.formula(scope, depth);
                self.modality(scope, body)
            }
            _ => {
                let mut parts = [depth, depth / 2].map(|depth| self.formula(scope, depth));
                self.rng.shuffle(&mut parts);
                let ([one, other], word) = (parts, self.pick(&["and", "&&", "or", "||"]));
                piece(format!("({} {word} {})", one.text, other.text), move |world| {
                    let (one, other) = ((one.meaning)(world), (other.meaning)(world));
                    if matches!(word, "and" | "&&") { one & other } else { one | other }
                })
            }
        }
    }

    /// Most random formulas hold in all states or in none, and then many faults would not show.
    pub fn telling(&mut self, system: &System, depth: u32) -> (String, States) {
        loop {
            let Piece { text, meaning } = self.formula(&Scope::default(), depth);
            let states = meaning(&mut World::of(system, false)) & system.reachable();
            if states != 0 && states != system.reachable() || self.rng.u8(..12) == 0 {
                return (text, states);
            }
        }
    }

    fn solved(&mut self, scope: &Scope, depth: u32) -> Piece<States> {
        let Piece { text, meaning } = self.fixpoint(scope, depth);
        piece(text, move |world| meaning(world).pop().unwrap())
    }
}
