//! `kutta list`: the names, and the choice among the methods of the catalogue.

use kutta::BigRational;
use kutta::output::{Format, Query, listing};
use kutta::problems::MODEL_PROBLEMS;

use super::io;
use super::methods::non_negative;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kutta list --where 'l_stable=true,structure=dirk|sdirk|esdirk,self_adjoint.step>=4' --sort stages
  kutta list --where 'structure=explicit,embedded_order!=null' --sort -order,stages

The keys are those in the JSON of `verify` and `rates`, with a dot for a key inside another.")]
pub struct Args {
    /// Keep the methods that meet these conditions. The relations are = != < <= > >=, and | means "or"
    #[arg(long = "where", value_name = "KEY=VALUE,...")]
    conditions: Vec<String>,
    /// Order the methods by these keys; with a minus sign, the largest comes first
    #[arg(long, value_name = "KEY,...", allow_hyphen_values = true)]
    sort: Vec<String>,
    /// The solution's smoothness, as for `rates`
    #[arg(long, default_value = "1/4", value_parser = non_negative, allow_hyphen_values = true)]
    mu: BigRational,
    /// Also show each method's other names and its source
    #[arg(long)]
    long: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Args) -> kutta::Result<()> {
    let Args { conditions, sort, mu, long, format } = arguments;
    let query = sort.iter().fold(Query::new(mu.clone()), |query, keys| query.sort(keys));
    let query = conditions.iter().try_fold(query, |query, text| query.filter(text))?;
    io::print(&match conditions.is_empty() && sort.is_empty() {
        true => listing::everything(MODEL_PROBLEMS, *long, *format)?,
        false => listing::selection(&query, *long, *format)?,
    });
    Ok(())
}
