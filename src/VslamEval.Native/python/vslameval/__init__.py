"""Read VslamEval's sequences, write its logs, and load its results.

Metres and pixels; the centre of the first pixel is (0, 0); a camera has
x right, y down and z forward; a pose is world-from-camera, of the left camera.
`SequenceReader` and `LogWriter` need the native library, and nothing else
does.
"""

from ._camera import Camera
from ._library import InputError, version
from ._log import LogWriter
from ._reader import Feature, Frame, SequenceReader
from ._results import Results, load_results, load_summary
from ._tables import load_table

__all__ = ["Camera", "Feature", "Frame", "InputError", "LogWriter", "Results",
           "SequenceReader", "load_results", "load_summary", "load_table"]
__version__ = version()
