//! Tells the label of a solution, such as "Model answer", from a topic, such as "Solutions of
//! equations".

/// Each list is of words in lower case.
const SOLUTION: &str = "solution solutions soln solns answer answers answerkey spoiler \
    lösung lösungen loesung loesungen musterlösung musterlösungen musterloesung lösungsvorschlag \
    lösungsskizze antwort antworten oplossing oplossingen uitwerking uitwerkingen antwoord \
    antwoorden modelantwoord corrigé corrigés réponse réponses solución soluciones respuesta \
    respuestas soluzione soluzioni solução soluções lösning lösningar løsning ratkaisu \
    rozwiązanie řešení решение ответ 答案 解答";
const TASK: &str = "exercise exercises ex task tasks problem problems question questions \
    assignment assignments homework hw sheet quiz exam lab week part aufgabe aufgaben übung \
    blatt opgave opgaven opdracht exercice ejercicio esercizio";
const QUALIFIER: &str = "the an our my model sample example worked possible suggested proposed \
    reference official full complete correct right expected intended alternative another other \
    first second short final teacher teachers instructor key sketch outline idea notes \
    explanation explained discussion only to of for ii iii iv de het die zu zur van bij du";
const SHOWING: &str = "show reveal click see view open expand here";
/// With these, a solution is that of an equation.
const EQUATION: &str = "equation equations specification specifications guarded unguarded \
    uniqueness vergelijking vergelijkingen gleichung gleichungen";
const HELP: &str = "hint hints tip tips advice help note notes remark remarks background reading \
    hand handing submit submitting submission deadline grading marking points checks rules";
const COUNT: &str = "no without one two three many several unique least their";
/// What a new paragraph of a lecture may be labelled as.
const PASSAGE: &str = "example definition theorem lemma proposition";
const WRONG: [&str; 4] =
    ["attempts that fail", "wrong attempt", "wrong attempts", "failing attempts"];

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

/// In lower case and without numbers. `LiftSolution2` is two words.
fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in text.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn has(list: &str, text: &str) -> bool {
    words(text).iter().any(|word| is_in(list, word))
}

fn is_letter(word: &str) -> bool {
    word.len() == 1
}

fn is_filler(word: &str) -> bool {
    is_letter(word) || [QUALIFIER, TASK, SHOWING].iter().any(|list| is_in(list, word))
}

/// The words after the word for a solution, if no word of substance stands before that.
fn after_keyword(text: &str) -> Option<Vec<String>> {
    let mut words = words(text);
    let at = words.iter().position(|word| is_in(SOLUTION, word))?;
    let rest = words.split_off(at + 1);
    // "Answer the questions" is a task.
    let is_order =
        words == ["answer"] && rest.first().is_some_and(|next| next == "the" || is_in(TASK, next));
    let is_empty = |word: &String| is_filler(word) || word == "one" && at > 1;
    (!is_order && words[..at].iter().all(is_empty)).then_some(rest)
}

/// "Solution", "Model answer 2b", "Solutions to exercise 3": it says nothing else.
pub fn is_bare_label(text: &str) -> bool {
    let is_bare = |rest: Vec<String>| {
        let is_of_variable = matches!(&rest[..], [of, name, ..] if of == "of" && is_letter(name));
        let is_empty = |word: &String| is_filler(word) || is_in(SOLUTION, word) || word == "and";
        !is_of_variable && rest.iter().all(is_empty)
    };
    !text.contains('=') && after_keyword(text).is_some_and(is_bare)
}

/// Also "The lift: solution", "Solution to the lift" and "Attempts that fail".
pub fn is_label(text: &str) -> bool {
    // "Solutions in a model" and "Solution of X" are theory.
    let is_theory = has("solutions", text) || text.contains('=');
    let is_of_task = |rest: Vec<String>| {
        let is_plain = !is_theory && rest.last().is_some_and(|last| !is_letter(last));
        let links = if is_plain { "to for of with using" } else { "to for" };
        rest.first().is_some_and(|next| is_in(links, next)) && !has(EQUATION, text)
            || rest.iter().any(|word| is_in(TASK, word))
    };
    let mut parts = text.split([':', '(', ')', '–', '—']).flat_map(|part| part.split(" - "));
    parts.any(|part| is_bare_label(part) || after_keyword(part).is_some_and(is_of_task))
        || WRONG.contains(&words(text).join(" ").as_str())
}

/// The summary of a `<details>` block.
pub fn offers_solution(summary: &str) -> bool {
    is_label(summary)
        || has(SHOWING, summary) && mentions_solution(summary)
        || has("reveal", summary) && !has(HELP, summary)
}

/// "Hints", "How to hand in", "Exercise 2": it belongs to the task, wherever it stands.
pub fn is_for_students(heading: &str) -> bool {
    let is_help = has(HELP, heading) || names_task(heading) || begins_passage(heading);
    is_help && !has(SOLUTION, heading) || has("your", heading)
}

pub fn has_word_for_solution(text: &str) -> bool {
    has(SOLUTION, text)
}

/// Anywhere in it, and neither as that of an equation nor as the student's.
pub fn mentions_solution(text: &str) -> bool {
    has(SOLUTION, text)
        && !has("your hint hints", text)
        && (names_task(text) || !has(EQUATION, text))
}

/// Of a file or a folder, where `lift-sol.acp` is usual too.
pub fn names_solution(name: &str) -> bool {
    (has(SOLUTION, name) || has("sol sols", name)) && !is_topic(name)
}

/// "Solutions of equations", "Two solutions".
pub fn is_topic(text: &str) -> bool {
    let words = words(text);
    let Some(at) = words.iter().position(|word| is_in(SOLUTION, word)) else { return false };
    let is_counted = words[..at].last().is_some_and(|word| is_in(COUNT, word));
    let is_of_equations = words[at..].iter().any(|word| is_in(EQUATION, word));
    (is_counted || is_of_equations) && !names_task(text) && !is_label(text)
}

/// "Solutions" alone may be a chapter of the book as well.
pub fn may_be_topic(text: &str) -> bool {
    words(text).iter().all(|word| word == "solutions" || !is_in(SOLUTION, word))
        && !names_task(text)
}

fn names_task(text: &str) -> bool {
    has(TASK, text)
}

/// "Exercise 2", "Theorem": something else begins here.
pub fn begins_passage(label: &str) -> bool {
    let is_start = |word: &String| word != "part" && (is_in(TASK, word) || is_in(PASSAGE, word));
    words(label).first().is_some_and(is_start)
}
