"""Draws circuits and proofs as SVG, in layers from top to bottom.

After Sugiyama, Tagawa and Toda, "Methods for Visual Understanding of Hierarchical System Structures"
(1981): an arrow gets a place of its own in each layer that it passes, and then each place moves to the
mean of its neighbours, again and again.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise
from typing import NamedTuple

MOST_BOXES = 150
"""Nobody can read more than this, so callers show a part or a summary."""

_MOST_LETTERS = 40
_SWEEPS = 6
# One fill for each colour, pale enough for black text. Colour 0 is white.
_FILLS = ("#cfe5f7", "#fbdfb5", "#c7ebdc", "#f1d3e5", "#f7f2b8", "#ddd8f3")
# In pixels, for a monospaced font of 13.
_LETTER_WIDTH = 7.9
_LINE_HEIGHT = 17
_PADDING = 7
_GAP = 14
_LAYER_GAP = 34


class Arrow(NamedTuple):
    source: int
    """The place of an earlier box."""
    negates: bool = False


class Box(NamedTuple):
    lines: Sequence[str]
    arrows: Sequence[Arrow] = ()
    colour: int = 0


@dataclass(eq=False)
class _Place:
    """The room of a box, or of an arrow that passes a layer."""

    layer: int
    width: float = 0
    height: float = 0
    x: float = 0
    top: float = 0
    above: list["_Place"] = field(default_factory=list)
    below: list["_Place"] = field(default_factory=list)


def printable(text: str) -> str:
    """The text without the characters that XML forbids or that would not show."""
    return "".join(letter if letter.isprintable() else "\N{REPLACEMENT CHARACTER}" for letter in text)


def _shortened(line: str) -> str:
    return line if len(line) <= _MOST_LETTERS else line[: _MOST_LETTERS - 1] + "…"


def _width(line: str) -> float:
    return _LETTER_WIDTH * sum(2 if unicodedata.east_asian_width(it) in "WF" else 1 for it in line)


def _places(boxes: Sequence[Box]) -> list[_Place]:
    """Each box lies below its sources. One without any lies just above its first user."""
    layers: list[int] = []
    for box in boxes:
        layers.append(max((layers[arrow.source] + 1 for arrow in box.arrows), default=0))
    first_uses: dict[int, int] = {}
    for box, layer in zip(boxes, layers, strict=True):
        for source, _ in box.arrows:
            first_uses[source] = min(layer, first_uses.get(source, layer))
    return [
        _Place(
            layers[index] if box.arrows else first_uses.get(index, 1) - 1,
            max(_width(_shortened(line)) for line in box.lines) + 2 * _PADDING,
            len(box.lines) * _LINE_HEIGHT + _PADDING,
        )
        for index, box in enumerate(boxes)
    ]


def _route(source: _Place, target: _Place, lanes: dict[tuple[_Place, int], _Place]) -> list[_Place]:
    """The arrows of one source share their way down, which keeps a drawing narrow."""
    passed = range(source.layer + 1, target.layer)
    route = [source, *(lanes.setdefault((source, layer), _Place(layer)) for layer in passed), target]
    for upper, lower in pairwise(route):
        if lower not in upper.below:
            upper.below.append(lower)
            lower.above.append(upper)
    return route


def _settle(layer: list[_Place], wishes: dict[_Place, float]) -> None:
    """Orders a layer by the wishes, and meets them as nearly as its places' widths allow."""
    layer.sort(key=wishes.__getitem__)
    offsets, end = [], 0.0
    for place in layer:
        offsets.append(end + place.width / 2)
        end += place.width + _GAP
    # Places that would overlap move as one run, by the mean of their wishes.
    runs: list[tuple[float, int]] = []
    for place, offset in zip(layer, offsets, strict=True):
        total, count = wishes[place] - offset, 1
        while runs and runs[-1][0] / runs[-1][1] > total / count:
            earlier_total, earlier_count = runs.pop()
            total, count = total + earlier_total, count + earlier_count
        runs.append((total, count))
    shifts = [total / count for total, count in runs for _ in range(count)]
    for place, offset, shift in zip(layer, offsets, shifts, strict=True):
        place.x = offset + shift


