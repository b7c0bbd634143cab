//! One method in every notation, spelling and encoding gives one set of coefficients.

use kutta::Coefficients;

use crate::{fraction, tableau};

fn entries(method: &str) -> Coefficients {
    tableau(method).coefficients(100)
}

fn assert_all_read_as(method: &str, texts: &[&str]) {
    for text in texts {
        let (read, expected) = (entries(text), entries(method));
        let rounded = |x: &Coefficients| {
            let all = x.a.iter().chain([&x.b]).chain(&x.b_hat).flatten();
            all.map(|x| (x * fraction("10^25")).round()).collect::<Vec<_>>()
        };
        assert_eq!(rounded(&read), rounded(&expected), "{text}");
        assert!(crate::findings(text).row_sums(), "{text}");
    }
}

#[test]
fn butcher_arrays() {
    assert_all_read_as(
        "kutta-3",
        &[
            "Kutta's method\n\n0 |\n1/2 | 1/2\n1 | -1 2\n----+-----\n | 1/6 2/3 1/6\n\nFrom his thesis of 1901.\n",
            "0│\n½│½\n1│−1  2\n─┼────\n │⅙  ⅔  ⅙\n",
            "0 |\n1/2 | 1/2\n1 | -1 2\n------\n1/6 2/3 1/6\n",
            "0\n1/2 1/2\n1 -1 2\n1/6 2/3 1/6\n",
            "0 0 0 0\n1/2 1/2 0 0\n1 -1 2 0\n1/6 2/3 1/6\n",
            "0 0 0\n1/2 0 0\n-1 2 0\n1/6 2/3 1/6\n",
            "1/2\n-1 2\n1/6 2/3 1/6\n",
            "1/2 | 1/2\n1 | -1, 2\n  | 1/6, 2/3, 1/6\n",
            "c,a1,a2,a3\n0,,,\n0.5,0.5,,\n,,,\n1,-1,2,\nb,1/6,2/3,1/6\n",
            "sep=;\nKutta;;;\n;0;;;\n;0,5;0,5;;\n;1;-1;2;\n;;1/6;2/3;1/6\n",
            "\"0\",\"\",\"\",\"\"\n\"0,5\",\"0,5\",\"\",\"\"\n\"1\",\"-1\",\"2\",\"\"\n\"\",\"1/6\",\"2/3\",\"1/6\"\n",
            "0\t\t\t\n0,5\t0,5\t\t\n1\t-1\t2\t\n\t1/6\t2/3\t1/6\n",
            "0 |\n0,5 | 0,5\n1 | -1 2\n | 1/6 2/3 1/6\n",
            "```\n| c | | | |\n|---|---|---|---|\n| 0 | | | |\n| 1/2 | 1/2 | | |\n| 1 | -1 | 2 | |\n| | 1/6 | 2/3 | 1/6 |\n```\n",
        ],
    );
    assert_all_read_as(
        "gauss-2",
        &["1/2 - √3/6 | 1/4  1/4 - √3/6\n1/2 + √3/6 | 1/4 + √3/6  1/4\n---\n | 1/2  1/2\n"],
    );
    assert_all_read_as(
        "alexander-2",
        &["γ | γ\n1 | 1-γ γ\n--+--\n  | 1-γ γ\nwith γ = 1 − 1/√2.\n"],
    );
    assert_all_read_as(
        "heun-2",
        &[
            "0 |\n1 | 1\n--+--\n | 1/2 1/2\n | 1 0\n",
            "0 |\n1 | 1\n--+--\n2 | 1/2 1/2\n1 | 1 0\n",
            "0;\n1;1\nb*;1;0\nb;1/2;1/2\n",
            "0;\n1;1\nb;1/2;1/2\nerror;-1/2;1/2\n",
        ],
    );
}

#[test]
fn latex() {
    assert_all_read_as(
        "gauss-2",
        &[
            r"\begin{array}{c|cc} \frac12-\frac{\sqrt3}{6} & \tfrac14 & \frac{3 - 2\sqrt{3}}{12} \\[1ex] % c & 7
          \frac{1}{2}+\frac{1}{6}\sqrt{3} & \dfrac{1}{4}+\frac{\sqrt{3}}{6} & 0{,}25 \\ \hline
          & \frac{1}{2} & 5 \times 10^{-1} \end{array}",
        ],
    );
    assert_all_read_as(
        "alexander-2",
        &[
            r"\begin{table}\begin{tabular}{l|ll}\toprule $\gamma$ & $\gamma$ & \\ $1$ & $1-\gamma$ & $\gamma$ \\ \midrule
          $b^T$ & $\left(1-\gamma\right)$ & $\gamma$ \\ \bottomrule \end{tabular}
          \caption{Ours} where $\gamma = 1 - \frac{\sqrt{2}}{2}$.\end{table}",
        ],
    );
}

