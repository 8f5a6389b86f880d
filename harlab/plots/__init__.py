"""Pictures of single runs and recordings. They need no display."""