def _arrange(places: list[_Place]) -> tuple[float, float]:
    """Gives each place its position, and returns the width and the height of the whole."""
    layers: list[list[_Place]] = [[] for _ in range(max((it.layer + 1 for it in places), default=0))]
    for place in places:
        layers[place.layer].append(place)
    for layer in layers:
        _settle(layer, dict.fromkeys(layer, 0.0))
    for is_upward in [True, False] * _SWEEPS:
        for layer in reversed(layers) if is_upward else layers:
            wishes = {}
            for place in layer:
                neighbours = (place.below or place.above) if is_upward else (place.above or place.below)
                wishes[place] = sum(it.x for it in neighbours) / len(neighbours) if neighbours else place.x
            _settle(layer, wishes)

    left, top = min((it.x - it.width / 2 for it in places), default=0) - _GAP, float(_GAP)
    for layer in layers:
        height = max((it.height for it in layer), default=0)
        for place in layer:
            place.x, place.top, place.height = place.x - left, top, height
        top += height + _LAYER_GAP
    width = max((it.x + it.width / 2 for it in places), default=0) + _GAP
    return width, top - _LAYER_GAP + _GAP if layers else _GAP


def _arrow(route: list[_Place], negates: bool) -> str:
    """Arrows reach a box side by side, in the order of where they come from."""
    target = route[-1]
    rank = sorted(target.above, key=lambda it: it.x).index(route[-2])
    port = target.x + target.width * ((rank + 1) / (len(target.above) + 1) - 0.5)
    path = f"M{route[0].x:.0f},{route[0].top + route[0].height:.0f}"
    for upper, lower in pairwise(route):
        x, middle = port if lower is target else lower.x, lower.top - _LAYER_GAP / 2
        path += (
            f"V{upper.top + upper.height:.0f}C{upper.x:.0f},{middle:.0f} {x:.0f},{middle:.0f} {x:.0f},{lower.top:.0f}"
        )
    style = 'stroke="#b3261e" stroke-dasharray="4 3"' if negates else 'stroke="#555"'
    return f'<path d="{path}" fill="none" {style}/>'


def _text(line: str, x: float, top: float, row: int, anchor: str) -> str:
    baseline = top + (row + 1) * _LINE_HEIGHT - 1
    return f'<text x="{x:.0f}" y="{baseline:.0f}" text-anchor="{anchor}">{escape(printable(line))}</text>'


def _box(box: Box, place: _Place) -> str:
    fill = _FILLS[(box.colour - 1) % len(_FILLS)] if box.colour else "white"
    whole = "\n".join(escape(printable(line)) for line in box.lines)
    size = f'width="{place.width:.0f}" height="{place.height:.0f}" rx="{2 if box.colour else 10}"'
    top = place.top + (place.height - _PADDING - len(box.lines) * _LINE_HEIGHT) / 2
    return "".join(
        [
            f"<g><title>{whole}</title>",
            f'<rect x="{place.x - place.width / 2:.0f}" y="{place.top:.0f}" {size} fill="{fill}" stroke="#333"/>',
            *(_text(_shortened(line), place.x, top, row, "middle") for row, line in enumerate(box.lines)),
            "</g>",
        ]
    )


def draw(boxes: Sequence[Box], caption: Sequence[str] = ()) -> str:
    """The boxes as one picture, with some lines of text below it. All text stays text."""
    places, lanes = _places(boxes), dict[tuple[_Place, int], _Place]()
    routes = [
        (_route(places[source], place, lanes), negates)
        for box, place in zip(boxes, places, strict=True)
        for source, negates in box.arrows
    ]
    width, top = _arrange([*places, *lanes.values()])
    width = max([width, *(_width(line) + 2 * _GAP for line in caption)])
    height = top + len(caption) * _LINE_HEIGHT + (_GAP if caption else 0)
    size = f'width="{width:.0f}" height="{height:.0f}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:.0f} {height:.0f}"'
            + ' font-family="monospace" font-size="13">',
            f'<rect {size} fill="white"/>',
            *(_arrow(route, negates) for route, negates in routes),
            *(_box(box, place) for box, place in zip(boxes, places, strict=True)),
            *(_text(line, _GAP, top, row, "start") for row, line in enumerate(caption)),
            "</svg>",
        ]
    )