#[test]
fn listings_and_source_code() {
    assert_all_read_as(
        "kutta-3",
        &[
            "Kutta 1901\nc[2]=1/2,\nc[3]=1,\na[2,1]=1/2,\na[3,1]=-1,\na[3,2]=2,\nb[1]=1/6,\nb[2]=2/3,\nb[3]=1/6.\n",
            "void f() {\n B->A[1][0] = SUN_RCONST(0.5); // a[9][9] = 3\n B->A[2][1] = 2.0L; B->c[2] = 1; B->c[1] = .5f;\n B->A[2][0] = B->c[2] - B->A[2][1];\n B->b[0] = B->b[2] = 1./6; /* ends */ B->b[1] = 2./3;\n}\n",
            "real(wp), parameter :: a21 = .5_wp, a31 = -1.d0 ! third\nreal(wp), parameter :: A32 = 2.0D+00\nb1 = 1._8/6\nb2 = 2.d0/ &\n 3\nb3 = b1\n",
            "A = zeros(T, 3, 3)\nA[2, 1] = 1 // 2 # half\nA[3, 1] = -1//1\nA[3, 2] = big\"2.0\"\nb = [1//6; 2//3; convert(T, 1 // 6)]\n",
            "A = [0 0 0\n     1/2 0 0\n     -1 2 0];\nb = [1/6 2/3 1/6]';\nc = [0; 1/2; 1];\n",
            "import numpy as np\nA = np.array([[0, 0, 0],\n  [1/2, 0, 0], [-1, 2, 0]], dtype=float)\nb = np.array([1/6, 2/3, 1/6])\n",
            "static const double A[3][3] = {{0}, {0.5}, {-1, 2}};\nconst double b[] = {1.0/6, 2.0/3, 1.0/6};\n",
            "const A: [[f64; 3]; 3] = [[0.0, 0.0, 0.0], [0.5_f64, 0.0, 0.0], [-1.0, 2.0, 0.0]];\nconst B: [f64; 3] = [1.0 / 6.0, 2.0 / 3.0, 1.0 / 6.0];\n",
        ],
    );
    assert_all_read_as(
        "heun-2",
        &[
            "a(2,1) = 1\nb(1) = 0.5\nb(2) = 0.5\nbhat(1) = 1\n",
            "a[1][0]=1 b[0]=1/2 b[1]=1/2 e[0]=-1/2 e[1]=1/2",
        ],
    );
    assert_all_read_as(
        "alexander-2",
        &[
            "gamma = 1 - np.sqrt(2)/2\nh = t[1] - t[0]\nA[0,0] = gamma\nA[1,0] = 1 - gamma\nA[1,1] = gamma\nb[0] = 1 - Gamma\nb[1] = gamma\n",
        ],
    );
}

#[test]
fn tableau_files() {
    assert_all_read_as(
        "heun-2",
        &[
            "a = [[1]]\nB = [0.5, 5e-1]\nB_HAT = [1, 0]",
            "Heun's method\nA = [[], [1]]\nb = [“1/2”, “1/2”]\nb_error = [“-1/2”, “1/2”]",
            "// exported\n{\"A\": [[1]], \"b\": [0.5, 0.5], \"b_hat\": [1, 0]}",
            "A = [[\u{1b}[1;31m1\u{1b}[0m]]\nb = [0.5, 0.5]\nb_hat = [1, 0]",
            r#"{"A": [[0, 0], [1.0, 0]], "b": [0.5, "0,5"], "b_hat": [1, 0], "c": null}"#,
        ],
    );
    let long = "0.1234567890123456789012345678901234567891";
    for text in [format!("A = [[{long}]]\nb = [1]"), format!("{{\"A\": [[{long}]], \"b\": [1]}}")] {
        assert_eq!(entries(&text).a[0][0], fraction(long));
    }
}

#[test]
fn spellings_of_numbers() {
    for spelling in [
        "3./4",
        "3//4",
        ".75d0",
        "7.5D-1",
        "0.75_wp",
        "0.75_8",
        "0.75f",
        "0.75q0",
        "0.75f0",
        "75E−2",
        "¾",
        "3⁄4",
        "3 ÷ 4",
        "0.750 000",
        "0.75000 00000",
        "7.5×10⁻¹",
        "7.5 · 10^-1",
        "3*2**-2",
        "pow(2, -2)*3",
        "√9/4",
        "3√4/8",
        "(√3/2)²",
        "SQRT(0.5625)",
        "Fraction(3, 4)",
        "real(3, kind=wp)/4",
        "-(-0.75)",
        "0.7_5",
        "3(1/4)",
        "0.75…",
    ] {
        assert_eq!(kutta::rational(spelling), Ok(fraction("3/4")), "{spelling}");
    }
    assert_eq!(fraction("-2^2"), fraction("-4"));
    assert_eq!(fraction("2^3^2"), fraction("512"));
}

#[test]
fn encodings_and_line_ends() {
    let text =
        "name = \"Kværnø – Heun\"\nA = [[], [1]]\nb = [\"½\", \"1/2\"]\nb_hat = [1, \"1 – 1\"]\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let windows = text.chars().map(|c| if c == '–' { 0x96 } else { c as u8 }).collect();
    let folder = tempfile::tempdir().unwrap();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(" = ", "\u{a0}=\u{a0}").into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        windows,
    ] {
        let path = folder.path().join("method.dat");
        std::fs::write(&path, bytes).unwrap();
        let read = kutta::load_file(&path).unwrap();
        assert_eq!(
            (read.name(), read.coefficients(0)),
            ("Kværnø – Heun", tableau("heun-2").coefficients(0))
        );
    }
}

#[test]
fn a_backslash_inside_a_japanese_character_is_no_escape() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        b"name = \"\x83\x8b\x83\x93\x83\x51\x82\xcc\x95\x5c\"\nA = [[1]]\nb = [1]",
    )
    .unwrap();
    assert_eq!(kutta::load_file(&file).unwrap().name(), "ルンゲの表");
}
