"""Positions in options, which are written as the loop file writes them."""

import argparse
from dataclasses import dataclass

import numpy as np

from kilopost.analysis.loop_data import SAME_PLACE_M, Loops
from kilopost.errors import InputError, warn
from kilopost.text.characters import legible
from kilopost.text.numbers import parse_number
from kilopost.text.quantities import to_si, unit_of

SLACK_M = 80.0  # half of a tenth of a mile, to which a stretch may be rounded


@dataclass(frozen=True)
class Post:
    number: float
    is_metres: bool = False  # it was written with a unit

    def on(self, loops: Loops) -> float:
        posts = loops.posts
        return posts.position(self.number / posts.unit_m if self.is_metres else self.number)


def post(text: str) -> Post:
    if (number := parse_number(legible(text))) is not None:
        return Post(number)
    if (unit := unit_of(legible(text))) and unit.dimension == "length":
        return Post(to_si(legible(text)), is_metres=True)
    raise argparse.ArgumentTypeError(f"'{text}' is not a position such as 468.35")


def pair(text: str) -> tuple[Post, Post]:
    if len(ends := legible(text).split(":")) != 2:
        raise argparse.ArgumentTypeError(f"'{text}' is not a stretch such as 477.4:486.9")
    return post(ends[0]), post(ends[1])


def position(loops: Loops, place: Post, options: argparse.Namespace) -> float:
    """Of a station. A bare number may also be km on the scenario's road, as scripts have it."""
    own, on_road = place.on(loops), 1000 * place.number
    own_miss, road_miss = (np.abs(loops.positions - at).min() for at in (own, on_road))
    if place.is_metres or road_miss > SAME_PLACE_M or abs(own - on_road) <= SAME_PLACE_M:
        return own
    if own_miss <= road_miss + 0.01:
        if not options.decreasing:
            return own
        warn(
            f"{place.number:g} is taken as km on the mirrored road, which is "
            f"{loops.posts.label(on_road)}; write {place.number:g}{loops.posts.unit} for the post"
        )
    return on_road


def between(
    loops: Loops, ends: tuple[Post, Post], options: argparse.Namespace
) -> tuple[float, float]:
    """Two stations, the upstream one first. Falling numbers can only be the file's own."""
    if ends[0].number > ends[1].number:
        return ends[0].on(loops), ends[1].on(loops)
    return position(loops, ends[0], options), position(loops, ends[1], options)


def chosen(loops: Loops, options: argparse.Namespace) -> Loops:
    """The stations of --stretch, less those of --skip."""
    loops = loops.without([position(loops, place, options) for place in options.skip])
    if not options.stretch:
        return loops
    begin, end = sorted(place.on(loops) for place in options.stretch)
    # The slack takes in the station that a rounded end means, but none beside an exact one.
    for slack_at, sign in ((begin, -1), (end, 1)):
        nearest = loops.positions[np.abs(loops.positions - slack_at).argmin()]
        if 0 < sign * (nearest - slack_at) <= SLACK_M:
            begin, end = min(begin, nearest), max(end, nearest)
    within = np.flatnonzero((loops.positions >= begin) & (loops.positions <= end))
    if not len(within):
        first, last = (loops.posts.label(at) for at in loops.positions[[0, -1]])
        raise InputError(f"no station lies within --stretch; they run from {first} to {last}")
    return loops.at(within.tolist())
