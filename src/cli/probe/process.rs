//! A user's program as a child process. This is the only place where kutta starts one.
//!
//! Each pipe has a thread, so that no behaviour of the program can block kutta.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

pub const LONGEST_LINE: usize = 1 << 20;
/// So many bytes from the end of the program's standard error are kept.
const KEPT_COMPLAINTS: usize = 2_000;
/// The time that a program has to end by itself.
const GRACE: Duration = Duration::from_millis(300);

/// Why no line came.
pub enum Silence {
    /// With the words for how the program ended.
    Ended(String),
    TimedOut,
    LineTooLong,
}

pub struct Process {
    child: Child,
    input: Option<Sender<String>>,
    output: Receiver<Result<String, Silence>>,
    complaints: Receiver<String>,
}

impl Process {
    pub fn start(words: &[OsString]) -> io::Result<Self> {
        let (program, arguments) = words.split_first().ok_or(io::ErrorKind::InvalidInput)?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = group::spawn(&mut command)?;
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        let (input, to_write) = mpsc::channel::<String>();
        let (read, output) = mpsc::sync_channel(1);
        let (kept, complaints) = mpsc::channel();
        thread::spawn(move || to_write.iter().try_for_each(|x| stdin.write_all(x.as_bytes())));
        thread::spawn(move || forward_lines(stdout, &read));
        thread::spawn(move || kept.send(tail(stderr)));
        Ok(Self { child, input: Some(input), output, complaints })
    }

    /// A program that has stopped reading shows that by its silence.
    pub fn send(&self, line: String) {
        let _ = self.input.as_ref().map(|input| input.send(line + "\n"));
    }

    pub fn receive(&mut self, deadline: Instant) -> Result<String, Silence> {
        let left = deadline.checked_duration_since(Instant::now()).ok_or(Silence::TimedOut)?;
        self.output.recv_timeout(left).unwrap_or_else(|error| {
            Err(match (self.status(), error) {
                (Some(status), _) => Silence::Ended(format!("ended ({status})")),
                (None, RecvTimeoutError::Disconnected) => {
                    Silence::Ended("closed its output".into())
                }
                (None, RecvTimeoutError::Timeout) => Silence::TimedOut,
            })
        })
    }

    /// How it ended, if it does so soon.
    fn status(&mut self) -> Option<ExitStatus> {
        let deadline = Instant::now() + GRACE;
        while matches!(self.child.try_wait(), Ok(None)) && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(1));
        }
        self.child.try_wait().ok().flatten()
    }

    /// Ends the program, and gives the end of its standard error.
    pub fn finish(mut self) -> String {
        self.input = None;
        self.status();
        self.kill();
        self.complaints.recv_timeout(GRACE).unwrap_or_default()
    }

    fn kill(&mut self) {
        group::kill();
        // These fail only if it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

fn forward_lines(pipe: impl Read, lines: &SyncSender<Result<String, Silence>>) -> Option<()> {
    let mut pipe = BufReader::new(pipe);
    loop {
        let mut line = Vec::new();
        let length = (&mut pipe).take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut line).ok()?;
        match length {
            0 => return None,
            1..=LONGEST_LINE => lines.send(Ok(String::from_utf8_lossy(&line).into())).ok()?,
            _ => return lines.send(Err(Silence::LineTooLong)).ok(),
        }
    }
}

fn tail(mut pipe: impl Read) -> String {
    let (mut kept, mut buffer) = (VecDeque::new(), [0; 4096]);
    while let Ok(length @ 1..) = pipe.read(&mut buffer) {
        kept.extend(&buffer[..length]);
        kept.drain(..kept.len().saturating_sub(KEPT_COMPLAINTS));
    }
    String::from_utf8_lossy(kept.make_contiguous()).into()
}

/// The program leads a process group, so that whatever it starts ends with it.
#[cfg(unix)]
mod group {
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};
    use std::sync::{Mutex, Once, PoisonError};

    use rustix::process::{Pid, Signal, kill_process_group};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    static RUNNING: Mutex<Option<Pid>> = Mutex::new(None);

    pub fn spawn(command: &mut Command) -> io::Result<Child> {
        static WATCH: Once = Once::new();
        WATCH.call_once(pass_signals_on);
        let mut running = RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
        let child = command.process_group(0).spawn()?;
        *running = Some(Pid::from_child(&child));
        Ok(child)
    }

    pub fn kill() {
        let leader = RUNNING.lock().unwrap_or_else(PoisonError::into_inner).take();
        let _ = leader.map(|leader| kill_process_group(leader, Signal::KILL));
    }

    /// Ctrl-C reaches only the group of kutta.
    fn pass_signals_on() {
        let Ok(mut signals) = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM]) else { return };
        std::thread::spawn(move || {
            for signal in signals.forever() {
                kill();
                let _ = emulate_default_handler(signal);
            }
        });
    }
}

#[cfg(not(unix))]
mod group {
    pub fn spawn(command: &mut std::process::Command) -> std::io::Result<std::process::Child> {
        command.spawn()
    }

    pub fn kill() {}
}
