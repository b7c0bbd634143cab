//! The Lemma 4.1 table.

use serde_json::{Value as Json, json};

use super::table::{Format, Table};
use super::{caption, math};
use crate::analysis::defects::Defect;
use crate::analysis::findings::Findings;
use crate::exact::formula::Formula;
use crate::exact::number::value::Value;
use crate::tableau::claims::Property;

/// A page shows a longer coefficient rounded; JSON and CSV never do.
const LONGEST_COEFFICIENT: usize = 200;
/// TeX cannot set a formula that is much wider.
const LONGEST_LATEX: usize = 1_500;

/// For each method, the true vanishing orders of r_{ℓ,β} beside the bounds of Lemma 4.1.
///
/// The functions themselves are included if
/// [`Options::defect_functions`](crate::Options::defect_functions) computed them.
pub fn orders(methods: &[&Findings], format: Format) -> String {
    let one = |findings: &&Findings| match format {
        _ if !findings.tableau.form().is_runge_kutta() => caption::paragraph(
            &format!(
                "{}: Lemma 4.1 does not apply to {}.",
                findings.tableau.name(),
                findings.tableau.form().noun()
            ),
            format,
        ),
        Format::Json => format!("{}\n", json(findings)),
        Format::Csv => csv(findings).render(format),
        Format::Latex => caption::paragraph(&title(findings), format) + &latex(findings),
        _ => {
            let note =
                (!findings.invertible()).then_some("\nQ is singular, so there is no β = −1.\n");
            caption::paragraph(&title(findings), format)
                + &table(findings).render(format)
                + note.unwrap_or("")
        }
    };
    caption::joined(methods.iter().map(one), format)
}

fn title(findings: &Findings) -> String {
    let (name, p, q) =
        (findings.tableau.name(), findings.property(Property::Order).0, findings.stage_order());
    format!("{name}: Lemma 4.1 with p = {p}, q = {q} ({})", caption::evidence(findings))
}

fn order_json(defect: &Defect) -> Json {
    defect.order().map_or("inf".into(), Json::from)
}

pub(super) fn vanishing_orders(findings: &Findings) -> Json {
    let column = |beta: i8| {
        findings
            .defects
            .iter()
            .filter(|defect| defect.beta == beta)
            .map(order_json)
            .collect::<Json>()
    };
    (if findings.invertible() { -1..=1 } else { 0..=1 })
        .map(|beta| (beta.to_string(), column(beta)))
        .collect()
}

fn function(defect: &Defect) -> Option<Formula> {
    defect.function.as_ref().map(|r| math::quotient(&r.numerator, &r.denominator))
}

fn coefficient(defect: &Defect) -> Option<&Value> {
    defect.leading_term.as_ref().map(|(_, coefficient)| coefficient)
}

fn json(findings: &Findings) -> Json {
    let row = |defect: &Defect| {
        let mut row = json!({
            "ell": defect.ell,
            "beta": defect.beta,
            "order": order_json(defect),
            "leading_coefficient": coefficient(defect).map(Value::to_string),
            "bound": defect.bound,
            "lemma_applies": defect.lemma_applies,
            "sharp": defect.is_sharp(),
        });
        if let Some(function) = function(defect) {
            row["function"] = function.to_string().into();
        }
        row
    };
    json!({
        "name": findings.tableau.name(),
        "evidence": findings.property(Property::Evidence).0.to_string(),
        "digits": findings.digits(),
        "order": findings.order_is_decided().then(|| findings.order()),
        "stage_order": findings.stage_order(),
        "stiffly_accurate": findings.stiffly_accurate(),
        "vanishing_orders": vanishing_orders(findings),
        "rows": findings.defects.iter().map(row).collect::<Json>(),
    })
}

fn has_functions(findings: &Findings) -> bool {
    findings.defects.iter().any(|defect| defect.function.is_some())
}

