//! What the names of variables suggest.

pub(crate) use crate::input::expression::plain;
use crate::source::machine::Sought;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Hint {
    Weights,
    Nodes,
    /// A letter that some convention uses for weights or for nodes.
    Letter,
    Embedded,
    Error,
    /// Embedded weights to some, and error weights to others.
    EmbeddedOrError,
    /// Embedded weights to some, and dense output to others.
    EmbeddedOrDense,
    /// The diagonal of a matrix that holds only what is below it.
    Diagonal,
    /// Dense output, and other things that are no part of a tableau.
    Other,
}

/// Words that say nothing about the role.
const FILLERS: &str = "vec vector mat matrix array arr coeff coeffs coef coefs coefficient coefficients list values vals data m k get butcher tableau table tab rk";
const MATRICES: &str = "a aa aij alower b bij beta alpha tableau butchertableau butchertable butcher bt rows matrix coefficients coeffs stages stageweights coupling";
const HINTS: [(Hint, &str); 8] = [
    (
        Hint::Weights,
        "b bb bi bj b1 w weights weight bsol csol bhigh bmain solution sol solutionweights finalweights final tableaufinal",
    ),
    (
        Hint::Nodes,
        "c cc ci cs nodes node times time abscissae abscissa abscissas evalstages stagetimes timesteps tau ah",
    ),
    (
        Hint::Embedded,
        "bhat bh bstar bs bprime b2 bembed bembedded bemb be embedded embeddedweights extendedweights alphaeest blow bbar chat ch cprime cstar alphahat hatb what w2 bcap",
    ),
    (
        Hint::Error,
        "e err error errors berror berr cerror cerr errorweights db dc ec er tr e5 ee bdiff",
    ),
    (Hint::EmbeddedOrError, "btilde bt ctilde ct"),
    (Hint::EmbeddedOrDense, "d"),
    (Hint::Diagonal, "adiagonal adiag diagonal diag aii"),
    (Hint::Other, "p r mid dense interp binterp binterpt cmid bmid"),
];

fn among(words: &str, word: &str) -> bool {
    // Most words are no part of the list at all, which shows faster.
    words.contains(word) && words.split(' ').any(|known| known == word)
}

fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in name.chars().take(200) {
        spaced.extend((c.is_uppercase() && previous.is_lowercase()).then_some('_'));
        spaced.push(c);
        previous = c;
    }
    plain(&spaced)
        .split(['_', '.', '-'])
        .filter(|word| !word.is_empty())
        .map(|word| {
            word.strip_prefix("rk").filter(|rest| among("a b c w", rest)).unwrap_or(word).to_owned()
        })
        .collect()
}

/// The letters of a name that matter: `m_bVec` is `b`.
pub(crate) fn core(name: &str) -> String {
    let all = words(name);
    let telling: String =
        all.iter().filter(|word| !among(FILLERS, word)).map(String::as_str).collect();
    // In `matrix_explicit` the word is the role, as `weights` is in `weights_explicit`.
    let is_role = all.first().is_some_and(|word| word == "matrix")
        && telling.len() > 2
        && !is_matrix(&telling);
    let core = if telling.is_empty() || is_role { all.concat() } else { telling };
    // Cut short, to keep them apart from the functions of those names.
    if matches!(core.as_str(), "alph" | "gamm") {
        return core + "a";
    }
    ["mat", "vec"]
        .iter()
        .find_map(|filler| core.strip_suffix(filler).filter(|rest| !rest.is_empty()))
        .map_or(core.clone(), str::to_owned)
}

pub(super) fn is_matrix(core: &str) -> bool {
    among(MATRICES, core)
}

/// The letter of a matrix whose name has a prefix or a suffix, as in `radauA` or `a_exp`.
pub(crate) fn matrix_letter(name: &str) -> Option<String> {
    let (core, words) = (core(name), words(name));
    let is_letter = |word: &&String| among("a b beta alpha", word);
    let has_mark = core.len() <= 6
        && (core.starts_with('a') && among("t e i hat tilde bar ex im exp imp", &core[1..])
            || among("ea ia", &core));
    words
        .iter()
        .find(is_letter)
        .cloned()
        .or(is_matrix(&core).then_some(core))
        .or(has_mark.then(|| "a".into()))
}

/// What the name of a vector suggests beside that of a matrix.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub hint: Hint,
    /// It rests on a letter that other conventions use for another part.
    pub is_convention: bool,
    /// The length of the prefix and the suffix that both names have.
    pub shared: usize,
}

/// Fehlberg calls his matrix b or β, his nodes a or α, and his weights c.
pub(super) fn meaning(core: &str, matrix: &str) -> Option<Meaning> {
    let is_fehlberg = among("b bij beta", matrix);
    let (hint, is_convention) = match core {
        "a" | "alpha" if is_fehlberg => (Hint::Nodes, true),
        "c" | "gamma" if is_fehlberg => (Hint::Weights, true),
        "alpha" => (Hint::Weights, true),
        "a" | "beta" | "gamma" => (Hint::Letter, true),
        _ => (HINTS.iter().find(|(_, names)| among(names, core))?.0, false),
    };
    Some(Meaning { hint, is_convention, shared: 0 })
}

pub(super) fn hint(core: &str, matrix: &str) -> Option<Hint> {
    meaning(core, matrix).map(|meaning| meaning.hint)
}

