"""Runs a class of simulated students against a real JupyterHub, and reports memory and delays.

Start it with ".ci/run class". It needs Linux, and gonb, goimports and gopls on PATH. The Hub
listens on 127.0.0.1 only, and starts the image's entry point as a local process for each student.
Students speak to their kernels as JupyterLab does. Each runs a fixed number of cells, and the
whole run has a time limit. It fails if a cell does.
"""

import argparse
import asyncio
import json
import os
import random
import secrets
import socket
import statistics
import subprocess
import tempfile
import time
import uuid
from collections import Counter
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

ROOT = Path(__file__).resolve().parent.parent
CHAPTER = "02_wolfe.ipynb"
ROUNDS = 5  # cells that a student runs in each phase
PAUSE = (10, 30)  # seconds of reading between cells, when each goes at their own pace
READING = 40  # seconds
TAB = "%%\nplotting.Con"
TICKS = os.sysconf("SC_CLK_TCK")


def free_port() -> int:
    with socket.socket() as s:
        s.bind(("127.0.0.1", 0))
        return int(s.getsockname()[1])


def family(root: int) -> dict[int, tuple[str, float]]:
    """Return a process and its descendants, with names and processor seconds, ended children's included."""
    table = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            name, _, rest = stat.read_text().partition("(")[2].rpartition(")")
        except OSError:
            continue
        fields = rest.split()
        table[int(stat.parent.name)] = (
            int(fields[1]),
            name,
            sum(map(int, fields[11:15])) / TICKS,
        )
    found = [root] if root in table else []
    for pid in found:
        found += [child for child, row in table.items() if row[0] == pid]
    return {pid: table[pid][1:] for pid in found}


def memory(root: int) -> Counter[str]:
    """Return megabytes by program, with shared pages divided among the processes that use them."""
    kinds = {
        "gopls": "gopls",
        "gonb": "GoNB",
        "optlab": "optlab",
        "jupyterhub-sing": "Jupyter",
    }
    used: Counter[str] = Counter()
    for pid, (name, _) in family(root).items():
        try:
            kilobytes = int(
                Path(f"/proc/{pid}/smaps_rollup")
                .read_text()
                .split("Pss:")[1]
                .split()[0]
            )
        except (OSError, IndexError):
            continue
        used[kinds.get(name, "other")] += kilobytes // 1024
    return used


def machine_seconds() -> float:
    """Return the processor time that all programs on this machine have used."""
    ticks = [int(field) for field in Path("/proc/stat").read_text().split()[1:8]]
    return (sum(ticks) - ticks[3] - ticks[4]) / TICKS


class Hub:
    """A JupyterHub in a folder of its own."""

    def __init__(self, folder: Path, env: dict[str, str]) -> None:
        self.token, port = secrets.token_hex(16), free_port()
        self.address = f"127.0.0.1:{port}"
        scopes = [
            "admin:users",
            "admin:servers",
            "admin:server_state",
            "access:servers",
        ]
        config = {
            "JupyterHub": {
                "bind_url": f"http://{self.address}",
                "hub_bind_url": f"http://127.0.0.1:{free_port()}",
                "authenticator_class": "null",
                "spawner_class": "simple",
                "services": [{"name": "class", "api_token": self.token}],
                "load_roles": [
                    {"name": "class", "scopes": scopes, "services": ["class"]}
                ],
            },
            "ConfigurableHTTPProxy": {"api_url": f"http://127.0.0.1:{free_port()}"},
            "SimpleLocalProcessSpawner": {
                "home_dir_template": str(folder / "{username}")
            },
            "Spawner": {
                "cmd": ["sh", str(ROOT / "docker/start.sh"), "jupyterhub-singleuser"],
                "ip": "127.0.0.1",
                "environment": env,
                "http_timeout": 600,
            },
        }
        (folder / "hub.json").write_text(json.dumps(config))
        with (folder / "hub.log").open("w") as log:
            self.process = subprocess.Popen(
                ["jupyterhub", "-f", "hub.json"], cwd=folder, stdout=log, stderr=log
            )

    def request(
        self, scheme: str, path: str, method: str = "GET", body: object = None
    ) -> HTTPRequest:
        return HTTPRequest(
            f"{scheme}://{self.address}{path}",
            method,
            {"Authorization": f"token {self.token}"},
            json.dumps(body or {}) if method == "POST" else None,
            connect_timeout=300,
            request_timeout=300,
        )

    async def ask(self, path: str, method: str = "GET", body: object = None) -> Any:
        reply = await AsyncHTTPClient(max_clients=100).fetch(
            self.request("http", path, method, body)
        )
        return json.loads(reply.body or "null")

    async def wait(self) -> None:
        while self.process.poll() is None:
            try:
                await self.ask("/hub/api/users")
                return
            except (OSError, HTTPClientError):
                await asyncio.sleep(1)
        raise RuntimeError("the Hub did not start")