fn csv(findings: &Findings) -> Table {
    let mut table = Table::new(&[
        "method",
        "evidence",
        "ell",
        "beta",
        "order",
        "leading_coefficient",
        "bound",
        "lemma_applies",
        "sharp",
        "function",
    ]);
    for defect in &findings.defects {
        // A leading minus sign would make a spreadsheet run a formula.
        let exact = |formula: Formula| match formula.to_string() {
            text if text.starts_with('-') && text.contains(['(', '*', 'z', ' ']) => {
                format!("({text})")
            }
            text => text,
        };
        table.push(vec![
            findings.tableau.name().into(),
            findings.property(Property::Evidence).0.to_string(),
            defect.ell.to_string(),
            defect.beta.to_string(),
            defect.order().map_or("inf".into(), |order| order.to_string()),
            coefficient(defect).map(math::formula).map_or(String::new(), exact),
            defect.bound.to_string(),
            defect.lemma_applies.to_string(),
            defect.is_sharp().to_string(),
            function(defect).map_or(String::new(), exact),
        ]);
    }
    table
}

fn verdicts(defect: &Defect) -> [String; 3] {
    let word = |flag: bool| if flag { "yes" } else { "no" }.to_owned();
    [
        defect.bound.to_string(),
        word(defect.lemma_applies),
        if defect.lemma_applies { word(defect.is_sharp()) } else { "-".into() },
    ]
}

/// The coefficient as a page shows it, and whether it is rounded.
fn shown(value: &Value) -> (Formula, bool) {
    match math::formula(value) {
        exact if value.is_exact() && exact.to_string().len() <= LONGEST_COEFFICIENT => {
            (exact, false)
        }
        _ => (Formula::decimal(&value.decimal(6)), true),
    }
}

pub(super) fn table(findings: &Findings) -> Table {
    let mut table =
        Table::new(&["ℓ", "β", "order", "bound", "applies", "sharp", "leading coefficient"]);
    table.header.extend(has_functions(findings).then(|| "r(z)".into()));
    for defect in &findings.defects {
        let order = defect.order().map_or("∞".into(), |order| order.to_string());
        let leading = coefficient(defect).map(shown).map_or("-".into(), |(formula, rounded)| {
            format!("{}{}", if rounded { "≈ " } else { "" }, math::radicals(&formula.to_string()))
        });
        let mut row = vec![defect.ell.to_string(), defect.beta.to_string(), order];
        row.extend(verdicts(defect).into_iter().chain([leading]));
        row.extend(function(defect).map(|function| math::radicals(&function.to_string())));
        table.push(row);
    }
    table
}

fn latex(findings: &Findings) -> String {
    let mut out = "\\begin{tabular}{rrccccl}\n\\hline\n".to_owned();
    out += "$\\ell$ & $\\beta$ & order & bound & applies & sharp & leading coefficient \\\\\n\\hline\n";
    for defect in &findings.defects {
        let order = defect.order().map_or("\\infty".into(), |order| order.to_string());
        let leading = coefficient(defect).map(shown).map_or("--".into(), |(formula, rounded)| {
            format!("${}{}$", if rounded { "\\approx " } else { "" }, math::latex(&formula))
        });
        let [bound, applies, sharp] = verdicts(defect);
        out += &format!(
            "${}$ & ${}$ & ${order}$ & ${bound}$ & {applies} & {sharp} & {leading} \\\\[2pt]\n",
            defect.ell, defect.beta
        );
    }
    out += "\\hline\n\\end{tabular}\n";
    for defect in findings.defects.iter().filter(|defect| defect.leading_term.is_some()) {
        let name = format!("r_{{{},{}}}(z)", defect.ell, defect.beta);
        out.extend(function(defect).map(|function| match math::latex(&function) {
            text if text.len() > LONGEST_LATEX => {
                format!("\\[ {name} \\mbox{{ is too long to set}} \\]\n% {function}\n")
            }
            text => format!(
                "\\[ {name} {} {text} \\]\n",
                if findings.is_exact() { "=" } else { "\\approx" }
            ),
        }));
    }
    out
}
