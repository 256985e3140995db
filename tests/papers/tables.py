"""The tables of docs/papers.md. Each is a list of rows, of which the first is its header."""

import math
from collections.abc import Callable, Sequence

import quoted
from results import Results, Statistic, Trials, deviation, mean, median

Rows = list[list[str]]
TARGETS = ("box", "polygon", "checkerboard")
PAIR = ("paper", "boresight")


def number(value: float, digits: int) -> str:
    return "" if math.isnan(value) else f"{value:.{digits}f}"


def share(trials: Trials, name: str) -> str:
    return f"{100 * trials.of(name):.0f}%"


def missing(trials: Trials) -> str:
    count = len(trials) - trials.answered()
    return f" ({count})" if count else ""


def pose_error(trials: Trials) -> str:
    if not trials.answered():
        return "none"
    return f"{trials.of('mm', median):.1f}, {trials.of('deg', median):.2f}{missing(trials)}"


def pusztai_errors(results: Results) -> Rows:
    rows = [["Noise, offset in m", "Box: Pusztai", "Boresight", "Polygon: Park", "Boresight",
             "Checkerboard: Zhang", "Boresight"]]
    for noise, offset in ((0, 0), (0.02, 0), (0.04, 0), (0.08, 0), (0.14, 0), (0.02, 0.04),
                          (0.02, 0.08)):
        rows.append([f"{noise}, {offset}"] + [
            pose_error(results.trials(f"pusztai {target}", method, noise=noise, offset=offset))
            for target in TARGETS for method in PAIR
        ])
    return rows


def pusztai_adjustment(results: Results) -> Rows:
    stages = [results.trials("pusztai adjustment", stage) for stage in ("before", "after")]
    return [
        ["", "Cameras before, px", "After", "LiDARs before, mm", "After"],
        ["The paper, simulated", "4.231", "2.152", "22.31", "20.01"],
        ["The paper, real", "2.892", "0.963", "35.15", "10.36"],
        ["Boresight, simulated", *(number(stage.of("px"), 3) for stage in stages),
         *(number(stage.of("mm"), 2) for stage in stages)],
    ]


def pusztai_footprint(results: Results) -> Rows:
    trials = results.trials("pusztai footprint", "boresight")
    return [
        ["", "Length's error, mm", "Width's error, mm", "Inside the 95% bounds"],
        ["The paper, one real car", "16", "9", ""],
        [f"Boresight, mean of {trials.answered()} simulated vans{missing(trials)}",
         number(trials.of("length_mm"), 1), number(trials.of("width_mm"), 1),
         f"{share(trials, 'in_length')}, {share(trials, 'in_width')}"],
    ]


def park(results: Results) -> Rows:
    rows = [["Poses", "Measured vertices: Park", "Boresight", "True vertices: Park", "Boresight"]]
    for poses in (2, 3, 4, 5, 8, 12):
        both = [results.trials("park", method, poses=poses) for method in PAIR]
        rows.append([str(poses)] + [
            number(trials.of(name, median), 2) + missing(trials)
            for name in ("measured_px", "true_px") for trials in both
        ])
    return rows


def fan(results: Results, table: quoted.Table, statistic: Statistic) -> Rows:
    def cell(errors: Sequence[float]) -> str:
        return " ".join(number(error, 3) for error in errors[:3]) + f", **{errors[3]:.1f}**"

    rows = [["px, mm", "Fan, quoted", "Fan, here", "Boresight", "Five walls", "Zhang, quoted",
             "Zhang, here", "Hu, quoted"]]
    for (px, mm), (own, hu, zhang) in table.items():
        here = []
        for method in ("paper", "boresight", "five walls", "checkerboard"):
            trials = results.trials("fan table", method, px=px, mm=mm)
            errors = [trials.of(name, statistic) for name in ("r1", "r2", "r3", "t")]
            here.append(cell(errors) + missing(trials))
        rows.append([f"{px}, {mm}", cell(own), *here[:3], cell(zhang), here[3], cell(hu)])
    return rows


def graeter_poses(results: Results) -> Rows:
    def cell(trials: Trials) -> str:
        return f"{trials.of('mm', median):.2f}, {trials.of('deg', median):.3f}{missing(trials)}"

    return [["Scanner", "Gräter", "Boresight"]] + [
        [scanner, *(cell(results.trials(f"graeter pose {scanner}", method)) for method in PAIR)]
        for scanner in ("R2000", "Spies")
    ]


def graeter_errors(results: Results) -> Rows:
    rows = [["Error in px", "Distance, m", "Gräter", "Boresight", "The true pose"]]
    for title, experiment, distances in (("Spots, R2000", "graeter spots R2000", (1, 2, 3)),
                                         ("Spots, Spies", "graeter spots Spies", (2, 4, 7)),
                                         ("Slits, R2000", "graeter slits", (1, 2, 3))):
        for distance in distances:
            all_three = (results.trials(experiment, m, distance=distance) for m in (*PAIR, "truth"))
            rows.append([title, str(distance)] + [
                f"{trials.of('px'):.2f} ± {trials.of('px', deviation):.2f}" for trials in all_three
            ])
    return rows


def coverage(results: Results) -> Rows:
    rows = [["Method", "Trials", "Solved", "PASS", "Passed, yet out of tolerance", "Position",
             "Rotation", "Ellipsoid"]]
    for title, experiment, method in (
        *((target.capitalize(), f"pusztai {target}", "boresight") for target in TARGETS),
        ("Polygon, no intrinsics", "park", "boresight"),
        ("Control field, three walls", "fan table", "boresight"),
        ("Control field, five walls", "fan table", "five walls"),
        ("Spots, R2000", "graeter pose R2000", "boresight"),
        ("Spots, Spies", "graeter pose Spies", "boresight"),
    ):
        trials = results.trials(experiment, method)
        rows.append([
            title, str(len(trials)), str(trials.answered()),
            *(number(trials.of(name, sum), 0) for name in ("passed", "wrongly_passed")),
            *(share(trials, name) for name in ("in_position", "in_rotation", "in_ellipsoid")),
        ])
    return rows


TABLES: dict[str, Callable[[Results], Rows]] = {
    "pusztai-errors": pusztai_errors,
    "pusztai-adjustment": pusztai_adjustment,
    "pusztai-footprint": pusztai_footprint,
    "park": park,
    "fan-means": lambda results: fan(results, quoted.MEANS, mean),
    "fan-deviations": lambda results: fan(results, quoted.DEVIATIONS, deviation),
    "graeter-poses": graeter_poses,
    "graeter-errors": graeter_errors,
    "coverage": coverage,
}
