"""Takes what is asked, a URDF file, its base and tip, and its joints' names. Each line of the input has a configuration.

`pinocchio` prints the hand's position and quaternion. For the others a line has a guess too, and they print the seconds that a solve of the
first one's pose takes, and the number of answers."""

import os
import sys
import time
from xml.etree import ElementTree

import numpy
import pinocchio

peer, path, base, tip, *names = sys.argv[1:]
# TRAC-IK's parser writes its warnings to the standard output.
sys.stdout = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)
rows = numpy.loadtxt(sys.stdin, ndmin=2)
file = ElementTree.parse(path).getroot()
model = pinocchio.buildModelFromUrdf(path)
data = model.createData()
followers = [(joint.get("name"), mimic.attrib) for joint in file.findall("joint") for mimic in joint.findall("mimic")]


def forward(configuration):
    values = dict(zip(names, configuration, strict=True))
    for name, mimic in followers:
        values[name] = float(mimic.get("multiplier", 1)) * values.get(mimic["joint"], 0) + float(mimic.get("offset", 0))
    q = pinocchio.neutral(model)
    for name, value in values.items():
        joint = model.joints[model.getJointId(name)]
        q[joint.idx_q : joint.idx_q + joint.nq] = value if joint.nq == 1 else [numpy.cos(value), numpy.sin(value)]
    pinocchio.framesForwardKinematics(model, data, q)
    return data.oMf[model.getFrameId(base, pinocchio.BODY)].actInv(data.oMf[model.getFrameId(tip, pinocchio.BODY)])


def trac_ik():
    import pytracik

    solver = pytracik.TRAC_IK(base, tip, ElementTree.tostring(file, "unicode"), 0.005, 1e-5, pytracik.SolveType.Speed)
    return lambda truth: pinocchio.SE3ToXYZQUAT(
        forward(truth)
    ), lambda pose, guess: pytracik.ik(solver, guess, *pose)[0] >= 0


def ssik():
    from ssik import Manipulator

    arm = Manipulator.from_urdf(path, base=base, ee=tip)
    return arm.fk, lambda pose, guess: len(arm.solve(pose, q_seed=guess, max_solutions=1, enumerate_windings=False))


def eaik():
    """It has no seventh joint, so that is held at its true value, in a model that is made beforehand."""
    from eaik.IK_HP import HPRobot

    pinocchio.framesForwardKinematics(model, data, pinocchio.neutral(model))
    joints = [model.getJointId(name) for name in names]
    axes = numpy.array(
        [pinocchio.computeJointJacobians(model, data)[3:, model.joints[joint].idx_v] for joint in joints]
    )
    points = [numpy.zeros(3)] + [data.oMi[joint].translation for joint in joints]
    offsets = numpy.diff(points + points[-1:], axis=0)

    def problem(truth):
        arm = HPRobot(axes, offsets, [(6, truth[6])] if len(names) == 7 else [])
        return arm, arm.fwdKin(truth)

    return problem, lambda problem, _: (~numpy.array(problem[0].IK(problem[1]).is_LS, bool)).sum()


if peer == "pinocchio":
    for row in rows:
        print(*pinocchio.SE3ToXYZQUAT(forward(row)))
else:
    problem_of, solve = {"trac-ik": trac_ik, "ssik": ssik, "eaik": eaik}[peer]()
    for truth, guess in rows.reshape(len(rows), 2, -1):
        problem = problem_of(truth)
        start = time.perf_counter()
        answers = solve(problem, guess)
        print(time.perf_counter() - start, int(answers))
