"""Ctrl-C as a request to stop, which the work in hand can grant at a safe point."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def ctrl_c_as_event(second: Callable[..., object] | None = None) -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, and a second raises KeyboardInterrupt as usual.

    Raised inside compiled code, that exception can come out as another, and raised anywhere it
    loses what was found. A program that handles the signal itself is left to do so, unless it asks
    for this by giving its own handler for the `second`.
    """
    pressed, before = threading.Event(), signal.getsignal(signal.SIGINT)
    is_free = before != signal.SIG_IGN if second else before is signal.default_int_handler
    if not is_free or threading.current_thread() is not threading.main_thread():
        yield pressed
        return

    def press(*_: object) -> None:
        signal.signal(signal.SIGINT, second or before)
        pressed.set()

    signal.signal(signal.SIGINT, press)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, before)