class Student:
    """One person with one chapter open."""

    def __init__(self, hub: Hub, name: str) -> None:
        self.hub, self.name, self.random = hub, name, random.Random(name)
        self.pid, self.peak, self.unanswered = 0, 0, 0

    async def log_in(self) -> None:
        user = f"/hub/api/users/{self.name}"
        await self.hub.ask(user, "POST")
        await self.hub.ask(user + "/server", "POST")
        while not (server := (await self.hub.ask(user))["servers"][""])["ready"]:
            await asyncio.sleep(1)
        self.pid, api = server["state"]["pid"], f"/user/{self.name}/api"
        cells = (await self.hub.ask(f"{api}/contents/{CHAPTER}"))["content"]["cells"]
        self.cells = [cell["source"] for cell in cells if cell["cell_type"] == "code"]
        wish = {"path": CHAPTER, "type": "notebook", "kernel": {"name": "gonb"}}
        kernel = (await self.hub.ask(f"{api}/sessions", "POST", wish))["kernel"]["id"]
        self.socket = await websocket_connect(
            self.hub.request("ws", f"{api}/kernels/{kernel}/channels")
        )
        await self.run_cell()  # the set-up cell

    async def send(self, kind: str, content: dict[str, object]) -> Any:
        """Send a request, and return the reply once all output has come too."""
        header = {
            "msg_id": uuid.uuid4().hex,
            "msg_type": kind,
            "session": self.name,
            "version": "5.3",
        }
        empty: dict[str, object] = {"parent_header": {}, "metadata": {}}
        await self.socket.write_message(
            json.dumps(
                {"header": header, "channel": "shell", "content": content, **empty}
            )
        )
        reply, idle = None, False
        while reply is None or not idle:
            if (raw := await self.socket.read_message()) is None:
                raise RuntimeError(f"{self.name} lost the kernel")
            message = json.loads(raw)
            if message["parent_header"].get("msg_id") == header["msg_id"]:
                idle = idle or message["content"].get("execution_state") == "idle"
                reply = message["content"] if message["channel"] == "shell" else reply
        return reply

    async def run_cell(self) -> None:
        reply = await self.send(
            "execute_request",
            {"code": self.cells.pop(0), "silent": False, "store_history": True},
        )
        if reply["status"] != "ok":
            raise RuntimeError(f"a cell of {self.name} failed: {reply}")

    async def read(self) -> None:
        """Read the chapter's opening, while gopls reads the library."""
        await asyncio.sleep(READING)

    async def press_tab(self) -> None:
        reply = await self.send(
            "complete_request", {"code": TAB, "cursor_pos": len(TAB)}
        )
        self.unanswered += "Convergence" not in reply["matches"]


async def phase(
    title: str,
    students: list[Student],
    act: Callable[[Student], Awaitable[None]],
    rounds: int = 1,
    paced: bool = False,
) -> None:
    """Have the students act, all at the same moment unless paced, and print a row on it."""
    delays: list[float] = []

    async def work(student: Student, times: int) -> None:
        for _ in range(times):
            await asyncio.sleep(student.random.uniform(*PAUSE) if paced else 0)
            began = time.monotonic()
            await act(student)
            delays.append(time.monotonic() - began)

    def seconds(root: int) -> float:
        return sum(used for _, used in family(root).values())

    began, machine, ours = time.monotonic(), machine_seconds(), seconds(os.getpid())
    theirs = sum(seconds(s.pid) for s in students)
    for _ in range(1 if paced else rounds):
        await asyncio.gather(*(work(s, rounds if paced else 1) for s in students))
    each = (sum(seconds(s.pid) for s in students) - theirs) / len(delays)
    others = max(0, machine_seconds() - machine - (seconds(os.getpid()) - ours)) / (
        time.monotonic() - began
    )
    row = f"{statistics.median(delays):7.1f} {max(delays):8.1f} {each:10.2f} {os.getloadavg()[0]:6.1f} {others:7.1f}"
    print(f"{title:32}{row}", flush=True)


