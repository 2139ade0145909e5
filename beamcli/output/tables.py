"""The results of a deck as a page for a calculation file."""

from collections.abc import Iterator

from beamcli.errors import counted
from beamcli.model.kinds import RX, RY, RZ, UX
from beamcli.model.loads import Case
from beamcli.model.model import Model
from beamcli.output import summary
from beamcli.output.mode_sheets import buckling_blocks, vibration_blocks
from beamcli.output.numbers import NULL, short
from beamcli.output.page import Block, Heading, Note
from beamcli.output.sheets import Look, stress_keys, table_sheet
from beamcli.results import modal
from beamcli.results.keys import Tables
from beamcli.results.layout import INTERNAL_FORCES, MOVEMENTS
from beamcli.results.results import Results
from beamcli.results.table import Table

MANY_CASES = 10  # beyond this, an envelope is printed in place of its cases
TITLES = {
    "displacements": "Displacements",
    "reactions": "Reactions",
    "end_forces": "Member end forces",
    "stresses": "Stresses at member ends",
    "extremes": "Extremes along members",
    "probes": "Probes",
    "stations": "Stations",
}


def headline(model: Model, *more: str) -> Heading:
    size = f"{counted(len(model.nodes.names), 'node')}, {counted(len(model.members.names), 'member')}"
    return Heading(" · ".join(filter(None, [model.title or model.file, size, *more])))


def case_heading(model: Model, case: Case) -> str:
    text = f"Case {case.name}"
    if case.combo:
        terms = " + ".join(f"{short(float(factor), 6)}*{model.cases[k].name}" for factor, k in case.terms)
        text = (
            f"Combo {case.name} = " + f" {terms}".replace("+ -", "- ").replace(" 1*", " ").replace("-1*", "-").strip()
        )
    return f"{text}, second order" if case.order == 2 else text


def is_named(model: Model) -> bool:
    """Whether the cases need headings."""
    return len(model.cases) > 1 or model.cases[0].name != "default"


def result_blocks(results: Results, tables: Tables, look: Look) -> Iterator[Block]:
    model, (cases, envelopes, _, whole) = results.model, results.selection
    enveloped = {k for envelope in envelopes for k in envelope.cases}
    folded = whole and len(cases) > MANY_CASES and bool(enveloped) and set(tables.named) <= set(tables.of_envelopes)
    unloaded = (
        model.vibration_modes and not tables.named and not any(len(t.value) for each in model.loads for t in each)
    )
    shown = [] if folded or unloaded or not tables.of_cases else cases
    for k in shown:
        if is_named(model):
            yield Heading(case_heading(model, model.cases[k]), 2)
        yield from case_blocks(results, k, tables, look)
    for name, members in envelopes if tables.of_envelopes else ():
        yield Heading(f"Envelope {name} of {counted(len(members), 'case')}", 2)
        for key, table in results.envelope(members, tables.of_envelopes).items():
            yield from table_sheet(TITLES[key], table, look)
    for name, modes in results.buckling.items() if tables.shows("buckling") else ():
        yield from buckling_blocks(name, modal.buckling_tree(results.layout, modes), look)
    if results.vibration and tables.shows("vibration"):
        yield from vibration_blocks(modal.vibration_tree(results.layout, results.vibration), look)
    if shown or envelopes:
        yield Note(sign_key(results), "dim")
    if folded or (not tables.named and (envelopes or len(shown) > 1)):
        yield from _summary(results, tables, look, folded)


def _summary(results: Results, tables: Tables, look: Look, folded: bool) -> Iterator[Block]:
    cases, envelopes = results.selection[:2]
    yield Heading("Summary", 2)
    if folded:
        yield Note(f"The tables of the {len(cases)} cases are left out: --case NAME prints those of one.", "dim")
        yield summary.equilibrium_of_cases(results, cases, look)
    groups = [(f"What governs envelope {name}", members) for name, members in envelopes]
    for title, members in () if tables.named else groups or [("What governs, over all these cases", cases)]:
        yield from summary.governing(title, results, members, look)


def case_blocks(results: Results, k: int, tables: Tables, look: Look) -> Iterator[Block]:
    for key in results.case_keys(tables):
        if key != "balance":
            table = results.case_table(k, key)
            assert isinstance(table, Table)
            yield from table_blocks(key, table, look)
    yield from summary.equilibrium(results, k, look)


def table_blocks(key: str, table: Table, look: Look) -> Iterator[Block]:
    if key in ("probes", "stations"):
        yield from table_sheet(TITLES[key], table, look, ("x", *MOVEMENTS, *INTERNAL_FORCES))
        yield from table_sheet(f"Stresses at {key}", table, look, ("x", *stress_keys(table)))
    else:
        yield from table_sheet(TITLES[key], table, look, stress_keys(table) if key == "stresses" else None)


def sign_key(results: Results) -> str:
    dofs, parts = results.model.kind.dofs, ["end forces act on the member, in its axes"]
    if UX in dofs or RZ in dofs:
        parts.append("tension is positive")
    if RZ in dofs:
        parts.append("+Mz compresses the +y face" + (", +My the +z face" if RY in dofs else ""))
    elif RX in dofs:
        parts.append("twist follows the right-hand rule")
    if results.layout.undefined_nodes.any():
        parts.append(f"'{NULL}' is undefined")
    return f"Signs: {'; '.join(parts)}."
