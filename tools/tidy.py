"""Runs clang-tidy on every source file of a finished build, except those already found clean.

A file's key in the cache covers its compile command, the content of everything that it includes,
the configuration and clang-tidy's version, but not where the checkout is.

Most of the time goes on libraries' headers, so files with the same flags are checked several to a
translation unit. If they do not compile together, they are checked in halves.

Usage: tidy.py BUILD_FOLDER [PATH_PREFIX...]
"""

import functools
import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

TIDY = "clang-tidy-19"
ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "boresight-tidy"
MOST_IN_A_BATCH = 8
DECLARATION = re.compile(
    r"^(?:(?:class|struct|enum class) (\w+)|using (\w+) =|(?!TEST|INST)\w[^(=\n]* (\w+)(?:\(| =))",
    re.MULTILINE,
)


@dataclass
class Source:
    path: Path
    flags: str
    reads: list[Path]
    key: str

    @functools.cached_property
    def names(self) -> set[str]:
        """Roughly, what it declares outside functions and classes."""
        return {"".join(groups) for groups in DECLARATION.findall(self.path.read_text())}


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def dependencies(build: Path) -> dict[Path, list[Path]]:
    """What each source file reads, as the compiler told Ninja. The source itself comes first."""
    listing = subprocess.check_output(["ninja", "-C", build, "-t", "deps"], text=True)
    found = {}
    for block in listing.strip().split("\n\n"):
        paths = [build / line.strip() for line in block.splitlines()[1:]]
        if paths:
            found[paths[0].resolve()] = paths
    return found


def list_sources(build: Path, prefixes: list[str]) -> list[Source]:
    version = subprocess.check_output([TIDY, "--version"], text=True).splitlines()[0]
    reads = dependencies(build)
    sources = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = Path(entry["file"]).resolve()
        if path.is_relative_to(build) or not str(path.relative_to(ROOT)).startswith((*prefixes,)):
            continue
        parts = [version, entry["command"].replace(str(ROOT), "")]
        parts += [digest(read) for read in [ROOT / ".clang-tidy", *reads[path]]]
        key = hashlib.sha256("\n".join(parts).encode()).hexdigest()
        sources.append(Source(path, entry["command"].split(" -o ")[0], reads[path], key))
    return sources


def make_batches(sources: list[Source]) -> list[list[Source]]:
    def fits(source: Source, batch: list[Source]) -> bool:
        return len(batch) < MOST_IN_A_BATCH and all(
            other.flags == source.flags and not other.names & source.names for other in batch
        )

    batches: list[list[Source]] = []
    for source in sources:
        batch = next((batch for batch in batches if fits(source, batch)), None)
        if batch is None:
            batches.append([source])
        else:
            batch.append(source)
    return sorted(batches, key=len, reverse=True)


def check(batch: list[Source], build: Path) -> int:
    """Returns how many of the files have warnings."""
    # Debian 12's Boost, which PCL's readers include, predates this error of clang's.
    extra = ["-Wno-enum-constexpr-conversion", *(f"-include{other.path}" for other in batch[1:])]
    command = [TIDY, "--quiet", *(f"--extra-arg={word}" for word in extra), "-p", str(build)]
    done = subprocess.run([*command, str(batch[0].path)], capture_output=True, text=True)
    blamed = {Path(name).resolve() for name in re.findall(r"^(/.*?):\d+:\d+: ", done.stdout, re.M)}
    if len(batch) > 1 and done.returncode != 0 and (not blamed or "-error]" in done.stdout):
        half = len(batch) // 2
        return check(batch[:half], build) + check(batch[half:], build)

    faulty = [s for s in batch if blamed and blamed & {read.resolve() for read in s.reads}]
    if done.returncode != 0:
        faulty = faulty or batch
        print(done.stdout + done.stderr, flush=True)
    for source in batch:
        if source not in faulty:
            (CACHE / source.key).touch()
            print(f"clean: {source.path.relative_to(ROOT)}", flush=True)
    return len(faulty)


def main(build: Path, prefixes: list[str]) -> int:
    CACHE.mkdir(parents=True, exist_ok=True)
    sources = list_sources(build, prefixes or [""])
    stale = [source for source in sources if not (CACHE / source.key).exists()]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failed = sum(pool.map(lambda batch: check(batch, build), make_batches(stale)))
    print(f"clang-tidy: {len(sources)} files, {len(stale)} checked afresh, {failed} with warnings")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
