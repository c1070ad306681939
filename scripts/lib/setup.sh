# Installs and builds what the scripts need. Sourced by them; each function is quick the second time.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
target=${CARGO_TARGET_DIR:-$root/target}
venv=$target/venv

# need_debian COMMAND...: installs the Debian package of the same name, where a command is missing.
need_debian() {
    local name missing=() as_root=()
    for name; do
        type -P "$name" >/dev/null || missing+=("$name")
    done
    ((${#missing[@]})) || return 0
    if ! command -v apt-get >/dev/null; then
        echo "error: please install ${missing[*]}" >&2
        return 2
    fi
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends "${missing[@]}" >&2
}

# need_python PACKAGE...: installs the versions in versions.txt, and puts the environment on PATH.
# Its z3 and yices-smt2 are the real binaries, not wrappers.
need_python() {
    [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check \
        --constraint "$root/scripts/lib/versions.txt" "$@" >&2
    export PATH=$venv/bin:$PATH PYTHONPATH=$root/scripts/lib
}

# need_varsmt PROFILE: builds the solver, unless VARSMT names a binary, and puts it on PATH.
need_varsmt() {
    if [[ -z ${VARSMT:-} ]]; then
        cargo build --quiet --locked --manifest-path "$root/Cargo.toml" --profile "$1" --bin varsmt
        VARSMT=$target/${1/dev/debug}/varsmt
    fi
    VARSMT=$(realpath "$(command -v "$VARSMT")")
    export VARSMT PATH=${VARSMT%/*}:$PATH
}
