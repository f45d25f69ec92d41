#!/usr/bin/env python3
"""Checks `--to` against real Sage, Macaulay2, polymake and GAP. CI need not run it.

usage: scripts/check_systems.py BINARY [sage] [macaulay2] [polymake] [gap]

Each system evaluates what `shellcount` writes for it and prints the facets in its own way. Those must read
back as the same complex. Sage and Macaulay2 must also accept each shelling, and reject an order that is none.

Install them with `apt-get install macaulay2 polymake gap-core`, and `pip install passagemath-graphs` for the
Python that runs this script.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass

COMPLEXES = [
    "cb:4,3,2,1",
    "cb:3,3,2,2,1",
    "board:XXXX/.XXX",
    "uniform:3,6",
    "trees:4",
    "[[1,2,3],[3,4],[4,10],[11]]",
    "[[0,1,2],[3,4,5],[1,2,3],[2,3,4]]",
    "[[a,b,c],[c,d],[d,y1],[y1,z']]",
    "{x_1*x_2, x_2*x_(1,2), x_(1,2)*y_3}",
    "{((0,1),(1,2)), ((1,2),(2,0))}",
    r"""[["a b","it's"],["it's","q\"t"],["q\"t","$x"],["$x","b\\s"],["b\\s",-1]]""",
    '[["é",1],[1,2]]',
]
NO_SHELLING = "[[1,2],[3,4],[2,3]]"


@dataclass
class Shellcount:
    binary: str

    def run(self, command: str, source: str, *options: str) -> str:
        """`source` is a family, or else the text of a file."""
        is_family = source.split(":")[0] in ("cb", "board", "uniform", "trees")
        arguments = [self.binary, command, source if is_family else "-", *options]
        return subprocess.run(arguments, input=source, stdout=subprocess.PIPE, text=True, check=True).stdout

    def write(self, command: str, source: str, target: str) -> str:
        return self.run(command, source, "--to", target).strip()

    def facets(self, source: str) -> list[list[str]]:
        return sorted(sorted(facet) for facet in json.loads(self.run("facets", source, "--json"))["facets"])


def evaluate(command: list[str], script: str) -> list[str]:
    """What a script prints, cut at each `@@`."""
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
        file.write(script)
        file.flush()
        run = subprocess.run([*command, file.name], input="", stdout=subprocess.PIPE, text=True, check=True)
    return [part.strip() for part in run.stdout.split("@@")[:-1]]


def same_facets(tool: Shellcount, sources: list[str], printed: list[str]) -> list[bool]:
    return [tool.facets(source) == tool.facets(text) for source, text in zip(sources, printed, strict=True)]


def sage(tool: Shellcount) -> list[bool]:
    script = "import sage.all__sagemath_graphs\n"
    script += "from sage.topology.simplicial_complex import Simplex, SimplicialComplex\n"
    for source in COMPLEXES:
        script += f"K = {tool.write('facets', source, 'sage')}\nprint(K.facets(), '@@')\n"
        script += f"print(K.is_shelling_order({tool.write('decide', source, 'sage')}), '@@')\n"
    script += f"K = {tool.write('facets', NO_SHELLING, 'sage')}\n"
    script += f"print(K.is_shelling_order([Simplex(facet) for facet in {NO_SHELLING}]), '@@')\n"
    *parts, control = evaluate([sys.executable], script)
    return (
        same_facets(tool, COMPLEXES, parts[::2])
        + [part == "True" for part in parts[1::2]]
        + [control == "False"]
    )


def macaulay2(tool: Shellcount) -> list[bool]:
    written = [tool.write("facets", source, "macaulay2") for source in COMPLEXES]
    script = 'needsPackage "SimplicialDecomposability";\n'
    for source, text in zip(COMPLEXES, written, strict=True):
        script += f'print net value {json.dumps(text, ensure_ascii=False)}; print "@@";\n'
        order = json.dumps(tool.write("decide", source, "macaulay2"), ensure_ascii=False)
        script += f'print isShelling value {order}; print "@@";\n'
    script += 'QQ[a..d]; print isShelling {a*b,c*d,b*c}; print "@@";\n'
    *parts, control = evaluate(["M2", "--script"], script)
    return (
        same_facets(tool, written, parts[::2])
        + [part == "true" for part in parts[1::2]]
        + [control == "false"]
    )


def polymake(tool: Shellcount) -> list[bool]:
    script = 'use application "topaz";\n'
    # polymake 4.6 encodes a label twice when it saves one that is not ASCII.
    sources = [source for source in COMPLEXES if source.isascii()]
    for source in sources:
        for command in ("facets", "decide"):
            script += f"{{ my $K = {tool.write(command, source, 'polymake')}; $K->F_VECTOR;\n"
            script += 'print JSON->new->encode(Core::Serializer::serialize($K)), "\\@\\@"; }\n'
    twice = [source for source in sources for _ in range(2)]
    return same_facets(tool, twice, evaluate(["polymake", "--script"], script))


def gap(tool: Shellcount) -> list[bool]:
    script = 'SetPrintFormattingStatus("*stdout*", false);\n'
    for source in COMPLEXES:
        script += f'Print({tool.write("facets", source, "gap")}, "@@\\n");\n'
    return same_facets(tool, COMPLEXES, evaluate(["gap", "-q"], script))


SYSTEMS: dict[str, Callable[[Shellcount], list[bool]]] = {
    system.__name__: system for system in (sage, macaulay2, polymake, gap)
}


def main(binary: str, *names: str) -> int:
    failed = 0
    for name in names or SYSTEMS:
        results = SYSTEMS[name](Shellcount(binary))
        wrong = [number for number, is_right in enumerate(results, 1) if not is_right]
        print(f"{name}: {len(results) - len(wrong)} passed, {len(wrong)} failed", *wrong)
        failed += len(wrong)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
