"""What runs the chapters, for `beambook build`, `figures` and `lab`."""
