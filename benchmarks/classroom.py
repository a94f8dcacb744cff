"""A class on one server. For another size: `python -m benchmarks.classroom --clients 10 --seconds 30`."""

import argparse
import asyncio
import math
import random
import tempfile
import time
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import parse_qs

import numpy as np
import psutil

from benchmarks.tables import print_table
from priceroute.store import Database, Workspace
from tests.browser.bare_tab import BareTab, bare_tab
from tests.browser.harness import PRICEROUTE, Server
from tests.support.compile_solvers import prepare

_PROMPT, _LOST, _PATIENCE = 3.0, 30.0, 90.0  # seconds


@dataclass
class Lesson:
    """Clients arrive within one interval, and then each moves a slider once in every interval, at a random moment."""

    server: Server
    clients: int
    seconds: float
    interval: float
    waits: list[float] = field(default_factory=list)  # infinite for a move that was never answered
    workspaces: list[str] = field(default_factory=list)
    memory: int = 0

    @property
    def moves(self) -> int:
        return int(self.seconds / self.interval)

    async def hold(self) -> np.ndarray:
        """Returns the processor seconds that the server and its workers spent once all had arrived."""
        async with asyncio.timeout(_PATIENCE), bare_tab(self.server.port) as teacher:
            await teacher.wait_for(lambda: teacher.shows_plan)
            await teacher.move(*_next_move(teacher, random.Random(-1)))
        arrived, watching = asyncio.Barrier(self.clients + 1), asyncio.create_task(self._watch_memory())
        students = asyncio.gather(*(self._attend(random.Random(seed), arrived) for seed in range(self.clients)))
        await asyncio.wait_for(arrived.wait(), _PATIENCE)
        before = self._processor_seconds()
        await students
        watching.cancel()
        return self._processor_seconds() - before

    async def _attend(self, chance: random.Random, arrived: asyncio.Barrier) -> None:
        await asyncio.sleep(chance.uniform(0, self.interval))
        waits = [math.inf] * self.moves
        async with bare_tab(self.server.port) as tab:
            await tab.wait_for(lambda: tab.shows_plan)
            self.workspaces += parse_qs(tab.query)["workspace"]
            await arrived.wait()
            first = time.monotonic()
            for turn in range(self.moves):
                due = first + (turn + chance.random()) * self.interval
                await asyncio.sleep(due - time.monotonic())
                began = time.monotonic()
                with suppress(TimeoutError):
                    await asyncio.wait_for(tab.move(*_next_move(tab, chance)), _LOST)
                    waits[turn] = time.monotonic() - began
            await asyncio.sleep(first + self.seconds - time.monotonic())
        self.waits += waits

    def _processes(self) -> list[psutil.Process]:
        server = psutil.Process(self.server.process.pid)
        return [server, *server.children()]

    def _processor_seconds(self) -> np.ndarray:
        server, *workers = (process.cpu_times() for process in self._processes())
        ended = server.children_user + server.children_system
        return np.array([server.user + server.system, ended + sum(each.user + each.system for each in workers)])

    async def _watch_memory(self) -> None:
        while not await asyncio.sleep(0.5):
            with suppress(psutil.NoSuchProcess):
                self.memory = max(self.memory, sum(process.memory_info().rss for process in self._processes()))


def run(_: Path | None = None, clients: int = 30, seconds: float = 180, interval: float = 10) -> None:
    prepare(["search", "rules", "bound"])
    with tempfile.TemporaryDirectory() as folder:
        with Server(folder, PRICEROUTE) as server:
            lesson = Lesson(server, clients, seconds, interval)
            spent = asyncio.run(lesson.hold())
        with closing(Database(server.data)) as database:
            kept = sum(bool((found := Workspace.find(database, id)) and found.result) for id in lesson.workspaces)
        faults = server.log.read_text().count("Traceback")
    waits = np.array(lesson.waits)
    median, most, longest = np.percentile(waits, [50, 95, 100], method="inverted_cdf")
    rows = {
        "Moves": len(waits),
        f"Answered in {_PROMPT:g} s": f"{np.mean(waits <= _PROMPT):.1%}",
        "Wait: median, 95th percentile, longest": f"{median:.2f} s, {most:.2f} s, {longest:.2f} s",
        f"Lost: no answer in {_LOST:g} s": np.isinf(waits).sum(),
        "Workspaces whose last plan is on disk": f"{kept} of {clients}",
        "Faults in the server's log": faults,
        "Most memory: resident, of all processes": f"{lesson.memory / 1e9:.2f} GB",
        "Processor time for each move: server, workers": ", ".join(f"{each / len(waits):.2f} s" for each in spent),
    }
    title = f"{clients} clients, each moving a slider every {interval:g} s for {seconds:g} s"
    print_table(title, ["Measure", "Result"], rows.items())


def _next_move(tab: BareTab, chance: random.Random) -> tuple[str, float]:
    """Any slider, by up to a tenth of its range."""
    slider = chance.choice(list(tab.sliders.values()))
    reach = max(round((slider.max - slider.min) / slider.step / 10), 1)
    values = (round(slider.default[0] + steps * slider.step, 9) for steps in range(-reach, reach + 1) if steps)
    return slider.label, chance.choice([value for value in values if slider.min <= value <= slider.max])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, argument_default=argparse.SUPPRESS)
    parser.add_argument("--clients", type=int, help="default: 30")
    parser.add_argument("--seconds", type=float, help="default: 180")
    parser.add_argument("--interval", type=float, help="seconds between one client's moves; default: 10")
    run(**vars(parser.parse_args()))
