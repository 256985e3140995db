"""What a job found."""

import copy
import enum
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Final, Literal, NamedTuple, cast

import numpy as np

from ._captures import File
from ._connection import Connection
from ._errors import Error
from ._exports import save_files
from ._geometry import Array, inverse, matrix_of
from ._lens import Lens
from ._words import word_of
from .v1 import calibration_pb2, standing_pb2
from .v1.job_service_pb2 import DownloadArtifactRequest, DrawPicturesRequest

Verdict = Literal["PASS", "REVIEW", "FAIL", "IMPORTED", "UNSPECIFIED"]
CheckOutcome = Literal["RIGHT", "WRONG", "UNDECIDED"]

# The standings that say nothing against a version which passed.
_UNOPPOSED = ("GOOD", "APPROVED", "UNCHECKED", "WAITING", "INACTIVE", "ARCHIVED")


class _Frame(enum.Enum):
    BODY = "body"


BODY: Final = _Frame.BODY  # The vehicle's frame. It is not text, since a sensor may be "body".


class Standing:
    """What is known today about a version. It is true if a vehicle should drive on that version."""

    def __init__(self, message: standing_pb2.Standing) -> None:
        self.message = message
        self.version = message.version
        self.state = word_of(message, "state")  # Such as "GOOD", "WAITING" or "REFUTED".
        self.summary = message.summary
        self.good = self.state in ("GOOD", "APPROVED")

    def __bool__(self) -> bool:
        return self.good

    def __repr__(self) -> str:
        return f"<Standing {self.state}: {self.summary}>"


class Uncertainty(NamedTuple):
    """A pose's error against the reference is within these with 95% confidence."""

    translation_95_m: float
    rotation_95_deg: float


@dataclass(frozen=True, eq=False)
class Advice:
    """One more shot that would make a result more certain."""

    message: str
    target: str  # Empty if it is the vehicle that should move.
    reference_from_target: Array | None  # Where the target should stand.
    last_from_next_stop: Array | None  # Where the reference sensor should, if a place is advised.


def _advice_of(item: calibration_pb2.Advice) -> Advice:
    pose = matrix_of(item.reference_from_target)
    if item.target:
        return Advice(item.message, item.target, pose, None)
    return Advice(item.message, "", None, None if np.allclose(pose, np.eye(4)) else pose)


