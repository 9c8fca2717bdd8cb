"""Times each weight of the built-in splines beside its closed form typed in, in C and in Rust.

Both are called through a pointer, on the same random arguments. Run it with `make bench-weights`.
"""

import ast
import json
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

PROGRAM = str(Path(__file__).parent.parent / "target/release/knotary")
DEGREES = ("cubic", "quartic", "quintic", "sextic", "septic")
SPLINES = [f"{family}-{degree}" for family in ("trig", "tension") for degree in DEGREES] + [
    "bspline-trig",
    "bspline-exponential",
    "extended-cubic",
    "cubic-uneven",
    "numerov-fitted",
]
# A library's sine is quickest on small arguments, and a mesh that is refined has those.
REACHES = (0.1, 2.0)

C_MAIN = """
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
enum { COUNT = 4096 };
static double at[COUNT], out[COUNT];
static double race(double (*volatile function)(double), double best) {
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    double (*const call)(double) = function;
    for (int i = 0; i < COUNT; i++) out[i] = call(at[i]);
    clock_gettime(CLOCK_MONOTONIC, &end);
    __asm__ volatile("" : : "r"(out) : "memory");
    return fmin(best, (1e9 * (end.tv_sec - start.tv_sec) + (end.tv_nsec - start.tv_nsec)) / COUNT);
}
int main(int count, char **arguments) {
    for (unsigned pair = 0; pair < sizeof pairs / sizeof *pairs; pair++) {
        double best[2] = {1e9, 1e9};
        for (int round = 0; round < 200; round++) {
            for (int i = 0; i < COUNT; i++) at[i] = atof(arguments[count - 1]) * (1 - drand48());
            best[round % 2] = race(pairs[pair][round % 2], best[round % 2]);
        }
        printf("%f %f\\n", best[0], best[1]);
    }
}
"""

RUST_MAIN = """
fn main() {
    let reach: f64 = std::env::args().nth(1).unwrap().parse().unwrap();
    let (mut state, mut at, mut out) = (1_u64, [0.0; 4096], [0.0; 4096]);
    for pair in PAIRS {
        let mut best = [f64::INFINITY; 2];
        for round in 0..200 {
            for slot in &mut at {
                state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
                *slot = reach * (1.0 - (state >> 11) as f64 / 2_f64.powi(53));
            }
            let (call, start) = (std::hint::black_box(pair[round % 2]), std::time::Instant::now());
            out.iter_mut().zip(&at).for_each(|(out, at)| *out = call(*at));
            best[round % 2] = best[round % 2].min(start.elapsed().as_secs_f64() * 1e9 / 4096.0);
            std::hint::black_box(&out);
        }
        println!("{} {}", best[0], best[1]);
    }
}
"""


@dataclass
class Weight:
    relation: str
    name: str
    formula: str


@dataclass
class Timing:
    generated: float
    typed: float

    def ratio(self) -> float:
        return self.generated / self.typed


def output(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def weights(spline: str) -> list[Weight]:
    """One for each closed form."""
    found: dict[str, Weight] = {}
    for name, relation in json.loads(output(PROGRAM, "derive", spline, "--json"))["relations"].items():
        for unknown, formula in relation["coefficients"].items():
            if any(parameter in formula for parameter in relation["parameters"]):
                plain = re.sub(rf"\b{relation['parameters'][0]}\b", "t", formula)
                found.setdefault(plain, Weight(name, unknown, plain.replace("^", "**")))
    return list(found.values())


def typed(node: ast.expr, prefix: str) -> str:
    """A formula as a careful person types it: powers as products. Compilers share the repeated calls."""
    if isinstance(node, ast.Constant):
        return f"{node.value!r}.0"
    if isinstance(node, ast.UnaryOp):
        return f"(-{typed(node.operand, prefix)})"
    if isinstance(node, ast.Call):
        return f"{prefix}{ast.unparse(node.func)}({typed(node.args[0], prefix)})"
    if not isinstance(node, ast.BinOp):
        return ast.unparse(node)
    if isinstance(node.op, ast.Pow):
        return "(" + " * ".join([typed(node.left, prefix)] * int(ast.unparse(node.right))) + ")"
    sign = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}[type(node.op)]
    return f"({typed(node.left, prefix)} {sign} {typed(node.right, prefix)})"


def build(spline: str, language: str, folder: Path) -> str:
    code, own, program = output(PROGRAM, "emit", spline, "--lang", language), weights(spline), str(folder / language)
    trees = [ast.parse(weight.formula, mode="eval").body for weight in own]
    if language == "c":
        code += "".join(f"double typed{k}(double t) {{ return {typed(tree, '')}; }}\n" for k, tree in enumerate(trees))
        pairs = ", ".join(f"{{{weight.relation}_{weight.name}, typed{k}}}" for k, weight in enumerate(own))
        (folder / "main.c").write_text(f"{code}double (*pairs[][2])(double) = {{{pairs}}};{C_MAIN}")
        output("cc", "-O2", "-fno-math-errno", str(folder / "main.c"), "-o", program, "-lm")
    else:
        pairs = ", ".join(
            f"[{weight.relation}::{weight.name}, |t| {typed(tree, 'f64::')}]"
            for weight, tree in zip(own, trees, strict=True)
        )
        (folder / "main.rs").write_text(f"{code}const PAIRS: &[[fn(f64) -> f64; 2]] = &[{pairs}];{RUST_MAIN}")
        output("rustc", "--edition", "2021", "-O", "-A", "warnings", str(folder / "main.rs"), "-o", program)
    return program


def timings(program: str) -> list[Timing]:
    lines = [line.split() for reach in REACHES for line in output(program, str(reach)).splitlines()]
    return [Timing(float(generated), float(by_hand)) for generated, by_hand in lines]


def span(times: list[float]) -> str:
    return f"{min(times):.1f} to {max(times):.1f}"


def main() -> None:
    print("| Spline | Proved ulp | Language | Generated, ns | Typed, ns | Worst ratio |\n|---|--:|---|--:|--:|--:|")
    for spline in SPLINES:
        bounds = re.findall(r"at most ([\d.]+) ulp,\W+proved", output(PROGRAM, "emit", spline, "--lang", "python"))
        for language in ("c", "rust"):
            with tempfile.TemporaryDirectory() as folder:
                found = timings(build(spline, language, Path(folder)))
            generated, by_hand = span([own.generated for own in found]), span([own.typed for own in found])
            worst = max(own.ratio() for own in found)
            print(f"| {spline} | {max(bounds)} | {language} | {generated} | {by_hand} | {worst:.2f} |", flush=True)
    header = output(PROGRAM, "emit", "trig-cubic", "--lang", "c", "--range", "theta=-2..2")
    print(f"\nThe header for trig-cubic on |theta| <= 2 has {len(header.splitlines())} lines.")


if __name__ == "__main__":
    main()
