//! Text for the typewriter font that pdfLaTeX, XeLaTeX and LuaLaTeX all set without a package.

use unicode_normalization::UnicodeNormalization;

/// LaTeX's commands for accents, each with its combining character.
pub const ACCENTS: [(&str, char); 15] = [
    ("`", '\u{300}'),
    ("'", '\u{301}'),
    ("^", '\u{302}'),
    ("~", '\u{303}'),
    ("=", '\u{304}'),
    ("u", '\u{306}'),
    (".", '\u{307}'),
    ("\"", '\u{308}'),
    ("r", '\u{30a}'),
    ("H", '\u{30b}'),
    ("v", '\u{30c}'),
    ("d", '\u{323}'),
    ("textcommabelow", '\u{326}'),
    ("c", '\u{327}'),
    ("k", '\u{328}'),
];
/// Each sign, followed by its command in a formula.
const SYMBOLS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa \
    λlambda μmu νnu ξxi οmathit{o} πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi \
    ωomega ϵepsilon ϕphi ϑvartheta µmu ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi \
    ΨPsi ΩOmega …ldots ·cdot ‖Vert ∥Vert ∂partial ✓surd √surd →to ←gets ↔leftrightarrow \
    ⇒Rightarrow ↑uparrow ↓downarrow ×times ÷div ±pm ¬neg ∧wedge ∨vee ∩cap ∪cup ∈in ⊆subseteq \
    ∅emptyset ∞infty ≤le ≥ge ≠ne ≈approx ∼sim ≡equiv ⟨langle ⟩rangle ∀forall ∃exists ⊤top ⊥bot \
    •bullet ∘circ †dagger ♠spadesuit ♣clubsuit";
/// Each letter, followed by its text. The typewriter font has no stroke for `ł`, and no dashes.
const LETTERS: &str = "ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX ß\\ss ø\\o Ø\\O æ\\ae Æ\\AE œ\\oe \
    Œ\\OE ı\\i ł\\rmfamily\\l Ł\\rmfamily\\L –\\rmfamily-- —\\rmfamily--- −- ‘` ’' “\\rmfamily`` \
    ”\\rmfamily'' ¡\\textexclamdown ¿\\textquestiondown";
/// Comes before a letter that only XeLaTeX and LuaLaTeX are given.
const IF_UNICODE: &str = "\\ifdefined\\Umathcode ";

pub fn escape(text: &str) -> String {
    let escaped = |character: char| match character {
        ' ' | '\u{a0}' => "\\ ".to_owned(),
        // Braces keep `--` and the like from becoming one sign.
        '-' | ',' | '\'' => format!("{character}{{}}"),
        _ if character.is_ascii_alphanumeric() || "()[].+*/=@".contains(character) => {
            character.to_string()
        }
        _ if character.is_ascii() => format!("{{\\char{}}}", character as u32),
        _ => beyond_ascii(character).unwrap_or_else(|| {
            format!("{{{IF_UNICODE}{character}\\else U+{:04X}\\fi}}", character as u32)
        }),
    };
    text.nfc().map(escaped).collect()
}

/// A name for a text font, which lacks some signs of the typewriter font and has all its letters.
pub fn escape_name(name: &str) -> String {
    let escaped = |character: char| match escape(character.encode_utf8(&mut [0; 4])) {
        set if set.contains(IF_UNICODE) || set.contains("\\char") => format!("\\texttt{set}"),
        // Without serifs, a mirrored cedilla is a mere stroke, and no ogonek.
        set => set.replace("\\rmfamily", "").replace("\\c{}", "\\rmfamily\\c{}"),
    };
    name.nfc().map(escaped).collect()
}

/// The letters of this LaTeX that pdfLaTeX shows by their numbers, each once.
pub fn unset_letters(latex: &str) -> Vec<char> {
    let letters = latex.split(IF_UNICODE).skip(1).filter_map(|rest| rest.chars().next());
    indexmap::IndexSet::<char>::from_iter(letters).into_iter().collect()
}

fn entry(table: &'static str, character: char) -> Option<&'static str> {
    table.split(' ').find_map(|entry| entry.strip_prefix(character))
}

fn beyond_ascii(character: char) -> Option<String> {
    if let Some(name) = entry(SYMBOLS, character) {
        return Some(format!("$\\{name}$"));
    } else if let Some(text) = entry(LETTERS, character) {
        return Some(format!("{{{text}}}"));
    }
    match Vec::from_iter(character.nfkd())[..] {
        [digit] if ('₀'..='₉').contains(&character) => Some(format!("$_{digit}$")),
        [digit] if "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(character) => Some(format!("$^{digit}$")),
        [base, '\u{301}'] if let Some(name) = entry(SYMBOLS, base) => {
            Some(format!("$\\acute{{\\{name}}}$"))
        }
        [base, accent] if base.is_ascii_alphabetic() => accented(base, accent),
        _ => None,
    }
}

fn accented(base: char, accent: char) -> Option<String> {
    let (command, _) = ACCENTS.iter().find(|(_, known)| *known == accent)?;
    let is_above = accent < '\u{316}';
    let base =
        if is_above && matches!(base, 'i' | 'j') { format!("\\{base}") } else { base.into() };
    Some(match *command {
        // The typewriter font has other signs in the places of these two.
        "." | "H" => format!("{{\\rmfamily\\{command}{{{base}}}}}"),
        // No default font has the ogonek, which looks like a mirrored cedilla.
        "k" => format!("{base}\\llap{{\\reflectbox{{\\c{{}}}}}}"),
        _ => format!("\\{command}{{{base}}}"),
    })
}
