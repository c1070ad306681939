"""BenchExec's tool-info module for varsmt. With this folder on PYTHONPATH, use `.varsmt_tool`."""

from benchexec import result
from benchexec.tools.template import BaseTool2

VERDICTS = {
    "sat": result.RESULT_TRUE_PROP,
    "unsat": result.RESULT_FALSE_PROP,
    "unknown": result.RESULT_UNKNOWN,
}


class Tool(BaseTool2):  # type: ignore[misc]  # BenchExec has no types.
    """varsmt, an SMT solver with user-defined theories.

    As with BenchExec's other SMT solvers, `sat` is `true` and `unsat` is `false`. A script with
    several checks gets the result of its last.
    """

    def name(self) -> str:
        return "varsmt"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        return str(tool_locator.find_executable("varsmt"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="varsmt"))

    def cmdline(
        self,
        executable: str,
        options: list[str],
        task: BaseTool2.Task,
        rlimits: BaseTool2.ResourceLimits,
    ) -> list[str]:
        return [executable, *options, task.single_input_file]

    def determine_result(self, run: BaseTool2.Run) -> str:
        answers = [line for line in run.output if line in VERDICTS]
        # After a refused command, the answer is to another question than the script's.
        if run.exit_code.value != 0 or not answers:
            return str(result.RESULT_ERROR)
        return str(VERDICTS[answers[-1]])
