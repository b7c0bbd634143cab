//! The languages, how each is recognised, and how each is spelt.

use Language::*;

use crate::error::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    /// Also C++ and CUDA.
    C,
    /// Also C#.
    Java,
    JavaScript,
    Rust,
    Fortran,
    FixedFortran,
    Python,
    Julia,
    Matlab,
    R,
    Mathematica,
    /// Assignments as they are printed, and fragments that show no language.
    Listing,
}

/// Text that only one language is likely to hold. `^` stands for the start of a line.
const TELLTALES: [(Language, &[&str]); 9] = [
    (
        C,
        &[
            "^#include",
            "^#define ",
            "^double ",
            "^float ",
            "^static ",
            "^const double ",
            "^const float ",
            "^void ",
            "^int ",
            "^constexpr ",
            "std::",
            "->A[",
            "^for (int ",
            "^for(int ",
        ],
    ),
    (Java, &["^public ", "^private ", "^import java", "new double[", "double[]"]),
    (Rust, &["f64;", "f32;", ": f64", "^fn ", "^pub ", "^let mut ", "vec!["]),
    (
        Fortran,
        &[
            "^subroutine ",
            "^end subroutine",
            "^implicit ",
            "parameter ::",
            "parameter::",
            "^double precision",
            "^real(",
            "^real ",
            "^real*",
            "^parameter (",
            "^parameter(",
            "^end do",
            "^call ",
            "^end module",
            "(/",
            "_wp",
            "_dp",
            "^data ",
        ],
    ),
    (
        Python,
        &[
            "^import numpy",
            "^import math",
            "^from ",
            "^def ",
            "np.",
            "self.",
            " in range(",
            "torch.",
            "Fraction(",
        ],
    ),
    (
        Julia,
        &[
            "^using ",
            "convert(T",
            "zeros(T",
            "big\"",
            "::Type",
            "@SMatrix",
            "SVector",
            " where {",
            "^@",
            "Float64",
        ],
    ),
    (
        Matlab,
        &["^function [", "^endfunction", "^%{", "^% ", "^%%", "(end,", "(:,", ",:)", " ...\n"],
    ),
    (R, &[" <- ", "= c(", "byrow"]),
    (Mathematica, &["Sqrt[", "^(*", "_] :=", "Module[", "With[", "Table[", "Transpose["]),
];

impl Language {
    /// `None` for an extension that belongs to no language.
    pub fn of_extension(extension: &str, text: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "c" | "h" | "cc" | "hh" | "cpp" | "hpp" | "cxx" | "hxx" | "c++" | "cu" | "cuh"
            | "def" | "inl" | "ipp" | "tpp" | "tcc" | "txx" | "ino" => C,
            "java" | "cs" => Java,
            "js" | "mjs" | "ts" => JavaScript,
            "rs" => Rust,
            "f" | "for" | "ftn" | "f77" if has_margin(text) => FixedFortran,
            "f" | "for" | "ftn" | "f77" | "f90" | "f95" | "f03" | "f08" | "f18" => Fortran,
            "py" | "pyx" | "pyi" => Python,
            "jl" => Julia,
            "r" => R,
            "wl" | "wls" | "mma" => Mathematica,
            // Both use `.m`.
            "m" => match (score(Matlab, text), score(Mathematica, text)) {
                (0, 0) if text.contains("{{") => Mathematica,
                (matlab, mathematica) if mathematica > matlab => Mathematica,
                _ => Matlab,
            },
            _ => return None,
        })
    }

    /// The language that the text shows most signs of.
    pub fn of_content(text: &str) -> Self {
        let lower = text.to_lowercase();
        let mut scores = TELLTALES.map(|(language, _)| {
            (score(language, if language == Fortran { &lower } else { text }), language)
        });
        scores.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
        match scores {
            // A printed listing may have a comment in any style, and Python has no `1//2`.
            [(1, Matlab), ..] if !text.contains("%{") && !text.contains("function") => Listing,
            [(best, _), (second, _), ..] if best == second => Listing,
            [(_, Fortran), ..] if has_margin(text) => FixedFortran,
            [(_, language), ..] => language,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            C => "C or C++",
            Java => "Java",
            JavaScript => "JavaScript",
            Rust => "Rust",
            Fortran => "Fortran",
            FixedFortran => "fixed-form Fortran",
            Python => "Python",
            Julia => "Julia",
            Matlab => "MATLAB",
            R => "R",
            Mathematica => "Mathematica",
            Listing => "a listing",
        }
    }

    pub fn is_fortran(self) -> bool {
        matches!(self, Fortran | FixedFortran)
    }

    pub fn is_like_c(self) -> bool {
        matches!(self, C | Java | JavaScript)
    }

    pub fn has_preprocessor(self) -> bool {
        self == C || self.is_fortran()
    }

    pub fn has_braces(self) -> bool {
        self.is_like_c() || matches!(self, Rust | R)
    }

    /// Whether blanks part the entries of `[1 2]`.
    pub fn has_matrix_literals(self) -> bool {
        matches!(self, Julia | Matlab | Listing)
    }

    /// How the language names an entry; `indices` are as it counts them.
    pub fn entry(self, array: &str, indices: &[i64]) -> String {
        let (open, between, close) = match self {
            Fortran | FixedFortran | Matlab => ("(", ",", ")"),
            Julia | R | Listing => ("[", ",", "]"),
            Mathematica => ("[[", ",", "]]"),
            _ => ("[", "][", "]"),
        };
        let indices: Vec<String> = indices.iter().map(i64::to_string).collect();
        format!("{array}{open}{}{close}", indices.join(between))
    }
}

fn score(language: Language, text: &str) -> usize {
    let shows = |sign: &&&str| match sign.strip_prefix('^') {
        Some(start) => text.lines().any(|line| line.trim_start().starts_with(start)),
        None => text.contains(**sign),
    };
    let signs = TELLTALES.iter().filter(|(own, _)| *own == language).flat_map(|(_, signs)| *signs);
    signs.filter(shows).count()
}

/// Whether columns 1 to 5 hold only labels and marks of comments, and no line ends in `&`.
fn has_margin(text: &str) -> bool {
    let is_code = |line: &&str| {
        !line.starts_with(['c', 'C', '*', '#']) && !line.trim_start().starts_with('!')
    };
    let fits = |line: &str| {
        let mut margin = line.chars().take(5).take_while(|&c| c != '\t');
        let is_continued = line.trim_end().ends_with('&') && line.trim_end().len() != 73;
        margin.all(|c| c == ' ' || c.is_ascii_digit()) && (!is_continued || line.trim() == "&")
    };
    text.lines().filter(is_code).all(fits) && text.lines().any(|line| line.starts_with([' ', '\t']))
}

pub(crate) fn unknown_language(language: &str) -> Error {
    let message = format!(
        "this is {language}, a language that kutta does not read; copy the table into a tableau file"
    );
    Error::new(ErrorKind::Unsupported, message)
}
