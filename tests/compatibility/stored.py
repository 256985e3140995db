"""What make_store.py and store_test.py share."""

import sys
from pathlib import Path

from support import Server, run

REFUSED, REVIEW = 2, 3  # The command's exit statuses.


def start_keeping_everything(server: Server) -> None:
    """The deployed settings would remove a frozen store's captures once they are 90 days old."""
    server.start(BORESIGHT_KEEP_CAPTURES_DAYS="36500")


def command(server: Server, token: str, *arguments: str | Path, status: int = 0) -> str:
    """Runs `boresight` with the token of that name."""
    return run("boresight", *arguments, "--server", server.address, "--ca", server.ca,
               "--token-file", server.token(token), status=status)


def read_store(server: Server, release: Path, stubs: Path) -> str:
    """What the server says of its store, as a client of that release sees it."""
    example = release / "examples/python"
    run(example / "generate.sh", stubs)
    return run(sys.executable, "-B", Path(__file__).with_name("read_store.py"), server.address,
               server.ca, server.token("operator"), server.token("demo-van"),
               PYTHONPATH=f"{stubs}:{example}")
