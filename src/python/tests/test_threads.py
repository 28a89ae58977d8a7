"""The GIL, Ctrl-C and progress. What is asserted is the order of events, and never their speed."""

import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import semiex

# Each would take hours.
ENDLESS = [
    lambda p, **o: semiex.run(p, t_end=1e12, **o),
    lambda p, **o: semiex.run(p, t_end=1e9, dt=1, method="gauss", order=400, precision=9000, **o),
    lambda p, **o: semiex.run(p, t_end=1e9, digits=50, **o),
    lambda p, **o: semiex.chaos(p, t_end=1e12, **o),
    lambda p, **o: semiex.ensemble(p, t_end=1e12, vary="q=1:2:9", **o),
    lambda p, **o: semiex.verify(p, dt=0.1, t_end=1e12, **o),
    lambda p, **o: semiex.compare(p, methods="gauss", dt=0.1, t_end=1e12, **o),
    lambda p, **o: semiex.periodic(p, t_end=6, vary="k=1:2:100000", digits=500, **o),
]


class EnoughError(Exception):
    pass


@pytest.fixture
def at_a_keyboard():
    """A job in the background inherits SIGINT as ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("at_a_keyboard")
@pytest.mark.parametrize("call", ENDLESS)
def test_ctrl_c_ends_any_work_and_the_next_goes_on(call, spring):
    before = semiex.run(spring, t_end=1, precision=30).state
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call(spring)
    assert semiex.run(spring, t_end=1, precision=30).state == before


def test_an_interrupted_run_saves_its_checkpoint_and_its_rows(spring):
    def stop(fraction):
        if fraction:
            raise EnoughError

    for _ in range(2):
        with pytest.raises(EnoughError):
            semiex.run(
                spring,
                dt=0.1,
                t_end=1e12,
                every=1000,
                out="a.csv",
                checkpoint="saved",
                progress=stop,
            )
    times = [float(row.split(",")[0]) for row in Path("a.csv").read_text().splitlines()[1:]]
    assert len(times) > 2
    assert times == pytest.approx([100 * k for k in range(len(times))])


def test_no_signal_is_caught_or_ignored(spring):
    def handlers():
        return re.findall(r"Sig(?:Cgt|Ign).*", Path("/proc/self/status").read_text())

    seen = []

    def look(_):
        seen.extend(handlers())
        raise EnoughError

    threading.Thread().start()  # The C library takes a signal of its own at the first.
    before = handlers()
    with pytest.raises(EnoughError):
        semiex.run(spring, t_end=1e12, out="a.csv", progress=look)
    assert seen == before == handlers()


def test_a_run_in_many_digits_holds_up_no_other_thread(spring):
    precisions = ["double", "quad", 25, 60, 120]
    alone = [semiex.run(spring, t_end=1, precision=one).state for one in precisions]
    has_begun, may_end = threading.Event(), threading.Event()

    def wait(_):
        has_begun.set()
        if may_end.is_set():
            raise EnoughError

    with ThreadPoolExecutor(6) as pool:
        endless = pool.submit(semiex.run, spring, t_end=1e12, precision=40, progress=wait)
        has_begun.wait()
        beside = list(
            pool.map(lambda one: semiex.run(spring, t_end=1, precision=one).state, precisions)
        )
        may_end.set()
    assert beside == alone
    assert isinstance(endless.exception(), EnoughError)


def test_a_run_keeps_its_digits_while_others_come_between(spring):
    options = {"t_end": 200, "precision": 70, "no_check": True}
    alone = semiex.run(spring, **options).state
    with ThreadPoolExecutor() as pool:
        beside = pool.submit(semiex.run, spring, **options)
        while not beside.done():
            semiex.run(spring, t_end=1, precision=12)
    assert beside.result().state == alone


def test_long_work_shows_a_bar_and_erases_it(spring, monkeypatch):
    class Screen(list):
        def write(self, text):
            self.append(text)
            if len(self) == 3:
                raise EnoughError

        def flush(self):
            pass

        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Screen())
    with pytest.raises(EnoughError):
        semiex.run(spring, t_end=1e12)
    assert re.fullmatch(r"(\r\[ {40}\]   0 %, \d+ s)+\r +\r", "".join(sys.stderr))


def test_python_can_end_while_a_daemon_works():
    program = (
        "import semiex, threading\n"
        "begun = threading.Event()\n"
        "options = dict(t_end=1e9, precision=30, progress=lambda _: begun.set())\n"
        "threading.Thread(target=semiex.run, args=['nls'], kwargs=options, daemon=True).start()\n"
        "begun.wait()\n"
    )
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, check=False)
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_native_code_is_loaded(spring):
    semiex.run(spring, dt=0.01, steps=2000, no_check=True)
    has_a_compiler = any(Path(semiex.__file__).parent.glob("lib/libsemiex-jit*"))
    assert ("libsemiex-jit" in Path("/proc/self/maps").read_text()) == has_a_compiler
