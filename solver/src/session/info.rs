//! `get-info`.

use varsmt_smtlib_frontend::print;
use varsmt_theories::Stop;

use super::Session;
use super::memory::resident_bytes;

impl Session {
    pub(super) fn info(&self, keyword: &str) -> Option<String> {
        let string = |text: &str| print::string(text).to_string();
        let value = match keyword {
            ":name" => string("varsmt"),
            ":version" => string(env!("CARGO_PKG_VERSION")),
            ":authors" => string("the varsmt project"),
            ":error-behavior" => "continued-execution".to_owned(),
            ":assertion-stack-levels" => self.stack.depth().to_string(),
            // Clients ask after every check, so no `unknown` is no error.
            ":reason-unknown" => match self.reason_unknown() {
                None => string(""),
                Some(Stop::Incomplete(_) | Stop::Audit(_)) => "incomplete".to_owned(),
                // Boogie, which turns MBQI off, takes any words but z3's for a counterexample.
                Some(Stop::Steps) if !self.options.mbqi => string("max. resource limit exceeded"),
                Some(limit) => limit.to_string(),
            },
            ":reason-unknown-cause" => match self.reason_unknown() {
                None => string(""),
                Some(Stop::Incomplete(gap)) => gap.cause.0.to_owned(),
                Some(Stop::Audit(_)) => "audit".to_owned(),
                Some(limit) => limit.to_string(),
            },
            ":reason-unknown-detail" => {
                string(&self.reason_unknown().map(Stop::to_string).unwrap_or_default())
            }
            ":rlimit" => self.tally.steps.to_string(),
            ":all-statistics" => return Some(self.statistics()),
            _ => return None,
        };
        Some(format!("({keyword} {value})"))
    }

    pub fn statistics(&self) -> String {
        let mut attributes = vec![
            format!(":time {:.3}", self.limits.started.elapsed().as_secs_f64()),
            format!(":memory {:.1}", resident_bytes().unwrap_or(0) as f64 / f64::from(1 << 20)),
            format!(":checks {}", self.tally.checks),
            format!(":steps {}", self.tally.steps),
            format!(":terms {}", self.algebra.term_count()),
        ];
        let engine = self.stack.existing_engine();
        let counters = engine.iter().flat_map(|engine| engine.statistics());
        attributes.extend(counters.map(|(name, count)| format!(":{name} {count}")));
        // Some clients' parsers take a list as a value only if it has one item.
        for (sort, solver) in engine.iter().flat_map(|engine| engine.sort_solvers(&self.algebra)) {
            let (sort, solver) =
                (print::sort(&self.algebra.signature, sort), print::symbol(solver));
            attributes.push(format!(":sort-solver (({sort} {solver}))"));
        }
        format!("({})", attributes.join("\n "))
    }
}
