//! No text makes a reader panic or hang: it gives a tableau or an error that can be shown.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::seeded;

const SAMPLES: [&str; 8] = [
    "name = 'x'\nA = [[], ['g/2']]\nb = [0, 1.0]\nc = [0, '1/2']\n[constants]\ng = { root_of = 'x^3 - 1', near = 1 }\n[expect]\norder = 2\n",
    "{\"A\": [[\"sqrt(2)\"]], \"b\": [1e0], \"expect\": {\"r_infinity\": \"1 - cos(pi/4)\"}}",
    "Title\n0 |\n½ | 0,5\n--+---\n  | 0  1\nb* | 1 0\nγ = √2\n",
    "c;a;a\n0;;\n\"0,5\";0,5;\n;0;1\n",
    "0\n1/2 1/2\n1 -1 2\n1/6 2/3 1/6\n",
    "\\begin{array}{c|c}\\frac12 & \\sqrt[3]{1/8} \\\\[2pt] \\hline & 1^{2} \\end{array} $\\gamma = 2$",
    "A[1][0] = 1//2; /* x */ b[0] = c[1] = 0.d0 ! y\nb[1] = 1 - &\n b[0]\n",
    "const A: [[f64; 2]; 2] = [[0, 0], [1, 0]];\nb = (/ 0.5, 0.5 /)\n",
];

const PIECES: [&str; 48] = [
    "",
    "\n",
    " ",
    "\t",
    "=",
    "|",
    ";",
    ",",
    "&",
    "\\\\",
    "\\",
    "{",
    "}",
    "[",
    "]",
    "(",
    ")",
    "(/",
    "\"",
    "'",
    "/",
    "//",
    "/*",
    "%",
    "#",
    "^",
    "-",
    ".",
    "0",
    "9",
    "999999999",
    "e",
    "_",
    "√",
    "²",
    "é",
    "−",
    "\u{302}",
    "a",
    "b",
    "A[",
    "a21",
    "b =",
    "pi",
    "\\frac",
    "\\begin{array}",
    "---",
    ": ",
];

fn read(text: &str) {
    match kutta::parse(text) {
        Ok(tableau) => assert!(tableau.stages() > 0),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

proptest! {
    #![proptest_config(seeded(6_000))]

    #[test]
    fn any_text(text in ".{0,60}") {
        read(&text);
    }

    #[test]
    fn any_run_of_syntax(pieces in prop::collection::vec(select(&PIECES[..]), 0..24)) {
        read(&pieces.concat());
    }

    #[test]
    fn any_damage_to_a_good_file(sample in select(&SAMPLES[..]), edits in prop::collection::vec((any::<Index>(), 0..6_usize, select(&PIECES[..])), 1..5)) {
        let mut text: Vec<char> = sample.chars().collect();
        for (place, length, piece) in edits {
            let start = place.index(text.len() + 1);
            text.splice(start..text.len().min(start + length), piece.chars());
        }
        read(&text.into_iter().collect::<String>());
    }
}

#[test]
fn the_samples_are_good_before_their_damage() {
    for sample in SAMPLES {
        crate::tableau(sample);
    }
}
