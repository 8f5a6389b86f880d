"""The contract that every method keeps, and the parts that several methods are built from."""

from harlab.methods.base.method import Labeler, Method
from harlab.methods.base.recogniser import Decider, Recogniser, Stream

__all__ = ["Decider", "Labeler", "Method", "Recogniser", "Stream"]
