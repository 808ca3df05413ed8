"""Size spectra from ESA's MASTER. They have no speeds or directions."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from spacerisk.arrays import Floats
from spacerisk.environment.readers.common import (
    CUT_SHORT,
    FluxFile,
    Options,
    number_rows,
    refuse_rows,
    size_limit,
    spectrum_table,
    sphere_factor,
)
from spacerisk.environment.readers.master_header import Header
from spacerisk.errors import InputError
from spacerisk.names import fold

# Names hold spaces, so the header cannot be split on blanks.
_NAME = re.compile(r"Paint[ _-]Fl\w*|Cloud[ _-]?\d|\S+", re.IGNORECASE)
# What a row holds. MASTER calls the second "cumulative" and the third "reverse cumulative"; others swap the names.
_IN_CLASS, _LARGER, _SMALLER = "in each size class", "above each size", "below each size"
_POPULATIONS = {
    "expl": "explosion fragments",
    "coll": "collision fragments",
    "launch": "launch and mission objects",
    "nak": "sodium-potassium droplets",
    "srmslag": "motor slag",
    "srmdust": "motor dust",
    "paint": "paint flakes",
    "mli": "multilayer insulation",
    "streams": "MASTER's streams",
}
_ROUNDING = 0.02
"""Sources that come within this share of their printed sum are taken to make up all of it."""
_LEAST_DIGITS = 10
"""A difference of running sums counts as known where it is this many units of their last digit (our choice)."""
_USE_SEI = "Give MASTER's STENVI file (.sei), or its spectrum of flux against diameter."


def read_master(path: Path, text: str, options: Options) -> FluxFile:
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    header = Header("\n".join(line for _, line in lines if line.startswith("#")))
    at = next(k for k, (_, line) in enumerate(lines) if re.search(r"Expl.Fragm", line, re.IGNORECASE))
    names = [name.lower() for name in _NAME.findall(lines[at][1].lstrip("#"))]
    units = lines[at + 1][1] if at + 1 < len(lines) else ""
    if re.search(r"/km\^?3", units):
        cause = "this is a spatial density (1/km^3), not a flux"
        raise InputError(cause, fix="Run MASTER for a target orbit, to get 1/m^2/yr.", file=path, line=lines[at + 1][0])
    if len(names) < 3 or names[0] != "diameter" or not names[1].startswith("expl"):
        raise InputError("this spectrum is not against diameter alone", fix=_USE_SEI, file=path, line=lines[at][0])
    if not re.search(r"\[m\].*\[1/m\^?2/(yr?|a|year)\]", units):
        raise InputError("the units are not m and 1/m^2/yr", fix=_USE_SEI, file=path, line=lines[at][0] + 1)
    if not {"meteoroids", "total"} <= set(names):
        raise InputError("no column Meteoroids or Total", fix=CUT_SHORT, file=path, line=lines[at][0])

    data = [(number, line) for number, line in lines[at + 1 :] if not line.startswith("#")]
    rows = number_rows(path, data, len(names))
    refuse_rows(path, data, (rows < 0).any(axis=1), "the row has a negative flux")
    if len(rows) < 2:
        raise InputError("the spectrum has one row", fix=CUT_SHORT, file=path)
    total = rows[:, names.index("total")]
    kind = _kind(path, header, data, total, options)
    _check_total(path, header, total, kind)
    flux = _column(names, rows, options.source)
    if not flux.any():
        raise InputError(f"the spectrum has no {options.source}", fix="Run MASTER with them switched on.", file=path)
    shares = _shares(names, rows, kind, options.source)
    diameters_m = _lower_edges_m(path, header, data, rows[:, 0], kind)
    factor, warnings = sphere_factor(options, _target(path, header, options))
    warnings += size_limit(options, rows[-1, 0]) + _left_out(header, names, rows)
    if kind == _SMALLER:
        warnings += _lost_digits(path, diameters_m, flux)
    flux = _flux_of_larger(path, data, flux, kind)
    tables = tuple(
        replace(spectrum_table(options, diameters_m, factor * larger), population=name)
        for name, share in shares.items()
        if (larger := np.cumsum((-np.diff(flux, append=0.0) * share)[::-1])[::-1])[0] > 0
    )
    assumption = (
        f"The MASTER spectrum gives the flux {kind}, for particles of {tables[0].density_kg_m3[0] / 1e3:g} g/cm³."
        + (f" Its sources: {', '.join(header.sources)}." if header.sources else "")
    )
    orbit = next(iter(header.orbits), None)
    return FluxFile("MASTER spectrum", tables, orbit, header.years, diameters_m[0], False, warnings, (assumption,))


def _shares(names: list[str], rows: Floats, kind: str, source: str) -> dict[str, Floats]:
    """The share of each size bin's flux that each of MASTER's sources has. The remainder goes under `source`."""
    natural = np.isin(names, ["meteoroids", "streams"])
    sums = np.isin(names, ["diameter", "total", "human-made", "man-made"])
    chosen = np.flatnonzero(natural if source == "meteoroids" else ~natural & ~sums)
    columns = np.column_stack([rows[:, chosen], _column(names, rows, source)])
    if kind == _SMALLER:
        columns = np.diff(columns, axis=0, prepend=0.0)
    elif kind == _LARGER:
        columns = -np.diff(columns, axis=0, append=0.0)
    parts, whole = np.maximum(columns[:, :-1], 0.0), columns[:, -1]
    named = parts.sum(axis=1)
    whole = np.where(named >= (1 - _ROUNDING) * whole, named, whole)
    shares = np.divide(parts.T, whole, out=np.zeros(parts.T.shape), where=whole > 0)
    found = {source: np.where((named == whole) & (whole > 0), 0.0, 1 - shares.sum(axis=0))}
    for index, share in zip(chosen.tolist(), shares, strict=True):
        name = next((words for start, words in _POPULATIONS.items() if fold(names[index]).startswith(start)), None)
        found[name or names[index]] = found.get(name or names[index], 0.0) + share
    return found


def _column(names: list[str], rows: Floats, source: str) -> Floats:
    natural = np.isin(names, ["meteoroids", "streams"])
    summed = np.isin(names, ["human-made", "man-made"])
    if source == "meteoroids":
        chosen = natural
    else:  # Total less Meteoroids would lose all its digits where meteoroids outnumber debris
        chosen = summed if summed.any() else ~natural & ~np.isin(names, ["diameter", "total"])
    return np.asarray(rows[:, chosen].sum(axis=1))


def _left_out(header: Header, names: list[str], rows: Floats) -> tuple[str, ...]:
    """A warning for each thing that the file states and that the flux read from it lacks."""
    warnings = []
    total = rows[:, names.index("total")]
    read = _column(names, rows, "debris") + _column(names, rows, "meteoroids")
    if (short := read < (1 - _ROUNDING) * total).any():
        warnings.append(
            f"At {rows[short.argmax(), 0]:.3g} m the column Total is more than Human-made, Meteoroids and Streams "
            "together. The rest, such as a cloud's flux, is not counted."
        )
    if header.says(r"(lower|upper) mass threshold"):
        warnings.append("MASTER was run between thresholds of mass, so the particles beyond them are not counted.")
    if len(header.orbits) > 1:
        warnings.append(f"The flux is a mean over {len(header.orbits)} orbits. Only the first is held to the phase's.")
    return tuple(warnings)


def _kind(path: Path, header: Header, data: list[tuple[int, str]], total: Floats, options: Options) -> str:
    """What a row holds. The values show which way a running sum runs, whatever it is called."""
    steps = np.diff(total, prepend=total[0])
    rises, falls = steps > 2e-3 * total, steps < -2e-3 * total
    differential = header.differential
    if options.spectrum:
        if differential not in (None, options.spectrum == "differential"):
            cause = f"the header says that the spectrum is {'differential' if differential else 'cumulative'}"
            raise InputError(cause, fix=f"Remove `spectrum: {options.spectrum}` from the model.", file=path)
        differential = options.spectrum == "differential"
    elif differential is None:
        differential = _seems_differential(path, header, total, bool(rises.any()), bool(falls.any()))
    if differential:
        return _IN_CLASS
    rising = total[-1] > total[0]
    refuse_rows(path, data, falls if rising else rises, "the flux rises and falls with size, so it is not cumulative")
    return _SMALLER if rising else _LARGER


def _seems_differential(path: Path, header: Header, total: Floats, rises: bool, falls: bool) -> bool:
    if suffix := re.search(r"_([dcr])$", path.stem.lower()):
        return suffix[1] == "d"
    if header.says("differential") != header.says("cumulative"):
        return header.says("differential")
    if rises:
        return falls
    if footer := header.total:
        return bool(abs(total.sum() - footer) < abs(total[0] - footer))
    fix = "Write {file: ..., spectrum: cumulative}, or differential, or keep MASTER's _c or _d in its name."
    raise InputError("the file does not say whether its flux is per bin or cumulative", fix=fix, file=path)


def _check_total(path: Path, header: Header, total: Floats, kind: str) -> None:
    summed = {_IN_CLASS: total.sum(), _LARGER: total[0], _SMALLER: total[-1]}[kind]
    # With no classes stated, the first running sum may start from the middle of its class.
    checked = kind != _LARGER or header.class_edges_m is not None
    if header.total and checked and abs(summed / header.total - 1) > _ROUNDING:
        cause = f"the rows add up to {summed:.4g}, and the file's own total is {header.total:.4g}"
        raise InputError(cause, fix=CUT_SHORT, file=path)


def _lower_edges_m(path: Path, header: Header, data: list[tuple[int, str]], printed_m: Floats, kind: str) -> Floats:
    """The lower edge of each row's class. A row is printed at the middle of its class, or at the edge summed up to."""
    if (edges_m := header.class_edges_m) is not None:
        if len(edges_m) - 1 != len(printed_m):
            cause = f"the file has {len(printed_m)} rows, and its header promises {len(edges_m) - 1} classes"
            raise InputError(cause, fix=CUT_SHORT, file=path, line=data[-1][0])
        slack_m = 5.1e-7 + 1e-3 * printed_m  # diameters are printed to a micrometre
        outside = (printed_m < edges_m[:-1] - slack_m) | (printed_m > edges_m[1:] + slack_m)
        refuse_rows(path, data, outside, "the diameter is not in the class that the header gives this row")
        return edges_m[:-1]
    refuse_rows(path, data, np.diff(printed_m, prepend=0) <= 0, "the diameters are out of order")
    if kind == _LARGER:
        return printed_m
    share = 0.5 if kind == _IN_CLASS else 1.0  # of its class, below the printed diameter
    steps_m = np.diff(printed_m)
    if np.allclose(steps_m, steps_m[0], rtol=1e-2) and printed_m[0] > share * steps_m[0]:
        return printed_m - share * steps_m[0]
    ratios = printed_m[1:] / printed_m[:-1]
    return printed_m / np.concatenate([ratios[:1], ratios]) ** share


