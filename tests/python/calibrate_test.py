"""Whole jobs, against the simulation's truth."""

import dataclasses
import functools
import os
import shutil
import signal
from typing import Any
from unittest import mock

import boresight as bs
import numpy as np

from scenes import BOX, FIELD, ClientTest, pairs_job, scene, urdf_pose
from support import children

TIGHT = bs.Tolerance(translation_m=1e-4)


def box_job(*shots: bs.Shot, tolerance: bs.Tolerance | None = None) -> bs.JobSpec:
    return bs.JobSpec("van", sensors=scene(BOX).sensors(), shots=shots, tolerance=tolerance,
                      targets={"box": bs.Box([0.75, 0.55, 0.4])})


def shot_of_files(number: int) -> bs.Shot:
    hints = {"box": bs.Hint(corners_px=scene(BOX).clicks(number))}
    return {"lidar": scene(BOX).folder / f"shot{number}-lidar-1.pcd",
            "camera": bs.Capture(str(scene(BOX).folder / f"shot{number}-camera.jpg"), hints)}


def shot_in_field(number: int) -> bs.Shot:
    points = scene(FIELD).cloud(f"shot{number}-scanner-1.pcd")
    angles, step = np.arctan2(points["y"], points["x"]), np.radians(0.25)
    rays = np.rint((angles - angles.min()) / step).astype(int)
    ranges = np.full(rays.max() + 1, np.inf)
    ranges[rays] = np.hypot(points["x"], points["y"])
    hint = bs.Hint(points_px=np.loadtxt(scene(FIELD).folder / f"shot{number}-camera.txt"))
    return {"scanner": bs.Scan(ranges, angle_min_rad=angles.min(), angle_increment_rad=step),
            "camera": bs.Capture(hints={"field": hint})}