/// The meaning of a vector's name, if that has the prefix and the suffix of the matrix.
pub(super) fn kinship(matrix: &str, vector: &str) -> Option<Meaning> {
    let (m, v) = (matrix.as_bytes(), vector.as_bytes());
    let prefix = m.iter().zip(v).take_while(|(x, y)| x == y).count();
    let suffix = m.iter().rev().zip(v.iter().rev()).take_while(|(x, y)| x == y).count();
    // Most pairs share nothing, and most arrays have no name of a matrix.
    if prefix == 0 && suffix == 0 && !is_matrix(matrix) {
        return None;
    }
    let cuts = (0..=prefix).rev().flat_map(|p| (0..=suffix).rev().map(move |q| (p, q)));
    cuts.filter(|(p, q)| p + q <= m.len() && p + q < v.len()).find_map(|(p, q)| {
        let (letter, rest) = (matrix.get(p..m.len() - q)?, vector.get(p..v.len() - q)?);
        (is_matrix(letter) || (letter.is_empty() && p > 2 && q == 0)).then_some(())?;
        Some(Meaning { shared: p + q, ..meaning(rest, letter)? })
    })
}

/// The hint in one word of a longer name. It can rule a role out, but not in.
pub(super) fn faint_hint(name: &str) -> Option<Hint> {
    let core = core(name).replace("midpoint", "");
    let has = |parts: &str| parts.split(' ').any(|part| core.contains(part));
    [
        ("mid dense interp extra poly guess predict inv", Hint::Other),
        ("err", Hint::Error),
        ("hat star emb tilde low est", Hint::EmbeddedOrError),
    ]
    .into_iter()
    .find_map(|(parts, hint)| has(parts).then_some(hint))
}

/// Splits `a21`, `a_2_1` or `b1hat` into its name and its runs of digits.
pub(super) fn indexed(name: &str) -> Option<(String, Vec<String>)> {
    let name = plain(name);
    let is_digit = |c: char| c.is_ascii_digit();
    let starts: Vec<usize> = name
        .char_indices()
        .filter(|&(at, c)| {
            is_digit(c) && name[..at].trim_end_matches('_').ends_with(char::is_alphabetic)
        })
        .map(|(at, _)| at)
        .collect();
    // In `rk4_a21` the 4 is no index.
    let follows_role = |&at: &usize| {
        name[..at]
            .trim_end_matches('_')
            .rsplit('_')
            .next()
            .is_some_and(|word| hint(word, "a").is_some())
    };
    let start = starts.iter().copied().find(follows_role).or(starts.last().copied())?;
    let after = name[start..].trim_start_matches(|c: char| is_digit(c) || c == '_' || c == ',');
    let digits =
        name[start..name.len() - after.len()].split(['_', ',']).filter(|run| !run.is_empty());
    let stem = format!(
        "{}{}{after}",
        name[..start].trim_end_matches('_'),
        if after.is_empty() { "" } else { "_" }
    );
    Some((stem, digits.map(str::to_owned).collect()))
}

/// Whether it may name a part of a tableau.
pub(crate) fn may_be_part(name: &str) -> bool {
    hint(&core(name), "a").is_some()
        || matrix_letter(name).is_some()
        || words(name).iter().any(|word| among("c e bhat weights nodes", word))
}

/// Whether an array of this name may hold weights, perhaps with the prefix of a matrix.
pub(super) fn may_hold_weights(name: &str) -> bool {
    let core = core(name);
    let is_hinted = matches!(hint(&core, "a"), Some(Hint::Weights | Hint::Letter)) && core != "a";
    // A Rosenbrock method has the weights m, which need not add up to 1.
    let is_transformed = words(name).last().is_some_and(|word| word == "m");
    is_hinted || is_transformed || core.starts_with('b') || core.ends_with(['b', 'w'])
}

/// Whether it may name one entry, as `a21` does.
pub(crate) fn may_be_entry(name: &str) -> bool {
    name.contains(char::is_numeric)
        && indexed(name)
            .is_some_and(|(stem, _)| may_be_part(&stem) || stem.ends_with(['a', 'b', 'c']))
}

pub(crate) fn is_step(name: &str) -> bool {
    // Most names are asked about, and most start otherwise.
    let may_be = |c: char| !c.is_ascii() || "_hdtsHDTS".contains(c);
    name.starts_with(may_be)
        && matches!(
            plain(name).replace('_', "").as_str(),
            "h" | "dt"
                | "dx"
                | "dz"
                | "ds"
                | "dr"
                | "tau"
                | "dtau"
                | "delta"
                | "deltat"
                | "deltax"
                | "step"
                | "stepsize"
                | "timestep"
                | "hstep"
                | "tstep"
        )
}

pub(crate) fn is_time(name: &str) -> bool {
    among("t t0 tn ti time tcur tnow told", &plain(name).replace('_', ""))
}

pub(crate) fn is_initial(name: &str) -> bool {
    is_time(name) || among("x x0 y y0 u u0 v v0 yn un state", &plain(name).replace('_', ""))
}

/// Where the machine is to look for the parts of a method.
pub(crate) const SOUGHT: Sought = Sought {
    is_part: |name| may_be_part(name) && hint(&core(name), "a") != Some(Hint::Other),
    is_entry: may_be_entry,
    is_step,
    is_initial,
    is_counter: |name| among("i j n end", name),
    is_untitled: |name| {
        name.starts_with('_') || among("new constructor", name) || plain(name).contains("step")
    },
};

pub(super) fn speaks_of_splitting(text: &str) -> bool {
    let text = text.to_lowercase();
    ["symplectic", "splitting", "verlet", "leapfrog"].iter().any(|word| text.contains(word))
}
