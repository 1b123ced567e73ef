"""What a notebook shows."""

from itertools import combinations
from xml.etree import ElementTree

from formulas import EXAMPLES, pigeons

import drupe

HOSTILE = '</text><script>alert("&")</script>'


def parts(svg: str, tag: str) -> list[ElementTree.Element]:
    return list(ElementTree.fromstring(svg).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))


def texts(svg: str) -> list[str]:
    return [it.text or "" for it in parts(svg, "text")]


def test_names_stay_text() -> None:
    names = {1: HOSTILE, 2: "nul\0"}
    for result in (drupe.interpolant([[1], [2]], [[-1, -2]], names), drupe.prove([[1], [2], [-1, -2]], names)):
        svg = result._repr_svg_()
        assert not parts(svg, "script") and HOSTILE in texts(svg) and "nul\ufffd" in texts(svg)


def test_gates_are_joined_and_negations_saved() -> None:
    either = drupe.interpolant([[1, 2, 3]], [[-1], [-2], [-3]])._repr_svg_()
    assert sorted(texts(either)) == ["I1", "or", "x1", "x2", "x3"] and "dasharray" not in either
    mixed = drupe.interpolant([[1], [2], [-3]], [[-1, -2, 3]])._repr_svg_()
    assert texts(mixed).count("and") == 1 and mixed.count("dasharray") == 1
    assert texts(drupe.interpolant([[1]], [[]])._repr_svg_()) == ["true", "I1"]


def test_boxes_lie_apart_and_inside_the_picture() -> None:
    story = drupe.explain(EXAMPLES / "explain" / "pigeons.txt")
    for result in (story, drupe.define(EXAMPLES / "adder.cnf"), drupe.prove(pigeons(3), preset="plain")):
        rectangles = parts(result._repr_svg_(), "rect")
        page, *boxes = ([float(it.get(key, 0)) for key in ("x", "y", "width", "height")] for it in rectangles)
        assert len(boxes) > 5
        assert all(x > 0 and y > 0 and x + width < page[2] and y + height < page[3] for x, y, width, height in boxes)
        for one, other in combinations(boxes, 2):
            assert one[1] != other[1] or one[0] + one[2] < other[0] or other[0] + other[2] < one[0]


def test_large_results_degrade() -> None:
    wide = drupe.interpolant([range(1, 200)], [[-var] for var in range(1, 200)])
    assert texts(wide._repr_svg_()) == ["This circuit is too large to draw.", "gates: 198, inputs: 199, outputs: 1"]
    proof = texts(drupe.prove(pigeons(6), preset="plain")._repr_svg_())
    assert "⊥" in proof and len(proof) < 40 and "last" in proof[-1]
    assert "too large" in drupe.explain(pigeons(6)[:7], pigeons(6)[7:])._repr_svg_()
    assert "no proof" in drupe.explain("A: p\nB: p")._repr_svg_()
