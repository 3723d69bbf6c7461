"""Write down what a release offers, for the tests in this folder to hold it to.

Run it from the root of a checkout of the release, with that checkout on ``PYTHONPATH``:
``python path/to/record.py path/to/tests/fixtures/releases/COMMIT``. Use the oldest pandas and
NumPy that the package supports, because a pickle opens only under the same or later ones.
"""

import ast
import importlib
import inspect
import io
import json
import pkgutil
import re
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import powergain as pg

SHEETS = {
    "written": 'Study,Result,Note\n=1+1,"t(8) = 2.21",-x\nMüller,p = .032,\n007,z = inf,\n'
    '7,z = -1.96,"two\nlines"\nZed,"F(1, 23) = 10.2",@a',
    "estimates": "paper,b,se,df,p\nA,0.5,0.2,10,.031\nA,-0.1,0.4,12,.81\nB,0.3,0.1,9,.015",
    "clashing": "t,study,df,z\n2.5,1,5,\n1.5,1,7,\n,2,,0.4\ninf,3,,",
    "unlabelled": "r,n\n.40,32\n-.10,120\n.25,60",
}
BOUNDS = (
    "study,result\nA,p < .001\nA,ns\nB,z = 2.5\nB,.01 < p < .05\n=C,t(9) > 3\nD,p = .2"
)


def shown(default):
    """A default, without the address in memory that a function's text has."""
    return re.sub(r" at 0x\w+", "", repr(default))


def arguments(function):
    """Each argument's name, kind and default."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else shown(p.default)]
        for p in found
        if not p.name.startswith("_")
    ]


def examples():
    """One object of each public class, made as a user's program would make it."""
    from powergain.teaching import Upload

    sheet = pg.read_scores(pg.datasets.simulated_sheet())
    field = pg.Literature("bimodal", theta=0.6)
    # Scores on a grid of quantiles, so that no random stream is part of the promise.
    t = np.sqrt(np.arange(900) * 7 % 900 / 100) ** 1.3
    study = np.arange(900) // 6
    fit = pg.estimate(t, cluster=study)
    constrained = pg.estimate_constrained(t, cluster=study)
    return {
        "Sensitivity": pg.sensitivity(t, cluster=study, benchmark=0.05),
        "Multiplier": constrained.factor_for(0.5),
        "Estimate": fit,
        "ConstrainedEstimate": constrained,
        "ConditionalEstimate": pg.estimate_conditional(t, se=t + 1, treatment=study),
        "ZCurveEstimate": pg.estimate_zcurve(t, draws=5),
        "Comparison": pg.compare(fit, pg.estimate(t * 0.9)),
        "Simulation": pg.simulate(field, n=200, reps=5),
        "Literature": field,
        "Tuning": pg.Tuning(),
        "SingularSystem": pg.SingularSystem(),
        "Reading": sheet.reading,
        "Upload": Upload(),
    }


def members(example):
    """An object's public attributes, with the arguments of those that are methods."""
    values = {n: getattr(example, n) for n in dir(example) if not n.startswith("_")}
    return {n: arguments(v) if inspect.ismethod(v) else None for n, v in values.items()}


def documented(example):
    """Those of its members that the API reference does not hide."""
    return {
        name: member
        for name, member in members(example).items()
        if ":meta private:" not in (getattr(type(example), name, None).__doc__ or "")
    }


def code_of(notebooks):
    """Every node of the code in some notebooks."""
    for path in notebooks:
        for cell in json.loads(path.read_text("utf-8"))["cells"]:
            if cell["cell_type"] == "code":
                yield from ast.walk(ast.parse("".join(cell["source"])))


def imports(notebooks):
    """All that some notebooks import from the package, as dotted names."""
    return {
        f"{node.module}.{each.name}"
        for node in code_of(notebooks)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("powergain")
        for each in node.names
    }


def exercises(notebooks):
    """For each exercise that some notebooks check, the keywords that they pass."""
    return {
        node.args[0].value: sorted(each.arg for each in node.keywords)
        for node in code_of(sorted(notebooks))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "check"
    }


