//! Keeps a user's text as text in every notation that we write.

use crate::error::printable;

/// For HTML and SVG, in elements and in quoted attributes.
#[cfg(feature = "plots")]
pub(crate) fn xml(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            '\u{fffe}' | '\u{ffff}' => out.push(' '),
            _ => out.push(c),
        }
    }
    out
}

/// A CSV field. Text that a spreadsheet would run as a formula gets a leading apostrophe.
pub(crate) fn csv(text: &str) -> String {
    let mut field = printable(text);
    let start = field.trim_start();
    let is_number = start.split('/').all(|part| part.parse::<f64>().is_ok());
    if start.starts_with(['=', '+', '-', '@']) && !is_number && start != "-" {
        field.insert(0, '\'');
    }
    if field.contains([',', '"', ';']) {
        format!("\"{}\"", field.replace('"', "\"\""))
    } else {
        field
    }
}

/// For Markdown text and table cells.
pub(crate) fn markdown(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).chars() {
        if "\\`*_[]<>|&#~$".contains(c) {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

/// For LaTeX text mode. The result compiles with pdfLaTeX and no packages.
pub(crate) fn latex(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).chars() {
        if let Some(command) = latex_symbol(c) {
            out.push_str(command);
        } else if "#$%&_{}".contains(c) {
            out.extend(['\\', c]);
        } else if c.is_ascii()
            || "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿćčłńřśšžŁŠŽőű".contains(c)
        {
            out.push(c);
        } else {
            out.push_str(&format!("{{[U+{:04X}]}}", u32::from(c)));
        }
    }
    out
}

fn latex_symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '\\' => r"\textbackslash{}",
        '^' => r"\textasciicircum{}",
        '~' => r"\textasciitilde{}",
        '<' => "$<$",
        '>' => "$>$",
        '|' => "$|$",
        '[' => "{[}",
        ']' => "{]}",
        '*' => "{*}",
        '−' => "$-$",
        '–' => "--",
        '—' => "---",
        '…' => r"\dots{}",
        '·' => r"$\cdot$",
        'ᵀ' => r"$^\top$",
        '∘' => r"$\circ$",
        '²' => "$^2$",
        '≡' => r"$\equiv$",
        '≠' => r"$\ne$",
        '\u{302}' => r"\textasciicircum{}",
        'τ' => r"$\tau$",
        'Φ' => r"$\Phi$",
        'Σ' => r"$\Sigma$",
        '±' => r"$\pm$",
        '√' => r"$\surd$",
        '∞' => r"$\infty$",
        '≈' => r"$\approx$",
        '≤' => r"$\le$",
        '≥' => r"$\ge$",
        'ℓ' => r"$\ell$",
        'α' => r"$\alpha$",
        'β' => r"$\beta$",
        'γ' => r"$\gamma$",
        'θ' => r"$\theta$",
        'λ' => r"$\lambda$",
        'μ' => r"$\mu$",
        'ρ' => r"$\rho$",
        'σ' => r"$\sigma$",
        _ => return None,
    })
}
