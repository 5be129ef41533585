use fastrand::Rng;

use super::*;
use crate::language::data::{Kind, Value};
use crate::language::syntax::{Parser, Source};

fn declared(text: &str) -> Entry {
    Entry::Declare(Parser::new(Source::new(text)).declaration().unwrap())
}

fn random_entry(rng: &mut Rng) -> Entry {
    let mut pick = |words: &'static str| rng.choice(Vec::from_iter(words.split(' '))).unwrap();
    let [name, datum, other, action] =
        [pick("X Y d"), pick("0 1 d e n _"), pick("0 2 d n"), pick("a b")];
    match pick("X X X X let lts data set act comm comm comm for ports drop drop rules use reset") {
        "X" => declared(&format!("{name}({datum}) = {action}")),
        "let" => declared(&format!("let f({datum}) = {other}")),
        "lts" => declared(&format!("lts {name} {{ init 0 }}")),
        "data" => declared(&format!("data {}", pick("d e"))),
        "set" => declared(&format!("data D = {{{}}}", pick("d e"))),
        "act" => declared(&format!("act {action}, d")),
        "comm" => declared(&format!("comm {action}({datum}) | b({other}) = c")),
        "for" => declared(&format!("comm a(i) | {action}(i) = c for i in 0..{other}")),
        "ports" => declared(&format!("ports {other}")),
        "drop" => Entry::Drop(Name::new(pick("X d e D f"))),
        "rules" => Entry::DropRules(None, [action, "b"].map(Name::new)),
        "use" => Entry::Use { user: None, module: Name::new(pick("abp mutex")) },
        _ => Entry::Reset,
    }
}

fn picture(store: &Store) -> String {
    let statements = Vec::from_iter(store.statements().into_iter().map(|it| it.text));
    let names = Vec::from_iter(store.visible().map(|(key, it)| (key, it.bodies().len())));
    let partners = ["a", "b"].map(|name| store.rules().partners(None, Name::new(name)));
    format!("{statements:?} {names:?} {partners:?}")
}

#[test]
fn going_back_gives_the_store_that_the_kept_entries_give() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..150 {
        let (mut store, mut kept) = (Store::default(), Vec::new());
        for _ in 0..40 {
            if rng.u8(..4) == 0 {
                kept.truncate(kept.len().saturating_sub(rng.usize(1..5)));
                store.go_back_to(kept.len());
                let mut fresh = Store::default();
                kept.iter().for_each(|entry: &Entry| _ = fresh.apply(entry.clone()).unwrap());
                assert_eq!(picture(&store), picture(&fresh), "{kept:?}");
            } else {
                let entry = random_entry(&mut rng);
                kept.extend(store.apply(entry.clone()).is_ok().then_some(entry));
            }
        }
    }
}

#[test]
fn the_index_of_rules_follows_what_is_a_symbol() {
    let mut store = Store::default();
    let rules = (0..30).map(|number| format!("comm a({number}, x) | b({number}) = c"));
    let others = ["data d", "comm a(d, 0) | b(d) = c"].map(String::from);
    others.into_iter().chain(rules).for_each(|text| _ = store.apply(declared(&text)).unwrap());
    let [a, b] = ["a", "b"].map(Name::new);
    let found = |store: &Store, first: Value| {
        let rules = store.rules().candidates(None, [a, b], &[(a, &[first, Value::Int(0)])]);
        Vec::from_iter(rules.iter().map(|rule| rule.operands[0].to_string()))
    };
    assert_eq!(found(&store, Value::Int(7)), ["a(7, x)"]);
    assert_eq!(found(&store, Value::atom(Kind::Symbol(Name::new("d")))), ["a(d, 0)"]);
    store.apply(Entry::Drop(Name::new("d"))).unwrap();
    assert_eq!(found(&store, Value::Int(7)), ["a(d, 0)", "a(7, x)"]);
}
