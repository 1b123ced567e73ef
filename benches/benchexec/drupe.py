"""The BenchExec tool module for drupe. A benchmark's first option is drupe's command."""

from benchexec import result
from benchexec.tools.template import BaseTool2

# BenchExec has no words for these answers. "true" is satisfiable, or safe.
VERDICTS: dict[str, dict[int, str]] = {
    "solve": {10: result.RESULT_TRUE_PROP, 20: result.RESULT_FALSE_PROP, 0: result.RESULT_UNKNOWN},
    "mc": {20: result.RESULT_TRUE_PROP, 10: result.RESULT_FALSE_PROP, 0: result.RESULT_UNKNOWN},
    "itp": {0: result.RESULT_DONE, 10: result.RESULT_TRUE_PROP, 30: result.RESULT_UNKNOWN},
    "core": {0: result.RESULT_DONE, 10: result.RESULT_TRUE_PROP, 30: result.RESULT_UNKNOWN},
}


class Tool(BaseTool2):
    def name(self) -> str:
        return "drupe"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        return str(tool_locator.find_executable("drupe"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="drupe"))

    def cmdline(
        self,
        executable: str,
        options: list[str],
        task: BaseTool2.Task,
        rlimits: BaseTool2.ResourceLimits,
    ) -> list[str]:
        if not options or options[0] not in VERDICTS:
            raise ValueError(f"the first option must be one of {', '.join(VERDICTS)}")
        # Drupe would count the machine's cores, and not those of the run.
        threads = []
        flags = {option.partition("=")[0] for option in options}
        if options[0] == "mc" and rlimits.cpu_cores and "--threads" not in flags:
            threads = ["--threads", str(rlimits.cpu_cores)]
        return [executable, *options, *threads, "--verbose", *task.input_files]

    def determine_result(self, run: BaseTool2.Run) -> str:
        return VERDICTS[run.cmdline[1]].get(run.exit_code.value, result.RESULT_ERROR)

    def get_value_from_output(self, output: BaseTool2.RunOutput, identifier: str) -> str | None:
        """Reads a row of the statistics that `--verbose` prints."""
        rows = (line.removeprefix("c ").split() for line in output)
        return next((str(row[1]) for row in rows if len(row) > 1 and row[0] == identifier), None)
