//! `enumerate`, `sample`, `estimate` and `draw`.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::binary::{command, run, run_on};

const PATH: &str = "a b\nb c\nc d\n";
const TWO_EDGES: &str = "a b\nc d\n";
const DIAMOND: &str = "a < b\na < c\nb < d\nc < d\n";

#[test]
fn the_listing_has_as_many_distinct_lines_as_the_count_says() {
    for input in ["cb:3,3", "cb:3,2,2", "pm:2,3", "grid:2,2,3"] {
        let listing = run(&["enumerate", input]).stdout;
        let count = &run(&["count", input, "--json"]).json()["count"];
        assert_eq!(*count, listing.lines().count().to_string());
        assert_eq!(*count, listing.lines().collect::<BTreeSet<_>>().len().to_string());
    }
}

#[test]
fn orders_are_printed_in_each_style() {
    assert_eq!(run_on(PATH, &["enumerate", "-"]).stdout, "1 2 3\n2 1 3\n2 3 1\n3 2 1\n");
    assert_eq!(run_on(PATH, &["enumerate", "-", "--csv", "--prefix", "2"]).stdout, "2,1,3\n2,3,1\n");
    assert_eq!(
        run_on(PATH, &["enumerate", "-", "--json", "--limit", "1"]).json(),
        json!({"order": [1, 2, 3]})
    );
    assert_eq!(run_on(PATH, &["sample", "-", "--prefix", "3", "--to", "sage"]).stdout.lines().count(), 1);
    let extensions =
        run_on(DIAMOND, &["enumerate", "-", "--of", "linear-extensions", "--json", "--prefix", "a c"]);
    assert_eq!(extensions.json(), json!({"order": ["a", "c", "b", "d"]}));
    assert_eq!(run_on(PATH, &["enumerate", "-", "--limit", "0"]).stdout, "");
}

