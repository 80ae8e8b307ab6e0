"""Every root of a system of equations, with no starting guess.

>>> import homotopy
>>> roots = homotopy.solve("variables x, y; x^2 + y^2 = 25; y = x + 1;")
>>> sorted(roots.real.round(9).tolist())
[[-4.0, -3.0], [3.0, 4.0]]

`System` is a family of problems, and its `solver()` is for many of them. `Manipulator` is a robot arm, and `relative_pose` and
`absolute_pose` place cameras. A mistake raises a `ValueError`, and a result that may lack something gives an `IncompleteWarning`.
"""

from ._arm import Configurations, Manipulator
from ._cameras import five_point, p3p, rig_motion, rig_pose, triangulate, trifocal
from ._curves import Component, Decomposition, RealCurves
from ._estimates import Fit, Scene, absolute_pose, relative_pose, three_view_pose
from ._roots import Batch, Certificate, Optimum, OptimumStatus, Roots
from ._solver import Solver
from ._system import System, decompose, solve
from ._warning import IncompleteWarning

__all__ = [
    "Batch",
    "Certificate",
    "Component",
    "Configurations",
    "Decomposition",
    "Fit",
    "IncompleteWarning",
    "Manipulator",
    "Optimum",
    "OptimumStatus",
    "RealCurves",
    "Roots",
    "Scene",
    "Solver",
    "System",
    "absolute_pose",
    "decompose",
    "five_point",
    "p3p",
    "relative_pose",
    "rig_motion",
    "rig_pose",
    "solve",
    "three_view_pose",
    "triangulate",
    "trifocal",
]
