// ceres_driver PROBLEM TARGET_COST THREADS: for each Schur solver, the best of five times that Ceres needs to reach the cost.
#include <ceres/ceres.h>
#include <ceres/rotation.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <iterator>

namespace {

struct Seen {
    std::size_t camera = 0, point = 0;
    double u = 0, v = 0;

    template <typename T>
    bool operator()(const T *numbers, const T *position, T *residual) const {
        T moved[3];
        ceres::AngleAxisRotatePoint(numbers, position, moved);
        const T depth = -(moved[2] + numbers[5]);
        const T x = (moved[0] + numbers[3]) / depth, y = (moved[1] + numbers[4]) / depth;
        const T square = x * x + y * y;
        const T gain = numbers[6] * (1.0 + square * (numbers[7] + square * numbers[8]));
        residual[0] = gain * x - u;
        residual[1] = gain * y - v;
        return true;
    }
};

struct StopAt : ceres::IterationCallback {
    double target = 0;

    ceres::CallbackReturnType operator()(const ceres::IterationSummary &state) override {
        return state.cost <= target ? ceres::SOLVER_TERMINATE_SUCCESSFULLY : ceres::SOLVER_CONTINUE;
    }
};

}  // namespace

int main(int, char **argv) {
    std::ifstream file(argv[1]);
    std::size_t cameras = 0, points = 0, count = 0;
    file >> cameras >> points >> count;
    std::vector<Seen> observations(count);
    for (Seen &seen : observations) file >> seen.camera >> seen.point >> seen.u >> seen.v;
    std::vector<double> start(9 * cameras + 3 * points);
    std::copy_n(std::istream_iterator<double>(file), start.size(), start.begin());
    StopAt stop;
    stop.target = std::stod(argv[2]);

    for (const auto solver : {ceres::DENSE_SCHUR, ceres::SPARSE_SCHUR, ceres::ITERATIVE_SCHUR}) {
        double best = 1e9;
        ceres::Solver::Summary summary;
        for (int run = 0; run < 5; ++run) {
            std::vector<double> values = start;
            ceres::Problem problem;
            ceres::Solver::Options options;
            options.linear_solver_ordering = std::make_shared<ceres::ParameterBlockOrdering>();
            for (const Seen &seen : observations) {
                double *camera = &values[9 * seen.camera], *point = &values[9 * cameras + 3 * seen.point];
                problem.AddResidualBlock(new ceres::AutoDiffCostFunction<Seen, 2, 9, 3>(new Seen(seen)), nullptr, camera, point);
                options.linear_solver_ordering->AddElementToGroup(point, 0);
                options.linear_solver_ordering->AddElementToGroup(camera, 1);
            }
            options.linear_solver_type = solver;
            options.preconditioner_type = ceres::SCHUR_JACOBI;
            options.num_threads = std::stoi(argv[3]);
            options.max_num_iterations = 100;
            options.logging_type = ceres::SILENT;
            options.callbacks.push_back(&stop);
            ceres::Solve(options, &problem, &summary);
            if (summary.termination_type == ceres::USER_SUCCESS) best = std::min(best, summary.total_time_in_seconds);
        }
        std::cout << ceres::LinearSolverTypeToString(solver) << ' ' << best << ' ' << summary.iterations.size() - 1 << '\n';
    }
}
