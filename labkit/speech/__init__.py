"""Speech: vowels, short-time spectra, linear prediction, pitch and a vocoder."""
