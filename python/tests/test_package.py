"""The installed package as a whole: its command, its documentation and its notebook."""

import contextlib
import doctest
import importlib
import inspect
import io
import json
import os
import pkgutil
import re
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path
from xml.etree import ElementTree

import pytest
from formulas import EXAMPLES, ROOT, dimacs, hard

import drupe

COMMAND = Path(sysconfig.get_path("scripts")) / "drupe"


def run(*words: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(words, capture_output=True, text=True, check=False)


def test_the_command() -> None:
    for program in ([COMMAND], [sys.executable, "-m", "drupe"]):
        assert run(*program, "--version").stdout == f"drupe {drupe.__version__}\n"
        result = run(*program, "mc", EXAMPLES / "digit.btor2", "--json")
        assert (result.returncode, json.loads(result.stdout)["status"]) == (10, "unsafe")
    assert run(COMMAND, "solve", "--absent").returncode == 1


@pytest.mark.skipif(os.name != "posix", reason="it needs links and signals")
def test_the_command_makes_links_and_stops_at_ctrl_c(tmp_path: Path) -> None:
    assert run(COMMAND, "links", tmp_path).returncode == 0
    assert (tmp_path / "btormc").resolve() == COMMAND.resolve()
    assert "sat" in run(tmp_path / "btormc", EXAMPLES / "digit.btor2").stdout.splitlines()

    # Opening a pipe waits for its reader, which has its handlers by then.
    os.mkfifo(tmp_path / "hard.cnf")
    with subprocess.Popen([COMMAND, "solve", tmp_path / "hard.cnf"], stdout=subprocess.PIPE, text=True) as process:
        (tmp_path / "hard.cnf").write_text(dimacs(hard()))
        process.send_signal(signal.SIGINT)
        assert "s UNKNOWN" in process.communicate()[0]


def test_it_imports_no_other_package() -> None:
    others = "{'numpy', 'pysat', 'pysmt', 'typing_extensions'}"
    code = f"import sys, drupe; drupe.pysat.install, drupe.pysmt.install; print({others} & set(sys.modules))"
    assert run(sys.executable, "-c", code).stdout == "set()\n"
    assert Path(drupe.__file__).with_name("py.typed").exists()


def test_all_that_is_public_is_documented_and_the_examples_are_right() -> None:
    for name in drupe.__all__:
        item = getattr(drupe, name)
        members = [it for key, it in vars(item).items() if not key.startswith("_") and inspect.isfunction(it)]
        assert all(it.__doc__ for it in [item, *(members if inspect.isclass(item) else [])]), name
    modules = [drupe, *(importlib.import_module(it.name) for it in pkgutil.iter_modules(drupe.__path__, "drupe."))]
    results = [doctest.testmod(module) for module in modules]
    assert sum(it.failed for it in results) == 0 < sum(it.attempted for it in results)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_prints_what_its_comments_say(page: str, monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    (tmp_path / "examples").symlink_to(EXAMPLES)
    monkeypatch.chdir(tmp_path)
    code = "".join(re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.DOTALL | re.MULTILINE))
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, {})  # noqa: S102
    assert printed.getvalue().splitlines() == re.findall(r"print\(.*\) +# (.*)", code) != []


def test_the_notebook_runs_and_draws() -> None:
    notebook = json.loads((ROOT / "python" / "examples" / "interpolation.ipynb").read_text("utf-8"))
    scope: dict[str, object] = {}
    pictures = []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), scope)  # noqa: S102
            # A cell shows its last line, which in this notebook is a bare name if it is a picture.
            if draw := getattr(scope.get(cell["source"][-1]), "_repr_svg_", None):
                pictures.append(ElementTree.fromstring(draw()))
    assert len(pictures) >= 4 and all(len(picture) > 3 for picture in pictures)
