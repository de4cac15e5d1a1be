import struct
import tracemalloc
import wave

import av
import numpy as np
import pytest

from labkit import data
from labkit.speech import pitch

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


def cut_off(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 6 // 10])
    return path


STATING = [
    *KINDS[:8],
    ("caf", "pcm_s16le"),
    ("aiff", "pcm_s16be"),
    ("au", "pcm_s16be"),
    ("mka", "flac"),
]


@pytest.mark.parametrize(("extension", "codec"), STATING)
def test_a_cut_off_file_gives_what_it_holds_and_both_lengths(tmp_path, extension, codec):
    path = cut_off(written(tmp_path / f"a.{extension}", codec, 48000, tone(48000, 4)))
    with pytest.warns(
        UserWarning, match=rf"a\.{extension}.*cut off. It states 4.0 s, and holds 2\."
    ):
        samples, rate = data.speech(path)
    assert len(samples) / rate == pytest.approx(2.4, abs=0.3)


def test_a_file_that_has_lost_its_index_is_refused(tmp_path):
    with pytest.raises(ValueError, match=r"a\.m4a.*cut off"):
        data.speech(cut_off(written(tmp_path / "a.m4a", "aac", 48000, tone(48000, 4))))


def spoil_wav_length(content):
    at = content.index(b"data") + 4
    return content[:at] + struct.pack("<I", len(content)) + content[at + 4 :]


def add_latin_title(content):
    at, chunk = content.index(b"data"), b"INFOINAM" + struct.pack("<I", 6) + b"Caf\xe9!\0"
    return content[:at] + b"LIST" + struct.pack("<I", len(chunk)) + chunk + content[at:]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("extension", "codec", "spoil", "slack"),
    [
        ("wav", "pcm_s16le", spoil_wav_length, 0),
        ("wav", "pcm_s16le", add_latin_title, 0),
        ("mp3", "libmp3lame", lambda content: content + bytes(30_000), 0.1),
        ("opus", "libopus", lambda content: content[: content.rindex(b"OggS")], 1),
    ],
)
def test_what_recorders_get_slightly_wrong(tmp_path, extension, codec, spoil, slack):
    path = written(tmp_path / f"a.{extension}", codec, 48000, tone(48000, 4))
    path.write_bytes(spoil(path.read_bytes()))
    samples, rate = data.speech(path)
    assert len(samples) / rate == pytest.approx(4, abs=slack)


@pytest.mark.filterwarnings("error")
def test_amr_keeps_its_pauses(tmp_path):
    spoken, pause = b"\x04" + bytes(range(12)), b"\x44" + bytes(5) + b"\x7c" * 49
    (tmp_path / "a.amr").write_bytes(b"#!AMR\n" + (spoken * 50 + pause) * 2)
    samples, rate = data.speech(tmp_path / "a.amr")
    assert (len(samples), rate) == (32_000, 8000)
    assert samples[16_000:24_000].any()


def test_channels_that_cancel(tmp_path):
    with pytest.warns(UserWarning, match="cancel each other, so only channel 1"):
        samples, _ = data.speech(
            written(tmp_path / "a.wav", "pcm_f32le", 8000, tone(8000), -0.9 * tone(8000))
        )
    assert samples == pytest.approx(tone(8000), abs=1e-6)


def test_a_sound_of_no_stated_length_is_refused_in_little_memory(tmp_path):
    piece = written(tmp_path / "a.aac", "aac", 48000, np.zeros(10 * 48000)).read_bytes()
    (tmp_path / "a.aac").write_bytes(186 * piece)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="30 minutes"):
            data.speech(tmp_path / "a.aac")
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_the_excerpt_passes_over_a_tap():
    s, rate = data.speech("low-voice", rate=10_000)
    tap = np.pad(0.9 * np.sin(np.arange(100)), (500, 35_000))
    assert np.array_equal(pitch.excerpt(np.append(tap, s), rate), pitch.excerpt(s, rate))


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


def test_floats_beyond_one_are_scaled_and_not_clipped(tmp_path):
    with pytest.warns(UserWarning, match="reach 4, and are scaled down"):
        samples, _ = data.speech(written(tmp_path / "a.wav", "pcm_f32le", 8000, 8 * tone(8000)))
    assert samples == pytest.approx(2 * tone(8000), abs=1e-6)


@pytest.mark.filterwarnings("ignore:.*are damaged")  # the second file's tag, in mid-stream
def test_recordings_of_two_rates_that_were_joined(tmp_path):
    parts = [written(tmp_path / f"{r}.mp3", "libmp3lame", r, tone(r, 1)) for r in (44100, 48000)]
    (tmp_path / "a.mp3").write_bytes(b"".join(part.read_bytes() for part in parts))
    samples, rate = data.speech(tmp_path / "a.mp3")
    assert len(samples) / rate == pytest.approx(2, abs=0.15)
    for half in np.array_split(samples, 2):
        assert np.argmax(abs(np.fft.rfft(half, rate))) == pytest.approx(440, abs=2)


def test_a_track_with_no_decoder_is_passed_over(tmp_path):
    path = tmp_path / "a.mov"
    with av.open(str(path), "w") as file:
        streams = [file.add_stream(codec, rate=48000, layout="mono") for codec in ("alac", "aac")]
        for stream in streams:
            frame = av.AudioFrame.from_ndarray(np.float32([tone(48000)]), "fltp", "mono")
            frame.sample_rate, frame.pts = 48000, 0
            file.mux([*stream.encode(frame), *stream.encode(None)])
    path.write_bytes(path.read_bytes().replace(b"alac", b"apac"))
    assert np.sqrt(2) * data.speech(path)[0][9600:-9600].std() == pytest.approx(0.5, abs=0.02)

    path.write_bytes(path.read_bytes().replace(b"mp4a", b"apac").replace(b"esds", b"free"))
    with pytest.raises(ValueError, match="no sound track that can be decoded"):
        data.speech(path)
