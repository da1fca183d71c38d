//! qlayer as dot, for programs that run dot themselves.
//!
//! The real dot does all drawing and all talking. It gets a fitted graph where there is one, and
//! in every other case, whatever went wrong, just what the host asked for.

mod call;
mod command_line;
mod first_run;
mod log;
mod make;
mod read_back;
mod wrap;

pub use make::{AS_DOT, make};
pub use read_back::ReadBack;
pub use wrap::run_with_stand_in;

use super::flags::Flags;
use crate::graphviz::{Finished, Program, is_taken_for_dot};
use crate::os;
use call::Call;
use clap::Parser;
use command_line::CommandLine;
use log::Log;
use std::ffi::OsString;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A shell's code for a program that cannot be run.
const NOT_FOUND: i32 = 127;

/// `words` are those after `AS_DOT`. Returns dot's exit code.
pub fn run(words: &[OsString]) -> i32 {
    let split = words.iter().position(|word| word == "--").unwrap_or(words.len());
    let Some((real, own)) = words[..split].split_first() else { return NOT_FOUND };
    let arguments = words.get(split + 1..).unwrap_or_default();
    if is_taken_for_dot() {
        return become_dot(real, arguments);
    }
    let flags = Flags::try_parse_from([real].into_iter().chain(own));
    let log = &Log::new(flags.as_ref().ok().and_then(|flags| flags.log.clone()));
    let call = arguments.iter().fold("dot".into(), |call, word| format!("{call} {}", word.display()));
    let leave = |reason: &str| log.add(log.source().unwrap_or(&call), &format!("left to dot: {reason}"));

    let flags = flags.map_err(|_| "the script has an option that qlayer does not know".to_owned());
    let stand_in = flags.and_then(|flags| Call::new(&flags, real, CommandLine::read(arguments)?));
    let stand_in = match stand_in {
        Ok(stand_in) => stand_in,
        Err(reason) => {
            leave(&reason);
            return become_dot(real, arguments);
        }
    };
    os::take_over_signals();
    std::panic::set_hook(Box::new(|_| {}));
    let answer =
        catch_unwind(AssertUnwindSafe(|| stand_in.answer(log))).unwrap_or_else(|_| Err("qlayer failed".into()));
    match (answer, &stand_in.inputs[..]) {
        (Ok(runs), _) => pass_on(runs),
        (Err(reason), [(None, input)]) => {
            leave(&reason);
            match Program(real.clone()).run(arguments, input, None) {
                Ok(finished) => pass_on(vec![finished]),
                Err(_) => become_dot(real, arguments),
            }
        }
        (Err(reason), _) => {
            leave(&reason);
            become_dot(real, arguments)
        }
    }
}

fn become_dot(real: &OsString, arguments: &[OsString]) -> i32 {
    let mut dot = std::process::Command::new(real);
    dot.args(arguments);
    os::become_program(dot).map(os::end_as).unwrap_or_else(|cause| {
        _ = writeln!(std::io::stderr(), "dot: cannot run {}: {cause}; run qlayer --make-dot again", real.display());
        NOT_FOUND
    })
}

/// Says what dot said, and ends as it did.
fn pass_on(runs: Vec<Finished>) -> i32 {
    let mut code = 0;
    for Finished { status, stdout, stderr, .. } in runs {
        _ = std::io::stderr().write_all(&stderr);
        if let Err(cause) = std::io::stdout().write_all(&stdout).and_then(|()| std::io::stdout().flush()) {
            if cause.kind() == std::io::ErrorKind::BrokenPipe {
                os::end_by_broken_pipe();
            }
            _ = writeln!(std::io::stderr(), "dot: cannot write: {cause}");
            return 1;
        }
        code = Some(os::end_as(status)).filter(|&own| own != 0).unwrap_or(code);
    }
    code
}
