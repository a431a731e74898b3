"""`beambook report`: one page on a user's own array."""