class CalibrateTest(ClientTest):
    def test_pictures_later(self) -> None:
        now = self.client.calibrate(pairs_job("bus"))
        later = self.client.calibrate(pairs_job("van"), pictures="later")
        self.assertTrue(self.client.job(later.job_id).message.pictures_pending)
        self.assertTrue(now.artifacts)
        self.assertEqual([path.name for path in later.save_artifacts(self.folder / "pictures")],
                         [artifact.name for artifact in now.artifacts])
        self.assertEqual(self.client.fleet.calibration("van").artifacts, later.artifacts)

        file = scene("pairs").folder / "job.yaml"
        with mock.patch.dict(os.environ, BORESIGHT_PICTURES="later"):
            self.assertFalse(self.client.rerun(now.job_id).message.artifacts)
            self.assertFalse(self.client.calibrate(file).message.artifacts)
            self.assertTrue(self.client.check(file, pictures="now").message.artifacts)
        with mock.patch.dict(os.environ, BORESIGHT_PICTURES="soon"):
            with self.refused("INVALID_REQUEST", "is 'soon'"):
                self.client.check(pairs_job("van"))

    def test_from_arrays(self) -> None:
        box = scene(BOX)
        image = bs.Image(box.bgr("shot1-camera.jpg"), "bgr")
        steps: list[bs.Progress] = []
        result = self.client.calibrate(box_job({
            "lidar": bs.Cloud(box.cloud("shot1-lidar-1.pcd")),
            "camera": bs.Capture(image, {"box": bs.Hint(corners_px=box.clicks(1))}),
        }), on_progress=steps.append)

        self.assertEqual((result.verdict, result.version, result.passed), ("PASS", 1, True))
        self.assertTrue(result and result.standing)
        self.assert_near(result.a_from_b("lidar", "camera"), box.truth("camera"))
        self.assert_near(result.a_from_b("camera", "lidar"), np.linalg.inv(box.truth("camera")))
        lens = result.lens("camera")
        self.assertEqual(repr(lens), repr(box.lens()))
        np.testing.assert_allclose(lens.K @ result.a_from_b("camera", "lidar")[:3],
                                   np.reshape(result.message.sensors["camera"].projection_matrix,
                                              (3, 4)), atol=1e-6)
        # The error, as the convention has it, is of the size that the covariance gives.
        found, truth = result.a_from_b("lidar", "camera"), box.truth("camera")
        skew = truth[:3, :3] @ found[:3, :3].T
        error = np.r_[truth[:3, 3] - found[:3, 3], (skew - skew.T)[[2, 0, 1], [1, 2, 0]] / 2]
        self.assertTrue(0.1 < error @ np.linalg.solve(result.covariance("camera"), error) < 22.5)
        self.assertLess(np.linalg.norm(error[:3]), result.uncertainty("camera").translation_95_m)
        self.assertFalse(result.covariance("lidar").any())

        self.assertEqual([step.state for step in steps[:3]], ["UPLOADING", "UPLOADING", "QUEUED"])
        self.assertEqual((steps[-1].state, steps[-1].fraction), ("SUCCEEDED", 1))
        saved = result.save_artifacts(self.folder / "new/pictures")
        self.assertGreater(len(saved), 2)
        self.assertEqual([(path.name, path.stat().st_size) for path in saved],
                         [(artifact.name, artifact.size_bytes) for artifact in result.artifacts])
        with self.refused("NOT_FOUND", "It has 'camera', 'lidar'"):
            result.a_from_b("camera", "roof")
        with self.refused("NOT_FOUND", "no body frame"):
            result.a_from_b(bs.BODY, "camera")

    def test_from_files_through_advice_and_an_added_shot(self) -> None:
        tolerance = bs.Tolerance(translation_m=0.014)
        first = self.client.calibrate(box_job(shot_of_files(1), tolerance=tolerance))
        self.assertEqual((first.verdict, first.advice[0].target), ("REVIEW", "box"))
        place = first.advice[0].reference_from_target
        assert place is not None
        self.assertTrue(1 < np.linalg.norm(place[:3, 3]) < 10)
        self.assertIsNone(first.advice[0].last_from_next_stop)
        second = self.client.add_shots(first.job_id, [shot_of_files(2)])
        self.assertEqual((second.verdict, second.version), ("PASS", 2), second)
        self.assert_near(second.a_from_b("lidar", "camera"), scene(BOX).truth("camera"))

    def test_from_a_job_file_with_a_body(self) -> None:
        visit = scene("visit --poses 16")
        result = self.client.calibrate(visit.file, vehicle="-cart \"é\" <1>/..%=$(id)")
        self.assertEqual(result.vehicle, "-cart \"é\" <1>/..%=$(id)")
        for found, a, b in ((result.a_from_b(bs.BODY, "camera3"), "body", "camera3"),
                            (result.a_from_b("camera2", bs.BODY), "camera2", "body"),
                            (result.a_from_b("camera2", "camera4"), "camera2", "camera4")):
            self.assert_near(found, np.linalg.inv(visit.truth(a)) @ visit.truth(b))

    def test_surveys_a_station(self) -> None:
        survey = scene("survey --shots 8 --wall-boards 4 --floor-boards 0 --poses 4")
        result = self.client.survey(survey.file, station="bay 1", activate=False)
        self.assert_near(result.station_from_target("wall1"),
                         urdf_pose(**survey.stated["targets"]["wall1"]["pose"]))
        self.client.fleet.approve_layout("bay 1", 1, reason="looks right")
        self.assertEqual(self.client.fleet.station("bay 1").status.active_layout, 1)

    def test_from_a_scan_and_tables_and_then_a_file_of_more_shots(self) -> None:
        field = scene(FIELD)
        nominal = urdf_pose(**field.stated["sensors"]["camera"]["nominal"])
        result = self.client.calibrate(bs.JobSpec(
            "simulated",
            sensors={"scanner": bs.Scanner(), "camera": bs.Camera(field.lens(), nominal=nominal)},
            targets={"field": bs.ControlField(np.loadtxt(field.folder / "survey.txt"))},
            shots=[shot_in_field(number) for number in (1, 2, 3)]))
        self.assert_near(result.a_from_b("scanner", "camera"), field.truth("camera"))

        more = field.folder / "more.yaml"
        more.write_text("shots:" + field.file.read_text().partition("shots:")[2])
        added = self.client.add_shots(result.job_id, more, exclude=[1, 2, 3])
        self.assertEqual({detection.shot for detection in added.message.detections}, {4, 5, 6})

        table = np.loadtxt(field.folder / "shot1-camera.txt")
        np.random.default_rng(1).shuffle(table[:, 0])
        wrong = bs.Hint(points_px=table)
        failed = self.client.rerun(result.job_id, hints={(1, "camera"): {"field": wrong}},
                                   exclude=[2, 3])
        self.assertEqual((failed.verdict, failed.version, failed.passed), ("FAIL", None, False))
        self.assertFalse(failed)
        self.assertIn(failed.findings[0].message, str(failed))
        with self.refused("NOT_TRUSTED", "FAIL"):
            failed.a_from_b("scanner", "camera")

    def test_a_review_gives_its_numbers_only_to_whoever_insists(self) -> None:
        result = self.client.calibrate(pairs_job("van", tolerance=TIGHT))
        self.assertEqual((result.verdict, result.passed, bool(result)), ("REVIEW", False, False))
        self.assert_near(result.anyway().a_from_b("lidar", "camera"),
                         scene("pairs").truth("camera"))
        self.assertFalse(result.anyway())
        [cause] = [finding.message for finding in result.findings if finding.blocking]
        guarded: list[Any] = [functools.partial(result.a_from_b, "lidar"), result.lens,
                              result.range_offset_m, result.station_from_target]
        for ask in guarded:
            with self.refused("NOT_TRUSTED", cause):
                ask("camera")

    def test_a_check_that_is_not_right_is_not_trusted_though_the_version_is_good(self) -> None:
        self.client.calibrate(pairs_job("van"))
        undecided = self.client.check(pairs_job("van", 0.001, tolerance=TIGHT))
        self.assertEqual((undecided.check, undecided.trusted), ("UNDECIDED", False))
        self.assertTrue(undecided.standing)

    def test_a_request_id_gives_one_job(self) -> None:
        jobs: dict[str, Any] = {"arrays": pairs_job("van"), "file": scene("pairs").file}
        for name, job in jobs.items():
            ids = {self.client.submit(job, request_id=name).id for _ in range(2)}
            self.assertEqual(len(ids), 1)
            with self.refused("REQUEST_ID_REUSED"):
                self.client.submit(job, vehicle="another", request_id=name)
        self.assertEqual(len(list(self.client.fleet.jobs())), 2)

    def test_ctrl_c_cancels_a_private_servers_job(self) -> None:
        def interrupt(step: bs.Progress) -> None:
            if step.job_id:
                signal.raise_signal(signal.SIGINT)

        with self.assertRaises(KeyboardInterrupt):
            self.client.calibrate(box_job(shot_of_files(1)), on_progress=interrupt)
        [job] = self.client.fleet.jobs(state="cancelled")
        with self.refused("INTERRUPTED", "was cancelled"):
            job.wait()

    def test_closing_ends_the_private_server(self) -> None:
        before = children(os.getpid())
        result = self.client.calibrate(pairs_job("van"))
        [server] = set(children(os.getpid())) - set(before)
        self.assertNotEqual(os.getpgid(server), os.getpgrp(), "a terminal's Ctrl-C would end it")
        self.client.close()
        self.assertEqual(children(os.getpid()), before)
        self.assert_near(result.a_from_b("lidar", "camera"), scene("pairs").truth("camera"))
        with self.refused("INVALID_REQUEST", "closed"):
            result.download("any")

    def test_errors_have_their_reasons(self) -> None:
        (self.folder / "job.yaml").write_text("vehicle: van\nsensor: {}\n")
        with self.refused("INVALID_INPUT", "job.yaml:2"):
            self.client.calibrate(self.folder / "job.yaml")
        with self.refused("INVALID_INPUT", "does not exist"):
            self.client.calibrate("--help")
        with self.refused("NOT_FOUND", "nowhere"):
            self.client.calibrate(scene(FIELD).file, station="nowhere")
        with self.refused("INVALID_INPUT", "roof"):
            self.client.calibrate(dataclasses.replace(pairs_job("van"), reference="roof"))
        damaged = shutil.copy(scene("pairs").file, self.folder / "damaged.pcd")
        with self.refused("INVALID_INPUT", "damaged.pcd"):
            self.client.calibrate(box_job({**shot_of_files(1), "lidar": damaged}))
        with mock.patch.dict(os.environ, PATH=str(self.folder)):
            with self.refused("UNAVAILABLE", "`boresight` command, which is not on PATH"):
                self.client.calibrate(scene("pairs").file)
            with self.refused("UNAVAILABLE", "Put boresight-server on PATH"):
                bs.Client(data_dir=self.folder)
        with self.refused("UNAVAILABLE", "private server stopped"):
            self.connect(data_dir=damaged).job("any")

    def test_names_a_file_that_goes_before_it_is_uploaded(self) -> None:
        file = shutil.copy(scene("pairs").file, self.folder / "gone.pcd")
        with self.refused("INVALID_INPUT", "gone.pcd: [Errno 2]"):
            self.client.submit(box_job({**shot_of_files(1), "lidar": file}),
                               on_progress=lambda _: file.unlink())
