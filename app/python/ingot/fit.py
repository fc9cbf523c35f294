"""`ingot fit`: least squares of keys to measured curves."""

import hashlib
import json
import shutil
from pathlib import Path
from typing import Any, Optional

import numpy as np
from scipy.optimize import least_squares

from ingot import program
from ingot.figures import curves
from ingot.figures.fit_report import Curve, write_fit_report
from ingot.measurements import Series, StatedColumns, assign, read_all
from ingot.parameters import Parameter, find_parameters
from ingot.results import Array, IngotError, Run
from ingot.trials import Trials, warn

# In the units of the search. Less would feel the ripple of a front that passes from cell to cell.
DIFFERENCE = 0.05
SETTLED = 5e-4
MOST_TRIALS = 40  # besides those for slopes
# Parameters cannot be told apart if their effects cancel to this share; two are then correlated beyond 0.98.
ALIKE = 0.14
# The least weight in such a combination for which a parameter is named.
INVOLVED = 0.2
# Neighbouring residuals that are correlated more than this are no noise.
SYSTEMATIC = 0.5


class Model:
    """The measured values, and what a run makes of them."""

    def __init__(self, trials: Trials, data: list[Path], parameters: list[Parameter],
                 columns: Optional[StatedColumns] = None) -> None:
        self.trials, self.parameters = trials, parameters
        output = trials.case["output"]
        lines = list(output["lines"]) + ["outlet"] * (trials.case.get("pull", 0) > 0)
        solutes = [name for name in trials.description["freezing"]["solutes"] if name]
        measured = assign(read_all(data, columns), list(output["probes"]), list(dict.fromkeys(lines)), solutes)
        self.series = [(owner, kept) for group in (measured.probes, measured.lines) for owner, own in group.items()
                       for one in own if len((kept := one.without_gaps()).values)]
        if sum(len(one.values) for _, one in self.series) <= len(parameters):
            raise IngotError("a fit needs more measurements than it has parameters")
        self.measured = np.concatenate([one.values for _, one in self.series])
        self.weights = self.find_weights()
        self.changes: dict[str, Any] = {"output.interval": "never", "output.times": []}
        if not measured.lines:
            self.changes["time.end"] = max(float(one.where.max()) for _, one in self.series)

    def find_weights(self) -> Array:
        """Different quantities each count relative to their own spread."""
        quantities = np.concatenate([[one.quantity] * len(one.values) for _, one in self.series])
        weights = np.ones(len(quantities))
        for quantity in set(quantities) if len(set(quantities)) > 1 else ():
            own = self.measured[quantities == quantity]
            weights[quantities == quantity] = 1 / (own.std() or abs(own.mean()) or 1)
        return weights

    def settings(self, place: Array) -> dict[str, float]:
        return {one.key: one.value(float(at)) for one, at in zip(self.parameters, place)}

    def sample(self, run: Run) -> Array:
        probes, lines = run.table("probes"), run.profiles()

        def computed(owner: str, one: Series) -> Array:
            if one.abscissa == "time":
                return np.asarray(np.interp(one.where, probes["time"], probes[f"{owner}.{one.quantity}"]))
            profile = curves.profile_at(lines[owner], run.last.time)
            return np.asarray(np.interp(curves.distances_of(one, profile), profile["distance"], profile[one.quantity]))

        return np.concatenate([computed(owner, one) for owner, one in self.series])

    def __call__(self, place: Array) -> Array:
        """Each trial is kept, so a resumed fit retraces its steps at no cost. One that fails gives NaN."""
        name = hashlib.sha256(place.tobytes()).hexdigest()[:16]
        kept, folder = self.trials.folder / f"{name}.npy", self.trials.folder / name
        if not kept.exists():
            try:
                values = self.sample(self.trials.run(folder, self.changes | self.settings(place)))
            except IngotError as error:
                if error.status not in (2, 3) or not place.any():
                    raise
                warn(f"a trial failed, and is passed over: {error}")
                values = np.full(len(self.measured), np.nan)
            with kept.with_suffix(".tmp").open("wb") as file:
                np.save(file, values)
            kept.with_suffix(".tmp").replace(kept)
            shutil.rmtree(folder, ignore_errors=True)
        return np.asarray(np.load(kept))

    def residuals(self, place: Array) -> Array:
        return np.asarray(self.weights * (self(place) - self.measured))

    def slopes(self, place: Array, central: bool = False) -> Array:
        """One side will do for the search. The standard errors need both."""
        def slope(index: int) -> Array:
            low, high = self.parameters[index].bounds()
            sides = []
            for step in (DIFFERENCE, -DIFFERENCE):
                moved = place + step * np.eye(len(place))[index]
                if low <= moved[index] <= high and np.isfinite(change := self.residuals(moved) - here).all():
                    sides.append(change / step)
                    if not central:
                        break
            if not sides:
                raise IngotError(f"the case fails on both sides of {self.settings(place)}", 3)
            return np.asarray(np.mean(sides, axis=0))

        here = self.residuals(place)
        return np.column_stack(self.trials.side_by_side(slope, range(len(place))))

    def announced_slopes(self, place: Array) -> Array:
        print(f"rms {np.sqrt(np.mean(self.residuals(place)**2)):.5g} at "
              + ", ".join(f"{key} = {value:.6g}" for key, value in self.settings(place).items()), flush=True)
        return self.slopes(place)


