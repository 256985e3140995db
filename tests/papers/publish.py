"""Writes the trials' tables into docs/papers.md, and their plots into docs/papers/.

Usage: publish.py FOLDER_OF_JSONL_FILES
"""

import re
import sys
from pathlib import Path

from plots import PLOTS
from results import Results
from tables import TABLES, Rows

PAGE = Path(__file__).resolve().parents[2] / "docs/papers.md"


def markdown(rows: Rows) -> str:
    lines = [f"| {' | '.join(row)} |\n" for row in rows]
    lines.insert(1, "|---" * len(rows[0]) + "|\n")
    return "".join(lines)


def main(folder: Path) -> None:
    files = [folder / f"{paper}.jsonl" for paper in PLOTS]
    for file in files:
        if not file.exists():
            sys.exit(f"{file} is missing. Run `./dev papers {file.stem}` too.")
    results = Results(files)
    # Each table follows a comment that names it.
    PAGE.write_text(re.sub(
        r"(<!-- table: (\S+) -->\n)(\|.*\n)*",
        lambda found: found[1] + markdown(TABLES[found[2]](results)),
        PAGE.read_text(),
    ))
    PAGE.with_suffix("").mkdir(exist_ok=True)
    for paper, plot in PLOTS.items():
        plot(results).savefig(PAGE.with_suffix("") / f"{paper}.png", dpi=100)
    print(f"Wrote {PAGE} and its plots")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
