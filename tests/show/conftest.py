import base64
import io

import numpy as np
import pytest
from PIL import Image

from labkit.show import _output


class Shown(list):
    """The MIME bundles that were displayed."""

    def pixels(self):
        file = next(v for bundle in self for k, v in bundle.items() if k.startswith("image/"))
        return np.asarray(Image.open(io.BytesIO(base64.b64decode(file))).convert("RGB"))

    def html(self):
        return "".join(bundle.get("text/html", "") for bundle in self)


@pytest.fixture
def shown(monkeypatch):
    bundles = Shown()
    monkeypatch.setattr(_output, "display", lambda bundle, **_: bundles.append(bundle))
    return bundles


@pytest.fixture
def exported(shown, tmp_path, monkeypatch):
    monkeypatch.setenv("LABKIT_EXPORT", str(tmp_path))
    monkeypatch.setenv("LABKIT_FORMATS", "png,pdf,svg")
    return tmp_path
