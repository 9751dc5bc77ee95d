"""The simulator's real window. Without a display: xvfb-run pytest -m slow."""

import json
import time

import pytest

import polarcodes

pytestmark = pytest.mark.slow

K, CONSTRUCTION, FROZEN, TYPE, SHORTENED, ITERATIONS, FILES = 1, 2, 3, 4, 6, 7, 11
DESIGN, MANUAL, POINTS, LIST_SIZE, CRC = 12, 13, 14, 15, 16


class User:
    """Types and clicks in the window, and turns its event loop."""

    def __init__(self, gui):
        self.gui = gui
        self.fields = gui.my_widget_ptrs

    def enter(self, field, text):
        widget = self.fields[field]
        if hasattr(widget, "set"):
            widget.set(text)
        else:
            widget.delete(0, "end")
            widget.insert(0, text)

    def click(self, caption):
        self.gui._buttons[caption].invoke()

    def wait_for(self, text, running=False):
        deadline = time.monotonic() + 60
        while text not in (status := self.gui._status.cget("text")):
            assert time.monotonic() < deadline, status
            assert "Error" not in status
            self.gui.master.update()
            time.sleep(0.005)
        while self.gui._thread and not running:
            self.gui.master.update()


@pytest.fixture
def user(tmp_path, monkeypatch):
    import tkinter

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tkinter.Tk, "mainloop", tkinter.Tk.update)
    gui, escaped = polarcodes.GUI(), []
    gui.master.report_callback_exception = lambda *error: escaped.append(error)
    yield User(gui)
    gui._close()
    assert not escaped


def saved():
    with open("data/pc_sim.json") as file:
        return json.load(file)


def test_the_defaults_simulate_and_plot(user):
    window = user.gui.master
    assert (window.title(), window.geometry()[:7]) == ("Polar Codes Simulator", "800x710")
    user.click("Simulate")
    user.wait_for("complete")
    assert (saved()["N"], saved()["K"], saved()["SNR"]) == (100, 64, [1, 2, 3, 4])
    assert user.fields[FROZEN].get() == ",".join(map(str, saved()["frozen"]))
    assert len(user.fields[SHORTENED].get().split(",")) == 28
    user.click("Plot")
    assert list(user.gui.new_plot.lines[0].get_ydata()) == saved()["FER"]

    # The boxes that were filled in serve as a manual construction.
    first = saved()
    user.enter(MANUAL, 1)
    user.click("Simulate")
    user.wait_for("complete")
    assert saved() == first


def test_puncturing_a_list_and_fractional_snrs(user):
    entries = {CONSTRUCTION: "pw", TYPE: 0, LIST_SIZE: "4", CRC: "crc6", DESIGN: "2.5"}
    for field, text in (entries | {POINTS: "0.5, 1.5"}).items():
        user.enter(field, text)
    user.click("Simulate")
    user.wait_for("complete")
    expected = {"punct_type": "punct", "list_size": 4, "crc": "crc6", "SNR": [0.5, 1.5]}
    assert expected.items() <= saved().items()
    assert len(saved()["punct_set"]) == 28


def test_an_endless_run_shows_progress_and_stops(user):
    user.enter(ITERATIONS, "1000000000000")
    user.enter(POINTS, "1,30")
    user.click("Simulate")
    user.wait_for("30 dB: 0 errors in", running=True)
    user.click("Stop")
    user.wait_for("Stopped after 1 of 2")
    assert saved()["SNR"] == [1]


@pytest.mark.parametrize(
    ("field", "text", "button", "message"),
    [
        (K, "many", "Simulate", "Message bits K: 'many' is not a whole number"),
        (K, "101", "Simulate", "K = 101 is outside"),
        (POINTS, "1,,x", "Simulate", "Eb/No values: 'x' is not a number"),
        (POINTS, "9999", "Simulate", "9999"),
        (LIST_SIZE, "5000", "Simulate", "5000"),
        (MANUAL, 1, "Simulate", "64 are needed"),
        (FILES, "absent", "Plot", "data/absent.json"),
    ],
)
def test_a_bad_entry_is_a_message(user, field, text, button, message):
    user.enter(field, text)
    user.click(button)
    user.wait_for(message)
    assert user.gui._status.cget("text").startswith("Error:")
    assert user.gui._buttons["Simulate"].instate(["!disabled"])
