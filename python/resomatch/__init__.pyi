from ._arrays import Amplitudes as Amplitudes
from ._arrays import DipoleEnd as DipoleEnd
from ._arrays import Emission as Emission
from ._arrays import OneLoop as OneLoop
from ._card import Card as Card
from ._command import command as command
from ._cross_sections import Integral as Integral
from ._cross_sections import Scan as Scan
from ._cross_sections import integrate as integrate
from ._cross_sections import scan as scan
from ._derive import Claim as Claim
from ._derive import Derivation as Derivation
from ._derive import Formula as Formula
from ._derive import derive as derive
from ._derive import names_in_claims as names_in_claims
from ._errors import ArgumentError as ArgumentError
from ._errors import CheckFailedError as CheckFailedError
from ._errors import Error as Error
from ._errors import FileError as FileError
from ._errors import InputError as InputError
from ._errors import MissingFileError as MissingFileError
from ._errors import ResultWarning as ResultWarning
from ._errors import SetUpError as SetUpError
from ._events import EventFile as EventFile
from ._events import Generator as Generator
from ._histograms import Axis as Axis
from ._histograms import Histogram as Histogram
from ._histograms import Histograms as Histograms
from ._shower import Measurement as Measurement
from ._shower import analyse as analyse
from ._shower import install_pythia as install_pythia
from ._shower import shower as shower
from ._stress import Stressed as Stressed
from ._stress import StressReport as StressReport
from ._stress import stress as stress
from ._stress_function import stress_function as stress_function

__version__: str
BUILD: str
"""The release, the commit and a checksum of the sources, as every output names them."""
HAS_SYMBOLICA: bool
"""Whether this build can do symbolic proofs."""
