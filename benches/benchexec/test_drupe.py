"""The command lines that the tool module makes. Run from the project's root with `python -m unittest`."""

import unittest

from benches.benchexec.drupe import Tool
from benchexec.tools.template import BaseTool2


def arguments(*options):
    task = BaseTool2.Task.with_files(["m.aig"])
    return Tool().cmdline("drupe", list(options), task, BaseTool2.ResourceLimits(cpu_cores=4))[1:]


class Threads(unittest.TestCase):
    def test_the_model_checker_gets_the_cores_of_the_run(self):
        self.assertEqual(arguments("mc"), ["mc", "--threads", "4", "--verbose", "m.aig"])

    def test_a_chosen_number_stands_in_either_spelling(self):
        for chosen in (["--threads", "2"], ["--threads=2"]):
            self.assertEqual(arguments("mc", *chosen), ["mc", *chosen, "--verbose", "m.aig"])
