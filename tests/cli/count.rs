//! `count`: its answers, its limits, and its checkpoints.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::Duration;

use num_bigint::BigUint;
use serde_json::json;

use crate::binary::{command, run, run_on};

/// The paper's complex Δ₀, whose only shelling is 3412.
const DELTA_0: &str = "a c d f\na b c f\na b c d e g\nc d e f g\n";

/// Without symmetry it has some hundred thousand states.
const LONG: [&str; 4] = ["count", "pm:3,3,3", "--no-symmetry", "--json"];
const LONG_COUNT: &str = "447567032105662785896448";

#[test]
fn the_counts_are_those_of_the_papers_table_3() {
    let (table, text) = (run(&["table3", "--json"]).json_lines(), run(&["table3"]).stdout);
    for (input, facets, count) in [
        ("M(2,6)", 15, "498161664000"),
        ("PM(3,3,2)", 18, "14004606481920"),
        ("PM(2,2,2,2)", 16, "6163021824"),
        ("M(K4)", 16, "722965625856"),
        ("CB(4,4,4)", 24, "0"),
        ("CB(3,2,2,2,1)", 16, "194527872000"),
        ("CB(3,3,2,2,1)", 20, "116916202200752"),
        ("CB(4,3,2,1)", 14, "44176168"),
    ] {
        let answer = run(&["count", input, "--json"]).json();
        assert_eq!((&answer["facets"], &answer["count"]), (&json!(facets), &json!(count)), "{input}");
        assert!(table.iter().any(|row| row["name"] == input && row["count"] == count), "{input}");
        assert!(
            text.lines().any(|line| line.starts_with(input) && line.ends_with(&format!(" {count}"))),
            "{text}"
        );
    }
}

#[test]
fn a_quick_refutation_gives_zero_with_its_reason_at_any_size() {
    let answer = run(&["count", "cb:7,7,7,7,7,7,7", "--json"]).json();
    assert_eq!(
        [&answer["count"], &answer["facets"], &answer["states"]],
        [&json!("0"), &json!(5040), &json!(0)]
    );
    assert!(answer["reason"].as_str().unwrap().starts_with("Type 1 failure"));
}

#[test]
fn people_get_the_bare_number() {
    let run = run(&["count", "cb:4,3,2,1"]);
    assert_eq!((run.stdout.as_str(), run.status), ("44176168\n", 0));
}

#[test]
fn counts_by_an_end_name_every_facet() {
    let by = |end| run_on(DELTA_0, &["count", "-", "--by", end, "--json"]).json();
    assert_eq!(by("first")["by_first"], json!({"1": "0", "2": "0", "3": "1", "4": "0"}));
    assert_eq!(by("last")["by_last"], json!({"1": "0", "2": "1", "3": "0", "4": "0"}));
    assert_eq!(run(&["count", "cb:4,3,2,1", "--by", "last", "--json"]).json()["count"], "44176168");
}

#[test]
fn a_complete_bipartite_graph_has_the_count_of_its_closed_form() {
    // m! n! (mn)! / (m + n − 1)!, by Yibo Gao and Junyao Peng.
    let factorial = |n: u32| (1..=n).map(BigUint::from).product::<BigUint>();
    let expected = factorial(9) * factorial(16) * factorial(144) / factorial(24);
    assert_eq!(run(&["count", "pm:9,16", "--json"]).json()["count"], expected.to_string());
}

#[test]
fn more_than_4096_facets_are_refused() {
    run(&["count", "pm:17,241"]).assert_fails(2, "at most 4096");
}

#[test]
fn a_timeout_gives_status_3_and_no_number() {
    let run = run(&["count", "cb:5,5,5", "--timeout", "0.2"]);
    run.assert_fails(3, "--checkpoint");
    assert_eq!(run.stdout, "");
}

fn long_with<'a>(folder: &'a Path, more: &[&'a str]) -> Vec<&'a str> {
    [&LONG[..], &["--checkpoint", folder.to_str().unwrap()], more].concat()
}

fn states_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter(|path| path.extension().is_some_and(|ending| ending == "states")).collect()
}