def covariance_of(slopes: Array, residuals: Array) -> Array:
    """NaN for a parameter that changes nothing."""
    lengths = np.linalg.norm(slopes, axis=0)
    felt = lengths > 1e-9 * max(lengths.max(), np.linalg.norm(residuals))
    unit = slopes[:, felt] / lengths[felt]
    covariance = np.full((len(lengths), len(lengths)), np.nan)
    inverse = np.linalg.inv(unit.T @ unit + 1e-12 * np.eye(felt.sum()))
    variance = max(float(residuals @ residuals), 1e-300) / (len(residuals) - felt.sum())
    covariance[np.ix_(felt, felt)] = variance * inverse / np.outer(lengths[felt], lengths[felt])
    return covariance


def doubts_about(parameters: list[Parameter], solution: Any, slopes: Array, covariance: Array) -> list[str]:
    errors = np.sqrt(np.diag(covariance))
    doubts = [] if solution.success else ["the fit had not settled when it ran out of trials; fit again from "
                                          "fitted.yaml"]
    for index, one in enumerate(parameters):
        if np.isnan(errors[index]):
            doubts.append(f"{one.key} has no effect on the measured values, so the data cannot determine it")
        elif errors[index] > 0.5:
            doubts.append(f"the data hardly determine {one.key}")
        if min(abs(solution.x[index] - end) for end in one.bounds()) < SETTLED:
            doubts.append(f"{one.key} has ended at the limit of its range")
    felt = np.flatnonzero(np.isfinite(errors))
    _, effects, combinations = np.linalg.svd(slopes[:, felt] / np.linalg.norm(slopes[:, felt], axis=0), False)
    for combination in combinations[effects < ALIKE]:
        *others, last = (parameters[index].key for index in felt[np.abs(combination) > INVOLVED])
        doubts.append(f"the data cannot tell {', '.join(others)} and {last} apart: a change in one is made up by the "
                      "rest, whatever their standard errors say. Fix one of them, or measure elsewhere too")
    residuals = solution.fun
    if residuals[1:] @ residuals[:-1] > SYSTEMATIC * (residuals @ residuals):
        doubts.append("what is left of the misfit is systematic, and not noise, so the standard errors are too small")
    return doubts


def write_fitted_case(trials: Trials, settings: dict[str, float]) -> None:
    """With copies of its files beside it."""
    folder = trials.folder / "fitted"
    trials.run(folder, {**settings, "time.end": 1e-9}, again=True)
    text = program.call(["check", str(folder / "case.yaml"),
                         *program.set_flags(program.assignments({"time.end": trials.case["time"]["end"]}))])[0]
    if (folder / "inputs").is_dir():
        shutil.copytree(folder / "inputs", trials.output / "fitted_inputs", dirs_exist_ok=True)
    text = text.replace(str((folder / "inputs").absolute()), "fitted_inputs").split("\n\n#")[0]
    (trials.output / "fitted.yaml").write_text(text + "\n", encoding="utf-8")
    shutil.rmtree(folder)


def finite(value: float) -> Optional[float]:
    return float(value) if np.isfinite(value) else None


def fit(trials: Trials, data: list[Path], keys: list[str], columns: Optional[StatedColumns] = None) -> None:
    parameters = find_parameters(keys, trials.description["numbers"])
    model = Model(trials, data, parameters, columns)
    stated = "".join(entry for path in data for entry in (columns or {}).get(path, ()))
    trials.begin((repr(parameters) + stated).encode() + b"".join(path.read_bytes() for path in data))
    start = np.zeros(len(parameters))
    if not np.isfinite(model(start)).all():
        raise IngotError("a measured quantity has no value at its probe or line; is that outside the metal?")

    # SciPy scales its first step and its last by the size of the unknowns, so they are shifted to one.
    solution = least_squares(lambda shifted: model.residuals(shifted - 1), start + 1,
                             lambda shifted: model.announced_slopes(shifted - 1),
                             bounds=1 + np.transpose([one.bounds() for one in parameters]), xtol=SETTLED, ftol=1e-4,
                             max_nfev=MOST_TRIALS)
    solution.x -= 1
    slopes = model.slopes(solution.x, central=True)
    covariance = covariance_of(slopes, solution.fun)
    errors = np.sqrt(np.diag(covariance))
    record: dict[str, Any] = {
        "parameters": {one.key: {"value": one.value(place), "standard_error": finite(error * one.slope(place)),
                                 "start": one.start, "unit": one.unit}
                       for one, place, error in zip(parameters, solution.x, errors)},
        "correlation": [[finite(value) for value in row] for row in covariance / np.outer(errors, errors)],
        "rms": float(np.sqrt(np.mean(solution.fun**2))),
        "starting_rms": float(np.sqrt(np.mean(model.residuals(start)**2))),
        "measurements": len(model.measured),
        "converged": bool(solution.success),
        "warnings": doubts_about(parameters, solution, slopes, covariance),
    }
    (trials.output / "fit.json").write_text(json.dumps(record, indent=2) + "\n")
    write_fitted_case(trials, model.settings(solution.x))
    ends = np.cumsum([len(one.values) for _, one in model.series])[:-1]
    before, after = (np.split(model(place), ends) for place in (start, solution.x))
    drawn = [Curve(owner, one, first, last) for (owner, one), first, last in zip(model.series, before, after)]
    write_fit_report(trials.output, record, drawn)
    for doubt in record["warnings"]:
        warn(doubt)
