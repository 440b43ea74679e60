"""Fetches a Python of the plugin's own with uv, for a machine that has none to use."""

from __future__ import annotations

import hashlib
import io
import os
import platform
import sys
import tarfile
import zipfile
from pathlib import Path, PurePosixPath

from qgis.core import QgsBlockingNetworkRequest, QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtNetwork import QNetworkRequest

from .. import about
from . import process
from .proxy import Proxy

_VERSION = "3.12"  # every library has a build for it, on both kinds of Mac too
_RELEASE = "https://github.com/astral-sh/uv/releases/latest/download"
_MIRROR = "UV_DOWNLOAD_URL"  # the variable that uv's own installer heeds
_SYSTEMS = {"darwin": "apple-darwin.tar.gz", "win32": "pc-windows-msvc.zip"}
_OTHERWISE = "Check the connection, or install Python 3.12 from python.org. Then set up again."


def _folder() -> Path:
    return about.data_folder() / "python"


def fetched() -> list[Path]:
    places = ("cpython-*/bin/python3", "cpython-*/python.exe")
    return sorted(path for place in places for path in _folder().glob(place))


def fetch(scratch: Path, proxy: Proxy, feedback: QgsProcessingFeedback) -> Path:
    """It goes in the QGIS profile, and on no PATH and in no registry."""
    feedback.setProgressText(f"Fetching a private Python {_VERSION}")
    variables = {
        **proxy.variables,
        "UV_PYTHON_INSTALL_DIR": str(_folder()),
        "UV_SYSTEM_CERTS": "1",  # a company's proxy signs with a certificate of its own
    }
    words = [
        "python",
        "install",
        _VERSION,
        "--no-bin",
        "--no-registry",
        "--no-cache",
        "--no-config",
    ]
    done = process.run([_uv(scratch, feedback), *words], scratch, feedback, variables=variables)
    # Under OneDrive, uv fails to make a link after it has installed a Python that works.
    if not fetched():
        said = proxy.redacted(process.last_lines(done.errors))
        raise QgsProcessingException(f"A private Python could not be fetched. {_OTHERWISE}\n{said}")
    return fetched()[-1]


def _uv(scratch: Path, feedback: QgsProcessingFeedback) -> Path:
    machine = "aarch64" if platform.machine().lower() in ("arm64", "aarch64") else "x86_64"
    name = f"uv-{machine}-{_SYSTEMS.get(sys.platform, 'unknown-linux-gnu.tar.gz')}"
    address = f"{os.environ.get(_MIRROR) or _RELEASE}/{name}"
    archive, stated = (_download(address + end, feedback) for end in ("", ".sha256"))
    if not stated.startswith(hashlib.sha256(archive).hexdigest().encode()):
        raise QgsProcessingException(f"The download of uv is damaged. {_OTHERWISE}")
    program = scratch / ("uv.exe" if sys.platform == "win32" else "uv")
    program.write_bytes(_member(archive, program.name))
    program.chmod(0o700)
    return program


def _download(address: str, feedback: QgsProcessingFeedback) -> bytes:
    request, errors = QgsBlockingNetworkRequest(), QgsBlockingNetworkRequest.ErrorCode
    outcome = request.get(QNetworkRequest(QUrl(address)), True, feedback)
    process.stop_if_cancelled(feedback)
    if outcome != errors.NoError:
        raise QgsProcessingException(
            f"uv, which fetches Python, could not be downloaded: {request.errorMessage()}. "
            + _OTHERWISE
        )
    return bytes(request.reply().content())


def _member(archive: bytes, name: str) -> bytes:
    if archive.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(archive)) as zipped:
            return zipped.read(name)
    with tarfile.open(fileobj=io.BytesIO(archive)) as packed:
        for member in packed:
            if PurePosixPath(member.name).name == name and (file := packed.extractfile(member)):
                return file.read()
    raise QgsProcessingException(f"The download of uv holds no {name}. {_OTHERWISE}")
