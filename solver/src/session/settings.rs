//! What a session is started with.

use std::time::Duration;

/// The choices that the program's flags make. Start from `Settings::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Library theories or files to read first. A script's `declare-sort` and `declare-fun` bind to
    /// their names, and they survive `(reset)`.
    pub theories: Vec<String>,
    /// The time for the whole session. After it, every check answers `unknown`.
    pub time_limit: Option<Duration>,
    /// The time for each check. It is the initial value of `:timeout`.
    pub check_time_limit: Option<Duration>,
    /// The steps for each check. It is the initial value of `:reproducible-resource-limit`.
    pub check_step_limit: Option<u64>,
    /// The resident memory of the whole process, in bytes, past which a check answers `unknown`.
    pub memory_limit: Option<u64>,
    /// Answer `unknown` where `unsat` would rest on a condition that was only tested.
    pub strict: bool,
    /// Test each step of the search on sample values, and answer `unknown` if one is invalid.
    /// It is the initial value of `:audit`.
    pub audit: bool,
    /// Decide every datatype by variant unification alone.
    pub reference_engine: bool,
    /// How many times its usual limits narrowing may take, where 0 counts as 1. It is the initial
    /// value of `:narrowing-bound`.
    pub narrowing_bound: u64,
    /// Refuse to `include` files, and to send output to files.
    pub no_filesystem_access: bool,
    /// The initial value of `:random-seed`.
    pub seed: u64,
    pub(crate) print_success: bool,
    pub(crate) unsat_cores: bool,
    pub(crate) unsat_assumptions: bool,
    pub(crate) triggers_only: bool,
    pub(crate) verbosity: u64,
}
