//! Transition systems and verdicts, on each of the ways that exploration can take.

use super::relations::RELATIONS;
use super::*;

const ANY: &str = "f; f; f; f; g; @ + @; @ . @; @ * @; @ || @; encap({a}, @); hide({b}, @)";

/// Has far too many states, all of which lead silently to a deadlock.
const BALLAST: &str = "act h
    Ballast = hide({h}, par i in 1..5: sum j in 1..30: h(i, j) . h(j, i, 0) . delta)";

impl Case<'_> {
    fn agrees(&mut self, topic: &str, claim: &str, expected: bool) {
        let (verdict, reply) = self.ask(topic, &format!("check {claim}"));
        assert_ne!(verdict, Some(!expected), "check {claim}");
        assert!(verdict.is_some() || topic != "finite", "check {claim}");
        if reply["text"].to_string().contains("part by part") {
            self.count("in parts");
        }
    }

    fn check_all(&mut self, topic: &str, sides: &[String; 2], written: impl Fn(&str) -> String) {
        let [Some(left), Some(right)] = sides.each_ref().map(|it| self.naive.system(it)) else {
            return;
        };
        let [p, q] = sides.each_ref().map(|it| written(it));
        self.tell(&left.block("Naive"));
        self.agrees(topic, &format!("{p} ~ Naive"), true);
        self.agrees(topic, &format!("deadlock_free({p})"), left.is_deadlock_free());
        for relation in RELATIONS {
            self.agrees(topic, &format!("{p} {relation} {q}"), left.is_related(relation, &right));
        }
    }

    /// Components that never terminate, with `p` as the first.
    fn network(&mut self, size: usize, has_first: bool) -> String {
        if size <= 1 {
            let others = "X; Y; a^w; (a . b)^w; (b . tau . c)^w; b . a . delta; (a + tau . b)^w";
            return if has_first { "p" } else { pick(&mut self.rng, others) }.into();
        }
        let form = match self.rng.usize(..6) {
            0 => "@ || @".to_string(),
            which => self.forms[which % 2].clone(),
        };
        let (count, mut has_first) = (form.matches('@').count().max(2), has_first);
        let inner = filled(&form, || {
            let size = size - 1 - usize::from(!has_first) * (count - 1).min(size - 1);
            self.network(size, std::mem::take(&mut has_first))
        });
        pick(&mut self.rng, "@; @; hide({b, c}, @); encap({a}, @)")
            .replace('@', &format!("({inner})"))
    }

    fn networks(&mut self) -> [String; 2] {
        let [left, right, _] = self.rng.choice(LAWS).unwrap();
        let pair = self.instance([left, right]).map(|it| format!("({it})^w"));
        put(&self.network(3, true), pair)
    }
}

#[test]
fn terms_have_the_naive_systems_and_verdicts() {
    for_cases(100, &[("finite true", 500), ("finite false", 200)], |case| {
        for depth in [1, 2, 3] {
            let [left, right, _] = case.rng.choice(LAWS).unwrap();
            let sides = put(&case.context(ANY, depth), case.instance([left, right]));
            case.check_all("finite", &sides, str::to_string);
        }
    });
}

#[test]
fn so_have_networks_of_endless_components() {
    for_cases(100, &[("finite true", 300), ("finite false", 50)], |case| {
        let sides = case.networks();
        case.check_all("finite", &sides, str::to_string);
    });
}

/// Beside the ballast, only stubborn sets and reduction in parts reach a deadlock or an end.
#[test]
fn the_shortcuts_for_huge_networks_keep_the_verdicts() {
    for_cases(12, &[("huge true", 10), ("huge false", 5), ("in parts", 1)], |case| {
        let sides = case.networks();
        let [Some(system), Some(other)] = sides.each_ref().map(|it| case.naive.system(it)) else {
            return;
        };
        case.tell(&format!("set max_states 260000; {BALLAST}\n{}", other.block("Other")));
        let mut actions =
            system.0.iter().map(|steps| String::from_iter(steps.iter().map(|it| it.0)));
        let never_stops = actions.clone().all(|it| !["", "√"].contains(&&*it));
        let huge = format!("({} ||| Ballast)", sides[0]);
        case.agrees("huge", &format!("deadlock_free{huge}"), never_stops);
        case.agrees(
            "huge",
            &format!("{huge} |= <any* . c>true"),
            actions.any(|it| it.contains('c')),
        );
        let expected = case.naively("~_b", &sides.map(|it| it + " . delta")).unwrap();
        case.agrees("huge", &format!("{huge} ~_b Other . delta"), expected);
    });
}

/// A counter that changes no step makes a component infinite, and leaves it strongly bisimilar.
#[test]
fn infinite_components_never_get_a_wrong_verdict() {
    let expected = [("infinite true", 10), ("infinite false", 10), ("infinite unknown", 1)];
    for_cases(30, &expected, |case| {
        let [left, right, _] = case.rng.choice(LAWS).unwrap();
        let bodies = case.instance([left, right]);
        let equations =
            |p: &str, q: &str| format!("P{p} = {} . P{q}; Q{p} = {} . Q{q}", bodies[0], bodies[1]);
        case.naive = Naive::new(&format!("{}{}", case.script, equations("", "")));
        case.tell(&format!("set max_states 100; {}", equations("(i)", "(i + 1)")));
        let depth = case.rng.u32(1..3);
        let sides = put(&case.context("f; f; f; g; hide({b}, @)", depth), ["P", "Q"]);
        case.check_all("infinite", &sides, |it| it.replace('P', "P(0)").replace('Q', "Q(0)"));
    });
}
