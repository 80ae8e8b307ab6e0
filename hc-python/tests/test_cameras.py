import numpy as np
import pytest
from numpy.testing import assert_allclose

import homotopy

K = np.array([[800, 0, 320], [0, 780, 240], [0, 0, 1.0]])
K2 = np.diag([500, 500, 1.0])
POINTS = np.random.default_rng(0).uniform([-2, -2, 4], [2, 2, 9], (200, 3))


def pose(turn, shift):
    motion = np.eye(4)
    skew = np.cross(np.eye(3), turn)
    motion[:3, :3], motion[:3, 3] = np.linalg.solve(np.eye(3) - skew, np.eye(3) + skew), shift
    return motion


SECOND, THIRD = pose([0.02, -0.05, 0.03], [0.8, 0, 0.6]), pose([-0.04, 0.03, 0.01], [-0.3, 0.7, 0.1])


def moved(motion, points=POINTS):
    return points @ motion[:3, :3].T + motion[:3, 3]


def pixels(camera, points):
    return (points @ camera.T)[:, :2] / points[:, 2:]


def spoiled(seen):
    return np.vstack([seen[-50:] + 60, seen[50:]])


def has(solutions, truth):
    return any(np.allclose(own, truth, atol=1e-7) for own in solutions)


def test_each_minimal_solver_has_the_true_pose():
    origins = np.random.default_rng(1).normal(size=(2, 6, 3))
    assert has(homotopy.p3p(POINTS[:3], moved(SECOND)[:3]), SECOND)
    assert has(homotopy.five_point(POINTS[:5], moved(SECOND)[:5]), SECOND)
    assert has(homotopy.rig_pose(POINTS[:3], origins[0, :3], moved(THIRD)[:3] - origins[0, :3]), THIRD)
    assert has(
        homotopy.rig_motion(origins[0], POINTS[:6] - origins[0], origins[1], moved(THIRD)[:6] - origins[1]), THIRD
    )
    views = [np.eye(4), SECOND, THIRD]
    assert_allclose(
        homotopy.triangulate([K @ own[:3] for own in views], [pixels(K, moved(own))[0] for own in views]), POINTS[0]
    )
    found = homotopy.trifocal([moved(own)[:3] for own in views], [origins[0, :2] @ own[:3, :3].T for own in views])
    assert has(found[..., :3, :3], [SECOND[:3, :3], THIRD[:3, :3]])


def test_robust_estimates_leave_the_wrong_matches_out():
    first, second = pixels(K, POINTS), spoiled(pixels(K2, moved(SECOND)))
    for fit in homotopy.relative_pose(first, second, K, K2, threshold=1.0), homotopy.absolute_pose(POINTS, second, K2):
        assert_allclose(fit.pose, SECOND, atol=1e-3)
        assert fit.inliers[50:].all() and fit.inliers[:50].sum() < 3 and fit.scene == "general"
    fit = homotopy.three_view_pose(first, second, pixels(K, moved(THIRD)), K, K2)
    assert_allclose(fit.rotation, [SECOND[:3, :3], THIRD[:3, :3]], atol=1e-6)
    assert "150 of 200 matches agree" in repr(fit)


def test_an_image_with_itself_is_a_rotation():
    seen = pixels(K, POINTS).astype(np.float32)
    fit = homotopy.relative_pose(seen, seen, K)
    assert fit.scene is homotopy.Scene.ROTATION
    assert_allclose(fit.pose, np.eye(4), atol=1e-9)


def test_a_mistake_names_its_cause():
    seen = pixels(K, POINTS)
    for arguments, words in [
        ((seen, seen[:-1], K), r"pixels2 must have the shape \(200, 2\), and has \(199, 2\)"),
        ((seen, seen, K.T), "a camera's matrix must be"),
        ((seen[:4], seen[:4], K), "too few"),
        ((seen, seen, K, K, -1), "threshold"),
    ]:
        with pytest.raises(ValueError, match=words):
            homotopy.relative_pose(*arguments)
