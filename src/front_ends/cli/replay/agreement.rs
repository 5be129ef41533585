//! Whether replies say what an older wording recorded.
//!
//! A recording does not show where one reply ends, so every way of dividing its lines is tried.

use std::borrow::Borrow;
use std::collections::BTreeSet;

use crate::base::markup::{RECORDED_WIDTH, printable};
use crate::language::syntax::{Diagnostic, Look, Severity};
use crate::session::answer::Verdict;
use crate::session::commands::Reply;
use crate::session::explain::Gist;
use crate::session::explain::wording::{Changed, of_diagnostic};

/// What a line may begin with that gives a verdict.
const VERDICTS: [&str; 5] = ["true", "false", "unknown", "assertion failed", "assertion undecided"];
const UNDECIDED: [&str; 2] = ["unknown", "assertion undecided"];
const UNBROKEN: usize = usize::MAX;
/// Begins the last line of a reply that was too long.
const CUT: &str = "… and ";
/// The advice with which wordings before the fourth refused a spelling that is read now.
const REFUSALS: [&str; 7] = [
    "write `not`",
    "write `and`",
    "write `or`",
    "write `true` and `false`",
    "for a step of any kind",
    "for every step but",
    "a condition on data goes into",
];

/// What was not reworded since `wording` must be the same, but for where lines are broken.
pub fn agrees(replies: &[Reply], recorded: &str, wording: u32) -> bool {
    agree(replies.iter().map(|reply| (reply, reply.gist())).collect(), recorded, wording)
}

/// Whether a recording ends in the refusal of a statement that has an answer now, and agrees until then.
pub fn was_refused(replies: &[Reply], recorded: &str, wording: u32) -> bool {
    let start = recorded.rfind("\nerror: ").map_or(0, |at| at + 1);
    let (before, error) = recorded.split_at(start);
    let is_retired = |advice: &&str| error.contains(&format!("= help: {advice}"));
    let mut answered = (0..replies.len()).filter(|&count| replies[count].error.is_none());
    let is_old_spelling =
        wording < 4 && error.starts_with("error: ") && REFUSALS.iter().any(is_retired);
    let topic =
        error.strip_prefix("error: there is no help on `").and_then(|it| it.split_once('`'));
    let is_new_topic = |reply: &Reply| {
        let asks_for = |topic| reply.span.as_ref().is_some_and(|it| it.text().contains(topic));
        wording < 5 && reply.kind == "help" && topic.is_some_and(|(topic, _)| asks_for(topic))
    };
    answered.any(|count| {
        (is_old_spelling || is_new_topic(&replies[count]))
            && agrees(&replies[..count], before, wording)
    })
}

fn agree(replies: Vec<(impl Borrow<Reply>, Option<Gist>)>, recorded: &str, wording: u32) -> bool {
    let lines = Vec::from_iter(recorded.lines());
    let mut starts = BTreeSet::from([0]);
    let after = |starts: &BTreeSet<usize>, lengths: &dyn Fn(&[&str]) -> Vec<usize>| {
        let ends = |&start: &usize| lengths(&lines[start..]).into_iter().map(move |it| start + it);
        BTreeSet::from_iter(starts.iter().flat_map(ends))
    };
    for (reply, mut gist) in replies {
        let reply: &mut Reply = &mut reply.borrow().clone();
        reply.restore_phrases(&mut gist, wording);
        let reply = &*reply;
        let after_diagnostic = |starts: &BTreeSet<usize>, now: &Diagnostic, severity| {
            let change = of_diagnostic(now, severity, &reply.events).filter(|it| it.0 > wording);
            after(starts, &|rest| diagnostic(now, severity, change.map(|it| it.1), rest))
        };
        for warning in reply.lasting_warnings() {
            starts = after_diagnostic(&starts, warning, Severity::Warning);
        }
        let gist = gist.as_ref().filter(|gist| gist.since > wording);
        let is_quietly_true = reply.verdict == Some(Verdict::True) && reply.lines.is_empty();
        let undecided = (gist.is_some() || is_quietly_true).then(|| after(&starts, &given_up));
        if let Some(error) = &reply.error {
            starts = after_diagnostic(&starts, error, Severity::Error);
        }
        starts = after(&starts, &|rest| match gist {
            Some(gist) => [same(reply, rest), reworded(reply, &gist.facts, rest)].concat(),
            None => same(reply, rest),
        });
        starts.extend(undecided.into_iter().flatten());
    }
    starts.contains(&lines.len())
}