#[test]
fn a_printed_order_is_read_back_as_a_prefix_and_by_verify() {
    for chain in [
        "{} < {1} < {1, 2}",
        "{1} < {1,2}",
        r#""wake up" < wash < "go out""#,
        r#""a b" < a < b"#,
        r#"a < b < "a b""#,
        r#""a,b" < a < b"#,
        r##""#z" < "x;y" < f(1) < "c\d e""##,
    ] {
        let ask =
            |name, more: &[&str]| run_on(chain, &[&[name, "-", "--of", "linear-extensions"], more].concat());
        let (plain, csv) = (ask("enumerate", &[]).stdout, ask("enumerate", &["--csv"]).stdout);
        let list = ask("enumerate", &["--json"]).json()["order"].to_string();
        for line in [plain.trim_end(), csv.trim_end(), list.as_str()] {
            assert_eq!(ask("enumerate", &["--prefix", line]).stdout, plain, "{line}");
            assert_eq!(ask("verify", &["--order", line]).status, 0, "{line}");
        }
    }
    let typed = ["enumerate", "-", "--of", "linear-extensions", "--csv", "--prefix", "wake up, wash"];
    assert_eq!(run_on(r#""wake up" < wash < "go out""#, &typed).stdout, "wake up,wash,go out\n");
}

#[test]
fn a_bad_prefix_is_refused_with_its_position() {
    for name in ["enumerate", "sample"] {
        run_on(PATH, &[name, "-", "--prefix", "1,3"]).assert_fails(2, "position 2: facet 3 may not follow");
        run_on(PATH, &[name, "-", "--prefix", "1,1"]).assert_fails(2, "facet 1 has come before");
        run_on(PATH, &[name, "-", "--prefix", "x"]).assert_fails(2, "facet x is not in the input");
    }
}

#[test]
fn no_shellings_is_an_answer() {
    for outcome in [
        run_on(TWO_EDGES, &["enumerate", "-"]),
        run_on(TWO_EDGES, &["sample", "-"]),
        run(&["enumerate", "cb:4,4,4"]),
        run(&["enumerate", "cb:6,6,6,6", "--prefix", "1"]),
        run(&["sample", "cb:6,6,6,6", "--prefix", "1"]),
    ] {
        outcome.assert_fails(0, "there are no shellings");
        assert_eq!(outcome.stdout, "");
    }
    assert_eq!(run_on(TWO_EDGES, &["estimate", "-", "--json"]).json()["high"], "0");
}

#[test]
fn a_listing_gets_past_a_huge_dead_end() {
    // The edge is listed first, but no triangle may follow it.
    let triangles = run(&["facets", "uniform:3,8", "--to", "plain"]).stdout;
    let edges: String = (10..50).map(|leaf| format!("1 {leaf}\n")).collect();
    let input = edges + &triangles;
    let listing = run_on(&input, &["enumerate", "-", "--limit", "100"]).stdout;
    assert_eq!(listing.lines().collect::<BTreeSet<_>>().len(), 100);
    let order = listing.lines().last().unwrap().replace(' ', ",");
    assert_eq!(run_on(&input, &["verify", "-", "--order", &order, "--json"]).json()["valid"], true);
}

#[test]
fn a_closed_pipe_ends_an_endless_listing_cleanly() {
    for arguments in
        [&["enumerate", "cb:5,5,5"][..], &["sample", "pm:2,3", "-n", "1000000000000", "--seed", "1"]]
    {
        let mut child = command(arguments).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
    }
}

#[test]
fn a_listing_that_is_stopped_ends_on_a_whole_line() {
    let outcome = run(&["enumerate", "cb:5,5,5", "--timeout", "0.3"]);
    outcome.assert_fails(3, "stopped");
    assert!(outcome.stdout.lines().next_back().is_none_or(|line| line.split(' ').count() == 60));
}

#[test]
fn a_seed_repeats_a_sample_on_any_number_of_threads() {
    let sample = |seed, threads| {
        run(&["sample", "cb:3,3,2,2,1", "-n", "20", "--seed", seed, "--threads", threads]).stdout
    };
    assert_eq!(sample("1", "1").lines().collect::<BTreeSet<_>>().len(), 20);
    assert_eq!(sample("1", "1"), sample("1", "3"));
    assert_ne!(sample("1", "1"), sample("2", "1"));
}

#[test]
fn a_small_input_is_counted_and_else_estimated() {
    let exact = run(&["estimate", "cb:4,3,2,1", "--json", "--effort", "0.05"]).json();
    assert!(
        ["estimate", "low", "high"].iter().all(|field| exact[field] == "44176168") && exact["exact"] == true
    );
    let sampled = run(&["estimate", "cb:5,4,3", "--json", "--no-count", "--effort", "0.1"]).json();
    let figure =
        |field: &str| sampled[field].as_str().unwrap().parse::<f64>().unwrap() / 1191585309926546660928.0;
    assert!(figure("low") < figure("estimate") && figure("estimate") < figure("high"), "{sampled}");
    assert!(
        (0.8..1.2).contains(&figure("estimate")) && sampled["exact"] == false && sampled["reliable"] == true
    );
    assert!(sampled["states"].as_u64() > Some(0) && sampled["bytes"].as_u64() > sampled["states"].as_u64());
}

#[test]
fn uneven_runs_are_called_so() {
    let outcome = run(&["estimate", "grid:8,8,8", "--effort", "0.001"]);
    assert!(outcome.stdout.contains("too uneven to trust"), "{outcome:?}");
}

#[test]
fn the_poset_has_a_thick_line_for_each_step_of_a_word() {
    let svg = run_on(PATH.replace('a', "<"), &["draw", "-", "--format", "plain"]).stdout;
    assert!(svg.contains("4 shellings"));
    assert_eq!((svg.matches("class=\"live\"").count(), svg.matches("class=\"thick\"").count()), (9, 7));
    let all = run_on(PATH, &["draw", "-", "--all"]).stdout;
    assert!(all.contains(">1,3<") && !svg.contains(">1,3<"));
    assert!(run_on("R&D < b\n", &["draw", "-", "--of", "linear-extensions"]).stdout.contains(">R&amp;D<"));
}

#[test]
fn the_board_shows_every_facet_with_its_restriction() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("board.svg");
    assert_eq!(run(&["draw", "cb:3,3", "-o", path.to_str().unwrap()]).status, 0);
    let svg = std::fs::read_to_string(path).unwrap();
    // A hexagon has the h-vector 1, 4, 1.
    assert_eq!((svg.matches("<circle").count(), svg.matches("class=\"new\"").count()), (12, 6));
    assert!(run(&["draw", "cb:2,2"]).stdout.contains("a partial shelling, 1 of 2 facets"));
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    run(&["draw", "uniform:2,6"]).assert_fails(2, "too many to draw");
    run(&["draw", "pm:2,2", "--picture", "board"]).assert_fails(2, "cb: or board:");
    run(&["draw", "cb:3,3", "--order", "1,1"]).assert_fails(2, "--order, position 2");
    run(&["draw", "cb:3,3", "-o", "/no/such/folder/board.svg"]).assert_fails(4, "cannot write");
}
