"""The plots of docs/papers.md. A paper's method is dashed, and Boresight is solid."""

from collections.abc import Callable
from dataclasses import dataclass, field

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, NullFormatter

from results import Results, Statistic, Values, mean, median

BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#666666"


@dataclass
class Panel:
    axes: Axes
    results: Results
    x: str  # The setting that varies.
    y: str
    statistic: Statistic = mean
    fixed: Values = field(default_factory=dict)

    def curve(self, experiment: str, method: str, label: str, colour: str) -> None:
        levels = self.results.levels(experiment, self.x, **self.fixed)
        trials = (self.results.trials(experiment, method, **self.fixed, **{self.x: level})
                  for level in levels)
        style = {"paper": "--o", "checkerboard": "--o", "truth": ":"}.get(method, "-o")
        self.axes.plot(levels, [some.of(self.y, self.statistic) for some in trials], style,
                       color=colour, label=label, markersize=3, linewidth=1.4)

    def quote(self, level: float, label: str) -> None:
        self.axes.axhline(level, color="black", linewidth=1, linestyle="-.", label=label)

    def name(self, x: str, y: str, log: bool = True) -> None:
        self.axes.set(xlabel=x, ylabel=y)
        self.axes.grid(color="#e4e4e4")
        if log:
            self.axes.set_yscale("log")
            self.axes.yaxis.set_major_formatter(FormatStrFormatter("%g"))
            self.axes.yaxis.set_minor_formatter(NullFormatter())
        else:
            self.axes.set_ylim(bottom=0)


def with_legend(figure: Figure, columns: int) -> Figure:
    handles = {label: handle for axes in figure.axes
               for handle, label in zip(*axes.get_legend_handles_labels())}
    figure.legend(handles.values(), handles.keys(), loc="lower center", ncol=columns, frameon=False)
    lines = -(-len(handles) // columns)
    figure.tight_layout(rect=(0, (0.1 + 0.22 * lines) / figure.get_figheight(), 1, 1))
    return figure


def pusztai(results: Results) -> Figure:
    figure = Figure(figsize=(9, 6.5))
    sweeps = (("noise", {"offset": 0.0}, "Range noise, m", 1.5),
              ("offset", {"noise": 0.02}, "Range offset, m", 0.6))
    for row, (x, fixed, title, paper_deg) in zip(figure.subplots(2, 2), sweeps):
        for axes, y, unit in zip(row, ("mm", "deg"), ("position error, mm", "rotation error, °")):
            panel = Panel(axes, results, x, y, median, fixed)
            for target, author, colour in (("box", "Pusztai", BLUE), ("polygon", "Park", ORANGE),
                                           ("checkerboard", "Zhang", GREEN)):
                panel.curve(f"pusztai {target}", "paper", f"{author}, {target}", colour)
                panel.curve(f"pusztai {target}", "boresight", f"Boresight, {target}", colour)
            if y == "deg":
                panel.quote(paper_deg, "The paper's bound")
            panel.name(title, f"Median {unit}")
    return with_legend(figure, 4)


def park(results: Results) -> Figure:
    figure = Figure(figsize=(9, 3.6))
    for axes, y in zip(figure.subplots(1, 2), ("measured", "true")):
        panel = Panel(axes, results, "poses", f"{y}_px", median)
        panel.curve("park", "paper", "Park", ORANGE)
        panel.curve("park", "boresight", "Boresight", BLUE)
        if y == "measured":
            panel.quote(4, "The paper, from five poses of real data")
        panel.name("Poses of the board", f"Median RMS on {y} vertices, px", log=y == "true")
    return with_legend(figure, 3)


def fan(results: Results) -> Figure:
    figure = Figure(figsize=(11, 6))
    sweeps = [(source, errors) for source in ("image", "range") for errors in ("noise", "outliers")]
    for row, y, unit in zip(figure.subplots(2, 4, sharey="row"), ("t", "r3"), ("T, mm", "r3, °")):
        for axes, (source, errors) in zip(row, sweeps):
            x = "px" if source == "image" else "mm"
            panel = Panel(axes, results, x, y)
            for method, label, colour in (("checkerboard", "Zhang, checkerboard", GREY),
                                          ("paper", "Fan", ORANGE),
                                          ("boresight", "Boresight, three walls", BLUE),
                                          ("five walls", "Boresight, five walls", GREEN)):
                panel.curve(f"fan {source} {errors}", method, label, colour)
            outliers = ", with outliers" if errors == "outliers" else ""
            panel.name(f"{source.capitalize()} noise, {x}{outliers}",
                       f"Mean error of {unit}" if axes is row[0] else "")
    return with_legend(figure, 4)


def graeter(results: Results) -> Figure:
    figure = Figure(figsize=(11, 3.6))
    for axes, experiment, title in zip(figure.subplots(1, 3),
                                       ("spots R2000", "spots Spies", "slits"),
                                       ("Spots, R2000", "Spots, Spies", "Slit box, R2000")):
        panel = Panel(axes, results, "distance", "px")
        for method, label, colour in (("paper", "Gräter", ORANGE), ("boresight", "Boresight", BLUE),
                                      ("truth", "The true pose", "black")):
            panel.curve(f"graeter {experiment}", method, label, colour)
        if experiment == "slits":
            panel.quote(0.5, "The paper, beyond 2 m, on real data")
        axes.set_title(title)
        panel.name("Distance, m", "Mean back-projection error, px", log=False)
    return with_legend(figure, 4)


PLOTS: dict[str, Callable[[Results], Figure]] = {
    "pusztai": pusztai, "park": park, "fan": fan, "graeter": graeter,
}
