"""Who may come in, on every route of a real server; and that paths stay inside the folder."""

import http.client
import json
import re
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from werkzeug.datastructures import FileStorage
from werkzeug.test import encode_multipart

from bench.browser import command, served
from pavedp_c._app.folder import MAX_UPLOAD_MB
from pavedp_c._app.server import create_app
from pavedp_c._app.workspace import Workspace

SECRET = "outside-the-folder"


class Visitor:
    def __init__(self, server):
        self.folder, self.address = server.folder, urlsplit(server.address)
        self.welcome = self.ask("GET", f"/?{self.address.query}", {"Host": self.address.netloc})
        self.headers = {
            "Host": self.address.netloc,
            "Origin": f"http://{self.address.netloc}",
            "Cookie": self.welcome.headers["Set-Cookie"].partition(";")[0],
        }

    def ask(self, method, path, headers, body=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.address.port, timeout=60)
        connection.putrequest(method, path, skip_host=True)
        for name, value in ({"Content-Length": len(body or b"")} | headers).items():
            if value is not None:
                connection.putheader(name, value)
        connection.endheaders(body)
        response = connection.getresponse()
        response.text = response.read().decode(errors="replace")
        connection.close()
        return response

    def get(self, path):
        return self.ask("GET", path, self.headers)

    def post(self, path, body=None, kind="application/json", version=None):
        version = version or json.loads(self.get("/state").text)["version"]
        headers = self.headers | {"Pavedp-Version": version, "Content-Type": kind}
        raw = body if isinstance(body, bytes) else json.dumps(body or {}).encode()
        return self.ask("POST", path, headers, raw)


