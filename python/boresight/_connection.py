"""The channel to a server, and the rules for repeating a call."""

import os
import pwd
import random
import socket
import time
import weakref
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message

from ._errors import Error, checking
from ._private_server import PrivateServer
from ._settings import Settings
from .internal.v1.status_pb2 import ErrorInfo, Status
from .v1.capture_service_pb2 import UploadBlobRequest
from .v1.job_service_pb2 import DrawPicturesRequest

T = TypeVar("T")

_PATIENCE_S = 30
_TIMEOUT_S = 300  # Long enough to inspect the largest upload.
_COMMON_OPTIONS = [
    # A job holds its spec twice, and the spec may come near the default limit of 4 MiB.
    ("grpc.max_receive_message_length", 64 << 20),
    # A new client should not inherit the back-off of an earlier one to the same address.
    ("grpc.use_local_subchannel_pool", 1),
]
_NAMED_OPTIONS = [
    *_COMMON_OPTIONS,
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 2_000),
    # A queued job's watch is silent, so only pings show that its connection has died.
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.http2.max_pings_without_data", 0),
]
_NO_PROXY = ("grpc.enable_http_proxy", 0)
# A private server ends with its connection, so that must never be closed for being idle.
_PRIVATE_OPTIONS = [*_COMMON_OPTIONS, _NO_PROXY, ("grpc.client_idle_timeout_ms", 2**31 - 1)]
# For a status that has no reason. A stopping server cancels the calls that it cannot wait for.
_NEAREST_REASONS = {"UNAVAILABLE": "UNAVAILABLE", "DEADLINE_EXCEEDED": "UNAVAILABLE",
                    "CANCELLED": "UNAVAILABLE", "RESOURCE_EXHAUSTED": "LIMIT_EXCEEDED",
                    "UNIMPLEMENTED": "UNIMPLEMENTED"}


def _read_pem(file: Path | None, kind: str) -> bytes | None:
    if file is None:
        return None
    with checking(str(file)):
        pem = file.read_bytes()
        if f"{kind}-----".encode() not in pem:
            raise ValueError(f"it holds no {kind}. Give a PEM file that does.")
    return pem


def _open_channel(settings: Settings) -> grpc.Channel:
    options = _NAMED_OPTIONS + ([_NO_PROXY] if settings.is_loopback else [])
    if not settings.uses_tls:
        return grpc.insecure_channel(settings.server, options)
    credentials = grpc.ssl_channel_credentials(_read_pem(settings.ca, "CERTIFICATE"),
                                               _read_pem(settings.key, "PRIVATE KEY"),
                                               _read_pem(settings.cert, "CERTIFICATE"))
    return grpc.secure_channel(settings.server, credentials, options)


def _user() -> bytes:
    try:
        name = pwd.getpwuid(os.geteuid()).pw_name
    except KeyError:  # As in a container.
        name = str(os.geteuid())
    return os.fsencode(f"{name}@{socket.gethostname()}")


def _reason_of(fault: Any) -> str:
    for key, value in fault.trailing_metadata() or ():
        if key != "grpc-status-details-bin":
            continue
        for detail in Status.FromString(value).details:
            if detail.type_url == "type.googleapis.com/google.rpc.ErrorInfo":
                info = ErrorInfo.FromString(detail.value)
                if info.domain == "boresight":
                    return str(info.reason)
    return _NEAREST_REASONS.get(fault.code().name, "INTERNAL")


