"""Draws a checkerboard through a known lens, with OpenCV's models and none of Boresight's code."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Array = NDArray[np.float64]

CORNERS = 10  # Along each side, since mrgingham reads only square grids.
SQUARE_M = 0.05
WIDTH, HEIGHT = 1280, 960
VIEWS = 20


@dataclass
class Lens:
    model: str  # pinhole or fisheye.
    matrix: Array
    distortion: Array

    def project(self, points: Array) -> Array:
        module = cv2.fisheye if self.model == "fisheye" else cv2
        pixels, _ = module.projectPoints(np.ascontiguousarray(points)[:, None], np.zeros(3),
                                         np.zeros(3), self.matrix, self.distortion)
        return np.asarray(pixels[:, 0])

    def unproject(self, pixels: Array) -> Array:
        given = (pixels[:, None], self.matrix, self.distortion)
        if self.model == "fisheye":
            flat = cv2.fisheye.undistortPoints(*given)
        else:
            flat = cv2.undistortPointsIter(*given, None, None, (cv2.TERM_CRITERIA_COUNT, 40, 0))
        return np.column_stack([flat[:, 0], np.ones(len(pixels))])

    def rays(self, step_px: int = 1) -> Array:
        """Of the image's pixels, row by row."""
        v, u = np.mgrid[step_px // 2:HEIGHT:step_px, step_px // 2:WIDTH:step_px]
        return self.unproject(np.column_stack([u.ravel(), v.ravel()]).astype(float))


def make_lens(model: str, focal_px: float, distortion: list[float]) -> Lens:
    matrix = np.array([[focal_px, 0, 647.3], [0, focal_px, 473.8], [0, 0, 1]])
    return Lens(model, matrix, np.array(distortion))


SCENES = {
    "Pinhole, 5 coefficients": make_lens("pinhole", 1050, [-0.24, 0.09, 6e-4, -4e-4, -0.015]),
    "Pinhole, 8 coefficients": make_lens("pinhole", 760, [0.6, 0.03, 3e-4, 2e-4, 0, 0.93, 0.15, 0]),
    "Fisheye": make_lens("fisheye", 640, [-0.03, 0.006, -0.001, 0]),
}


def place_board(lens: Lens, rng: np.random.Generator) -> tuple[Array, Array]:
    """The axes and the centre of a tilted board that is all in view."""
    half_m = (CORNERS + 2) * SQUARE_M / 2
    outline = half_m * np.array([[x, y, 0] for x in (-1, 0, 1) for y in (-1, 0, 1)])
    while True:
        ray = lens.unproject(rng.uniform([0, 0], [WIDTH, HEIGHT], (1, 2)))[0]
        ray /= np.linalg.norm(ray)
        facing = Rotation.from_rotvec(np.cross([0, 0, 1], ray))
        tilt = Rotation.from_rotvec(rng.uniform(-1, 1, 3) * [0.55, 0.55, 0.3])
        axes = (facing * tilt).as_matrix()
        centre = ray * 2 * half_m * lens.matrix[0, 0] / rng.uniform(300, 520)
        pixels = lens.project(outline @ axes.T + centre)
        if (pixels > 0).all() and (pixels < [WIDTH, HEIGHT]).all():
            return axes, centre


def draw(rays: Array, axes: Array, centre: Array, rng: np.random.Generator) -> Array:
    """Each pixel's share of white comes from its distance to the nearest lines, so none aliases."""
    along, eye = (rays @ axes).astype(np.float32), (-centre @ axes).astype(np.float32)
    with np.errstate(all="ignore"):
        place = (eye[:2] - along[:, :2] * eye[2] / along[:, 2:]) / np.float32(SQUARE_M)
        x, y = (place[:, k].reshape(HEIGHT, WIDTH) + np.float32((CORNERS + 1) / 2) for k in (0, 1))
        waves, inside, paper = [], [], []
        for cells in (x, y):
            per_px = np.hypot(*np.gradient(cells))
            waves.append(np.tanh(np.sin(np.pi * cells) / (np.pi * 0.7 * per_px)))
            to_edge = np.minimum(cells, CORNERS + 1 - cells)
            inside.append((1 + np.tanh(to_edge / (0.7 * per_px))) / 2)
            paper.append((to_edge > -1) & (along[:, 2].reshape(HEIGHT, WIDTH) > 0))
        black = inside[0] * inside[1] * (1 + waves[0] * waves[1]) / 2
    grey = np.where(paper[0] & paper[1], 220 - 190 * black, 120)
    return np.asarray(cv2.GaussianBlur(grey, (0, 0), 0.8) + rng.normal(0, 3, grey.shape))


def write_views(lens: Lens, folder: Path, rng: np.random.Generator) -> tuple[list[Path], Array]:
    """Returns the images, and the rays to their corners."""
    rays = lens.rays()
    steps = (np.arange(CORNERS) - (CORNERS - 1) / 2) * SQUARE_M
    corners = np.array([[x, y, 0] for y in steps for x in steps])
    paths, seen = [], []
    for view in range(VIEWS):
        axes, centre = place_board(lens, rng)
        paths.append(folder / f"view{view:02}.jpg")
        cv2.imwrite(str(paths[-1]), draw(rays, axes, centre, rng), [cv2.IMWRITE_JPEG_QUALITY, 92])
        seen.append(corners @ axes.T + centre)
    return paths, np.concatenate(seen)
