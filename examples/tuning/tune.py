"""Tunes MiniSat with Optuna, then compares the winner with the defaults on other problems."""

import argparse
import os
import random
import statistics
import subprocess
from pathlib import Path

import optuna

BENCH = os.environ.get("MICROCP_BENCH", "microcp-bench")
PROBLEMS = 12
# As the suite has them.
DEFAULTS: dict[str, float] = {"decay": 0.95, "restart": 100, "phases": 2, "random": 0}


def write_problems(variables: int) -> None:
    """Random 3-SAT at the threshold, where about half the formulas have a model."""
    draw = random.Random(1)
    for half in ("train", "test"):
        Path("problems", half).mkdir(parents=True, exist_ok=True)
        for number in range(PROBLEMS):
            lines = [f"p cnf {variables} {round(4.26 * variables)}"]
            for _ in range(round(4.26 * variables)):
                chosen = draw.sample(range(1, variables + 1), 3)
                lines.append(" ".join(str(draw.choice((v, -v))) for v in chosen) + " 0")
            Path("problems", half, f"{half}-{number}.cnf").write_text("\n".join(lines) + "\n")


def trial(*words: str) -> str:
    command = [BENCH, "trial", "tuning.toml", *words]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def mean_cost(experiment: str, values: dict[str, float]) -> float:
    """Conflicts are the cost, since they do not depend on the machine's load."""
    options = ["--out", f"results/{experiment}", "--cost", "failures"]
    options += [f"{key}={value:.3g}" for key, value in values.items()]
    problems = trial("--list", "--experiment", experiment).splitlines()
    return statistics.mean(float(trial("--problem", name, *options)) for name in problems)


def objective(attempt: optuna.Trial) -> float:
    values = {
        "decay": attempt.suggest_float("decay", 0.6, 0.999),
        "restart": attempt.suggest_int("restart", 10, 999, log=True),
        "phases": attempt.suggest_int("phases", 0, 2),
        "random": attempt.suggest_float("random", 0, 0.1),
    }
    return mean_cost("train", values)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=30, help="configurations to try")
    parser.add_argument("--variables", type=int, default=150, help="of each problem")
    arguments = parser.parse_args()
    write_problems(arguments.variables)

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1))
    study.enqueue_trial(DEFAULTS)
    study.optimize(objective, n_trials=arguments.trials)

    print(f"The winner is {study.best_params}.")
    titles = {
        "train": "On the problems of the tuning",
        "test": "On the problems that were kept out",
    }
    for experiment, title in titles.items():
        winner, defaults = (mean_cost(experiment, own) for own in (study.best_params, DEFAULTS))
        print(f"{title}: {winner:.0f} conflicts on average, against {defaults:.0f} by default.")


if __name__ == "__main__":
    main()
