"""The commands of docs/http.md, as they stand there."""

import json
import math
import re

import yaml
from http_support import HttpTest
from support import ROOT, run


class ManualTest(HttpTest):
    def test_its_commands_do_what_it_says(self) -> None:
        token = self.token("alice", "operator")
        self.start("--require-tokens")
        run("boresight-sim", "box", self.folder / "captures")
        blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/http.md").read_text(), re.DOTALL)
        script = "".join(blocks).replace("127.0.0.1:8080", f"127.0.0.1:{self.port}")
        printed = run("env", "-C", self.folder, "bash", "-euo", "pipefail", "-c", script,
                      BORESIGHT_TOKEN=token)

        job = json.loads((self.folder / "done.json").read_text())
        self.assertEqual((job["verdict"], job["version"]), ("VERDICT_PASS", 1))
        truth = yaml.safe_load((self.folder / "captures/truth.yaml").read_text())
        imported = self.ok("GET", "/vehicles/van-043/calibrations/active", token=token)
        for result in (job["result"], imported):
            found = result["sensors"]["front"]["reference_from_sensor"]["translation_m"]
            true = truth["sensors"]["camera"]["translation_m"]
            self.assertLess(math.dist(*([pose[axis] for axis in "xyz"] for pose in (found, true))),
                            0.03)
        self.assertEqual(imported["verdict"], "VERDICT_IMPORTED")

        self.assertTrue(job["result"]["artifacts"])
        for artifact in job["result"]["artifacts"]:
            self.assertEqual((self.folder / artifact["name"]).read_bytes(),
                             self.blob(artifact["sha256"]).read_bytes())
        self.assertIn("\nCHECK_OUTCOME_RIGHT\ncomparison-", printed)
        self.assertEqual(json.loads((self.folder / "layout.json").read_text())["active_layout"], 1)
