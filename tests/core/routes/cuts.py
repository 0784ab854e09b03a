"""Cutting made-up roads, whose coordinates are ground metres."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from blackspot.core.monitor import Monitor
from blackspot.core.settings import Cutting
from blackspot.core.steps.cut_routes import cut_routes
from blackspot.tests.core.steps.corridors import layer


@dataclass
class Made:
    layer: object
    sections: pd.DataFrame
    findings: list

    @property
    def km(self):
        return self.sections["length_km"].sum()

    def codes(self, least=1):
        return {one.code for one in self.findings if one.level >= least}

    def touched(self, code):
        """The labels of the sections that a finding marks."""
        marked = [at for one in self.findings if one.code == code for at in one.sections]
        return sorted(self.sections["label"][np.unique(marked).astype(int)])

    def starts(self):
        """Where each section starts."""
        lines = self.layer.lines()
        return lines.xy[lines.first]


def cut(shapes, route="A1", limits=None, posts=None, settings=None, **columns):
    """`limits` has each link's from and to, and `posts` each post's x, y and km."""
    settings, monitor = dict(settings or {}), Monitor()
    if limits is not None:
        columns["a"], columns["b"] = np.array(limits, dtype=float).T
        settings.update(from_field="a", to_field="b")
    if posts is not None:
        posts = layer([tuple(post[:2]) for post in posts], km=[post[2] for post in posts])
    route = [route] * len(shapes) if isinstance(route, str) else route
    made = cut_routes(layer(shapes, route=route, **columns), posts, Cutting(**settings), monitor)
    return Made(made.sections, made.sections.frame, monitor.findings)


def arc(x, y, radius, start=0, end=360, step=10):
    turns = np.radians(np.linspace(start, end, int(abs(end - start) / step) + 1))
    return np.round(np.column_stack([x + radius * np.cos(turns), y + radius * np.sin(turns)]), 6)


def winding(seed, km, step_m=40):
    """A road that heads east from the origin, with a vertex every `step_m`."""
    generator, along = np.random.default_rng(seed), np.arange(0, 1000 * km, step_m)
    waves = (np.sin(along / generator.uniform(200, 900) + generator.uniform(0, 6)) for _ in "12")
    places = np.append(0, np.cumsum(step_m * np.exp(0.45j * sum(waves))))
    return np.column_stack([places.real, places.imag])
