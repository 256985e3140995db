"""Holds /api/v1/openapi.json to OpenAPI's schema, to the routes, and to what they really say."""

import base64
import fnmatch
import json
import re
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import jsonschema
from http_support import API, HttpTest, file_input
from support import ROOT

OPENAPI_SCHEMA = Path("/usr/share/openapi-specification/schemas/v3.0/schema.json")
# The least able first, with what else each token needs.
ROLES: dict[str, list[str]] = {
    "vehicle": ["--vehicle", "van"], "viewer": [], "technician": ["--station", "bay"],
    "operator": []}

FORMATS = jsonschema.FormatChecker(())
FORMATS.checks("date-time", ValueError)(lambda text: bool(datetime.fromisoformat(text)))
FORMATS.checks("byte", ValueError)(lambda text: bool(base64.b64decode(text, validate=True)))


def blanked(path: str) -> str:
    """With `*` for each parameter, however it is written."""
    return re.sub(r"\{\w+\}|:\w+|\b[A-Z][A-Z0-9]+\b", "*", path)


class OpenApiTest(HttpTest):
    def setUp(self) -> None:
        super().setUp()
        self.tokens = {role: self.token(role, role, *flags) for role, flags in ROLES.items()}
        self.start("--require-tokens")
        self.document = self.ok("GET", "/openapi.json")
        self.operations = {
            operation["operationId"]: (method.upper(), path, operation)
            for path, item in self.document["paths"].items() for method, operation in item.items()}
        self.untried = set(self.operations)

    def test_it_is_openapi_and_explains_every_field(self) -> None:
        jsonschema.Draft4Validator(json.loads(OPENAPI_SCHEMA.read_text())).validate(self.document)
        self.assertEqual(len(self.operations), sum(map(len, self.document["paths"].values())))
        components = self.document["components"]
        for kind, name in re.findall(r'"#/components/(\w+)/([\w.]+)"', json.dumps(self.document)):
            self.assertIn(name, components[kind])
        for name, schema in components["schemas"].items():
            for part in (schema, *schema.get("properties", {}).values()):
                self.assertTrue(part["description"].strip(), name)
        for _, path, operation in self.operations.values():
            in_path = [one["name"] for one in operation["parameters"] if one["in"] == "path"]
            self.assertEqual(in_path, re.findall(r"\{(\w+)\}", path))
        self.assertEqual(components["schemas"]["Job"]["properties"]["job_id"],
                         {"type": "string", "description": "Chosen by the server."})

    def test_it_has_the_routes_of_the_table_and_of_the_manual(self) -> None:
        described = {(method, blanked(path)) for method, path, _ in self.operations.values()}
        table = re.findall(r'\{"([A-Z]+)", "(/\S*)"', (ROOT / "server/web/routes.cc").read_text())
        self.assertEqual(described, {(method, blanked(path)) for method, path in table})
        manual = re.findall(r"`(GET|POST|PUT|DELETE) ([^`]+)`", (ROOT / "docs/http.md").read_text())
        self.assertEqual({route for route in described if route[1].startswith(API)},
                         {(method, f"{API}/{blanked(path)}") for method, path in manual})
        for path in self.document["paths"]:
            url = re.sub(r"\{\w+\}", "x", path)
            allowed = set(self.send("PATCH", url).headers["Allow"].split(", ")) - {"HEAD"}
            self.assertEqual(allowed, {method for method, other in described
                                       if re.fullmatch(other.replace("*", "[^/]+"), url)})

    def test_every_call_but_the_watches_has_a_route(self) -> None:
        protos = "".join(path.read_text() for path in ROOT.glob("proto/boresight/v1/*.proto"))
        self.assertEqual(set(re.findall(r"rpc (\w+)\(", protos)) - set(self.operations),
                         {"WatchActiveCalibration", "WatchFleet", "WatchJob"})

    def validate(self, value: Any, schema: dict[str, Any]) -> None:
        """The description leaves room for later fields. Today's answers may not use it."""
        closed = {name: one | {"additionalProperties": False}
                  for name, one in self.document["components"]["schemas"].items()}
        jsonschema.Draft4Validator(schema | {"components": {"schemas": closed}},
                                   format_checker=FORMATS).validate(value)

    def call(self, name: str, body: Any = None, /, status: int = 200, role: str = "",
             **values: Any) -> Any:
        """Makes a request as the description says to, with the least able token that it admits."""
        method, template, operation = self.operations[name]
        self.untried.discard(name)
        parameters = {one["name"]: one for one in operation["parameters"]}
        values = {key: value for key, value in (("vehicle", "van"), ("station", "bay"))
                  if f"{{{key}}}" in template} | values
        for key, value in values.items():
            self.validate(value, parameters[key]["schema"])
        query = {key: json.dumps(value) if isinstance(value, bool) else value
                 for key, value in values.items() if parameters[key]["in"] == "query"}
        url = template.format(**{key: quote(str(value), safe="") for key, value in values.items()})
        url += f"?{urlencode(query, doseq=True)}" if query else ""
        self.assertEqual(body is not None, "requestBody" in operation, name)
        if isinstance(body, dict):
            self.validate(body, operation["requestBody"]["content"]["application/json"]["schema"])

        def answer_to(token: str, expected: int) -> Any:
            answer = self.send(method, url, body, token)
            self.assertEqual(answer.status, expected, f"{name}: {answer.body[:500]!r}")
            response = operation["responses"][str(expected)]
            if "$ref" in response:
                response = self.document["components"]["responses"][response["$ref"].split("/")[-1]]
            ((media_type, content),) = response["content"].items()
            self.assertTrue(fnmatch.fnmatch(answer.headers.get_content_type(), media_type), name)
            if "304" in operation["responses"] and expected == 200:
                known = self.send(method, url, None, token, If_None_Match=answer.headers["ETag"])
                if name != "DownloadReport":  # It says when it was made.
                    self.assertEqual(known.status, 304, name)
            if media_type != "application/json":
                return answer.body
            self.validate(answer.json, content["schema"])
            return answer.json

        if not operation["security"]:
            return answer_to("", status)
        answer_to("", 401)
        for refused in set(ROLES) - set(operation["x-roles"]):
            answer_to(self.tokens[refused], 403)
        return answer_to(self.tokens[role or min(operation["x-roles"], key=list(ROLES).index)],
                         status)

    def run_job(self, spec: dict[str, Any], role: str = "") -> Any:
        job = self.call("SubmitJob", {"spec": spec}, role=role)
        return self.call("AwaitJob", job_id=job["job_id"], role=role)

    def test_every_operation_answers_as_it_is_described(self) -> None:
        spec = self.simulate("box", self.tokens["vehicle"])
        self.tour_captures(spec)
        self.tour_jobs(spec)
        self.tour_versions(spec)
        self.tour_registers(spec)
        self.tour_station(spec)
        self.tour_server()
        self.assertEqual(self.untried, set())

    def tour_captures(self, spec: dict[str, Any]) -> None:
        sha256 = self.call("UploadAndHashBlob", b"bytes")["sha256"]
        self.call("UploadBlob", b"bytes", sha256=sha256)
        self.call("UploadBlob", b"other", status=400, sha256=sha256)
        self.call("FindMissingBlobs", {"sha256": [sha256, "0" * 64]})
        self.call("InspectInput", {"input": file_input(sha256)}, status=400)
        for capture in spec["shots"][0]["captures"]:
            self.call("InspectInput", {"input": capture["inputs"][0]})
        markers = {"dictionary": "6x6_250", "side_m": 0.1, "at_m": {"7": {"x": 0.1}}}
        self.call("DrawTarget", {"target": {"name": "b", "board": {"markers": markers}},
                                 "format": "pdf"})

    def tour_jobs(self, spec: dict[str, Any]) -> None:
        self.call("ScreenJob", {"vehicle": "van", "shots": 1})
        job = self.run_job(spec)
        self.assertEqual(job["verdict"], "VERDICT_PASS")
        again = self.call("RerunJob", {}, job_id=job["job_id"])
        self.call("AwaitJob", job_id=again["job_id"], timeout_seconds=90)
        self.run_job(spec | {"check_only": True})
        failed = self.run_job(spec | {"scene": False, "targets": [
            {"name": "absent", "board": {"checkerboard": {"inner_corners": [8, 6],
                                                          "square_m": 0.1}}}]})
        self.assertEqual(failed["verdict"], "VERDICT_FAIL")
        self.call("GetJob", job_id=job["job_id"])
        overlay = self.call("DrawOverlay", job_id=job["job_id"], shot=1, camera="camera",
                            range_sensors=["lidar"])
        self.assertTrue(overlay.startswith(b"\xff\xd8"))
        self.call("GetJob", status=404, job_id="none")
        self.call("ListJobs", states=["JOB_STATE_SUCCEEDED", "JOB_STATE_FAILED"], page_size=2)
        self.call("DownloadArtifact", job_id=job["job_id"],
                  name=job["result"]["artifacts"][0]["name"])
        later = self.run_job(spec | {"check_only": True, "pictures_later": True})
        self.assertTrue(later["pictures_pending"])
        drawn = self.call("DrawPictures", {}, job_id=later["job_id"])["artifacts"]
        self.assertTrue(drawn)
        self.assertEqual(self.call("GetJob", job_id=later["job_id"])["later_artifacts"], drawn)

        pairs = self.simulate("pairs", self.tokens["vehicle"])
        self.hold(pairs["targets"][0]["point_pairs"]["pairs"]["sha256"])
        self.call("CancelJob", {}, job_id=self.call("SubmitJob", {"spec": pairs})["job_id"])

    def tour_versions(self, spec: dict[str, Any]) -> None:
        for name in ("GetVehicle", "ListCalibrations", "GetActiveCalibration", "GetStanding",
                     "ListChecks", "CompareCalibrations", "DownloadReport", "DownloadFleet"):
            self.call(name)
        self.call("ListVehicles", order="VEHICLE_ORDER_NAME", only_attention=False)
        self.call("GetCalibration", version=1)
        self.call("EvaluateCalibration", {"spec": spec | {"targets": []}, "with_pictures": True})
        exported = self.call("ExportCalibration", format="urdf")["files"][0]["name"]
        urdf = self.call("DownloadExportedFile", file=exported, format="urdf")
        files = {exported: self.call("UploadAndHashBlob", urdf)["sha256"]}
        rig = self.call("ReadCalibrationFiles", {"files": files})["rig"]
        why = {"reason": "a test"}
        self.call("ImportCalibration", why | {"rig": rig})
        self.call("ActivateCalibration", why | {"version": 2, "expected_active_version": 1},
                  status=409)
        self.call("ActivateCalibration", why | {"version": 2, "expected_active_version": 3})
        self.call("RollBackCalibration", why | {"version": 3, "expected_active_version": 2})
        self.call("RejectCalibration", why | {"version": 2})
        self.call("WithdrawCalibration", why | {"version": 3})
        self.call("ListActivations")
        for restore in (False, True):
            self.call("ArchiveVehicle", why | {"restore": restore})

    def tour_registers(self, spec: dict[str, Any]) -> None:
        rig = {"rig": {"sensors": spec["sensors"]}}
        self.call("RegisterRig", rig)
        self.call("RegisterModel", {"model": rig}, name="mk2")
        self.call("RegisterUnit", {"unit": {"camera": spec["sensors"][1]}}, serial="A1")
        for name in ("GetRig", "ListModels", "ListUnits", "DeleteRig"):
            self.call(name)
        self.call("DeleteModel", name="mk2")

    def tour_station(self, spec: dict[str, Any]) -> None:
        targets = [spec["targets"][0] | {"fixed": True}]
        self.call("RegisterStation", {"station": {"targets": targets}}, name="bay")
        survey = self.run_job(spec | {"survey": True, "station": "bay", "targets": targets},
                              role="technician")
        self.call("ActivateLayout", {"layout": survey["layout"], "reason": "a test",
                                     "etag": self.call("GetStation", name="bay")["status"]["etag"]})
        self.run_job(spec | {"station": "bay", "targets": []})
        self.call("GetLayout", layout=1, with_covariance=True)
        # A visit to one box says nothing of a layout. A proposal has the schema of GetLayout.
        self.assertIn("No visit waits", self.call("ProposeLayout", {}, status=404)["message"])
        for name in ("ListStations", "ListLayouts", "GetActiveLayout", "ListStationChanges",
                     "ListAffectedCalibrations"):
            self.call(name)
        self.call("DeleteStation", name="bay")

    def tour_server(self) -> None:
        self.call("CreateToken", {"token": {"name": "new", "role": "ROLE_VIEWER"}})
        self.call("RevokeToken", {}, name="new")
        hook = {"name": "hook", "url": f"http://127.0.0.1:{self.port}/none"}
        self.call("CreateWebhook", {"webhook": hook})
        self.call("ListEvents", after_sequence="1")
        for name in ("GetHealth", "GetMetrics", "GetOpenApi", "GetOwnToken", "ListTokens",
                     "ListWebhooks"):
            self.call(name)
        self.call("DeleteWebhook", name="hook")