class Result:
    """A calibration, a check or a survey.

    Poses and lenses raise Error("NOT_TRUSTED") unless the result is `trusted`, which is also its
    truth value. A check's always do: it vouches for the stored version, and not for its own fit.
    `anyway()` gives them regardless.
    """

    def __init__(self, connection: Connection, message: calibration_pb2.Calibration,
                 standing: standing_pb2.Standing) -> None:
        self._connection = connection
        self._guarded = True
        self.message = message
        self.job_id = message.job_id
        self.vehicle = message.vehicle
        self.version = message.version or None  # A FAIL, a check and a survey have none.
        self.verdict = cast(Verdict, word_of(message, "verdict"))
        self.check = cast(CheckOutcome, word_of(message, "check")) if message.check else None
        # Of its own version or, for a check, of the one that it checked; as when it was fetched.
        self.standing = Standing(standing) if standing.version else None
        self.reference = message.reference
        self.sensors = sorted(message.sensors)
        self.findings = list(message.findings)
        self.advice = [_advice_of(item) for item in message.advice]

    @cached_property
    def artifacts(self) -> list[calibration_pb2.Artifact]:
        """The pictures and the fused clouds. If the job put them off, this has them drawn."""
        if not self.message.provenance.spec.pictures_later:
            return list(self.message.artifacts)
        return list(self._connection.call(DrawPicturesRequest(job_id=self.job_id)).artifacts)

    @property
    def passed(self) -> bool:
        """Whether the verdict is PASS. That never changes, whatever is learnt later."""
        return self.verdict == "PASS"

    @property
    def trusted(self) -> bool:
        """It passed and has not been refuted or dismissed, or its version's standing is good."""
        if self.standing is None:
            return self.passed
        if self.passed:
            return self.standing.state in _UNOPPOSED
        return self.version is not None and self.standing.good

    def __bool__(self) -> bool:
        return self.trusted

    def anyway(self) -> "Result":
        """The same result, but it gives whatever numbers it has, trusted or not."""
        result = copy.copy(self)
        result._guarded = False
        return result

    def a_from_b(self, a: str | _Frame, b: str | _Frame) -> Array:
        """The 4x4 matrix that maps points in b's frame to a's. Each is a sensor's name, or BODY."""
        return inverse(self._reference_from(a)) @ self._reference_from(b)

    def station_from_target(self, target: str) -> Array:
        """The 4x4 pose of a fixed target that a survey measured."""
        self._require_trust()
        for place in self.message.layout.places:
            if place.target == target:
                return matrix_of(place.station_from_target)
        raise Error("NOT_FOUND", f"The result is not a survey that placed {target!r}.")

    def lens(self, camera: str) -> Lens:
        """The one that the camera's pose goes with, which may not be the one that was stated."""
        self._require_trust()
        sensor = self._sensor(camera)
        if not sensor.HasField("intrinsics"):
            raise Error("NOT_FOUND", f"{camera!r} has no lens in this result.")
        return Lens.from_message(sensor.intrinsics)

    def range_offset_m(self, sensor: str) -> float:
        """How much too long a range sensor reads. Its pose is for ranges with this taken off."""
        self._require_trust()
        return self._sensor(sensor).range_offset_m

    def covariance(self, sensor: str) -> Array:
        """Of reference_from_sensor: 6x6 over (tx ty tz rx ry rz), in metres and radians.

        The errors are t_true - t and the rotation vector of R_true @ R.T, both in the reference's
        frame. The reference's own is zero.
        """
        return np.array(self._measured(sensor).covariance, dtype=np.float64).reshape(6, 6)

    def uncertainty(self, frame: str | _Frame) -> Uncertainty:
        """Of a sensor or of BODY: the figures that the verdict compares with the tolerance."""
        if frame is BODY:
            return Uncertainty(self._body().translation_95_m, self._body().rotation_95_deg)
        sensor = self._measured(frame)
        return Uncertainty(sensor.translation_95_m, sensor.rotation_95_deg)

    def download(self, artifact: str) -> bytes:
        """The bytes of one of `artifacts`, by its name."""
        return self._connection.download(DownloadArtifactRequest(job_id=self.job_id, name=artifact))

    def save_artifacts(self, folder: File) -> list[Path]:
        """Saves the pictures and the fused clouds, in place of any files of the same names."""
        return save_files(folder, ((it.name, self.download(it.name)) for it in self.artifacts))

    def __repr__(self) -> str:
        return f"<Result {self._headline()}>"

    def __str__(self) -> str:
        lines = [self._headline()]
        if self.standing is not None:
            lines.append(self.standing.summary)
        for name in self.sensors:
            if name != self.reference and not self._sensor(name).imported:
                off_m, off_deg = self.uncertainty(name)
                lines.append(f"  {name}: ± {1000 * off_m:.1f} mm and {off_deg:.2f} deg, at 95%")
        lines += [f"  {finding.reason}: {finding.message}" for finding in self.findings]
        lines += [f"  Next: {advice.message}" for advice in self.advice]
        return "\n".join(lines)

    def _headline(self) -> str:
        stored = (f", version {self.version}" if self.version else
                  f", check {self.check}" if self.check else "")
        return f"{self.verdict} {self.vehicle or self.message.provenance.spec.station}{stored}"

    def _require_trust(self) -> None:
        if not self._guarded or (self.trusted and not self.check):
            return
        if self.trusted:
            raise Error("NOT_TRUSTED", "A check confirms the stored version, and its own fit may "
                        f"be less certain. Use fleet.calibration({self.vehicle!r}), or anyway().")
        causes = [finding.message for finding in self.findings if finding.blocking]
        if self.standing is not None and not self.standing.good:
            causes.append(self.standing.summary)
        raise Error("NOT_TRUSTED", " ".join([
            f"This result is not to be relied on: {self._headline()}.", *causes,
            "Its anyway() gives whatever numbers it has."]))

    def _sensor(self, name: str) -> calibration_pb2.SensorCalibration:
        if name not in self.sensors:
            raise Error("NOT_FOUND", f"The result has no sensor {name!r}. It has "
                                     f"{', '.join(map(repr, self.sensors)) or 'none'}.")
        sensor: calibration_pb2.SensorCalibration = self.message.sensors[name]
        return sensor

    def _measured(self, name: str) -> calibration_pb2.SensorCalibration:
        if self._sensor(name).imported and name != self.reference:
            raise Error("NOT_FOUND", f"The pose of {name!r} was imported, so its uncertainty has "
                                     "not been measured.")
        return self._sensor(name)

    def _body(self) -> calibration_pb2.Body:
        if not self.message.HasField("body"):
            raise Error("NOT_FOUND", "The result has no body frame. That takes body boards, a "
                                     "stopping place or a straight run.")
        return self.message.body

    def _reference_from(self, frame: str | _Frame) -> Array:
        self._require_trust()
        return matrix_of(self._body().reference_from_body if frame is BODY
                         else self._sensor(frame).reference_from_sensor)
