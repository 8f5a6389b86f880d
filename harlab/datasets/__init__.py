"""One module per format, the simulator, and downloads."""
