//! A study as tables: for reading, and for spreadsheets.

use crate::error::printable;
use crate::output::table::Table;
use crate::output::{Format, escape};
use crate::problems::{Convergence, Floor, Row, Study};

/// A heading, the errors side by side, and the verdicts.
pub(super) fn document(study: &Study, format: Format) -> String {
    let paragraph = |lines: &[String]| {
        let (escape, line_break): (fn(&str) -> String, _) = match format {
            Format::Markdown => (escape::markdown, "\\\n"),
            Format::Latex => (escape::latex, "\\\\\n"),
            _ => (printable, "\n"),
        };
        lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join(line_break) + "\n"
    };
    let heading = [
        format!("Convergence of {} on {}", study.method, study.problem),
        study.setup.clone(),
        format!("Errors and observed rates are floating point ({}).", study.precision),
    ];
    let mut blocks =
        vec![paragraph(&heading), errors(study).render(format), verdicts(study).render(format)];
    let notes = notes(study);
    if !notes.is_empty() {
        blocks.push(paragraph(&notes));
    }
    if format == Format::Latex {
        // Narrow enough for the text width of the standard classes.
        let body = blocks.join("\n\\medskip\\noindent\n");
        return format!("{{\\small\\setlength{{\\tabcolsep}}{{4pt}}\\noindent\n{body}\\par}}\n");
    }
    blocks.join("\n")
}

/// The name of a quantity in prose.
pub(super) fn title(quantity: &Convergence) -> String {
    quantity.name.replace('_', " ")
}

fn rate(rate: Option<f64>) -> String {
    rate.map_or("-".to_owned(), |rate| format!("{rate:.2}"))
}

fn errors(study: &Study) -> Table {
    let mut table = Table::new(&["steps"]);
    for quantity in &study.quantities {
        table.header.extend([title(quantity), "rate".to_owned()]);
        for (i, &Row { steps, error, rate: row_rate, spoilt, .. }) in
            quantity.rows.iter().enumerate()
        {
            if i == table.rows.len() {
                table.push(vec![steps.to_string()]);
            }
            let error =
                if spoilt.is_some() { format!("({error:.0e})") } else { format!("{error:.3e}") };
            table.rows[i].extend([error, rate(row_rate)]);
        }
    }
    table
}

pub(in crate::output) fn verdicts(study: &Study) -> Table {
    let mut table = Table::new(&["quantity", "observed", "predicted", "verdict", "from"]);
    for quantity in &study.quantities {
        let prediction = &quantity.prediction;
        let (predicted, source) = match prediction.rate.as_ref().ok().zip(quantity.predicted()) {
            None => ("-".to_owned(), "-".to_owned()),
            Some((exact, value)) => {
                let decimal =
                    if exact.is_integer() { String::new() } else { format!(" ({value:.2})") };
                let source = match &prediction.cause {
                    Some(cause) => cause.to_string(),
                    None if prediction.refined => format!("{}, refined", prediction.in_words()),
                    None => prediction.in_words().into(),
                };
                (format!("{exact}{decimal}"), source)
            }
        };
        let (observed, verdict) = (rate(quantity.observed), quantity.verdict.to_string());
        table.push(vec![title(quantity), observed, predicted, verdict, source]);
    }
    table
}

/// What the marks in the tables mean, and each reason for a missing verdict once.
fn notes(study: &Study) -> Vec<String> {
    let mut notes = Vec::new();
    if study.quantities.iter().flat_map(|quantity| &quantity.rows).any(|row| row.spoilt.is_some()) {
        notes.push("An error in brackets is too close to its floor to count.".to_owned());
    }
    let beyond =
        || study.quantities.iter().map(|q| &q.prediction).filter(|x| x.refined && x.rate.is_ok());
    if beyond().any(|prediction| prediction.cause.is_some()) {
        notes.push("The operator is self-adjoint, so a rate from W_ℓ is the true one. That goes beyond the paper.".to_owned());
    }
    if beyond().any(|prediction| prediction.cause.is_none()) {
        notes.push(
            "A refined rate goes beyond the paper: it uses the weak stage and linear orders."
                .to_owned(),
        );
    }
    let mut reasons: Vec<&String> = Vec::new();
    for reason in study.quantities.iter().filter_map(|quantity| quantity.reason.as_ref()) {
        if !reasons.contains(&reason) {
            let affected = study.quantities.iter().filter(|q| q.reason.as_ref() == Some(reason));
            notes.push(format!(
                "No verdict on {}: {reason}.",
                affected.map(title).collect::<Vec<_>>().join(", ")
            ));
            reasons.push(reason);
        }
    }
    notes
}

/// One record for each error, with all digits.
pub(super) fn records(study: &Study) -> Table {
    let mut table = Table::new(&[
        "problem",
        "method",
        "precision",
        "quantity",
        "steps",
        "error",
        "rate",
        "spoilt",
        "predicted",
        "observed",
        "verdict",
    ]);
    // A spreadsheet would read the fraction 5/4 as a date.
    let number = |x: Option<f64>| x.map_or(String::new(), |x| x.to_string());
    for quantity in &study.quantities {
        for row in &quantity.rows {
            table.push(vec![
                study.problem.clone(),
                study.method.clone(),
                study.precision.to_string(),
                quantity.name.to_owned(),
                row.steps.to_string(),
                format!("{:e}", row.error),
                number(row.rate),
                row.spoilt.map_or("", Floor::code).to_owned(),
                number(quantity.predicted()),
                number(quantity.observed),
                quantity.verdict.to_string(),
            ]);
        }
    }
    table
}
