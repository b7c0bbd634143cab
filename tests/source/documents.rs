//! Papers, manuals, listings in columns, and the data of other projects.

use crate::{assert_read, assert_refused, findings, json, tableaux};

const HEUN: &str = "; 1 | 1/2 1/2";
const BOTH: &str = "; 1 | 1/2 1/2 and ; 1/2 | 0 1";

#[test]
fn latex_documents() {
    let paper = r"\documentclass{article}\newcommand{\half}{\tfrac12}\newcommand{\f}[2]{\frac{#1}{#2}}
\begin{document} We write $\begin{array}{c|c} c & A \\ \hline & b^T \end{array}$, and in full
\[\begin{array}{c|cc} c_1 & a_{11} & \cdots \\ \vdots & \vdots & \ddots \\ \hline & b_1 & \cdots \end{array}\]
\section{Heun} \[\begin{array}{c|cc} 0 \\ \theta & \theta \\ \hline & \half & \half \end{array}\] with $\theta = 1$.

\section{Runge} For $\theta = \f{1}{2}$, \[\begin{array}{c|cc} 0 \\ \theta & \theta \\ \hline & 0 & 1 \end{array}\]

\begin{tabular}{c|cc} $n$ & error & rate \\ \hline 10 & 0.1 & 2 \\ 20 & 0.025 & 2 \\ 40 & 0.006 & 2 \end{tabular}
\end{document}";
    let manual = "Methods\n=======\n\n.. c:enumerator:: HEUN\n\n.. math::\n\n   \\renewcommand{\\arraystretch}{1.5}\n   \\begin{array}{r|cc}\n 0 & 0 & 0 \\\\\n 1 & 1 & 0 \\\\\n \\hline\n 2 & \\frac12 & \\frac12\n \\end{array}\n";
    assert_read(&[
        ("tex", paper, BOTH),
        ("rst", manual, HEUN),
        (
            "tex",
            "\\begin{array}{c|cc} 0 \\\\ g & g \\\\ \\hline & {1 \\over 2} & 1 - {1/4 + 1/4} - 1/2 \\end{array}\n\\begin{align} g &= 3 \\\\\n &- 2 \\end{align}",
            HEUN,
        ),
    ]);
    assert_eq!(tableaux("tex", paper)[1].name(), "Runge");
}

#[test]
fn every_character_of_an_array_is_used_or_refused() {
    assert_read(&[
        ("txt", "0 |\n1 | 1\n--+--\n  | 1/2 1/2 (p = 2)\n  | 1 0 (order 1)\n", "heun-2"),
        ("txt", "0 |\ng | g\n--+--\n  | 1/2 1/2\ng = 3\n  - 2\n", HEUN),
        ("csv", "0;\ng;g\n;0;1\ng = 0,5\n", "; 1/2 | 0 1"),
        (
            "txt",
            "Heun\n0 |\n1 | 1\n--+--\n  | 1/2 1/2\n\nRunge\n0 |\n1/2 | 1/2\n--+--\n  | 0 1\n",
            BOTH,
        ),
    ]);
    assert_refused(&[
        ("txt", "0 |\n1 | 1\n--+--\n  | 1/2 1/2 (times 2)\n  | 1 0\n", "3 stages", 1),
        ("txt", "0 |\n1 | 1\n--+--\n  | 1 1\nThe weights are divided by 2.\n", "may change", 5),
        ("txt", "0 |\n1 | 1\n--+--\n1/2 | 1 1\n", "neither a label", 4),
        ("txt", "0 |\n1 | 1\n--+--\n  | 1/2 1/2\nA = A/2\n", "does not use it", 5),
        ("txt", "0 |\ng | g\n--+--\n  | 1/2 1/2\ng = 1\ng *= 2\n", "twice", 6),
        ("txt", "x | x\n1 | 1\n--+--\n  | 1/2 1/2\n", "unknown name `x`", 1),
        ("csv", "g,g,0\n1,1,0\n,0.5,0.5\n", "unknown name `g`", 1),
        (
            "tex",
            r"\frac12 \begin{array}{c|cc} 0 \\ 2 & 2 \\ \hline & 1 & 1 \end{array}",
            "scaled",
            1,
        ),
        (
            "tex",
            r"\begin{array}{c|cc} 0 \\ 1 & 1 & \dots \\ \hline & 1/2 & 1/2 \end{array}",
            "…",
            1,
        ),
    ]);
}

#[test]
fn listings_in_columns() {
    let listing =
        "HEUN\n k\ta[k]\n 0 0\n 1 1.0\n\n k c[k]\n 0 0.5\n 1 5.0*10^-1\n\n k j  ß[k,j]\n 1 0 1.0\n";
    assert_read(&[("txt", listing, HEUN)]);
    assert_refused(&[
        ("txt", &format!("{listing} 1 0 2.0\n"), "twice", 12),
        ("txt", &format!("{listing}0001\n"), "too few columns", 12),
    ]);
}

#[test]
fn json_of_other_projects() {
    let text = r#"{"label": "HE", "order": 2, "A": [[0, 0], [1, 0]], "b": ["1/2", "1/2"], "b2": [1, 0], "refs": [{"year": 1900}]}"#;
    assert_read(&[
        ("json", text, "heun-2"),
        (
            "json",
            r#"[{"name": "x", "a": [[1]], "weights": [0.5, 0.5]}, {"name": "y", "a": [[0.5]], "weights": [0, 1]}]"#,
            BOTH,
        ),
        ("json", r#"{"doi": "x", "A": [["g"]], "b": [1], "constants": {"g": "1/2"}}"#, "1/2 | 1"),
    ]);
    assert_eq!(json(&findings("json", text))["name"], "HE");
    assert_refused(&[
        ("json", r#"{"A": [[1]], "b": [1], "b_hut": [1]}"#, "did you mean `b_hat`", 1),
        ("json", r#"{"A": [[1]], "b": [1], "expcet": {"order": 2}}"#, "did you mean `expect`", 1),
        ("toml", "A = [[1]]\nb = [1]\ndoi = 'x'", "unknown key", 3),
    ]);
}
