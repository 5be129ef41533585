//! Seeded random operators. Few random rules have a good format, so most are mutants of good ones.

use fastrand::Rng;

use super::term::Term;

/// What the operator becomes when `x` or `y` terminates, then rules as `premises: action: target`.
/// `F` is the operator, and `N` is it with its counter less by one. The twins with `done` are derived.
const GOOD: [&str; 16] = [
    "y; x; x --l--> x': l: F(x', y); y --l--> y': l: F(x, y')",
    "y; x; x --l--> x': l: F(x', y); y --l--> y': l: F(x, y'); x --\"a\"--> x', y --\"b\"--> y': tau: F(x', y')",
    "y; x; x --l--> x': l: F(x', y); y --l--> y': l: F(x, y'); x --l--> x', y --m--> y', l | m = k: k: F(x', y')",
    "encap(H, y); encap(H, x); x --l--> x', not l in H: l: F(x', y); y --l--> y', not l in H: l: F(x, y'); x --l--> x', y --l--> y', l in H: l: F(x', y')",
    "done; done; x --l--> x', not l in H: l: F(x', y); y --l--> y', not l in H: l: F(x, y'); x --l--> x', y --l--> y', l in H: l: F(x', y')",
    "done; done; x --l--> x', l != tau, n > 0: l: N(x'); x --tau--> x': tau: F(x')",
    "done; done; x --l--> x', not l in H: l: F(x'); x --l--> x', l in H: \"b\": F(x')",
    "done; done; x --l--> x', not l in H: l: F(x'); x --l--> x', l in H: tau: F(x')",
    "done; done; x --l--> x', l in H: l: F(x'); x --l--> x', not x --H-->: l: F(x')",
    "y; done; x --l--> x': l: F(x', y)",
    "y; done; x --l--> x', l != \"a\": l: F(x', y); x --\"a\"--> x': \"a\": y || x'",
    "y; x; x --l--> x': l: x'; y --l--> y': l: y'",
    "y; x; x --l--> x': l: x' || y",
    "y; x; x --l--> x': l: x' . F(x, y); y --l--> y': l: y'",
    "done; done; x --l--> x': l: F(x', y); y --l--> y': l: y'",
    "y; x; : tau: x; : tau: y",
];
const OPERANDS: [&str; 3] = ["x", "y", "z"];

pub fn pick<'a>(rng: &mut Rng, options: &'a str) -> &'a str {
    rng.choice(Vec::from_iter(options.split("; "))).unwrap()
}

pub struct Operator {
    pub definition: String,
    /// With `@` for each operand.
    pub form: String,
}

struct Draft<'a> {
    rng: &'a mut Rng,
    arity: usize,
    ends: Vec<String>,
    rules: Vec<[String; 3]>,
    /// Forms for targets.
    forms: String,
}

