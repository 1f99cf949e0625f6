import dfobench
from dfobench.analysis.plots.look import Look
from dfobench.analysis.plots.solver_styles import BUNDLED, COLOURS, solver_styles
from dfobench.solvers.methods import METHODS

OWN = [f"mine.py[step={k}]" for k in range(35)]


def of_folder(*solvers):
    return Look(labels={solver: solver for solver in solvers})


def test_every_bundled_solver_has_a_style_that_no_company_changes():
    assert set(METHODS) <= set(BUNDLED)
    together = solver_styles([*OWN, *BUNDLED], Look())
    assert all(solver_styles([solver], Look()) == {solver: together[solver]} for solver in BUNDLED)


def test_the_field_does_not_change_a_users_style_or_share_its_colours():
    together = solver_styles([*BUNDLED, "mine.py"], Look())
    assert solver_styles(["mine.py"], Look())["mine.py"] == together["mine.py"]
    assert not {together[solver]["color"] for solver in BUNDLED} & set(COLOURS)


def test_a_solver_keeps_its_style_when_others_are_left_out_added_or_reordered():
    before = solver_styles(OWN[:20], of_folder(*OWN[:20]))
    chosen = OWN[19:2:-3]
    after = solver_styles(chosen, of_folder(*OWN))
    assert list(after.items()) == [(solver, before[solver]) for solver in chosen]


def test_a_renamed_solver_keeps_its_style():
    named = solver_styles(["Ours", "DFL"], Look(labels={"Ours": "mine.py", "DFL": "dfl"}))
    assert list(named.values()) == list(solver_styles(["mine.py", "dfl"], Look()).values())


def test_two_names_of_one_solver_differ():
    first, second = solver_styles(["a", "b"], Look(labels={"a": "dfl", "b": "dfl"})).values()
    assert first["color"] != second["color"]


def test_styles_differ_in_colour_while_colours_last_and_always_without_it():
    few = solver_styles(OWN[: len(COLOURS)], Look()).values()
    assert {style["color"] for style in few} == set(COLOURS)
    many = solver_styles([*OWN, *BUNDLED], Look()).values()
    in_grey = {(style["linestyle"], style["marker"], style["markerfacecolor"] == "white") for style in many}
    assert len(in_grey) == len(many)


def test_colours_last_through_new_solvers_filters_and_names_and_the_flags_give_the_order(cli):
    def colours(**filters):
        (legend,) = dfobench.profile(kind="data", **filters)["data"].figure.legends
        keys = zip(legend.get_texts(), legend.get_lines(), strict=True)
        return [(text.get_text(), line.get_color()) for text, line in keys]

    variants = [f"dfl[max_nf={k}]" for k in range(10, 30)]
    alone = {variant: solver_styles([variant], Look())[variant]["color"] for variant in variants}
    late, early = [variant for variant in variants if alone[variant] == alone[variants[0]]][:2]
    cli(f"run --problem hs21 --solver '{early}' --jobs 0")
    cli(f"run --problem hs21 --solver '{late}' --solver '{early}' --jobs 0")
    (first, late_colour), second = colours()
    assert (first, second) == (late, (early, alone[early]))
    assert late_colour != alone[early]
    assert colours(solver=f"New={late}") == [("New", late_colour)]
