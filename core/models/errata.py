"""Mending the copies of published models that an earlier release saved in files and layers."""

from __future__ import annotations

from dataclasses import replace

from .model import LENGTH, ONE_CRASH, Model, Response

_TIGRAY_AS_RELEASED = ("Tigray study, Ethiopia: crashes from spot speed", Response.PER_KM)


def amended(model: Model) -> Model:
    """The Tigray speed model was taken for crashes per km, so a calibration of it is void too."""
    if (model.name, model.response) != _TIGRAY_AS_RELEASED:
        return model
    return Model(
        name="Tigray study, Ethiopia: casualties of one crash (not for ranking)",
        response=Response.OTHER,
        link=model.link,
        variables=tuple(variable for variable in model.variables if variable.name != LENGTH),
        equations=tuple(replace(one, k=None, statistics={}) for one in model.equations),
        group=model.group,
        crash_type=ONE_CRASH,
        source=model.source,
    )
