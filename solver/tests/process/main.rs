//! Drives the real program, as its clients do.

mod clients;
mod command_line;
mod encodings;
mod includes;
mod library;
mod limits;
mod models;
mod sequences;
mod sizes;
mod support;
mod transcripts;
mod verifiers;
