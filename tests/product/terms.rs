//! Seeded random processes, as text.

use fastrand::Rng;

pub const SIGNATURE: &str = "act a, b, c; comm a | b = c";
pub const BASIC: [&str; 3] = ["@ + @", "@ . @", "@ . @"];
pub const FINITE: [&str; 10] = [
    "@ + @",
    "@ + @",
    "@ . @",
    "@ . @",
    "@ || @",
    "@ ||_ @",
    "@ | @",
    "encap({a}, @)",
    "hide({b}, @)",
    "tau . @",
];
/// The operators of chapter 4.
pub const REGULAR: [&str; 9] =
    ["@ + @", "@ + @", "@ . @", "@ . @", "@ * @", "@^w", "@ || @", "encap({a}, @)", "hide({b}, @)"];

/// `form` with each `@` filled in.
pub fn filled(form: &str, mut operand: impl FnMut() -> String) -> String {
    form.split('@')
        .map(str::to_string)
        .reduce(|text, piece| format!("{text}({}){piece}", operand()))
        .unwrap()
}

pub fn term(rng: &mut Rng, forms: &[&str], depth: u32) -> String {
    if depth == 0 || rng.u8(..6) == 0 {
        return rng.choice(["a", "a", "b", "b", "c", "tau", "tau", "delta"]).unwrap().to_string();
    }
    filled(rng.choice(forms).unwrap(), || term(rng, forms, depth - 1))
}

/// A block named `name`, of up to six states.
pub fn block(rng: &mut Rng, name: &str) -> String {
    let (count, mut lines) = (rng.u32(1..=5), vec!["init 0".to_string(), "final 9".to_string()]);
    for _ in 0..rng.u32(1..=2 * count + 1) {
        let (source, action) = (rng.u32(..count), rng.choice(["a", "b", "c(1)", "tau"]).unwrap());
        let target = if rng.u8(..7) == 0 { 9 } else { rng.u32(..count) };
        lines.push(format!("{source} --{action}--> {target}"));
    }
    format!("lts {name} {{ {} }}", lines.join("; "))
}
