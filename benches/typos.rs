//! Measures how often the first suspect is the entry with the planted slip.

#[path = "../tests/support/slips.rs"]
mod slips;

use slips::{Random, Tally, plant, tables};

const SLIPS_A_TABLE: usize = 20;

fn main() {
    let tables = tables(usize::MAX);
    println!("{} tables of order 4 and more, {SLIPS_A_TABLE} slips each", tables.len());
    for with_nodes in [true, false] {
        let (mut random, mut tally) = (Random(1), Tally::default());
        for table in &tables {
            (0..SLIPS_A_TABLE).for_each(|_| plant(table, with_nodes, &mut random, &mut tally));
        }
        let Tally { harmless, noticed, named_first, restored, misses } = tally;
        let share = 100.0 * named_first as f64 / noticed as f64;
        println!(
            "{} c: {harmless} harmless, {noticed} noticed, {named_first} named first ({share:.1}%), {restored} restored to the letter",
            if with_nodes { "with" } else { "without" }
        );
        misses.iter().for_each(|miss| println!("  {miss}"));
    }
}
