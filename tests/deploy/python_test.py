"""The Python client, against a real server with TLS and a vehicle's token."""

import json
import math
import os
import signal
import sys
import tempfile
from pathlib import Path
from typing import Any

import grpc
import yaml
from google.protobuf import json_format

from support import ENVIRONMENT, RELEASES, ROOT, DeployTest, children, run

EXAMPLE = ROOT / "examples/python"
SCRATCH = tempfile.TemporaryDirectory(prefix="boresight-")
STUBS, CAPTURES = Path(SCRATCH.name, "stubs"), Path(SCRATCH.name, "captures")
run(EXAMPLE / "generate.sh", STUBS)
run("boresight-sim", "box", CAPTURES)
sys.path[:0] = [str(STUBS), str(EXAMPLE)]
os.environ.clear()
os.environ.update(ENVIRONMENT)

from boresight.v1 import calibration_pb2, capture_pb2, job_pb2, spec_pb2  # noqa: E402
from boresight_client import Client, open_channel  # noqa: E402
from calibrate import calibrate  # noqa: E402


def tearDownModule() -> None:
    SCRATCH.cleanup()


def pose_error(found: Any, truth: Any) -> tuple[float, float]:
    """In metres and degrees."""
    positions = [[pose["translation_m"][axis] for axis in "xyz"] for pose in (found, truth)]
    dot = sum(found["rotation"][axis] * truth["rotation"][axis] for axis in "xyzw")
    return math.dist(*positions), math.degrees(2 * math.acos(min(abs(dot), 1)))


class PythonTest(DeployTest):
    def setUp(self) -> None:
        super().setUp()
        self.server.start()

    def script(self, *options: str | Path, status: int = 0, example: Path = EXAMPLE,
               stubs: Path = STUBS) -> str:
        return run(sys.executable, "-B", example / "calibrate.py", example / "box.json", CAPTURES,
                   "--server", self.server.address, "--ca", self.server.ca, *options,
                   status=status, PYTHONPATH=str(stubs))

    def connect(self, patience_s: float = 60) -> Client:
        token = self.server.token("demo-van").read_text().strip()
        channel = open_channel(self.server.address, token, self.server.ca.read_bytes())
        self.addCleanup(channel.close)
        return Client(channel, patience_s)

    def test_calibrates_from_typed_messages_once_for_a_request_id(self) -> None:
        options = ["--token-file", str(self.server.token("demo-van")), "--request-id", "first"]
        result = json.loads(self.script(*options))
        self.assertEqual((result["verdict"], result["version"]), ("VERDICT_PASS", 1))
        captures = result["provenance"]["spec"]["shots"][0]["captures"]
        self.assertEqual([capture["inputs"][0]["type"] for capture in captures],
                         ["INPUT_TYPE_POINT_CLOUD", "INPUT_TYPE_IMAGE"])

        truth = yaml.safe_load((CAPTURES / "truth.yaml").read_text())["sensors"]["camera"]
        off_m, off_deg = pose_error(result["sensors"]["camera"]["reference_from_sensor"], truth)
        print(f"off by {1000 * off_m:.1f} mm and {off_deg:.3f} degrees", file=sys.stderr)
        self.assertLess(off_m, 0.03)
        self.assertLess(off_deg, 0.5)

        self.assertEqual(json.loads(self.script(*options)), result)

    def test_each_releases_example_calibrates_with_that_releases_protos(self) -> None:
        truth = yaml.safe_load((CAPTURES / "truth.yaml").read_text())["sensors"]["camera"]
        for release in RELEASES:
            example, stubs = release / "examples/python", self.folder / release.name
            run(example / "generate.sh", stubs)
            result = json.loads(self.script("--token-file", self.server.token("demo-van"),
                                            example=example, stubs=stubs))
            self.assertEqual(result["verdict"], "VERDICT_PASS", release)
            off_m, off_deg = pose_error(result["sensors"]["camera"]["reference_from_sensor"], truth)
            self.assertLess(off_m, 0.03, release)
            self.assertLess(off_deg, 0.5, release)

    def test_watch_resumes_after_a_restart(self) -> None:
        client = self.connect()
        spec = json_format.Parse((EXAMPLE / "box.json").read_text(), spec_pb2.JobSpec())
        calibrate(client, spec, CAPTURES, "")
        # With its worker frozen, this server cannot finish the next job.
        assert self.server.process
        [worker] = children(self.server.process.pid)
        os.kill(worker, signal.SIGSTOP)

        job_id = client.submit(spec)
        events = []
        for event in client.watch(job_id):
            events.append(event)
            if len(events) == 2:
                self.assertEqual(event.state, job_pb2.JOB_STATE_RUNNING)
                self.server.stop()
                self.server.start(BORESIGHT_LISTEN=self.server.address)
        self.assertEqual([event.sequence for event in events], list(range(1, len(events) + 1)))
        self.assertEqual(events[2].state, job_pb2.JOB_STATE_QUEUED)
        self.assertEqual(events[-1].state, job_pb2.JOB_STATE_SUCCEEDED)
        self.assertEqual(client.get_job(job_id).verdict, calibration_pb2.VERDICT_PASS)

    def test_sends_more_than_fits_in_one_grpc_message(self) -> None:
        image = capture_pb2.Image(width=4096, height=2048, encoding="mono8", data=bytes(8 << 20))
        sent = self.connect().upload(image, "large")
        self.assertTrue(any((self.folder / "data/blobs").rglob(f"*{sent.sha256[2:]}")))

    def test_reports_a_refusal(self) -> None:
        self.assertIn("UNAUTHENTICATED", self.script(status=2))

    def test_gives_up_on_a_server_that_stays_away(self) -> None:
        client = self.connect(patience_s=0.1)
        self.server.stop()
        with self.assertRaises(grpc.RpcError) as caught:
            list(client.watch("any"))
        self.assertEqual(caught.exception.code(), grpc.StatusCode.UNAVAILABLE)
