"""Keeps GDAL and PROJ off the network, and quiet, while they read users' files."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import pyogrio
from pyproj import network

# Only formats that hold their own data are opened. Should one still point to a URL, curl gives up
# on the unknown proxy scheme before it opens a socket.
GDAL_OPTIONS = {
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "GDAL_HTTP_PROXY": "offline://none",
    "GDAL_HTTPS_PROXY": "offline://none",
    "LIBKML_EXTERNAL_STYLE": "no",
}


@contextmanager
def offline() -> Iterator[None]:
    was_enabled = network.is_network_enabled()
    before = {name: pyogrio.get_gdal_config_option(name) for name in GDAL_OPTIONS}
    network.set_network_enabled(False)
    pyogrio.set_gdal_config_options(GDAL_OPTIONS)
    try:
        with warnings.catch_warnings(action="ignore"):  # the readers give their own, in plain words
            yield
    finally:
        pyogrio.set_gdal_config_options(before)
        network.set_network_enabled(was_enabled)
