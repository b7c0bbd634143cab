//! Whether a text speaks of Runge-Kutta methods.

/// How plainly a text speaks of Runge-Kutta methods.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Vocabulary {
    Absent,
    /// Some word in lower case starts with `rk`, as `rkstep` and `rknown` do.
    Vague,
    Clear,
}

pub(crate) fn has_vocabulary(text: &str) -> bool {
    vocabulary(text) > Vocabulary::Absent
}

pub(crate) fn vocabulary(text: &str) -> Vocabulary {
    let lower = text.to_ascii_lowercase();
    let is_lower = |c: char| c.is_ascii_lowercase();
    // To learn that a word is absent is several times faster than to find its places.
    let places = |word: &'static str| {
        let haystack = if lower.contains(word) { &lower[..] } else { "" };
        haystack.match_indices(word).map(|(at, _)| at)
    };
    // A word may go on in capitals or digits, as in `Dopri5`; and `IMEX` may follow another.
    let ends =
        |word: &'static str| places(word).any(|at| !text[at + word.len()..].starts_with(is_lower));
    let starts = |at: &usize| !lower[..*at].ends_with(is_lower);
    let is_clear = ["runge", "kutta", "butcher", "dormand", "fehlberg"].iter().any(|word| lower.contains(word))
        // The simplex method has tableaux too.
        || (lower.contains("tableau") && !lower.contains("simplex"))
        || places("imex").any(|at| starts(&at) || !text[at..].starts_with(is_lower))
        || ends("dirk")
        || ends("dopri");
    let of_rk = |at: usize| {
        let word =
            text[at..].split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("");
        match word {
            "rk" if !text[..at].ends_with('_') => Vocabulary::Absent,
            _ if word.chars().all(is_lower) => Vocabulary::Vague,
            _ => Vocabulary::Clear,
        }
    };
    let by_rk = places("rk").filter(starts).map(of_rk).max();
    if is_clear { Vocabulary::Clear } else { by_rk.unwrap_or(Vocabulary::Absent) }
}
