"""A client's settings: the caller's arguments, or else the command's variables."""

import ipaddress
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ._captures import File
from ._errors import Error, checking

Pictures = Literal["now", "later"]


def _read_secret(file: File) -> str:
    """A secret is ASCII, whatever byte-order mark, quotes or remark an editor has put round it."""
    with checking("The token's file"), open(file, "rb") as stream:
        text = re.sub(rb"[^!-~]", b"", stream.read(1024)).decode()
        if not text:
            raise ValueError(f"{file} is empty.")
    secrets: list[str] = re.findall(r"boresight_.{64}", text)
    return secrets[-1] if secrets else text


def resolve_token(token: str | None, token_file: File | None) -> str:
    if token is not None and token_file:
        raise Error("INVALID_REQUEST", "Give `token` or `token_file`, not both.")
    if token is not None:
        return token
    file = token_file or os.environ.get("BORESIGHT_TOKEN_FILE")
    return _read_secret(file) if file else os.environ.get("BORESIGHT_TOKEN", "")


def resolve_path(path: File | None, variable: str) -> Path | None:
    """It is absolute, so that it outlasts a change of the working folder."""
    named = os.environ.get(variable) if path is None else path
    return Path(named).absolute() if named else None


def draws_later(pictures: Pictures | None) -> bool:
    when = (os.environ.get("BORESIGHT_PICTURES") or "now") if pictures is None else pictures
    if when not in ("now", "later"):
        raise Error("INVALID_REQUEST", f"`pictures`, or else BORESIGHT_PICTURES, is {when!r}. Say "
                                       '"now" or "later".')
    return when == "later"


@dataclass(frozen=True, kw_only=True)
class Settings:
    server: str  # Empty for a private one.
    token: str = field(repr=False)
    ca: Path | None
    cert: Path | None
    key: Path | None
    tls: bool
    allow_insecure: bool
    wait_s: float | None
    data_dir: Path | None

    def __post_init__(self) -> None:
        if fault := self._fault():
            raise Error("INVALID_REQUEST", fault)

    @property
    def uses_tls(self) -> bool:
        return bool(self.tls or self.ca or self.cert or self.key)

    @property
    def is_loopback(self) -> bool:
        host = self.server.rsplit(":", 1)[0].strip("[]")
        try:
            return host == "localhost" or ipaddress.ip_address(host).is_loopback
        except ValueError:
            return False

    def environment(self) -> dict[str, str]:
        """This process's, but with these settings, for the command and the private server."""
        variables = {"SERVER": self.server, "TOKEN": self.token, "TOKEN_FILE": "", "CA": self.ca,
                     "CERT": self.cert, "KEY": self.key, "DATA_DIR": self.data_dir}
        return dict(os.environ) | {f"BORESIGHT_{name}": str(value or "")
                                   for name, value in variables.items()}

    def _fault(self) -> str:
        if not self.server and (self.token or self.uses_tls):
            return ("A token or TLS is given, but no server. Name it, or set BORESIGHT_SERVER; or "
                    "drop them, to use a private one on this machine.")
        if re.match("https?://", self.server):
            return f"{self.server} is a URL. Give the server's gRPC address, as HOST:PORT."
        if not re.fullmatch("[!-~]*", self.token):
            return "The token has spaces or characters that no token has. Give only its secret."
        if bool(self.cert) != bool(self.key):
            return "Give both the client's certificate and its key, or neither."
        if self.token and not (self.uses_tls or self.allow_insecure or self.is_loopback):
            return (f"Without TLS, anybody on the way to {self.server} could read the token. Give "
                    "`ca` or `tls=True`; or else `allow_insecure=True`.")
        return ""
