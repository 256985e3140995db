import unittest
from pathlib import Path

from layers import fault


class Layers(unittest.TestCase):
    def test_allows_includes_that_run_downwards(self) -> None:
        for file, header in [
            ("core/assess/assess.cc", "core/geometry/pose.h"),
            ("core/targets/box/cuboid.cc", "core/targets/box/corner.h"),
            ("core/targets/kinds.cc", "core/targets/box/box_target.h"),
            ("server/convert/job.cc", "core/job.h"),
        ]:
            self.assertIsNone(fault(Path(file), Path(header)), file)

    def test_refuses_the_rest(self) -> None:
        for file, header in [
            ("core/solve/noise.cc", "core/targets/target.h"),
            ("core/targets/detector.cc", "core/scene/creases.h"),
            ("core/render/plan.cc", "core/targets/box/cuboid.h"),
            ("core/targets/board/shape.cc", "core/targets/box/cuboid.h"),
            ("core/loose.cc", "core/job.h"),
            ("core/pipeline.cc", "boresight/v1/spec.pb.h"),
            ("core/pipeline.cc", "server/store/store.h"),
            ("client/client.cc", "core/job.h"),
        ]:
            self.assertIsNotNone(fault(Path(file), Path(header)), file)
