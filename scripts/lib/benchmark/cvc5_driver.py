"""Runs an SMT-LIB file on the newest cvc5, which PyPI has only as a library."""

import sys
from pathlib import Path

import cvc5


def main(path: str) -> None:
    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    script = Path(path).read_bytes()
    # Incremental mode turns off some preprocessing, so it is on only where it is needed.
    is_incremental = script.count(b"(check-sat") > 1 or b"(push" in script
    solver.setOption("incremental", str(is_incremental).lower())
    parser = cvc5.InputParser(solver, symbols)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
    while not (command := parser.nextCommand()).isNull():
        print(command.invoke(solver, symbols), end="", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
