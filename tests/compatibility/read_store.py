"""Prints as JSON everything that a server will tell an operator about its store.

It is run with a release's generated stubs on PYTHONPATH, so fields that later releases add do not
show, and two servers that keep the promise print the same.

Usage: read_store.py HOST:PORT CA_FILE OPERATOR_TOKEN_FILE VEHICLE_TOKEN_FILE
"""

import hashlib
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import grpc
from boresight.v1 import (
    access_service_pb2,
    calibration_service_pb2,
    capture_service_pb2,
    fleet_service_pb2,
    job_service_pb2,
)
from boresight.v1.access_service_pb2_grpc import AccessServiceStub
from boresight.v1.calibration_service_pb2_grpc import CalibrationServiceStub
from boresight.v1.capture_service_pb2_grpc import CaptureServiceStub
from boresight.v1.fleet_service_pb2_grpc import FleetServiceStub
from boresight.v1.job_service_pb2_grpc import JobServiceStub
from google.protobuf import json_format

from boresight_client import open_channel


def plain(message: Any) -> Any:
    return json_format.MessageToDict(message, preserving_proto_field_name=True)


def listed(method: Any, request: Any, field: str) -> list[Any]:
    """Every item, from pages so small that paging is tried too."""
    request.page_size = 2
    items = []
    while True:
        page = method(request)
        items += [plain(item) for item in getattr(page, field)]
        if not page.next_page_token:
            return items
        request.page_token = page.next_page_token


def hashes_in(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        if "sha256" in value:
            yield value["sha256"]
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from hashes_in(item)


def read_job(channel: grpc.Channel, summary: Any) -> dict[str, Any]:
    jobs, job_id = JobServiceStub(channel), summary["job_id"]
    job = jobs.GetJob(job_service_pb2.GetJobRequest(job_id=job_id)).job
    events = jobs.WatchJob(job_service_pb2.WatchJobRequest(job_id=job_id))
    downloads = {}
    for artifact in job.result.artifacts:
        request = job_service_pb2.DownloadArtifactRequest(job_id=job_id, name=artifact.name)
        data = b"".join(chunk.data for chunk in jobs.DownloadArtifact(request))
        downloads[artifact.name] = hashlib.sha256(data).hexdigest()
    return {"summary": summary, "job": plain(job), "downloads": downloads,
            "events": [plain(response.event) for response in events]}


def read_vehicle(channel: grpc.Channel, summary: Any) -> dict[str, Any]:
    api, name = calibration_service_pb2, summary["name"]
    versions = CalibrationServiceStub(channel)
    found = {
        "summary": summary,
        "listed_versions": listed(versions.ListCalibrations,
                                  api.ListCalibrationsRequest(vehicle=name), "calibrations"),
        "activations": listed(versions.ListActivations,
                              api.ListActivationsRequest(vehicle=name), "activations"),
        "versions": [
            plain(versions.GetCalibration(api.GetCalibrationRequest(vehicle=name, version=number)))
            for number in range(1, summary.get("latest_version", 0) + 1)
        ],
    }
    if summary.get("active_version"):
        active = versions.GetActiveCalibration(api.GetActiveCalibrationRequest(vehicle=name))
        found["active"] = plain(active)
    if summary.get("registered"):
        rig = FleetServiceStub(channel).GetRig(fleet_service_pb2.GetRigRequest(vehicle=name))
        found["rig"] = plain(rig)
    return found


def present_blobs(channel: grpc.Channel, hashes: set[str]) -> list[str]:
    """To a vehicle, only the blobs that it uploaded itself are present."""
    request = capture_service_pb2.FindMissingBlobsRequest(sha256=hashes)
    return sorted(hashes - set(CaptureServiceStub(channel).FindMissingBlobs(request).sha256))


def read_store(channel: grpc.Channel, as_vehicle: grpc.Channel) -> dict[str, Any]:
    fleet = FleetServiceStub(channel)
    jobs = listed(JobServiceStub(channel).ListJobs, job_service_pb2.ListJobsRequest(), "jobs")
    vehicles = listed(fleet.ListVehicles, fleet_service_pb2.ListVehiclesRequest(), "vehicles")
    stations = listed(fleet.ListStations, fleet_service_pb2.ListStationsRequest(), "stations")
    found = {
        "jobs": [read_job(channel, job) for job in jobs],
        "vehicles": [read_vehicle(channel, vehicle) for vehicle in vehicles],
        "stations": [
            plain(fleet.GetStation(fleet_service_pb2.GetStationRequest(name=station["name"])))
            for station in stations
        ],
        "tokens": listed(AccessServiceStub(channel).ListTokens,
                         access_service_pb2.ListTokensRequest(), "tokens"),
    }
    named = set(hashes_in(found))
    return found | {"blobs": present_blobs(channel, named),
                    "uploads": present_blobs(as_vehicle, named)}


def main(address: str, ca_file: str, *token_files: str) -> None:
    operator, vehicle = (
        open_channel(address, Path(file).read_text().strip(), Path(ca_file).read_bytes())
        for file in token_files
    )
    with operator, vehicle:
        print(json.dumps(read_store(operator, vehicle), indent=1, sort_keys=True))


if __name__ == "__main__":
    main(*sys.argv[1:])
