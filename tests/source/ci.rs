//! What `scan` gives a CI service: its text, annotations and SARIF, and the files that it looks at.

use serde_json::{Value, json};

use crate::scan::{TWO, WRONG, run, tree};

const UNREADABLE: &str = "A = [[0, 0], [g(), 0]]\nb = [.5, .5] # Runge-Kutta";
const UNCHECKED: &str = "# Runge-Kutta\nA = [[0, 0], [1, 0]]\nC = [[0, 0], [-.6, 0]]\nb = [.5, .5]";
const STEP: &str = "def heun(f, t, y, h):
    k1 = f(t, y)
    k2 = f(t + h, y + h*k1)
    return y + h*(k1 + k2)/2";
/// Its name holds what each notation would take for its own.
const NAMED: &str = r#"name = "100% {0} [a](1)\r\n::error::x"
A = [[0]]
b = [1]
expect.order = 2"#;

fn mixed() -> tempfile::TempDir {
    tree(&[
        ("a.py", TWO),
        ("b.c", WRONG),
        ("c.py", UNREADABLE),
        ("d.py", UNCHECKED),
        ("e, 5%ü.toml", NAMED),
    ])
}

#[test]
fn the_text_has_faults_first_and_fits_its_width() {
    let deep = format!("{}b.c", "far/".repeat(25));
    let folder = tree(&[("a.py", TWO), (&deep, WRONG), ("step.py", STEP), ("d.py", UNCHECKED)]);
    let (code, out, err) = run(folder.path(), "scan .");
    let entries: Vec<&str> = out.lines().filter(|line| line.starts_with('.')).collect();
    let starts = [
        &format!("./{deep}:3: FAILED"),
        "./a.py:1: ok if guessed right: heun",
        "./a.py:2: ok if guessed right: midpoint",
        "./step.py:",
    ];
    assert!(entries.iter().zip(starts).all(|(line, start)| line.starts_with(start)), "{out}");
    assert!(entries[3].contains(": ok: step"), "{out}");
    assert!(out.lines().all(|line| line.chars().count() <= 120), "{out}");
    assert!(code == 1 && err.contains("warning: ./d.py:") && err.contains("1 not read"), "{err}");
}

#[test]
fn a_report_says_whether_the_code_that_uses_a_table_was_seen() {
    let folder = tree(&[("a.py", TWO), ("step.py", STEP)]);
    for (method, roles, says) in [
        ("a.py#1", "guessed", "The proof is about the table shown. kutta did not see the code"),
        ("step.py", "traced", "The proof is about the table shown. kutta saw the code"),
        ("rk4", "stated", "Exact: every finding below is proved.\n\n"),
    ] {
        assert!(run(folder.path(), &format!("verify {method}")).1.contains(says), "{method}");
        let (_, out, _) = run(folder.path(), &format!("verify {method} --format json"));
        assert_eq!(serde_json::from_str::<Value>(&out).unwrap()["roles"], roles);
    }
    run(folder.path(), "report a.py#1 --no-convergence -o a.html");
    let page = std::fs::read_to_string(folder.path().join("a.html")).unwrap();
    assert!(page.contains("kutta did not see the code"));
    let euler = kutta::probe(1, |f, t: f64, y, h| vec![y[0] + h * f(t, y)[0]]).unwrap();
    assert_eq!(euler.roles().key(), "probed");
}

#[test]
fn annotations_point_at_lines_and_keep_text_as_text() {
    let (code, out, _) = run(mixed().path(), "scan . --format github");
    let places: Vec<&str> = out.lines().map(|line| line.split("::").nth(1).unwrap()).collect();
    let expected = [
        "error file=b.c,line=3",
        "error file=c.py,line=1",
        "warning file=d.py,line=2",
        "error file=e%2C 5%25ü.toml,line=1",
    ];
    assert_eq!((code, &places[..]), (2, &expected[..]), "{out}");
    assert!(out.contains("100%25 {0}") && out.contains("%0Atry b[1] = 0.5"), "{out}");
    assert!(!out.contains('\r'));
}

