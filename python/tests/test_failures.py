"""Errors, warnings, limits and Ctrl-C."""

import os
import pickle
import sys
import threading

import pytest

import knotary

WIDE = "y'[0] + ? y'[1..50] + ? y'[-50..-1] = ? y[-50..50]"
CLAIM = '[[claim]]\nid = "{}"\nof = "1/2"\nprinted = "{}"\n'


def test_an_error_points_at_the_input():
    with pytest.raises(knotary.Error) as caught:
        knotary.derive(knotary.Text('title = "θ"\n[relation.a]\nequation = "θ y[0] = ) y[1]"', "mine.toml"))
    for error in [caught.value, pickle.loads(pickle.dumps(caught.value))]:
        assert (error.file, error.line, error.column) == ("mine.toml", 3, 22)
        assert "mine.toml:3:22" in str(error)
        assert error.help in str(error)


def test_options_are_checked_as_the_commands_are():
    with pytest.raises(knotary.Error, match="--tolerance.*cannot be used with|cannot be used with.*--tolerance"):
        knotary.solve("bratu", cells=10, tolerance=1e-8)
    with pytest.raises(knotary.Error, match="did you mean `numerov`"):
        knotary.derive("numerof")
    with pytest.raises(knotary.Error, match="cannot read"):
        knotary.audit("runs/theta=2/paper.tex")
    with pytest.raises(knotary.Error, match="positive"):
        knotary.derive("numerov", work=0)


def test_a_claim_file_with_a_slip_is_not_taken_for_a_document():
    with pytest.raises(knotary.Error) as caught:
        knotary.audit('# from $\\alpha$\n[[claim]]\nid = "a\n')
    assert caught.value.line == 3


def test_an_unreadable_claim_warns_at_the_callers_line_and_stops_no_other():
    with pytest.warns(knotary.InputWarning) as caught:
        audit = knotary.audit(CLAIM.format("good", "1/2") + CLAIM.format("bad", "1/)"))
    assert (caught[0].filename, caught[0].message.line) == (__file__, 8)
    assert [audit["good"].verdict, audit["bad"].verdict, audit.errors[0].line] == ["confirmed", "undecided", 8]
    with pytest.raises(knotary.Error):
        knotary.audit(CLAIM.format("bad", "1/)"))


@pytest.mark.parametrize(
    "equation", ["y'[0] = ? y[-9999..9999]", "y'[0] = ((9^999)^999)^999 ? y[0..1]", "y'[0] = " + "(" * 9999 + "y[0]"]
)
def test_a_limit_is_an_exception_even_on_a_small_stack(equation):
    caught = []

    def attempt():
        with pytest.raises(knotary.Error) as own:
            knotary.derive(equation)
        caught.append(own.value.message)

    threading.stack_size(1 << 18)
    thread = threading.Thread(target=attempt)
    thread.start()
    threading.stack_size(0)
    thread.join()
    assert "limit" in caught[0]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems may not enforce this limit")
def test_a_grid_that_the_memory_cannot_hold_is_an_exception(python):
    program = """
import knotary, resource
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
problem = 'equation = "y_t + y y_x + y_xxxx = 0"\\ninitial = "sin(2 pi x)"\\nconditions = "periodic"'
try:
    knotary.solve(problem, cells=200_000, steps=2)
except knotary.Error as error:
    print(error.message)
"""
    assert "does not grant" in python("-c", program)


def test_work_belongs_to_one_job():
    with pytest.raises(knotary.Error, match="`work=1`"):
        knotary.derive(WIDE, work=1e-4)
    assert knotary.derive(WIDE).relation.order == 200


@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="it counts threads as Linux lists them")
@pytest.mark.parametrize(
    "job",
    [
        """derive("y'[0] + ? y'[1..900] + ? y'[-900..-1] = ? y[-900..900]", work=1e6, plot="out.svg")""",
        """solve("beam-exp", method="published", cells=5000, steps=5_000_000, output="out.csv")""",
        """solve("burgers", cells=2000, steps=2000, study="both", levels=6, output="out.csv")""",
        """audit("amin2020", html="out.html")""",
    ],
)
def test_ctrl_c_stops_the_job_itself(python, job):
    program = f"""
import os, signal, threading, time, knotary
threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    knotary.{job}
except KeyboardInterrupt:
    for _ in range(6000):
        if len(os.listdir("/proc/self/task")) > 1:
            time.sleep(0.01)
    print(len(os.listdir("/proc/self/task")), os.listdir(), knotary.derive("numerov").relation.order)
"""
    assert python("-c", program) == "1 [] 4\n"


def test_the_command_has_its_exit_statuses(command):
    command("audit", "-e", "y'[0] = (y[1] - y[0])/h", "--order", "2", "--check", status=1)
    command("derive", "no-such-scheme", status=2)
    assert command("--version") == f"knotary {knotary.__version__}\n"
