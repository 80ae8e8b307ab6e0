// Every root of a system of equations, and the inverse kinematics of any arm. docs/c.md is the manual.
//
// A pointer must be null, or valid for the length that goes with it. A text is UTF-8 and ends with a zero. One thread at a time may use a
// solver or a manipulator, and any number a system.
//
// cbindgen has written this file, by `UPDATE_HEADER=1 cargo test -p hc-c`.

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// How a call went. Errors are below zero. For anything but `HOMOTOPY_OK`, `homotopy_message` says more.
typedef enum HomotopyStatus {
  // The result is whole.
  HOMOTOPY_OK = 0,
  // The result is written and right, but there may be more to it.
  HOMOTOPY_INCOMPLETE = 1,
  // No configuration was found, and none is written.
  HOMOTOPY_UNREACHABLE = 2,
  // A pointer is null, a length is wrong, or a number is not finite or out of range.
  HOMOTOPY_BAD_ARGUMENT = -1,
  // A system's text, a URDF or a start file has a mistake.
  HOMOTOPY_BAD_TEXT = -2,
  // A file could not be read or written.
  HOMOTOPY_BAD_FILE = -3,
  // A buffer is too small. It has the first results, and the counts are those of all.
  HOMOTOPY_NO_ROOM = -4,
  // The library has a bug. Free the handle.
  HOMOTOPY_BUG = -5,
} HomotopyStatus;

// Whether a cost has an optimum.
typedef enum HomotopyOptimum {
  // There is no cost, or the optimum could not be decided.
  HOMOTOPY_UNKNOWN,
  // No feasible point is better than `best`.
  HOMOTOPY_ATTAINED,
  // The best cost is only approached.
  HOMOTOPY_NOT_ATTAINED,
  // There are points better than any bound.
  HOMOTOPY_UNBOUNDED,
  // No real point meets the constraints.
  HOMOTOPY_INFEASIBLE,
} HomotopyOptimum;

// An arm with 2 to 9 joints that turn or slide. Their values are radians, or lengths in the URDF's units.
typedef struct HomotopyManipulator HomotopyManipulator;

// Solves the problems of one system, with no allocation.
typedef struct HomotopySolver HomotopySolver;

// A family of problems: equations, with parameters that get their values later.
typedef struct HomotopySystem HomotopySystem;

// Where the hand is, in the base's frame.
typedef struct HomotopyPose {
  // x, y, z.
  double position[3];
  // A quaternion x, y, z, w, as ROS and Eigen store it.
  double orientation[4];
} HomotopyPose;

// Where the hand is to be. Make one with a `homotopy_goal_` function.
typedef struct HomotopyGoal {
  uint32_t conditions;
  struct HomotopyPose pose;
  double tool_axis[3];
  double direction[3];
} HomotopyGoal;

// The isolated roots of one problem. Start from all zeros, and set `room` and the buffers that you want.
typedef struct HomotopyRoots {
  // The rows that `real` and `points` each have room for.
  size_t room;
  // Null, or a row for each real root, with a number for each unknown.
  double *real;
  // Null, or a row for each root, with a real and an imaginary part for each unknown.
  double *points;
  // Null, or one row for the point of an attained optimum.
  double *best;
  // The real roots that meet every `require`.
  size_t real_count;
  // All roots.
  size_t point_count;
  // That of the cost.
  enum HomotopyOptimum optimum;
  // The optimum's cost, or NaN.
  double cost;
} HomotopyRoots;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// A position and an orientation.
struct HomotopyGoal homotopy_goal_pose(struct HomotopyPose pose);

// A position alone.
struct HomotopyGoal homotopy_goal_position(double x, double y, double z);

// A position, with an axis of the hand's own frame along a direction. Each has three numbers.
struct HomotopyGoal homotopy_goal_pointing(const double *position, const double *tool_axis, const double *direction);

// The arm between two links of a URDF file.
enum HomotopyStatus homotopy_manipulator_from_urdf(const char *path,
                                                   const char *base,
                                                   const char *tip,
                                                   struct HomotopyManipulator **robot);

// The same from a file's text, such as ROS's `robot_description`.
enum HomotopyStatus homotopy_manipulator_from_urdf_text(const char *urdf,
                                                        const char *base,
                                                        const char *tip,
                                                        struct HomotopyManipulator **robot);

