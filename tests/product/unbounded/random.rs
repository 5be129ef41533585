//! Random systems, their twins in another notation, and mutants, against bounded exploration.
//!
//! The symbolic side may explore 2 states, so its verdicts are its own. The bounded side stays so
//! small that exploration alone decides it.

use acplab::Session;
use fastrand::Rng;

use super::verdict;
use crate::session;

/// A transition of a machine with a few control states and one store.
#[derive(Clone, PartialEq)]
struct Rule {
    from: usize,
    guard: &'static str,
    action: &'static str,
    effect: usize,
    to: usize,
}

/// A counter or a buffer. In the texts, `$` is its content.
struct Store {
    range: &'static str,
    empty: &'static str,
    guards: &'static [&'static str],
    /// Each with what it needs. The first adds to the store.
    effects: &'static [(&'static str, &'static str)],
    /// Another way to keep the same content, and how to get that back from it.
    encodings: &'static [(&'static str, &'static str)],
    /// A bound within which few states are reached.
    depth: usize,
}

const COUNTER: Store = Store {
    range: "Nat",
    empty: "0",
    guards: &["true", "true", "true", "$ == 0", "$ > 2", "$ <= 3", "$ % 2 == 0", "$ % 3 != 1"],
    effects: &[
        ("$ + 1", "true"),
        ("$", "true"),
        ("$ - 1", "$ > 0"),
        ("$ - 2", "$ >= 2"),
        ("0", "true"),
    ],
    encodings: &[
        ("$", "$"),
        ("2 * $ + 1", "($ - 1) / 2"),
        ("5 - $", "5 - $"),
        ("[0 for i in 1..$]", "len($)"),
    ],
    depth: 12,
};

const BUFFER: Store = Store {
    range: "Seq({0, 1})",
    empty: "[]",
    guards: &["true", "true", "true", "$ == []", "len($) > 1", "($ != [] and last($) == 0)"],
    effects: &[
        ("[0] ++ $", "true"),
        ("[1] ++ $", "true"),
        ("$", "true"),
        ("front($)", "$ != []"),
        ("rest($)", "$ != []"),
    ],
    encodings: &[
        ("$", "$"),
        ("$ ++ [2]", "front($)"),
        ("[d + 3 for d in $]", "[d - 3 for d in $]"),
    ],
    depth: 5,
};

fn filled(text: &str, content: &str) -> String {
    text.replace('$', &format!("({content})"))
}

impl Store {
    fn rule(&self, rng: &mut Rng) -> Rule {
        let effect = rng.usize(..self.effects.len());
        // Silent steps do not add, so that a bound on the visible ones bounds the states.
        let actions = if effect < 2 { &["a", "b"][..] } else { &["a", "b", "c", "tau"] };
        Rule {
            from: rng.usize(..2),
            guard: rng.choice(self.guards).unwrap(),
            action: rng.choice(actions).unwrap(),
            effect,
            to: rng.usize(..2),
        }
    }

    fn block(&self, rules: &[Rule]) -> String {
        let transitions = rules.iter().map(|Rule { from, guard, action, effect, to }| {
            let (effect, need) = self.effects[*effect];
            let range = self.range;
            filled(
                &format!(
                    "({from}, x) --{action}--> ({to}, {effect}) for x in {range}, {need}, {guard}"
                ),
                "x",
            )
        });
        format!("lts L {{ init (0, {}); {} }}", self.empty, Vec::from_iter(transitions).join("; "))
    }

    fn equation(
        &self,
        rules: &[Rule],
        (encoded, decoded): (&str, &str),
        notation: Notation,
    ) -> String {
        let (mut loops, mut summands) = (vec!["delta".to_string()], Vec::new());
        for Rule { from, guard, action, effect, to } in rules {
            let (effect, need) = self.effects[*effect];
            let condition = format!("p == {from} and {need} and {guard}");
            if matches!(notation, Notation::Iteration) && from == to && effect == "$" {
                loops.push(format!("(when {condition}: {action})"));
            } else {
                let step = notation.step(action, &format!("R({to}, {})", filled(encoded, effect)));
                summands.push(format!("(when {condition}: {step})"));
            }
        }
        let body = match notation {
            Notation::Iteration => format!("({}) * ({})", loops.join(" + "), summands.join(" + ")),
            _ => summands.join(" + "),
        };
        filled(&format!("R(p, y) = {body}"), &filled(decoded, "y"))
    }
}

