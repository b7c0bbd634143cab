//! The rows of the report that are particular to the forms that are no Butcher tableau, and to dense output.

use super::measures;
use super::row::{Row, row};
use crate::analysis::findings::Findings;
use crate::analysis::order::Orders;
use crate::tableau::claims::Property;
use crate::tableau::part::{Form, Role, Section};

pub(super) fn order(findings: &Findings) -> Vec<Row> {
    let row = |label, property| row(findings, label, property);
    let counted = |mut row: Row, orders: &Orders| {
        let proof = format!("by all {} conditions up to that order", orders.trees_checked);
        row.notes.splice(0..0, (orders.trees_checked > 0).then_some(proof));
        row
    };
    let mut rows = vec![counted(row("order", Property::Order), &findings.orders)];
    rows.extend(
        findings
            .embedded
            .as_ref()
            .map(|orders| counted(row("embedded order", Property::EmbeddedOrder), orders)),
    );
    let half = |label, property| Row::new(label, findings.property(property).0);
    let mut scope = |problems: &str| rows[0].notes.insert(0, problems.into());
    match findings.tableau.form() {
        Form::Additive => rows.extend([
            half("explicit order", Property::ExplicitOrder),
            half("implicit order", Property::ImplicitOrder),
            row("same nodes", Property::SameNodes),
        ]),
        Form::Nystrom if has_velocity(findings) => scope("for y'' = f(t, y, y')"),
        Form::Nystrom => scope("for y'' = f(t, y)"),
        Form::Splitting => {
            scope("for any two flows; Q gives a flow those of the other kind before it");
            let as_nystrom = row("Nyström order", Property::NystromOrder);
            let note = "for y'' = f(t, y), if a drifts and b kicks; c, A, b and b′ are those of that method";
            rows.push(as_nystrom.note(note));
        }
        Form::Composition => {
            scope("for any symmetric base method of order 2; Q is made of midpoint steps")
        }
        _ => {
            scope("with the exact Jacobian; B = α + Γ");
            rows.push(row("W-order", Property::WOrder).note("with any fixed matrix J"));
        }
    }
    if !findings.tableau.form().is_of_motion() {
        let sums = row("row sums", Property::RowSums);
        rows.push(if findings.row_sums() {
            sums
        } else {
            sums.note("the orders are for y' = f(y)")
        });
    }
    rows
}

fn has_velocity(findings: &Findings) -> bool {
    let part = Section::Nystrom.part(Role::Second);
    findings.tableau.sheet.as_ref().is_some_and(|sheet| sheet.rows(part).is_some())
}

pub(super) fn structure(findings: &Findings) -> Vec<Row> {
    let (kind, note) = match findings.tableau.form() {
        Form::Additive => ("additive pair", "stability and stage order belong to each half"),
        Form::Nystrom => ("Nyström", "it has no r(z), since it is made for y''"),
        Form::Splitting => ("splitting", "a stage is one flow of the kind b"),
        Form::Composition => {
            ("composition", "stability and symplecticity depend on the base method")
        }
        _ => ("Rosenbrock", "stage order and the paper's assumptions are not defined for it"),
    };
    let mut rows =
        vec![Row::new("stages", findings.tableau.stages()), Row::new("kind", kind).note(note)];
    let (form, row) = (findings.tableau.form(), |x: Property| row(findings, x.key(), x));
    let applies = |property: &Property| property.applies_to(form);
    rows.extend([Property::Symmetric, Property::Symplectic].into_iter().filter(applies).map(row));
    if let (Form::Splitting, Some(last)) = (form, rows.last_mut()) {
        last.notes.push("if both flows are Hamiltonian".into());
    }
    rows
}

pub(super) fn oscillator(findings: &Findings) -> Vec<Row> {
    let row = |interval| {
        Row::new("oscillator interval", measures::extent_text(interval, findings.is_exact()))
            .note("on y'' = −ω²y the spectral radius is at most 1 for hω up to this")
    };
    findings.oscillator_interval().map(row).into_iter().collect()
}

pub(super) fn dense(findings: &Findings) -> Vec<Row> {
    let labels = [
        ("dense order", Property::DenseOrder),
        ("continuous", Property::DenseContinuous),
        ("continuous in slope", Property::DenseSmooth),
    ];
    labels
        .into_iter()
        .filter(|_| findings.dense_order().is_some())
        .map(|(label, property)| row(findings, label, property))
        .collect()
}