// Null is allowed.
void homotopy_manipulator_free(struct HomotopyManipulator *robot);

// They are listed from the base on, without those that mimic another.
size_t homotopy_manipulator_joint_count(const struct HomotopyManipulator *robot);

// It lives as long as the arm, and is null beyond the last.
const char *homotopy_manipulator_joint_name(const struct HomotopyManipulator *robot, size_t index);

// Sets how near the hand must come, where no exact answer is near. At first it is 1e-5 of the arm's length, and 1e-5 radians.
enum HomotopyStatus homotopy_manipulator_set_tolerance(struct HomotopyManipulator *robot,
                                                       double distance,
                                                       double angle);

// Sets what each joint's squared difference counts for in `homotopy_manipulator_nearest`.
enum HomotopyStatus homotopy_manipulator_set_weights(struct HomotopyManipulator *robot,
                                                     const double *weights,
                                                     size_t joint_count);

// The hand's pose.
enum HomotopyStatus homotopy_manipulator_forward(const struct HomotopyManipulator *robot,
                                                 const double *joints,
                                                 size_t joint_count,
                                                 struct HomotopyPose *pose);

// Writes a row for each configuration that reaches the goal, with every whole turn that the limits allow, and their `count`. `rows` has
// `room` for so many. With one joint to spare, they are points along its arcs.
enum HomotopyStatus homotopy_manipulator_solve(struct HomotopyManipulator *robot,
                                               struct HomotopyGoal goal,
                                               double *rows,
                                               size_t room,
                                               size_t *count);

// Moves `joints` to the nearest configuration that reaches the goal. With `HOMOTOPY_INCOMPLETE` it reaches the goal too, but there may be
// a nearer one. Otherwise `joints` stay as they are.
enum HomotopyStatus homotopy_manipulator_nearest(struct HomotopyManipulator *robot,
                                                 struct HomotopyGoal goal,
                                                 double *joints,
                                                 size_t joint_count);

// The same, but for a goal out of reach it moves them to the configuration that misses it least.
enum HomotopyStatus homotopy_manipulator_closest(struct HomotopyManipulator *robot,
                                                 struct HomotopyGoal goal,
                                                 double *joints,
                                                 size_t joint_count);

// What this thread's last call that was not `HOMOTOPY_OK` has to say. The next such call writes over it.
const char *homotopy_message(void);

// Compiles a text in our language, or in PHCpack's or Bertini's format.
enum HomotopyStatus homotopy_system_new(const char *equations, struct HomotopySystem **system);

// Its solvers may outlive it. Null is allowed.
void homotopy_system_free(struct HomotopySystem *system);

// With each entry of an array.
size_t homotopy_system_unknown_count(const struct HomotopySystem *system);

// With each entry of an array.
size_t homotopy_system_parameter_count(const struct HomotopySystem *system);

// It lives as long as the system, and is null beyond the last.
const char *homotopy_system_unknown_name(const struct HomotopySystem *system, size_t index);

// It lives as long as the system, and is null beyond the last.
const char *homotopy_system_parameter_name(const struct HomotopySystem *system, size_t index);

// Solves one problem from nothing, and counts its roots exactly. Unlike a solver, this allocates.
enum HomotopyStatus homotopy_system_solve(const struct HomotopySystem *system,
                                          const double *parameters,
                                          size_t parameter_count,
                                          struct HomotopyRoots *roots);

// Makes a solver from a start file. If that is null, it solves one generic problem now.
enum HomotopyStatus homotopy_solver_new(const struct HomotopySystem *system,
                                        const char *start_file,
                                        struct HomotopySolver **solver);

// Null is allowed.
void homotopy_solver_free(struct HomotopySolver *solver);

// Writes its start file.
enum HomotopyStatus homotopy_solver_save(const struct HomotopySolver *solver, const char *start_file);

// Finds every isolated root of one problem.
enum HomotopyStatus homotopy_solver_solve(struct HomotopySolver *solver,
                                          const double *parameters,
                                          size_t parameter_count,
                                          struct HomotopyRoots *roots);

// Moves the roots of the last problem to one that is near it, which is faster.
enum HomotopyStatus homotopy_solver_follow(struct HomotopySolver *solver,
                                           const double *parameters,
                                           size_t parameter_count,
                                           struct HomotopyRoots *roots);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus
