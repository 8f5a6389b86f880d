"""The methods, one module or package each, and the classes that a new one builds on."""

from harlab.methods.base import Labeler, Method, Recogniser, Stream
from harlab.methods.base.frames import Frames, FrontEnd, WindowFeatures
from harlab.methods.base.windowed import WindowRecogniser

__all__ = ["Frames", "FrontEnd", "Labeler", "Method", "Recogniser", "Stream", "WindowFeatures", "WindowRecogniser"]
