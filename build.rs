//! Compiles `tableaux/` into the library, so that an installed binary knows the catalogue.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=tableaux");
    let mut names = Vec::new();
    for entry in fs::read_dir("tableaux")? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        names.extend(file.strip_suffix(".toml").map(str::to_owned));
    }
    names.sort();
    let line = |name: &String| {
        format!(
            "({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/tableaux/{name}.toml\"))),\n"
        )
    };
    let out = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo sets OUT_DIR"))?;
    fs::write(
        Path::new(&out).join("catalogue.rs"),
        format!("&[{}]", names.iter().map(line).collect::<String>()),
    )
}