async def watch_memory(students: list[Student]) -> None:
    """Note each student's peak, in a thread, so that the students' clocks are not held up."""
    while True:
        for s in students:
            s.peak = max(s.peak, (await asyncio.to_thread(memory, s.pid)).total())
        await asyncio.sleep(2)


async def teach(hub: Hub, count: int) -> None:
    await hub.wait()
    print(
        f"Seconds, on {os.cpu_count()} cores. The last column is the cores that other programs took."
    )
    print(f"{'':32} median  longest  processor   load  others")
    first = Student(hub, "first")  # fills the caches, as building the image does
    await phase("One student: log in", [first], Student.log_in)
    await phase("One student: read", [first], Student.read)
    await phase("One student: a cell", [first], Student.run_cell, 2 * ROUNDS)
    await phase("One student: first Tab", [first], Student.press_tab)
    await asyncio.sleep(PAUSE[1])
    print(
        f"One student: {dict(memory(first.pid).most_common())} MB; {first.unanswered} Tab with no answer",
        flush=True,
    )
    if count == 0:
        return
    await hub.ask("/hub/api/users/first/server", "DELETE")

    students = [Student(hub, f"student{i}") for i in range(count)]
    watching = asyncio.create_task(watch_memory(students))
    await phase(f"{count} at once: log in", students, Student.log_in)
    await phase(f"{count} at once: read", students, Student.read)
    await phase(
        f"{count} at their own pace: a cell",
        students,
        Student.run_cell,
        ROUNDS,
        paced=True,
    )
    await phase(f"{count} at once: a cell", students, Student.run_cell, ROUNDS)
    await phase(
        f"{count} at their own pace: first Tab", students, Student.press_tab, paced=True
    )
    await asyncio.sleep(PAUSE[0])
    watching.cancel()
    used = sum((memory(s.pid) for s in students), Counter[str]())
    parts = ", ".join(f"{name} {size // count}" for name, size in used.most_common())
    print(
        f"MB a student: {used.total() // count} at the end ({parts}); highest seen {max(s.peak for s in students)}"
    )
    print(
        f"MB for the Hub and its proxy: {memory(hub.process.pid).total() - used.total()}"
    )
    print(
        f"First Tabs with no answer: {sum(s.unanswered for s in students)} of {count}"
    )


def prepare(folder: Path, source: Path) -> dict[str, str]:
    """Build the command and fill its caches as the image does. Return the students' environment."""
    subprocess.run(
        ["go", "build", "-o", folder / "bin/optlab", "./cmd/optlab"],
        cwd=source,
        check=True,
    )
    env = json.loads(
        subprocess.check_output(
            ["go", "env", "-json", "GOCACHE", "GOMODCACHE", "GOFLAGS"]
        )
    )
    env["PATH"] = f"{folder / 'bin'}:{os.environ['PATH']}"
    env["XDG_CACHE_HOME"] = os.environ.get(
        "XDG_CACHE_HOME", str(Path.home() / ".cache")
    )
    subprocess.run(
        ["optlab", "lab", "-prepare", "course"],
        cwd=folder,
        env=os.environ | env,
        check=True,
    )
    return dict(env, GOPROXY="off")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--students", type=int, default=10, choices=range(31), metavar="0..30"
    )
    parser.add_argument(
        "--source", type=Path, default=ROOT, help="the checkout of optlab to measure"
    )
    parser.add_argument("--minutes", type=float, default=20, help="the time limit")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="class-") as name:
        folder = Path(name)
        hub = Hub(folder, prepare(folder, options.source))
        try:
            asyncio.run(
                asyncio.wait_for(teach(hub, options.students), 60 * options.minutes)
            )
        except Exception:
            print((folder / "hub.log").read_text()[-4000:])
            raise
        finally:
            hub.process.terminate()  # it stops the students' servers
            hub.process.wait(300)


if __name__ == "__main__":
    main()
