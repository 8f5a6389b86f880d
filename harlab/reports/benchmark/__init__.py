"""What `harlab benchmark` shows."""