/// This and the next three give the numbers of lines at the start of `rest` that fit.
fn same(reply: &Reply, rest: &[&str]) -> Vec<usize> {
    let forms = [reply.output_within(UNBROKEN), reply.output()];
    let forms = forms.iter().map(|form| Vec::from_iter(form.lines()));
    forms.filter(|form| rest.starts_with(form)).map(|form| form.len()).collect()
}

fn reworded(reply: &Reply, facts: &[String], rest: &[&str]) -> Vec<usize> {
    let output = reply.output_within(UNBROKEN);
    let verdicts = Vec::from_iter(output.lines().filter_map(verdict_of));
    let opening = output.lines().map_while(verdict_of).count();
    let mut facts = facts.iter().map(|fact| printable(fact)).peekable();
    let mut lengths = Vec::from_iter((opening == 0 && facts.peek().is_none()).then_some(0));
    let mut seen = 0;
    for (index, line) in rest.iter().take_while(|line| !begins_diagnostic(line)).enumerate() {
        match verdict_of(line) {
            Some(verdict) if verdicts.get(seen) == Some(&verdict) => seen += 1,
            None if index > 0 || opening == 0 => {}
            _ => break,
        }
        let mut unread = *line;
        while let Some(after) = facts.peek().and_then(|fact| after_fact(unread, fact)) {
            unread = after;
            facts.next();
        }
        if seen >= opening && (facts.peek().is_none() || line.starts_with(CUT)) {
            lengths.push(index + 1);
        }
    }
    lengths
}

/// An older release gave up where this one has an answer, which contradicts nothing.
fn given_up(rest: &[&str]) -> Vec<usize> {
    let is_open = |&(index, line): &(usize, &&str)| match verdict_of(line) {
        Some(verdict) => UNDECIDED.contains(&verdict),
        None => index == 0 || !begins_diagnostic(line),
    };
    let most = rest.iter().enumerate().take_while(is_open).count();
    let fewest = rest[..most].iter().position(|line| gives_up(line));
    fewest.map_or_else(Vec::new, |line| (line + 1..=most).collect())
}

pub fn gives_up(text: &str) -> bool {
    ["states was reached", "MB of memory was reached", "is infinite, so it cannot be listed"]
        .iter()
        .any(|words| text.contains(words))
}

fn diagnostic(
    now: &Diagnostic,
    severity: Severity,
    changed: Option<Changed>,
    rest: &[&str],
) -> Vec<usize> {
    let forms =
        [UNBROKEN, RECORDED_WIDTH].map(|it| now.render_within(severity, Look::Recorded, it));
    let forms = forms.each_ref().map(|form| Vec::from_iter(form.lines()));
    let lead = match severity {
        Severity::Error => "error: ",
        Severity::Warning => "warning: ",
    };
    let may_be_absent = changed == Some(Changed::All) && matches!(severity, Severity::Warning);
    let mut lengths = Vec::from_iter(may_be_absent.then_some(0));
    if rest.first().is_none_or(|first| !first.starts_with(lead)) {
        return lengths;
    }
    let longest = 1 + rest[1..].iter().take_while(|line| may_continue(line)).count();
    let fits = |&length: &usize| match changed {
        Some(Changed::All) => true,
        Some(Changed::Advice) => title(&rest[..length]) == title(&forms[0]),
        None => forms.iter().any(|form| substance(&rest[..length]) == substance(form)),
    };
    lengths.extend((1..=longest).filter(fits));
    lengths
}

fn begins_diagnostic(line: &str) -> bool {
    line.starts_with("error: ") || line.starts_with("warning: ")
}

fn may_continue(line: &str) -> bool {
    line.starts_with([' ', '.']) || beside_gutter(line).is_some()
}

fn beside_gutter(line: &str) -> Option<&str> {
    let after_number = line.trim_start().trim_start_matches(|it: char| it.is_ascii_digit());
    after_number.trim_start().strip_prefix('|')
}

