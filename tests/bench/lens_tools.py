"""Runs each calibration tool on a set of images, from their files to a lens."""

import json
import os
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import cv2
import mrcal
import numpy as np

from lens_images import SQUARE_M, Array, Lens

BORESIGHT = Path(__file__).resolve().parents[2] / "build/bin/boresight"


@dataclass
class Images:
    paths: list[Path]
    corners: tuple[int, int]  # Columns and rows.
    model: str
    coefficients: int
    rough_focal_px: float  # Only mrcal needs it.


Outcome = tuple[Lens, int, float]  # With the boards found, and the processor seconds.


def processor_s() -> float:
    """Of this process and of those that it has waited for, on all cores together."""
    return sum(os.times()[:4])


def board_points(corners: tuple[int, int]) -> Array:
    return SQUARE_M * np.array([[x, y, 0.0] for y in range(corners[1]) for x in range(corners[0])])


def opencv_corners(path: Path, corners: tuple[int, int]) -> Array | None:
    """With the more accurate of OpenCV's two detectors."""
    grey = cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)
    found, pixels = cv2.findChessboardCornersSB(grey, corners, flags=cv2.CALIB_CB_ACCURACY)
    return np.asarray(pixels[:, 0], float) if found else None


def opencv_quick_corners(path: Path, corners: tuple[int, int]) -> Array | None:
    """As in OpenCV's tutorial, with a window that stays within a square."""
    grey = cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)
    found, pixels = cv2.findChessboardCorners(grey, corners)
    if not found:
        return None
    spacing_px = np.linalg.norm(np.diff(pixels[:, 0], axis=0), axis=1).min()
    half = int(np.clip(0.35 * spacing_px, 2, 11))
    stop = (cv2.TERM_CRITERIA_COUNT + cv2.TERM_CRITERIA_EPS, 30, 0.001)
    return np.asarray(cv2.cornerSubPix(grey, pixels, (half, half), (-1, -1), stop)[:, 0], float)


def with_opencv(images: Images, detect: Callable[[Path, tuple[int, int]], Array | None]) -> Outcome:
    start = processor_s()
    found = [detect(path, images.corners) for path in images.paths]
    views = [view.astype(np.float32)[:, None] for view in found if view is not None]
    boards = [board_points(images.corners).astype(np.float32)[:, None]] * len(views)
    size = cv2.imread(str(images.paths[0])).shape[1::-1]
    if images.model == "fisheye":
        flags = cv2.fisheye.CALIB_RECOMPUTE_EXTRINSIC | cv2.fisheye.CALIB_FIX_SKEW
        fit = cv2.fisheye.calibrate(boards, views, size, None, None, flags=flags)
    else:
        flags = cv2.CALIB_RATIONAL_MODEL if images.coefficients == 8 else 0
        fit = cv2.calibrateCamera(boards, views, size, None, None, flags=flags)
    lens = Lens(images.model, fit[1], fit[2].ravel()[:images.coefficients])
    return lens, len(views), processor_s() - start


def with_mrcal(images: Images) -> Outcome:
    """It has no fisheye polynomial, so a fisheye gets its eight coefficients."""
    columns, rows = images.corners
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for number, path in enumerate(images.paths):
            (folder / f"view{number:03}{path.suffix}").symlink_to(path)
        start = processor_s()
        if columns != rows:
            lines = ["# filename x y level"]
            for link in sorted(folder.iterdir()):
                view = opencv_quick_corners(link, images.corners)
                lines += ([f"{link.name} - - -"] if view is None else
                          [f"{link.name} {u} {v} 0" for u, v in view])
            (folder / "corners.vnl").write_text("\n".join(lines) + "\n")
        subprocess.run(["mrcal-calibrate-cameras", "--jobs", str(os.cpu_count()),
                        "--corners-cache", "corners.vnl",
                        "--lensmodel", f"LENSMODEL_OPENCV{5 if images.coefficients == 5 else 8}",
                        "--focal", str(images.rough_focal_px), "--object-spacing", str(SQUARE_M),
                        "--object-width-n", str(columns), "--object-height-n", str(rows), "view*"],
                       cwd=folder, check=True, capture_output=True)
        seconds = processor_s() - start
        model = mrcal.cameramodel(str(folder / "camera-0.cameramodel"))
    fx, fy, cx, cy, *distortion = model.intrinsics()[1]
    lens = Lens("pinhole", np.array([[fx, 0, cx], [0, fy, cy], [0, 0, 1]]), np.array(distortion))
    return lens, len(model.optimization_inputs()["observations_board"]), seconds


def with_boresight(images: Images) -> Outcome:
    """The whole command, with its private server and its pictures."""
    model = "rational_polynomial" if images.coefficients == 8 else images.model
    pattern = {"inner_corners": images.corners, "square_m": SQUARE_M}
    job = {"vehicle": "bench",
           "sensors": {"camera": {"kind": "camera", "intrinsics": {"model": model}}},
           "targets": {"board": {"kind": "board", "checkerboard": pattern}},
           "shots": [{"camera": str(path)} for path in images.paths]}
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "job.yaml").write_text(json.dumps(job))
        start = processor_s()
        done = subprocess.run([BORESIGHT, "calibrate", "job.yaml", "--json"], cwd=folder,
                              env=os.environ | {"BORESIGHT_DATA_DIR": f"{folder}/data"},
                              capture_output=True)
        seconds = processor_s() - start
    result = json.loads(done.stdout)
    k = result["sensors"]["camera"]["intrinsics"]
    matrix = np.array([[k["fx"], 0, k["cx"]], [0, k["fy"], k["cy"]], [0, 0, 1]])
    used = sum(not detection.get("rejected") for detection in result["detections"])
    return Lens(k["model"], matrix, np.array(k["distortion"], float)), used, seconds


TOOLS: dict[str, Callable[[Images], Outcome]] = {
    "Boresight": with_boresight,
    "OpenCV": lambda images: with_opencv(images, opencv_quick_corners),
    "OpenCV, SB": lambda images: with_opencv(images, opencv_corners),
    "mrcal": with_mrcal,
}
