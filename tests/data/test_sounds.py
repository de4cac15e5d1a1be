import wave

import av
import numpy as np
import pytest

from labkit import data

KINDS = [
    *(("wav", f"pcm_{kind}") for kind in ("u8", "s16le", "s24le", "s32le", "f32le", "mulaw")),
    ("flac", "flac"),
    ("mp3", "libmp3lame"),
    ("ogg", "libopus"),
    ("m4a", "aac"),
]


def tone(rate, seconds=2):
    return 0.5 * np.sin(2 * np.pi * 440 * np.arange(seconds * rate) / rate)


def written(path, codec, rate, *channels):
    layout = "mono" if len(channels) == 1 else "stereo"
    with av.open(str(path), "w") as file:
        stream = file.add_stream(codec, rate=rate, layout=layout)
        stream.codec_context.bit_rate = 256_000  # below this, LAME itself turns the sound down
        frame = av.AudioFrame.from_ndarray(np.float32(channels), format="fltp", layout=layout)
        frame.sample_rate, frame.pts = rate, 0
        file.mux([*stream.encode(frame), *stream.encode(None)])
    return path


@pytest.mark.parametrize(("extension", "codec"), KINDS)
def test_a_half_stays_a_half(tmp_path, extension, codec):
    samples, rate = data.speech(written(tmp_path / f"a.{extension}", codec, 48000, tone(48000)))
    assert (rate, samples.dtype, samples.ndim) == (48000, np.float64, 1)
    assert len(samples) == pytest.approx(96000, abs=2048)
    assert np.sqrt(2) * samples[9600:-9600].std() == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(("extension", "codec"), KINDS)
def test_a_cut_off_file_is_refused(tmp_path, extension, codec):
    path = written(tmp_path / f"a.{extension}", codec, 48000, tone(48000, 4))
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 6 // 10])
    with pytest.raises(ValueError, match=rf"a\.{extension}.*cut off"):
        data.speech(path)


def test_stereo_is_the_mean_at_its_own_rate_unless_asked(tmp_path, monkeypatch):
    path = written(tmp_path / "a.wav", "pcm_f32le", 8000, tone(8000), 0 * tone(8000))
    monkeypatch.setenv("LABKIT_SPEECH", str(path))
    samples, rate = data.speech()
    assert rate == 8000
    assert samples == pytest.approx(tone(8000) / 2, abs=1e-6)
    samples, rate = data.speech(rate=10000)
    assert rate == 10000
    assert samples[100:-100] == pytest.approx(tone(10000)[100:-100] / 2, abs=1e-3)


@pytest.mark.parametrize(("frames", "cause"), [(1801 * 1000, "30 minutes"), (0, "no samples")])
def test_too_long_or_without_samples(tmp_path, frames, cause):
    with wave.open(str(tmp_path / "a.wav"), "wb") as file:
        file.setparams((1, 1, 1000, 0, "NONE", ""))
        file.writeframes(b"\x80" * frames)
    with pytest.raises(ValueError, match=cause):
        data.speech(tmp_path / "a.wav")


def test_what_is_no_sound(tmp_path):
    (tmp_path / "notes.wav").write_text("some words")
    for source, cause in [
        ("camera", "a picture, not a sound"),
        ("low_voice", 'Did you mean "low-voice"'),
        (tmp_path / "notes.wav", "not a sound"),
    ]:
        with pytest.raises(ValueError, match=cause):
            data.speech(source)
