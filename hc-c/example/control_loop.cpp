// Moves an arm's hand once round a small circle, with one call for each tick.
//
//     control_loop FILE.urdf BASE TIP

#include <homotopy.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <vector>

namespace {

constexpr int ticks = 500;
constexpr double radius = 0.02;
constexpr double turn = 6.283185307179586;

void check(HomotopyStatus status) {
    if (status != HOMOTOPY_OK && status != HOMOTOPY_INCOMPLETE) throw std::runtime_error(homotopy_message());
}

void run(const char *urdf, const char *base, const char *tip) {
    HomotopyManipulator *handle;
    check(homotopy_manipulator_from_urdf(urdf, base, tip, &handle));
    std::unique_ptr<HomotopyManipulator, void (*)(HomotopyManipulator *)> robot(handle, homotopy_manipulator_free);

    std::vector<double> joints(homotopy_manipulator_joint_count(robot.get()), 0.7);
    HomotopyPose start, reached;
    check(homotopy_manipulator_forward(robot.get(), joints.data(), joints.size(), &start));

    double worst_miss = 0;
    for (int tick = 1; tick <= ticks; ++tick) {
        HomotopyPose hand = start;
        hand.position[0] += radius * (std::cos(turn * tick / ticks) - 1);
        hand.position[1] += radius * std::sin(turn * tick / ticks);
        check(homotopy_manipulator_nearest(robot.get(), homotopy_goal_pose(hand), joints.data(), joints.size()));

        // A real loop would send `joints` to the motors here.
        check(homotopy_manipulator_forward(robot.get(), joints.data(), joints.size(), &reached));
        for (int axis = 0; axis < 3; ++axis) {
            worst_miss = std::max(worst_miss, std::abs(reached.position[axis] - hand.position[axis]));
        }
    }
    for (size_t joint = 0; joint < joints.size(); ++joint) {
        std::printf("%s ends at %.6f\n", homotopy_manipulator_joint_name(robot.get(), joint), joints[joint]);
    }
    std::printf("the hand kept within %.9f of the circle\n", worst_miss);
}

}  // namespace

int main(int count, char **arguments) try {
    if (count != 4) throw std::runtime_error("usage: control_loop FILE.urdf BASE TIP");
    run(arguments[1], arguments[2], arguments[3]);
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
