//! `grade --report`.

use crate::*;

const EXERCISE: &str = "# A <b>machine</b>

```acp given
act coin, tea
```

```acp answers
M, F
```

```acp check
# It serves tea
assert M ~_b (coin . tea)^w
```

```acp check needs=1
# It is small
assert states(M) <= 2
```

```acp check
# No tea twice
assert agree F, [any* . tea . tea]false
```
";

fn report(class: &[(&str, &str)], options: &[&str]) -> String {
    let folder = folder(&[&[("e.md", EXERCISE)], class].concat());
    let grade =
        |more: &[&str]| acplab(folder.path(), &[&["grade", "e.md", "class"], more].concat());
    let ran = grade(&[&["--report", "class/r.html"], options].concat());
    let page = read(&folder, "class/r.html");
    std::fs::remove_file(folder.path().join("class/r.html")).unwrap();
    assert_eq!(ran.ends(0, &[]).out, grade(&[]).out);
    page
}

fn headings(page: &str) -> Vec<&str> {
    page.lines().filter_map(|line| line.strip_prefix("<h3>")?.strip_suffix("</h3>")).collect()
}

#[test]
fn wrong_answers_are_grouped_by_what_they_do_and_not_by_their_text() {
    let page = report(
        &[
            // These two fail after the same trace, but do not behave alike.
            ("class/a.acp", "M = coin . delta; formula F = [tea]false"),
            ("class/b.acp", "M = coin . coin . M; formula F = [any*][tea]false"),
            ("class/c.acp", "M = coin . M; formula F = [any* . tea]false"),
            (
                "class/d.acp",
                "M = coin . tau . N; N = (coin + coin)^w; formula F = not <any* . tea>true",
            ),
            ("class/e.acp", "M = coin . tea . M; formula F = [any* . tea][tea]false"),
            ("class/f.acp", "M = coin . tea . coin . tea . M; formula F = [any* . tea . tea]false"),
        ],
        &[],
    );
    let alike = "3 answers that behave alike";
    assert_eq!(headings(&page), [alike, "1 answer", "1 answer", "1 answer", alike, "1 answer"]);
    assert_eq!(page.matches("<svg").count(), 6);
    assert_eq!(page.matches("<pre class=\"output\">").count(), 6);
    assert!(page.contains("33% (2 of 6)</td><td>4</td><td>0</td>"));
    assert!(page.contains("17% (1 of 6)</td><td>2</td><td>3</td>"));
}

#[test]
fn it_names_nobody_unless_asked_and_keeps_text_as_text() {
    let class = [
        (
            "class/StudentA.acp",
            "StudentA wrote this\nM = coin . # by StudentA\n  \"<img src=x>\" . M\nformula F = [te]false",
        ),
        ("class/StudentB.acp", "StudentB wrote this\nM = coin . coin\nformula F = [te]false"),
        ("class/<i>StudentC.acp", "M = \"</script><script>alert(1)\""),
    ];
    let class = &class[..if cfg!(windows) { 2 } else { 3 }];
    let page = report(class, &[]);
    assert!(!page.contains("Student") && !page.contains("class/"));
    assert!(page.contains("<td>2</td><td>unknown name `te`"));
    assert!(page.contains("<td>2</td><td>there is no command `…`"));
    let named = report(class, &["--names"]);
    assert!(named.contains("StudentA.acp; ") && named.contains("&lt;img src=x&gt;"));
    assert!(["<img", "<i>", "<b>", "<script>alert"].iter().all(|tag| !named.contains(tag)));
}

#[test]
fn an_infinite_answer_is_grouped_by_its_counterexample_and_the_groups_are_bounded() {
    let endless = |name: &str| format!("M = {name}(0); {name}(n) = tea . {name}(n + 1)");
    let mut class =
        vec![("class/a.acp".to_string(), endless("C")), ("class/b.acp".into(), endless("D"))];
    class
        .extend((1..=11).map(|n| (format!("class/{n}.acp"), format!("M = seq i in 1..{n}: coin"))));
    let page = report(&Vec::from_iter(class.iter().map(|it| (it.0.as_str(), it.1.as_str()))), &[]);
    assert_eq!(headings(&page)[..2], ["2 answers that fail for the same reason", "1 answer"]);
    assert!(page.contains("Not shown: 2 wrong answers in 2 more groups."));
}

#[test]
fn an_error_names_no_process_of_one_student_and_the_page_replaces_no_table() {
    let page = report(&[("class/a.acp", "StudentA = StudentA + coin; M = StudentA")], &[]);
    assert!(page.contains("unguarded recursion") && !page.contains("StudentA"));
    let twice = ["grade", "3-pipeline", "a.acp", "-o", "x.html", "--report", "./x.html"];
    acplab(folder(&[("a.acp", "")]).path(), &twice).ends(2, &["named for two outputs"]);
}
