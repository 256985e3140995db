"""Runs clang-tidy on every source file of a finished build, except those already found clean.

A file's key in the cache covers its compile command, the content of everything that it includes,
the configuration and clang-tidy's version, but not where the checkout is.

Usage: tidy.py BUILD_FOLDER
"""

import functools
import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-19"
ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "boresight-tidy"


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


def check(source: Path, key: str, build: Path) -> bool:
    # Debian 12's Boost, which PCL's readers include, predates this error of clang's.
    lenient = "--extra-arg=-Wno-enum-constexpr-conversion"
    command = [TIDY, "--quiet", lenient, "-p", str(build), str(source)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode == 0:
        (CACHE / key).touch()
        print(f"clean: {source.relative_to(ROOT)}", flush=True)
    else:
        print(done.stdout + done.stderr, flush=True)
    return done.returncode == 0


def main(build: Path) -> int:
    CACHE.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output([TIDY, "--version"], text=True).splitlines()[0]
    reads = dependencies(build)
    keys = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if not source.is_relative_to(build):
            parts = [version, entry["command"].replace(str(ROOT), "")]
            parts += [digest(path) for path in [ROOT / ".clang-tidy", *reads[source]]]
            keys[source] = hashlib.sha256("\n".join(parts).encode()).hexdigest()

    stale = [source for source, key in keys.items() if not (CACHE / key).exists()]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        clean = list(pool.map(lambda source: check(source, keys[source], build), stale))
    failed = clean.count(False)
    print(f"clang-tidy: {len(keys)} files, {len(stale)} checked afresh, {failed} with warnings")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
