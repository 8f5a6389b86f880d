"""Speed beside peers, as ratios from one run: `make bench`."""
