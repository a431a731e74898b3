"""Our route: the SINR as a function of the waveform's phases alone."""
