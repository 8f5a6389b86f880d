"""One folder per paper: its printed figures, and how runs become its tables."""
