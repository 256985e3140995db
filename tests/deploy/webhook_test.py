"""Webhooks, as a receiver that follows the Standard Webhooks specification gets them."""

import base64
import hmac
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from support import DeployTest, run, wait_until


class Receiver(ThreadingHTTPServer):
    """Answers with `status`, and keeps every attempt."""

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.status = 204
        self.attempts: list[tuple[int, dict[str, str], bytes]] = []
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def taken(self) -> list[dict[str, Any]]:
        return [json.loads(body) for status, _, body in self.attempts if status == 204]


class Handler(BaseHTTPRequestHandler):
    server: Receiver

    def do_POST(self) -> None:
        body, status = self.rfile.read(int(self.headers["Content-Length"])), self.server.status
        self.server.attempts.append((status, dict(self.headers), body))
        self.send_response(status)
        self.send_header("Location", self.server.url + "/elsewhere")
        self.end_headers()

    def log_message(self, *_: Any) -> None:
        pass


class WebhookTest(DeployTest):
    def command(self, *words: str, status: int = 0) -> str:
        return run("boresight", "--server", self.server.address, "--ca", self.server.ca,
                   "--token-file", self.server.token("operator"), *words, status=status)

    def receiver(self) -> Receiver:
        receiver = Receiver()
        self.addCleanup(receiver.server_close)
        self.addCleanup(receiver.shutdown)
        return receiver

    def test_events_arrive_signed_and_in_order_through_an_outage_and_a_restart(self) -> None:
        self.server.start()
        down, up = self.receiver(), self.receiver()
        down.status = 307
        secret = self.command("create-webhook", "down", down.url).strip()
        self.command("create-webhook", "up", up.url)
        job = run("boresight-sim", "pairs", self.folder / "a").strip()
        knocked = run("boresight-sim", "pairs", self.folder / "b", "--seed", "2").strip()
        self.command("calibrate", job)
        self.command("check", knocked, status=3)

        wait_until(lambda: len(up.taken()) == 5, "the receiver that is up")
        wait_until(lambda: len(down.attempts) >= 2, "a second attempt")
        self.assertIn("HTTP status 307", self.command("webhooks"))
        self.server.stop()
        down.status = 204
        self.server.start()
        wait_until(lambda: len(down.taken()) == 5, "the receiver that was down")

        events = down.taken()
        self.assertEqual(events, up.taken()[:5])
        self.assertEqual([event["sequence"] for event in events], list("12345"))
        self.assertEqual(events[0]["job_ended"]["verdict"], "VERDICT_PASS")
        self.assertEqual(events[3]["standing_changed"]["state"], "STANDING_STATE_REFUTED")
        self.assertEqual(len({headers["webhook-id"] for _, headers, _ in down.attempts}), 5)
        key = base64.b64decode(secret.removeprefix("whsec_"), validate=True)
        for _, headers, body in down.attempts:
            content = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
            signature = base64.b64encode(hmac.digest(key, content, "sha256")).decode()
            self.assertEqual(headers["webhook-signature"], "v1," + signature)
        self.assertNotIn(secret, self.command("webhooks", "--json") + self.server.log)

    def test_only_http_is_taken(self) -> None:
        self.server.start()
        for url in ((self.folder / "file").as_uri(), "dispatch", "http://"):
            self.assertIn("https://", self.command("create-webhook", "x", url, status=2))
