"""Read VslamEval sequences as numpy arrays, and write the logs it evaluates.

Metres and pixels; the centre of the first pixel is (0, 0); a camera has
x right, y down and z forward; a pose is world-from-camera, of the left camera.
"""

from ._library import InputError, version
from ._log import LogWriter
from ._reader import Camera, Feature, Frame, SequenceReader

__all__ = ["Camera", "Feature", "Frame", "InputError", "LogWriter",
           "SequenceReader"]
__version__ = version()