impl Draft<'_> {
    fn operand(&mut self) -> &'static str {
        self.rng.choice(&OPERANDS[..self.arity]).unwrap_or(&"c")
    }

    fn target(&mut self, premises: &str, depth: u32) -> String {
        let moved = |it: &str| {
            if format!("{premises},").contains(&format!("{it}',")) {
                format!("{it}'")
            } else {
                it.into()
            }
        };
        match self.rng.u8(..if depth == 0 { 5 } else { 10 }) {
            0 => pick(self.rng, "b; c; tau; delta").into(),
            1 => self.operand().into(),
            2 | 3 => moved(self.operand()),
            4 | 5 => format!(
                "F({})",
                Vec::from_iter(OPERANDS[..self.arity].iter().map(|it| moved(it))).join(", ")
            ),
            _ => self.around(premises, None, depth - 1),
        }
    }

    fn around(&mut self, premises: &str, mut inner: Option<String>, depth: u32) -> String {
        let (form, skips) = (pick(self.rng, &self.forms).to_string(), self.rng.bool());
        let mut skips = skips && form.matches('@').count() > 1;
        crate::terms::filled(&form, || {
            inner
                .take_if(|_| !std::mem::take(&mut skips))
                .unwrap_or_else(|| self.target(premises, depth))
        })
    }

    fn condition(&mut self, premises: &str) -> String {
        match self.rng.u8(..4) {
            0 if self.arity > 0 => format!(
                "not {} --{}-->",
                self.operand(),
                pick(self.rng, "\"b\"; tau; H; {a, c}; any")
            ),
            1.. if premises.contains("--l-->") => pick(
                self.rng,
                "l != tau; l != tau; l == tau; l in H; not l in H; l != \"b\"; n > 0",
            )
            .into(),
            _ => "n > 0".into(),
        }
    }

    fn action(&mut self, premises: &str) -> String {
        let is_kept = premises.contains("--l-->") && self.rng.u8(..3) > 0;
        if is_kept { "l" } else { pick(self.rng, "tau; \"a\"; \"b\"") }.into()
    }

    fn rule(&mut self) -> [String; 3] {
        let mut premises = Vec::<String>::new();
        for labels in ["l; l; \"b\"; \"a\"; tau", "l; m; \"b\"; tau"]
            .iter()
            .take([0, 1, 1, 1, 2][self.rng.usize(..5)] * self.arity.min(1))
        {
            let operand = self.operand();
            let primes = if premises.concat().starts_with(operand) { "''" } else { "'" };
            premises.push(format!("{operand} --{}--> {operand}{primes}", pick(self.rng, labels)));
        }
        if self.rng.u8(..3) == 0 {
            premises.push(self.condition(&premises.concat()));
        }
        let premises = premises.join(", ");
        [premises.clone(), self.action(&premises), self.target(&premises, 2)]
    }

    fn mutate(&mut self) {
        let at = self.rng.usize(..self.rules.len());
        let [mut premises, mut action, mut target] = self.rules.remove(at);
        let mut more = None;
        match self.rng.u8(..10) {
            0 if !self.rules.is_empty() => return,
            0..=2 => more = Some(self.rule()),
            3 => {
                premises = format!("{premises}, {}", self.condition(&premises))
                    .trim_start_matches(", ")
                    .into()
            }
            4 => action = self.action(&premises),
            5 => target = self.target(&premises, 2),
            6 => target = self.around(&premises, Some(target), 0),
            7 => {
                self.ends[self.rng.usize(..2)] =
                    if self.rng.bool() { "done" } else { self.operand() }.into()
            }
            // A visible step may do much that a silent one may not.
            _ if premises.contains("--l-->") => {
                let visible =
                    format!("{premises}, {}", pick(self.rng, "l != tau; l in H; l == \"a\""));
                more = Some([visible, self.action(&premises), self.target(&premises, 2)]);
            }
            _ => target = target.replace("F(", "N("),
        }
        self.rules.extend([[premises, action, target]].into_iter().chain(more));
    }

    /// What is left of a target when `name` has terminated.
    fn without(&self, term: &Term, name: &str) -> Term {
        let parts = Vec::from_iter(term.parts.iter().map(|part| self.without(part, name)));
        match (&*term.head, parts.iter().position(|it| it.is("done"))) {
            _ if term.is(name) => Term::read("done"),
            (_, None) => Term::new(&term.head, parts),
            ("F" | "N", Some(at)) => {
                let values = Vec::from_iter(OPERANDS.map(Into::into).into_iter().zip(parts));
                let end = Term::read(&self.ends[at % 2]).with(&values);
                if end.text.contains("done") { Term::read("done") } else { end }
            }
            ("." | "||" | "+", Some(at)) => parts[1 - at].clone(),
            _ => Term::read("done"),
        }
    }

    fn add_twins(&mut self) {
        for name in ["x''", "y''", "z''", "x'", "y'", "z'"] {
            for [premises, action, target] in self.rules.clone() {
                let ended = format!("{premises},").replace(&format!("> {name},"), "> done,");
                if ended != format!("{premises},") {
                    let rest = self.without(&Term::read(&target), name).text.to_string();
                    self.rules.push([ended.trim_end_matches(',').into(), action, rest]);
                }
            }
        }
        let at = self.rng.usize(..self.rules.len());
        match self.rng.u8(..14) {
            0 if at > 0 => drop(self.rules.remove(at)),
            1 => self.rules[at][2] = self.target(&self.rules[at][0].clone(), 1),
            2 => self.rules[at][2] = "done".into(),
            _ => {}
        }
    }
}

/// Its targets may use the `other` form too.
pub fn operator(rng: &mut Rng, name: &str, other: &str) -> Operator {
    let forms = format!("@ + @; @ . @; @ . @; @ || @; encap({{a}}, @); hide({{b}}, @); {other}");
    let good = rng.choice(GOOD).unwrap();
    let mut pieces = good.split("; ").map(str::to_string);
    let ends = pieces.by_ref().take(2).collect();
    let rules = pieces.map(|rule| [0, 1, 2].map(|at| rule.split(": ").nth(at).unwrap().into()));
    let arity = 1 + usize::from(good.contains('y'));
    let mut draft = Draft { rng, arity, ends, rules: rules.collect(), forms };
    if draft.rng.u8(..4) == 0 {
        draft.arity = draft.rng.usize(..4);
        draft.ends = vec!["done".into(), draft.operand().into()];
        draft.rules = (0..draft.rng.u8(1..4)).map(|_| draft.rule()).collect();
    } else {
        (0..[0, 1, 1, 1, 2, 2][draft.rng.usize(..6)]).for_each(|_| draft.mutate());
    }
    draft.add_twins();
    let source = format!("F({})", OPERANDS[..draft.arity].join(", "));
    let rules = String::from_iter(draft.rules.iter().map(|[premises, action, target]| {
        let arrow = if premises.is_empty() { "" } else { " => " };
        format!("  {premises}{arrow}{source} --{action}--> {target}\n")
    }));
    let (has_set, has_counter) =
        (rules.contains('H'), rules.contains("n > 0") || rules.contains('N'));
    let call = |set: &str, count: &str| {
        let data = [(has_set, set), (has_counter, count)]
            .map(|(has, it)| if has { format!("{it}, ") } else { String::new() });
        format!("{name}({}", data.concat())
    };
    let tidy = |text: String| text.replace(", )", ")").replace("()", "");
    let definition = format!("operator {source} {{\n{rules}}}");
    let data = call(pick(draft.rng, "{a}; {b}; {a, b}; {a, c}; {}"), pick(draft.rng, "0; 1; 2"));
    Operator {
        definition: tidy(
            definition.replace("F(", &call("H", "n")).replace("N(", &call("H", "n - 1")),
        ),
        form: tidy(format!("{data}{})", vec!["@"; draft.arity].join(", "))),
    }
}