/// How an equation writes a step.
#[derive(Clone, Copy)]
enum Notation {
    Prefix,
    LeftMerge,
    Communication,
    /// A step that changes nothing is the body of a `*`.
    Iteration,
}

impl Notation {
    fn of(number: u64) -> Notation {
        use Notation::*;
        [Prefix, LeftMerge, Communication, Iteration][number as usize % 4]
    }

    fn step(self, action: &str, next: &str) -> String {
        match self {
            Notation::LeftMerge => format!("({action} ||_ ({next}))"),
            Notation::Communication if action != "tau" => {
                format!("((half_{action} . ({next})) | other_half)")
            }
            Notation::Iteration => format!("(delta * ({action} . ({next})))"),
            _ => format!("{action} . ({next})"),
        }
    }
}

const ACTIONS: &str = "act a, b, c, half_a, half_b, half_c, other_half
    comm half_a | other_half = a; comm half_b | other_half = b; comm half_c | other_half = c";

fn both(definitions: &str) -> [Session; 2] {
    ["set max_states 2", "set max_states 1000"]
        .map(|limit| session(&format!("{ACTIONS}\n{definitions}\n{limit}")))
}

#[derive(Default, Debug)]
struct Tally {
    twins: usize,
    twins_proved: usize,
    mutants_that_differ: usize,
}

fn try_machines(store: &Store, seeds: impl IntoIterator<Item = u64>) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed);
        let mut rules = vec![Rule { from: 0, guard: "true", action: "a", effect: 0, to: 0 }];
        rules.extend((0..4).map(|_| store.rule(rng)));
        let mut other = rules.clone();
        let mutant = &mut other[rng.usize(..rules.len())];
        match seed % 3 {
            0 => {}
            1 => mutant.guard = store.rule(rng).guard,
            _ => *mutant = Rule { from: mutant.from, ..store.rule(rng) },
        }
        let encoding = *rng.choice(store.encodings).unwrap();
        let equation = store.equation(&other, encoding, Notation::of(seed));
        let definitions = format!("{}\n{equation}", store.block(&rules));
        let [symbolic, bounded] = &mut both(&definitions);
        let relation = rng.choice(["strong", "branching", "rooted"]).unwrap();
        let right = format!("R(0, {})", filled(encoding.0, store.empty));
        let claim = format!("check L ~_{relation} {right}");
        let pairs = format!(
            "{{((p, x), R(p, {})) for p in 0..1, x in {}}}",
            filled(encoding.0, "x"),
            store.range
        );
        let checked = verdict(symbolic, &claim);
        let verified = verdict(symbolic, &format!("verify {relation} L, {right} by {pairs}"));
        let explored = verdict(bounded, &format!("{claim} within {}", store.depth));
        let context =
            format!("seed {seed}: {checked}, {verified}, {explored}\n{definitions}\n{claim}");
        assert!(![&checked, &verified, &explored].contains(&&"error".to_string()), "{context}");
        if explored == "false" {
            tally.mutants_that_differ += 1;
            assert!(checked != "true" && verified == "false", "{context}");
        }
        if other == rules {
            tally.twins += 1;
            tally.twins_proved += usize::from(checked == "true");
            assert!(checked != "false" && verified == "true", "{context}");
        }
        if verdict(symbolic, "check deadlock_free(L)") == "true" {
            let formula = format!("[{}]<any>true", vec!["any?"; store.depth].join(" . "));
            assert_eq!(verdict(bounded, &format!("check L |= {formula}")), "true", "{context}");
        }
    }
    tally
}

#[test]
fn counter_machines() {
    let tally = try_machines(&COUNTER, 0..24);
    assert!(
        tally.twins_proved * 10 >= tally.twins * 9 && tally.mutants_that_differ >= 4,
        "{tally:?}"
    );
}

#[test]
fn buffer_machines() {
    // With the seeds that are left out, a search spends seconds before it gives up.
    let tally = try_machines(&BUFFER, (0..20).filter(|seed| ![2, 3, 7, 15].contains(seed)));
    assert!(
        tally.twins_proved * 10 >= tally.twins * 5 && tally.mutants_that_differ >= 5,
        "{tally:?}"
    );
}

