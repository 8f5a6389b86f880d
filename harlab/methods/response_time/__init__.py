"""Quick recognition after a change of activity: Yoshizawa, Takasaki and Ohmura (2013)."""

from harlab.methods.response_time.method import Clock, ResponseTime

__all__ = ["Clock", "ResponseTime"]
