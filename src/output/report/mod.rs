//! One HTML page that works offline: no script, no font, nothing to fetch.

mod blocks;
mod mathml;

use num_rational::BigRational;

use super::escape::xml;
use super::table::Table;
use super::verification::sections::{Section, sections};
use super::{caption, convergence, orders, plots, rates};
use crate::analysis::findings::Findings;
use crate::analysis::rates::Rates;
use crate::error::Result;
use crate::problems::Study;
use crate::tableau::Tableau;
use blocks::paragraph;

/// The rows that the comparison of several methods shows.
const COMPARED: [&str; 14] = [
    "stages",
    "kind",
    "order",
    "embedded order",
    "stage order",
    "weak stage order",
    "stiffly accurate",
    "A-stable",
    "L-stable",
    "Assumption 1.2",
    "Assumption 1.3",
    "r(∞)",
    "algebraically stable",
    "symplectic",
];

/// In a notebook these sections are open from the start.
const URGENT: [&str; 2] = ["Suspects", "Warnings"];

/// A page, and its plots as files of their own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The whole page.
    pub html: String,
    /// For a notebook: the answer and the tableau, with the rest folded. It is one element, which
    /// takes the colours of the page around it and leaves that page alone.
    pub fragment: String,
    /// File name and SVG of each plot.
    pub plots: Vec<(String, String)>,
}

/// The report on one method, or the comparison of several, with rates for smoothness `mu`.
///
/// `studies` holds, for each method in turn, its convergence studies or why they could not run.
pub fn report(methods: &[&Findings], mu: &BigRational, studies: &[Vec<Result<Study>>]) -> Report {
    // The halves of a pair stand beside it, as methods of their own.
    let (mut shown, mut runs): (Vec<&Findings>, Vec<&[Result<Study>]>) = (Vec::new(), Vec::new());
    for (k, findings) in methods.iter().enumerate() {
        shown.extend([*findings].into_iter().chain(findings.halves()));
        runs.push(studies.get(k).map_or(&[], Vec::as_slice));
        runs.resize(shown.len(), &[]);
    }
    let (given, methods) = (methods, &shown[..]);
    let mut page = Page { methods, parts: Vec::new(), plots: Vec::new() };
    let all: Vec<Vec<Section>> = methods.iter().map(|findings| sections(findings)).collect();
    page.parts.push(("At a glance", blocks::table(&comparison(methods, &all))));
    page.each("Tableau", |_, _, findings| blocks::introduction(findings));
    for title in [
        "Suspects",
        "Warnings",
        "Claims",
        "Known method",
        "Read from",
        "Order",
        "Dense output",
        "Structure",
        "Stability",
        "Measures",
    ] {
        let of = |k: usize| all[k].iter().find(|section| section.title == title);
        if (0..methods.len()).any(|k| of(k).is_some()) {
            page.each(title, |_, k, _| {
                of(k).map_or(paragraph("soft", "None."), |section| blocks::rows(&section.rows))
            });
        }
    }
    page.each("Pictures of r(z)", |page, k, findings| {
        if !findings.halves().is_empty() {
            return paragraph("soft", "A pair has one r(z) for each half.");
        } else if findings.stability_function().is_none() {
            return paragraph(
                "soft",
                &format!("There is no r(z) for {}.", findings.tableau.form().noun()),
            );
        }
        let region = page.figure(Some(k), "stability-region", plots::stability_region(findings));
        let star = page.figure(Some(k), "order-star", plots::order_star(findings));
        format!("<div class=\"columns\">{region}{star}</div>\n")
    });
    let damping = page.figure(
        None,
        "imaginary-axis",
        plots::imaginary_axis(
            &methods
                .iter()
                .copied()
                .filter(|findings| findings.stability_function().is_some())
                .collect::<Vec<_>>(),
        ),
    );
    page.parts.last_mut().into_iter().for_each(|(_, pictures)| *pictures += &damping);
    page.each("Vanishing orders of Lemma 4.1", |_, _, findings| {
        if let Some(note) = inapplicable(findings, "The lemma") {
            return note;
        }
        let definition = "<p class=\"soft\">The order at z = 0 of z bᵀ(I − zQ)⁻¹Q<sup>β</sup>(c<sup>ℓ</sup> − ℓQc<sup>ℓ−1</sup>), \
                          and the lemma's bound p + 1 − ℓ − β.</p>\n";
        definition.to_owned() + &blocks::table(&orders::table(findings))
    });
    page.each("Predicted rates", |_, _, findings| {
        if let Some(note) = inapplicable(findings, "Each theorem") {
            return note;
        }
        let part = |rates::Part { title, table, notes }| {
            let notes: String = notes.iter().map(|note| paragraph("soft", note)).collect();
            paragraph("", &title) + &table.as_ref().map(blocks::table).unwrap_or_default() + &notes
        };
        paragraph("soft", &format!("For {}.", rates::hypotheses(findings, mu)))
            + &rates::parts(findings, &Rates::new(findings, mu)).map(part).concat()
    });
    if !studies.is_empty() {
        page.each("Observed convergence", |page, k, _| page.studies(k, runs[k]));
    }
    page.finish(given)
}

/// A tableau by itself, as one element for a notebook.
pub fn typeset(tableau: &Tableau) -> String {
    let body = format!("<div class=\"lead\">{}</div>\n", blocks::butcher_array(tableau, &[]));
    element(IN_NOTEBOOK, &xml(tableau.name()), &body)
}

/// The last two classes keep MathJax from reading a user's text as TeX.
const IN_NOTEBOOK: &str = "notebook tex2jax_ignore mathjax_ignore";

