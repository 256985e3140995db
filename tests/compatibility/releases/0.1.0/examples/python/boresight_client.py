"""A small Boresight client. It needs only grpcio, protobuf and what generate.sh makes."""

import hashlib
import random
import time
import uuid
from collections.abc import Callable, Iterator
from typing import Any

import grpc
from boresight.v1 import capture_pb2, capture_service_pb2, job_pb2, job_service_pb2, spec_pb2
from boresight.v1.capture_service_pb2_grpc import CaptureServiceStub
from boresight.v1.job_service_pb2_grpc import JobServiceStub

Capture = capture_pb2.PointCloud | capture_pb2.LaserScan | capture_pb2.Image

CHUNK_BYTES = 64 << 10
INPUT_TYPES = {
    capture_pb2.PointCloud: capture_pb2.INPUT_TYPE_POINT_CLOUD,
    capture_pb2.LaserScan: capture_pb2.INPUT_TYPE_LASER_SCAN,
    capture_pb2.Image: capture_pb2.INPUT_TYPE_IMAGE,
}
# A stopping server cancels the calls that it cannot wait for.
SERVER_IS_AWAY = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)
CHANNEL_OPTIONS = [
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 2_000),
    # A queued job's watch is silent, so only pings show that its connection has died.
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.max_receive_message_length", 64 << 20),
]


def open_channel(address: str, token: str = "", ca_pem: bytes | None = None) -> grpc.Channel:
    """Uses TLS if given a token or an authority. With only a token, it trusts gRPC's own roots."""
    if not token and ca_pem is None:
        return grpc.insecure_channel(address, CHANNEL_OPTIONS)
    credentials = grpc.ssl_channel_credentials(ca_pem)
    if token:
        bearer = grpc.access_token_call_credentials(token)
        credentials = grpc.composite_channel_credentials(credentials, bearer)
    return grpc.secure_channel(address, credentials, CHANNEL_OPTIONS)


def pause() -> None:
    time.sleep(random.uniform(0.2, 1))  # So that a fleet does not come back all at once.


class Client:
    """Calls block, wait up to `patience_s` for a server that is away, and raise grpc.RpcError."""

    def __init__(self, channel: grpc.Channel, patience_s: float = 30) -> None:
        self._captures = CaptureServiceStub(channel)
        self._jobs = JobServiceStub(channel)
        self._patience_s = patience_s

    def upload(self, capture: Capture, name: str) -> capture_pb2.Input:
        """Sends the message unless the server has it, and returns what stands for it in a spec."""
        data = capture.SerializeToString()
        sha256 = hashlib.sha256(data).hexdigest()

        def chunks() -> Iterator[capture_service_pb2.UploadBlobRequest]:
            yield capture_service_pb2.UploadBlobRequest(sha256=sha256, size_bytes=len(data))
            for start in range(0, len(data), CHUNK_BYTES):
                yield capture_service_pb2.UploadBlobRequest(data=data[start:start + CHUNK_BYTES])

        request = capture_service_pb2.FindMissingBlobsRequest(sha256=[sha256])
        if self._repeat(lambda: self._captures.FindMissingBlobs(request)).sha256:
            self._repeat(lambda: self._captures.UploadBlob(chunks()))
        return capture_pb2.Input(sha256=sha256, type=INPUT_TYPES[type(capture)], name=name)

    def submit(self, spec: spec_pb2.JobSpec, request_id: str = "") -> str:
        """Returns the job's id. The request id keeps a repeated call from queuing it twice."""
        request = job_service_pb2.SubmitJobRequest(
            spec=spec, request_id=request_id or str(uuid.uuid4())
        )
        return str(self._repeat(lambda: self._jobs.SubmitJob(request)).job.job_id)

    def watch(self, job_id: str) -> Iterator[job_pb2.JobEvent]:
        """Yields each of the job's events once, across restarts of the server, until it ends."""
        request = job_service_pb2.WatchJobRequest(job_id=job_id)
        while True:
            try:
                for response in self._jobs.WatchJob(request):
                    request.after_sequence = response.event.sequence
                    yield response.event
                return
            except grpc.RpcError as error:
                if error.code() not in SERVER_IS_AWAY:
                    raise
            pause()
            self.get_job(job_id)  # Waits for the server, or gives up.

    def get_job(self, job_id: str) -> job_pb2.Job:
        request = job_service_pb2.GetJobRequest(job_id=job_id)
        job: job_pb2.Job = self._repeat(lambda: self._jobs.GetJob(request)).job
        return job

    def _repeat(self, call: Callable[[], Any]) -> Any:
        give_up = None
        while True:
            try:
                return call()
            except grpc.RpcError as error:
                give_up = give_up or time.monotonic() + self._patience_s
                if error.code() not in SERVER_IS_AWAY or time.monotonic() >= give_up:
                    raise
            pause()
