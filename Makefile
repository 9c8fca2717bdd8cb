# Each target does its own set-up. With m4 installed, plain cargo works too.

# GMP's build spends most of its time starting shells, and /bin/sh starts faster than bash.
export CONFIG_SHELL ?= /bin/sh

.PHONY: audit test lint bench setup

audit: setup
	cargo run --release --locked -- audit amin2019

test: setup
	scripts/install-test-tools.sh
	KNOTARY_REQUIRE_TOOLS=1 cargo test --locked
	cargo test --manifest-path examples/boundary-value/Cargo.toml

lint: setup
	scripts/lint.sh

bench: setup
	cargo build --release --locked
	scripts/venv.sh sympy python-flint
	.venv/bin/python benches/derive.py

setup:
	@scripts/setup.sh
