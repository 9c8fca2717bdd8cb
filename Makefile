# Each target does its own set-up. With m4 installed, plain cargo works too.

# GMP's build spends most of its time starting shells, and /bin/sh starts faster than bash.
export CONFIG_SHELL ?= /bin/sh

.PHONY: audit wheel test lint bench bench-derive bench-weights bench-kernel bench-solver release setup

audit: setup
	cargo run --release --locked -- audit amin2019

wheel: setup
	scripts/wheel.sh

test: setup
	@# The tools are fetched while the tests compile. The command after it shows any error of that build.
	cargo test --locked --workspace --no-run --quiet 2>/dev/null & scripts/install-test-tools.sh && echo "Compiling the tests" && wait
	KNOTARY_REQUIRE_TOOLS=1 cargo test --locked --workspace

lint: setup
	scripts/lint.sh

bench: bench-derive bench-weights bench-kernel bench-solver

bench-derive: release
	scripts/venv.sh sympy python-flint
	.venv/bin/python benches/derive.py

bench-weights: release
	python3 benches/weights.py

bench-kernel: release
	cargo bench --locked --bench kernel
	scripts/install-test-tools.sh
	scripts/venv.sh numpy scipy findiff pystencils
	.venv/bin/python benches/kernel_peers.py
	.venv/bin/python benches/kernel_grids.py target/release/knotary

bench-solver: release
	[ -x /usr/bin/time ] || scripts/install-packages.sh "to measure memory" time
	scripts/venv.sh numpy scipy pycaputo
	.venv/bin/python benches/solver.py target/release/knotary
	cargo build --release --locked --package spline-problem --example repeat
	.venv/bin/python benches/solver_scipy.py target/release/examples/repeat

release: setup
	cargo build --release --locked

setup:
	@scripts/setup.sh
