"""The newest cvc5, which PyPI has only as a library, as a process that reads standard input."""

import sys

import cvc5

# Work, unlike time, is limited alike on every run.
OPTIONS = {"incremental": "true", "rlimit-per": "20000", "tlimit-per": "500"}


def run(script: str) -> None:
    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    for option, value in OPTIONS.items():
        solver.setOption(option, value)
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "input")
    while not (command := parser.nextCommand()).isNull():
        print(command.invoke(solver, symbols), end="")


def main() -> None:
    """Each request is a whole script, which an echo ends."""
    script = ""
    for line in sys.stdin:
        script += line
        if line.endswith('(echo "end")\n'):
            try:
                run(script.removeprefix("(reset)"))
            except RuntimeError as error:
                print(f"(error {str(error)!r})\nend")
            sys.stdout.flush()
            script = ""


if __name__ == "__main__":
    main()
