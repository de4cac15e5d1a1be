import http.client
import threading
from contextlib import suppress

from tests.browser import driver


def test_the_server_exits_though_a_page_is_still_asking_for_files(tmp_path):
    answered = threading.Semaphore(0)

    def keep_asking(server):
        line = http.client.HTTPConnection("127.0.0.1", server["port"])
        with suppress(OSError, http.client.HTTPException):
            while True:
                line.request("GET", f"/api/contents/lectures?token={server['token']}")
                line.getresponse().read()
                answered.release()
        line.close()

    with driver.serving(tmp_path / "work") as server:  # which fails if the server outlives it
        for _ in range(4):
            threading.Thread(target=keep_asking, args=[server], daemon=True).start()
        assert all(answered.acquire(timeout=60) for _ in range(8))
    assert "Traceback" not in server["log"].read_text()
