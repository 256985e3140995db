"""Runs clang-tidy on every translation unit of a finished build, except those already found clean.

A unit's key in the cache covers its compile command, the content of everything that it includes,
the configuration and clang-tidy's version, but not where the checkout is.

Usage: tidy.py BUILD_FOLDER [PATH_PREFIX...]
"""

import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

# Earlier versions also match every check against the libraries' headers, which takes them several
# times as long.
TIDY = "clang-tidy-22"
ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "boresight-tidy"


@dataclass
class Unit:
    path: Path
    flags: list[str]
    sources: list[str]  # The project's files that it joins, from the root.
    key: str


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes().replace(bytes(ROOT), b"")).hexdigest()


def dependencies(build: Path) -> dict[Path, list[Path]]:
    """What each unit reads, as the compiler told Ninja. The unit itself comes first."""
    listing = subprocess.check_output(["ninja", "-C", build, "-t", "deps"], text=True)
    found = {}
    for block in listing.strip().split("\n\n"):
        paths = [build / line.strip() for line in block.splitlines()[1:]]
        if paths:
            found[paths[0].resolve()] = paths
    return found


def list_units(build: Path) -> list[Unit]:
    version = subprocess.check_output([TIDY, "--version"], text=True).splitlines()[0]
    reads = dependencies(build)
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        path = Path(entry["file"]).resolve()
        words = shlex.split(entry["command"])
        flags = words[1:words.index("-o")]
        files = list(reads.get(path, []))
        # Clang cannot read GCC's precompiled header. Without it, a missing include also shows.
        if "-include" in flags:
            place = flags.index("-include")
            files += reads.get(Path(flags[place + 1] + ".cxx").resolve(), [])
            del flags[place:place + 2]
        joined = (read.resolve() for read in files if read.suffix == ".cc")
        sources = [str(s.relative_to(ROOT)) for s in joined if not s.is_relative_to(build)]
        parts = [version, entry["command"].replace(str(ROOT), "")]
        parts += [digest(read) for read in [ROOT / ".clang-tidy", *files]]
        key = hashlib.sha256("\n".join(parts).encode()).hexdigest()
        units.append(Unit(path, flags, sources, key))
    return units


def is_clean(unit: Unit) -> bool:
    command = [TIDY, "--quiet", f"--config-file={ROOT}/.clang-tidy", str(unit.path), "--"]
    command += [*unit.flags, "-Wno-unknown-warning-option"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        print(done.stdout + done.stderr, flush=True)
        return False
    (CACHE / unit.key).touch()
    print("clean:", *unit.sources, flush=True)
    return True


def main(build: Path, prefixes: tuple[str, ...]) -> int:
    CACHE.mkdir(parents=True, exist_ok=True)
    units = [u for u in list_units(build) if any(s.startswith(prefixes) for s in u.sources)]
    if not units:
        sys.exit("clang-tidy: no source file matches")
    stale = [unit for unit in units if not (CACHE / unit.key).exists()]
    stale.sort(key=lambda unit: len(unit.sources), reverse=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failed = list(pool.map(is_clean, stale)).count(False)
    print(
        f"clang-tidy: {sum(len(unit.sources) for unit in units)} files in {len(units)} units, "
        f"{len(stale)} checked afresh, {failed} with warnings"
    )
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), tuple(sys.argv[2:]) or ("",)))