@pytest.fixture(scope="module")
def visitor(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    (home / "secret.csv").write_text(f"section,year,treatment\n{SECRET},2030,seal\n")
    with served(home / "town", "--example") as server:
        yield Visitor(server)


@pytest.fixture(scope="module")
def routes(tmp_path_factory):
    rules = create_app(Workspace(tmp_path_factory.mktemp("empty"))).url_map.iter_rules()
    found = [
        (method, re.sub(r"<[^>]*>", "main.js", rule.rule))
        for rule in rules
        for method in rule.methods
    ]
    assert len(found) > 60
    return [*found, ("GET", "/no-such-page"), ("PUT", "/rules"), ("DELETE", "/")]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_address_becomes_a_strict_cookie(visitor):
    assert visitor.address.hostname == "127.0.0.1" and len(visitor.address.query) > 40
    assert (visitor.welcome.status, visitor.welcome.headers["Location"]) == (303, "/")
    assert {"HttpOnly", "SameSite=Strict"} <= set(visitor.welcome.headers["Set-Cookie"].split("; "))
    for query in ("token=", "token=%C3%A9", visitor.address.query[:-1]):
        refused = visitor.ask("GET", f"/?{query}", {"Host": visitor.address.netloc})
        assert (refused.status, refused.headers["Set-Cookie"]) == (403, None)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the kernel's table of sockets")
def test_it_listens_on_this_computer_alone(visitor):
    with open("/proc/net/tcp") as table:  # noqa: PTH123
        rows = [line.split() for line in table]
    port = f":{visitor.address.port:04X}"
    assert [r[1] for r in rows if r[1].endswith(port) and r[3] == "0A"] == [f"0100007F{port}"]


def test_each_guard_stands_before_every_route(visitor, routes):
    port, before = visitor.address.port, contents(visitor.folder)
    version = {"Pavedp-Version": json.loads(visitor.get("/state").text)["version"]}
    always = [
        *({"Cookie": cookie} for cookie in (None, visitor.headers["Cookie"][:-1])),
        *({"Host": host} for host in (None, f"other.invalid:{port}", "127.0.0.1")),
    ]
    origins = (None, "null", "http://127.0.0.1", f"{visitor.headers['Origin']}.other.invalid")
    for method, path in routes:
        on_writes = [] if method in ("GET", "HEAD") else [{"Origin": each} for each in origins]
        for fault in always + on_writes:
            response = visitor.ask(method, path, visitor.headers | version | fault)
            assert response.status == 403, (method, path, fault)
            assert "default-src 'none'" in response.headers["Content-Security-Policy"]
        if path != "/":
            with_token = f"{path}?{visitor.address.query}"
            assert visitor.ask(method, with_token, visitor.headers | always[0]).status == 403
    assert contents(visitor.folder) == before


def test_every_route_has_the_policy_and_takes_nonsense_calmly(visitor, routes):
    for method, path in routes:
        if method == "GET":
            response = visitor.get(f"{path}?at=-1&year=x")
        elif method == "POST" and path in (
            "/hand-over/next-year",
            "/compare/study",
            "/rules/fit",
            "/plan/needs",
        ):
            response = visitor.post(path, version="an earlier one")
            assert response.status == 409
        elif method == "POST":
            response = visitor.post(path, [{"key": 1}])
        else:
            continue
        assert path.startswith("/static/") or response.headers["Cache-Control"] == "no-store"
        assert response.status < 500 and response.status != 403, (path, response.text)
        assert "unsafe" not in response.headers["Content-Security-Policy"]


def test_a_path_in_a_scenario_stays_inside(visitor):
    file, secret = visitor.folder / "scenario.toml", visitor.folder.parent / "secret.csv"
    text = file.read_text()
    (visitor.folder / "link.csv").symlink_to(secret)
    for key in ("committed_file", "adopted_file"):
        for path in ("../secret.csv", secret.as_posix(), "link.csv"):
            refused = visitor.post("/rules/text", {"text": f'{key} = "{path}"\n{text}'})
            assert refused.status == 400 and "outside the folder" in refused.text
            assert file.read_text() == text
    file.write_text(f'committed_file = "link.csv"\n{text}')
    for response in (visitor.get("/rules"), visitor.post("/plan/start")):
        assert "outside the folder" in response.text and SECRET not in response.text
    file.write_text(text)


def test_a_link_or_a_name_leads_nowhere_else(visitor):
    home = visitor.folder.parent
    (home / "other.toml").write_text(f"# {SECRET}")
    (home / "elsewhere").mkdir()
    for name, target in {"far.csv": "secret.csv", "far.toml": "other.toml"}.items():
        (visitor.folder / name).symlink_to(home / target)
    (visitor.folder / "study").symlink_to(home / "elsewhere")
    assert "far." not in visitor.get("/roads/choose").text + visitor.get("/compare").text
    for path, body in [
        *(("/roads/use", {"name": name}) for name in ("far.csv", "../secret.csv")),
        *(("/compare/open", {"name": name}) for name in ("far.toml", "../other.toml")),
        ("/compare/plan", {"names": ["scenario.toml", "../other.toml"]}),
        ("/compare/study", {}),
    ]:
        assert visitor.post(path, body).status == 400, (path, body)
    for path in ("/static/../guard.py", "/static/..%2fguard.py", "/hand-over/file/..%2fsecret.csv"):
        assert visitor.get(path).status in (400, 404)
    assert not any((home / "elsewhere").iterdir())


def test_an_upload_replaces_nothing_and_has_a_limit(visitor, tmp_path):
    def upload(name, rows):
        (tmp_path / "file").write_text("id,Length (m),PCI\n" + "\n".join(rows))
        with (tmp_path / "file").open("rb") as file:
            boundary, body = encode_multipart({"files": FileStorage(file, name)})
        return visitor.post("/roads/upload", body, f"multipart/form-data; boundary={boundary}")

    rows = [f"{n},{100 + n},{50 + 5 * n}" for n in range(9)]
    assert upload("../../new.csv", rows).status == upload("new.csv", rows[1:]).status == 200
    assert [(visitor.folder / n).read_text().count("\n") for n in ("new.csv", "new (2).csv")] == [
        9,
        8,
    ]
    assert not (visitor.folder.parent / "new.csv").exists()
    assert upload("scenario.toml", rows).status == 400
    assert f"Up to {MAX_UPLOAD_MB} MB" in visitor.get("/roads/choose").text
    too_long = visitor.headers | {"Content-Length": MAX_UPLOAD_MB * 1_000_000 + 1}
    assert visitor.ask("POST", "/roads/upload", too_long).status == 413


def test_a_port_in_use_is_a_plain_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        call = command("app", tmp_path, "--no-browser", "--port", taken.getsockname()[1])
        done = subprocess.run(**call, capture_output=True, timeout=60)
    assert done.returncode == 2 and "Leave out --port" in done.stderr
