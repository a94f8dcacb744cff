"""A tab without a browser: it speaks Streamlit's WebSocket protocol, and draws nothing."""

import asyncio
import re
from contextlib import asynccontextmanager

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

_SOLVED = re.compile(r", [\d.]+ s\.\]|\[Stored plan\.\]")  # in the Plan page's status line


@asynccontextmanager
async def bare_tab(port):
    """A new visitor to the Plan page. As a browser does, it asks again for the parts that redraw themselves."""
    address, origin = f"ws://127.0.0.1:{port}/_stcore/stream", f"http://127.0.0.1:{port}"
    async with (
        connect(address, origin=origin, subprotocols=["streamlit"], max_size=None, proxy=None) as socket,
        asyncio.TaskGroup() as tasks,
    ):
        tab = BareTab(socket)
        listening = tasks.create_task(tab.listen())
        try:
            await tab.ask()
            yield tab
        finally:
            listening.cancel()
            tab.stop_timers()


class BareTab:
    def __init__(self, socket):
        self.query = ""
        self.elements = []  # of the last whole run that reached its end
        self._socket, self._page = socket, ""
        self._drawing, self._cached, self._timers, self._moved = {}, {}, {}, {}
        self._ran = asyncio.Event()

    @property
    def sliders(self):
        """Those with one handle, by label."""
        sliders = (element.slider for element in self.elements if element.HasField("slider"))
        return {slider.label: slider for slider in sliders if len(slider.default) == 1}

    @property
    def shows_plan(self):
        return any(_SOLVED.search(element.markdown.body) for element in self.elements)

    async def wait_for(self, condition):
        while not condition():
            self._ran.clear()
            await self._ran.wait()

    async def move(self, label, value):
        """Move a slider, and wait until the whole page shows a plan for its new value."""
        self._moved[self.sliders[label].id] = value
        await self.ask()
        await self.wait_for(lambda: self.shows_plan and abs(self.sliders[label].default[0] - value) < 1e-9)

    async def ask(self, fragment=""):
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_script_hash = self.query, self._page
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        state.cached_message_hashes.extend(list(self._cached)[-10:])
        for slider in self.sliders.values():
            values = [self._moved.get(slider.id, slider.default[0])]
            state.widget_states.widgets.add(id=slider.id).double_array_value.data.extend(values)
        await self._socket.send(message.SerializeToString())

    async def listen(self):
        async for packed in self._socket:
            message = ForwardMsg.FromString(packed)
            place = tuple(message.metadata.delta_path)
            if message.HasField("ref_hash"):
                message = self._cached[message.ref_hash]
            elif message.metadata.cacheable:
                self._cached[message.hash] = message
            self._take(message, place)

    def stop_timers(self):
        while self._timers:
            self._timers.popitem()[1].cancel()

    def _take(self, message, place):
        match message.WhichOneof("type"):
            case "new_session" if not message.metadata.run.fragment_ids:
                self._drawing = {}
                self.stop_timers()
            case "navigation":
                self._page = message.navigation.page_script_hash
            case "page_info_changed":
                self.query = message.page_info_changed.query_string
            case "delta":
                self._drawing[place] = message.delta.new_element
            case "auto_rerun" if message.auto_rerun.fragment_id not in self._timers:
                self._timers[message.auto_rerun.fragment_id] = asyncio.create_task(self._repeat(message.auto_rerun))
            case "stop_auto_rerun":
                for fragment in self._timers.keys() & message.stop_auto_rerun.fragment_ids:
                    self._timers.pop(fragment).cancel()
            case "script_finished" if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                self.elements = list(self._drawing.values())
                self._ran.set()

    async def _repeat(self, timer):
        while not await asyncio.sleep(timer.interval):
            await self.ask(timer.fragment_id)
