from harlab.methods.base import Recogniser as Multiscale
