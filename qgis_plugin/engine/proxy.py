"""QGIS's proxy, as the variables that pip and uv heed."""

from __future__ import annotations

from urllib.parse import quote, urlsplit

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtNetwork import QNetworkProxy


class Proxy:
    """Make it on the main thread: a stored password may need QGIS's master password."""

    def __init__(self) -> None:
        manager = QgsNetworkAccessManager.instance()
        proxy = manager.fallbackProxy()
        self.variables: dict[str, str] = {}
        password = quote(proxy.password(), safe="")
        self._secrets = sorted({proxy.password(), password} - {""}, key=len, reverse=True)
        if not proxy.hostName():  # none is set, or the system's, which pip finds by itself
            return
        scheme = "socks5h" if proxy.type() == QNetworkProxy.ProxyType.Socks5Proxy else "http"
        login = f"{quote(proxy.user(), safe='')}:{password}@" if proxy.user() else ""
        address = f"{scheme}://{login}{proxy.hostName().rpartition('://')[2]}:{proxy.port()}"
        names = {"http_proxy": address, "https_proxy": address}
        if hosts := [urlsplit(url).hostname or url for url in manager.noProxyList() if url]:
            names["no_proxy"] = ",".join(hosts)
        self.variables = {**names, **{name.upper(): value for name, value in names.items()}}

    def redacted(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, "****")
        return text
