use super::super::axiom_use::Binding;
use super::super::prove::Semantics;
use super::super::recursion::{Checker, Theorem};
use super::*;

#[test]
fn recursion_expands_to_the_depth_asked_for() {
    let mut world = World::with("X = a . X; Y = d . Y");
    let mut expanded = |text: &str, depth| {
        let derivation = normalize(&term(text), depth, &mut world).unwrap().derivation;
        derivation.ends()[1].text()
    };
    assert_eq!(expanded("X", Some(3)), "a . a . a . X");
    assert_eq!(expanded("X || Y", None), "a . (X || Y) + d . (Y || X)");
    assert_eq!(expanded("a * b", Some(2)), "a . (a . (a * b) + b) + b");
    assert_eq!(expanded("encap(H, X || b)", None), "c . encap(H, X)");
}

#[test]
fn an_equation_beyond_the_axioms_keeps_its_semantic_verdict_apart() {
    let mut world = World::with("X = a . X; Y = a . a . Y");
    let finding = investigate(&term("X"), &term("Y"), &mut world).unwrap();
    assert!(matches!(finding, Finding::Open { limit: None, semantics: Semantics::Holds }));
}

#[test]
fn unguarded_unfolding_ends_at_a_limit() {
    let fault = normalize(&term("X"), None, &mut World::with("X = hide(I, X)")).err().unwrap();
    assert!(fault.limit().is_some());
}

/// With any right-hand sides, so that many are not guarded and have other solutions too.
#[test]
fn a_step_by_a_rule_for_recursion_is_accepted_only_if_it_holds() {
    let mut accepted = [0; 4];
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let mut summand = || {
            let action = rng.choice(["a", "c", "c", "tau"]).unwrap();
            format!("{action}{}", rng.choice([" . X", " . Y", " . b . X", ""]).unwrap())
        };
        let equations = format!("X = {} + {}; Y = {}", summand(), summand(), summand());
        let mut world = World::with(&equations);
        let processes = ["X", "Y", "a^w", "c * a", "tau . a", "a", "a + tau", "delta", "tau . c^w"];
        for (index, rule) in Axioms::FOR_RECURSION.iter().enumerate() {
            for process in processes {
                let [before, after] = sides(&match rule {
                    Axiom::Hnf => format!("Y = c . ({process})"),
                    Axiom::Rsp => format!("{process} = {}", rng.choice(["X", "Y"]).unwrap()),
                    _ => format!("tau . hide(I, X) = tau . ({process})"),
                });
                let reasons = Axioms::from(rule).with(Axiom::Hnf).into();
                let step =
                    Checker::new(&mut world, Default::default()).step(&before, &after, &reasons);
                if let Ok(Ok(justified)) = step {
                    assert!(*justified.theorem.sides() == [before.flat(), after.flat()]);
                    let holds = world.holds(&before, &after).unwrap();
                    assert!(holds, "{equations}: {} = {}", before.text(), after.text());
                    accepted[index] += 1;
                }
            }
        }
    }
    assert!(accepted.iter().all(|&count| count > 3), "{accepted:?}");
}

#[test]
fn the_checker_refuses_what_is_no_cluster_or_no_solution() {
    let world = &mut World::with("X = c . Y + a; Y = c . Y + b; Z = tau . Z");
    let equation = |name: &str, world: &mut World| {
        let mut binding = Binding::default();
        binding.slots[0] = Some(term(name));
        Theorem::axiom(Axiom::Def, &binding, world).unwrap().unwrap()
    };
    let [x, y, z] = ["X", "Y", "Z"].map(|name| equation(name, world));
    let hidden = term("hide(I, a)").op().hidden_set().unwrap();
    let fair = Theorem::fair_under_hiding(std::slice::from_ref(&y), hidden, world).unwrap();
    assert_eq!(fair[0].right().text(), "tau . hide(I, b)");
    assert!(Theorem::fair_under_hiding(&[x.clone(), y.clone()], hidden, world).is_none());
    assert!(Theorem::fair_under_hiding(std::slice::from_ref(&z), hidden, world).is_none());
    let mut unique = |name: &str, process: &str, solved: &Theorem| {
        let solution = [(term(name).calls().next().unwrap(), term(process))];
        Theorem::unique_solution(&solution, std::slice::from_ref(solved), world).unwrap().is_some()
    };
    assert!(unique("Y", "Y", &y));
    assert!(!unique("Y", "X", &x) && !unique("Y", "X", &y) && !unique("Z", "Z", &z));
}
