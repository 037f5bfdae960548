"""Run CP-SAT and GLOP with the settings that the search depends on."""

from ortools.linear_solver import linear_solver_pb2, pywraplp
from ortools.sat.python import cp_model

from .clock import Clock


def run_cp_sat(
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    clock: Clock,
    listener: cp_model.CpSolverSolutionCallback | None = None,
) -> cp_model.CpSolverStatus:
    """Solve within the clock's time and cores, stopping early if the clock is told to."""
    solver.parameters.max_time_in_seconds = clock.left
    solver.parameters.num_workers = clock.workers
    solver.parameters.catch_sigint_signal = False  # it would abort off the main thread

    status = clock.watch(lambda: solver.solve(model, listener), solver.stop_search)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused a model: {model.validate()}")
    return status


def new_glop(rows: int, *, dual: bool = False) -> pywraplp.Solver:
    """A solver for a linear program of so many rows, which is to be changed and solved again."""
    settings = (
        "use_preprocessing: false",  # so that it keeps its basis between solves
        f"use_dual_simplex: {dual}",
        f"max_number_of_iterations: {1000 + 10 * rows}",  # ends a stall
    )

    lp = pywraplp.Solver.CreateSolver("GLOP")
    lp.SetSolverSpecificParametersAsString(" ".join(settings))
    return lp


def last_solution(lp: pywraplp.Solver) -> linear_solver_pb2.MPSolutionResponse:
    """All values and duals in one call, which is far quicker than asking for each."""
    response = linear_solver_pb2.MPSolutionResponse()
    lp.FillSolutionResponseProto(response)
    return response