fn element(class: &str, title: &str, body: &str) -> String {
    let style = include_str!("style.css");
    format!(
        "<div class=\"kutta {class}\">\n<style>\n{style}</style>\n<h1>{title}</h1>\n{body}</div>\n"
    )
}

fn inapplicable(findings: &Findings, what: &str) -> Option<String> {
    let error = findings.tableau.require_runge_kutta(what).err()?;
    Some(paragraph("soft", &format!("{}.", error.message())))
}

fn comparison(methods: &[&Findings], all: &[Vec<Section>]) -> Table {
    let mut table = Table::new(&[""]);
    table.header.extend(methods.iter().map(|findings| findings.tableau.name().to_owned()));
    table.push(
        ["evidence".to_owned()]
            .into_iter()
            .chain(methods.iter().map(|findings| caption::evidence(findings)))
            .collect(),
    );
    for label in COMPARED {
        let value = |sections: &Vec<Section>| {
            let mut rows = sections.iter().flat_map(|section| &section.rows);
            rows.find(|row| row.label == label).map_or("-".to_owned(), |row| row.value.clone())
        };
        table.push([label.to_owned()].into_iter().chain(all.iter().map(value)).collect());
    }
    let on_heat = methods.iter().map(|findings| rates::on_heat(findings).unwrap_or("-".into()));
    table.push(
        ["error on heat with moving boundary values".into()].into_iter().chain(on_heat).collect(),
    );
    table
}

struct Page<'a> {
    methods: &'a [&'a Findings],
    /// The title and the content of each section.
    parts: Vec<(&'static str, String)>,
    plots: Vec<(String, String)>,
}

impl Page<'_> {
    /// A section with one column for each method.
    fn each(
        &mut self,
        title: &'static str,
        mut content: impl FnMut(&mut Self, usize, &Findings) -> String,
    ) {
        // Tableaux take the width that they need; all else has equal columns.
        let class = if title == "Tableau" { "columns tableaux" } else { "columns" };
        let mut part = format!("<div class=\"{class}\">\n");
        for (k, findings) in self.methods.iter().enumerate() {
            let heading = (self.methods.len() > 1)
                .then(|| format!("<h3>{}</h3>\n", xml(findings.tableau.name())));
            let column = content(self, k, findings);
            part += &format!("<section>\n{}{column}</section>\n", heading.unwrap_or_default());
        }
        self.parts.push((title, part + "</div>\n"));
    }

    /// File names count the methods, so that no user's text gets into a path.
    fn figure(&mut self, method: Option<usize>, name: &str, svg: Result<String>) -> String {
        let number = method
            .filter(|_| self.methods.len() > 1)
            .map_or(String::new(), |k| format!("-{}", k + 1));
        match svg {
            Ok(svg) => {
                self.plots.push((format!("{name}{number}.svg"), svg.clone()));
                format!("<figure>{svg}</figure>\n")
            }
            Err(error) => {
                paragraph("soft", &format!("No {}: {}.", name.replace('-', " "), error.message()))
            }
        }
    }

    fn studies(&mut self, method: usize, studies: &[Result<Study>]) -> String {
        let mut parts: Vec<String> = Vec::new();
        for study in studies {
            parts.push(match study {
                Ok(study) => {
                    let name: String = study
                        .problem
                        .chars()
                        .filter(|c| c.is_ascii_alphanumeric() || *c == '-')
                        .collect();
                    let figure = self.figure(Some(method), &name, Ok(convergence::plot(study)));
                    let warnings: String =
                        study.warnings.iter().map(|w| paragraph("soft", &w.message)).collect();
                    format!(
                        "<div>{figure}{}{warnings}</div>\n",
                        blocks::table(&convergence::verdicts(study))
                    )
                }
                Err(error) => paragraph("soft", &format!("Not run: {}.", error.message())),
            });
        }
        parts.dedup();
        format!("<div class=\"columns\">{}</div>\n", parts.concat())
    }

    /// `given` are the methods without the halves of pairs.
    fn finish(self, given: &[&Findings]) -> Report {
        let title = |methods: &[&Findings]| {
            xml(&methods.iter().map(|x| x.tableau.name()).collect::<Vec<_>>().join(" · "))
        };
        let footer = format!(
            "<footer>Written by kutta {}. Q is the Butcher matrix. Results are named after A. Rieder, F.-J. Sayas and \
             J. M. Melenk, <i>Runge-Kutta approximation for C₀-semigroups in the graph norm with applications to time \
             domain boundary integral equations</i>. Plots and observed rates are floating point, and prove nothing.\
             </footer>\n",
            env!("CARGO_PKG_VERSION"),
        );
        let lead =
            |x: &&Findings| format!("<div class=\"lead\">{}</div>\n", blocks::introduction(x));
        let mut folded: String = given.iter().map(lead).collect();
        let is_shown_already =
            |title: &str| title == "Tableau" && given.len() == self.methods.len();
        for (title, part) in self.parts.iter().filter(|(title, _)| !is_shown_already(title)) {
            let open = if URGENT.contains(title) { " open" } else { "" };
            folded += &format!("<details{open}><summary>{title}</summary>\n{part}</details>\n");
        }
        folded += &format!("<details><summary>Notation</summary>{footer}</details>\n");
        let fragment = element(IN_NOTEBOOK, &title(given), &folded);
        let (title, class) =
            (title(self.methods), if self.methods.len() > 1 { "several" } else { "single" });
        let parts = self.parts.iter().map(|(title, part)| format!("<h2>{title}</h2>\n{part}"));
        let page = element(class, &title, &(parts.collect::<String>() + &footer));
        let html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n</head>\n<body style=\"margin: 0\">\n{page}</body>\n</html>\n"
        );
        Report { html, fragment, plots: self.plots }
    }
}