def _lost_digits(path: Path, lower_m: Floats, smaller: Floats) -> tuple[str, ...]:
    """The flux of large particles is a small difference of sums that are printed to four digits."""
    last_digit = 10 ** (np.ceil(np.log10(smaller.max())) - 4)
    known = smaller[-1] - np.concatenate([[0.0], smaller[:-1]]) >= _LEAST_DIGITS * last_digit
    if known.all():
        return ()
    fix = "Give the differential spectrum (_d) of the same run, or the one that falls with size (_c)."
    if (from_m := lower_m[known.argmin()]) < lower_m[-1] / 2:
        cause = f"a sum from the smallest size up has lost the rare large particles, from {from_m:.3g} m, in its digits"
        raise InputError(cause, fix=fix, file=path)
    return (f"From {from_m:.3g} m up, the four digits of this spectrum give the flux only roughly. {fix}",)


def _flux_of_larger(path: Path, data: list[tuple[int, str]], flux: Floats, kind: str) -> Floats:
    if kind == _IN_CLASS:
        return np.cumsum(flux[::-1])[::-1]
    steps = np.diff(flux, prepend=flux[0]) * (1 if kind == _LARGER else -1)
    refuse_rows(path, data, steps > 2e-3 * flux, "the flux rises and falls with size, so it is not cumulative")
    if kind == _LARGER:
        return np.minimum.accumulate(flux)
    flux = np.maximum.accumulate(flux)
    return flux[-1] - np.concatenate([[0.0], flux[:-1]])


def _target(path: Path, header: Header, options: Options) -> str | None:
    if header.says(r"tumbling"):
        return "tumbling-plate"
    if header.says(r"oriented") and not options.target:
        raise InputError(
            "the flux is on one oriented surface", fix="Run MASTER with a sphere as its target.", file=path
        )
    return "sphere" if header.says(r"\bspher") else None
