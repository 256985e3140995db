"""Recordings that other libraries write: ROS's own rosbag, Foxglove's MCAP and CDR, and SQLite."""

import io
import json
import math
import random
import shutil
import sqlite3
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import genpy
import rosbag
from PIL import Image
from roslib.message import get_message_class

from support import run

Content = dict[str, Any]


def header(frame: str) -> Content:
    return {"frame_id": frame}


def png() -> list[int]:
    file = io.BytesIO()
    Image.new("L", (12, 7), 90).save(file, "PNG")
    return list(file.getvalue())


# Topic, type and content, by ROS 2's names. Each is sent three times.
MESSAGES: list[tuple[str, str, Content]] = [
    ("/points", "sensor_msgs/PointCloud2", {
        "header": header("lidar"), "height": 2, "width": 1, "is_bigendian": True,
        "fields": [{"name": name, "offset": offset, "datatype": datatype, "count": 1}
                   for name, offset, datatype in
                   [("ring", 0, 2), ("z", 1, 8), ("x", 9, 7), ("y", 13, 7)]],
        "point_step": 17, "row_step": 20,
        "data": list(struct.pack(">Bdff3xBdff3x", 4, 3, 1, 2, 5, 7, 3, 4))}),
    ("/scan", "sensor_msgs/LaserScan", {
        "header": header("bumper"), "angle_increment": math.pi / 2, "range_min": 0.5,
        "range_max": 10, "ranges": [2, 4, 0.1, 11], "intensities": [1, 1, 1, 1]}),
    ("/image", "sensor_msgs/Image", {
        "header": header("eye"), "height": 3, "width": 5, "encoding": "bgr8", "step": 16,
        "data": list(range(48))}),
    ("/image/compressed", "sensor_msgs/CompressedImage", {
        "header": header("eye"), "format": "png", "data": png()}),
    ("/camera_info", "sensor_msgs/CameraInfo", {
        "header": header("eye"), "height": 480, "width": 640, "distortion_model": "equidistant",
        "d": [0.1, 0.2, 0.3, 0.4], "k": [500, 0, 320, 0, 510, 240, 0, 0, 1], "r": [0] * 9,
        "p": [0] * 12, "binning_x": 2,
        "roi": {"x_offset": 19, "y_offset": 40, "height": 300, "width": 400}}),
    ("/tf_static", "tf2_msgs/TFMessage", {"transforms": [{
        "header": header("base"), "child_frame_id": "eye",
        "transform": {"translation": {"x": 1, "y": 2, "z": 3},
                      "rotation": {"x": 0.6, "y": 0, "z": 0, "w": 0.8}}}]}),
]
TIMED = [(100 + second, *message) for second in range(3) for message in MESSAGES]


def to_ros1(kind: str, content: Content) -> Any:
    message = get_message_class(kind)()
    for name, value in content.items():
        slot = name if name in message.__slots__ else name.upper()
        part = message._slot_types[message.__slots__.index(slot)]
        if isinstance(value, dict):
            value = to_ros1(part, value)
        elif part == "uint8[]":
            value = bytes(value)
        elif "/" in part:
            value = [to_ros1(part.removesuffix("[]"), item) for item in value]
        setattr(message, slot, value)
    return message


class ForeignTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def inspect(self, name: str) -> Any:
        return json.loads(run("boresight", "inspect", self.folder / name, "--json",
                              BORESIGHT_DATA_DIR=str(self.folder / "data")))

    def check(self, name: str) -> None:
        found = self.inspect(name)
        self.assertEqual((found["recording"]["duration_s"], found["recording"]["cut_off"]),
                         (2, False))
        topics = {topic["name"]: topic for topic in found["recording"]["topics"]}
        self.assertEqual({key: (topic["type"].replace("/msg", ""), topic["messages"])
                          for key, topic in topics.items()},
                         {topic: (kind, 3) for topic, kind, _ in MESSAGES})
        cloud = topics["/points"]["first"]["cloud"]
        self.assertEqual((topics["/points"]["frame_id"], cloud["centroid_m"], cloud["rings"]),
                         ("lidar", {"x": 2, "y": 3, "z": 5}, 2))
        scan = topics["/scan"]["first"]["cloud"]
        self.assertEqual((scan["points"], [round(scan["centroid_m"][axis], 5) for axis in "xy"]),
                         (2, [1, 2]))
        self.assertEqual(topics["/image"]["first"]["image"],
                         {"width": 5, "height": 3, "boards": []})
        self.assertEqual(topics["/image/compressed"]["first"]["image"],
                         {"width": 12, "height": 7, "boards": []})
        self.assertEqual(topics["/camera_info"]["first"]["cameras"], [{
            "model": "equidistant", "width": 200, "height": 300, "fx": 250, "fy": 510,
            "cx": 150.25, "cy": 200, "distortion": [0.1, 0.2, 0.3, 0.4], "cropped": True}])
        self.assertEqual(found["frames"], [{"name": "eye", "parent": "base", "parent_from_frame": {
            "translation_m": {"x": 1, "y": 2, "z": 3},
            "rotation": {"x": 0.6, "y": 0, "z": 0, "w": 0.8}}}])

    def test_ros1_bags(self) -> None:
        for compression in ("none", "lz4", "bz2"):
            with self.subTest(compression):
                with rosbag.Bag(self.folder / "a.bag", "w", compression, 2000) as bag:
                    for time_s, topic, kind, content in TIMED:
                        bag.write(topic, to_ros1(kind, content), genpy.Time(time_s))
                self.check("a.bag")

    def test_ros1_bags_whose_chunk_was_never_closed(self) -> None:
        noise = random.Random(1)
        # Enough for the compressor to have written one of its blocks, and to hold back another.
        for compression, count, least in (("none", 10, 9), ("lz4", 50, 40), ("bz2", 20, 8)):
            with self.subTest(compression):
                with rosbag.Bag(self.folder / "a.bag", "w", compression, 1 << 30) as bag:
                    for time_s in range(count):
                        content = {"data": noise.randbytes(50_000).hex()}
                        bag.write("/text", to_ros1("std_msgs/String", content), genpy.Time(time_s))
                    shutil.copy(self.folder / "a.bag", self.folder / "a.bag.active")
                found = self.inspect("a.bag.active")["recording"]
                self.assertTrue(found["cut_off"])
                self.assertIn(found["topics"][0]["messages"], range(least, count + 1))

    def test_ros2_bags(self) -> None:
        listed = [dict(zip(("time_s", "topic", "type", "content"), entry)) for entry in TIMED]
        serialized = subprocess.check_output(["node", Path(__file__).with_name("write_ros2.js")],
                                             input=json.dumps(listed), cwd=self.folder, text=True)
        database = sqlite3.connect(self.folder / "a.db3")
        database.executescript("""
            CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT,
                                serialization_format TEXT, offered_qos_profiles TEXT);
            CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER,
                                  data BLOB)""")
        for topic, kind, _ in MESSAGES:
            database.execute("INSERT INTO topics VALUES (NULL, ?, ?, 'cdr', '')",
                             (topic, kind.replace("/", "/msg/")))
        for (time_s, topic, _, _), line in zip(TIMED, serialized.split(), strict=True):
            database.execute(
                "INSERT INTO messages SELECT NULL, id, ?, ? FROM topics WHERE name = ?",
                (time_s * 10**9, bytes.fromhex(line), topic))
        database.commit()
        database.close()
        for name in ("a.db3", "unchunked.mcap", "plain.mcap", "lz4.mcap", "zstd.mcap"):
            with self.subTest(name):
                self.check(name)