/// By symbol: each action with the symbols that follow it. The first rule only has later symbols.
type Grammar = Vec<Vec<(&'static str, Vec<usize>)>>;

const SYMBOLS: usize = 3;

fn grammar(rng: &mut Rng) -> Grammar {
    let mut rule = |least: usize| {
        let length = if least == SYMBOLS { 0 } else { rng.usize(..3) };
        (rng.choice(["a", "b"]).unwrap(), (0..length).map(|_| rng.usize(least..SYMBOLS)).collect())
    };
    (0..SYMBOLS).map(|symbol| vec![rule(symbol + 1), rule(0)]).collect()
}

/// With `fused`, two symbols in a row are written as one that does the same.
fn equations(
    name: &str,
    grammar: &Grammar,
    joint: &str,
    fused: bool,
    notation: Notation,
) -> String {
    let body = |symbol: usize, then: Option<usize>| {
        let summands = grammar[symbol].iter().map(|(action, word)| {
            let word = Vec::from_iter(word.iter().copied().chain(then));
            let parts = word.chunks(if fused { 2 } else { 1 });
            let names = parts.map(|part| {
                name.to_string() + &String::from_iter(part.iter().map(usize::to_string))
            });
            match Vec::from_iter(names).join(joint) {
                rest if rest.is_empty() => action.to_string(),
                rest => notation.step(action, &rest),
            }
        });
        Vec::from_iter(summands).join(" + ")
    };
    let mut all = Vec::from_iter((0..SYMBOLS).map(|it| format!("{name}{it} = {}", body(it, None))));
    for pair in (0..SYMBOLS * SYMBOLS).filter(|_| fused) {
        let [first, then] = [pair / SYMBOLS, pair % SYMBOLS];
        all.push(format!("{name}{first}{then} = {}", body(first, Some(then))));
    }
    all.join("\n")
}

#[test]
fn normed_context_free_processes_are_always_decided() {
    let mut counts = [0; 2];
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let original = grammar(rng);
        let mut other = original.clone();
        if seed % 3 > 0 {
            let symbol = rng.usize(..SYMBOLS);
            other[symbol][1] = grammar(rng).swap_remove(symbol).swap_remove(1);
        }
        let definitions = [
            equations("X", &original, " . ", false, Notation::Prefix),
            equations("Y", &other, " . ", true, Notation::Prefix),
        ]
        .join("\n");
        let [symbolic, bounded] = &mut both(&definitions);
        let decided = verdict(symbolic, "check X0 ~ Y0");
        let differs = (4..=10)
            .step_by(2)
            .any(|depth| verdict(bounded, &format!("check X0 ~ Y0 within {depth}")) == "false");
        assert_eq!(decided, if differs { "false" } else { "true" }, "seed {seed}\n{definitions}");
        counts[usize::from(differs)] += 1;
        // Finitely many states and a pump exclude each other.
        let regular = [symbolic, bounded].map(|session| verdict(session, "check regular(X0)"));
        assert_ne!(regular, ["false", "true"], "seed {seed}\n{definitions}");
    }
    assert!(counts.iter().all(|&count| count >= 12), "{counts:?}");
}

#[test]
fn parallel_processes_against_sequential_ones() {
    let mut counts = [0; 2];
    // With the seeds that are left out, a search spends seconds before it gives up.
    for seed in (0..24).filter(|seed| ![6, 12, 18, 20].contains(seed)) {
        let rng = &mut Rng::with_seed(seed);
        let original = grammar(rng);
        let joint = if seed % 2 == 0 { " || " } else { " . " };
        let definitions = [
            equations("X", &original, " || ", false, Notation::Prefix),
            equations("Y", &original, joint, false, Notation::of(seed / 2)),
        ]
        .join("\n");
        let [symbolic, bounded] = &mut both(&definitions);
        let is_proved = verdict(symbolic, "check X0 ~ Y0") == "true";
        let differs = verdict(bounded, "check X0 ~ Y0 within 5") == "false";
        assert!(!(is_proved && differs), "seed {seed}\n{definitions}");
        counts[0] += usize::from(is_proved);
        counts[1] += usize::from(differs);
    }
    assert!(counts[0] >= 10 && counts[1] >= 4, "{counts:?}");
}