class Connection:
    """Each call is named by its request, because no two calls of the API share one."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._metadata: list[tuple[str, str | bytes]] = [("boresight-user-bin", _user())]
        if settings.token:
            self._metadata.append(("authorization", f"Bearer {settings.token}"))
        # A server that has never answered is more likely a wrong address than a restart.
        self._hopeful = settings.wait_s is not None
        self._patience_s = _PATIENCE_S if settings.wait_s is None else settings.wait_s
        self._closed = False
        self._stop_server: Callable[[], object] = lambda: None
        if settings.server:
            self._channel = _open_channel(settings)
        else:
            server = PrivateServer(settings, lambda to: grpc.insecure_channel(to, _PRIVATE_OPTIONS))
            self._channel, self._patience_s = server.channel, 0
            self._stop_server = weakref.finalize(self, server.stop)

    def close(self) -> None:
        self._closed = True
        self._channel.close()
        self._stop_server()

    def call(self, request: Message) -> Any:
        method = self._method(type(request), "unary_unary")
        # Drawing takes as long as the job did.
        timeout_s = None if isinstance(request, DrawPicturesRequest) else _TIMEOUT_S
        return self._repeat(partial(method, request, timeout=timeout_s, metadata=self._metadata))

    def upload(self, chunks: Callable[[], Iterator[UploadBlobRequest]]) -> None:
        method: Callable[..., object] = self._method(UploadBlobRequest, "stream_unary")
        self._repeat(lambda: method(chunks(), metadata=self._metadata))

    def download(self, request: Message) -> bytes:
        """The data of every chunk as one. A repeated call starts again from the first."""
        return self._repeat(lambda: b"".join(chunk.data for chunk in self._stream(request)))

    def follow(self, request: Callable[[], Message]) -> Iterator[Any]:
        """A stream's messages. After a lost connection it goes on with a new request."""
        return self._attempts(lambda: self._stream(request()))

    def pages(self, request: Any) -> Iterator[Any]:
        while True:
            page = self.call(request)
            yield page
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def _method(self, request_type: Any, arity: str) -> Any:
        request = request_type.DESCRIPTOR
        for service in request.file.services_by_name.values():
            for method in service.methods:
                if method.input_type.full_name == request.full_name:
                    module = import_module(f"boresight.v1.{Path(request.file.name).stem}_pb2")
                    return getattr(self._channel, arity)(
                        f"/{service.full_name}/{method.name}", request_type.SerializeToString,
                        getattr(module, method.output_type.name).FromString)
        raise Error("INVALID_REQUEST", f"{request.name} is not the request of a call.")

    def _stream(self, request: Message) -> Iterator[Any]:
        responses = self._method(type(request), "unary_stream")(request, metadata=self._metadata)
        try:
            yield from responses
        finally:
            responses.cancel()

    def _repeat(self, attempt: Callable[[], T]) -> T:
        [answer] = self._attempts(lambda: [attempt()])
        return answer

    def _attempts(self, attempt: Callable[[], Iterable[T]]) -> Iterator[T]:
        """Makes attempts until one ends well. Every call of the API is safe to repeat."""
        failures, give_up = 0, 0.0
        while True:
            if self._closed:
                raise Error("INVALID_REQUEST", "The client is closed. Do this in its `with` block.")
            try:
                for answer in attempt():
                    self._hopeful, failures = True, 0
                    yield answer
                return
            except grpc.RpcError as fault:
                reason, text = _reason_of(fault), fault.details() or ""
            if failures == 0:
                give_up = time.monotonic() + self._patience_s
            passing = reason == "BUSY" or (reason == "UNAVAILABLE" and self._hopeful)
            if not passing or time.monotonic() >= give_up:
                raise self._unreachable(text) if reason == "UNAVAILABLE" else Error(reason, text)
            # The pause is random, so that a fleet does not come back all at once.
            time.sleep(min(0.1 * 2**min(failures, 5), 2) * random.SystemRandom().uniform(0.5, 1))
            failures += 1

    def _unreachable(self, cause: str) -> Error:
        if not self.settings.server:
            return Error("UNAVAILABLE", "The private server stopped before it had answered.")
        tls = ("that both ends have the right certificates" if self.settings.uses_tls
               else "whether it needs TLS")
        return Error("UNAVAILABLE",
                     f"Cannot reach the server at {self.settings.server}. Check the address, that "
                     f"boresight-server is running, and {tls}. ({cause})")
