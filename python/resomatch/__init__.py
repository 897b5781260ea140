"""Resonance-aware MC@NLO matching of Catani-Seymour NLO QCD to Pythia, with a layer that checks its formulas.

    define a calculation                     Card
    cross sections and histograms            integrate, scan, Histograms
    unweighted events                        Generator, EventFile
    Pythia's shower; histograms of a file    shower, analyse, install_pythia
    matrix elements and dipoles on arrays    Amplitudes, DipoleEnd
    decide claims and derive formulas        derive, names_in_claims
    the digits kept in a limit               stress, stress_function
    run folders, figures, all checks         command

Energies are in GeV and cross sections in fb. With the same seed, every result is that of the command `resomatch`, on any
number of threads. Long calls release the GIL, stop at Ctrl-C, and take two options:

    threads     how many to use; by default all cores
    progress    whether to show a bar; by default only in a terminal or a notebook
"""

import os
import sys

import lazy_loader

from . import _native

# The names are those of `__init__.pyi`. Loading them at first use keeps NumPy, with its threads, out of the command.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

__version__ = _native.BUILD.split()[0]
BUILD = _native.BUILD
HAS_SYMBOLICA = _native.HAS_SYMBOLICA

_native.set_program(
    sys.executable or "python3", os.path.join(os.path.dirname(os.path.abspath(__file__)), "__main__.py")
)
