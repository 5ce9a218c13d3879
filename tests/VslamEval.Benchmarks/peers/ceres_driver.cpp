// ceres_driver PROBLEM TARGET_COST THREADS
//
// Solves a BAL problem with each of Ceres's Schur solvers. For each it prints a line with its name, the least seconds
// that it needed to reach the target cost, and its iterations.
#include <ceres/ceres.h>
#include <ceres/rotation.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <iterator>

namespace {

// A camera is a rotation vector, a translation, a focal length and two radial terms.
constexpr int kCameraSize = 9;
constexpr int kPointSize = 3;
constexpr int kRuns = 5;

// What a solver is given that never reaches the target.
constexpr double kNeverSeconds = 1e9;

struct Observation {
    std::size_t camera = 0;
    std::size_t point = 0;
    double u = 0;
    double v = 0;

    // The reprojection error in BAL's camera model, which looks along -z.
    template <typename T>
    bool operator()(const T *parameters, const T *position, T *residual) const {
        const T *translation = parameters + 3;
        const T &focalLength = parameters[6];
        const T &k1 = parameters[7];
        const T &k2 = parameters[8];

        T rotated[3];
        ceres::AngleAxisRotatePoint(parameters, position, rotated);
        const T depth = -(rotated[2] + translation[2]);
        const T x = (rotated[0] + translation[0]) / depth;
        const T y = (rotated[1] + translation[1]) / depth;

        const T radiusSquared = x * x + y * y;
        const T gain = focalLength * (1.0 + radiusSquared * (k1 + radiusSquared * k2));
        residual[0] = gain * x - u;
        residual[1] = gain * y - v;
        return true;
    }
};

struct BalProblem {
    std::size_t cameraCount = 0;
    std::vector<Observation> observations;

    // All cameras, and then all points.
    std::vector<double> parameters;
};

struct StopAtCost : ceres::IterationCallback {
    double target = 0;

    ceres::CallbackReturnType operator()(const ceres::IterationSummary &state) override {
        return state.cost <= target ? ceres::SOLVER_TERMINATE_SUCCESSFULLY : ceres::SOLVER_CONTINUE;
    }
};

BalProblem readProblem(const char *path) {
    std::ifstream file(path);
    BalProblem bal;
    std::size_t pointCount = 0;
    std::size_t observationCount = 0;
    file >> bal.cameraCount >> pointCount >> observationCount;

    bal.observations.resize(observationCount);
    for (Observation &observation : bal.observations) {
        file >> observation.camera >> observation.point >> observation.u >> observation.v;
    }

    bal.parameters.resize(kCameraSize * bal.cameraCount + kPointSize * pointCount);
    std::copy_n(std::istream_iterator<double>(file), bal.parameters.size(), bal.parameters.begin());
    return bal;
}

ceres::Solver::Summary solve(const BalProblem &bal, ceres::LinearSolverType solver, double targetCost, int threads) {
    std::vector<double> parameters = bal.parameters;
    ceres::Problem problem;
    auto ordering = std::make_shared<ceres::ParameterBlockOrdering>();
    for (const Observation &observation : bal.observations) {
        double *camera = &parameters[kCameraSize * observation.camera];
        double *point = &parameters[kCameraSize * bal.cameraCount + kPointSize * observation.point];
        using Cost = ceres::AutoDiffCostFunction<Observation, 2, kCameraSize, kPointSize>;
        problem.AddResidualBlock(new Cost(new Observation(observation)), nullptr, camera, point);

        // The points are eliminated first. Saying so spares Ceres the time to find that order.
        ordering->AddElementToGroup(point, 0);
        ordering->AddElementToGroup(camera, 1);
    }

    StopAtCost stop;
    stop.target = targetCost;
    ceres::Solver::Options options;
    options.linear_solver_ordering = ordering;
    options.linear_solver_type = solver;
    options.preconditioner_type = ceres::SCHUR_JACOBI;
    options.num_threads = threads;
    options.max_num_iterations = 100;
    options.logging_type = ceres::SILENT;
    options.callbacks.push_back(&stop);

    ceres::Solver::Summary summary;
    ceres::Solve(options, &problem, &summary);
    return summary;
}

}  // namespace

int main(int, char **argv) {
    const BalProblem bal = readProblem(argv[1]);
    const double targetCost = std::stod(argv[2]);
    const int threads = std::stoi(argv[3]);

    for (const auto solver : {ceres::DENSE_SCHUR, ceres::SPARSE_SCHUR, ceres::ITERATIVE_SCHUR}) {
        double fastest = kNeverSeconds;
        ceres::Solver::Summary summary;
        for (int run = 0; run < kRuns; ++run) {
            summary = solve(bal, solver, targetCost, threads);
            if (summary.termination_type == ceres::USER_SUCCESS) {
                fastest = std::min(fastest, summary.total_time_in_seconds);
            }
        }

        // The first entry is the starting point.
        const std::size_t iterations = summary.iterations.size() - 1;
        std::cout << ceres::LinearSolverTypeToString(solver) << ' ' << fastest << ' ' << iterations << '\n';
    }
}
