"""Our route: the true posterior mean, and compiled passes over the image."""
