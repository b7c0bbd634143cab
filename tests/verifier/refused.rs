//! Bad and ambiguous input gets a place and a cause.

use kutta::ErrorKind;

fn refusal(text: &str) -> kutta::Error {
    kutta::parse(text).map(|tableau| tableau.coefficients(8)).expect_err(text)
}

fn entry(formula: &str) -> String {
    format!("A = [[\"{formula}\"]]\nb = [1]")
}

#[test]
fn errors_point_at_their_cause() {
    for (text, says, place) in [
        (entry("1 + gama") + "\n[constants]\ngamma = 1", "did you mean `gamma`", (1, 12)),
        (entry("1/(sqrt(12) - 2*sqrt(3))"), "A[1,1]: division by zero", (1, 8)),
        (entry("sqrt(sqrt(2) - 3/2)"), "negative", (1, 8)),
        (entry("(1 + 2"), "closing bracket", (1, 14)),
        (entry("1 000"), "operator is missing", (1, 10)),
        (entry("pi/4"), "not algebraic", (1, 8)),
        (entry("cos(1)"), "multiple of pi", (1, 8)),
        (entry("exp(1)"), "unknown function", (1, 8)),
        (entry("root_of(x^2 + 1, 0)"), "no real root", (1, 8)),
        (entry("root_of(x^2 - 2, 0)"), "two roots", (1, 8)),
        (entry("u") + "\n[constants]\nu = 'v'\nv = 'u'", "circular", (5, 6)),
        (entry("1") + "\n[expect]\nl_stabel = true", "did you mean `l_stable`", (4, 1)),
        (entry("1") + "\n[expect]\norder = 'high'", "whole number", (4, 1)),
        (entry("1") + "\nb_hut = [1]", "did you mean `b_hat`", (3, 1)),
        (entry("1") + "\nc = [1, 2]", "c has 2 entries", (3, 5)),
        (entry("1") + "\ntolerance = -1", "at least 0", (3, 13)),
        (entry("1") + "\nfamily = 'gauss'", "together", (1, 5)),
        ("A = [[1, 2, 3], [1]]\nb = [1, 0]".into(), "row 1 of A has 3", (1, 13)),
        ("A = [[1]]\nb = [1, 0, 0]".into(), "A has 1 rows", (1, 5)),
        ("A = [[nan]]\nb = [1]".into(), "unknown name `nan`", (1, 7)),
        ("A = [[1/2]]\nb = [1]\n[expect]".into(), "quotes", (1, 7)),
        ("A = [[1]]".into(), "b is missing", (1, 1)),
        ("nodes = [0.5, '1/2']".into(), "distinct", (1, 16)),
        ("family = 'gaus'\nstages = 2".into(), "did you mean `gauss`", (1, 11)),
        ("{\"A\": [[1]],\n \"b\": [1], \"b\": [2]}".into(), "twice", (2, 13)),
        ("{\"A\": [[1]],\n \"b\": [1,]}".into(), "invalid JSON", (2, 10)),
        ("0 |\n1 | 1\n | 1/2 l/2\n".into(), "b[2]", (3, 8)),
        ("a[2,1] = 1\nb[1] = 1/2\nb[1] = 1/3\n".into(), "twice", (3, 1)),
    ] {
        let error = refusal(&text);
        assert!(error.message().contains(says), "{error}");
        assert_eq!(error.position(), Some(place), "{error}");
    }
}

#[test]
fn ambiguous_input_is_never_guessed() {
    for (text, says) in [
        (entry("1/2√2"), "ambiguous"),
        (entry("1½"), "ambiguous"),
        (entry("1.5·10−3"), "ambiguous"),
        (entry("2d-1") + "\n[constants]\nd = 1", "ambiguous"),
        ("0;\n1,250;1,250\n;3/5;2/5\n".into(), "thousands"),
        ("0,\n2-Jan,2-Jan\n,0,1\n".into(), "date"),
        ("0,\n1/2/2026,1/2/2026\n,0,1\n".into(), "date"),
        ("1/3 | 5/12 − 1/12\n1 | 3/4 1/4\n | 3/4 1/4\n".into(), "ambiguous"),
        ("0   |\n1/2 | 1/2\n1/2 |      1/2\n    | 1/6  1/3  1/2\n".into(), "ambiguous"),
        ("0 0\n1/2 1/2\n1/2 1/2\n".into(), "ambiguous"),
        ("0;\n1;1\n#DIV/0!;1;1\n;0;0;1\n".into(), "`#`"),
        ("0;\n1;1\n;0;0;1\n".into(), "2 rows"),
        ("0;\n1;1\n1;0;1\n;1/2;1/2;\n".into(), "3 rows"),
        ("A[1][0] = 1;\nA[i][i] = 0.25;\nb[0] = 1;\n".into(), "index is not known"),
        ("A[2, :] = [1, 0]\nb = [0.5, 0.5]\n".into(), "size of this array"),
        ("A[1][0] = 1;\nb[1] = 0.5;\nb[2] = 0.5;\n".into(), "ambiguous"),
        ("a[2,1] = 0.123456\n789,\nb[2] = 1\n".into(), "join the lines"),
        ("A = reshape([0, 1, 0, 0], [2, 2])\nb = [0.5, 0.5]\n".into(), "ambiguous"),
        (r"\begin{array}{c|c} 1 & 1 \\ & 1 \end{array} \begin{array}{c|c} 0 & 0 \\ & 1 \end{array}".into(), "ambiguous"),
    ] {
        assert!(refusal(&text).message().contains(says), "{text}: {}", refusal(&text));
    }
}

#[test]
fn every_limit_says_so() {
    let roots: Vec<String> = (2..40).map(|n| format!("cbrt({n} + 1/2)")).collect();
    for text in [
        entry("7^7^7^7"),
        entry("1e99999"),
        entry(&"9".repeat(20_000)),
        entry("2^(1/1000)"),
        entry("cos(pi/1009)"),
        entry("root_of(x^999 - 2, 1)"),
        entry(&format!("{}1{}", "(".repeat(9_999), ")".repeat(9_999))),
        entry(&"√".repeat(9_999)),
        entry(&roots.join(" + ")),
        entry(&format!("{}1{}", "sqrt(2 + ".repeat(30), ")".repeat(30))),
        format!("A = {}{}\nb = [1]", "[".repeat(9_999), "]".repeat(9_999)),
        format!("{{\"A\": {}{}}}", "[".repeat(9_999), "]".repeat(9_999)),
        format!("A = [[1]]\nb = [{}]", "0, ".repeat(999)),
        "a[99999999999999999999999,1] = 1\nb[1] = 1\n".into(),
        "family = 'gauss'\nstages = 1000".into(),
        format!(
            r"\begin{{array}}{{c|c}} 1 & {}1{} \\ & 1 \end{{array}}",
            "{".repeat(9_999),
            "}".repeat(9_999)
        ),
    ] {
        let error = refusal(&text);
        assert_eq!(error.kind(), ErrorKind::Limit, "{}", error.message());
        assert!(error.message().contains("limit"));
    }
}

#[test]
fn a_table_that_is_too_costly_is_refused_before_the_work_is_done() {
    let row = |i: usize| {
        (0..200).map(|j| format!("0.{}7654321", (i * 31 + j * 17) % 997)).collect::<Vec<_>>()
    };
    let file = serde_json::json!({"A": (0..200).map(row).collect::<Vec<_>>(), "b": row(200)});
    let error = kutta::verify(&crate::tableau(&file.to_string())).map(|_| ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
