"""Model checking, with each verdict's evidence checked again."""

from pathlib import Path

import pytest
from formulas import EXAMPLES

import drupe

TOGGLE = "aag 1 0 1 0 0 2\n2 3\n2\n0\nl0 <bit>\n"
EXPECTED = {
    "digit.btor2": {"never_twelve": "safe", "never_seven": "unsafe"},
    "ram.btor2": {"odd": "safe", "six": "unsafe"},
    "lift.btor2": {"leaves_top": "safe", "stays_below": "safe", "hesitates": "unsafe"},
}


@pytest.mark.parametrize("name", EXPECTED)
def test_every_property_has_its_verdict_and_evidence(name: str, tmp_path: Path) -> None:
    findings = drupe.check_model(EXAMPLES / name)
    assert {verdict.name: verdict.status for verdict in findings} == EXPECTED[name]
    assert (findings.status, bool(findings), findings.reason) == ("unsafe", False, None)
    for verdict in findings:
        if verdict.trace is not None:
            assert drupe.check(EXAMPLES / name, evidence=verdict.trace, properties=verdict.id)
            verdict.trace.save(tmp_path / "trace.vcd")
            assert "$enddefinitions" in (tmp_path / "trace.vcd").read_text()
            continue
        alone = drupe.check_model(EXAMPLES / name, verdict.id)
        assert alone and alone.certificate and drupe.check(EXAMPLES / name, evidence=alone.certificate)
    assert findings.certificate and drupe.check(EXAMPLES / name, evidence=findings.certificate)
    assert not drupe.check(EXAMPLES / name, evidence=findings.certificate, properties=[])


def test_a_trace_has_the_values_of_the_wires() -> None:
    verdict = drupe.check_model(EXAMPLES / "digit.btor2", shortest=True)["never_seven"]
    assert verdict.step == 7 and verdict.trace and verdict.trace.loop_start is None
    assert verdict.trace.values["digit"] == list(range(8)) and verdict.trace.values["enable"][:7] == [1] * 7
    lasso = drupe.check_model(EXAMPLES / "lift.btor2")["j1"].trace
    assert lasso and lasso.loop_start is not None and "(loop)" in str(lasso)


def test_aiger_with_its_certificate_in_files(tmp_path: Path) -> None:
    findings = drupe.check_model(TOGGLE)
    assert findings[0].trace and "&lt;bit&gt;" in findings[0].trace._repr_html_()
    assert findings.certificate
    findings.certificate.save(tmp_path / "certificate.aig")
    findings.certificate.save_model(tmp_path / "model.aag")
    assert drupe.check(tmp_path / "model.aag", evidence=tmp_path / "certificate.aig")


def test_an_invariant_has_the_names_of_the_design() -> None:
    certificate = drupe.check_model(EXAMPLES / "digit.btor2", "never_twelve", engine="pdr").certificate
    assert certificate and "digit" in (certificate.invariant() or "")
    assert "assert" in (certificate.invariant("sv") or "")


def test_a_depth_leaves_the_verdict_open() -> None:
    findings = drupe.check_model(EXAMPLES / "digit.btor2", 1, depth=3)
    assert (findings.status, findings[0].safe_steps) == ("unknown", 4) and "depth" in (findings.reason or "")


def test_errors() -> None:
    with pytest.raises(drupe.UsageError, match="no property `absent`"):
        drupe.check_model(TOGGLE, "absent")
    with pytest.raises(drupe.InputError, match="model:2"):
        drupe.check_model("aag 1 0 1 0 0 1\nx\n")
    with pytest.raises(KeyError):
        drupe.check_model(TOGGLE)["absent"]
