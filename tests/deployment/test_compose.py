"""The Compose file and the guide's commands, run as local processes."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import sqlalchemy as sa
import yaml

from rules.registry import kinds
from tests.support.analyses import analysis, upload
from tests.support.needs import ROOT, need_program
from tests.support.stack import until

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text(encoding="utf-8"))["services"]
CHECK = {"members": [kinds()["timber_brb"].example]}
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def documented(heading):
    guide = (ROOT / "docs/guide/operations.md").read_text(encoding="utf-8")
    return re.search(rf"# {heading}\n.*?```sh\n(.*?)```", guide, re.S)[1].splitlines()


def shell(line, folder, environment=None):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("KENTEI_")}
    environment = inherited | {"PATH": PATH} | (environment or {})
    done = subprocess.run(["sh", "-ec", line], cwd=folder, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout


class Local:
    """Does what `docker compose` would, changing only hosts, ports, paths and secrets."""

    def __init__(self, stack):
        self.stack, self.folder, self.started = stack, stack.folder, {}
        self.url = sa.make_url(stack.settings.database_url)
        with stack.database.write() as connection:  # as empty as a new volume
            connection.exec_driver_sql("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
        shutil.copy(ROOT / ".env.example", self.folder)
        self.follow(documented("Compose")[:1])
        self.dotenv = dict(re.findall(r"^(\w+)=(.*)", (self.folder / ".env").read_text(), re.M))

    def localised(self, name, text):
        (home := self.folder / name / "data").mkdir(parents=True, exist_ok=True)
        changes = {
            "postgresql://kentei@postgres:5432/kentei": self.stack.settings.database_url,
            "--host=127.0.0.1": f"--host={self.url.host}",
            "--port=5432": f"--port={self.url.port or 5432}",
            "--username=kentei": f"--username={self.url.username}",
            "--dbname=kentei": f"--dbname={self.url.database}",
            "//redis:": "//127.0.0.1:",
            "0.0.0.0": "127.0.0.1",
            "6379": self.stack.redis_port,
            "8000": self.stack.port,
            "/tmp/": f"{home.parent}/",
            "/data": home,
            SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"]: self.url.password or "unused",
        }
        return re.sub("|".join(map(re.escape, changes)), lambda found: str(changes[found[0]]), text)

    def environment(self, name):
        given = {key: self.localised(name, value) for key, value in SERVICES[name].get("environment", {}).items()}
        if name == "postgres":
            server = {"PGHOST": self.url.host, "PGPORT": self.url.port, "PGPASSWORD": self.url.password}
            given |= {key: str(value) for key, value in server.items() if value}
        return {"PATH": PATH} | (self.dotenv if "env_file" in SERVICES[name] else {}) | given

    def command(self, name, words):
        unset = [f"--unset={key}" for key in self.stack.environment if key.startswith("KENTEI_")]
        settings = [f"{key}={value}" for key, value in self.environment(name).items()]
        return ["env", *unset, *settings, *(self.localised(name, word) for word in words)]

    def healthy(self, name):
        form, *words = SERVICES[name]["healthcheck"]["test"]
        words = ["sh", "-c", *words] if form == "CMD-SHELL" else words
        return subprocess.run(self.command(name, words), capture_output=True, timeout=30).returncode == 0

    def up(self, name):
        if name in self.started or name == "postgres":  # the tests' own server stands in for it
            return
        for other, how in SERVICES[name].get("depends_on", {}).items():
            self.up(other)
            if how["condition"] == "service_healthy":
                until(lambda other=other: self.healthy(other))
            else:
                assert self.started[other].wait(120) == 0, self.stack.log
        self.started[name] = self.stack.spawn(*self.command(name, SERVICES[name]["command"]))

    def follow(self, lines):
        """The output of the last line that has any."""
        output = ""
        for line in lines:
            if line.startswith("docker compose up"):
                names = [word for word in line.split() if word in SERVICES] or list(SERVICES)
                for name in names:
                    self.up(name)
                for name in names:
                    until(lambda name=name: name == "migrate" or self.healthy(name))
            elif inside := re.fullmatch(r"docker compose (?:exec|run --rm --no-deps) -T (\w+) ([^<>]*)(.*)", line):
                name, command, redirection = inside.groups()
                output = shell(self.localised(name, command) + redirection, self.folder, self.environment(name))
            else:
                output = shell(line, self.folder)
        return output


def test_the_file_meets_the_compose_schema():
    shell(f"check-jsonschema --builtin-schema vendor.compose-spec {COMPOSE.name}", ROOT)


def test_only_the_api_is_published_and_nothing_has_a_default_password_or_root():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert not any("container_name" in service for service in SERVICES.values())  # it would forbid --scale
    assert SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"].startswith("${POSTGRES_PASSWORD:?")
    assert "\nPOSTGRES_PASSWORD=\n" in (ROOT / ".env.example").read_text()
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert int(re.search(r"^USER (\d+)", dockerfile, re.M)[1]) > 0
    assert json.loads(re.search(r"^CMD (.*)", dockerfile, re.M)[1]) == SERVICES["api"]["command"]


def test_first_steps_backup_and_restore(new_stack):
    for program in ("redis-server", "pg_dump", "openssl"):
        need_program(program)
    old, new = Local(new_stack("postgresql")), Local(new_stack("postgresql"))
    assert len(old.dotenv["POSTGRES_PASSWORD"]) == 48
    assert not any(map(old.healthy, ("redis", "api", "checks", "analyses")))
    key = old.follow(documented("Compose")[1:]).strip()
    http = old.stack.http
    http.headers = new.stack.http.headers = {"Authorization": f"Bearer {key}", "Prefer": "wait=100"}
    assert http.get("/readyz").status_code == 200
    job = http.post("/v1/checks", json=CHECK).json()
    assert job["status"] == "done"
    assert http.post("/v1/analyses", json=analysis(upload(http)["id"])).json()["status"] == "done"
    assert list((old.folder / "redis/data").glob("appendonly*"))
    public_key = http.get("/v1/audit/public-key")
    assert public_key.status_code == 200

    old.follow(documented("Back up Compose"))
    for name in ("api", "checks", "analyses"):
        old.started[name].terminate()
    assert [old.started[name].wait(60) for name in ("api", "checks", "analyses")] == [0, 0, 0]
    assert key not in old.stack.log

    shutil.move(old.folder / "backup", new.folder)
    assert "valid" in new.follow(documented("Restore Compose"))
    keys, webhooks = (new.follow([line]) for line in documented("After a restore"))
    assert ("active since" in keys, webhooks) == (True, "")
    new.follow(["docker compose up --detach"])
    assert new.stack.http.get(f"/v1/jobs/{job['id']}/result").json() == job["result"]
    assert new.stack.http.get("/v1/audit/public-key").text == public_key.text


def test_backup_and_restore_of_sqlite(new_stack, tmp_path):
    need_program("sqlite3")
    stack = new_stack(data_dir=tmp_path / "kentei-data").start()
    job = stack.http.post("/v1/checks", json=CHECK, headers={"Prefer": "wait=60"}).json()
    public_key = stack.http.get("/v1/audit/public-key").json()
    shell("\n".join(documented("Back up SQLite")), tmp_path)
    stack.kill(stack.server)
    shutil.move(tmp_path / "kentei-data", tmp_path / "lost")
    assert "valid" in shell("\n".join(documented("Restore SQLite")), tmp_path)
    stack.start()
    assert stack.http.get(f"/v1/jobs/{job['id']}/result").json() == job["result"]
    assert stack.http.get("/v1/audit/public-key").json() == public_key


@pytest.mark.parametrize("spare", [b"", b"0.1\n"])
def test_gunicorn_never_keeps_part_of_a_chunked_upload(new_stack, spare):
    stack = new_stack(max_request_mb=1)
    stack.start_gunicorn()
    answer = stack.http.post("/v1/records?unit=m/s2&dt_s=0.01", data=iter([b"0.1\n0.2\n" * 2**17, spare]))
    assert answer.status_code == (413 if spare else 201)
