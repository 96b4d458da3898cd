"""contributions.nc: the path to a solution, from which contributions to any result follow."""

import json
from pathlib import Path

import numpy as np

from termcore.errors import InputError
from termcore.formats.files import replacing, require_known_version
from termcore.formats.netcdf_files import new_netcdf, open_netcdf
from termcore.solve.path import ShockPath, Station

PATH_FILE = "contributions.nc"
_FORMAT_VERSION = 1


def write_path(path: ShockPath, file: Path) -> None:
    """For each input and station: its level, and then each group's move."""
    with replacing(file) as temporary, new_netcdf(temporary) as dataset:
        dataset.termcore_format, dataset.termcore_content = _FORMAT_VERSION, "shock path"
        dataset.shock_groups = json.dumps(path.groups)
        for name in path.stations[0].point:
            values = np.array([[p[name] for p in (s.point, *s.moves)] for s in path.stations])
            axes = [f"{name}_{k}" for k in range(values.ndim)]
            for axis, length in zip(axes, values.shape, strict=True):
                dataset.createDimension(axis, length)
            dataset.createVariable(name, "f8", axes, fill_value=False)[...] = values


def read_path(file: Path) -> ShockPath:
    try:
        with open_netcdf(file) as dataset:
            dataset.set_auto_mask(False)
            require_known_version(int(dataset.termcore_format), _FORMAT_VERSION, file)
            groups = tuple(json.loads(dataset.shock_groups))
            inputs = {name: np.asarray(values[...]) for name, values in dataset.variables.items()}
        stations = []
        for at in range(len(inputs[min(inputs)])):
            point, *moves = (
                {name: values[at, k, ...] for name, values in inputs.items()}
                for k in range(1 + len(groups))
            )
            stations.append(Station(point, moves))
    except (OSError, RuntimeError, ValueError, AttributeError, LookupError) as error:
        raise InputError(f"{file} is damaged ({error}). Delete it, and ask again.") from error
    return ShockPath(groups, stations)
