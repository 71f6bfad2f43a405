"""Run every benchmark, or those named on the command line, and print the figures."""

import importlib
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

HERE = Path(__file__).parent
TOPICS = sorted(path.stem for path in HERE.glob("*.py") if "\ndef main(" in path.read_text())
TOPICS.remove("run")


def hardware():
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "ortools"))
    return (
        f"{models[0] if models else platform.processor()}, {os.cpu_count()} cores, "
        f"{memory:.0f} GiB, {platform.system()}, Python {platform.python_version()}, {libraries}"
    )


def main():
    chosen = sys.argv[1:] or TOPICS
    if unknown := set(chosen) - set(TOPICS):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(TOPICS)}.")
    print(hardware())
    print("Each figure is a median, with the lowest and highest in brackets.")
    for topic in chosen:
        module = importlib.import_module(topic)
        print(f"\n== {topic}: {module.__doc__.splitlines()[0]}", flush=True)
        module.main()


if __name__ == "__main__":
    main()
