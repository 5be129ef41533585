//! Writing over a file.

use crate::*;

fn backups(folder: &TempDir) -> usize {
    let names = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    names.filter(|name| name.to_string_lossy().ends_with(".bak")).count()
}

#[test]
fn what_a_save_would_lose_is_kept_and_never_written_over() {
    let homework = "# My homework\nact a\nP = a . . a\n";
    let folder = folder(&[("hw.acp", homework)]);
    let run = |statements| acplab(folder.path(), &["-e", statements]);
    run("save \"hw.acp\"").ends(0, &["kept in `hw.acp.1.bak`"]);
    run("act b; save \"hw.acp\"; drop b; act c; save \"hw.acp\"").ends(0, &[]);
    run("load \"hw.acp\"; X = c; save \"hw.acp\"").ends(0, &[]);
    assert_eq!(backups(&folder), 1);
    let ran = acplab(folder.path(), &["--json", "-e", "save \"hw.acp\""]);
    ran.ends(0, &[r#""type":"saved""#, r#""backup":"hw.acp.2.bak""#]);
    assert_eq!(read(&folder, "hw.acp.1.bak"), homework);
    assert_eq!(read(&folder, "hw.acp.2.bak"), "act c\nX = c\n");
}

#[test]
fn a_notebook_saved_over_what_it_loaded_still_replays() {
    let lecture = "# Lecture\n\n```acp\nlet N = 6\nlet M = 7\n```\n\n```acp fails\nnothing\n```\n";
    for load in ["load \"lec.md\"", "load \"outer.acp\""] {
        let folder = folder(&[("lec.md", lecture), ("outer.acp", "load \"lec.md\"")]);
        let statements = format!("let N = 1; {load}; N * M; undo; N; save \"lec.md\"");
        acplab(folder.path(), &["-e", &statements]).ends(0, &["lec.md.1.bak"]);
        assert_eq!(read(&folder, "lec.md.1.bak"), lecture);
        assert!(!read(&folder, "lec.md").contains("load"));
        acplab(folder.path(), &["test", "lec.md"]).ends(0, &[]);
        assert!(acplab(folder.path(), &["run", "lec.md"]).out.ends_with("42\n1\n"));
    }
}

#[test]
fn a_page_replaces_ours_quietly_and_keeps_one_that_was_edited() {
    let folder = folder(&[("n.md", "# One"), ("n.html", "<p>By hand")]);
    let render = |text: &str| {
        std::fs::write(folder.path().join("n.md"), text).unwrap();
        acplab(folder.path(), &["render", "n.md"])
    };
    render("# One").ends(0, &["n.html.1.bak"]);
    render("# Two").ends(0, &[]);
    assert_eq!((backups(&folder), read(&folder, "n.html.1.bak").as_str()), (1, "<p>By hand"));
    let edited = read(&folder, "n.html").replace("Two", "Edited");
    std::fs::write(folder.path().join("n.html"), &edited).unwrap();
    render("# Three").ends(0, &["n.html.2.bak"]);
    assert_eq!(read(&folder, "n.html.2.bak"), edited);
}

#[test]
fn a_backup_is_no_part_of_a_recording() {
    let notebook = "```acp\nact a\nsave \"a.acp\"\n1\n```\n\n```output\n1\n```\n";
    let folder = folder(&[("n.md", notebook), ("a.acp", "# mine")]);
    acplab(folder.path(), &["test", "n.md"]).ends(0, &["a.acp.1.bak"]);
}

#[test]
#[cfg(feature = "jupyter")]
fn installing_the_kernel_keeps_a_specification_that_was_edited() {
    let path = "share/jupyter/kernels/acplab/kernel.json";
    let folder = folder(&[(path, "{\"env\": {}}")]);
    acplab(folder.path(), &["kernel", "install", "--prefix", "."]).ends(0, &["kernel.json.1.bak"]);
    assert_eq!(acplab(folder.path(), &["kernel", "install", "--prefix", "."]).err, "");
    assert_eq!(read(&folder, &format!("{path}.1.bak")), "{\"env\": {}}");
}