/// Starts the long count in little memory, and returns once it has spilled into its checkpoint.
fn start_and_let_spill(folder: &Path) -> Child {
    let before = states_files(folder).len().max(1);
    let mut child = command(&long_with(folder, &["--memory", "300K"])).spawn().unwrap();
    while states_files(folder).len() <= before {
        assert!(child.try_wait().unwrap().is_none(), "the count ended before it spilled");
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

fn interrupt(folder: &Path) {
    let mut child = start_and_let_spill(folder);
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_checkpoint_resumes_after_ctrl_c_and_after_kill_9() {
    let folder = tempfile::tempdir().unwrap();
    interrupt(folder.path());
    let mut child = start_and_let_spill(folder.path());
    run(&long_with(folder.path(), &[])).assert_fails(2, "another count is using");
    child.kill().unwrap();
    child.wait().unwrap();
    for _ in 0..2 {
        assert_eq!(run(&long_with(folder.path(), &[])).json()["count"], LONG_COUNT);
    }
    assert!(states_files(folder.path()).is_empty());
}

#[test]
fn a_checkpoint_of_another_input_is_refused_and_kept() {
    let folder = tempfile::tempdir().unwrap();
    let count = |input| run(&["count", input, "--checkpoint", folder.path().to_str().unwrap()]);
    assert_eq!(count("cb:4,3,2,1").stdout, "44176168\n");
    count("pm:3,3,2").assert_fails(2, "another input");
    assert_eq!(count("cb:4,3,2,1").stdout, "44176168\n");
}

#[test]
fn any_damage_to_a_checkpoint_names_the_file_and_is_never_counted() {
    let folder = tempfile::tempdir().unwrap();
    interrupt(folder.path());
    let newest =
        states_files(folder.path()).into_iter().max_by_key(|path| path.metadata().unwrap().len()).unwrap();
    for file in [newest, folder.path().join("checkpoint")] {
        let whole = fs::read(&file).unwrap();
        let mut flipped = whole.clone();
        *flipped.last_mut().unwrap() ^= 1;
        for damaged in [&flipped[..], &whole[..whole.len() - 1]] {
            fs::write(&file, damaged).unwrap();
            run(&long_with(folder.path(), &[])).assert_fails(4, file.to_str().unwrap());
        }
        fs::write(&file, whole).unwrap();
    }
    assert_eq!(run(&long_with(folder.path(), &[])).json()["count"], LONG_COUNT);
}

#[test]
fn a_disk_that_takes_no_more_stops_the_count_and_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let limited = "trap '' XFSZ; ulimit -f 16; exec \"$@\"";
    let output = Command::new("sh")
        .args(["-c", limited, "sh", env!("CARGO_BIN_EXE_shellcount")])
        .args(long_with(folder.path(), &["--memory", "300K"]))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(4));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write states to"), "{output:?}");
    assert_eq!(run(&long_with(folder.path(), &[])).json()["count"], LONG_COUNT);
}

#[test]
fn a_side_part_that_outgrows_its_memory_is_still_counted() {
    // Two components, each an antichain of 15 under one top. Upward, every subset of each is a state.
    let poset: String =
        ["a", "b"].iter().flat_map(|top| (0..15).map(move |k| format!("{top}{k} < {top}\n"))).collect();
    let options =
        ["--of", "linear-extensions", "--direction", "up", "--no-symmetry", "--memory", "2M", "--json"];
    let expected = (1..=32u32).map(BigUint::from).product::<BigUint>() / (16u32 * 16);
    assert_eq!(
        run_on(poset, &[&["count", "-"], &options[..]].concat()).json()["count"],
        expected.to_string()
    );
}

#[test]
fn a_file_with_the_same_complex_twice_shares_one_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let complex = run(&["facets", "pm:3,3,2", "--to", "gap"]).stdout;
    let arguments =
        ["count", "-", "--threads", "3", "--json", "--checkpoint", folder.path().to_str().unwrap()];
    let answers = run_on(complex.repeat(3), &arguments).json_lines();
    assert_eq!(answers.iter().map(|answer| &answer["count"]).collect::<Vec<_>>(), ["14004606481920"; 3]);
}
