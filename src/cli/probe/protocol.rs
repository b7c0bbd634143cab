//! The lines that kutta and a probed program exchange. `docs/probe.md` defines them.

use std::ffi::OsString;
use std::time::{Duration, Instant};

use kutta::{Error, ErrorKind, Result, Rhs, Stepper};

use super::process::{LONGEST_LINE, Process, Silence};

/// So many characters of a line are quoted.
const QUOTED: usize = 100;

pub struct Program<'a> {
    command: &'a [OsString],
    timeout: Duration,
}

/// One run of the program.
struct Dialogue {
    process: Process,
    timeout: Duration,
    /// The last line that was not for kutta. It may be one that was meant to be.
    passed_over: Option<String>,
}

impl<'a> Program<'a> {
    pub fn new(command: &'a [OsString], timeout: Duration) -> Self {
        Self { command, timeout }
    }

    /// Starts the program for these trials, and ends it after them.
    pub fn probe<T>(&self, trials: impl FnOnce(&mut Stepper<'_>) -> Result<T>) -> Result<T> {
        let process = Process::start(self.command)
            .map_err(|cause| Error::invalid(format!("the program cannot be started: {cause}")))?;
        let mut dialogue = Dialogue { process, timeout: self.timeout, passed_over: None };
        let mut failure = None;
        // An empty result ends the trials.
        let outcome = trials(&mut Stepper::new(|f, t, y: &[f64], h| {
            dialogue.step(&f, t, y, h).map_err(|error| failure = Some(error)).unwrap_or_default()
        }));
        let complaints = dialogue.process.finish();
        outcome.map_err(|error| {
            let error = failure.unwrap_or(error);
            match complaints.trim() {
                "" => error,
                text => {
                    let cause = error.message();
                    Error::new(
                        error.kind(),
                        format!("{cause}; its standard error ends with: {text}"),
                    )
                }
            }
        })
    }
}

/// Each with the digits that identify a double.
fn spelled(numbers: &[f64]) -> String {
    numbers.iter().map(|x| format!("{x:e}")).collect::<Vec<_>>().join(" ")
}

/// Fortran may write the exponent with a D.
fn number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse()).ok()
}

fn quoted(line: &str) -> String {
    let more = if line.chars().nth(QUOTED).is_some() { "…" } else { "" };
    format!("`{}{more}`", line.chars().take(QUOTED).collect::<String>().trim())
}

impl Dialogue {
    fn step(&mut self, f: &Rhs<f64>, t: f64, y: &[f64], h: f64) -> Result<(Vec<f64>, Vec<f64>)> {
        let (deadline, n) = (Instant::now() + self.timeout, y.len());
        self.process.send(format!("step {} {n} {}", spelled(&[t, h]), spelled(y)));
        let mut estimate = Vec::new();
        loop {
            let line = self.process.receive(deadline).map_err(|silence| self.explain(silence))?;
            let mut words = line.split_whitespace();
            let (keyword, numbers) = (words.next(), words.map(number).collect::<Vec<_>>());
            let (Some(keyword @ ("f" | "y" | "estimate")), Some(Some(_))) =
                (keyword, numbers.first())
            else {
                self.passed_over = keyword.map(|_| quoted(&line)).or(self.passed_over.take());
                continue;
            };
            match (keyword, numbers.into_iter().collect::<Option<Vec<f64>>>()) {
                ("f", Some(x)) if x.len() == n + 1 => self.process.send(spelled(&f(x[0], &x[1..]))),
                ("estimate", Some(x)) if x.len() == n || x.len() == 1 => estimate = x,
                ("y", Some(x)) if x.len() == n => return Ok((x, estimate)),
                _ => {
                    let (line, time) =
                        (quoted(&line), if keyword == "f" { "the time and " } else { "" });
                    return Err(Error::invalid(format!(
                        "the program printed {line}, but this step has N = {n}, so `{keyword}` takes {time}{n} numbers"
                    )));
                }
            }
        }
    }

    fn explain(&mut self, silence: Silence) -> Error {
        let (kind, cause) = match silence {
            Silence::Ended(how) => {
                (ErrorKind::Unsupported, format!("the program {how} before it finished a step"))
            }
            Silence::TimedOut => (
                ErrorKind::Limit,
                format!(
                    "the program did not finish a step within the --timeout of {} s; it must flush its output after each line",
                    self.timeout.as_secs()
                ),
            ),
            Silence::LineTooLong => (
                ErrorKind::Limit,
                format!("the program printed a line of more than {LONGEST_LINE} bytes"),
            ),
        };
        let last = self
            .passed_over
            .take()
            .map(|line| format!("; the last line that kutta passed over is {line}"));
        Error::new(kind, cause + &last.unwrap_or_default())
    }
}