#[test]
fn sarif_is_one_log_whose_results_have_rules_and_places() {
    let log = |arguments| {
        let (_, out, _) = run(mixed().path(), &format!("scan {arguments} --format sarif"));
        serde_json::from_str::<Value>(&out).unwrap()
    };
    assert_eq!(log("a.py")["runs"][0]["results"], json!([]));
    let log = log(".");
    assert_eq!(log["version"], "2.1.0");
    let rules = log["runs"][0]["tool"]["driver"]["rules"].as_array().unwrap();
    let results = log["runs"][0]["results"].as_array().unwrap();
    let brief = |result: &Value| {
        assert!(rules.iter().any(|rule| rule["id"] == result["ruleId"]));
        let place = &result["locations"][0]["physicalLocation"];
        json!([result["level"], place["artifactLocation"]["uri"], place["region"]["startLine"]])
    };
    let expected = json!([
        ["error", "b.c", 3],
        ["error", "e%2C%205%25%C3%BC.toml", 1],
        ["error", "c.py", 1],
        ["warning", "d.py", 2]
    ]);
    assert_eq!(results.iter().map(brief).collect::<Value>(), expected);
    let message = results[1]["message"]["text"].as_str().unwrap();
    assert!(message.contains(r"100% {{0}} \[a\](1)"), "{message}");
}

#[test]
fn the_ignore_files_of_the_repository_count_but_not_for_what_is_named() {
    let folder = tree(&[
        (".gitignore", "*.py"),
        (".ignore", "*.py"),
        ("repo/.git/HEAD", ""),
        ("repo/.gitignore", "/src/made/\nold_*\nout/*"),
        ("repo/src/.gitignore", "!old_kept.py"),
        ("repo/src/old_kept.py", STEP),
        ("repo/src/old_one.c", WRONG),
        ("repo/src/made/wrong.c", WRONG),
        ("repo/out/wrong.c", WRONG),
    ]);
    for (place, path, file) in [
        ("repo", "src", "src/old_kept.py"),
        ("repo/src", ".", "./old_kept.py"),
        ("repo/out", "../src", "../src/old_kept.py"),
        ("repo", "src/made", "src/made/wrong.c"),
        ("repo", "out", "out/wrong.c"),
        ("repo", "src/old_one.c", "src/old_one.c"),
    ] {
        let (_, out, err) = run(&folder.path().join(place), &format!("scan {path} --format json"));
        let found: Value = serde_json::from_str(&out).unwrap_or_else(|_| panic!("{path}: {err}"));
        assert_eq!(found["file"], file);
    }
}

#[test]
fn a_slip_in_two_rows_of_nameless_weights_does_not_hide_the_method() {
    let text = "# Runge-Kutta\nconst pair = Tableau(:heun, [0 0; 1 0], [1//2 1//3; 1 0], [0, 1])\n";
    let (code, out, _) = run(tree(&[("pair.jl", text)]).path(), "scan .");
    assert!(code == 1 && out.contains("FAILED"), "{out}");
}

#[test]
fn code_that_gets_its_coefficients_from_elsewhere_fails_no_scan() {
    let text = "# Runge-Kutta\ndef step(f, y, h, p, q, r):\n    k1 = f(y)\n    k2 = f(y + h * k1)\n    k3 = f(y + h * k2)\n    return y + h * (p * k1 + q * k2 + r * k3)\n";
    let (code, _, err) = run(tree(&[("step.py", text), ("other.py", STEP)]).path(), "scan .");
    assert!(code == 0 && err.contains("warning: ./step.py:6"), "{err}");
}

#[test]
fn a_step_of_two_stages_with_a_slip_is_listed_in_any_file() {
    let text = "def advance(f, y, h):\n    k1 = f(y)\n    k2 = f(y + 0.75 * h * k1)\n    return y + h * (k1 + 7 * k2) / 3\n";
    let (_, out, err) = run(tree(&[("a.py", text)]).path(), "scan .");
    assert!((out + &err).contains("a.py:"), "{err}");
}

#[test]
fn a_pointer_to_a_refused_matrix_is_no_second_method() {
    let text = "void m(void) {\ndouble A[2][2] = {{0}, {0.5}}, b[2] = {0.25, 0.75};\nspoil(b);\n{ double (*rows)[2] = A; rows[1][0] = 0.75; }\n}";
    assert_eq!(kutta::parse_all(text, "m.c").unwrap().len(), 1);
}

#[test]
fn a_pointer_in_a_block_shows_no_method_of_its_own() {
    let text = "void m(void) {\ndouble A[3][3] = {{0}, {0.5}, {0, 1}}, b[3] = {0.25, 0.5, 0.25};\n{ double (*rows)[3] = A; rows[1][0] = 0.75; }\nA[2][0] = 0.375;\nb[0] = 0.625;\n}";
    let all = kutta::parse_all(text, "m.c").unwrap();
    assert_eq!(all.len(), 1);
    assert_eq!(all[0].as_ref().unwrap().coefficients(8).b[0].to_string(), "5/8");
}
