"""Fills a store with the programs in BUILD_DIR, and records what they say of it. See README.md.

Usage: make_store.py RELEASE_FOLDER
"""

import shutil
import sys
import tempfile
from pathlib import Path

import yaml

from stored import REFUSED, REVIEW, command, read_store, start_keeping_everything
from support import Server, run


def write_job_files(jobs: Path, scratch: Path) -> None:
    """Point pairs and control fields are used because their captures are a few kilobytes."""
    run("boresight-sim", "pairs", jobs)
    run("boresight-sim", "pairs", scratch / "moved", "--seed", "2")
    run("boresight-sim", "field", jobs / "field")
    shutil.copy(scratch / "moved/pairs.txt", jobs / "moved.txt")
    (jobs / "empty.txt").write_text("# No pairs.\n")
    for truth in list(jobs.rglob("truth.yaml")):
        truth.unlink()

    text = (jobs / "job.yaml").read_text()
    (jobs / "strict.yaml").write_text(text.replace("translation_m: 0.03", "translation_m: 0.0001"))
    (jobs / "moved.yaml").write_text(text.replace("pairs.txt", "moved.txt"))
    (jobs / "broken.yaml").write_text(text.replace("pairs.txt", "empty.txt"))
    (jobs / "rear.yaml").write_text(text.replace("camera:", "rear:").replace("- camera", "- rear"))
    shots = yaml.safe_load((jobs / "field/job.yaml").read_text())["shots"]
    (jobs / "field/shots.yaml").write_text(yaml.safe_dump({"station": "bay", "shots": shots}))


def cancel_a_job(jobs: Path, data: Path) -> None:
    """The command's private server leaves a detached job queued, so this cannot come too late."""
    job_id = run("boresight", "calibrate", jobs / "job.yaml", "--vehicle", "idle", "--detach",
                 BORESIGHT_DATA_DIR=str(data))
    run("boresight", "cancel", job_id.strip(), BORESIGHT_DATA_DIR=str(data))


def use_every_table(server: Server, jobs: Path) -> None:
    def operator(*arguments: str | Path, status: int = 0) -> str:
        return command(server, "operator", *arguments, status=status)

    van = ("--vehicle", "demo-van")
    command(server, "demo-van", "calibrate", jobs / "job.yaml", *van, "--request-id", "first")
    operator("calibrate", jobs / "strict.yaml", *van, status=REVIEW)
    operator("activate", "demo-van", "2", "--reason", "The overlays look right")
    operator("rollback", "demo-van", "--reason", "They did not")
    operator("calibrate", jobs / "rear.yaml", *van)
    operator("check", jobs / "job.yaml", *van)
    operator("check", jobs / "moved.yaml", *van, status=REVIEW)
    operator("calibrate", jobs / "broken.yaml", "--vehicle", "idle", status=REFUSED)
    operator("calibrate", jobs / "strict.yaml", "--vehicle", "bus", status=REVIEW)

    operator("register-station", jobs / "field/job.yaml", "--station", "bay")
    operator("register-vehicle", jobs / "field/job.yaml", "--vehicle", "cart")
    job_id = operator("calibrate", jobs / "field/shots.yaml", "--vehicle", "cart", "--detach",
                      "--request-id", "at-the-bay").strip()
    operator("watch", job_id, status=REVIEW)
    operator("activate", "cart", "1", "--reason", "Good enough for the yard")
    operator("rerun", job_id, status=REVIEW)
    operator("revoke-token", "prometheus")


def main(release: Path, scratch: Path) -> None:
    store, data = release / "store", scratch / "data"
    store.mkdir()
    write_job_files(store / "jobs", scratch)
    cancel_a_job(store / "jobs", data)
    server = Server(scratch)
    try:
        start_keeping_everything(server)
        use_every_table(server, store / "jobs")
        (store / "answers.json").write_text(read_store(server, release, scratch / "stubs"))
    finally:
        server.stop()
    # The tokens stay, to show that they are still honoured. Each test makes its own TLS keys.
    shutil.copytree(data, store / "data",
                    ignore=shutil.ignore_patterns("ca.*", "server.*", "servers", "reserve"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="boresight-") as folder:
        main(Path(sys.argv[1]).resolve(), Path(folder))
