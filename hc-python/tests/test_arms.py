import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import homotopy

JOINTS = np.array([0.4, 0.5, 0.9, 0.6, 0.8, 0.3])


@pytest.fixture(scope="module")
def robot(checkout):
    return homotopy.Manipulator.from_urdf(checkout / "hc-solvers/examples/arm/cobot.urdf", "base", "tool")


def test_two_links_follow_the_law_of_cosines():
    joint = '<joint name="{1}" type="{2}"><parent link="{0}"/><child link="{1}"/><origin xyz="{3} 0 0"/><axis xyz="0 0 1"/></joint>'
    parts = [("a", "b", "continuous", 0), ("b", "c", "continuous", 4), ("c", "d", "fixed", 3)]
    links = "".join(f'<link name="{name}"/>' for name in "abcd")
    arm = homotopy.Manipulator(
        f'<robot name="two">{links}{"".join(joint.format(*own) for own in parts)}</robot>', "a", "d"
    )
    assert_allclose(arm.forward([0, np.pi / 2]), [[0, -1, 0, 4], [1, 0, 0, 3], [0, 0, 1, 0], [0, 0, 0, 1]], atol=1e-15)
    assert_allclose(np.sort(arm.solve([3, 4, 0]).joints[:, 1]), [-np.pi / 2, np.pi / 2])
    assert arm.solve([8, 0, 0]).joints.shape == (0, 2) and arm.nearest([8, 0, 0], [1, 1]) is None
    assert_allclose(arm.closest([8, 0, 0], [1, 1]), [0, 0], atol=1e-4)


def test_each_kind_of_goal(robot):
    pose = robot.forward(JOINTS)
    found = robot.solve(pose)
    assert len(found) == 8 and "8 postures" in repr(found)
    assert_allclose([robot.forward(row) for row in found.joints], [pose] * 8, atol=1e-9)
    for given in pose.astype(np.float32), pose.round(6).tolist(), np.asfortranarray(pose):
        assert_allclose(robot.nearest(given, JOINTS + 0.01), JOINTS, atol=1e-4)
    held = {robot.joint_names[5]: 0.3}
    assert_allclose(robot.nearest(pose[:3, 3], JOINTS + 0.01, direction=pose[:3, 2], hold=held), JOINTS, atol=1e-9)
    assert_allclose(pickle.loads(pickle.dumps(robot)).forward(JOINTS), pose)
    with pytest.warns(homotopy.IncompleteWarning):
        robot.solve(pose[:3, 3])


def test_a_mistake_names_its_cause(robot):
    pose = robot.forward(JOINTS)
    for goal, near, words in [
        (pose.T, JOINTS, "transposed"),
        (pose * [[2], [1], [1], [1]], JOINTS, "no rotation"),
        (pose[:2], JOINTS, r"the pose must have the shape \(4, 4\), and has \(2, 4\)"),
        (pose, JOINTS[:5], r"near must have the shape \(6,\)"),
        (pose, JOINTS * np.nan, "near has NaN"),
        (pose, JOINTS * 1j, "near must be real"),
    ]:
        with pytest.raises(ValueError, match=words):
            robot.nearest(goal, near)
