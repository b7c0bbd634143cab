//! `kutta scan --init`: a declaration for each method, with its present orders as claims.

use std::path::Path;

use kutta::{Error, ErrorKind, Findings, Result};
use rayon::prelude::*;

use super::super::io;
use super::settings::Settings;
use super::walk;
use crate::load::declarations::{Declarations, FILE_NAME, Offer, preamble};

/// Adds to the declarations that govern `root`, or writes new ones there.
pub fn run(root: &Path) -> Result<()> {
    let files = walk::files_in(root).into_iter().collect::<Result<Vec<_>>>()?;
    let folder = if root.is_dir() { root } else { root.parent().unwrap_or(root) };
    let path = Declarations::nearest(root).unwrap_or_else(|| folder.join(FILE_NAME));
    let is_new = !path.exists();
    let taken = || {
        Error::invalid("this holds no declarations, and is left alone")
            .in_file(path.display().to_string())
    };
    let declarations = if is_new {
        Declarations::empty(&path)
    } else {
        Declarations::load(&path).ok_or_else(taken)??
    };
    let settings = Settings::new(declarations)?;
    let of_file = |file: &std::path::PathBuf| {
        let (offers, errors) =
            settings.declarations.offers(file, &|title| settings.ignores(file, Some(title)));
        (offers.par_iter().map(declaration).collect::<Vec<_>>(), errors)
    };
    let files = files.par_iter().filter(|file| !settings.ignores(file, None));
    let (entries, errors): (Vec<_>, Vec<_>) = files.map(of_file).unzip();
    errors.iter().flatten().for_each(|error| io::warn(&error.first_line()));
    let entries = entries.concat();
    if entries.is_empty() && is_new {
        let nothing = Error::new(ErrorKind::NoTableau, "no Butcher tableau found");
        return Err(nothing.in_file(root.display().to_string()));
    } else if !entries.is_empty() {
        append(&path, &entries.iter().map(|(text, _)| &**text).collect::<String>())?;
    }
    let faulty = match entries.iter().filter(|(_, is_sound)| !is_sound).count() {
        0 => String::new(),
        count => format!("; {count} of them show a fault, and claim nothing"),
    };
    io::note(&format!("{} added to {}{faulty}", entries.len(), path.display()));
    Ok(())
}

/// With whether the method is sound. A faulty one is only named, so that the scan goes on failing
/// for the same cause.
fn declaration(offer: &Offer) -> (String, bool) {
    match kutta::verify(&offer.tableau) {
        Ok(findings) if !findings.shows_fault() => {
            let head = offer.by_parts.as_ref().unwrap_or(&offer.by_name);
            (format!("{head}expect = {{ {} }}\n", orders(&findings).join(", ")), true)
        }
        _ => (format!("{}# It shows a fault, so no order is claimed.\n", offer.by_name), false),
    }
}

fn orders(findings: &Findings) -> Vec<String> {
    let half = |k: usize| findings.halves().get(k).map(Findings::order);
    let orders = [
        ("order", Some(findings.order())),
        ("explicit_order", half(0)),
        ("implicit_order", half(1)),
        ("embedded_order", findings.embedded_order()),
        ("dense_order", findings.dense_order()),
    ];
    orders.into_iter().filter_map(|(key, order)| Some(format!("{key} = {}", order?))).collect()
}

/// What the file has stays as it is, byte for byte.
fn append(path: &Path, entries: &str) -> Result<()> {
    let old = match std::fs::read_to_string(path) {
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => preamble(),
        read => read.map_err(|cause| Error::io(path, "added to", &cause))?,
    };
    let added = format!("{}{entries}", if old.ends_with('\n') { "" } else { "\n" });
    let whole =
        old.clone() + &if old.contains("\r\n") { added.replace('\n', "\r\n") } else { added };
    // A list `method = [...]` cannot be continued by `[[method]]`.
    if let Some(Err(error)) = Declarations::of_text(whole.trim_start_matches('\u{feff}'), path) {
        let message =
            format!("methods cannot be added to it, so it is left alone: {}", error.message());
        return Err(Error::invalid(message).in_file(path.display().to_string()));
    }
    io::write_file(path, whole.as_bytes())
}
