//! The runner as its users drive it, on mock solvers written in the shell.

mod processes;
mod reports;
mod results;
mod tracks;
mod workshop;