def names():
    api = Path("book/api.md").read_text("utf-8")
    found = set(re.findall(r"auto(?:function|class|exception|data):: ([\w.]+)", api))
    for module in ("powergain", "powergain.datasets", "powergain.teaching"):
        found |= {f"{module}.{n}" for n in importlib.import_module(module).__all__}
    notebooks = list(Path("book").glob("*.ipynb"))
    text = "".join(path.read_text("utf-8") for path in notebooks)
    used = re.findall(r"\bpublished\.(\w+)\(", text)
    # A notebook may have a table of its own that is called published.
    used = set(used) & set(dir(importlib.import_module("powergain.teaching.published")))
    found |= {f"powergain.teaching.published.{name}" for name in used}
    return sorted(found | imports(notebooks))


def codes():
    """Every code that the source gives to a caution, of whichever class."""
    # The reader's classes exist only once it has been imported.
    kinds = [pkgutil.resolve_name("powergain.reading.diagnostics:Note").__base__]
    for kind in kinds:
        kinds += kind.__subclasses__()
    files = Path(pg.__file__).parent.rglob("*.py")
    trees = (ast.parse(path.read_text("utf-8")) for path in files)
    calls = (x for tree in trees for x in ast.walk(tree) if isinstance(x, ast.Call))
    return {
        node.value
        for call in calls
        if ast.unparse(call.func).split(".")[-1] in {kind.__name__ for kind in kinds}
        for node in ast.walk(call.args[0])
        if isinstance(node, ast.Constant)
    }


def built_by_users(value):
    """Results are made by the package, so their constructors are no promise."""
    return callable(value) and not hasattr(value, "sentence")


def tables(folder):
    """Save tables in both formats, and return the scores that each reads back with."""
    read = {name: pg.read_scores(io.StringIO(text)) for name, text in SHEETS.items()}
    example = pg.read_scores(pg.datasets.simulated_sheet(), deround=True)
    read["subset"] = example[example.Setting == "Lab"].head(25)
    read["frame"] = pg.read_scores(pd.DataFrame({"p": [0.5, 0.01]}, index=["x", "y"]))
    read["bounds"] = pg.read_scores(io.StringIO(BOUNDS), bounds=True)
    expected = {}
    for name, table in read.items():
        for path in (folder / f"{name}.csv", folder / f"{name}.xlsx"):
            pg.save_table(table, path)
            back = pg.read_scores(path, bounds="t_min" in table)
            np.testing.assert_allclose(back.t, table.t, rtol=1e-14)
            study = back.study.tolist() if "study" in back else None
            expected[path.name] = {"t": list(map(repr, table.t)), "study": study}
            for end in ("t_min", "t_max") if "t_min" in table else ():
                expected[path.name][end] = list(map(repr, table[end]))
    return expected


def main(folder):
    import stored  # It lies beside this script.

    folder.mkdir(parents=True, exist_ok=True)
    objects, values = examples(), {name: pkgutil.resolve_name(name) for name in names()}
    frames = {k: v.to_frame() for k, v in objects.items() if hasattr(v, "to_frame")}
    record = {
        "modules": [module.name for module in pkgutil.iter_modules(pg.__path__)],
        "homes": {
            name: getattr(getattr(pg, name), "__module__", "powergain")
            for name in pg.__all__
        },
        "names": {
            k: arguments(v) if built_by_users(v) else None for k, v in values.items()
        },
        "members": {name: documented(example) for name, example in objects.items()},
        "frames": {name: frame.iloc[0].to_dict() for name, frame in frames.items()},
        "pages": re.findall(
            r"(?:file|root): (\S+)", Path("_toc.yml").read_text("utf-8")
        ),
        "tables": tables(folder),
        "codes": sorted(codes()),
        "stored": stored.record(folder),
        "exercises": exercises(Path("book").glob("*.ipynb")),
    }
    lines = ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in record.items())
    (folder / "record.json").write_text(f"{{\n{lines}\n}}\n", "utf-8")


if __name__ == "__main__":
    warnings.simplefilter("ignore", pg.PowergainWarning)
    main(Path(sys.argv[1]))
