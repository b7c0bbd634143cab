//! The warnings that a declaration accepts, set against those that the method has.

use super::health::Health;
use crate::analysis::findings::Findings;
use crate::tableau::concern::Concern;

/// An accepted loss of precision or order starts no search, and so has no suspects. A near miss
/// is only known by its suspects, so those go afterwards.
pub(super) fn settle(findings: &mut Findings) {
    if findings.accepts(Concern::NearMiss)
        && findings.has_warning(Concern::NearMiss)
        && findings.faulty_warning().is_none()
        && Health::of(findings).faults() == 0
    {
        findings.suspects.clear();
    }
    for concern in findings.tableau.origin.allowed.clone() {
        if !findings.has_warning(concern) {
            let code = concern.code();
            let message = format!("`{code}` is allowed, but the method has no such warning");
            findings.warn(Concern::UnusedAllow, message);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::output::{Format, scan, verification};
    use crate::tableau::concern::Concern;
    use crate::tableau::origin::Origin;
    use crate::{Findings, parse_all, verify};

    /// Cash and Karp's method, with the two entries of its third row exchanged.
    const NEAR: &str = "A = [[], ['1/5'], ['9/40', '3/40'], ['3/10', '-9/10', '6/5'],
        ['-11/54', '5/2', '-70/27', '35/27'],
        ['1631/55296', '175/512', '575/13824', '44275/110592', '253/4096']]
        b = ['37/378', 0, '250/621', '125/594', 0, '512/1771']\n";
    const LOSSY: &str = "A = [[], ['0.3333333333333333'], [0, '0.6666666666676667']]
        b = [0.25, 0, 0.75]\n";
    const TRUNCATED: &str = "double A[2][2] = {{0}, {3/2}}, b[] = {.5, .5}; // Runge-Kutta";
    const MODEST: &str = "order = 3\nA = [[0, 0], [1, 0]]\nb = [.5, .5] # Runge-Kutta";

    fn findings(file: &str, text: &str, change: impl FnOnce(&mut Origin)) -> Findings {
        let mut tableau = parse_all(text, file).unwrap().remove(0).unwrap();
        change(Arc::make_mut(&mut tableau.origin));
        verify(&tableau).unwrap()
    }

    fn allowing(file: &str, text: &str, code: &str) -> Findings {
        findings(file, text, |origin| origin.allowed.extend(Concern::of_code(code)))
    }

    #[test]
    fn an_allowed_warning_is_shown_but_is_no_fault() {
        for (file, text, code) in [
            ("m.toml", NEAR, "near-miss"),
            ("m.toml", LOSSY, "precision-loss"),
            ("m.c", TRUNCATED, "integer-division"),
            ("m.py", MODEST, "below-declared-order"),
        ] {
            assert!(findings(file, text, |_| ()).shows_fault(), "{code}");
            let found = allowing(file, text, code);
            let report = verification(&[&found], Format::Text);
            assert!(!found.shows_fault() && report.contains("accepted: "), "{report}");
            assert!(scan(&[(file, &found)], Format::Text).contains(&format!("accepted {code}")));
            assert!(verification(&[&found], Format::Json).contains("\"accepted\":true"));
        }
    }

    #[test]
    fn a_refuted_claim_keeps_its_suspects() {
        let found = allowing("m.toml", &format!("{NEAR}expect.order = 5"), "near-miss");
        assert!(found.shows_fault() && !found.suspects().is_empty());
    }

    #[test]
    fn an_entry_that_matches_nothing_gets_a_note() {
        let found = allowing("m.toml", "A = [[0]]\nb = [1]", "transposed");
        let listed = scan(&[("m.toml", &found)], Format::Text);
        assert!(!found.shows_fault() && listed.contains("`transposed` is allowed"), "{listed}");
    }

    #[test]
    fn roles_in_doubt_are_a_fault_and_show_their_declarations() {
        let doubt = (Concern::RolesInDoubt, "two readings fit:\nb = \"u\"\nb = \"v\"".to_owned());
        let found = findings("m.toml", "A = [[0]]\nb = [1]", |origin| origin.warnings.push(doubt));
        assert!(found.shows_fault());
        for text in [verification(&[&found], Format::Text), scan(&[("m", &found)], Format::Text)] {
            assert_eq!(text.lines().filter(|line| line.trim().starts_with("b = \"")).count(), 2);
        }
    }
}