fn names_file(line: &str) -> bool {
    ["--> ", "::: "].iter().any(|sign| line.trim_start().starts_with(sign))
}

/// Without layout, line numbers and file names.
fn substance(lines: &[&str]) -> String {
    let lines = lines.iter().filter(|line| !names_file(line));
    lines.flat_map(|line| beside_gutter(line).unwrap_or(line).split_whitespace()).collect()
}

fn title(lines: &[&str]) -> String {
    let is_title =
        |line: &&&str| beside_gutter(line).is_none() && !line.trim_start().starts_with("= ");
    substance(&lines[..lines.iter().take_while(is_title).count()])
}

fn verdict_of(line: &str) -> Option<&'static str> {
    VERDICTS.into_iter().find(|&verdict| line.split(':').next() == Some(verdict))
}

/// What follows the first place where the fact is no part of a longer name or number.
fn after_fact<'a>(line: &'a str, fact: &str) -> Option<&'a str> {
    let is_part = |it: char| it.is_alphanumeric() || "_'".contains(it);
    let is_digit = |it: char| it.is_ascii_digit();
    let has_more_digits = |before: &str, after: &str| {
        let group = after.strip_prefix(',');
        before.ends_with(is_digit)
            && group.is_some_and(|it| it.len() - it.trim_start_matches(is_digit).len() == 3)
    };
    let is_boundary = |at: usize| {
        let (before, after) = line.split_at(at);
        let is_inside_word = before.ends_with(is_part) && after.starts_with(is_part);
        let is_after_comma =
            before.ends_with(',') && has_more_digits(&line[..at - 1], &line[at - 1..]);
        !(is_inside_word || is_after_comma || has_more_digits(before, after))
    };
    let is_whole = |&(at, _): &(usize, &str)| is_boundary(at) && is_boundary(at + fact.len());
    line.match_indices(fact).find(is_whole).map(|(at, _)| &line[at + fact.len()..])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::markup::Line;
    use crate::session::commands::Session;
    use crate::session::explain::wording::{DIAGNOSTICS, has_line};

    fn saying(text: &str) -> (Reply, Option<Gist>) {
        (Reply { lines: text.lines().map(Line::from).collect(), ..Reply::default() }, None)
    }

    fn with_gist(text: &str, facts: &[&str]) -> (Reply, Option<Gist>) {
        let facts = facts.iter().map(|fact| fact.to_string()).collect();
        (saying(text).0, Some(Gist { since: 2, facts }))
    }

    #[test]
    fn a_reworded_reply_keeps_its_verdict_and_facts_and_its_neighbours_all() {
        let replies = [
            saying("42"),
            with_gist("false: it is stuck\nafter a and b, in 12 states", &["a", "b", "12"]),
            with_gist("true: for a reason", &[]),
            saying("It has 3 states."),
        ];
        let old = "42\nfalse\nThe trace [a, b] visits 12.\ntrue\nIt has 3 states.\n";
        assert!(agree(replies.to_vec(), old, 1));
        assert!(!agree(replies.to_vec(), old, 2));
        for (right, wrong) in [
            ("42", "43"),
            ("false", "true"),
            ("true", "unknown"),
            ("true\n", ""),
            ("[a, b]", "[b, a]"),
            ("12", "112"),
            ("12", "12,000"),
            ("3 states", "three states"),
            ("12.\n", "12.\nerror: no\n"),
            ("12.\n", "12.\nfalse\n"),
            ("states.\n", "states.\nmore\n"),
        ] {
            assert!(!agree(replies.to_vec(), &old.replace(right, wrong), 1), "{wrong}");
        }
    }

    #[test]
    fn an_answer_contradicts_no_limit_that_was_reached() {
        let old = "unknown: the limit of 50 states was reached.\n";
        assert!(agree(vec![with_gist("true: it pumps", &[])], old, 1));
        assert!(!agree(
            vec![with_gist("true: it pumps", &[])],
            &old.replace("unknown", "false"),
            1
        ));
        assert!(!agree(vec![saying("true")], old, 1));
    }

    #[test]
    fn a_spelling_that_was_refused_may_have_an_answer() {
        let old = "2\nerror: expected a formula, found `tt`\n  = help: write `true` and `false`\n";
        let now = [saying("2").0, saying("true").0];
        assert!(was_refused(&now, old, 3));
        assert!(!was_refused(&now, old, 4));
        assert!(!was_refused(&now, &old.replace("2\n", "3\n"), 3));
        assert!(!was_refused(&now, &old.replace("write `true`", "other `true`"), 3));
        assert!(!was_refused(&[saying("2").0, Reply::failure(Diagnostic::new("no"))], old, 3));
    }

    #[test]
    fn only_help_on_that_word_may_follow_a_lack_of_help() {
        let old = "error: there is no help on `submit`\n";
        let passes = |statement, wording| was_refused(&Session::new().run(statement), old, wording);
        assert!(passes("help submit", 4));
        assert!(!passes("help submit", 5) && !passes("help step", 4) && !passes("1 + 1", 4));
    }

    #[test]
    fn only_a_reworded_diagnostic_may_differ() {
        let now = || Diagnostic::new("unknown name `x`").help("new advice");
        let reworded = || Diagnostic { is_misspelled_formula: true, ..now() };
        let failing = |error| [Reply::failure(error)];
        let old = "error: unknown name `x`\n  |\n  = help: old advice\n";
        let other = old.replace("`x`", "`y`");
        assert!(!agrees(&failing(now()), old, 1));
        assert!(agrees(&failing(now()), &old.replace("old ", "new\n    "), 1));
        assert!(agrees(&failing(Diagnostic { is_borrowed: true, ..now() }), old, 1));
        assert!(!agrees(&failing(Diagnostic { is_borrowed: true, ..now() }), &other, 1));
        assert!(agrees(&failing(reworded()), &other, 1));
        assert!(!agrees(&failing(reworded()), "", 1));
        let warning = |warning| [Reply { warnings: vec![warning], ..saying("7").0 }];
        assert!(agrees(&warning(reworded()), "7\n", 1));
        assert!(agrees(&warning(reworded()), "warning: older\n7\n", 1));
        assert!(!agrees(&warning(reworded()), "warning: older\n8\n", 1));
        assert!(!agrees(&warning(now()), "7\n", 1));
    }

    #[test]
    fn every_replaced_phrase_is_still_given() {
        let notebook = include_str!("../../../../tests/frozen/wording-4.md");
        let mut session = Session::new();
        let cells = crate::session::notebook::cells(notebook);
        let replies = cells.iter().flat_map(|cell| session.run(&cell.code));
        let said = String::from_iter(replies.map(|reply| {
            reply.diagnostics_within(Look::Recorded, UNBROKEN) + &reply.output_within(UNBROKEN)
        }));
        for (phrase, _) in crate::session::explain::phrases::IN_FIFTH {
            assert!(said.contains(phrase), "{phrase}");
        }
    }

    #[test]
    fn every_reworded_diagnostic_is_still_given() {
        let folder = tempfile::tempdir().unwrap();
        let net = "<pnml><net type='odd'><place id='p'><name>r</name><label>q</label><odd>1</odd></place>\
            <finalmarkings><marking><place idref='p'><text>1</text></place></marking></finalmarkings></net></pnml>";
        let arc = "<pnml><net><place id='p'/><transition id='t'/><arc source='p' target='t'><label>x</label></arc></net></pnml>";
        let system = |a, b| format!("des (0, 2, 2)\n(0, \"{a}\", 1)\n(0, \"{b}\", 1)\n");
        for (name, text) in [
            ("net.pnml", net.to_string()),
            ("arc.pnml", arc.to_string()),
            ("cadp.aut", system("i", "tau")),
            ("mcrl2.aut", system("a|b", "c")),
            ("twice.aut", system("a !1", "a(1)")),
        ] {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let script = include_str!("reworded.acp").replace("DIR", &folder.path().to_string_lossy());
        let mut session = Session::new();
        let replies = Vec::from_iter(script.lines().flat_map(|line| session.run(line)));
        for (line, ..) in DIAGNOSTICS {
            let is_given = replies.iter().any(|reply| {
                reply.warnings.iter().any(|it| has_line(it, Severity::Warning, line))
                    || reply.error.iter().any(|it| has_line(it, Severity::Error, line))
            });
            assert!(is_given, "{line}");
        }
    }
}
