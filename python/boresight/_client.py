"""The way in: a server, and the jobs that it runs."""

import os
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, Literal

from google.protobuf.message import Message

from . import _command
from ._blobs import upload
from ._captures import File, Hint
from ._connection import Connection
from ._encoder import Encoder
from ._errors import Error, checking, log
from ._fleet import Fleet
from ._job import Job, OnProgress, Progress
from ._result import Result
from ._settings import Pictures, Settings, draws_later, resolve_path, resolve_token
from ._spec import JobSpec, Shot
from ._targets import Target
from .v1 import job_pb2, spec_pb2
from .v1.job_service_pb2 import GetJobRequest, RerunJobRequest, ScreenJobRequest, SubmitJobRequest


class Client:
    """A Boresight server. Calls block, raise Error, and may come from any number of threads.

    `server` is HOST:PORT. An argument that is None is taken from BORESIGHT_SERVER, BORESIGHT_TOKEN,
    BORESIGHT_TOKEN_FILE, BORESIGHT_CA, BORESIGHT_CERT, BORESIGHT_KEY or BORESIGHT_DATA_DIR. With no
    server, a private one runs on `data_dir` until the client is closed.

    A server that has answered once is waited for, for 30 s, whenever it is away. `wait_s` replaces
    that time, and applies from the start.

    A job's `pictures` are drawn "now", with its result, or "later", when they are first used. None
    takes that from BORESIGHT_PICTURES, and is otherwise "now".
    """

    def __init__(self, server: str | None = None, *, token: str | None = None,
                 token_file: File | None = None, ca: File | None = None, cert: File | None = None,
                 key: File | None = None, tls: bool = False, allow_insecure: bool = False,
                 wait_s: float | None = None, data_dir: File | None = None) -> None:
        self._settings = Settings(
            server=os.environ.get("BORESIGHT_SERVER", "") if server is None else server,
            token=resolve_token(token, token_file), ca=resolve_path(ca, "BORESIGHT_CA"),
            cert=resolve_path(cert, "BORESIGHT_CERT"), key=resolve_path(key, "BORESIGHT_KEY"),
            tls=tls, allow_insecure=allow_insecure, wait_s=wait_s,
            data_dir=resolve_path(data_dir, "BORESIGHT_DATA_DIR"))
        if data_dir and self._settings.server:
            raise Error("INVALID_REQUEST", "`data_dir` is for a private server, but the server is "
                                           f'{self._settings.server}. Give server="" with it.')
        self._connection = Connection(self._settings)
        self.fleet = Fleet(self._connection)

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def calibrate(self, job: JobSpec | File, *, vehicle: str = "", station: str = "",
                  activate: bool = True, request_id: str = "", pictures: Pictures | None = None,
                  on_progress: OnProgress | None = None) -> Result:
        """Runs a job to its end. A PASS becomes the active version, unless `activate` is False."""
        queued = self.submit(job, vehicle=vehicle, station=station, activate=activate,
                             request_id=request_id, pictures=pictures, on_progress=on_progress)
        return self._finish(queued, on_progress)

    def check(self, job: JobSpec | File, *, vehicle: str = "", station: str = "",
              request_id: str = "", pictures: Pictures | None = None,
              on_progress: OnProgress | None = None) -> Result:
        """Says in the result's `check` whether the active version fits these captures."""
        queued = self.submit(job, "check", vehicle=vehicle, station=station, request_id=request_id,
                             pictures=pictures, on_progress=on_progress)
        return self._finish(queued, on_progress)

    def survey(self, job: JobSpec | File, *, station: str = "", activate: bool = True,
               request_id: str = "", pictures: Pictures | None = None,
               on_progress: OnProgress | None = None) -> Result:
        """Measures where a station's fixed targets stand, and stores that as its layout."""
        queued = self.submit(job, "survey", station=station, activate=activate,
                             request_id=request_id, pictures=pictures, on_progress=on_progress)
        return self._finish(queued, on_progress)

    def submit(self, job: JobSpec | File,
               kind: Literal["calibrate", "check", "survey"] = "calibrate", *, vehicle: str = "",
               station: str = "", activate: bool = True, request_id: str = "",
               pictures: Pictures | None = None, on_progress: OnProgress | None = None) -> Job:
        """Uploads what the server lacks and queues the job, without waiting for it.

        `job` is a JobSpec or a job file's path, and `vehicle` and `station` replace its own. The
        same `request_id` gives the same job, and never a second one.
        """
        if kind not in ("calibrate", "check", "survey"):
            raise Error("INVALID_REQUEST", f"{kind!r} is not one of calibrate, check, survey.")
        no_activate = not activate and kind != "check"
        later = draws_later(pictures)
        if not isinstance(job, JobSpec):
            return self._detach(kind, _command.path_of(job), *_command.flags(
                vehicle=vehicle, station=station, no_activate=no_activate, request_id=request_id,
                pictures=pictures))
        encoder = Encoder()
        spec = encoder.spec(job)
        encoder.fill(spec, "", vehicle=vehicle or None, station=station or None,
                     no_activate=no_activate, check_only=kind == "check", survey=kind == "survey",
                     pictures_later=later)
        self._screen(spec)
        return self._queue(SubmitJobRequest(spec=spec), encoder, request_id, on_progress)

    def add_shots(self, job_id: str, shots: Sequence[Shot] | File, *,
                  targets: Mapping[str, Target] | None = None, exclude: Sequence[int] = (),
                  request_id: str = "", pictures: Pictures | None = None,
                  on_progress: OnProgress | None = None) -> Result:
        """Solves a job again with more shots, or with those of a job file or a recording.

        `targets` are those that the job does not have yet. Shots to `exclude` count from 1.
        """
        encoder, request = Encoder(), RerunJobRequest(pictures_later=draws_later(pictures))
        encoder.fill(request, "", job_id=job_id, exclude=exclude)
        spec = self.job(job_id).message.spec
        if isinstance(shots, (str, os.PathLike)):
            if targets:
                raise Error("INVALID_REQUEST", "With a file of shots, put new targets in the file.")
            job = self._detach("add", job_id, *_command.flags(
                **{"from": _command.path_of(shots)}, exclude=",".join(map(str, request.exclude)),
                request_id=request_id, pictures=pictures))
        else:
            request.more_shots.extend(encoder.shots(shots, first=len(spec.shots) + 1))
            request.more_targets.extend(encoder.targets(targets or {}))
            spec.shots.extend(request.more_shots)
            self._screen(spec)
            job = self._queue(request, encoder, request_id, on_progress)
        return self._finish(job, on_progress)

    def rerun(self, job_id: str, *,
              hints: Mapping[tuple[int, str], Mapping[str, Hint]] | None = None,
              exclude: Sequence[int] = (), request_id: str = "", pictures: Pictures | None = None,
              on_progress: OnProgress | None = None) -> Result:
        """Solves a job again from its stored captures, with any new hints by (shot, sensor)."""
        encoder, request = Encoder(), RerunJobRequest(pictures_later=draws_later(pictures))
        encoder.fill(request, "", job_id=job_id, exclude=exclude)
        with checking("hints"):
            for (shot, sensor), by_target in (hints or {}).items():
                for hint in encoder.hints(by_target, f"shot {shot}, {sensor}"):
                    request.hints.add(shot=shot, sensor=sensor, hint=hint)
        return self._finish(self._queue(request, encoder, request_id, on_progress), on_progress)

    def job(self, job_id: str) -> Job:
        """A job as it is now, whoever submitted it."""
        return Job(self._connection, self.call(GetJobRequest(job_id=job_id)).job)

    def call(self, request: Message) -> Any:
        """Makes any call of the API that does not stream, given its request from boresight.v1."""
        return self._connection.call(request)

    def _screen(self, spec: spec_pb2.JobSpec) -> None:
        try:
            self.call(ScreenJobRequest(vehicle=spec.vehicle, station=spec.station,
                                       shots=len(spec.shots), sensors=len(spec.sensors),
                                       survey=spec.survey))
        except Error as error:
            # A server of an earlier release refuses the job when it is submitted.
            if error.reason != "UNIMPLEMENTED":
                raise

    def _queue(self, request: SubmitJobRequest | RerunJobRequest, encoder: Encoder, request_id: str,
               on_progress: OnProgress | None) -> Job:
        def on_blob(fraction: float, name: str) -> None:
            if on_progress:
                on_progress(Progress("", "UPLOADING", fraction, f"Uploading {name}"))

        # With an id, a call that is repeated after a lost answer cannot queue the job twice.
        encoder.fill(request, "", request_id=request_id or str(uuid.uuid4()))
        upload(self._connection, encoder.blobs, on_blob)
        return Job(self._connection, self.call(request).job)

    def _detach(self, *arguments: str) -> Job:
        job, _ = _command.run(self._settings, job_pb2.Job(), [*arguments, "--detach"])
        return Job(self._connection, job)

    def _finish(self, job: Job, on_progress: OnProgress | None) -> Result:
        try:
            return job.wait(on_progress)
        except Error as error:
            if error.reason != "UNAVAILABLE":
                raise
            raise Error(error.reason, f"{error.message} Client.job({job.id!r}).wait() takes the "
                                      "job up again.") from None
        except BaseException:  # Ctrl-C, or whatever the callback raises.
            if self._settings.server:
                log.warning("Job %s goes on. Client.job(%r) can wait for it or cancel it.",
                            job.id, job.id)
            else:
                # Left in the queue, it could become the active version when nobody expects it.
                with suppress(Error):
                    job.cancel()
            raise
