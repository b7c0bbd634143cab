pub(super) fn diagnose(_: &mut super::findings::Findings) {}
