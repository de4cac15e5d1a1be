import logging

import pytest


@pytest.fixture(autouse=True)
def mishaps(caplog):
    """Fail on a diagnosis that ends early, which a student would only see as a plainer message.

    A test that expects one takes it with ``mishaps()``.
    """
    caplog.set_level(logging.INFO, "labkit.homework")
    seen = []

    def take():
        new = [r for r in caplog.get_records("call") if r.name == "labkit.homework"][len(seen) :]
        seen.extend(new)
        return [str(record.exc_info[1]) for record in new]

    yield take
    assert not take()
