#!/usr/bin/python3
"""Calibrates a vehicle from typed messages, and prints the result as JSON.

The spec is a JobSpec in JSON whose inputs have only a name: a binary PCD file or a picture. Each
stands in for a driver's buffer, and is sent as a PointCloud or an Image.
"""

import argparse
import sys
from pathlib import Path

import grpc
import PIL.Image
from boresight.v1 import calibration_pb2, capture_pb2, job_pb2, spec_pb2
from google.protobuf import json_format

from boresight_client import Capture, Client, open_channel

PCD_TYPES = {"F": "FLOAT", "I": "INT", "U": "UINT"}


def read_cloud(path: Path) -> capture_pb2.PointCloud:
    text, found, data = path.read_bytes().partition(b"DATA binary\n")
    if not found:
        raise ValueError(f"{path} is not a binary PCD file")
    header = {key: words for key, *words in map(str.split, text.decode().splitlines())}
    cloud = capture_pb2.PointCloud(width=int(header["POINTS"][0]))
    for name, kind, size, count in zip(*(header[k] for k in ("FIELDS", "TYPE", "SIZE", "COUNT"))):
        datatype = capture_pb2.ScalarType.Value(f"SCALAR_TYPE_{PCD_TYPES[kind]}{8 * int(size)}")
        cloud.fields.add(name=name, offset=cloud.point_step, datatype=datatype)
        cloud.point_step += int(size) * int(count)
    cloud.data = data[:cloud.width * cloud.point_step]
    return cloud


def read_image(path: Path) -> capture_pb2.Image:
    picture = PIL.Image.open(path).convert("RGB")
    return capture_pb2.Image(
        width=picture.width, height=picture.height, encoding="rgb8", data=picture.tobytes()
    )


def read_capture(path: Path) -> Capture:
    if path.suffix == ".pcd":
        return read_cloud(path)
    return read_image(path)


def calibrate(client: Client, spec: spec_pb2.JobSpec, folder: Path, request_id: str) -> job_pb2.Job:
    for shot in spec.shots:
        for capture in shot.captures:
            for item in capture.inputs:
                item.CopyFrom(client.upload(read_capture(folder / item.name), item.name))
    job_id = client.submit(spec, request_id)
    for event in client.watch(job_id):
        print(f"{event.fraction:4.0%} {event.message}", file=sys.stderr)
    return client.get_job(job_id)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spec", type=Path, help="a JobSpec in JSON")
    parser.add_argument("folder", type=Path, help="where its captures are")
    parser.add_argument("--server", default="127.0.0.1:50051", metavar="HOST:PORT")
    parser.add_argument("--ca", type=Path, help="use TLS, and trust this authority")
    parser.add_argument("--token-file", type=Path, help="holds a token")
    parser.add_argument("--request-id", default="", help="the same id gives the same job")
    args = parser.parse_args()

    try:
        spec = json_format.Parse(args.spec.read_text(), spec_pb2.JobSpec())
        token = args.token_file.read_text().strip() if args.token_file else ""
        with open_channel(args.server, token, args.ca and args.ca.read_bytes()) as channel:
            job = calibrate(Client(channel), spec, args.folder, args.request_id)
    except grpc.RpcError as error:
        print(f"{error.code().name}: {error.details()}", file=sys.stderr)
        return 2
    except (OSError, ValueError, json_format.ParseError) as error:
        print(error, file=sys.stderr)
        return 2
    if job.HasField("error"):
        print(job.error.message, file=sys.stderr)
    print(json_format.MessageToJson(job.result, preserving_proto_field_name=True))
    return 0 if job.verdict == calibration_pb2.VERDICT_PASS else 1


if __name__ == "__main__":
    sys.exit(main())
