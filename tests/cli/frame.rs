//! What every command shares: inputs, exit statuses, signals and logs.

use serde_json::{Value, json};

use crate::binary::{command, run, run_on};

#[test]
fn standard_input_keeps_the_order_of_facets_and_the_names_of_vertices() {
    let answer = run_on("c d\na b c\n", &["facets", "-", "--json"]).json();
    assert_eq!(answer["facets"], json!([["c", "d"], ["a", "b", "c"]]));
}

#[test]
fn an_input_that_cannot_be_had_gets_status_2_and_one_sentence() {
    for (input, cause) in [
        ("no/such/file.txt", "no such file"),
        (".", "folder"),
        ("-", "empty"),
        ("torus:3", "not a family"),
        ("cb:3,x", "cb:4,3,2,1"),
        ("uniform:7,6", "K <= N"),
        ("trees:1-2,3-4", "not connected"),
        ("cb:30,30,30,30,30,30,30,30", "too large"),
        ("cb:99999999999999999999999", "too large"),
        ("uniform:30,60", "too large"),
        ("uniform:99999,100000", "too large"),
        ("pm:99,99,99,99,99,99,99,99,99,99,99,99", "too large"),
        ("trees:1000", "too large"),
    ] {
        let run = run(&["facets", input]);
        run.assert_fails(2, cause);
        assert_eq!((run.stderr.lines().count(), run.stdout.as_str()), (1, ""), "{run:?}");
    }
}

#[test]
fn a_closed_pipe_is_a_clean_exit() {
    let mut child = command(&["facets", "cb:9,9,9,9,9"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &[][..]));
}

#[test]
fn a_timeout_is_heard_while_standard_input_is_silent() {
    let mut child = command(&["facets", "-", "--timeout", "0.05"]).spawn().unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn logs_can_be_json() {
    let run = run(&["facets", "missing.txt", "--log-format", "json"]);
    let log: Value = serde_json::from_str(&run.stderr).unwrap();
    assert_eq!(
        (&log["level"], &log["message"]),
        (&json!("ERROR"), &json!("missing.txt: there is no such file"))
    );
}
