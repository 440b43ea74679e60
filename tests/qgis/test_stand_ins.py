"""The set-up on systems that cannot be run here. Each stand-in fails as its source describes."""

import base64
import hashlib
import io
import sys
import tarfile
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

pytestmark = pytest.mark.xdist_group("stand-ins")
# In OSGeo4W, sqlite3 loads only once the folder with its DLL has been named.
WINDOWS = """
import os, sys
sys.modules["_sqlite3"] = None
def add_dll_directory(folder):
    if os.path.isfile(os.path.join(folder, "sqlite3.dll")):
        sys.modules.pop("_sqlite3", None)
os.add_dll_directory = add_dll_directory
"""
REGISTRY = r"""
HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE = 1, 2
def QueryValue(hive, key):
    if (hive, key) != (2, r"Software\Python\PythonCore\3.12\InstallPath"):
        raise FileNotFoundError(key)
    return "{}"
"""
NO_WHEEL = """ERROR: Could not find a version that satisfies numba (from versions: none)
ERROR: No matching distribution found for numba<0.69,>=0.61"""


def script(name, pip="", prelude=""):
    """A Python whose environments run `prelude` as they start, and install nothing: their pip
    fails with the given words, or else succeeds."""
    return f"""#!/bin/sh
[ "$2" = venv ] || exec "{sys._base_executable}" "$@"
"{sys._base_executable}" "$@"
packages=$(echo "$4"/lib/*/site-packages)
echo '{prelude}' > "$packages/prelude.py"
echo 'import prelude' > "$packages/0.pth"
rm "$4/bin/python"; ln -s "{sys._base_executable}" "$4/bin/real"
cat > "$4/bin/python" <<'END'
#!/bin/sh
# made by {name}
case "$2" in
pip) [ -z "{pip}" ] || {{ echo "{pip}" >&2; exit 1; }} ;;
ensurepip|blockplan) ;;
*) exec "$(dirname "$0")/real" "$@" ;;
esac
END
chmod +x "$4/bin/python"
"""


def program(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)
    return path


def maker_of(profile):
    return (profile.engine / "bin" / "python").read_text().split("made by ")[1].split()[0]


@contextmanager
def server(answer):
    """On a port of our own. `answer` is given the request, and returns a status and a body."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, body = answer(self)
            self.send_response(status)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield running.server_port
        running.shutdown()


def only_these_pythons(profile, *pythons):
    """QGIS's own is hidden, as on a Mac."""
    (profile.folder / "python" / "plugins" / "blockplan_qgis" / "__init__.py").open("a").write(
        "\nimport shutil, sys\n"
        "sys.base_prefix = '/nowhere'\n"
        f"_found = iter({list(map(str, pythons))})\n"
        "shutil.which = lambda *_, **__: next(_found, None)\n"
    )


def test_qgis_for_windows_gets_an_environment_with_sqlite(fresh, tmp_path):
    python = program(tmp_path / "apps/Python312/python", script("OSGeo4W", prelude=WINDOWS))
    assert "does not work (ModuleNotFoundError" in fresh.refusal("setup", PYTHON=python)
    assert not fresh.engine.exists()
    program(tmp_path / "bin" / "sqlite3.dll", "")
    fresh.run("setup", PYTHON=python)
    assert maker_of(fresh) == "OSGeo4W"


def test_each_python_that_fails_gives_way_to_the_next(fresh, tmp_path):
    kinds = {"broken": {"prelude": WINDOWS}, "too-new": {"pip": NO_WHEEL}, "sound": {}}
    only_these_pythons(fresh, *(program(tmp_path / n, script(n, **k)) for n, k in kinds.items()))
    fresh.run("setup", FETCH_PYTHON="false")
    assert maker_of(fresh) == "sound"


def test_a_missing_wheel_is_no_network_fault(fresh, tmp_path):
    said = fresh.refusal("setup", PYTHON=program(tmp_path / "python", script("new", NO_WHEEL)))
    assert "numba has no build" in said
    assert "connection" not in said


def packed_uv(tmp_path, first="", last=""):
    """A uv that installs a Python, between these two lines of its own."""
    private = program(tmp_path / "private", script("uv"))
    uv = f"""#!/bin/sh
{first}
[ "$1 $2" = "python install" ] && folder="$UV_PYTHON_INSTALL_DIR/cpython-$3.0-macos/bin" || exit 2
mkdir -p "$folder" && cp "{private}" "$folder/python3"
{last}
"""
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        archive.add(program(tmp_path / "uv", uv), "uv-some-target/uv")
    return packed.getvalue(), hashlib.sha256(packed.getvalue()).hexdigest().encode()


