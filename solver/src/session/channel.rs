//! The output channels, and the log that goes to one of them.

use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;

use tracing::{Dispatch, Event, Level, Subscriber};
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

#[derive(Clone, Debug)]
pub(super) enum Channel {
    Stdout,
    Stderr,
    File { name: String, file: Arc<File> },
}

impl Channel {
    pub fn open(name: &str, files_allowed: bool) -> Result<Self, String> {
        match name {
            "stdout" => Ok(Self::Stdout),
            "stderr" => Ok(Self::Stderr),
            _ if !files_allowed => Err(format!("cannot write to {name}: {}", super::NO_FILES)),
            _ => match File::options().create(true).append(true).open(name) {
                Ok(file) => Ok(Self::File { name: name.to_owned(), file: Arc::new(file) }),
                Err(error) => Err(format!("cannot write to {name}: {error}")),
            },
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Stdout => "stdout",
            Self::Stderr => "stderr",
            Self::File { name, .. } => name,
        }
    }

    /// A log on this channel, unless `verbosity` is 0.
    pub fn log(&self, verbosity: u64) -> Option<Dispatch> {
        let level = match verbosity {
            0 => return None,
            1 => Level::DEBUG,
            _ => Level::TRACE,
        };
        let channel = self.clone();
        let log = tracing_subscriber::fmt()
            .log_internal_errors(false)
            .with_max_level(level)
            .event_format(AsComment)
            .with_writer(move || channel.clone());
        Some(log.finish().into())
    }
}

impl Write for Channel {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout => io::stdout().write(bytes),
            Self::Stderr => io::stderr().write(bytes),
            Self::File { file, .. } => file.write(bytes),
        }
    }

    /// Files and standard error have no buffer, and standard output keeps no whole line.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes events as SMT-LIB comments, which a client that reads both channels as one can skip.
struct AsComment;

impl<S, N> FormatEvent<S, N> for AsComment
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut out: Writer<'_>,
        event: &Event<'_>,
    ) -> std::fmt::Result {
        let mut text = String::new();
        context.format_fields(Writer::new(&mut text), event)?;
        text.lines().try_for_each(|line| writeln!(out, "; {line}"))
    }
}
