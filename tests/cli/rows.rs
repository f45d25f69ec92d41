//! `shellcount rows`.

use serde_json::json;

use crate::binary::{run, run_on};

const FORMULA_7: &str = "c The paper's formula (7)\np cnf 8 4\n-1 0\n-2 0\n5 -8 0\n3 -4 5\n7 0\n";
const DELTA_0: &str = "a c d f\na b c f\na b c d e g\nc d e f g\n";

#[test]
fn table_3_has_these_psses_and_no_fewer_rows() {
    for (family, pss, rows) in [
        ("uniform:2,6", "244800", 15),
        ("pm:3,3,2", "1884672", 90),
        ("pm:2,2,2,2", "270336", 208),
        ("trees:4", "470400", 80),
        ("cb:4,4,4", "110100480", 120),
        ("cb:3,2,2,2,1", "419328", 34),
        ("cb:3,3,2,2,1", "7274496", 72),
        ("cb:4,3,2,1", "59904", 43),
    ] {
        let answer = run(&["rows", family, "--json"]).json();
        let listed: usize =
            answer["rows"].as_object().unwrap().values().map(|rows| rows.as_array().unwrap().len()).sum();
        assert_eq!((&answer["pss"], &answer["row_count"]), (&json!(pss), &json!(listed)), "{family}");
        assert!(listed <= rows, "{family} takes {listed} rows");
    }
}

#[test]
fn formula_7_gives_table_1() {
    let table = "   | x1 x2 x3 x4 x5 x6 x7 x8 | sets
r1 |  0  0  2  2  1  2  2  2 | 32
r2 |  0  0  e  2  0  2  e  0 | 12
r3 |  0  0  0  0  0  2  0  0 | 2
46 models in 3 rows
";
    assert_eq!(run_on(FORMULA_7, &["rows", "-", "--of", "models"]).stdout, table);
    let summary = run_on(FORMULA_7, &["rows", "-", "--of", "models", "--summary", "--json"]).json();
    assert_eq!(summary, json!({"models": "46", "row_count": 3}));
}

#[test]
fn a_suffix_is_shown_with_its_cops() {
    let text = run_on(DELTA_0, &["rows", "-"]).stdout;
    assert!(text.contains("Suffix 2 = {a, b, c, f}, with cops 1 3, may be first, or follow"), "{text}");
    assert!(text.contains("Suffix 3 = {a, b, c, d, e, g}, with no cop, can only be first."), "{text}");
    let answer = run_on(DELTA_0, &["rows", "-", "--suffix", "4", "--json"]).json();
    assert_eq!((&answer["rows"], &answer["may_start"]), (&json!({"4": ["0 0 2 0"]}), &json!(["4"])));
    run_on(DELTA_0, &["rows", "-", "--suffix", "5"]).assert_fails(2, "no facet called 5");
}

#[test]
fn transversals_and_models_are_counted_exactly_past_64_bits() {
    let sets: String = (0..50).map(|set| format!("a{set} b{set}\na{set} b{set} c\n")).collect();
    let answer = run_on(sets, &["rows", "-", "--of", "transversals", "--json"]).json();
    assert_eq!(
        (&answer["models"], &answer["row_count"]),
        (&json!((2 * 3u128.pow(50)).to_string()), &json!(1))
    );
    let models =
        |formula: &str| run_on(formula, &["rows", "-", "--of", "models", "--json"]).json()["models"].clone();
    assert_eq!(models("p cnf 100 0\n"), json!((1u128 << 100).to_string()));
    assert_eq!(models("p cnf 2 3\n1 0\n-1 2 0\n-2 0\n%\n0\n"), "0");
    assert_eq!(models("p cnf 2 2\n1 -1 0\n-2 -2 0\n"), "2");
}

#[test]
fn a_bad_formula_is_refused_with_its_place() {
    for (formula, cause) in [
        (
            "p cnf 3 2\n1 0\n-1 -2 3 0\n",
            "line 3, column 1: this is not a dual Horn formula: clause 2 (-1 -2 3)",
        ),
        ("1 2 0\n", "p cnf VARIABLES CLAUSES"),
        ("", "p cnf VARIABLES CLAUSES"),
        ("p cnf 2 1\n1 3 0\n", "\"3\" is not a literal"),
        ("p cnf 2 2\n1 2 0\n", "declares 2 clauses, but there are 1"),
        ("p cnf 2 1\n1 2\n", "never closed"),
        ("p cnf 99999999999 1\n1 0\n", "too large"),
    ] {
        run_on(formula, &["rows", "-", "--of", "models"]).assert_fails(2, cause);
    }
}

#[test]
fn rows_past_the_memory_are_a_stop_and_a_summary_still_counts_them() {
    let path: String = (0..32).map(|vertex| format!("{vertex} {}\n", vertex + 1)).collect();
    let arguments = ["rows", "-", "--of", "transversals", "--memory", "1M", "--json"];
    run_on(&path, &arguments).assert_fails(3, "--summary");
    // The vertex covers of a path on 33 vertices are the 35th Fibonacci number.
    assert_eq!(run_on(&path, &[&arguments[..], &["--summary"]].concat()).json()["models"], "9227465");
}