@contextmanager
def mirror_of(packed, digest):
    with server(lambda asked: (200, digest if asked.path.endswith(".sha256") else packed)) as port:
        yield {"UV_DOWNLOAD_URL": f"http://127.0.0.1:{port}", "no_proxy": "*"}


def test_a_mac_without_python_fetches_its_own(fresh, tmp_path):
    packed, digest = packed_uv(tmp_path)
    only_these_pythons(fresh)
    assert "(FETCH_PYTHON)" in fresh.refusal("setup", FETCH_PYTHON="false")
    with mirror_of(packed, b"0" * 64) as mirror:
        assert "download of uv is damaged" in fresh.refusal("setup", mirror)
    with mirror_of(packed, digest) as mirror:
        fresh.run("setup", mirror)
    assert maker_of(fresh) == "uv"


def test_the_certificates_of_osgeo4w_do_not_hide_a_companys_from_uv(fresh, tmp_path):
    """uv trusts the system's only while neither variable is set."""
    check = '[ -z "$SSL_CERT_FILE$SSL_CERT_DIR" ] || { echo "Only $SSL_CERT_FILE" >&2; exit 2; }'
    root = tmp_path / "OSGeo4W"
    osgeo4w = {
        "OSGEO4W_ROOT": str(root),
        "SSL_CERT_FILE": str(root / "bin" / "curl-ca-bundle.crt"),
        "SSL_CERT_DIR": str(root / "apps" / "openssl" / "certs"),
    }
    only_these_pythons(fresh)
    with mirror_of(*packed_uv(tmp_path, first=check)) as mirror:
        users = {"SSL_CERT_FILE": str(tmp_path / "mine.pem")}
        assert "mine.pem" in fresh.refusal("setup", mirror | osgeo4w | users)
        fresh.run("setup", mirror | osgeo4w)
    assert maker_of(fresh) == "uv"


def test_a_junction_that_uv_cannot_make_under_onedrive_does_no_harm(fresh, tmp_path):
    failure = 'echo "Failed to create Python minor version link directory" >&2; exit 2'
    only_these_pythons(fresh)
    with mirror_of(*packed_uv(tmp_path, last=failure)) as mirror:
        fresh.run("setup", mirror)
    assert maker_of(fresh) == "uv"


@pytest.mark.parametrize("folder", ["Local/Programs/Python/Python312", "Elsewhere"])
def test_a_python_from_python_org_is_found_without_the_path(fresh, tmp_path, folder):
    program(tmp_path / folder / "python.exe", script("python.org"))
    program(fresh.folder / "python" / "winreg.py", REGISTRY.format(tmp_path / "Elsewhere"))
    only_these_pythons(fresh)
    fresh.run("setup", {"LOCALAPPDATA": str(tmp_path / "Local")}, FETCH_PYTHON="false")
    assert maker_of(fresh) == "python.org"


def test_pip_goes_through_the_proxy_of_qgis_whose_password_is_never_shown(
    fresh, no_network, tmp_path
):
    logins = []

    def refuse(request):
        logins.append(request.headers["Proxy-Authorization"])
        return 403, b""

    with server(refuse) as port:
        with (fresh.folder / "QGIS" / "QGIS3.ini").open("a") as settings:
            settings.write(
                "\n[proxy]\nproxyEnabled=true\nproxyType=HttpProxy\nproxyHost=127.0.0.1\n"
                f"proxyPort={port}\nproxyUser=zoe\nproxyPassword=s3cret/p@ss\n"
            )
        said = fresh.refusal("setup", no_network | {"no_proxy": ""}, PYTHON=sys._base_executable)
    assert set(logins) == {"Basic " + base64.b64encode(b"zoe:s3cret/p@ss").decode()}
    assert "Check the internet connection and any proxy" in said
    blabbing = program(tmp_path / "python", script("blabs", "ERROR: cannot parse $HTTPS_PROXY"))
    said += fresh.refusal("setup", PYTHON=blabbing)
    assert "zoe:****@127.0.0.1" in said
    assert "s3cret" not in said
