//! Arguments and exit codes. The mathematics is in the library.

mod boundary;
mod converge;
mod explore;
mod io;
mod list;
mod methods;
mod probe;
mod refine;
mod report;
mod scan;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{CommandFactory, Parser, Subcommand};
use kutta::output::{self, Format, Notation};
use kutta::{BigRational, Form, Options};
use methods::{Methods, Setting, non_negative};

/// A claim is refuted.
const REFUTED: u8 = 1;
/// The input or the arguments are unusable.
const UNUSABLE: u8 = 2;

/// Proves what a Runge-Kutta method does
#[derive(Parser)]
#[command(
    name = "kutta",
    version,
    after_help = "\
Examples:
  kutta verify method.toml
  kutta scan src
  kutta probe -- ./my-stepper
  kutta verify radau-iia:5 --expect order=9,l_stable=true
  kutta converge heat-dirichlet --method radau-iia:3
  kutta report radau-iia:3 gauss:3 -o comparison.html

Exit code: 0 if every claim holds, 1 if one is refuted, 2 for unusable input."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Decide every property of a method, and check its claims
    #[command(after_help = "\
Examples:
  kutta verify tableaux/radau-iia-3.toml
  kutta verify pasted.txt --expect order=5     finds the typo if the order is lower
  kutta verify 'solvers.c#RK45'                one method of a source file
  kutta verify tableaux                        one line a method, for CI
  kutta verify tsitouras-5-4 --all --format json")]
    Verify {
        #[command(flatten)]
        methods: Methods,
        #[command(flatten)]
        reporting: Reporting,
    },
    /// Find and check every method in a repository, source files included
    Scan(scan::Args),
    /// Run a stepper in any language, and find its tableau or its order
    Probe(probe::Args),
    /// Give a rounded table more digits, and prove that its method exists
    Refine(refine::Args),
    /// Prove for which values of a free parameter each property holds
    Explore(explore::Args),
    /// Tabulate the vanishing orders of r_{ℓ,β} beside the bounds of Lemma 4.1
    #[command(after_help = "Example:\n  kutta orders radau-iia:3 --functions --format latex")]
    Orders {
        #[command(flatten)]
        methods: Methods,
        /// Also print each function in lowest terms
        #[arg(long)]
        functions: bool,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Predict convergence rates for PDEs with boundary data
    #[command(after_help = "Example:\n  kutta rates radau-iia:3 --mu 1/4")]
    Rates {
        #[command(flatten)]
        methods: Methods,
        /// The solution's smoothness: 1/4 for Dirichlet heat, 3/4 for Neumann heat, 1/2 for waves
        #[arg(long, default_value = "1/4", value_parser = non_negative, allow_hyphen_values = true)]
        mu: BigRational,
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Run a model problem, and compare its rates with the predictions
    Converge(Box<converge::Args>),
    /// Write a tableau in another notation
    #[command(after_help = "\
Examples:
  kutta export pasted.txt --format toml
  kutta export gauss:8 --format fortran --digits 34
  kutta export wray-3 --form van-der-houwen")]
    Export {
        /// A file, FILE#NAME, `-` for standard input, a name from `kutta list`, or FAMILY:STAGES
        method: String,
        #[command(flatten)]
        setting: Setting,
        #[arg(long, value_enum, default_value = "toml")]
        format: Notation,
        /// Convert it to this form first [default: the form that it has]
        #[arg(long, value_enum)]
        form: Option<Form>,
        /// Round every entry to N significant digits [default: exact where the format allows]
        #[arg(long, value_name = "N")]
        digits: Option<usize>,
        /// Write to this file in place of standard output
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Write one self-contained page with tables and plots
    Report(report::Args),
    /// Show the catalogue, or choose from it by verdicts and rates
    List(list::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(kutta completions bash)")]
    Completions { shell: clap_complete::Shell },
}

/// How much a verification shows, and how strict it is.
#[derive(clap::Args)]
struct Reporting {
    /// Add A(α), stability intervals, SSP coefficient, error norms and more
    #[arg(long)]
    all: bool,
    /// Also exit with 1 on a suspect, on order 0, or on a warning that means a fault
    #[arg(long)]
    strict: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Reporting {
    fn options(&self) -> Options {
        if self.all { Options::default().all_measures() } else { Options::default() }
    }

    fn print(&self, findings: &[&kutta::Findings]) {
        io::print(&match self.format {
            Format::Text => output::coloured_verification(findings),
            format => output::verification(findings, format),
        });
    }

    fn code(&self, shows_fault: bool) -> u8 {
        REFUTED * u8::from(self.strict && shows_fault)
    }
}

/// Runs the command, for its own `main` and for that of the Python package. Gives the exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    execute(Arguments::parse_from(arguments).command).unwrap_or_else(|error| {
        io::complain(&error.to_string());
        UNUSABLE
    })
}

fn execute(command: Command) -> kutta::Result<u8> {
    match command {
        Command::Verify { methods, reporting } => return Ok(verify(&methods, &reporting)),
        Command::Probe(arguments) => return probe::run(&arguments),
        Command::Refine(arguments) => return refine::run(&arguments),
        Command::Explore(arguments) => return explore::run(&arguments),
        Command::Scan(arguments) => return Ok(scan::run(&arguments)),
        Command::Orders { methods, functions, format } => {
            let options =
                if functions { Options::default().defect_functions() } else { Options::default() };
            return Ok(tabulate(&methods, options, |findings| output::orders(findings, format)));
        }
        Command::Rates { methods, mu, format } => {
            return Ok(tabulate(&methods, Options::default(), |findings| {
                output::rates(findings, &mu, format)
            }));
        }
        Command::Converge(arguments) => return converge::run(&arguments),
        Command::Export { method, setting, format, form, digits, output } => {
            let tableau = setting.load(&method)?;
            tableau
                .warnings()
                .iter()
                .for_each(|warning| io::warn(&format!("{method}: {}", warning.message)));
            let text = tableau
                .in_form(form.unwrap_or(tableau.form()))
                .and_then(|tableau| output::export(&tableau, format, digits))
                .map_err(|error| error.in_file(method))?;
            match output {
                Some(path) => io::write_file(&path, text.as_bytes())?,
                None => io::print(&text),
            }
        }
        Command::Report(arguments) => return report::run(&arguments),
        Command::List(arguments) => list::run(&arguments)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "kutta", &mut script);
            io::print(&String::from_utf8_lossy(&script));
        }
    }
    Ok(0)
}

fn verify(methods: &Methods, reporting: &Reporting) -> u8 {
    let analysed = methods.analyse(reporting.options());
    let findings = analysed.findings();
    if methods.include_folder() && !findings.is_empty() {
        let named: Vec<_> =
            analysed.methods.iter().map(|(name, findings)| (name.as_str(), findings)).collect();
        io::print(&output::summary(&named, reporting.format));
    } else {
        reporting.print(&findings);
    }
    analysed.code.max(reporting.code(findings.iter().any(|findings| findings.shows_fault())))
}

fn tabulate(
    methods: &Methods,
    options: Options,
    render: impl Fn(&[&kutta::Findings]) -> String,
) -> u8 {
    let mut analysed = methods.analyse(options);
    analysed.methods.retain(|(name, findings)| {
        let refusal = findings.tableau().require_runge_kutta("the theory of order reduction").err();
        refusal
            .map(|error| io::complain(&error.in_file(name).to_string()))
            .inspect(|()| analysed.code = UNUSABLE)
            .is_none()
    });
    io::print(&render(&analysed.findings()));
    analysed.tell_failures();
    analysed.code
}
